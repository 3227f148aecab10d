//! How every crate matches and shows names. They come from other people's files, and a terminal obeys the control
//! characters in them.

/// The index of `name` among `names`. Letter case counts only to break a tie.
pub fn position(names: &[String], name: &str) -> Option<usize> {
    let exact = names.iter().position(|known| known == name);
    exact.or_else(|| names.iter().position(|known| known.to_lowercase() == name.to_lowercase()))
}

/// Spells out every control character, line ends included, as in `\u{1b}` or `\n`.
pub fn printable(text: &str) -> String {
    spell_out(text, |c| Some(c.escape_default().to_string()))
}

/// The same for a whole page, whose lines stay lines.
pub fn printable_lines(page: &str) -> String {
    page.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

/// The same JSON value, with escapes for the control characters that JSON itself allows in a string.
pub fn printable_json(json: &str) -> String {
    spell_out(json, |c| (c > '\u{1f}').then(|| format!("\\u{:04x}", u32::from(c))))
}

/// Replaces each control character for which there is a `spelling`.
pub fn spell_out(text: &str, spelling: impl Fn(char) -> Option<String>) -> String {
    let mut spelled = String::with_capacity(text.len());
    for c in text.chars() {
        match is_control(c).then(|| spelling(c)).flatten() {
            Some(escape) => spelled += &escape,
            None => spelled.push(c),
        }
    }
    spelled
}

/// Unicode's line separators and overrides of direction can forge text too, and XML forbids the last two.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out_and_all_else_stays() {
        assert_eq!(printable("α\\ \x1b[2J\r\n\u{9b}\u{202e}"), r"α\ \u{1b}[2J\r\n\u{9b}\u{202e}");
        assert_eq!(printable_lines("a\x07\n\nb\n"), "a\\u{7}\n\nb\n");
    }

    #[test]
    fn json_keeps_its_value() {
        let name: String = ('\0'..='\u{2100}').collect();
        let json = printable_json(&serde_json::to_string_pretty(&[&name]).unwrap());
        assert_eq!(serde_json::from_str::<[String; 1]>(&json).unwrap(), [name]);
        assert_eq!(json.chars().filter(|&c| is_control(c)).collect::<String>(), "\n\n");
    }
}
