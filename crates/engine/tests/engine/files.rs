use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use super::*;

fn saved() -> (TempDir, PathBuf, String) {
    let folder = tempdir().unwrap();
    WALKS[1].campaign(1, 10).command("a \"quoted\" word\\").simulate_in(&folder, drop).unwrap();
    let path = folder.path().join("run.json");
    let text = fs::read_to_string(&path).unwrap();
    (folder, path, text)
}

#[test]
fn no_cut_and_no_changed_byte_goes_unnoticed() {
    let (_folder, path, text) = saved();
    for at in (0..text.trim_end().len()).filter(|at| *at < 100 || at % 5 == 0) {
        let mut changed = text.clone().into_bytes();
        // Another digit as the version would be a newer format, which is no damage.
        changed[at] ^= if text[..at].ends_with("\"version\":") { 2 } else { 1 };
        for bytes in [&text.as_bytes()[..at], &changed] {
            fs::write(&path, bytes).unwrap();
            assert_refused(Run::load(&[&path]), "run.json is damaged");
        }
    }
}

#[test]
fn line_ends_and_indenting_are_no_damage() {
    let (_folder, path, text) = saved();
    fs::write(&path, format!("\u{feff}{}", text.replace(",\"", ",\n  \"").replace('\n', "\r\n"))).unwrap();
    assert_eq!(load(&[&path]), WALKS[1].unbroken(10));
}

#[test]
fn a_newer_format_asks_for_an_upgrade() {
    let (folder, path, _) = saved();
    fs::write(&path, r#"{"format": "scalefit-run", "version": 3, "checksum": [], "novel": true}"#).unwrap();
    assert_refused(Run::load(&[&folder]), "format version 3, newer than this scalefit can read");
    assert_refused(WALKS[1].run_shard(folder.path(), 10, 0, 1), "Upgrade scalefit");
}

/// Another program may write a right checksum over parts that do not fit.
#[test]
fn a_resealed_file_is_refused_or_usable_but_never_panics() {
    fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
        match value {
            Value::Array(list) => {
                list.iter().zip(0..2).for_each(|(v, at)| pointers(v, format!("{here}/{at}"), all))
            }
            Value::Object(map) => map.iter().for_each(|(key, v)| pointers(v, format!("{here}/{key}"), all)),
            _ => {}
        }
        all.push(here);
    }
    let (folder, path, text) = saved();
    let run = serde_json::from_str::<Value>(&text).unwrap()["run"].take();
    let (mut places, mut refused) = (Vec::new(), 0);
    pointers(&run, String::new(), &mut places);
    for place in &places {
        for value in [0.into(), u32::MAX.into(), u64::MAX.into(), Value::Array(Vec::new()), "1p-9999".into()]
        {
            let mut run = run.clone();
            *run.pointer_mut(place).unwrap() = value;
            let checksum = xxhash_rust::xxh64::xxh64(run.to_string().as_bytes(), 0);
            let file = format!(
                r#"{{"format":"scalefit-run","version":2,"checksum":"{checksum:016x}","run":{run}}}"#
            );
            fs::write(&path, file).unwrap();
            refused +=
                usize::from(Run::load(&[&folder, &folder]).map(|loaded| numbers(&loaded.run)).is_err());
            drop(WALKS[1].run_shard(folder.path(), 11, 0, 1));
        }
    }
    assert!((4 * places.len()..5 * places.len()).contains(&refused), "{refused} of {}", 5 * places.len());
}

#[test]
fn the_leavings_of_a_killed_checkpoint_are_ignored_and_then_removed() {
    let (folder, _, text) = saved();
    fs::write(folder.path().join(".run.json.0123456789abcdef.draft"), &text[..100]).unwrap();
    fs::write(folder.path().join("results.json"), "{}").unwrap();
    assert_eq!(load(&[&folder]), WALKS[1].unbroken(10));
    WALKS[1].run_split(folder.path(), 20, 1);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}
