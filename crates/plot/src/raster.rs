//! Shaded triangles with a depth buffer. It needs no GPU.

use crate::theme::Palette;

/// Column, row, nearness to the viewer, share of the colour map, and brightness.
pub(crate) type Vertex = [f32; 5];

pub(crate) struct Raster {
    pub columns: usize,
    pub rows: usize,
    pub pixels: Vec<[u8; 4]>,
    nearness: Vec<f32>,
    palette: Palette,
}

impl Raster {
    pub fn new(columns: usize, rows: usize, palette: Palette) -> Self {
        Self { columns, rows, pixels: vec![[0; 4]; columns * rows], nearness: vec![f32::MIN; columns * rows], palette }
    }

    /// Fills the pixels whose centres lie in the triangle, so neighbours leave no gap.
    pub fn triangle(&mut self, [mut a, mut b, mut c]: [&Vertex; 3]) {
        if b[1] < a[1] {
            (a, b) = (b, a);
        }
        if c[1] < b[1] {
            (b, c) = (c, b);
        }
        if b[1] < a[1] {
            (a, b) = (b, a);
        }
        let first_centre = |edge: f32| (edge - 0.5).ceil() as usize;
        for row in first_centre(a[1])..first_centre(c[1]).min(self.rows) {
            let y = row as f32 + 0.5;
            let crossing = |from: &Vertex, to: &Vertex| -> Vertex {
                let share = (y - from[1]) / (to[1] - from[1]);
                std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
            };
            let (long, short) =
                (crossing(a, c), if y < b[1] || b[1] == c[1] { crossing(a, b) } else { crossing(b, c) });
            let (left, right) = if long[0] < short[0] { (long, short) } else { (short, long) };
            let scale = (right[0] - left[0]).recip();
            for column in first_centre(left[0])..first_centre(right[0]).min(self.columns) {
                let share = (column as f32 + 0.5 - left[0]) * scale;
                let (at, index) = (|i: usize| left[i] + share * (right[i] - left[i]), row * self.columns + column);
                if at(2) > self.nearness[index] {
                    let brightness = (at(4) * 256.0) as u32;
                    let [red, green, blue] =
                        self.palette.at(at(3)).map(|part| ((u32::from(part) * brightness) >> 8).min(255) as u8);
                    (self.nearness[index], self.pixels[index]) = (at(2), [red, green, blue, 255]);
                }
            }
        }
    }

    /// Whether a point of the surface is in front, as far as any pixel around it can tell.
    pub fn shows(&self, &[column, row, nearness, ..]: &Vertex) -> bool {
        let around = |centre: f32, count: usize| (centre - 1.0) as usize..((centre + 2.0) as usize).min(count);
        let mut pixels = around(row, self.rows)
            .flat_map(|row| around(column, self.columns).map(move |column| row * self.columns + column));
        pixels.any(|index| self.nearness[index] <= nearness + 0.02)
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
            order.iter().for_each(|corners| raster.triangle(corners.each_ref()));
            assert_eq!(raster.pixels[9][..3], Palette::values().at(1.0));
            assert_eq!(raster.pixels.iter().filter(|pixel| pixel[3] > 0).count(), 28);
            assert!(!raster.shows(&[2.0, 2.0, 0.0, 0.0, 0.0]));
        }
    }
}
