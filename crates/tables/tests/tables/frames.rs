//! Tables in memory, against the same tables in files.

use scalefit_tables::{Column, Error, Frame, Input, ReadOptions, Table, read};

use crate::{assert_mentions, names, normals, npy, options, read_files};

fn read_frames(frames: Vec<Frame>, options: &ReadOptions) -> Result<Vec<Table>, Error> {
    Ok(read(frames.into_iter().map(|frame| Input::memory("data", frame)).collect(), options)?.series)
}

#[test]
fn named_columns_are_understood_as_a_header_is() {
    let frame = Frame::from_columns([
        ("model", Column::text(["a", "a", "b", "b"])),
        ("L", Column::numbers(vec![16.0, 8.0, 8.0, 16.0])),
        ("A", Column::numbers(vec![4.0, 2.0, 3.0, 6.0])),
        ("A_err", Column::numbers(vec![0.2, 0.1, 0.3, 0.4])),
        ("B", Column::text(["1.5(2)", " 1.25(5)", "7 ± 1", "9 ± 2"])),
    ]);
    let file = "model,L,A,A_err,B\na,16,4,.2,1.5(2)\na,8,2,.1,1.25(5)\nb,8,3,.3,7±1\nb,16,6,.4,9±2\n";
    let datasets = |tables: Vec<Table>| tables.into_iter().map(|table| table.dataset).collect::<Vec<_>>();
    let default = ReadOptions::default();
    let expected = datasets(read_files(&[("data", file.as_bytes())], &default).unwrap());
    assert_eq!(datasets(read_frames(vec![frame], &default).unwrap()), expected);
}

#[test]
fn samples_by_size_equal_those_from_files_in_either_order_of_memory() {
    let named = options(|options| options.columns = Some(names("E,M")));
    let samples = [8, 16].map(|size| std::iter::repeat_with(normals(size)).take(600).collect::<Vec<_>>());
    let files =
        samples.each_ref().map(|s| npy("'<f8'", false, "(300, 2)", s.iter().flat_map(|x| x.to_le_bytes())));
    let expected =
        read_files(&[("L8.npy", &files[0]), ("L16.npy", &files[1])], &named).unwrap().remove(0).dataset;

    let by_columns = |values: &[f64]| {
        let column = |first| Column::numbers(values[first..].iter().step_by(2).copied().collect::<Vec<_>>());
        Frame::from_unnamed_columns([0, 1].map(column))
    };
    for frames in
        [samples.each_ref().map(|s| Frame::from_rows(s, 2)), samples.each_ref().map(|s| by_columns(s))]
    {
        let frames = frames.into_iter().zip([8.0, 16.0]).map(|(frame, size)| frame.with_size(size)).collect();
        let found = read_frames(frames, &named).unwrap().remove(0).dataset;
        assert_eq!((found.sizes(), found.observables()), (expected.sizes(), expected.observables()));
        assert_eq!((found.means(), found.uncertainty()), (expected.means(), expected.uncertainty()));
    }
}

#[test]
fn a_faulty_frame_is_refused_with_the_place() {
    let values = [1.0, 2.0, 3.0, f64::NAN, 5.0, 6.0];
    for (frame, parts) in [
        (Frame::from_rows(&values, 2).with_size(8.0), ["row 2 (index 1), column 2", "not a finite number"]),
        (Frame::from_rows(&values, 4), ["column 3", "same length"]),
        (Frame::from_rows(&values, 0), ["data", "empty"]),
        (Frame::from_rows(&[], 2), ["data", "empty"]),
        (Frame::from_rows(&values, usize::MAX), ["data", "limit"]),
        (Frame::from_rows(&values, 2).with_size(-8.0), ["data", "size -8 is not"]),
    ] {
        assert_mentions(&read_frames(vec![frame], &ReadOptions::default()).unwrap_err().to_string(), &parts);
    }
}
