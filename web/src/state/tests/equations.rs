//! Typing an equation over whatever problem is there.

use super::*;

#[test]
fn an_equation_replaces_the_keys_and_gets_a_domain_that_suits_it() {
    let mut user = User::at("");
    user.type_in("equation", "-eps*u'' + u' = 1");
    let state = &user.state;
    assert_eq!(state.error, None);
    assert_eq!(["a", "shift", "title", "end_time"].map(|key| state.setup.get(key)), [None; 4]);
    assert_eq!(state.model.problem.domain, [0.0, 1.0]);
    user.type_in("equation", "u_t - eps*u_xx + u(x - 1, t) = 1");
    assert_eq!(user.state.model.problem.domain, [0.0, 2.0]);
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

#[test]
fn a_pasted_problem_is_taken_apart() {
    for text in [
        r"-\varepsilon u''(x) + (1+x)u'(x) = e^x, \quad x \in (0,1), \qquad u(0) = u(1) = 0.",
        r"$$-\varepsilon u'' + (1+x)u' = e^{x} \quad \text{in } \Omega = (0,1), \quad u(0)=0,\; u(1)=0$$",
        r"\begin{equation}\label{eq:1} \begin{cases} -\epsilon u'' + (1+x) u' = e^x, & 0 < x < 1, \\ u(0) = 0, \ u(1) = 0, \end{cases} \end{equation}",
        r"\[ Lu := -\varepsilon u'' + b(x)u' = f(x), \quad 0<\varepsilon \ll 1, \quad u(0)=u(1)=0, \quad b(x) = 1+x, \quad f(x)=e^x \]",
        r"\left\{\begin{array}{ll} -\varepsilon u'' + \left(1+x\right)u' = e^x & \mbox{for } x\in\Omega \\ u(0)=0,\quad u(1)=0 \end{array}\right.",
        r"\begin{align*} &-\varepsilon u'' + b u' = f, && x \in (0,1), \\[2mm] &u(0) = u_{0}, \hspace{1em} u(1) = 0 \end{align*} with $b(x) = 1+x$, $f \equiv e^x$ and $u_{0} = 0$.",
        r"\textbf{Example 4.1.} Consider the problem $$-\varepsilon u''+(1+x)u'=e^x,\qquad 0<x<1,$$ subject to $u(0)=0$ and $u(1)=0$.",
        "-eps*u'' + (1 + x)*u' = exp(x) on (0, 1) with u(0) = 0 and u(1) = 0",
    ] {
        let mut user = User::at("#paper-history");
        user.type_in("equation", text);
        let state = &user.state;
        assert_eq!(state.error, None, "{text}");
        assert_eq!((state.model.problem.domain, state.model.problem.end_time), ([0.0, 1.0], None), "{text}");
        // As ε → 0, the integral of exp(x)/(1 + x).
        let u = state.model.answer(0.0).unwrap().values(&[(0.5.into(), 0.0)]).unwrap()[0].0;
        assert!((u - 0.5173).abs() < 1e-3, "{text}: {u}");
    }
}

#[test]
fn a_pasted_problem_in_time_gives_its_end_and_its_eps() {
    let mut user = User::at("");
    user.type_in(
        "equation",
        r"u_t - \varepsilon u_{xx} + u_x = 1, \quad (x,t) \in (0,3) \times (0,T], \quad u(x,0) = u_0(x), \quad u_0(x) = \sin \pi x, T = 2, \quad \varepsilon = 10^{-3}",
    );
    let problem = &user.state.model.problem;
    assert_eq!(
        (&user.state.error, problem.domain, problem.end_time, problem.eps),
        (&None, [0.0, 3.0], Some(2.0), 1e-3)
    );
    user.type_in("equation", r"u_t = u_{xx} + 1, \quad 0<x<1,\ t>0, \quad u(0,t) = u(1,t) = 0");
    assert_eq!((&user.state.error, user.state.model.problem.end_time), (&None, Some(1.0)));
}

#[test]
fn a_text_stays_whole_while_it_is_typed_or_where_a_part_would_be_lost() {
    let mut user = User::at("");
    let text = "-eps*u'' + u' = 1, u(0) = 0, u(1) = 0";
    for end in 1..=text.len() {
        user.type_in("equation", &text[..end]);
        assert_eq!(user.state.setup.get("equation"), Some(&text[..end]));
    }
    // Leaving the field sends its text once more.
    user.type_in("equation", text);
    assert_eq!(user.state.setup.get("conditions"), Some("u(0) = 0, u(1) = 0"));

    let with_history = r"-\varepsilon u'' + u(x-1) = 1, x \in (0,2), u(x) = x, x \in [-3,-1]";
    user.type_in("equation", with_history);
    assert_eq!(user.state.setup.get("equation"), Some(with_history));
}

#[test]
fn new_names_are_offered_as_parameters_and_slips_are_not() {
    for (text, names) in [
        ("-eps*u'' + c*u' = 1", &["c"][..]),
        (r"-\varepsilon u'' + b(x)u' + cu = f(x)", &["b", "c", "f"]),
        (r"-\varepsilon u'' + \mu bu' = 1", &["mu", "b"]),
        ("-eps*u'' + a*u' = 1, u(0) = A, u(1) = B", &["a", "B", "A"]),
        ("-eps*u'' + u = f, f is rather smooth", &[]),
        ("-eps*u'' + u = sni(x)", &[]),
        ("-eps*u'' + c*u' = (", &[]),
    ] {
        let mut user = User::at("");
        user.type_in("equation", text);
        assert_eq!(user.state.new_names, names, "{text}");
        user.act(Action::AddNewNames);
        assert_eq!(user.state.error.is_none(), !names.is_empty(), "{text}");
    }
}

#[test]
fn a_pasted_history_a_source_in_cases_and_an_exact_solution_find_their_keys() {
    for (text, key, expected) in [
        (
            r"\begin{eqnarray*} && -\varepsilon u''+5u'-u(x-1)=1,\quad x\in(0,1)\cup(1,2),\\ && u(x)=1+x,\ x\in[-1,0],\qquad u(2)=2. \end{eqnarray*}",
            "history",
            "1+x",
        ),
        (r"-\varepsilon u''+u'=1 \text{ in } \Omega=(0,3), \quad u = 2 \text{ on } \partial\Omega", "right", "2"),
        (
            r"\varepsilon u'' + u' = \begin{cases} 0.7, & \text{if } x\le 0.5,\\ -0.6, & x>0.5. \end{cases} \quad u(0)=u(1)=0",
            "equation",
            r"\varepsilon u'' + u' = if(x\le 0.5, 0.7, -0.6)",
        ),
        (
            r"$-\varepsilon u''+u'=f, u(0)=u(1)=0$, where $f$ is chosen such that the exact solution is $u(x)=x(1-x)$.",
            "exact",
            "x(1-x)",
        ),
    ] {
        let mut user = User::at("");
        user.type_in("equation", text);
        assert_eq!((&user.state.error, user.state.setup.get(key)), (&None, Some(expected)), "{text}");
        assert!(!user.state.has_assumed_ends(), "{text}");
    }
}

#[test]
fn a_new_equation_takes_nothing_from_any_preset_but_what_the_user_set() {
    for preset in Preset::ALL {
        let mut user = User::at(preset.name);
        user.type_in("k", "7");
        user.type_in("equation", "-eps*w'' + w' = 1 - x");
        let setup = &user.state.setup;
        let keys: Vec<&str> = layerlab_setup::Setup::keys().filter(|key| setup.get(key).is_some()).collect();
        assert_eq!((&keys[..], setup.parameters()), (&["equation", "eps", "k"][..], &[][..]), "{}", preset.name);
    }
}

#[test]
fn a_problem_can_be_pasted_in_parts_and_the_next_one_starts_afresh() {
    let mut user = User::at("");
    for part in [r"-\varepsilon u'' + b(x)u' = f(x)", r"u(0)=1, \qquad u(3)=0.", "where $b(x)=2+x$ and $f(x)=x$."] {
        user.type_in("equation", part);
    }
    assert_eq!((&user.state.error, user.state.model.problem.domain), (&None, [0.0, 3.0]));
    user.type_in("equation", r"-\varepsilon u'' + u = f(x), \quad u(0) = u(1) = 0");
    assert_eq!(user.state.new_names, ["f"]);
}

#[test]
fn an_equation_with_a_number_in_brackets_is_no_condition() {
    for text in ["-eps*u_xx + sin(2)*u = 1", r"-\frac{d^2u}{dx^2} + \sin(2)u = c", "-diff(u, 2) + exp(1)*u = c"] {
        let mut user = User::at("");
        user.type_in("equation", text);
        assert_eq!([user.state.setup.get("equation"), user.state.setup.get("conditions")], [Some(text), None]);
    }
}

#[test]
fn assumptions_are_dropped_and_both_ends_may_share_a_condition() {
    let mut user = User::at("");
    user.type_in(
        "equation",
        r"-\varepsilon u'' + u = f, \quad u(\pm 1) = 0, \quad 0<\varepsilon,\mu\ll 1, \quad b(x) \ge \beta > 0, \text{ where } f \text{ is chosen such that } u(x) = 1 - x^2",
    );
    let state = &user.state;
    assert_eq!((&state.error, state.model.problem.domain), (&None, [-1.0, 1.0]));
    assert_eq!(state.setup.get("exact"), Some("1 - x^2"));
}

#[test]
fn a_pasted_domain_wins_over_earlier_conditions() {
    let mut user = User::at("");
    user.type_in("equation", r"-\varepsilon u''+u'=x, \quad x\in(0,2), \quad u(0)=0,\ u(2)=1");
    user.type_in("equation", r"-\varepsilon u''+2u'=1, \quad x\in(0,1)");
    assert_eq!((&user.state.error, user.state.model.problem.domain), (&None, [0.0, 1.0]));
    assert!(user.state.has_assumed_ends());
}
