//! Whether a file that ends without a line break ends inside a number.
//!
//! Many programs write no last line break, so that alone proves nothing. The evidence is in the cells above:
//! what is left of a number is shorter than they are, or of another magnitude.

use crate::number::{self, DecimalMark, Fault, Number};

#[derive(Debug, PartialEq)]
pub(super) enum Ending {
    Whole,
    Doubtful,
    Cut,
}

/// `above` holds the cells over `last`, the nearest first.
pub(super) fn judge(last: &str, above: &[&str], mark: DecimalMark) -> Ending {
    let cut_if = |is_cut| if is_cut { Ending::Cut } else { Ending::Whole };
    let Some(previous) = above.first() else { return Ending::Whole };
    let numbers: Option<Vec<Number>> = above.iter().map(|cell| number::parse(cell, mark).ok()).collect();
    let Some(numbers) = numbers else {
        let is_repeated = above.len() > 1 && above[1..].contains(previous);
        return cut_if(is_repeated && previous.starts_with(last) && !above.contains(&last));
    };
    let number = match number::parse(last, mark) {
        Ok(number) if number.error.is_none() && numbers[0].error.is_some() => return Ending::Cut,
        Ok(_) if last.ends_with(')') => return Ending::Whole,
        Ok(number) => number,
        Err(Fault::Empty | Fault::Text | Fault::Decorated) => {
            return cut_if(last.chars().all(|c| c.is_ascii_digit() || " +-./,(±eEdD".contains(c)));
        }
        Err(_) => return Ending::Whole,
    };

    let written_last = |number: &Number| number.error.unwrap_or(number.value).abs();
    let values: Vec<f64> = numbers.iter().map(written_last).collect();
    let has_lost_magnitude = previous.contains(['e', 'E', 'd', 'D'])
        || written_last(&number) < values[0] && (written_last(&number) == 0.0 || !last.contains(['.', ',']));
    if has_lost_magnitude
        && above.iter().any(|cell| cell.len() > last.len())
        && leaps(written_last(&number), &values)
    {
        return Ending::Cut;
    }
    // A single missing digit may be a zero that was not printed, and changes little if it is not.
    let missing = above.iter().map(|cell| cell.len().saturating_sub(last.len())).min().unwrap_or(0);
    match missing * above.len() {
        16.. if missing > 1 => Ending::Cut,
        6.. if missing > 1 => Ending::Doubtful,
        _ => Ending::Whole,
    }
}

/// Whether the step to `value` is far longer, on a logarithmic scale, than the steps before it.
fn leaps(value: f64, before: &[f64]) -> bool {
    const STEPS: usize = 8;
    let step = |from: f64, to: f64| (to / from).ln().abs();
    let longest = before.windows(2).take(STEPS).map(|pair| step(pair[1], pair[0])).fold(0.0, f64::max);
    before.len() > 2 && step(before[0], value) > (2.0 * longest).max(4_f64.ln())
}

#[cfg(test)]
mod tests {
    use super::Ending::{Cut, Doubtful, Whole};
    use super::*;

    #[test]
    fn a_number_is_cut_only_if_the_cells_above_show_it() {
        let cases = [
            ("58", "5896.5 5860 5952.7", Cut),
            ("589", "5896.5 5860 5952.7", Cut),
            ("5896", "5896.5 5860 5952.7", Whole),
            ("5.8", "5.896e+03 5.861e+03 5.953e+03", Cut),
            ("5.896e+0", "5.896e+03 5.861e+03 5.953e+03", Cut),
            ("5.896e", "5.896e+03", Cut),
            ("1.2345", "1.2e-05 1.2611e-05 1.1953e-05", Cut),
            ("0.0", "0.012 0.011 0.009", Cut),
            ("0.5", "0.589612 0.586143 0.595371 0.591112", Cut),
            ("0.589", "0.589612 0.586143 0.595371", Doubtful),
            ("0.9", "0.15 0.12 0.11", Whole),
            ("0.1", "0.09 0.07 0.06 0.05 0.04 0.03 0.02", Whole),
            ("-3", "412 -17 230 5", Whole),
            ("1.23(", "1.1(2)", Cut),
            ("1.23", "1.1(2)", Cut),
            ("1(2)", "1.12345(2) 1.12345(2) 1.12345(2)", Whole),
            ("isi", "ising ising", Cut),
            ("potts", "ising ising", Whole),
            ("nan", "1.5 1.6 1.7", Whole),
        ];
        for (last, above, ending) in cases {
            let cells: Vec<&str> = above.split(' ').collect();
            assert_eq!(judge(last, &cells, DecimalMark::Point), ending, "{last} under {above}");
        }
    }
}
