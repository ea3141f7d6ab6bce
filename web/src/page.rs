//! All that controls and panels may read.

use crate::state::PageState;
use crate::work::{Frame, Overview, PageResults};
use layerlab_setup::SetupError;

pub struct Page {
    pub state: PageState,
    pub results: PageResults,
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

    /// That of the solution in view, while a tolerance chooses its cells and degrees.
    pub fn adapted(&self) -> Option<&Overview> {
        self.frame().filter(|_| self.state.is_adaptive()).map(|frame| &frame.overview)
    }

    pub fn fault(&self) -> Option<&SetupError> {
        self.results.fault(&self.state)
    }
}
