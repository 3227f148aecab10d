//! Messages for a front end whose options are keywords.

use crate::Options;
use crate::options::{Declaration, Form};

/// The flags of a campaign, which are no [`Options`].
const CAMPAIGN_KEYS: [&str; 5] = ["out", "threads", "time_limit", "checkpoint_interval", "shard"];

/// The flags that name an output, which a method takes as `path`.
const OUTPUT_FLAGS: [&str; 3] = ["report", "figures", "latex"];

/// Respells the flags in a message as Python's keywords: `--sizes odd` becomes `sizes="odd"`.
///
/// A flag with no value becomes its key in backticks. Text that only looks like a flag stays as it is.
pub fn with_keywords(message: &str) -> String {
    let message = message.replace("`scalefit critical`", "`scalefit.critical`");
    let (mut spelled, mut rest) = (String::new(), &*message);
    while let Some(at) = rest.find("--") {
        spelled += &rest[..at];
        let after = &rest[at + 2..];
        let (flag, after) = after.split_at(after.find(|c: char| !is_in_word(c)).unwrap_or(after.len()));
        let key = if OUTPUT_FLAGS.contains(&flag) { "path".into() } else { flag.replace('-', "_") };
        let declared = Options::DECLARED.iter().find(|declared| declared.key == key);
        let starts_a_word = spelled.is_empty() || spelled.ends_with([' ', '\n', '(', '`']);
        rest = after;
        let is_known = declared.is_some() || CAMPAIGN_KEYS.contains(&&*key) || OUTPUT_FLAGS.contains(&flag);
        spelled += &if starts_a_word && flag == "force" {
            "force=True".into()
        } else if !starts_a_word || !is_known {
            format!("--{flag}")
        } else if declared.is_some_and(|declared| declared.form() == Form::Switch) {
            format!("{key}=True")
        } else if let Some((value, after)) = value_in(after, &spelled, declared) {
            rest = after;
            format!("{key}={}", literal(value, declared))
        } else if spelled.ends_with('`') {
            key
        } else {
            format!("`{key}`")
        };
    }
    spelled + rest
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "-_".contains(c)
}

/// The value that starts `text`, and the text after it, unless the sentence simply goes on.
fn value_in<'a>(text: &'a str, before: &str, declared: Option<&Declaration>) -> Option<(&'a str, &'a str)> {
    let text = text.strip_prefix(' ')?;
    if let Some(quoted) = text.strip_prefix('\'') {
        return quoted.split_once('\'');
    }
    let word = text.split([' ', '\n', '`']).next()?;
    let mut value = word.trim_end_matches(['.', ',', ';', ':']);
    if value.matches(')').count() > value.matches('(').count() {
        value = value.strip_suffix(')').unwrap_or(value);
    }
    let rest = &text[value.len()..];
    let is_prose = value.chars().all(|c| c.is_ascii_lowercase()) || value.starts_with(['(', '[']);
    let is_known = declared.is_some_and(|declared| declared.words().contains(&value));
    // A column's name may look like any other word, as in "pass --series-by beta."
    let is_passed = before.to_lowercase().ends_with("pass ") && !rest.starts_with(' ');
    (!value.is_empty() && !value.starts_with("--") && (!is_prose || is_known || is_passed))
        .then_some((value, rest))
}

fn literal(value: &str, declared: Option<&Declaration>) -> String {
    let is_number = |text: &str| text.parse().is_ok_and(f64::is_finite);
    let one = |text: &str| if is_number(text) { text.to_owned() } else { format!("\"{text}\"") };
    let is_list = declared.is_some_and(|declared| declared.form() == Form::List);
    if value.contains(',') && (is_list || value.split(',').all(is_number)) {
        format!("[{}]", value.split(',').map(one).collect::<Vec<_>>().join(", "))
    } else {
        one(value)
    }
}

#[cfg(test)]
mod tests {
    use super::with_keywords;

    #[test]
    fn flags_become_keywords_with_their_values() {
        for (flags, keywords) in [
            ("exclude them with --min-size or --sizes", "exclude them with `min_size` or `sizes`"),
            ("with --sizes odd or --sizes even.", r#"with sizes="odd" or sizes="even"."#),
            ("try --min-size 16, or --sizes 8,16.", "try min_size=16, or sizes=[8, 16]."),
            ("--columns names 3 columns", "`columns` names 3 columns"),
            ("Give --columns N,A,err", r#"Give columns=["N", "A", "err"]"#),
            ("pass --series-by beta. If not", r#"pass series_by="beta". If not"#),
            ("pass --size-column or --file-sizes.", "pass `size_column` or `file_sizes`."),
            ("add `--size-column 'box size'`", r#"add `size_column="box size"`"#),
            ("one split (--shard I/N)", r#"one split (shard="I/N")"#),
            ("another --report, or pass --force to", "another `path`, or pass force=True to"),
            ("a--sizes.csv -- --unknown --", "a--sizes.csv -- --unknown --"),
        ] {
            assert_eq!(with_keywords(flags), keywords);
        }
    }
}
