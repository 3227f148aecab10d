//! Means and covariances as JSON.

use scalefit_analysis::Uncertainty;

use crate::{assert_refused, codes, table};

const START: &str = r#""sizes": [16, 8], "observables": ["A", "B"], "means": [[3, 4], [1, 2]]"#;
const FULL: &str = "[[9, 1, 2, 0], [1, 8, 0, 3], [2, 0, 7, -1], [0, 3, -1, 6]]";

#[test]
fn a_full_covariance_is_sorted_with_its_sizes() {
    let file = format!("\u{feff}{{{START},\r\n\"covariance\": {FULL}, \"samples\": [5e2, 700]}}");
    let data = table(file).dataset;
    assert_eq!((data.sizes(), data.samples()), (&[8.0, 16.0][..], Some(&[700, 500][..])));
    assert_eq!(data.means(), [[1.0, 2.0], [3.0, 4.0]]);
    let sorted = [[7, -1, 2, 0], [-1, 6, 0, 3], [2, 0, 9, 1], [0, 3, 1, 8]];
    assert_eq!(
        *data.uncertainty(),
        Uncertainty::Full(sorted.map(|row| row.map(f64::from).to_vec()).to_vec())
    );
}

#[test]
fn errors_or_a_matrix_for_each_size_or_neither() {
    let with = |rest: &str| table(format!("{{{START}{rest}}}"));
    assert_eq!(with(r#", "Errors": [[5, 6], [7, 8]]"#).dataset.errors().unwrap(), [[7.0, 8.0], [5.0, 6.0]]);
    let blocks = with(r#", "covariance": [[[4, 1], [1, 4]], [[9, 2], [2, 9]]]"#).dataset;
    assert_eq!((blocks.covariance((0, 0), (0, 1)), blocks.covariance((1, 0), (1, 1))), (2.0, 1.0));
    assert_eq!(*with("").dataset.uncertainty(), Uncertainty::Exact);
    assert_eq!(codes(&with(r#", "sigmas": [[5, 6], [7, 8]]"#)), ["column_left_out"]);
}

#[test]
fn faults_are_named_by_their_path() {
    let file = format!("{{{START},\n\"covariance\": {FULL}}}");
    assert_refused(file.replace("[1, 2]", "[1, null]"), &["means[1][1]", "NaN"]);
    assert_refused(file.replace("-1, 6", "NaN, 6"), &["covariance[3][2]", "NaN"]);
    assert_refused(file.replace("[1, 2]", "[1]"), &["means[1]", "list of 2 numbers"]);
    assert_refused(file.replace(", [0, 3, -1, 6]", ""), &["covariance", "3 entries", "4 rows"]);
    assert_refused(file.replace("[16, 8]", "[8, 8]"), &["sizes[1]", "repeated"]);
    assert_refused(file.replace("means", "averages"), &["`means` is missing"]);
    assert_refused(
        file.replace("1, 2, 0]", "1, 20, 0]").replace("[2, 0", "[20, 0"),
        &["between sizes", "semi-definite"],
    );
    assert_refused(format!("{{{START}, \"errors\": [[1, 1], [1, -1]]}}"), &["errors[1][1]", "negative"]);
    assert_refused(&file[..file.len() - 9], &["not valid JSON", "line 2"]);
}
