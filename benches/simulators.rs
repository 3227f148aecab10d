//! The simulators' speed and memory: `cargo bench --bench simulators`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::process::Command;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use scalefit::models::Coastline;
use scalefit::rand::SeedableRng;
use scalefit::{Model, Samples, Stream};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's contract is the system allocator's.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the block came from `System.alloc` with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most heap, in KiB, that a new model takes to draw one work item.
fn peak_memory(hurst: f64, size: u64) -> anyhow::Result<f64> {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let model = Coastline::new(hurst)?;
    model.sample(
        &[size],
        model.samples_per_item(size),
        &mut Stream::seed_from_u64(1),
        &mut Samples::default(),
    );
    Ok((PEAK.load(Relaxed) - before) as f64 / 1024.0)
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
