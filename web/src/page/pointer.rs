//! The hand on the figures: turning the surface, and reading the slice.

use super::dom::{self, by_id};
use super::figures::Panel;
use super::{App, view, with_app};
use layerlab_plot::Camera;
use layerlab_setup::rounded_text;
use web_sys::{KeyboardEvent, PointerEvent};

const DEGREES_PER_PIXEL: f64 = 0.45;
const DEGREES_PER_KEY: f64 = 6.0;
const PIXELS_PER_KEY: f64 = 8.0;

#[derive(Default)]
pub struct Pointer {
    /// The camera while it is dragged; it goes into the link when it is let go.
    pub camera: Option<Camera>,
    last: [f64; 2],
    /// The place of the slice's read-out.
    pub read_out: Option<f64>,
}

fn place(event: &PointerEvent) -> [f64; 2] {
    [event.client_x().into(), event.client_y().into()]
}

/// An arrow key as a step to the right and upwards.
fn arrow(event: &KeyboardEvent) -> Option<[f64; 2]> {
    let step = match event.key().as_str() {
        _ if event.alt_key() || event.meta_key() => return None,
        "ArrowLeft" => [-1.0, 0.0],
        "ArrowRight" => [1.0, 0.0],
        "ArrowUp" => [0.0, 1.0],
        "ArrowDown" => [0.0, -1.0],
        _ => return None,
    };
    event.prevent_default();
    Some(step)
}

pub fn listen() {
    let (surface, slice) = (by_id("field-canvas"), by_id("slice-canvas"));
    dom::listen(&surface, "pointerdown", |event: PointerEvent| with_app(|app| app.grab(&event)));
    dom::listen(&surface, "pointermove", |event: PointerEvent| with_app(|app| app.drag(place(&event))));
    for kind in ["pointerup", "pointercancel"] {
        dom::listen(&surface, kind, |_: PointerEvent| {
            with_app(|app| app.pointer.camera.take().into_iter().for_each(|camera| app.set_camera(camera)))
        });
    }
    dom::listen(&surface, "dblclick", |_: PointerEvent| with_app(|app| app.set_camera(Camera::default())));
    dom::listen(&surface, "keydown", |event: KeyboardEvent| {
        with_app(|app| match arrow(&event) {
            Some([right, up]) => {
                app.set_camera(app.view().camera().turned(-DEGREES_PER_KEY * right, -DEGREES_PER_KEY * up))
            }
            None if event.key() == "Home" => app.set_camera(Camera::default()),
            None => {}
        });
    });

    for kind in ["pointerdown", "pointermove"] {
        dom::listen(&slice, kind, |event: PointerEvent| {
            with_app(|app| {
                app.read_at(Some(
                    (place(&event)[0] - by_id("slice-canvas").get_bounding_client_rect().left())
                        / app.magnification(Panel::Slice),
                ))
            });
        });
    }
    // A finger leaves when it is lifted, which is when one wants to read.
    dom::listen(&slice, "pointerleave", |event: PointerEvent| {
        with_app(|app| app.read_at(app.pointer.read_out.filter(|_| event.pointer_type() == "touch")))
    });
    dom::listen(&slice, "blur", |_: PointerEvent| with_app(|app| app.read_at(None)));
    dom::listen(&slice, "keydown", |event: KeyboardEvent| {
        let Some([right, _]) = arrow(&event) else { return };
        with_app(|app| {
            let width = f64::from(by_id("slice-canvas").client_width()) / app.magnification(Panel::Slice);
            app.read_at(Some((app.pointer.read_out.unwrap_or(0.5 * width) + PIXELS_PER_KEY * right).clamp(0.0, width)));
        });
    });
}

impl App {
    fn grab(&mut self, event: &PointerEvent) {
        if self.view().get("field") == "surface" && event.button() == 0 {
            by_id("field-canvas").set_pointer_capture(event.pointer_id()).ok();
            (self.pointer.camera, self.pointer.last) = (Some(self.view().camera()), place(event));
        }
    }

    fn drag(&mut self, [x, y]: [f64; 2]) {
        let Some(camera) = self.pointer.camera else { return };
        let [last_x, last_y] = std::mem::replace(&mut self.pointer.last, [x, y]);
        self.pointer.camera = Some(camera.turned(DEGREES_PER_PIXEL * (last_x - x), DEGREES_PER_PIXEL * (y - last_y)));
        self.redraw(&[Panel::Field]);
    }

    fn set_camera(&mut self, camera: Camera) {
        let text = |angle: f64| if camera == Camera::default() { String::new() } else { rounded_text(angle, 4) };
        let angles = [("azimuth", camera.azimuth), ("elevation", camera.elevation)];
        self.change(None, |link| {
            angles.into_iter().for_each(|(key, angle)| view::set(&mut link.view, key, &text(angle)))
        });
    }

    fn read_at(&mut self, place: Option<f64>) {
        self.pointer.read_out = place;
        self.redraw(&[Panel::Slice]);
    }
}
