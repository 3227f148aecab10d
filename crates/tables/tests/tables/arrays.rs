//! NumPy arrays of every type and layout.

use scalefit_tables::{Input, ReadOptions};

use crate::{assert_mentions, assert_refused, names, normals, npy, options, read_files, table, table_with};

const BY_ROWS: [i8; 12] = [8, 1, -2, 16, 3, -4, 32, 5, -6, 64, 7, -8];
const BY_COLUMNS: [i8; 12] = [8, 16, 32, 64, 1, 3, 5, 7, -2, -4, -6, -8];

fn doubles(values: [i8; 12]) -> Vec<u8> {
    values.into_iter().flat_map(|value| f64::from(value).to_le_bytes()).collect()
}

#[track_caller]
fn assert_holds_the_table(file: Vec<u8>, options: &ReadOptions) {
    let data = table_with(file, options).dataset;
    assert_eq!(data.sizes(), [8.0, 16.0, 32.0, 64.0]);
    assert_eq!(data.observables(), ["A", "B"]);
    assert_eq!(data.means(), [[1.0, -2.0], [3.0, -4.0], [5.0, -6.0], [7.0, -8.0]]);
}

#[test]
fn every_number_type_and_order() {
    let named = options(|o| o.columns = Some(names("N,A,B")));
    let typed =
        |descr, bytes: fn(i8) -> Vec<u8>| npy(descr, false, "(4, 3)", BY_ROWS.into_iter().flat_map(bytes));
    for file in [
        typed("'<f8'", |value| f64::from(value).to_le_bytes().into()),
        typed("'>f8'", |value| f64::from(value).to_be_bytes().into()),
        typed("'<f4'", |value| f32::from(value).to_le_bytes().into()),
        typed("'<i8'", |value| i64::from(value).to_le_bytes().into()),
        typed("'>i4'", |value| i32::from(value).to_be_bytes().into()),
        typed("'<i2'", |value| i16::from(value).to_le_bytes().into()),
        typed("'|i1'", |value| value.to_le_bytes().into()),
        npy("'<f8'", true, "(4, 3)", doubles(BY_COLUMNS)),
        npy("'<f8'", false, "(3, 4)", doubles(BY_COLUMNS)),
        npy("'<f8'", true, "(3, 4)", doubles(BY_ROWS)),
    ] {
        assert_holds_the_table(file, &named);
    }
    assert_eq!(
        table_with(npy("'|u1'", false, "(1, 3)", [8, 200, 255]), &named).dataset.means(),
        [[200.0, 255.0]]
    );
}

#[test]
fn a_structured_array_names_its_columns() {
    let record = |row: &[i8]| {
        [&[row[0] as u8][..], &f32::from(row[1]).to_le_bytes(), &i16::from(row[2]).to_be_bytes()].concat()
    };
    let file =
        npy("[('L', '|u1'), ('A', '<f4'), ('B', '>i2')]", false, "(4,)", BY_ROWS.chunks(3).flat_map(record));
    assert_holds_the_table(file, &ReadOptions::default());
}

#[test]
fn a_long_array_gives_the_same_means_by_rows_as_by_columns() {
    const ROWS: usize = 100_001;
    let mut normal = normals(1);
    let rows: Vec<[f64; 3]> = (0..ROWS).map(|row| [(8 << (row % 2)) as f64, normal(), normal()]).collect();
    let shape = format!("({ROWS}, 3)");
    let by_rows = npy("'<f8'", false, &shape, rows.iter().flatten().flat_map(|value| value.to_le_bytes()));
    let by_columns = npy(
        "'<f8'",
        true,
        &shape,
        (0..3).flat_map(|k| rows.iter().flat_map(move |row| row[k].to_le_bytes())),
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.npy");
    std::fs::write(&path, &by_columns).unwrap();

    let from_file = scalefit_tables::read(vec![Input::path(&path)], &ReadOptions::default()).unwrap();
    let expected = table(by_rows).dataset;
    assert_eq!(expected.samples(), Some(&[50_001, 50_000][..]));
    assert_eq!(from_file.series[0].dataset, expected);
    assert_eq!(table(by_columns).dataset, expected);
}

#[test]
fn damaged_and_unsuitable_arrays_are_refused() {
    let whole = npy("'<f8'", false, "(4, 3)", doubles(BY_ROWS));
    assert_refused(&whole[..whole.len() - 1], &["ends before the 4 rows"]);
    assert_refused(&whole[..20], &["header is cut short"]);
    assert_refused([&whole[..], &whole].concat(), &["more data follows", "one array"]);
    assert_refused(npy("'|O'", false, "(4,)", []), &["`|O`", "astype"]);
    assert_refused(npy("'<c16'", false, "(4,)", []), &["`<c16`"]);
    assert_refused(npy("'<f8'", false, "(2, 2, 3)", doubles(BY_ROWS)), &["[2, 2, 3]"]);
    assert_refused(npy("'<f8'", false, "(0, 3)", []), &["empty"]);
    assert_refused(npy("'<f8'", false, "(18446744073709551615, 3)", []), &["larger than any file"]);

    let with_nan =
        npy("'<f8'", false, "(2, 2)", [8.0, 1.0, 8.0, f64::NAN].into_iter().flat_map(f64::to_le_bytes));
    let error = read_files(&[("t.npy", &with_nan)], &ReadOptions::default()).unwrap_err();
    assert_mentions(&error.to_string(), &["t.npy, row 2 (index 1), column 2", "NaN"]);
}
