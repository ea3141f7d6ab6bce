//! Short ways to the document. All text goes in as text, never as markup.

use js_sys::{Function, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::{Document, Element, Event, EventTarget, HtmlElement, Window};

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

pub fn all(selector: &str) -> impl Iterator<Item = Element> + use<> {
    let nodes = document().query_selector_all(selector).unwrap_throw();
    (0..nodes.length()).filter_map(move |index| nodes.get(index)).map(JsCast::unchecked_into)
}

/// Milliseconds since the page was opened.
pub fn now() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now())
}

pub fn media(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|list| list.matches())
}

pub fn listen<E: JsCast>(target: &EventTarget, kind: &str, mut handler: impl FnMut(E) + 'static) {
    let closure = Closure::<dyn FnMut(Event)>::new(move |event: Event| handler(event.unchecked_into()));
    target.add_event_listener_with_callback(kind, closure.into_js_value().unchecked_ref()).unwrap_throw();
}

fn once(call: impl FnOnce() + 'static) -> Function {
    Closure::once_into_js(call).unchecked_into()
}

pub fn after(milliseconds: f64, call: impl FnOnce() + 'static) {
    window()
        .set_timeout_with_callback_and_timeout_and_arguments_0(&once(call), milliseconds.ceil() as i32)
        .unwrap_throw();
}

pub fn next_frame(call: impl FnOnce() + 'static) {
    window().request_animation_frame(&once(call)).unwrap_throw();
}

/// Calls `settled` with the promise's value, or with the reason for which it was rejected.
pub fn when_settled(promise: &js_sys::Promise, settled: impl Fn(Result<JsValue, JsValue>) + Clone + 'static) {
    let (on_value, on_reason) = (settled.clone(), settled);
    let handlers = [
        Closure::once_into_js(move |value: JsValue| on_value(Ok(value))),
        Closure::once_into_js(move |reason: JsValue| on_reason(Err(reason))),
    ];
    let then: Function = Reflect::get(promise, &"then".into()).unwrap_throw().unchecked_into();
    then.call2(promise, &handlers[0], &handlers[1]).unwrap_throw();
}

/// Each change is made only where it is one, so that the caret, the selection and screen readers are left alone.
pub trait Edit {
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

pub fn open_dialog(id: &str) {
    by_id(id).unchecked_into::<web_sys::HtmlDialogElement>().show_modal().ok();
}
