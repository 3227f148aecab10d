//! End-to-end tests of the `scalefit` program, one module a topic.

mod analyze;
mod assumptions;
mod bench;
mod completions;
mod coupled;
mod covariance;
mod critical;
mod desk;
mod export;
mod file_systems;
mod fixtures;
mod formulas;
mod interruptions;
mod library;
mod output;
mod paper;
mod released;
mod replacing;
mod report;
mod run;
mod shards;
mod terminal;

/// The program under test.
fn scalefit() -> assert_cmd::Command {
    assert_cmd::Command::new(env!("CARGO_BIN_EXE_scalefit"))
}
