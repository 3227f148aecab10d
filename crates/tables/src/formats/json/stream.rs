//! The values of a JSON file, one at a time: the lines of JSON Lines, the items of a list of objects, or the
//! only value there is.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use serde::de::DeserializeSeed;
use serde_json::de::IoRead;

use crate::error::{Place, Result};
use crate::formats::tree::{Builder, Json};
use crate::limits::{MAX_JSON_MEMORY, MAX_JSON_TOKEN_BYTES};

pub(super) struct Values<'a> {
    file: Place,
    parser: serde_json::Deserializer<IoRead<BufReader<Lenient<'a>>>>,
    /// The memory that is left for the values; `None` once it has run out.
    room: Cell<Option<usize>>,
    /// Whether the last error was that the file ends inside a value.
    pub is_cut: bool,
}

impl<'a> Values<'a> {
    /// `text` is in UTF-8. With `is_list`, it is a list whose items are wanted.
    pub fn new(text: Box<dyn Read + 'a>, is_list: bool, file: Place) -> Self {
        let lenient = Lenient {
            source: BufReader::with_capacity(1 << 16, text),
            made: io::Cursor::default(),
            opens_up: is_list,
            state: State::Between,
            depth: 0,
            token_bytes: 0,
        };
        let parser = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, lenient));
        Self { file, parser, room: Cell::new(Some(MAX_JSON_MEMORY)), is_cut: false }
    }

    /// Tells that the values so far are no longer held.
    pub fn forget(&mut self) {
        self.room.set(Some(MAX_JSON_MEMORY));
    }

    /// Takes a value that the file ends inside for the end.
    pub fn next_unless_cut(&mut self) -> Result<Option<Json>> {
        self.next().or_else(|error| if self.is_cut { Ok(None) } else { Err(error) })
    }

    pub fn next(&mut self) -> Result<Option<Json>> {
        let value = match self.parser.end() {
            Ok(()) => return Ok(None),
            Err(error) if error.is_io() => Err(error),
            Err(_) => Builder(&self.room).deserialize(&mut self.parser),
        };
        value.map(Some).map_err(|error| {
            self.is_cut = error.is_eof() || error.io_error_kind() == Some(ErrorKind::UnexpectedEof);
            if self.room.get().is_none() {
                let cause = format!("the JSON needs over the limit of {MAX_JSON_MEMORY} bytes of memory");
                self.file.error(
                    cause,
                    "Give fewer series in a file, and raw samples as JSON Lines, which are streamed",
                )
            } else if error.is_io() {
                self.file.unreadable(&error.into())
            } else {
                self.file.error(
                    format!("this is not valid JSON: {error}"),
                    "Correct it there; JSON has double quotes, and no comments or trailing commas",
                )
            }
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Between,
    /// After a minus sign, which is held back in case `Infinity` follows.
    Minus,
    /// Inside `NaN` or `Infinity`.
    Word,
    Text,
    Escape,
    Fence,
}

/// Makes strict JSON of what Python and Julia write: NaN and Infinity become null, and code fences vanish.
struct Lenient<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    made: io::Cursor<Vec<u8>>,
    /// Whether the brackets and commas of the outer list become spaces.
    opens_up: bool,
    state: State,
    depth: usize,
    /// The bytes since the last comma, which the parser may have to hold.
    token_bytes: usize,
}

impl Lenient<'_> {
    fn refill(&mut self) -> io::Result<()> {
        let mut made = std::mem::take(self.made.get_mut());
        made.clear();
        while made.is_empty() {
            let chunk = self.source.fill_buf()?.to_vec();
            self.source.consume(chunk.len());
            if chunk.is_empty() {
                // A list that is never closed must not pass for whole.
                let is_open =
                    std::mem::take(&mut self.opens_up) && self.depth == 1 && self.state == State::Between;
                made.extend(is_open.then_some(b'{'));
                break;
            }
            self.token_bytes += chunk.len();
            chunk.into_iter().for_each(|byte| self.translate(byte, &mut made));
            if self.token_bytes > MAX_JSON_TOKEN_BYTES {
                let cause = format!("one value is over the limit of {MAX_JSON_TOKEN_BYTES} bytes");
                return Err(io::Error::new(ErrorKind::InvalidData, cause));
            }
        }
        self.made = io::Cursor::new(made);
        Ok(())
    }

    #[inline]
    fn translate(&mut self, byte: u8, made: &mut Vec<u8>) {
        let state = std::mem::replace(&mut self.state, State::Between);
        let (state, output) = match (state, byte) {
            (State::Text, b'"') => (State::Between, byte),
            (State::Text, b'\\') => (State::Escape, byte),
            (State::Text | State::Escape, _) => (State::Text, byte),
            (State::Fence, b'\n') => (State::Between, byte),
            (State::Fence, _) => (State::Fence, b' '),
            (State::Word, _) if byte.is_ascii_alphabetic() => return self.state = State::Word,
            (_, b'N' | b'I') => {
                made.extend(b"nul");
                (State::Word, b'l')
            }
            (State::Minus, _) => {
                made.extend([b'-']);
                return self.translate(byte, made);
            }
            (_, b'-') => return self.state = State::Minus,
            (_, b'"') => (State::Text, byte),
            (_, b'`') if self.depth == 0 => (State::Fence, b' '),
            (_, b'[' | b'{' | b']' | b'}' | b',') => (State::Between, self.punctuate(byte)),
            _ => (State::Between, byte),
        };
        self.state = state;
        made.push(output);
    }

    fn punctuate(&mut self, byte: u8) -> u8 {
        let is_outer = matches!((byte, self.depth), (b'[', 0) | (b',' | b']', 1));
        self.token_bytes = 0;
        match byte {
            b'[' | b'{' => self.depth += 1,
            b']' | b'}' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if is_outer && self.opens_up { b' ' } else { byte }
    }
}

impl Read for Lenient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.made.position() == self.made.get_ref().len() as u64 {
            self.refill()?;
        }
        self.made.read(buffer)
    }
}
