//! Every way to save one small table gives the same numbers.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use scalefit_analysis::Uncertainty;
use scalefit_tables::{DecimalMark, Table, decode};

use crate::{assert_mentions, assert_refused, codes, names, options, reading, table, table_with};

const CLEAN: &str = "N,A,A_err,B,B_err\n32,1.234,0.005,1500,20\n128,2.5,0.25,-3.75,0.01\n";

#[track_caller]
fn assert_clean(table: &Table) {
    let data = &table.dataset;
    assert_eq!(data.sizes(), [32.0, 128.0]);
    assert_eq!(data.means(), [[1.234, 1500.0], [2.5, -3.75]]);
    assert_eq!(*data.uncertainty(), Uncertainty::Errors(vec![vec![0.005, 20.0], vec![0.25, 0.01]]));
    assert_eq!(codes(table), [""; 0]);
}

#[track_caller]
fn assert_same(file: impl AsRef<[u8]>) -> Table {
    let table = table(file);
    assert_clean(&table);
    assert_eq!(table.dataset.observables().join(",").to_uppercase(), "A,B");
    table
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn commas_tabs_spaces_and_semicolons() {
    for separator in [",", ", ", " , ", "\t", "\t\t", " ", "     ", " \t", ";", " | "] {
        assert_same(CLEAN.replace(',', separator));
    }
    assert_same(CLEAN.replace(',', "\t").replace('\n', "\n\t"));
    assert_same("N A err B err\n32\t1.234 0.005\t1500 20\n128\t2.5 0.25\t-3.75 0.01");
    assert_same("N A err B err\n32\t\t1.234\t0.005\t1500\t20\n128\t2.5\t\t\t0.25\t-3.75\t0.01");
}

#[test]
fn decimal_commas() {
    for separator in [";", "\t", " "] {
        let table = assert_same(CLEAN.replace(',', separator).replace('.', ","));
        assert_mentions(&reading(&table), &["decimal commas"]);
    }
    assert_same("N;A;err;B;err\n32;1,234;5.0e-03;1.5e3;2.0e1\n128;2,5;2.5e-1;-3,75;1.0e-2");
    assert_same("N,A,err,B,err\n32,\"1,234\",\"0,005\",1500,20\n128,\"2,5\",\"0,25\",\"-3,75\",\"0,01\"");
}

#[test]
fn a_comma_that_may_group_thousands_is_not_guessed() {
    let file = "N\tA\tB\n8\t1,234\t17\n16\t2,500\t33\n";
    assert_refused(file, &["line 2", "`1,234`", "--decimal comma"]);
    let table = table_with(file, &options(|o| o.decimal_mark = Some(DecimalMark::Comma)));
    assert_eq!(table.dataset.means(), [[1.234, 17.0], [2.5, 33.0]]);
    assert_refused("N;A;B\n512;1,5;2,5\n1.024;3,5;4,5\n", &["line 3", "`1.024`", "thousands"]);
    assert_refused("N,A,B\n8,1.5,2.5\n16,\"1,234.5\",4.5\n", &["line 3, column 2", "thousands"]);
}

#[test]
fn quotes_and_separators_at_the_ends_of_rows() {
    assert_same(format!("\"{}\"", CLEAN.trim().replace(',', "\",\"").replace('\n', "\"\n\"")));
    assert_same(CLEAN.replace('\n', ",\n"));
    assert_same(CLEAN.replace("20\n", "20,\n"));
    assert_same(CLEAN.replace("20\n", "20,\n").replace("01\n", "01,\n"));
    assert_same(CLEAN.replace("01\n", "01,,\n,,,,\n"));
}

#[test]
fn byte_order_marks_and_utf16() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_same(&marked);
    for text in [&marked, CLEAN] {
        assert_same(utf16(text, u16::to_le_bytes));
        assert_same(utf16(text, u16::to_be_bytes));
    }
}

#[test]
fn legacy_code_pages() {
    let rows = "32;1,234 ± 0,005;1500 ± 20\n128;2,5 ± 0,25;-3,75 ± 0,01\n";
    let cases = [
        (WINDOWS_1252, "Größe;Länge;Fläche", "Länge,Fläche"),
        (WINDOWS_1251, "размер;длина границы;площадь кластера", "длина границы,площадь кластера"),
        (SHIFT_JIS, "サイズ;境界の長さ;クラスターの面積", "境界の長さ,クラスターの面積"),
    ];
    for (encoding, header, observables) in cases {
        let table = table(encoding.encode(&format!("{header}\n{rows}")).0);
        assert_clean(&table);
        assert_eq!(table.dataset.observables(), names(observables));
        assert_mentions(&reading(&table), &[encoding.name()]);
    }
    assert_same(WINDOWS_1252.encode(&format!("N;A;B\n{rows}")).0);
    let told = table_with(b"N,\xe4,\xf4\n8,1,2\n9,3,4", &options(|o| o.encoding = Some("cp1251".into())));
    assert_eq!(told.dataset.observables(), ["д", "ф"]);
}

#[test]
fn a_legacy_byte_far_into_a_file() {
    let filler = "# filler\n".repeat(10_000);
    let file = format!("N A B\n32 1.234(5) 1500(20)\n{filler}128 2.5 ± 0.25 -3.75 ± 0.01\n");
    assert_same(WINDOWS_1252.encode(&file).0);
}

#[test]
fn line_ends() {
    assert_same(CLEAN.replace('\n', "\r\n"));
    assert_same(CLEAN.replace('\n', "\r"));
    assert_same(CLEAN.replace('\n', "\r\r\n"));
    assert_same(CLEAN.trim());
    assert_refused(CLEAN.replace('\n', "\r\n").replace("2.5", "x"), &["line 3,"]);
}

#[test]
fn comments_and_empty_rows() {
    assert_same(format!(
        "# run 7, T = 2.269\n% 1 2 3 4 5\n\n{}# end\n",
        CLEAN.replace("20\n", "20\n\n  \n# 64,1,1,1,1\n")
    ));
    assert_same(CLEAN.replace("20\n", "20  # rerun, with 2 seeds\n"));
    assert_same(format!("{}{CLEAN}", "# a long licence\n".repeat(1000)));
    assert_same(format!("```csv\n{CLEAN}```\n"));
}

#[test]
fn titles_and_units_around_the_header() {
    for title in ["Ising model\n\n", "Run 3 2024\n", "Results,,,,\n", "Date,2024-05-01\nT,2.269\n", "sep=,\n"]
    {
        let table = assert_same(format!("{title}{CLEAN}"));
        assert_mentions(&reading(&table), &["skipped as text above the data"]);
    }
    assert_same(format!("Sizes and the two masses\n{}", CLEAN.replace(',', " ")));
    assert_same(format!(",first,,second,\n{CLEAN}"));
    assert_same(CLEAN.replace("B_err\n", "B_err\nsites,m,m,kg,kg\n"));
    assert_same(CLEAN.replace("B_err\n", "B_err\n-----------\n"));
}

#[test]
fn a_header_behind_a_hash() {
    for start in ["#", "# ", "## ", "% ", "# columns: ", "# five words above the header\n# "] {
        assert_same(format!("{start}{CLEAN}"));
        assert_same(format!("{start}{}", CLEAN.replace(',', " ")));
    }
    let rows = CLEAN.split_once('\n').unwrap().1;
    assert_same(format!("# 1:N 2:A 3:err 4:B 5:err\n{rows}"));
    assert_same(format!("A title of five words\n# width A err B err\n{rows}"));
    assert_same(format!("# N A err B err\n# five words below the header\n{rows}"));
    assert_same(format!("# N, A, err, B, err\n{}", rows.replace(',', " ")));
    assert_same(format!("#\tN\tA\terr\tB\terr\n{}", rows.replace(',', "\t")));
}

#[test]
fn an_index_column_from_pandas_or_r() {
    let indexed = CLEAN.replace("\n32", "\n0,32").replace("\n128", "\n1,128");
    for label in [",", "Unnamed: 0,", "index,", "\"\",", ""] {
        let table = assert_same(format!("{label}{indexed}"));
        assert_mentions(&reading(&table), &["column 1", "row labels"]);
    }
    assert_same(format!(",{indexed}").replace(',', "\t"));
    assert_same(format!(",{indexed}").replace(',', "  "));
    assert_same(format!(",{indexed}").replace('N', "width"));
    // Here the index is the size.
    assert_same(CLEAN.replace('N', ""));
}

#[test]
fn any_letter_case() {
    assert_same(CLEAN.to_lowercase());
    assert_same(CLEAN.to_uppercase());
    assert_same(CLEAN.replace("A_err", "a_Err").replace('N', "Size"));
}

#[test]
fn unsorted_rows_and_columns() {
    assert_same("N,A,A_err,B,B_err\n128,2.5,0.25,-3.75,0.01\n32,1.234,0.005,1500,20\n");
    assert_same("B_err,A,B,L,A_err\n20,1.234,1500,32,0.005\n0.01,2.5,-3.75,128,0.25\n");
}

#[test]
fn sizes_and_values_with_exponents() {
    assert_same(CLEAN.replace("128", "1.28e+02").replace("32", "32.0"));
    assert_same(CLEAN.replace("128", "127.99999999999999"));
    assert_same(CLEAN.replace("1500", "1.5D+03").replace("0.005", "5.d-3").replace(',', "  "));
}

#[test]
fn errors_beside_their_values() {
    assert_same("N A B\n32 1.234(5) 1.50(2)e3\n128 2.50(25) -3.75 (1)\n");
    for sign in [" +- ", " ± ", "±", " +/- ", "+-", " ±"] {
        let rows = "32,1.234~0.005,1500~20\n128,2.5~0.25,-3.75~0.01\n".replace('~', sign);
        assert_same(format!("N,A,B\n{rows}"));
        for header in ["N A B", "# N A err B err", "N A A_err B B_err", "N A +- err B +- err"] {
            assert_same(format!("{header}\n{}", rows.replace(',', " ")));
        }
    }
}

#[test]
fn files_joined_end_to_end() {
    assert_same(CLEAN.replace("20\n", "20\n\u{feff}N,A,A_err,B,B_err\n"));
}

#[test]
fn a_config_saved_on_windows_decodes_to_the_same_text() {
    let (clean, windows) = ("# Größe\nseed = 1\n", "# Größe\r\nseed = 1\r\n");
    assert_eq!(decode(format!("\u{feff}{windows}").as_bytes()), clean);
    assert_eq!(decode(&utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)), clean);
    assert_eq!(decode(&utf16(windows, u16::to_be_bytes)), clean);
    assert_eq!(decode(&WINDOWS_1252.encode(windows).0), clean);
}
