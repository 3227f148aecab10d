//! What the commands say on stderr.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;

use clap::Parser;
use scalefit_results::{Warning, printable};

/// Stands in for the arguments of a process that is an interpreter's.
pub(crate) static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

fn arguments() -> Vec<OsString> {
    ARGUMENTS.get().cloned().unwrap_or_else(|| std::env::args_os().collect())
}

/// Writes a line to stderr in one piece, as shards may share a log. A closed log must not stop a run.
pub(crate) fn note(line: String) {
    let _ = io::stderr().write_all((printable(&line) + "\n").as_bytes());
}

pub(crate) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(format!("warning: {}", warning.message)));
}

/// The arguments of this process. Exits with clap's message if they are wrong.
pub(crate) fn parse_arguments<T: Parser>() -> T {
    T::try_parse_from(arguments()).unwrap_or_else(|error| {
        // clap quotes an argument as it stands, so it is asked again with them spelled out.
        let words: Vec<_> = arguments().iter().map(|word| word.to_string_lossy().into_owned()).collect();
        let spelled: Vec<_> = words.iter().map(|word| printable(word)).collect();
        if spelled == words {
            error.exit();
        }
        let unquoted = || clap::Error::new(error.kind());
        T::try_parse_from(spelled).err().unwrap_or_else(unquoted).exit()
    })
}

/// The command that started this process, fit to paste into a shell, without the path of the program.
pub(crate) fn command_line() -> String {
    let mut words = arguments().into_iter();
    let program = words.next().and_then(|path| Some(Path::new(&path).file_name()?.to_owned()));
    let quote = |word: OsString| {
        let word = word.to_string_lossy();
        let is_plain =
            !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=:+".contains(c));
        if is_plain { word.into_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    program.into_iter().chain(words).map(quote).collect::<Vec<_>>().join(" ")
}
