//! What is in force, departs from the default, and has no control in the first view.

use super::action::Action;
use super::current::PageState;
use super::phrases::{contrast, phrase, shortened};
use super::view::Setting;
use super::words::{ChartKind, Figure, Overlay, Tab};
use layerlab_setup::{Key, Setup};
use layerlab_study::norm_name;

/// The keys that a control of the first view shows, or the typeset problem. Any other one can depart.
const IN_SIGHT: [Key; 23] = [
    Key::Title,
    Key::Note,
    Key::Source,
    Key::Equation,
    Key::Conditions,
    Key::Variable,
    Key::Domain,
    Key::Shift,
    Key::Eps,
    Key::EndTime,
    Key::A,
    Key::B,
    Key::F,
    Key::History,
    Key::Right,
    Key::Initial,
    Key::Mode,
    Key::Tolerance,
    Key::Mesh,
    Key::Cap,
    Key::Cells,
    Key::K,
    Key::Q,
];

#[derive(Clone, PartialEq)]
pub struct Departure {
    pub words: String,
    pub reset: Action,
}

/// The words for a setting of the study, unless it has no effect on the chart.
fn of_study(setting: &Setting, overlay: Overlay) -> Option<String> {
    let text = shortened(&setting.text());
    Some(match setting {
        Setting::Norm(norm) => format!("errors in the {} norm", norm_name(*norm)),
        Setting::Errors(_) => format!("kind of error: {text}"),
        Setting::Overlay(_) => format!("a series for each {}", text.replace("eps", "ε")),
        Setting::Refine(_) => format!("refined in {text} only"),
        Setting::Against(Some(against)) => format!("rates against {}", against.symbol()),
        Setting::Abscissa(_) => format!("errors against {text}"),
        Setting::CellsList(_) => format!("errors for N = {text}"),
        Setting::EpsList(_) if overlay == Overlay::Eps => format!("series for ε = {text}"),
        Setting::DegreesList(_) if overlay == Overlay::K => format!("series for k = {text}"),
        _ => return None,
    })
}

impl PageState {
    pub fn departures(&self) -> Vec<Departure> {
        // A step's text tells what it has set.
        if self.lesson().is_some() && !self.has_left_step() {
            return Vec::new();
        }
        let setup = &self.setup;
        let mut departures = Vec::new();
        for key in Key::all().filter(|key| !IN_SIGHT.contains(key) && setup.has(*key)) {
            let words = phrase(setup, key);
            if words != phrase(&Setup::default(), key) {
                let words = if key == Key::Scheme { words + " scheme" } else { words };
                departures.push(Departure { words, reset: Action::SetKey(key, String::new()) });
            }
        }
        if let Some(pinned) = &self.pinned {
            let words = match contrast(setup, pinned) {
                [_, name] if name == "pinned" => "pinned: now change anything".into(),
                [_, name] => format!("compared with {name}"),
            };
            departures.push(Departure { words, reset: Action::TogglePin });
        }
        let view = self.view_in_force();
        let shows_study = self.explores(Some(Figure::Chart)) && view.chart == ChartKind::Convergence;
        for setting in self.view.settings().iter().filter(|setting| !setting.is_default() && self.offers(setting)) {
            // The tab of the table has a control for each of the others.
            let is_unseen = shows_study || (self.view.tab == Tab::Table && matches!(setting, Setting::Abscissa(_)));
            if is_unseen && let Some(words) = of_study(setting, view.overlay) {
                departures.push(Departure { words, reset: Action::Set(setting.reset()) });
            }
        }
        departures
    }
}
