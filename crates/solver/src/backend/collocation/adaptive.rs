//! The collocation kernel as a [`Backend`]. Its resolution is a threshold for the error of each cell and step.

use super::options::{AIM, MARCH};
use super::outcome::Collocated;
use super::solver::CollocationSolver;
use crate::backend::{Backend, first_degrees, least_size, scale_beside};
use crate::error::unfixed;
use crate::estimate::{ESTIMATE, Evidence, Gaps, Rounds, Unseen, judge};
use crate::model::JUST_BESIDE;
use crate::numerics::largest;
use crate::{Discretisation, Error, Point, Problem, Solution};
use std::sync::Arc;

/// A problem is singular once the two degrees have disagreed on its amplification on so many grids.
const SINGULAR: usize = 3;

pub(crate) struct CollocationBackend<'a> {
    problem: &'a Problem,
    solver: CollocationSolver,
    tolerance: f64,
    threshold: f64,
    /// The grids on which the two degrees have disagreed on the amplification.
    disagreements: usize,
}

impl<'a> CollocationBackend<'a> {
    /// `last` is a solution of the same problem at another ε.
    pub fn new(problem: &'a Problem, budget: f64, last: Option<&Solution>) -> Result<Self, Error> {
        let solver = CollocationSolver::new(
            problem,
            budget,
            last.and_then(|own| own.discretisation().collocated()).map(|own| &**own),
        )?;
        Ok(Self { problem, solver, tolerance: 0.0, threshold: 0.0, disagreements: 0 })
    }

    /// The higher k and q. In a march in x, memory makes long steps pay.
    fn degrees(&self) -> [usize; 2] {
        let [k, q] = first_degrees(self.tolerance);
        let model = &self.solver.compiled.model;
        let more = if model.start_of_a_march().is_some() && !model.mixed().integrals.is_empty() { 6 } else { 0 };
        [(k + ESTIMATE.raise).next_multiple_of(2) + more, q + ESTIMATE.raise]
    }

    fn evidence(&self, collocated: &Arc<Collocated>) -> Result<Vec<Evidence>, Error> {
        let Collocated { pair, mesh, .. } = &**collocated;
        let solution = Discretisation::of_collocated(self.problem, collocated, 0)?.solve()?;
        let check = Discretisation::of_collocated(self.problem, collocated, 1)?;
        let fields = collocated.model.fields.len();
        let sizes = &pair.sizes()[..fields];
        let (high, gap) = (pair.solutions[0].last(), pair.solutions[0].last().less(&pair.solutions[1].last()));
        let of_field = |(field, scale): (usize, f64)| {
            let size = if largest(sizes) == 0.0 { 0.0 } else { scale };
            let mut gaps = Gaps::new(size);
            match pair.gaps.get(field) {
                Some(own) => own
                    .iter()
                    .zip(&check.times()[1..])
                    .for_each(|(&gap, &end)| gaps.push(&[gap], pair.jumps.weight(end))),
                None => {
                    let of_cell = |[left, right]: [Point; 2]| {
                        gap.bound(gap.layout.cells.locate(left.moved(0.5 * right.distance_from(left))).0, field, 0)
                    };
                    gaps.push(&mesh.intervals().map(of_cell).collect::<Vec<_>>(), 1.0);
                }
            }
            let of_the_end = collocated.end_moves() * collocated.model.length() * high.largest_bound(field, 1);
            Some(Evidence {
                solution: solution.unknown(field)?,
                check: check.clone(),
                round_off: pair.round_off(field)
                    + if pair.noise.is_empty() && pair.gaps.is_empty() {
                        f64::EPSILON * size * mesh.cells() as f64
                    } else {
                        0.0
                    },
                remainder: pair.remainder * size + pair.of_the_cut(field, 0, size) + of_the_end,
                unseen: Unseen { effect: pair.unseen.effect * size + pair.missed_of(field), ..pair.unseen },
                amplification: pair.amplification,
                growth: pair.growth,
                gaps,
                size,
            })
        };
        let bulk = largest(sizes).min(if pair.gaps.is_empty() {
            high.layout.bulk(&high.layout.magnitudes(&high.values))
        } else {
            f64::INFINITY
        });
        Ok(sizes
            .iter()
            .map(|&size| scale_beside(size, bulk).max(least_size(bulk, self.tolerance)))
            .enumerate()
            .filter_map(of_field)
            .collect())
    }
}

impl Backend for CollocationBackend<'_> {
    fn start(&mut self, tolerance: f64) -> Result<(), Error> {
        let model = &self.solver.compiled.model;
        let aim = if model.end_time.is_some() || model.start_of_a_march().is_some() {
            AIM.first_in_a_march
        } else {
            AIM.first
        };
        (self.tolerance, self.threshold) = (tolerance, (aim * tolerance).max(AIM.least));
        Ok(())
    }

    fn solve(&mut self, progress: &mut dyn FnMut(f64)) -> Result<Rounds, Error> {
        let pair = self.solver.pair(self.degrees(), self.threshold, progress)?;

        self.disagreements += usize::from(pair.amplification.is_none());
        if self.disagreements == SINGULAR {
            return Err(unfixed());
        }
        let collocated = Arc::new(Collocated::new(&self.solver, self.problem, pair)?);
        Ok(judge(self.evidence(&collocated)?, &collocated.pair.jumps))
    }

    fn refine(&mut self, rounds: &Rounds, share: f64) -> bool {
        if rounds[0].evidence.amplification.is_none() {
            self.refine_everywhere();
            return true;
        }
        // What has decayed may have grown again, and then needs all its digits.
        let has_regrown = self.solver.compiled.model.start_of_a_march().is_some()
            && share < MARCH.least_size
            && rounds[0].evidence.growth > 0.0;
        if has_regrown && std::mem::replace(&mut self.solver.least_share, JUST_BESIDE) > JUST_BESIDE {
            return true;
        }
        let lower = self.threshold * share.clamp(AIM.most_tightening, AIM.least_tightening);
        std::mem::replace(&mut self.threshold, lower.max(AIM.least)) > AIM.least
    }

    fn refine_everywhere(&mut self) {
        self.solver.halve_all_cells();
    }

    fn recover(&mut self, error: Error) -> Result<(), Error> {
        Err(error)
    }
}
