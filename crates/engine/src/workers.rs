//! The threads that draw samples. They never wait for each other, nor for a checkpoint to be written.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::queue::Queue;
use crate::run::Record;
use crate::sampler::Sampler;
use crate::streams::Streams;
use crate::sums::Shape;
use crate::{Error, Shard, clock};

/// How to draw the samples of one tally, and where in the record it is.
pub(crate) struct Task {
    pub series: usize,
    pub tally: usize,
    pub name: String,
    pub sampler: Arc<dyn Sampler>,
    pub sizes: Vec<u64>,
    pub shape: Shape,
    pub streams: Streams,
}

/// An item enters the sums and the holdings under one lock, so any copy of the record is a true checkpoint.
pub(crate) struct State {
    pub record: Record,
    pub queue: Queue,
    pub stopping: bool,
    pub failure: Option<Error>,
}

struct Shared {
    seed: u64,
    shard: Shard,
    tasks: Vec<Task>,
    state: Mutex<State>,
}

/// Dropping this stops the threads after their present items, without waiting for them.
pub(crate) struct Workers {
    shared: Arc<Shared>,
    /// Disconnects when the last thread ends.
    alive: Receiver<()>,
}

impl Workers {
    pub fn start(
        threads: usize,
        seed: u64,
        shard: Shard,
        tasks: Vec<Task>,
        state: State,
    ) -> Result<Self, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
            Error::invalid("threads", format!("is {threads}, more than can be started ({error}). Use fewer"))
        })?;
        let shared = Arc::new(Shared { seed, shard, tasks, state: Mutex::new(state) });
        let (token, alive) = mpsc::channel();
        for _ in 0..threads {
            let (shared, token) = (shared.clone(), token.clone());
            pool.spawn(move || {
                shared.work();
                drop(token);
            });
        }
        Ok(Self { shared, alive })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.state()
    }

    pub fn end_within(&self, time: Duration) -> bool {
        self.alive.recv_timeout(time) == Err(RecvTimeoutError::Disconnected)
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.state().stopping = true;
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let next = || Some(self.state()).filter(|state| !state.stopping)?.queue.next();
        while let Some(item) = next() {
            let task = &self.tasks[item.task];
            let start = clock::thread_time();
            let stream = task.streams.of_item(item.number);
            let sums = task.sampler.draw(&task.sizes, task.shape, stream, &item);

            let mut state = self.state();
            match &sums {
                Ok(sums) => {
                    let tally = &mut state.record.series[task.series].tallies[task.tally];
                    tally.add_item(item.number, sums);
                    tally.holding_mut(self.seed).claim(self.shard, item.claim.clone());
                    let cpu_time = clock::thread_time().saturating_sub(start);
                    tally.cpu_microseconds =
                        tally.cpu_microseconds.saturating_add(clock::microseconds(cpu_time));
                    state.queue.finish(&item, cpu_time);
                }
                Err(problem) => {
                    let problem = format!("at sizes {:?} {problem}", task.sizes);
                    state.failure.get_or_insert(Error::Model { name: task.name.clone(), problem });
                    state.stopping = true;
                }
            }
        }
    }
}
