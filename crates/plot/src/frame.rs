//! A rectangle with axes. Its own coordinates run from 0 to 1, to the right and upwards.

use crate::scene::{Align, Image, Primitive, Scene, TEXT, Xy, between};
use crate::theme::{Colour, Palette};
use crate::ticks::{Tick, widest_label};

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlotArea {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl PlotArea {
    /// The paper less its margins: left, top, right and bottom.
    pub fn inside(scene: &Scene, [left, top, right, bottom]: [f64; 4]) -> Self {
        let width = scene.paper.width - left - right;
        let height = scene.paper.height - top - bottom;
        Self { left, top, width: width.max(10.0), height: height.max(10.0) }
    }

    pub fn at(&self, x: f64, y: f64) -> Xy {
        [self.left + x * self.width, self.top + (1.0 - y) * self.height]
    }

    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub fn band(&self, scene: &mut Scene, [from, to]: [f64; 2], colour: Colour) {
        scene.rectangle(self.at(from, 1.0), self.at(to, 0.0), colour);
    }

    pub fn x_grid(&self, scene: &mut Scene, ticks: &[Tick]) {
        for tick in ticks {
            scene.line([self.at(tick.position, 0.0), self.at(tick.position, 1.0)], scene.theme.grid, 1.0);
        }
    }

    pub fn y_grid(&self, scene: &mut Scene, ticks: &[Tick]) {
        for tick in ticks {
            scene.line([self.at(0.0, tick.position), self.at(1.0, tick.position)], scene.theme.grid, 1.0);
        }
    }

    pub fn x_axis(&self, scene: &mut Scene, ticks: &[Tick]) {
        scene.line([self.at(0.0, 0.0), self.at(1.0, 0.0)], scene.theme.muted, 1.0);
        for Tick { position, label } in ticks {
            let [x, y] = self.at(*position, 0.0);
            scene.line([[x, y], [x, y + 4.0]], scene.theme.muted, 1.0);
            scene.label(label, [x, y + 13.0], Align::Centre);
        }
    }

    /// Labels left of the frame, and beyond them the axis's name.
    pub fn y_axis(&self, scene: &mut Scene, ticks: &[Tick], name: &str) {
        let mut last = f64::INFINITY;
        for tick in ticks {
            let [_, y] = self.at(0.0, tick.position);
            if (y - last).abs() >= TEXT - 1.0 {
                scene.label(&tick.label, [self.left - 6.0, y], Align::Right);
                last = y;
            }
        }
        let align = if name.chars().count() > 1 { Align::Upright } else { Align::Centre };
        scene.text(
            name,
            [(self.left - widest_label(ticks) - 17.0).max(7.0), self.top + 0.5 * self.height],
            align,
            scene.theme.ink,
        );
    }

    /// The visible pieces of a curve. It breaks at values that are not finite, and is cut at the top and bottom.
    pub fn pieces(&self, points: impl IntoIterator<Item = Xy>) -> Vec<Vec<Xy>> {
        let mut pieces: Vec<Vec<Xy>> = Vec::new();
        let mut before = [f64::NAN; 2];
        // Whether the last piece ends within the frame, so that the next segment continues it.
        let mut is_open = false;
        for point in points {
            let from = std::mem::replace(&mut before, point);
            let is_visible =
                (from[1] + point[1]).is_finite() && from[1].max(point[1]) >= 0.0 && from[1].min(point[1]) <= 1.0;
            if is_visible {
                let cut = |end: Xy| {
                    let y = end[1].clamp(0.0, 1.0);
                    if y == end[1] { end } else { between(from, point, (y - from[1]) / (point[1] - from[1])) }
                };
                let [start, end] = [from, point].map(cut).map(|[x, y]| self.at(x, y));
                match pieces.last_mut() {
                    Some(piece) if is_open => piece.push(end),
                    _ => pieces.push(vec![start, end]),
                }
            }
            is_open = is_visible && (0.0..=1.0).contains(&point[1]);
        }
        pieces
    }

    pub fn curve(&self, scene: &mut Scene, points: impl IntoIterator<Item = Xy>, colour: Colour, width: f64) {
        for piece in self.pieces(points) {
            scene.line(piece, colour, width);
        }
    }

    /// As [`Self::curve`]. Where two points in a row have the same x, it jumps, and only faint dots join the two sides.
    pub fn jumping_curve(&self, scene: &mut Scene, points: &[Xy], colour: Colour, width: f64) {
        let is_jump = |a: &Xy, b: &Xy| a[0] == b[0] && (a[1] - b[1]).abs() * self.height > width;
        for side in points.chunk_by(|a, b| !is_jump(a, b)) {
            self.curve(scene, side.iter().copied(), colour, width);
        }
        for pair in points.windows(2).filter(|pair| is_jump(&pair[0], &pair[1])) {
            self.dashed(scene, [pair[0], pair[1]], colour, 1.0, 2.0);
        }
    }

    pub fn dashed(
        &self,
        scene: &mut Scene,
        points: impl IntoIterator<Item = Xy>,
        colour: Colour,
        width: f64,
        dash: f64,
    ) {
        for piece in self.pieces(points) {
            scene.dashed(&piece, colour, width, dash);
        }
    }

    /// Fills the frame with `columns` × `rows` pixels, the first row at the top.
    pub fn image(&self, scene: &mut Scene, [columns, rows]: [usize; 2], pixels: Vec<[u8; 4]>) {
        scene.shapes.push(Primitive::Image(Image {
            place: [self.left, self.top, self.width, self.height],
            columns,
            rows,
            pixels,
        }));
    }

    /// Makes the frame a colour bar, with the labels on its right and the name above.
    pub fn colour_bar(&self, scene: &mut Scene, palette: &Palette, ticks: &[Tick], name: &str) {
        let pixels = (0..128_u8)
            .rev()
            .map(|row| palette.at(f32::from(row) / 127.0))
            .map(|[red, green, blue]| [red, green, blue, 255]);
        self.image(scene, [1, 128], pixels.collect());
        for tick in ticks {
            let [_, y] = self.at(0.0, tick.position);
            scene.label(&tick.label, [self.right() + 5.0, y], Align::Left);
        }
        scene.text(name, [self.left + 1.0, self.top - 14.0], Align::Left, scene.theme.ink);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_are_cut_at_the_frame_and_not_bent() {
        let frame = PlotArea { left: 0.0, top: 0.0, width: 8.0, height: 8.0 };
        let pieces = frame.pieces([[0.0, 0.0], [0.5, 2.0], [1.0, 0.0], [1.0, f64::NAN]]);
        assert_eq!(pieces, [[[0.0, 8.0], [2.0, 0.0]], [[6.0, 0.0], [8.0, 8.0]]]);
    }
}
