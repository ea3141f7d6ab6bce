//! The keys of the method that few people change.

use super::control::{self, Control, bind_key};
use super::fields::{self, Blank, TextField};
use super::slider::shown;
use crate::browser::dom::Edit;
use crate::state::PageState;
use layerlab_setup::Key;
use layerlab_solver::Method;
use web_sys::Element;

const FIELDS: &[TextField] = &[
    TextField::short(
        Key::TimeGrading,
        "",
        "Grading of steps",
        Blank::Depends(|state| shown(state.method.grading_exponents().0)),
    ),
    TextField::short(
        Key::SpaceGrading,
        "",
        "Grading of cells",
        Blank::Depends(|state| shown(state.method.grading_exponents().1)),
    ),
    TextField::short(Key::Steps, "", "Time steps", Blank::Is("N/4")),
    TextField::short(Key::DuranH, "", "Durán’s <var>H</var>", Blank::Is("from N")),
    TextField::short(Key::MeshEps, "", "Mesh made for <var>ε</var>", Blank::Is("ε")),
    TextField::short(Key::Sigma, "", "Fine mesh’s reach <var>σ</var>", Blank::Is("k + 1")),
    TextField::short(Key::Alpha, "", "Layers’ decay <var>α</var>", Blank::Depends(default_alpha)),
    TextField::short(Key::Gamma, "", "Triple norm’s <var>γ</var>", Blank::Is("1")),
];

fn default_alpha(state: &PageState) -> String {
    if state.setup.has(Key::Equation) { "as found".into() } else { "√(min a)".into() }
}

struct Switch {
    key: Key,
    label: &'static str,
    help: &'static str,
    is_on: fn(&Method) -> bool,
}

const CORNER_GRADING: Switch = Switch {
    key: Key::CornerGrading,
    label: "Corner grading",
    help: "Graded steps and layer cells win back lost order.",
    is_on: |method| method.corner_grading,
};

const AS_PUBLISHED: Switch = Switch {
    key: Key::AsPublished,
    label: "As published",
    help: "The settings that give the paper’s numbers.",
    is_on: |method| method.as_published,
};

impl Switch {
    fn mount(self, place: &Element) -> Control {
        let Self { key, label, help, is_on } = self;
        let row = place.add(&format!(
            r#"<div class="control">
              <label><input type="checkbox" data-key="{key}" value="true"> {label}</label>
              <small>{help}</small>
            </div>"#
        ));
        let checkbox = row.find("input");
        bind_key(&checkbox, key);
        Box::new(move |page| {
            checkbox.put_property("checked", is_on(&page.state.method));
        })
    }
}

pub fn mount(place: &Element) -> Control {
    control::group(vec![CORNER_GRADING.mount(place), fields::mount(place, FIELDS), AS_PUBLISHED.mount(place)])
}
