//! The fits behind each exponent: one for each smallest size.

use scalefit_analysis::{Analysis, Exponent, WindowFit};
use scalefit_report::rounding::{bracketed, misfit, size};
use scalefit_report::wording::{self, fails};

use super::exponents::symbol;
use super::grid::{Column, grid, section};

pub(super) fn table(analysis: &Analysis) -> Option<String> {
    let fits = || analysis.exponents.iter().flat_map(|exponent| &exponent.windows);
    let mut starts: Vec<f64> = fits().map(|fit| fit.min_size).collect();
    starts.sort_by(f64::total_cmp);
    starts.dedup();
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
        if starts.len() > 1 {
            columns.push(Column::text("", each(|fit| wording::main_window(fit).into())));
        }
        if exponent.windows.iter().any(|fit| fit.n_eff.is_some()) {
            columns.push(Column::numbers("n_eff", each(|fit| one_decimal(fit.n_eff))));
            columns.push(Column::numbers("κ", each(|fit| one_decimal(fit.kappa))));
        }
        columns
    };
    let key = Column::numbers("from N", starts.iter().map(|&start| size(start)));
    let body = grid(key, analysis.exponents.iter().enumerate().map(group));
    let legend =
        [wording::window_errors(analysis), if fits().any(fails) { "; * fails the χ² test" } else { "" }];
    Some(section(&format!("Fit windows ({})", legend.concat()), &body))
}

fn one_decimal(number: Option<f64>) -> String {
    number.map_or(String::new(), |number| format!("{number:.1}"))
}
