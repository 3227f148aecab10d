//! A file that is wrong or ambiguous is refused with the place, the cause and the cure.

use crate::assert_refused;

const HEADER: &str = "N,A,A_err,B,B_err\n";
const GOOD: [&str; 3] = ["8,1,0.1,2,0.2\n", "16,3,0.3,4,0.4\n", "32,5,0.5,6,0.6\n"];

/// The fault must be found in the first row as in any other.
#[track_caller]
fn assert_row_refused(row: &str, parts: &[&str]) {
    assert_refused_above(GOOD.len(), row, parts);
}

#[track_caller]
fn assert_refused_above(last_position: usize, row: &str, parts: &[&str]) {
    for position in 0..=last_position {
        let file = format!("{HEADER}{}{row}\n{}", GOOD[..position].concat(), GOOD[position..].concat());
        assert_refused(file, &[&[&*format!("line {}", position + 2)], parts].concat());
    }
}

/// At the very end, such a row is what a crash leaves.
#[track_caller]
fn assert_inner_row_refused(row: &str, parts: &[&str]) {
    assert_refused_above(GOOD.len() - 1, row, parts);
}

#[test]
fn values_that_are_not_finite() {
    for value in ["NaN", "-inf", "1e999", "n/a", "#DIV/0!", "********"] {
        assert_row_refused(
            &format!("64,7,0.7,{value},0.8"),
            &["column 4 (B)", value, "not a finite", "Recompute"],
        );
    }
    assert_row_refused("64,nan,nan,nan,nan", &["column 2 (A)"]);
    assert_row_refused("#REF!,7,0.7,8,0.8", &["column 1 (N)"]);
}

#[test]
fn missing_cells() {
    assert_row_refused("64,7,,8,0.8", &["column 3 (A_err)", "empty", "Fill it in"]);
    assert_row_refused(",7,0.7,8,0.8", &["column 1 (N)", "empty"]);
    assert_row_refused("64,,,,", &["column 2 (A)", "empty"]);
    assert_refused("N\tA\tB\n8\t1\t2\n16\t\t4\n32\t5\t6\n", &["line 3, column 2 (A)", "empty"]);
    assert_refused("N A B\n8 1(1) 2(1)\n16 3 4(1)\n", &["line 3, column 2 (A)", "no error"]);
}

#[test]
fn ragged_rows() {
    assert_inner_row_refused("64,7,0.7,8", &["4 cells", "5 columns", "one cell for each column"]);
    assert_row_refused("64,7,0,7,8,0,8", &["7 cells", "cannot hold a comma"]);
    assert_inner_row_refused("64", &["1 cell"]);
    assert_refused(format!("N,A,A_err,B\n{}", GOOD.concat()), &["line 1", "names 4 columns", "have 5"]);
    assert_refused(
        format!("N,A,B,\n{}8,3,4,5\n", "8,1,2,\n".repeat(300)),
        &["line 302, column 4", "no name"],
    );
    assert_refused("# N A B\n8 1 0.1 2\n16 3 0.3 4\n", &["line 1", "names 3 columns", "have 4"]);
    assert_refused("N,A,B,\n8,1,2,\n16,3,4,5\n", &["names 3 columns", "have 4"]);
}

#[test]
fn text_among_the_numbers() {
    assert_row_refused("64,about 7,0.7,8,0.8", &["column 2 (A)", "`about 7` is not a number"]);
    assert_refused("N,A,B,C\n8,1,2,(3.5)\n16,3,4,(4.5)\n", &["line 2, column 4 (C)", "minus sign"]);
    assert_refused("8 ? ?\n16 3(1) 4(1)\n32 5(1) 6(1)\n", &["line 1, column 2", "`?`"]);
    assert_inner_row_refused("64,job,failed,on,node", &[]);
}

#[test]
fn negative_errors_and_sizes() {
    assert_row_refused("64,7,-0.7,8,0.8", &["column 3 (A_err)", "negative", "standard error"]);
    assert_refused("N A B\n8 1 +- -0.1 2 +- 0.2\n", &["line 2, column 2 (A)", "negative"]);
    assert_row_refused("0,7,0.7,8,0.8", &["column 1 (N)", "not positive"]);
}

#[test]
fn covariances_that_cannot_be() {
    let file = "N,A,err,B,err,cov_A_B\n16,1,1,2,1,1.5\n8,1,1,2,1,0.5\n";
    assert_refused(file, &["line 2", "positive semi-definite", "A and B", "1.5", "of the means"]);
    let pairwise_possible = "N A B C cov_A_B cov_A_C cov_B_C\n8 1(1) 2(1) 3(1) 0.9 0.9 -0.9\n";
    assert_refused(pairwise_possible, &["line 2", "positive semi-definite"]);
    assert_refused("N A B C cov_A_B\n8 1(1) 2(1) 3(1) 0.9\n", &["not cov_A_C, cov_B_C"]);
    assert_refused("N A B cov\n8 1(1) 2(1) 0.9\n", &["column 4 (cov)", "cov_X_Y"]);
    assert_refused("N A B cov_A_C\n8 1(1) 2(1) 0.9\n", &["column 4 (cov_A_C)", "cov_X_Y"]);
    assert_refused("N A B cov_A_B\n8 1 2 0.9\n", &["column 4", "no errors"]);
    assert_refused("N A B cov_A_A\n8 1(1) 2(1) 1000\n", &["line 2", "cov_A_A", "not of the samples"]);
}

#[test]
fn names_that_leave_a_doubt() {
    let rows = GOOD.concat();
    assert_refused(format!("N,A,err,A,err\n{rows}"), &["column 2 (A)", "same name"]);
    assert_refused(format!("N,A,A_err,B,C_err\n{rows}"), &["column 5 (C_err)", "which observable"]);
    assert_refused(format!("N,A,B,err,err\n{rows}"), &["column 5 (err)", "right after"]);
    assert_refused(format!("N,A,A_std,B,B_std\n{rows}"), &["column 3 (A_std)", "standard deviation"]);
}

#[test]
fn a_repeated_size_among_exact_values() {
    assert_refused(
        "N A B\n1 1 2\n2 3 4\n3 5 6\n2 3 4\n",
        &["line 5", "already in t.dat, line 3", "raw samples"],
    );
}

#[test]
fn files_that_hold_no_table() {
    assert_refused("", &["empty"]);
    assert_refused(HEADER, &["no row of numbers"]);
    assert_refused(b"PK\x03\x04", &[".xlsx", "CSV"]);
    assert_refused(b"\x1f\x8b\x08", &["damaged"]);
    assert_refused(format!("{HEADER}{}\0\0\0\0{}", GOOD[0], GOOD[1]), &["line 3", "zero byte"]);
}

#[test]
fn tables_over_the_limits() {
    assert_refused(format!("{HEADER}{}", "1".repeat((1 << 20) + 1)), &["line 2", "limit of 1048576 bytes"]);
    assert_refused("1 ".repeat(16_385), &["line 1", "limit of 16384"]);
    let sizes: String = (1..=1001).map(|size| format!("{size} 1 2\n")).collect();
    assert_refused(format!("N A B\n{sizes}"), &["line 1002", "limit of 1000"]);
    let names: String = (0..65).map(|index| format!(" x{index}")).collect();
    assert_refused(
        format!("N{names}\n8{}", " 1".repeat(65)),
        &["65 observables", "limit of 64", "--observables"],
    );
    let series: String = (0..=100).map(|index| format!("s{index} 8 1 2\n")).collect();
    assert_refused(format!("series N A B\n{series}"), &["line 102", "limit of 100"]);
}
