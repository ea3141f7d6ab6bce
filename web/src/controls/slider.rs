//! A slider for a key of the setup, with a field beside it that takes any value.

use super::control::{INPUT_EVENTS, bind_key};
use super::fields::{self, CHECKED};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::page::Page;
use crate::state::{Action, Range};
use layerlab_setup::{Key, rounded_text};
use web_sys::Element;

/// Significant digits of a number that is read out, or stands in a blank field.
const SHOWN_DIGITS: usize = 7;
/// Significant digits of a slider's position: few enough to drop the round-off of its steps.
const POSITION_DIGITS: usize = 12;

pub struct Slider {
    pub key: Key,
    pub symbol: &'static str,
    pub meaning: &'static str,
    /// The attribute `step`, and `min` and `max` unless a [`Range`] gives them.
    pub limits: &'static str,
    /// The markup of a button beside the label, if any.
    pub button: &'static str,
    pub help: &'static str,
    /// What moving it to a position does.
    pub action: fn(f64) -> Action,
}

pub struct MountedSlider {
    key: Key,
    field: Element,
    /// Says why the slider ends early.
    limit: Element,
    pub range: Element,
}

impl Slider {
    pub fn mount(&self, place: &Element) -> MountedSlider {
        let Self { key, symbol, meaning, limits, button, help, action } = *self;
        let label = fields::label(symbol, meaning);
        let name = if symbol.is_empty() { meaning } else { symbol };
        let row = place.add(&format!(
            r#"<div class="control slider" data-control="{key}">
              <label for="{key}">{label}</label>
              {button}
              <input type="text" data-key="{key}" aria-label="{name}, typed" spellcheck="false" autocomplete="off"
                {CHECKED}>
              <input type="range" id="{key}" data-slider {limits} aria-describedby="{key}-help">
              <small id="{key}-help">{help}</small>
              <p class="limit" role="status"></p>
            </div>"#
        ));
        let [field, limit, range] = ["[type=text]", ".limit", "[type=range]"].map(|selector| row.find(selector));
        let slider = MountedSlider { key, field, limit, range };
        bind_key(&slider.field, key);
        on_slide(&slider.range, action);
        slider
    }
}

impl MountedSlider {
    pub fn show(&self, page: &Page, position: f64, value: f64) {
        fields::show_text(&self.field, self.key, page);
        // The slider shows what the tolerance chose, and the field must not say otherwise.
        if page.state.is_adaptive() && Key::BY_HAND.contains(&self.key) {
            self.field.put_property("value", "");
        }
        fit_width(&self.field);
        if let Some(range) = Range::of(&page.state.setup, self.key) {
            self.range.put("min", &range.least.to_string()).put("max", &range.most.to_string());
            self.limit.put_text(&range.excuse(position).unwrap_or_default());
        }
        show_position(&self.range, position, value);
    }

    /// What its field stands for when it is blank.
    pub fn show_default(&self, value: f64) {
        fit_width(self.field.put("placeholder", &shown(value)));
    }
}

/// Tells the style sheets how many characters a field must show. A number that is cut reads as another.
pub fn fit_width(field: &Element) {
    let length = field.typed().chars().count().max(field.get_attribute("placeholder").map_or(0, |own| own.len()));
    field.put("style", &format!("--length: {length}"));
}

pub fn shown(value: f64) -> String {
    rounded_text(value, SHOWN_DIGITS)
}

/// The action of a slider whose position is the value of its key.
pub fn set_key(key: Key, position: f64) -> Action {
    Action::SetKey(key, rounded_text(position, POSITION_DIGITS))
}

pub fn on_slide(range: &Element, action: fn(f64) -> Action) {
    let source = range.clone();
    dom::listen(range, INPUT_EVENTS, move |_| {
        if let Ok(position) = source.typed().parse() {
            send(action(position));
        }
    });
}

/// A screen reader is told the value, which need not be the position.
pub fn show_position(range: &Element, position: f64, value: f64) {
    range.put_property("value", position.to_string()).put("aria-valuetext", &shown(value));
}

/// The largest power of ten that cuts `length` into at least `steps` steps.
pub fn decimal_step(length: f64, steps: f64) -> f64 {
    10_f64.powf((length / steps).log10().floor())
}
