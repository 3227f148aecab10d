//! What the commands say on stderr.

use std::io::{self, Write};
use std::path::Path;

use scalefit_results::Warning;

/// Writes a line to stderr in one piece, as shards may share a log. A closed log must not stop a run.
pub(crate) fn note(line: String) {
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

pub(crate) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(format!("warning: {}", warning.message)));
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
