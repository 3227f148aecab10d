//! The header of a .npy file: a Python dictionary with the array's type, order and shape.

use std::io::Read;

use encoding_rs::WINDOWS_1252;

use super::scalar::Scalar;
use crate::error::{Error, Place, Result, excerpt};
use crate::limits::MAX_LINE_BYTES;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Header {
    /// The type of every element, or of each field of a structured array, padding included.
    pub types: Vec<Scalar>,
    /// The names of a structured array's fields, without the padding.
    pub fields: Option<Vec<String>>,
    pub fortran_order: bool,
    pub shape: Vec<u64>,
    /// Where the data starts in the file.
    pub length: u64,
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
        let version = take(MAGIC.len() + 2)?[MAGIC.len()];
        let length_bytes = match version {
            1 => 2,
            2 | 3 => 4,
            _ => return Err(damaged(file, "its version is not 1, 2 or 3")),
        };
        let length =
            take(length_bytes)?.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        if length > MAX_LINE_BYTES {
            return Err(damaged(file, "its header is too long"));
        }
        // NumPy writes Latin-1 before version 3, and other programs write UTF-8 throughout.
        let text = String::from_utf8(take(length)?).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        });
        let malformed = || damaged(file, "its header cannot be understood");
        let entry = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1.trim_start());

        let (mut fields, codes) = entry("descr").and_then(types).ok_or_else(malformed)?;
        let scalar = |code: &String| {
            Scalar::parse(code).filter(|scalar| fields.is_some() || !scalar.is_padding()).ok_or_else(|| {
                file.error(
                    format!("the array holds `{}`, which is not a plain integer or real type", excerpt(code)),
                    "Save it as array.astype(float)",
                )
            })
        };
        let types: Vec<Scalar> = codes.iter().map(scalar).collect::<Result<_>>()?;
        let mut is_padding = types.iter().map(|scalar| scalar.is_padding());
        fields.iter_mut().for_each(|names| names.retain(|_| is_padding.next() == Some(false)));
        Ok(Self {
            types,
            fields,
            fortran_order: entry("fortran_order").ok_or_else(malformed)?.starts_with("True"),
            shape: entry("shape").and_then(shape).ok_or_else(malformed)?,
            length: (MAGIC.len() + 2 + length_bytes + length) as u64,
        })
    }
}

/// Takes a Python string off the front of `text`, and undoes its escapes.
fn string(text: &mut &str) -> Option<String> {
    let mut characters = text.strip_prefix('u').unwrap_or(text).chars();
    let quote = characters.next().filter(|c| ['\'', '"'].contains(c))?;
    let mut string = String::new();
    while let Some(character) = Some(characters.next()?).filter(|&character| character != quote) {
        if character != '\\' {
            string.push(character);
            continue;
        }
        let escape = characters.next()?;
        let mut coded = |digits: usize| {
            let digits: String = characters.by_ref().take(digits).collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)
        };
        string.push(match escape {
            'x' => coded(2)?,
            'u' => coded(4)?,
            'U' => coded(8)?,
            'n' | 'r' | 't' => ' ',
            itself => itself,
        });
    }
    *text = characters.as_str().trim_start_matches([',', ' ']);
    Some(string)
}

/// Reads `'<f8'` or `[('N', '<i8'), ('E', '<f8')]` as field names and type codes.
fn types(mut text: &str) -> Option<(Option<Vec<String>>, Vec<String>)> {
    let Some(mut rest) = text.strip_prefix('[') else { return Some((None, vec![string(&mut text)?])) };
    let (mut names, mut codes) = (Vec::new(), Vec::new());
    while let Some(mut field) = rest.strip_prefix('(') {
        // A field with a title has `('title', 'name')` for its name.
        let name = match field.strip_prefix('(') {
            Some(mut pair) => {
                let name = string(&mut pair).and(string(&mut pair))?;
                field = pair.strip_prefix(')')?.trim_start_matches([',', ' ']);
                name
            }
            None => string(&mut field)?,
        };
        names.push(crate::names::tidy(&name));
        codes.push(string(&mut field).unwrap_or("a nested record".into()));
        let Some(after) = field.strip_prefix(')') else { return Some((None, vec!["nested arrays".into()])) };
        rest = after.trim_start_matches([',', ' ']);
    }
    (rest.starts_with(']') && !codes.is_empty()).then_some((Some(names), codes))
}

fn shape(text: &str) -> Option<Vec<u64>> {
    let (lengths, _) = text.strip_prefix('(')?.split_once(')')?;
    let lengths = lengths.split(',').map(str::trim).filter(|length| !length.is_empty());
    lengths.map(|length| length.trim_end_matches('L').parse().ok()).collect()
}
