//! Self-avoiding walks on the square lattice, by dimerisation. Their squared sizes grow as N^(3/2) (Nienhuis).

use rand::Rng;
use scalefit::{Samples, Sampling, Stream};

use crate::simulation::Simulation;

pub(super) const MODEL: Simulation = Simulation {
    name: "saw",
    exact: 1.5,
    // The analytic correction 1/N comes before Δ = 3/2.
    omega: Some(1.0),
    observables: &["end_to_end", "gyration"],
    sampling: Sampling::Independent,
    sizes: &[6, 8, 12, 16, 22, 32, 46, 64, 90],
    samples: 5000,
    replicas: 48,
    draw,
};

const SIDE: i32 = 256;
const STEPS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

/// Remembers which test last visited each site.
struct Lattice {
    visits: Vec<u32>,
    test: u32,
}

fn sites(steps: &[[i32; 2]]) -> impl Iterator<Item = [i32; 2]> {
    let walk = steps.iter().scan([0, 0], |site, step| {
        *site = [site[0] + step[0], site[1] + step[1]];
        Some(*site)
    });
    std::iter::once([0, 0]).chain(walk)
}

impl Lattice {
    /// Draws both halves anew until they avoid each other.
    fn fill(&mut self, steps: &mut [[i32; 2]], stream: &mut Stream) {
        if let [step] = steps {
            *step = STEPS[(stream.next_u64() >> 62) as usize];
            return;
        }
        loop {
            let (first, second) = steps.split_at_mut(steps.len() / 2);
            self.fill(first, stream);
            self.fill(second, stream);
            self.test += 1;
            let index = |[x, y]: [i32; 2]| ((x + SIDE / 2) * SIDE + y + SIDE / 2) as usize;
            if sites(steps)
                .all(|site| std::mem::replace(&mut self.visits[index(site)], self.test) != self.test)
            {
                return;
            }
        }
    }
}

fn draw(sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
    let mut lattice = Lattice { visits: vec![0; (SIDE * SIDE) as usize], test: 0 };
    let mut steps = vec![[0; 2]; sizes[0] as usize];
    let square = |[x, y]: [i32; 2]| f64::from(x).powi(2) + f64::from(y).powi(2);
    let monomers = (steps.len() + 1) as f64;
    for _ in 0..count {
        lattice.fill(&mut steps, stream);
        let sum = sites(&steps).fold([0, 0], |sum, site| [sum[0] + site[0], sum[1] + site[1]]);
        let gyration =
            sites(&steps).map(square).sum::<f64>() / monomers - square(sum) / (monomers * monomers);
        samples.push(&[sites(&steps).last().map_or(0.0, square), gyration]);
    }
}
