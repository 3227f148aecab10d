//! What the default fit assumes, and the options that change it.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::desk::{Desk, HULL};

/// One observable at 13 sizes, with errors of 0.1%.
fn desk_with(mean: impl Fn(f64) -> f64) -> Desk {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let row = |step: i32| {
        let size = (8.0 * 2f64.sqrt().powi(step)).round();
        let normal: f64 = (0..12).map(|_| random.random::<f64>() - 0.5).sum();
        format!("{size} {} {}\n", mean(size) * (1.0 + 1e-3 * normal), 1e-3 * mean(size))
    };
    let desk = Desk::new();
    desk.write("t", "N A A_err\n".to_owned() + &(0..13).map(row).collect::<String>());
    desk
}

fn series(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("analyze {arguments}"))["series"][0].take()
}

fn interval(estimate: &Value) -> [f64; 2] {
    serde_json::from_value(estimate["interval"].clone()).unwrap()
}

fn width(estimate: &Value) -> f64 {
    let [low, high] = interval(estimate);
    high - low
}

#[test]
fn the_line_beneath_the_exponent_is_what_a_bound_on_the_corrections_gives() {
    let desk = desk_with(|n| n.powf(1.5) * (1.0 + 0.5 / n));
    let free = series(&desk, "t")["exponents"][0].take();
    let bounded = series(&desk, "t --corrections >0.7");
    let (promised, leading) = (&free["if_fast_corrections"], &bounded["exponents"][0]);
    assert!(width(leading) < 0.7 * width(&free));
    for (promised, given) in interval(promised).into_iter().zip(interval(leading)) {
        assert!((promised - given).abs() < 0.1 * width(leading), "{promised} {given}");
    }
    assert!(leading["if_fast_corrections"].is_null() && bounded["assumptions"].to_string().contains("0.7"));

    let text = desk.ok("analyze t --report r.html").stdout;
    let beneath = text.lines().skip_while(|line| !line.starts_with("  α1")).nth(1).unwrap();
    assert!(beneath.ends_with("if the first correction is fast (--corrections '>0.7')"), "{text}");
    assert!(String::from_utf8(desk.read("r.html")).unwrap().contains("if the first correction is fast"));
}

#[test]
fn an_offset_from_the_critical_point_costs_the_support_until_it_is_allowed_for() {
    let desk = desk_with(|n| n.powf(1.5) * (1.0 + 0.3 * (n / 512.0).powf(0.75)));
    let unaware = series(&desk, "t");
    assert!(unaware["exponents"][0]["status"] != "good", "{unaware}");
    assert!(unaware["warnings"].to_string().contains("growing_term"));

    let aware = series(&desk, "t --off-critical 0.75");
    let [low, high] = interval(&aware["exponents"][0]);
    assert!(low < 1.5 && 1.5 < high && aware["exponents"][0]["status"] == "good", "{aware}");
    assert!(aware["assumptions"] != unaware["assumptions"]);
}

#[test]
fn sizes_that_are_declared_independent_are_not_suspected_of_sharing_their_noise() {
    let desk = Desk::new();
    let row = |n: i32| {
        let mean = f64::from(n).powf(1.5);
        format!("{n} {} {}\n", mean * (1.0 + 1e-5 * f64::from(n * n).sin()), 1e-2 * mean)
    };
    desk.write("t", "N A A_err\n".to_owned() + &(8..48).map(row).collect::<String>());
    let is_suspected = |flags| series(&desk, flags)["warnings"].to_string().contains("correlated_sizes");
    assert!(is_suspected("t") && !is_suspected("t --independent-sizes"));
}

#[test]
fn the_keys_of_a_config_are_saved_and_flags_override_them() {
    let desk = Desk::with(HULL, 5000);
    desk.edit("[4, 8]", "[4, 8, 16, 32, 64, 128]");
    let keys = "observables = 'L1'\ncorrections = '>0.7'\noff_critical = 0.75\nindependent_sizes = true";
    desk.edit(HULL, &format!("{HULL}\n[analysis]\n{keys}"));
    let assumed = desk.json("run c.toml")["series"][0]["assumptions"].to_string();
    assert!(assumed.contains("0.7") && assumed.contains("0.75"), "{assumed}");
    let assumed = series(&desk, "runs/c --corrections 0.9")["assumptions"].to_string();
    assert!(assumed.contains("0.9") && assumed.contains("0.75"), "{assumed}");
    desk.says(2, "analyze runs/c --window fixed", "is an assumption of the joint fit");
    desk.says(2, "analyze runs/c --off-critical 0", "0 is not a positive number");
}
