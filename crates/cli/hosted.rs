//! What the Python package borrows from the command line. It is no part of the supported interface.

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use scalefit_engine::Shard;

use crate::{campaign, cluster, commands, messages};

/// Runs the program on `arguments`, of which the first is its name, and gives its exit code. Call it once.
pub fn main(arguments: Vec<OsString>) -> u8 {
    messages::ARGUMENTS.get_or_init(|| arguments);
    let code = commands::main();
    // An `ExitCode` does not tell its number, but can be compared.
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}

/// The default of `--threads`.
pub fn threads() -> usize {
    cluster::threads()
}

/// Reads the value of `--time-limit` or `--checkpoint-interval`.
pub fn duration(text: &str) -> Result<Duration, String> {
    campaign::duration(text).map_err(String::from)
}

/// Reads the value of `--shard`.
pub fn shard(text: &str) -> Result<Shard, String> {
    campaign::shard(text).map_err(|error| format!("{error:#}"))
}
