//! The compact view: it leaves out the controls that were not asked for, and links to the whole page.

use super::control::{Control, Memory};
use crate::browser::address;
use crate::browser::dom::Edit;
use crate::state::Embed;
use web_sys::Element;

pub fn mount(body: &Element) -> Control {
    let body = body.clone();
    let mut linked = Memory::new();
    Box::new(move |page| {
        let Some(embed) = &page.state.embed else { return };
        if !body.has_attribute("data-embed") {
            leave_out(&body, embed);
        }
        let link = page.state.shared_link();
        if linked.is_new(&link) {
            body.find("#open-full").put("href", &address::url("", &link));
        }
    })
}

fn leave_out(body: &Element, embed: &Embed) {
    body.flag("data-embed", true);
    for control in body.find_all("[data-control]") {
        let name = control.get_attribute("data-control").unwrap_or_default();
        control.flag("data-left-out", !embed.controls.contains(&name));
    }
}
