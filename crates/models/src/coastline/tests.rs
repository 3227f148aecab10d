use proptest::prelude::*;
use rand::SeedableRng;

use super::profile::Profile;
use super::*;
use crate::lanes::Backend;
use crate::testing::{FAST_PATHS, ReferenceMeans, draw, lengths, reference_list, seeded, signs};

fn heights(steps: &[bool]) -> Vec<i32> {
    let mut heights = vec![0];
    steps.iter().for_each(|&up| heights.push(heights[heights.len() - 1] + if up { 1 } else { -1 }));
    heights
}

fn negated(heights: &[i32]) -> Vec<i32> {
    heights.iter().map(|height| -height).collect()
}

struct Measure<'a>(&'a [i32], &'a [i32]);

impl Kernel for Measure<'_> {
    type Output = [u64; 3];

    #[inline(always)]
    fn run<L: Lanes, W: Vector>(self) -> [u64; 3] {
        let (mut a, mut b) = (Profile::from_heights(self.0), Profile::from_heights(&negated(self.1)));
        Surveyor::<W>::new().measure::<L>(&mut a, &mut b)
    }
}

struct Generate<'a>(Profiles, [&'a [u64]; 2]);

impl Kernel for Generate<'_> {
    type Output = [Vec<i32>; 2];

    #[inline(always)]
    fn run<L: Lanes, W: Vector>(mut self) -> [Vec<i32>; 2] {
        let [a, b] = self.0.generate::<L>(self.1);
        [a.heights().to_vec(), negated(b.heights())]
    }
}

/// The lengths by the reference, once every back end has agreed with it.
fn lengths_by_all_paths(f: &[i32], g: &[i32]) -> [u64; 3] {
    let expected = Flood::new(f.to_vec(), g.to_vec()).lengths();
    for backend in Backend::all() {
        assert_eq!(backend.run(Measure(f, g)), expected, "{backend:?}, f = {f:?}, g = {g:?}");
    }
    expected
}

/// The profiles by the reference, once every back end has agreed with it.
fn profiles_by_all_paths(hurst: f64, size: usize, spins: [&[u64]; 2]) -> [Vec<i32>; 2] {
    let kernel = aim::kernel(hurst, size - 1);
    let expected = spins.map(|spins| reference::profile(&kernel, spins));
    let transform = Arc::new(Convolution::Transform(aim::Transform::new(&kernel)));
    for convolution in [Coastline::new(hurst).unwrap().convolution(size), Some(transform)] {
        for backend in Backend::all() {
            let profiles = backend.run(Generate(Profiles::new(size, convolution.clone()), spins));
            assert!(profiles == expected, "{backend:?}, H = {hurst}, N = {size}");
        }
    }
    expected
}

#[test]
fn profiles_match_the_reference_cases() {
    for case in reference_list("cases.json", "profile") {
        let spins = signs(&case["spins"]);
        let word = |chunk: &[bool]| chunk.iter().rev().fold(0, |word, &up| word << 1 | u64::from(up));
        let words: Vec<u64> = spins.chunks(64).map(word).collect();
        let [f, _] =
            profiles_by_all_paths(case["hurst"].as_f64().unwrap(), spins.len() + 1, [&words, &words]);
        assert_eq!(f, heights(&signs(&case["steps"])));
    }
}

#[test]
fn floods_match_the_reference_cases() {
    for case in reference_list("cases.json", "coastline") {
        let (f, g) = (heights(&signs(&case["f_steps"])), heights(&signs(&case["g_steps"])));
        assert_eq!(lengths_by_all_paths(&f, &g), lengths(&case, ""));
        let flood = Flood::new(f, g);
        assert_eq!(serde_json::json!(flood.source()), case["source"]);
        assert_eq!(flood.level(), case["level"]);
    }
}

#[test]
fn sums_over_every_small_surface_are_exact() {
    for case in reference_list("exact.json", "coastline") {
        let steps = case["N"].as_u64().unwrap() - 1;
        let profile = |bits: u64| heights(&(0..steps).map(|step| bits >> step & 1 == 1).collect::<Vec<_>>());
        let mut sums = [0; 3];
        for surface in 0..case["surfaces"].as_u64().unwrap() {
            let lengths = lengths_by_all_paths(&profile(surface), &profile(surface >> steps));
            sums = [0, 1, 2].map(|index| sums[index] + lengths[index]);
        }
        assert_eq!(sums, lengths(&case, "sum_"));
    }
}

#[test]
fn means_agree_with_an_independent_implementation() {
    for expected in ReferenceMeans::of("coastline") {
        let model = Coastline::new(expected.hurst.unwrap()).unwrap();
        let samples = draw(&model, &[expected.size], &[4_000_000 / expected.size], 1);
        expected.assert_within_four_sigma(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }
}

#[test]
fn large_surfaces_agree_with_the_reference() {
    for hurst in [0.0, 0.25, 0.5, 1.0] {
        let model = Coastline::new(hurst).unwrap();
        let expected = draw(&model.clone().using(Implementation::Reference), &[3000], &[2], 5);
        for implementation in FAST_PATHS {
            assert_eq!(draw(&model.clone().using(implementation), &[3000], &[2], 5), expected);
        }
    }
}

#[test]
#[ignore = "takes a gigabyte and minutes"]
fn the_largest_surfaces_agree_with_the_reference() {
    let cases = [(0.0, 8192), (0.25, 16384), (0.75, 16384), (1.0, 8192), (0.0, 32768)];
    let independent = cases.map(|(hurst, size)| (Coastline::new(hurst).unwrap(), vec![size]));
    let coupled = (Coastline::new(0.5).unwrap().coupled(), vec![2048, 8192, 32768]);
    for (model, sizes) in independent.into_iter().chain([coupled]) {
        let expected = draw(&model.clone().using(Implementation::Reference), &sizes, &[1], 5);
        for implementation in FAST_PATHS {
            let found = draw(&model.clone().using(implementation), &sizes, &[1], 5);
            assert_eq!(found, expected, "{} at {sizes:?}, {implementation:?}", model.name());
        }
    }
}

#[test]
fn each_coupled_size_keeps_its_distribution() {
    for expected in ReferenceMeans::of("coastline").iter().filter(|expected| expected.size <= 64) {
        let model = Coastline::new(expected.hurst.unwrap()).unwrap().coupled();
        let samples = draw(&model, &[expected.size, 16 * expected.size], &[500_000 / expected.size], 1);
        expected.assert_within_four_sigma(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>());
    }
}

#[test]
fn coupled_sizes_share_most_of_their_noise() {
    let samples = draw(&Coastline::new(0.5).unwrap().coupled(), &[256, 1024], &[4000], 1);
    let mean =
        |value: &dyn Fn(&[u64]) -> f64| samples.iter().map(|sample| value(sample)).sum::<f64>() / 4000.0;
    let [small, large] = [0, 3].map(|at| mean(&|sample| sample[at] as f64));
    let strays = |sample: &[u64]| (sample[0] as f64 / small - 1.0, sample[3] as f64 / large - 1.0);
    let together = mean(&|sample| (strays(sample).0 - strays(sample).1).powi(2));
    let apart = mean(&|sample| strays(sample).0.powi(2) + strays(sample).1.powi(2));
    assert!(together < 0.2 * apart, "{together} against {apart}");
}

#[test]
fn cells_are_land_lake_or_ocean() {
    let flood = Flood::new(vec![0, 1, 2, 1, 0], vec![0, -1, 0, -1, 0]);
    assert_eq!((flood.source(), flood.level()), ((0, 0), 1));
    let row: Vec<_> = (0..5).map(|x| flood.cell(x, 0)).collect();
    assert_eq!(row, [Cell::Ocean, Cell::Ocean, Cell::Land, Cell::Lake, Cell::Lake]);
}

#[test]
fn a_hurst_exponent_outside_the_unit_interval_is_refused() {
    for hurst in [-0.01, 1.01, f64::NAN, f64::INFINITY] {
        assert!(Coastline::new(hurst).is_err());
    }
    assert_eq!(Coastline::new(-0.0).unwrap().name(), "coastline H=0");
}

/// Steps up with a probability that each case draws, to reach slopes and zigzags that fair spins rarely give.
fn skewed_profile(size: usize, stream: &mut Stream) -> Vec<i32> {
    let thresholds = [stream.next_u32(), stream.next_u32()];
    let mut up = false;
    let mut step = || {
        up = stream.next_u32() < thresholds[usize::from(up)];
        up
    };
    heights(&(1..size).map(|_| step()).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_implementation_draws_the_same_samples(
        hurst in prop_oneof![Just(0.0), Just(0.5), Just(1.0), 0.0..=1.0], size in 2..260_u64, seed: u64,
    ) {
        let model = Coastline::new(hurst).unwrap();
        let expected = draw(&model.clone().using(Implementation::Reference), &[size], &[12], seed);
        for implementation in FAST_PATHS {
            prop_assert_eq!(&draw(&model.clone().using(implementation), &[size], &[5, 7], seed), &expected);
        }
    }

    #[test]
    fn every_implementation_draws_the_same_coupled_samples(
        hurst in prop_oneof![Just(0.5), 0.0..=1.0], smallest in 2..20_u64, levels in 1..8_u32, seed: u64,
    ) {
        let sizes: Vec<_> = (0..3).filter(|level| levels >> level & 1 == 1).map(|level| smallest << (2 * level)).collect();
        let model = Coastline::new(hurst).unwrap().coupled();
        let expected = draw(&model.clone().using(Implementation::Reference), &sizes, &[5], seed);
        for implementation in FAST_PATHS {
            prop_assert_eq!(&draw(&model.clone().using(implementation), &sizes, &[2, 3], seed), &expected);
        }
    }

    #[test]
    fn long_chains_get_the_spins_of_the_embedded_walks(smallest in 2..70_usize, levels in 1..64_u32, seed: u64) {
        let sizes: Vec<_> = (0..6).filter(|level| levels >> level & 1 == 1).map(|level| smallest << (2 * level)).collect();
        let [found, expected] = [coupling::draw_spins, reference::draw_coupled_spins].map(|draw| {
            let mut spins = vec![Vec::new(); sizes.len()];
            draw(&sizes, 3, &mut Stream::seed_from_u64(seed), &mut spins);
            spins
        });
        prop_assert!(found == expected);
    }

    #[test]
    fn every_convolution_gives_the_same_profiles(hurst in 0.0..=1.0, size in 2..1200_usize, seed: u64) {
        let mut spins = vec![0; 2 * spin_words(size)];
        draw_spins(&mut spins, &mut Stream::seed_from_u64(seed));
        let (f, g) = spins.split_at(spins.len() / 2);
        profiles_by_all_paths(hurst, size, [f, g]);
    }

    #[test]
    fn skewed_surfaces_agree_with_the_reference(size in 2..200_usize, seed: u64) {
        let mut stream = Stream::seed_from_u64(seed);
        for _ in 0..10 {
            lengths_by_all_paths(&skewed_profile(size, &mut stream), &skewed_profile(size, &mut stream));
        }
    }
}
