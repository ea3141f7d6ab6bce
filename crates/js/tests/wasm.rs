//! The solver's known answers, in a headless browser.
#![cfg(target_arch = "wasm32")]

use layerlab_js::Solution;
use layerlab_study::paper::{Job, Results};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_dedicated_worker);

macro_rules! cases {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../../tests/cases/", $name, ".toml")))),*] };
}

#[wasm_bindgen_test]
fn every_expected_value_is_met() {
    let cases = cases!("method-energy" "method-balanced" "method-duran" "method-varying" "shift-constant" "shift-echoes" "classic" "cash-14" "jump-source");
    let mut checked = 0;
    for (name, file) in cases {
        let solution = Solution::new(file).unwrap();
        for line in include_str!("../../../tests/cases/expected.csv").lines() {
            let row: Vec<&str> = line.split(',').collect();
            if row[0] == name {
                let u = solution.value(&row[1].into(), row[2].parse().ok()).unwrap();
                assert!((u - row[3].parse::<f64>().unwrap()).abs() <= row[4].parse().unwrap(), "{line}: {u}");
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 86);
}

#[wasm_bindgen_test]
fn the_coarse_rows_of_the_papers_first_table_are_reproduced() {
    let mut results = Results::default();
    for job in Job::all(|entry| entry.source == "table1" && entry.cells <= 64) {
        results.fill(&job, &job.run(|_| {}).unwrap());
    }
    let ratios: Vec<f64> = results.iter().filter_map(|(entry, value)| Some(value? / entry.recomputed)).collect();
    assert_eq!(ratios.len(), 32);
    assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.005), "{ratios:?}");
}
