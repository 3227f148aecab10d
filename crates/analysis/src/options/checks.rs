//! Which options are refused, and what the others assume.

use crate::{AnalysisError, KnownGap, LogPrefactor, Options};

/// The joint fit keeps at least four free corrections after the known ones.
const MAX_KNOWN_CORRECTIONS: usize = 6;
/// Larger powers overflow, and no model has them.
const MAX_POWER: f64 = 50.0;
/// No model has an ω or a 1/ν beyond this.
const MAX_BOUND: f64 = 10.0;

impl Options {
    /// Refuses options that no data could satisfy. [`analyze`](crate::analyze) does so too.
    pub fn check(&self) -> Result<(), AnalysisError> {
        if let Some(precision) =
            self.precision.filter(|precision| !(precision.is_finite() && *precision > 0.0))
        {
            return Err(AnalysisError::BadPrecision { precision });
        }
        let refuse = |option, problem: String| Err(AnalysisError::BadAssumption { option, problem });
        if let Some((option, _)) = self.assumed().first().filter(|_| !self.fits_jointly()) {
            let problem = "is an assumption of the joint fit, which --method paper and --window fixed do without; \
                           leave out one or the other";
            return refuse(option, problem.into());
        }
        if self.corrections.len() > MAX_KNOWN_CORRECTIONS {
            return refuse(
                "corrections",
                format!("lists {} gaps; list at most {MAX_KNOWN_CORRECTIONS}", self.corrections.len()),
            );
        }
        if let Some(least) = self.corrections_above {
            if !self.corrections.is_empty() {
                return refuse(
                    "corrections",
                    "has both a bound and known exponents; give one or the other".into(),
                );
            }
            if !(least > 0.0 && least <= MAX_BOUND) {
                return refuse(
                    "corrections",
                    format!("has >{least}; give a positive bound on ω, up to {MAX_BOUND}"),
                );
            }
        }
        if let Some(power) = self.off_critical.filter(|power| !(*power > 0.0 && *power <= MAX_BOUND)) {
            return refuse(
                "off-critical",
                format!("is {power}; give 1/ν, a positive number up to {MAX_BOUND}"),
            );
        }
        let mut before = 0.0;
        for gap in &self.corrections {
            if !(gap.value > before && gap.value <= MAX_POWER) {
                let cure = "give the gaps ω = α1 − α_μ as positive numbers up to 50, in ascending order";
                return refuse("corrections", format!("has {}; {cure}", gap.value));
            }
            if !(0.0..=gap.value / 2.0).contains(&gap.error) {
                return refuse(
                    "corrections",
                    format!("has {gap}; give an error of at most half the gap, or leave it free"),
                );
            }
            before = gap.value;
        }
        match (self.leading, self.log) {
            (Some(power), _) if !(0.0..=MAX_POWER).contains(&power.abs()) => {
                refuse("leading", format!("is {power}; give an exponent from -50 to 50"))
            }
            (Some(0.0), LogPrefactor::None) if self.constant => refuse(
                "leading",
                "is 0, which is the constant itself; give the first power besides it".into(),
            ),
            (_, LogPrefactor::Power(power)) if !(0.0..=MAX_POWER).contains(&power.abs()) => {
                refuse("log", format!("is {power}; give a power from -50 to 50, or free"))
            }
            _ => Ok(()),
        }
    }

    /// What the analysis assumes, a sentence each.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let criticality =
            self.off_critical.is_none().then(|| "The data lies exactly at the critical point.".into());
        self.assumed().into_iter().map(|(_, sentence)| sentence).chain(criticality).collect()
    }

    /// The name of each option that assumes something, with a sentence that says what.
    fn assumed(&self) -> Vec<(&'static str, String)> {
        let omegas: Vec<String> = self.corrections.iter().map(KnownGap::to_string).collect();
        let omegas = match &omegas[..] {
            [] => self
                .corrections_above
                .map(|least| format!("The first correction lies over {least} below α1.")),
            [omega] => Some(format!("The first correction lies {omega} below α1; later ones are free.")),
            _ => Some(format!(
                "The first corrections lie {} below α1; later ones are free.",
                omegas.join(", ")
            )),
        };
        let constant =
            "Each observable also has a constant term, and α1 is the leading power other than that.";
        let log = match self.log {
            LogPrefactor::None => None,
            LogPrefactor::Power(power) => {
                Some(format!("Every power has the prefactor (ln N/N0)^{power}, with N0 unknown."))
            }
            LogPrefactor::Free => {
                Some("Every power has a prefactor (ln N/N0)^q, with q and N0 unknown.".into())
            }
        };
        let offset = |power| format!("The data may lie slightly off the critical point, with 1/ν = {power}.");
        let all = [
            ("leading", self.leading.map(|leading| format!("α1 is exactly {leading}."))),
            ("corrections", omegas),
            ("constant", self.constant.then(|| constant.into())),
            ("log", log),
            ("independent-sizes", self.independent_sizes.then(|| "The sizes share no samples.".into())),
            ("off-critical", self.off_critical.map(offset)),
        ];
        all.into_iter().filter_map(|(option, sentence)| Some((option, sentence?))).collect()
    }
}
