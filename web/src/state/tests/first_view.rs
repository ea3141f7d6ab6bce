//! The opening, the two axes, the gallery, and what is in force but out of sight.

use super::*;
use layerlab_setup::Setup;

#[test]
fn only_an_empty_address_opens_at_true_scale() {
    let state = User::at("").state;
    assert_eq!((state.view.axis, state.model.problem.eps), (Axis::Linear, 0.02));
    for state in [User::at("#paper").state, User::with_view(&[]).state] {
        assert_eq!((state.view.axis, state.model.problem.eps), (Axis::Stretched, 1e-4));
    }
    let mut framed = PageState::new(Some(Embed::read(None, None)), Lessons::new(None));
    update(&mut framed, Action::ReadAddress(String::new()), Facts::default());
    assert_eq!(framed.view.axis, Axis::Stretched);
}

#[test]
fn the_axis_changes_gradually_on_a_stretched_sample() {
    let mut user = User::at("");
    let mut effects = user.act(Action::Set(Setting::Axis(Axis::Stretched)));
    user.facts.is_solving = true;
    effects = user.next_frame(effects, 450.0);
    assert_eq!(user.state.stretch.slack(), 1.0);
    user.facts.is_solving = false;
    effects = user.next_frame(effects, 450.0);
    assert_eq!(user.state.stretch.slack(), 0.5);

    user.act(Action::Set(Setting::Axis(Axis::Linear)));
    assert!(user.state.options().is_stretched);
    assert_eq!(user.next_frame(effects, 500.0), [Effect::Redraw, Effect::Compute]);
    assert!(!user.state.options().is_stretched);
}

#[test]
fn the_gallery_has_every_preset_once() {
    let mut shown: Vec<&str> = gallery::exhibits().map(|exhibit| exhibit.preset).collect();
    let mut all: Vec<&str> = Preset::ALL.iter().map(|preset| preset.name).collect();
    shown.sort_unstable();
    all.sort_unstable();
    assert_eq!(shown, all);
}

#[test]
fn each_setting_out_of_sight_is_named_and_reset_by_one_action() {
    assert!(User::at("").state.departures().is_empty());
    for (key, text, words) in [
        ("mesh_eps", "0.01", "mesh made for ε = 0.01"),
        ("weight", "balanced", "balanced weight"),
        ("scheme", "upwind", "upwind scheme"),
        ("as_published", "true", "as published"),
        ("layer_points", "0.3", "refined at 0.3"),
        ("sigma", "mistyped", "reach σ = mistyped"),
    ] {
        let mut user = User::at("");
        user.type_in(key, text);
        let [departure] = &user.state.departures()[..] else { panic!("{key}") };
        assert_eq!(departure.words, words);
        user.act(departure.reset.clone());
        assert_eq!(user.state.setup.get(key), None);
    }
    let mut user = User::with_view(&[("cells", "8, 16"), ("eps", "0.1"), ("errors", "two-mesh")]);
    assert_eq!(user.state.departures().len(), 2);
    while let Some(departure) = user.state.departures().pop() {
        user.act(departure.reset);
    }
    assert_eq!(user.written().0.view, link_with(&[("eps", "0.1")]).view);
}

#[test]
fn two_setups_are_named_by_what_differs() {
    let preset = |name| Preset::named(name).unwrap().setup();
    let changed = |name, changes: &[(&str, &str)]| -> [String; 2] {
        let pinned: Setup = preset(name);
        contrast(&pinned.with(changes).unwrap(), &pinned)
    };
    assert_eq!(changed("paper", &[("k", "1"), ("eps", "0.1")]), ["ε = 0.1, k = 1", "ε = 1e-4, k = 2"]);
    assert_eq!(changed("paper", &[("mesh", "duran")]), ["Durán", "Bakhvalov-S"]);
    assert_eq!(changed("convection", &[("k", "3")]), ["Bakhvalov-S, k = 3", "adaptive"]);
    let [own, pinned] = changed("convection", &[("equation", "-eps*u'' + (1 + x)*u' + u = sin(x)")]);
    assert!(own.ends_with("= sin(x)") && pinned.ends_with("= exp(x)"), "{own}; {pinned}");
    let typed = Setup::default().with(&[("equation", "-u'' = 1")]).unwrap();
    assert_eq!(contrast(&typed, &preset("textbook")), ["-u'' = 1", "Textbook: no shift"]);
    assert_eq!(contrast(&preset("carrier"), &preset("carrier-spike")), ["Carrier's problem", "Carrier's spike"]);
}
