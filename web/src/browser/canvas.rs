//! Puts a scene on a canvas.

use super::dom;
use layerlab_plot::{Image, Paper, Scene};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    canvas.get_context("2d").ok()?.map(JsCast::unchecked_into)
}

fn detached() -> Option<HtmlCanvasElement> {
    dom::document().create_element("canvas").ok().map(JsCast::unchecked_into)
}

fn pixels(width: f64, height: f64, density: f64) -> [u32; 2] {
    [width, height].map(|length| (length * density).round() as u32)
}

fn resize(canvas: &HtmlCanvasElement, [width, height]: [u32; 2]) {
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
}

pub fn clear(canvas: &HtmlCanvasElement) {
    resize(canvas, [1, 1]);
}

/// Whether the canvas has as many pixels as its place on the screen.
pub fn fits(canvas: &HtmlCanvasElement) -> bool {
    let place = canvas.get_bounding_client_rect();
    pixels(place.width(), place.height(), dom::window().device_pixel_ratio()) == [canvas.width(), canvas.height()]
}

/// Gives the canvas the paper's size in pixels, and draws the scene on it.
pub fn paint(canvas: &HtmlCanvasElement, scene: &Scene, paper: Paper) -> Option<()> {
    resize(canvas, pixels(paper.width, paper.height, paper.density));
    let context = context(canvas)?;
    let scale = paper.density / Scene::SUBDIVISION;
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.set_line_join("round");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    let draw_image = |image: &Image| {
        paint_image(&context, image);
    };
    scene.render(&mut backend, draw_image).ok()
}

/// Pixels can be blended and scaled only by way of another canvas.
fn paint_image(target: &CanvasRenderingContext2d, image: &Image) -> Option<()> {
    thread_local! {
        /// A new one for each image would cost more than its pixels.
        static SOURCE: Option<HtmlCanvasElement> = detached();
    }
    let source = SOURCE.with(Option::clone)?;
    resize(&source, [image.columns as u32, image.rows as u32]);
    let pixels = ImageData::new_with_u8_clamped_array(Clamped(image.pixels.as_flattened()), source.width()).ok()?;
    context(&source)?.put_image_data(&pixels, 0.0, 0.0).ok()?;
    let [x, y, width, height] = image.place.map(|length| length * Scene::SUBDIVISION);
    target.draw_image_with_html_canvas_element_and_dw_and_dh(&source, x, y, width, height).ok()
}

/// Whether a canvas gives back what was drawn. Protection against fingerprinting may give noise or a blank instead;
/// the kind that changes only the last bits does no harm.
pub fn can_be_read() -> bool {
    const SIDE: u32 = 32;
    const UNSEEN: u8 = 3;
    let read = || {
        let canvas = detached()?;
        resize(&canvas, [SIDE; 2]);
        let context = context(&canvas)?;
        context.set_fill_style_str("rgb(40, 120, 200)");
        context.fill_rect(0.0, 0.0, SIDE.into(), SIDE.into());
        context.get_image_data(0.0, 0.0, SIDE.into(), SIDE.into()).ok()
    };
    let is_as_drawn = |(found, drawn): (&u8, &u8)| found.abs_diff(*drawn) <= UNSEEN;
    read().is_some_and(|image| image.data().iter().zip([40, 120, 200, 255].iter().cycle()).all(is_as_drawn))
}

/// The scene as a PNG file that holds `origin` as its description.
pub fn png(scene: &Scene, paper: Paper, origin: &str) -> Option<Vec<u8>> {
    let canvas = detached()?;
    paint(&canvas, scene, paper)?;
    let pixels = context(&canvas)?.get_image_data(0.0, 0.0, canvas.width().into(), canvas.height().into()).ok()?;
    layerlab_plot::png(&pixels.data(), canvas.width(), Some(origin))
}
