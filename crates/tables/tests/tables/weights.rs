//! Formulas that weigh their samples, as reweighting does.

use scalefit_analysis::{Options, Status, WarningCode, WindowRule, analyze};
use scalefit_tables::{Input, read_scans, to_json};

use crate::{assert_mentions, codes, deriving, normals, read_files, table, table_with, warnings};

/// Normal energies with a spread of L about `mean`, in two chains, and an observable that follows them.
fn samples(sizes: &[u32], mean: f64, first: f64) -> String {
    let (mut normal, mut file) = (normals(35), String::from("L,chain,E,A\n"));
    for (&size, row) in sizes.iter().flat_map(|size| (0..1500).map(move |row| (size, row))) {
        let (energy, size) = (if row < 40 { first } else { 0.0 } + normal(), f64::from(size));
        let observable = size.powi(2) * (1.0 + 0.01 * energy / size + 0.05 * normal());
        file += &format!("{size},{},{},{observable}\n", row % 2, mean + size * energy);
    }
    file
}

#[test]
fn no_weight_overflows_or_underflows() {
    let reweight =
        |mean, first, formula| table_with(samples(&[8], mean, first), &deriving(&[formula])).dataset;
    let formula = "R = mean(A * exp(-0.05 * E)) / mean(exp(-0.05 * E))";
    // The first samples of a cold start weigh next to nothing, or nothing at all in floats.
    for (mean, first, reference) in [(1e6, 0.0, 0.0), (-1e6, 0.0, 0.0), (-1e6, 1e3, 200.0), (0.0, 1e4, 200.0)]
    {
        let (found, expected) = (reweight(mean, first, formula), reweight(0.0, reference, formula));
        let [value, error] = [
            found.means()[0][0] / expected.means()[0][0],
            found.errors().unwrap()[0][0] / expected.errors().unwrap()[0][0],
        ];
        assert!(
            (value - 1.0).abs() < 1e-8 && (error - 1.0).abs() < 1e-6,
            "{mean}, {first}: {value}, {error}"
        );
    }
    let free_energy = |mean| reweight(mean, 0.0, "F = ln(mean(exp(-0.05 * E)))").means()[0][0];
    assert!((free_energy(1e6) - free_energy(0.0) + 5e4).abs() < 1e-7);
    for (mean, what) in [(1e6, "Z is too small to hold"), (-1e6, "Z is inf")] {
        let error =
            read_files(&[("t", samples(&[8], mean, 0.0).as_bytes())], &deriving(&["Z = mean(exp(-E))"]));
        assert_mentions(&error.unwrap_err().to_string(), &[what]);
    }
}

#[test]
fn a_mean_that_a_few_samples_carry_costs_the_support() {
    let formulas = deriving(&["R = mean(A * exp(-0.04 * E)) / mean(exp(-0.04 * E))", "S = mean(A^2) / A"]);
    let file = samples(&[4, 6, 8, 12, 16, 24, 128], 0.0, 0.0);
    let found = table_with(&file, &formulas);
    assert!(codes(&found).contains(&"few_effective_samples"));
    assert_mentions(&warnings(&found), &["carry a mean in R at size 128, so"]);

    let exported = table(to_json(&[found.dataset], None)).dataset;
    let fit = |observable: &str, max_size| {
        let mut options = Options::default();
        (options.window, options.observables, options.max_size) =
            (WindowRule::Fixed, Some(vec![observable.into()]), max_size);
        let analysis = analyze(&exported, &options).unwrap();
        (
            analysis.exponents[0].status,
            analysis.warnings.iter().any(|warning| warning.code == WarningCode::ErrorScale),
        )
    };
    assert_eq!(fit("R", None), (Status::Drifting, true));
    assert_eq!([fit("R", Some(24.0)), fit("S", None)], [(Status::Good, false); 2]);

    let scan = read_scans(vec![Input::stream("T2.dat", file.as_bytes())], &formulas).unwrap().remove(0).scan;
    assert_eq!([5, 6].map(|row| scan.rows()[row].means.iter().filter(|mean| mean.is_nan()).count()), [0, 1]);
}
