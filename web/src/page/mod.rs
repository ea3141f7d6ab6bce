//! The page. Data flows one way: events change the [`Link`]; controls, tasks and the address follow from it; outcomes
//! of tasks become figures.

mod actions;
mod address;
mod canvas;
mod controls;
mod dom;
mod draft;
mod embed;
mod equation;
mod events;
mod export;
mod figures;
mod lessons;
mod motion;
mod parameters;
mod pointer;
mod pool;
mod results;
mod schedule;
mod sheets;
mod status;
mod view;

use figures::Panel;
use layerlab_setup::{Error, Link, Model, Preset};
use std::cell::RefCell;
use view::View;

pub struct App {
    link: Link,
    /// The last setup that could be read. While `error` is set, it is not the link's.
    model: Model,
    error: Option<Error>,
    results: results::Results,
    schedule: schedule::Schedule,
    address: address::Address,
    embed: Option<embed::Embed>,
    lessons: lessons::Lessons,
    motion: Option<motion::Motion>,
    pointer: pointer::Pointer,
    /// The figures to draw in the next animation frame.
    outdated: Vec<Panel>,
    draft: draft::Draft,
    /// The figure whose numbers are in the dialog.
    inspected: Panel,
}

thread_local! {
    static APP: RefCell<Option<App>> = const { RefCell::new(None) };
}

/// Runs `change` on the page's state, then brings the work and the status up to date. An event that the page's own
/// changes set off, such as a blur, finds the state in use and is dropped.
fn with_app(change: impl FnOnce(&mut App)) {
    APP.with(|app| {
        if let Some(app) = app.try_borrow_mut().ok().as_deref_mut().and_then(Option::as_mut) {
            change(app);
            app.dispatch();
            app.show_state();
        }
    });
}

pub fn start() {
    let link = Link::new(Preset::ALL[0].setup());
    let app = App {
        model: link.setup.resolve().expect("a test solves every preset"),
        link,
        error: None,
        results: Default::default(),
        schedule: Default::default(),
        address: Default::default(),
        embed: embed::Embed::from_address(),
        lessons: lessons::Lessons::load(),
        motion: None,
        pointer: Default::default(),
        outdated: Vec::new(),
        draft: Default::default(),
        inspected: Panel::Field,
    };
    APP.set(Some(app));
    controls::list_presets();
    events::listen();
    with_app(|app| {
        app.embed.iter().for_each(embed::Embed::apply);
        app.lessons.list();
        app.read_address();
    });
}

impl App {
    fn view(&self) -> View<'_> {
        View(&self.link.view)
    }

    /// Makes a change to the state. Changes by one `gesture` in quick succession are one step of the Back button;
    /// those with none are no step at all.
    fn change(&mut self, gesture: Option<&str>, change: impl FnOnce(&mut Link)) {
        let before = self.link.clone();
        change(&mut self.link);
        if self.link != before || self.address.is_damaged {
            self.note_change(gesture);
            self.follow_link(Some(&before));
        }
    }

    fn set_key(&mut self, key: &str, text: &str) {
        self.change(Some(key), |link| {
            controls::edit(&mut link.setup, key, text).expect("the page's controls name known keys")
        });
    }

    fn set_view(&mut self, key: &str, text: &str) {
        self.change(Some(key), |link| view::set(&mut link.view, key, text));
    }

    /// Brings all that depends on the link up to date, given what it was `before`.
    fn follow_link(&mut self, before: Option<&Link>) {
        if before.is_none_or(|before| before.setup != self.link.setup) {
            self.error = self.link.setup.resolve().map(|model| self.model = model).err();
            self.schedule.note_change();
            self.show_equation();
        }
        // A new tab is laid out before its studies take the cores.
        if before.is_some_and(|before| View(&before.view).get("tab") != self.view().get("tab")) {
            self.schedule.note_change();
        }
        self.schedule.is_stopped = false;
        if before.is_none_or(|before| before.view != self.link.view || before.pinned != self.link.pinned) {
            self.view().show();
            self.redraw(&Panel::ALL);
        }
        self.show_controls();
        self.show_lesson();
        self.collect();
    }
}
