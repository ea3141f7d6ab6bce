//! Typing an equation over whatever problem is there.

use super::*;

#[test]
fn an_equation_replaces_the_keys_and_keeps_their_domain() {
    let mut user = User::at("");
    user.type_in("equation", "-eps*u'' + u' = 1");
    let state = &user.state;
    assert_eq!(state.error, None);
    assert_eq!(["a", "shift", "title", "end_time"].map(|key| state.setup.get(key)), [None; 4]);
    assert_eq!(state.model.problem.domain, [0.0, 2.0]);
    user.type_in("equation", "u_t - eps*u_xx = 1");
    assert_eq!(user.state.model.problem.end_time, Some(1.0));
}

#[test]
fn conditions_name_the_domain_unless_that_was_typed() {
    let mut user = User::at("");
    user.type_in("conditions", "u(0) = 0, u'(3) = 1");
    assert_eq!(user.state.error, None);
    assert_eq!(user.state.model.problem.domain, [0.0, 3.0]);
    assert_eq!(user.state.model.problem.shifts(), [-1.0]);

    user.type_in("domain", "0, 3");
    user.type_in("conditions", "u(0) = 0, u'(2) = 1");
    assert!(user.state.error.as_ref().unwrap().message.contains("inside the domain"));
}

#[test]
fn an_equation_gets_the_eps_that_it_needs() {
    let mut user = User::at("");
    user.open("[problem]\nequation = \"-u'' = 1\"");
    user.type_in("equation", "-eps*u'' + u = 1");
    assert_eq!(user.state.error, None);
    assert_eq!(user.state.model.problem.eps, 0.01);
}

#[test]
fn a_mistaken_equation_is_kept_in_the_link() {
    let mut user = User::at("");
    user.type_in("equation", "-eps*u'' + u(1 - x) = 1");
    assert_eq!(user.state.error.as_ref().unwrap().span, Some(11..19));
    assert_eq!(user.written().0.setup.get("equation"), Some("-eps*u'' + u(1 - x) = 1"));
}
