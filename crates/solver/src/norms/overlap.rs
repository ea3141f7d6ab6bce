//! The union of two meshes, and the means to read a function of either mesh on its cells.

use crate::element::restriction;
use crate::limits::MAX_K;
use crate::{Discretisation, Mesh, Point};
use std::ops::{Add, AddAssign, Mul, Sub};
use wide::f64x4;

/// Times are evaluated side by side, this many at once.
pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lanes(pub [f64x4; 2]);

pub(super) type Coefficients = [Lanes; MAX_K + 1];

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
    /// For each fine cell, the cell that holds it, and where its matrix starts unless the two are the same.
    parents: Vec<(usize, Option<usize>)>,
    /// Upper triangles, row by row, with the basis in the order of its degree.
    matrices: Vec<f64>,
    /// The function at `LANES` times.
    pub batch: Vec<[f64; LANES]>,
}

impl Transfer {
    pub fn new(discretisation: &Discretisation, cells: &[[Point; 2]]) -> Self {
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
        Self { k, parents, matrices, batch: vec![[0.0; LANES]; discretisation.space_unknowns()] }
    }

    pub fn parent(&self, cell: usize) -> usize {
        self.parents[cell].0
    }

    /// Adds `sign` times the batch's coefficients on a fine cell to `out`, in the order of degree.
    #[inline]
    pub fn add(&self, cell: usize, sign: f64, out: &mut Coefficients) {
        let (k, (parent, start)) = (self.k, self.parents[cell]);
        let own = &self.batch[parent * k..=(parent + 1) * k];
        let (left, bubbles) = (Lanes::new(&own[0]), &own[1..k]);
        let difference = Lanes::new(&own[k]) - left;
        let Some(start) = start else {
            out[0] += left * sign;
            out[1] += difference * sign;
            out[2..].iter_mut().zip(bubbles).for_each(|(out, bubble)| *out += Lanes::new(bubble) * sign);
            return;
        };
        let mut rows = &self.matrices[start..];
        for (i, out) in out[..=k].iter_mut().enumerate() {
            let (row, rest) = rows.split_at(k + 1 - i);
            let (first, row, bubbles) = match i {
                0 => (left + difference * row[1], &row[2..], bubbles),
                1 => (difference * row[0], &row[1..], bubbles),
                _ => (Lanes::default(), row, &bubbles[i - 2..]),
            };
            *out +=
                bubbles.iter().zip(row).fold(first, |sum, (bubble, &entry)| sum + Lanes::new(bubble) * entry) * sign;
            rows = rest;
        }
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
