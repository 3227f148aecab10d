//! The clocks that a saved run quotes.

use std::time::{Duration, SystemTime};

/// The CPU time of this thread, which unlike wall time does not swell on a busy machine.
#[cfg(unix)]
pub(crate) fn thread_time() -> Duration {
    rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

/// Wall time stands in for the CPU time of this thread.
#[cfg(not(unix))]
pub(crate) fn thread_time() -> Duration {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed()
}

pub(crate) fn unix_microseconds() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, microseconds)
}

pub(crate) fn microseconds(time: Duration) -> u64 {
    time.as_micros() as u64
}
