//! The selects for the mesh and its cap, the scheme and the weight. Their options are whatever the solver offers.

use super::control::{Control, bind_key};
use super::fields::label;
use crate::browser::dom::Edit;
use crate::state::ADAPTIVE;
use layerlab_setup::Key;
use layerlab_solver::{Cap, MeshKind, SchemeKind, Weight};
use web_sys::Element;

const MESH_HELP: &str = "How the cells crowd into the layers.";

fn add_select(place: &Element, key: Key, label: &str, help: &str) -> Element {
    let row = place.add(&format!(
        r#"<div class="control choice" data-control="{key}">
          <label for="{key}">{label}</label>
          <select id="{key}" data-key="{key}" aria-describedby="{key}-help"></select>
          <small id="{key}-help">{help}</small>
        </div>"#
    ));
    let select = row.find("select");
    bind_key(&select, key);
    select
}

pub fn mount_mesh(place: &Element) -> Control {
    let select = add_select(place, Key::Mesh, &label("", "Mesh"), MESH_HELP);
    for mesh in MeshKind::ALL {
        select.child("option", mesh.name()).put("value", mesh.word());
    }
    select.child("option", "adaptive").put("value", ADAPTIVE);
    let help = place.find("#mesh-help");
    Box::new(move |page| {
        let (is_adaptive, method) = (page.state.is_adaptive(), &page.state.method);
        select.put_property("value", if is_adaptive { ADAPTIVE } else { method.mesh.word() });
        let stays_graded = !is_adaptive && method.mesh == MeshKind::BakhvalovS && method.cap == Cap::Graded;
        help.put_text(if stays_graded { "Stays graded for wide layers (cap)." } else { MESH_HELP });
    })
}

pub fn mount_cap(place: &Element) -> Control {
    let help = "Where λ reaches its cap, Bakhvalov-S stays graded or turns uniform.";
    let select = add_select(place, Key::Cap, &label("", "At the cap"), help);
    for cap in Cap::ALL {
        select.child("option", cap.word()).put("value", cap.word());
    }
    let row = place.find("[data-control=cap]");
    // No frame offers it, and nor does presenting.
    row.flag("data-control", false);
    Box::new(move |page| {
        select.put_property("value", page.state.method.cap.word());
        row.show(page.state.method.mesh == MeshKind::BakhvalovS);
    })
}

pub fn mount_scheme(place: &Element) -> Control {
    let select = add_select(place, Key::Scheme, &label("", "Scheme"), "Elements, or differences at the nodes.");
    for scheme in SchemeKind::ALL {
        select.child("option", scheme.name()).put("value", scheme.word());
    }
    Box::new(move |page| {
        let scheme = if page.state.is_adaptive() { SchemeKind::Galerkin } else { page.state.method.scheme };
        select.put_property("value", scheme.word());
    })
}

pub fn mount_weight(place: &Element) -> Control {
    let select = add_select(place, Key::Weight, &label("", "Weight"), "Balanced gives layers weight at any ε.");
    for weight in Weight::ALL {
        select.child("option", weight.word()).put("value", weight.word());
    }
    Box::new(move |page| {
        select.put_property("value", page.state.method.weight.word());
    })
}
