//! The union of two meshes, and the means to read a function of either mesh on its cells.

use super::lanes::{Batch, Lanes};
use crate::fem::element::{position, restriction};
use crate::limits::MAX_K;
use crate::{Discretisation, Mesh, Point};
use std::ops::Range;

pub(super) fn union(first: &Mesh, second: &Mesh) -> Vec<[Point; 2]> {
    let mut first = first.nodes().iter().peekable();
    let mut second = second.nodes().iter().peekable();
    let mut nodes: Vec<Point> = Vec::new();
    while let (Some(&&a), Some(&&b)) = (first.peek(), second.peek()) {
        let gap = b.distance_from(a);
        let node = if gap > 0.0 { a } else { b };
        if gap >= 0.0 {
            first.next();
        }
        if gap <= 0.0 {
            second.next();
        }
        if nodes.last().is_none_or(|&last| node.distance_from(last) > 0.0) {
            nodes.push(node);
        }
    }
    nodes.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// Reads the functions of one discretisation on the cells of a finer mesh.
pub(super) struct Transfer {
    k: usize,
    /// The number of coefficients that each fine cell has room for.
    stride: usize,
    /// For each fine cell, the cell that holds it, and where its matrix starts unless the two are the same.
    parents: Vec<(usize, Option<usize>)>,
    /// Upper triangles, row by row, with the basis in the order of its degree.
    matrices: Vec<f64>,
    pub batch: Batch,
}

impl Transfer {
    pub fn new(discretisation: &Discretisation, cells: &[[Point; 2]], stride: usize) -> Self {
        let mesh = discretisation.mesh();
        let k = discretisation.k();
        let mut parents = Vec::new();
        let mut matrices = Vec::new();
        for &[left, right] in cells {
            let width = right.distance_from(left);
            let parent = mesh.locate(left.moved(0.5 * width)).0;
            let share = width / mesh.width(parent);
            parents.push((parent, (share != 1.0).then_some(matrices.len())));
            if share != 1.0 {
                let matrix = restriction(k, left.distance_from(mesh.nodes()[parent]) / mesh.width(parent), share);
                for i in 0..=k {
                    matrices.extend((i..=k).map(|j| matrix[position(k, j)][position(k, i)]));
                }
            }
        }
        Self { k, stride, parents, matrices, batch: Batch::new(discretisation.space().numbering.size()) }
    }

    pub fn parent(&self, cell: usize) -> usize {
        self.parents[cell].0
    }

    /// Adds the batch's coefficients on some fine cells to `out`, in the order of degree, or subtracts them.
    pub fn add(&self, cells: Range<usize>, is_negated: bool, out: &mut [Lanes]) {
        #[inline(never)]
        fn kernel<const N: usize>(transfer: &Transfer, cells: Range<usize>, is_negated: bool, out: &mut [Lanes]) {
            let mut loaded = usize::MAX;
            let mut own = [Lanes::default(); N];
            for (&(parent, start), out) in transfer.parents[cells].iter().zip(out.chunks_exact_mut(transfer.stride)) {
                if parent != loaded {
                    loaded = parent;
                    own = transfer.batch.cell::<N>(parent);
                }
                let mut rows = start.map(|start| &transfer.matrices[start..][..N * (N + 1) / 2]);
                for (i, out) in out[..N].iter_mut().enumerate() {
                    let value = match rows.as_mut().and_then(|rows| rows.split_off(..N - i)) {
                        Some(row) => (i + 1..N).fold(own[i] * row[0], |sum, j| sum + own[j] * row[j - i]),
                        None => own[i],
                    };
                    *out = if is_negated { *out - value } else { *out + value };
                }
            }
        }
        if self.k > MAX_K {
            return self.add_of_any_degree(cells, if is_negated { -1.0 } else { 1.0 }, out);
        }
        for_degree!(self.k, kernel(self, cells, is_negated, out));
    }

    fn add_of_any_degree(&self, cells: Range<usize>, sign: f64, out: &mut [Lanes]) {
        let k = self.k;
        for (&(parent, start), out) in self.parents[cells].iter().zip(out.chunks_exact_mut(self.stride)) {
            let mut own: Vec<Lanes> =
                (0..=k).map(|degree| self.batch.at(parent * k + position(k, degree)) * sign).collect();
            own[1] = own[1] - own[0];
            let mut entries = start.map(|start| self.matrices[start..].iter());
            for (i, out) in out[..=k].iter_mut().enumerate() {
                match &mut entries {
                    Some(entries) => own[i..].iter().zip(entries).for_each(|(&own, &entry)| *out += own * entry),
                    None => *out += own[i],
                }
            }
        }
    }
}
