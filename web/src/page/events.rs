//! Listeners on the whole document. What a control does follows from its `data-` attributes.

use super::dom::{self, Edit};
use super::figures::Panel;
use super::view::ENLARGED;
use super::{App, pointer, status, with_app};
use layerlab_setup::MAX_BYTES;
use wasm_bindgen::prelude::*;
use web_sys::{DragEvent, Element, Event, File, FileList, KeyboardEvent, ResizeObserver};

fn target(event: &Event) -> Option<Element> {
    event.target()?.dyn_into().ok()
}

pub fn listen() {
    let (window, document) = (dom::window(), dom::document());
    dom::listen(&document, "input", |event: Event| {
        target(&event).into_iter().for_each(|control| with_app(|app| app.take_input(&control)))
    });
    dom::listen(&document, "change", |event: Event| {
        let Some(control) = target(&event) else { return };
        match control.property("files").dyn_into::<FileList>() {
            Ok(files) => {
                files.get(0).into_iter().for_each(open);
                // Else the same file could not be opened twice in a row.
                control.put_property("value", "");
            }
            // Scripts and some assistive tools send `change` with no `input` before it.
            Err(_) if control.id() != "preset" || !control.typed().is_empty() => {
                with_app(|app| app.take_input(&control))
            }
            Err(_) => {}
        }
    });
    dom::listen(&document, "click", |event: Event| {
        let button = target(&event).and_then(|element| element.closest("button").ok()?);
        button.into_iter().for_each(|button| with_app(|app| app.press(&button)));
    });
    dom::listen(&dom::by_id("add-parameter"), "submit", |event: Event| {
        event.prevent_default();
        with_app(App::add_parameter);
    });
    dom::listen(&document, "keydown", |event: KeyboardEvent| with_app(|app| app.take_key(&event)));
    dom::listen(&document, "fullscreenchange", |_: Event| {
        if dom::document().fullscreen_element().is_none() {
            with_app(|app| app.set_view("present", ""));
        }
    });
    dom::listen(&window, "popstate", |_: Event| with_app(App::read_address));
    listen_for_drops();
    listen_for_looks();
    pointer::listen();
}

fn listen_for_drops() {
    let has_files =
        |event: &DragEvent| event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0));
    dom::listen(&dom::document(), "dragover", move |event: DragEvent| {
        if has_files(&event) {
            event.prevent_default();
        }
    });
    dom::listen(&dom::document(), "drop", |event: DragEvent| {
        if let Some(file) = event.data_transfer().and_then(|data| data.files()?.get(0)) {
            event.prevent_default();
            open(file);
        }
    });
}

/// Sizes, the screen's density and the colour scheme.
fn listen_for_looks() {
    let fit = || with_app(|app| app.fit_canvases());
    let observer = ResizeObserver::new(Closure::<dyn FnMut()>::new(fit).into_js_value().unchecked_ref()).unwrap_throw();
    dom::all("canvas").for_each(|canvas| observer.observe(&canvas));
    dom::listen(&dom::window(), "resize", move |_: Event| fit());
    let redraw = || {
        with_app(|app| {
            app.view().show();
            app.redraw(&Panel::ALL);
        });
    };
    for query in ["(prefers-color-scheme: dark)", "(min-resolution: 1.4dppx)"] {
        dom::window()
            .match_media(query)
            .into_iter()
            .flatten()
            .for_each(|list| dom::listen(&list, "change", move |_: Event| redraw()));
    }
}

fn open(file: File) {
    // One byte beyond the limit is enough to have the file refused.
    let (Ok(start), name) = (file.slice_with_i32_and_i32(0, MAX_BYTES as i32 + 1), file.name()) else { return };
    dom::when_settled(&start.array_buffer(), move |buffer| match buffer {
        Ok(buffer) => with_app(|app| app.open_file(&name, &js_sys::Uint8Array::new(&buffer).to_vec())),
        Err(_) => status::tell(&format!("{name} cannot be read.")),
    });
}

impl App {
    fn take_input(&mut self, control: &Element) {
        let kind = control.property("type").as_string().unwrap_or_default();
        let is_unticked = kind == "checkbox" && control.property("checked").is_falsy();
        let text = if is_unticked { String::new() } else { control.typed() };
        if let Some(key) = control.get_attribute("data-key") {
            self.motion = None;
            self.set_key(&key, &text);
        } else if let Some(key) = control.get_attribute("data-view") {
            self.set_view(&key, &text);
        } else if let Some(name) = control.get_attribute("data-parameter") {
            self.set_parameter(&name, &text, kind == "range");
        } else if let Some(position) = text.parse().ok().filter(|_| control.has_attribute("data-slider")) {
            self.slide(&control.id(), position);
        } else if control.id() == "preset" {
            self.choose_preset(&text);
        } else if kind == "checkbox" {
            self.show_sharing();
        }
    }

    /// Keys of the presenting mode. Arrow keys that a control needs are left to it.
    fn take_key(&mut self, event: &KeyboardEvent) {
        let is_in =
            |selector: &str| target(event).is_some_and(|element| element.closest(selector).ok().flatten().is_some());
        if !self.view().is_presenting()
            || event.default_prevented()
            || event.ctrl_key()
            || event.alt_key()
            || event.meta_key()
            || is_in("dialog")
        {
            return;
        }
        match event.key().as_str() {
            "Escape" => self.present(false),
            "PageDown" => self.turn_page(1),
            "PageUp" => self.turn_page(-1),
            _ if is_in("input[type=text], select") => return,
            digit @ ("0" | "1" | "2" | "3" | "4") => {
                self.set_view("enlarge", ENLARGED[usize::from(digit.as_bytes()[0] - b'0')])
            }
            _ if is_in("input") => return,
            "ArrowRight" => self.turn_page(1),
            "ArrowLeft" => self.turn_page(-1),
            _ => return,
        }
        event.prevent_default();
    }

    /// Through the steps of a lesson or, without one, through the views.
    fn turn_page(&mut self, direction: isize) {
        if self.lesson().is_some() {
            return self.move_in_lesson(direction);
        }
        let present = ENLARGED.iter().position(|&view| view == self.view().get("enlarge")).unwrap_or(0);
        self.set_view("enlarge", ENLARGED[(present + ENLARGED.len()).wrapping_add_signed(direction) % ENLARGED.len()]);
    }
}
