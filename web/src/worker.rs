//! A worker: it computes one task after the other, and keeps solutions and references for the next.

use crate::protocol::{FrameRequest, Outcome, Overview, Reply, Task};
use js_sys::{Array, Date, Object, Uint8Array};
use layerlab_plot::{ErrorField, Field, MeshView, Slice};
use layerlab_setup::{Error, Setup};
use layerlab_solver::Solution;
use layerlab_study::{Lab, Study, check_trust, layer_sizes, mesh_csv, solution_csv};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

const PROGRESS_MILLISECONDS: f64 = 100.0;

#[derive(Default)]
struct Bench {
    lab: Lab,
    /// The present solution and the pinned one.
    solutions: Vec<(Setup, Rc<Solution>)>,
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

pub fn start() {
    let mut bench = Bench::default();
    let on_message = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        send(&Reply::Progress(0.0));
        let task = serde_wasm_bindgen::from_value(event.data()).map_err(|error| Error::new(error.to_string()));
        send(&Reply::Done(task.and_then(|task| bench.run(&task))));
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    send(&Reply::Ready);
}

fn send(reply: &Reply) {
    let (message, buffers) = (serde_wasm_bindgen::to_value(reply).unwrap_throw(), Array::new());
    collect_buffers(&message, &buffers);
    scope().post_message_with_transfer(&message, &buffers).unwrap_throw();
}

/// Typed arrays are handed over, not copied.
fn collect_buffers(value: &JsValue, buffers: &Array) {
    if let Some(bytes) = value.dyn_ref::<Uint8Array>() {
        buffers.push(&bytes.buffer());
    } else if value.is_object() {
        Object::values::<JsValue>(value.unchecked_ref()).iter().for_each(|inner| collect_buffers(&inner, buffers));
    }
}

fn progress() -> impl FnMut(f64) {
    let mut last = Date::now();
    move |share| {
        if Date::now() - last > PROGRESS_MILLISECONDS {
            last = Date::now();
            send(&Reply::Progress(share));
        }
    }
}

fn solve(setup: &Setup) -> Result<Solution, Error> {
    Ok(setup.resolve()?.discretise()?.solve_with_progress(progress())?)
}

impl Bench {
    fn run(&mut self, task: &Task) -> Result<Outcome, Error> {
        Ok(match task {
            Task::Frame(request, with_overview) => self.frame(request, *with_overview)?,
            Task::Field(setup, options) => Outcome::Field(Field::of(&solve(setup)?, options)?.into()),
            Task::ErrorMap(setup, options) => {
                Outcome::ErrorMap(ErrorField::of(&self.lab, &setup.resolve()?.discretise()?, options)?.into())
            }
            Task::LayerSizes(setup) => Outcome::Chart(layer_sizes(setup)?),
            Task::Plan(setup, plan) => Outcome::Study(Study::new(setup, plan)?.into()),
            Task::Rows(job) => Outcome::Rows(self.lab.run(job, progress())?),
            Task::Paper(job) => Outcome::Values(job.run(progress())?),
            Task::SolutionCsv(setup) => {
                let solution = solve(setup)?;
                check_trust(solution.discretisation())?;
                Outcome::Text(solution_csv(&solution)?)
            }
            Task::MeshCsv(setup) => Outcome::Text(mesh_csv(&setup.resolve()?.discretise()?)),
        })
    }

    fn solution(&mut self, setup: &Setup) -> Result<Rc<Solution>, Error> {
        if let Some((_, solution)) = self.solutions.iter().find(|(known, _)| known == setup) {
            return Ok(solution.clone());
        }
        let solution = Rc::new(solve(setup)?);
        self.solutions.push((setup.clone(), solution.clone()));
        Ok(solution)
    }

    fn frame(
        &mut self,
        FrameRequest { setup, pinned, options, t }: &FrameRequest,
        with_overview: bool,
    ) -> Result<Outcome, Error> {
        self.solutions.retain(|(known, _)| known == setup || Some(known) == pinned.as_ref());
        let (solution, pinned) =
            (self.solution(setup)?, pinned.as_ref().map(|pinned| self.solution(pinned)).transpose());
        let slice = Slice::of(&solution, pinned.as_ref().ok().and_then(Option::as_deref), *t, options)?;
        if !with_overview {
            return Ok(Outcome::Frame(slice.into(), None));
        }
        let discretisation = solution.discretisation();
        let pinned_fault =
            pinned.and_then(|pinned| pinned.map_or(Ok(()), |pinned| check_trust(pinned.discretisation())));
        let faults = [
            check_trust(discretisation).map_err(|error| format!("Take care: {error}.")),
            pinned_fault.map_err(|error| format!("The pinned setup: {error}.")),
        ];
        let overview = Overview {
            field: Field::of(&solution, options)?,
            mesh: MeshView::of(discretisation, options),
            notes: setup.resolve()?.notes(discretisation),
            warnings: faults.into_iter().filter_map(Result::err).collect(),
            cells: discretisation.mesh().cells(),
            unknowns: discretisation.unknowns(),
        };
        Ok(Outcome::Frame(slice.into(), Some(overview.into())))
    }
}
