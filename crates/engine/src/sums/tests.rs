//! Every fast way to sum against the plain one.

use fearless_simd::Level;
use proptest::prelude::*;
use rand::{Rng, SeedableRng};

use super::*;
use crate::Stream;
use crate::testing::seeded;

fn shapes() -> impl Strategy<Value = Shape> {
    prop_oneof![
        (1..7usize).prop_map(|observables| Shape { sizes: 1, observables, sampling: Sampling::Independent }),
        (1..10usize, 1..5usize).prop_map(|(sizes, observables)| Shape {
            sizes,
            observables,
            sampling: Sampling::Nested
        }),
    ]
}

fn draw<V: Value>(shape: Shape, count: usize, seed: u64, value: impl Fn(u64) -> V) -> Samples<V> {
    let mut stream = Stream::seed_from_u64(seed);
    let mut samples = Samples::default();
    for _ in 0..count {
        let reach = match shape.sampling {
            Sampling::Nested => (stream.next_u32() as usize % (2 * shape.sizes)).min(shape.sizes),
            Sampling::Independent | Sampling::Coupled => shape.sizes,
        };
        samples.push(&(0..reach * shape.observables).map(|_| value(stream.next_u64())).collect::<Vec<_>>());
    }
    samples
}

fn by<V: Value>(samples: &Samples<V>, shape: Shape, add: impl Fn(&mut Sums, &Groups<V>)) -> Sums {
    let mut sums = Sums { drawn: samples.len() as u64, ..Sums::empty(shape) };
    add(&mut sums, &group_by_reach(samples, shape).unwrap());
    sums
}

fn agrees_with_plain<V: Value>(samples: &Samples<V>, shape: Shape) -> bool {
    Sums::of(samples, shape).unwrap() == by(samples, shape, plain::add)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn integers_of_any_size(shape in shapes(), count in 0..150usize, shift in 0..64, seed: u64) {
        prop_assert!(agrees_with_plain(&draw(shape, count, seed, |bits| bits >> shift), shape));
        prop_assert!(agrees_with_plain(&draw(shape, count, seed, |bits| bits as i64 >> shift), shape));
    }

    #[test]
    fn reals_of_any_size(shape in shapes(), count in 0..60usize, seed: u64) {
        let any = |bits| Some(f64::from_bits(bits)).filter(|value| value.is_finite()).unwrap_or(-0.0);
        prop_assert!(agrees_with_plain(&draw(shape, count, seed, any), shape));
        prop_assert!(agrees_with_plain(&draw(shape, count, seed, |bits| (bits % 7) as f64 / 3.0 - 1.0), shape));
    }

    #[test]
    fn each_blocked_level(shape in shapes(), count in 0..400usize, bits in 1..=blocked::MAX_BITS, seed: u64) {
        let samples = draw(shape, count, seed, |random| random as i64 % (1 << bits));
        let expected = by(&samples, shape, plain::add);
        for level in [Level::baseline(), Level::new()] {
            prop_assert_eq!(&by(&samples, shape, |sums, groups| blocked::add(sums, groups, bits, level)), &expected);
        }
    }
}

#[test]
fn the_largest_values_of_each_path_do_not_overflow() {
    for (sizes, sampling) in [(1, Sampling::Independent), (2, Sampling::Nested)] {
        let shape = Shape { sizes, observables: 2, sampling };
        for bits in [22, 23, 24, 28, 29, 53, 54, 64] {
            let samples = draw(shape, 1500, 1, |random| (u64::MAX >> (64 - bits)) - random % 3);
            assert!(agrees_with_plain(&samples, shape), "{bits} bits");
        }
        assert!(agrees_with_plain(&draw(shape, 10, 1, |_| i64::MIN), shape));
    }
}

#[test]
fn millions_of_full_mantissas_do_not_overflow() {
    let shape = Shape { sizes: 1, observables: 1, sampling: Sampling::Independent };
    let (value, count) = ((1u64 << 53) - 1, (1 << 21) + 5);
    let mut samples = Samples::default();
    (0..count).for_each(|_| samples.push(&[value]));
    let expected = u128::from(value).pow(2) * count;
    assert_eq!(Sums::of(&samples, shape).unwrap().products[0].to_string(), expected.to_string());
}

#[test]
fn a_small_case_worked_by_hand() {
    let mut samples = Samples::<u64>::default();
    [&[2][..], &[], &[3, 5]].into_iter().for_each(|sample| samples.push(sample));
    let sums = Sums::of(&samples, Shape { sizes: 2, observables: 1, sampling: Sampling::Nested }).unwrap();
    assert_eq!(
        serde_json::to_string(&sums).unwrap(),
        r#"{"drawn":3,"reached":[2,1],"values":[["5"],["3","5"]],"products":["13","15","25"]}"#
    );
}
