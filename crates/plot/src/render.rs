//! A scene on a plotters backend.

use crate::scene::{Align, Primitive, TEXT, Xy};
use crate::{Image, Scene};
use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont};
use plotters::style::text_anchor::{Pos, VPos};

const FONT: &str = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";

impl Scene {
    /// Backends take whole numbers only, so they are given this many for each unit, and must scale down by it.
    /// Whoever calls [`Self::render`] needs it.
    pub const SUBDIVISION: f64 = 16.0;

    /// Draws all shapes in order. Backends draw images pixel by pixel, far too slowly, so `image` draws those.
    pub fn render<B: DrawingBackend>(&self, backend: &mut B, mut image: impl FnMut(&Image)) -> Result<(), String> {
        for shape in &self.shapes {
            match shape {
                Primitive::Image(pixels) => image(pixels),
                _ => draw(shape, backend, 1.0)?,
            }
        }
        Ok(())
    }
}

pub(crate) fn draw<B: DrawingBackend>(shape: &Primitive, backend: &mut B, text_scale: f64) -> Result<(), String> {
    let whole = |length: f64| (length * Scene::SUBDIVISION).round() as i32;
    let place = |&[x, y]: &Xy| (whole(x), whole(y));
    let drawn = match shape {
        Primitive::Line { points, colour, width } => {
            backend.draw_path(points.iter().map(place), &colour.stroke_width(whole(*width) as u32))
        }
        Primitive::Polygon { points, colour } => backend.fill_polygon(points.iter().map(place), &colour.filled()),
        Primitive::Text { text, at, align, colour } => {
            let turn = if *align == Align::Upright { FontTransform::Rotate270 } else { FontTransform::None };
            let font = (FONT, TEXT * text_scale * Scene::SUBDIVISION).into_font().transform(turn);
            backend.draw_text(text, &font.color(colour).pos(Pos::new(align.horizontal(), VPos::Center)), place(at))
        }
        Primitive::Image(_) => Ok(()),
    };
    drawn.map_err(|error| error.to_string())
}
