use proptest::prelude::*;

use super::*;
use crate::lanes::Backend;
use crate::testing::{FAST_PATHS, ReferenceMeans, draw, lengths, reference_list, seeded, signs, sorted};

/// f and g given as lists that are centred on the origin, and +1 beyond them.
#[derive(Clone)]
struct ListedField {
    positive: [Vec<bool>; 2],
    ring: i32,
}

impl Field for ListedField {
    fn next_ring(&mut self) -> [[u64; 2]; 2] {
        let blocks = [self.ring, -self.ring - 1];
        self.ring += 1;
        let word = |positive: &[bool], block: i32| {
            let sites = (-(positive.len() as i32) / 2..).zip(positive);
            let negative = sites.filter(|&(site, &positive)| !positive && site.div_euclid(BLOCK) == block);
            negative.map(|(site, _)| 1 << bit_of_site(site.rem_euclid(BLOCK) as usize)).sum()
        };
        self.positive.each_ref().map(|positive| blocks.map(|block| word(positive, block)))
    }
}

/// The samples by single steps, once every back end has agreed with them.
fn samples_by_all_paths(sizes: &[i32], fields: impl Iterator<Item = ListedField> + Clone) -> Vec<Vec<u64>> {
    let mut samples = Samples::default();
    fields.clone().for_each(|field| samples.push(&reference::walk(field, sizes, |_, _| ())));
    let expected = sorted(&samples);
    for backend in Backend::all() {
        let mut samples = Samples::default();
        backend.run(Swarm::new(sizes, fields.clone(), &mut samples));
        assert!(sorted(&samples) == expected, "{backend:?} at the sizes {sizes:?}");
    }
    expected
}

#[test]
fn hulls_match_the_reference_cases() {
    for case in reference_list("cases.json", "hull") {
        let sizes: Vec<i32> = serde_json::from_value(case["sizes"].clone()).unwrap();
        let field = ListedField { positive: [signs(&case["f"]), signs(&case["g"])], ring: 0 };
        let expected: Vec<_> =
            case["reached"].as_array().unwrap().iter().flat_map(|size| lengths(size, "")).collect();
        assert_eq!(samples_by_all_paths(&sizes, std::iter::once(field)), [expected]);
    }
}

#[test]
fn sums_over_every_small_field_are_exact() {
    for case in reference_list("exact.json", "hull") {
        let size = case["N"].as_i64().unwrap() as i32;
        let sites = 2 * size - 1;
        let values = |bits: u64| (0..sites).map(|site| bits >> site & 1 == 1).collect();
        let field = |bits: u64| ListedField { positive: [values(bits), values(bits >> sites)], ring: 0 };
        let mut samples = samples_by_all_paths(&[size], (0..case["fields"].as_u64().unwrap()).map(field));
        samples.retain(|sample| !sample.is_empty());
        assert_eq!(samples.len(), case["reached"]);
        assert_eq!(
            [0, 1, 2].map(|index| samples.iter().map(|sample| sample[index]).sum::<u64>()),
            lengths(&case, "sum_")
        );
    }
}

#[test]
fn means_agree_with_an_independent_implementation() {
    let expected = ReferenceMeans::of("hull");
    let sizes: Vec<_> = expected.iter().map(|row| row.size).collect();
    let samples = draw(&Hull::new(), &sizes, &[300_000], 1);
    for (index, expected) in expected.iter().enumerate() {
        let reached: Vec<_> =
            samples.iter().filter_map(|sample| sample.get(3 * index..3 * index + 3)).collect();
        expected.assert_within_four_sigma(&reached);
    }
}

/// A straight run moves as far in a round as any hull can, so it reads the windows to their very ends.
#[test]
fn straight_hulls_agree_with_the_reference() {
    let pattern = |bits: u32| (0..1001).map(|site| bits >> (site % 4) & 1 == 1).collect();
    let fields = (0..256).map(|bits| ListedField { positive: [pattern(bits), pattern(bits >> 4)], ring: 0 });
    let samples = samples_by_all_paths(&[31, 32, 33, 97, 500], fields);
    assert!(samples.iter().any(|sample| sample.get(12) == Some(&500)));
}

#[test]
fn a_hull_of_many_millions_of_elements_agrees_with_the_reference() {
    let sizes = [16, 1 << 18];
    let expected = draw(&Hull::new().using(Implementation::Reference), &sizes, &[24], 1);
    assert!(expected.iter().any(|sample| sample.len() == 6 && sample[3] > 1 << 22));
    assert_eq!(draw(&Hull::new(), &sizes, &[24], 1), expected);
}

#[test]
fn a_drawn_hull_steps_diagonally_from_the_origin_to_its_size() {
    let sites = Hull::new().draw(50, &mut Stream::seed_from_u64(3));
    assert_eq!(sites[..2], [(0, 0), (1, 1)]);
    assert!(
        sites.windows(2).all(|pair| (pair[0].0 - pair[1].0).abs() == 1 && (pair[0].1 - pair[1].1).abs() == 1)
    );
    assert_eq!(sites.iter().position(|(x, y)| x.abs().max(y.abs()) == 50), Some(sites.len() - 1));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_implementation_draws_the_same_samples(
        sizes in prop::collection::btree_set(prop_oneof![2..40_u64, 2..1500_u64], 1..60), seed: u64,
    ) {
        let sizes: Vec<_> = sizes.into_iter().collect();
        let expected = draw(&Hull::new().using(Implementation::Reference), &sizes, &[100], seed);
        for implementation in FAST_PATHS {
            prop_assert_eq!(&draw(&Hull::new().using(implementation), &sizes, &[7, 93], seed), &expected);
        }
    }
}
