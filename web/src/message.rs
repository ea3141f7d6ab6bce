//! How listeners, timers and workers reach the app, without knowing it.

use crate::page::Page;
use crate::state::Action;
use crate::work::Reply;
use std::cell::RefCell;
use web_sys::{Element, Event};

#[derive(Clone, Copy)]
pub enum ExportFormat {
    Svg,
    Png,
    Pgfplots,
    Csv,
    Latex,
    CopiedLatex,
}

/// A listener that needs to read the page.
pub type Handler = Box<dyn FnOnce(&Page) -> Option<Action>>;

/// A panel is known by its name, and a worker by its number.
pub enum Message {
    Act(Action),
    WithPage(Handler),

    Reply(u32, Reply),
    WorkerLost(u32),
    /// Time for the workers' pool to look at the clock.
    Tick,

    /// An animation frame, for the outdated panels.
    Draw,
    Resized,
    /// The colour scheme or the screen's density has changed.
    NewLook,
    CanvasEvent(&'static str, Event),
    /// A pause has passed since the panel drew a draft at that time.
    Rested(&'static str, f64),
    /// A delay has passed since the panel turned stale at that time.
    Overdue(&'static str, f64),
    ShowNumbers(&'static str),
    /// Of that panel, or else of the one whose numbers are shown.
    Export {
        panel: Option<&'static str>,
        format: ExportFormat,
        button: Element,
    },
}

type Receiver = Box<dyn FnMut(Message)>;

thread_local! {
    static RECEIVER: RefCell<Option<Receiver>> = const { RefCell::new(None) };
}

pub fn deliver_to(receiver: Receiver) {
    RECEIVER.set(Some(receiver));
}

/// Returns once the message has been handled. An event that the page's own changes set off, such as a blur, finds
/// the receiver busy and is dropped.
pub fn post(message: Message) {
    RECEIVER.with(|receiver| {
        if let Ok(mut receiver) = receiver.try_borrow_mut()
            && let Some(receiver) = receiver.as_mut()
        {
            receiver(message);
        }
    });
}

pub fn send(action: Action) {
    post(Message::Act(action));
}

pub fn with_page(handler: impl FnOnce(&Page) -> Option<Action> + 'static) {
    post(Message::WithPage(Box::new(handler)));
}
