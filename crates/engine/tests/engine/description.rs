//! Parameters and caveats are saved with the samples.

use scalefit_engine::{Campaign, Caveat, Model, Parameter, Run, Samples, Stream};

use crate::assert_refused;

struct Described(f64, &'static str);

impl Model for Described {
    type Value = u64;

    fn name(&self) -> String {
        "described".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["size".into()]
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new("T", self.0).meaning("temperature")]
    }

    fn caveats(&self) -> Vec<Caveat> {
        vec![Caveat::new(self.1).until_size(64)]
    }

    fn sample(&self, sizes: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<u64>) {
        (0..count).for_each(|_| samples.push(sizes));
    }
}

#[test]
fn a_run_keeps_what_its_model_said_last_even_with_no_new_samples() {
    let folder = tempfile::tempdir().unwrap();
    for wording in ["Take care.", "Take more care."] {
        let campaign = Campaign::new(1).series(Described(2.25, wording), &[4], 3).unwrap();
        campaign.simulate_in(folder.path(), drop).unwrap();
        let (run, model) = (Run::load(&[&folder]).unwrap().run, Described(2.25, wording));
        assert_eq!(run.series()[0].parameters(), model.parameters());
        assert_eq!(run.series()[0].caveats(), model.caveats());
    }
}

#[test]
fn a_parameter_that_could_not_be_read_back_is_refused_before_the_work() {
    assert_refused(Campaign::new(1).series(Described(f64::INFINITY, ""), &[4], 3), "not finite");
}
