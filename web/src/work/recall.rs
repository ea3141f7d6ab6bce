//! With a mistake in the setup, the figures show the last one that worked: from before a reload, or from before the
//! text was typed.

use super::results::PageResults;
use crate::state::PageState;
use layerlab_setup::Setup;

pub struct Recall {
    /// Until it has been shown, or the present setup has been solved.
    setup: Option<Setup>,
}

impl Recall {
    pub fn new(setup: Option<Setup>) -> Self {
        Self { setup }
    }

    /// Runs a `round` of collecting for the state and, while that has a fault, one for the recalled setup.
    pub fn collect(
        &mut self,
        state: &PageState,
        results: &mut PageResults,
        round: &mut dyn FnMut(&PageState, &mut PageResults),
    ) {
        round(state, results);
        results.is_recalling = false;
        let has_fault = results.fault(state).is_some();
        if results.frame.is_current && results.frame.value.as_ref().is_some_and(|frame| frame.overview.is_settled) {
            self.setup = None;
        }
        if has_fault && let Some(setup) = &self.setup {
            round(&state.viewing(setup), results);
            results.is_recalling = results.wanted_frame.is_some() || !results.wanted.is_empty();
            if !results.is_recalling {
                self.setup = None;
                round(state, results);
            }
        }
    }
}
