use serde_json::{Value, json};

use super::*;

fn options(keywords: Value) -> Result<Options> {
    let mut options = Options::default();
    keywords.as_object().unwrap().iter().try_for_each(|(key, value)| options.set(key, value))?;
    Ok(options)
}

#[test]
fn text_and_typed_values_spell_the_same_options_and_are_written_back() {
    for (text, typed) in [("ODD", json!("odd")), ("16,32", json!([16.0, 32.0]))] {
        let flags = json!({"observables": "A, B", "min-size": "16", "sizes": text, "window": " Fixed",
            "method": "paper", "file-sizes": "8,1e3", "decimal": "comma", "encoding": null});
        let keywords = json!({"observables": ["A", "B"], "min_size": 16.0, "sizes": typed, "window": "fixed",
            "method": "paper", "file_sizes": [8.0, 1000.0], "decimal": "comma"});
        assert_eq!(options(flags.clone()), options(keywords.clone()));
        assert_eq!(options(flags).unwrap().to_json(), keywords);
    }
}

#[test]
fn an_option_overrides_its_own_key_only() {
    let [given, saved, merged] = [
        json!({"min_size": 32}),
        json!({"min_size": 8, "method": "paper"}),
        json!({"min_size": 32, "method": "paper"}),
    ]
    .map(|keywords| options(keywords).unwrap());
    assert_eq!(given.or(&saved), merged);
}

#[test]
fn a_bad_value_is_refused_by_name() {
    for (keywords, expected) in [
        (json!({"min_size": -1}), "--min-size: -1 is not a positive number"),
        (json!({"sizes": "prime"}), "--sizes: `prime` is not a number; give all, odd, even or a list"),
        (json!({"sizes": []}), "--sizes: the list of sizes to fit is empty"),
        (json!({"precision": "nan"}), "--precision: `nan` is not a number"),
        (json!({"window": 3}), "--window: `3` is not among the choices; give average or fixed"),
        (json!({"windows": "fixed"}), "unknown option `windows`. Did you mean `window`?"),
    ] {
        let error = options(keywords).unwrap_err();
        assert!(error.kind() == ErrorKind::Options && error.to_string().starts_with(expected), "{error}");
    }
    assert!(Options::from_saved(&json!({"encoding": "utf-8"})).is_err());
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    let check = |keywords| options(keywords).unwrap().check(&["L1".into(), "L2".into()]);
    assert!(check(json!({"observables": "l2,L1"})).is_ok());
    for names in ["L1,L4", "L1,L1"] {
        assert!(check(json!({"observables": names})).is_err(), "{names}");
    }
    assert!(check(json!({"min_size": 9, "max_size": 8})).is_err());
}

#[test]
fn the_options_of_a_scan_are_read_and_written_back() {
    let given = json!({"critical-point": "-0.250(3)", "nu": 1, "range": "-1,2e-1", "corrections": [" >0.7"]});
    let given = options(given).unwrap();
    assert_eq!(
        (given.critical_point, given.nu),
        (Some(Known::new(-0.25, 0.003)), Some(Known::new(1.0, 0.0)))
    );
    assert_eq!(
        (given.range, given.corrections_above, &given.corrections),
        (Some([-1.0, 0.2]), Some(0.7), &None)
    );
    assert_eq!(Options::from_saved(&given.to_json()).unwrap(), given);
    for bad in
        [json!({"range": "2,1"}), json!({"range": 1}), json!({"nu": "1(x)"}), json!({"corrections": ">-1"})]
    {
        assert!(options(bad.clone()).is_err(), "{bad}");
    }
}

#[test]
fn an_option_that_a_job_would_ignore_is_refused() {
    let refusal =
        |keywords, job| options(keywords).unwrap().check_job(job).err().map(|error| error.to_string());
    assert!(refusal(json!({"nu": 1}), Job::Analyze).unwrap().starts_with("--nu is an option of `critical`"));
    assert!(
        refusal(json!({"log": 1}), Job::Critical).unwrap().starts_with("--log is an option of `analyze`")
    );
    assert_eq!(refusal(json!({"corrections": 1, "min_size": 8, "nu": 1}), Job::Critical), None);
}

#[test]
fn assumptions_are_read_as_people_write_them_and_are_written_back() {
    let given = options(json!({"corrections": "0.832(6), 1,1.7(1.2), 4(1)", "log": "Free", "leading": "-3"}))
        .unwrap();
    let gaps =
        [(0.832, 0.006), (1.0, 0.0), (1.7, 1.2), (4.0, 1.0)].map(|(gap, error)| KnownGap::new(gap, error));
    assert_eq!((given.corrections.as_deref(), given.log), (Some(&gaps[..]), Some(LogPrefactor::Free)));
    assert_eq!(options(given.to_json()).unwrap(), given);
    for gap in ["-1", "0.5(x)", "5e-1(1)", "0.5(", "()"] {
        assert!(options(json!({"corrections": gap})).unwrap_err().to_string().contains("0.832(6)"), "{gap}");
    }
    for (keywords, cure) in [
        (json!({"corrections": [1, 0.5]}), "ascending"),
        (json!({"constant": true, "leading": 0}), "the constant itself"),
        (json!({"log": 0.25, "method": "paper"}), "--log is an assumption of the joint fit"),
    ] {
        assert!(options(keywords).unwrap().check(&[]).unwrap_err().to_string().contains(cure), "{cure}");
    }
}

#[test]
fn a_bound_on_the_corrections_is_read_and_replaces_saved_values() {
    let (bound, values) = (options(json!({"corrections_above": 0.7})).unwrap(), json!({"corrections": 0.5}));
    for spelling in [json!(">0.7"), json!(" > 0.7"), json!([">0.7"])] {
        assert_eq!(options(json!({"corrections": spelling})).unwrap(), bound);
    }
    assert_eq!(Options::from_saved(&json!({"corrections": ">0.7"})).unwrap(), bound);
    assert_eq!(Options::from_saved(&bound.to_json()).unwrap(), bound);
    let values = options(values).unwrap();
    assert_eq!((bound.or(&values), values.or(&bound)), (bound, values));
    for bad in [">", ">-1", ">fast", "0.5,>1", "<1"] {
        assert!(options(json!({"corrections": bad})).is_err(), "{bad}");
    }
}
