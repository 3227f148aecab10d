//! The results layer gives all that the program does, by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use scalefit::analysis::WindowRule;
use scalefit::results::tables::Frame;
use scalefit::results::{self, Config, Data, ErrorKind, ExportFormat, Input, Options, Results};
use scalefit::{Campaign, Caveat, Model, Parameter, Samples, Stream};

use crate::desk::{Desk, ENDLESS, HULL};

const SHIPPED: &str = env!("CARGO_MANIFEST_DIR");

fn stderr_of(results: &Results) -> String {
    results.warnings().iter().map(|warning| format!("warning: {}\n", warning.message)).collect()
}

fn codes(results: &Results, series: usize) -> Vec<&str> {
    results.series()[series].warnings.iter().map(|warning| warning.code).collect()
}

#[test]
fn the_library_gives_the_programs_exact_text_json_and_report() {
    let mut options = Options::default();
    (options.min_size, options.window) = (Some(8.0), Some(WindowRule::Fixed));
    for input in ["reference/coastline_h05.csv", "fixtures/format-1-coastline.json"] {
        let (desk, path) = (Desk::new(), format!("{SHIPPED}/tests/{input}"));
        let bytes = std::fs::read(path).unwrap();
        desk.write("input", &bytes);
        let input = match input.ends_with(".csv") {
            true => Input::stream("input", &bytes[..]),
            false => Input::path(desk.path("input")),
        };
        let results = results::analyze([input], &options).unwrap();

        let line = "analyze input --min-size 8 --window fixed";
        let printed = desk.ok(line);
        assert!(printed.stdout.contains("α1") && !printed.stderr.is_empty());
        assert_eq!((printed.stdout, printed.stderr), (results.text(), stderr_of(&results)));
        assert_eq!(desk.ok(&format!("{line} --details")).stdout, results.details());

        let line = format!("{line} --json --report r.html --figures .");
        assert_eq!(desk.ok(&line).stdout, results.json());
        let report = results.report(Some(&format!("scalefit {line}")));
        assert!(desk.read("r.html") == report.html().as_bytes());
        for figure in report.figures() {
            assert_eq!(desk.read(&format!("{}.csv", figure.name())), figure.csv().as_bytes());
            let points: usize = figure.curves().iter().map(|curve| curve.x.len()).sum();
            assert_eq!(1 + points, figure.csv().lines().count());
        }
    }
}

#[test]
fn raw_samples_in_memory_give_what_their_files_do() {
    use scalefit::rand::SeedableRng;
    let (desk, mut stream) = (Desk::new(), Stream::seed_from_u64(1));
    let arrays = [4, 8, 16, 32, 64, 128].map(|size| {
        let mut samples = Samples::default();
        Field(0.5).sample(&[size], 200, &mut stream, &mut samples);
        let rows: String = samples.iter().map(|row| format!("{} {}\n", row[0], row[1])).collect();
        desk.write(&format!("L{size}.dat"), rows);
        (size as f64, samples.iter().flatten().copied().collect::<Vec<f64>>())
    });
    let mut options = Options::default();
    options.columns = Some(vec!["A".into(), "B".into()]);
    let inputs = arrays
        .iter()
        .map(|(size, array)| Input::memory(format!("L={size}"), Frame::from_rows(array, 2).with_size(*size)));
    let own: serde_json::Value =
        serde_json::from_str(&results::analyze(inputs, &options).unwrap().json()).unwrap();

    let files = desk.json("analyze L4.dat L8.dat L16.dat L32.dat L64.dat L128.dat --columns A,B");
    assert!(own["series"][0]["exponents"][0]["value"].is_f64());
    for key in ["sizes", "means", "errors", "autocorrelation", "exponents"] {
        assert_eq!(own["series"][0][key], files["series"][0][key], "{key}");
    }
}

#[test]
fn a_campaign_can_be_stopped_from_its_callback_and_resumed() {
    let desk = Desk::with(HULL, ENDLESS);
    let (stop, folder) = (Arc::new(AtomicBool::new(false)), desk.path("runs/c"));
    let run = |stops: bool| {
        let campaign = Config::read(desk.path("c.toml"))?.campaign()?;
        results::run(campaign, &folder, &Options::default(), &stop, |_| stop.store(stops, Ordering::SeqCst))
    };
    assert_eq!(run(true).unwrap_err().kind(), ErrorKind::Interrupted);

    stop.store(false, Ordering::SeqCst);
    desk.configure(HULL, desk.most_drawn().unwrap() + 100);
    assert_eq!(run(false).unwrap().json(), desk.ok("analyze runs/c --json").stdout);
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}

#[test]
fn errors_have_kinds() {
    let kind = |table: &str, options: &Options| {
        results::analyze([Input::stream("t", table.as_bytes())], options).unwrap_err().kind()
    };
    let (short, mut crossed) = ("N,A,B\n8,1,2\n16,3,5\n", Options::default());
    (crossed.min_size, crossed.max_size) = (Some(9.0), Some(8.0));
    assert_eq!(kind("N,A,B\n8,1,2\n16,x,5\n", &Options::default()), ErrorKind::Input);
    assert_eq!(kind(short, &Options::default()), ErrorKind::NoExponents);
    assert_eq!(kind(short, &crossed), ErrorKind::Options);
    assert_eq!(Config::parse("c", "seed = 1").unwrap_err().kind(), ErrorKind::Config);
}

/// Two exact sums of powers, whose leading exponent is 1 + H.
struct Field(f64);

impl Model for Field {
    type Value = f64;

    fn name(&self) -> String {
        format!("Ising field H={}", self.0)
    }

    fn observables(&self) -> Vec<String> {
        vec!["A".into(), "B".into()]
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new("H", self.0).meaning("magnetic field"), Parameter::new("T", 2.0)]
    }

    fn caveats(&self) -> Vec<Caveat> {
        let until = if self.0 < 0.2 { 1024 } else { 512 };
        vec![Caveat::new("It is a toy."), Caveat::new("It crosses over late.").until_size(until)]
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        use scalefit::rand::RngExt;
        let size = sizes[0] as f64;
        for _ in 0..count {
            let mean = |correction: f64| size.powf(1.0 + self.0) + correction * size.sqrt();
            samples.push(&[1.0, -1.0].map(|sign| mean(sign) * (1.0 + 1e-3 * (stream.random::<f64>() - 0.5))));
        }
    }
}

/// Each point of the figure `name`, to two decimals.
fn sweep(results: &Results, name: &str) -> Vec<String> {
    let report = results.report(None);
    let curves = report.figures().find(|figure| figure.name() == name).expect(name).curves();
    let mut points: Vec<_> = curves
        .iter()
        .flat_map(|curve| curve.x.iter().zip(&curve.y))
        .map(|(x, y)| format!("{x} {y:.2}"))
        .collect();
    points.sort();
    points
}

#[test]
fn a_models_parameters_and_caveats_reach_the_results_from_memory_and_from_an_export() {
    let sizes = [4, 8, 16, 32, 64, 128, 256, 512];
    let campaign =
        [0.1, 0.3].into_iter().try_fold(Campaign::new(1), |all, h| all.series(Field(h), &sizes, 1000));
    let (run, options) = (campaign.unwrap().simulate().unwrap(), Options::default());
    let export = Data::load([run.clone().into()], &options).unwrap().export(ExportFormat::Json).unwrap().text;
    for inputs in [
        scalefit::datasets(&run).unwrap().into_iter().map(Input::from).collect(),
        vec![Input::stream("export", export.as_bytes())],
        vec![run.into()],
    ] {
        let results = results::analyze(inputs, &options).unwrap();
        assert_eq!(codes(&results, 0)[..2], ["model_caveat", "small_sizes"]);
        assert!(codes(&results, 1)[0] == "model_caveat" && !codes(&results, 1).contains(&"small_sizes"));
        assert_eq!(sweep(&results, "sweep-alpha1"), ["0.1 1.10", "0.3 1.30"]);
        let page = results.report(None).html();
        assert!(page.contains("magnetic field") && page.contains("It is a toy.") && !page.contains("Hurst"));
    }
}

#[test]
fn the_one_column_that_varies_between_series_gets_a_sweep() {
    let analysed = |parameters: [(f64, f64); 2]| {
        let row = |(t, h): (f64, f64), n: f64| {
            format!("{t},{h},{n},{},{}\n", n.powf(t) + n.sqrt(), n.powf(t) - n.sqrt())
        };
        let rows =
            parameters.map(|pair| (2..10).map(|power| row(pair, 2f64.powi(power))).collect::<String>());
        let (table, mut options) = ("T,H,N,A,B\n".to_owned() + &rows.concat(), Options::default());
        options.series_by = Some(vec!["T".into(), "H".into()]);
        options.window = Some(scalefit::analysis::WindowRule::Fixed);
        results::analyze([Input::stream("t", table.as_bytes())], &options).unwrap()
    };
    assert_eq!(sweep(&analysed([(2.25, 0.1), (1.5, 0.1)]), "sweep-alpha1"), ["1.5 1.50", "2.25 2.25"]);
    let both_vary = analysed([(2.25, 0.1), (1.5, 0.2)]).report(None);
    assert!(both_vary.figures().all(|figure| !figure.name().starts_with("sweep")));
}

#[test]
fn a_coastline_keeps_its_warning_and_its_sweep_in_every_format() {
    for format in [1, 2] {
        let options = Options::default();
        let run = || [Input::path(format!("{SHIPPED}/tests/fixtures/format-{format}-coastline.json"))];
        let table = Data::load(run(), &options).unwrap().export(ExportFormat::Csv).unwrap().text;
        for input in [run(), [Input::stream("export", table.as_bytes())]] {
            let results = results::analyze(input, &options).unwrap();
            assert_eq!([0, 1].map(|series| codes(&results, series).contains(&"small_sizes")), [false, true]);
            let hurst = |series: usize| results.series()[series].dataset.parameters()[0].clone();
            assert_eq!([hurst(0).value, hurst(1).value], [0.5, 0.0]);
            assert!(!sweep(&results, "hurst-alpha1").is_empty());
            assert!(results.report(None).html().contains("Hurst exponent"));
        }
    }
}
