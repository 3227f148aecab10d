//! What the names of files tell: the size of each, its parameters, and whether two are at different ones.

use std::collections::{BTreeMap, BTreeSet};

use crate::names::Hints;
use crate::point::Size;

/// What a path says of the size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FileSize {
    /// By `--file-sizes`.
    Given(Size),
    /// After N, L or size, as in `L=32/energy.dat`; or a lattice, as in `32x32`.
    Labelled(Size),
    /// The same, but alike in all the paths, so that it may well be something else.
    Shared(Size),
    /// The only number that differs between the paths.
    Bare(Size),
    /// Either of two numbers.
    Ambiguous(u64, u64),
    /// Nothing, though there are several files.
    Unknown,
}

/// A number in a path.
struct Numeral<'a> {
    /// The letters before it, as they are written.
    word: &'a str,
    hints: Hints,
    /// Whether nothing but `=` parts it from the word.
    is_attached: bool,
    is_hyphenated: bool,
    /// `2.269` and `2p269` are one number each, and not a whole one.
    digits: &'a str,
    /// The first side of `16x16` or `16x32`, which stands for the lattice.
    is_side: bool,
}

/// What each path says of the size. `None` for a single path that says nothing.
pub(crate) fn from_paths(paths: &[String]) -> Option<Vec<FileSize>> {
    let numerals: Vec<Vec<Numeral>> = paths.iter().map(|path| numerals_in(path)).collect();
    let last_of = |is_wanted: &dyn Fn(&Numeral) -> bool| -> Option<Vec<u64>> {
        numerals
            .iter()
            .map(|path| path.iter().rfind(|numeral| is_wanted(numeral))?.digits.parse().ok())
            .collect()
    };
    let after = |labels: &[&str]| {
        last_of(&|numeral| labels.iter().any(|label| label.eq_ignore_ascii_case(numeral.word)))
    };
    let lengths =
        [after(&["l"]), after(&["size"]), last_of(&|numeral| numeral.is_side), after(&["lx", "nx"])];
    let count = after(&["n"]);
    let bare = |is_wanted: &dyn Fn(&Numeral) -> bool| -> Vec<Vec<u64>> {
        let length = numerals.first().map_or(0, Vec::len);
        let number = |path: &Vec<Numeral>, at: usize| {
            path.get(at).filter(|numeral| path.len() == length && is_wanted(numeral))?.digits.parse().ok()
        };
        let columns = (0..length).filter_map(|at| numerals.iter().map(|path| number(path, at)).collect());
        columns.filter(|numbers: &Vec<u64>| varies(numbers)).collect()
    };
    let ambiguous = |one: &[u64], other: &[u64]| {
        Some(one.iter().zip(other).map(|(&a, &b)| FileSize::Ambiguous(a, b)).collect())
    };

    let mut varying: Vec<&Vec<u64>> = lengths.iter().flatten().filter(|sizes| varies(sizes)).collect();
    varying.dedup();
    let sizes = match (&varying[..], count.as_ref().filter(|counts| varies(counts))) {
        ([one, other, ..], _) => ambiguous(one, other),
        // A count of sites grows with the length, and a count of samples need not.
        ([lengths], Some(counts)) if grow_together(lengths, counts) => ambiguous(lengths, counts),
        ([lengths], _) => marked(lengths, FileSize::Labelled),
        ([], Some(counts)) => {
            let is_loose = |numeral: &Numeral| {
                !numeral.is_attached
                    && !numeral.hints.run
                    && !numeral.word.eq_ignore_ascii_case("n")
                    && numeral.digits.len() < 5
            };
            let is_lower_case = last_of(&|numeral| numeral.word == "n").is_some();
            let is_rival = |numbers: &&Vec<u64>| {
                !is_count(numbers)
                    && is_function(numbers, counts)
                    && (is_lower_case || fall_apart(numbers, counts))
            };
            match bare(&is_loose).iter().find(is_rival) {
                Some(rival) => ambiguous(rival, counts),
                None => marked(counts, FileSize::Labelled),
            }
        }
        ([], None) => {
            let is_free = |numeral: &Numeral| {
                !numeral.word.eq_ignore_ascii_case("seed")
                    && (!numeral.hints.control || is_doubtful(numeral.word))
            };
            // `run16` gives the size where nothing else does.
            let mut candidates = bare(&is_free);
            if candidates.len() > 1 {
                candidates = bare(&|numeral| is_free(numeral) && !numeral.hints.run);
            }
            match &candidates[..] {
                [only] if !is_count(only) => marked(only, FileSize::Bare),
                _ => lengths
                    .iter()
                    .flatten()
                    .chain(&count)
                    .next()
                    .and_then(|sizes| marked(sizes, FileSize::Shared)),
            }
        }
    };
    sizes.or_else(|| (paths.len() > 1).then(|| vec![FileSize::Unknown; paths.len()]))
}

/// Two paths of one size that differ in a parameter, as `L8_T2.2` and `L8_T2p3` do. Seeds and parts are whole
/// numbers, and do not follow the name of a parameter. Those that differ in one of `keys` are kept apart anyway.
pub(crate) fn differing_pair<'a>(
    paths: &'a [String],
    sizes: &[Option<FileSize>],
    keys: &[&str],
) -> Option<[&'a str; 2]> {
    let mut first_of_size = BTreeMap::new();
    paths.iter().zip(sizes).find_map(|(path, size)| {
        let numerals = numerals_in(path);
        let is_parameter = |numeral: &Numeral| {
            numeral.digits.parse::<u64>().is_err()
                || numeral.hints.control && (numeral.digits.len() > 1 || !is_doubtful(numeral.word))
        };
        let parameters: Vec<_> =
            numerals.into_iter().filter(is_parameter).map(|numeral| numeral.digits).collect();
        let key = (size, Vec::from_iter(keys.iter().map(|key| value_in(path, key).map(f64::to_bits))));
        let (first, expected) = first_of_size.entry(key).or_insert_with(|| (path, parameters.clone()));
        (*expected != parameters).then_some([first.as_str(), path])
    })
}

/// The number after the last `name` in a path, as in `T2.2`, `beta=0p44`, `h_-0.5` or `p1e-3`.
pub(crate) fn value_in(path: &str, name: &str) -> Option<f64> {
    let last = |text: &str, name: &str| {
        let starts_a_word = |at: usize| !text[..at].ends_with(char::is_alphabetic);
        let mut rests =
            text.rmatch_indices(name).filter(|&(at, _)| starts_a_word(at)).map(|(at, _)| at + name.len());
        rests.find_map(|at| number_after(&path[..at], &path[at..]))
    };
    last(path, name).or_else(|| last(&path.to_ascii_lowercase(), &name.to_ascii_lowercase()))
}

/// The number that `rest` starts with, in a path that starts with `before`.
fn number_after(before: &str, rest: &str) -> Option<f64> {
    let signed = rest.strip_prefix(['=', '_']).unwrap_or(rest);
    let unsigned = signed.strip_prefix('-').unwrap_or(signed);
    // In `L-8_T-2.2` the hyphens are no signs.
    let hyphenates = |text: &str| numerals_in(text).iter().any(|own| own.hints.size && own.is_hyphenated);
    let is_negative = unsigned != signed && (signed != rest || !hyphenates(before) && !hyphenates(unsigned));
    let is_digit = |c: char| c.is_ascii_digit();
    let (whole, after) = unsigned.split_at(unsigned.find(|c| !is_digit(c)).unwrap_or(unsigned.len()));
    let marks: &[char] =
        if whole.len() == 1 && rest.starts_with('_') { &['.', ',', 'p', '_'] } else { &['.', ',', 'p'] };
    let digits = |text: &str| text.chars().take_while(|&c| is_digit(c)).collect::<String>();
    let fraction = after.strip_prefix(marks).map(digits).unwrap_or_default();
    let after = &after[if fraction.is_empty() { 0 } else { fraction.len() + 1 }..];
    let power = ["e-", "E-", "e+", "E+", "e"].iter().find_map(|mark| {
        Some(format!("{mark}{}", Some(digits(after.strip_prefix(mark)?)).filter(|own| !own.is_empty())?))
    });
    let value: f64 = format!("{whole}.{fraction}{}", power.unwrap_or_default()).parse().ok()?;
    (!whole.is_empty() && value.is_finite()).then_some(if is_negative { -value } else { value })
}

/// The only fraction in a path that no name goes with, as in `ising_16_2.25.dat`.
pub(crate) fn bare_fraction(path: &str) -> Option<f64> {
    let is_bare = |own: &Numeral| own.digits.contains('.') && !own.is_attached && !own.hints.control;
    let [only] = &Vec::from_iter(numerals_in(path).into_iter().filter(is_bare))[..] else { return None };
    let value: f64 = only.digits.parse().ok()?;
    Some(if path.contains(&format!("_-{}", only.digits)) { -value } else { value })
}

/// The words in a path that a number follows, other than its bare size.
pub(super) fn names_in(path: &str, size: Option<FileSize>) -> impl Iterator<Item = &str> {
    let is_size = move |own: &Numeral| {
        own.digits.parse().ok().and_then(Size::new).map(FileSize::Bare) == size && size.is_some()
    };
    numerals_in(path).into_iter().filter(move |own| !own.word.is_empty() && !is_size(own)).map(|own| own.word)
}

/// What a path calls its size.
pub(super) fn size_name(path: &str, size: Size) -> Option<String> {
    let is_size =
        |own: &Numeral| (own.hints.size || own.hints.like_size) && own.digits.parse() == Ok(size.value());
    numerals_in(path).into_iter().rfind(is_size).map(|numeral| numeral.word.into())
}

/// The numbers in a path that tell runs apart, as in `seed7` or `run_2`.
pub(crate) fn run_label(path: &str) -> String {
    let numerals = numerals_in(path).into_iter().filter(|numeral| numeral.hints.run);
    numerals.map(|numeral| format!("{} ", numeral.digits)).collect()
}

/// The words of a path that give neither a size, nor a parameter, nor the number of a run, nor the kind of file.
/// `keys` are parameters too.
pub(crate) fn plain_words(path: &str, keys: &[&str]) -> Vec<String> {
    let stem = path.trim_end_matches(".gz");
    let stem = stem
        .rsplit_once('.')
        .filter(|(_, end)| ["csv", "dat", "txt", "npy", "tsv"].contains(end))
        .map_or(stem, |(stem, _)| stem);
    let is_plain = |word: &&str| {
        let is_label = |Numeral { word, hints, .. }: &Numeral| {
            word.is_empty() || hints.size || hints.control || hints.run
        };
        !word.is_empty()
            && !numerals_in(word).first().is_some_and(is_label)
            && keys.iter().all(|key| value_in(word, key).is_none())
    };
    stem.split(['/', '\\', '_', '-', '.', ' ']).filter(is_plain).map(String::from).collect()
}

/// `t1` and `p2` are more often a task and a part than a parameter.
fn is_doubtful(word: &str) -> bool {
    ["t", "p"].contains(&word)
}

fn varies(numbers: &[u64]) -> bool {
    numbers.iter().any(|&number| number != numbers[0])
}

/// 1, 2, 3, … numbers the parts of a run, not its sizes.
fn is_count(numbers: &[u64]) -> bool {
    let distinct: BTreeSet<u64> = numbers.iter().copied().collect();
    distinct
        .first()
        .zip(distinct.last())
        .is_some_and(|(first, last)| last - first == distinct.len() as u64 - 1)
}

/// The steps of `second` from each distinct pair to the next, in the order of `first`; `None` where `first` stays.
fn steps(first: &[u64], second: &[u64]) -> Vec<Option<std::cmp::Ordering>> {
    let pairs: Vec<_> = first.iter().zip(second).collect::<BTreeSet<_>>().into_iter().collect();
    pairs.windows(2).map(|pair| (pair[0].0 != pair[1].0).then(|| pair[1].1.cmp(pair[0].1))).collect()
}

fn is_function(first: &[u64], second: &[u64]) -> bool {
    steps(first, second).iter().all(Option::is_some)
}

fn grow_together(first: &[u64], second: &[u64]) -> bool {
    steps(first, second).iter().all(|step| step.is_some_and(|step| step.is_gt()))
}

fn fall_apart(first: &[u64], second: &[u64]) -> bool {
    steps(first, second).iter().all(|step| step.is_some_and(|step| step.is_le()))
}

fn marked(sizes: &[u64], mark: fn(Size) -> FileSize) -> Option<Vec<FileSize>> {
    sizes.iter().map(|&size| Size::new(size as f64).map(mark)).collect()
}

fn numerals_in(path: &str) -> Vec<Numeral<'_>> {
    let is_digit = |c: char| c.is_ascii_digit();
    let after_digits = |text: &str, marks: &[char]| {
        let mut rest = text.trim_start_matches(is_digit);
        while let Some(more) = rest.strip_prefix(marks).filter(|more| more.starts_with(is_digit)) {
            rest = more.trim_start_matches(is_digit);
        }
        text.len() - rest.len()
    };
    let mut numerals = Vec::new();
    let mut rest = path;
    while let Some(start) = rest.find(is_digit) {
        let before = rest[..start].trim_end_matches(['=', '_', '-']);
        let word = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let is_attached = !word.is_empty() && !rest[..start].ends_with(['_', '-']);
        let is_hyphenated = rest[..start].ends_with('-');
        let (text, hints) = (&rest[start..], Hints::of(word));
        // In `L16p2` the p starts a word, and in `T_2_269` the second underscore is a point.
        let marks: &[char] = match word {
            _ if hints.size => &['.'],
            _ if hints.control && text[1..].starts_with('_') => &['_'],
            _ => &['.', ',', 'p'],
        };
        let (length, lattice) = (after_digits(text, marks), after_digits(text, &['x', 'X', '×']));
        numerals.push(Numeral {
            word,
            hints,
            is_attached,
            is_hyphenated,
            digits: &text[..length],
            is_side: lattice > length,
        });
        rest = &text[length.max(lattice)..];
    }
    numerals
}

#[cfg(test)]
mod tests {
    use super::FileSize::{Ambiguous, Bare, Labelled, Shared, Unknown};
    use super::*;

    fn sizes(paths: &str) -> Option<Vec<FileSize>> {
        from_paths(&paths.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn a_labelled_number_is_the_size_whatever_else_varies() {
        for paths in [
            "ising2d_L016_T2.269_s1.dat ising2d_L032_T2.269_s2.dat",
            "n1000/size=16/e.npy n1000/size=32/e.npy",
            "ising_16x16.dat ising_32x32.dat",
            "L16x16x16_1.dat L32x32x32_7.dat",
            "strip_16x64.dat strip_32x128.dat",
            "L16_n5000.dat L32_n200.dat",
            "n16_seed_40.dat n32_seed_17.dat",
            "N16_83721.dat N32_83650.dat",
        ] {
            assert_eq!(sizes(paths), marked(&[16, 32], Labelled), "{paths}");
        }
    }

    #[test]
    fn a_bare_number_is_the_size_if_it_alone_varies() {
        assert_eq!(sizes("v2/16.dat v2/32.dat"), marked(&[16, 32], Bare));
        assert_eq!(sizes("run_16.dat run_32.dat"), marked(&[16, 32], Bare));
        assert_eq!(sizes("16_job5.dat 32_job9.dat"), marked(&[16, 32], Bare));
        assert_eq!(sizes("16_seed5.dat 32_seed9.dat"), marked(&[16, 32], Bare));
    }

    #[test]
    fn parts_seeds_and_temperatures_give_no_size() {
        for paths in
            ["16_1.dat 32_2.dat", "a1.dat a2.dat", "seed17.dat seed42.dat", "T2.2.dat T2.6.dat", "T220 T260"]
        {
            assert_eq!(sizes(paths), Some(vec![Unknown; 2]), "{paths}");
        }
        assert_eq!(sizes("data.csv"), None);
    }

    #[test]
    fn rival_numbers_are_both_named() {
        assert_eq!(sizes("L4_N16.dat L8_N64.dat"), Some(vec![Ambiguous(4, 16), Ambiguous(8, 64)]));
        assert_eq!(sizes("ising_8_n70 ising_12_n60"), Some(vec![Ambiguous(8, 70), Ambiguous(12, 60)]));
        assert_eq!(sizes("ising_8_N70 ising_12_N60"), Some(vec![Ambiguous(8, 70), Ambiguous(12, 60)]));
    }

    #[test]
    fn a_label_that_all_paths_share_is_weak_evidence() {
        assert_eq!(sizes("log.N8"), marked(&[8], Shared));
        assert_eq!(sizes("L8_rank0.dat L8_rank1.dat"), marked(&[8, 8], Shared));
        assert_eq!(sizes("L8_seed17.dat L8_seed42.dat"), marked(&[8, 8], Shared));
    }

    #[test]
    fn a_parameter_is_read_however_it_is_written() {
        for (path, name, value) in [
            ("L8_T2.25.dat", "T", Some(2.25)),
            ("out2/L8T2p25", "T", Some(2.25)),
            ("T1/L=8/T=2.25/E.npy", "T", Some(2.25)),
            ("L_8_T_2_25.dat", "t", Some(2.25)),
            ("L8_T2_1.dat", "T", Some(2.0)),
            ("L-8_T-2.25.dat", "T", Some(2.25)),
            ("L8_mu-2.25.dat", "mu", Some(-2.25)),
            ("L-8_J2=-0,5", "J2", Some(-0.5)),
            ("d5_p1e-03.csv", "p", Some(0.001)),
            ("d5_p0.1e.csv", "p", Some(0.1)),
            ("output2/L8.txt", "T", None),
        ] {
            assert_eq!(value_in(path, name), value, "{path}");
        }
    }

    #[test]
    fn parameters_are_seen_however_their_point_is_written() {
        let differ = |pair: &str| {
            let paths: Vec<String> = pair.split(' ').map(|name| format!("L8_{name}.dat")).collect();
            differing_pair(&paths, &[None, None], &[]).is_some()
        };
        for pair in [
            "T2.2 T2.3",
            "T2p2 T2p3",
            "T2269 T2300",
            "T_2_2 T_2_3",
            "beta=44 beta=45",
            "K0,44 K0,45",
            "T2 T3",
        ] {
            assert!(differ(pair), "{pair}");
        }
        for pair in ["T2.2_1 T2.2_2", "seed17 seed42", "p1 p2", "T2p2_run1 T2p2_run2"] {
            assert!(!differ(pair), "{pair}");
        }
    }
}
