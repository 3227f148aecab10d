//! The fits behind each exponent: one for each smallest size.

use scalefit_analysis::{Analysis, Exponent, WindowFit};
use scalefit_report::rounding::{bracketed, misfit, size};
use scalefit_report::wording::{self, fails};

use super::exponents::symbol;
use super::grid::{Column, grid, section, wrapped};

const USUAL_ROWS: usize = 12;

/// Unless `all`, a long table is cut down to the windows that matter.
pub(super) fn table(analysis: &Analysis, all: bool) -> Option<String> {
    let fits = || analysis.exponents.iter().flat_map(|exponent| &exponent.windows);
    let mut starts: Vec<f64> = fits().map(|fit| fit.min_size).collect();
    starts.sort_by(f64::total_cmp);
    starts.dedup();
    let total = starts.len();
    if !all && total > USUAL_ROWS {
        starts = telling_windows(&starts, &analysis.exponents);
    }
    starts.first()?;

    let group = |(index, exponent): (usize, &Exponent)| {
        let each = |cell: fn(&WindowFit) -> String| {
            let fit = |&start: &f64| exponent.windows.iter().find(|fit| fit.min_size == start);
            starts.iter().map(|start| fit(start).map_or(String::new(), cell)).collect::<Vec<_>>()
        };
        let mut columns = vec![
            Column::text(
                format!("  {}", symbol(index)),
                each(|fit| format!("  {}", bracketed(fit.value, fit.sigma))),
            ),
            Column::numbers(
                "S/dof ",
                each(|fit| misfit(fit.s, fit.dof) + if fails(fit) { "*" } else { " " }),
            ),
        ];
        if total > 1 {
            columns.push(Column::text("", each(|fit| wording::main_window(fit).into())));
        }
        if exponent.windows.iter().any(|fit| fit.n_eff.is_some()) {
            columns.push(Column::numbers("n_eff", each(|fit| one_decimal(fit.n_eff))));
            columns.push(Column::numbers("κ", each(|fit| one_decimal(fit.kappa))));
        }
        columns
    };
    let key = Column::numbers("from N", starts.iter().map(|&start| size(start)));
    let mut body = grid(key, analysis.exponents.iter().enumerate().map(group));
    if starts.len() < total {
        body += &wrapped(
            "  ",
            &format!("{} of {total} windows; analyze --details shows them all.", starts.len()),
        );
    }
    let legend =
        [wording::window_errors(analysis), if fits().any(fails) { "; * fails the χ² test" } else { "" }];
    Some(section(&format!("Fit windows ({})", legend.concat()), &body))
}

fn one_decimal(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!("{number:.1}"))
}

/// Each exponent's main window, an even spread that shows any drift, and those that follow the leading one's.
fn telling_windows(starts: &[f64], exponents: &[Exponent]) -> Vec<f64> {
    const SPREAD: usize = USUAL_ROWS / 3;
    let following = starts.iter().copied().filter(|&start| start > exponents[0].min_size);
    let spread = (0..SPREAD).map(|step| starts[step * (starts.len() - 1) / (SPREAD - 1)]);
    let main = exponents.iter().map(|exponent| exponent.min_size);
    let mut chosen = Vec::new();
    for start in main.chain(spread).chain(following) {
        if chosen.len() < USUAL_ROWS && !chosen.contains(&start) {
            chosen.push(start);
        }
    }
    chosen.sort_by(f64::total_cmp);
    chosen
}
