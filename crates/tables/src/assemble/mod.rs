//! From rows, read through their schema, to series of means with their covariances.

mod account;
mod apart;
mod collect;
mod derive;
mod findings;
mod joined;
mod key;
mod means;
mod parameters;
mod pivot;
mod read;
mod reduction;
mod reshape;
mod reweight;
mod row;
mod runs;
mod samples;
mod scan;
mod select;
mod sizes_across;
mod stream;

pub use self::derive::Formulas;
pub use self::read::{read, read_scans};
