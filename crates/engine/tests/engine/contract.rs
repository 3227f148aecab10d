use scalefit_engine::limits;
use tempfile::tempdir;

use super::*;

/// Pushes whatever its function gives for the size.
struct Scripted(fn(u64, &mut Samples<f64>));

impl Model for Scripted {
    type Value = f64;

    fn name(&self) -> String {
        "scripted".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["x".into()]
    }

    fn sample(&self, sizes: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<f64>) {
        (0..count).for_each(|_| self.0(sizes[0], samples));
    }
}

#[test]
fn a_model_that_breaks_its_contract_is_told_how() {
    for (model, expected) in [
        (Scripted(|_, samples| samples.push(&[f64::NAN])), "\"scripted\" at sizes [5] pushed NaN"),
        (Scripted(|_, samples| samples.push(&[f64::INFINITY])), "must be finite"),
        (Scripted(|_, samples| samples.push(&[1.0, 2.0])), "pushed a sample of 2 values"),
        (Scripted(|_, samples| samples.push(&[])), "pushed a sample of 0 values"),
        (Scripted(|_, _| {}), "pushed 0 samples when asked for 3"),
    ] {
        assert_refused(Campaign::new(1).series(model, &[5], 3).unwrap().simulate(), expected);
    }
}

#[test]
fn a_panic_in_a_model_costs_no_finished_work() {
    let folder = tempdir().unwrap();
    let model = Scripted(|size, samples| if size < 9 { samples.push(&[1.0]) } else { panic!("on purpose") });
    let campaign = Campaign::new(1).series(model, &[5, 9], 3).unwrap().threads(1);
    assert_refused(campaign.simulate_in(&folder, drop), "at sizes [9] panicked");
    assert_eq!(load(&[&folder])[0][0].samples, [3]);
}

#[test]
fn a_campaign_beyond_the_limits_is_refused() {
    let series = |sizes: &[u64], samples| Campaign::new(1).series(WALKS[0], sizes, samples);
    assert_refused(series(&[], 1), "`sizes` has 0 entries");
    assert_refused(series(&Vec::from_iter(1..=501), 1), "List 1 to 500 sizes");
    assert_refused(series(&[0], 1), "`sizes` holds 0");
    assert_refused(series(&[4, 8, 4], 1), "`sizes` repeats 4");
    assert_refused(series(&[4], 0), "`samples` asks for 0");
    assert_refused(series(&[4], limits::MAX_SAMPLES + 1), "from 1 to 1e15");
    assert_refused(series(&[4], 1).unwrap().series(WALKS[0], &[8], 1), "in the campaign twice");
    assert_refused(series(&[4], 1).unwrap().threads(0).simulate(), "`threads` is 0");
    assert_refused(Campaign::new(1).simulate(), "Add a model");
    assert_refused("3/3".parse::<Shard>(), "shards count from 0");
}
