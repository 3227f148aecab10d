//! How large a table may be. Each limit is far above real use, and bounds the memory of a streamed file.

/// The longest line of a text table, in bytes.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

/// The most columns in a table, which is also what a spreadsheet holds.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// The most observables in a series.
pub(crate) const MAX_OBSERVABLES: usize = 32;

/// The most sizes in a series.
pub(crate) const MAX_SIZES: usize = 1_000;

/// The most series in the tables of one command.
pub(crate) const MAX_SERIES: usize = 100;

/// The largest JSON file, in bytes. Unlike a table, it is read whole.
pub(crate) const MAX_JSON_BYTES: u64 = 1 << 29;

/// The most means, sizes times observables, that a covariance between sizes may join.
pub(crate) const MAX_CORRELATED_MEANS: usize = 4_096;

/// The most chains that are told apart at one size, where a column labels them.
pub(crate) const MAX_CHAINS: usize = 4_096;

/// The most formulas.
pub(crate) const MAX_FORMULAS: usize = 64;

/// The longest formula, in characters.
pub(crate) const MAX_FORMULA_LENGTH: usize = 2_000;

/// How deep brackets, signs and powers may nest in a formula.
pub(crate) const MAX_FORMULA_DEPTH: usize = 64;

/// The most different means that all the formulas may take.
pub(crate) const MAX_FORMULA_MEANS: usize = 64;
