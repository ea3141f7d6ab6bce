//! The program, as a script would call it.

use std::process::{Command, Output};

/// The known values come from an independent solver with the same method, which rounds in its own way.
const SOLVERS_AGREE: f64 = 1e-9;
/// A rate is a quotient of logarithms, and exact but for round-off.
const RATE_ROUND_OFF: f64 = 1e-12;

fn run(file: &str, arguments: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("FILE"), file).unwrap();
    Command::new(env!("CARGO_BIN_EXE_layerlab")).current_dir(&folder).args(arguments.split(' ')).output().unwrap()
}

fn printed(file: &str, arguments: &str) -> String {
    let output = run(file, arguments);
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn csv(file: &str, arguments: &str) -> Vec<Vec<String>> {
    printed(file, &format!("{arguments} --format csv"))
        .lines()
        .map(|line| line.split(',').map(String::from).collect())
        .collect()
}

const ENERGY: &str = include_str!("../../../tests/cases/method-energy.toml");

#[test]
fn solve_prints_a_row_for_each_place_in_order() {
    let rows = csv(ENERGY, "solve FILE --at=2-eps,1 --at=eps,0.3 --at=max(0.3,0)");
    assert_eq!(rows[0], ["x", "t", "u"]);
    for (row, (x, t, u)) in rows[1..].iter().zip([
        ("1.9999", "1", 1.262097374691),
        ("1e-4", "0.3", 0.1975030282849),
        ("0.3", "1", 0.425557535811),
    ]) {
        assert_eq!(row[..2], [x, t]);
        assert!((row[2].parse::<f64>().unwrap() - u).abs() < SOLVERS_AGREE, "{row:?}");
    }
    assert_eq!(csv(include_str!("../../../tests/cases/cash-14.toml"), "solve FILE --at -1")[1], ["-1", "", "0"]);
}

#[test]
fn study_prints_the_fixed_columns_with_rates_within_each_series() {
    let rows = csv(&printed("", "presets manufactured"), "study FILE --cells 16,32 --eps 1e-2,1e-4 --k 1,2");
    assert_eq!(
        rows[0].join(","),
        "eps,k,q,cells,steps,l2,l2_rate,triple,triple_rate,sup_l2,sup_l2_rate,triple_q,triple_q_rate,max,max_rate"
    );
    assert_eq!(rows.len(), 9);
    assert_eq!(rows[3][..5].join(","), "0.01,2,1,16,4");
    assert_eq!(rows[3][6], "");
    let number = |row: usize, column: usize| rows[row][column].parse::<f64>().unwrap();
    assert!((number(8, 8) - (number(7, 7) / number(8, 7)).log2()).abs() < RATE_ROUND_OFF);
}

#[test]
fn paper_prints_the_published_columns_and_ours() {
    let rows = csv("", "paper --only table3");
    assert_eq!(rows.len(), 65);
    assert_eq!(rows[0].join(","), "source,forcing,history,eps,weight,k,q,N,norm,error,computed");
    for row in rows[1..].iter().filter(|row| row[7] == "128") {
        assert!((row[10].parse::<f64>().unwrap() / row[9].parse::<f64>().unwrap() - 1.0).abs() < 0.007, "{row:?}");
    }
}

#[test]
fn every_figure_is_an_svg_that_names_its_setup_as_text() {
    let file = ENERGY.replace("The paper's", "<script>&");
    let views = ["surface", "heat", "slice", "mesh", "error"].map(|view| format!("solve FILE --view {view}"));
    for arguments in views.into_iter().chain(["study FILE".into()]) {
        let svg = printed(&file, &format!("{arguments} --format svg"));
        assert!(
            svg.contains("&lt;script&gt;&amp;")
                && !svg.contains("<script")
                && svg.contains("<polyline")
                && svg.ends_with("</svg>\n"),
            "{arguments}"
        );
    }
}

#[test]
fn the_mesh_and_the_solution_are_exported() {
    assert_eq!(csv(ENERGY, "solve FILE --view mesh").len(), 1 + 17);
    let solution = csv(ENERGY, "solve FILE");
    assert_eq!(solution.len(), 1 + 33 * 5);
    assert_eq!(solution[33 * 5], ["2", "2", "0", "1", "0"]);
}

#[test]
fn a_word_is_read_as_in_a_file_and_a_wrong_one_is_a_usage_error() {
    let study = |mesh: &str| printed(ENERGY, &format!("study FILE --cells 16 --mesh {mesh}"));
    assert_eq!(study("Bakhvalov_S"), study("bakhvalov-s"));
    assert!(printed("", "study --help").contains("bakhvalov-s"));

    let output = run(ENERGY, "study FILE --mesh shiskin");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("the nearest is `shishkin`"));
}

#[test]
fn an_error_is_one_message_and_no_output() {
    for (arguments, cause) in [
        ("solve missing.toml", "cannot read missing.toml"),
        ("solve FILE --at=3", "outside the domain"),
        ("solve FILE --at=1,2", "outside the time interval"),
        ("solve FILE --at=1 --set f=1/2x", "f: "),
        ("solve FILE --at=1 --set end_time= --set a=-1", "cannot be trusted"),
        ("study FILE --cells 0", "cells must be"),
        ("study FILE --eps -1", "eps must be"),
        ("study FILE --cells 16,1000000", "the limit"),
        ("study FILE --against h", "Durán"),
        ("presets papre", "`paper`"),
    ] {
        let output = run(ENERGY, arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains(cause) && message.lines().count() == 1, "{arguments}: {message}");
        assert_eq!(output.status.code(), Some(1));
        assert!(output.stdout.is_empty());
    }
}

#[test]
fn a_typed_equation_is_solved_and_its_reading_goes_to_standard_error() {
    let file = "[problem]\nequation = \"\\\\varepsilon y'' = y'\"\nconditions = ['y(0) = 0', 'y(1) = 1']\neps = 1e-9";
    let output = run(file, "solve FILE --set k=8 --at 1-eps --format csv");
    let reading = String::from_utf8(output.stderr).unwrap();
    assert!(reading.contains("eps*y'' = y'") && reading.contains("one layer at x = 1, about ε wide"), "{reading}");
    let printed = String::from_utf8(output.stdout).unwrap();
    let u: f64 = printed.strip_prefix("x,t,u\n0.999999999,,").unwrap().trim().parse().unwrap();
    assert!((u - (-1.0_f64).exp()).abs() < SOLVERS_AGREE, "{u}");
}

#[test]
fn every_view_of_every_kind_of_equation_is_exported() {
    let no_layer = "[problem]\nequation = 'u_t = u_xx'\nend_time = 0.1\ninitial = 'sin(pi*x)'".to_owned();
    let is_undefined = |line: &str| !line.starts_with("<image") && (line.contains("NaN") || line.contains("inf"));
    let presets = ["convection", "turning-point", "two-parameters", "robin", "two-shifts", "stein"];
    for file in presets.map(|name| printed("", &format!("presets {name}"))).into_iter().chain([no_layer]) {
        for view in ["surface", "heat", "slice", "mesh", "error"] {
            let svg = printed(&file, &format!("solve FILE --format svg --view {view}"));
            assert!(svg.contains("</svg>") && !svg.lines().any(is_undefined), "{view} of {file}");
        }
        assert!(csv(&file, "solve FILE").len() > 64);
        assert!(printed(&file, "study FILE --cells 192,384 --format latex").contains("\\toprule"));
    }
}
