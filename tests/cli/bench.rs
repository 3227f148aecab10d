use serde_json::Value;

use crate::scalefit;

#[test]
fn bench_gives_each_ratio_with_the_times_behind_it() {
    let output = scalefit().args(["bench", "--json", "--rounds", "1", "--turn", "1ms"]).assert().success();
    let report: Value = serde_json::from_slice(&output.get_output().stdout).unwrap();
    let comparisons = report["comparisons"].as_array().unwrap();
    for wanted in ["N=2048: reference / fast", "N=4096: reference / fast", "one thread / two"] {
        assert!(comparisons.iter().any(|row| row["name"].as_str().unwrap().ends_with(wanted)), "{wanted}");
    }
    for row in comparisons {
        let seconds = |side: usize| row["seconds"][side].as_f64().unwrap();
        assert_eq!(row["ratio"], seconds(0) / seconds(1));
    }
}

#[test]
fn bench_refuses_a_turn_that_is_no_time() {
    let output = scalefit().args(["bench", "--turn", "fast"]).assert().code(2);
    assert!(String::from_utf8_lossy(&output.get_output().stderr).contains("such as 150ms"));
}
