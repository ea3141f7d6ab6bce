//! A slider for each named parameter.

use super::control::{Control, INPUT_EVENTS, pressed_button};
use super::fields::CHECKED;
use super::slider::{decimal_step, fit_width};
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::{Action, slider_range};
use layerlab_setup::{Parameter, number_text, rounded_text};
use web_sys::Element;

/// Fine enough to feel smooth, and coarse enough for round values.
const FEWEST_STEPS: f64 = 50.0;

struct ParameterRow {
    whole: Element,
    field: Element,
    range: Element,
}

pub fn mount(place: &Element) -> Control {
    let list = place.add(r#"<div id="parameters" data-control="parameters"></div>"#);
    dom::listen(&list, INPUT_EVENTS, |event| {
        if let Some(input) = dom::target(&event)
            && let Some(name) = input.get_attribute("data-parameter")
        {
            let by_slider = input.get_attribute("type").as_deref() == Some("range");
            send(Action::SetParameter { name, text: input.typed(), by_slider });
        }
    });
    dom::listen(&list, &["click"], |event| {
        if let Some(button) = pressed_button(&event) {
            send(Action::RemoveParameter(button.typed()));
        }
    });

    let mut rows = Vec::new();
    Box::new(move |page| {
        let parameters = page.state.setup.parameters();
        let names: String = parameters.iter().map(|parameter| format!("{}\n", parameter.name)).collect();
        if list.renew(&names) {
            rows.clear();
            for (index, parameter) in parameters.iter().enumerate() {
                rows.push(ParameterRow::add(&list, index, &parameter.name));
            }
        }
        for (index, row) in rows.iter().enumerate() {
            row.show(&parameters[index], page.state.parameter_value(index));
        }
    })
}

impl ParameterRow {
    /// The name is the user's, so it goes in as text.
    fn add(list: &Element, index: usize, name: &str) -> Self {
        let row = list.add(&format!(
            r#"<div class="control slider">
              <label for="parameter-{index}"><var></var><span> parameter</span></label>
              <input type="text" {CHECKED}>
              <input type="range" id="parameter-{index}">
              <button type="button" class="link" data-action="remove-parameter"></button>
            </div>"#
        ));
        row.find("var").put_text(name);
        row.find("button").put("value", name).put_text(&format!("Remove {name}"));
        let field = row.find("[type=text]");
        field.put("data-parameter", name).put("aria-label", &format!("{name}, typed"));
        let range = row.find("[type=range]");
        range.put("data-parameter", name);
        Self { whole: row, field, range }
    }

    fn show(&self, parameter: &Parameter, value: f64) {
        // A formula in x or t has no value to slide.
        self.whole.flag("data-formula", value.is_nan());
        let [min, max] = slider_range(parameter, value);
        self.range
            .put("min", &number_text(min))
            .put("max", &number_text(max))
            .put("step", &rounded_text(decimal_step(max - min, FEWEST_STEPS), 1))
            .put_property("value", value.to_string());
        fit_width(self.field.put_property("value", parameter.value.as_str()));
    }
}
