//! Saved runs on disk.

mod folder;
mod format;
mod load;
mod lock;
mod replace;

pub(crate) use folder::Folder;
pub use folder::{is_saved_run, running_shards};
pub(crate) use format::read;
pub use load::{Loaded, Notice, merge};
pub use replace::replace_file;
