//! Reports, figure files and pictures.

use std::process::Stdio;

use crate::desk::{COASTLINE, Desk, HULL};

const TABLE: &str = include_str!("../reference/coastline_h05.csv");

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

fn with_table(rows: usize) -> Desk {
    let desk = Desk::new();
    desk.write("t.csv", TABLE.split_inclusive('\n').take(1 + rows).collect::<String>());
    desk
}

#[test]
fn a_run_leaves_a_report_that_tells_how_to_repeat_it() {
    let desk = Desk::with("name = 'coastline'\nhurst = [0.5, 0.75]", 3000);
    desk.edit("seed = 1", "seed = 4711");
    desk.edit("[4, 8]", "[4, 6, 8, 12, 16, 24, 32]");
    desk.says(0, "run c.toml", "report.html");
    let page = text(&desk, "runs/c/report.html");
    let version = concat!("<pre>scalefit ", env!("CARGO_PKG_VERSION"));
    for fact in
        ["<pre>scalefit run c.toml", version, "<pre>4711<", "hurst = [0.5, 0.75]", r#"data-name="hurst"#]
    {
        assert!(page.contains(fact), "{fact}");
    }

    desk.ok("analyze runs/c --report again.html");
    let again = text(&desk, "again.html");
    assert!(again.contains("<pre>scalefit analyze runs/c") && again.contains("<pre>scalefit run c.toml"));
}

#[test]
fn the_page_and_the_figure_files_hold_the_result_that_is_printed() {
    let desk = with_table(11);
    let output = desk.json("analyze t.csv --report new/r.html --figures figures");
    let leading = &output["series"][0]["exponents"][0];
    let expected =
        [&leading["value"], &leading["interval"][0], &leading["interval"][1]].map(|n| n.as_f64().unwrap());

    let csv = text(&desk, "figures/windows-alpha1.csv");
    let band = csv.lines().last().unwrap().rsplitn(4, ',').take(3).map(|cell| cell.parse::<f64>().unwrap());
    assert!(
        band.zip(expected.iter().rev()).all(|(found, expected)| (found - expected).abs() < 1e-10),
        "{csv}"
    );
    assert!(text(&desk, "figures/scan.svg").contains("@font-face"));

    let page = text(&desk, "new/r.html");
    let headline = page.split_once(r#"class="headline"><i>α</i><sub>1</sub> = "#).unwrap().1;
    let shown: f64 = headline.split(' ').next().unwrap().parse().unwrap();
    assert!((shown - expected[0]).abs() < 1e-3, "{shown}");
    assert!(page.len() < 250_000, "{} bytes", page.len());
}

#[test]
fn the_page_and_the_terminal_give_every_estimate_in_the_same_words() {
    let desk = with_table(11);
    desk.write("noisy.csv", include_str!("../reference/coastline_h0_noisy.csv"));
    let mut compared = Vec::new();
    for arguments in ["t.csv", "t.csv --min-size 32 --window fixed", "noisy.csv --method paper", "noisy.csv"]
    {
        let printed =
            desk.ok(&format!("analyze {arguments} --details --report r.html")).stdout.replace('−', "-");
        let page = text(&desk, "r.html")
            .replace('−', "-")
            .replace('\u{a0}', " ")
            .replace("&#39;", "'")
            .replace("&#62;", ">");
        // Cells stand two spaces apart, and a heading explains its errors in brackets.
        let cells = printed.lines().filter(|line| line.starts_with(' ')).flat_map(|line| line.split("  "));
        let estimates = cells
            .map(|cell| cell.trim().trim_start_matches("Precision of α1: "))
            .filter(|cell| cell.contains('±') || cell.contains("(+"));
        let headings =
            printed.lines().filter(|line| line.starts_with("What the") || line.starts_with("Ampl"));
        for words in estimates.chain(headings.filter_map(|line| Some(&line[line.find('(')?..]))) {
            assert!(page.contains(words), "{arguments}: {words}");
            compared.push(words.to_owned());
        }
    }
    for kind in ["(+", "from noise alone", "(1σ in brackets"] {
        assert!(compared.iter().any(|words| words.contains(kind)), "no case has {kind}");
    }
}

#[test]
fn a_table_that_is_too_short_to_fit_still_gets_its_page() {
    let desk = with_table(3);
    desk.says(2, "analyze t.csv --report r.html", "at least 5 sizes");
    let page = text(&desk, "r.html");
    assert!(
        page.contains("at least 5 sizes") && page.contains("<td>63.738(11)</td>") && page.contains("<svg")
    );
}

#[test]
fn no_report_or_figure_replaces_data() {
    let desk = with_table(11);
    desk.write("scan.csv", TABLE);
    desk.says(2, "analyze --report scan.csv t.csv", "ends in .html");
    desk.says(2, "analyze t.csv --figures .", "scan.csv exists already");
    assert_eq!(text(&desk, "scan.csv"), TABLE);
    desk.ok("analyze t.csv --figures own");
    desk.ok("analyze t.csv --figures own");
}

#[test]
fn a_report_that_cannot_be_written_costs_neither_results_nor_samples() {
    let desk = with_table(11);
    let printed = desk.exits(2, "analyze t.csv --report t.csv/r.html");
    assert!(printed.stdout.contains("α1") && printed.stderr.contains("Choose another --report"));

    desk.configure(HULL, 100);
    std::fs::create_dir_all(desk.path("runs/c/report.html")).unwrap();
    desk.says(0, "run c.toml", "report.html is a folder");
    assert_eq!(desk.most_drawn(), Some(100));
}

#[test]
fn a_closed_pipe_does_not_cost_the_report() {
    let desk = with_table(11);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = desk.command("analyze t.csv --report r.html").stdout(writer).stderr(Stdio::null()).status();
    assert!(status.unwrap().success() && desk.path("r.html").exists());
}

#[test]
fn a_picture_depends_on_its_seed_alone() {
    for model in [COASTLINE, HULL] {
        let desk = Desk::with(model, 1);
        let pixels = |flags: &str| {
            desk.ok(&format!("draw c.toml --size 32 --pixels 128{flags}"));
            let file = desk.read("c.png");
            file[file.windows(4).position(|tag| tag == b"IDAT").unwrap()..].to_vec()
        };
        assert_eq!(pixels(""), pixels(" --seed 1"));
        assert_ne!(pixels(""), pixels(" --seed 2"));
    }
}

#[test]
fn draw_refuses_what_it_cannot_draw() {
    let desk = Desk::with(COASTLINE, 1);
    desk.says(2, "draw c.toml --size 1000000", "2..=16384");
    desk.says(2, "draw c.toml --hurst -1", "--hurst");
    desk.says(2, "draw c.toml --out c.toml", "ends in .png");
    desk.configure(HULL, 1);
    desk.says(2, "draw c.toml --hurst 0.5", "Leave out --hurst");
}
