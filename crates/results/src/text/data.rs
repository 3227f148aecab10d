//! The data itself: means, the survival of nested samples, and autocorrelation times.

use scalefit_analysis::{Dataset, Survival};
use scalefit_report::rounding::{bracketed, significant, size};
use scalefit_report::wording;
use scalefit_tables::Chain;

use super::grid::{Column, grid, section};

pub(super) fn means(data: &Dataset) -> String {
    let errors = data.errors();
    let observable = |(k, name): (usize, &String)| {
        let cell =
            |(i, means): (usize, &Vec<f64>)| bracketed(means[k], errors.as_ref().map(|errors| errors[i][k]));
        vec![Column::numbers(name, data.means().iter().enumerate().map(cell))]
    };
    let samples =
        data.samples().map(|samples| vec![Column::numbers("samples", samples.iter().map(u64::to_string))]);
    let columns = samples.into_iter().chain(data.observables().iter().enumerate().map(observable));
    let sizes = Column::numbers("N", data.sizes().iter().map(|&n| size(n)));
    section(
        &if errors.is_some() { format!("Means ({})", wording::MEAN_ERRORS) } else { "Values".into() },
        &grid(sizes, columns),
    )
}

pub(super) fn survival(data: &Dataset, survival: &Survival) -> String {
    let mut heading =
        format!("Share of the {} samples that reach size N", data.started().unwrap_or_default());
    if let Some(gamma) = &survival.gamma {
        heading += &format!(": falls as N^-γ, with γ = {}", wording::gamma(gamma));
    }
    let column = |(&n, &share): (&f64, &f64)| vec![Column::numbers(size(n), [wording::share(share)])];
    let columns = data.sizes().iter().zip(&survival.shares).map(column);
    section(&heading, &grid(Column::text("N", ["share".into()]), columns).replace("\n\n", "\n"))
}

pub(super) fn autocorrelation(observables: &[String], chains: &[Chain]) -> Option<String> {
    chains.first()?;
    let time = |time: f64| significant(time, 2);
    let observable = |(k, name): (usize, &String)| {
        Column::numbers(format!("τ of {name}"), chains.iter().map(|c| time(c.times[k])))
    };
    let mut columns = vec![Column::numbers("samples", chains.iter().map(|chain| chain.samples.to_string()))];
    columns.extend(observables.iter().enumerate().map(observable));
    columns.extend([
        Column::numbers("slowest mix", chains.iter().map(|chain| time(chain.slowest_time))),
        Column::numbers("bin", chains.iter().map(|chain| chain.bin_length.to_string())),
        Column::text("", chains.iter().map(|chain| if chain.too_short { "too short" } else { "" }.into())),
    ]);
    let sizes = Column::numbers("N", chains.iter().map(|chain| size(chain.size)));
    let heading =
        "Autocorrelation times, in samples (0.5 if they are independent); the errors allow for them";
    Some(section(heading, &grid(sizes, columns.into_iter().map(|column| vec![column]))))
}
