//! Signals that ask a campaign to save and stop.

use std::io;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The campaign was saved and stopped by SIGINT or SIGTERM.
#[derive(Debug, thiserror::Error)]
#[error("stopped by signal {0}; the run is saved")]
pub(crate) struct Interrupted(u8);

impl Interrupted {
    /// The code that a shell gives a process killed by this signal.
    pub fn exit_code(&self) -> u8 {
        128 + self.0
    }
}

#[derive(Default)]
pub(super) struct Signals {
    stop: Arc<AtomicBool>,
    interrupted_by: Arc<AtomicUsize>,
    /// A second Ctrl-C ends the process at once. A second SIGTERM does not, as launchers repeat it.
    had_ctrl_c: Arc<AtomicBool>,
    /// Handlers cannot be removed, so between campaigns they do what the signal would have done.
    released: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> io::Result<&'static Self> {
        static SIGNALS: OnceLock<Signals> = OnceLock::new();
        let mut installed = Ok(());
        let signals = SIGNALS.get_or_init(|| {
            let signals = Self::default();
            installed = signals.install();
            signals
        });
        for flag in [&signals.stop, &signals.had_ctrl_c, &signals.released] {
            flag.store(false, SeqCst);
        }
        installed.map(|()| signals)
    }

    fn install(&self) -> io::Result<()> {
        flag::register_conditional_default(SIGINT, self.had_ctrl_c.clone())?;
        flag::register(SIGINT, self.had_ctrl_c.clone())?;
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, self.released.clone())?;
            flag::register_usize(signal, self.interrupted_by.clone(), signal as usize)?;
            flag::register(signal, self.stop.clone())?;
        }
        // Slurm's warning of a time limit is a planned stop, like our own limit.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGUSR1, self.stop.clone())?;
        // Caught, a file size quota fails the write instead of killing the process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(())
    }

    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.stop.clone()
    }

    pub fn release(&self) -> Option<Interrupted> {
        self.released.store(true, SeqCst);
        let signal = self.interrupted_by.swap(0, SeqCst);
        (signal != 0).then_some(Interrupted(signal as u8))
    }
}
