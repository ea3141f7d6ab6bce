//! Gives the wanted tasks to workers. The first worker solves for the slice and the surface, so that the sliders never
//! wait for a study; the others share the rest.

use super::dom;
use super::worker::{Running, Worker};
use crate::message::{Message, post};
use crate::work::{Depth, Reply, Task, TaskOutcome};
use layerlab_setup::SetupError;
use std::ops::Range;

/// In milliseconds: how long setup and tab must rest before studies start. The moves of a slider come faster.
const REST: f64 = 90.0;
/// In milliseconds: for so long after a change, waiting for its solution is no rest. Or else a slow device would
/// start studies in the midst of a drag, and get slower still.
const SHORT_SOLVE: f64 = 300.0;
/// In milliseconds: how long an unwanted task may go on. Ending it costs a new worker, and the old one's references.
const GRACE: f64 = 300.0;
/// In milliseconds: how often these are checked.
const TICK: f64 = REST / 2.0;
/// More than there are workers, so that each can fail once before the page gives up.
const MOST_FAILED_STARTS: u32 = 6;
/// With one, a long task would hold up all others; each further one holds its own references in memory.
const FEWEST_FOR_STUDIES: usize = 2;
const MOST_FOR_STUDIES: usize = 4;

pub struct Pool {
    workers: Vec<Option<Worker>>,
    started: u32,
    failed_starts: u32,
    /// The task of the last worker that died. It gets one more try.
    suspect: Option<Task>,
    last_change: f64,
    last_hold: f64,
    was_solving: bool,
    is_ticking: bool,
}

/// What follows from a worker's death.
pub struct Loss {
    pub message: &'static str,
    /// Its task, if that has now ended two workers.
    pub given_up: Option<Task>,
}

impl Pool {
    /// An embedded page is a guest, perhaps one of many, and takes only one worker for studies.
    pub fn new(is_embedded: bool) -> Self {
        let spare_cores = (dom::window().navigator().hardware_concurrency() as usize).saturating_sub(1);
        let for_studies = if is_embedded { 1 } else { spare_cores.clamp(FEWEST_FOR_STUDIES, MOST_FOR_STUDIES) };
        let mut workers = Vec::new();
        workers.resize_with(1 + for_studies, || None);
        Self {
            workers,
            started: 0,
            failed_starts: 0,
            suspect: None,
            last_change: 0.0,
            last_hold: 0.0,
            was_solving: false,
            is_ticking: false,
        }
    }

    pub fn hold_studies(&mut self) {
        self.last_change = dom::now();
        self.last_hold = self.last_change;
    }

    fn is_at_rest(&mut self, is_solving: bool) -> bool {
        let now = dom::now();
        if (is_solving || self.was_solving) && now - self.last_change < SHORT_SOLVE {
            self.last_hold = now;
        }
        self.was_solving = is_solving;
        now - self.last_hold >= REST
    }

    pub fn note_tick(&mut self) {
        self.is_ticking = false;
    }

    pub fn is_broken(&self) -> bool {
        self.failed_starts >= MOST_FAILED_STARTS
    }

    /// The sum of the shares that are done of the running tasks.
    pub fn progress(&self) -> f64 {
        self.running(0..self.workers.len()).filter_map(|running| running.progress).sum()
    }

    pub fn silent_workers(&self) -> Vec<u32> {
        self.workers.iter().flatten().filter(|worker| worker.is_silent()).map(|worker| worker.id).collect()
    }

    pub fn dispatch(&mut self, frame: &[Task], others: &[Task]) {
        let rest = 1..self.workers.len();
        self.renew(0..1, frame, GRACE);
        let is_at_rest = self.is_at_rest(matches!(frame, [Task::Frame(_, Depth::Overview)]));
        if is_at_rest || !matches!(frame, [Task::Frame(_, Depth::Estimate)]) {
            self.hand_out(0..1, frame);
        }
        self.renew(rest.clone(), others, GRACE);
        if is_at_rest {
            self.hand_out(rest, others);
        }

        let has_work = !frame.is_empty() || !others.is_empty() || self.running(0..self.workers.len()).next().is_some();
        if has_work && !self.is_broken() && !self.is_ticking {
            self.is_ticking = true;
            dom::after(TICK, || post(Message::Tick));
        }
    }

    /// Ends all tasks at once.
    pub fn halt(&mut self) {
        self.renew(0..self.workers.len(), &[], 0.0);
    }

    fn running(&self, places: Range<usize>) -> impl Iterator<Item = &Running> {
        self.workers[places].iter().flatten().filter_map(|worker| worker.running.as_ref())
    }

    /// Ends the workers that have been busy for `grace` with what is not wanted, and fills the empty places.
    fn renew(&mut self, places: Range<usize>, wanted: &[Task], grace: f64) {
        for place in places {
            if let Some(Worker { running: Some(running), .. }) = &self.workers[place]
                && !wanted.iter().any(|task| running.task.serves(task))
                && dom::now() - running.since >= grace
            {
                self.workers[place] = None;
            }
            if self.workers[place].is_none() && !self.is_broken() {
                self.started += 1;
                self.workers[place] = Worker::start(self.started);
                if self.workers[place].is_none() {
                    self.failed_starts += 1;
                }
            }
        }
    }

    fn hand_out(&mut self, places: Range<usize>, wanted: &[Task]) {
        for task in wanted {
            if self.running(places.clone()).any(|running| running.task == *task) {
                continue;
            }
            match self.workers[places.clone()].iter_mut().flatten().find(|worker| worker.is_idle()) {
                Some(idle) => idle.give(task.clone()),
                None => return,
            }
        }
    }

    fn place_of(&self, id: u32) -> Option<usize> {
        self.workers.iter().position(|worker| worker.as_ref().is_some_and(|worker| worker.id == id))
    }

    /// Gives a task with its outcome, if the reply has one.
    pub fn hear(&mut self, id: u32, reply: Reply) -> Option<(Task, Result<TaskOutcome, SetupError>)> {
        let place = self.place_of(id)?;
        let worker = self.workers[place].as_mut()?;
        match reply {
            Reply::Ready => {
                worker.is_ready = true;
                self.failed_starts = 0;
            }
            Reply::Progress(share) => worker.running.as_mut()?.progress = Some(share),
            Reply::Interim(outcome) => return Some((worker.running.as_ref()?.task.clone(), Ok(outcome))),
            Reply::Done(outcome) => return Some((worker.running.take()?.task, outcome)),
        }
        None
    }

    /// `None` for a worker that has been replaced already.
    pub fn lose(&mut self, id: u32) -> Option<Loss> {
        let place = self.place_of(id)?;
        let mut worker = self.workers[place].take()?;
        if !worker.is_ready {
            self.failed_starts += 1;
        }
        let message = if self.is_broken() {
            "The solver cannot be started. Reload the page; Layerlab needs a browser from 2024 or later."
        } else {
            "The solver stopped unexpectedly, and was restarted."
        };
        let task = worker.running.take().map(|running| running.task);
        if task.is_some() && task == self.suspect {
            return Some(Loss { message, given_up: task });
        }
        self.suspect = task;
        Some(Loss { message, given_up: None })
    }
}
