//! Awkward problems, and known values from the equation and a tolerance alone, as a script would ask for them.

use std::process::{Command, Output};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases");

fn run(command: &str, case: &str, flags: &[&str]) -> Output {
    let mut program = Command::new(env!("CARGO_BIN_EXE_layerlab"));
    program.args([command, &format!("{CASES}/{case}.toml")]).args(flags).output().unwrap()
}

/// Each row as a list of its cells with their columns.
fn csv(output: &Output) -> Vec<Vec<(String, String)>> {
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8_lossy(&output.stdout);
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let head = lines.next().unwrap();
    lines.map(|line| head.clone().zip(line).collect()).collect()
}

fn cell<'a>(row: &'a [(String, String)], column: &str) -> &'a str {
    row.iter().find(|(name, _)| name == column).map_or("", |(_, cell)| cell)
}

fn number(row: &[(String, String)], column: &str) -> f64 {
    cell(row, column).parse().unwrap()
}

fn complaint(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn every_awkward_case_is_right_marked_or_refused() {
    let table = std::fs::read_to_string(format!("{CASES}/trust/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 15);
    for line in table.lines().skip(1) {
        let (name, rest) = line.split_once(',').unwrap();
        let (check, rest) = rest.split_once(',').unwrap();
        let (place, truth) = rest.rsplit_once(',').unwrap();
        let case = format!("trust/{name}");
        let truth: f64 = truth.parse().unwrap_or(f64::NAN);
        if check == "error" {
            for row in csv(&run("study", &case, &["--cells", "16,64", "--format", "csv"])) {
                let is_marked = cell(&row, "marked").split(' ').any(|norm| norm == place);
                assert!(is_marked || number(&row, place) > 0.9 * truth, "{line}: {row:?}");
            }
            continue;
        }
        let output =
            run("solve", &case, &[&format!("--at={}", place.trim_matches('"')), "--estimate", "--format", "csv"]);
        if check == "value" || (check == "right-or-refused" && output.status.success()) {
            let row = &csv(&output)[0];
            assert!((number(row, "u") - truth).abs() <= number(row, "error"), "{line}: {row:?}");
        } else {
            assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{line}: {output:?}");
        }
    }
}

#[test]
fn every_run_meets_its_values_from_the_tolerance_alone() {
    let table = std::fs::read_to_string(format!("{CASES}/equations/expected.csv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.chunk_by(|a, b| a[..3] == b[..3]).count(), 143);
    for rows in rows.chunk_by(|a, b| a[..3] == b[..3]) {
        let [case, _, eps, tolerance, ..] = rows[0][..] else { panic!("{rows:?} is too short") };
        let mut flags = vec![format!("--set=eps={eps}"), format!("--set=tolerance={tolerance}")];
        flags.extend(rows.iter().map(|row| format!("--at={},{}", row[4], row[5])));
        let flags: Vec<&str> = flags.iter().map(String::as_str).chain(["--estimate", "--format=csv"]).collect();
        for (row, found) in rows.iter().zip(csv(&run("solve", &format!("equations/{case}"), &flags))) {
            let [value, allowed] = [7, 8].map(|column| row[column].parse::<f64>().unwrap());
            let error = (number(&found, if row[1] == "system" { row[6] } else { "u" }) - value).abs();
            // The table has 13 digits.
            assert!(error <= allowed && error <= number(&found, "error") + 5e-13 * value.abs(), "{row:?}: {found:?}");
        }
    }
}

#[test]
fn a_large_error_is_told_unasked_and_a_small_one_is_not() {
    let wrong = run("solve", "trust/steep-reaction", &["--at=1-eps/148.4", "--format=csv"]);
    assert!(wrong.status.success() && complaint(&wrong).contains("warning: The estimated error is"));
    let right = run("solve", "trust/steep-reaction", &["--at=1-eps/148.4", "--format=csv", "--set=tolerance=1e-8"]);
    assert!((number(&csv(&right)[0], "u") - 0.3678).abs() < 1e-4 && right.stderr.is_empty());
}

#[test]
fn a_table_for_people_has_only_digits_that_hold() {
    let value = |flags: &[&str]| {
        let output = run("solve", "trust/heat", &[&["--at=0.5,0.25"], flags].concat());
        String::from_utf8(output.stdout).unwrap().split_whitespace().last().unwrap().to_string()
    };
    let truth = (-0.25 * std::f64::consts::PI.powi(2)).exp();
    for (text, least_decimals) in [(value(&[]), 2), (value(&["--set=tolerance=1e-10"]), 9)] {
        let decimals = text.len() as i32 - 2;
        assert!(
            decimals >= least_decimals && (text.parse::<f64>().unwrap() - truth).abs() <= 0.1_f64.powi(decimals),
            "{text}"
        );
    }
}

#[test]
fn a_tolerance_out_of_reach_ends_with_the_cause_and_what_was_reached() {
    for (case, tolerance, words) in [
        ("trust/steep-reaction", "1e-15", ["round-off", "The accuracy reached is"]),
        ("trust/moving-spike", "1e-6", ["exact cannot be bounded", "No digit"]),
    ] {
        let output = run("solve", case, &["--at=0.5", &format!("--set=tolerance={tolerance}")]);
        assert!(
            output.status.code() == Some(1) && words.iter().all(|word| complaint(&output).contains(word)),
            "{output:?}"
        );
    }
}

#[test]
fn each_kind_of_treacherous_problem_is_solved_or_honest() {
    let table = std::fs::read_to_string(format!("{CASES}/estimates/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 13);
    for line in table.lines().skip(1) {
        let [case, check, x, t, unknown, truth, ..] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let place = format!("--at={}", format!("{x},{t}").trim_end_matches(','));
        let output = run("solve", &format!("estimates/{case}"), &[&place, "--estimate", "--format=csv"]);
        if check == "honest" && !output.status.success() {
            let cause = match case {
                "bistable-front" => "exponentially ill-conditioned",
                "seed-rounding" => "unstable state",
                "far-domain" | "cancelled-constant" => "cancellation",
                _ => panic!("{line}: {output:?}"),
            };
            assert!(complaint(&output).contains(cause), "{line}: {output:?}");
            continue;
        }
        let row = &csv(&output)[0];
        // The first unknown's column is `u`, whatever its name.
        let value = number(row, if cell(row, unknown).is_empty() { "u" } else { unknown });
        let error = number(row, "error");
        assert!((value - truth.parse::<f64>().unwrap()).abs() <= error && error.is_finite(), "{line}: {row:?}");
    }
}

#[test]
fn upwind_tables_of_shocks_have_all_their_entries() {
    let flags =
        "--scheme upwind --mesh shishkin --norm nodal --errors two-mesh --eps 2^-8,2^-18,2^-26 --cells 16,64,256";
    let flags: Vec<&str> = flags.split(' ').chain(["--format=csv"]).collect();
    for case in ["estimates/shock-table", "estimates/burgers-table"] {
        let errors: Vec<f64> = csv(&run("study", case, &flags)).iter().map(|row| number(row, "nodal")).collect();
        assert_eq!(errors.len(), 9);
        assert!(errors.iter().all(|error| (1e-2..1.0).contains(error)), "{case}: {errors:?}");
        // At ε = 2⁻⁸ the shock's mesh reaches its cap, and then the scheme, which is not conservative, moves the shock.
        assert!(errors[3..].chunks(3).all(|row| row.is_sorted_by(|a, b| a > b)), "{case}: {errors:?}");
    }
}
