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

/// The slots that the conditions at the left and the right end fix. In a load, such a slot holds the wanted value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraints([usize; 2]);

impl Constraints {
    pub fn new(numbering: Numbering) -> Self {
        Self([numbering.node(0), numbering.node(numbering.cells)])
    }

    pub fn count(self) -> usize {
        self.0.len()
    }

    pub fn read<T: Copy>(self, vector: &[T]) -> [T; 2] {
        self.0.map(|slot| vector[slot])
    }

    pub fn write<T>(self, vector: &mut [T], values: [T; 2]) {
        for (slot, value) in self.0.into_iter().zip(values) {
            vector[slot] = value;
        }
    }
}
