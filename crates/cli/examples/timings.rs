//! For the benchmark: prints the median seconds and the peak bytes of a solve, for each problem file given as text.
//! A solve runs from the text to the stored solution, on one thread.

use layerlab_setup::{Error, Setup};
use std::time::Instant;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const RUNS: usize = 3;

fn seconds(file: &str) -> Result<f64, Error> {
    let start = Instant::now();
    std::hint::black_box(Setup::from_toml(file)?.resolve()?.discretise()?.solve()?);
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Error> {
    for file in std::env::args().skip(1) {
        ALLOCATOR.reset_peak_usage();
        let mut runs: Vec<f64> = (0..RUNS).map(|_| seconds(&file)).collect::<Result<_, _>>()?;
        runs.sort_by(f64::total_cmp);
        println!("{} {}", runs[RUNS / 2], ALLOCATOR.peak_usage());
    }
    Ok(())
}
