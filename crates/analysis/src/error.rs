//! Why a valid dataset cannot be analysed.

/// Why [`analyze`](crate::analyze) gave no result. Each message names the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum AnalysisError {
    #[error("there is no observable {name:?}; choose among {}", available.join(", "))]
    UnknownObservable { name: String, available: Vec<String> },
    #[error("the observable {name:?} is selected twice; name each one once")]
    RepeatedObservable { name: String },
    #[error("the size {size} is selected but is not in the data; list only sizes that were measured")]
    UnknownSize { size: f64 },
    #[error("the wanted precision is {precision}; give a positive half-width, such as 0.001")]
    BadPrecision { precision: f64 },
    #[error("{found} observables are selected; name at least one with --observables")]
    TooFewObservables { found: usize },
    #[error(
        "{found} observables are selected and at most {limit} can be fitted; choose 2 to 4 with --observables, \
         or fit each by itself with --each"
    )]
    TooManyObservables { found: usize, limit: usize },
    #[error(
        "{} at least {needed} sizes, and {found} are usable{}; add sizes{}",
        if *observables == 1 { "the fit needs".into() } else { format!("{observables} observables need") },
        if *left_out > 0 { format!(" ({left_out} more have too few samples or no error)") } else { String::new() },
        if *observables == 1 { ", or widen the selection" } else { ", widen the selection, or fit fewer observables, or each by itself with --each" }
    )]
    TooFewSizes { found: usize, needed: usize, observables: usize, left_out: usize },
    /// `observable` indexes [`Dataset::observables`](crate::Dataset::observables).
    #[error(
        "the observable {name} is {}, so it adds nothing; leave it out with --observables",
        if others.is_empty() { "zero at every size".into() } else { format!("linearly dependent on {}", others.join(", ")) }
    )]
    DependentObservables { observable: usize, name: String, others: Vec<String> },
    /// `option` is the name of the field of [`Options`](crate::Options), and of its flag.
    #[error("--{option} {problem}")]
    BadAssumption { option: &'static str, problem: String },
}
