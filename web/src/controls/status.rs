//! Whether the page is busy, done or at fault, for scripts and for the progress bar.

use crate::browser::dom::{self, Edit};
use crate::browser::pool::Pool;
use crate::page::Page;

/// Unlike a control, it follows every message, since progress and drawing change nothing else.
pub fn show(page: &Page, pool: &Pool, is_drawing: bool) {
    let results = &page.results;
    let history = &page.state.history;
    let has_work = results.wanted_frame.is_some() || !results.wanted.is_empty();
    let is_working = has_work && !results.is_stopped && !pool.is_broken();
    let has_error = page.fault().is_some() || history.is_damaged || pool.is_broken();
    // A script that waits for an error must find it in the address too.
    let word = if has_error && !history.is_pending && !(results.is_recalling && is_working) {
        "error"
    } else if history.is_pending || is_working || is_drawing || page.state.stretch.is_moving() {
        "busy"
    } else {
        "done"
    };
    dom::body()
        .put("data-state", word)
        .flag("data-working", is_working)
        .flag("data-stopped", has_work && results.is_stopped);

    let done = results.most_wanted.saturating_sub(results.wanted.len()) as f64 + pool.progress();
    dom::by_id("progress").put_property("value", done / results.most_wanted.max(1) as f64);
}
