//! How NumPy stores one element.

use crate::number::{self, Cell, DecimalMark, cell_of};

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    kind: u8,
    big_endian: bool,
    pub bytes: usize,
}

impl Scalar {
    pub fn parse(code: &str) -> Option<Self> {
        let [order @ (b'<' | b'>' | b'|'), kind, ..] = *code.as_bytes() else { return None };
        let bytes = match (kind, usize::from(code.get(2..)?.parse::<u16>().ok()?)) {
            (b'f', bytes @ (4 | 8)) | (b'i' | b'u', bytes @ (1 | 2 | 4 | 8)) | (b'b', bytes @ 1) => bytes,
            (b'S' | b'V', bytes @ 1..) => bytes,
            (b'U', characters @ 1..) => 4 * characters,
            _ => return None,
        };
        Some(Self { kind, big_endian: order == b'>', bytes })
    }

    /// Whether these are the bytes that an aligned record leaves between its fields.
    pub fn is_padding(self) -> bool {
        self.kind == b'V'
    }

    pub fn is_text(self) -> bool {
        self.kind < b'a'
    }

    /// The element at the start of `data`.
    #[inline]
    pub fn cell(self, data: &[u8]) -> Cell {
        if self.is_text() {
            number::parse(&self.text(data), DecimalMark::Point)
        } else {
            cell_of(self.number(data))
        }
    }

    pub fn text(self, data: &[u8]) -> String {
        let data = &data[..self.bytes];
        let text: String = match self.kind {
            b'U' => {
                data.chunks(4).filter_map(|character| char::from_u32(self.bits(character) as u32)).collect()
            }
            b'S' => String::from_utf8_lossy(data).into(),
            _ => return self.number(data).to_string(),
        };
        text.trim_end_matches('\0').trim().into()
    }

    #[inline]
    fn bits(self, data: &[u8]) -> u64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match (<[u8; 8]>::try_from(data), self.big_endian) {
            (Ok(word), false) => u64::from_le_bytes(word),
            (_, false) => data.iter().rev().fold(0, push),
            (_, true) => data.iter().fold(0, push),
        }
    }

    #[inline]
    fn number(self, data: &[u8]) -> f64 {
        let bits = self.bits(&data[..self.bytes]);
        let unused_bits = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (b'f', 8) => f64::from_bits(bits),
            (b'f', _) => f32::from_bits(bits as u32).into(),
            (b'i', _) => ((bits << unused_bits) as i64 >> unused_bits) as f64,
            _ => bits as f64,
        }
    }
}
