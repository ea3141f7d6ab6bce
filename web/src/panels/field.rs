//! The solution over space and time or, if it is stationary, over space and ε: as a surface that can be turned, as a heat
//! map, or as a map of its error.

use super::card::{Card, CardLayout, take_arrow};
use super::panel::{Condition, Csv, PagePanel, Reaction, between, frame_origin};
use crate::browser::dom::Edit;
use crate::controls::settings;
use crate::page::Page;
use crate::state::words::{FieldKind, Figure, TimeAxis, Unknown};
use crate::state::{Action, PageState, Setting};
use crate::work::{Latest, PageResults, Task, TaskOutcome};
use layerlab_plot::{Camera, ErrorField, Options, Paper, SampledField, Scene};
use layerlab_setup::{AccuracyReport, Key, number_text, rounded_text};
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

#[derive(Clone, Copy, PartialEq)]
enum Subject {
    OverTime,
    OverEps,
    Slope,
    Error,
}

struct FieldPanel {
    card: Card,
    subject: Subject,
    over_eps: Latest<SampledField>,
    /// What the surface over ε should show: its task, and the ε of its line.
    look_over_eps: Option<(Task, Option<f64>)>,
    has_new_look: bool,
    error_map: Latest<ErrorField>,
    drag: Option<Drag>,
}

pub fn mount() -> Box<dyn PagePanel> {
    let kinds = settings::segments("View of the solution", KINDS);
    let log_time = settings::checkbox(Setting::TimeAxis(TimeAxis::Log));
    let header = format!(
        r#"<h2 class="unseen">Space and time</h2>
        {kinds}
        <select id="unknown" data-view="unknown" aria-label="The unknown that is shown" hidden></select>
        <label id="log-time">{log_time} log <var>t</var></label>"#
    );
    let card = Card::mount(CardLayout::in_explorer(Figure::Field, "the view over space and time", &header));
    card.add_beside(
        r#"<p class="unseen" id="turn-help">Drag or use the arrow keys to turn the surface. Home turns it back.</p>"#,
    );
    card.root.find(".picture").add(r#"<p class="caption"></p>"#);
    card.canvas.put("aria-describedby", "turn-help");
    card.pass_on(&["pointerdown", "pointermove", "pointerup", "pointercancel", "dblclick", "keydown"]);
    Box::new(FieldPanel {
        card,
        subject: Subject::OverTime,
        over_eps: Latest::default(),
        look_over_eps: None,
        has_new_look: false,
        error_map: Latest::default(),
        drag: None,
    })
}

/// The same task for any method, and for any ε up to 1, so that the surface stays while those change.
fn task_over_eps(state: &PageState) -> Task {
    let setup = &state.setup;
    let eps = match setup.text(Key::Guess) {
        Some(_) => setup.text(Key::GuessEps).or(setup.text(Key::Eps)),
        None if state.model.problem.eps > 1.0 => setup.text(Key::Eps),
        None => Some("0.01"),
    };
    let mut changes = vec![(Key::Eps, eps.unwrap_or("")), (Key::GuessEps, ""), (Key::Tolerance, "")];
    changes.extend(Key::BY_HAND.iter().map(|&key| (key, "")));
    let mut options = Options::default();
    options.unknown = state.view.unknown.0;
    Task::OverEps(setup.replacing(&changes), options)
}

impl FieldPanel {
    fn field<'a>(&'a self, page: &'a Page) -> Option<&'a SampledField> {
        if self.subject == Subject::OverEps {
            self.over_eps.value.as_ref()
        } else {
            Some(&page.frame()?.overview.field)
        }
    }

    /// A problem with no surface shows its slope.
    fn choose_subject(&mut self, state: &PageState, results: &mut PageResults) -> Subject {
        if state.view.field == FieldKind::Error {
            return Subject::Error;
        }
        if results.fault(state).is_some() && self.subject != Subject::Error {
            self.over_eps.is_current = false;
            return self.subject;
        }
        if state.model.problem.end_time.is_some() {
            self.over_eps = Latest::default();
            return Subject::OverTime;
        }
        if !state.uses_eps {
            return Subject::Slope;
        }
        results.collect(state, &mut self.over_eps, task_over_eps(state), |outcome| match outcome {
            TaskOutcome::Field(field) => Some(SampledField::clone(field)),
            _ => None,
        });
        if self.over_eps.error.is_some() { Subject::Slope } else { Subject::OverEps }
    }

    /// The present ε, where the surface over ε reaches it.
    fn marked_eps(&self, state: &PageState) -> Option<f64> {
        let [largest, smallest] = self.over_eps.value.as_ref()?.eps_range()?;
        Some(state.model.problem.eps).filter(|eps| (smallest..=largest).contains(eps))
    }

    /// Whether to draw the surface over ε: once that `is_due`, if its look has changed at any time before.
    fn renews_over_eps(&mut self, state: &PageState, is_due: bool) -> bool {
        let look = Some((task_over_eps(state), self.marked_eps(state)));
        self.has_new_look |= look != self.look_over_eps;
        self.look_over_eps = look;
        is_due && std::mem::take(&mut self.has_new_look)
    }

    fn caption(&self, page: &Page) -> String {
        let state = &page.state;
        let accuracy = page.frame().and_then(|frame| frame.overview.accuracy.as_ref());
        if let (Subject::OverEps, Some(field)) = (self.subject, &self.over_eps.value)
            && let Some([largest, smallest]) = field.eps_range()
        {
            let yours = if self.marked_eps(state).is_some() { "The line is your ε." } else { "Yours is beyond." };
            return format!(
                "True solutions, ε from {} to {}. {yours}",
                rounded_text(largest, 2),
                rounded_text(smallest, 2)
            );
        }
        let words = match self.subject {
            Subject::Error => "The distance from the true solution",
            Subject::OverTime if accuracy.is_some_and(AccuracyReport::has_no_digit_somewhere) => {
                "Over space and time. At some times no digit holds."
            }
            Subject::OverTime => "Over space and time",
            Subject::OverEps => "Solving for each ε…",
            Subject::Slope if !state.uses_eps => "The slope of the solution",
            Subject::Slope => "No smooth surface over ε. This is the slope.",
        };
        words.into()
    }
}

impl PagePanel for FieldPanel {
    fn card(&self) -> &Card {
        &self.card
    }

    fn collect(&mut self, state: &PageState, results: &mut PageResults) -> bool {
        let (before, had_surface) = (self.subject, self.over_eps.is_current);
        self.subject = self.choose_subject(state, results);
        if self.subject == Subject::Error {
            let task = Task::ErrorMap(state.setup.clone(), state.options());
            results.collect(state, &mut self.error_map, task, |outcome| match outcome {
                TaskOutcome::ErrorMap(map) => Some(ErrorField::clone(map)),
                _ => None,
            });
        }
        let is_new = match self.subject {
            Subject::OverTime | Subject::Slope => results.has_new_slice,
            // Its line moves with the slice. Drawn any sooner, the surface would hold that up.
            Subject::OverEps => {
                self.has_new_look |= !had_surface;
                self.renews_over_eps(state, self.over_eps.is_current && (results.has_new_slice || !had_surface))
            }
            Subject::Error => self.error_map.is_current,
        };
        is_new || self.subject != before
    }

    fn scene(&self, page: &Page, paper: Paper) -> Option<Scene> {
        let view = &page.state.view;
        let slack = page.state.stretch.slack();
        let marked = match self.subject {
            Subject::Error => return Some(self.error_map.value.as_ref()?.relaxed(slack).draw(paper)),
            Subject::Slope => return Some(page.frame()?.slice.relaxed(slack).draw_slope(paper)),
            Subject::OverEps => self.marked_eps(&page.state),
            Subject::OverTime => page.frame()?.slice.time(),
        };
        let field = self.field(page)?.relaxed(slack);
        if view.field == FieldKind::Heat {
            return Some(field.heat_map(paper, marked));
        }
        let camera = self.drag.as_ref().map_or(view.camera(), |drag| drag.camera);
        Some(field.surface(paper, camera, marked))
    }

    fn summary(&self, page: &Page) -> Option<String> {
        let [x, t] = page.state.model.problem.variables();
        if self.subject == Subject::Error {
            return Some(format!(
                "Map of the error over {x} and {t}. {}",
                self.error_map.value.as_ref()?.table().caption
            ));
        }
        let range = between(self.field(page)?.extent());
        if self.subject == Subject::OverEps {
            return Some(format!("The solution over {x} and ε, to about three digits. It lies {range}."));
        }
        if self.subject == Subject::Slope {
            return Some(format!("The slope of the solution, which itself lies {range}."));
        }
        let unknowns = number_text(page.frame()?.overview.unknowns);
        Some(format!("The solution over {x} and {t}, from {unknowns} unknowns. It lies {range}."))
    }

    fn numbers(&self, page: &Page) -> Option<Vec<Sheet>> {
        if self.subject == Subject::Error {
            return Some(vec![self.error_map.value.as_ref()?.table()]);
        }
        Some(vec![self.field(page)?.table()])
    }

    fn show(&mut self, page: &Page) {
        self.card.root.find(".caption").put_text(&self.caption(page));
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
        match self.subject {
            Subject::OverTime | Subject::Slope => Condition::of_frame(page),
            Subject::OverEps => Condition::of(&self.over_eps),
            Subject::Error => Condition::of(&self.error_map),
        }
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

    fn has_drafts(&self, state: &PageState) -> bool {
        state.view.field == FieldKind::Surface
    }

    fn origin(&self, page: &Page, format: &str) -> String {
        let view = match self.subject {
            // The program does not draw it.
            Subject::Slope => return page.state.setup.to_toml(),
            Subject::Error => "error",
            Subject::OverEps => "over-eps",
            Subject::OverTime => page.state.view.field.word(),
        };
        frame_origin(page, view, format)
    }

    fn csv(&self, page: &Page) -> Option<Csv> {
        (self.subject == Subject::OverTime).then(|| Csv::Computed(Task::SolutionCsv(page.state.setup.clone())))
    }
}

fn place(event: &PointerEvent) -> [f64; 2] {
    [event.client_x().into(), event.client_y().into()]
}

impl FieldPanel {
    fn grab(&mut self, event: &PointerEvent, state: &PageState) -> Reaction {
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
