//! The view in a link, and the Back button.

use super::*;

#[test]
fn every_key_of_the_view_is_read_and_written_back() {
    let texts = [
        ("tab", "table"),
        ("pane", "problem"),
        ("axis", "linear"),
        ("field", "error"),
        ("unknown", "2"),
        ("time_axis", "log"),
        ("t", "0.25"),
        ("azimuth", "40"),
        ("elevation", "10.5"),
        ("chart", "layer-size"),
        ("norm", "sup_l2"),
        ("errors", "both"),
        ("overlay", "mesh"),
        ("cells", "32, 64"),
        ("eps", "1e-3, 1e-5"),
        ("k", "1, 3"),
        ("refine", "space"),
        ("against", "n-ln-n"),
        ("abscissa", "seconds"),
        ("enlarge", "mesh"),
        ("part", "figure2"),
        ("lesson", "shift"),
        ("checksum", "c0123abcd"),
        ("step", "2"),
        ("answer", "shown"),
        ("present", "true"),
        ("theme", "dark"),
        ("text", "-u'' = ("),
    ];
    let view = User::with_view(&texts).state.view;
    assert_eq!((view.tab, view.norm, view.t, view.enlarge), (Tab::Table, Norm::SupL2, Some(0.25), Some(Figure::Mesh)));

    // From the typed fields alone, with nothing carried over from the link.
    let mut copy = ViewSettings::default();
    for setting in view.settings() {
        assert!(!setting.is_default(), "{setting:?}");
        copy.set(setting);
    }
    assert_eq!(copy.write(), link_with(&texts).view);
    assert!(ViewSettings::default().write().is_empty());
}

#[test]
fn what_the_page_does_not_know_counts_as_the_default_and_stays_in_the_link() {
    let texts = [("future", "yes"), ("field", "Heat"), ("norm", "h1"), ("t", "soon"), ("axis", "stretched")];
    let mut user = User::with_view(&texts);
    let view = &user.state.view;
    assert_eq!((view.field, view.norm, view.t), (FieldKind::Surface, Norm::Triple, None));
    user.type_in("k", "3");
    assert_eq!(user.written().0.view, link_with(&texts).view);

    user.act(Action::Set(Setting::Field(FieldKind::Surface)));
    user.act(Action::Set(Setting::Axis(Axis::Linear)));
    let expected = [("future", "yes"), ("norm", "h1"), ("t", "soon"), ("axis", "linear")];
    assert_eq!(user.written().0.view, link_with(&expected).view);
}

#[test]
fn an_address_may_name_a_preset_and_is_not_rewritten() {
    let mut user = User::at("#echoes");
    assert_eq!(presets::preset_of(&user.state.setup).unwrap().name, "echoes");
    assert_eq!(user.act(Action::WriteAddress), []);
}

#[test]
fn a_damaged_link_stays_until_the_user_does_anything() {
    let mut user = User::at("#v1.AAAA");
    assert!(user.state.history.is_damaged);
    assert!(user.state.message.as_ref().unwrap().contains("link is damaged"));
    user.act(Action::Set(Setting::Tab(Tab::Explore)));
    assert!(!user.state.history.is_damaged);
    assert_eq!(user.written().0, link_with(&[]));
}

#[test]
fn one_gesture_is_one_step_of_the_back_button() {
    let mut user = User::at("");
    let mut starts_entry = |action, pause| {
        user.facts.now += pause;
        user.act(action);
        user.written().1
    };
    assert!(starts_entry(Action::SlideEps(-2.0), 1000.0));
    assert!(!starts_entry(Action::SlideEps(-2.1), 200.0));
    assert!(starts_entry(Action::SlideEps(-2.2), 900.0));
    assert!(starts_entry(Action::SlideCells(16.0), 200.0));
    assert!(!starts_entry(Action::SlideTime(0.5), 900.0));
}

#[test]
fn writes_are_spaced_and_a_frame_adds_no_entry() {
    let mut user = User::at("");
    user.state.embed = Some(Embed::read(None, None));
    user.type_in("k", "3");
    assert!(!user.written().1);
    user.facts.now += 50.0;
    assert!(user.type_in("k", "4").contains(&Effect::After(100.0, Action::WriteAddress)));
    assert!(!user.type_in("k", "5").iter().any(|effect| matches!(effect, Effect::After(..))));
    assert_eq!(user.written().0.setup.get("k"), Some("5"));
}

#[test]
fn a_drag_writes_at_its_start_once_a_second_and_when_it_pauses() {
    let mut user = User::at("");
    user.facts.now += 1000.0;
    let mut written = Vec::new();
    for step in 0..30 {
        user.act(Action::SlideEps(-2.0 - 0.1 * f64::from(step)));
        if matches!(user.act(Action::WriteAddress)[..], [Effect::WriteAddress { .. }]) {
            written.push(step);
        }
        user.facts.now += 50.0;
    }
    assert_eq!(written, [0, 20]);
    assert_eq!(user.act(Action::WriteAddress), [Effect::After(100.0, Action::WriteAddress)]);
    assert_eq!(user.written().0.setup, user.state.setup);
}

#[test]
fn only_what_has_changed_has_effects() {
    let mut user = User::at("#paper");
    user.facts.prefers_reduced_motion = true;
    assert_eq!(user.act(Action::Set(Setting::Axis(Axis::Stretched))), []);
    // The first change also asks for a write.
    user.type_in("k", "3");
    assert_eq!(user.type_in("k", "4"), [Effect::HoldStudies, Effect::Compute]);
    assert_eq!(user.act(Action::Set(Setting::Axis(Axis::Linear))), [Effect::Redraw, Effect::Compute]);
    assert_eq!(user.act(Action::Set(Setting::Tab(Tab::Table))), [Effect::HoldStudies, Effect::Redraw, Effect::Compute]);
}

#[test]
fn the_end_time_and_the_first_camera_are_left_out() {
    let mut user = User::at("#paper");
    user.act(Action::SlideTime(1.0 / 3.0));
    user.act(Action::TurnCamera(Camera::default().turned(1.0 / 3.0, 0.0)));
    let expected = [("t", "0.333333"), ("azimuth", "-17.67"), ("elevation", "24")];
    assert_eq!(user.written().0.view, link_with(&expected).view);
    user.act(Action::SlideTime(1.0));
    user.act(Action::TurnCamera(Camera::default()));
    assert!(user.written().0.view.is_empty());
}

#[test]
fn a_view_plans_its_study() {
    let mut state = User::with_view(&[("cells", "32 64"), ("overlay", "mesh")]).state;
    assert_eq!(overlaid_plan(&state).unwrap().meshes, MeshKind::ALL[..5]);
    assert_eq!(single_plan(&state.view).unwrap().cells, [32, 64]);
    assert!(single_plan(&state.view).unwrap().meshes.is_empty());
    state.view.set(Setting::Overlay(Overlay::Eps));
    state.view.set(Setting::EpsList("1e−3, tiny".into()));
    assert_eq!(overlaid_plan(&state).unwrap_err().message, "`tiny` cannot be one of the values of ε");
}

#[test]
fn the_compact_view_has_the_figures_that_it_names() {
    let mut state = User::at("").state;
    state.embed = Some(Embed::read(Some("Mesh, other"), None));
    assert!(state.explores(Some(Figure::Mesh)) && !state.explores(Some(Figure::Slice)) && !state.explores(None));
    assert_eq!(Embed::read(Some("other"), Some("")).figures, [Figure::Field, Figure::Slice]);
}
