//! The button that pins the setup.

use super::control::{Control, on_press};
use crate::browser::dom::Edit;
use crate::state::Action;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let row = place.add(
        r#"<div class="control">
          <button type="button" id="pin" data-action="pin" aria-describedby="pin-help">Pin to compare</button>
          <small id="pin-help">Keeps these curves beside whatever you change.</small>
        </div>"#,
    );
    let pin = row.find("#pin");
    on_press(&pin, Action::TogglePin);
    Box::new(move |page| {
        let is_pinned = page.state.pinned.is_some();
        pin.put("aria-pressed", &is_pinned.to_string()).put_text(if is_pinned { "Unpin" } else { "Pin to compare" });
    })
}
