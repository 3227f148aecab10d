//! From bytes to text: byte-order marks, UTF-16 and legacy code pages.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a small file however an editor saved it, and ends its lines with `\n`.
///
/// ```
/// assert_eq!(scalefit_tables::decode(b"\xff\xfea\0\r\0\n\0"), "a\n");
/// ```
pub fn decode(bytes: &[u8]) -> String {
    let encoding = unicode_encoding(bytes).unwrap_or_else(|| guess_code_page(bytes));
    encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

/// The Unicode encoding of a file that starts with `start`, or `None` for a legacy code page.
pub(crate) fn unicode_encoding(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Some(encoding);
    }
    // Digits and separators are ASCII, so in UTF-16 most characters have a zero byte on the same side.
    let pairs = start.len() / 2;
    let ascii_at = |side: usize| start.chunks_exact(2).filter(|p| p[side] != 0 && p[1 - side] == 0).count();
    if 3 * ascii_at(0) > 2 * pairs {
        return Some(UTF_16LE);
    }
    if 3 * ascii_at(1) > 2 * pairs {
        return Some(UTF_16BE);
    }
    match std::str::from_utf8(start) {
        Err(error) if error.error_len().is_some() => None,
        _ => Some(UTF_8),
    }
}

/// The likeliest legacy code page. Only names, comments and `±` depend on it, never a digit.
pub(crate) fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    const PLUS_MINUS: u8 = 0xB1;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let guess = detector.guess(None, Utf8Detection::Deny);

    // The detector expects prose, and takes a table full of ± for letters of some other script.
    let beside_number = |byte: u8| byte == b' ' || byte.is_ascii_digit();
    let has_plus_minus =
        bytes.windows(3).any(|w| beside_number(w[0]) && w[1] == PLUS_MINUS && beside_number(w[2]));
    if has_plus_minus && guess.decode(&[PLUS_MINUS]).0 != "±" { WINDOWS_1252 } else { guess }
}
