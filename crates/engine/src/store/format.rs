//! One saved file: a record inside an envelope that tells its version and whether it is intact.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;
use xxhash_rust::xxh64::xxh64;

use super::replace_file;
use crate::Error;
use crate::limits::FORMAT_VERSION;
use crate::run::Record;

const MARKER: &str = "scalefit-run";

/// Later versions promise only `format` and `version`.
#[derive(Deserialize)]
struct Envelope<'a> {
    format: String,
    version: u64,
    #[serde(borrow)]
    checksum: Option<&'a RawValue>,
    #[serde(borrow)]
    run: Option<&'a RawValue>,
}

fn checksum(body: &[u8]) -> String {
    format!("\"{:016x}\"", xxh64(body, 0))
}

/// Replaces the file whole or not at all, and returns once the new one is on the disk.
pub(super) fn write(path: &Path, record: &Record) -> Result<(), Error> {
    let write = || {
        let body = serde_json::to_vec(record)?;
        let checksum = checksum(&body);
        let head = format!(
            "{{\"format\":\"{MARKER}\",\"version\":{FORMAT_VERSION},\"checksum\":{checksum},\"run\":\n"
        );
        replace_file(path, &[head.as_bytes(), &body, b"\n}\n"].concat())
    };
    write().map_err(Error::writing(path))
}

pub(crate) fn read(path: &Path) -> Result<Record, Error> {
    let bytes = fs::read(path).map_err(Error::reading(path))?;
    let damaged = |problem: &str| Error::Damaged { path: path.into(), problem: problem.into() };
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let envelope: Envelope = serde_json::from_slice(text).map_err(|error| match () {
        _ if text.is_empty() => damaged("it is empty"),
        _ if text.contains(&0) => damaged("it holds zero bytes, as after a crash of the file system"),
        _ if error.is_eof() => damaged("it is cut short"),
        _ => damaged(&format!("it is not a saved run ({error})")),
    })?;
    match envelope {
        Envelope { format, .. } if format != MARKER => Err(damaged("it is not a saved run")),
        Envelope { version, .. } if version > FORMAT_VERSION => {
            Err(Error::NewerFormat { path: path.into(), version })
        }
        Envelope { version: 1..=FORMAT_VERSION, checksum: Some(expected), run: Some(body), .. } => {
            let (expected, body) = (expected.get(), body.get());
            if checksum(body.as_bytes()) != expected && checksum(&without_layout(body)) != expected {
                return Err(damaged("it was altered after it was written, so its checksum fails"));
            }
            let record = serde_json::from_str(body).ok().filter(Record::is_valid);
            record.ok_or_else(|| damaged("its parts do not fit each other"))
        }
        _ => Err(damaged("its header was altered")),
    }
}

/// Undoes an editor's indenting.
fn without_layout(json: &str) -> Vec<u8> {
    let (mut in_string, mut escaped) = (false, false);
    let keep = |&byte: &u8| {
        in_string ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        in_string || !byte.is_ascii_whitespace()
    };
    json.bytes().filter(keep).collect()
}

/// Whether the file starts as a saved run does.
pub(super) fn has_marker(path: &Path) -> bool {
    let mut start = Vec::new();
    // Looking into a pipe would use it up.
    path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains(&format!("\"{MARKER}\""))
}
