//! Tests of the reader and the exports, one module a topic.

mod arrays;
mod autocorrelation;
mod chains;
mod columns;
mod damage;
mod dialects;
mod exports;
mod faults;
mod formulas;
mod frames;
mod independent;
mod json;
mod labels;
mod layouts;
mod logs;
mod lookalikes;
mod mbar;
mod propagation;
mod properties;
mod reweighting;
mod runs;
mod samples;
mod scans;
mod sizes;
mod weights;

use std::io::Write;

use flate2::write::{DeflateEncoder, GzEncoder};
use flate2::{Compression, Crc};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_tables::{Error, Input, ReadOptions, Table};

fn read_files(files: &[(&str, &[u8])], options: &ReadOptions) -> Result<Vec<Table>, Error> {
    let inputs = files.iter().map(|&(name, bytes)| Input::stream(name, bytes)).collect();
    Ok(scalefit_tables::read(inputs, options)?.series)
}

/// The only series of a file that must be readable.
#[track_caller]
fn table_with(file: impl AsRef<[u8]>, options: &ReadOptions) -> Table {
    let shown = String::from_utf8_lossy(&file.as_ref()[..file.as_ref().len().min(500)]);
    let mut series =
        read_files(&[("t.dat", file.as_ref())], options).unwrap_or_else(|e| panic!("{e}\n{shown}"));
    assert_eq!(series.len(), 1, "{shown}");
    series.remove(0)
}

#[track_caller]
fn table(file: impl AsRef<[u8]>) -> Table {
    table_with(file, &ReadOptions::default())
}

#[track_caller]
fn assert_mentions(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "`{part}` is not in: {message}");
    }
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, parts: &[&str]) {
    let error = read_files(&[("t.dat", file.as_ref())], &ReadOptions::default()).expect_err(parts[0]);
    assert_mentions(&error.to_string(), &[&["t.dat"], parts].concat());
}

fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

fn deriving(formulas: &[&str]) -> ReadOptions {
    options(|options| options.derive = formulas.iter().map(|&formula| formula.into()).collect())
}

fn names(list: &str) -> Vec<String> {
    list.split(',').map(String::from).collect()
}

fn codes(table: &Table) -> Vec<&str> {
    table.cautions.iter().map(|caution| caution.code).collect()
}

fn warnings(table: &Table) -> String {
    table.cautions.iter().map(|caution| format!("{}\n", caution.message)).collect()
}

fn reading(table: &Table) -> String {
    table.reading.iter().map(|(label, text)| format!("{label}: {text}\n")).collect()
}

/// A .npy file of version 1.
fn npy(descr: &str, fortran_order: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}   \n");
    let start = [&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    start.into_iter().chain(data).collect()
}

fn doubles(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn gzip(data: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(data.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// A zip archive of .npy files, field by field.
fn npz(arrays: &[(&str, Vec<u8>)], is_compressed: bool) -> Vec<u8> {
    let (short, long) =
        (|value: usize| (value as u16).to_le_bytes(), |value: usize| (value as u32).to_le_bytes());
    let (mut archive, mut directory) = (Vec::new(), Vec::new());
    for (name, array) in arrays {
        let (name, mut checksum) = (format!("{name}.npy"), Crc::new());
        checksum.update(array);
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(array).unwrap();
        let (method, data) = if is_compressed { (8, encoder.finish().unwrap()) } else { (0, array.clone()) };
        let start = [20, 0, method, 0, 33].map(short).concat();
        let sizes = [checksum.sum() as usize, data.len(), array.len(), name.len()].map(long).concat();
        let offset = long(archive.len());
        directory
            .extend([&b"PK\x01\x02\x14\0"[..], &start, &sizes, &[0; 10], &offset, name.as_bytes()].concat());
        archive.extend([&b"PK\x03\x04"[..], &start, &sizes, name.as_bytes(), &data].concat());
    }
    let (counts, extent) =
        ([0, 0, arrays.len(), arrays.len()].map(short), [directory.len(), archive.len()].map(long));
    [&archive[..], &directory, b"PK\x05\x06", &counts.concat(), &extent.concat(), &[0; 2]].concat()
}

/// Standard normal numbers.
fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || {
        let radius = (-2.0 * (1.0 - stream.random::<f64>()).ln()).sqrt();
        radius * (std::f64::consts::TAU * stream.random::<f64>()).cos()
    }
}
