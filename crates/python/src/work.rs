//! Long work: it leaves the GIL free, gives way to Ctrl-C, and lets no panic into Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How often Python's signal handlers get their turn.
const TICK: Duration = Duration::from_millis(50);

/// As much as the command has on its main thread.
const STACK_BYTES: usize = 8 << 20;

/// Turns a panic into a `RuntimeError`. pyo3's own exception for it would slip past `except Exception`.
pub(crate) fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
        let cause = cause.unwrap_or("no cause given");
        Err(PyRuntimeError::new_err(format!("scalefit has a bug; please report it, with the input: {cause}")))
    })
}

/// Waits for `work` on other threads. If a signal handler raises, the work is left to end unheard, so it must
/// write no file.
///
/// Each call has a pool of its own. Rayon's global one would lose its threads in a fork, as by `multiprocessing`,
/// and the child would wait for them for ever.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    watched(py, |_| Ok(()), work)
}

/// The same, with a call of `on_tick` on this thread at each turn of the handlers.
pub(crate) fn watched<T: Send + 'static>(
    py: Python<'_>,
    mut on_tick: impl FnMut(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let (sender, receiver) = mpsc::channel();
    pool.spawn(move || drop(sender.send(guarded(work))));
    py.detach(move || {
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals().and_then(|()| on_tick(py)))?
                }
                Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
            }
        }
    })
}
