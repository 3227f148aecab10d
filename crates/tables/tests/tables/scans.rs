//! Scans through a control parameter, in the forms that people keep them, and the rows that `--where` picks.

use scalefit_analysis::critical::{Noise, Scan};
use scalefit_tables::{Column, Error, Frame, Input, ReadOptions, ScanTable, read_scans, to_csv, to_json};

use crate::{
    assert_mentions, codes, deriving, doubles, names, normals, npy, options, read_files, table_with,
};

type Files = Vec<(String, Vec<u8>)>;

/// Size, control parameter and mean. The grid narrows as the size grows, and only 2.25 is on all.
fn points() -> Vec<(f64, f64, f64)> {
    let grid =
        |size: f64| (-2..=2).map(move |step| (size, 2.25 + f64::from(step) / size, size + f64::from(step)));
    [8.0, 16.0, 32.0].into_iter().flat_map(grid).collect()
}

/// The points in files, each with the header that `name_and_header` gives for its first.
fn files(name_and_header: impl Fn(f64, f64) -> [String; 2], row: impl Fn(f64, f64, f64) -> String) -> Files {
    let mut files = Files::new();
    for (size, x, mean) in points() {
        let [name, header] = name_and_header(size, x);
        if files.iter().all(|(own, _)| *own != name) {
            files.push((name.clone(), header.into()));
        }
        files.iter_mut().find(|(own, _)| *own == name).unwrap().1.extend((row(size, x, mean) + "\n").bytes());
    }
    files
}

fn one_file(header: &str, row: impl Fn(f64, f64, f64) -> String) -> Files {
    files(|_, _| ["scan.csv".into(), format!("{header}\n")], row)
}

fn scans(files: &Files, options: &ReadOptions) -> Result<Vec<ScanTable>, Error> {
    read_scans(files.iter().map(|(name, bytes)| Input::stream(name, &bytes[..])).collect(), options)
}

fn series(files: &Files, options: &ReadOptions) -> Result<Vec<scalefit_tables::Table>, Error> {
    read_files(&Vec::from_iter(files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]))), options)
}

#[track_caller]
fn scan(files: &Files, options: &ReadOptions) -> ScanTable {
    let mut all = scans(files, options).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(all.len(), 1);
    all.remove(0)
}

fn rows(scan: &Scan) -> Vec<(f64, f64, f64)> {
    scan.rows().iter().map(|row| (row.size, row.control, row.means[0])).collect()
}

fn controlled_by(name: &str) -> ReadOptions {
    options(|options| options.control = Some(name.into()))
}

#[test]
fn every_arrangement_of_means_gives_the_same_scan() {
    let plain = |name: String, header: &str| [name, format!("{header}\n")];
    let mean = |_, _, mean| format!("{mean} 0.5");
    let carlo = |(size, x, mean)| {
        let results = format!(r#"{{"A": {{"mean": {mean}, "error": 0.5, "rebin_count": 50}}}}"#);
        let parameters = format!(r#"{{"Lx": {size}, "T": 0.1, "h": {x}, "sweeps": 1000}}"#);
        format!(r#"{{"task": "t", "parameters": {parameters}, "results": {results}}}"#)
    };
    let carlo = format!("[{}]", Vec::from_iter(points().into_iter().map(carlo)).join(","));
    let cases = [
        (["L", "T"], one_file("L,T,A,A_err", |size, x, mean| format!("{size},{x},{mean},0.5"))),
        (["d", "x"], one_file("x d A err", |size, x, mean| format!("{x} {size} {mean} 0.5"))),
        (["L", "K"], one_file("L,K,quantity,value,err", |size, x, mean| format!("{size},{x},A,{mean},0.5"))),
        (
            ["N", "g"],
            files(|size, _| plain(format!("N{size}.dat"), "g A err"), |_, x, a| format!("{x} {a} 0.5")),
        ),
        (
            ["L", "T"],
            files(|_, x| plain(format!("T{x}.dat"), "L A err"), |size, _, a| format!("{size} {a} 0.5")),
        ),
        (["L", "h"], files(|size, x| plain(format!("L={size}/h={x}/seed7.dat"), "A err"), mean)),
        (["L", "beta"], files(|size, x| plain(format!("L{size}_beta{x}").replace('.', "p"), "A err"), mean)),
        (
            ["L", "J2"],
            files(|size, x| plain(format!("{}", size * x), &format!("# L = {size}, J2 = {x}\nA err")), mean),
        ),
        (["L", "T"], one_file("# A err", |size, x, mean| format!("# L = {size}, T = {x}\n{mean} 0.5"))),
        (["Lx", "h"], vec![("job.results.json".into(), carlo.into())]),
    ];
    for (axes, files) in cases {
        for options in [ReadOptions::default(), controlled_by(axes[1])] {
            let ScanTable { scan, cautions, .. } = scan(&files, &options);
            assert_eq!([scan.size_name(), scan.control_name()], axes, "{}", files[0].0);
            assert_eq!((rows(&scan), scan.observables()), (points(), &names("A")[..]), "{axes:?}");
            assert_eq!((scan.noise(), cautions), (&Noise::Errors(vec![vec![0.5]; 15]), vec![]), "{axes:?}");
        }
    }
}

#[test]
fn the_noise_is_kept_as_it_was_given() {
    let read = |header, rest: &str| {
        scan(&one_file(header, |size, x, mean| format!("{size},{x},{mean}{rest}")), &ReadOptions::default())
            .scan
    };
    let bare = read("L,x,A", "");
    assert_eq!((rows(&bare), bare.noise()), (points(), &Noise::Unknown));
    assert_eq!(read("L,p,A,A_err", ",0").noise(), &Noise::Errors(vec![vec![0.0]; 15]));
    let block = vec![vec![0.25, 0.5], vec![0.5, 4.0]];
    assert_eq!(read("L,p,A,A_err,B,B_err,cov_A_B", ",0.5,7,2,0.5").noise(), &Noise::Rows(vec![block; 15]));
    let impossible = one_file("L,p,A,err,B,err,cov_A_B", |size, x, a| format!("{size},{x},{a},0.5,7,2,3"));
    let error = scans(&impossible, &ReadOptions::default()).unwrap_err().to_string();
    assert_mentions(&error, &["scan.csv, line 2", "L = 8, p = 2", "positive semi-definite"]);
}

#[test]
fn a_frame_is_parted_into_series_and_sizes_are_selected() {
    let column = |value: fn(&(f64, f64, f64)) -> f64| {
        Column::numbers(Vec::from_iter(points().iter().map(value)).repeat(2))
    };
    let states = Column::numbers([[2.0; 15], [3.0; 15]].concat());
    let frame =
        [("q", states), ("L", column(|own| own.0)), ("T", column(|own| own.1)), ("A", column(|own| own.2))];
    let options = options(|options| (options.series_columns, options.min_size) = (names("q"), Some(16.0)));
    let all = read_scans(vec![Input::memory("table", Frame::from_columns(frame))], &options).unwrap();
    assert_eq!(Vec::from_iter(all.iter().map(|own| own.scan.name())), ["q=2", "q=3"]);
    assert_eq!((&rows(&all[1].scan)[..], all[1].scan.parameters()[0].value), (&points()[5..], 3.0));
}

#[test]
fn raw_samples_give_each_point_what_it_would_have_alone() {
    let mut normal = normals(5);
    let mut file = |(size, x, mean): (f64, f64, f64)| {
        let values = doubles((0..600).map(|_| mean + normal()));
        (format!("L{size}_T{x}.npy"), npy("'<f8'", false, "(300, 2)", values))
    };
    let files: Files = points().into_iter().map(&mut file).collect();
    let mut options = deriving(&["c = (mean(E^2) - E^2) / (T * L)^2", "m = mean(abs(M))"]);
    options.columns = Some(names("E,M"));
    let all = scan(&files, &options);
    assert_eq!((all.chains.len(), all.chains[7].control, &all.cautions[..]), (15, Some(2.25), &[][..]));

    options.conditions = vec!["T=2.25".into()];
    let alone = series(&files, &options).unwrap().remove(0).dataset;
    assert_eq!(alone.sizes(), [8.0, 16.0, 32.0]);
    assert_eq!(all.scan.rows()[7].means, alone.means()[1]);
    assert_eq!(all.scan.covariance((7, 0), (7, 1)), alone.covariance((1, 0), (1, 1)));
    let (variance, error) = (alone.means()[1][0] * 36.0 * 36.0, alone.errors().unwrap()[1][0] * 36.0 * 36.0);
    assert!((variance - 1.0).abs() < 4.0 * error && error < 0.12, "{variance} ± {error}");
}

#[test]
fn counts_have_binomial_errors_that_never_vanish() {
    let file = "d,p,errors,shots,rate,seed\n3,0.1,0,96,0,1\n3,0.2,20,40,0.5,1\n3,0.2,28,56,0.5,2\n3,0.3,96,96,1,1\n\
                5,0.1,0,48,0,1\n5,0.1,0,48,0,2\n";
    let files = vec![("code.csv".into(), file.into())];
    let counting = |name: &str| options(|options| options.trials = Some(name.into()));
    let scan = scan(&files, &counting("shots")).scan;
    assert_eq!(scan.observables(), ["errors"]);
    assert_eq!(rows(&scan), [(3.0, 0.1, 0.0), (3.0, 0.2, 0.5), (3.0, 0.3, 1.0), (5.0, 0.1, 0.0)]);
    for (row, expected) in [0.014, 0.05, 0.014, 0.014].into_iter().enumerate() {
        assert!((scan.error(row, 0).unwrap() - expected).abs() < 1e-12, "{row}");
    }
    let reordered = "fails,p,d\n5,0.1,3\n9,0.2,3\n4,0.1,5\n11,0.2,5\n";
    assert_eq!(self::scan(&vec![("t".into(), reordered.into())], &counting("20")).scan.sizes(), [3.0, 5.0]);
    let fixed = vec![("code.csv".into(), "d,p,fails\n3,0.1,5\n3,0.2,60\n".into())];
    assert_eq!(rows(&self::scan(&fixed, &counting("100")).scan), [(3.0, 0.1, 0.05), (3.0, 0.2, 0.6)]);
    let error = scans(&fixed, &counting("50")).unwrap_err().to_string();
    assert_mentions(&error, &["line 3, column 3 (fails)", "`60` is not a count from 0 to the 50 trials"]);
}

#[test]
fn an_export_of_series_is_a_scan_again() {
    let files = one_file("L,T,A,A_err", |size, x, mean| format!("{size},{x},{mean},0.5"));
    let parted = series(&files, &options(|options| options.series_columns = names("T"))).unwrap();
    let datasets: Vec<_> = parted.into_iter().map(|table| table.dataset).collect();
    for export in [to_json(&datasets, None), to_csv(&datasets).unwrap()] {
        let scan = scan(&vec![("means".into(), export.into())], &ReadOptions::default()).scan;
        assert_eq!((scan.name(), scan.control_name(), rows(&scan)), ("means", "T", points()));
    }
}

#[test]
fn a_control_parameter_that_is_not_plain_is_asked_for() {
    let refusal = |files: &Files, options: &ReadOptions| scans(files, options).unwrap_err().to_string();
    let twice = one_file("L,g,h,A,err", |size, x, mean| format!("{size},{x},{},{mean},0.5", x + 1.0));
    assert_mentions(&refusal(&twice, &ReadOptions::default()), &["each of g, h", "--control"]);
    assert_eq!(rows(&scan(&twice, &controlled_by("g")).scan), points());
    assert_mentions(&refusal(&twice, &controlled_by("K")), &["`K`", "--control one of L, g, h"]);
    let none = vec![("t.csv".into(), "L,A,err\n8,1.5,0.1\n16,2.5,0.1\n".into())];
    assert_mentions(&refusal(&none, &ReadOptions::default()), &["t.csv", "--control"]);
    let again = one_file("L,T,A,err", |size, x, mean| format!("{size},{},{mean},0.5", x.max(2.125)));
    assert_mentions(&refusal(&again, &ReadOptions::default()), &["line 3", "size 8 at 2.125 is already in"]);

    let bare =
        files(|size, x| [format!("ising_{size}_{x:.5}.dat"), "A err\n".into()], |_, _, a| format!("{a} 0.5"));
    assert_mentions(&refusal(&bare, &ReadOptions::default()), &["--control"]);
    let guessed = scan(&bare, &controlled_by("T"));
    assert_eq!((rows(&guessed.scan), guessed.cautions[0].code), (points(), "column_guessed"));
}

#[test]
fn reading_a_scan_as_a_series_points_to_critical_and_to_where() {
    let by_size =
        files(|size, _| [format!("L{size}.dat"), "T A err\n".into()], |_, x, a| format!("{x} {a} 0.5"));
    let together = one_file("L,x,A,A_err", |size, x, mean| format!("{size},{x},{mean},0.5"));
    for (files, name) in [(by_size, "T"), (together, "x")] {
        let error = series(&files, &ReadOptions::default()).unwrap_err();
        assert!(error.is_scan());
        assert_mentions(&error.to_string(), &["scalefit critical", &format!("--where {name}=")]);

        let at = |value: &str| {
            series(&files, &options(|options| options.conditions = vec![format!("{name}={value}")]))
        };
        let table = at("2.2500001").unwrap().remove(0);
        assert_eq!((table.dataset.means().concat(), codes(&table)), (vec![8.0, 16.0, 32.0], vec![]));
        assert_eq!(table.parameters[0].name, name);
        assert_mentions(
            &at("2.26").unwrap_err().to_string(),
            &["no row has", &format!("such as {name}=2.25")],
        );
    }
    let repeated = "L,A,err\n8,1.5,0.1\n8,1.6,0.1\n";
    assert!(!read_files(&[("t.csv", repeated.as_bytes())], &ReadOptions::default()).unwrap_err().is_scan());
    let without_errors = one_file("L,T,A", |size, x, mean| format!("{size},{x},{}", mean * x));
    assert!(
        codes(&series(&without_errors, &ReadOptions::default()).unwrap()[0]).contains(&"looks_like_scan")
    );
}

#[test]
fn conditions_on_several_names_all_hold_and_those_on_one_give_series() {
    let file =
        "L,lattice,q,A,err\n8,square,2,1,0.1\n8,square,3,2,0.1\n8,kagome,2,3,0.1\n8,kagome,3,nan,0.1\n";
    let given = |conditions| options(|options| options.conditions = names(conditions));
    assert_eq!(table_with(file, &given("lattice=kagome,q = 2")).dataset.means(), [[3.0]]);
    let read = |conditions| read_files(&[("t.csv", file.as_bytes())], &given(conditions));
    let both = read("lattice=square,q=2,q=3").unwrap();
    assert_eq!(Vec::from_iter(both.iter().map(|table| table.dataset.name())), ["q=2", "q=3"]);
    for (conditions, cure) in
        [("q>=2", "like T=2.269"), ("h=1", "--where one of L"), ("lattice=", "lattice=square")]
    {
        assert_mentions(&read(conditions).unwrap_err().to_string(), &[cure]);
    }
}
