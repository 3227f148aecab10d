//! From the means at points of size and control parameter to a scan.

use std::collections::BTreeSet;

use scalefit_analysis::critical::{Noise, Row, Scan, ScanError};
use scalefit_analysis::{Parameter, Uncertainty};

use crate::error::{Error, Place, Result, excerpt, listed, without_controls};
use crate::names::position_of_name;
use crate::options::ReadOptions;
use crate::summary::{Summary, check_order};
use crate::table::{Caution, ScanTable};

/// For inputs in which no control parameter is plain.
pub(super) fn no_control(place: &Place, candidates: &[String]) -> Error {
    match candidates {
        [] => place.error(
            "nothing in it is plainly the control parameter",
            "Name it with --control: a column, or a name in the files' paths as in L16_T2.25.dat",
        ),
        _ => place.error(
            format!("each of {} could be the control parameter", listed(candidates)),
            "Say which with --control",
        ),
    }
}

/// Joins series that each have one value of the control parameter among their parameters, as in an export.
pub(super) fn of_series(
    series: Vec<Summary>,
    name: &str,
    size_name: &str,
    options: &ReadOptions,
) -> Result<Vec<ScanTable>> {
    let Some(first) = series.first() else { return Ok(Vec::new()) };
    let varies = |own: &&Parameter| series.iter().any(|other| !other.parameters.contains(own));
    let varying = Vec::from_iter(first.parameters.iter().filter(varies).map(|own| own.name.clone()));
    let control = match (&options.control, &varying[..]) {
        (Some(name), _) | (None, [name]) => name.clone(),
        _ => return Err(no_control(&first.place, &varying)),
    };
    let mut groups: Vec<Vec<Summary>> = Vec::new();
    for mut summary in series {
        let Some(at) = summary.parameters.iter().position(|own| own.name.eq_ignore_ascii_case(&control))
        else {
            let cause =
                format!("the series {} has no parameter `{}`", excerpt(&summary.name), excerpt(&control));
            return Err(summary
                .place
                .error(cause, "Name each series like T=2.25, and give that name to --control"));
        };
        let Parameter { name: own, value, .. } = summary.parameters.remove(at);
        summary.rows.iter_mut().for_each(|row| row.point.control = Some(value));
        summary.chains.iter_mut().for_each(|chain| chain.control = Some(value));
        let words = summary.name.split(' ').filter(|word| !word.starts_with(&format!("{own}=")));
        summary.name =
            Some(Vec::from_iter(words).join(" ")).filter(|rest| !rest.is_empty()).unwrap_or(name.into());
        summary.reading.retain(|(label, _)| *label != "data");
        summary.reading.push(("control", format!("{control} (one series for each value)")));
        let is_alike = |own: &Summary| own.name == summary.name && own.parameters == summary.parameters;
        match groups.iter_mut().find(|group| is_alike(&group[0])) {
            Some(group) => group.push(summary),
            None => groups.push(vec![summary]),
        }
    }
    groups.iter().map(|parts| join(parts, [size_name, &control], options)).collect()
}

/// The `parts` are independent. `axes` names the size and the control parameter.
pub(super) fn join(parts: &[Summary], axes: [&str; 2], options: &ReadOptions) -> Result<ScanTable> {
    let first = &parts[0];
    let is_exact = |part: &Summary| part.uncertainty == Uncertainty::Exact;
    if let Some(odd) =
        parts.iter().find(|part| part.observables != first.observables || is_exact(part) != is_exact(first))
    {
        let cause = format!("the observables or the kind of errors are not those of {}", first.place);
        return Err(odd.place.error(cause, "Give the same at every value of the control parameter"));
    }
    let find = |name: &String| {
        let cure = format!("Choose --observables among {}", listed(&first.observables));
        let position = position_of_name(&first.observables, name);
        position.ok_or_else(|| first.place.error(format!("there is no observable `{}`", excerpt(name)), cure))
    };
    let columns: Vec<usize> = match &options.observables {
        Some(chosen) => chosen.iter().map(find).collect::<Result<_>>()?,
        None => (0..first.observables.len()).collect(),
    };
    let mut rows: Vec<(&Summary, usize)> =
        parts.iter().flat_map(|part| (0..part.rows.len()).map(move |i| (part, i))).collect();
    rows.retain(|&(part, i)| options.selects(part.rows[i].point.size.value()));
    rows.sort_by_key(|&(part, i)| part.rows[i].point);
    if rows.is_empty() {
        return Err(first.place.error("no size is selected", "Change --min-size, --max-size or --sizes"));
    }

    let row = |&(part, i): &(&Summary, usize)| {
        let (point, means) = (part.rows[i].point, columns.iter().map(|&k| part.rows[i].means[k]).collect());
        Row::new(point.size.value(), point.control.unwrap_or(f64::NAN), means)
    };
    let observables = columns.iter().map(|&k| first.observables[k].clone()).collect();
    let mut reading = first.reading.clone();
    let (means, noise) = match (&options.reweight, &first.reweighted) {
        (None, _) => (rows.iter().map(row).collect(), noise(&rows, &columns)?),
        (Some(formula), Some(own)) => {
            let formula = without_controls(formula.trim());
            reading.push(("reweighted", format!("by {formula}, to {} points", own.rows.len())));
            (own.rows.clone(), Noise::Sizes(own.covariances.clone()))
        }
        (Some(_), None) => {
            let cure = "Give a row for each sample, or leave out --reweight";
            return Err(first.place.error("there are no raw samples for --reweight", cure));
        }
    };
    let scan = Scan::new(&first.name, axes, observables, means, noise);
    let scan = scan.map_err(|error| {
        let place = match error {
            ScanError::BadError { row, .. } | ScanError::BadCovariance { row, .. }
                if first.reweighted.is_none() =>
            {
                &rows[row].0.rows[rows[row].1].place
            }
            _ => &first.place,
        };
        let message = error.to_string();
        let (cause, cure) = message.split_once("; ").unwrap_or((&message, "correct the table"));
        place.error(cause, cure[..1].to_uppercase() + &cure[1..])
    })?;
    let scan = scan.with_reweighting(first.reweighted.iter().flat_map(|own| own.sizes.clone()).collect());
    let mut seen = BTreeSet::new();
    let cautions =
        parts.iter().flat_map(|part| &part.cautions).filter(|own: &&Caution| seen.insert(&own.message));
    Ok(ScanTable {
        scan: scan.with_parameters(first.parameters.clone()).with_caveats(first.description.1.clone()),
        parameters: first.parameters.clone(),
        origin: first.place.to_string(),
        reading,
        chains: parts
            .iter()
            .flat_map(|part| &part.chains)
            .filter(|own| options.selects(own.size))
            .cloned()
            .collect(),
        cautions: cautions.cloned().collect(),
    })
}

/// The smallest form that holds all that is known of the noise.
fn noise(rows: &[(&Summary, usize)], columns: &[usize]) -> Result<Noise> {
    let matrix = |rows: &[(&Summary, usize)]| -> Vec<Vec<f64>> {
        let means = || rows.iter().flat_map(|&(part, i)| columns.iter().map(move |&k| (part, (i, k))));
        let entry = |(one, a): (&Summary, _), (other, b): (&Summary, _)| {
            if std::ptr::eq(one, other) { one.covariance(a, b) } else { 0.0 }
        };
        means().map(|a| means().map(|b| entry(a, b)).collect()).collect()
    };
    let errors = |&(part, i): &(&Summary, usize)| match &part.uncertainty {
        Uncertainty::Errors(errors) => Some(columns.iter().map(|&k| errors[i][k]).collect()),
        _ => None,
    };
    if rows[0].0.uncertainty == Uncertainty::Exact {
        return Ok(Noise::Unknown);
    } else if let Some(errors) = rows.iter().map(errors).collect() {
        return Ok(Noise::Errors(errors));
    } else if !rows.iter().any(|(part, _)| matches!(part.uncertainty, Uncertainty::Full(_))) {
        return Ok(Noise::Rows(rows.chunks(1).map(matrix).collect()));
    }
    check_order(rows.len() * columns.len(), &rows[0].0.place)?;
    let size = |&(part, i): &(&Summary, usize)| part.rows[i].point.size;
    let full = matrix(rows);
    let size_of = |mean: usize| size(&rows[mean / columns.len()]);
    let links_sizes = (0..full.len()).any(|a| (0..a).any(|b| full[a][b] != 0.0 && size_of(a) != size_of(b)));
    Ok(if links_sizes {
        Noise::Full(full)
    } else {
        Noise::Sizes(rows.chunk_by(|a, b| size(a) == size(b)).map(matrix).collect())
    })
}
