//! The markup that all panels share: a header with their buttons, and a canvas.

use crate::browser::dom::{self, Edit};
use crate::controls::settings;
use crate::message::{Message, post};
use crate::state::Setting;
use crate::state::words::Figure;
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlCanvasElement, KeyboardEvent};

/// The size in pixels of the type that figures are designed for.
const USUAL_TYPE: f64 = 14.0;
const EXPLORER: &str = "#explore";

pub struct CardLayout<'a> {
    /// Its name in ids, in the names of exported files, and in a lesson's `look`.
    pub name: &'static str,
    /// The selector of the element that it goes into.
    pub place: &'static str,
    /// How links name it, if it can be enlarged and embedded.
    pub figure: Option<Figure>,
    /// What the labels of its buttons call it: "the mesh".
    pub subject: &'a str,
    /// The markup of its heading and its own controls.
    pub header: &'a str,
}

impl<'a> CardLayout<'a> {
    pub fn in_explorer(figure: Figure, subject: &'a str, header: &'a str) -> Self {
        Self { name: figure.word(), place: EXPLORER, figure: Some(figure), subject, header }
    }
}

pub struct Card {
    pub name: &'static str,
    pub figure: Option<Figure>,
    pub is_in_explorer: bool,
    pub root: Element,
    pub canvas: HtmlCanvasElement,
}

fn enlarge_button(figure: Figure, subject: &str) -> String {
    let toggle = settings::toggle(Setting::Enlarge(Some(figure)));
    format!(
        r##"<button class="icon" {toggle} title="Enlarge" aria-label="Enlarge {subject}">
          <svg aria-hidden="true"><use href="#enlarge-icon"/></svg></button>"##
    )
}

impl Card {
    pub fn mount(layout: CardLayout) -> Self {
        let CardLayout { name, place, figure, subject, header } = layout;
        let enlarge = figure.map_or(String::new(), |figure| enlarge_button(figure, subject));
        let root = dom::body().find(place).add(&format!(
            r##"<section class="panel" id="{name}-panel">
              <header>
                {header}
                <span class="spacer"></span>
                <button type="button" class="icon" data-action="numbers" title="Numbers and export"
                  aria-label="Numbers and export of {subject}">
                  <svg aria-hidden="true"><use href="#table-icon"/></svg></button>
                {enlarge}
              </header>
              <div class="figure">
                <div class="picture"><canvas id="{name}-canvas" role="img" aria-label="Not computed yet"></canvas></div>
              </div>
            </section>"##
        ));
        dom::listen(&root.find("[data-action=numbers]"), &["click"], move |_| post(Message::ShowNumbers(name)));
        let canvas = root.find("canvas").unchecked_into();
        Self { name, figure, is_in_explorer: place == EXPLORER, root, canvas }
    }

    /// Adds markup beside the picture.
    pub fn add_beside(&self, markup: &str) -> Element {
        self.root.find(".figure").add(markup)
    }

    /// Lets the canvas take the focus, and passes events of these kinds on to the panel.
    pub fn pass_on(&self, kinds: &[&str]) {
        let name = self.name;
        self.canvas.put("tabindex", "0");
        dom::listen(&self.canvas, kinds, move |event| post(Message::CanvasEvent(name, event)));
    }

    /// How much larger than usual type and lines are. The style sheets set it, through the size of the panel's type.
    pub fn magnification(&self) -> f64 {
        self.type_size().map_or(1.0, |size| (size / USUAL_TYPE).max(1.0))
    }

    fn type_size(&self) -> Option<f64> {
        let style = dom::window().get_computed_style(&self.root).ok()??;
        style.get_property_value("font-size").ok()?.trim_end_matches("px").parse().ok()
    }
}

/// Takes an arrow key for the canvas, and gives it as a step to the right and upwards.
pub fn take_arrow(event: &Event) -> Option<[f64; 2]> {
    let event: &KeyboardEvent = event.unchecked_ref();
    // With these, the arrows are the browser's Back and Forward.
    if event.alt_key() || event.meta_key() {
        return None;
    }
    let step = match event.key().as_str() {
        "ArrowLeft" => [-1.0, 0.0],
        "ArrowRight" => [1.0, 0.0],
        "ArrowUp" => [0.0, 1.0],
        "ArrowDown" => [0.0, -1.0],
        _ => return None,
    };
    event.prevent_default();
    Some(step)
}
