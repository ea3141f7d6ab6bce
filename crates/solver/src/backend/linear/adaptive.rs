//! The tuned kernel as a [`Backend`]. Its resolution is a [`Grid`] for the whole space-time domain.

use super::comparison::{Comparison, Tails, size_of};
use super::first_grid::{MAX_CELLS, first_grid, growth_rate};
use super::grid::{Grid, Partition};
use super::options::GRID;
use super::refine::refine;
use super::stages::FLUSH;
use super::stepper::LinearStepper;
use super::unseen::{Demand, resolve};
use crate::backend::Backend;
use crate::estimate::{
    ESTIMATE, Evidence, Jumps, Rounds, Unseen, agreed_amplification, amplification, check_exact, judge, round_off,
};
use crate::layers::Analysis;
use crate::model::LinearEquation;
use crate::{Discretisation, Error, Problem, Solution};

pub(crate) struct LinearBackend<'a> {
    problem: &'a Problem,
    analysis: Analysis,
    jumps: Jumps,
    /// See [`growth_rate`].
    growth_rate: f64,
    /// The operations that may still be spent.
    budget: f64,
    tolerance: f64,
    grid: Grid,
    /// What the last round has shown.
    tails: Tails,
    amplification: f64,
    failures: usize,
}

fn beyond_the_limits(grid: &Grid) -> Error {
    let steps = if grid.times.parts() > 1 { format!(" and {} steps", grid.times.parts()) } else { String::new() };
    let cells = grid.cell_count();
    Error::TooLarge(format!(
        "its layers or oscillations need {cells} cells{steps}, which is beyond the limits of time and memory"
    ))
}

impl<'a> LinearBackend<'a> {
    pub fn new(problem: &'a Problem, equation: LinearEquation, budget: f64) -> Result<Self, Error> {
        let analysis = Analysis::thorough(equation, None)?;
        check_exact(&analysis.model, &analysis.layers.points.all)?;
        let jumps = Jumps::of(&analysis.model, &analysis.layers.points.all);
        Ok(Self {
            growth_rate: growth_rate(&analysis, &jumps),
            jumps,
            grid: Grid::new(&analysis.layers, [1, 0], Partition(vec![0.0; 2]), |flank| {
                Partition(vec![0.0, flank.length])
            }),
            tolerance: 0.0,
            tails: Tails::default(),
            amplification: 1.0,
            failures: 0,
            problem,
            analysis,
            budget,
        })
    }

    /// Refines the grid for the closest bound on the data that the limits allow.
    fn see_data(&mut self, mut demand: Demand) -> Unseen {
        let mut first = None;
        loop {
            let mut finer = self.grid.clone();
            let unseen = resolve(&self.analysis, &mut finer, demand);
            // The closest look tells the place best.
            let unseen = Unseen { effect: unseen.effect, ..*first.get_or_insert(unseen) };
            if unseen.effect <= demand.allowed || demand.room == 0 {
                self.grid = finer;
                return unseen;
            }
            demand.allowed *= GRID.wider_for_data;
            if demand.allowed > GRID.most_for_data * demand.size || demand.allowed == 0.0 {
                demand.room = 0;
            }
        }
    }

    /// Solves on `check`, and compares. `first` is the stepper that gave `solution`.
    fn evidence(
        &mut self,
        solution: Solution,
        mut first: LinearStepper,
        check: Discretisation,
        unseen: Unseen,
    ) -> Result<Evidence, Error> {
        let mut second = LinearStepper::new(&check)?;
        let rate = self.growth_rate;
        let growth = rate * self.problem.end_time.unwrap_or(0.0);
        let Comparison { gaps, size, tails } = Comparison::new(&solution, &mut second, &self.jumps, rate)?;
        self.tails = tails;
        let model = check.model();
        // The solves flush what is smaller to zero.
        let (mut noise, mut magnified) = (FLUSH, Some(1.0));
        if model.end_time.is_none() {
            noise += round_off(&mut second)?[0];
            if !check.is_stable() {
                let low = amplification(&mut first, model, &[1.0])?;
                magnified = agreed_amplification(low, amplification(&mut second, model, &[1.0])?);
            }
        }
        self.amplification = magnified.unwrap_or(self.amplification);

        Ok(Evidence {
            solution,
            gaps,
            size,
            round_off: noise,
            remainder: 0.0,
            unseen,
            amplification: magnified,
            growth,
            check,
        })
    }
}

impl Backend for LinearBackend<'_> {
    fn start(&mut self, tolerance: f64) -> Result<(), Error> {
        (self.tolerance, self.amplification, self.failures) = (tolerance, 1.0, 0);
        self.grid = first_grid(&self.analysis, &self.jumps, self.growth_rate, tolerance)?;
        Ok(())
    }

    /// The grid is first refined until it sees the data.
    fn solve(&mut self, _: &mut dyn FnMut(f64)) -> Result<Rounds, Error> {
        loop {
            let grid = &self.grid;
            let check = match grid.discretise(self.problem, &self.analysis, ESTIMATE.raise) {
                Ok(check) if grid.cell_count() <= MAX_CELLS && check.operations() <= self.budget => check,
                Ok(_) | Err(Error::TooLarge(_)) => return Err(beyond_the_limits(grid)),
                Err(error) => return Err(error),
            };
            let discretisation = grid.discretise(self.problem, &self.analysis, 0)?;
            self.budget -= discretisation.operations();
            let (solution, stepper) = discretisation.solve_and_keep_factors(|_| {})?;
            let size = size_of(&solution)?;
            let parts = grid.cell_count() * grid.times.parts();
            // Half of what is left, since another round is likely.
            let room = (0.5 * parts as f64 * self.budget / check.operations()) as usize;
            let room = room.min(MAX_CELLS * grid.times.parts());
            let allowed = GRID.for_data * self.tolerance * size / self.amplification;
            let mut unseen = self.see_data(Demand { size, allowed, room });
            if self.grid.cell_count() * self.grid.times.parts() == parts {
                self.budget -= check.operations();
                unseen.effect *= self.amplification;
                return Ok(judge(vec![self.evidence(solution, stepper, check, unseen)?], &self.jumps));
            }
        }
    }

    fn refine(&mut self, rounds: &Rounds, share: f64) -> bool {
        // The data are as well seen as they can be.
        let unseen = rounds[0].evidence.unseen.effect;
        if unseen > 0.5 * self.tolerance * rounds[0].size() && rounds[0].of_the_grid() <= unseen {
            return false;
        }
        refine(&mut self.grid, &self.tails, share, &[&[0.0], &self.jumps.features[..]].concat())
    }

    fn refine_everywhere(&mut self) {
        self.grid.halve_cells();
    }

    fn recover(&mut self, error: Error) -> Result<(), Error> {
        self.failures += 1;
        let steps_may_help =
            self.analysis.equation().coefficients_vary() && self.grid.times.parts() <= GRID.most_steps_to_converge;
        match (error, self.problem.end_time) {
            (Error::Unsolvable(_), Some(_)) if steps_may_help => self.grid.times.halve(),
            (Error::Unsolvable(_), None) if self.failures < GRID.singular_grids => self.grid.halve_cells(),
            (Error::Unsolvable(_), None) => return Err(Error::singular()),
            (error, _) => return Err(error),
        }
        Ok(())
    }
}
