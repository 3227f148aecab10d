//! What the releases promised to scripts and programs. Add to these cases; never change or remove one.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::ExitCode;

use serde_json::{Value, json};

use crate::desk::Desk;

const COASTLINE: &str = "seed = 1\nsamples = [900, 800, 700, 600, 500, 400, 300]\n\
    sizes = [4, 8, 12, 16, 24, 32, 48]\n[model]\nname = 'coastline'\nhurst = [0.5, 0.75]\n";
const HULL: &str = "seed = 2\nsamples = 1e5\nsizes = { from = 4, to = 64, per_octave = 2 }\n[model]\nname = 'hull'\n\
    [analysis]\nobservables = ['L1', 'L2']\nmin_size = 6\nmax_size = 46\nsizes = 'even'\nwindow = 'fixed'\n\
    method = 'paper'\nprecision = 0.01\n";
const COUPLED: &str = "seed = 3\nsamples = 2000\nsizes = [4, 8, 16, 32, 64, 128]\n\
    [model]\nname = 'coastline'\nhurst = 0.5\ncoupled = true\n[analysis]\nwindow = 'fixed'\n";

fn desk() -> Desk {
    let desk = crate::analyze::desk();
    desk.write("coastline.toml", COASTLINE);
    desk.write("hull.toml", HULL);
    desk.write("coupled.toml", COUPLED);
    for size in [4_u32, 8, 16, 32, 64] {
        let ripple = |step: u32, phase: f64| 1.0 + 0.01 * (f64::from(step * step + size) * phase).sin();
        let (leading, correction) = (f64::from(size).powf(1.5), f64::from(size).sqrt());
        let row = |step| {
            format!(
                "{} {}\n",
                (leading + correction) * ripple(step, 1.0),
                (leading - correction) * ripple(step, 3.0)
            )
        };
        desk.write(&format!("L{size}.dat"), "A B\n".to_owned() + &(0..300).map(row).collect::<String>());
    }
    desk
}

#[test]
fn every_released_flag_is_taken() {
    let desk = desk();
    desk.write("euro.txt", b"L\xe4nge;T;A;B\n8;1,5;2,5;3,5\n16;1,5;4,5;7,5\n");
    let reading =
        "--columns size,temp,X,Y --size-column size --series-by temp --decimal comma --encoding windows-1252";
    for line in [
        "--version",
        "init coastline --out c.toml",
        "init HULL --out -",
        "run hull.toml --out h --threads 2 --time-limit 1h30m --checkpoint-interval 00:00:10 --json",
        "run coastline.toml --out parts --shard 0/2",
        "SLURM_JOB_ID=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 run coastline.toml --out parts --shard auto",
        "status h --json",
        "merge parts --out merged",
        "analyze merged --details --report r.html --figures figures",
        "analyze coast.csv --observables L1 --observables L2 --sizes all --window average --method default",
        "analyze coast.csv --sizes even --window FIXED --method Paper --decimal point",
        "analyze L4.dat L8.dat L16.dat L32.dat L64.dat --file-sizes 4,8,16,32,64",
        "export h -o a.csv",
        "export h --out b.txt --format json",
        "export h --format csv",
        "export h --json",
        "draw coastline.toml -o a.png --size 16 --seed 3 --hurst 0.25 --pixels 64",
        "draw hull.toml --out b.png",
        "completions bash",
        "analyze L4.dat L8.dat L16.dat L32.dat L64.dat --skip 10% --derive C=mean(A^2) --each --window fixed",
        "export coast.csv --min-size 32 --max-size 256 --observables L1 --pool --force",
    ] {
        desk.ok(line);
    }
    for file in [
        "c.toml",
        "merged/run.json",
        "r.html",
        "figures/hurst-alpha1.csv",
        "a.csv",
        "b.txt",
        "a.png",
        "b.png",
    ] {
        assert!(desk.path(file).is_file(), "{file}");
    }
    assert_eq!(desk.json("status parts")["finished"], true);

    let read = desk.json(&format!("export euro.txt {reading}"))["series"][0].take();
    assert_eq!([&read["name"], &read["observables"]], [&json!("temp=1.5"), &json!(["X", "Y"])]);
    assert_eq!(read["means"], json!([[2.5, 3.5], [4.5, 7.5]]));
    desk.says(2, &format!("analyze euro.txt {reading}"), "sizes");
    assert_eq!(desk.json("export L4.dat L8.dat --file-sizes 5,7")["series"][0]["sizes"], json!([5, 7]));
}

#[test]
fn every_released_flag_is_offered_by_its_command() {
    let desk = Desk::new();
    for line in include_str!("../released/flags.txt").lines() {
        let (command, flag) = line.split_once(' ').unwrap();
        assert!(
            desk.ok(&format!("{command} -h")).stdout.split([' ', ',']).any(|word| word == flag),
            "{line}"
        );
    }
}

/// An export carries the options that its run was saved with.
#[test]
fn the_released_assumptions_and_formulas_are_keys_of_a_config() {
    let desk = desk();
    let keys = "corrections = [0.5, '0.832(6)']\nleading = 1.5\nconstant = true\nlog = 'free'\neach = true\n\
        derive = ['A = L1 / N']";
    desk.write("c.toml", COUPLED.replace("window = 'fixed'", keys));
    desk.ok("run c.toml --shard 0/2");
    let saved = json!({"corrections": [0.5, "0.832(0.006)"], "leading": 1.5, "constant": true, "log": "free",
        "each": true, "derive": ["A = L1 / N"]});
    assert_eq!(desk.json("export runs/c")["analysis"], saved);
}

#[test]
fn every_released_key_of_a_config_does_what_its_flag_does() {
    let desk = desk();
    let by_keys = desk.json("run hull.toml")["series"][0].take();
    assert_eq!(by_keys["sizes"], json!([4, 6, 8, 12, 16, 22, 32, 46, 64]));
    assert_eq!(by_keys["samples_started"], 100_000);
    assert_eq!(by_keys["fitted_sizes"], json!([6.0, 8.0, 12.0, 16.0, 22.0, 32.0, 46.0]));
    assert_eq!(by_keys["fitted_observables"], json!(["L1", "L2"]));
    assert_eq!([&by_keys["window"], &by_keys["method"]], ["fixed", "paper"]);
    assert_eq!(by_keys["sample_need"]["half_width"], 0.01);

    desk.write("plain.toml", HULL.split("[analysis]").next().unwrap());
    desk.ok("run plain.toml");
    let flags = "--observables L1,L2 --min-size 6 --max-size 46 --sizes even --window fixed --method paper --precision 0.01";
    assert_eq!(desk.json(&format!("analyze runs/plain {flags}"))["series"][0], by_keys);

    desk.write("hull.toml", HULL.replace("_size", "-size").replace("'even'", "[6, 8, 12, 16, 22, 32, 46]"));
    assert_eq!(desk.json("run hull.toml")["series"][0], by_keys);

    let sweep = desk.json("run coastline.toml")["series"].take();
    assert_eq!([&sweep[0]["name"], &sweep[1]["name"]], ["coastline H=0.5", "coastline H=0.75"]);
    assert_eq!(sweep[1]["samples"], json!([900, 800, 700, 600, 500, 400, 300]));
}

/// The path and the type of every value other than null. A whole number also counts as a number.
fn note_keys(path: &str, value: &Value, keys: &mut BTreeSet<String>) {
    match value {
        Value::Null => {}
        Value::Bool(_) => keys.extend([format!("{path}: boolean")]),
        Value::String(_) => keys.extend([format!("{path}: string")]),
        Value::Number(number) => {
            keys.insert(format!("{path}: number"));
            keys.extend(number.is_u64().then(|| format!("{path}: whole")));
        }
        Value::Array(items) => {
            keys.insert(format!("{path}: list"));
            items.iter().for_each(|item| note_keys(&format!("{path}[]"), item, keys));
        }
        Value::Object(map) => {
            map.iter().for_each(|(key, value)| note_keys(&format!("{path}.{key}"), value, keys))
        }
    }
}

/// json-keys.txt is what these commands gave in the releases.
#[test]
fn every_released_json_key_is_there_with_its_type() {
    let desk = desk();
    desk.ok("run hull.toml");
    desk.ok("run coastline.toml --shard 0/2");
    desk.ok("run coupled.toml");
    let mut keys = BTreeSet::new();
    for line in [
        "analyze coast.csv",
        "analyze coast.csv --min-size 32 --window fixed",
        "analyze hull.json --min-size 32 --window fixed",
        "analyze hull.json --method paper",
        "analyze L4.dat L8.dat L16.dat L32.dat L64.dat",
        "analyze runs/hull",
        "analyze runs/coupled",
        "analyze coast.csv --observables L1 --corrections 0.8 --constant --log free",
        "analyze coast.csv --derive A=L1 --derive B=L2/N",
        "export runs/coupled",
        "status runs/coupled --precision 0.005",
        "export runs/hull",
        "export coast.csv",
        "status runs/hull",
        "status runs/coastline",
        "bench --rounds 1 --turn 1ms",
    ] {
        note_keys(&format!("{} ", line.split(' ').next().unwrap()), &desk.json(line), &mut keys);
    }
    let lost: Vec<_> =
        include_str!("../released/json-keys.txt").lines().filter(|key| !keys.contains(*key)).collect();
    assert!(lost.is_empty(), "{lost:#?}");
}

/// `.ci/api` follows neither the signatures of this crate nor its re-exports.
#[test]
fn the_released_functions_keep_their_signatures() {
    #[allow(unused_imports, reason = "that they resolve is the test")]
    use scalefit::{
        Campaign, Error, Estimates, Model, Run, Samples, Sampling, Shard, Stream, Value, analysis::Dataset,
        engine::Outcome, models::Hull, rand::Rng,
    };
    #[allow(unused_imports, reason = "likewise")]
    use scalefit::{
        Caveat, Parameter, results::analysis, results::engine, results::reports, results::tables,
    };
    let _: fn(Campaign, &'static Path) -> Result<(), Error> = scalefit::run;
    let _: fn(Campaign, &'static str) -> ExitCode = scalefit::run_with_flags;
    let _: fn() -> ExitCode = scalefit::main;
    let datasets: fn(&Run) -> Result<Vec<Dataset>, Error> = scalefit::datasets;
    let run = Campaign::new(1).series(Hull::new(), &[4, 8], 100).and_then(|campaign| campaign.simulate());
    assert_eq!(datasets(&run.map_err(Error::from).unwrap()).unwrap()[0].sizes(), [4.0, 8.0]);
}
