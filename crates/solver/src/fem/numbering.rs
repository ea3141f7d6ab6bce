//! Where each unknown stands in a global vector, and which of them the conditions fix.

use std::ops::{Range, RangeInclusive};

/// A global vector holds, for each cell, the value at its left node and its k − 1 bubbles; then the last node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbering {
    pub k: usize,
    pub cells: usize,
}

impl Numbering {
    /// The length of a global vector.
    pub fn size(self) -> usize {
        self.cells * self.k + 1
    }

    /// The slot of the value at a node.
    pub fn node(self, node: usize) -> usize {
        node * self.k
    }

    /// The slots of some cells, with the nodes at both ends.
    pub fn slots(self, cells: Range<usize>) -> RangeInclusive<usize> {
        self.node(cells.start)..=self.node(cells.end)
    }
}

/// The slots that Dirichlet conditions fix, at the left and the right end. In a load, such a slot holds the wanted value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraints([Option<usize>; 2]);

impl Constraints {
    pub fn new(numbering: Numbering, is_fixed: [bool; 2]) -> Self {
        Self([is_fixed[0].then_some(numbering.node(0)), is_fixed[1].then_some(numbering.node(numbering.cells))])
    }

    pub fn slots(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten()
    }

    /// Zero for an end that is free.
    pub fn read(self, vector: &[f64]) -> [f64; 2] {
        self.0.map(|slot| slot.map_or(0.0, |slot| vector[slot]))
    }

    /// Leaves an end that is free as it is.
    pub fn write<T>(self, vector: &mut [T], values: [T; 2]) {
        for (slot, value) in self.0.into_iter().zip(values) {
            if let Some(slot) = slot {
                vector[slot] = value;
            }
        }
    }
}
