//! Opens a file or standard input, and tells its format from its first bytes.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::encoding::{guess_code_page, unicode_encoding};
use crate::error::{Place, Result, excerpt};
use crate::frame::{Frame, FrameRows};
use crate::limits::MAX_JSON_BYTES;
use crate::npy::{self, ArrayRows};
use crate::options::ReadOptions;
use crate::rows::Preview;
use crate::size::Size;
use crate::text::{self, TextRows};

/// Somewhere to read a table from.
pub struct Input<'a> {
    name: String,
    source: Source<'a>,
}

enum Source<'a> {
    /// Opened only in its turn, so that any number of files can be given.
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
    Memory(Frame<'a>),
    /// A stream that was copied to a nameless file, to be read twice.
    Spooled(File),
}

pub(crate) enum Contents<'a> {
    Text(Preview, TextRows<'a>),
    Array(Preview, ArrayRows<'a>),
    Memory(Preview, FrameRows<'a>),
    Json(Place, String),
}

/// Formats that users may try: how each starts, what it is, and the way to a table.
const FOREIGN_FORMATS: [(&[u8], &str, &str); 10] = [
    (b"PK\x03\x04", "a zip archive (.xlsx, .ods or .npz)", "Save the sheet as CSV, or the array as .npy"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "Save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip", "Pipe it in: zcat FILE | scalefit analyze -"),
    (b"\xfd7zXZ", "compressed with xz", "Pipe it in: xzcat FILE | scalefit analyze -"),
    (b"BZh9", "compressed with bzip2", "Pipe it in: bzcat FILE | scalefit analyze -"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", "Pipe it in: zstdcat FILE | scalefit analyze -"),
    (b"\x89HDF", "in HDF5 format", "Save the data set as .npy or as text"),
    (b"PAR1\x15", "in Parquet format", "Save it as CSV or .npy"),
    (b"\xff\xfe\0\0", "in UTF-32", "Save it as UTF-8"),
    (b"\0\0\xfe\xff", "in UTF-32", "Save it as UTF-8"),
];

impl<'a> Input<'a> {
    /// A file.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self { name: path.display().to_string(), source: Source::Path(path.into()) }
    }

    /// Any stream of bytes, under the name that messages will give it.
    pub fn stream(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), source: Source::Stream(Box::new(reader)) }
    }

    /// A table in memory, under the name that messages will give it.
    pub fn memory(name: impl Into<String>, frame: Frame<'a>) -> Self {
        Self { name: name.into(), source: Source::Memory(frame) }
    }

    /// The size of all its rows, if the input itself carries one.
    pub(crate) fn own_size(&self) -> Result<Option<Size>> {
        let Source::Memory(frame) = &self.source else { return Ok(None) };
        let refuse = |size| {
            Place::new(&self.name).error(format!("the size {size} is not positive and finite"), "Correct it")
        };
        frame.size().map(|size| Size::new(size).ok_or_else(|| refuse(size))).transpose()
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// What two inputs share if they are the same file.
    pub(crate) fn identity(&self) -> Option<PathBuf> {
        match &self.source {
            Source::Path(path) => Some(path.canonicalize().unwrap_or_else(|_| path.clone())),
            Source::Stream(_) | Source::Spooled(_) => Some(self.name.clone().into()),
            Source::Memory(_) => None,
        }
    }

    /// The same input again, to be read before or after this one.
    pub(crate) fn twin(&mut self) -> Result<Self> {
        let file = Place::new(&self.name);
        let spool = |reader: &mut dyn Read| {
            let mut copy = tempfile::tempfile()?;
            io::copy(reader, &mut copy).map(|_| copy)
        };
        let copy = match &mut self.source {
            Source::Memory(frame) => return Ok(Self::memory(&self.name, frame.clone())),
            Source::Path(path) if path.is_file() || path.is_dir() => return Ok(Self::path(path)),
            Source::Path(pipe) => spool(&mut File::open(pipe).map_err(|error| file.unreadable(&error))?),
            Source::Stream(reader) => spool(reader),
            Source::Spooled(copy) => copy.try_clone(),
        };
        let (twin, copy) = copy.and_then(|copy| Ok((copy.try_clone()?, copy))).map_err(|error| {
            file.error(
                format!("a share for --skip takes two readings, and a temporary copy failed: {error}"),
                "Give --skip a number of samples, or give the path of a file",
            )
        })?;
        self.source = Source::Spooled(copy);
        Ok(Self { name: self.name.clone(), source: Source::Spooled(twin) })
    }

    pub(crate) fn open(self, options: &ReadOptions) -> Result<Contents<'a>> {
        const SNIFFED_BYTES: u64 = 1 << 16;
        let file = Place::new(&self.name);
        let unreadable = |error: io::Error| file.unreadable(&error);
        let (mut reader, path): (Box<dyn Read>, _) = match self.source {
            Source::Path(path) => (Box::new(File::open(&path).map_err(unreadable)?), Some(path)),
            Source::Stream(reader) => (reader, None),
            Source::Spooled(mut copy) => (copy.rewind().map(|()| Box::new(copy)).map_err(unreadable)?, None),
            Source::Memory(frame) => {
                return frame.open(file, options).map(|(preview, rows)| Contents::Memory(preview, rows));
            }
        };
        let mut start = Vec::new();
        reader.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start).map_err(unreadable)?;
        if let Some((_, what, cure)) = FOREIGN_FORMATS.iter().find(|(magic, ..)| start.starts_with(magic)) {
            return Err(file.error(format!("the file is {what}"), *cure));
        }
        if start.starts_with(npy::MAGIC) {
            let whole = Box::new(Cursor::new(start).chain(reader));
            let (preview, rows) = npy::open(whole, path.as_deref(), file, options)?;
            return Ok(Contents::Array(preview, rows));
        }

        let encoding = encoding(&start, &file, options)?;
        if looks_like_json(&encoding.decode(&start).0) {
            reader.take(MAX_JSON_BYTES).read_to_end(&mut start).map_err(unreadable)?;
            if start.len() as u64 > MAX_JSON_BYTES {
                let cause = format!("the JSON is over the limit of {MAX_JSON_BYTES} bytes");
                return Err(file.error(cause, "Give raw samples as a table, which is streamed"));
            }
            return Ok(Contents::Json(file, encoding.decode(&start).0.into_owned()));
        }
        let (preview, rows) =
            text::open(Box::new(Cursor::new(start).chain(reader)), encoding, file, options)?;
        Ok(Contents::Text(preview, rows))
    }
}

fn encoding(start: &[u8], file: &Place, options: &ReadOptions) -> Result<&'static Encoding> {
    let Some(label) = options.encoding.as_ref().filter(|_| Encoding::for_bom(start).is_none()) else {
        return Ok(unicode_encoding(start).unwrap_or_else(|| guess_code_page(start)));
    };
    let is_usable =
        |found: &&'static Encoding| found.is_ascii_compatible() || [UTF_16LE, UTF_16BE].contains(found);
    Encoding::for_label(label.as_bytes()).filter(is_usable).ok_or_else(|| {
        file.error(
            format!("the encoding `{}` is not known", excerpt(label)),
            "Give --encoding a name such as utf-8, utf-16le, windows-1252 or shift_jis",
        )
    })
}

/// An object or a list of objects, perhaps in a code fence; not a title in brackets.
fn looks_like_json(text: &str) -> bool {
    let body = text.lines().skip_while(|line| line.trim().is_empty() || line.starts_with(['`', '/']));
    let mut marks = body.flat_map(str::chars).filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), _) | (Some('['), Some('{' | '[')))
}
