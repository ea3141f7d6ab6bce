//! A scene as an SVG file.

use crate::render::draw;
use crate::scene::Primitive;
use crate::{Image, Paper, Scene, png};
use base64::prelude::{BASE64_STANDARD, Engine};
use plotters_svg::SVGBackend;

/// plotters-svg divides every font size by this.
const TEXT_SCALE: f64 = 1.24;

impl Scene {
    /// The scene as an SVG file. `origin`, the setup that produced the figure, becomes its description.
    pub fn svg(&self, origin: &str) -> String {
        let Paper { width, height, .. } = self.paper;
        let right = width * Self::SUBDIVISION;
        let bottom = height * Self::SUBDIVISION;
        let mut out = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {right} {bottom}" stroke-linejoin="round">"#
        );
        out += &format!("\n<desc>Made by Layerlab {} from:\n{}</desc>\n", env!("CARGO_PKG_VERSION"), escaped(origin));
        for run in self.shapes.split_inclusive(|shape| matches!(shape, Primitive::Image(_))) {
            let mut document = String::new();
            let mut backend = SVGBackend::with_string(&mut document, (0, 0));
            for shape in run {
                draw(shape, &mut backend, TEXT_SCALE).expect("writing to a string cannot fail");
            }
            drop(backend);
            out += document.split_once('\n').map_or("", |(_, shapes)| shapes.trim_end_matches("</svg>\n"));
            if let Some(Primitive::Image(image)) = run.last() {
                out += &embedded(image).expect("an image has as many pixels as its size says");
            }
        }
        out + "</svg>\n"
    }
}

fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}

fn embedded(image: &Image) -> Option<String> {
    let bytes = png(image.pixels.as_flattened(), image.columns as u32, None)?;
    let [x, y, width, height] = image.place.map(|length| length * Scene::SUBDIVISION);
    let place = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none""#);
    Some(format!("<image {place} xlink:href=\"data:image/png;base64,{}\"/>\n", BASE64_STANDARD.encode(bytes)))
}
