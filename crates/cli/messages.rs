//! Wording that the campaign commands share.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

/// Writes a line to stderr in one piece, as shards may share a log. A closed log must not stop a run.
pub(crate) fn note(line: String) {
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

/// `1,234,567`
pub(crate) fn count(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// To the two largest units.
pub(crate) fn duration(time: Duration) -> String {
    match time.as_secs() {
        ..60 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds @ ..172_800 => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} d {} h", seconds / 86_400, seconds / 3600 % 24),
    }
}

/// The command that started this process, fit to paste into a shell, without the path of the program.
pub(crate) fn command_line() -> String {
    let mut words = std::env::args_os();
    let program = words.next().and_then(|path| Some(Path::new(&path).file_name()?.to_owned()));
    let quote = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        let is_plain =
            !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=:+".contains(c));
        if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    program.into_iter().chain(words).map(quote).collect::<Vec<_>>().join(" ")
}
