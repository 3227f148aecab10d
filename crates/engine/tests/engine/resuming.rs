use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use scalefit_engine::Event;
use tempfile::tempdir;

use super::*;

#[test]
fn threads_change_no_bit() {
    for walk in WALKS {
        for threads in [2, 3, 16] {
            assert_eq!(
                numbers(&walk.campaign(1, 1000).threads(threads).simulate().unwrap()),
                walk.unbroken(1000)
            );
        }
        assert_ne!(numbers(&walk.campaign(2, 1000).simulate().unwrap()), walk.unbroken(1000));
    }
}

#[test]
fn a_run_extends_from_anywhere_within_an_item() {
    for walk in WALKS {
        let folder = tempdir().unwrap();
        for samples in [1, 3, 7, 8, 100, 200] {
            walk.run_split(folder.path(), samples, 1);
            assert_eq!(load(&[&folder]), walk.unbroken(samples));
        }
    }
}

#[test]
fn asking_for_less_loses_nothing() {
    let (walk, folder) = (WALKS[0], tempdir().unwrap());
    walk.run_split(folder.path(), 200, 1);
    Campaign::new(1).series(walk, &SIZES[..1], 50).unwrap().simulate_in(&folder, drop).unwrap();
    assert_eq!(load(&[&folder]), walk.unbroken(200));
}

#[test]
fn a_finished_run_extends_under_any_other_split() {
    for walk in WALKS {
        let folder = tempdir().unwrap();
        for (samples, count) in [(10, 1), (100, 3), (103, 7), (200, 1), (300, 3), (300, 7)] {
            walk.run_split(folder.path(), samples, count);
            assert_eq!(load(&[&folder]), walk.unbroken(samples), "{samples} in {count}");
        }
        std::fs::remove_file(folder.path().join("run.json")).unwrap();
        walk.run_split(folder.path(), 300, 2);
        assert_eq!(load(&[&folder]), walk.unbroken(300), "a lost file is drawn again");
    }
}

#[test]
fn an_unfinished_split_admits_no_other() {
    let (walk, folder) = (WALKS[0], tempdir().unwrap());
    walk.run_shard(folder.path(), 100, 0, 3).unwrap();
    assert_refused(walk.run_shard(folder.path(), 100, 1, 7), "Finish it with --shard I/3");
    assert_refused(walk.run_shard(folder.path(), 100, 0, 1), "Finish it with --shard I/3");
}

#[test]
fn a_shard_checks_its_config_against_a_sibling() {
    let (walk, folder) = (WALKS[0], tempdir().unwrap());
    walk.run_shard(folder.path(), 100, 0, 2).unwrap();
    let reseeded = walk.campaign(2, 100).shard(Shard::new(1, 2).unwrap());
    assert_refused(reseeded.simulate_in(&folder, drop), "`seed` does not match");
    assert_refused(WALKS[1].run_shard(folder.path(), 100, 1, 2), "`sampling` does not match");
}

#[test]
fn a_shard_at_work_keeps_off_its_twin_and_other_splits() {
    let (walk, folder) = (WALKS[0], tempdir().unwrap());
    let mut checked = false;
    let meanwhile = |event| {
        if let Event::Started { shard, .. } = event {
            assert_eq!(scalefit_engine::running_shards(folder.path()), [shard]);
            assert_refused(walk.run_shard(folder.path(), 100, 0, 2), "another process is writing");
            assert_refused(walk.run_shard(folder.path(), 100, 0, 1), "another process is writing");
            checked = walk.run_shard(folder.path(), 100, 1, 2).is_ok();
        }
    };
    walk.campaign(1, 100).shard(Shard::new(0, 2).unwrap()).simulate_in(&folder, meanwhile).unwrap();
    assert!(checked);
    assert_eq!(load(&[&folder]), walk.unbroken(100));
}

/// The first item that it is given lasts until the sender is dropped.
struct Straggler(Mutex<Option<mpsc::Receiver<()>>>);

impl Model for Straggler {
    type Value = f64;

    fn name(&self) -> String {
        WALKS[0].name()
    }

    fn observables(&self) -> Vec<String> {
        WALKS[0].observables()
    }

    fn samples_per_item(&self, size: u64) -> u64 {
        WALKS[0].samples_per_item(size)
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        let gate = self.0.lock().unwrap().take();
        gate.iter().for_each(|gate| assert!(gate.recv().is_err()));
        WALKS[0].sample(sizes, count, stream, samples);
    }
}

#[test]
fn a_stop_keeps_all_but_a_slow_item_which_is_drawn_on_resuming() {
    let folder = tempdir().unwrap();
    let (_keep_waiting, gate) = mpsc::channel();
    let stop = Arc::new(AtomicBool::new(false));
    let campaign = Campaign::new(1).series(Straggler(Mutex::new(Some(gate))), &SIZES, 700).unwrap();
    let stop_at_the_last = |event| match event {
        Event::Progress(progress) if progress.done == progress.total - 7 => {
            stop.store(true, Ordering::Relaxed)
        }
        _ => {}
    };
    let start = Instant::now();
    let outcome = campaign.threads(2).stop_when(stop.clone()).simulate_in(&folder, stop_at_the_last).unwrap();
    assert_eq!((outcome.finished, outcome.progress.done), (false, 2093));
    // The file tells when it was saved: before the half second that the stop then waited for the slow item.
    assert!(Run::load(&[&folder]).unwrap().run.wall_time() + Duration::from_millis(500) <= start.elapsed());
    WALKS[0].run_split(folder.path(), 700, 1);
    assert_eq!(load(&[&folder]), WALKS[0].unbroken(700));
}
