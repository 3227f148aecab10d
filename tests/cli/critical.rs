//! `critical` and the library's entry: what reaches the fit, and how its results are shown.

use scalefit::rand::{RngExt, SeedableRng};
use scalefit::results::{self, ErrorKind, Input, Options};
use scalefit::{Campaign, Model, Parameter, Samples, Stream};
use serde_json::{Value, json};

use crate::desk::Desk;

const SIZES: [u64; 3] = [8, 16, 32];
const ERROR: f64 = 0.002;

/// A ratio R and a quantity chi with the power 7/4. The critical point is −2, and ν is 1.
fn exact(size: u64, field: f64) -> [f64; 2] {
    let (size, z) = (size as f64, (field + 2.0) * size as f64);
    [0.5 + 0.4 * z.tanh() + 0.05 / size, size.powf(1.75) * (1.5 + z.tanh())]
}

fn fields() -> impl Iterator<Item = f64> {
    (0..9).map(|step| f64::from(step - 204) / 100.0)
}

/// The rows of a table, each after `start`. The noise is uniform, with the stated variance.
fn rows(start: &str, means: fn(u64, f64) -> [f64; 2]) -> String {
    let mut random = Stream::seed_from_u64(1);
    let row = |(size, field)| {
        let [ratio, chi] = means(size, field);
        let mut noise = || ERROR * 12f64.sqrt() * (random.random::<f64>() - 0.5);
        format!(
            "{start}{size},{field},{},{ERROR},{},{}\n",
            ratio + noise(),
            chi * (1.0 + noise()),
            chi * ERROR
        )
    };
    SIZES.into_iter().flat_map(|size| fields().map(move |field| (size, field))).map(row).collect()
}

const HEADER: &str = "L,h,R,R_err,chi,chi_err\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("scan.csv", HEADER.to_owned() + &rows("", exact));
    desk
}

#[track_caller]
fn assert_holds(estimate: &Value, truth: f64, widest: f64) {
    let [low, high] = [0, 1].map(|end| estimate["interval"][end].as_f64().unwrap());
    // Half as wide again makes 3σ of a 95% interval.
    assert!(((low + high) / 2.0 - truth).abs() < 0.75 * (high - low) && high - low < widest, "{estimate}");
    assert!(estimate["value"].is_f64() && estimate["status"].is_string());
}

#[test]
fn the_command_and_the_library_give_the_same_estimates_in_every_form() {
    let desk = desk();
    let printed =
        desk.ok("critical scan.csv --control h --dimensionless R --json --figures f --report r.html");
    let series = &serde_json::from_str::<Value>(&printed.stdout).unwrap()["series"][0];
    assert_holds(&series["critical_point"], -2.0, 0.01);
    assert_holds(&series["inverse_nu"], 1.0, 0.3);
    assert_holds(&series["nu"], 1.0, 0.3);
    assert_holds(&series["powers"][0], 1.75, 0.3);
    assert_holds(&series["critical_values"][0], 0.5, 0.1);
    assert_eq!(
        [&series["powers"][0]["observable"], &series["critical_values"][0]["observable"]],
        ["chi", "R"]
    );
    assert_eq!(series["crossings"][0]["sizes"], json!([8.0, 16.0]));
    assert_eq!((&series["control"], series["points"].as_array().unwrap().len()), (&json!("h"), 27));

    let mut options = Options::default();
    (options.control, options.dimensionless) = (Some("h".into()), Some(vec!["R".into()]));
    let results = results::critical([Input::path(desk.path("scan.csv"))], &options).unwrap();
    let own: Value = serde_json::from_str(&results.json()).unwrap();
    assert_eq!(own["series"][0]["critical_point"], series["critical_point"]);

    let (text, details, page) = (results.text(), results.details(), results.report(None).html());
    let order =
        ["h_c ", "1/ν ", "power of chi", "critical R", "Checks: the crossings", "What to simulate next"];
    assert!(order.map(|words| text.find(words).expect(words)).is_sorted(), "{text}");
    assert!(!text.contains("Crossings (") && details.contains("Crossings (") && details.contains("Data ("));
    assert!(details.lines().all(|line| line.chars().count() <= 100), "{details}");
    let shown = text.split("h_c ").nth(1).unwrap().split_whitespace().next().unwrap();
    assert!(page.contains(&format!("<i>h</i><sub>c</sub> = {}", shown.replace('-', "−"))), "{shown}");

    for name in
        ["curves", "collapse", "collapse-residuals", "collapse-corrected-chi", "crossings", "posterior"]
    {
        let svg = String::from_utf8(desk.read(&format!("f/{name}.svg"))).unwrap();
        assert!(svg.contains(">h<") && !svg.contains("NaN"), "{name}");
    }
    // The figure's own numbers are the data, in the coordinates of the estimates.
    let report = results.report(None);
    let collapse = report.figures().find(|figure| figure.name() == "collapse-chi").unwrap().curves();
    let largest = collapse.iter().find(|curve| curve.name == "L = 32").unwrap();
    assert!(largest.x.len() > 4);
    assert!(largest.x.iter().zip(&largest.y).all(|(z, y)| (y / (1.5 + z.tanh()) - 1.0).abs() < 0.2));
}

#[test]
fn assumptions_and_a_negative_range_reach_the_fit_of_each_series() {
    let desk = Desk::new();
    desk.write("two.csv", format!("q,{HEADER}{}{}", rows("1,", exact), rows("2,", |_, field| [field, 1.0])));
    let flags = "--observables R --dimensionless R --range -2.035,-1.965 --critical-point -2.0000(1) --nu 1";
    let printed =
        desk.ok(&format!("critical two.csv --control h --series-by q {flags} --corrections >0.7")).stdout;
    assert!(printed.starts_with("Critical points\n") && printed.contains("q=2"), "{printed}");
    let line = |start| printed.lines().find(|line| line.trim_start().starts_with(start)).expect(start);
    assert!(line("ν ").contains("assumed") && line("h_c").contains("-2.000"), "{printed}");
    assert!(
        printed.contains("Assumed: ") && printed.contains("0.7") && printed.contains(" 21 points"),
        "{printed}"
    );
}

#[test]
fn a_scan_with_no_transition_gives_nulls_a_reason_and_its_curves() {
    let desk = Desk::new();
    desk.write("flat.csv", HEADER.to_owned() + &rows("", |_, field| [field, 1.0]));
    let series =
        desk.json("critical flat.csv --control h --observables R --dimensionless R --figures f")["series"][0]
            .take();
    assert!(["critical_point", "inverse_nu", "nu"].iter().all(|key| series.get(key) == Some(&Value::Null)));
    assert!(series["warnings"].as_array().unwrap().iter().any(|warning| warning["code"] == "no_transition"));
    assert!(desk.path("f/curves.svg").is_file() && !desk.path("f/collapse.svg").exists());
}

#[test]
fn what_cannot_be_fitted_is_refused_with_its_cure() {
    let desk = desk();
    desk.says(2, "analyze scan.csv", "scalefit critical");
    desk.says(2, "critical scan.csv --control h --dimensionless U", "chi");
    desk.says(2, "critical scan.csv --control h --observables U", "among R, chi");
    desk.says(2, "critical scan.csv --range 2,1", "lower end");
    desk.says(2, "critical scan.csv --nu -1", "--nu");
    desk.says(2, "critical scan.csv --window fixed", "--window");
    desk.says(2, "critical scan.csv --control h --min-size 32 --report r.html", "size");
    assert!(String::from_utf8(desk.read("r.html")).unwrap().contains("No critical point"));
}

/// The ratio alone, with noise, at one field.
struct Ratio(f64);

impl Model for Ratio {
    type Value = f64;

    fn name(&self) -> String {
        format!("ratio at {}", self.0)
    }

    fn observables(&self) -> Vec<String> {
        vec!["R".into()]
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new("h", self.0), Parameter::new("J", 1.0)]
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        (0..count)
            .for_each(|_| samples.push(&[exact(sizes[0], self.0)[0] + 0.1 * (stream.random::<f64>() - 0.5)]));
    }
}

#[test]
fn a_run_whose_series_differ_in_a_parameter_is_a_scan_with_the_options_of_its_config() {
    let desk = Desk::new();
    let campaign = Campaign::new(1).config("[analysis]\ndimensionless = ['R']\nnu = 1", "ratio");
    let campaign = fields().try_fold(campaign, |all, field| all.series(Ratio(field), &SIZES, 200)).unwrap();
    campaign.simulate_in(desk.path("run"), drop).unwrap();
    let series = desk.json("critical run")["series"].take();
    assert_holds(&series[0]["critical_point"], -2.0, 0.01);
    assert_eq!([&series[0]["nu"]["status"], &series[0]["parameters"][0]["name"]], ["assumed", "J"]);
    desk.says(2, "critical run --control J", "differ in h");

    let one = Campaign::new(1).series(Ratio(0.0), &SIZES, 200).unwrap().simulate().unwrap();
    assert_eq!(results::critical([one.into()], &Options::default()).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn two_files_share_nu_and_a_formula_takes_its_parts_from_either() {
    let desk = desk();
    let wider = |size, field| exact(size, -2.0 + 0.8 * (field + 2.0));
    desk.write("wider.csv", HEADER.to_owned() + &rows("", wider));
    let quotes = "--quote gamma=power(\"wider:chi\")*nu --quote none=nu(scan)-nu(wider)";
    let found = desk.json(&format!("critical scan.csv wider.csv --dimensionless R --share nu {quotes}"));
    let [first, second] = [0, 1].map(|index| &found["series"][index]);
    assert!(first["nu"] == second["nu"] && first["alone"]["nu"] != second["alone"]["nu"]);
    assert!(found["agreement"]["p_value"].as_f64().unwrap() > 0.003);
    assert_holds(&found["quoted"][0], 1.75, 0.5);
    assert!([0, 1].iter().all(|&end| found["quoted"][1]["interval"][end].as_f64().unwrap().abs() < 1e-12));
}

#[test]
fn one_run_at_each_size_is_reweighted_into_a_scan() {
    // Uniform energies at h = 0, whose mean over L is a function of h L alone.
    let (desk, mut random) = (Desk::new(), Stream::seed_from_u64(1));
    for size in SIZES {
        let rows = (0..3000).map(|_| format!("{}\n", size as f64 * (random.random::<f64>() - 0.5)));
        desk.write(&format!("L{size}_h0.dat"), "E\n".to_owned() + &rows.collect::<String>());
    }
    let files = "L8_h0.dat L16_h0.dat L32_h0.dat --control h";
    let line = format!("critical {files} --reweight h*E --derive R=E/L --dimensionless R --figures f");
    let series = &desk.json(&line)["series"][0];
    assert_holds(&series["inverse_nu"], 1.0, 0.3);
    assert_holds(&series["critical_point"], 0.0, 0.05);
    assert_eq!(
        (&series["reweighting"][2]["size"], &series["reweighting"][2]["runs"]),
        (&json!(32.0), &json!([0.0]))
    );
    assert!(String::from_utf8_lossy(&desk.read("f/reweighting.csv")).contains("effective_samples"));
    desk.says(2, "analyze L8_h0.dat --reweight h*E", "--reweight");
}
