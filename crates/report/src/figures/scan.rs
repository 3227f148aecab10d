//! S(d), whose minima are the exponents.

use scalefit_analysis::{Curve, Exponent, WindowFit};

use super::sweep::Sweep;
use super::{Figure, NAME_WIDTH, is_bounded, result_label};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point, extent, thinned};
use crate::series::Fit;
use crate::{Series, markup, number};

/// More curves than this cannot be followed by eye.
const MOST_WINDOWS: usize = 3;
const MOST_SERIES: usize = 5;

/// One curve of a plot.
struct Trace<'a> {
    name: String,
    legend: String,
    pen: Pen,
    fit: Fit<'a>,
    curve: Curve,
}

/// The whole scan in a few windows, and a zoom on its leading minimum.
pub fn of_windows(fit: Fit, size: &str) -> Vec<Figure> {
    if !has_scan(&fit) {
        return Vec::new();
    }
    let windows = windows(fit);
    let traces = |range| -> Vec<Trace> {
        // The main window is the solid curve.
        let mut other_pens = (1..).map(Pen::nth);
        let trace = |&min_size: &f64| {
            let pen = if Some(min_size) == main_window(fit) { Pen::nth(0) } else { other_pens.next()? };
            // Scripts look a curve up by its name, whatever a table calls the size.
            let [name, legend] = ["*N*", size].map(|size| format!("{size} ≥ {}", number::size(min_size)));
            let curve = fit.curve(min_size, Some(range))?;
            Some(Trace { legend, name, pen, fit, curve })
        };
        windows.iter().filter_map(trace).collect()
    };
    let Some(whole) = whole_range(fit) else { return Vec::new() };
    let Some(overview) = plot(&traces(whole), whole) else { return Vec::new() };
    let caption =
        format!("One curve for each window of sizes; the solid one is the main window. {}", how_to_read(fit));
    let mut figures = vec![Figure::new("scan", "The scan of *S*(*d*)", caption, overview)];

    if let Some(leading) = fit.analysis.exponents.first().filter(|leading| is_bounded(leading))
        && let [low, high] = zoom_range(leading, &windows)
        && high - low < (whole[1] - whole[0]) / 2.0
        && let Some(mut zoom) = plot(&traces([low, high]), [low, high])
    {
        zoom.layers.push(Layer::column(result_label(0, leading), leading.value, leading.interval));
        let caption = "The same curves around the leading exponent. The band is its final interval.";
        figures.push(Figure::new("scan-zoom", "The leading minimum", caption.to_owned(), zoom));
    }
    figures
}

/// The scans of several series, each in the main window of its leading exponent.
pub fn of_series(series: &[Series]) -> Vec<Figure> {
    let fitted: Vec<(&Series, Fit)> =
        series.iter().filter_map(|series| Some((series, series.fit.filter(has_scan)?))).collect();
    if fitted.len() < 2 {
        return Vec::new();
    }
    let sweep = Sweep::of(series);
    let legend = |one: &Series| {
        let in_sweep = sweep.as_ref().and_then(|sweep| sweep.legend(one, series));
        in_sweep.unwrap_or_else(|| markup::shortened(one.data.name(), NAME_WIDTH))
    };
    let count = fitted.len().div_ceil(MOST_SERIES);
    let figure = |(index, group): (usize, &[(&Series, Fit)])| {
        let (low, high) = extent(group.iter().filter_map(|(_, fit)| whole_range(*fit)).flatten())?;
        let traces: Vec<Trace> = group
            .iter()
            .enumerate()
            .filter_map(|(i, (one, _))| series_trace(one, legend(one), Pen::nth(i), [low, high]))
            .collect();
        let name = if count == 1 { "scans".to_owned() } else { format!("scans-{}", index + 1) };
        let caption =
            format!("Each series in the main window of its leading exponent. {}", how_to_read(group[0].1));
        Some(Figure::new(name, "The scans of *S*(*d*)", caption, plot(&traces, [low, high])?))
    };
    fitted.chunks(fitted.len().div_ceil(count)).enumerate().filter_map(figure).collect()
}

fn series_trace<'a>(series: &Series<'a>, legend: String, pen: Pen, range: [f64; 2]) -> Option<Trace<'a>> {
    let fit = series.fit?;
    let curve = fit.curve(main_window(fit)?, Some(range))?;
    let name = markup::literal(fit.data.name());
    Some(Trace { name, legend, pen, fit, curve })
}

/// With one observable S(d) is a plain power law, which the figure of the windows shows better.
fn has_scan(fit: &Fit) -> bool {
    fit.analysis.fitted_observables.len() > 1
}

fn how_to_read(fit: Fit) -> String {
    let mut windows = fit.analysis.exponents.iter().flat_map(|exponent| &exponent.windows);
    let scale = match fit.analysis.exact {
        true => "The data has no errors, so *S* sums squared relative residuals. ",
        false if windows.any(|window| window.kappa.is_some()) => {
            "*S* is divided by *κ*, and dof counts *n*_{eff} sizes. "
        }
        false => "",
    };
    let test = if fit.analysis.exact { "" } else { "dips under its curve’s *χ*^{2} limit and " };
    format!(
        "{scale}An exponent to believe is a deep minimum that {test}stays in place. Open markers are minima that \
         are not counted as exponents."
    )
}

fn main_window(fit: Fit) -> Option<f64> {
    fit.analysis.exponents.first().map(|leading| leading.min_size).or(fit
        .analysis
        .fitted_sizes
        .first()
        .copied())
}

/// The main window, then the widest, then those nearest to it. Windows that lie well apart come first, and
/// last those so short that S dips by chance.
fn windows(fit: Fit) -> Vec<f64> {
    let Some(main) = main_window(fit) else { return Vec::new() };
    let mut followed: Vec<_> = fit.analysis.exponents.iter().take(1).flat_map(|e| &e.windows).collect();
    let distance = |a: f64, b: f64| (a / b).log2().abs();
    if let Some((_widest, others)) = followed.split_first_mut() {
        let nearness = |window: &WindowFit| -distance(window.min_size, main);
        others.sort_by(|a, b| nearness(b).total_cmp(&nearness(a)));
    }
    let mut windows = vec![main];
    for (least_octaves, least_dof) in [(0.9, 3), (0.0, 3), (0.0, 0)] {
        for window in followed.iter().filter(|window| window.dof >= least_dof) {
            let is_apart = windows.iter().all(|&other| distance(window.min_size, other) > least_octaves);
            if windows.len() < MOST_WINDOWS && is_apart {
                windows.push(window.min_size);
            }
        }
    }
    windows.sort_by(f64::total_cmp);
    windows
}

/// The range of d that holds the minima of the main window and the bounded exponents, with room around them.
fn whole_range(fit: Fit) -> Option<[f64; 2]> {
    let main = fit.curve(main_window(fit)?, None)?;
    let exponents = fit.analysis.exponents.iter().filter(|e| is_bounded(e)).map(|exponent| exponent.value);
    let marked =
        main.minima.iter().map(|minimum| minimum[0]).chain(exponents).flat_map(|d| [d - 0.15, d + 0.15]);
    extent(main.points.iter().map(|point| point[0]).chain(marked)).map(<[f64; 2]>::from)
}

/// Wide enough for the interval, the walls of the main minimum, and the other minima if they are near.
fn zoom_range(leading: &Exponent, windows: &[f64]) -> [f64; 2] {
    let drawn = || leading.windows.iter().filter(|window| windows.contains(&window.min_size));
    let main_sigma =
        drawn().find(|window| window.min_size == leading.min_size).and_then(|window| window.sigma);
    let least = (3.0 * leading.half_width()).max(10.0 * main_sigma.unwrap_or(0.0)).max(1e-9);
    let offsets = drawn().map(|window| 1.3 * (window.value - leading.value).abs());
    let reach = offsets.filter(|&offset| offset < 4.0 * least).fold(least, f64::max);
    [leading.value - reach, leading.value + reach]
}

fn reduced(curve: &Curve, s: f64) -> f64 {
    (s / curve.dof.max(1) as f64).log10()
}

fn plot(traces: &[Trace], [low, high]: [f64; 2]) -> Option<Plot> {
    let heights = |trace: &Trace| -> Vec<f64> {
        let curve = &trace.curve;
        curve.points.iter().map(|point| point[1]).chain(curve.threshold).map(|s| reduced(curve, s)).collect()
    };
    let (bottom, top) = extent(traces.iter().flat_map(heights))?;
    let x = Axis::between("trial exponent *d*", "d", low, high);
    let y = Axis::around("log_{10}(*S*/dof)", "log10_S_per_dof", [bottom, top]);

    let (mut lines, mut markers) = (Vec::new(), Vec::new());
    for trace in traces {
        let (pen, curve) = (trace.pen, &trace.curve);
        let point = |&[d, s]: &[f64; 2]| Point::new(d, reduced(curve, s));
        let points: Vec<Point> = curve.points.iter().map(point).filter(|point| point.y.is_finite()).collect();
        let mut line = Layer::new(&trace.name, Mark::Line, pen, thinned(&points, &x, &y));
        line.legend = Some(trace.legend.clone());
        lines.push(line);

        let (exponents, others): (Vec<_>, Vec<_>) =
            curve.minima.iter().partition(|minimum| trace.is_exponent(minimum[0]));
        for (kind, mark, minima) in
            [("other minima", Mark::OpenMarkers, others), ("exponents", Mark::Markers, exponents)]
        {
            let name = format!("{}: {kind}", trace.name);
            markers.push(Layer::new(name, mark, pen, minima.into_iter().map(point)).without_legend());
        }
    }
    let layers = lines.into_iter().chain(thresholds(traces, &x)).chain(markers).collect();
    Some(Plot { x, y, layers })
}

/// The limit depends on the degrees of freedom, so each curve has its own, unless they all agree.
fn thresholds(traces: &[Trace], x: &Axis) -> Vec<Layer> {
    const LABEL: &str = "*χ*^{2} limit (95%)";
    let limit = |trace: &Trace| trace.curve.threshold.map(|threshold| reduced(&trace.curve, threshold));
    if traces.iter().all(|trace| limit(trace) == limit(&traces[0])) {
        return Vec::from_iter(
            limit(&traces[0]).map(|limit| Layer::level(LABEL, Pen::GUIDE, x, limit, None)),
        );
    }
    let line = |trace: &Trace| {
        let name = format!("{}: {LABEL}", trace.name);
        Some(Layer::level(name, trace.pen.as_guide(), x, limit(trace)?, None).without_legend())
    };
    let key = Layer::key(LABEL, Mark::Line, Pen::GUIDE.as_guide());
    traces.iter().filter_map(line).chain([key]).collect()
}

impl Trace<'_> {
    /// Whether the minimum at `d` is the one nearest to where the analysis put an exponent in this window.
    fn is_exponent(&self, d: f64) -> bool {
        let windows = self.fit.analysis.exponents.iter().flat_map(|exponent| &exponent.windows);
        windows.filter(|window| window.min_size == self.curve.min_size).any(|window| {
            let distance = (window.value - d).abs();
            distance < (5.0 * window.sigma.unwrap_or(0.0)).max(1e-4)
                && self.curve.minima.iter().all(|other| (window.value - other[0]).abs() >= distance)
        })
    }
}
