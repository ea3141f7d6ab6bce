//! Shaded triangles with a depth buffer. It needs no GPU.

use crate::theme::Palette;
use std::mem::swap;

/// The five numbers that are interpolated over a triangle. An array, so that they are interpolated together.
pub(crate) type Vertex = [f32; 5];
const COLUMN: usize = 0;
const ROW: usize = 1;
/// To the viewer.
const NEARNESS: usize = 2;
/// A share of the colour map.
const COLOUR: usize = 3;
const BRIGHTNESS: usize = 4;

/// A point of the surface may be this far behind a pixel beside it, since the surface slopes between them.
const DEPTH_SLACK: f32 = 0.02;

pub(crate) struct Raster {
    pub columns: usize,
    pub rows: usize,
    pub pixels: Vec<[u8; 4]>,
    nearness: Vec<f32>,
    palette: Palette,
}

/// Signed, since processors turn a float into such a number in one step.
fn lit(colour: [u8; 3], brightness: f32) -> [u8; 4] {
    let factor = (brightness * 256.0) as i32;
    let [red, green, blue] = colour.map(|part| ((i32::from(part) * factor) >> 8).min(255) as u8);
    [red, green, blue, 255]
}

impl Raster {
    pub fn new(columns: usize, rows: usize, palette: Palette) -> Self {
        Self { columns, rows, pixels: vec![[0; 4]; columns * rows], nearness: vec![f32::MIN; columns * rows], palette }
    }

    /// Fills the pixels whose centres lie in the triangle, so neighbours leave no gap.
    pub fn triangle(&mut self, [mut a, mut b, mut c]: [&Vertex; 3]) {
        // From top to bottom.
        if b[ROW] < a[ROW] {
            swap(&mut a, &mut b);
        }
        if c[ROW] < b[ROW] {
            swap(&mut b, &mut c);
        }
        if b[ROW] < a[ROW] {
            swap(&mut a, &mut b);
        }
        let first_centre = |edge: f32| (edge - 0.5).ceil() as usize;
        for row in first_centre(a[ROW])..first_centre(c[ROW]).min(self.rows) {
            let y = row as f32 + 0.5;
            let crossing = |from: &Vertex, to: &Vertex| -> Vertex {
                let share = (y - from[ROW]) / (to[ROW] - from[ROW]);
                std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
            };
            let long = crossing(a, c);
            let short = if y < b[ROW] || b[ROW] == c[ROW] { crossing(a, b) } else { crossing(b, c) };
            let (left, right) = if long[COLUMN] < short[COLUMN] { (long, short) } else { (short, long) };
            let scale = (right[COLUMN] - left[COLUMN]).recip();
            let end = first_centre(right[COLUMN]).min(self.columns);
            let start = first_centre(left[COLUMN]).min(end);
            let span = row * self.columns + start..row * self.columns + end;
            let mut centre = start as f32 + 0.5;
            for (pixel, nearest) in self.pixels[span.clone()].iter_mut().zip(&mut self.nearness[span]) {
                let share = (centre - left[COLUMN]) * scale;
                centre += 1.0;
                let at = |i: usize| left[i] + share * (right[i] - left[i]);
                if at(NEARNESS) > *nearest {
                    *nearest = at(NEARNESS);
                    *pixel = lit(self.palette.at(at(COLOUR)), at(BRIGHTNESS));
                }
            }
        }
    }

    /// Whether a point of the surface is in front, as far as any pixel around it can tell.
    pub fn shows(&self, &[column, row, nearness, ..]: &Vertex) -> bool {
        let around = |centre: f32, count: usize| (centre - 1.0) as usize..((centre + 2.0) as usize).min(count);
        let mut pixels = around(row, self.rows)
            .flat_map(|row| around(column, self.columns).map(move |column| row * self.columns + column));
        pixels.any(|index| self.nearness[index] <= nearness + DEPTH_SLACK)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearer_triangle_wins_in_either_order() {
        let flat =
            |nearness: f32, value: f32| [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]].map(|[x, y]| [x, y, nearness, value, 1.0]);
        for order in [[flat(1.0, 1.0), flat(0.0, 0.0)], [flat(0.0, 0.0), flat(1.0, 1.0)]] {
            let mut raster = Raster::new(8, 8, Palette::values());
            for corners in &order {
                raster.triangle(corners.each_ref());
            }
            assert_eq!(raster.pixels[9][..3], Palette::values().at(1.0));
            assert_eq!(raster.pixels.iter().filter(|pixel| pixel[3] > 0).count(), 28);
            assert!(!raster.shows(&[2.0, 2.0, 0.0, 0.0, 0.0]));
        }
    }
}
