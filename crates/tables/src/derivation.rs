//! Formulas bound to the columns of a table by their names, and what may be wrong with their results.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use scalefit_formulas::{Doubt, Formulas, Linearisation, Name, Output, Plan, SIZE, spelling};

use crate::error::{Place, Result, excerpt, listed};
use crate::limits::MAX_SAMPLED_OBSERVABLES;
use crate::names::{position_of_name, words};
use crate::point::Point;
use crate::table::Caution;

/// How some observables follow from the columns that were offered.
#[derive(Clone)]
pub(crate) struct Derivation {
    pub plan: Plan,
    pub observables: Vec<String>,
}

/// The sizes at which an observable's error cannot be trusted, by the reason and the observable.
pub(crate) type Doubts = BTreeMap<Doubt, BTreeMap<usize, Vec<Point>>>;

impl Derivation {
    /// The observables are the formulas, unless some formulas and `columns` are `chosen`. `size` names the column
    /// of sizes, which is not among `columns`.
    pub fn new(
        formulas: &Formulas,
        columns: &[String],
        size: Option<&str>,
        chosen: Option<&[String]>,
    ) -> Result<Self> {
        let defined = &formulas.definitions;
        if let Some(namesake) =
            defined.iter().find(|own| columns.contains(&own.name) || size == Some(&own.name))
        {
            let cause = format!("{} is already the name of a column", excerpt(&namesake.name));
            return Err(Place::new(&namesake.place).error(cause, "Give the formula another name"));
        }
        let meanings = formulas.names.iter().map(|name| meaning(formulas, name, columns, size));
        let meanings: Vec<Option<usize>> = meanings.collect::<Result<_>>()?;
        let offered: Vec<&String> = defined.iter().map(|formula| &formula.name).chain(columns).collect();
        let picks = chosen.map_or(Ok((0..defined.len()).collect()), |chosen| pick(&offered, chosen))?;
        let output =
            |&pick: &usize| pick.checked_sub(defined.len()).map_or(Output::Formula(pick), Output::Column);
        let plan = formulas.bind(&meanings, &Vec::from_iter(picks.iter().map(output)));

        let flag = Place::new("--derive");
        if plan.columns.is_empty() {
            return Err(flag.error("no observable depends on the data", "Use a column in a formula"));
        }
        let counts = [
            ("columns", plan.columns.len()),
            ("means", plan.term_places.len()),
            ("observables", picks.len()),
        ];
        if let Some((what, count)) = counts.iter().find(|(_, count)| *count > MAX_SAMPLED_OBSERVABLES) {
            let cause =
                format!("the formulas take {count} {what}, over the limit of {MAX_SAMPLED_OBSERVABLES}");
            return Err(flag.error(cause, "Give fewer at a time, or choose some with --observables"));
        }
        Ok(Self { plan, observables: picks.iter().map(|&pick| offered[pick].clone()).collect() })
    }

    /// Refuses a mean of anything but a column, for data from `origin` that has no raw samples.
    pub fn check_without_samples(&self, origin: &Place) -> Result<()> {
        let Some(place) = self.plan.term_places.iter().flatten().next() else { return Ok(()) };
        Err(Place::new(place).error(
            format!("this mean needs raw samples, and {origin} has one value for each size"),
            "Give the samples, or measure this mean in the simulation and use its column",
        ))
    }

    /// `covariance` is that of the `means`, or any multiple of it. `place` is where they come from.
    pub fn linearise(
        &self,
        point: Point,
        means: &[f64],
        covariance: &DMatrix<f64>,
        place: &Place,
    ) -> Result<Linearisation> {
        let linear = self.plan.linearise(point.size.value(), means, covariance);
        for (k, name) in self.observables.iter().enumerate() {
            let what = match linear.values[k] {
                value if !value.is_finite() => format!("{} is {value}", excerpt(name)),
                value if value.is_subnormal() => format!("{} is too small to hold", excerpt(name)),
                _ if linear.jacobian.row(k).iter().all(|derivative| derivative.is_finite()) => continue,
                _ => format!("the error of {} is not finite", excerpt(name)),
            };
            return Err(place.error(
                format!("{what} at size {point}"),
                "Look in its formula for a division by zero, an overflow, or a root or logarithm of what is not \
                 positive; or leave the size out with --min-size, --max-size or --sizes",
            ));
        }
        Ok(linear)
    }

    /// `covariance` is that of the `means`.
    pub fn examine(&self, point: Point, means: &[f64], covariance: &DMatrix<f64>, doubts: &mut Doubts) {
        for (k, doubt) in self.plan.doubts(point.size.value(), means, covariance).into_iter().enumerate() {
            if let Some(doubt) = doubt {
                doubts.entry(doubt).or_default().entry(k).or_default().push(point);
            }
        }
    }

    pub fn cautions(&self, doubts: Doubts) -> impl Iterator<Item = Caution> {
        doubts.into_iter().map(|(doubt, affected)| {
            let (code, cause_and_cure) = match doubt {
                Doubt::NotLinear => (
                    "formula_not_linear",
                    "the formula is far from linear within the noise of its means, as when one of them is near zero. A \
                     column stands for its mean, so the mean of a square is mean(M^2), not M^2. If the formula is right, \
                     add samples",
                ),
                Doubt::Cancels => (
                    "formula_cancels",
                    "the noise of the formula's terms cancels to their last digits. Subtract a typical value inside each \
                     mean, as in mean((E - 1000)^2), or give the covariances with more digits",
                ),
            };
            let entry = |(k, points): (usize, _)| format!("{} at size {}", self.observables[k], listed(points));
            let affected = Vec::from_iter(affected.into_iter().map(entry)).join(", and of ");
            Caution::new(code, format!("The error of {affected} cannot be trusted: {cause_and_cure}."))
        })
    }
}

/// The column that a name stands for, or `None` for the size. Case counts, since `m = M / N^2` is usual.
pub(crate) fn meaning(
    formulas: &Formulas,
    name: &Name,
    columns: &[String],
    size: Option<&str>,
) -> Result<Option<usize>> {
    let (text, place) = (name.text.as_str(), Place::new(&name.place));
    let exact = columns.iter().position(|column| column == text);
    let is_size = text == SIZE && !name.is_quoted;
    if is_size && exact.is_some() {
        let cure = size.map(|size| format!("Write {} for the size", spelling(size)));
        let cure = cure.unwrap_or("Rename the column with --columns".into());
        return Err(place.error(
            format!("{SIZE} could be the size or the column {SIZE}"),
            format!("{cure}, or write \"{SIZE}\" in double quotes for the column"),
        ));
    }
    if exact.is_some() || is_size || size.is_some_and(|size| size == text || words(size) == text) {
        return Ok(exact);
    }
    let mut without_unit = (0..columns.len()).filter(|&column| words(&columns[column]) == text);
    if let (Some(column), None) = (without_unit.next(), without_unit.next()) {
        return Ok(Some(column));
    }
    let cure = if formulas.definitions.iter().any(|later| later.name == text) {
        "Define it in an earlier formula".into()
    } else if let Some(column) = position_of_name(columns, text) {
        format!("Write {}: letter case counts in a formula", spelling(&columns[column]))
    } else {
        let columns = listed(columns.iter().map(|column| spelling(column)));
        format!("Use {SIZE} for the size, the name of an earlier formula, or one of {columns}")
    };
    Err(place.error(format!("there is no observable `{}`", excerpt(text)), cure))
}

fn pick(offered: &[&String], chosen: &[String]) -> Result<Vec<usize>> {
    let (flag, mut picks) = (Place::new("--observables"), Vec::new());
    for name in chosen {
        let Some(pick) = position_of_name(offered, name) else {
            let cause = format!("there is no observable `{}`", excerpt(name));
            return Err(flag.error(cause, format!("Choose among {}", listed(offered))));
        };
        if picks.contains(&pick) {
            return Err(flag.error(format!("{} is chosen twice", excerpt(name)), "List it once"));
        }
        picks.push(pick);
    }
    Ok(picks)
}
