//! NumPy's .npy arrays and .npz archives.

mod archive;
mod array;
mod header;
mod scalar;
mod zip;

pub(super) use self::archive::open as open_archive;
pub(super) use self::array::open;
pub(super) use self::header::MAGIC;
pub(super) use self::zip::{Seekable, ZIP_MAGIC};
