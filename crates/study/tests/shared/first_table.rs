//! The check of the paper's first table.

use layerlab_study::paper::{Job, Results};

/// The share by which an error may differ from that of the independent solver, which has its own reference.
const AGREEMENT: f64 = 0.005;

/// Computes the entries with up to `most_cells` cells. There must be `count`, each near its recomputed value.
pub fn check(most_cells: usize, count: usize) {
    let mut results = Results::default();
    for job in Job::all(|entry| entry.source == "table1" && entry.cells <= most_cells) {
        results.fill(&job, &job.run(|_| {}).unwrap());
    }
    let ratios: Vec<f64> = results.iter().filter_map(|(entry, value)| Some(value? / entry.recomputed)).collect();
    assert_eq!(ratios.len(), count);
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < AGREEMENT), "{ratios:?}");
}
