//! Gives the wanted tasks to workers. The first worker solves for the slice and the surface, so that the sliders never
//! wait for a study; the others share the rest.

use super::pool::Worker;
use super::{App, dom, status, with_app};
use crate::protocol::{Reply, Task};
use layerlab_setup::Error;

/// In milliseconds: how long setup and tab must rest before studies start, how long a task that is no longer wanted
/// may go on, and how often both are checked.
const REST: f64 = 90.0;
const GRACE: f64 = 300.0;
const TICK: f64 = 45.0;
const MOST_FAILED_STARTS: u32 = 6;

#[derive(Default)]
pub struct Schedule {
    pub is_stopped: bool,
    workers: Vec<Option<Worker>>,
    started: u32,
    failed_starts: u32,
    /// The task of the last worker that died. It gets one more try.
    suspect: Option<Task>,
    last_change: f64,
    is_ticking: bool,
}

impl Schedule {
    pub fn note_change(&mut self) {
        self.last_change = dom::now();
    }

    pub fn is_broken(&self) -> bool {
        self.failed_starts >= MOST_FAILED_STARTS
    }

    /// The sum of the shares that are done of the running tasks.
    pub fn progress(&self) -> f64 {
        self.workers.iter().flatten().filter_map(|worker| worker.running.as_ref()?.progress).sum()
    }

    /// Hands out `wanted` to the workers in `places`, and ends those that have long been busy with anything else.
    fn assign(&mut self, places: std::ops::Range<usize>, wanted: &[Task], may_start: bool) {
        let grace = if self.is_stopped { 0.0 } else { GRACE };
        for place in places.clone() {
            let running = self.workers[place].as_ref().and_then(|worker| worker.running.as_ref());
            if running.is_some_and(|running| {
                !wanted.iter().any(|task| serves(&running.task, task)) && dom::now() - running.since >= grace
            }) {
                self.workers[place] = None;
            }
            if self.workers[place].is_none() && !self.is_broken() {
                self.started += 1;
                self.workers[place] = Worker::start(self.started);
                self.failed_starts += u32::from(self.workers[place].is_none());
            }
        }
        for task in wanted.iter().filter(|_| may_start) {
            let workers = &mut self.workers[places.clone()];
            if !workers
                .iter()
                .flatten()
                .any(|worker| worker.running.as_ref().is_some_and(|running| running.task == *task))
            {
                let Some(idle) = workers.iter_mut().flatten().find(|worker| worker.is_idle()) else { return };
                idle.give(task.clone());
            }
        }
    }

    fn place_of(&mut self, id: u32) -> Option<&mut Option<Worker>> {
        self.workers.iter_mut().find(|worker| worker.as_ref().is_some_and(|worker| worker.id == id))
    }
}

/// A solve is still of use where only the time or the axis has changed since it began.
fn serves(running: &Task, wanted: &Task) -> bool {
    match (running, wanted) {
        (Task::Frame(running, _), Task::Frame(wanted, _)) => running.setup == wanted.setup,
        _ => running == wanted,
    }
}

impl App {
    pub(super) fn dispatch(&mut self) {
        let silent: Vec<u32> = self
            .schedule
            .workers
            .iter()
            .flatten()
            .filter(|worker| worker.is_silent())
            .map(|worker| worker.id)
            .collect();
        silent.into_iter().for_each(|id| self.lose_worker(id));

        let (schedule, results) = (&mut self.schedule, &self.results);
        if schedule.workers.is_empty() {
            let cores = dom::window().navigator().hardware_concurrency() as usize;
            let helpers = if self.embed.is_some() { 1 } else { cores.saturating_sub(1).clamp(2, 4) };
            schedule.workers.resize_with(1 + helpers, || None);
        }
        let (frame, others) = if schedule.is_stopped {
            (&[][..], &[][..])
        } else {
            (results.wanted_frame.as_slice(), &results.wanted[..])
        };
        schedule.assign(0..1, frame, true);
        let is_at_rest = schedule.last_change == 0.0 || dom::now() - schedule.last_change >= REST;
        schedule.assign(1..schedule.workers.len(), others, is_at_rest);

        let is_working = schedule.workers.iter().flatten().any(|worker| worker.running.is_some());
        if (is_working || !others.is_empty())
            && !schedule.is_broken()
            && !std::mem::replace(&mut schedule.is_ticking, true)
        {
            dom::after(TICK, || with_app(|app| app.schedule.is_ticking = false));
        }
    }

    pub(super) fn hear(&mut self, id: u32, reply: Reply) {
        let Some(Some(worker)) = self.schedule.place_of(id) else { return };
        match reply {
            Reply::Ready => (worker.is_ready, self.schedule.failed_starts) = (true, 0),
            Reply::Progress(share) => worker.running.iter_mut().for_each(|running| running.progress = Some(share)),
            Reply::Done(outcome) => worker
                .running
                .take()
                .into_iter()
                .zip([outcome])
                .for_each(|(running, outcome)| self.receive(running.task, outcome)),
        }
    }

    pub(super) fn lose_worker(&mut self, id: u32) {
        let Some(mut worker) = self.schedule.place_of(id).and_then(Option::take) else { return };
        self.schedule.failed_starts += u32::from(!worker.is_ready);
        status::tell(match self.schedule.is_broken() {
            true => "The solver cannot be started. Reload the page; Layerlab needs a browser from 2024 or later.",
            false => "The solver stopped unexpectedly, and was restarted.",
        });
        match worker.running.take().map(|running| running.task) {
            Some(task) if self.schedule.suspect.as_ref() == Some(&task) => {
                self.receive(
                    task,
                    Err(Error::new("the solver stopped twice on this setup; it may have run out of memory")),
                );
            }
            task => self.schedule.suspect = task,
        }
    }
}
