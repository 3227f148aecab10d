//! The observables and sizes that the options pick out of a series, for an export.

use scalefit_analysis::{Dataset, Uncertainty};

use crate::error::Result;
use crate::options::position;
use crate::{ErrorKind, Options};

pub(crate) fn selected(data: &Dataset, options: &Options) -> Result<Dataset> {
    let names = data.observables();
    let columns: Vec<usize> = match &options.observables {
        Some(wanted) => wanted.iter().map(|name| position(names, name)).collect::<Result<_>>()?,
        None => (0..names.len()).collect(),
    };
    let fitting = options.for_fitting();
    let rows: Vec<usize> = (0..data.sizes().len()).filter(|&i| fitting.selects(data.sizes()[i])).collect();
    if rows.is_empty() {
        let cause =
            format!("no size of {} is selected; change --min-size, --max-size or --sizes", data.name());
        return Err(ErrorKind::Options.error(cause));
    }

    let table = |table: &[Vec<f64>], rows: &[usize], columns: &[usize]| -> Vec<Vec<f64>> {
        rows.iter().map(|&row| pick(&table[row], columns)).collect()
    };
    let uncertainty = match data.uncertainty() {
        Uncertainty::Errors(errors) => Uncertainty::Errors(table(errors, &rows, &columns)),
        Uncertainty::Blocks(blocks) => {
            Uncertainty::Blocks(rows.iter().map(|&i| table(&blocks[i], &columns, &columns)).collect())
        }
        Uncertainty::Full(matrix) => {
            let means: Vec<usize> =
                rows.iter().flat_map(|i| columns.iter().map(move |k| names.len() * i + k)).collect();
            Uncertainty::Full(table(matrix, &means, &means))
        }
        exact => exact.clone(),
    };
    let means = table(data.means(), &rows, &columns);
    let part =
        Dataset::new(data.name(), pick(names, &columns), pick(data.sizes(), &rows), means, uncertainty);
    let part = part.and_then(|part| match data.samples() {
        Some(samples) => part.with_samples(pick(samples, &rows)),
        None => Ok(part),
    });
    let part = part.map_err(|error| ErrorKind::Options.error(error))?;
    let part = data.started().into_iter().fold(part, Dataset::with_started);
    Ok(part.with_parameters(data.parameters().into()).with_caveats(data.caveats().into()))
}

fn pick<T: Clone>(items: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| items[position].clone()).collect()
}
