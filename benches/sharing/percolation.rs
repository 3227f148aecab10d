//! The largest cluster of critical percolation on a torus.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{Dataset, Uncertainty};

const SAMPLES: u32 = 3000;

pub struct Lattice {
    name: &'static str,
    dimensions: usize,
    /// The steps to half of a site's neighbours.
    steps: &'static [[usize; 3]],
    /// The chances that a site and that a bond is open.
    chances: [f64; 2],
    sizes: &'static [usize],
}

pub const SQUARE_BONDS: Lattice = Lattice {
    name: "square bonds",
    dimensions: 2,
    steps: &[[1, 0, 0], [0, 1, 0]],
    chances: [1.0, 0.5],
    sizes: &[4, 6, 8, 12, 16, 24, 32, 48],
};

pub const TRIANGULAR_SITES: Lattice = Lattice {
    name: "triangular sites",
    steps: &[[1, 0, 0], [0, 1, 0], [1, 1, 0]],
    chances: [0.5, 1.0],
    sizes: &[5, 7, 10, 14, 20, 28, 40, 56],
    ..SQUARE_BONDS
};

pub const CUBIC_BONDS: Lattice = Lattice {
    name: "cubic bonds",
    dimensions: 3,
    steps: &[[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    chances: [1.0, 0.248_811_8],
    sizes: &[3, 4, 5, 6, 8, 10, 13],
};

impl Lattice {
    pub fn simulate(&self, seed: u64) -> Dataset {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let measure = |&size: &usize| {
            let bonds = self.bonds(size);
            let largest = (0..SAMPLES).map(|_| self.largest_cluster(size, &bonds, &mut random));
            let [mean, square] =
                largest.fold([0.0; 2], |[a, b], x| [a + x, b + x * x]).map(|sum| sum / f64::from(SAMPLES));
            (vec![mean], vec![((square - mean * mean) / f64::from(SAMPLES - 1)).sqrt()])
        };
        let (means, errors) = self.sizes.iter().map(measure).unzip();
        let sizes = self.sizes.iter().map(|&size| size as f64).collect();
        Dataset::new(self.name, vec!["largest".into()], sizes, means, Uncertainty::Errors(errors))
            .expect("the means are finite")
    }

    fn bonds(&self, size: usize) -> Vec<[usize; 2]> {
        let neighbour = |site: usize, step: &[usize; 3]| {
            let along =
                |axis: usize| (site / size.pow(axis as u32) + step[axis]) % size * size.pow(axis as u32);
            (0..self.dimensions).map(along).sum()
        };
        let sites = 0..size.pow(self.dimensions as u32);
        sites.flat_map(|site| self.steps.iter().map(move |step| [site, neighbour(site, step)])).collect()
    }

    fn largest_cluster(&self, size: usize, bonds: &[[usize; 2]], random: &mut Xoshiro256PlusPlus) -> f64 {
        let mut is_open =
            |kind: usize| self.chances[kind] == 1.0 || random.random::<f64>() < self.chances[kind];
        // A root holds minus the size of its cluster, a closed site 0, and any other its parent plus 1.
        let mut forest: Vec<isize> =
            (0..size.pow(self.dimensions as u32)).map(|_| -isize::from(is_open(0))).collect();
        for bond in bonds {
            if forest[bond[0]] == 0 || forest[bond[1]] == 0 || !is_open(1) {
                continue;
            }
            let [a, b] = bond.map(|mut site| {
                while forest[site] > 0 {
                    site = forest[site] as usize - 1;
                }
                site
            });
            if a != b {
                let (larger, smaller) = if forest[a] < forest[b] { (a, b) } else { (b, a) };
                (forest[larger], forest[smaller]) = (forest[a] + forest[b], larger as isize + 1);
            }
        }
        -forest.into_iter().min().unwrap_or(0) as f64
    }
}
