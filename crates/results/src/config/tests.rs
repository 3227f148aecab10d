use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const SHIPPED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../configs");
const GOOD: &str = "seed = 1\nsamples = 1e3\nsizes = [8, 4]\n[model]\nname = 'coastline'\nhurst = 0.5\n";

fn changed(from: &str, to: &str) -> Result<Config> {
    assert!(GOOD.contains(from));
    Config::parse("c.toml", &GOOD.replace(from, to))
}

#[test]
fn numbers_may_be_written_in_any_exact_way() {
    for samples in ["1000", "1_000", "1e3", "1.0E+3", "0x3e8", "[1e3, 1000]"] {
        assert_eq!(changed("1e3", samples).unwrap().samples, [1000, 1000], "{samples}");
    }
    assert_eq!(changed("seed = 1", "seed = 18446744073709551615").unwrap().seed, u64::MAX);
    let run = changed("0.5", "[0, 0.25, 1]").unwrap().campaign().unwrap().simulate().unwrap();
    let hursts: Vec<_> = run.series().iter().map(|series| series.parameters()[0].value).collect();
    assert_eq!(hursts, [0.0, 0.25, 1.0]);
}

#[test]
fn counts_follow_their_sizes_in_the_order_listed() {
    let run = changed("1e3", "[10, 20]").unwrap().campaign().unwrap().simulate().unwrap();
    let drawn: Vec<_> = run.series()[0].status().map(|size| (size.size, size.drawn)).collect();
    assert_eq!(drawn, [(4, 20), (8, 10)]);
}

#[test]
fn every_fault_names_its_line_and_its_cure() {
    for (from, to, expected) in [
        ("samples", "smaples", "line 2: unknown key `smaples` here. Did you mean `samples`?"),
        ("hurst", "roughness", "line 6: unknown key `roughness` here. Use one of: name, hurst"),
        ("hurst = 0.5", "hurst = 0.5\nseed = 2", "line 7: unknown key `seed` here. Move it to the top"),
        ("seed = 1\n", "", "`seed` is missing. Add seed = 1"),
        ("seed = 1", "seed = -1", "line 1: `seed` is -1. Use a whole number from 0"),
        ("seed = 1", "seed = 1e19", "line 1: `seed` is 1e19"),
        ("0.5", "1.5", "line 6: `hurst` is 1.5. Use a Hurst exponent from 0 to 1"),
        ("0.5", "nan", "line 6: `hurst` is NaN"),
        ("0.5", "[0.0, -0.0]", "line 6: `hurst` repeats 0."),
        ("0.5", "[]", "line 6: `hurst` is an empty list"),
        ("0.5", "0,5", "line 6: `hurst = 0,5` is not TOML"),
        ("hurst = 0.5", "", "line 4: `model` lacks `hurst`. Add hurst = 0.5"),
        ("'coastline'", "'coastlin'", "line 5: `name` is 'coastlin'. Did you mean `coastline`?"),
        ("'coastline'", "“coastline”", "Replace the curly quotes"),
        ("'coastline'", "'hull'", "line 6: `hurst` is not a key of the hull"),
        ("0.5", "0.5\ncoupled = 'yes'", "line 7: `coupled` is 'yes'. Use true or false"),
        ("0.5", "0.5\ncoupled = true", "line 3: `sizes` has no two sizes that differ by a factor of 4"),
        ("'coastline'\nhurst = 0.5", "'hull'\ncoupled = true", "line 6: `coupled` is not a key of the hull"),
        ("1e3", "0", "line 2: `samples` is 0. Use a whole number from 1"),
        ("1e3", "1.5", "line 2: `samples` is 1.5"),
        ("1e3", "1e300", "line 2: `samples` is 1e300"),
        ("1e3", "'1000'", "without quotes"),
        ("1e3", "[5]", "line 2: `samples` has 1 counts for 2 sizes"),
        ("[8, 4]", "[8,\n4,\n8]", "line 5: `sizes` repeats 8. List each value once"),
        ("[8, 4]", "[1]", "line 3: `sizes` is 1. Use a whole number from 2"),
        ("[8, 4]", "[1e12]", "line 3: `sizes` is 1e12"),
        ("[8, 4]", "{ from = 8, to = 4, per_octave = 1 }", "line 3: `to` is 4. Use a whole number from 8"),
        ("[8, 4]", "{ from = 8, to = 64, per_octave = 0 }", "line 3: `per_octave` is 0"),
        ("[8, 4]", "{ from = 8, to = 1e6, per_octave = 64 }", "the limit is 500"),
        ("[8, 4]", "{ from = 8, to = 64, per-octave = 2 }", "Did you mean `per_octave`?"),
        ("0.5", "0.5\n[analysis]\nmin_sise = 4", "line 8: correct `min_sise = 4` in [analysis]"),
        ("0.5", "0.5\n[analysis]\nprecision = nan", "line 8: correct `precision = nan` in [analysis]"),
        ("0.5", "0.5\n[analysis]\nobservables = ['L1', 'L9']", "line 7: there is no observable `L9`"),
    ] {
        let message = format!("{:#}", changed(from, to).err().unwrap_or_else(|| panic!("{to} passed")));
        assert!(message.starts_with("c.toml") && message.contains(expected), "{message}");
    }
}

#[test]
fn mixed_parity_is_warned_of_unless_the_fit_selects() {
    let warns = |text: &str| Config::parse("c.toml", text).unwrap().warning().is_some();
    let mixed = GOOD.replace("[8, 4]", "[8, 5]");
    assert!(warns(&mixed) && !warns(GOOD) && !warns(&(mixed + "[analysis]\nsizes = 'even'")));
}

#[test]
fn the_hull_takes_one_count() {
    let text = "seed = 1\nsamples = [5, 6]\nsizes = [4, 8]\nmodel.name = 'hull'";
    assert!(Config::parse("c.toml", text).err().unwrap().to_string().contains("line 2: `samples` is a list"));
}

#[test]
fn every_shipped_config_is_good() {
    let folder = std::fs::read_dir(SHIPPED).unwrap();
    let configs =
        folder.map(|entry| entry.unwrap().path()).filter(|path| path.extension() == Some("toml".as_ref()));
    let configs: Vec<Config> = configs.map(|path| Config::read(path).unwrap()).collect();
    assert!(configs.len() >= 2 && configs.iter().all(|config| config.warning().is_none()));
}

#[test]
fn every_model_has_an_example_of_itself() {
    for model in BuiltIn::ALL {
        let config = Config::parse("example", model.example).unwrap();
        assert_eq!((config.model.name, config.warning()), (model.name, None));
    }
    // The crate is packaged without configs/, so it holds copies.
    for (model, file) in BuiltIn::ALL.iter().zip(["quick.toml", "hull.toml"]) {
        assert_eq!(model.example, std::fs::read_to_string(Path::new(SHIPPED).join(file)).unwrap());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn a_mangled_config_is_read_or_refused_by_name(at in 0..GOOD.len(), cut in 0..4usize, new in "[ -~\né“]{0,3}") {
        let text = [&GOOD[..at], &new, &GOOD[GOOD.len().min(at + cut)..]].concat();
        if let Err(error) = Config::parse("c.toml", &text) {
            prop_assert!(error.to_string().starts_with("c.toml"), "{}", error);
        }
    }
}

#[test]
fn a_selection_of_absent_sizes_is_pointed_out() {
    let warning =
        |analysis: &str| changed("0.5\n", &format!("0.5\n[analysis]\n{analysis}")).unwrap().warning();
    assert!(warning("min_size = 1000").unwrap().message.contains("leave none"));
    assert!(warning("sizes = [8, 17]").unwrap().message.contains("the size 17"));
    assert_eq!(warning("sizes = [4, 8]\nmin_size = 8"), None);
}
