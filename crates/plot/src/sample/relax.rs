//! Samples on their way from the stretched axis to true scale, for an animation. `slack` runs from 0 to 1. A sample at
//! true scale stays as it is.

use super::{ErrorField, MeshView, SampledField, Slice};

impl Slice {
    /// A copy whose axis has gone the share `slack` of the way to true scale.
    #[must_use]
    pub fn relaxed(&self, slack: f64) -> Self {
        let mut copy = self.clone();
        copy.axis.relax(slack, &mut [&mut copy.positions, &mut copy.nodes.positions]);
        copy
    }
}

impl SampledField {
    /// As [`Slice::relaxed`].
    #[must_use]
    pub fn relaxed(&self, slack: f64) -> Self {
        let mut copy = self.clone();
        copy.axis.relax(slack, &mut [&mut copy.columns]);
        copy
    }
}

impl ErrorField {
    /// As [`Slice::relaxed`].
    #[must_use]
    pub fn relaxed(&self, slack: f64) -> Self {
        Self { field: self.field.relaxed(slack), shares: self.shares.clone(), ..*self }
    }
}

impl MeshView {
    /// As [`Slice::relaxed`].
    #[must_use]
    pub fn relaxed(&self, slack: f64) -> Self {
        let mut copy = self.clone();
        copy.axis.relax(slack, &mut [&mut copy.nodes, &mut copy.transitions, &mut copy.weight.positions]);
        copy
    }
}
