//! A hash of each input, by which a result can be traced to its data.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use serde::Serialize;

use super::digest::{Digest, Tap};
use super::frame::Frame;
use super::input::{Input, Source};
use crate::error::Result;

/// One input, with its hash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fingerprint {
    /// The name that messages give it.
    pub name: String,
    /// In hexadecimal. `None` if the input could not be read to its end.
    pub sha256: Option<String>,
    /// What is hashed: `bytes`, as by `sha256sum`; or `numbers`, for data that is not one file or stream.
    pub of: &'static str,
}

impl Fingerprint {
    /// For data that is not read as a table.
    pub fn of_numbers(name: &str, numbers: &[f64]) -> Self {
        let mut digest = Digest::default();
        digest.add_numbers(numbers);
        Self { name: name.into(), sha256: Some(digest.hex()), of: "numbers" }
    }
}

/// What can be gone through a second time, on another thread.
enum Lasting<'a> {
    File(PathBuf),
    Frame(Frame<'a>),
}

/// Hashes the inputs while `read` reads them.
pub fn fingerprinted<'a, T>(
    mut inputs: Vec<Input<'a>>,
    read: impl FnOnce(Vec<Input<'a>>) -> Result<T>,
) -> Result<(T, Vec<Fingerprint>)> {
    let (mut lasting, mut taps) = (Vec::new(), Vec::new());
    for input in &mut inputs {
        let (own, of) = match &input.source {
            Source::Path(path) if path.is_file() => (Some(Lasting::File(path.clone())), "bytes"),
            Source::Memory(frame) => (Some(Lasting::Frame(frame.clone())), "numbers"),
            _ => (None, "bytes"),
        };
        input.tap = own.is_none().then(Tap::default);
        taps.push((input.name().to_owned(), of, input.tap.clone()));
        lasting.push(own);
    }
    let is_refused = AtomicBool::new(false);
    let digest = |own: &Option<Lasting>| match own.as_ref()? {
        Lasting::File(path) => of_file(path, &is_refused),
        Lasting::Frame(frame) => Some(frame.digest()),
    };
    let digest_all = || Vec::from_iter(lasting.iter().map(digest));
    thread::scope(|scope| {
        let beside = thread::Builder::new().spawn_scoped(scope, digest_all);
        let found = read(inputs).inspect_err(|_| is_refused.store(true, Ordering::Relaxed))?;
        let digests = beside.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(digest_all);
        let fingerprints = taps.into_iter().zip(digests).map(|((name, of, tap), digest)| Fingerprint {
            name,
            sha256: digest.or_else(|| tap?.finish()).map(Digest::hex),
            of,
        });
        Ok((found, fingerprints.collect()))
    })
}

fn of_file(path: &Path, is_refused: &AtomicBool) -> Option<Digest> {
    let (mut file, mut digest, mut buffer) = (File::open(path).ok()?, Digest::default(), vec![0; 1 << 16]);
    while !is_refused.load(Ordering::Relaxed) {
        match file.read(&mut buffer).ok()? {
            0 => return Some(digest),
            length => digest.add(&buffer[..length]),
        }
    }
    None
}
