//! What a worker does with a task. It keeps solutions and references for the next.

use super::protocol::{FrameRequest, Outcome, Overview, Task};
use layerlab_plot::{ErrorField, Field, MeshView, Slice};
use layerlab_setup::{Error, Setup};
use layerlab_solver::Solution;
use layerlab_study::{Lab, Study, check_trust, layer_sizes, mesh_csv, solution_csv};
use std::rc::Rc;

/// Receives the share of a task that is done.
type Progress<'a> = &'a mut dyn FnMut(f64);

#[derive(Default)]
pub struct Bench {
    lab: Lab,
    /// The present solution and the pinned one.
    solutions: Vec<(Setup, Rc<Solution>)>,
}

fn solve(setup: &Setup, progress: Progress) -> Result<Solution, Error> {
    Ok(setup.resolve()?.discretise()?.solve_with_progress(progress)?)
}

impl Bench {
    pub fn run(&mut self, task: &Task, progress: Progress) -> Result<Outcome, Error> {
        Ok(match task {
            Task::Frame(request, with_overview) => self.frame(request, *with_overview, progress)?,
            Task::Field(setup, options) => Outcome::Field(Field::of(&solve(setup, progress)?, options)?.into()),
            Task::ErrorMap(setup, options) => {
                Outcome::ErrorMap(ErrorField::of(&self.lab, &setup.resolve()?.discretise()?, options)?.into())
            }
            Task::LayerSizes(setup) => Outcome::Chart(layer_sizes(setup)?),
            Task::Plan(setup, plan) => Outcome::Study(Study::new(setup, plan)?.into()),
            Task::Rows(job) => Outcome::Rows(self.lab.run(job, progress)?),
            Task::Paper(job) => Outcome::Values(job.run(progress)?),
            Task::SolutionCsv(setup) => {
                let solution = solve(setup, progress)?;
                check_trust(solution.discretisation())?;
                Outcome::File("layerlab-solution.csv".into(), solution_csv(&solution)?)
            }
            Task::MeshCsv(setup) => {
                Outcome::File("layerlab-mesh.csv".into(), mesh_csv(&setup.resolve()?.discretise()?))
            }
        })
    }

    fn solution(&mut self, setup: &Setup, progress: Progress) -> Result<Rc<Solution>, Error> {
        if let Some((_, solution)) = self.solutions.iter().find(|(known, _)| known == setup) {
            return Ok(solution.clone());
        }
        let solution = Rc::new(solve(setup, progress)?);
        self.solutions.push((setup.clone(), solution.clone()));
        Ok(solution)
    }

    fn frame(&mut self, request: &FrameRequest, with_overview: bool, progress: Progress) -> Result<Outcome, Error> {
        let FrameRequest { setup, pinned, options, t } = request;
        self.solutions.retain(|(known, _)| known == setup || Some(known) == pinned.as_ref());
        let solution = self.solution(setup, progress)?;
        // A pinned setup that fails must not hide the present one, so its error becomes a warning.
        let pinned = pinned.as_ref().map(|pinned| self.solution(pinned, progress));
        let compared = match &pinned {
            Some(Ok(pinned)) => Some(pinned.as_ref()),
            _ => None,
        };
        let slice = Slice::of(&solution, compared, *t, options)?;
        if !with_overview {
            return Ok(Outcome::Frame(slice.into(), None));
        }

        let discretisation = solution.discretisation();
        let mut warnings = Vec::new();
        if let Err(error) = check_trust(discretisation) {
            warnings.push(format!("Take care: {error}."));
        }
        if let Some(pinned) = pinned
            && let Err(error) = pinned.and_then(|pinned| check_trust(pinned.discretisation()))
        {
            warnings.push(format!("The pinned setup: {error}."));
        }
        let model = setup.resolve()?;
        let overview = Overview {
            field: Field::of(&solution, options)?,
            mesh: MeshView::of(discretisation, options),
            reading: model.reading(discretisation),
            notes: model.notes(discretisation),
            warnings,
            cells: discretisation.mesh().cells(),
            unknowns: discretisation.unknowns(),
        };
        Ok(Outcome::Frame(slice.into(), Some(overview.into())))
    }
}
