//! Each figure, once.

mod chart;
mod heat_map;
mod key;
mod legend;
mod lenses;
mod mesh;
mod slice;
mod slope;
mod surface;

pub use chart::chart;
pub use legend::with_room_for_legend;
pub use surface::Camera;

use crate::Scene;
use crate::axis::XAxis;
use crate::frame::PlotArea;
use crate::scene::Align;

/// The margins of the slice and the mesh, which stand one above the other.
const LEFT: f64 = 56.0;
const RIGHT: f64 = 14.0;
/// The share of the slice's width that shows u beyond one end.
const BEYOND: f64 = 0.11;

/// The part of `whole` between the strips for u left and right of the domain.
fn domain_frame(whole: PlotArea, has_beyond: [bool; 2]) -> PlotArea {
    let [left, right] = has_beyond.map(|has_strip| if has_strip { BEYOND * whole.width } else { 0.0 });
    PlotArea { left: whole.left + left, width: whole.width - left - right, ..whole }
}

/// The layers' bands, the grid and the ticks of an x axis.
fn draw_x_axis(scene: &mut Scene, frame: PlotArea, axis: &XAxis) {
    for band in axis.bands() {
        frame.band(scene, band, scene.theme.layer);
    }
    let ticks = axis.ticks(frame.width);
    frame.x_grid(scene, &ticks);
    frame.x_axis(scene, &ticks);
}

/// The margin under a frame that has [`draw_x_title`].
const BELOW_TITLE: f64 = 39.0;

fn draw_x_title(scene: &mut Scene, frame: PlotArea, axis: &XAxis) {
    scene.text(&axis.title(), [frame.at(0.5, 0.0)[0], frame.bottom() + 29.0], Align::Centre, scene.theme.ink);
}
