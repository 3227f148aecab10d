//! The header of a .npy file: a Python dictionary with the array's type, order and shape.

use std::io::Read;

use crate::error::{Error, Place, Result, excerpt};
use crate::limits::MAX_LINE_BYTES;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Header {
    /// The type of every element, or of each field of a structured array.
    pub types: Vec<Scalar>,
    /// The names of a structured array's fields.
    pub fields: Option<Vec<String>>,
    pub fortran_order: bool,
    pub shape: Vec<u64>,
    /// Where the data starts in the file.
    pub length: u64,
}

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    kind: u8,
    big_endian: bool,
    pub bytes: usize,
}

impl Scalar {
    fn parse(code: &str) -> Option<Self> {
        let [order @ (b'<' | b'>' | b'|'), kind, digit] = *code.as_bytes() else { return None };
        let known = matches!(
            (kind, digit),
            (b'f', b'4' | b'8') | (b'i' | b'u', b'1' | b'2' | b'4' | b'8') | (b'b', b'1')
        );
        known.then(|| Self { kind, big_endian: order == b'>', bytes: usize::from(digit - b'0') })
    }

    /// The number at the start of `data`.
    #[inline]
    pub fn read(self, data: &[u8]) -> f64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match (<[u8; 8]>::try_from(&data[..self.bytes]), self.big_endian) {
            (Ok(word), false) => u64::from_le_bytes(word),
            (_, false) => data[..self.bytes].iter().rev().fold(0, push),
            (_, true) => data[..self.bytes].iter().fold(0, push),
        };
        let unused_bits = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', _) => f32::from_bits(bits as u32).into(),
            (b'i', _) => ((bits << unused_bits) as i64 >> unused_bits) as f64,
            _ => bits as f64,
        }
    }
}

pub(super) fn damaged(file: &Place, what: &str) -> Error {
    file.error(format!("the .npy file is damaged: {what}"), "Save it again with numpy.save")
}

impl Header {
    pub fn read(reader: &mut dyn Read, file: &Place) -> Result<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            reader
                .read_exact(&mut bytes)
                .map(|()| bytes)
                .map_err(|_| damaged(file, "its header is cut short"))
        };
        let length_bytes = match take(MAGIC.len() + 2)?[MAGIC.len()] {
            1 => 2,
            2 | 3 => 4,
            _ => return Err(damaged(file, "its version is not 1, 2 or 3")),
        };
        let length =
            take(length_bytes)?.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        if length > MAX_LINE_BYTES {
            return Err(damaged(file, "its header is too long"));
        }
        let text = crate::decode(&take(length)?);
        let malformed = || damaged(file, "its header cannot be understood");
        let entry = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1.trim_start());

        let (fields, codes) = entry("descr").and_then(types).ok_or_else(malformed)?;
        let scalar = |code: &&str| {
            Scalar::parse(code).ok_or_else(|| {
                file.error(
                    format!("the array holds `{}`, which is not a plain integer or real type", excerpt(code)),
                    "Save it as array.astype(float)",
                )
            })
        };
        Ok(Self {
            types: codes.iter().map(scalar).collect::<Result<_>>()?,
            fields,
            fortran_order: entry("fortran_order").ok_or_else(malformed)?.starts_with("True"),
            shape: entry("shape").and_then(shape).ok_or_else(malformed)?,
            length: (MAGIC.len() + 2 + length_bytes + length) as u64,
        })
    }
}

/// Takes a quoted string off the front of `text`.
fn string<'a>(text: &mut &'a str) -> Option<&'a str> {
    let quote = text.chars().next().filter(|c| ['\'', '"'].contains(c))?;
    let (string, rest) = text[1..].split_once(quote)?;
    *text = rest.trim_start_matches([',', ' ']);
    Some(string)
}

/// Reads `'<f8'` or `[('N', '<i8'), ('E', '<f8')]` as field names and type codes.
fn types(mut text: &str) -> Option<(Option<Vec<String>>, Vec<&str>)> {
    let Some(mut rest) = text.strip_prefix('[') else { return Some((None, vec![string(&mut text)?])) };
    let (mut names, mut codes) = (Vec::new(), Vec::new());
    while let Some(mut field) = rest.strip_prefix('(') {
        names.push(crate::names::tidy(string(&mut field)?));
        let code = string(&mut field).unwrap_or("a nested record");
        let Some(after) = field.strip_prefix(')') else { return Some((None, vec!["nested arrays"])) };
        codes.push(code);
        rest = after.trim_start_matches([',', ' ']);
    }
    (rest.starts_with(']') && !codes.is_empty()).then_some((Some(names), codes))
}

fn shape(text: &str) -> Option<Vec<u64>> {
    let (lengths, _) = text.strip_prefix('(')?.split_once(')')?;
    let lengths = lengths.split(',').map(str::trim).filter(|length| !length.is_empty());
    lengths.map(|length| length.trim_end_matches('L').parse().ok()).collect()
}
