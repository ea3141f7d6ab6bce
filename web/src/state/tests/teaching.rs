//! Lessons, presenting and the animations.

use super::*;

#[test]
fn a_lesson_is_read_only_when_it_is_needed() {
    let mut user = User::at("");
    assert!(user.state.lesson().is_none());
    assert_eq!(user.state.lessons.count_read(), 0);
    user.act(Action::StartLesson("shift".into()));
    assert_eq!(user.state.lessons.count_read(), 1);
}

#[test]
fn every_lesson_is_walked_to_its_end() {
    let mut user = User::with_view(&[("theme", "dark")]);
    for name in Lessons::new(None).names() {
        user.act(Action::StartLesson(name.into()));
        assert_eq!(user.act(Action::TurnPage(Direction::Back)), []);
        for index in 0..user.state.lesson().unwrap().0.steps.len() {
            assert_eq!(user.state.lesson().unwrap().1, index);
            assert_eq!(user.state.view.theme, ThemeChoice::Dark);
            // A reload finds the same step.
            assert!(!User::at(&user.written().0.encode()).state.has_left_step(), "{name}, {index}");
            user.act(Action::NextStep);
        }
        assert!(user.state.lesson().is_none());
        assert_eq!(user.state.view.tab, Tab::Lessons);
    }
}

#[test]
fn one_can_wander_off_a_step_and_return() {
    let mut user = User::with_view(&[("lesson", "layers"), ("step", "99")]);
    let (lesson, index) = user.state.lesson().unwrap();
    assert_eq!(index + 1, lesson.steps.len());
    assert!(user.state.has_left_step());
    user.act(Action::ReturnToStep);
    for expected in [AnswerVisibility::Shown, AnswerVisibility::Hidden] {
        user.act(Action::Toggle(Setting::Answer(AnswerVisibility::Shown)));
        assert_eq!(user.state.view.answer, expected);
        assert!(!user.state.has_left_step());
    }
}

#[test]
fn a_lesson_from_a_file_is_stored_and_started() {
    let file = "[[step]]\npreset = 'textbook'\nview = { axis = 'stretched', t = '', future = 'yes' }";
    let mut user = User::at("");
    assert!(user.open(file).contains(&Effect::StoreLesson(file.into())));
    let mut link = user.written().0;
    let address = link.encode();
    assert!(link.view.remove("checksum").is_some());
    assert_eq!(link.view, link_with(&[("future", "yes"), ("lesson", "file"), ("step", "1")]).view);
    user.open("[[step]]\npreset = 'robin'");
    // Another file's words do not pass for those of the link, unless that is too old to tell.
    for (address, has_lesson) in [(address, false), (link.encode(), true)] {
        user.act(Action::ReadAddress(address));
        assert_eq!(user.state.lesson().is_some(), has_lesson);
    }
    assert!(Lessons::new(Some(file.into())).named(OWN_LESSON).is_some());
    assert!(Lessons::new(Some("damaged".into())).named(OWN_LESSON).is_none());
}

#[test]
fn a_presenter_turns_through_the_figures_and_shares_a_plain_link() {
    let mut user = User::at("#paper");
    assert!(user.act(Action::TogglePresenting).contains(&Effect::FullScreen(true)));
    assert!(user.state.shared_link().view.is_empty());
    for (direction, expected) in [
        (Direction::Back, Some(Figure::Chart)),
        (Direction::Forward, None),
        (Direction::Forward, Some(Figure::Field)),
        (Direction::Forward, Some(Figure::Slice)),
        (Direction::Back, Some(Figure::Field)),
    ] {
        user.act(Action::TurnPage(direction));
        assert_eq!(user.state.view.enlarge, expected);
    }
}

#[test]
fn the_theme_switches_away_from_what_is_seen() {
    let mut user = User::at("");
    user.facts.prefers_dark = true;
    for expected in [ThemeChoice::Light, ThemeChoice::Dark] {
        user.act(Action::ToggleTheme);
        assert_eq!(user.state.view.theme, expected);
    }
}

#[test]
fn play_goes_on_from_the_slice_waits_for_the_solver_and_ends() {
    let mut user = User::with_view(&[("t", "0.25")]);
    let mut effects = user.act(Action::Animate(Animation::Play));
    effects = user.next_frame(effects, 1000.0);
    assert_eq!(user.state.time(), 0.5);
    user.facts.is_solving = true;
    effects = user.next_frame(effects, 1000.0);
    assert_eq!(user.state.time(), 0.5);
    user.next_frame(effects, 1000.0);
    assert_eq!(user.state.view.t, None);
    assert!(!user.state.is_running(Animation::Play));
}

#[test]
fn with_reduced_motion_the_sweep_jumps_by_decades_until_a_hand_stops_it() {
    let mut user = User::at("");
    user.facts.prefers_reduced_motion = true;
    let mut effects = user.act(Action::Animate(Animation::Sweep));
    effects = user.next_frame(effects, 4000.0);
    assert_eq!(user.state.setup.get("eps"), Some("0.01"));
    user.type_in("k", "3");
    assert_eq!(user.next_frame(effects, 4000.0), []);
}
