//! Replaces a file whole or not at all, and asks of the file system only what that takes.
//!
//! Network and FUSE file systems variously refuse to flush a folder, or to change a mode or an owner. The
//! crates for this job take each refusal for a failed write.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A draft is named `.FILE.0123456789abcdef.draft`, which no user's copy of the file would be.
const RANDOM_DIGITS: usize = 16;
const SUFFIX: &str = ".draft";

/// Names are limited to 255 bytes, and a draft's is the longer.
const MAX_BORROWED_LETTERS: usize = 50;

/// Gives the file `path` these contents. After an error, a kill or a crash, it has either these or its old ones.
///
/// The contents go to a hidden file beside it, which is flushed to the disk and then renamed. So a link at `path`
/// is replaced, not followed. The old file's mode and owner are kept where that is allowed.
pub fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    let (draft, file) = create_draft(path, old.as_ref())?;
    if let Err(error) = fill(file, contents).and_then(|()| fs::rename(&draft, path)) {
        let _ = fs::remove_file(&draft);
        return Err(error);
    }
    // The file is in place. Without this, a crash may bring back the one before, which is whole too.
    let _ = File::open(draft.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Whether `name` is what a process leaves that is killed while it replaces the file named `target`.
pub(super) fn is_draft_of(target: &OsStr, name: &str) -> bool {
    let digits = name.strip_prefix(&draft_prefix(target)).and_then(|rest| rest.strip_suffix(SUFFIX));
    digits.is_some_and(|digits| digits.len() == RANDOM_DIGITS)
}

fn draft_prefix(target: &OsStr) -> String {
    format!(".{:.MAX_BORROWED_LETTERS$}.", target.to_string_lossy())
}

fn create_draft(path: &Path, old: Option<&Metadata>) -> io::Result<(PathBuf, File)> {
    let prefix = draft_prefix(path.file_name().ok_or(ErrorKind::IsADirectory)?);
    loop {
        // Not the process's number, which another machine that shares the folder may have too.
        let random = RandomState::new().hash_one(path);
        let draft = path.with_file_name(format!("{prefix}{random:0RANDOM_DIGITS$x}{SUFFIX}"));
        match create_like(&draft, old) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok((draft, created?)),
        }
    }
}

#[cfg(unix)]
fn create_like(path: &Path, old: Option<&Metadata>) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
    // Born with the old mode, a private file stays private even where modes cannot be changed.
    let mode = old.map_or(0o666, |old| old.mode() & 0o777);
    let file = File::options().write(true).create_new(true).mode(mode).open(path)?;
    if let Some(old) = old {
        // Only root may give a file away, but a member may give it to the group.
        let _ = fchown(&file, None, Some(old.gid()));
        let _ = file.set_permissions(old.permissions());
        let _ = fchown(&file, Some(old.uid()), None);
    }
    Ok(file)
}

#[cfg(not(unix))]
fn create_like(path: &Path, _: Option<&Metadata>) -> io::Result<File> {
    File::create_new(path)
}

fn fill(mut file: File, contents: &[u8]) -> io::Result<()> {
    file.write_all(contents)?;
    // A network file system may report a full disk only now, so only "cannot flush" is forgiven.
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        flushed => flushed,
    }
}
