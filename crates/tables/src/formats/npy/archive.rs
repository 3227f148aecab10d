//! A .npz archive: arrays side by side as the columns of a table, a set of them for each size, or the parts of
//! one series.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::array::{ArrayRows, open_array, read_whole, refuse_more};
use super::header::Header;
use super::scalar::Scalar;
use super::zip::{Member, Seekable, members};
use crate::error::{Place, Result, excerpt, listed};
use crate::formats::document::Document;
use crate::formats::rows::{Contents, Preview, Rows};
use crate::formats::tree::Json;
use crate::limits::{MAX_COLUMNS, MAX_HELD_BYTES};
use crate::names::Hints;
use crate::number::{Cell, cell_of};
use crate::options::ReadOptions;

/// The arrays of one size, or of all, each with the name that its columns take.
type Group = (Option<u64>, Vec<(String, Member)>);

pub(crate) fn open<'a>(
    source: Box<dyn Seekable>,
    file: Place,
    options: &ReadOptions,
) -> Result<Contents<'a>> {
    let mut members = members(source, &file)?;
    // A dictionary of settings is saved as a pickle, which only Python can read.
    let pickles: Vec<String> =
        members.extract_if(.., |member| member.is_pickle()).map(|member| excerpt(&member.name)).collect();
    if members.is_empty() {
        return Err(file.error("the archive holds only Python objects", "Save arrays of numbers"));
    }
    let is_size = |member: &Member| Hints::of(&member.name).size || member.name.eq_ignore_ascii_case("sizes");
    if members.iter().any(|member| member.name.eq_ignore_ascii_case("means"))
        && members.iter().filter(|member| is_size(member)).count() == 1
    {
        members.iter_mut().filter(|member| is_size(member)).for_each(|member| member.name = "sizes".into());
        return series(&members, file).map(Contents::Series);
    }
    let count = members.len();
    let mut groups = by_size(members).into_iter();
    let (first, preview) = Arrays::open(groups.next().unwrap_or_default(), options)?;
    let mut names = first.names.clone();
    if let Some(given) = &options.columns {
        let own = usize::from(first.size.is_some());
        if given.len() + own != names.len() {
            return Err(options.miscounted_columns(&file, names.len() - own));
        }
        names.splice(own.., given.iter().cloned());
    }
    let is_made_up = |name: &String| name.starts_with("column") || name.starts_with("arr_");
    let names = (first.size.is_some() || !names.iter().all(is_made_up)).then_some(names);
    let mut format = vec![format!("NumPy archive of {count} array{}", if count == 1 { "" } else { "s" })];
    format.extend(
        (!pickles.is_empty()).then(|| format!("not read, as they hold Python objects: {}", listed(pickles))),
    );
    let rows = ArchiveRows { current: first, groups, options: options.clone() };
    Ok(Preview::new(file, names, preview, format).with_rows(rows))
}

/// Arrays named like `L16`, `E_L16` or `16` are grouped by that number, unless it runs 1, 2, 3, ….
fn by_size(members: Vec<Member>) -> Vec<Group> {
    let split = |member: &Member| {
        let start = member.name.trim_end_matches(|c: char| c.is_ascii_digit());
        let labelled = start.trim_end_matches(['=', '_']);
        let (name, label) = labelled.rsplit_once('_').unwrap_or(("", labelled));
        let size: u64 = member.name[start.len()..].parse().ok()?;
        (label.is_empty() || Hints::of(label).size).then(|| (size, name.to_owned()))
    };
    let labels: Vec<_> = members.iter().map(split).collect::<Option<_>>().unwrap_or_default();
    let sizes = || labels.iter().map(|&(size, _)| size);
    if sizes().min().is_none_or(|least| least <= 1 && sizes().max() <= Some(labels.len() as u64)) {
        return vec![(None, members.into_iter().map(|member| (member.name.clone(), member)).collect())];
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for ((size, name), member) in labels.into_iter().zip(members) {
        groups.entry(Some(size)).or_default().push((name, member));
    }
    groups.into_iter().collect()
}

/// Arrays that are read in step. One that is a single number stands in every row.
struct Arrays {
    size: Option<u64>,
    names: Vec<String>,
    /// For each column, its array and its position there; `None` for the size.
    columns: Vec<Option<(usize, usize)>>,
    long: Vec<usize>,
    arrays: Vec<ArrayRows<'static>>,
}

impl Arrays {
    /// Also gives the first rows.
    fn open((size, members): Group, options: &ReadOptions) -> Result<(Self, Vec<Vec<Cell>>)> {
        let named = options.columns.as_ref().map(Vec::len).filter(|_| members.len() == 1);
        let (names, columns) = size.map(|_| ("size".to_owned(), None)).into_iter().unzip();
        let mut all = Self { size, names, columns, long: Vec::new(), arrays: Vec::new() };
        let mut previews = Vec::new();
        for (index, (name, member)) in members.iter().enumerate() {
            let (preview, mut array) = open_array(member.unpack(), None, member.place.clone(), named)?;
            let is_only_table = members.len() == 1 && preview.width() > 1;
            all.names.extend((0..preview.width()).map(|column| match &preview.names {
                Some(fields) => fields[column].clone(),
                None if name.is_empty() || is_only_table => format!("column{}", column + 1),
                None if preview.width() == 1 => name.clone(),
                None => format!("{name}_{}", column + 1),
            }));
            all.columns.extend((0..preview.width()).map(|column| Some((index, column))));
            if all.columns.len() > MAX_COLUMNS {
                let cause = format!("the arrays have more columns than the limit of {MAX_COLUMNS}");
                return Err(member.place.error(cause, "Save one column for each observable"));
            }
            match all.long.first().map(|&first| (&members[first].1.name, all.arrays[first].rows)) {
                _ if array.rows == 1 => _ = array.advance()?,
                Some((first, rows)) if rows != array.rows => {
                    return Err(member.place.error(
                        format!("it has {} rows, but {} has {rows}", array.rows, excerpt(first)),
                        "Save only arrays with a row for each size or sample, and single numbers",
                    ));
                }
                _ => all.long.push(index),
            }
            all.arrays.push(array);
            previews.push(preview.rows);
        }
        let cell = |row: usize, column: usize| match all.columns[column] {
            Some((array, column)) => previews[array].get(row).unwrap_or(&previews[array][0])[column],
            None => all.size_cell(),
        };
        let length = previews.iter().map(Vec::len).max().unwrap_or(0);
        let rows =
            (0..length).map(|row| (0..all.columns.len()).map(|column| cell(row, column)).collect()).collect();
        if all.long.is_empty() {
            (all.long, all.arrays[0].visited) = (vec![0], 0);
        }
        Ok((all, rows))
    }

    fn size_cell(&self) -> Cell {
        cell_of(self.size.unwrap_or(0) as f64)
    }
}

struct ArchiveRows {
    current: Arrays,
    groups: std::vec::IntoIter<Group>,
    options: ReadOptions,
}

impl Rows for ArchiveRows {
    fn advance(&mut self) -> Result<bool> {
        let Arrays { long, arrays, .. } = &mut self.current;
        if long.iter().try_fold(false, |_, &index| arrays[index].advance())? {
            return Ok(true);
        }
        // Only reading past its end shows whether an array's checksum is right.
        arrays.iter_mut().try_for_each(ArrayRows::refuse_trailing_data)?;
        let Some(group) = self.groups.next() else { return Ok(false) };
        let (next, _) = Arrays::open(group, &self.options)?;
        if next.names != self.current.names {
            let cure = "Save the same arrays for each size, in the same order";
            return Err(next.arrays[0].file.error("this size has other columns than the first", cure));
        }
        self.current = next;
        self.advance()
    }

    fn place(&self) -> Place {
        self.current.arrays[self.current.long[0]].place()
    }

    fn number(&self, column: usize) -> Cell {
        let Some((array, column)) = self.current.columns[column] else { return self.current.size_cell() };
        self.current.arrays[array].number(column)
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        match self.current.columns[column] {
            Some((array, column)) => self.current.arrays[array].text(column),
            None => self.current.size.unwrap_or(0).to_string().into(),
        }
    }
}

/// Arrays with the names and shapes that JSON has for a series.
fn series(members: &[Member], file: Place) -> Result<Document> {
    let mut room = MAX_HELD_BYTES;
    let mut entries: Vec<(String, Json)> = Vec::new();
    for member in members {
        let is_by_size = ["means", "errors", "error", "err"].contains(&member.name.to_lowercase().as_str());
        let mut reader = member.unpack();
        let mut header = Header::read(&mut reader, &member.place)?;
        if is_by_size && header.shape.len() == 1 {
            header.shape.push(1);
        }
        entries.push((member.name.clone(), to_json(&header, &mut reader, &member.place, &mut room)?));
    }
    let mut root = Json::Object(entries);
    let width = root.entry("means").and_then(|(_, means)| means.nested().first()?.length()).unwrap_or(0);
    if let (None, Json::Object(entries)) = (root.entry("observables").map(drop), &mut root) {
        let names = (1..=width.min(MAX_COLUMNS)).map(|column| Json::Text(format!("column{column}")));
        entries.push(("observables".into(), Json::List(names.collect())));
    }
    let mut document = Document::new(root, file)?;
    document.format = "NumPy archive";
    Ok(document)
}

/// An array as nested lists, which may take `room` bytes.
fn to_json(header: &Header, reader: &mut dyn std::io::Read, place: &Place, room: &mut u64) -> Result<Json> {
    const LIST_BYTES: u64 = 64;
    let scalar = header.types[0];
    let product = |lengths: &[u64]| {
        lengths.iter().fold(1, |product: u64, &length| product.saturating_mul(length.max(1)))
    };
    let lists = product(&header.shape[..header.shape.len().saturating_sub(1)]);
    let each = scalar.bytes as u64 + if scalar.is_text() { LIST_BYTES } else { 8 };
    let needed =
        product(&header.shape).saturating_mul(each).saturating_add(lists.saturating_mul(2 * LIST_BYTES));
    let is_plain = header.fields.is_none() && header.shape.len() <= 3;
    *room = room.checked_sub(needed).filter(|_| is_plain).ok_or_else(|| {
        let cause = format!(
            "beside `sizes` and `means`, only plain arrays of {MAX_HELD_BYTES} bytes in all are read"
        );
        place.error(cause, "Leave it out of the archive")
    })?;
    let bytes = read_whole(reader, header.shape.iter().product::<u64>() * scalar.bytes as u64, place)?;
    refuse_more(reader, place, "the array")?;

    let shape: Vec<usize> = header.shape.iter().map(|&length| length as usize).collect();
    let inner = |axis: usize| if header.fortran_order { &shape[..axis] } else { &shape[axis + 1..] };
    let axes: Vec<(usize, usize)> = (0..shape.len())
        .map(|axis| (shape[axis], scalar.bytes * inner(axis).iter().product::<usize>()))
        .collect();
    Ok(nest(scalar, &bytes, 0, &axes))
}

/// `axes` holds each axis's length, and the bytes from one of its entries to the next.
fn nest(scalar: Scalar, bytes: &[u8], start: usize, axes: &[(usize, usize)]) -> Json {
    let number = |at: usize| scalar.cell(&bytes[at..]).map_or(f64::NAN, |number| number.value);
    match *axes {
        [] if scalar.is_text() => Json::Text(scalar.text(&bytes[start..])),
        [] => Json::from_number(number(start)),
        [(length, step)] if !scalar.is_text() => {
            Json::Numbers((0..length).map(|i| number(start + i * step)).collect())
        }
        [(length, step), ..] => {
            Json::List((0..length).map(|i| nest(scalar, bytes, start + i * step, &axes[1..])).collect())
        }
    }
}
