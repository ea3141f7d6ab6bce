//! The solution at one time, with a read-out that follows the pointer or the arrow keys.

use super::card::{Card, CardLayout, take_arrow};
use super::panel::{Csv, PagePanel, Reaction, frame_origin};
use crate::browser::dom::Edit;
use crate::controls::{Control, accuracy, group, scrubber};
use crate::page::Page;
use crate::state::PageState;
use crate::state::words::Figure;
use crate::work::{FrameRequest, PageResults, Task};
use layerlab_plot::{Paper, Scene};
use layerlab_setup::number_text;
use layerlab_study::Sheet;
use wasm_bindgen::JsCast;
use web_sys::{Event, PointerEvent};

/// A few presses cross a layer's band of the axis.
const PIXELS_PER_KEY: f64 = 8.0;
/// Those of three layer points and the places between them. More would be tiresome to hear.
const VALUES_IN_SUMMARY: usize = 9;

struct SlicePanel {
    card: Card,
    header: Control,
    /// The place of the read-out, from the figure's left edge.
    read_out: Option<f64>,
}

pub fn mount() -> Box<dyn PagePanel> {
    let header = r#"<h2>Solution</h2><div class="verdict"></div><div class="scrubber"></div>"#;
    let card = Card::mount(CardLayout::in_explorer(Figure::Slice, "the slice", header));
    card.pass_on(&["pointerdown", "pointermove", "pointerleave", "blur", "keydown"]);
    let header =
        group(vec![accuracy::mount(&card.root.find(".verdict")), scrubber::mount(&card.root.find(".scrubber"))]);
    Box::new(SlicePanel { card, header, read_out: None })
}

impl PagePanel for SlicePanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, _state: &PageState, results: &mut PageResults) -> bool {
        results.has_new_slice
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        let frame = page.frame()?;
        Some(frame.slice.relaxed(page.state.stretch.slack()).draw(paper, frame.overview.field.extent(), self.read_out))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        let frame = page.frame()?;
        let table = frame.slice.table();
        let lines = table.groups[0].iter().take(VALUES_IN_SUMMARY);
        let [x, _] = page.state.model.problem.variables();
        let values: Vec<String> = lines.map(|line| format!("{} at {x} = {}", line[1], line[0])).collect();
        let accuracy = frame.overview.accuracy.as_ref().map_or("", |accuracy| &accuracy.detail);
        let scope = if frame.slice.time().is_some() && !accuracy.is_empty() { "Over all times: " } else { "" };
        Some(format!("{}: {}. {scope}{accuracy}", table.caption, values.join("; ")))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        Some(vec![page.frame()?.slice.table()])
    }

    fn show(&mut self, page: &Page) {
        (self.header)(page);
    }

    /// Scripts get all digits, as they do from CSV.
    fn fill_tables(&self, page: &Page) {
        let Some(frame) = page.frame() else { return };
        let values: Vec<String> =
            frame.slice.listed().map(|(place, u)| format!("{place}: {}", number_text(u))).collect();
        self.card.canvas.put("data-values", &values.join("; "));
    }

    fn react(&mut self, event: &Event, _page: &Page) -> Reaction {
        let canvas = &self.card.canvas;
        let pointer: &PointerEvent = event.unchecked_ref();
        self.read_out = match event.type_().as_str() {
            "pointerdown" | "pointermove" => {
                let from_left = f64::from(pointer.client_x()) - canvas.get_bounding_client_rect().left();
                Some(from_left / self.card.magnification())
            }
            // A finger leaves when it is lifted, which is when one wants to read.
            "pointerleave" if pointer.pointer_type() == "touch" => return Reaction::Nothing,
            "keydown" => {
                let Some([right, _]) = take_arrow(event) else { return Reaction::Nothing };
                let width = f64::from(canvas.client_width()) / self.card.magnification();
                Some((self.read_out.unwrap_or(0.5 * width) + PIXELS_PER_KEY * right).clamp(0.0, width))
            }
            _ => None,
        };
        Reaction::Redraw
    }

    fn origin(&self, page: &Page, format: &str) -> String {
        frame_origin(page, "slice", format)
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        Some(Csv::Computed(Task::SliceCsv(FrameRequest::clone(&page.frame()?.request).into())))
    }
}
