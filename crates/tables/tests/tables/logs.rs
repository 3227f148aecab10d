//! Tables among other text, and files that a crash cut short.

use scalefit_tables::{ReadOptions, Table};

use crate::{
    assert_mentions, assert_refused, codes, gzip, names, normals, options, read_files, reading, table,
    warnings,
};

fn rows(count: usize) -> Vec<String> {
    let mut normal = normals(3);
    (0..count)
        .map(|_| format!("192 {:.1} {:.1}\n", 9900.0 + 90.0 * normal(), 5900.0 + 50.0 * normal()))
        .collect()
}

fn whole() -> String {
    format!("L A B\n{}", rows(300).concat())
}

#[track_caller]
fn assert_whole(found: &Table) {
    let expected = table(whole()).dataset;
    assert_eq!((found.dataset.means(), found.dataset.samples()), (expected.means(), expected.samples()));
}

#[test]
fn whatever_a_crash_leaves_at_the_end_is_dropped_with_a_warning() {
    let slurm =
        "slurmstepd: error: *** JOB 4711 ON n1 CANCELLED AT 2024-05-01T12:00:00 DUE TO TIME LIMIT ***\n";
    let tails = [
        "192 9862.1 58",
        "192 9862.1 -",
        "192 9862.1 ",
        "192 9862.1\n",
        "19",
        "Elapsed time: 12.5 s\n",
        "mean 9900 5900\nstd 90 50\n",
        "192 9862.1 58Killed\n",
        &format!("192 9862.1 58{slurm}"),
        &format!("192 98\n{slurm}srun: Job step aborted: Waiting up to 32 seconds for job step to finish.\n"),
        "192 9862.1 58\0\0\0\0",
    ];
    for separator in [" ", ",", "\t"] {
        for tail in tails {
            let table = table(whole().replace(' ', separator) + &tail.replacen(' ', separator, 2));
            assert_whole(&table);
            assert_eq!(codes(&table), ["lines_left_out"], "{tail}");
            assert_mentions(&warnings(&table), &["t.dat, line 302"]);
        }
    }
}

#[test]
fn a_whole_last_row_needs_no_line_break() {
    let table = table(whole().trim_end());
    assert_whole(&table);
    assert_eq!(codes(&table), [""; 0]);
}

#[test]
fn a_line_break_vouches_for_the_last_row() {
    let file = whole() + "192 9862.1 58";
    assert_mentions(&warnings(&table(&file)), &["put a line break after it"]);
    assert_eq!(table(file + "\n").dataset.samples(), Some(&[301][..]));
}

#[test]
fn a_compressed_file_that_breaks_off_gives_its_whole_rows() {
    let rows = rows(20_000);
    let packed = gzip(format!("L A B\n{}", rows.concat()));
    for kept in [2_000, packed.len() - 2_000] {
        let found = table(&packed[..kept]);
        let count = found.dataset.samples().unwrap()[0] as usize;
        assert_eq!(found.dataset, table(format!("L A B\n{}", rows[..count].concat())).dataset);
        assert_mentions(&warnings(&found), &["breaks off", &format!("line {}", count + 2)]);
    }
}

#[test]
fn damage_between_rows_is_still_refused() {
    let with = |line: &str| format!("{}{line}{}", whole(), rows(5).concat());
    assert_refused(with("192 9862.1\n"), &["line 302", "2 cells"]);
    assert_refused(with("192 9862.1 58192 9664.2 5763.5\n"), &["line 302", "5 cells"]);
    assert_refused(with("19x2 9862.1 5800\n"), &["line 302", "`19x2`"]);
    assert_refused(with("\0\0\0"), &["line 302", "zero byte"]);
}

fn lammps(runs: &[&[String]]) -> String {
    let script = "units lj\nvariable L equal x\n# set the size\nmass 1 1.0\npair_coeff 1 1\n  4000 atoms\n  1 by 1 by 1 MPI processor grid\n";
    let footer = "Loop time of 1.2 on 1 procs for 4000 steps with 100 atoms\n\n99.8% CPU use with 1 MPI tasks x 1 OpenMP threads\n\
                  Pair | 0.1 | 0.1 | 0.1 | 0.0 | 80\nNlocal: 4000 ave 4000 max 4000 min\nHistogram: 1 0 0 0 0 0 0 0 0 0\n\
                  Histogram: 0 0 0 0 0 0 0 0 0 1\nNeighs: 151513 ave\n  4000 atoms\nTotal wall time: 0:00:01\n";
    let run = |rows: &&[String]| {
        format!(
            "Per MPI rank memory allocation (min/avg/max) = 3.2 | 3.2 | 3.2 Mbytes\n  A   B   C\n{}{footer}",
            rows.concat()
        )
    };
    format!("LAMMPS (2 Aug 2023)\n{}{}", script.repeat(60), runs.iter().map(run).collect::<String>())
}

fn log(file: &str) -> Table {
    let chosen = options(|o| o.observables = Some(names("B,C")));
    read_files(&[("log.N192", file.replace("\n192 ", "\n0.5 ").as_bytes())], &chosen).unwrap().remove(0)
}

#[test]
fn the_table_of_a_log_is_found_among_the_chatter() {
    let mut rows = rows(300);
    let table = log(&lammps(&[&rows]));
    assert_whole(&table);
    assert_eq!(table.dataset.sizes(), [192.0]);
    assert_mentions(&reading(&table), &["header on line 423", "lines 1 to 422 skipped"]);
    assert_eq!(log(&lammps(&[&rows[..4]])).dataset.samples(), Some(&[4][..]));

    let two_runs = log(&lammps(&[&rows[..100], &rows[100..]]));
    assert_whole(&two_runs);
    assert_mentions(&warnings(&two_runs), &["`Loop time", "are joined"]);

    rows.insert(1, "WARNING: FENE bond too long: 100 1 2 1.4\n".into());
    rows.insert(250, "WARNING: Dangerous build\n".into());
    let warned = log(&lammps(&[&rows]));
    assert_whole(&warned);
    assert_mentions(&warnings(&warned), &["`WARNING: FENE", "first of 2 lines"]);
}

#[test]
fn a_second_table_with_other_columns_is_refused() {
    assert_refused(format!("{}L B A\n{}", whole(), rows(5).concat()), &["line 302", "second table"]);
    assert_refused(format!("{}Done.\nL E\n8 1\n8 2\n", whole()), &["line 303", "second table"]);
}

#[test]
fn a_remark_that_changes_a_parameter_is_pointed_out() {
    let with =
        |first: &str, second: &str| table(format!("{first}\n{}{second}\n{}", whole(), rows(5).concat()));
    assert_mentions(&warnings(&with("# T = 2.2", "# T = 2.3")), &["line 303", "changes a parameter"]);
    assert_eq!(codes(&with("# T = 2.2, seed = 1", "# T = 2.20, seed = 2")), [""; 0]);
    assert_eq!(codes(&with("# L = 96", "# L = 192")), [""; 0]);
}

#[test]
fn grace_legends_name_the_columns() {
    let start = "# gmx gyrate -f a\n@    title \"Radius of gyration\"\n@    xaxis  label \"Time (ps)\"\n@    yaxis  label \"Rg (nm)\"\n@TYPE xy\n";
    let read = |legends: &str, width: usize| {
        let row = |(step, row): (usize, &String)| {
            format!(
                "{} {}\n",
                10 * step,
                Vec::from_iter(row.split_whitespace().skip(1).take(width)).join(" ")
            )
        };
        let file = format!("{start}{legends}{}", rows(300).iter().enumerate().map(row).collect::<String>());
        read_files(&[("N192.xvg", file.as_bytes())], &ReadOptions::default()).unwrap().remove(0)
    };
    let table = read("@ s0 legend \"end to end\"\n@ s1 legend \"Rg\\sX\\N\"\n", 2);
    assert_whole(&table);
    assert_eq!(table.dataset.observables(), ["end to end", "Rg_X"]);
    assert_eq!(read("", 1).dataset.observables(), ["Rg (nm)"]);
}
