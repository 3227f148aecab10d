//! The simulators' speed and memory: `cargo bench --bench simulators`.

mod heap;

use std::process::Command;

use scalefit::models::Coastline;
use scalefit::rand::SeedableRng;
use scalefit::{Model, Samples, Stream};

/// The most heap, in KiB, that a new model takes to draw one work item.
fn peak_memory(hurst: f64, size: u64) -> anyhow::Result<f64> {
    let model = Coastline::new(hurst)?;
    let count = model.samples_per_item(size);
    let draw = || model.sample(&[size], count, &mut Stream::seed_from_u64(1), &mut Samples::default());
    Ok(heap::peak_of(draw) as f64 / 1024.0)
}

fn main() -> anyhow::Result<()> {
    let status = Command::new(env!("CARGO_BIN_EXE_scalefit")).args(["bench", "--rounds", "15"]).status()?;
    anyhow::ensure!(status.success(), "`scalefit bench` failed");
    println!("\nPeak heap for one work item.\n");
    for hurst in [0.5, 0.0] {
        let (large, small) = (peak_memory(hurst, 20480)?, peak_memory(hurst, 2048)?);
        println!(
            "coastline H={hurst}: N=20480 / N=2048 = {large:.0} KiB / {small:.0} KiB = {:.2}",
            large / small
        );
    }
    Ok(())
}
