//! Covariances between sizes that cannot be inverted as they stand.

use scalefit_analysis::{Dataset, Uncertainty, WarningCode};

use crate::synthetic::{Family, Trial, ladder};
use crate::{dataset, default_analysis, holds, warning};

/// The mean of some batches at 24 correlated sizes, with the covariance that their scatter gives.
fn from_batches(batches: u64, seed: u64) -> (Dataset, f64) {
    let family =
        Family { sizes: ladder(16.0, 2048.0, 24), size_correlation: Some(0.3), ..Family::standard(0.0) };
    let Trial { exponents, amplitudes, .. } = family.draw(seed);
    let batch = |index| {
        family.measure(exponents.clone(), amplitudes.clone(), 1000 * seed + index).data.means().concat()
    };
    let rows: Vec<Vec<f64>> = (0..batches).map(batch).collect();
    let count = batches as f64;
    let means: Vec<f64> = (0..72).map(|a| rows.iter().map(|row| row[a]).sum::<f64>() / count).collect();
    let covariance = |a: usize, b: usize| {
        rows.iter().map(|row| (row[a] - means[a]) * (row[b] - means[b])).sum::<f64>() / count / (count - 1.0)
    };
    let matrix = (0..72).map(|a| (0..72).map(|b| covariance(a, b)).collect()).collect();
    (
        dataset(&family.sizes, means.chunks(3).map(<[f64]>::to_vec).collect(), Uncertainty::Full(matrix)),
        exponents[0],
    )
}

#[test]
fn a_covariance_from_few_batches_is_noticed_and_still_covers() {
    for (batches, remedy) in [(10, "as if independent"), (40, "10 of the 24 sizes")] {
        let mut held = 0;
        for (data, truth) in (1..=3).map(|seed| from_batches(batches, seed)) {
            let analysis = default_analysis(&data);
            let message = warning(&analysis, WarningCode::IllConditioned).unwrap();
            assert!(
                message.contains(remedy) && message.contains(&format!("rank {}", batches - 1)),
                "{message}"
            );
            assert!(warning(&analysis, WarningCode::CorrelatedSizes).unwrap().contains("too few samples"));
            held += usize::from(holds(&analysis.exponents[0], truth));
        }
        assert!(held >= 2, "{held} with {batches} batches");
    }
}

#[test]
fn a_stated_sample_count_limits_the_number_of_sizes() {
    let (data, _) = from_batches(120, 1);
    let analysis = default_analysis(&data.with_samples(vec![120; 24]).unwrap());
    assert!(warning(&analysis, WarningCode::IllConditioned).unwrap().contains("only 120 samples"));
    assert_eq!(analysis.fitted_sizes.len(), 12);
}

#[test]
fn sizes_that_few_samples_reach_are_left_out() {
    let data = Family { size_correlation: Some(0.6), ..Family::standard(0.0) }.draw(1).data;
    let reached = [vec![100_000; 13], vec![20, 0]].concat();
    let analysis = default_analysis(&data.with_samples(reached).unwrap().with_started(200_000));
    assert!(warning(&analysis, WarningCode::FewSamples).unwrap().contains("1448, 2048"));
    assert!(warning(&analysis, WarningCode::IllConditioned).is_none());
    assert_eq!(analysis.fitted_sizes.last(), Some(&1024.0));
}
