//! How large a table may be. Each limit is far above real use, and bounds the memory of a streamed file.

/// The longest line of a text table, in bytes.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

/// The most columns in a table, which is also what a spreadsheet holds.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// The most observables in a series of means: whatever a dataset can hold can be read back.
pub(crate) const MAX_OBSERVABLES: usize = scalefit_analysis::MAX_OBSERVABLES;

/// The most in a table without errors, where each size keeps their products for every length of bin.
pub(crate) const MAX_SAMPLED_OBSERVABLES: usize = 64;

/// The most sizes in a series.
pub(crate) const MAX_SIZES: usize = 1_000;

/// The most points in a scan, each a size and a value of the control parameter.
pub(crate) const MAX_POINTS: usize = 20_000;

/// The most runs of one size that are reweighted, and about the most points that they give.
pub(crate) const MAX_REWEIGHTED_POINTS: usize = 200;

/// The most series in the tables of one command.
pub(crate) const MAX_SERIES: usize = 100;

/// The most rows of means that repeat a size, and are held to be pooled.
pub(crate) const MAX_POOLED_ROWS: usize = 1_000_000;

/// The most memory that the values of a JSON file may take. It is room for over 2²⁸ numbers, which is more than
/// the largest campaign exports.
pub(crate) const MAX_JSON_MEMORY: usize = 2_400_000_000;

/// The longest name or number in a JSON file.
pub(crate) const MAX_JSON_TOKEN_BYTES: usize = 1 << 29;

/// The most bytes that are held of a layout that cannot be streamed.
pub(crate) const MAX_HELD_BYTES: u64 = 1 << 30;

/// The most arrays in a .npz archive.
pub(crate) const MAX_ARRAYS: usize = 1_000;

/// Compressed data may unpack to this many bytes, or to `MAX_COMPRESSION_RATIO` times its size if that is more.
pub(crate) const FREELY_UNPACKED_BYTES: u64 = 1 << 28;
pub(crate) const MAX_COMPRESSION_RATIO: u64 = 200;

/// The most means, sizes times observables, that a covariance between sizes may join.
pub(crate) const MAX_CORRELATED_MEANS: usize = 4_096;
