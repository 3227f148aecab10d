//! Oceanic coastlines of flooded four-vertex surfaces.
//!
//! The fast path never builds the grid. [`profile`] draws the two profiles, [`basin`] finds the ocean's
//! bounding rectangle, [`valleys`] sorts each side of it into classes of sites that share their fate,
//! and [`shore`] sums the observables over pairs of classes.

mod aim;
mod basin;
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
use scalefit_engine::{Caveat, Model, Parameter, Samples, Stream};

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
            implementation: Implementation::default(),
            convolutions: Arc::default(),
        })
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
        let kernel = aim::kernel(self.hurst, size - 1);
        let mut spins = vec![0; spin_words(size)];
        let [f, g] = [(); 2].map(|()| {
            draw_spins(&mut spins, stream);
            reference::profile(&kernel, &spins)
        });
        Flood::new(f, g)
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
             low whatever its status. Use sizes up to at least 2048, and a million samples at each.",
        );
        Vec::from_iter((self.hurst < 0.25).then(|| blend.until_size(2048).until_gap(0.7)))
    }

    fn samples_per_item(&self, size: u64) -> u64 {
        ((1 << 20) / size.max(1)).clamp(1, 1 << 14)
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        let size = checked_size(sizes[0]);
        match self.implementation.backend() {
            Some(backend) => {
                let profiles = Profiles::new(size, self.convolution(size));
                backend.run(Sampling { profiles, count, stream, samples });
            }
            None => (0..count).for_each(|_| samples.push(&self.draw(sizes[0], stream).lengths())),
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

struct Sampling<'a> {
    profiles: Profiles,
    count: u64,
    stream: &'a mut Stream,
    samples: &'a mut Samples<u64>,
}

impl Kernel for Sampling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes, W: Vector>(mut self) {
        let size = self.profiles.size();
        let mut surveyor = Surveyor::<W>::new();
        let mut spins = vec![0; 2 * spin_words(size)];
        for _ in 0..self.count {
            draw_spins(&mut spins, self.stream);
            let (f_spins, g_spins) = spins.split_at(spins.len() / 2);
            let [a, b] = self.profiles.generate::<L>([f_spins, g_spins]);
            self.samples.push(&surveyor.measure::<L>(a, b));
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
