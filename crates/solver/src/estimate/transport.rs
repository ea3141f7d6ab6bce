//! What a flow carries, or an oscillation keeps going, does not die away. Both solves may lose it all the same, and then
//! agree again. So an earlier gap counts at every later time and place.

use super::jumps::Jumps;
use super::options::ESTIMATE;
use crate::model::{Argument, Model};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Transport {
    /// One field with no flow and no delay. Its error is where its gap is.
    None,
    Smooth,
    /// A flow meets jumps, kinks or spikes of the data. Both solves smear those bit by bit, so their gap stays below the loss.
    OfFeatures,
}

impl Transport {
    pub fn of(model: &Model, jumps: &Jumps) -> Self {
        if model.end_time.is_none() {
            return Self::None;
        }
        let acts = |argument: &Argument| model.residuals.iter().any(|own| own.formula.uses_name(&argument.name));
        let flows = model.arguments.iter().any(|argument| argument.x_order == 1 && acts(argument));
        if flows && !(jumps.features.is_empty() && model.features_in_space().is_empty()) {
            Self::OfFeatures
        } else if flows || model.mixed.is_some() || model.fields.len() > 1 || !model.delays().is_empty() {
            Self::Smooth
        } else {
            Self::None
        }
    }

    pub fn keeps_errors(self) -> bool {
        self != Self::None
    }

    /// The error is taken to be this multiple of the gap.
    pub fn safety(self) -> f64 {
        if self == Self::OfFeatures { ESTIMATE.safety_in_transport } else { ESTIMATE.safety }
    }
}
