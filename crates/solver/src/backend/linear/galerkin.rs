//! The paper's scheme: the weak form, tested with βv for every v of the space.

use super::assembly::Sum;
use super::load::{Load, Region};
use super::overlap::Overlap;
use super::{Scheme, pointwise};
use crate::fem::{LoadRule, Operator, Quadrature, Space};
use crate::model::{LinearEquation, Term, TermKind};
use crate::{Error, Key};
use layerlab_formula::Sampler;
use std::sync::Arc;

pub(crate) struct Galerkin {
    equation: LinearEquation,
    space: Arc<Space>,
    quadrature: Quadrature,
    mass: Operator,
    local: Sum,
    /// The shifted terms, on a periodic mesh and on any other.
    shifted: Sum,
    overlaps: Vec<Overlap>,
    load: Load,
}

impl Galerkin {
    pub fn new(
        equation: LinearEquation,
        space: Arc<Space>,
        rule: &LoadRule,
        times: impl Iterator<Item = f64> + Clone,
    ) -> Result<Self, Error> {
        let quadrature = space.quadrature(&equation);
        let cells = space.mesh.cells();
        let sum = |is_chosen: &dyn Fn(&&Term) -> bool, first_cell: usize| {
            Sum::new(&equation, &quadrature, equation.terms().iter().filter(is_chosen), first_cell..cells)
        };
        let mut sources = vec![(equation.source().clone(), Region::Cells(cells))];
        let mut overlaps = Vec::new();
        // Where a shifted term reads beyond the domain it is known, and belongs to the load.
        let mut first_shifted = cells;
        for term in equation.shifted_terms() {
            let known = -&term.applied_to(equation.beyond_for(term));
            if space.is_periodic {
                first_shifted = space.mesh.period_cells;
                sources.push((known, Region::Cells(first_shifted)));
            } else {
                let (inside, outside) = Overlap::new(&equation, &space, term);
                overlaps.push(inside);
                sources.push((known, Region::Pieces(outside.into())));
            }
        }
        let first_with_mass = if equation.end_time.is_some() { 0 } else { cells };
        Ok(Self {
            mass: Operator {
                local: sum(&|term| term.kind == TermKind::Rate, first_with_mass)?.into_steady(),
                ..Operator::default()
            },
            local: sum(&|term| term.kind != TermKind::Rate && !term.is_shifted(), 0)?,
            shifted: sum(&|term| term.is_shifted() && space.is_periodic, first_shifted)?,
            load: Load::new(&equation, &space, &quadrature, sources, rule, times)?,
            overlaps,
            equation,
            space,
            quadrature,
        })
    }
}

impl Scheme for Galerkin {
    fn mass(&self) -> &Operator {
        &self.mass
    }

    fn assemble(&mut self, t: f64, operator: &mut Operator) -> Result<(), Error> {
        if pointwise::has_reactions(&self.equation) {
            operator.local.clear();
        }
        self.local.assemble(&self.equation, &self.quadrature, t, &mut operator.local)?;
        operator.pairs.clear();
        operator.overlaps.clear();
        pointwise::add_reactions(&self.equation, &self.space, t, operator)?;
        for overlap in &mut self.overlaps {
            overlap.append_to(&self.equation, t, operator)?;
        }
        self.shifted.assemble(&self.equation, &self.quadrature, t, &mut operator.shift)
    }

    fn load(&self) -> &Load {
        &self.load
    }

    fn set_step(&mut self, start: f64, tau: f64) -> Result<(), Error> {
        self.load.set_step(&self.equation, &self.space, &self.quadrature, start, tau)
    }

    /// The initial datum enters through the jump term, so it is projected with the weight.
    fn initial_load(&self) -> Result<Vec<f64>, Error> {
        let points = &self.quadrature.points;
        let mut values = vec![0.0; points.len()];
        Sampler::new(&(&self.equation.coefficient(TermKind::Rate) * self.equation.initial()), points)
            .sample(0.0, &mut values);
        self.equation.check_finite(Key::Initial, &values, points, 0.0)?;
        let mut load = vec![0.0; self.space.numbering.size()];
        self.quadrature.integrate(0..self.space.mesh.cells(), &values, &mut load);
        Ok(load)
    }
}
#[cfg(test)]
mod tests {
    use super::*;
    use crate::fem::element::combine;
    use crate::{Discretisation, Formula, MeshKind, Method, Problem, Weight};

    /// The paper's Lemma: B(v, v) ≥ ½|||v|||² with γ = α² − ‖b‖∞.
    #[test]
    fn the_weighted_form_is_coercive() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let eps = 10_f64.powf(-30.0 * rng.f64().powi(2));
            let a = 0.5 + 4.0 * rng.f64();
            let b = a * (1.8 * rng.f64() - 0.9);
            let mut problem = Problem::new(eps, Formula::constant(a));
            problem.b = Formula::constant(b);
            problem.shift = Some(1.0);
            let mesh = MeshKind::ALL[rng.usize(..MeshKind::ALL.len())];
            let k = rng.usize(1..=6);
            let method = Method { mesh, k, cells: rng.usize(8..80), weight: Weight::Balanced, ..Method::default() };
            let discretisation = Discretisation::new(&problem, &method).unwrap();
            let space = discretisation.space();
            let rule = &discretisation.dg().load_rule;
            let mut scheme =
                Galerkin::new(discretisation.equation().clone(), space.clone(), rule, [0.0].into_iter()).unwrap();
            let mut form = Operator::default();
            scheme.assemble(0.0, &mut form).unwrap();
            let quadrature = &scheme.quadrature;

            let size = space.numbering.size();
            let indicator = 10_f64.powf(-3.0 * rng.f64());
            let mut v: Vec<f64> = (0..size).map(|i| f64::from(i % k == 0) + indicator * (rng.f64() - 0.5)).collect();
            space.constraints.write(&mut v, [0.0; 2]);
            let mut minus_image = vec![0.0; size];
            form.subtract(k, &v, &mut minus_image);
            let energy = -v.iter().zip(&minus_image).map(|(v, image)| v * image).sum::<f64>();

            let mut norm = 0.0;
            for (cell, rule) in quadrature.cells.iter().enumerate() {
                let table = &rule.table;
                for (i, point) in rule.points.clone().enumerate() {
                    let [value, slope] = [&table.values, &table.slopes]
                        .map(|rows| combine(&v[space.numbering.slots(cell..cell + 1)], &rows[i * (k + 1)..][..=k]));
                    norm += quadrature.weights[point]
                        * ((eps * slope / rule.width).powi(2) + (a - b.abs()) * value * value);
                }
            }
            assert!(energy >= 0.5 * norm, "{energy} against {norm} for {method:?}, eps = {eps}");
        }
    }

    #[test]
    fn the_weight_is_integrated_to_rounding_on_any_mesh() {
        for &mesh in MeshKind::ALL {
            for eps in [1.0, 0.03, 1e-4, 1e-30] {
                let method = Method { mesh, k: 1, cells: 4, weight: Weight::Balanced, ..Method::default() };
                let discretisation = Discretisation::new(&Problem::new(eps, Formula::constant(1.0)), &method).unwrap();
                let integral: f64 = discretisation.space().quadrature(discretisation.equation()).weights.iter().sum();
                assert!((integral - (2.0 - 2.0 * (-2.0 / eps).exp_m1())).abs() < 2e-14, "{mesh:?}, {eps}: {integral}");
            }
        }
    }
}
