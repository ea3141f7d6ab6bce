//! Draws the outdated panels, once in an animation frame.

use super::dom::{self, Edit};
use super::figures::Panel;
use super::{App, with_app};
use layerlab_plot::{Image, Paper, Scene};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

pub fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    canvas.get_context("2d").ok()?.map(JsCast::unchecked_into)
}

pub fn detached() -> Option<HtmlCanvasElement> {
    dom::document().create_element("canvas").ok().map(JsCast::unchecked_into)
}

fn canvas_of(panel: Panel) -> HtmlCanvasElement {
    dom::by_id(&format!("{}-canvas", panel.name())).unchecked_into()
}

fn resize(canvas: &HtmlCanvasElement, [width, height]: [u32; 2]) {
    if [canvas.width(), canvas.height()] != [width, height] {
        canvas.set_width(width);
        canvas.set_height(height);
    }
}

/// Gives the canvas the paper's size in pixels, and draws the scene on it.
pub fn paint(canvas: &HtmlCanvasElement, scene: &Scene, paper: Paper) -> Option<()> {
    resize(canvas, [paper.width, paper.height].map(|length| (length * paper.density).round() as u32));
    let (context, scale) = (context(canvas)?, paper.density / Scene::SUBDIVISION);
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.set_line_join("round");
    scene.render(&mut CanvasBackend::with_canvas_object(canvas.clone())?, |image| _ = paint_image(&context, image)).ok()
}

/// Pixels can be blended and scaled only by way of another canvas.
fn paint_image(target: &CanvasRenderingContext2d, image: &Image) -> Option<()> {
    let (source, size) = (detached()?, [image.columns as u32, image.rows as u32]);
    resize(&source, size);
    let pixels = ImageData::new_with_u8_clamped_array(Clamped(image.pixels.as_flattened()), size[0]).ok()?;
    context(&source)?.put_image_data(&pixels, 0.0, 0.0).ok()?;
    let [x, y, width, height] = image.place.map(|length| length * Scene::SUBDIVISION);
    target.draw_image_with_html_canvas_element_and_dw_and_dh(&source, x, y, width, height).ok()
}

impl App {
    pub(super) fn redraw(&mut self, panels: &[Panel]) {
        let was_waiting = !self.outdated.is_empty();
        for &panel in panels {
            if self.is_shown(panel) && !self.outdated.contains(&panel) {
                self.outdated.push(panel);
            }
        }
        if !was_waiting && !self.outdated.is_empty() {
            dom::next_frame(|| with_app(App::draw));
        }
    }

    /// How much larger than usual type and lines are. The style sheets set it, through the size of the panel's type.
    pub(super) fn magnification(&self, panel: Panel) -> f64 {
        let style = dom::window().get_computed_style(&panel.element()).ok().flatten();
        let size = style
            .and_then(|style| style.get_property_value("font-size").ok()?.trim_end_matches("px").parse::<f64>().ok());
        size.map_or(1.0, |size| (size / 14.0).max(1.0))
    }

    fn draw(&mut self) {
        let outdated = std::mem::take(&mut self.outdated);
        // The tables first: they take their room from the canvases.
        if outdated.iter().any(|panel| Panel::OF_STUDIES.contains(panel)) {
            self.show_tables();
        }
        outdated.into_iter().for_each(|panel| _ = self.draw_panel(panel));
    }

    /// Draws those panels whose size has changed, at once, so that no frame shows them stretched.
    pub(super) fn fit_canvases(&mut self) {
        for panel in Panel::ALL.into_iter().filter(|&panel| self.is_shown(panel)).collect::<Vec<_>>() {
            let (canvas, density) = (canvas_of(panel), dom::window().device_pixel_ratio());
            let size = canvas.get_bounding_client_rect();
            if [size.width(), size.height()].map(|length| (length * density).round() as u32)
                != [canvas.width(), canvas.height()]
            {
                self.draw_panel(panel);
            }
        }
    }

    fn draw_panel(&mut self, panel: Panel) -> Option<()> {
        let canvas = canvas_of(panel);
        let (size, magnification) = (canvas.get_bounding_client_rect(), self.magnification(panel));
        let mut paper = Paper::new(size.width() / magnification, size.height() / magnification);
        (paper.density, paper.is_dark) = (dom::window().device_pixel_ratio() * magnification, self.view().is_dark());
        let (start, is_surface) = (dom::now(), panel == Panel::Field && self.view().get("field") == "surface");
        paper.is_draft = is_surface && self.draft.is_due();
        let Some(scene) = (size.width() > 0.0).then(|| self.scene(panel, paper)).flatten() else {
            resize(&canvas, [1, 1]);
            return None;
        };
        canvas.put("aria-label", &self.summary(panel)?);
        paint(&canvas, &scene, paper)?;
        is_surface.then(|| self.draft.note(start, paper.is_draft))
    }
}
