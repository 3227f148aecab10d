//! Joining runs without mixing unlike samples or counting any twice.

use crate::Series;
use crate::error::Conflict;
use crate::run::{Record, SavedSource, Split};
use crate::tally::Tally;

impl Record {
    /// Refuses `saved` if a series in it has the name of one of ours but is sampled differently.
    pub fn check_alike(&self, saved: &Record) -> Result<(), Conflict> {
        if let (Some(ours), Some(theirs)) = (&self.model, &saved.model)
            && ours != theirs
        {
            let problem =
                format!("it holds the model \"{theirs}\", not \"{ours}\". Keep them in separate folders");
            return Err(Conflict::Unlike { key: "model.name", problem });
        }
        let mut pairs = self.series.iter().filter_map(|ours| Some((ours, saved.series_named(&ours.name)?)));
        pairs.try_for_each(|(ours, theirs)| ours.check_alike(theirs))
    }

    /// Adds the samples of `other`, and says whether we held some of them already.
    ///
    /// Where one tally holds all the samples of another, the larger stands for both. After a conflict this
    /// record is of no further use.
    pub fn absorb(&mut self, other: Record) -> Result<bool, Conflict> {
        self.check_alike(&other)?;
        let started = |record: &Record| record.latest().map(|saved| saved.started_unix_microseconds);
        let newer = started(&other) > started(self);
        let order: Vec<String> = other.series.iter().map(|series| series.name.clone()).collect();

        let mut repeated = false;
        for theirs in other.series {
            match self.series.iter_mut().find(|ours| ours.name == theirs.name) {
                Some(ours) => repeated |= ours.absorb(theirs, newer)?,
                None => self.series.push(theirs),
            }
        }
        if newer {
            self.series.sort_by_key(|series| {
                order.iter().position(|name| *name == series.name).unwrap_or(usize::MAX)
            });
        }
        self.wall_microseconds = match repeated {
            true => self.wall_microseconds.max(other.wall_microseconds),
            false => self.wall_microseconds.saturating_add(other.wall_microseconds),
        };
        self.model = self.model.take().or(other.model);
        other.sources.into_iter().for_each(|source| self.note_source(source));
        other.splits.into_iter().for_each(|split| self.note_split(split));
        Ok(repeated)
    }

    fn note_source(&mut self, new: SavedSource) {
        match self.sources.binary_search_by_key(&new.source.seed, |saved| saved.source.seed) {
            Ok(at) if self.sources[at].started_unix_microseconds >= new.started_unix_microseconds => {}
            Ok(at) => self.sources[at] = new,
            Err(at) => self.sources.insert(at, new),
        }
    }

    fn note_split(&mut self, new: Split) {
        match self.splits.iter_mut().find(|split| (split.seed, split.of) == (new.seed, new.of)) {
            Some(split) => split.present.unite(&new.present),
            None => self.splits.push(new),
        }
    }
}

impl Series {
    fn check_alike(&self, saved: &Series) -> Result<(), Conflict> {
        let name = &self.name;
        let unlike = |key, problem| Err(Conflict::Unlike { key, problem });
        let changed = |key, what: String| {
            unlike(key, format!("there \"{name}\" {what}. A changed model needs a new name or a new folder"))
        };
        if self.observables != saved.observables {
            return changed("observables", format!("has the observables {}", saved.observables.join(", ")));
        }
        if self.nested != saved.nested {
            return changed("sampling", format!("has {:?} sampling", saved.sampling()));
        }
        if self.coupled != saved.coupled {
            let state = if saved.coupled { "coupled" } else { "not coupled" };
            let problem =
                format!("there the sizes of \"{name}\" are {state}. Keep them so, or use a separate folder");
            return unlike("model.coupled", problem);
        }
        if self.nested && self.tallies[0].sizes != saved.tallies[0].sizes {
            let sizes = &saved.tallies[0].sizes;
            let problem = format!(
                "there \"{name}\" has the sizes {sizes:?}. One sample serves all its sizes, so the list cannot \
                 change. Use that list, or a separate folder"
            );
            return unlike("sizes", problem);
        }
        for (ours, theirs) in self.tallies.iter().filter_map(|ours| Some((ours, saved.tally_like(ours)?))) {
            if ours.sizes != theirs.sizes {
                let problem = format!(
                    "there one sample of \"{name}\" serves the sizes {:?}, not {:?}. A chain can change only at its \
                     large end. Restore its smaller sizes, or use a separate folder",
                    theirs.sizes, ours.sizes
                );
                return unlike("sizes", problem);
            }
            if ours.samples_per_item != theirs.samples_per_item {
                let what = format!("has {} samples an item at size {}", theirs.samples_per_item, ours.top());
                return changed("samples_per_item", what);
            }
        }
        Ok(())
    }

    fn absorb(&mut self, other: Series, newer: bool) -> Result<bool, Conflict> {
        let (ours, theirs) = (self.description.take(), other.description);
        self.description = if newer { theirs.or(ours) } else { ours.or(theirs) };
        let mut repeated = false;
        for theirs in other.tallies {
            match self.place_of(theirs.top()) {
                Ok(at) => {
                    let size = theirs.top();
                    repeated |= self.tallies[at].absorb(theirs, newer).ok_or_else(|| {
                        Conflict::Overlap(format!(
                            "some but not all of its samples of \"{}\" at size {size} are in the files before it \
                             too, and sums cannot be taken apart. Leave out the older copy, or name it last",
                            self.name
                        ))
                    })?;
                }
                Err(at) => self.tallies.insert(at, theirs),
            }
        }
        Ok(repeated)
    }
}

impl Tally {
    /// Says whether samples were repeated, or nothing if they overlap in part.
    fn absorb(&mut self, mut other: Tally, newer: bool) -> Option<bool> {
        let plans = |tally: &Tally| tally.holdings.iter().map(|h| (h.seed, h.planned)).collect::<Vec<_>>();
        let (ours, theirs) = (plans(self), plans(&other));
        let repeated = self.overlaps(&other);
        if !repeated {
            self.add(&other);
        } else if other.includes(self) {
            std::mem::swap(self, &mut other);
        } else if !self.includes(&other) {
            return None;
        }
        // The later config says what is planned, also where it asks for less.
        for (seed, planned) in if newer { [ours, theirs] } else { [theirs, ours] }.concat() {
            self.holding_mut(seed).planned = planned;
        }
        Some(repeated)
    }
}
