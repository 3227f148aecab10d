//! Union-find.

pub struct Clusters {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl Clusters {
    pub fn new(sites: usize) -> Self {
        Self { parents: (0..sites).collect(), sizes: vec![1; sites] }
    }

    pub fn root(&mut self, mut site: usize) -> usize {
        while self.parents[site] != site {
            self.parents[site] = self.parents[self.parents[site]];
            site = self.parents[site];
        }
        site
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
            self.parents[small] = large;
            self.sizes[large] += std::mem::take(&mut self.sizes[small]);
        }
    }

    /// The size of each cluster at its root, and zero at the other sites.
    pub fn sizes(&self) -> impl Iterator<Item = f64> {
        self.sizes.iter().map(|&size| size as f64)
    }
}
