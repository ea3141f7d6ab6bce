//! The union of two meshes, and the means to read a function of either mesh on its cells.

use crate::element::{gather, restriction};
use crate::{Discretisation, Mesh, Point};
use std::ops::{Add, AddAssign, Mul, Range, Sub};
use wide::f64x4;

/// Times are evaluated side by side, this many at once.
pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lanes(pub [f64x4; 2]);

/// A vector at `LANES` times. Each time lies in one piece, so that filling it in touches no other.
pub(super) struct Batch(pub [Vec<f64>; LANES]);

impl Batch {
    pub fn new(size: usize) -> Self {
        Self(std::array::from_fn(|_| vec![0.0; size]))
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> Lanes {
        Lanes::new(&std::array::from_fn(|lane| self.0[lane][index]))
    }

    /// The coefficients on a cell, in the order of degree.
    #[inline(always)]
    fn cell<const N: usize>(&self, cell: usize) -> [Lanes; N] {
        let mut by_degree = [[0.0; LANES]; N];
        for (lane, vector) in self.0.iter().enumerate() {
            let own = gather::<N>(vector, cell);
            (0..N).for_each(|degree| by_degree[degree][lane] = own[position(N - 1, degree)]);
        }
        let mut coefficients = [Lanes::default(); N];
        (0..N).for_each(|degree| coefficients[degree] = Lanes::new(&by_degree[degree]));
        coefficients
    }
}

impl Lanes {
    #[inline(always)]
    pub fn new(values: &[f64; LANES]) -> Self {
        let halves = values.as_chunks::<4>().0;
        Self([f64x4::from_array(halves[0]), f64x4::from_array(halves[1])])
    }

    #[inline(always)]
    pub fn values(self) -> [f64; LANES] {
        let halves = self.0.map(f64x4::to_array);
        std::array::from_fn(|lane| halves[lane / 4][lane % 4])
    }

    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(f64x4, f64x4) -> f64x4) -> Self {
        Self([f(self.0[0], other.0[0]), f(self.0[1], other.0[1])])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        (self.0[0] * other.0[0] + self.0[1] * other.0[1]).reduce_add()
    }
}

impl Add for Lanes {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Lanes {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl Mul for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

impl Mul<f64> for Lanes {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self([f64x4::splat(factor); 2])
    }
}

pub(super) fn union(first: &Mesh, second: &Mesh) -> Vec<[Point; 2]> {
    let (mut first, mut second) = (first.nodes().iter().peekable(), second.nodes().iter().peekable());
    let mut nodes: Vec<Point> = Vec::new();
    while let (Some(&&a), Some(&&b)) = (first.peek(), second.peek()) {
        let gap = b.distance_from(a);
        let node = if gap > 0.0 { a } else { b };
        first.next_if(|_| gap >= 0.0);
        second.next_if(|_| gap <= 0.0);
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
        let (mesh, k) = (discretisation.mesh(), discretisation.k());
        let (mut parents, mut matrices) = (Vec::new(), Vec::new());
        for &[left, right] in cells {
            let width = right.distance_from(left);
            let parent = mesh.locate(left.moved(0.5 * width)).0;
            let share = width / mesh.width(parent);
            parents.push((parent, (share != 1.0).then_some(matrices.len())));
            if share != 1.0 {
                let matrix = restriction(k, left.distance_from(mesh.nodes()[parent]) / mesh.width(parent), share);
                (0..=k).for_each(|i| matrices.extend((i..=k).map(|j| matrix[position(k, j)][position(k, i)])));
            }
        }
        Self { k, stride, parents, matrices, batch: Batch::new(discretisation.space_unknowns()) }
    }

    pub fn parent(&self, cell: usize) -> usize {
        self.parents[cell].0
    }

    /// Adds the batch's coefficients on some fine cells to `out`, in the order of degree, or subtracts them.
    pub fn add(&self, cells: Range<usize>, is_negated: bool, out: &mut [Lanes]) {
        #[inline(never)]
        fn kernel<const N: usize>(transfer: &Transfer, cells: Range<usize>, is_negated: bool, out: &mut [Lanes]) {
            let (mut loaded, mut own) = (usize::MAX, [Lanes::default(); N]);
            for (&(parent, start), out) in transfer.parents[cells].iter().zip(out.chunks_exact_mut(transfer.stride)) {
                if parent != loaded {
                    (loaded, own) = (parent, transfer.batch.cell::<N>(parent));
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
        for_degree!(self.k, kernel(self, cells, is_negated, out));
    }
}

/// Where the basis function of a given degree stands among the k + 1 of a cell.
#[inline(always)]
pub(super) fn position(k: usize, degree: usize) -> usize {
    match degree {
        0 => 0,
        1 => k,
        _ => degree - 1,
    }
}
