//! Files of every layout, damaged at random: each gives finite data or a message, and never a panic.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_tables::{ReadOptions, to_csv};

use crate::{doubles, gzip, names, normals, npy, npz, options, read_files, table};

const PATHS: [&str; 7] = ["t.dat", "A_L8.dat", "B_L8.dat", "16x16_T2p2", "seed2_N16", "é_8_n70", "T_2_3"];

const SCRAPS: [&str; 32] = [
    "\n",
    "\r",
    ",",
    " ",
    "\t",
    ";",
    "\"",
    "#",
    " #",
    "@",
    "(",
    ")",
    "±",
    "é",
    "\0",
    "nan",
    "1e308",
    "-",
    "0",
    "8x8",
    "[",
    "]",
    "{",
    "}",
    "null",
    "_err",
    "_std",
    "mean",
    "seed",
    "T = 1",
    "99999999999999999999",
    "\\",
];

fn specimens() -> Vec<Vec<u8>> {
    let mut normal = normals(1);
    let samples: String =
        (0..24).map(|step| format!("{step} 2.2 {:.3} {:.3}\n", 5.0 + normal(), normal())).collect();
    let means: String = (1..8).map(|i| format!("{},{},{}.5,0.1,{i}.25,0.2\n", i % 2, 4 * i, i * i)).collect();
    let texts = [
        format!("LAMMPS (2023)\nmass 1 1.0\nStep T A B\n{samples}WARNING: x\n{samples}Loop time of 1.2\n24 2.2 5"),
        format!("@ xaxis label \"t\"\n@TYPE xy\n@ s0 legend \"T\"\n@ s1 legend \"a\"\n@ s2 legend \"b\"\n{samples}"),
        format!("value\n{}", samples.replace(' ', "\n")),
        format!("seed,lattice_size,A,stdA,B,BError\n{means}"),
        format!(",,A,A,B,B\n,,mean,sem,mean,sem\nq,L,,,,\n{means}"),
        "A B\nmean std count mean std count\nL\n8 1.5 2 9 2.5 1 9\n16 3.5 2 9 4.5 1 9\n".into(),
        "series,N,\"A\n(nm)\",err\n#1,8,1,0.1\n\"a\nb\",8,2,0.1\nrun #2,8x8,3,0.1".into(),
        "L,seed,quantity,mean,error\n8,1,A,1,0.1\n8,1,B,2,0.1\n8,2,A,1.1,0.1\n8,2,B,2.1,0.1\n16,1,A,3,0.1\n".into(),
        "L,run,samples,A,err,B,err,cov_A_B\n8,1,9,10,3,20,4,6\n8,2,9,12,4,22,3,2\n".into(),
        "{\"L\": 8, \"A\": 1.5, \"A_err\": 0.1}\n{\"L\": 16, \"A\": -Infinity, \"A_err\": 0.1}\n".into(),
        r#"[{"task":"a","parameters":{"Lx":8},"results":{"A":{"mean":[1],"error":[2],"rebin_count":3}}}]"#.into(),
        r#"{"columns":["L","A"],"index":[0,1],"data":[[8,1.5],[16,2.5]]}"#.into(),
        r#"{"8":{"A":[1,2,3,5],"B":[2,1,5,3]},"16":{"A":[1,2,3,5],"B":[2,1,5,3]}}"#.into(),
        r#"{"A":{"8":1.5,"16":2.5},"B":{"8":1,"16":3}}"#.into(),
        r#"{"series":[{"sizes":[8,16],"observables":["A"],"means":[[1],[2]],"cov":[[2,1],[1,2]],"samples":9}]}"#.into(),
    ];
    let array = |shape| npy("'<f8'", true, shape, doubles([8.0, 16.0, 3.0, 5.0]));
    let binaries = [
        gzip(&texts[0]),
        npy("[('N', '<i2'), ('', '|V2'), ('model', '<U1'), (('t', '\\xb5'), '>f4')]", false, "(2,)", [8; 24]),
        npz(&[("L", array("(4,)")), ("A", array("(4,)"))], true),
        npz(&[("A_L8", array("(4,)")), ("A_L16", array("(4,)"))], false),
        npz(&[("sizes", array("(4,)")), ("means", array("(4, 1)")), ("cov", array("(4, 1, 1)"))], false),
    ];
    texts.into_iter().map(String::into_bytes).chain(binaries).collect()
}

/// Reads `rounds` sets of damaged files, and counts those that were read and those that were refused.
fn damage_and_read(seed: u64, rounds: u32) -> [u32; 2] {
    let (specimens, mut stream) = (specimens(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut below = move |count: usize| stream.random_range(0..count);
    let choices = [
        ReadOptions::default(),
        options(|o| (o.pool, o.max_size) = (true, Some(8.0))),
        options(|o| (o.observables, o.min_size) = (Some(names("A")), Some(9.0))),
        options(|o| o.columns = Some(names("N,A,err,_"))),
        options(|o| o.derive = names("X = A^2")),
    ];
    let mut counts = [0, 0];
    for _ in 0..rounds {
        let (kind, first_path) = (below(specimens.len()), below(PATHS.len()));
        let mut files = Vec::new();
        for index in 0..1 + below(4) / 3 {
            let mut file = specimens[if below(8) == 0 { below(specimens.len()) } else { kind }].clone();
            for _ in 0..below(4) {
                let (at, length) = (below(file.len() + 1), below(12));
                let end = file.len().min(at + length);
                match below(6) {
                    0 => file.truncate(at),
                    1 => drop(file.drain(at..end)),
                    2 => drop(file.splice(at..at, file[at..end].to_vec())),
                    3 => file[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << below(8)),
                    _ => drop(file.splice(at..end.min(at + below(3)), SCRAPS[below(SCRAPS.len())].bytes())),
                }
            }
            files.push((PATHS[(first_path + index) % PATHS.len()], file));
        }
        let choice = &choices[below(2 * choices.len()).saturating_sub(choices.len())];
        let given: Vec<_> = files.iter().map(|(name, file)| (*name, &file[..])).collect();
        let shown = || {
            format!(
                "{:?} with {choice:?}",
                Vec::from_iter(given.iter().map(|(name, file)| (name, String::from_utf8_lossy(file))))
            )
        };
        match std::panic::catch_unwind(|| read_files(&given, choice))
            .unwrap_or_else(|_| panic!("{}", shown()))
        {
            Ok(series) => {
                assert!(
                    series[0].dataset.means().iter().flatten().all(|mean| mean.is_finite()),
                    "{}",
                    shown()
                );
                drop(to_csv(&[series[0].dataset.clone()]));
                counts[0] += 1;
            }
            Err(error) => {
                assert!(
                    given.iter().any(|(name, _)| error.to_string().starts_with(name)),
                    "{error}: {}",
                    shown()
                );
                counts[1] += 1;
            }
        }
    }
    counts
}

#[test]
fn damage_to_any_layout_gives_finite_data_or_a_message() {
    let [read, refused] = damage_and_read(1, 2_000);
    assert!(read > 200 && refused > 200, "{read} read, {refused} refused");
}

#[test]
#[ignore = "takes two minutes of CPU"]
fn the_same_for_much_longer() {
    for thread in [3, 4].map(|seed| std::thread::spawn(move || damage_and_read(seed, 200_000))) {
        let [read, refused] = thread.join().unwrap();
        println!("{read} read, {refused} refused");
    }
}

/// What is left of a last row is dropped, or else lies within the scatter of the samples.
#[test]
fn a_file_cut_at_any_byte_of_its_last_row_keeps_its_mean() {
    let mut normal = normals(7);
    let formats: [fn(f64) -> String; 3] = [|x| format!("{x}"), |x| format!("{x:.6e}"), |x| format!("{x:.7}")];
    for (format, scale) in
        formats.into_iter().flat_map(|format| [1e-3, 6.0, 6e4].map(|scale| (format, scale)))
    {
        let mut row = || format!("8 {} {}\n", format(normal()), format(scale * (1.0 + 0.1 * normal())));
        let (rows, last) = ((0..40).map(|_| row()).collect::<String>(), row());
        let whole = table(format!("L A B\n{rows}")).dataset;
        for end in 0..last.len() {
            let shift =
                table(format!("L A B\n{rows}{}", &last[..end])).dataset.means()[0][1] - whole.means()[0][1];
            // A sample 4σ out would move the mean of 41 by this much.
            assert!(shift.abs() < 4.0 * 0.1 * scale / 41.0, "`{}` of {last}", &last[..end]);
        }
    }
}
