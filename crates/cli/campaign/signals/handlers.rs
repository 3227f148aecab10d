//! Borrows signals from the process, and gives them back as they were.
//!
//! signal-hook cannot remove a handler, so this calls the system itself.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ffi::c_int;
use std::io;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, PoisonError};

use libc::{SIG_DFL, SIG_IGN, sighandler_t};

/// It may only touch atomics, and call [`owe`] and [`die_of`].
type Handler = extern "C" fn(c_int);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Take {
    Always,
    /// A signal that the process ignores, or has a use for, is left to it.
    IfFatal,
}

struct Loan {
    found: Action,
    borrowers: usize,
}

/// Threads may run campaigns that end in any order, so the last borrower is the one to give a signal back.
static LOANS: Mutex<BTreeMap<c_int, Loan>> = Mutex::new(BTreeMap::new());

/// A bit for each signal that came while it was borrowed.
static OWED: AtomicU64 = AtomicU64::new(0);

/// Gives its signals back when dropped.
pub(crate) struct Caught(Vec<c_int>);

impl Caught {
    /// Calls `if_first` before it catches any, unless one of the signals is borrowed already.
    pub(super) fn new(signals: &[(c_int, Take)], handler: Handler, if_first: impl Fn()) -> io::Result<Self> {
        // Declared before the lock, so that an error drops it after the lock.
        let mut caught = Self(Vec::new());
        let mut loans = LOANS.lock().unwrap_or_else(PoisonError::into_inner);
        if !signals.iter().any(|(signal, _)| loans.contains_key(signal)) {
            if_first();
        }
        for &(signal, take) in signals {
            match loans.entry(signal) {
                Entry::Occupied(loan) => loan.into_mut().borrowers += 1,
                Entry::Vacant(place) => {
                    let found = Action::of(signal)?;
                    if take == Take::IfFatal && found.handler() != SIG_DFL {
                        continue;
                    }
                    Action::calling(handler).install(signal)?;
                    place.insert(Loan { found, borrowers: 1 });
                }
            }
            caught.0.push(signal);
        }
        Ok(caught)
    }
}

impl Drop for Caught {
    fn drop(&mut self) {
        let mut loans = LOANS.lock().unwrap_or_else(PoisonError::into_inner);
        for &signal in &self.0 {
            let Entry::Occupied(mut loan) = loans.entry(signal) else { continue };
            loan.get_mut().borrowers -= 1;
            if loan.get().borrowers > 0 {
                continue;
            }
            let found = loan.remove().found;
            let is_back = found.install(signal).is_ok();
            let came = OWED.fetch_and(!(1 << signal), SeqCst) >> signal & 1 == 1;
            if is_back && came && ![SIG_DFL, SIG_IGN].contains(&found.handler()) {
                // SAFETY: the process chose this handler for this signal, which did come.
                unsafe { libc::raise(signal) };
            }
        }
    }
}

/// If the process has a handler of its own for `signal`, that is called when the signal is given back.
pub(super) fn owe(signal: c_int) {
    OWED.fetch_or(1 << signal, SeqCst);
}

pub(super) fn die_of(signal: c_int) {
    // SAFETY: both calls are allowed in a handler, and the default action runs none of our code.
    unsafe {
        libc::signal(signal, SIG_DFL);
        libc::raise(signal);
    }
}

/// What a signal does.
#[cfg(unix)]
struct Action(libc::sigaction);

#[cfg(unix)]
impl Action {
    fn blank() -> Self {
        // SAFETY: all zeros is the default action, with no flags and an empty mask.
        Self(unsafe { std::mem::zeroed() })
    }

    fn calling(handler: Handler) -> Self {
        let mut action = Self::blank();
        action.0.sa_sigaction = handler as sighandler_t;
        // A checkpoint under way must go on.
        action.0.sa_flags = libc::SA_RESTART;
        action
    }

    fn of(signal: c_int) -> io::Result<Self> {
        let mut action = Self::blank();
        // SAFETY: this only reads, into a struct of the right type.
        let failed = unsafe { libc::sigaction(signal, std::ptr::null(), &mut action.0) } != 0;
        if failed { Err(io::Error::last_os_error()) } else { Ok(action) }
    }

    fn handler(&self) -> sighandler_t {
        self.0.sa_sigaction
    }

    fn install(&self, signal: c_int) -> io::Result<()> {
        // SAFETY: the action is one that the system gave us, or calls a `Handler`.
        let failed = unsafe { libc::sigaction(signal, &self.0, std::ptr::null_mut()) } != 0;
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    }
}

/// What a signal does.
#[cfg(not(unix))]
struct Action(sighandler_t);

#[cfg(not(unix))]
impl Action {
    fn calling(handler: Handler) -> Self {
        Self(handler as sighandler_t)
    }

    /// Standard C tells a handler only in exchange for another.
    fn of(signal: c_int) -> io::Result<Self> {
        let found = Self(SIG_IGN).exchange(signal)?;
        found.install(signal).map(|()| found)
    }

    fn handler(&self) -> sighandler_t {
        self.0
    }

    fn install(&self, signal: c_int) -> io::Result<()> {
        self.exchange(signal).map(drop)
    }

    fn exchange(&self, signal: c_int) -> io::Result<Self> {
        // SAFETY: the action is one that the system gave us, ignores the signal, or calls a `Handler`.
        let found = unsafe { libc::signal(signal, self.0) };
        if found == libc::SIG_ERR as sighandler_t { Err(io::Error::last_os_error()) } else { Ok(Self(found)) }
    }
}
