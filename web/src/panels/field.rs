//! The solution over space and time: as a surface that can be turned, as a heat map, or as a map of its error.

use super::card::{Card, Layout, take_arrow};
use super::panel::{Condition, Csv, Panel, Reaction, between};
use crate::browser::dom::Edit;
use crate::controls::settings;
use crate::page::Page;
use crate::state::words::{FieldKind, Figure, TimeAxis, Unknown};
use crate::state::{Action, Setting, State};
use crate::work::{Latest, Outcome, Results, Task};
use layerlab_plot::{Camera, ErrorField, Paper, Scene};
use layerlab_setup::number_text;
use layerlab_study::Sheet;
use wasm_bindgen::JsCast;
use web_sys::{Event, KeyboardEvent, PointerEvent};

/// A drag across the panel is most of a full turn.
const DEGREES_PER_PIXEL: f64 = 0.45;
/// Fifteen presses make a quarter turn.
const DEGREES_PER_KEY: f64 = 6.0;
const MAIN_BUTTON: i16 = 0;

const KINDS: &[(Setting, &str)] = &[
    (Setting::Field(FieldKind::Surface), "Surface"),
    (Setting::Field(FieldKind::Heat), "Heat map"),
    (Setting::Field(FieldKind::Error), "Error map"),
];

/// The camera goes into the link only when it is let go.
struct Drag {
    camera: Camera,
    last_place: [f64; 2],
}

struct FieldPanel {
    card: Card,
    error_map: Latest<ErrorField>,
    drag: Option<Drag>,
}

pub fn mount() -> Box<dyn Panel> {
    let kinds = settings::segments("View of the solution", KINDS);
    let log_time = settings::checkbox(Setting::TimeAxis(TimeAxis::Log));
    let header = format!(
        r#"<h2 class="unseen">Space and time</h2>
        {kinds}
        <select id="unknown" data-view="unknown" aria-label="The unknown that is shown" hidden></select>
        <label id="log-time">{log_time} log <var>t</var></label>"#
    );
    let card = Card::mount(Layout::in_explorer(Figure::Field, "the view over space and time", &header));
    card.add_beside(
        r#"<p class="unseen" id="turn-help">Drag or use the arrow keys to turn the surface. Home turns it back.</p>"#,
    );
    card.canvas.put("aria-describedby", "turn-help");
    card.pass_on(&["pointerdown", "pointermove", "pointerup", "pointercancel", "dblclick", "keydown"]);
    Box::new(FieldPanel { card, error_map: Latest::default(), drag: None })
}

fn shows_error(state: &State) -> bool {
    state.view.field == FieldKind::Error
}

impl Panel for FieldPanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, state: &State, results: &mut Results) -> bool {
        if !shows_error(state) {
            return results.has_new_slice;
        }
        let task = Task::ErrorMap(state.setup.clone(), state.view.options());
        results.collect(state, &mut self.error_map, task, |outcome| match outcome {
            Outcome::ErrorMap(map) => Some(ErrorField::clone(map)),
            _ => None,
        });
        self.error_map.is_current
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        let view = &page.state.view;
        if shows_error(&page.state) {
            return Some(self.error_map.value.as_ref()?.draw(paper));
        }
        let frame = page.frame()?;
        if view.field == FieldKind::Heat {
            return Some(frame.overview.field.heat_map(paper, frame.slice.time()));
        }
        let camera = self.drag.as_ref().map_or(view.camera(), |drag| drag.camera);
        Some(frame.overview.field.surface(paper, camera, frame.slice.time()))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        if shows_error(&page.state) {
            return Some(format!("Map of the error over x and t. {}", self.error_map.value.as_ref()?.table().caption));
        }
        let overview = &page.frame()?.overview;
        let unknowns = number_text(overview.unknowns);
        let range = between(overview.field.extent());
        Some(format!("The solution over x and t, from {unknowns} unknowns. It lies {range}."))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        if shows_error(&page.state) {
            return Some(vec![self.error_map.value.as_ref()?.table()]);
        }
        Some(vec![page.frame()?.overview.field.table()])
    }

    fn show(&mut self, page: &Page) {
        let unknowns = page.state.model.problem.unknowns();
        let choice = self.card.root.find("#unknown");
        choice.show(unknowns.len() > 1);
        if choice.renew(&unknowns.join(" ")) {
            for (index, name) in unknowns.iter().enumerate() {
                choice.child("option", name).put("value", &Setting::Unknown(Unknown(index)).text());
            }
        }
        let shown = page.state.view.unknown;
        choice
            .put_property("value", Setting::Unknown(if shown.0 < unknowns.len() { shown } else { Unknown(0) }).text());
    }

    fn condition<'a>(&'a self, page: &'a Page) -> Condition<'a> {
        if shows_error(&page.state) { Condition::of(&self.error_map) } else { Condition::of_frame(page) }
    }

    fn react(&mut self, event: &Event, page: &Page) -> Reaction {
        match event.type_().as_str() {
            "pointerdown" => self.grab(event.unchecked_ref(), &page.state),
            "pointermove" => self.turn(event.unchecked_ref()),
            "dblclick" => Reaction::Act(Action::TurnCamera(Camera::default())),
            "keydown" => turn_by_key(event.unchecked_ref(), page.state.view.camera()),
            _ => self.let_go(),
        }
    }

    fn has_drafts(&self, state: &State) -> bool {
        state.view.field == FieldKind::Surface
    }

    fn csv(&self, state: &State) -> Option<Csv> {
        if shows_error(state) { None } else { Some(Csv::Computed(Task::SolutionCsv)) }
    }
}

fn place(event: &PointerEvent) -> [f64; 2] {
    [event.client_x().into(), event.client_y().into()]
}

impl FieldPanel {
    fn grab(&mut self, event: &PointerEvent, state: &State) -> Reaction {
        if state.view.field == FieldKind::Surface && event.button() == MAIN_BUTTON {
            self.card.canvas.set_pointer_capture(event.pointer_id()).ok();
            self.drag = Some(Drag { camera: state.view.camera(), last_place: place(event) });
        }
        Reaction::Nothing
    }

    fn turn(&mut self, event: &PointerEvent) -> Reaction {
        let Some(drag) = &mut self.drag else { return Reaction::Nothing };
        let [x, y] = place(event);
        let [last_x, last_y] = drag.last_place;
        drag.camera = drag.camera.turned(DEGREES_PER_PIXEL * (last_x - x), DEGREES_PER_PIXEL * (y - last_y));
        drag.last_place = [x, y];
        Reaction::Redraw
    }

    fn let_go(&mut self) -> Reaction {
        match self.drag.take() {
            Some(drag) => Reaction::Act(Action::TurnCamera(drag.camera)),
            None => Reaction::Nothing,
        }
    }
}

fn turn_by_key(event: &KeyboardEvent, camera: Camera) -> Reaction {
    let camera = match take_arrow(event) {
        Some([right, up]) => camera.turned(-DEGREES_PER_KEY * right, -DEGREES_PER_KEY * up),
        None if event.key() == "Home" => Camera::default(),
        None => return Reaction::Nothing,
    };
    Reaction::Act(Action::TurnCamera(camera))
}
