//! The lines of a stream, decoded, in bounded memory.

use std::io::{BufRead, BufReader, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_8};

use crate::encoding::guess_code_page;
use crate::error::{Place, Result};
use crate::limits::MAX_LINE_BYTES;

/// A line that is not blank, and its number in the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub number: u64,
    pub text: String,
}

pub(super) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    file: Place,
    /// The encoding of the bytes from `reader`, which agrees with ASCII on line ends and digits.
    encoding: &'static Encoding,
    bytes: Vec<u8>,
    count: u64,
    after_carriage_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(reader: Box<dyn Read + 'a>, encoding: &'static Encoding, file: Place) -> Self {
        let reader = BufReader::with_capacity(1 << 16, reader);
        Self { reader, file, encoding, bytes: Vec::new(), count: 0, after_carriage_return: false }
    }

    /// Overwrites `line` with the next one that is not blank. `false` at the end.
    pub fn read(&mut self, line: &mut Line) -> Result<bool> {
        while self.read_bytes()? {
            line.number = self.count;
            line.text.clear();
            match std::str::from_utf8(&self.bytes) {
                // Files joined end to end keep their byte-order marks, and DOS ends one with Ctrl-Z.
                Ok(text) if self.encoding == UTF_8 || text.is_ascii() => {
                    line.text.push_str(text.trim_start_matches(['\u{feff}', '\u{1a}']));
                }
                _ => {
                    let legacy = self.encoding != UTF_8;
                    let encoding = if legacy { self.encoding } else { guess_code_page(&self.bytes) };
                    line.text.push_str(&encoding.decode_without_bom_handling(&self.bytes).0);
                }
            }
            if !line.text.trim_start().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads up to the next LF, CRLF or CR.
    fn read_bytes(&mut self) -> Result<bool> {
        self.bytes.clear();
        self.count += 1;
        loop {
            let buffer = match self.reader.fill_buf() {
                Ok([]) => return Ok(!self.bytes.is_empty()),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(self.file.unreadable(&error)),
            };
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
            let length = end.unwrap_or(buffer.len());
            if self.bytes.len() + length > MAX_LINE_BYTES {
                return Err(self.file.line(self.count).error(
                    format!("the line is longer than the limit of {MAX_LINE_BYTES} bytes"),
                    "Write one row for each size or sample, and one column for each observable",
                ));
            }
            self.bytes.extend_from_slice(&buffer[..length]);
            match end.map(|end| buffer[end]) {
                None => self.reader.consume(length),
                Some(0) => {
                    return Err(self.file.line(self.count).error(
                        "there is a zero byte, so the file is binary or damaged",
                        "Give a text table, a .npy array or JSON; if a crash left the zeros, cut them out",
                    ));
                }
                Some(terminator) => {
                    self.after_carriage_return = terminator == b'\r';
                    self.reader.consume(length + 1);
                    return Ok(true);
                }
            }
        }
    }
}
