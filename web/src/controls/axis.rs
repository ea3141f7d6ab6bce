//! The choice between true scale and the stretched axis: offered when the layers get too thin, and as a switch.

use super::control::Control;
use super::settings;
use crate::browser::dom::{self, Edit};
use crate::message::with_page;
use crate::state::words::Axis;
use crate::state::{Action, Setting};
use web_sys::Element;

pub fn mount_offer(place: &Element) -> Control {
    let row = place.add(
        r#"<div id="axis-offer" data-control="axis">
          <span role="status"></span>
          <button type="button" id="stretch">Stretch them</button>
        </div>"#,
    );
    let words = row.find("span");
    let button = row.find("button");
    dom::listen(&button, &["click"], |_| {
        with_page(|page| {
            let other = if page.state.view.axis == Axis::Linear { Axis::Stretched } else { Axis::Linear };
            Some(Action::Set(Setting::Axis(other)))
        });
    });
    Box::new(move |page| {
        let is_stretched = page.state.view.axis == Axis::Stretched;
        let is_too_thin = !is_stretched && page.frame().is_some_and(|frame| frame.slice.has_thin_layer());
        row.flag("data-urgent", is_too_thin).flag("data-stretched", is_stretched);
        let lacks_layer = page.frame().is_some_and(|frame| !frame.slice.has_layer());
        let is_unbounded = page.state.model.problem.domain.iter().any(|end| end.is_infinite());
        words.put_text(if lacks_layer && is_unbounded && page.state.uses_eps {
            // A layer may fill the window.
            "The figure follows the solution as ε changes."
        } else if lacks_layer {
            if page.state.uses_eps { "No thin layer at this ε." } else { "" }
        } else if is_stretched {
            "The shaded layers are stretched."
        } else if is_too_thin {
            "The layers are too thin to see."
        } else if page.state.uses_eps {
            "Drag ε to the left, and watch the shaded layers get thinner."
        } else {
            ""
        });
        button.put_text(if is_stretched { "True scale" } else { "Stretch them" });
        button.show(is_stretched || is_too_thin || dom::has_focus(&button));
    })
}

pub fn mount_switch(place: &Element) -> Control {
    let linear = settings::checkbox(Setting::Axis(Axis::Linear));
    let row = place.add(&format!(
        r#"<div class="control" id="axis-switch" data-control="axis"><label>{linear} True scale in <var>x</var></label></div>"#
    ));
    let name = row.find("var");
    Box::new(move |page| {
        name.put_text(page.state.model.problem.variables()[0]);
    })
}
