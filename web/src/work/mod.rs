//! What must be computed for a state, and what has been. Like the state, it knows nothing of the browser.

mod bench;
mod frame;
mod protocol;
mod recall;
mod results;
mod solved;
mod store;
#[cfg(test)]
mod tests;

pub use bench::{Bench, Offer};
pub use protocol::{Depth, FrameRequest, Overview, Reply, Task, TaskOutcome};
pub use recall::Recall;
pub use results::{Frame, PageResults, Studies};
pub use store::Latest;
