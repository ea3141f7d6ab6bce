//! The program prints what release 119ac22 printed. This file never changes.

use std::process::Command;

const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/released/v1");
/// A number may change by this share of its size.
const RELATIVE: f64 = 1e-10;

/// What round-off may add: the solutions are of size 1, and a rate is the logarithm of a ratio of small errors.
fn round_off(column: &str) -> f64 {
    match column {
        "u" | "computed" | "l2" | "triple" | "sup_l2" | "triple_q" | "max" => 1e-13,
        _ if column.ends_with("_rate") => 1e-7,
        _ => 0.0,
    }
}

fn assert_same_csv(name: &str, found: &str, recorded: &str) {
    assert_eq!(found.lines().count(), recorded.lines().count(), "{name}");
    let columns: Vec<&str> = recorded.lines().next().unwrap().split(',').collect();
    for (line, recorded_line) in found.lines().zip(recorded.lines()) {
        assert_eq!(line.split(',').count(), columns.len(), "{name}: {line}");
        for ((cell, recorded_cell), column) in line.split(',').zip(recorded_line.split(',')).zip(&columns) {
            let is_same = match (cell.parse::<f64>(), recorded_cell.parse::<f64>()) {
                (Ok(new), Ok(old)) => (new - old).abs() <= RELATIVE * old.abs() + round_off(column),
                _ => cell == recorded_cell,
            };
            assert!(is_same, "{name}, {column}:\n{line} was\n{recorded_line}");
        }
    }
}

/// Repeats the recorded runs of one subcommand, and counts them.
fn repeat(subcommand: &str) -> usize {
    let mut count = 0;
    for line in std::fs::read_to_string(format!("{RECORD}/commands.txt")).unwrap().lines() {
        let (name, arguments) = line.split_once(' ').unwrap();
        if !arguments.starts_with(subcommand) {
            continue;
        }
        let output = Command::new(env!("CARGO_BIN_EXE_layerlab"))
            .current_dir(format!("{RECORD}/files"))
            .args(arguments.split(' '))
            .args(["--format", "csv"])
            .output()
            .unwrap();
        assert!(output.status.success(), "{name}: {output:?}");
        let recorded = std::fs::read_to_string(format!("{RECORD}/csv/{name}.csv")).unwrap();
        assert_same_csv(name, &String::from_utf8(output.stdout).unwrap(), &recorded);
        count += 1;
    }
    count
}

#[test]
fn solve_prints_what_it_did() {
    assert_eq!(repeat("solve"), 26);
}

#[test]
fn study_prints_what_it_did() {
    assert_eq!(repeat("study"), 12);
}

#[test]
fn the_papers_368_values_are_what_they_were() {
    assert_eq!(repeat("paper"), 1);
}
