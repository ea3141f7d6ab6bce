//! Seeded sequences of the page's actions, in a browser that is just a list of addresses.

use super::*;
use crate::state::snapshot::PageSnapshot;
use fastrand::Rng;
use layerlab_setup::{Key, Setup};

const SEQUENCES: u64 = 500;
const LONGEST: usize = 14;
/// In milliseconds: so long that no two actions are one gesture.
const PAUSE: f64 = 2000.0;

const KEYS: [(&str, &[&str]); 13] = [
    ("k", &["1", "3", "", "many"]),
    ("q", &["0", "2"]),
    ("mesh", &["shishkin", "duran", "spectral", "adaptive"]),
    ("scheme", &["upwind", "galerkin"]),
    ("weight", &["balanced"]),
    ("cap", &["uniform", "graded"]),
    ("eps", &["1e-5", "2^-8", "", "tiny"]),
    ("f", &["sin(x)", "sni(x)"]),
    ("domain", &["0, 3", ""]),
    ("guess", &["x", ""]),
    ("end_time", &["2", ""]),
    ("title", &["Mine \"too\"", ""]),
    ("tolerance", &["1e-4", ""]),
];
const VIEWS: [(&str, &[&str]); 12] = [
    ("tab", &["explore", "table", "paper", "lessons", "gallery"]),
    ("pane", &["more", "problem"]),
    ("axis", &["linear", "stretched"]),
    ("field", &["heat", "error"]),
    ("unknown", &["2"]),
    ("chart", &["layer-size"]),
    ("norm", &["max", "nodal"]),
    ("overlay", &["k", "mesh"]),
    ("cells", &["8, 16", "few"]),
    ("refine", &["time"]),
    ("enlarge", &["slice", "chart"]),
    ("answer", &["shown"]),
];
const TEXTS: [&str; 7] = [
    "-eps*u'' + u' = 1",
    "-eps*u'' + c*u' = 1, u(0) = 0, u(2) = 1, c = 2, eps = 0.1",
    "u_t - eps*u_xx + u = 1, u(x, 0) = sin(pi*x), T = 2",
    "Solve $-\\varepsilon y'' + y^3 = 1$ with $y(0) = y(1) = 0$.",
    "-u'' + u = x",
    "-eps*u'' + (u = 1",
    "",
];
const FILES: [&str; 4] = [
    "title = 'A file'\n[problem]\neps = 1e-3\na = 1\nf = 'c*x'\n[parameters]\nc = 2",
    "[problem]\neps = 1e-3\na = 'sni(x)'",
    "[[step]]\npreset = 'textbook'\n[[step]]\npin = true\nmethod = { k = 3 }\nview = { enlarge = 'chart' }",
    "no file at all",
];

struct Tab {
    user: User,
    addresses: Vec<String>,
    present: usize,
}

impl Tab {
    fn new() -> Self {
        Self { user: User::at(""), addresses: vec![String::new()], present: 0 }
    }

    /// With all that follows from it, but for animation frames.
    fn act(&mut self, action: Action) {
        for effect in self.user.act(action) {
            match effect {
                Effect::After(delay, action) => {
                    self.user.facts.now += delay.max(0.0);
                    self.act(action);
                }
                Effect::WriteAddress { link, starts_entry: true } => self.push(link),
                Effect::WriteAddress { link, .. } => self.addresses[self.present] = link,
                _ => {}
            }
        }
    }

    fn push(&mut self, address: String) {
        self.present += 1;
        self.addresses.truncate(self.present);
        self.addresses.push(address);
    }

    fn go_to(&mut self, entry: usize) {
        self.present = entry;
        self.act(Action::ReadAddress(self.addresses[entry].clone()));
    }

    fn perform(&mut self, action: Action) {
        self.user.facts.now += PAUSE;
        if let Action::ReadAddress(address) = &action {
            self.push(address.clone());
        }
        self.act(action);
        self.act(Action::EndText);
    }

    /// Another tab of the same browser, which shares its stored lesson.
    fn opened_elsewhere(&self) -> PageState {
        let mut state = PageState::new(None, Lessons::new(Some(FILES[2].into())));
        update(&mut state, Action::ReadAddress(self.addresses[self.present].clone()), Facts::default());
        state
    }
}

fn pick<T: Copy>(rng: &mut Rng, all: &[T]) -> T {
    all[rng.usize(..all.len())]
}

fn random_action(rng: &mut Rng, state: &PageState) -> Action {
    let parameter = state.setup.parameters().first().map_or("c".into(), |own| own.name.clone());
    match rng.u8(..26) {
        0..=2 => Action::OpenExhibit(*rng.choice(gallery::exhibits().collect::<Vec<_>>()).unwrap()),
        3 => Action::OpenFile { name: "mine.toml".into(), bytes: pick(rng, &FILES).into() },
        4 => Action::ReadAddress(format!("#{}", pick(rng, Preset::ALL).name)),
        5 | 6 => Action::SetText(pick(rng, &TEXTS).into()),
        7 => Action::SetText(state.text().replacen('1', "3", 1)),
        8..=10 => {
            let (key, texts) = pick(rng, &KEYS);
            Action::SetKey(Key::named(key).unwrap(), pick(rng, texts).into())
        }
        11..=13 => {
            let (key, texts) = pick(rng, &VIEWS);
            Action::Toggle(Setting::read(key, pick(rng, texts)).unwrap())
        }
        14 => Action::SlideEps(-8.0 * rng.f64()),
        15 => Action::SlideCells(f64::from(8 << rng.u8(..5))),
        16 => Action::SetParameter { name: parameter, text: rng.u8(..60).to_string(), by_slider: rng.bool() },
        17 if rng.bool() => Action::RemoveParameter(parameter),
        17 => Action::AddParameter("d = 4".into()),
        18 => Action::TogglePin,
        19 | 20 => Action::StartLesson(rng.choice(Lessons::new(None).names().collect::<Vec<_>>()).unwrap().into()),
        21 | 22 => Action::NextStep,
        23 => Action::SlideTime(rng.f64()),
        _ => rng
            .choice([
                Action::LeaveLesson,
                Action::ReturnToStep,
                Action::TurnPage(Direction::Back),
                Action::ToggleTheme,
                Action::TogglePresenting,
                Action::ShowFieldsTable,
                Action::GradeCorners,
                Action::ResetQ,
                Action::TurnCamera(Camera::default().turned(20.0, 5.0)),
            ])
            .unwrap(),
    }
}

/// All that the user sees of a state, but for the pictures.
fn seen(state: &PageState) -> (PageSnapshot, String, Option<String>, bool) {
    (state.snapshot(), state.text(), state.error.as_ref().map(ToString::to_string), state.has_left_step())
}

/// The theme, presenting and the user's own pin belong to no entry.
fn of_the_entry(state: &PageState) -> (Setup, ViewSettings, String) {
    let mut view = state.view.clone();
    view.set(Setting::Theme(ThemeChoice::Auto));
    view.set(Setting::Present(false));
    (state.setup.clone(), view, state.text())
}

#[test]
fn links_back_and_entries_hold_in_any_order_of_use() {
    for seed in 0..SEQUENCES {
        let rng = &mut Rng::with_seed(seed);
        let mut tab = Tab::new();
        let mut story = Vec::new();
        let mut own_pins = vec![None];
        for _ in 0..rng.usize(1..=LONGEST) {
            let action = random_action(rng, &tab.user.state);
            story.push(action.clone());
            let before = seen(&tab.user.state);
            tab.perform(action.clone());
            let after = seen(&tab.user.state);
            assert_eq!(seen(&tab.opened_elsewhere()), after, "the link, seed {seed}: {story:?}");
            if action == Action::TogglePin {
                own_pins.push(after.0.pinned.clone());
            }

            // Time and the camera move too freely to be steps.
            if after.0 != before.0 && !matches!(action, Action::SlideTime(_) | Action::TurnCamera(_)) {
                tab.go_to(tab.present - 1);
                assert_eq!(seen(&tab.user.state), before, "Back, seed {seed}: {story:?}");
                tab.go_to(tab.present + 1);
                assert_eq!(seen(&tab.user.state), after, "Forward, seed {seed}: {story:?}");
            }
        }
        let entry = match rng.bool() {
            true => Action::OpenExhibit(*rng.choice(gallery::exhibits().collect::<Vec<_>>()).unwrap()),
            false => Action::OpenFile { name: "mine.toml".into(), bytes: pick(rng, &FILES[..2]).into() },
        };
        let mut fresh = Tab::new();
        fresh.perform(entry.clone());
        tab.perform(entry);
        assert_eq!(of_the_entry(&tab.user.state), of_the_entry(&fresh.user.state), "seed {seed}: {story:?}");
        assert!(own_pins.contains(&tab.user.state.pinned), "a lesson's pin, seed {seed}: {story:?}");
        assert_eq!(tab.user.state.message, None, "seed {seed}: {story:?}");
    }
}
