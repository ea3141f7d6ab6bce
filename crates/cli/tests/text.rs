//! Problems as people type and paste them, through `--text`.

#[path = "../../../tests/cases/reading.rs"]
mod reading;

use std::io::Write;
use std::process::{Command, Output, Stdio};

/// Two spellings of one problem may be solved on different meshes, each to 1e-6 or better.
const BOTH_TOLERANCES: f64 = 4e-6;

fn run(arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_layerlab"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

fn numbers(output: &Output) -> Vec<f64> {
    assert!(output.status.success(), "{}", complaint(output));
    let rows = String::from_utf8_lossy(&output.stdout).into_owned();
    rows.lines()
        .skip(1)
        .flat_map(|row| row.split(',').filter_map(|cell| cell.parse().ok()).collect::<Vec<_>>())
        .collect()
}

fn complaint(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn every_text_means_what_its_block_says() {
    let blocks = reading::blocks();
    assert_eq!(blocks.len(), 58);
    let mut refused = Vec::new();
    for reading::Block { name, text, file } in blocks {
        let places = ["--format=csv", "--at=0", "--at=0.37", "--at=1"];
        let found = run(&[&["solve", "--text", &text, "--set", "eps=0.1"], &places[..]].concat(), "");
        match file {
            Some(_) if name.ends_with('?') && !found.status.success() => {
                assert!(complaint(&found).contains("can mean"), "{name}: {}", complaint(&found));
                refused.push(name);
            }
            Some(file) => {
                let [found, expected] =
                    [found, run(&[&["solve", "-"], &places[..]].concat(), &file)].map(|output| numbers(&output));
                let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < BOTH_TOLERANCES * b.abs().max(1.0);
                assert!(
                    found.len() == expected.len() && found.iter().zip(&expected).all(is_near),
                    "{name}: {found:?}, {expected:?}"
                );
            }
            None => assert!(found.status.code() == Some(1) && found.stdout.is_empty(), "{name}"),
        }
    }
    assert_eq!(refused, ["conditions with no comma ?", "an order in brackets is no power ?"]);
}

#[test]
fn set_gives_what_a_text_leaves_open_and_the_rest_is_an_error() {
    let text = "u_t = eps*u_xx + k,\n0 < t <= T, u_x(0, t) = u_x(1, t) = 0";
    let solve = |changes: &[&str]| {
        let flags: Vec<&str> = changes.iter().flat_map(|change| ["--set", change]).collect();
        run(&[&["solve", "--text", "-", "--at=0.5", "--format=csv"], &flags[..]].concat(), text)
    };
    for (changes, cause) in [
        (&[][..], "k has no value; write k = … in the text, or set it (at line 1, character 18: `k`)"),
        (&["k=3"], "eps has no value"),
        (&["k=3", "eps=1"], "the end time is not given"),
        (&["k=3", "eps=1", "T=2", "kk=1"], "unknown key `kk`"),
    ] {
        assert!(complaint(&solve(changes)).contains(cause), "{}", complaint(&solve(changes)));
    }
    // The text's k is no degree.
    for end in ["T=2", "end_time=2"] {
        assert!((numbers(&solve(&["k=3.5", "eps=1", end]))[2] - 7.0).abs() < BOTH_TOLERANCES);
    }
}

#[test]
fn every_command_takes_a_text() {
    let text = "-eps*u'' = 2*eps, u(0) = u(1) = 0";
    let study = run(&["study", "--text", text, "--eps=0.1,0.01", "--cells=8,16", "--format=csv"], "");
    assert_eq!(String::from_utf8_lossy(&study.stdout).lines().count(), 5, "{}", complaint(&study));
    let check = run(&["check", "--text", text, "--set=eps=1", "-", "--format=csv"], "x,u\n0,0\n0.5,0.26\n1,0\n");
    assert!(numbers(&check).iter().any(|error| (error - 0.01).abs() < 1e-9), "{check:?}");
    assert!(complaint(&run(&["solve", "file.toml", "--text", text], "")).contains("not both"));
    assert!(complaint(&run(&["solve", "-"], " \n")).contains("the file is empty"));
}

#[test]
fn figures_and_sentences_name_the_variables_as_the_text_does() {
    let text = r"c_\tau - 0.01 c_{\xi\xi} + c_\xi = 1, c(0, \tau) = c(1, \tau) = 0, c(\xi, 0) = 0, 0 < \tau < 1";
    let figure = |view: &str| {
        let output = run(&["solve", "--text", text, "--set=cells=16", "--format=svg", "--view", view], "");
        assert!(complaint(&output).contains("one layer at ξ = 1"), "{}", complaint(&output));
        let svg = String::from_utf8(output.stdout).unwrap();
        svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1.trim().to_string())).collect::<Vec<_>>()
    };
    for (view, labels) in [("slice", ["c(ξ, 1)", "lens in (ξ − 1)/0.01"]), ("surface", ["ξ (stretched)", "τ"])] {
        let found = figure(view);
        assert!(labels.iter().all(|label| found.iter().any(|own| own == label)), "{view}: {found:?}");
    }
}
