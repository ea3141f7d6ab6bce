//! Each figure, once.

mod chart;
mod heat_map;
mod lenses;
mod mesh;
mod slice;
mod surface;

pub use chart::chart;
pub use surface::Camera;

use crate::Scene;
use crate::axis::XAxis;
use crate::frame::Frame;
use crate::scene::{Align, Xy, text_width};
use crate::theme::Colour;

/// The margins of the slice and the mesh, which stand one above the other.
const LEFT: f64 = 56.0;
const RIGHT: f64 = 14.0;
/// The share of the slice's width that shows u beyond one end.
const BEYOND: f64 = 0.11;

/// The part of `whole` between the strips for u left and right of the domain.
fn domain_frame(whole: Frame, has_beyond: [bool; 2]) -> Frame {
    let [left, right] = has_beyond.map(|has_strip| if has_strip { BEYOND * whole.width } else { 0.0 });
    Frame { left: whole.left + left, width: whole.width - left - right, ..whole }
}

/// The layers' bands, the grid and the ticks of an x axis.
fn draw_x_axis(scene: &mut Scene, frame: Frame, axis: &XAxis) {
    for band in axis.bands() {
        frame.band(scene, band, scene.theme.layer);
    }
    let ticks = axis.ticks(frame.width);
    frame.x_grid(scene, &ticks);
    frame.x_axis(scene, &ticks);
}

/// A curve in a [`key`].
struct KeyEntry<'a> {
    name: &'a str,
    colour: Colour,
    /// The length of its dashes, unless it is solid.
    dash: Option<f64>,
}

/// A legend in one line.
fn key(scene: &mut Scene, [mut x, y]: Xy, entries: &[KeyEntry]) {
    for &KeyEntry { name, colour, dash } in entries {
        scene.dashed(&[[x, y], [x + 16.0, y]], colour, 2.0, dash.unwrap_or(16.0));
        scene.text(name, [x + 21.0, y], Align::Left, colour);
        x += text_width(name) + 30.0;
    }
}
