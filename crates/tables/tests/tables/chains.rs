//! Several chains at one size, samples that come twice, and the start of a chain.

use std::ops::Range;

use scalefit_tables::{Frame, Input, ReadOptions, Table, read};

use crate::autocorrelation::chain;
use crate::{assert_mentions, codes, deriving, names, normals, options, read_files, table, table_with};

type Samples = Vec<[f64; 2]>;

fn samples(time: f64, count: usize, seed: u64) -> Samples {
    let (mut first, mut second) = (chain(time, 2 * seed), chain(time, 2 * seed + 1));
    (0..count).map(|_| [first(), second()]).collect()
}

/// Rows of size 8, each with what `lead` makes of its step.
fn rows(samples: &Samples, steps: Range<usize>, lead: impl Fn(usize) -> String) -> String {
    steps.map(|step| format!("8 {} {} {}\n", lead(step), samples[step][0], samples[step][1])).collect()
}

fn plain(samples: &Samples, steps: Range<usize>) -> String {
    format!("L A B\n{}", rows(samples, steps, |_| String::new()))
}

fn stepped(samples: &Samples, steps: Range<usize>) -> String {
    format!("L step A B\n{}", rows(samples, steps, |step| (10 * step).to_string()))
}

/// The chains take turns, and `lead` gets the chain and the step.
fn interleaved(header: &str, chains: &[Samples], lead: impl Fn(usize, usize) -> String) -> String {
    let mut file = format!("L {header} A B\n");
    for step in 0..chains[0].len() {
        file.extend(
            chains.iter().enumerate().map(|(c, samples)| rows(samples, step..step + 1, |_| lead(c, step))),
        );
    }
    file
}

fn from_files(files: &[String], options: &ReadOptions) -> Table {
    let names: Vec<String> = ('a'..='z').map(|name| format!("{name}.dat")).collect();
    let files: Vec<_> =
        names.iter().zip(files).map(|(name, file)| (name.as_str(), file.as_bytes())).collect();
    read_files(&files, options).unwrap().remove(0)
}

fn skipping(skip: &str) -> ReadOptions {
    options(|options| options.skip = Some(skip.parse().unwrap()))
}

fn error(table: &Table) -> f64 {
    table.dataset.errors().unwrap()[0][0]
}

#[track_caller]
fn assert_same(found: &Table, expected: &Table) {
    assert_eq!(found.dataset.observables(), expected.dataset.observables());
    assert_eq!(found.dataset.samples(), expected.dataset.samples());
    assert!((found.dataset.means()[0][0] - expected.dataset.means()[0][0]).abs() < 1e-12);
    assert!((error(found) / error(expected) - 1.0).abs() < 1e-9, "{} for {}", error(found), error(expected));
}

#[test]
fn chains_that_take_turns_are_told_apart_by_any_clue() {
    let chains: Vec<Samples> = (0..32).map(|seed| samples(50.0, 8, seed)).collect();
    let means: Vec<f64> = chains.iter().map(|samples| samples.iter().map(|[a, _]| a / 8.0).sum()).collect();
    let mean = means.iter().sum::<f64>() / 32.0;
    let between = (means.iter().map(|own| (own - mean).powi(2)).sum::<f64>() / 31.0 / 32.0).sqrt();

    let in_blocks: String =
        chains.iter().enumerate().map(|(c, samples)| rows(samples, 0..8, |_| c.to_string())).collect();
    let expected = table(format!("L replica A B\n{in_blocks}"));
    assert!((error(&expected) / between - (31.0_f64 / 29.0).sqrt()).abs() < 1e-9);
    assert_eq!(expected.chains[0].chains, 32);

    let by_number = |header| interleaved(header, &chains, |c, _| c.to_string());
    for file in [
        by_number("replica"),
        by_number("Walker_ID"),
        by_number("k"),
        interleaved("chain", &chains, |c, _| format!("node{c}")),
        interleaved("seed", &chains, |c, _| (c * c + 1000).to_string()),
        interleaved("step", &chains, |_, step| step.to_string()),
        interleaved("step k", &chains, |c, step| format!("{step} {}", 7 * c)),
    ] {
        assert_same(&table(&file), &expected);
        assert_same(
            &table_with(&file, &options(|options| options.observables = Some(names("A,B")))),
            &expected,
        );
    }
    assert_mentions(&table(by_number("k")).cautions[0].message, &["--chain-by k", "--series-by k"]);
    let told = table_with(by_number("k"), &options(|options| options.chain_columns = names("k")));
    assert_same(&told, &expected);
    assert_eq!(codes(&told), codes(&expected));
    let unlabelled = table(interleaved("", &chains, |_, _| String::new()));
    assert_mentions(&unlabelled.cautions[0].message, &["as if 32 chains took turns", "`chain`"]);
}

#[test]
fn pooled_chains_have_honest_errors_whatever_their_number_and_length() {
    const TRIALS: usize = 100;
    for (count, length, time) in [(3, 1000, 3.0), (20, 45, 20.0), (40, 60, 0.5)] {
        let mut values = Vec::new();
        for trial in 0..TRIALS {
            let chains: Vec<Samples> =
                (0..count).map(|c| samples(time, length, (trial * count + c) as u64)).collect();
            for step in 0..length {
                values.extend(
                    chains
                        .iter()
                        .enumerate()
                        .map(|(c, s)| [1.0 + trial as f64, c as f64, s[step][0], s[step][1]]),
                );
            }
        }
        let named = options(|options| options.columns = Some(names("L,walker,A,B")));
        let input = Input::memory("walkers", Frame::from_rows(values.as_flattened(), 4));
        let table = read(vec![input], &named).unwrap().series.remove(0);
        let (means, errors) = (table.dataset.means().concat(), table.dataset.errors().unwrap().concat());
        let mean_square = means.iter().zip(errors).map(|(mean, error)| (mean / error).powi(2)).sum::<f64>()
            / means.len() as f64;
        assert!(
            (mean_square - 1.0).abs() < 3.5 * (1.0 / TRIALS as f64).sqrt(),
            "{count} chains: {mean_square}"
        );
        assert!(!codes(&table).contains(&"chains_disagree"), "{:?}", table.cautions);
        assert!(time > 10.0 || codes(&table).is_empty(), "{:?}", table.cautions);
    }
}

#[test]
fn rows_of_one_step_that_share_their_noise_do_not_count_as_independent() {
    let (shared, mut normal) = (samples(0.5, 1000, 1), normals(9));
    let mut noisy = || shared.iter().map(|sample| sample.map(|x| x + 0.1 * normal())).collect();
    let table = table(interleaved("replica", &[noisy(), noisy(), noisy(), noisy()], |c, _| c.to_string()));
    assert!((0.8..1.3).contains(&(error(&table) * 1000_f64.sqrt())), "{}", error(&table));
}

#[test]
fn an_observable_that_cancels_within_the_bins_keeps_a_positive_variance() {
    for seed in 0..10 {
        let slow = samples(5.0, 256, seed);
        let file = format!("L C A B\n{}", rows(&slow, 0..256, |step| (step % 4).to_string()));
        let table = table_with(file, &options(|options| options.observables = Some(names("C,A,B"))));
        assert!(error(&table) > 0.0);
    }
}

#[test]
fn more_chains_than_the_limit_still_get_the_error_of_their_scatter() {
    let chains: Vec<Samples> = (0..5000).map(|seed| samples(1e3, 4, seed)).collect();
    let file = interleaved("walker", &chains, |c, _| c.to_string());
    assert!((error(&table(&file)) * 5000_f64.sqrt() - 1.0).abs() < 0.05);
    let refusal = read_files(&[("t.dat", file.as_bytes())], &skipping("1")).unwrap_err();
    assert_mentions(&refusal.to_string(), &["line 4098", "limit of 4096"]);
}

#[test]
fn chains_at_different_levels_widen_the_error_and_get_a_warning() {
    let at = |level: f64, seed| {
        plain(&samples(0.5, 2000, seed).iter().map(|[a, b]| [a + level, *b]).collect(), 0..2000)
    };
    let table = from_files(&[at(0.0, 1), at(1.0, 2)], &ReadOptions::default());
    assert!(codes(&table).contains(&"chains_disagree"));
    assert!((error(&table) - 0.5).abs() < 0.06, "{}", error(&table));
    assert!(codes(&from_files(&[at(0.0, 1), at(0.0, 2)], &ReadOptions::default())).is_empty());
}

#[test]
fn samples_that_come_twice_count_once() {
    let all = samples(1.0, 1000, 1);
    let expected = table(plain(&all, 0..1000));
    let other_ending: Samples = [&all[..600], &samples(1.0, 400, 2)].concat();
    let (text, step) = (|steps| plain(&all, steps), |steps| stepped(&all, steps));
    for files in [
        vec![text(0..1000); 3],
        vec![text(0..400), text(0..1000)],
        vec![text(0..1000), text(0..40)],
        vec![text(0..600), text(550..1000)],
        vec![text(0..1000).repeat(2)],
        vec![text(0..600) + &text(500..1000)],
        vec![interleaved("rank", &[all.clone(), all.clone()], |c, _| c.to_string())],
        vec![step(0..600) + &step(595..800) + &step(799..1000)],
        vec![step(0..600) + &step(0..1000)],
        vec![step(0..600) + &step(50..1000)],
        vec![step(0..700) + &stepped(&other_ending, 600..700) + &step(700..1000)],
        vec![step(0..600), step(590..1000)],
        vec![step(0..600), step(400..1000)],
    ] {
        let found = from_files(&files, &ReadOptions::default());
        assert_same(&found, &expected);
        assert_eq!(codes(&found), ["repeated_samples"]);
    }
}

#[test]
fn copies_are_found_in_short_long_and_discrete_chains() {
    let default = ReadOptions::default();
    let long = samples(0.5, 30_000, 1);
    assert_eq!(from_files(&[plain(&long, 0..20), plain(&long, 0..20)], &default).chains[0].samples, 20);
    assert_eq!(
        from_files(&[plain(&long, 0..20_000), plain(&long, 0..30_000)], &default).chains[0].samples,
        30_000
    );

    let rounded =
        |round: fn(f64) -> f64| plain(&long.iter().map(|sample| sample.map(round)).collect(), 0..500);
    assert_eq!(from_files(&vec![rounded(f64::round); 2], &default).chains[0].samples, 500);
    let rare_events = from_files(&vec![rounded(|x| f64::from(x > 1.5)); 2], &default);
    assert_mentions(&rare_events.cautions[0].message, &["identical", "count twice"]);
}

#[test]
fn chance_repeats_and_independent_runs_lose_no_sample() {
    const COUNT: usize = 30_000;
    let (mut normal, mut position) = (normals(1), 0.0_f64);
    let mut kept = |mut sample: Box<dyn FnMut(usize, f64) -> f64>| {
        let values: Vec<f64> = (0..COUNT).map(|row| sample(row, normal())).collect();
        let input = Input::memory("samples", Frame::from_rows(&values, 1).with_size(8.0));
        read(vec![input], &deriving(&["x = mean(column1^2)"])).unwrap().series[0].chains[0].samples as usize
    };
    assert_eq!(kept(Box::new(|_, x| f64::from(x > 0.0))), COUNT);
    assert_eq!(kept(Box::new(|_, x| f64::from(x > 2.0))), COUNT);
    assert_eq!(kept(Box::new(|row, _| (row * 37 % 101) as f64)), COUNT);
    let walk = move |_, x: f64| {
        position = (position + x.signum()).clamp(-12.0, 12.0);
        0.1 * position
    };
    assert_eq!(kept(Box::new(walk)), COUNT);

    let independent = samples(0.5, 2000, 3);
    let mut arrivals: Vec<(f64, usize)> =
        (0..2000).map(|job| (job as f64 + 0.7 * independent[job][1], job)).collect();
    arrivals.sort_by(|first, second| first.0.total_cmp(&second.0));
    let out_of_order =
        table(format!("L sample A B\n{}", rows(&independent, 0..2000, |row| arrivals[row].1.to_string())));
    assert_eq!((out_of_order.chains[0].samples, codes(&out_of_order)), (2000, vec![]));

    let cold_start = |seed| [vec![[1.0, 1.0]], samples(0.5, 999, seed)].concat();
    let (first, second) = (cold_start(1), cold_start(2));
    for (files, count) in [
        (vec![stepped(&first, 0..40) + &stepped(&second, 0..40)], 80),
        (vec![stepped(&first, 0..1000) + &stepped(&second, 100..1000)], 1900),
        (vec![stepped(&first, 0..1000), stepped(&second, 600..1000)], 1400),
        (vec![stepped(&first, 0..300) + &stepped(&first, 800..1000) + &stepped(&first, 300..800)], 1000),
    ] {
        assert_eq!(from_files(&files, &ReadOptions::default()).chains[0].samples, count);
    }
}

#[test]
fn skip_drops_the_start_of_each_chain() {
    let (first, second) = (samples(0.5, 1000, 1), samples(0.5, 1000, 2));
    let default = ReadOptions::default();
    for (skip, second_start) in [("100", 100), ("10%", 50), (" 1e2 ", 100)] {
        let expected = from_files(&[plain(&first, 100..1000), plain(&second, second_start..505)], &default);
        for files in [
            vec![plain(&first, 0..1000), plain(&second, 0..505)],
            vec![stepped(&first, 0..1000) + &stepped(&second, 0..505)],
            vec![stepped(&first, 0..70), stepped(&first, 70..1000), stepped(&second, 0..505)],
        ] {
            let found = from_files(&files, &skipping(skip));
            assert_same(&found, &expected);
            assert_eq!((found.chains[0].chains, found.chains[0].skipped), (2, 100 + second_start as u64));
        }
    }
    let by_turns = |from: usize| {
        interleaved("chain", &[first[from..].into(), second[from..].into()], |c, _| c.to_string())
    };
    assert_same(&table_with(by_turns(0), &skipping("7%")), &table(by_turns(70)));
}

#[test]
fn a_skip_that_cannot_be_met_is_refused() {
    for text in ["-1", "1.5", "100%", "nan%", "inf", "ten", ""] {
        assert_mentions(&text.parse::<scalefit_tables::Skip>().unwrap_err(), &["like 1000 or 10%"]);
    }
    let json = r#"{"sizes": [8], "observables": ["A"], "means": [[1]]}"#;
    for (file, cause) in [
        (&*plain(&samples(0.5, 100, 1), 0..100), "only about 100"),
        ("L A B\n8 1 2\n16 3 4\n", "no raw samples"),
        ("L A err\n8 1 0.1\n", "no raw samples"),
        (json, "no raw samples"),
    ] {
        let refusal = read_files(&[("t.dat", file.as_bytes())], &skipping("99")).unwrap_err();
        assert_mentions(&refusal.to_string(), &["--skip 99", cause]);
    }
}

#[test]
fn a_start_out_of_equilibrium_gets_a_warning_whose_cure_works() {
    for (count, height, decay) in [(1, 10.0, 100.0), (1, 300.0, 2.0), (1, 4.0, 400.0), (8, 3.0, 30.0)] {
        let relaxing = |seed| {
            let samples = samples(2.0, 4000, seed).into_iter().enumerate();
            plain(
                &samples.map(|(step, [a, b])| [a, b + height * (-(step as f64) / decay).exp()]).collect(),
                0..4000,
            )
        };
        let files: Vec<String> = (0..count).map(relaxing).collect();
        let table = from_files(&files, &ReadOptions::default());
        let warning = table.cautions.iter().find(|caution| caution.code == "not_equilibrated");
        let advice = warning.unwrap_or_else(|| panic!("{height}")).message.rsplit("--skip ").next().unwrap();
        let cured = from_files(&files, &skipping(advice.trim_end_matches('.')));
        assert!(!codes(&cured).contains(&"not_equilibrated"), "{height}");
        assert!(cured.dataset.means()[0][1].abs() < 3.5 * cured.dataset.errors().unwrap()[0][1], "{height}");
    }
}

#[test]
fn a_scan_through_a_parameter_is_not_averaged_silently() {
    let scan = |name: &str, values: &[f64], repeats: usize| {
        let mut normal = normals(1);
        let mut file = format!("L {name} A B\n");
        for (size, value) in
            [8.0, 16.0].into_iter().flat_map(|size| values.iter().map(move |value| (size, value)))
        {
            file.extend(
                (0..repeats)
                    .map(|_| format!("{size} {value} {} {}\n", size * value + normal(), size + normal())),
            );
        }
        file
    };
    let even: Vec<f64> = (220..235).map(|hundredths| f64::from(hundredths) / 100.0).collect();
    let cooling: Vec<f64> = even.iter().rev().copied().collect();
    let whole: Vec<f64> = (30..45).map(|tens| f64::from(10 * tens)).collect();
    for name in ["T", "coupling"] {
        for (values, repeats) in
            [(&even[..], 1), (&even, 10), (&cooling, 1), (&whole, 1), (&[0.1, 0.4, 0.44], 300)]
        {
            let file = scan(name, values, repeats);
            let said = match read_files(&[("t.dat", file.as_bytes())], &ReadOptions::default()) {
                Ok(series) => series[0].cautions.iter().map(|caution| caution.message.clone()).collect(),
                Err(refusal) => refusal.to_string(),
            };
            assert_mentions(&said, &[&format!("--series-by {name}")]);
            let cured = read_files(
                &[("t.dat", file.as_bytes())],
                &options(|options| options.series_columns = names(name)),
            );
            assert_eq!(cured.unwrap().len(), values.len());
        }
    }
    let in_formula = table_with(scan("T", &even, 1), &deriving(&["x = mean(A^2) / T"]));
    assert_mentions(&in_formula.cautions[0].message, &["--series-by T"]);
}
