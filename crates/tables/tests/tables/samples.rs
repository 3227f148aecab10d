//! Raw samples, in one file or in one file a size.

use scalefit_tables::{ReadOptions, Table};

use crate::{assert_mentions, codes, names, normals, npy, options, read_files, reading, table};

const SIZES: [u32; 3] = [8, 16, 32];
const COUNT: usize = 300;

fn samples(size: u32) -> Vec<[f64; 2]> {
    let mut normal = normals(size.into());
    (0..COUNT).map(|_| [f64::from(size) + normal(), 1.0 + normal()]).collect()
}

/// The samples as text, each after what `lead` makes of its number.
fn rows(size: u32, lead: impl Fn(usize) -> String) -> String {
    samples(size).iter().enumerate().map(|(row, [a, b])| format!("{}{a} {b}\n", lead(row))).collect()
}

fn in_one_file() -> String {
    format!("L A B\n{}", SIZES.map(|size| rows(size, |_| format!("{size} "))).concat())
}

fn from_files(
    name: fn(u32) -> String,
    file: fn(u32) -> Vec<u8>,
    options: &ReadOptions,
) -> Result<Table, String> {
    let files = SIZES.map(|size| (name(size), file(size)));
    let files: Vec<_> = files.iter().rev().map(|(name, bytes)| (name.as_str(), &bytes[..])).collect();
    read_files(&files, options).map(|mut series| series.remove(0)).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_same(found: &Table) {
    let (found, expected) = (&found.dataset, table(in_one_file()).dataset);
    assert_eq!((found.sizes(), found.means()), (expected.sizes(), expected.means()));
    assert_eq!((found.samples(), found.uncertainty()), (expected.samples(), expected.uncertainty()));
}

#[test]
fn a_few_samples_give_the_textbook_mean_and_covariance() {
    let table = table("N A B\n8 1 2\n8 2 1\n8 4 7\n8 5 6\n");
    assert_eq!(table.dataset.means(), [[3.0, 4.0]]);
    for ((k, l), sum_of_products) in [((0, 0), 10.0), ((0, 1), 14.0), ((1, 1), 26.0)] {
        assert!((table.dataset.covariance((0, k), (0, l)) - sum_of_products / 12.0).abs() < 1e-14);
    }
    assert_eq!(codes(&table), ["series_too_short"]);
}

#[test]
fn sizes_may_take_turns() {
    let all = SIZES.map(samples);
    let turn = |row: usize| {
        SIZES.iter().zip(&all).map(move |(size, s)| format!("{size},{},{}\n", s[row][0], s[row][1]))
    };
    assert_same(&table((0..COUNT).flat_map(turn).collect::<String>()));
}

#[test]
fn one_file_a_size_takes_the_size_from_its_name() {
    let default = ReadOptions::default();
    let headed = |size| format!("A B\n{}", rows(size, |_| String::new())).into_bytes();
    let table = from_files(|size| format!("ising_L{size}_T2.27.dat"), headed, &default).unwrap();
    assert_same(&table);
    assert_mentions(&reading(&table), &["16 for ising_L16_T2.27", "raw samples"]);

    let bare = |size| rows(size, |_| String::new()).into_bytes();
    assert_same(&from_files(|size| format!("{size}/out.txt"), bare, &default).unwrap());
    let array = |size| {
        npy("'<f8'", false, "(300, 2)", samples(size).into_iter().flatten().flat_map(f64::to_le_bytes))
    };
    assert_same(&from_files(|size| format!("N={size}.npy"), array, &default).unwrap());
    let from_pandas =
        |size| format!(",0,1\n{}", rows(size, |row| format!("{row} "))).replace(' ', ",").into_bytes();
    assert_same(&from_files(|size| format!("L{size}.csv"), from_pandas, &default).unwrap());
    let told = options(|o| (o.file_sizes, o.columns) = (Some(vec![32.0, 16.0, 8.0]), Some(names("E,M"))));
    assert_same(&from_files(|size| format!("run{}.npy", size.ilog2()), array, &told).unwrap());
}

#[test]
fn a_size_column_outranks_the_name_unless_they_clash() {
    let default = ReadOptions::default();
    let with_size = |size| rows(size, |_| format!("{size} ")).into_bytes();
    assert_same(&from_files(|size| format!("job{}.dat", 7 * size), with_size, &default).unwrap());
    assert_same(&from_files(|size| format!("L{size}.dat"), with_size, &default).unwrap());
    let cluster_sizes =
        |size| format!("size A B\n{}", rows(size, |row| format!("{} ", 1 + row % 7))).into_bytes();
    let error = from_files(|size| format!("L{size}.dat"), cluster_sizes, &default).unwrap_err();
    assert_mentions(&error, &["column 1 (size)", "--size-column", "--observables"]);
}

#[test]
fn counters_and_parameters_are_no_observables() {
    let file = |size| {
        format!("t T seed A B\n{}", rows(size, |row| format!("{} 2.27 {} ", 10 * row, row * row % 11)))
            .into_bytes()
    };
    let table = from_files(|size| format!("L{size}.dat"), file, &ReadOptions::default()).unwrap();
    assert_same(&table);
    assert_mentions(&reading(&table), &["t (column 1): numbers the samples", "seed (column 3)"]);
    assert_mentions(&table.cautions[0].message, &["column T is left out"]);
}

#[test]
fn a_size_with_too_few_samples_is_left_out_with_a_warning() {
    let table = table(in_one_file() + "64 1 2\n");
    assert_same(&table);
    assert_mentions(&table.cautions[0].message, &["Size 64", "line 902"]);
}

#[test]
fn a_huge_mean_costs_the_error_no_digits() {
    let shifted: String =
        (0..4096).map(|row| format!("8 {} {}\n", 1e15 + f64::from(row % 2), row % 3)).collect();
    let error = table(format!("N A B\n{shifted}")).dataset.errors().unwrap()[0][0];
    assert!((error / (0.25 / 4095_f64).sqrt() - 1.0).abs() < 1e-12, "{error}");
}

#[test]
fn a_size_column_that_contradicts_the_file_names_is_refused() {
    let file = |size: u32| format!("N A B\n{}", rows(size, |_| format!("{} ", size * size))).into_bytes();
    let error = from_files(|size| format!("L{size}.dat"), file, &ReadOptions::default()).unwrap_err();
    assert_mentions(&error, &["L32.dat", "gives the size 32", "--size-column", "--file-sizes"]);
    let given = options(|options| options.file_sizes = Some(vec![32.0, 16.0, 8.0]));
    assert_same(&from_files(|size| format!("L{size}.dat"), file, &given).unwrap());
}

#[test]
fn samples_at_different_temperatures_are_not_mixed_silently() {
    let files = SIZES.map(|seed| {
        format!(
            "A B\n{}",
            samples(seed).iter().map(|[a, b]| format!("{} {b}\n", a - f64::from(seed))).collect::<String>()
        )
    });
    let codes_for = |names: [&str; 3]| {
        let series =
            read_files(&[0, 1, 2].map(|k| (names[k], files[k].as_bytes())), &ReadOptions::default()).unwrap();
        codes(&series[0]).join(" ")
    };
    assert_eq!(codes_for(["L8_T2.2.dat", "L8_T2.3.dat", "L16_T2.2.dat"]), "files_differ");
    assert_eq!(codes_for(["L8_T2.2_1.dat", "L8_T2.2_2.dat", "L16_T2.3_1.dat"]), "");

    let alternating = |size: u32| rows(size, |row| format!("{size} 2.{} ", 2 + row % 2));
    let table = table(format!("L T A B\n{}", SIZES.map(alternating).concat()));
    assert_mentions(&table.cautions[0].message, &["T is fitted as an observable", "--series-by T"]);
}
