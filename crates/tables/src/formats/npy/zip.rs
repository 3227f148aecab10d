//! The members of a .npz archive, of which any number can be unpacked at once.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::rc::Rc;

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use crate::error::{Place, Result, excerpt};
use crate::formats::unpack::check_compression_ratio;
use crate::limits::MAX_ARRAYS;

pub(crate) const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

pub(crate) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

type Shared = Rc<RefCell<Box<dyn Seekable>>>;

pub(super) struct Member {
    /// Without `.npy`.
    pub name: String,
    pub place: Place,
    packed: Window,
    is_deflated: bool,
    size: u64,
    checksum: u32,
}

pub(super) fn members(mut source: Box<dyn Seekable>, file: &Place) -> Result<Vec<Member>> {
    let foreign = || {
        file.error(
            "the file is a zip archive, but no whole .npz; it may be an .xlsx or .ods workbook",
            "Save the sheet as CSV, or the arrays again with numpy.savez",
        )
    };
    let length = source.seek(SeekFrom::End(0)).map_err(|error| file.unreadable(&error))?;
    let mut archive = ZipArchive::new(source).map_err(|_| foreign())?;
    let count = archive.len();
    if !(1..=MAX_ARRAYS).contains(&count) {
        let cause = format!("the archive holds {count} files, and may hold 1 to {MAX_ARRAYS}");
        return Err(file.error(cause, "Save one array for each column, or one for each size"));
    }
    // The members get the file once the archive lets go of it.
    let source: Shared = Rc::new(RefCell::new(Box::new(io::Cursor::new([]))));
    let member = |index: usize| {
        let entry = archive.by_index_raw(index).ok()?;
        let (name, start) = (entry.name().strip_suffix(".npy")?, entry.data_start());
        let is_deflated = entry.compression() == CompressionMethod::DEFLATE;
        (is_deflated || entry.compression() == CompressionMethod::STORE).then_some(Member {
            name: crate::names::tidy(name),
            place: file.at(format_args!("array {}", excerpt(name))),
            packed: Window {
                source: source.clone(),
                range: start..start.checked_add(entry.compressed_size())?,
            },
            is_deflated,
            size: entry.size(),
            checksum: entry.crc32(),
        })
    };
    let members: Vec<Member> = (0..count).map(member).collect::<Option<_>>().ok_or_else(foreign)?;
    source.replace(archive.into_inner());
    let unpacked = members.iter().fold(0, |sum: u64, member| sum.saturating_add(member.size));
    check_compression_ratio(length, unpacked).map_err(|error| file.unreadable(&error))?;
    Ok(members)
}

impl Member {
    pub fn is_pickle(&self) -> bool {
        let mut start = [0; 32];
        self.unpack().read_exact(&mut start).is_ok()
            && memchr::memmem::find(&start, b"'descr': '|O'").is_some()
    }

    /// Gives no more than the size that the archive declares, on which the cap was checked.
    pub fn unpack(&self) -> Box<dyn Read> {
        let packed = self.packed.clone();
        let data: Box<dyn Read> =
            if self.is_deflated { Box::new(DeflateDecoder::new(packed)) } else { Box::new(packed) };
        Box::new(Checked { data: CrcReader::new(data.take(self.size)), checksum: self.checksum })
    }
}

/// A part of the archive, with its own position.
#[derive(Clone)]
struct Window {
    source: Shared,
    range: std::ops::Range<u64>,
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut source = self.source.borrow_mut();
        source.seek(SeekFrom::Start(self.range.start))?;
        let length = source.by_ref().take(self.range.end - self.range.start).read(buffer)?;
        self.range.start += length as u64;
        Ok(length)
    }
}

struct Checked<R> {
    data: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.data.read(buffer)? {
            0 if !buffer.is_empty() && self.data.crc().sum() != self.checksum => {
                Err(io::Error::new(ErrorKind::InvalidData, "its checksum is wrong"))
            }
            length => Ok(length),
        }
    }
}
