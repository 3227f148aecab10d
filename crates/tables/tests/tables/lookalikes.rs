//! Files that pass for plain samples, and are something else.

use scalefit_tables::{ReadOptions, Table};

use crate::{assert_mentions, codes, doubles, names, normals, npy, options, read_files, table, warnings};

const SIZES: [f64; 3] = [8.0, 12.0, 16.0];

fn draws(seed: u64, mean: f64, count: usize) -> Vec<f64> {
    let mut normal = normals(seed + mean as u64);
    (0..count).map(|_| mean + normal()).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn read_sizes(file: impl Fn(f64) -> Vec<u8>, options: &ReadOptions) -> Result<Table, String> {
    let files = SIZES.map(|size| (format!("L{size}"), file(size)));
    let files = Vec::from_iter(files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])));
    read_files(&files, options).map(|mut series| series.remove(0)).map_err(|error| error.to_string())
}

#[test]
fn an_array_of_chains_is_one_quantity() {
    for shape in ["(4, 300)", "(300, 4)"] {
        let array = |size| npy("'<f8'", false, shape, doubles(draws(1, size, 1200)));
        let found = read_sizes(array, &options(|options| options.columns = Some(names("A")))).unwrap();
        assert_eq!((found.dataset.observables(), found.chains[1].chains), (&names("A")[..], 4));
        assert!((found.dataset.means()[1][0] - mean(&draws(1, 12.0, 1200))).abs() < 1e-12);
        assert_mentions(
            &read_sizes(array, &ReadOptions::default()).unwrap_err(),
            &["chains of one", "--columns A"],
        );
    }
}

#[test]
fn a_column_for_each_size_gives_the_sizes() {
    let columns = SIZES.map(|size| draws(2, size, 300));
    let row = |row: usize| {
        format!(
            "{},{},{}\n",
            columns[0][row],
            columns[1][row],
            columns[2].get(row + 50).map_or(String::new(), f64::to_string)
        )
    };
    let rows: String = (0..300).map(row).collect();
    let json = format!(r#"{{"8": {:?}, "12": {:?}, "16": {:?}}}"#, columns[0], columns[1], columns[2]);
    for (file, last) in
        [(format!("L=8,L=12,L=16\n{rows}"), 250), (format!("A_N8,A_N12,A_N16\n{rows}"), 250), (json, 300)]
    {
        let data = table(file).dataset;
        assert_eq!((data.sizes(), data.samples()), (&SIZES[..], Some(&[300, 300, last][..])));
        assert!((data.means()[1][0] - mean(&columns[1])).abs() < 1e-12);
    }
    assert_eq!(table("d,L1,L2,L3\n8,1,2,3\n16,2,3,5\n").dataset.observables(), ["L1", "L2", "L3"]);

    let wide = "T,U_L=8,err,U_L=16,err\n2.2,0.62,0.01,0.64,0.02\n2.3,0.58,0.01,0.55,0.02\n";
    let inputs = vec![scalefit_tables::Input::stream("t.csv", wide.as_bytes())];
    let scan = scalefit_tables::read_scans(inputs, &ReadOptions::default()).unwrap().remove(0).scan;
    let last = &scan.rows()[3];
    assert_eq!(
        (last.size, last.control, &last.means[..], scan.error(3, 0)),
        (16.0, 2.3, &[0.55][..], Some(0.02))
    );
}

#[test]
fn running_averages_are_named_and_a_relaxation_is_not() {
    let is_named = |seed: u64, value: &dyn Fn(&[f64]) -> f64| {
        let samples = draws(seed, 5.0, 200);
        let file: String = (1..=200).map(|count| format!("8,{}\n", value(&samples[..count]))).collect();
        let found = table(format!("L,A\n{file}"));
        assert_eq!(codes(&found).contains(&"running_averages"), found.dataset.caveats().len() == 1);
        codes(&found).contains(&"running_averages")
    };
    let count = |value: &dyn Fn(&[f64]) -> f64| (0..40).filter(|&seed| is_named(seed, value)).count();
    assert!(count(&mean) >= 36);
    assert_eq!(count(&|so_far| so_far[so_far.len() - 1]), 0);
    assert_eq!(count(&|so_far| so_far[so_far.len() - 1] + 100.0 * (-(so_far.len() as f64) / 10.0).exp()), 0);
}

#[test]
fn rows_that_were_never_filled_are_left_out_and_zeros_among_the_samples_stay() {
    let read = |zeros: std::ops::Range<usize>| {
        let array = |size| {
            let mut values = draws(3, size, 400);
            values[zeros.clone()].fill(0.0);
            npy("'<f8'", false, "(200, 2)", doubles(values))
        };
        read_sizes(array, &options(|options| options.columns = Some(names("A,B")))).unwrap()
    };
    let unfilled = read(300..400);
    assert_mentions(&warnings(&unfilled), &["nothing but zeros", "8 (50), 12 (50)"]);
    let first_column: Vec<f64> = draws(3, 8.0, 300).into_iter().step_by(2).collect();
    assert!((unfilled.dataset.means()[0][0] - mean(&first_column)).abs() < 1e-12);
    let among = read(300..310);
    assert!(among.dataset.samples() == Some(&[200; 3]) && !codes(&among).contains(&"lines_left_out"));
}

#[test]
fn a_parameter_in_the_files_own_headers_keeps_them_apart() {
    let file = |seed, temperature: f64| {
        draws(seed, 5.0, 200)
            .iter()
            .fold(format!("# T = {temperature}\n# A\n"), |file, value| format!("{file}{value}\n"))
    };
    let (cold, hot) = (file(1, 2.25), file(2, 2.5));
    let files = [("L8_job0.dat", cold.as_bytes()), ("L8_job1.dat", hot.as_bytes())];
    let mixed = read_files(&files, &ReadOptions::default()).unwrap().remove(0);
    assert_mentions(&warnings(&mixed), &["T = 2.25 and T = 2.5", "--series-by T"]);
    let apart = read_files(&files, &options(|options| options.series_columns = names("T"))).unwrap();
    assert_eq!(
        Vec::from_iter(apart.iter().map(|own| (own.dataset.name(), own.cautions.len()))),
        [("T=2.25", 0), ("T=2.5", 0)]
    );
}
