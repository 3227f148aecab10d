//! A row of means for each seed, pooled.

use scalefit_tables::ReadOptions;

use crate::{
    assert_mentions, assert_refused, codes, names, normals, options, read_files, table, table_with, warnings,
};

fn pooling() -> ReadOptions {
    options(|o| o.pool = true)
}

#[test]
fn runs_of_one_length_weigh_alike() {
    let data =
        table("L,seed,A,err,B,err,cov_A_B\n8,1,10,3,20,4,6\n8,2,12,4,22,3,2\n16,1,30,1,40,1,0.5\n").dataset;
    assert_eq!(data.means(), [[11.0, 21.0], [30.0, 40.0]]);
    assert_eq!(data.errors().unwrap(), [[2.5, 2.5], [1.0, 1.0]]);
    assert_eq!(data.covariance((0, 0), (0, 1)), 2.0);
}

#[test]
fn longer_runs_weigh_more() {
    let counted = table("L,run,samples,A,err\n8,a,100,10,2\n8,b,300,14,2\n").dataset;
    assert_eq!((counted.means()[0][0], counted.samples()), (13.0, Some(&[400][..])));
    let uncounted = table("L,run,A,err\n8,1,10,3\n8,2,20,1\n").dataset;
    assert!((uncounted.means()[0][0] - 19.0).abs() < 1e-12);
    assert!((uncounted.covariance((0, 0), (0, 0)) - 0.9).abs() < 1e-12);
}

#[test]
fn seeds_may_have_a_file_each_or_a_long_table() {
    let files: [(&str, &[u8]); 2] =
        [("seed17.csv", b"L,A,err\n8,10,3\n"), ("seed42.csv", b"L,A,err\n8,12,4\n")];
    assert_eq!(read_files(&files, &ReadOptions::default()).unwrap()[0].dataset.errors().unwrap(), [[2.5]]);
    let long = table("L,seed,quantity,mean,err\n8,1,A,10,3\n8,2,B,22,3\n8,2,A,12,4\n8,1,B,20,4\n");
    assert_eq!(long.dataset.means(), [[11.0, 21.0]]);
}

#[test]
fn rows_that_nothing_shows_to_be_independent_runs_need_the_flag() {
    let unlabelled = "L,A,err\n8,10,3\n8,12,4\n";
    assert_refused(unlabelled, &["line 3", "--series-by", "--pool"]);
    assert_eq!(table_with(unlabelled, &pooling()).dataset.means(), [[11.0]]);

    let scan = "L,run,J,A,err\n8,1,0.5,10,3\n8,2,0.6,12,4\n16,3,0.5,10,3\n16,4,0.6,12,4\n";
    assert_refused(scan, &["line 3", "another J", "--series-by J", "--pool"]);
    assert_eq!(
        read_files(&[("t", scan.as_bytes())], &options(|o| o.series_columns = names("J"))).unwrap().len(),
        2
    );
    assert_eq!(table_with(scan, &pooling()).dataset.means(), [[11.0], [11.0]]);

    let far_apart = "L,seed,A,err\n8,1,10,0.1\n8,2,20,0.1\n";
    assert_refused(far_apart, &["71 times their errors", "--pool"]);
    assert!((table_with(far_apart, &pooling()).dataset.errors().unwrap()[0][0] - 5.0).abs() < 1e-12);
}

#[test]
fn a_run_is_never_counted_twice() {
    assert_refused("L,seed,A,err\n8,1,10.123456,0.3\n8,2,10.123456,0.3\n", &["same means"]);
    assert!(read_files(&[("t", b"L,A,err\n8,10,3\n8,10,3\n")], &pooling()).is_err());
    assert_eq!(table("L,seed,A\n8,1,10.1(3)\n8,2,10.1(3)\n").dataset.means(), [[10.1]]);
}

#[test]
fn errors_are_widened_only_where_the_runs_scatter_more() {
    let mut normal = normals(5);
    let rows = (0..400).map(|row| format!("{},{row},{},1,{},1\n", 8 << (row % 4), normal(), 2.0 * normal()));
    let found = table(format!("L,seed,A,err,B,err\n{}", rows.collect::<String>()));
    let errors = &found.dataset.errors().unwrap()[0];
    // The factor of 2 is known to 2/√(2·396) = 0.07.
    assert!((errors[0] - 0.1).abs() < 1e-12 && (errors[1] / 0.1 - 2.0).abs() < 4.0 * 0.07, "{errors:?}");
    assert_eq!(codes(&found), ["runs_disagree"]);
    assert_mentions(&warnings(&found), &["multiplied: B by"]);
}
