//! The most that a campaign may ask for. A later release may raise these.

/// The largest size.
pub const MAX_SIZE: u64 = 1_000_000_000_000_000;

/// The most sizes in one series.
pub const MAX_SIZES: usize = 500;

/// The most samples at one size, from one seed.
pub const MAX_SAMPLES: u64 = 1_000_000_000_000_000;

/// The most series in one campaign.
pub const MAX_SERIES: usize = 100;

/// The most observables of one model.
pub const MAX_OBSERVABLES: usize = 64;

/// The most values in a nested or coupled series, sizes times observables. Memory grows with its square.
pub const MAX_NESTED_VALUES: usize = 1500;

/// The most values in one chain of coupled sizes, sizes times observables. Memory grows with its cube.
pub const MAX_CHAIN_VALUES: usize = 200;

/// The most shards that a campaign may be split into.
pub const MAX_SHARDS: u32 = 100_000;

/// The most threads in one process.
pub const MAX_THREADS: usize = 4096;

/// The newest format of a saved run. Version 2 only adds keys, so one reader serves both.
pub(crate) const FORMAT_VERSION: u64 = 2;
