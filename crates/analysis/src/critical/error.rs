//! Why a valid scan cannot be fitted.

/// Why [`locate`](super::locate) gave no result. Each message names the cure.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum CriticalError {
    /// `option` is the name of the flag.
    #[error("--{option} {problem}")]
    BadOption { option: &'static str, problem: String },
    /// The scan has too few sizes or points for any answer.
    #[error("{problem}")]
    TooLittle { problem: String },
    #[error("{found} {what} are selected and at most {limit} can be fitted; {cure}")]
    TooMuch { what: &'static str, found: usize, limit: usize, cure: &'static str },
}
