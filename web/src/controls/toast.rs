//! The message at the foot of the window. It is in the page's shell, beside the offer of a new release.

use super::control::{Control, on_press};
use crate::browser::dom::Edit;
use crate::state::Action;
use web_sys::Element;

pub fn mount(place: &Element) -> Control {
    let toast = place.find("#message");
    let text = toast.find("#message-text");
    on_press(&toast.find("button"), Action::Dismiss);
    Box::new(move |page| {
        if let Some(message) = &page.state.message {
            text.put_text(message);
        }
        toast.show(page.state.message.is_some());
    })
}
