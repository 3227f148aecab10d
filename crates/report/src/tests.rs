//! Whole reports, from data whose exponents are known.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scalefit_analysis::{Dataset, Method, Options, Uncertainty, WindowRule, analyze};

use crate::{Report, Series, font};

/// Two observables made of N^`leading` and N^0.5, with a ripple of `noise` standing in for random errors.
fn dataset(names: [&str; 2], leading: f64, sizes: usize, noise: f64, errors: bool) -> Dataset {
    let sizes: Vec<f64> = (0..sizes as i32).map(|power| 8.0 * 2f64.powi(power)).collect();
    let row = |n: &f64| {
        let mean = |(correction, phase): (f64, f64)| {
            (n.powf(leading) + correction * n.sqrt()) * (1.0 + noise * (n * phase).sin())
        };
        [(1.0, 1.0), (-0.7, 3.0)].map(mean).to_vec()
    };
    let means: Vec<Vec<f64>> = sizes.iter().map(row).collect();
    let relative = |row: &Vec<f64>| row.iter().map(|mean| noise * mean.abs()).collect();
    let uncertainty =
        if errors { Uncertainty::Errors(means.iter().map(relative).collect()) } else { Uncertainty::Exact };
    Dataset::new(names[0], names.map(String::from).to_vec(), sizes, means, uncertainty).unwrap()
}

fn report(data: &Dataset, options: &Options) -> Report {
    match analyze(data, options) {
        Ok(analysis) => Report::new(&[Series::new(data).analysed(&analysis, options)]),
        Err(error) => Report::new(&[Series::new(data).warnings([error.to_string()])]),
    }
}

/// The numbers of the CSV rows of one curve; a blank is NaN.
fn rows(report: &Report, figure: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<Vec<f64>> {
    let csv = report.figures().find(|candidate| candidate.name() == figure).expect(figure).csv();
    let records = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap);
    let numbers = |record: csv::StringRecord| {
        record.iter().skip(1).map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()
    };
    records.filter(|record| is_wanted(&record[0])).map(numbers).collect()
}

#[test]
fn the_plotted_scan_reaches_the_bottom_of_a_minimum_a_millionth_wide() {
    let data = dataset(["A", "B"], 1.5, 10, 1e-6, true);
    let report = report(&data, &Options::default());
    for figure in ["scan", "scan-zoom"] {
        let curve = rows(&report, figure, |name| name == "N ≥ 8");
        let near = |distance: f64| curve.iter().filter(move |row| (row[0] - 1.5).abs() < distance);
        assert!(near(2e-6).any(|row| row[1] < 0.3), "{figure}");
        assert!(figure == "scan" || near(1e-4).count() == curve.len());
    }
    let marked = rows(&report, "scan", |name| name == "N ≥ 8: exponents");
    assert_eq!(marked.iter().map(|row| format!("{:.4}", row[0])).collect::<Vec<_>>(), ["1.5000", "0.5000"]);
    // χ² at 95% is 14.067 for the 10 - 2 - 1 degrees of freedom.
    let limit = rows(&report, "scan", |name| name.starts_with("N ≥ 8: χ2 limit"));
    assert!((limit[0][1] - (14.067_f64 / 7.0).log10()).abs() < 1e-4);
}

#[test]
fn differential_dimensions_stand_at_the_geometric_mean_of_their_sizes() {
    let data = dataset(["A", "B"], 1.5, 3, 1e-3, true);
    let first = &rows(&report(&data, &Options::default()), "differential", |name| name == "B")[0];
    let slope = (data.means()[1][1] / data.means()[0][1]).log2();
    let error = 2f64.sqrt() * 1e-3 / 2f64.ln();
    for (found, expected) in first.iter().zip([128f64.sqrt(), slope, slope - error, slope + error]) {
        assert!((found - expected).abs() < 1e-9, "{first:?}");
    }
}

#[test]
fn a_sweep_plots_each_exponent_at_its_own_hurst_exponent() {
    let options = Options::default();
    let sweep = [(0.75, 1.2), (0.0, 1.9)].map(|(hurst, leading)| {
        let data = dataset(["A", "B"], leading, 9, 1e-5, true);
        (hurst, analyze(&data, &options).unwrap(), data)
    });
    let series = sweep
        .each_ref()
        .map(|(hurst, analysis, data)| Series::new(data).analysed(analysis, &options).hurst(*hurst));
    let report = Report::new(&series);
    let points = rows(&report, "hurst", |name| name == "α1");
    assert_eq!(
        points.iter().map(|row| format!("{} {:.3}", row[0], row[1])).collect::<Vec<_>>(),
        ["0 1.900", "0.75 1.200"]
    );

    let names: std::collections::HashSet<_> = report.figures().map(|figure| figure.name()).collect();
    assert_eq!(names.len(), report.figures().count(), "series of one name must not share files");
}

#[test]
fn names_stay_text() {
    let names = ["</title></svg><script>alert(1)</script>", "\"><img src=x>*a*_{b}\u{0}"];
    let report = report(&dataset(names, 1.5, 8, 1e-4, true), &Options::default()).fact(names[1], names[0]);
    let html = report.html();
    assert_eq!(html.matches("<script").count(), 1);
    assert!(!html.contains("<img") && !html.contains('\0'));

    let svg = report.figures().next().unwrap().svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some("\"><img src=x>*a*_{b}\u{fffd}")));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_data_gets_a_page_whose_figures_are_whole(
        leading in -1.0..3.0,
        sizes in 1..12_usize,
        noise in prop::sample::select(vec![1e-15, 1e-8, 1e-4, 1e-2, 3.0]),
        (errors, paper) in any::<(bool, bool)>(),
        // A joint fit costs as much as a hundred fixed windows.
        fixed in prop::bool::weighted(0.85),
    ) {
        let mut options = Options::default();
        options.window = if fixed { WindowRule::Fixed } else { WindowRule::Average };
        options.method = if paper && errors { Method::Paper } else { Method::Default };
        let report = report(&dataset(["A", "B"], leading, sizes, noise, errors), &options);

        let html = report.html();
        prop_assert!(html.contains(r#"class="headline""#) || html.contains("No exponent was"));
        prop_assert_eq!(html.chars().find(|&c| c != '\n' && !font::has_glyph(c)), None);
        for figure in report.figures() {
            let svg = figure.inline_svg();
            prop_assert!(!svg.contains("NaN") && !figure.csv().contains("NaN"), "{}", figure.name());
            let document = roxmltree::Document::parse(&svg).unwrap();
            let is_tick = |text: &str| text.starts_with(|c: char| c == '−' || c.is_ascii_digit());
            let ticks = |anchor| {
                let labels = document.descendants().filter(|node| node.attribute("text-anchor") == Some(anchor));
                labels.filter(|node| node.text().is_some_and(is_tick)).count()
            };
            prop_assert!(ticks("middle") >= 2 && ticks("end") >= 2, "{}", figure.name());
        }
    }
}
