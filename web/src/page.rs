//! All that controls and panels may read.

use crate::state::State;
use crate::work::{Frame, Results};
use layerlab_setup::Error;

pub struct Page {
    pub state: State,
    pub results: Results,
    /// The colour scheme of the user's system.
    pub prefers_dark: bool,
}

impl Page {
    pub fn is_dark(&self) -> bool {
        self.state.view.is_dark(self.prefers_dark)
    }

    /// The solution in view, which during an error or a long solve is that of an earlier setup.
    pub fn frame(&self) -> Option<&Frame> {
        self.results.frame.value.as_ref()
    }

    pub fn fault(&self) -> Option<&Error> {
        self.results.fault(&self.state)
    }
}
