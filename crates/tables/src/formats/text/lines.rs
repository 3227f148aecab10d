//! The lines of a stream, decoded, in bounded memory.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_8};

use super::split::{closes_quotes, comment, leaves_quotes_open};
use crate::error::{Place, Result};
use crate::formats::encoding::guess_code_page;
use crate::limits::MAX_LINE_BYTES;

/// A line that is not blank, and its number in the file.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub number: u64,
    pub text: String,
    pub is_comment: bool,
    /// Whether the file ends before the line does.
    pub is_unfinished: bool,
}

impl Line {
    /// The text without the mark of a comment.
    pub fn body(&self) -> &str {
        comment(&self.text).filter(|_| self.is_comment).unwrap_or(&self.text)
    }
}

pub(super) struct Lines<'a> {
    reader: BufReader<Box<dyn Read + 'a>>,
    file: Place,
    /// The encoding of the bytes from `reader`, which agrees with ASCII on line ends and digits.
    encoding: &'static Encoding,
    bytes: Vec<u8>,
    count: u64,
    after_carriage_return: bool,
    /// Lines that were read in search of a closing quote.
    ahead: VecDeque<Line>,
    /// How the stream broke off, if it did. The line that it broke off in is left out.
    pub breakage: Option<(u64, &'static str)>,
}

impl<'a> Lines<'a> {
    pub fn new(reader: Box<dyn Read + 'a>, encoding: &'static Encoding, file: Place) -> Self {
        let reader = BufReader::with_capacity(1 << 16, reader);
        let (bytes, ahead) = Default::default();
        Self { reader, file, encoding, bytes, count: 0, after_carriage_return: false, ahead, breakage: None }
    }

    /// Overwrites `line` with the next one that is not blank. `false` at the end.
    pub fn read(&mut self, line: &mut Line) -> Result<bool> {
        if let Some(next) = self.ahead.pop_front() {
            *line = next;
        } else if !self.read_one(line)? {
            return Ok(false);
        }
        if leaves_quotes_open(&line.text) {
            self.join_quoted(line)?;
        }
        line.is_comment = comment(&line.text).is_some();
        Ok(true)
    }

    /// A quoted cell may hold line breaks, which become spaces. A quote that nothing closes is plain text.
    #[cold]
    fn join_quoted(&mut self, line: &mut Line) -> Result<()> {
        const MOST_BREAKS: usize = 20;
        let mut joined = line.text.clone();
        for index in 0..MOST_BREAKS {
            if index == self.ahead.len() {
                let mut next = Line::default();
                if !self.read_one(&mut next)? {
                    break;
                }
                self.ahead.push_back(next);
            }
            let next = &self.ahead[index];
            if closes_quotes(&next.text) == Some(false) || joined.len() + next.text.len() > MAX_LINE_BYTES {
                break;
            }
            joined.extend([" ", &next.text]);
            if !leaves_quotes_open(&joined) {
                (line.text, line.is_unfinished) = (joined, next.is_unfinished);
                self.ahead.drain(..=index);
                break;
            }
        }
        Ok(())
    }

    fn read_one(&mut self, line: &mut Line) -> Result<bool> {
        while let Some(is_finished) = self.read_bytes()? {
            (line.number, line.is_unfinished) = (self.count, !is_finished);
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

    /// Reads up to the next LF, CRLF or CR, and tells whether there was one. `None` at the end.
    fn read_bytes(&mut self) -> Result<Option<bool>> {
        self.bytes.clear();
        self.count += 1;
        while self.breakage.is_none() {
            let buffer = match self.reader.fill_buf() {
                Ok([]) => return Ok((!self.bytes.is_empty()).then_some(false)),
                Ok(buffer) => buffer,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.breakage = Some((self.count, "the compressed data breaks off"));
                    continue;
                }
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
            let terminator = end.map(|end| buffer[end]);
            self.reader.consume(length + usize::from(end.is_some()));
            match terminator {
                None => {}
                Some(0) => self.pass_final_zeros()?,
                Some(terminator) => {
                    self.after_carriage_return = terminator == b'\r';
                    return Ok(Some(true));
                }
            }
        }
        Ok(None)
    }

    /// A machine that dies leaves zeros where it had made room for data.
    #[cold]
    fn pass_final_zeros(&mut self) -> Result<()> {
        let is_zero = |byte: &io::Result<u8>| matches!(byte, Ok(0));
        if self.count == 1 || self.reader.by_ref().bytes().any(|byte| !is_zero(&byte)) {
            return Err(self.file.line(self.count).error(
                "there is a zero byte, so the file is binary or damaged",
                "Give a text table, a .npy array or JSON; if a crash left the zeros, cut them out",
            ));
        }
        self.breakage = Some((self.count, "the file ends in zero bytes"));
        Ok(())
    }
}
