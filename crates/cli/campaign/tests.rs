//! A campaign inside a program that has its own settings and its own signal handlers.

use std::collections::HashSet;
use std::ffi::c_int;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use clap::Parser;
use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, sighandler_t};
use scalefit_engine::{Campaign, Model, Samples, Shard, Stream};

use super::{RunFlags, Signals};

/// Signals belong to the whole process.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

const SIGNALS: [c_int; 7] = [SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
const PATIENCE: Duration = Duration::from_secs(200);

/// Calls its function for each work item.
struct Probe<F>(F);

impl<F: Fn() + Sync> Model for Probe<F> {
    type Value = u64;

    fn name(&self) -> String {
        "probe".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["one".into()]
    }

    fn sample(&self, _: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<u64>) {
        self.0();
        (0..count).for_each(|_| samples.push(&[1]));
    }
}

/// A shard, so that it prints no results.
fn endless(each_item: impl Fn() + Send + Sync + 'static) -> Campaign {
    let campaign = Campaign::new(1).series(Probe(each_item), &[4], 1 << 48).unwrap();
    campaign.shard(Shard::new(0, 2).unwrap()).time_limit(PATIENCE)
}

fn handler_of(signal: c_int) -> sighandler_t {
    // SAFETY: this only reads, into a struct for which zeros are valid.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        assert_eq!(libc::sigaction(signal, std::ptr::null(), &mut action), 0);
        action.sa_sigaction
    }
}

fn set_handler(signal: c_int, handler: sighandler_t) {
    // SAFETY: the tests' handlers only count.
    unsafe { libc::signal(signal, handler) };
}

#[test]
fn the_callers_stop_flag_and_threads_hold_unless_a_flag_says_otherwise() {
    #[derive(Parser)]
    struct Cli {
        #[command(flatten)]
        flags: RunFlags,
    }
    let _alone = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    for (flags, expected) in [(None, 5), (Some(&["p"][..]), 5), (Some(&["p", "--threads", "3"]), 3)] {
        let (folder, stop) = (tempfile::tempdir().unwrap(), Arc::new(AtomicBool::new(false)));
        let threads = Arc::new(Mutex::new(HashSet::<ThreadId>::new()));
        let (seen, flag) = (threads.clone(), stop.clone());
        let campaign = endless(move || {
            let mut seen = seen.lock().unwrap();
            seen.insert(thread::current().id());
            flag.store(seen.len() >= expected, SeqCst);
        });
        let campaign = campaign.threads(5).stop_when(stop);
        match flags {
            None => crate::run(campaign, &folder).unwrap(),
            Some(flags) => Cli::parse_from(flags).flags.conduct(campaign, folder.path()).unwrap(),
        }
        assert_eq!(threads.lock().unwrap().len(), expected);
        assert!(crate::Run::load(&[&folder]).unwrap().run.wall_time() < PATIENCE);
    }
}

#[test]
fn the_callers_handlers_come_back_and_hear_what_they_missed() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn count(_: c_int) {
        CALLS.fetch_add(1, SeqCst);
    }
    let _alone = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let (original, own) = (SIGNALS.map(handler_of), count as extern "C" fn(c_int) as sighandler_t);
    let chosen = [own, own, SIG_IGN, SIG_DFL, own, SIG_DFL, SIG_DFL];
    SIGNALS.into_iter().zip(chosen).for_each(|(signal, handler)| set_handler(signal, handler));

    let folder = tempfile::tempdir().unwrap();
    let campaign = endless(move || {
        assert_eq!([SIGHUP, SIGUSR2].map(handler_of), [SIG_IGN, own], "these are not ours to take");
        static ONCE: std::sync::Once = std::sync::Once::new();
        // SAFETY: the signal has a handler, before and during the campaign.
        ONCE.call_once(|| assert_eq!(unsafe { libc::raise(SIGTERM) }, 0));
    });
    let stopped = crate::run(campaign.threads(1), &folder).unwrap_err().to_string();
    assert!(stopped.contains("stopped by signal 15"), "{stopped}");
    assert_eq!((SIGNALS.map(handler_of), CALLS.load(SeqCst)), (chosen, 1));

    // So too after a refusal, and after campaigns that overlap. Neither inherits the stop.
    assert!(crate::run(endless(|| ()).threads(0), &folder).is_err());
    let (first, mut second) = (Signals::catch().unwrap(), Signals::catch().unwrap());
    drop(first);
    assert!(handler_of(SIGTERM) != own && !second.stop_flag().load(SeqCst) && second.release().is_none());
    drop(second);
    assert_eq!((SIGNALS.map(handler_of), CALLS.load(SeqCst)), (chosen, 1));
    SIGNALS.into_iter().zip(original).for_each(|(signal, handler)| set_handler(signal, handler));
}
