//! One table, in each of the layouts that programs give it.

use scalefit_analysis::Dataset;
use scalefit_tables::{ReadOptions, Table};

use crate::{
    assert_mentions, assert_refused, codes, doubles, gzip, names, normals, npy, npz, options, read_files,
    reading, table, table_with, warnings,
};

const WIDE: &str = "L,A,A_err,B,B_err\n8,1.5,0.125,2.5,0.25\n16,3.5,0.5,4.5,0.75\n";

#[track_caller]
fn assert_alike(found: &Dataset, expected: &Dataset) {
    assert_eq!((found.sizes(), found.observables()), (expected.sizes(), expected.observables()));
    assert_eq!((found.means(), found.uncertainty()), (expected.means(), expected.uncertainty()));
}

#[track_caller]
fn assert_wide(found: &Table) {
    assert_alike(&found.dataset, &table(WIDE).dataset);
    assert_eq!(warnings(found), "");
}

fn files(files: &[(&str, &str)], options: &ReadOptions) -> Result<Table, String> {
    let files: Vec<_> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    read_files(&files, options).map(|mut series| series.remove(0)).map_err(|error| error.to_string())
}

/// 300 samples of A and of B at one size.
fn samples(size: u32) -> [Vec<f64>; 2] {
    let mut normal = normals(size.into());
    let a: Vec<f64> = (0..300).map(|_| f64::from(size) + normal()).collect();
    let b = a.iter().map(|a| 3.0 * a + normal()).collect();
    [a, b]
}

fn each_sample(row: impl Fn(u32, usize, f64, f64) -> String) -> String {
    let rows = |size| {
        let [a, b] = samples(size);
        (0..a.len()).map(|index| row(size, index, a[index], b[index])).collect::<String>()
    };
    [8, 16].map(rows).concat()
}

#[track_caller]
fn assert_samples(found: &Table) {
    assert_alike(
        &found.dataset,
        &table(format!("L,A,B\n{}", each_sample(|size, _, a, b| format!("{size},{a},{b}\n")))).dataset,
    );
    assert_eq!(warnings(found), "");
}

#[test]
fn a_file_for_each_observable() {
    let (a, b) = ("8 1.5 0.125\n16 3.5 0.5\n", "16 4.5 0.75\n8 2.5 0.25\n");
    let default = ReadOptions::default();
    assert_wide(
        &files(&[("1", &format!("# N A err\n{a}")), ("2", &format!("L B B_err\n{b}"))], &default).unwrap(),
    );
    assert_wide(
        &files(
            &[("out/A.dat", &format!("N mean err\n{a}")), ("out/B.dat", &format!("N mean err\n{b}"))],
            &default,
        )
        .unwrap(),
    );

    let bare = [("ising_A.dat", a), ("ising_B.dat", b)];
    assert_mentions(&files(&bare, &default).unwrap_err(), &["--columns N,A,err"]);
    assert_wide(&files(&bare, &options(|o| o.columns = Some(names("N,A,err")))).unwrap());

    let parts = files(
        &[("small.dat", "N mean err\n8 1.5 0.1\n"), ("large.dat", "N mean err\n16 3.5 0.5\n")],
        &default,
    );
    assert_eq!(parts.unwrap().dataset.means(), [[1.5], [3.5]]);
}

#[test]
fn raw_samples_in_a_file_for_each_observable_and_size_keep_their_covariance() {
    for headers in [["A\n", "B\n"], ["", ""]] {
        let file = |k: usize, size| {
            headers[k].to_owned()
                + &samples(size)[k].iter().map(|value| format!("{value}\n")).collect::<String>()
        };
        let texts = [file(0, 8), file(0, 16), file(1, 8), file(1, 16)];
        let all: Vec<_> = ["A_L8.dat", "A_L16.dat", "B_L8.dat", "B_L16.dat"]
            .into_iter()
            .zip(texts.iter().map(String::as_str))
            .collect();
        assert_samples(&files(&all, &ReadOptions::default()).unwrap());
    }
}

#[test]
fn a_size_that_one_observable_lacks_is_left_out_only_if_that_one_is_read() {
    let both = [("a", "N A err\n8 1 0.1\n16 2 0.1\n"), ("b", "N B err\n8 3 0.1\n")];
    let found = files(&both, &ReadOptions::default()).unwrap();
    assert_eq!(found.dataset.means(), [[1.0, 3.0]]);
    assert_mentions(&warnings(&found), &["B at size 16", "--observables"]);
    assert_eq!(
        files(&both, &options(|o| o.observables = Some(names("A")))).unwrap().dataset.means(),
        [[1.0], [2.0]]
    );
}

#[test]
fn long_format() {
    assert_wide(&table("L,quantity,mean,error\n8,A,1.5,0.125\n8,B,2.5,0.25\n16,B,4.5,0.75\n16,A,3.5,0.5\n"));
    assert_wide(&table("observable N X\nA 8 1.5+-0.125\nA 16 3.5+-0.5\nB 8 2.5+-0.25\nB 16 4.5+-0.75\n"));
    assert_samples(&table(format!(
        "L,step,variable,value\n{}",
        each_sample(|size, step, a, b| format!("{size},{step},A,{a}\n{size},{step},B,{b}\n"))
    )));
    let melted = [
        each_sample(|size, _, a, _| format!("{size},A,{a}\n")),
        each_sample(|size, _, _, b| format!("{size},B,{b}\n")),
    ];
    assert_samples(&table(format!("L,variable,value\n{}", melted.concat())));
    assert_wide(&table(
        "error,mean,quantity,L\nm,m,-,-\n0.125,1.5,A,8\n0.25,2.5,B,8\n0.5,3.5,A,16\n0.75,4.5,B,16\n",
    ));
    assert_refused("L,quantity,mean,error\n8,A,1,0.1\n8,B,nan,0.1\n", &["line 3", "(B)", "`nan`"]);
}

#[test]
fn labels_under_an_unknown_name_may_be_series_instead() {
    let file = "L,what,value,err\n8,A,1.5,0.125\n8,B,2.5,0.25\n16,A,3.5,0.5\n16,B,4.5,0.75\n";
    assert_alike(&table(file).dataset, &table(WIDE).dataset);
    assert_mentions(&warnings(&table(file)), &["--series-by what"]);
    let series =
        read_files(&[("t", file.as_bytes())], &options(|o| o.series_columns = names("what"))).unwrap();
    assert_eq!((series[1].dataset.name(), series[1].dataset.means()), ("B", &[vec![2.5], vec![4.5]][..]));
}

#[test]
fn the_two_row_header_of_pandas() {
    let rows = WIDE.split_once('\n').unwrap().1;
    for header in [
        ",A,A,B,B\n,mean,sem,mean,sem\nL,,,,\n",
        "L,A,A,B,B\n,mean,sem,mean,sem\n",
        ",A,,B,\n,mean,sem,mean,sem\nL,,,,\n",
        ",mean,sem,mean,sem\n,A,A,B,B\nL,,,,\n",
    ] {
        assert_wide(&table(format!("{header}{rows}")));
    }
    assert_wide(&table(format!("      A        B\n   mean  sem  mean  sem\nL\n{}", rows.replace(',', "  "))));
    let spreads = table(
        ",A,A,A,B,B,B\n,mean,std,count,mean,std,count\nL,,,,,,\n8,1.5,1.25,100,2.5,2.5,100\n16,3.5,2,16,4.5,3,16\n",
    );
    assert_wide(&spreads);
    assert_eq!(spreads.dataset.samples(), Some(&[100, 16][..]));
}

#[test]
fn tables_as_json() {
    let records = [
        r#"{"L": 8, "A": 1.5, "A_err": 0.125, "B": 2.5, "B_err": 0.25}"#,
        r#"{"B_err": 0.75, "L": 16, "A": 3.5, "A_err": 0.5, "B": "4.5"}"#,
    ];
    let forms = [
        r#"{"L": [8, 16], "A": {"mean": [1.5, 3.5], "err": [0.125, 0.5]}, "B": {"mean": [2.5, 4.5], "err": [0.25, 0.75]}}"#.into(),
        records.join("\n").replace("\"A\"", "\"('A', 'mean')\"").replace("A_err", "('A', 'sem')"),
        format!("[{}]", records.join(",")),
        records.join("\r\n"),
        format!(r#"{{"T": 2.269, "data": [{}]}}"#, records.join(",")),
        format!(r#"{{"0": {}, "1": {}}}"#, records[0], records[1]),
        r#"{"L": [8, 16], "A": [1.5, 3.5], "A_err": [0.125, 0.5], "B": [2.5, 4.5], "B_err": [0.25, 0.75]}"#.into(),
        r#"{"A": {"8": 1.5, "16": 3.5}, "A_err": {"8": 0.125, "16": 0.5}, "B": {"8": 2.5, "16": 4.5}, "B_err": {"8": 0.25, "16": 0.75}}"#.into(),
        r#"{"columns": ["L", "A", "A_err", "B", "B_err"], "index": [0, 1], "data": [[8, 1.5, 0.125, 2.5, 0.25], [16, 3.5, 0.5, 4.5, 0.75]]}"#.into(),
        r#"{"8": {"A": {"value": 1.5, "err": 0.125}, "B": "2.50(25)"}, "16": {"A": {"value": 3.5, "err": 0.5}, "B": "4.50(75)"}}"#.into(),
    ];
    for form in forms {
        assert_wide(&table(form));
    }
    assert_wide(&files(&[("a.json", records[0]), ("b.json", records[1])], &ReadOptions::default()).unwrap());
    let matrix = "[[8, 1.5, 0.125, 2.5, 0.25], [16, 3.5, 0.5, 4.5, 0.75]]";
    assert_wide(&table_with(matrix, &options(|o| o.columns = Some(names("L,A,err,B,err")))));
    assert_refused(records.join("\n").replace("3.5", "NaN"), &["record 2", "(A)", "not a finite number"]);
    assert_refused(r#"{"L": [8, 16], "A": [1, 2, 3]}"#, &["A: the list has 3 entries"]);
}

#[test]
fn json_lines_stream_raw_samples_up_to_a_crash() {
    let lines = each_sample(|size, _, a, b| format!("{{\"L\": {size}, \"A\": {a}, \"B\": {b}}}\n"));
    assert_samples(&table(&lines));
    let lists =
        |size| format!(r#"{{"L": {size}, "A": {:?}, "B": {:?}}}"#, samples(size)[0], samples(size)[1]);
    assert_samples(&table([8, 16].map(lists).join("\n")));
    assert_refused(r#"[{"L": 8, "A": [1.5, 0.1]}, {"L": 16, "A": [2.5, 0.1]}]"#, &["only A", "X_err"]);
    let list = format!("[{}", lines.replace('\n', ","));
    for cut in [format!("{lines}{{\"L\": 16, \"A\": 1"), list] {
        assert_alike(&table(&cut).dataset, &table(&lines).dataset);
        assert_mentions(&warnings(&table(&cut)), &["after record 600"]);
    }
}

/// A task as Carlo.jl writes it: whole numbers as reals, NaN, lists of one, lists that are curves, and its own timings.
fn carlo_task(size: u32, temperature: f64, [a, a_error, b, b_error]: [f64; 4]) -> String {
    let result = |mean: String, error: String, time: &str| {
        format!(
            r#"{{"error": {error}, "covariance": null, "autocorr_time": {time}, "rebin_len": 86.0, "internal_bin_len": 5.0,
                "mean": {mean}, "rebin_count": 23.0}}"#
        )
    };
    format!(
        r#"{{"task": "job.data/task{size}{temperature}",
            "parameters": {{"T": {temperature}, "sweeps": {size}000.0, "Ly": {size}.0, "binsize": 5.0, "Lx": {size}.0, "h": [1, 2], "cluster": true}},
            "results": {{"A": {}, "_ll_sweep_time": {}, "Correlation": {}, "B": {}}},
            "version": {{"carlo_version": "0.3.4", "mc_package": "Ising"}}}}"#,
        result(a.to_string(), a_error.to_string(), "4.7"),
        result(format!("{size}e-6"), "1e-7".into(), "0.0"),
        result("[1.0, 0.7]".into(), "[0.0, 0.1]".into(), "7.0"),
        result(format!("[{b}]"), format!("[{b_error}]"), "NaN"),
    )
}

#[test]
fn the_results_of_carlo_jl() {
    let at = |temperature| {
        [
            carlo_task(8, temperature, [1.5, 0.125, 2.5, 0.25]),
            carlo_task(16, temperature, [3.5, 0.5, 4.5, 0.75]),
        ]
        .join(",")
    };
    let found = table(format!("[{}]", at(2.27)));
    assert_wide(&found);
    assert_mentions(&reading(&found), &["results of Carlo.jl", "Correlation"]);
    assert_mentions(&warnings(&table(format!("[{}]", at(2.27).replace("4.7", "90")))), &["bins of A"]);
    assert_mentions(&warnings(&table(format!("[{}]", at(2.27).replace("4.7", "20")))), &["bins of A"]);
    assert!(!warnings(&found).contains("bins of"));

    let scan = format!("[{},{}]", at(2.27), at(2.3));
    assert_refused(&scan, &["another T", "--series-by T"]);
    read_files(&[("t", scan.as_bytes())], &options(|o| o.series_columns = names("T")))
        .unwrap()
        .iter()
        .for_each(assert_wide);
}

#[test]
fn gzip_holds_any_format() {
    let (first, second) = WIDE.split_at(25);
    assert_wide(&table([gzip(first), gzip(second)].concat()));
    assert_wide(&table(gzip(
        r#"{"sizes": [8, 16], "observables": ["A", "B"], "means": [[1.5, 2.5], [3.5, 4.5]], "errors": [[0.125, 0.25], [0.5, 0.75]]}"#,
    )));
    let array = |size| gzip(npy("'<f8'", false, "(2, 300)", doubles(samples(size).concat())));
    let series = read_files(
        &[("L8.npy.gz", &array(8)), ("L16.npy.gz", &array(16))],
        &options(|o| o.columns = Some(names("A,B"))),
    );
    assert_samples(&series.unwrap()[0]);

    let mut damaged = gzip(WIDE);
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    assert_refused(damaged, &["damaged"]);
    assert_refused(gzip(gzip(WIDE)), &["compressed twice"]);
}

#[test]
fn an_archive_that_swells_without_end_is_refused() {
    let mut archive = npz(&[("A", vec![0; 100])], true);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[directory + 24..][..4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    assert_refused(archive, &["200 times its size", "unpack it"]);
}

#[test]
fn arrays_in_an_archive() {
    let array = |shape: &str, values: &[f64]| npy("'<f8'", false, shape, doubles(values.iter().copied()));
    let column = |values: &[f64]| array(&format!("({},)", values.len()), values);
    let columns = [
        ("L", [8.0, 16.0]),
        ("A", [1.5, 3.5]),
        ("A_err", [0.125, 0.5]),
        ("B", [2.5, 4.5]),
        ("B_err", [0.25, 0.75]),
    ];
    let columns = columns.map(|(name, values)| (name, column(&values)));
    let text = |letters: &str| {
        npy("'<U1'", false, "(2,)", letters.chars().flat_map(|letter| u32::from(letter).to_le_bytes()))
    };
    let series = [
        ("sizes", column(&[8.0, 16.0])),
        ("observables", text("AB")),
        ("means", npy("'<f8'", true, "(2, 2)", doubles([1.5, 3.5, 2.5, 4.5]))),
        ("errors", array("(2, 2)", &[0.125, 0.25, 0.5, 0.75])),
    ];
    for is_compressed in [false, true] {
        assert_wide(&table(npz(&columns, is_compressed)));
        assert_wide(&table(npz(&series, is_compressed)));
    }

    let [small, large] = [8, 16].map(samples);
    let by_size = [("A_L8", &small[0]), ("B_L8", &small[1]), ("A_L16", &large[0]), ("B_L16", &large[1])];
    assert_samples(&table(npz(&by_size.map(|(name, values)| (name, column(values))), true)));
    let with_size = |size: f64, [a, b]: &[Vec<f64>; 2]| {
        npz(&[("A", column(a)), ("B", column(b)), ("L", array("()", &[size]))], true)
    };
    assert_samples(
        &read_files(
            &[("a", &with_size(8.0, &small)), ("b", &with_size(16.0, &large))],
            &ReadOptions::default(),
        )
        .unwrap()[0],
    );
    let tables = [("L8", array("(2, 300)", &small.concat())), ("L16", array("(2, 300)", &large.concat()))];
    assert_samples(&table_with(npz(&tables, true), &options(|o| o.columns = Some(names("A,B")))));

    assert_refused(
        npz(&[("A", column(&small[0])), ("B", column(&[1.0, 2.0]))], true),
        &["array B", "2 rows", "300"],
    );
    let mut damaged = npz(&columns, false);
    let value = damaged.windows(8).position(|bytes| bytes == 3.5_f64.to_le_bytes()).unwrap();
    damaged[value] ^= 1;
    assert_refused(damaged, &["array A", "checksum"]);
}

#[test]
fn the_fields_of_a_record_are_named_as_numpy_means_them() {
    let descr = r#"[('N', '<i4'), ('', '|V4'), ('$\\chi$', '<f8'), ('$\\chi$_err', '<f8'), (('title', '\xb5'), '<f8'), ('~_err', '<f8'), ('model', '|S2')]"#;
    let record = [&8_i32.to_le_bytes()[..], &[7; 4], &doubles([1.0, 0.1, 2.0, 0.2]), b"x\0"].concat();
    let mut file = npy(descr, false, "(1,)", record);
    *file.iter_mut().find(|byte| **byte == b'~').unwrap() = 0xb5;
    let found = table(file);
    assert_eq!((found.dataset.name(), found.dataset.observables()), ("x", &names("$\\chi$,µ")[..]));
    assert_eq!((found.dataset.errors().unwrap(), codes(&found)), (vec![vec![0.1, 0.2]], vec![]));
}
