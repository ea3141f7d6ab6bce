//! Problems beyond second order with conditions at two ends: what the page offers for them, and what it keeps.

use super::*;
use crate::state::snippets::{self, Script};
use crate::state::words::ChartKind;

const STRING: &str = "-u'' = lambda*u, u(0) = u(1) = 0";
const FREE_END: &str = "u'' = 1, u(0) = 0, u(L) = 2, u'(0) = 0, unknown L = 1";

fn typed(text: &str) -> User {
    let mut user = User::at("");
    user.retype(text);
    user.act(Action::EndText);
    user
}

#[test]
fn an_open_name_is_offered_as_an_unknown_only_where_it_can_be_solved_for() {
    for (text, name) in [
        (STRING, Some("lambda")),
        ("-u'' + V*x*u = E*u, u(0) = u(1) = 0", Some("E")),
        ("-u'' = q, u(0) = u(1) = 0, u'(0) = 1", Some("q")),
        ("-u'' = q, u(0) = u(1) = 0", None),
        ("-u'' = lambda*exp(u), u(0) = u(1) = 0", None),
    ] {
        assert_eq!(typed(text).state.solvable_name.as_deref(), name, "{text}");
    }
    let mut user = typed(STRING);
    user.act(Action::SolveForNewName);
    assert_eq!((user.state.text(), &user.state.error), (format!("{STRING}\nunknown lambda"), &None));
    assert!(user.state.is_eigenproblem());
}

#[test]
fn the_mode_goes_into_the_text_and_the_link_and_leaves_with_its_problem() {
    let mut user = typed(&format!("{STRING}, unknown lambda"));
    user.type_in("mode", "2");
    user.type_in("mode", "3");
    user.reload();
    assert_eq!(user.state.text(), format!("{STRING}, unknown lambda\nmode = 3"));
    assert_eq!(user.state.model.problem.mode, Some(3));
    assert!(user.state.departures().is_empty());
    user.retype("-u'' = 1");
    assert_eq!((user.keys(), user.state.setup.unknowns()), (vec!["equation", "cap"], &[][..]));
    assert!(!user.state.is_collocated());
}

#[test]
fn a_start_goes_into_the_text_and_the_link() {
    for text in [FREE_END, "u'' = 1, u(0) = 0, u(L) = 2, u'(0) = 0, unknown L"] {
        let mut user = typed(text);
        user.act(Action::SetStart { name: "L".into(), text: "1.5".into() });
        user.reload();
        assert!(user.state.text().ends_with("unknown L = 1.5"), "{}", user.state.text());
        assert!(text != FREE_END || user.state.text() == format!("{FREE_END}.5"));
        assert_eq!((&*user.state.setup.unknowns()[0].value, &user.state.error), ("1.5", &None));
    }
}

#[test]
fn an_edit_drops_only_the_method_that_the_new_problem_refuses() {
    let mut user = typed("eps*u'' + u = 1, u(0) = u(1) = 0, eps = 0.01");
    for (key, text) in [("scheme", "upwind"), ("weight", "balanced"), ("k", "2"), ("cells", "32")] {
        user.type_in(key, text);
    }
    user.paste("eps*u'''' + u = 1, u'(0) = u'(1) = 0, u(0) = u(1) = 0, eps = 0.01");
    assert_eq!(user.keys(), ["equation", "conditions", "eps", "cells", "cap"]);
    assert_eq!(user.state.least_degree(), 4);
    assert!(user.state.model.discretise().is_ok());

    let mut user = typed("u'' = 1, u(0) = 0, u(L) = 2, L = 1");
    user.type_in("cells", "32");
    user.paste(FREE_END);
    assert!(user.state.is_adaptive() && !user.state.takes_a_mesh());
}

#[test]
fn a_choice_of_the_view_rests_while_the_problem_has_no_use_for_it() {
    let mut user = User::with_view(&[("chart", "layer-size"), ("overlay", "scheme"), ("field", "heat")]);
    let in_force = |user: &User| {
        let view = user.state.view_in_force();
        (view.chart, view.overlay, view.field)
    };
    user.retype("u' = u, u(0) = 1");
    assert_eq!(in_force(&user), (ChartKind::Convergence, Overlay::None, FieldKind::Surface));
    let plan = overlaid_plan(&user.state).unwrap();
    assert!(plan.schemes.is_empty() && plan.norms == [Norm::Max] && user.state.departures().is_empty());
    user.retype("-eps*u'' + u = 1");
    assert_eq!(in_force(&user), (ChartKind::LayerSize, Overlay::Scheme, FieldKind::Heat));
}

#[test]
fn scripts_carry_the_mode_and_the_unknowns() {
    let setup = Preset::named("quantum-well").unwrap().setup();
    let script = Script::Value(&setup, "0".into());
    for (text, parts) in [
        (snippets::python(&script), ["mode=4,", r#"unknowns={"lambda": 0},"#]),
        (snippets::javascript(&script), ["mode: 4 }", r#"unknowns: { "lambda": 0 },"#]),
        (snippets::shell(&script), ["mode = 4\n", "[unknowns]\nlambda = 0"]),
    ] {
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }
}
