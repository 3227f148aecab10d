//! Removing the bias that noisy means give a minimum of S(d).
//!
//! The paper's iteration regresses on the means, so their noise pulls on the coefficients, and through them on d.
//! The pull grows with the number of sizes. Only the smooth part of the observables carries any signal, so that part
//! alone is regressed on. At each size it is taken from the other sizes, by a polynomial in ln N, and so knows nothing
//! of the noise there, whatever the covariances are (jackknife instrumental variables).

use super::scan::Scan;
use super::window::Window;
use crate::numerics::statistics::Z95;
use crate::numerics::{GramSchmidt, Whitener};

/// Up to this many sizes the means have hardly any rough part, and the minimum is the paper's.
const FEW_SIZES: usize = 16;
/// The polynomial's terms beyond one for each observable.
const SPARE_TERMS: usize = 5;
const MAX_STEPS: usize = 40;

impl Scan<'_> {
    /// Moves each candidate to where it lies without the bias. One that vanishes with the bias is left unbounded.
    pub fn remove_attenuation(&mut self) {
        let window = &self.window;
        if window.table.is_exact()
            || window.logs().len() <= FEW_SIZES.max(window.table.columns.len() + SPARE_TERMS)
        {
            return;
        }
        let dips: Vec<f64> = self.candidates.iter().map(|minimum| minimum.dip).collect();
        // Where omitted terms double S, they and not the noise decide where the minimum lies.
        for minimum in self.candidates.iter_mut().filter(|minimum| minimum.s < 2.0 * minimum.dof as f64) {
            let dip = minimum.dip;
            let is_own = |&(d, _): &(f64, f64)| dips.iter().all(|other| (d - dip).abs() <= (d - other).abs());
            let Some((d, sigma)) = unbiased(window, dip).filter(is_own) else {
                minimum.interval = window.table.range;
                continue;
            };
            let reach = |end: f64| (end - dip).abs().max(Z95 * sigma);
            minimum.interval = [d - reach(minimum.interval[0]), d + reach(minimum.interval[1])];
            (minimum.value, minimum.sigma) = (d, minimum.sigma.max(sigma));
        }
    }
}

/// The exponent at which the residuals have no part along the smoothed observables, and its standard error.
fn unbiased(window: &Window, mut d: f64) -> Option<(f64, f64)> {
    let table = window.table;
    let (n, m) = (window.logs().len(), table.columns.len());
    let unit = Whitener::from_errors(std::iter::repeat_n(1.0, n));
    let mut noise = window.fit(d).noise;
    for _ in 0..MAX_STEPS {
        let power = window.power(d);
        let mut polynomials = GramSchmidt::new(n);
        let mut term = window.power(table.slope);
        for _ in 0..m + SPARE_TERMS {
            polynomials.push(&term, &noise);
            term = window.derivative(&term);
        }
        let projected = |basis: &GramSchmidt, whole: &[f64]| {
            let mut rough = whole.to_vec();
            basis.project_out(&mut rough);
            whole.iter().zip(rough).map(|(whole, rough)| whole - rough).collect::<Vec<f64>>()
        };
        let (leverages, mut instruments) = (polynomials.leverages(), GramSchmidt::new(n));
        for column in &table.columns {
            let whole = noise.whitened(column[window.start..].to_vec());
            let fitted = projected(&polynomials, &whole);
            let from_others =
                |i: usize| (fitted[i] - leverages[i] * whole[i]) / (1.0 - leverages[i]).max(1e-6);
            instruments.push(&(0..n).map(from_others).collect::<Vec<_>>(), &unit);
        }
        instruments.push(&window.derivative(&power), &noise);
        let smooth_part = |column: &[f64]| projected(&instruments, &noise.whitened(column.to_vec()));
        let mut design = GramSchmidt::new(n);
        for column in &table.columns {
            design.push(&smooth_part(&column[window.start..]), &unit);
        }
        let sigma = design.push(&smooth_part(&window.derivative(&power)), &unit).recip();
        let mut coefficients = design.solve(&mut smooth_part(&power));
        let step = -coefficients.pop()?;
        d += step.clamp(-0.2, 0.2);
        if !(sigma.is_finite() && (table.range[0]..table.range[1]).contains(&d)) {
            return None;
        }
        if step.abs() < 1e-2 * sigma.min(0.1) {
            return Some((d, sigma));
        }
        noise = table.whitener(&coefficients, window.start);
    }
    None
}
