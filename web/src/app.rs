//! The loop of the page. An action updates the state; its effects run; the panels collect what they show; the pool
//! computes what is missing; and controls and panels show the page as it then is.

use crate::browser::pool::Pool;
use crate::browser::{address, dom, files, screen, storage};
use crate::controls::{self, Control, new_parameter, status};
use crate::message::{self, Message, send};
use crate::page::Page;
use crate::panels::{self, Board};
use crate::state::{Action, Chosen, Effect, Facts, Lessons, PageState, sentence, update};
use crate::work::{PageResults, Recall, Task, TaskOutcome};
use layerlab_setup::SetupError;

struct App {
    page: Page,
    pool: Pool,
    controls: Control,
    board: Board,
    recall: Recall,
}

pub fn start() {
    let mut state = PageState::new(address::embed(), Lessons::new(storage::load_lesson()));
    // Frames share the storage of their tab.
    let solved = if state.embed.is_none() { storage::load_solved() } else { None };
    if let Some(setup) = &solved {
        state.recall(setup);
    }
    let mut app = App {
        pool: Pool::new(state.embed.is_some()),
        page: Page { state, results: PageResults::default(), prefers_dark: screen::prefers_dark() },
        controls: controls::mount_all(),
        board: panels::mount_all(),
        recall: Recall::new(solved),
    };
    message::deliver_to(Box::new(move |message| {
        app.handle(message);
        app.dispatch();
    }));
    screen::watch();
    files::accept_drops();
    address::follow();
}

impl App {
    fn handle(&mut self, message: Message) {
        match message {
            Message::Act(action) => self.act(action),
            Message::WithPage(handler) => {
                if let Some(action) = handler(&self.page) {
                    self.act(action);
                }
            }

            Message::Reply(worker, reply) => {
                if let Some((task, outcome)) = self.pool.hear(worker, reply) {
                    self.receive(task, outcome);
                }
            }
            Message::WorkerLost(worker) => self.lose_worker(worker),
            Message::Tick => self.pool.note_tick(),

            Message::Draw => self.board.draw_outdated(&self.page),
            Message::Resized => self.board.fit(&self.page),
            Message::NewLook => {
                self.page.prefers_dark = screen::prefers_dark();
                self.board.redraw_all(&self.page.state);
                self.show();
            }
            Message::CanvasEvent(panel, event) => {
                if let Some(action) = self.board.react(panel, &event, &self.page) {
                    self.act(action);
                }
            }
            Message::Rested(panel, since) => self.board.sharpen(panel, since, &self.page.state),
            Message::Overdue(panel, since) => self.board.dim(panel, since),
            Message::ShowNumbers(panel) => self.board.show_numbers(panel, &self.page),
            Message::Export { panel, format, button } => match self.board.export(panel, format, &button, &self.page) {
                // An earlier refusal no longer holds.
                panels::Export::Done => self.act(Action::Dismiss),
                panels::Export::Refused(reason) => self.act(Action::Tell(reason.into())),
                panels::Export::Needs(task) => {
                    self.page.results.download(task);
                    self.collect();
                }
            },
        }
    }

    fn act(&mut self, action: Action) {
        let facts = Facts {
            now: dom::now(),
            prefers_dark: self.page.prefers_dark,
            prefers_reduced_motion: screen::prefers_reduced_motion(),
            is_solving: self.page.results.is_solving(),
            chosen: self.page.adapted().map(|own| Chosen { cells: own.cells, k: own.degrees[0], q: own.degrees[1] }),
        };
        for effect in update(&mut self.page.state, action, facts) {
            self.run(effect);
        }
        self.show();
    }

    fn run(&mut self, effect: Effect) {
        match effect {
            Effect::Compute => {
                self.page.results.is_stopped = false;
                self.collect();
            }
            Effect::HoldStudies => self.pool.hold_studies(),
            Effect::Recall(setup) => {
                self.recall = Recall::new(Some(setup));
                self.collect();
            }
            Effect::StopWork => self.page.results.stop(),
            Effect::Redraw => self.board.redraw_all(&self.page.state),
            Effect::After(milliseconds, action) => dom::after(milliseconds, move || send(action)),
            Effect::NextFrame(action) => dom::next_frame(move || send(action)),
            Effect::WriteAddress { link, starts_entry } => address::write(&link, starts_entry),
            Effect::StoreLesson(file) => storage::store_lesson(&file),
            Effect::SaveFile { name, text } => files::save(&name, text.as_bytes()),
            Effect::FullScreen(is_on) => screen::fill(is_on),
            Effect::ClearNewParameter => new_parameter::clear(),
        }
    }

    fn receive(&mut self, task: Task, outcome: Result<TaskOutcome, SetupError>) {
        if let (Task::Frame(request, _), Ok(TaskOutcome::Frame(_, Some(overview)))) = (&task, &outcome)
            && overview.is_settled
            && self.page.state.embed.is_none()
        {
            storage::store_solved(&request.setup);
        }
        let download = self.page.results.receive(task, outcome);
        self.collect();
        self.show();
        match download {
            Some(Ok(TaskOutcome::File(name, text))) => files::save(&name, text.as_bytes()),
            Some(Err(error)) => self.act(Action::Tell(format!("Nothing was exported: {}", sentence(&error)))),
            _ => {}
        }
    }

    fn lose_worker(&mut self, worker: u32) {
        let Some(loss) = self.pool.lose(worker) else { return };
        self.act(Action::Tell(loss.message.into()));
        if let Some(task) = loss.given_up {
            let error = SetupError::new("the solver stopped twice on this setup; it may have run out of memory");
            self.receive(task, Err(error));
        }
    }

    fn collect(&mut self) {
        self.recall.collect(&self.page.state, &mut self.page.results, &mut |state, results| {
            results.begin_round(state);
            self.board.collect(state, results);
            results.end_round(state);
        });
    }

    fn show(&mut self) {
        (self.controls)(&self.page);
        self.board.show(&self.page);
    }

    /// Follows every message: keeps the workers busy, and says how far they are.
    fn dispatch(&mut self) {
        for worker in self.pool.silent_workers() {
            self.lose_worker(worker);
        }
        let results = &self.page.results;
        if results.is_stopped {
            self.pool.halt();
        } else {
            self.pool.dispatch(results.wanted_frame.as_slice(), &results.wanted);
        }
        status::show(&self.page, &self.pool, self.board.is_drawing());
    }
}
