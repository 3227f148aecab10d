//! Signals that ask a campaign to save and stop. The process gets its own handlers back afterwards.

mod handlers;

use std::ffi::c_int;
use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, LazyLock};

#[cfg(unix)]
use libc::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
use libc::{SIGINT, SIGTERM};

use self::handlers::{Caught, Take};

/// These end the command once the run is saved. Under `nohup`, SIGHUP is ignored and so left alone.
const INTERRUPTIONS: &[(c_int, Take)] = &[
    (SIGINT, Take::Always),
    (SIGTERM, Take::Always),
    #[cfg(unix)]
    (SIGHUP, Take::IfFatal),
];

/// A scheduler's warning of a limit is a planned stop, like our own time limit.
const WARNINGS: &[(c_int, Take)] = &[
    #[cfg(unix)]
    (SIGUSR1, Take::Always),
    #[cfg(unix)]
    (SIGUSR2, Take::IfFatal),
    #[cfg(unix)]
    (SIGXCPU, Take::IfFatal),
];

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// A bit for each signal that has come.
static RECEIVED: AtomicU64 = AtomicU64::new(0);

/// The campaign was saved and stopped by SIGINT, SIGTERM or SIGHUP.
#[derive(Debug, thiserror::Error)]
#[error("stopped by signal {0}; the run is saved")]
pub(crate) struct Interrupted(u8);

impl Interrupted {
    /// The code that a shell gives a process killed by this signal.
    pub fn exit_code(&self) -> u8 {
        128 + self.0
    }
}

/// Warnings stay caught until this is dropped: SIGXCPU comes again each second, and must not cut the analysis short.
pub(super) struct Signals {
    interruptions: Option<Caught>,
    _warnings: Caught,
    _quota: Caught,
}

impl Signals {
    pub fn catch() -> io::Result<Self> {
        // This also makes the flag, which a handler could not do.
        let stop = LazyLock::force(&STOP);
        // Campaigns that run side by side share a signal, but none inherits one from a campaign that is over.
        let forget = || {
            stop.store(false, SeqCst);
            RECEIVED.store(0, SeqCst);
        };
        Ok(Self {
            interruptions: Some(Caught::new(INTERRUPTIONS, on_stop, forget)?),
            _warnings: Caught::new(WARNINGS, on_stop, || ())?,
            _quota: survive_file_size_limit()?,
        })
    }

    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        STOP.clone()
    }

    /// The run is saved, so interruptions may do as they did before. The caller's handlers hear what they missed.
    pub fn release(&mut self) -> Option<Interrupted> {
        self.interruptions = None;
        let received = RECEIVED.load(SeqCst);
        let came = |&(signal, _): &(c_int, Take)| (received >> signal & 1 == 1).then_some(signal);
        INTERRUPTIONS.iter().find_map(came).map(|signal| Interrupted(signal as u8))
    }
}

/// Until the result is dropped, a write beyond `ulimit -f` fails with an error instead of killing the process.
pub(crate) fn survive_file_size_limit() -> io::Result<Caught> {
    extern "C" fn do_nothing(_: c_int) {}
    let signals = [
        #[cfg(unix)]
        (SIGXFSZ, Take::IfFatal),
    ];
    Caught::new(&signals, do_nothing, || ())
}

extern "C" fn on_stop(signal: c_int) {
    let is_repeat = RECEIVED.fetch_or(1 << signal, SeqCst) >> signal & 1 == 1;
    handlers::owe(signal);
    STOP.store(true, SeqCst);
    // A second Ctrl-C ends the process at once. A second SIGTERM does not, as launchers repeat it.
    if signal == SIGINT && is_repeat {
        handlers::die_of(signal);
    }
}
