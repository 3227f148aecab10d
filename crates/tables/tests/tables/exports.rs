//! Exports read back with nothing lost.

use scalefit_analysis::{Dataset, MAX_OBSERVABLES, Uncertainty};
use scalefit_tables::{ReadOptions, to_csv, to_json};

use crate::{assert_mentions, names, normals, read_files, table};

/// A dataset of two observables, with all 17 digits in use.
fn dataset(name: &str, observables: &str, sizes: &[f64], kind: usize) -> Dataset {
    let mut normal = normals(sizes.len() as u64);
    let mut matrix = |rows: usize, columns: usize| -> Vec<Vec<f64>> {
        (0..rows).map(|_| (0..columns).map(|_| normal().abs() * 1e-3).collect()).collect()
    };
    let gram = |root: Vec<Vec<f64>>| -> Vec<Vec<f64>> {
        root.iter()
            .map(|a| root.iter().map(|b| a.iter().zip(b).map(|(x, y)| x * y).sum()).collect())
            .collect()
    };
    let n = sizes.len();
    let uncertainty = match kind {
        0 => Uncertainty::Exact,
        1 => Uncertainty::Errors(matrix(n, 2)),
        2 => Uncertainty::Blocks((0..n).map(|_| gram(matrix(2, 5))).collect()),
        _ => Uncertainty::Full(gram(matrix(2 * n, 4 * n))),
    };
    let data = Dataset::new(name, names(observables), sizes.into(), matrix(n, 2), uncertainty).unwrap();
    let samples = (0..n as u64).map(|i| 10_000_000_001 - i).collect();
    match kind {
        0 => data,
        1 | 2 => data.with_samples(samples).unwrap(),
        _ => data.with_samples(samples).unwrap().with_started(20_000_000_000),
    }
}

#[track_caller]
fn assert_reads_back(datasets: &[Dataset]) {
    for text in [to_csv(datasets).unwrap(), to_json(datasets, None)] {
        let series = read_files(&[("export", text.as_bytes())], &ReadOptions::default()).unwrap();
        assert!(series.iter().all(|table| table.cautions.is_empty()), "{text}");
        assert_eq!(series.into_iter().map(|table| table.dataset).collect::<Vec<_>>(), datasets, "{text}");
    }
}

#[test]
fn every_kind_of_uncertainty_reads_back_bit_for_bit() {
    for kind in 0..4 {
        let first = dataset("coastline H=0.5", "L1,L2", &[8.0, 16.0, 22.5], kind);
        assert_reads_back(std::slice::from_ref(&first));
        assert_reads_back(&[first, dataset("coastline H=0", "L1,L2", &[4.0, 8.0, 64.0, 65.0], kind)]);
    }
}

#[test]
fn awkward_names_read_back() {
    let cases = [
        ("a, \"b\"", "L,size"),
        ("# 1", "x_1,x_2"),
        ("2.5", "dU/dT,<R^2>"),
        ("nan", "Rg (nm),m"),
        ("a #b", "m,M"),
        ("é", "E (low),E (high)"),
    ];
    for (name, observables) in cases {
        assert_reads_back(&[dataset(name, observables, &[8.0, 16.0], 3)]);
    }
}

#[test]
fn names_never_become_formulas() {
    let data = [dataset("=1+1", "@SUM(A1),-2+3", &[8.0, 16.0], 1)];
    let csv = to_csv(&data).unwrap();
    assert!(csv.starts_with("series,N,samples,'@SUM(A1),'@SUM(A1)_err,'-2+3,'-2+3_err\n'=1+1,8,"), "{csv}");
    assert_reads_back(&data);
}

#[test]
fn a_row_can_be_taken_out_of_an_export() {
    let data = dataset("hull", "A,B", &[8.0, 16.0, 32.0], 3);
    let csv = to_csv(std::slice::from_ref(&data)).unwrap();
    let shorter = table(csv.replace("hull,16,", "# hull,16,")).dataset;
    assert_eq!(shorter.sizes(), [8.0, 32.0]);
    assert_eq!(shorter.covariance((0, 1), (1, 0)), data.covariance((0, 1), (2, 0)));
}

#[test]
fn what_csv_cannot_hold_is_refused() {
    let sizes = [8.0, 16.0];
    let cases = [
        vec![dataset("a", "A,B", &sizes, 1), dataset("b", "A,C", &sizes, 1)],
        vec![dataset("a", "A,B", &sizes, 1), dataset("a", "A,B", &[32.0], 1)],
        vec![dataset("a", "A,samples", &sizes, 1)],
        vec![dataset("a", "A,A_err", &sizes, 1)],
    ];
    for datasets in cases {
        assert_mentions(&to_csv(&datasets).unwrap_err().to_string(), &["Export JSON"]);
    }
}

#[test]
fn as_many_observables_as_a_dataset_holds_read_back() {
    let wide = |count: usize, uncertainty| {
        let names = (0..count).map(|k| format!("x{k}")).collect();
        Dataset::new(
            "wide",
            names,
            vec![8.0],
            vec![(0..count).map(|k| k as f64 + 0.5).collect()],
            uncertainty,
        )
        .unwrap()
    };
    assert_reads_back(&[wide(MAX_OBSERVABLES, Uncertainty::Errors(vec![vec![0.25; MAX_OBSERVABLES]]))]);
}
