//! Fits, timed, and their scores against the known answers.

use anyhow::Result;
use scalefit_analysis::Status;
use scalefit_analysis::critical::{Estimate, Transition, locate};

use crate::solved::Solved;
use crate::tally::{Tally, median};

/// The CPU time of this process, in seconds.
fn cpu_time() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live timespec.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// The fit of these observables, and its CPU time.
pub fn timed_fit(solved: &Solved, observables: &[usize]) -> Result<(Transition, f64)> {
    let start = cpu_time();
    let transition = locate(&solved.scan, &solved.options(observables))?;
    Ok((transition, cpu_time() - start))
}

/// Each estimate of a fit that has a known value, with its name and that value.
pub fn known_values(solved: &Solved, transition: &Transition) -> Vec<(String, Option<Estimate>, f64)> {
    let mut all = vec![("x_c".into(), transition.critical_point, solved.critical_point)];
    all.extend(solved.inverse_nu.map(|exact| ("1/ν".into(), transition.inverse_nu, exact)));
    for (name, &exact) in solved.scan.observables().iter().zip(&solved.powers) {
        if exact != 0.0 && transition.fitted_observables.contains(name) {
            let power = transition.powers.iter().find(|power| power.observable == *name);
            all.push((format!("power of {name}"), power.map(|power| power.estimate), exact));
        }
    }
    all
}

#[derive(Default)]
pub struct Score {
    pub critical_point: Tally,
    pub inverse_nu: Tally,
    powers: Tally,
    has_powers: bool,
    supported: usize,
    /// The supported estimates of every kind, and those of them that missed.
    claims: usize,
    wrong_claims: usize,
    pub times: Vec<f64>,
}

impl Score {
    pub const COLUMNS: [&str; 8] = [
        "x_c held",
        "Half-width",
        "1/ν held",
        "Half-width",
        "Powers held",
        "Supported",
        "Supported estimates that missed",
        "CPU s",
    ];

    pub fn add(&mut self, solved: &Solved, transition: &Transition, time: f64) {
        let is_good = |estimate: Option<Estimate>| estimate.is_some_and(|e| e.status == Status::Good);
        for (name, estimate, exact) in known_values(solved, transition) {
            let tally = match name.as_str() {
                "x_c" => &mut self.critical_point,
                "1/ν" => &mut self.inverse_nu,
                _ => {
                    self.has_powers = true;
                    &mut self.powers
                }
            };
            let held = tally.add_interval(estimate.map(|e| (e.value, e.interval)), exact);
            self.claims += usize::from(is_good(estimate));
            self.wrong_claims += usize::from(is_good(estimate) && !held);
        }
        self.supported += usize::from(is_good(transition.critical_point));
        self.times.push(time);
    }

    /// The cells under [`Self::COLUMNS`]. Widths of different models have no median, so a total goes without.
    pub fn cells(&self, with_widths: bool) -> String {
        let cells =
            |tally: &Tally| if with_widths { tally.coverage() } else { format!("{} |", tally.held()) };
        format!(
            "{} | {} | {} | {} of {} | {} of {} | {:.2}",
            cells(&self.critical_point),
            cells(&self.inverse_nu),
            if self.has_powers { self.powers.held() } else { String::new() },
            self.supported,
            self.times.len(),
            self.wrong_claims,
            self.claims,
            median(&self.times),
        )
    }
}
