//! The exact first and second moments of samples that all hold the same values.

use crate::exact::{Dyadic, Exact, add_each};
use crate::sums::Sums;

#[derive(Clone)]
pub(super) struct Moments {
    pub count: u64,
    values: Vec<Dyadic>,
    /// A lower triangle.
    products: Vec<Dyadic>,
}

impl Moments {
    pub fn of(sums: &Sums) -> Self {
        let values = sums.values.last().into_iter().flatten().map(Exact::value).collect();
        Self { count: sums.drawn, values, products: sums.products.iter().map(Exact::value).collect() }
    }

    /// Takes out some of these samples.
    pub fn without(self, some: &Self) -> Self {
        let less = |all: Vec<Dyadic>, some: &[Dyadic]| {
            all.into_iter().zip(some).map(|(all, some)| all - some.clone()).collect()
        };
        Self {
            count: self.count - some.count,
            values: less(self.values, &some.values),
            products: less(self.products, &some.products),
        }
    }

    /// Adds samples that start with our values. Any further ones are passed over.
    pub fn add(&mut self, other: &Self) {
        self.count += other.count;
        add_each(&mut self.values, &other.values);
        add_each(&mut self.products, &other.products);
    }

    /// The values in one sample.
    pub fn width(&self) -> usize {
        self.values.len()
    }

    /// Needs a sample.
    pub fn means(&self) -> Vec<f64> {
        self.values.iter().map(|sum| sum.over(&[self.count])).collect()
    }

    /// That of one sample, as a lower triangle. Needs two samples.
    pub fn covariance(&self) -> Vec<f64> {
        let n = self.count;
        let pairs = self
            .values
            .iter()
            .enumerate()
            .flat_map(|(row, x)| self.values[..=row].iter().map(move |y| x * y));
        self.products
            .iter()
            .zip(pairs)
            .map(|(product, pair)| (product.times(n) - pair).over(&[n, n - 1]))
            .collect()
    }
}
