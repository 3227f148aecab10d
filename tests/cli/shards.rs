use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::desk::{Desk, HULL, MODELS};

#[test]
fn three_and_seven_uneven_shards_merge_in_any_order_to_the_unbroken_run() {
    let mut random = scalefit::Stream::seed_from_u64(1);
    for model in MODELS {
        let desk = Desk::with(model, 123_457);
        let expected = desk.unbroken();
        for count in [3, 7] {
            for index in 0..count {
                desk.ok(&format!("run c.toml --shard {index}/{count} --out of-{count}"));
            }
            assert_eq!(desk.estimates(&format!("of-{count}")), expected);
            let mut files: Vec<_> =
                (0..count).map(|index| format!("of-{count}/shard-{index}-of-{count}.json")).collect();
            for order in 0..4 {
                files.shuffle(&mut random);
                desk.ok(&format!("merge {} --out {count}-{order}", files.join(" ")));
                assert_eq!(desk.estimates(&format!("{count}-{order}")), expected);
            }
        }
    }
}

#[test]
fn missing_shards_are_named() {
    let desk = Desk::with(HULL, 50_000);
    let array = "SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=8 SLURM_ARRAY_TASK_COUNT=8";
    for id in [1, 3] {
        desk.ok(&format!("{array} SLURM_ARRAY_TASK_ID={id} run c.toml --shard auto"));
    }
    for command in ["analyze runs/c", "status runs/c", "merge runs/c --out merged", "analyze merged"] {
        desk.says(0, command, "Missing shards of 8 (seed 1): 1, 3-7.");
    }
}

#[test]
fn a_damaged_shard_is_named_and_the_rest_stay_usable() {
    let desk = Desk::with(HULL, 10_000);
    desk.ok("run c.toml --shard 0/2");
    desk.ok("run c.toml --shard 1/2");
    let (name, intact) = ("runs/c/shard-1-of-2.json", desk.estimates("runs/c/shard-0-of-2.json"));
    let good = desk.read(name);
    let altered =
        String::from_utf8(good.clone()).unwrap().replacen("\"products\":[\"", "\"products\":[\"1", 1);
    for (bytes, cause) in [
        (&good[..good.len() / 2], "it is cut short"),
        (&[], "it is empty"),
        (&vec![0; good.len()], "it holds zero bytes"),
        (altered.as_bytes(), "it was altered"),
    ] {
        desk.write(name, bytes);
        let expected = format!("{name} is damaged: {cause}");
        desk.says(0, "analyze runs/c", &expected);
        desk.says(0, "status runs/c", &expected);
        desk.says(2, &format!("analyze {name}"), &expected);
        desk.says(2, "run c.toml --shard 1/2", &expected);
        desk.ok("run c.toml --shard 0/2");
        assert_eq!((desk.estimates("runs/c"), &desk.read(name)[..]), (intact.clone(), bytes));
    }
    std::fs::remove_file(desk.path(name)).unwrap();
    desk.ok("run c.toml --shard 1/2");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}

#[test]
fn merge_adds_other_seeds_and_counts_a_repeat_once() {
    let desk = Desk::with(HULL, 1000);
    desk.ok("run c.toml --out a");
    desk.edit("seed = 1", "seed = 2");
    desk.ok("run c.toml --out b");
    desk.says(0, "merge a b a --out both", "a/run.json repeats samples of another file");
    assert_eq!(desk.estimates("both")[0].started, Some(2000));
    assert_eq!(desk.json("status both")["seeds"], serde_json::json!([1, 2]));
}
