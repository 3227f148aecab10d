//! Oceanic coastlines of flooded four-vertex surfaces.
//!
//! The fast path never builds the grid. [`profile`] draws the two profiles, [`basin`] finds the ocean's
//! bounding rectangle, [`valleys`] sorts each side of it into classes of sites that share their fate,
//! and [`shore`] sums the observables over pairs of classes. [`coupling`] lets one walk serve several sizes.

mod aim;
mod basin;
mod coupling;
mod profile;
mod reference;
mod shore;
#[cfg(test)]
mod tests;
mod tree;
mod valleys;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use rand::Rng;
use scalefit_engine::{Caveat, Model, Parameter, Samples, Sampling, Stream};

use crate::Implementation;
use crate::lanes::{Kernel, Lanes, Vector};
use aim::Convolution;
use profile::Profiles;
pub use reference::{Cell, Flood};
use shore::Surveyor;

/// A Hurst exponent outside [0, 1].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the Hurst exponent is {0}, but must lie between 0 and 1")]
pub struct HurstOutOfRange(f64);

/// The coastline of the first ocean that spans the surface ψ(x, y) = f(x) − g(y).
///
/// L1 counts the edges of the coast, L2 the cells that touch it, and L3 its edges one level lower.
#[derive(Clone, Debug)]
pub struct Coastline {
    hurst: f64,
    coupled: bool,
    implementation: Implementation,
    /// By size. Preparing one costs as much as hundreds of samples.
    convolutions: Arc<Mutex<HashMap<usize, Arc<Convolution>>>>,
}

impl Coastline {
    /// The smallest side of the square.
    pub const MIN_SIZE: u64 = 2;
    /// The largest side of the square.
    pub const MAX_SIZE: u64 = 1 << 20;

    /// The model whose profiles have the Hurst exponent `hurst`.
    pub fn new(hurst: f64) -> Result<Self, HurstOutOfRange> {
        if !(0.0..=1.0).contains(&hurst) {
            return Err(HurstOutOfRange(hurst));
        }
        // The name selects the random streams, so -0 must not be a series of its own.
        Ok(Self {
            hurst: hurst.abs(),
            coupled: false,
            implementation: Implementation::default(),
            convolutions: Arc::default(),
        })
    }

    /// The same model, with one surface serving the sizes N, N/4, N/16 and so on.
    ///
    /// Each size keeps its exact distribution, and the ratios between them lose most of their noise.
    pub fn coupled(self) -> Self {
        Self { coupled: true, ..self }
    }

    /// The same model, computed by other code.
    pub fn using(self, implementation: Implementation) -> Self {
        Self { implementation, ..self }
    }

    /// Floods the stream's next surface cell by cell, in `size`² bytes.
    ///
    /// # Panics
    /// If `size` is outside [`Self::MIN_SIZE`] to [`Self::MAX_SIZE`].
    pub fn draw(&self, size: u64, stream: &mut Stream) -> Flood {
        let size = checked_size(size);
        let mut spins = vec![0; 2 * spin_words(size)];
        draw_spins(&mut spins, stream);
        self.flood(size, &spins)
    }

    /// `spins` has the words of f, then those of g.
    fn flood(&self, size: usize, spins: &[u64]) -> Flood {
        let kernel = aim::kernel(self.hurst, size - 1);
        let (f_spins, g_spins) = spins.split_at(spins.len() / 2);
        Flood::new(reference::profile(&kernel, f_spins), reference::profile(&kernel, g_spins))
    }

    /// Measures `count` surfaces. `next_spins` fills in the words of f, then those of g.
    fn survey(
        &self,
        size: usize,
        count: u64,
        next_spins: &mut dyn FnMut(&mut [u64]),
        record: &mut dyn FnMut([u64; 3]),
    ) {
        let mut spins = vec![0; 2 * spin_words(size)];
        match self.implementation.backend() {
            Some(backend) => {
                let profiles = Profiles::new(size, self.convolution(size));
                backend.run(Survey { profiles, spins, count, next_spins, record });
            }
            None => (0..count).for_each(|_| {
                next_spins(&mut spins);
                record(self.flood(size, &spins).lengths());
            }),
        }
    }

    /// Measures many surfaces at one size before it turns to the next, whose tables would evict this one's.
    fn sample_chain(&self, sizes: &[usize], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        let mut spins = vec![Vec::new(); sizes.len()];
        let draw = match self.implementation {
            Implementation::Reference => reference::draw_coupled_spins,
            _ => coupling::draw_spins,
        };
        draw(sizes, 2 * count, stream, &mut spins);
        let mut lengths = vec![[0; 3]; count as usize * sizes.len()];
        for (level, (&size, spins)) in sizes.iter().zip(&spins).enumerate() {
            let mut surfaces = spins.chunks(2 * spin_words(size));
            let mut places = lengths.iter_mut().skip(level).step_by(sizes.len());
            self.survey(
                size,
                count,
                &mut |spins| spins.copy_from_slice(surfaces.next().expect("there are `count`")),
                &mut |found| *places.next().expect("there are `count`") = found,
            );
        }
        lengths.chunks(sizes.len()).for_each(|sample| samples.push(sample.as_flattened()));
    }

    /// `None` at H = 1/2, where the profile is the plain random walk.
    fn convolution(&self, size: usize) -> Option<Arc<Convolution>> {
        (self.hurst != 0.5).then(|| {
            let mut prepared = self.convolutions.lock().unwrap_or_else(PoisonError::into_inner);
            let prepare = || Arc::new(Convolution::new(&aim::kernel(self.hurst, size - 1)));
            Arc::clone(prepared.entry(size).or_insert_with(prepare))
        })
    }
}

impl Model for Coastline {
    type Value = u64;

    fn name(&self) -> String {
        format!("coastline H={}", self.hurst)
    }

    fn observables(&self) -> Vec<String> {
        crate::observable_names()
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::new("H", self.hurst).meaning("Hurst exponent")]
    }

    /// The analysis cannot always see this from the data, as the blend may pass every test.
    fn caveats(&self) -> Vec<Caveat> {
        let blend = Caveat::new(
            "Near H = 0, small sizes or few samples show the first two exponents as one, so α1 may be far too \
             low whatever its status. This warning stays until the sizes reach 2048 and the data resolves α2, \
             which takes a million samples at each size or far more.",
        );
        Vec::from_iter((self.hurst < 0.25).then(|| blend.until_size(2048).until_gap(0.7)))
    }

    fn sampling(&self) -> Sampling {
        if self.coupled { Sampling::Coupled } else { Sampling::Independent }
    }

    /// The size without its factors of 4.
    fn chain_of(&self, size: u64) -> u64 {
        size.unbounded_shr(size.trailing_zeros() & !1)
    }

    fn samples_per_item(&self, size: u64) -> u64 {
        ((1 << 20) / size.max(1)).clamp(1, 1 << 14)
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        if !self.coupled {
            let next_spins = &mut |spins: &mut [u64]| draw_spins(spins, stream);
            return self.survey(checked_size(sizes[0]), count, next_spins, &mut |found| samples.push(&found));
        }
        let is_chain = sizes.is_sorted_by(|&a, &b| a < b && self.chain_of(a) == self.chain_of(b));
        assert!(is_chain, "the sizes {sizes:?} do not ascend by powers of 4");
        let chain: Vec<usize> = sizes.iter().copied().map(checked_size).collect();
        let at_once = self.samples_per_item(sizes[sizes.len() - 1]);
        for done in (0..count).step_by(at_once as usize) {
            self.sample_chain(&chain, at_once.min(count - done), stream, samples);
        }
    }
}

fn checked_size(size: u64) -> usize {
    assert!((Coastline::MIN_SIZE..=Coastline::MAX_SIZE).contains(&size), "no coastline has the size {size}");
    size as usize
}

fn spin_words(size: usize) -> usize {
    (size - 1).div_ceil(64)
}

/// Spin `i` is +1 where bit `i % 64` of word `i / 64` is set. Saved runs depend on this layout.
#[inline(always)]
fn draw_spins(spins: &mut [u64], stream: &mut Stream) {
    spins.fill_with(|| stream.next_u64());
}

struct Survey<'a> {
    profiles: Profiles,
    spins: Vec<u64>,
    count: u64,
    next_spins: &'a mut dyn FnMut(&mut [u64]),
    record: &'a mut dyn FnMut([u64; 3]),
}

impl Kernel for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes, W: Vector>(mut self) {
        let mut surveyor = Surveyor::<W>::new();
        for _ in 0..self.count {
            (self.next_spins)(&mut self.spins);
            let (f_spins, g_spins) = self.spins.split_at(self.spins.len() / 2);
            let [a, b] = self.profiles.generate::<L>([f_spins, g_spins]);
            (self.record)(surveyor.measure::<L>(a, b));
        }
    }
}

/// Makes a scratch buffer at least this long.
#[inline(always)]
fn grow<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) {
    if buffer.len() < length {
        buffer.resize(length, T::default());
    }
}

/// Makes a scratch buffer `length` copies of `value`.
#[inline(always)]
fn reset<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
