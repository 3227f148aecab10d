//! Keeps a second process off a shard. The system frees a lock when its process dies, however it dies.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) enum Attempt {
    Locked(Lock),
    Busy,
    /// As on some cluster file systems.
    Unsupported,
}

pub(super) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Asking whether a lock is held takes it for an instant, so one refusal proves nothing.
    const TRIES: u32 = 10;
    const PAUSE: Duration = Duration::from_millis(20);

    pub fn attempt(path: &Path) -> io::Result<Attempt> {
        for _ in 0..Self::TRIES {
            let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
            match file.try_lock() {
                Ok(()) if is_still_at(&file, path) => {
                    return Ok(Attempt::Locked(Self { path: path.into(), _file: file }));
                }
                Ok(()) | Err(TryLockError::WouldBlock) => std::thread::sleep(Self::PAUSE),
                Err(TryLockError::Error(_)) => return Ok(Attempt::Unsupported),
            }
        }
        Ok(Attempt::Busy)
    }

    pub fn is_held(path: &Path) -> bool {
        File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // A lock file left behind is harmless.
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// The last holder may have removed the file between our opening and locking it.
#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), fs::metadata(path)), (Ok(ours), Ok(named)) if ours.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_still_at(_: &File, _: &Path) -> bool {
    true
}
