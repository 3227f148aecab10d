//! Compressed data, unpacked as it is read, with a cap on its compression ratio.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use crate::limits::{FREELY_UNPACKED_BYTES, MAX_COMPRESSION_RATIO};

pub(crate) const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Refuses data that is compressed as no table of numbers is.
pub(crate) fn check_compression_ratio(packed: u64, unpacked: u64) -> io::Result<()> {
    if unpacked <= FREELY_UNPACKED_BYTES.max(packed.saturating_mul(MAX_COMPRESSION_RATIO)) {
        return Ok(());
    }
    let cause = format!(
        "it unpacks to over {FREELY_UNPACKED_BYTES} bytes and over {MAX_COMPRESSION_RATIO} times its size"
    );
    Err(io::Error::new(ErrorKind::FileTooLarge, cause))
}

struct Counted<R> {
    inner: R,
    count: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).inspect(|&length| self.count.update(|count| count + length as u64))
    }
}

/// What a gzip file holds, or several that were joined end to end.
pub(crate) struct Gunzip<R> {
    decoder: MultiGzDecoder<Counted<R>>,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
    /// The decoder tells this only once, and a reader may have to hear it again.
    has_broken_off: bool,
}

impl<R: Read> Gunzip<R> {
    pub fn new(inner: R) -> Self {
        let packed = Rc::new(Cell::new(0));
        let decoder = MultiGzDecoder::new(Counted { inner, count: packed.clone() });
        Self { decoder, packed, unpacked: 0, has_broken_off: false }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = if self.has_broken_off {
            Err(ErrorKind::UnexpectedEof.into())
        } else {
            self.decoder.read(buffer)
        };
        let length =
            outcome.inspect_err(|error| self.has_broken_off = error.kind() == ErrorKind::UnexpectedEof)?;
        self.unpacked += length as u64;
        check_compression_ratio(self.packed.get(), self.unpacked).map(|()| length)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn past_the_free_allowance_the_compression_ratio_is_capped() {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(&[b'-'; 2_000]).unwrap();
        let packed = encoder.finish().unwrap();
        let unpack_after = |packed_before: u64, unpacked: u64| {
            let mut reader = Gunzip { unpacked, ..Gunzip::new(&packed[..]) };
            reader.packed.set(packed_before);
            io::copy(&mut reader, &mut io::sink()).map_err(|error| error.kind())
        };
        assert_eq!(unpack_after(0, FREELY_UNPACKED_BYTES - 2_000), Ok(2_000));
        assert_eq!(unpack_after(0, FREELY_UNPACKED_BYTES - 1_999), Err(ErrorKind::FileTooLarge));
        assert_eq!(unpack_after(FREELY_UNPACKED_BYTES / 10, 10 * FREELY_UNPACKED_BYTES), Ok(2_000));
    }
}
