//! The account of how the files of one command were read.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Place, listed};
use crate::schema::{Schema, SizeSource};
use crate::table::{Caution, Reading};

#[derive(Default)]
pub(super) struct Account {
    groups: Vec<Group>,
    cautions: Vec<Caution>,
}

/// Files that were understood alike.
#[derive(Default)]
struct Group {
    files: Vec<Place>,
    /// `32 for L32.dat`, where the size is not in a column.
    sizes: Vec<String>,
    format: String,
    columns: Reading,
}

/// A file's name without its folder and its endings.
pub(super) fn short_name(file: &Place) -> String {
    let path = file.to_string();
    let stem = Path::new(path.trim_end_matches(".gz")).file_stem();
    stem.map_or(path.clone(), |stem| stem.to_string_lossy().into_owned())
}

impl Account {
    pub fn note(&mut self, cautions: impl IntoIterator<Item = Caution>) {
        for caution in cautions {
            self.cautions.extend((!self.cautions.contains(&caution)).then_some(caution));
        }
    }

    /// `sources` are the files that the table was pieced together from, if it was.
    pub fn record(&mut self, format: String, schema: &Schema, sources: Option<Vec<Place>>) {
        let columns = schema.describe(sources.is_none());
        let alike = self.groups.iter().position(|group| group.format == format && group.columns == columns);
        let index = alike.unwrap_or(self.groups.len());
        self.groups.extend(alike.is_none().then(|| Group { format, columns, ..Group::default() }));
        self.groups[index].files.extend(sources.unwrap_or_else(|| vec![schema.file.clone()]));
        if let SizeSource::File(size) = schema.size {
            self.groups[index].sizes.push(format!("{size} for {}", short_name(&schema.file)));
        }
    }

    pub fn files(&self) -> Vec<&Place> {
        self.groups.iter().flat_map(|group| &group.files).collect()
    }

    /// What a series without a name is called, and the place of all the files.
    pub fn name_and_place(&self) -> (String, Place) {
        let files = self.files();
        let others = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
        // The parts of one thing in memory, as `samples[8]` and `samples[16]`, go by its name.
        let whole = |file: &Place| Some(file.to_string().strip_suffix(']')?.split_once('[')?.0.to_owned());
        let name = whole(files[0]).filter(|name| files.iter().all(|file| whole(file).as_ref() == Some(name)));
        (name.unwrap_or_else(|| short_name(files[0]) + &others), Place::new(format!("{}{others}", files[0])))
    }

    pub fn reading(&self) -> Reading {
        let mut lines = Reading::new();
        for Group { files, sizes, format, columns } in &self.groups {
            lines.push((
                if files.len() == 1 { "file" } else { "files" },
                format!("{}: {format}", listed(files)),
            ));
            lines.extend(
                (!sizes.is_empty()).then(|| ("size", format!("one for each file: {}", listed(sizes)))),
            );
            lines.extend_from_slice(columns);
        }
        lines
    }

    /// A hundred logs that all end in a footer need not give a hundred warnings.
    pub fn cautions(&self) -> Vec<Caution> {
        const MOST: usize = 5;
        let mut seen = BTreeMap::<&str, usize>::new();
        let (mut few, surplus): (Vec<_>, Vec<_>) = self.cautions.iter().cloned().partition(|caution| {
            let count = seen.entry(caution.code).or_default();
            *count += usize::from(caution.code.starts_with("line"));
            *count <= MOST
        });
        let places = listed(surplus.iter().filter_map(|caution| caution.message.split(':').next()));
        few.extend(
            surplus.first().map(|first| Caution::new(first.code, format!("The like goes for {places}."))),
        );
        few
    }
}
