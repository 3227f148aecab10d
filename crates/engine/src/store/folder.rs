//! The names in a run's folder, and who may write which.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::lock::{Attempt, Lock};
use super::{format, replace};
use crate::run::Record;
use crate::{Error, Event, Shard};

pub(crate) struct Folder<'a>(&'a Path);

/// The file of one shard, which only its holder writes.
pub(crate) struct OwnFile {
    pub path: PathBuf,
    /// Why there is no lock, if there is none.
    pub warning: Option<Event>,
    _lock: Option<Lock>,
}

fn stem(shard: Shard) -> String {
    match shard {
        Shard::WHOLE => "run".into(),
        _ => format!("shard-{}-of-{}", shard.index(), shard.count()),
    }
}

fn shard_named(name: &str, prefix: &str, suffix: &str) -> Option<Shard> {
    let name = name.strip_prefix(prefix)?.strip_suffix(suffix)?;
    let shard = match name.strip_prefix("shard-") {
        Some(numbers) => numbers.replace("-of-", "/").parse().ok()?,
        None => Shard::WHOLE,
    };
    (stem(shard) == name).then_some(shard)
}

/// Whether `path` is meant as a saved run: a folder, or a file that is named or starts as a saved one does.
///
/// It may still be empty or damaged, which [`Run::load`](crate::Run::load) will say.
pub fn is_saved_run(path: &Path) -> bool {
    let named = || path.file_name().and_then(|name| shard_named(name.to_str()?, "", ".json")).is_some();
    path.is_dir() || named() || format::has_marker(path)
}

/// The shards that a process is writing in `folder` at this moment.
pub fn running_shards(folder: &Path) -> Vec<Shard> {
    Folder(folder).running(|_| true)
}

impl<'a> Folder<'a> {
    pub fn new(path: &'a Path) -> Self {
        Self(path)
    }

    pub fn path(&self) -> &Path {
        self.0
    }

    /// The saved files, each with the shard it is named for: in the order of the shards, renamed ones last.
    pub fn files(&self) -> Result<Vec<(PathBuf, Option<Shard>)>, Error> {
        let mut files: Vec<_> = self
            .names()
            .map_err(Error::reading(self.0))?
            .filter(|name| name.ends_with(".json") && !name.starts_with('.'))
            .map(|name| (self.0.join(&name), shard_named(&name, "", ".json")))
            .filter(|(path, shard)| shard.is_some() || format::has_marker(path))
            .collect();
        files.sort_by(|(a, a_shard), (b, b_shard)| {
            (a_shard.is_none(), a_shard, a).cmp(&(b_shard.is_none(), b_shard, b))
        });
        Ok(files)
    }

    /// Creates the folder if need be, and takes the file of `shard` for this process alone.
    pub fn take(&self, shard: Shard) -> Result<OwnFile, Error> {
        fs::create_dir_all(self.0).map_err(Error::writing(self.0))?;
        let lock_file = self.lock_of(shard);
        let at_fault = if lock_file.exists() { &lock_file } else { self.0 };
        let (lock, warning) = match Lock::attempt(&lock_file).map_err(Error::writing(at_fault))? {
            Attempt::Locked(lock) => (Some(lock), None),
            Attempt::Busy => return Err(Error::Busy { path: self.file_of(shard) }),
            Attempt::Unsupported => (None, Some(Event::NoLocks)),
            Attempt::Foreign => (None, Some(Event::ForeignLock(lock_file))),
        };
        if let Some(&rival) = self.running(|other| other.count() != shard.count()).first() {
            return Err(Error::Busy { path: self.file_of(rival) });
        }
        if lock.is_some() {
            self.remove_unfinished_checkpoints(shard);
        }
        Ok(OwnFile { path: self.file_of(shard), warning, _lock: lock })
    }

    fn running(&self, wanted: impl Fn(Shard) -> bool) -> Vec<Shard> {
        let locks = self.names().into_iter().flatten().filter_map(|name| shard_named(&name, ".", ".lock"));
        let mut shards: Vec<_> =
            locks.filter(|&shard| wanted(shard) && Lock::is_held(&self.lock_of(shard))).collect();
        shards.sort();
        shards
    }

    fn remove_unfinished_checkpoints(&self, shard: Shard) {
        let file = self.file_of(shard);
        let is_ours = |name: &String| replace::is_draft_of(file.file_name().unwrap_or_default(), name);
        for name in self.names().into_iter().flatten().filter(is_ours) {
            let _ = fs::remove_file(self.0.join(name));
        }
    }

    fn names(&self) -> io::Result<impl Iterator<Item = String>> {
        let entries = fs::read_dir(self.0)?.collect::<Result<Vec<_>, _>>()?;
        Ok(entries.into_iter().filter_map(|entry| entry.file_name().into_string().ok()))
    }

    fn file_of(&self, shard: Shard) -> PathBuf {
        self.0.join(format!("{}.json", stem(shard)))
    }

    fn lock_of(&self, shard: Shard) -> PathBuf {
        self.0.join(format!(".{}.lock", stem(shard)))
    }
}

impl OwnFile {
    /// Saves, and proves that the checkpoints to come can be saved too: a new file is written twice, since some
    /// file systems can make a file but not replace one.
    pub fn save_before_work(&self, record: &Record) -> Result<(), Error> {
        if self.path.exists() {
            return self.save(record);
        }
        self.save(record)?;
        self.save(record).map_err(|error| match error {
            Error::Write { path, cause } => {
                let problem =
                    format!("it could be made but not replaced, as each checkpoint must be: {cause}");
                Error::Write { path, cause: io::Error::new(cause.kind(), problem) }
            }
            other => other,
        })
    }

    pub fn save(&self, record: &Record) -> Result<(), Error> {
        format::write(&self.path, record)
    }
}
