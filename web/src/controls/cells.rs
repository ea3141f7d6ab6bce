//! The slider for N, whose steps are doublings.

use super::control::Control;
use super::slider::Slider;
use crate::browser::dom::Edit;
use crate::page::Page;
use crate::state::Action;
use layerlab_setup::Key;
use layerlab_solver::MeshKind;
use web_sys::Element;

const SLIDER: Slider = Slider {
    key: Key::Cells,
    symbol: "N",
    meaning: "cells",
    limits: r#"step="1""#,
    button: "",
    help: r#"More cells<span class="in-time"> and time steps</span>, smaller error."#,
    action: |position| Action::SlideCells(position.exp2().round()),
};

/// Where H, the spectral mesh or a tolerance takes the place of N, only the mesh that was built knows its cells.
fn cells(page: &Page) -> usize {
    let method = &page.state.method;
    match page.frame() {
        Some(frame) if page.state.is_adaptive() => frame.overview.cells,
        Some(frame) if method.mesh == MeshKind::Spectral => frame.overview.cells,
        Some(frame) if method.mesh == MeshKind::Duran && method.duran_h.is_some() => frame.overview.cells,
        _ => method.cells,
    }
}

pub fn mount(place: &Element) -> Control {
    let slider = SLIDER.mount(place);
    Box::new(move |page| {
        let cells = cells(page) as f64;
        slider.show(page, cells.log2(), cells);
        slider.show_default(cells);
        slider.range.flag("disabled", page.state.method.mesh == MeshKind::Spectral && !page.state.is_adaptive());
    })
}
