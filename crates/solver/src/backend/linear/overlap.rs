//! A shifted term on a mesh with no period. The nodes and their images cut the cells into pieces; on each, both the
//! test function and the shifted solution are polynomials.

use super::form::{WeakForm, WeakPart};
use crate::fem::{CellCoupling, Operator, Space, element};
use crate::model::{LinearEquation, Term};
use crate::numerics::add_multiple;
use crate::{Error, Key, Mesh, Point};
use layerlab_formula::Sampler;
use std::ops::Range;

/// A node and an image that differ by less than this share of the cells beside them are one, but for rounding.
const SAME_NODE: f64 = 1e-11;

/// Quadrature on some pieces of cells.
pub(super) struct Pieces {
    k: usize,
    /// The cell of each piece, and its points.
    cells: Vec<(usize, Range<usize>)>,
    pub points: Vec<Point>,
    /// At each point, the cell's k + 1 test functions times the weight.
    tests: Vec<f64>,
}

/// Where the shifted term reads within the domain.
pub(super) struct Overlap {
    pieces: Pieces,
    pairs: Vec<CellCoupling>,
    /// At each point, what the term takes of the k + 1 functions of the cell that it reads.
    trials: Vec<f64>,
    key: Key,
    coefficient: Sampler,
}

struct Intersection {
    ends: [Point; 2],
    test: usize,
    /// `None` beyond the domain.
    trial: Option<usize>,
}

/// `images` are the places whose shifted terms read the nodes.
fn pieces(mesh: &Mesh, images: &[Point]) -> Vec<Intersection> {
    let mut pieces = Vec::new();
    // So many images lie at or before the start of the present piece.
    let mut passed = 0;
    for (test, [mut start, right]) in mesh.intervals().enumerate() {
        let noise = |image: usize| {
            SAME_NODE * mesh.width(test).min(mesh.width(image.min(mesh.cells() - 1))).min(mesh.width(image.max(1) - 1))
        };
        loop {
            while passed < images.len() && images[passed].distance_from(start) <= noise(passed) {
                passed += 1;
            }
            let is_last = passed == images.len() || right.distance_from(images[passed]) <= noise(passed);
            let end = if is_last { right } else { images[passed] };
            let trial = (1..images.len()).contains(&passed).then(|| passed - 1);
            pieces.push(Intersection { ends: [start, end], test, trial });
            if is_last {
                break;
            }
            start = end;
        }
    }
    pieces
}

impl Pieces {
    fn new(equation: &LinearEquation, space: &Space, pieces: &[Intersection]) -> Self {
        let quadrature = space.quadrature_on(equation, pieces.iter().map(|piece| piece.ends));
        let k = space.numbering.k;
        let mut cells = Vec::new();
        let mut tests = Vec::new();
        for (piece, rule) in pieces.iter().zip(&quadrature.cells) {
            for point in rule.points.clone() {
                let s = quadrature.points[point].distance_from(space.mesh.nodes()[piece.test])
                    / space.mesh.width(piece.test);
                let mut values = element::values(k, s);
                values[0] = 1.0 - s;
                tests.extend(values[..=k].iter().map(|value| value * quadrature.weights[point]));
            }
            cells.push((piece.test, rule.points.clone()));
        }
        Self { k, cells, points: quadrature.points, tests }
    }

    fn tests_at(&self, point: usize) -> &[f64] {
        &self.tests[point * (self.k + 1)..][..=self.k]
    }

    /// Adds (c, v)_β to a load, for c given at all points.
    pub fn integrate(&self, c: &[f64], load: &mut [f64]) {
        for (cell, points) in &self.cells {
            for point in points.clone() {
                add_multiple(&mut load[cell * self.k..], c[point], self.tests_at(point));
            }
        }
    }
}

impl Overlap {
    /// Also gives the pieces on which the term reads beyond the domain.
    pub fn new(equation: &LinearEquation, space: &Space, term: &Term) -> (Self, Pieces) {
        let mesh = &space.mesh;
        let k = space.numbering.k;
        let images: Vec<Point> = mesh.nodes().iter().map(|&node| mesh.shifted(node, -term.shift)).collect();
        let (inside, outside): (Vec<Intersection>, Vec<Intersection>) =
            pieces(mesh, &images).into_iter().partition(|piece| piece.trial.is_some());
        let pieces = Pieces::new(equation, space, &inside);
        let pairs: Vec<CellCoupling> =
            inside.iter().filter_map(|piece| Some(CellCoupling { test: piece.test, trial: piece.trial? })).collect();
        let mut trials = Vec::new();
        for (pair, (_, points)) in pairs.iter().zip(&pieces.cells) {
            let width = mesh.width(pair.trial);
            for x in &pieces.points[points.clone()] {
                let s = x.distance_from(images[pair.trial]) / width;
                match WeakForm::of(term.kind).trial {
                    WeakPart::Value => trials.extend(&element::values(k, s)[..=k]),
                    WeakPart::Slope => trials.extend(element::slopes(k, s)[..=k].iter().map(|slope| slope / width)),
                }
            }
        }
        let coefficient = Sampler::new(&term.coefficient, &pieces.points);
        (Self { pieces, pairs, trials, key: term.key, coefficient }, Pieces::new(equation, space, &outside))
    }

    /// Appends its pairs, with their matrices at time `t`.
    pub fn append_to(&mut self, equation: &LinearEquation, t: f64, operator: &mut Operator) -> Result<(), Error> {
        let n = self.pieces.k + 1;
        let mut c = vec![0.0; self.pieces.points.len()];
        self.coefficient.sample(t, &mut c);
        equation.check_finite(self.key, &c, &self.pieces.points, t)?;
        let first = operator.overlaps.len();
        operator.pairs.extend(&self.pairs);
        operator.overlaps.resize(first + self.pairs.len() * n * n, 0.0);
        for (matrix, (_, points)) in operator.overlaps[first..].chunks_exact_mut(n * n).zip(&self.pieces.cells) {
            for point in points.clone() {
                for (column, trial) in matrix.chunks_exact_mut(n).zip(&self.trials[point * n..]) {
                    add_multiple(column, c[point] * trial, self.pieces.tests_at(point));
                }
            }
        }
        Ok(())
    }
}
