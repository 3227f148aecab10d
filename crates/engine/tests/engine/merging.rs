use std::fs;

use scalefit_engine::{Notice, merge};
use tempfile::{TempDir, tempdir};

use super::*;

fn saved(walk: Walk, seed: u64, samples: u64) -> TempDir {
    let folder = tempdir().unwrap();
    walk.campaign(seed, samples).simulate_in(&folder, drop).unwrap();
    folder
}

#[test]
fn different_seeds_add_up_in_any_order() {
    for walk in WALKS {
        let (a, b) = (saved(walk, 1, 200), saved(walk, 2, 300));
        assert_eq!(load(&[&a, &b]), load(&[&b, &a]));
        let run = Run::load(&[&a, &b]).unwrap().run;
        assert!(run.series()[0].status().all(|size| (size.drawn, size.planned) == (500, 500)));
        assert_eq!(run.sources().map(|source| source.seed).collect::<Vec<_>>(), [1, 2]);
    }
}

#[test]
fn samples_that_two_inputs_hold_count_once() {
    let walk = WALKS[1];
    let (short, long, shards) = (saved(walk, 1, 100), saved(walk, 1, 200), tempdir().unwrap());
    walk.run_split(shards.path(), 200, 3);
    for inputs in [[&long, &long], [&short, &long], [&long, &short], [&long, &shards], [&shards, &long]] {
        let loaded = Run::load(&inputs).unwrap();
        assert_eq!(numbers(&loaded.run), walk.unbroken(200));
        assert!(matches!(loaded.notices[..], [Notice::Repeated(_), ..]));
    }
}

#[test]
fn a_partial_overlap_is_refused() {
    let (walk, half, third) = (WALKS[0], tempdir().unwrap(), tempdir().unwrap());
    walk.run_shard(half.path(), 200, 0, 2).unwrap();
    walk.run_shard(third.path(), 200, 1, 3).unwrap();
    assert_refused(Run::load(&[&half, &third]), "shard-1-of-3.json: some but not all of its samples");
}

#[test]
fn disjoint_shards_of_different_splits_join() {
    let walk = WALKS[1];
    let folders = [(0, 2), (1, 4), (3, 4)].map(|(index, count)| {
        let folder = tempdir().unwrap();
        walk.run_shard(folder.path(), 200, index, count).unwrap();
        folder
    });
    assert_eq!(load(&folders), walk.unbroken(200));
}

#[test]
fn a_merge_can_be_repeated_and_extended() {
    let (walk, shards, out) = (WALKS[1], tempdir().unwrap(), tempdir().unwrap());
    walk.run_shard(shards.path(), 200, 2, 3).unwrap();
    let missing = |run: Run| run.missing_shards().map(|(_, shard)| shard.index()).collect::<Vec<_>>();
    merge(&[&shards], out.path()).unwrap();
    assert_eq!(missing(Run::load(&[&out]).unwrap().run), [0, 1]);
    walk.run_split(shards.path(), 200, 3);
    assert!(missing(merge(&[&shards], out.path()).unwrap().run).is_empty());
    walk.run_split(out.path(), 250, 1);
    assert_eq!(load(&[&out]), walk.unbroken(250));
}

#[test]
fn a_merge_never_costs_what_its_folder_holds() {
    let walk = WALKS[0];
    let (a, b, unlike, shards) =
        (saved(walk, 1, 50), saved(walk, 2, 50), saved(WALKS[1], 3, 50), tempdir().unwrap());
    let both = load(&[&a, &b]);
    merge(&[&a], b.path()).unwrap();
    assert_eq!(load(&[&b]), both);

    let before = fs::read(unlike.path().join("run.json")).unwrap();
    assert_refused(merge(&[&a], unlike.path()), "does not match");
    assert_eq!(fs::read(unlike.path().join("run.json")).unwrap(), before);

    walk.run_split(shards.path(), 50, 2);
    assert_refused(merge(&[&shards], shards.path()), "Merge into a new folder");
}
