//! One whole coastline sample against OpenCV's two flood fills: `cargo bench --bench opencv`.
//!
//! Needs `pip install opencv-python-headless`. `PYTHON` names the interpreter, if it is not `python3`.

use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};
use scalefit::models::{Cell, Coastline, Flood};
use scalefit::rand::SeedableRng;
use scalefit::{Model, Samples, Stream};
use serde_json::json;

/// The two sides take turns after every surface, so that a machine's changing load weighs on both alike.
const SURFACES: usize = 200;

struct OpenCv {
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl OpenCv {
    /// The seconds that OpenCV takes to fill this surface at its critical level and one below.
    fn time(&mut self, flood: &Flood) -> anyhow::Result<f64> {
        let sites = 0..flood.size();
        let row: Vec<_> = sites.clone().map(|x| flood.height(x, 0)).collect();
        let column: Vec<_> = sites.clone().map(|y| flood.height(0, y)).collect();
        let surface =
            json!({ "row": row, "column": column, "source": flood.source(), "level": flood.level() });
        let mut reply = String::new();
        let answered = writeln!(self.requests, "{surface}").and_then(|()| self.replies.read_line(&mut reply));
        ensure!(answered.is_ok_and(|length| length > 0), "no answer: pip install opencv-python-headless");
        let (seconds, filled): (f64, usize) = serde_json::from_str(&reply)?;
        let ocean_in_row = |y: usize| sites.clone().filter(|&x| flood.cell(x, y) == Cell::Ocean).count();
        ensure!(filled == sites.clone().map(ocean_in_row).sum::<usize>(), "OpenCV filled another ocean");
        Ok(seconds)
    }
}

fn main() -> anyhow::Result<()> {
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()))
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/flood_fill.py"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .context("cannot start Python: set PYTHON to its path")?;
    let (requests, replies) = python.stdin.take().zip(python.stdout.take()).context("no pipes to Python")?;
    let mut opencv = OpenCv { requests, replies: BufReader::new(replies) };

    println!("{:>4}{:>7}{:>14}{:>14}{:>8}", "H", "N", "OpenCV (µs)", "sample (µs)", "ratio");
    for hurst in [0.5, 0.0] {
        let model = Coastline::new(hurst)?;
        for size in [2048, 512, 128] {
            let mut stream = Stream::seed_from_u64(1);
            let count = model.samples_per_item(size);
            let (mut theirs, mut ours) = (0.0, 0.0);
            for _ in 0..SURFACES {
                theirs += opencv.time(&model.draw(size, &mut stream))?;
                let start = Instant::now();
                model.sample(&[size], count, &mut stream, &mut Samples::default());
                ours += start.elapsed().as_secs_f64() / count as f64;
            }
            let [theirs, ours] = [theirs, ours].map(|total| total * 1e6 / SURFACES as f64);
            println!("{hurst:>4}{size:>7}{theirs:>14.1}{ours:>14.2}{:>8.1}", theirs / ours);
        }
    }
    drop(opencv);
    python.wait()?;
    Ok(())
}
