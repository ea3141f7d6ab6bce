//! The form that adds a named parameter.

use super::control::{self, Control};
use super::fields::VERBATIM;
use crate::browser::dom::{self, Edit};
use crate::message::send;
use crate::state::Action;
use web_sys::Element;

fn field() -> Element {
    dom::by_id("new-parameter")
}

pub fn mount(place: &Element) -> Control {
    let form = place.add(&format!(
        r#"<form class="control typed" id="add-parameter">
          <label for="new-parameter"><span>New parameter</span></label>
          <div class="row">
            <input type="text" id="new-parameter" placeholder="c = 2" {VERBATIM}>
            <button type="submit">Add</button>
          </div>
          <small>A number, or a formula in <var>x</var> and <var>t</var>. It then stands among the sliders.</small>
        </form>"#
    ));
    dom::listen(&form, &["submit"], |event| {
        event.prevent_default();
        send(Action::AddParameter(field().typed()));
    });
    control::fixed()
}

pub fn clear() {
    field().put_property("value", "");
}
