//! Runs jobs on all cores, with a progress bar where standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use layerlab_setup::SetupError;
use std::sync::atomic::{AtomicUsize, Ordering};

const TICKS_PER_JOB: u64 = 100;

/// The result of each job, in order. `work` is given a function to report the share of its job that is done.
/// Jobs start in order, and none starts after one has failed.
pub fn run<J: Sync, R: Send>(
    jobs: &[J],
    most_threads: usize,
    work: impl Fn(&J, &mut dyn FnMut(f64)) -> Result<R, SetupError> + Sync,
) -> Result<Vec<R>, SetupError> {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}% {elapsed}").expect("the template is valid");
    let bar = ProgressBar::new(TICKS_PER_JOB * jobs.len() as u64).with_style(style);
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else { return results };
            let mut shown = 0;
            let mut report = |share: f64| {
                let ticks = ((share * TICKS_PER_JOB as f64) as u64).max(shown);
                bar.inc(ticks - shown);
                shown = ticks;
            };
            let result = work(job, &mut report);
            if result.is_err() {
                next.store(jobs.len(), Ordering::Relaxed);
            }
            report(1.0);
            results.push((index, result));
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(most_threads).min(jobs.len());
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let handles: Vec<_> = (0..threads).map(|_| scope.spawn(take_jobs)).collect();
        handles
            .into_iter()
            .flat_map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    bar.finish_and_clear();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
