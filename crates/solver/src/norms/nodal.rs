//! The largest error at a solution's own nodes, at the ends of its steps.

use crate::fem::element;
use crate::{Discretisation, Formula, Mesh};
use layerlab_formula::Sampler;

pub(super) struct Nodal {
    k: usize,
    exact: Option<Sampler>,
    /// For each node: where the slots of the reference's cell start, and its basis there.
    starts: Vec<usize>,
    bases: Vec<f64>,
    truths: Vec<f64>,
    pub largest: f64,
}

impl Nodal {
    pub fn new(own: &Discretisation, reference: &Discretisation, exact: Option<&Formula>) -> Self {
        let nodes = own.mesh().nodes();
        let mut nodal = Self {
            k: own.k(),
            exact: exact.map(|exact| Sampler::new(exact, nodes)),
            starts: Vec::new(),
            bases: Vec::new(),
            truths: vec![0.0; nodes.len()],
            largest: 0.0,
        };
        if exact.is_none() {
            nodal.prepare(own.mesh(), reference);
        }
        nodal
    }

    fn prepare(&mut self, own: &Mesh, reference: &Discretisation) {
        let k = reference.k();
        for &x in own.nodes() {
            let (cell, s) = reference.mesh().locate(x);
            self.starts.push(cell * k);
            self.bases.extend_from_slice(&element::values(k, s)[..=k]);
        }
    }

    /// With the coefficients at the time `t`. Those of the reference are empty beside an exact solution.
    pub fn take(&mut self, t: f64, own: &[f64], reference: &[f64]) {
        match &mut self.exact {
            Some(exact) => exact.sample(t, &mut self.truths),
            None => {
                let bases = self.bases.chunks_exact(self.bases.len() / self.starts.len());
                for ((truth, &start), basis) in self.truths.iter_mut().zip(&self.starts).zip(bases) {
                    *truth = element::combine(&reference[start..][..basis.len()], basis);
                }
            }
        }
        let errors = own.iter().step_by(self.k).zip(&self.truths).map(|(u, truth)| (u - truth).abs());
        self.largest = errors.fold(self.largest, f64::max);
    }
}
