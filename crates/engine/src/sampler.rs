//! A model of any value type, turned into sums.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};

use crate::queue::Item;
use crate::sums::{ItemSums, Shape};
use crate::{Model, Samples, Stream};

pub(crate) trait Sampler: Send + Sync {
    /// Sums the samples of an item, or says what the model did wrong.
    fn draw(&self, sizes: &[u64], shape: Shape, stream: Stream, item: &Item) -> Result<ItemSums, String>;
}

pub(crate) struct ModelSampler<M: Model> {
    model: M,
    /// Buffers are reused, since touching fresh memory costs more than summing it.
    spare: Mutex<Vec<Samples<M::Value>>>,
}

impl<M: Model> ModelSampler<M> {
    pub fn new(model: M) -> Self {
        Self { model, spare: Mutex::default() }
    }
}

impl<M: Model + Send> Sampler for ModelSampler<M> {
    fn draw(&self, sizes: &[u64], shape: Shape, mut stream: Stream, item: &Item) -> Result<ItemSums, String> {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut samples = spare().pop().unwrap_or_default();
        // The samples passed over are those of an item that an earlier, shorter run ended in.
        for count in [item.skip, item.count].into_iter().filter(|&count| count > 0) {
            samples.clear();
            catch_unwind(AssertUnwindSafe(|| self.model.sample(sizes, count, &mut stream, &mut samples)))
                .map_err(|_| "panicked")?;
            if samples.len() as u64 != count {
                return Err(format!(
                    "pushed {} samples when asked for {count}. Push each one, an empty one if it reached no size",
                    samples.len()
                ));
            }
        }
        let sums = ItemSums::of(&samples, shape, item.first);
        spare().push(samples);
        sums
    }
}
