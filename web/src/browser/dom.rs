//! Short ways to the document. Markup comes only from the page's own source; all other text goes in as text.

use js_sys::{Function, Promise, Reflect};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Element, Event, EventTarget, HtmlDialogElement, HtmlElement, Window};

pub fn window() -> Window {
    web_sys::window().unwrap_throw()
}

pub fn document() -> Document {
    window().document().unwrap_throw()
}

pub fn body() -> HtmlElement {
    document().body().unwrap_throw()
}

pub fn by_id(id: &str) -> Element {
    document().get_element_by_id(id).expect_throw(id)
}

pub fn root() -> Element {
    document().document_element().unwrap_throw()
}

pub fn target(event: &Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

/// Milliseconds since the page was opened.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

/// Calls `handler` on each event of these kinds, for as long as the page lives.
pub fn listen(target: &EventTarget, kinds: &[&str], handler: impl Fn(Event) + 'static) {
    add_listener(target, kinds, Box::new(handler));
}

// This and `once` take boxes, so that their code is not repeated for each closure.
fn add_listener(target: &EventTarget, kinds: &[&str], handler: Box<dyn Fn(Event)>) {
    let listener = Closure::<dyn Fn(Event)>::new(handler).into_js_value();
    for kind in kinds {
        target.add_event_listener_with_callback(kind, listener.unchecked_ref()).unwrap_throw();
    }
}

fn once(call: Box<dyn FnOnce()>) -> Function {
    Closure::once_into_js(call).unchecked_into()
}

pub fn after(milliseconds: f64, call: impl FnOnce() + 'static) {
    let call = once(Box::new(call));
    window().set_timeout_with_callback_and_timeout_and_arguments_0(&call, milliseconds.ceil() as i32).unwrap_throw();
}

pub fn next_frame(call: impl FnOnce() + 'static) {
    window().request_animation_frame(&once(Box::new(call))).unwrap_throw();
}

/// Calls `settled` with the promise's value, or with `None` if it is rejected.
pub fn when_settled(promise: &Promise, settled: Rc<dyn Fn(Option<JsValue>)>) {
    let rejected = settled.clone();
    let on_value = Closure::once_into_js(move |value: JsValue| settled(Some(value)));
    let on_reason = once(Box::new(move || rejected(None)));
    let then: Function = Reflect::get(promise, &"then".into()).unwrap_throw().unchecked_into();
    then.call2(promise, &on_value, &on_reason).unwrap_throw();
}

/// Each change is made only where it is one, so that the caret, the selection and screen readers are left alone.
pub trait Edit {
    /// The first element within this one that matches. There must be one.
    fn find(&self, selector: &str) -> Element;
    fn find_all(&self, selector: &str) -> Vec<Element>;
    /// Appends markup, and gives its last outer element. Never pass it text from a user, a file or a link.
    fn add(&self, markup: &str) -> Element;
    fn put_text(&self, text: &str) -> &Self;
    fn put(&self, attribute: &str, text: &str) -> &Self;
    fn flag(&self, attribute: &str, is_set: bool) -> &Self;
    fn show(&self, is_shown: bool) -> &Self;
    fn property(&self, name: &str) -> JsValue;
    fn put_property(&self, name: &str, value: impl Into<JsValue>) -> &Self;
    /// The value of a form control.
    fn typed(&self) -> String;
    /// Appends a new element, and gives that.
    fn child(&self, tag: &str, text: &str) -> Element;
    fn clear(&self) -> &Self;
    /// Clears the element unless it was last filled from `source`; then it needs to be filled anew.
    fn renew(&self, source: &str) -> bool;
}

impl Edit for Element {
    fn find(&self, selector: &str) -> Element {
        self.query_selector(selector).unwrap_throw().expect_throw(selector)
    }

    fn find_all(&self, selector: &str) -> Vec<Element> {
        let nodes = self.query_selector_all(selector).unwrap_throw();
        (0..nodes.length()).filter_map(|index| nodes.get(index)).map(JsCast::unchecked_into).collect()
    }

    fn add(&self, markup: &str) -> Element {
        self.insert_adjacent_html("beforeend", markup).unwrap_throw();
        self.last_element_child().unwrap_throw()
    }

    fn put_text(&self, text: &str) -> &Self {
        if self.text_content().as_deref() != Some(text) {
            self.set_text_content(Some(text));
        }
        self
    }

    fn put(&self, attribute: &str, text: &str) -> &Self {
        if self.get_attribute(attribute).as_deref() != Some(text) {
            self.set_attribute(attribute, text).unwrap_throw();
        }
        self
    }

    fn flag(&self, attribute: &str, is_set: bool) -> &Self {
        self.toggle_attribute_with_force(attribute, is_set).unwrap_throw();
        self
    }

    fn show(&self, is_shown: bool) -> &Self {
        self.flag("hidden", !is_shown)
    }

    fn property(&self, name: &str) -> JsValue {
        Reflect::get(self, &name.into()).unwrap_throw()
    }

    fn put_property(&self, name: &str, value: impl Into<JsValue>) -> &Self {
        let value = value.into();
        if self.property(name) != value {
            Reflect::set(self, &name.into(), &value).unwrap_throw();
        }
        self
    }

    fn typed(&self) -> String {
        self.property("value").as_string().unwrap_or_default()
    }

    fn child(&self, tag: &str, text: &str) -> Element {
        let child = document().create_element(tag).unwrap_throw();
        self.append_child(child.put_text(text)).unwrap_throw();
        child
    }

    fn clear(&self) -> &Self {
        self.set_text_content(None);
        self
    }

    fn renew(&self, source: &str) -> bool {
        let is_outdated = self.property("filledFrom").as_string().as_deref() != Some(source);
        if is_outdated {
            self.clear().put_property("filledFrom", source);
        }
        is_outdated
    }
}

pub fn has_focus(element: &Element) -> bool {
    document().active_element().as_ref() == Some(element)
}

pub fn focus(element: &Element) {
    element.unchecked_ref::<HtmlElement>().focus().ok();
}

pub fn open_dialog(dialog: &Element) {
    dialog.unchecked_ref::<HtmlDialogElement>().show_modal().ok();
}

pub fn click(element: &Element) {
    element.unchecked_ref::<HtmlElement>().click();
}
