//! The operations of a formula, on floats and on numbers beyond their range, such as Boltzmann weights.

use std::ops::{Div, Mul};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Negate,
    Sqrt,
    Abs,
    Ln,
    Exp,
    /// A small whole power, which takes a few multiplications.
    Power(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

pub(crate) trait Real: Copy + From<f64> {
    fn unary(self, function: Function) -> Self;
    fn binary(self, operator: Operator, other: Self) -> Self;
}

impl Real for f64 {
    #[inline]
    fn unary(self, function: Function) -> Self {
        match function {
            Function::Negate => -self,
            Function::Sqrt => self.sqrt(),
            Function::Abs => self.abs(),
            Function::Ln => self.ln(),
            Function::Exp => self.exp(),
            Function::Power(2) => self * self,
            Function::Power(power) => self.powi(power),
        }
    }

    #[inline]
    fn binary(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::Add => self + other,
            Operator::Subtract => self - other,
            Operator::Multiply => self * other,
            Operator::Divide => self / other,
            Operator::Power => self.powf(other),
        }
    }
}

/// A number of any magnitude. While floats can hold them, its results are theirs to the last bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wide {
    Plain(f64),
    Beyond { sign: f64, log: f64 },
}

impl Wide {
    pub const ZERO: Self = Self::Plain(0.0);

    pub fn new(sign: f64, log: f64) -> Self {
        const LARGEST_LOG: f64 = 700.0;
        let is_beyond = log.is_finite() && log.abs() > LARGEST_LOG && !sign.is_nan();
        if is_beyond { Self::Beyond { sign, log } } else { Self::Plain(sign * log.exp()) }
    }

    /// The sign, and the logarithm of the magnitude.
    pub fn parts(self) -> (f64, f64) {
        match self {
            Self::Plain(value) => (value.signum(), value.abs().ln()),
            Self::Beyond { sign, log } => (sign, log),
        }
    }

    /// It may overflow or underflow.
    #[inline]
    pub fn rounded(self) -> f64 {
        match self {
            Self::Plain(value) => value,
            Self::Beyond { sign, log } => sign * log.exp(),
        }
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self::Plain(value)
    }
}

impl Real for Wide {
    #[inline]
    fn unary(self, function: Function) -> Self {
        if let Self::Plain(x) = self
            && let value = x.unary(function)
            && (value.is_normal() || x == 0.0)
        {
            return value.into();
        }
        let (sign, log) = self.parts();
        match function {
            Function::Negate | Function::Abs => Self::new(sign.unary(function), log),
            Function::Sqrt => Self::new(sign.sqrt(), 0.5 * log),
            Function::Ln => (sign.ln() + log).into(),
            Function::Exp => Self::new(1.0, self.rounded()),
            Function::Power(0) => 1.0.into(),
            Function::Power(power) => Self::new(sign.powi(power), f64::from(power) * log),
        }
    }

    #[inline]
    fn binary(self, operator: Operator, other: Self) -> Self {
        let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
        if let (Self::Plain(x), Self::Plain(y)) = (self, other)
            && let value = x.binary(operator, y)
            && (value.is_normal() || is_sum && value.is_finite() || !x.is_normal() || !y.is_normal())
        {
            return value.into();
        }
        let ((sign, log), (other_sign, other_log)) = (self.parts(), other.parts());
        match operator {
            Operator::Multiply => Self::new(sign * other_sign, log + other_log),
            Operator::Divide => Self::new(sign * other_sign, log - other_log),
            Operator::Power => Self::new(sign.powf(other.rounded()), log * other.rounded()),
            Operator::Add | Operator::Subtract => {
                let largest = log.max(other_log);
                let sum =
                    (sign * (log - largest).exp()).binary(operator, other_sign * (other_log - largest).exp());
                Self::new(sum.signum(), sum.abs().ln() + largest)
            }
        }
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.binary(Operator::Multiply, other)
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.binary(Operator::Divide, other)
    }
}

impl Function {
    pub fn derivative(self, x: Wide, value: Wide) -> Wide {
        match self {
            Self::Negate => Wide::from(-1.0),
            Self::Sqrt => Wide::from(0.5) / value,
            Self::Abs => x.parts().0.into(),
            Self::Ln => Wide::from(1.0) / x,
            Self::Exp => value,
            Self::Power(power) => Wide::from(f64::from(power)) * x.unary(Self::Power(power - 1)),
        }
    }
}

impl Operator {
    pub fn derivatives(self, x: Wide, y: Wide, value: Wide) -> [Wide; 2] {
        let one = Wide::from(1.0);
        let unless_zero =
            |factor: Wide, other: Wide| if factor == Wide::ZERO { factor } else { factor * other };
        match self {
            Self::Add => [one, one],
            Self::Subtract => [one, Wide::from(-1.0)],
            Self::Multiply => [y, x],
            Self::Divide => [one / y, value.unary(Function::Negate) / y],
            Self::Power => [
                unless_zero(y, x.binary(Self::Power, y.binary(Self::Subtract, one))),
                unless_zero(value, x.unary(Function::Ln)),
            ],
        }
    }
}
