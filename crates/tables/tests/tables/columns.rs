//! What each column is taken for.

use scalefit_analysis::Uncertainty;
use scalefit_tables::ReadOptions;

use crate::{
    assert_mentions, assert_refused, codes, deriving, names, normals, options, read_files, reading, table,
    table_with, warnings,
};

const ROWS: &str = "8,1,0.1,2,0.2\n16,3,0.3,4,0.4\n";

fn errors() -> Uncertainty {
    Uncertainty::Errors(vec![vec![0.1, 0.2], vec![0.3, 0.4]])
}

#[test]
fn errors_go_by_many_names() {
    let headers = [
        "N,A,err,B,err",
        "N,A,err,B,err.1",
        "N,A,A err,B,B-error",
        "N,A,err_A,B,err(B)",
        "N,A,Aerr,B,B_stderr",
        "N,A_mean,A_sem,mean_B,B_se",
        "N (sites),A [m],A_err [m],B (kg),B_err (kg)",
        "width,dU/dT,dU/dT_err,<R^2>,+-",
        "N,m,m_err,M,M_err",
        "N,A,AError,chi,errorChi",
        "N,A,A_uncertainty,B,Unc(B)",
        "N,<A>,err(A),$B$,B_err",
        "N,A,A_jk_err,B,bootstrap error B",
        "N,A,error of A,B,standard error of the mean of B",
        "N,A,Std. Err.,B,uncertainty",
        "N,chi,chierror,mean_size,mean_size_StdErr",
    ];
    for header in headers {
        let table = table(format!("{header}\n{ROWS}"));
        assert_eq!(table.dataset.means(), [[1.0, 2.0], [3.0, 4.0]], "{header}");
        assert_eq!(*table.dataset.uncertainty(), errors(), "{header}");
        assert_eq!(codes(&table), [""; 0], "{header}");
    }
}

#[test]
fn the_reading_names_every_column() {
    assert_eq!(
        reading(&table("seed,L,A,err,B,B_err,cov_A_B\n7,8,1,0.1,2,0.2,0.01\n9,16,3,0.3,4,0.4,0.02\n")),
        "file: t.dat: separated by commas; header on line 1\n\
         size: L (column 2)\n\
         observables: A (column 3, error in 4), B (column 5, error in 6)\n\
         covariances: cov_A_B\n\
         not used: seed (column 1): no error, unlike the others\n\
         data: means with their covariances within each size; 2 sizes\n"
    );
}

#[test]
fn a_likely_error_is_taken_with_a_warning_unless_it_is_asked_for() {
    let file = format!("L,E,dE,M,sigma_M\n{ROWS}");
    let guessed = table(&file);
    assert_eq!(*guessed.dataset.uncertainty(), errors());
    assert_eq!(codes(&guessed), ["column_guessed"; 2]);
    let asked = table_with(&file, &options(|o| o.observables = Some(names("e,de"))));
    assert_eq!(asked.dataset.means(), [[1.0, 0.1], [3.0, 0.3]]);
}

#[test]
fn errors_under_unknown_names_are_pointed_out() {
    let table = table("L E Fehler1 M Fehler2\n8 10 0.1 20 0.2\n16 30 0.3 40 0.4\n");
    assert_mentions(&table.cautions[0].message, &["Fehler1", "error of E", "--columns"]);
}

#[test]
fn covariances_fill_the_matrix_of_each_size() {
    let table = table("N,x_1,err,x_2,err,COV_X_2_X_1\n8,1,2,5,3,-4.5\n16,2,1,6,1,0.5\n");
    let blocks = vec![vec![vec![4.0, -4.5], vec![-4.5, 9.0]], vec![vec![1.0, 0.5], vec![0.5, 1.0]]];
    assert_eq!(*table.dataset.uncertainty(), Uncertainty::Blocks(blocks));
}

#[test]
fn one_row_a_size_without_errors_is_exact() {
    let table = table("# n Re2 Rg2\n1 1.0 0.25\n2 2.5 0.5\n2.5 4.5 0.75\n");
    assert_eq!(table.dataset.sizes(), [1.0, 2.0, 2.5]);
    assert_eq!(table.dataset.means(), [[1.0, 0.25], [2.5, 0.5], [4.5, 0.75]]);
    assert_eq!(*table.dataset.uncertainty(), Uncertainty::Exact);
}

#[test]
fn a_file_without_a_header_needs_its_columns_named() {
    assert_refused(ROWS, &["no header", "--columns N,A,err,B,err "]);
    let named = |list| options(|o| o.columns = Some(names(list)));
    assert_eq!(*table_with(ROWS, &named("L,E,err,M,err")).dataset.uncertainty(), errors());
    let renamed = table_with(format!("a,b,c,d,e\n{ROWS}"), &named("L,_,_,M,err"));
    assert_eq!(renamed.dataset.means(), [[2.0], [4.0]]);
    let error = read_files(&[("t.dat", ROWS.as_bytes())], &named("L,E,err")).unwrap_err();
    assert_mentions(&error.to_string(), &["names 3 columns", "have 5"]);
}

#[test]
fn of_several_possible_sizes_none_is_guessed() {
    let file = "L N A B\n2 4 1.5 2.5\n3 9 3.5 4.5\n";
    assert_refused(file, &["L, N", "--size-column"]);
    assert_eq!(table_with(file, &options(|o| o.size_column = Some("n".into()))).dataset.sizes(), [4.0, 9.0]);
    assert_eq!(table(format!("N,L,err,size,err\n{ROWS}")).dataset.observables(), ["L", "size"]);
    assert_eq!(table("N L M\n8 1.5 2\n16 2.5 3\n").dataset.observables(), ["L", "M"]);
}

#[test]
fn columns_that_are_left_out_are_named() {
    let table = table("N,note,T,A,B\n8,first try,2.2,1,2\n16,again,2.2,3,4\n");
    assert_eq!(table.dataset.means(), [[1.0, 2.0], [3.0, 4.0]]);
    assert_mentions(&table.cautions[0].message, &["note", "text"]);
    assert_mentions(&table.cautions[1].message, &["column T", "same in every row"]);
}

#[test]
fn a_column_that_is_not_chosen_may_hold_anything() {
    let file = "N,A,B,C\n8,1,nan,2\n16,3,,4\n";
    let table = table_with(file, &options(|o| o.observables = Some(names("c,A"))));
    assert_eq!(table.dataset.observables(), ["C", "A"]);
    assert_eq!(table.dataset.means(), [[2.0, 1.0], [4.0, 3.0]]);
}

#[test]
fn columns_part_the_rows_into_series() {
    let file = b"model,T,N,samples,A,B\nising,2.20,8,50,1(1),2(1)\nising,2.3,8,60,3(1),4(1)\nising,2.2,16,70,5(1),6(1)\n";
    assert_refused(file, &["line 3", "size 8 is already in t.dat, line 2", "--series-by"]);
    let series = read_files(&[("t.dat", file)], &options(|o| o.series_columns = names("T"))).unwrap();
    assert_eq!(series.iter().map(|t| t.dataset.name()).collect::<Vec<_>>(), ["ising T=2.2", "ising T=2.3"]);
    assert_eq!(series[0].dataset.means(), [[1.0, 2.0], [5.0, 6.0]]);
    assert_eq!(series[0].dataset.samples(), Some(&[50, 70][..]));
}

#[test]
fn series_whose_names_nearly_match_are_pointed_out() {
    let series =
        read_files(&[("t", b"model N A B\nIsing 8 1 2\nising 16 3 4")], &ReadOptions::default()).unwrap();
    assert_mentions(&series[0].cautions[0].message, &["`Ising` and `ising`", "two series"]);
}

#[test]
fn several_files_of_means_join_by_column_name() {
    let (first, second) = (b"N,A,err,B,err\n16,3,0.3,4,0.4\n", b"b err a err L\n2 0.2 1 0.1 8\n");
    let series = read_files(&[("a", first), ("b", second)], &ReadOptions::default()).unwrap();
    assert_eq!(series[0].dataset.means(), [[1.0, 2.0], [3.0, 4.0]]);
    assert_eq!(*series[0].dataset.uncertainty(), errors());

    let refusal = |name, other: &[u8]| {
        read_files(&[("a", first), (name, other)], &ReadOptions::default()).unwrap_err().to_string()
    };
    assert_mentions(&refusal("b", first), &["b, line 2", "already in a, line 2"]);
    assert_mentions(&refusal("a", first), &["given twice"]);
    assert_mentions(&refusal("b", b"N A B\n8 1 2"), &["b: this table has no errors, but a has"]);
    assert_mentions(&refusal("b", b"N A C\n8 1(1) 2(1)"), &["b: there is no observable `B`"]);
}

#[test]
fn a_correlation_is_pointed_to_the_covariance() {
    let table = table("N A A_err B B_err corr_A_B\n8 5 0.1 6 0.1 0.9\n16 9 0.1 11 0.1 0.8\n");
    assert_mentions(&table.cautions[0].message, &["corr_A_B is left out", "cov_X_Y"]);
}

#[test]
fn an_error_of_another_kind_is_not_taken_for_a_standard_error() {
    for name in ["A_rel_err", "A_sys_err", "C_err"] {
        let file = format!("N,A,{name},B,B_err\n{ROWS}");
        assert_refused(&file, &[name, "`_` in --columns"]);
        assert_eq!(
            table_with(&file, &options(|o| o.columns = Some(names("N,A,_,B,err")))).dataset.observables(),
            ["B"]
        );
    }
}

/// Two power laws with corrections. The columns after each hold 1% of it, and the means are off by `noise` times that.
fn noisy_table(header: &str, noise: f64) -> String {
    let mut normal = normals(2);
    let row = |step: i32| {
        let size = (8.0 * 1.4_f64.powi(step)).round();
        let cells = [1.0, -0.5].map(|correction| {
            let mean = size.powf(1.75) + correction * size;
            format!("{},{}", mean * (1.0 + 0.01 * noise * normal()), 0.01 * mean)
        });
        format!("{size},{}\n", cells.join(","))
    };
    format!("{header}\n{}", (0..12).map(row).collect::<String>())
}

#[test]
fn the_scatter_of_the_means_shows_which_columns_are_their_errors() {
    let expected = table(noisy_table("L,A,err,B,err", 1.0)).dataset;
    for header in ["L,A,stdA,B,stdB", "L,A,A_std,B,SD", "L,A,Fehler1,B,Fehler2", "L,A,uA,B,B_jk"] {
        let file = noisy_table(header, 1.0);
        assert_eq!(table(&file).dataset, expected, "{header}");
        assert_eq!(codes(&table(&file)), ["column_guessed"; 2]);
        let listed = table_with(&file, &options(|o| o.observables = Some(names(&header[2..]))));
        assert_eq!(listed.dataset.observables().len(), 4);
    }
    let in_halves =
        |row: &str| [0, 1, 3, 2, 4].map(|column| row.split(',').nth(column).unwrap()).join(",") + "\n";
    assert_eq!(
        table(noisy_table("L,A,sA,B,sB", 1.0).lines().map(in_halves).collect::<String>()).dataset,
        expected
    );
    assert_eq!(*table(noisy_table("L,A,a2,B,b2", 0.0)).dataset.uncertainty(), Uncertainty::Exact);
}

#[test]
fn the_spread_of_many_samples_needs_their_number() {
    let file = noisy_table("L,A,A_std,B,B_std", 0.05);
    assert_refused(&file, &["column 3 (A_std)", "A_count"]);
    let counted = table(file.replace('\n', ",400,400\n").replacen("400,400", "A_count,B_count", 1)).dataset;
    let ratio = counted.errors().unwrap()[0][0]
        / table(noisy_table("L,A,err,B,err", 0.05)).dataset.errors().unwrap()[0][0];
    assert!((ratio - 0.05).abs() < 1e-15, "{ratio}");
}

#[test]
fn what_describes_the_run_is_not_fitted_unless_it_is_asked_for() {
    let mut normal = normals(4);
    let rows = (0..40).map(|row| {
        format!("{},{}\n", 8 << (row / 20), [(); 6].map(|()| (5.0 + normal()).to_string()).join(","))
    });
    let file = format!(
        "N,acceptance,Re2,domain_wall,weight,time_elapsed,WallTime (s)\n{}",
        rows.collect::<String>()
    );
    let found = table(&file);
    assert_eq!(found.dataset.observables(), ["Re2", "domain_wall"]);
    assert_mentions(
        &warnings(&found),
        &["acceptance is left out", "'X_weighted = mean(weight * X) / mean(weight)'"],
    );
    assert_eq!(
        table_with(&file, &options(|o| o.observables = Some(names("acceptance")))).dataset.observables(),
        ["acceptance"]
    );
    assert_eq!(
        table_with(&file, &deriving(&["X_weighted = mean(weight * Re2) / mean(weight)"]))
            .dataset
            .observables(),
        ["X_weighted"]
    );
}

#[test]
fn counts_of_sites_and_bonds_are_not_fitted() {
    let file = |header: &str| {
        let row = |size: u32| {
            format!(
                "{size},{},{},{},{}\n",
                size * size,
                2 * size * (size - 1),
                9600 / size,
                f64::from(size).powf(1.9)
            )
        };
        format!("{header}\n{}", [8, 12, 16, 24, 32, 48].map(row).concat())
    };
    assert_eq!(table(file("L,V,n_bonds,n_trials,largest")).dataset.observables(), ["largest"]);
    let unnamed = table(file("L,X,Y,sweeps,largest"));
    assert_eq!(unnamed.dataset.observables(), ["X", "Y", "largest"]);
    assert_mentions(&warnings(&unnamed), &["X is fitted, but is exactly a polynomial"]);
}

#[test]
fn a_name_outranks_a_position_and_samples_may_have_spreads_of_their_own() {
    assert_eq!(table("N,mean,median,mean_err\n8,1,2,0.1\n").dataset.observables(), ["mean"]);
    let mut normal = normals(6);
    let rows: String = (0..20).map(|_| format!("8,{},{},{}\n", normal(), normal(), normal())).collect();
    assert_eq!(table(format!("L,f,stdF,func\n{rows}")).dataset.observables(), ["f", "stdF", "func"]);
}
