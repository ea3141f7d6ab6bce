//! A slider for each named parameter.

use super::dom::{self, Edit, by_id};
use super::{App, status};
use layerlab_setup::{Parameter, number_text, rounded_text};

/// Around the value, where the file gives no range.
fn range(parameter: &Parameter, value: f64) -> [f64; 2] {
    let size: f64 = rounded_text(2.0 * value.abs(), 1).parse().unwrap_or(1.0);
    parameter.range.unwrap_or(if value > 0.0 {
        [0.0, size]
    } else if value < 0.0 {
        [-size, 0.0]
    } else {
        [-1.0, 1.0]
    })
}

impl App {
    fn parameter_value(&self, index: usize) -> f64 {
        let typed =
            self.link.setup.parameters()[index].value.trim().parse().ok().filter(|value: &f64| value.is_finite());
        typed.or(self.model.parameters.get(index).copied()).unwrap_or(0.0)
    }

    pub(super) fn set_parameter(&mut self, name: &str, text: &str, by_slider: bool) {
        let Some(index) = self.link.setup.parameters().iter().position(|parameter| parameter.name == name) else {
            return;
        };
        let mut parameter = self.link.setup.parameters()[index].clone();
        // A range that followed the value would run away from the hand that drags it.
        if by_slider {
            parameter.range = Some(range(&parameter, self.parameter_value(index)));
        }
        parameter.value = text.into();
        self.change(Some(name), |link| link.setup.set_parameter(parameter));
    }

    pub(super) fn add_parameter(&mut self) {
        let field = by_id("new-parameter");
        let typed = field.typed();
        let (name, value) = typed.split_once('=').unwrap_or((&typed, "1"));
        let (parameter, mut trial) = (Parameter::new(name.trim(), value.trim()), self.link.setup.clone());
        trial.set_parameter(parameter.clone());
        let unsaveable = layerlab_setup::Setup::from_toml(&trial.to_toml()).err();
        match trial.resolve().err().filter(|error| error.key.as_ref() == Some(&parameter.name)).or(unsaveable) {
            Some(error) => {
                status::tell(&format!("{} Type a name and a value, such as c = 2.", status::sentence(&error)))
            }
            None => {
                field.put_property("value", "");
                self.change(Some("parameters"), |link| link.setup = trial);
            }
        }
    }

    pub(super) fn show_parameters(&self) {
        let (parameters, list) = (self.link.setup.parameters(), by_id("parameters"));
        // The place for errors may be in a row that is about to go.
        let place_for_errors = by_id("field-error");
        if list.renew(&parameters.iter().map(|parameter| format!("{}\n", parameter.name)).collect::<String>()) {
            by_id("method-pane").append_child(&place_for_errors).ok();
            for (index, Parameter { name, .. }) in parameters.iter().enumerate() {
                let (row, id) = (list.child("div", ""), format!("parameter-{index}"));
                let label = row.put("class", "control slider").child("label", "");
                label.put("for", &id).child("var", name);
                label.child("span", " parameter");
                row.child("input", "")
                    .put("type", "text")
                    .put("data-parameter", name)
                    .put("aria-label", &format!("{name}, typed"));
                row.child("input", "").put("type", "range").put("id", &id).put("data-parameter", name);
                row.child("button", &format!("Remove {name}"))
                    .put("type", "button")
                    .put("class", "link")
                    .put("data-action", "remove-parameter")
                    .put("value", name);
            }
        }
        for (index, (parameter, field)) in parameters.iter().zip(dom::all("#parameters input[type=text]")).enumerate() {
            let value = self.parameter_value(index);
            let [min, max] = range(parameter, value);
            let step = rounded_text(10_f64.powf(((max - min) / 50.0).log10().floor()), 1);
            by_id(&format!("parameter-{index}"))
                .put("min", &number_text(min))
                .put("max", &number_text(max))
                .put("step", &step)
                .put_property("value", value.to_string());
            field.put_property("value", parameter.value.as_str());
        }
    }
}
