//! Where the coefficients of an expansion lie in the linear problem.

use std::ops::Range;

use super::formula::Formula;
use crate::LogPrefactor;

/// Each observable has a column for each correction, for the leading power and for any constant of its own. The last
/// observable comes first, as whitening spreads it over the fewest rows. A common constant, q and α1 end the row.
#[derive(Clone)]
pub(super) struct Columns {
    /// The observables that this expansion is of.
    pub observables: Range<usize>,
    /// The terms beside the leading one, growing ones included.
    pub corrections: usize,
    pub common_constant: Option<usize>,
    pub log_power: Option<usize>,
    pub exponent: Option<usize>,
    /// Of the whole problem, which may hold the expansions of other observables too.
    pub count: usize,
    /// The first column of the first observable of the problem, and how many each has.
    first: usize,
    width: usize,
}

impl Columns {
    /// For the `own` ones among `all` observables.
    pub fn new(own: Range<usize>, all: usize, corrections: usize, formula: &Formula) -> Self {
        let width = corrections + 1 + usize::from(formula.constant && !formula.has_common_constant);
        let (sets, set) = if formula.has_own_exponents { (all, own.start) } else { (1, 0) };
        let mut count = all * width;
        let mut take = |is_free: bool, (sets, set): (usize, usize)| {
            is_free.then(|| (count += sets, count - sets + set).1)
        };
        Self {
            common_constant: take(formula.constant && formula.has_common_constant, (1, 0)),
            log_power: take(formula.log == LogPrefactor::Free, (sets, set)),
            exponent: take(formula.leading.is_none(), (sets, set)),
            observables: own,
            corrections,
            count,
            first: (all - 1) * width,
            width,
        }
    }

    /// The column of a term of observable `k`. The leading term follows the corrections.
    #[inline]
    pub fn term(&self, k: usize, term: usize) -> usize {
        self.first - k * self.width + term
    }

    /// The column of the term of observable `k` that does not depend on the size: its constant, or else its leading
    /// term, if that is N^0. Also the observable in whose unit it is.
    pub fn limit(&self, k: usize) -> (usize, usize) {
        self.common_constant.map_or((self.term(k, self.width - 1), k), |column| (column, 0))
    }

    /// The coefficients of the powers of observable `k`.
    pub fn amplitudes<'a>(&self, coefficients: &'a [f64], k: usize) -> &'a [f64] {
        &coefficients[self.term(k, 0)..][..=self.corrections]
    }
}
