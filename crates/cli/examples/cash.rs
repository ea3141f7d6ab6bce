//! For `cargo xtask cash`: solves each run of Cash and Mazzia's test set from its equation and its tolerance, and
//! prints a table. A run is timed from the text of its file to its solution with the estimate, on one thread.

use layerlab_setup::{Error, Setup};
use layerlab_study::Sheet;
use std::time::Instant;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases/equations");
/// The expected values have 13 digits.
const ROUNDING: f64 = 5e-13;

struct Run {
    /// The largest at the places that have an expected value.
    error: f64,
    /// The largest anywhere.
    estimate: f64,
    is_right: bool,
    is_covered: bool,
    unknowns: f64,
    seconds: f64,
}

fn read(name: &str) -> Result<String, Error> {
    std::fs::read_to_string(format!("{CASES}/{name}")).map_err(|error| Error::new(format!("{name}: {error}")))
}

/// `rows` are those of one run in expected.csv.
fn solve(rows: &[Vec<&str>]) -> Result<Run, Error> {
    let file = read(&format!("{}.toml", rows[0][0]))?;
    let start = Instant::now();
    let model = Setup::from_toml(&file)?.with(&[("eps", rows[0][2]), ("tolerance", rows[0][3])])?.resolve()?;
    let answer = model.answer(0.0)?;
    let mut run = Run {
        seconds: start.elapsed().as_secs_f64(),
        error: 0.0,
        estimate: answer.estimate.largest(),
        is_right: true,
        is_covered: true,
        unknowns: answer.discretisation.unknowns(),
    };
    for row in rows {
        let expected = model.number("value", row[7])?;
        let (u, estimate) = answer.values(&[(model.point(row[4])?, 0.0)])?[0];
        let error = (u - expected).abs();
        run.error = run.error.max(error);
        run.is_right &= error <= model.number("allowed", row[8])?;
        run.is_covered &= error <= estimate + ROUNDING * expected.abs();
    }
    Ok(run)
}

fn summary(kind: &str, runs: &[Run], count: usize) -> Vec<String> {
    let mean = |of: fn(&Run) -> f64| (runs.iter().map(|run| of(run).ln()).sum::<f64>() / runs.len() as f64).exp();
    let most = |of: fn(&Run) -> f64| runs.iter().map(of).fold(0.0, f64::max);
    vec![
        kind.into(),
        count.to_string(),
        runs.iter().filter(|run| run.is_right).count().to_string(),
        (count - runs.len()).to_string(),
        runs.iter().filter(|run| !run.is_covered).count().to_string(),
        format!("{:.0} / {:.0}", mean(|run| run.unknowns), most(|run| run.unknowns)),
        format!("{:.1} / {:.0}", 1e3 * mean(|run| run.seconds), 1e3 * most(|run| run.seconds)),
    ]
}

fn main() -> Result<(), Error> {
    let table = read("expected.csv")?;
    let rows: Vec<Vec<&str>> =
        table.lines().filter(|line| line.starts_with("cash-")).map(|line| line.split(',').collect()).collect();
    let mut lines = Vec::new();
    let mut summaries = Vec::new();
    for of_a_kind in rows.chunk_by(|a, b| a[1] == b[1]) {
        let all: Vec<&[Vec<&str>]> = of_a_kind.chunk_by(|a, b| a[..3] == b[..3]).collect();
        let mut runs = Vec::new();
        for rows in &all {
            let name = format!("{}, ε = {}", rows[0][0], rows[0][2]);
            match solve(rows) {
                Ok(run) => {
                    let [error, estimate] = [run.error, run.estimate].map(|size| format!("{size:.1e}"));
                    lines.push(vec![
                        name,
                        error,
                        estimate,
                        run.unknowns.to_string(),
                        format!("{:.1}", 1e3 * run.seconds),
                    ]);
                    runs.push(run);
                }
                Err(error) => eprintln!("{name} is refused: {error}"),
            }
        }
        summaries.push(summary(of_a_kind[0][1], &runs, all.len()));
    }
    println!("{}", Sheet::new("Cash and Mazzia's test set", &["run", "error", "estimate", "unknowns", "ms"], lines));
    let head = ["kind", "runs", "right", "refused", "estimate too small", "unknowns", "ms"];
    print!("{}", Sheet::new("Summary, with the geometric mean / the largest", &head, summaries));
    Ok(())
}
