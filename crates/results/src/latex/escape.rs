//! Any text as LaTeX that prints it, in any font encoding and with no package.

use crate::printable;

/// A longer name would push the rest of a table off the page.
const LONGEST_NAME: usize = 60;

/// What LaTeX sets from UTF-8 even in its oldest font encoding.
const LATIN: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßćčďěğłńňőœřśşšťůűźżž\
                     ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝĆČĎĚĞŁŃŇŐŒŘŚŞŠŤŮŰŹŻŽ–—…";

/// Each sign, and then its command.
const MATH: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi \
    ρrho ςvarsigma σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi \
    ΨPsi ΩOmega ±pm ×times ·cdot ≈approx ≤le ≥ge ∞infty ∂partial ⟨langle ⟩rangle";

pub(super) fn text(text: &str) -> String {
    printable(text).chars().map(character).collect()
}

/// A long name loses its middle.
pub(super) fn name(name: &str) -> String {
    let characters: Vec<char> = name.chars().collect();
    if characters.len() <= LONGEST_NAME {
        return text(name);
    }
    let (start, end) = (&characters[..LONGEST_NAME / 2], &characters[characters.len() - LONGEST_NAME / 2..]);
    text(&start.iter().chain(&['…']).chain(end).collect::<String>())
}

/// The same, but one letter is set as a symbol, and so is the name of a Greek one.
pub(super) fn symbol(word: &str) -> String {
    let is_greek = |&(sign, command): &(char, &str)| sign.is_alphabetic() && command == word;
    match commands().find(is_greek) {
        Some((_, command)) => format!("$\\{command}$"),
        None if word.len() == 1 && word.starts_with(|c: char| c.is_ascii_alphabetic()) => format!("${word}$"),
        None => name(word),
    }
}

fn commands() -> impl Iterator<Item = (char, &'static str)> {
    MATH.split(' ')
        .filter_map(|entry| Some((entry.chars().next()?, entry.get(entry.chars().next()?.len_utf8()..)?)))
}

fn character(c: char) -> String {
    match c {
        '#' | '%' | '&' | '_' => format!("\\{c}"),
        // Only the typewriter font has all of these, in every encoding.
        '\\' | '{' | '}' | '$' | '^' | '~' | '"' => format!("\\texttt{{\\char{}}}", u32::from(c)),
        '<' | '>' | '|' => format!("${c}$"),
        // They would join in ligatures, or be read as an argument of the `\\` before them.
        '-' | '`' | '\'' | '[' | '*' => format!("{{{c}}}"),
        '−' => "$-$".into(),
        '²' => "$^2$".into(),
        '³' => "$^3$".into(),
        _ if c.is_ascii() || LATIN.contains(c) => c.into(),
        _ => match commands().find(|&(sign, _)| sign == c) {
            Some((_, command)) => format!("$\\{command}$"),
            None => format!("{{[U+{:04X}]}}", u32::from(c)),
        },
    }
}

#[test]
fn markup_stays_text_and_letters_become_symbols() {
    assert_eq!(text("\\x{a_1}%"), r"\texttt{\char92}x\texttt{\char123}a\_1\texttt{\char125}\%");
    assert_eq!(text("[é--χ語\n"), r"{[}é{-}{-}$\chi${[U+8A9E]}\texttt{\char92}n");
    assert_eq!(["nu", "T", "pm", "d_f"].map(symbol), [r"$\nu$", "$T$", "pm", r"d\_f"]);
    assert_eq!(name(&"a".repeat(1000)).chars().count(), LONGEST_NAME + 1);
}
