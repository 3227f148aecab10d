//! The fit of N^d by the observables in one window of sizes.

use crate::data::Table;
use crate::numerics::{GramSchmidt, Whitener, dot};

/// S is kept within these bounds, so that its logarithm is finite.
const S_RANGE: [f64; 2] = [1e-40, 1e100];

/// The sizes of a table from one row up.
pub(crate) struct Window<'a> {
    pub table: &'a Table,
    pub start: usize,
    /// The degrees of freedom of S.
    pub dof: usize,
    /// The effective number of sizes and κ, where correlations between sizes are ignored.
    pub effective: Option<(f64, f64)>,
    /// ln N, measured from the middle of the window.
    logs: Vec<f64>,
    centre: f64,
}

/// The best combination of the observables at one d.
pub(crate) struct Fit {
    pub s: f64,
    /// They fit [`Window::power`] with the columns of the table.
    pub coefficients: Vec<f64>,
    /// The noise of that combination.
    pub noise: Whitener,
    /// The observables, whitened by that noise.
    pub basis: GramSchmidt,
}

impl<'a> Window<'a> {
    pub fn new(table: &'a Table, start: usize) -> Self {
        let sizes = &table.sizes[start..];
        let n = sizes.len();
        let centre = (sizes[0].ln() + sizes[n - 1].ln()) / 2.0;
        let effective = table.ignored_correlation.as_ref().map(|squares| {
            let n_eff = (n * n) as f64 / squares.view((start, start), (n, n)).sum();
            (n_eff, (n as f64 / n_eff).powi(2))
        });
        let counted = effective.map_or(n, |(n_eff, _)| n_eff.round() as usize);
        let dof = counted.saturating_sub(table.columns.len() + 1).max(1);
        Self {
            table,
            start,
            dof,
            effective,
            logs: sizes.iter().map(|size| size.ln() - centre).collect(),
            centre,
        }
    }

    pub fn min_size(&self) -> f64 {
        self.table.sizes[self.start]
    }

    pub fn logs(&self) -> &[f64] {
        &self.logs
    }

    /// N^d at the window's sizes, with N in units of the middle of the window.
    pub fn power(&self, d: f64) -> Vec<f64> {
        self.logs.iter().map(|log| (d * log).exp()).collect()
    }

    /// [`Self::power`] at any one size.
    pub fn power_at(&self, d: f64, size: f64) -> f64 {
        (d * (size.ln() - self.centre)).exp()
    }

    /// The derivative of a power with respect to its exponent.
    pub fn derivative(&self, power: &[f64]) -> Vec<f64> {
        power.iter().zip(&self.logs).map(|(x, log)| x * log).collect()
    }

    pub fn s(&self, d: f64) -> f64 {
        self.fit(d).s
    }

    pub fn fit(&self, d: f64) -> Fit {
        self.fit_to(&self.power(d), 1e-9)
    }

    /// The paper's iteration: solve for C with the noise fixed, update the noise, and repeat until S moves
    /// by less than the share `tolerance`. It starts from relative residuals, which are the whole fit for
    /// exact data and do not depend on how the observables are mixed.
    pub fn fit_to(&self, target: &[f64], tolerance: f64) -> Fit {
        let mut noise = Whitener::from_errors(target.iter().copied());
        let mut basis = GramSchmidt::new(target.len());
        let mut residual = target.to_vec();
        let mut coefficients: Vec<f64> = Vec::new();
        let mut s = f64::INFINITY;
        for round in 0..if self.table.is_exact() { 1 } else { 40 } {
            if round > 0 {
                noise = self.table.whitener(&coefficients, self.start);
            }
            basis.clear();
            for column in &self.table.columns {
                basis.push(&column[self.start..], &noise);
            }
            residual.copy_from_slice(target);
            noise.whiten(&mut residual);
            let mut solved = basis.solve(&mut residual);
            // Far from a minimum the plain iteration can swing between two states for ever.
            if round >= 6 && round % 2 == 0 {
                solved.iter_mut().zip(&coefficients).for_each(|(new, old)| *new = (*new + old) / 2.0);
            }
            coefficients = solved;
            let previous = std::mem::replace(&mut s, dot(&residual, &residual));
            if round > 1 && (s - previous).abs() <= tolerance * s {
                break;
            }
        }
        let s = s / self.effective.map_or(1.0, |(_, kappa)| kappa);
        Fit {
            s: if s.is_nan() { S_RANGE[1] } else { s.clamp(S_RANGE[0], S_RANGE[1]) },
            coefficients,
            noise,
            basis,
        }
    }

    /// The fit at `d` with its weights frozen and the exponent set free to first order.
    pub fn linearise(&self, d: f64, fit: Fit) -> Linearised {
        let Fit { noise, mut basis, s, .. } = fit;
        let power = self.power(d);
        let leverage = basis.push(&self.derivative(&power), &noise);
        let mut residual = noise.whitened(power);
        let signal = dot(&residual, &residual);
        let step = -basis.solve(&mut residual)[self.table.columns.len()];
        // Exact data has no scale for its residuals but their own scatter.
        let scale =
            if self.table.is_exact() { s / self.dof as f64 } else { self.effective.map_or(1.0, |e| e.1) };
        Linearised { step, sigma: scale.sqrt() / leverage, signal }
    }
}

impl Fit {
    /// The squared sine of the angle between `target` and the observables, under this fit's weights.
    ///
    /// Unlike S it is smooth on the scale of 1 / ln N, however precise the data is.
    pub fn frozen_misfit(&self, target: Vec<f64>) -> f64 {
        let mut whitened = self.noise.whitened(target);
        let whole = dot(&whitened, &whitened);
        self.basis.project_out(&mut whitened) / whole
    }
}

/// A fit that is linear in the coefficients and in a small change of the exponent.
pub(crate) struct Linearised {
    /// The Gauss-Newton step of the exponent.
    pub step: f64,
    /// The exponent's standard error. It is large or infinite at a double root.
    pub sigma: f64,
    /// The squared signal-to-noise ratio of N^d.
    pub signal: f64,
}
