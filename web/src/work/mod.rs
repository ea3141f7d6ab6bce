//! What must be computed for a state, and what has been. Like the state, it knows nothing of the browser.

mod bench;
mod protocol;
mod results;
mod store;
#[cfg(test)]
mod tests;

pub use bench::Bench;
pub use protocol::{Outcome, Reply, Task};
pub use results::{Frame, Results, Studies};
pub use store::Latest;
