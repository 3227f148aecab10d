//! Random tables in random dialects, and random damage to them.

use std::io::Read;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use scalefit_tables::{Input, ReadOptions};

use crate::{npy, read_files, table};

/// For each size, the mean and the error of each observable.
type Rows = Vec<(u32, Vec<(f64, f64)>)>;

#[derive(Clone, Debug)]
struct Dialect {
    separator: &'static str,
    decimal_comma: bool,
    /// The letter before an exponent, or nothing for plain decimals.
    exponent: &'static str,
    /// What joins a value and its error in one cell, or nothing for two columns.
    plus_minus: &'static str,
    /// What comes before the header, on its line or above.
    preamble: &'static str,
    line_end: &'static str,
    between_rows: &'static str,
    index_column: bool,
    upper_case: bool,
    utf16: bool,
}

prop_compose! {
    fn rows()(observables in 2..5_usize)(
        rows in btree_map(1..100_000_u32, vec((-1e6..1e6, 1e-9..1e3), observables), 1..12)
            .prop_map(Vec::from_iter).prop_shuffle()
    ) -> Rows {
        rows
    }
}

prop_compose! {
    fn dialect()(
        separator in select(&[",", ", ", "\t", " ", "    ", ";"][..]),
        exponent in select(&["", "e", "E", "D"][..]),
        plus_minus in select(&["", "", " +- ", " ± ", "+/-"][..]),
        preamble in select(&["", "# ", "\u{feff}", "My results\n\n", "# T = 2.2\n#", "Run 5\n"][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        between_rows in select(&["", "\n", "# 1 2 3\n"][..]),
        [decimal_comma, index_column, upper_case, utf16] in any::<[bool; 4]>(),
    ) -> Dialect {
        let decimal_comma = decimal_comma && !separator.contains(',');
        Dialect {
            separator, decimal_comma, exponent, plus_minus, preamble, line_end, between_rows, index_column,
            upper_case, utf16,
        }
    }
}

impl Dialect {
    fn number(&self, value: f64) -> String {
        let text = if self.exponent.is_empty() {
            value.to_string()
        } else {
            format!("{value:e}").replace('e', self.exponent)
        };
        if self.decimal_comma { text.replace('.', ",") } else { text }
    }

    fn write(&self, rows: &Rows) -> Vec<u8> {
        let mut header = Vec::from_iter(self.index_column.then(String::new));
        header.push("size".into());
        for k in 0..rows[0].1.len() {
            header.push(format!("x{k}"));
            header.extend(self.plus_minus.is_empty().then(|| format!("x{k}_err")));
        }
        let header = header.join(self.separator);
        let mut text =
            format!("{}{}\n", self.preamble, if self.upper_case { header.to_uppercase() } else { header });
        let joint = if self.plus_minus.is_empty() { self.separator } else { self.plus_minus };
        for (index, (size, values)) in rows.iter().enumerate() {
            let mut cells = Vec::from_iter(self.index_column.then(|| index.to_string()));
            cells.push(self.number((*size).into()));
            cells.extend(
                values.iter().map(|&(mean, error)| [self.number(mean), self.number(error)].join(joint)),
            );
            text += &format!("{}\n{}", cells.join(self.separator), self.between_rows);
        }
        let text = text.replace('\n', self.line_end);
        if self.utf16 { text.encode_utf16().flat_map(u16::to_le_bytes).collect() } else { text.into() }
    }
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = buffer.len().min(self.1);
        self.0.read(&mut buffer[..count])
    }
}

fn any_file() -> impl Strategy<Value = Vec<u8>> {
    let json =
        r#"{"sizes":[1,2],"observables":["é"],"means":[[1],[2]],"covariance":[[2,1],[1,2]],"samples":[9,8]}"#;
    prop_oneof![
        4 => (rows(), dialect()).prop_map(|(rows, dialect)| dialect.write(&rows)),
        1 => Just(json.into()),
        1 => Just(npy("[('N', '<i2'), ('A', '<f4')]", false, "(5,)", [8, 0, 1, 2, 3, 4].repeat(5))),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_table_reads_back_in_any_dialect(mut rows in rows(), dialect in dialect(), step in 1..9_usize) {
        let file = dialect.write(&rows);
        let read = scalefit_tables::read(vec![Input::stream("t", Trickle(&file, step))], &ReadOptions::default());
        let data = read.map_err(|error| TestCaseError::fail(error.to_string()))?.series.remove(0).dataset;
        rows.sort_by_key(|row| row.0);
        let (means, errors): (Vec<Vec<f64>>, Vec<Vec<f64>>) = rows.iter().map(|row| row.1.iter().copied().unzip()).unzip();
        prop_assert_eq!(data.sizes(), Vec::from_iter(rows.iter().map(|row| f64::from(row.0))));
        prop_assert_eq!(data.means(), means);
        prop_assert_eq!(data.errors(), Some(errors));
    }

    #[test]
    fn a_bad_value_is_never_passed_over(
        mut rows in rows(), dialect in dialect(), row: Index, bad in select(&[f64::NAN, f64::INFINITY][..]),
    ) {
        row.get_mut(&mut rows).1[1].0 = bad;
        let error = read_files(&[("t", &dialect.write(&rows))], &ReadOptions::default()).unwrap_err().to_string();
        prop_assert!(error.contains("line") && error.contains("not a finite number"), "{}", error);
    }

    #[test]
    fn damage_gives_finite_data_or_a_message(mut file in any_file(), damage in vec(any::<(Index, Option<u8>)>(), 1..6)) {
        for (at, byte) in damage {
            let at = at.index(file.len());
            file.splice(at..=at, byte);
        }
        match read_files(&[("t.dat", &file)], &ReadOptions::default()) {
            Ok(series) => prop_assert!(series[0].dataset.means().iter().flatten().all(|mean| mean.is_finite())),
            Err(error) => prop_assert!(error.to_string().starts_with("t.dat")),
        }
    }

    /// Below 32 samples there are too few bins to use, so the plain formulas must come out.
    #[test]
    fn streamed_moments_equal_two_passes(samples in vec(prop::array::uniform2(-1e3..1e3_f64), 4..32)) {
        let file: String = samples.iter().map(|[a, b]| format!("8,{a},{b}\n")).collect();
        let data = table(file).dataset;
        let count = samples.len() as f64;
        let mean = [0, 1].map(|k| samples.iter().map(|sample| sample[k]).sum::<f64>() / count);
        for (k, l) in [(0, 0), (0, 1), (1, 1)] {
            let products: f64 = samples.iter().map(|sample| (sample[k] - mean[k]) * (sample[l] - mean[l])).sum();
            prop_assert!((data.means()[0][k] - mean[k]).abs() < 1e-10);
            prop_assert!((data.covariance((0, k), (0, l)) - products / count / (count - 1.0)).abs() < 1e-8);
        }
    }
}
