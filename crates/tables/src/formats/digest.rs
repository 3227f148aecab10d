//! SHA-256 of bytes and of numbers.

use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

use sha2::{Digest as _, Sha256};

#[derive(Default)]
pub(super) struct Digest(Sha256);

impl Digest {
    pub fn add(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// With its length, so that no two lists of texts give the same bytes.
    pub fn add_text(&mut self, text: &str) {
        self.add(&(text.len() as u64).to_le_bytes());
        self.add(text.as_bytes());
    }

    pub fn add_numbers(&mut self, numbers: &[f64]) {
        let mut buffer = [[0; 8]; 512];
        for part in numbers.chunks(buffer.len()) {
            buffer.iter_mut().zip(part).for_each(|(bytes, number)| *bytes = number.to_le_bytes());
            self.add(buffer[..part.len()].as_flattened());
        }
    }

    pub fn hex(self) -> String {
        self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// Digests a stream that can be read only once, as it passes. Clones share the stream.
#[derive(Clone, Default)]
pub(super) struct Tap<'a>(Rc<RefCell<Option<Tapped<'a>>>>);

struct Tapped<'a> {
    reader: Box<dyn Read + 'a>,
    digest: Digest,
    /// A terminal would wait for a second end of input.
    has_ended: bool,
}

impl<'a> Tap<'a> {
    pub fn attach(self, reader: Box<dyn Read + 'a>) -> Box<dyn Read + 'a> {
        self.0.replace(Some(Tapped { reader, digest: Digest::default(), has_ended: false }));
        Box::new(self)
    }

    /// Takes in what the reader of the table had no use for.
    pub fn finish(mut self) -> Option<Digest> {
        io::copy(&mut self, &mut io::sink()).ok()?;
        Some(self.0.take()?.digest)
    }
}

impl Read for Tap<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tapped = self.0.borrow_mut();
        let Some(tapped) = tapped.as_mut().filter(|tapped| !tapped.has_ended && !buffer.is_empty()) else {
            return Ok(0);
        };
        let length = tapped.reader.read(buffer)?;
        tapped.digest.add(&buffer[..length]);
        tapped.has_ended = length == 0;
        Ok(length)
    }
}
