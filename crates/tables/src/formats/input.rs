//! Opens a file or standard input, and tells its format from its first bytes.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::digest::Tap;
use super::encoding::{guess_code_page, unicode_encoding};
use super::frame::Frame;
use super::rows::Contents;
use super::unpack::{GZIP_MAGIC, Gunzip};
use super::{json, npy, text};
use crate::error::{Place, Result, excerpt};
use crate::limits::MAX_HELD_BYTES;
use crate::options::ReadOptions;
use crate::point::Size;

/// Somewhere to read a table from.
pub struct Input<'a> {
    name: String,
    pub(super) source: Source<'a>,
    /// For the hash of a stream or a pipe.
    pub(super) tap: Option<Tap<'a>>,
}

pub(super) enum Source<'a> {
    /// Opened only in its turn, so that any number of files can be given.
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
    Memory(Frame<'a>),
    /// A stream that was copied to a nameless file, to be read twice.
    Spooled(File),
}

/// Formats that users may try: how each starts, what it is, and the way to a table.
const FOREIGN_FORMATS: [(&[u8], &str, &str); 9] = [
    (GZIP_MAGIC, "compressed twice", "Pipe it in: zcat FILE | scalefit analyze -"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "Save the sheet as CSV"),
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
        Self { name: path.display().to_string(), source: Source::Path(path.into()), tap: None }
    }

    /// Any stream of bytes, under the name that messages will give it.
    pub fn stream(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self { name: name.into(), source: Source::Stream(Box::new(reader)), tap: None }
    }

    /// A table in memory, under the name that messages will give it.
    pub fn memory(name: impl Into<String>, frame: Frame<'a>) -> Self {
        Self { name: name.into(), source: Source::Memory(frame), tap: None }
    }

    /// The size of all its rows, if the input itself carries one.
    pub(crate) fn own_size(&self) -> Result<Option<Size>> {
        let Source::Memory(frame) = &self.source else { return Ok(None) };
        let refuse = |size| {
            Place::new(&self.name).error(format!("the size {size} is not positive and finite"), "Correct it")
        };
        frame.size.map(|size| Size::new(size).ok_or_else(|| refuse(size))).transpose()
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Whether opening it may have to wait until an earlier input has been read to its end.
    pub(crate) fn is_pipe(&self) -> bool {
        matches!(&self.source, Source::Path(path) if !path.is_file())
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
        Ok(Self { name: self.name.clone(), source: Source::Spooled(twin), tap: None })
    }

    pub(crate) fn open(self, options: &ReadOptions) -> Result<Contents<'a>> {
        let file = Place::new(&self.name);
        let unreadable = |error: io::Error| file.unreadable(&error);
        let (reader, mut path): (Box<dyn Read>, _) = match self.source {
            Source::Path(path) => (Box::new(File::open(&path).map_err(unreadable)?), Some(path)),
            Source::Stream(reader) => (reader, None),
            Source::Spooled(mut copy) => (copy.rewind().map(|()| Box::new(copy)).map_err(unreadable)?, None),
            Source::Memory(frame) => return frame.open(file, options),
        };
        let reader = self.tap.into_iter().fold(reader, |reader, tap| tap.attach(reader));
        let (mut start, mut whole) = sniff(reader).map_err(unreadable)?;
        if start.starts_with(GZIP_MAGIC) {
            ((start, whole), path) = (sniff(Box::new(Gunzip::new(whole))).map_err(unreadable)?, None);
        }
        if let Some((_, what, cure)) = FOREIGN_FORMATS.iter().find(|(magic, ..)| start.starts_with(magic)) {
            return Err(file.error(format!("the file is {what}"), *cure));
        }
        if start.starts_with(npy::MAGIC) {
            return npy::open(whole, path.as_deref(), file, options);
        }
        if start.starts_with(npy::ZIP_MAGIC) {
            return npy::open_archive(seekable(whole, path.as_deref(), &file)?, file, options);
        }

        let encoding = encoding(&start, &file, options)?;
        if let Some(start) = json::Start::of(&encoding.decode(&start).0) {
            let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(whole);
            return json::open(Box::new(text), start, file, options);
        }
        text::open(whole, encoding, file, options)
    }
}

/// The first bytes of a stream, and the whole stream again.
fn sniff<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    const SNIFFED_BYTES: u64 = 1 << 16;
    let mut start = Vec::new();
    match reader.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start) {
        // Compressed data that breaks off will say so again, once what there is of it has been read.
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof || start.is_empty() => Err(error),
        _ => Ok((start.clone(), Box::new(Cursor::new(start).chain(reader)))),
    }
}

/// An archive lists its members at its end.
fn seekable(reader: Box<dyn Read + '_>, path: Option<&Path>, file: &Place) -> Result<Box<dyn npy::Seekable>> {
    if let Some(path) = path.filter(|path| path.is_file()) {
        return Ok(Box::new(File::open(path).map_err(|error| file.unreadable(&error))?));
    }
    let mut bytes = Vec::new();
    if reader.take(MAX_HELD_BYTES).read_to_end(&mut bytes).map_err(|error| file.unreadable(&error))? as u64
        == MAX_HELD_BYTES
    {
        let cause = format!(
            "the archive is over the limit of {MAX_HELD_BYTES} bytes for one that is piped or packed"
        );
        return Err(file.error(cause, "Give the path of a plain .npz file"));
    }
    Ok(Box::new(Cursor::new(bytes)))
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
