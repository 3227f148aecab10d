//! Rows that are no Markov chains: runs that serve every size, histograms and resampled means.

use scalefit_analysis::Dataset;
use scalefit_analysis::critical::Noise;
use scalefit_tables::{Input, ReadOptions, Resampling, read_scans};

use crate::{
    assert_mentions, assert_refused, codes, names, normals, options, read_files, table, table_with, warnings,
};

const TIMES: [usize; 3] = [4, 8, 16];

/// The places of some Gaussian walks at each of the `TIMES`.
fn walks(runs: usize) -> Vec<[f64; 3]> {
    let mut normal = normals(23);
    let mut walk = |_| {
        let steps: Vec<f64> = (0..16).map(|_| normal()).collect();
        TIMES.map(|time| steps[..time].iter().sum())
    };
    (0..runs).map(&mut walk).collect()
}

fn file(walks: &[[f64; 3]], is_kept: impl Fn(usize, usize) -> bool) -> String {
    let rows =
        (0..walks.len()).flat_map(|run| (0..3).map(move |i| (run, i))).filter(|&(run, i)| is_kept(run, i));
    rows.fold("run,N,x\n".into(), |file, (run, i)| format!("{file}{run},{},{}\n", TIMES[i], walks[run][i]))
}

fn paired(formulas: &[&str]) -> ReadOptions {
    options(|options| {
        (options.run_columns, options.derive) =
            (names("run"), formulas.iter().map(|&own| own.into()).collect())
    })
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} for {expected}");
}

#[test]
fn paired_runs_give_the_plain_covariance_between_sizes() {
    let walks = walks(700);
    let found = table_with(file(&walks, |_, _| true), &paired(&["s = 2 * mean(x^2)"]));
    let mean = |i: usize| walks.iter().map(|walk| 2.0 * walk[i].powi(2)).sum::<f64>() / 700.0;
    for (i, j) in [(0, 0), (0, 1), (2, 0), (2, 2)] {
        let deviation = |walk: &[f64; 3], i: usize| 2.0 * walk[i].powi(2) - mean(i);
        let products: f64 = walks.iter().map(|walk| deviation(walk, i) * deviation(walk, j)).sum();
        assert_close(found.dataset.means()[i][0], mean(i));
        assert_close(found.dataset.covariance((i, 0), (j, 0)), products / 699.0 / 700.0);
    }
    assert_eq!((found.dataset.samples(), codes(&found)), (Some(&[700; 3][..]), vec![]));
    assert_mentions(&warnings(&table(file(&walks, |_, _| true))), &["--paired-by run"]);
    let unrelated: Vec<_> = (0..700).map(|run| [0, 1, 2].map(|i| walks[(run + 100 * i) % 700][i])).collect();
    assert_eq!(warnings(&table(file(&unrelated, |_, _| true))), "");
}

#[test]
fn runs_may_end_early_or_miss_a_size() {
    let is_kept = |run: usize, i: usize| [true, run % 2 == 1, run < 1000][i];
    let data = table_with(file(&walks(4000), is_kept), &paired(&[])).dataset;
    assert_eq!(data.samples().unwrap(), [4000, 2000, 1000]);
    for ((i, j), shared) in [((0, 1), 2000.0), ((0, 2), 1000.0), ((1, 2), 500.0_f64), ((2, 2), 1000.0)] {
        let (early, late, counts) = (TIMES[i] as f64, TIMES[j] as f64, data.samples().unwrap());
        let found = data.covariance((i, 0), (j, 0)) * (counts[i] * counts[j]) as f64 / shared;
        let error = ((early * late + early * early) / shared).sqrt();
        assert!((found - early).abs() < 4.0 * error, "{found} ± {error} for {early}");
    }
}

#[test]
fn many_rows_of_one_run_count_as_one() {
    let once = file(&walks(50), |_, _| true);
    let thrice = once.clone() + &once.split_once('\n').unwrap().1.repeat(2);
    let [once, thrice] = [once, thrice].map(|file| table_with(file, &paired(&[])).dataset);
    assert_close(thrice.covariance((0, 0), (2, 0)), once.covariance((0, 0), (2, 0)));
    assert_eq!(thrice.samples(), once.samples());
}

#[test]
fn one_filling_serves_every_probability_of_a_scan() {
    let (mut normal, mut file) = (normals(4), String::from("L,run,p,spans\n"));
    for (size, run) in [8, 16].into_iter().flat_map(|size| (0..400).map(move |run| (size, run))) {
        let threshold = 0.5 + 0.1 * normal();
        file.extend([0.4, 0.5, 0.6].map(|p| format!("{size},{run},{p},{}\n", u8::from(p > threshold))));
    }
    let read = |columns| {
        let options = options(|options| options.run_columns = names(columns));
        read_scans(vec![Input::stream("t.csv", file.as_bytes())], &options).unwrap().remove(0).scan
    };
    let (scan, mean) = (read("run,L"), |i: usize| read("run").rows()[i].means[0]);
    assert!(matches!((scan.noise(), read("run").noise()), (Noise::Sizes(_), Noise::Full(_))));
    // A run that spans at one probability does so at every higher one.
    assert_close(scan.covariance((3, 0), (5, 0)), mean(3) * (1.0 - mean(5)) / 399.0);
}

#[test]
fn a_histogram_gives_what_its_samples_would() {
    let histogram = "L,mass,count\n8,1,30\n8,2,0\n8,3,50\n8,5,20\n16,2,40\n16,7,60\n";
    let mut counting = options(|options| options.weights = Some("count".into()));
    let data = table_with(histogram, &counting).dataset;
    assert_eq!((data.observables(), data.samples()), (&names("mass")[..], Some(&[100; 2][..])));
    assert_close(data.means()[0][0], 2.8);
    assert_close(data.covariance((1, 0), (1, 0)), 25.0 * 0.24 / 99.0);
    assert_refused(histogram, &["histogram of mass", "--weights count"]);

    counting.derive = names("S = mean(mass^2) / mass");
    assert_close(table_with(histogram, &counting).dataset.means()[0][0], 3.5);
    let refusal =
        |file: &str, options| read_files(&[("t", file.as_bytes())], options).unwrap_err().to_string();
    assert_mentions(&refusal(&histogram.replace("30", "0.3"), &counting), &["line 2", "mean(w * X)"]);
    let skipping =
        options(|options| (options.weights, options.skip) = (Some("count".into()), "5".parse().ok()));
    assert_mentions(&refusal(histogram, &skipping), &["--weights", "--skip"]);
}

#[test]
fn resampled_means_give_the_errors_of_their_samples() {
    let walks = walks(100);
    let samples = table_with(file(&walks, |_, _| true), &paired(&[])).dataset;
    let total = |i: usize| walks.iter().map(|walk| walk[i]).sum::<f64>();
    let left_out: Vec<_> = walks.iter().map(|walk| [0, 1, 2].map(|i| (total(i) - walk[i]) / 99.0)).collect();
    let jackknife = file(&left_out, |_, _| true).replace("run", "jackknife");
    assert_refused(&jackknife, &["resampled means", "--resampled jackknife"]);
    let read = |file: &str, kind, labels: &[&str]| -> Dataset {
        let labels = labels.iter().map(|&label| label.into()).collect();
        table_with(file, &options(|options| (options.resampled, options.run_columns) = (Some(kind), labels)))
            .dataset
    };
    let (alone, together) = (
        read(&jackknife, Resampling::Jackknife, &[]),
        read(&jackknife, Resampling::Jackknife, &["jackknife"]),
    );
    assert_eq!(alone.observables(), ["x"]);
    assert_close(alone.covariance((1, 0), (1, 0)), samples.covariance((1, 0), (1, 0)));
    assert_close(together.covariance((0, 0), (2, 0)), samples.covariance((0, 0), (2, 0)));

    // The spread of the rows is the error, however many they are.
    let bootstrap = read(&file(&walks, |_, _| true), Resampling::Bootstrap, &[]);
    assert_close(bootstrap.covariance((1, 0), (1, 0)), 100.0 * samples.covariance((1, 0), (1, 0)));
}
