//! What a worker does with a task. It keeps solutions and references for the next.

use super::frame;
use super::protocol::{Depth, FrameRequest, Overview, Reply, Task, TaskOutcome};
use super::solved::{News, SolvedSetup};
use crate::state::gallery;
use layerlab_plot::{ErrorField, Options, SampledField, sketch};
use layerlab_setup::{Key, Setup, SetupError};
use layerlab_solver::{Discretisation, Solution};
use layerlab_study::{Check, Lab, Study, layer_sizes, mesh_csv_at, slice_csv, solution_csv};
use std::rc::Rc;

/// An exported solution only has to be one that can be trusted at all, so its estimate need not be sharp. Nor does a
/// sketch show more.
const NEGLIGIBLE: f64 = 1e-3;

/// What a task has to tell while it runs. An interim reply takes work, and is only called for when one is due.
pub enum Offer<'a> {
    Progress(f64),
    Interim(&'a dyn Fn() -> Option<Reply>),
}

pub type Reporter<'a> = &'a mut dyn FnMut(Offer);

#[derive(Default)]
pub struct Bench {
    lab: Lab,
    /// The present solution and the pinned one.
    solutions: Vec<(Setup, Rc<SolvedSetup>)>,
}

fn discretise(setup: &Setup) -> Result<Discretisation, SetupError> {
    let model = setup.resolve()?;
    match model.tolerance {
        Some(tolerance) => Ok(model.problem.solve_to(tolerance, |_| {})?.solution().discretisation().clone()),
        None => model.discretise(),
    }
}

/// As the figures show it, even short of its tolerance.
fn shown(setup: &Setup) -> Result<Solution, SetupError> {
    Ok(SolvedSetup::new(setup, None, &mut |_| {})?.solution().clone())
}

fn trusted(setup: &Setup) -> Result<Solution, SetupError> {
    Ok(setup.resolve()?.answer(NEGLIGIBLE)?.solution()?.into_owned())
}

fn sketch_of(index: usize) -> Result<String, SetupError> {
    let exhibit = gallery::exhibits().nth(index).ok_or(SetupError::new("the gallery has no such exhibit"))?;
    let model = exhibit.setup().resolve()?;
    let solution = match model.tolerance {
        Some(_) => model.problem.solve_to(NEGLIGIBLE, |_| {})?.solution().clone(),
        None => model.discretise()?.solve()?,
    };
    let mut options = Options::default();
    options.is_stretched = exhibit.is_stretched();
    sketch(&solution, &options)
}

fn differ_only_in_eps(first: &Setup, second: &Setup) -> bool {
    let [first, second] = [first, second].map(|setup| setup.replacing(&[(Key::Eps, ""), (Key::GuessEps, "")]));
    first == second
}

fn interim(request: &FrameRequest, so_far: &SolvedSetup) -> Option<Reply> {
    let overview = frame::overview(request, so_far, None).ok()?;
    let overview = Overview { is_interim: true, is_settled: false, is_final: false, warning: None, ..overview };
    Some(Reply::Interim(TaskOutcome::Frame(frame::slice(request, so_far, None).ok()?.into(), Some(overview.into()))))
}

impl Bench {
    pub fn run(&mut self, task: &Task, report: Reporter) -> Result<TaskOutcome, SetupError> {
        let progress: &mut dyn FnMut(f64) = &mut |share| report(Offer::Progress(share));
        Ok(match task {
            Task::Frame(request, depth) => self.frame(request, *depth, report)?,
            Task::Field(setup, options) => TaskOutcome::Field(
                SampledField::of(&discretise(setup)?.solve_with_progress(progress)?, options)?.into(),
            ),
            Task::ErrorMap(setup, options) => {
                TaskOutcome::ErrorMap(ErrorField::of(&self.lab, &discretise(setup)?, options)?.into())
            }
            Task::OverEps(setup, options) => TaskOutcome::Field(SampledField::over_eps(setup, options)?.into()),
            Task::Sketch(index) => TaskOutcome::Sketch(sketch_of(*index)?),
            Task::LayerSizes(setup) => TaskOutcome::Chart(layer_sizes(setup)?),
            Task::Plan(setup, plan) => TaskOutcome::Study(Study::new(setup, plan)?.into()),
            Task::Rows(job) => TaskOutcome::Rows(self.lab.run(job, progress)?),
            Task::Paper(job) => TaskOutcome::Values(job.run(progress)?),
            Task::SolutionCsv(setup) => {
                TaskOutcome::File("layerlab-solution.csv".into(), solution_csv(&trusted(setup)?)?)
            }
            Task::SliceCsv(request) => {
                // A pinned setup that fails is not in the slice either.
                let pinned = request.pinned.as_ref().and_then(|pinned| shown(pinned).ok());
                TaskOutcome::File(
                    "layerlab-slice.csv".into(),
                    slice_csv(&trusted(&request.setup)?, request.t, None, pinned.as_ref())?,
                )
            }
            Task::Check(setup, files) => TaskOutcome::Check(Check::each(setup, files)?.into()),
            Task::MeshCsv(setup, t) => TaskOutcome::File("layerlab-mesh.csv".into(), mesh_csv_at(&shown(setup)?, *t)?),
        })
    }

    fn solved(
        &mut self,
        setup: &Setup,
        last: Option<&SolvedSetup>,
        request: &FrameRequest,
        report: Reporter,
    ) -> Result<Rc<SolvedSetup>, SetupError> {
        if let Some((_, solved)) = self.solutions.iter().find(|(known, _)| known == setup) {
            return Ok(solved.clone());
        }
        let solved = Rc::new(SolvedSetup::new(setup, last, &mut |news| match news {
            News::Progress(share) => report(Offer::Progress(share)),
            News::Interim(so_far) if *setup == request.setup => report(Offer::Interim(&|| interim(request, so_far))),
            News::Interim(_) => {}
        })?);
        self.solutions.push((setup.clone(), solved.clone()));
        Ok(solved)
    }

    fn frame(&mut self, request: &FrameRequest, depth: Depth, report: Reporter) -> Result<TaskOutcome, SetupError> {
        let is_at_rest = depth == Depth::Estimate;
        let last = self.solutions.iter().rfind(|(known, _)| !is_at_rest && differ_only_in_eps(known, &request.setup));
        let last = last.map(|(_, solved)| solved.clone());
        let is_wanted = |known: &Setup| *known == request.setup || Some(known) == request.pinned.as_ref();
        self.solutions.retain(|(known, solved)| is_wanted(known) && !(is_at_rest && solved.is_warm));
        let own = self.solved(&request.setup, last.as_deref(), request, report)?;
        let pinned = request.pinned.as_ref().map(|pinned| self.solved(pinned, None, request, report));
        let pinned = pinned.as_ref().map(Result::as_deref);
        let compared = pinned.and_then(Result::ok);
        if is_at_rest {
            for solved in compared.into_iter().chain([&*own]) {
                solved.estimate();
            }
        }
        let overview = if depth == Depth::Slice { None } else { Some(frame::overview(request, &own, pinned)?.into()) };
        Ok(TaskOutcome::Frame(frame::slice(request, &own, compared)?.into(), overview))
    }
}
