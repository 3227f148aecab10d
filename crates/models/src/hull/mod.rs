//! Hulls of 1+1D percolation: a walk that turns left or right by the sign of f(x) g(y).

mod pack;
mod reference;
mod round;
mod stride;
mod swarm;
#[cfg(test)]
mod tests;
mod walker;

use rand::{Rng, SeedableRng};
use scalefit_engine::{Model, Samples, Sampling, Stream};

use crate::Implementation;
use swarm::Swarm;

/// The hull of a cluster of the bonds f(x) g(y) = 1, followed from the origin until it closes.
///
/// On first reaching each size, L1 counts its elements, L2 its runs of three equal turns, and L3 its
/// runs of four alternating turns.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    implementation: Implementation,
}

impl Hull {
    /// The smallest distance from the origin at which a hull is measured.
    pub const MIN_SIZE: u64 = 2;
    /// The largest such distance.
    pub const MAX_SIZE: u64 = 1 << 24;

    /// The model. It has no parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same model, computed by other code.
    pub fn using(self, implementation: Implementation) -> Self {
        Self { implementation }
    }

    /// The sites, from the origin on, of the stream's first hull that reaches `size`.
    ///
    /// # Panics
    /// If `size` is outside [`Self::MIN_SIZE`] to [`Self::MAX_SIZE`].
    pub fn draw(&self, size: u64, stream: &mut Stream) -> Vec<(i64, i64)> {
        let sizes = checked_sizes(&[size]);
        loop {
            let mut sites = vec![(0, 0)];
            if !reference::walk(next_field(stream), &sizes, |x, y| sites.push((x, y))).is_empty() {
                return sites;
            }
        }
    }
}

impl Model for Hull {
    type Value = u64;

    fn name(&self) -> String {
        "hull".into()
    }

    fn observables(&self) -> Vec<String> {
        crate::observable_names()
    }

    fn sampling(&self) -> Sampling {
        Sampling::Nested
    }

    /// Many, because the swarm's slots idle while an item's last long hulls finish.
    fn samples_per_item(&self, size: u64) -> u64 {
        if size <= 1 << 18 { 4096 } else { 1024 }
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        let sizes = checked_sizes(sizes);
        let fields = (0..count).map(|_| next_field(stream));
        match self.implementation.backend() {
            Some(backend) => backend.run(Swarm::new(&sizes, fields, samples)),
            None => fields.for_each(|field| samples.push(&reference::walk(field, &sizes, |_, _| ()))),
        }
    }
}

fn checked_sizes(sizes: &[u64]) -> Vec<i32> {
    let in_range = sizes.iter().all(|size| (Hull::MIN_SIZE..=Hull::MAX_SIZE).contains(size));
    assert!(in_range && !sizes.is_empty() && sizes.is_sorted(), "no hull campaign has the sizes {sizes:?}");
    sizes.iter().map(|&size| size as i32).collect()
}

/// The sites of one axis that a word describes.
const BLOCK: i32 = 64;

/// The values of f and g for one hull, drawn outwards from the origin. Saved runs depend on this layout.
trait Field {
    /// The next ring r = 0, 1, …: the blocks r and −r − 1 of f, then those of g.
    ///
    /// Block c holds the sites from 64c on. The low half of its word has the even sites and the high half
    /// the odd ones, each from the top bit down. A set bit is the value −1.
    fn next_ring(&mut self) -> [[u64; 2]; 2];
}

impl Field for Stream {
    #[inline(always)]
    fn next_ring(&mut self) -> [[u64; 2]; 2] {
        [[self.next_u64(), self.next_u64()], [self.next_u64(), self.next_u64()]]
    }
}

/// The bit of a block's word that describes the site at this offset.
const fn bit_of_site(offset: usize) -> usize {
    offset % 2 * 32 + 31 - offset / 2
}

/// Each hull has its own generator, so what it draws depends neither on the sizes nor on other hulls.
#[inline(always)]
fn next_field(stream: &mut Stream) -> Stream {
    Stream::from_rng(stream)
}
