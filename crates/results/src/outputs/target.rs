//! What a path leads to, and how to write there.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use scalefit_engine::replace_file;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) enum Target {
    /// A plain file or none yet, under its own name and not a link's.
    File(PathBuf),
    /// A pipe, a device, or a file that this process was handed open, as in `/dev/stdout`. It is only added to.
    Stream(PathBuf),
}

impl Target {
    pub fn at(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Ok(Self::Stream(path.into()));
        }
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let folder = path.parent().unwrap_or(Path::new("")).to_owned();
            if lists_open_files(&folder) {
                return Ok(Self::Stream(path));
            }
            match fs::read_link(&path) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    pub fn path(&self) -> &Path {
        let (Self::File(path) | Self::Stream(path)) = self;
        path
    }

    /// Whether writing would destroy anything.
    pub fn holds_data(&self) -> bool {
        matches!(self, Self::File(path) if fs::metadata(path).is_ok_and(|found| found.len() > 0))
    }

    /// A terminal may well be both an input and an output, so only plain files count.
    pub fn is_same_file(&self, other: &Path) -> bool {
        self.path().is_file() && identity(self.path()).is_some_and(|ours| Some(ours) == identity(other))
    }

    pub fn write(&self, contents: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(path) => match File::options().append(true).open(path)?.write_all(contents) {
                // A reader such as `head` has all that it wants.
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
                written => written,
            },
            Self::File(path) if path.exists() => {
                // A rename asks only the folder, and would pass over a file's write protection.
                File::options().write(true).open(path)?;
                replace_file(path, contents).or_else(|error| match error.kind() {
                    ErrorKind::PermissionDenied
                    | ErrorKind::ReadOnlyFilesystem
                    | ErrorKind::ResourceBusy
                    | ErrorKind::AlreadyExists => overwrite(path, contents),
                    _ => Err(error),
                })
            }
            Self::File(path) => replace_file(path, contents),
        }
    }
}

fn lists_open_files(folder: &Path) -> bool {
    let is_list =
        |real: PathBuf| real.ends_with("fd") && (real.starts_with("/proc") || real == Path::new("/dev/fd"));
    folder.canonicalize().is_ok_and(is_list)
}

/// For a file that can be written but not replaced: one in a closed folder, or one mounted into a container.
///
/// After an error the old bytes are put back, which needs no new space. Only a kill can leave a mixture.
fn overwrite(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(path)?;
    let (old_length, mut old) = (file.metadata()?.len(), Vec::new());
    (&file).take(contents.len() as u64).read_to_end(&mut old)?;
    let written = file.rewind().and_then(|()| file.write_all(contents));
    if written.is_err() {
        let _ = file.set_len(old_length);
        let _ = file.rewind().and_then(|()| file.write_all(&old));
    }
    written.and_then(|()| file.set_len(contents.len() as u64))
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).ok().map(|found| (found.dev(), found.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}
