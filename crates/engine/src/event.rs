//! What a campaign tells its caller.

use std::path::PathBuf;

use crate::{Error, Progress, Shard};

/// News from a campaign under way.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// The saved run fits the campaign, and any work that remains begins.
    #[non_exhaustive]
    Started {
        /// The share being drawn.
        shard: Shard,
        /// The number of threads.
        threads: usize,
        /// What was saved already.
        progress: Progress,
    },
    /// Comes many times a second.
    Progress(Progress),
    /// A checkpoint could not be written. The one before is intact, and the next will try again.
    CheckpointFailed(Error),
    /// The file system has no locks, so a second process on the same shard would go unnoticed.
    NoLocks,
    /// This lock file is another user's and closed to us, so their process on the same shard would go unnoticed.
    ForeignLock(PathBuf),
}
