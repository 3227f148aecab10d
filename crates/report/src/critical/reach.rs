//! How far the runs of each size could be reweighted.

use super::curves::by_size;
use super::symbols::{Symbols, alone};
use crate::Figure;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};

pub fn figure(symbols: &Symbols) -> Option<Figure> {
    let scan = symbols.scan;
    let (mut guides, mut used) = (Vec::new(), Vec::new());
    for own in scan.reweighting() {
        let Some(rank) = scan.sizes().iter().position(|&size| size == own.size) else { continue };
        let points = own.effective_samples.iter().filter(|[_, samples]| *samples > 0.0);
        let points = points.map(|&[control, samples]| Point::new(control, samples));
        let is_used = |point: &Point| own.ranges.iter().any(|&[low, high]| (low..=high).contains(&point.x));
        used.extend(points.clone().filter(is_used).map(|point| (own.size, point)));
        let name = format!("{} = {}, all", symbols.size, crate::number::size(own.size));
        let pen = Pen::ranked(rank, scan.sizes().len()).as_guide();
        guides.push(Layer::new(name, Mark::Line, pen, points).without_legend());
    }
    guides.first()?;
    let all = || guides.iter().flat_map(|layer| &layer.points);
    let x = Axis::around(&alone(scan.control_name()), scan.control_name(), all().map(|point| point.x));
    let y = Axis::logarithmic("effective samples", "effective_samples", all().map(|point| point.y));
    let (markers, thinning) = by_size(symbols, Mark::Markers, used.into_iter());
    let caption = "The number of independent samples that carry a reweighted mean. Only the ranges with markers are used.";
    let plot = Plot { x: x.in_powers_of_ten(), y, layers: [guides, markers].concat() };
    Some(Figure::new("reweighting", "The reach of the runs", caption.to_owned() + &thinning, plot))
}
