//! Text in a cell is text, even where it looks like a comment or spans lines.

use scalefit_tables::{ReadOptions, Table};

use crate::{assert_mentions, codes, names, options, read_files, table, table_with, warnings};

fn series(file: &str) -> Vec<Table> {
    read_files(&[("t.csv", file.as_bytes())], &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error}\n{file}"))
}

#[track_caller]
fn assert_series(file: &str, names: [&str; 2], sizes: usize) {
    let found: Vec<_> = series(file)
        .iter()
        .map(|table| (table.dataset.name().to_owned(), table.dataset.sizes().len()))
        .collect();
    assert_eq!(found, names.map(|name| (name.to_owned(), sizes)), "{file}");
}

fn labelled_first(labels: [&str; 2], sizes: usize) -> String {
    let rows = |label| (1..=sizes).map(|size| format!("{label},{size},{size}.5,0.25\n")).collect::<String>();
    format!("series,N,A,A_err\n{}", labels.map(rows).concat())
}

#[test]
fn a_label_may_start_with_the_mark_of_a_comment() {
    for labels in [["#1", "b"], ["b", "@Tc"], ["#1", "#2"], ["%low", "!high"], ["#1", "1a"]] {
        for sizes in [3, 400] {
            assert_series(&labelled_first(labels, sizes), labels, sizes);
        }
    }
    assert_series(&labelled_first(["\"# 1\"", "b"], 3), ["# 1", "b"], 3);
    assert_series(&labelled_first(["@Tc", "b"], 3).replace(',', " "), ["@Tc", "b"], 3);
}

#[test]
fn a_row_that_was_taken_out_stays_out() {
    let file = labelled_first(["a", "b"], 4);
    for mark in ["#", "# ", "%"] {
        assert_series(
            &file.replace("\na,2", &format!("\n{mark}a,2")).replace("\nb,1", &format!("\n{mark}b,1")),
            ["a", "b"],
            3,
        );
    }
    let marked = file.replace("\na,", "\n#a,");
    assert_mentions(&warnings(&series(&marked)[0]), &["line 2", "put `# ` with a space"]);
    assert_eq!(table(marked.replace('#', "# ")).dataset.name(), "b");
}

#[test]
fn a_marked_label_that_names_no_series_is_pointed_out() {
    let table = table("note,N,A,A_err\nok,8,1,0.1\n#2,16,2,0.1\nok,32,3,0.1\n");
    assert_mentions(&warnings(&table), &["line 3", "is taken as a comment"]);
}

#[test]
fn a_hash_inside_a_label_is_text() {
    for separator in [",", ", ", "\t", ";", " "] {
        for labels in [["run #1", "run #2"], ["run # 1", "run # 2"], ["run #a", "run #b"], ["#1", "#2"]] {
            if separator != " " || labels[0] == "run #1" {
                let rows = |label| format!("8~1~{label}\n16~2~{label}  # checked\n");
                assert_series(
                    &format!("N~A~series\n{}", labels.map(rows).concat()).replace('~', separator),
                    labels,
                    2,
                );
            }
        }
    }
    assert_eq!(codes(&table("N,A,A_err #units\n8,1,0.1 #2\n16,2,0.1\n")), [""; 0]);
}

#[test]
fn a_quoted_cell_may_span_lines() {
    let header = table("N,\"A\n(nm)\",\"A_err\r\n(nm)\",B,\"B\nerr\"\n8,1,0.1,2,0.2\n");
    assert_eq!(header.dataset.observables(), ["A (nm)", "B"]);
    assert_eq!(header.dataset.errors().unwrap(), [[0.1, 0.2]]);
    assert_series(&labelled_first(["\"a\n\"\"b\"\"\n# c\"", "d"], 3), ["a \"b\" # c", "d"], 3);
}

#[test]
fn a_quote_that_nothing_closes_swallows_no_rows() {
    for title in ["\"Ising model\n", "5\" wafers\n", "# he said, \"no\n"] {
        assert_eq!(table(format!("{title}\"N\",\"A\"\n8,1\n16,2\n")).dataset.sizes(), [8.0, 16.0]);
    }
}

#[test]
fn a_series_keeps_its_parameters_as_numbers() {
    let file = "model,Temp (K),L,A,A_err\nIsing H=0.1,2.5,8,1.5,0.1\nIsing H=0.1,2.5,16,2.5,0.1\n";
    let table = table_with(file, &options(|options| options.series_columns = names("temp (k)")));
    assert_eq!(table.dataset.name(), "Ising H=0.1 Temp (K)=2.5");
    let parameters: Vec<_> = table.parameters.iter().map(|own| (own.name.as_str(), own.value)).collect();
    assert_eq!(parameters, [("H", 0.1), ("Temp (K)", 2.5)]);
}
