//! Where the size comes from, and rows at sizes that are not selected.

use scalefit_analysis::SizeFilter;
use scalefit_tables::{ReadOptions, Table};

use crate::{
    assert_mentions, assert_refused, codes, names, normals, options, read_files, table, table_with, warnings,
};

const SIZES: [f64; 4] = [8.0, 12.0, 16.0, 24.0];

/// A table of means, in which `lead` makes the first cells from the number of the row and the size.
fn means(header: &str, lead: impl Fn(usize, f64) -> String) -> String {
    let row = |(row, &size): (usize, &f64)| format!("{},{}.5,0.1\n", lead(row + 1, size), size * size);
    format!("{header},A,A_err\n{}", SIZES.iter().enumerate().map(row).collect::<String>())
}

#[test]
fn the_size_is_the_column_that_behaves_like_one() {
    let files = [
        means("T,Lx,Ly", |_, size| format!("2.269,{size},{size}")),
        means("beta,Nx,Ny", |_, size| format!("1,{size},{}", 2.0 * size)),
        means("run,linear_size", |row, size| format!("{row},{size}")),
        means("k,side", |row, size| format!("{row},{size}")),
        means("k,W", |row, size| format!("{},{size}", row - 1)),
        means("Tc,W", |_, size| format!("{},{size}", 2.269 + 1.0 / size)),
        format!("J,Lx,A\n{}", SIZES.map(|size| format!("3,{size},{}\n", size.sqrt())).concat()),
        format!(
            "T,W,A\n{}",
            SIZES
                .map(|size| (0..250)
                    .map(|row| format!("2.2,{size},{}\n", f64::from(row).sin() + size))
                    .collect::<String>())
                .concat()
        ),
        means("q,W", |_, size| format!("3,{size}")),
        means("sweeps,n_sites,Lx", |_, size| format!("{},{},{size}", 100.0 * size, size * size)),
        means("lattice_size,n", |_, size| format!("{size},{}", 4800.0 / size)),
        means("n,chain length", |_, size| format!("1000,{size}")),
        means("n,L", |_, size| format!("1000,{size}")),
        means("N,bin_size", |row, size| format!("{size},{}", 100 - row)),
        means("size", |_, size| format!("{size}x{size}")),
        means("lattice", |_, size| format!("{size}×{size}×{size}")),
        means("system", |_, size| format!("L={size}")),
    ];
    for file in files {
        assert_eq!(table(&file).dataset.sizes(), SIZES, "{file}");
    }
}

#[test]
fn where_two_columns_could_be_the_size_the_flag_settles_it() {
    let files = [
        means("W,n", |_, size| format!("{size},{}", 4800.0 / size)),
        means("run,W", |row, size| format!("{row},{size}")),
        means("T,W,H", |row, size| format!("2.269,{size},{}", row * row)),
    ];
    for file in files {
        assert_refused(&file, &["W", "could be the size", "--size-column"]);
        assert_eq!(table_with(&file, &options(|o| o.size_column = Some("W".into()))).dataset.sizes(), SIZES);
    }
    assert_refused(means("size", |_, size| format!("{size}x100")), &["line 2", "`8x100`", "one side"]);
}

fn sweeps(name: impl Fn(usize, f64) -> String, options: &ReadOptions) -> Result<Table, String> {
    let file = |size: f64| {
        let mut normal = normals(size as u64);
        format!(
            "sweep A B\n{}",
            (1..=300).map(|sweep| format!("{sweep} {} {}\n", size + normal(), normal())).collect::<String>()
        )
    };
    let files: Vec<_> =
        SIZES.iter().enumerate().map(|(index, &size)| (name(index, size), file(size))).collect();
    let files: Vec<_> = files.iter().map(|(name, file)| (name.as_str(), file.as_bytes())).collect();
    read_files(&files, options).map(|mut series| series.remove(0)).map_err(|error| error.to_string())
}

#[test]
fn a_counter_is_not_the_size_of_raw_samples() {
    let default = ReadOptions::default();
    assert_eq!(
        sweeps(|_, size| format!("ising_{size}x{size}.dat"), &default).unwrap().dataset.sizes(),
        SIZES
    );
    assert_eq!(
        sweeps(|_, size| format!("L{size}_n{}.dat", 4800.0 / size), &default).unwrap().dataset.sizes(),
        SIZES
    );

    let given = options(|o| o.file_sizes = Some(SIZES.into()));
    let unclear: [fn(usize, f64) -> String; 2] =
        [|_, size| format!("ising_{size}_n{}.dat", 4800.0 / size), |index, _| format!("job{index}.dat")];
    for name in unclear {
        assert_mentions(&sweeps(name, &default).unwrap_err(), &["--file-sizes"]);
        assert_eq!(sweeps(name, &given).unwrap().dataset.sizes(), SIZES);
    }
}

#[test]
fn a_number_in_the_name_of_a_whole_table_is_not_its_size() {
    for file in ["width A B\n8 1.5 2.5\n12 2.5 4.5\n".into(), means("width", |_, size| size.to_string())] {
        let series = read_files(&[("results_N1000.dat", file.as_bytes())], &ReadOptions::default()).unwrap();
        assert_eq!(series[0].dataset.sizes()[..2], SIZES[..2]);
    }
    let falling =
        read_files(&[("results_N1000.dat", b"x A\n9.5 3\n4.5 2\n2.5 1\n")], &ReadOptions::default());
    assert_eq!(falling.unwrap()[0].dataset.sizes(), [2.5, 4.5, 9.5]);
}

#[test]
fn a_bad_row_matters_only_at_a_selected_size() {
    let good = means("L", |_, size| size.to_string());
    let cases = [
        ("256,nan,nan\n", options(|o| o.max_size = Some(192.0))),
        ("0,0,0\n", options(|o| o.min_size = Some(8.0))),
        ("9,,\n", options(|o| o.sizes = SizeFilter::Even)),
        ("10,1,-1\n", options(|o| o.sizes = SizeFilter::List(vec![8.0, 12.0]))),
    ];
    for (row, selection) in cases {
        let file = format!("{good}{row}");
        assert_refused(&file, &["line 6"]);
        let found = table_with(&file, &selection);
        assert_eq!(found.dataset, table(&good).dataset);
        assert_mentions(&warnings(&found), &["line 6", "not selected"]);
    }
    let refusal =
        read_files(&[("t", format!("{good}32,nan,nan\n").as_bytes())], &options(|o| o.max_size = Some(32.0)));
    assert_mentions(&refusal.unwrap_err().to_string(), &["line 6"]);
}

#[test]
fn a_bad_size_of_a_json_series_is_left_out_of_its_covariance() {
    let file = r#"{"sizes": [8, 16, 32], "observables": ["A"], "means": [[1], [NaN], [3]],
                   "covariance": [[4, null, 1], [null, null, null], [1, null, 9]]}"#;
    assert_refused(file, &["means[1][0]"]);
    let data = table_with(file, &options(|o| o.sizes = SizeFilter::List(vec![8.0, 32.0]))).dataset;
    assert_eq!((data.sizes(), data.covariance((0, 0), (1, 0))), (&[8.0, 32.0][..], 1.0));
}

#[test]
fn a_parameter_that_is_not_read_is_still_watched() {
    let mut normal = normals(1);
    let mut file = |name: &str, values: [&str; 2]| {
        let mut rows = |size, value| {
            (0..300).map(|_| format!("{size},{value},{},{}\n", normal(), normal())).collect::<String>()
        };
        format!("L,{name},A,B\n{}{}{}", rows(8, values[0]), rows(16, values[0]), rows(16, values[1]))
    };
    let chosen = options(|o| o.observables = Some(names("A,B")));
    for (name, values) in [("T", ["2.269", "2.3"]), ("coupling", ["0.44", "0.45"]), ("q", ["2", "3"])] {
        let file = file(name, values);
        assert_mentions(
            &warnings(&table_with(&file, &chosen)),
            &["At size 16", values[1], &format!("--series-by {name}")],
        );

        let mut cured = chosen.clone();
        cured.series_columns = names(name);
        let series = read_files(&[("t", file.as_bytes())], &cured).unwrap();
        assert_eq!(series.iter().map(codes).collect::<Vec<_>>(), [[""; 0]; 2]);
        (cured.series_columns, cured.columns) = (Vec::new(), Some(names("L,_,A,B")));
        assert_eq!(codes(&table_with(&file, &cured)), [""; 0]);
    }
    assert_eq!(codes(&table_with(file("T", ["2.3", "2.30"]), &chosen)), [""; 0]);
}
