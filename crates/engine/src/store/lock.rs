//! Keeps a second process off a shard. The system frees a lock when its process dies, however it dies.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) enum Attempt {
    Locked(Lock),
    Busy,
    /// As on some cluster file systems.
    Unsupported,
    /// The file is another user's, and can be neither locked nor safely removed.
    Foreign,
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
            let (file, is_writable) = match open_or_create(path) {
                Ok(file) => (file, true),
                Err(error) if error.kind() == ErrorKind::PermissionDenied && path.exists() => {
                    let Ok(file) = File::open(path) else { return Ok(Attempt::Foreign) };
                    (file, false)
                }
                Err(error) => return Err(error),
            };
            match file.try_lock() {
                Ok(()) if is_still_at(&file, path) => {
                    return Ok(Attempt::Locked(Self { path: path.into(), _file: file }));
                }
                Ok(()) | Err(TryLockError::WouldBlock) => {}
                Err(TryLockError::Error(_)) if is_writable => return Ok(Attempt::Unsupported),
                // NFS lets only a writer lock a file. If nobody holds this one, ours takes its place.
                Err(TryLockError::Error(_)) if Self::is_held(path) => {}
                Err(TryLockError::Error(_)) if fs::remove_file(path).is_ok() => {}
                Err(TryLockError::Error(_)) => return Ok(Attempt::Foreign),
            }
            std::thread::sleep(Self::PAUSE);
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

fn open_or_create(path: &Path) -> io::Result<File> {
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    // It is empty. Whoever shares the folder must be able to open it, to tell whether it is held.
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        if let Ok(metadata) = file.metadata()
            && metadata.len() == 0
            && metadata.mode() & 0o444 != 0o444
        {
            let _ = file.set_permissions(fs::Permissions::from_mode(metadata.mode() | 0o444));
        }
    }
    Ok(file)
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
