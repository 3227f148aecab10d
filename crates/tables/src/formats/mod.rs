//! From bytes to rows of cells, or to whole series. A format knows nothing of what its columns are for.

mod digest;
mod document;
mod encoding;
mod fingerprint;
mod frame;
mod input;
mod json;
mod npy;
mod rows;
mod stack;
mod text;
mod tree;
mod unpack;

pub(crate) use self::document::Document;
pub use self::encoding::decode;
pub use self::fingerprint::{Fingerprint, fingerprinted};
pub use self::frame::{Column, Frame};
pub use self::input::Input;
pub(crate) use self::rows::{Contents, PREVIEW_ROWS, Preview, Rows, Sheet};
