//! The one function that changes the state.

use super::action::{Action, Effect, Facts};
use super::current::PageState;
use super::gallery::Exhibit;
use super::history::Gesture;
use super::lessons::OWN_LESSON;
use super::limits::Range;
use super::motion::{Animation, Motion, SWEEP_DECADES};
use super::snapshot::PageSnapshot;
use super::turn::{Turn, sentence};
use super::values;
use super::view::Setting;
use super::words::{Pane, Tab, ThemeChoice};
use super::{applicable, draft, method, new_names, parameters, presets, steps, stretch};
use layerlab_plot::Camera;
use layerlab_setup::{Key, Lesson, Setup, SetupError, rounded_text};

/// Significant digits in a link: enough that the next position of the slider or the hand still differs.
const EPS_DIGITS: usize = 2;
const TIME_DIGITS: usize = 6;
const ANGLE_DIGITS: usize = 4;
/// A saved file is named after the first words of its title.
const WORDS_IN_FILE_NAME: usize = 8;

pub fn update(state: &mut PageState, action: Action, facts: Facts) -> Vec<Effect> {
    let mut effects = Vec::new();
    let turn = &mut Turn { state, facts, effects: &mut effects };
    if takes_over_from_motion(&action) {
        turn.state.motion = None;
    }
    match action {
        Action::ReadAddress(fragment) => turn.read_address(&fragment),
        Action::WriteAddress => turn.write_address(),

        Action::SetText(text) => draft::set(turn, &text),
        Action::EndText => draft::end(turn),
        Action::SetKey(key, text) if Key::BY_HAND.contains(&key) => method::set(turn, key, &text),
        Action::SetKey(key, text) => {
            let mut next = turn.state.snapshot();
            presets::edit(&mut next.setup, key, &text);
            // A typed guess is meant for the present ε.
            if key == Key::Guess {
                next.setup.put(Key::GuessEps, "");
            }
            // An infinite end makes another kind of problem.
            if key == Key::Domain {
                applicable::fit_method(&mut next.setup);
            }
            turn.commit(Some(Gesture::SetupKey(key)), next);
        }
        Action::SlideEps(exponent) => set_eps(turn, exponent),
        Action::SlideCells(cells) => method::set_cells(turn, cells),
        Action::ResetQ => turn.set_key(Key::Q, ""),
        Action::GradeCorners => turn.set_key(Key::CornerGrading, "true"),
        Action::SetParameter { name, text, by_slider } => parameters::set(turn, name, text, by_slider),
        Action::AddParameter(typed) => parameters::add(turn, &typed),
        Action::RemoveParameter(name) => parameters::remove(turn, &name),
        Action::AddNewNames(values) => new_names::add(turn, &values),
        Action::SolveForNewName => new_names::solve_for(turn),
        Action::SetStart { name, text } => parameters::set_start(turn, name, &text),
        Action::OpenExhibit(exhibit) => open_exhibit(turn, exhibit),
        Action::TogglePin => toggle_pin(turn),
        Action::OpenFile { name, bytes } => open_file(turn, &name, bytes),
        Action::ForgetValues => values::forget(turn),
        Action::SetColumns { files, columns } => values::set_columns(turn, &files, &columns),
        Action::ShowFieldsTable => show_fields_table(turn),
        Action::SaveFile => save_file(turn),

        Action::Set(setting) => turn.set(setting),
        Action::Toggle(setting) if turn.state.view.settings().contains(&setting) => turn.set(setting.reset()),
        Action::Toggle(setting) => turn.set(setting),
        Action::SlideTime(share) => set_time(turn, share),
        Action::TurnCamera(camera) => set_camera(turn, camera),
        Action::ToggleTheme if turn.state.view.is_dark(facts.prefers_dark) => {
            turn.set(Setting::Theme(ThemeChoice::Light))
        }
        Action::ToggleTheme => turn.set(Setting::Theme(ThemeChoice::Dark)),
        Action::TogglePresenting => toggle_presenting(turn),
        Action::TurnPage(direction) => steps::turn_page(turn, direction),

        Action::StartLesson(name) => steps::go_to(turn, &name, 0),
        Action::NextStep => steps::next_or_finish(turn),
        Action::ReturnToStep => steps::move_by(turn, 0),
        Action::LeaveLesson => steps::leave(turn, Tab::Explore),

        Action::Animate(animation) => animate(turn, animation),
        Action::Advance(motion) => advance(turn, motion),
        Action::AdvanceStretch => stretch::advance(turn),
        Action::Stop => {
            stretch::finish(turn);
            turn.effects.push(Effect::StopWork);
        }
        Action::Resume => turn.refresh(),

        Action::Tell(text) => turn.state.message = Some(text),
        Action::Dismiss => turn.state.message = None,
    }
    effects
}

/// An animation would fight the hand on these controls.
fn takes_over_from_motion(action: &Action) -> bool {
    matches!(
        action,
        Action::SetText(_)
            | Action::SetKey(..)
            | Action::SlideEps(_)
            | Action::SlideCells(_)
            | Action::SlideTime(_)
            | Action::Stop
    )
}

/// A guess picks its solution at the ε that it was made for. So that ε stays in the setup, and a link then follows
/// the solution from there as the drag did.
fn set_eps(turn: &mut Turn, exponent: f64) {
    let mut next = turn.state.snapshot();
    let setup = &turn.state.setup;
    if turn.state.has_a_start()
        && let (Some(_), None, Some(eps)) = (setup.text(Key::Guess), setup.text(Key::GuessEps), setup.text(Key::Eps))
    {
        next.setup.put(Key::GuessEps, eps);
    }
    presets::edit(&mut next.setup, Key::Eps, &rounded_text(10_f64.powf(exponent), EPS_DIGITS));
    turn.commit(Some(Gesture::SetupKey(Key::Eps)), next);
}

fn show_fields_table(turn: &mut Turn) {
    let mut next = turn.state.snapshot();
    next.view.set(Setting::EpsList(super::plan::FIELDS_EPS.into()));
    next.view.set(Setting::CellsList(super::plan::FIELDS_CELLS.into()));
    next.view.set(Setting::Norm(layerlab_solver::Norm::Nodal));
    next.view.set(Setting::Errors(super::words::ErrorChoice::TwoMesh));
    turn.commit(Some(Gesture::FieldsTable), next);
}

fn toggle_pin(turn: &mut Turn) {
    let mut next = turn.state.snapshot();
    next.pinned = if next.pinned.is_some() { None } else { Some(next.setup.clone()) };
    turn.commit(Some(Gesture::Pin), next);
}

fn open_exhibit(turn: &mut Turn, exhibit: Exhibit) {
    let mut view = turn.state.view.cleared();
    view.set(Setting::Axis(exhibit.axis()));
    let next = PageSnapshot { setup: exhibit.setup(), pinned: turn.state.own_pin(), view };
    turn.commit(Some(Gesture::Open(exhibit.preset.into())), next);
}

fn open_problem(turn: &mut Turn, name: &str, setup: Setup) {
    let mut view = turn.state.view.cleared();
    // The problem's pane shows where the mistake is.
    if setup.resolve().is_err() {
        view.set(Setting::Pane(Pane::Problem));
    }
    // It may have come together with the values that it is to check.
    if !turn.state.values.is_empty() && turn.state.view.tab == Tab::Table {
        view.set(Setting::Tab(Tab::Table));
    }
    let next = PageSnapshot { setup, pinned: turn.state.own_pin(), view };
    turn.commit(Some(Gesture::Open(name.into())), next);
}

fn open_file(turn: &mut Turn, name: &str, bytes: Vec<u8>) {
    turn.state.message = match read_file(turn, name, bytes) {
        Ok(()) => None,
        Err(error) => Some(format!("{name} was not opened: {}", sentence(&error))),
    };
}

fn read_file(turn: &mut Turn, name: &str, bytes: Vec<u8>) -> Result<(), SetupError> {
    if values::are_in(name, &bytes) {
        values::open(turn, name, &bytes)?;
    } else if Lesson::is_in(&bytes) {
        turn.state.lessons.open(&bytes)?;
        turn.effects.push(Effect::StoreLesson(bytes));
        steps::go_to(turn, OWN_LESSON, 0);
    } else {
        open_problem(turn, name, Setup::from_bytes(&bytes)?);
    }
    Ok(())
}

fn save_file(turn: &mut Turn) {
    let setup = &turn.state.setup;
    let title = setup.text(Key::Title).unwrap_or("").replace('\'', "").to_lowercase();
    let words: Vec<&str> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).take(WORDS_IN_FILE_NAME).collect();
    let name = if words.is_empty() { "problem.toml".into() } else { format!("{}.toml", words.join("-")) };
    turn.effects.push(Effect::SaveFile { name, text: setup.to_toml() });
}

fn rounded(value: f64, digits: usize) -> Option<f64> {
    rounded_text(value, digits).parse().ok()
}

fn set_time(turn: &mut Turn, share: f64) {
    let t = match turn.state.model.problem.end_time {
        Some(end) if share < 1.0 => rounded(share * end, TIME_DIGITS),
        _ => None,
    };
    let mut next = turn.state.snapshot();
    next.view.set(Setting::Time(t));
    turn.commit(None, next);
}

fn set_camera(turn: &mut Turn, camera: Camera) {
    let stored = |angle: f64| if camera == Camera::default() { None } else { rounded(angle, ANGLE_DIGITS) };
    let mut next = turn.state.snapshot();
    next.view.set(Setting::Azimuth(stored(camera.azimuth)));
    next.view.set(Setting::Elevation(stored(camera.elevation)));
    turn.commit(None, next);
}

fn toggle_presenting(turn: &mut Turn) {
    let is_on = !turn.state.view.present;
    turn.set(Setting::Present(is_on));
    turn.effects.push(Effect::FullScreen(is_on));
}

fn animate(turn: &mut Turn, animation: Animation) {
    let state = &mut *turn.state;
    let eps = state.model.problem.eps;
    if state.is_running(animation) {
        state.motion = None;
        state.paused_eps = (animation == Animation::Sweep).then_some(eps);
        return;
    }
    // It goes on from where it was paused.
    let done = match (animation, state.model.problem.end_time) {
        (Animation::Play, Some(end)) if state.time() < end => state.time() / end,
        (Animation::Sweep, _) if state.paused_eps.take() == Some(eps) => -eps.log10() / sweep_decades(state),
        _ => 0.0,
    };
    let motion = Motion::new(animation, done, turn.facts.now);
    state.motion = Some(motion);
    advance(turn, motion);
}

fn sweep_decades(state: &PageState) -> f64 {
    SWEEP_DECADES.min(-Range::least_eps(&state.setup))
}

fn advance(turn: &mut Turn, motion: Motion) {
    if turn.state.motion != Some(motion) {
        return;
    }
    let share = motion.share(turn.facts.now, turn.facts.prefers_reduced_motion);
    if share < 1.0 {
        turn.effects.push(Effect::NextFrame(Action::Advance(motion)));
        // A new setup waits for the last, or a slow solve would be ended again and again.
        if turn.facts.is_solving {
            return;
        }
    } else {
        turn.state.motion = None;
    }
    match motion.animation {
        Animation::Play => set_time(turn, share),
        Animation::Sweep => set_eps(turn, -sweep_decades(turn.state) * share),
    }
}
