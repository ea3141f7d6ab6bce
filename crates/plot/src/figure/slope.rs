//! The slope of a stationary solution.

use super::{BELOW_TITLE, RIGHT, draw_x_axis, draw_x_title};
use crate::frame::PlotArea;
use crate::numbers::{extent, padded, share};
use crate::ticks::{self, widest_label};
use crate::{Paper, Scene, Slice};

impl Slice {
    /// Draws ∂U/∂x over x. The axes stay empty for a problem in time.
    pub fn draw_slope(&self, paper: Paper) -> Scene {
        let mut scene = Scene::new(paper);
        let range = padded(extent(self.slopes.iter()), 0.06);
        let ticks = ticks::linear(range, paper.height / 55.0);
        let frame = PlotArea::inside(&scene, [widest_label(&ticks) + 30.0, 12.0, RIGHT, BELOW_TITLE]);
        draw_x_axis(&mut scene, frame, &self.axis);
        draw_x_title(&mut scene, frame, &self.axis);
        frame.y_grid(&mut scene, &ticks);
        frame.y_axis(&mut scene, &ticks, &format!("d{}/d{}", self.unknown, self.axis.variables[0]));
        let curve = self.positions.iter().zip(self.slopes.iter()).map(|(&x, &slope)| [x, share(range, slope)]);
        let colour = self.colour(scene.theme);
        self.trace(&mut scene, frame, &curve.collect::<Vec<_>>(), colour, 2.0);
        scene
    }
}
