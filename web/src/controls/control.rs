//! What a control is, and the ways in which one listens.

use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::page::Page;
use crate::state::Action;
use layerlab_setup::Key;
use web_sys::{Element, Event};

/// A mounted control: a closure that owns the control's elements and its memory, and makes them show the page. It is
/// called after every action and every outcome.
pub type Control = Box<dyn FnMut(&Page)>;

/// Adds a control's markup to an element, and attaches its listeners.
pub type Mount = fn(&Element) -> Control;

/// Scripts and some assistive tools send `change` with no `input` before it.
pub const INPUT_EVENTS: &[&str] = &["input", "change"];

/// For a control that never changes.
pub fn fixed() -> Control {
    Box::new(|_| {})
}

pub fn group(mut controls: Vec<Control>) -> Control {
    Box::new(move |page| {
        for control in &mut controls {
            control(page);
        }
    })
}

pub fn on_press(button: &Element, action: Action) {
    dom::listen(button, &["click"], move |_| send(action.clone()));
}

/// The button that a click was on, for a list whose buttons come and go.
pub fn pressed_button(click: &Event) -> Option<Element> {
    dom::target(click)?.closest("button").ok()?
}

/// The value of a form control. That of a checkbox is empty unless it is ticked.
pub fn text_of(input: &Element) -> String {
    let is_checkbox = input.get_attribute("type").as_deref() == Some("checkbox");
    if is_checkbox && input.property("checked").is_falsy() { String::new() } else { input.typed() }
}

/// Makes a form control set a key of the setup.
pub fn bind_key(input: &Element, key: Key) {
    let source = input.clone();
    dom::listen(input, INPUT_EVENTS, move |_| send(Action::SetKey(key, text_of(&source))));
}

/// Remembers what a control last showed, so that it can skip costly work.
pub struct Memory<T>(Option<T>);

impl<T: Clone + PartialEq> Memory<T> {
    pub fn new() -> Self {
        Self(None)
    }

    /// Whether `value` differs from that of the last call.
    pub fn is_new(&mut self, value: &T) -> bool {
        if self.0.as_ref() == Some(value) {
            return false;
        }
        self.0 = Some(value.clone());
        true
    }
}
