//! Points that lie off the trend of their own observable. They are named, never dropped.

use super::table::Table;
use crate::numerics::{GramSchmidt, Whitener, dot};
use crate::results::list_sizes;
use crate::{Warning, WarningCode};

/// A point is compared with a cubic in ln N through this many of its neighbours.
const NEIGHBOURS: usize = 6;

pub(crate) struct Suspects {
    /// Whether odd and even sizes follow different curves.
    pub alternates: bool,
    /// The sizes at which each observable is zero or far off its trend.
    sizes: Vec<Vec<f64>>,
}

impl Suspects {
    pub fn find(table: &Table) -> Self {
        let of_observable = |(k, column): (usize, &Vec<f64>)| {
            let is_suspect =
                |&i: &usize| column[i] == 0.0 || deviation(table, k, i).is_some_and(|d| d.is_gross(i));
            (0..column.len()).filter(is_suspect).map(|i| table.sizes[i]).collect()
        };
        Self {
            alternates: (0..table.columns.len()).any(|k| alternates(table, k)),
            sizes: table.columns.iter().enumerate().map(of_observable).collect(),
        }
    }

    pub fn names(&self, size: f64) -> bool {
        self.sizes.iter().any(|sizes| sizes.contains(&size))
    }

    pub fn warn(&self, table: &Table, warnings: &mut Vec<Warning>) {
        if self.alternates {
            let message = "odd and even sizes follow different curves; fit one parity, with --sizes odd or --sizes even";
            warnings.push(Warning::new(WarningCode::Parity, message));
        }
        for (name, sizes) in table.names.iter().zip(&self.sizes).filter(|(_, sizes)| !sizes.is_empty()) {
            let message = format!(
                "{name} is zero or far off the trend of its neighbours at {}; check the data there, or exclude it \
                 with --min-size or --sizes",
                list_sizes(sizes)
            );
            warnings.push(Warning::new(WarningCode::SuspectSizes, message));
        }
    }
}

/// How a point differs from the curve through its neighbours, all in ln |L|.
struct Deviation {
    value: f64,
    noise: f64,
    /// How far the curve itself may be off, from the scatter of the neighbours about it.
    roughness: f64,
    flips_sign: bool,
}

impl Deviation {
    fn is_gross(&self, row: usize) -> bool {
        // Corrections to scaling bend the curve most at the smallest sizes.
        let least = [0.2, 0.2, 0.02, 0.02].get(row).copied().unwrap_or(1e-4);
        self.value.abs() > (6.0 * self.noise).max(30.0 * self.roughness).max(least) || self.flips_sign
    }
}

fn deviation(table: &Table, k: usize, i: usize) -> Option<Deviation> {
    let column = &table.columns[k];
    let first = i.saturating_sub(NEIGHBOURS / 2).min(column.len().checked_sub(NEIGHBOURS + 1)?);
    let rows: Vec<usize> = (first..=first + NEIGHBOURS).filter(|&j| j != i).collect();
    if rows.iter().any(|&j| column[j] * column[rows[0]] <= 0.0) {
        return None;
    }
    let relative_error = |j: usize| table.error(&table.only(k), j) / column[j].abs();
    let noise =
        Whitener::from_errors(rows.iter().map(|&j| if table.is_exact() { 1.0 } else { relative_error(j) }));
    let mut cubic = GramSchmidt::new(NEIGHBOURS);
    for degree in 0..4 {
        let term: Vec<f64> =
            rows.iter().map(|&j| (table.sizes[j] / table.sizes[i]).ln().powi(degree)).collect();
        cubic.push(&term, &noise);
    }
    let mut rest = noise.whitened(rows.iter().map(|&j| (column[j] / column[i]).abs().ln()).collect());
    let value = -cubic.solve(&mut rest)[0];
    let spread = cubic.standard_error(0);
    let is_inner = i > 0 && i + 1 < column.len();
    Some(Deviation {
        value,
        noise: if table.is_exact() { 0.0 } else { spread.hypot(relative_error(i)) },
        roughness: spread * (dot(&rest, &rest) / (NEIGHBOURS - 4) as f64).sqrt(),
        flips_sign: is_inner && column[i] * column[rows[0]] < 0.0 && relative_error(i) < 0.2,
    })
}

/// Whether nearly every size lies clearly to the side of its neighbours that its parity predicts.
fn alternates(table: &Table, k: usize) -> bool {
    let sizes = &table.sizes;
    let between_other_parity =
        |&i: &usize| [i - 1, i + 1].iter().all(|&j| (sizes[i] - sizes[j]).abs() % 2.0 == 1.0);
    let sides: Vec<f64> = (1..sizes.len() - 1)
        .filter(between_other_parity)
        .filter_map(|i| {
            let deviation = deviation(table, k, i).filter(|d| d.value.abs() > (3.0 * d.noise).max(1e-12))?;
            Some(deviation.value.signum() * if sizes[i] % 2.0 == 0.0 { 1.0 } else { -1.0 })
        })
        .collect();
    sides.len() >= 6 && sides.iter().sum::<f64>().abs() >= 0.8 * sides.len() as f64
}
