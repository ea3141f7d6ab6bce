//! What one control leaves behind for the next.

use super::*;
use crate::state::snippets::{self, Script};
use layerlab_setup::Key;
use layerlab_solver::Cap;
use layerlab_study::Study;

fn open_entry(user: &mut User, name: &str) {
    user.act(Action::OpenExhibit(*gallery::exhibits().find(|own| own.preset == name).unwrap()));
}

#[test]
fn the_opening_the_gallery_and_typed_problems_stay_graded_and_links_and_files_do_not() {
    let mut user = User::at("");
    assert_eq!(user.state.method.cap, Cap::Graded);
    assert!(user.state.departures().is_empty());
    user.act(Action::ReadAddress("#paper".into()));
    assert_eq!(user.state.method.cap, Cap::Uniform);
    user.act(Action::SetText("-eps*u'' + u' = 1".into()));
    assert_eq!(user.state.method.cap, Cap::Graded);
    assert!(user.state.is_adaptive());
    user.open("[problem]\neps = 0.1\na = 1");
    assert_eq!(user.state.method.cap, Cap::Uniform);
    open_entry(&mut user, "shock");
    assert_eq!(user.state.method.cap, Cap::Graded);
}

#[test]
fn a_lessons_pin_goes_with_it_and_the_users_own_stays() {
    for finishes in [true, false] {
        let mut user = User::at("");
        user.act(Action::StartLesson("shocks".into()));
        (0..3 + usize::from(finishes)).for_each(|_| drop(user.act(Action::NextStep)));
        assert_eq!(user.state.pinned.is_some(), !finishes);
        open_entry(&mut user, "textbook");
        assert_eq!((&user.state.pinned, user.state.view.enlarge), (&None, None));
        user.act(Action::TogglePin);
        open_entry(&mut user, "robin");
        assert_eq!(user.state.pinned.as_ref().unwrap().get("title"), Some("Textbook: no shift"));
    }
}

#[test]
fn a_slider_takes_over_from_a_tolerance_with_the_others_where_they_stand() {
    let mut user = User::at("#layer-in-layer");
    user.facts.chosen = Some(Chosen { cells: 79, k: 8, q: 0 });
    user.act(Action::SlideCells(128.0));
    assert_eq!((user.state.method.cells, user.state.method.k, user.state.setup.get("q")), (128, 8, None));
    let mut user = User::at("#burgers");
    user.facts.chosen = Some(Chosen { cells: 73, k: 7, q: 4 });
    user.type_in("k", "6");
    assert_eq!((user.state.method.cells, user.state.method.k, user.state.method.q), (73, 6, Some(4)));
}

#[test]
fn a_parameters_slider_makes_room_for_a_typed_value() {
    let mut user = User::at("");
    user.act(Action::AddParameter("c = 2".into()));
    for (text, by_slider, range) in [
        ("2.5", true, [0.0, 4.0]),
        ("50", false, [0.0, 100.0]),
        ("49", true, [0.0, 100.0]),
        ("-3", false, [-6.0, 100.0]),
    ] {
        user.act(Action::SetParameter { name: "c".into(), text: text.into(), by_slider });
        assert_eq!(slider_range(&user.state.setup.parameters()[0], user.state.parameter_value(0)), range);
    }
}

#[test]
fn the_sweep_goes_on_after_a_pause_and_ends_with_the_slider() {
    let mut user = User::at("#burgers");
    let effects = user.act(Action::Animate(Animation::Sweep));
    user.next_frame(effects, 3000.0);
    user.act(Action::Animate(Animation::Sweep));
    user.facts.now += 5000.0;
    let effects = user.act(Action::Animate(Animation::Sweep));
    assert_eq!(user.state.setup.get("eps"), Some("0.1"));
    user.next_frame(effects, 6000.0);
    assert_eq!(user.state.setup.get("eps"), Some("0.001"));
    assert!(!user.state.is_running(Animation::Sweep));
    user.act(Action::Animate(Animation::Sweep));
    assert_eq!(user.state.setup.get("eps"), Some("1"));
}

#[test]
fn a_slider_that_ends_early_says_why_there_and_only_for_its_preset() {
    let mut user = User::at("#carrier-spike");
    let range = Range::of(&user.state.setup, Key::Eps).unwrap();
    assert_eq!((range.least, range.excuse(-2.9)), (-3.0, None));
    assert!(
        [-3.0, -14.0]
            .iter()
            .all(|&at| range.excuse(at).unwrap().starts_with("The slider ends at 1e-3: a thinner spike"))
    );
    user.type_in("guess", "x");
    assert_eq!(Range::least_eps(&user.state.setup), -16.0);
}

#[test]
fn the_message_of_a_bad_link_goes_with_that_link() {
    for next in [Action::ReadAddress("#textbook".into()), Action::SlideEps(-3.0)] {
        let mut user = User::at("#v1.damaged");
        assert!(user.state.message.is_some());
        user.act(next);
        assert_eq!(user.state.message, None);
    }
}

#[test]
fn a_frame_shows_its_own_views_whatever_was_in_sight() {
    for view in [("tab", "table"), ("tab", "paper"), ("tab", "gallery"), ("enlarge", "chart")] {
        let user = User::with_view(&[view, ("norm", "max")]);
        assert_eq!(user.state.embedded_link().view, link_with(&[("norm", "max")]).view);
        let mut framed = PageState::new(Some(Embed::read(Some("field,slice"), None)), Lessons::new(None));
        update(&mut framed, Action::ReadAddress(user.state.shared_link().encode()), Facts::default());
        assert_eq!(
            Figure::ALL.iter().map(|&own| framed.explores(Some(own))).collect::<Vec<_>>(),
            [true, true, false, false]
        );
    }
}

#[test]
fn a_problem_whose_formulas_have_no_eps_gets_no_rows_over_eps() {
    let mut user = User::at("");
    user.open("[problem]\nequation = \"-u'' + u = 1\"\neps = 0.1");
    user.act(Action::Set(Setting::Tab(Tab::Table)));
    assert!(!user.state.uses_eps && overlaid_plan(&user.state).unwrap().eps.is_empty());
}

#[test]
fn a_script_makes_the_table_or_the_value_in_view() {
    let user = User::with_view(&[
        ("tab", "table"),
        ("cells", "16, 32"),
        ("eps", "0.1, 1e-3"),
        ("norm", "max"),
        ("refine", "space"),
    ]);
    let study = Study::new(&user.state.setup, &overlaid_plan(&user.state).unwrap()).unwrap();
    let table = Script::Table(study.record());
    let command = "layerlab study - --refine space --cells 16,32 --steps 16 --eps 0.1,0.001 --norm max <<";
    assert!(snippets::shell(&table).starts_with(command), "{}", snippets::shell(&table));
    let python = snippets::python(&table);
    assert!(python.contains("eps=[0.1, 0.001],") && python.matches(" eps=").count() == 1, "{python}");
    assert!(snippets::javascript(&table).contains(r#"{ refine: "space", cells: [16, 32], steps: [16],"#));
    assert!(snippets::shell(&Script::Value(&user.state.setup, "1, 0.37".into())).contains("--at=1,0.37 "));
}

#[test]
fn a_lesson_or_a_note_calls_the_unknown_what_its_figures_do() {
    let names_u = |text: &str| text.split(|c: char| !c.is_alphanumeric()).any(|word| word == "u");
    let has_u = |setup: &layerlab_setup::Setup| setup.resolve().unwrap().problem.unknowns().contains(&"u");
    let lessons = Lessons::new(None);
    for step in lessons.names().flat_map(|name| &lessons.named(name).unwrap().steps) {
        let words = [&*step.text, &step.question, &step.answer].join(" ");
        assert!(has_u(&step.state.setup) || !names_u(&words), "{words}");
    }
    for (preset, setup) in presets() {
        assert!(has_u(setup) || !names_u(setup.get("note").unwrap()), "{}", preset.name);
    }
}
