//! Reading many files into one run, one file at a time.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Folder, read};
use crate::error::Conflict;
use crate::{Error, Run, Shard};

/// A run read from disk.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The samples of every intact file, each counted once.
    pub run: Run,
    /// How many intact files there were.
    pub files: usize,
    /// What the user should know about the files.
    pub notices: Vec<Notice>,
}

/// Something amiss with one file, which did not stop the loading.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice {
    /// The file is damaged or unreadable, and was left out.
    LeftOut(Error),
    /// The file has samples that another has too. They were counted once.
    Repeated(PathBuf),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::LeftOut(error) => write!(f, "{error}. Its samples are left out"),
            Self::Repeated(path) => write!(
                f,
                "{} repeats samples of another file, so they count once. Independent runs need different seeds",
                path.display()
            ),
        }
    }
}

impl Run {
    /// Reads and joins saved files and folders of them. It is safe while a campaign is writing them.
    ///
    /// A damaged file is left out with a notice, unless no file is intact.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Loaded, Error> {
        let mut loaded = Loaded::default();
        for path in paths.iter().map(AsRef::as_ref) {
            if !path.is_dir() {
                path.metadata().map_err(Error::reading(path))?;
                loaded.add(path)?;
                continue;
            }
            let files = Folder::new(path).files()?;
            if files.is_empty() {
                return Err(Error::NoRun { path: path.into() });
            }
            files.iter().try_for_each(|(file, _)| loaded.add(file))?;
        }
        match (loaded.files, loaded.notices.is_empty()) {
            (0, false) if let Notice::LeftOut(error) = loaded.notices.remove(0) => Err(error),
            _ => Ok(loaded),
        }
    }
}

impl Loaded {
    fn add(&mut self, path: &Path) -> Result<(), Error> {
        match read(path) {
            Ok(record) => {
                if self.run.0.absorb(record).map_err(|conflict| conflict.with(path))? {
                    self.notices.push(Notice::Repeated(path.into()));
                }
                self.files += 1;
            }
            Err(error @ Error::NewerFormat { .. }) => return Err(error),
            Err(error) => self.notices.push(Notice::LeftOut(error)),
        }
        Ok(())
    }
}

/// Joins saved files and folders into one file in the folder `out`, and leaves the inputs as they are.
///
/// A run that is in `out` already is joined too, so nothing is lost and a merge can be repeated.
pub fn merge(inputs: &[impl AsRef<Path>], out: &Path) -> Result<Loaded, Error> {
    // Loading comes first, so that bad input leaves no empty folder behind.
    let mut loaded = Run::load(inputs)?;
    let folder = Folder::new(out);
    let file = folder.take(Shard::WHOLE)?;
    for (path, shard) in folder.files()? {
        if shard != Some(Shard::WHOLE) {
            let problem =
                "a merged file beside this one would hold its samples twice. Merge into a new folder";
            return Err(Conflict::Overlap(problem.into()).with(&path));
        }
        loaded.run.0.absorb(read(&path)?).map_err(|conflict| conflict.with(&path))?;
    }
    file.save(&loaded.run.0)?;
    Ok(loaded)
}
