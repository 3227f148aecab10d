//! What an estimate is of, and its names in a formula, in text and in the JSON.

/// An observable comes with its place in the list of such estimates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Symbol {
    /// By its rank, from 0.
    Exponent(usize),
    FirstGap,
    Constant(usize, String),
    LogPower,
    /// With the name of the control parameter.
    CriticalPoint(String),
    InverseNu,
    Nu,
    Power(usize, String),
    CriticalValue(usize, String),
    /// By its name.
    Quoted(String),
}

impl Symbol {
    /// Its name in a formula.
    pub fn word(&self) -> String {
        match self {
            Self::Exponent(rank) => format!("alpha{}", rank + 1),
            Self::FirstGap => "omega".into(),
            Self::Constant(..) => "constant".into(),
            Self::LogPower => "log_power".into(),
            Self::CriticalPoint(_) => "critical_point".into(),
            Self::InverseNu => "inverse_nu".into(),
            Self::Nu => "nu".into(),
            Self::Power(..) => "power".into(),
            Self::CriticalValue(..) => "critical_value".into(),
            Self::Quoted(name) => name.clone(),
        }
    }

    pub fn observable(&self) -> Option<&String> {
        match self {
            Self::Constant(_, name) | Self::Power(_, name) | Self::CriticalValue(_, name) => Some(name),
            _ => None,
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Exponent(rank) => format!("α{}", rank + 1),
            Self::FirstGap => "ω".into(),
            Self::Constant(_, name) => format!("constant of {name}"),
            Self::LogPower => "power of the logarithm".into(),
            Self::CriticalPoint(control) => format!("{control}_c"),
            Self::InverseNu => "1/ν".into(),
            Self::Nu => "ν".into(),
            Self::Power(_, name) => format!("power of {name}"),
            Self::CriticalValue(_, name) => format!("critical {name}"),
            Self::Quoted(name) => name.clone(),
        }
    }

    /// The keys that lead to it from its series in the JSON.
    pub fn path(&self) -> String {
        match self {
            Self::Exponent(rank) => format!("exponents/{rank}"),
            Self::FirstGap => "joint_fit/first_gap".into(),
            Self::Constant(k, _) | Self::Power(k, _) | Self::CriticalValue(k, _) => {
                format!("{}s/{k}", self.word())
            }
            _ => self.word(),
        }
    }
}
