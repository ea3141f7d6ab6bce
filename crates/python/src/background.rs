//! Long work on a thread of its own, so that other Python threads run, and Ctrl-C is heard at once.

use layerlab_setup::SetupError;
use pyo3::prelude::*;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// That of a main thread: formulas are read by recursion.
const STACK: usize = 8 << 20;

/// `work` is given a function to call now and then. After Ctrl-C, that call unwinds the thread.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&dyn Fn()) -> Result<T, SetupError> + Send + 'static,
) -> PyResult<T> {
    let is_stopped = Arc::new(AtomicBool::new(false));
    let flag = is_stopped.clone();
    let (sender, mut receiver) = mpsc::channel();
    let thread = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        let stop_if_asked = || {
            if flag.load(Ordering::Relaxed) {
                resume_unwind(Box::new(()));
            }
        };
        sender.send(work(&stop_if_asked)).ok();
    })?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(BETWEEN_LOOKS)) {
            Ok(outcome) => return outcome.map_err(crate::raise),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => resume_unwind(thread.join().expect_err("it has sent nothing")),
        }
        py.check_signals().inspect_err(|_| is_stopped.store(true, Ordering::Relaxed))?;
    }
}
