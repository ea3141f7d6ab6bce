//! Higher orders, integrals, infinity, jumps, point sources, unknown constants and quantities.

use layerlab_formula::{Equation, Formula, Integral, ParseError, Place, ResidualForm, Scope};

fn scope() -> Scope {
    let scope =
        Scope::default().strict().with("eps", 1e-20).with("s", 6.0).with_unknown("c", 0.0).with_unknown("L", 1.0);
    let formula = |text| Formula::parse(text, &scope).unwrap();
    let [p, f, k2] = ["if(x < 0.5, 1, 10)", "sin(x)", "c^2"].map(formula);
    let scope = scope.with_function("p", &p).with_function("f", &f).with_function("k2", &k2);
    scope.with_arguments("K", &["x", "y"], "x - 2*y").unwrap().with_arguments("F", &["y"], "c*y").unwrap()
}

fn equation(text: &str) -> Equation {
    Equation::parse(text, &scope()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn conditions(text: &str) -> Result<Vec<Equation>, ParseError> {
    equation(if text.contains(", t)") { "u_t = u_xx" } else { "u'' = 1" }).parse_conditions(text, &scope())
}

fn condition(text: &str) -> ResidualForm {
    conditions(text).and_then(|all| all[0].residual()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn at(formula: &Formula, x: f64) -> f64 {
    formula.value(x.into(), 0.0)
}

#[test]
fn equations_print_in_plain_notation_that_reads_the_same() {
    for (typed, plain) in [
        ("u^{(4)} + u^{iv} + u_xxxx + d^4u/dx^4 + u^(4)(x) = 0", "u'''' + u'''' + u'''' + u'''' + u'''' = 0"),
        ("d6u/dx6 = diff(u, 8)", "u'''''' = u''''''''"),
        ("u_tt = u_xxt", "u_tt = u_xxt"),
        (r"u' = \int_0^1 K(x,s) u(s)\,ds", "u' = int((x - 2*s)*u(s), s, 0, 1)"),
        (r"u' = s\int_{-\infty}^xu^2(s)\mathrm{d}s", "u' = s*int((u^2)(s), s, -inf, x)"),
        (r"u' = 2\int\limits_{0}^{\pi} xu dx + 1", "u' = 2*int(x*u, x, 0, pi) + 1"),
        (r"u' = \int_0^1 f(x - \xi) \frac{du}{dx}(\xi) d\xi", "u' = int(sin(x - xi)*u'(xi), xi, 0, 1)"),
        ("u' = ∫₀¹ xt u(t) dt", "u' = int(x*t*u(t), t, 0, 1)"),
        ("u' = integrate(f(y)*u(y), (y, 0, oo))", "u' = int(sin(y)*u(y), y, 0, inf)"),
        ("u(x) = 1 + integral(x*y*u(y), y, 0, 1)", "u = 1 + int(x*y*u(y), y, 0, 1)"),
        ("u_t = u_xx + int(t*u(t, y), y, 0, 1)", "u_t = u_xx + int(t*u(y, t), y, 0, 1)"),
        (r"-u'' - 2\delta(x) u = DiracDelta(1 - 2x)", "-u'' - 2*dirac(x)*u = dirac(1 - 2*x)"),
        ("u'' + k2*u = F(u)", "u'' + c^2*u = c*u"),
    ] {
        assert_eq!(equation(typed).to_string(), plain);
        let [first, second] = [typed, plain].map(|text| equation(text).residual().unwrap());
        assert_eq!(first.formula.to_string(), second.formula.to_string(), "{typed}");
    }
}

#[test]
fn conditions_print_in_plain_notation_that_reads_the_same() {
    for (typed, plain) in [
        ("u^(4)(0) = u^{(3)}(1)", "u''''(0) = u'''(1)"),
        (r"u(-\infty) = u'(+∞) + u(infinity)", "u(-inf) = u'(inf) + u(inf)"),
        ("u(0.5^+) = u(0.5^{-}) + u(0.5⁻)", "u(0.5+) = u(0.5-) + u(0.5-)"),
        ("u(0.5+0) = u(0.5-0)", "u(0.5+) = u(0.5-)"),
        ("u(1 - 0) = 0", "u(1 - 0) = 0"),
        ("jump(x*u', 1 - eps) = 1", "(x*u')((1 - eps)+) - (x*u')((1 - eps)-) = 1"),
        ("u(0.5^{-}, t) = u_xx(0, t)", "u(0.5-, t) = u_xx(0, t)"),
        ("periodic", "periodic"),
        ("c + L = 1", "c + L = 1"),
    ] {
        assert_eq!(conditions(typed).unwrap()[0].to_string(), plain);
        assert_eq!(condition(typed).formula.to_string(), condition(plain).formula.to_string());
    }
    assert!(conditions("u(0) = 1, periodic").unwrap()[1].is_periodic());
}

#[test]
fn an_integrand_is_in_its_own_variable() {
    let residual = equation("u'' + int(K(x, s)*u'(s)^2, s, 0, x) = int(x*u, x, 0, inf)").residual().unwrap();
    let [first, second] = &residual.integrals[..] else { panic!() };
    let [read] = &first.reads[..] else { panic!() };
    assert_eq!((read.x_order, read.x, &read.place), (1, Place::Shifted(0.0), &None));
    assert_eq!(at(&first.integrand.with_constant(Integral::OUTER, 7.0).with_constant(&read.name, 3.0), 1.0), 45.0);
    assert_eq!([at(&first.limits[1], 0.25), at(&second.limits[1], 0.25)], [0.25, f64::INFINITY]);
    assert_eq!(at(&second.integrand.with_constant(&second.reads[0].name, 3.0), 2.0), 6.0);
    assert_eq!(at(&residual.formula.derivative_by(&second.name), 0.0), -1.0);
    assert!(residual.reads.iter().all(|read| read.x_order > 0));
}

#[test]
fn a_jump_takes_its_coefficient_on_each_side() {
    let residual = condition("jump(p*u', 0.5) = 0");
    let factors = residual.reads.iter().map(|read| (read.side, at(&residual.formula.derivative_by(&read.name), 0.0)));
    assert_eq!(factors.collect::<Vec<_>>(), [(1, 10.0), (-1, -1.0)]);
    assert_eq!(at(&condition("p(0.5+) - p(0.5-)").formula, 0.0), 9.0);
}

#[test]
fn places_keep_their_offsets_and_names() {
    let reads = condition("u(1) + u(1 - eps) + u(L) + u(2 - 1) = u'''(-inf)").reads;
    let places: Vec<String> = reads.iter().map(|read| read.place.as_ref().unwrap().to_string()).collect();
    assert_eq!(places, ["1", "1 - eps", "L", "-inf"]);
    assert_eq!(reads[3].x, Place::Fixed(f64::NEG_INFINITY));
}

#[test]
fn a_point_source_is_the_flux_of_a_step() {
    let source = equation("u' = 6*dirac(1 - 2*x)");
    let residual = source.residual().unwrap();
    let [flux] = &residual.fluxes[..] else { panic!() };
    assert_eq!([at(&flux.inner, 0.4), at(&flux.inner, 0.6), at(&flux.factor, 0.5)], [0.0, 1.0, -3.0]);
    assert_eq!(at(&residual.formula.with_constant(&residual.reads[0].name, 0.0), 0.5), 0.0);
    assert!(source.has_point_source() && !equation("u' = 1").has_point_source());
}

#[test]
fn linear_terms_never_drop_a_part() {
    for text in ["u'' = dirac(x)*u", "u'' = int(u(s), s, 0, 1)", "u'' = int(s, s, 0, 1)"] {
        assert!(equation(text).is_linear() && equation(text).linear().is_err(), "{text}");
    }
    for text in ["u(0.5+) = 1", "periodic"] {
        let condition = &conditions(text).unwrap()[0];
        assert!(condition.is_linear() && condition.linear().is_err(), "{text}");
    }
    assert!(!equation("u'' = int(u(s)^2, s, 0, 1)").is_linear());
    assert_eq!(equation("(c*x*u)'' = 0").linear().unwrap().terms.len(), 2);
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_place() {
    for (text, place, cause) in [
        ("u' = int(u, s, 0, 1)", "int(u, s, 0, 1)", "write u(s)"),
        ("u' = int(u(x)*u(s), s, 0, 1)", "int(u(x)*u(s), s, 0, 1)", "before the integral"),
        ("u' = int(u(x - s), s, 0, 1)", "u(x - s)", "Substitute"),
        ("u' = int(int(u(y), y, 0, s), s, 0, 1)", "int", "within an integral"),
        ("u = (int(u(s), s, 0, x))'", "(int(u(s), s, 0, x))'", "under a derivative"),
        ("u_t = int(u(x, s), s, 0, t)", "u(x, s)", "over time"),
        ("u_t = int(u(t), t, 0, 1)", "int(u(t), t, 0, 1)", "over time"),
        ("u' = int(1, s, 0, u)", "int(1, s, 0, u)", "a limit"),
        (r"u' = \int u dx", r"\int", "both limits"),
        ("u' = exp(dirac(x))", "dirac(x)", "a term"),
        ("u' = dirac(x)*dirac(x - 1)", "dirac(x)", "a term"),
        ("u' = int(dirac(x)*u, x, 0, 1)", "dirac(x)", "outside any integral"),
        ("u' = dirac(x)'", "dirac(x)'", "under a derivative"),
        ("u' = dirac(x^2 - 1)", "dirac(x^2 - 1)", "linear in x"),
        ("u_t = dirac(t - 1)", "dirac(t - 1)", "in time"),
        ("u' = delta(1 - u)", "delta", "not a known name"),
        ("u' = 2*inf", "inf", "no value"),
        ("u' = u(x - c)", "u(x - c)", "unknown constant"),
        ("u' = besselj(k2, x)", "besselj(k2, x)", "constant order"),
        ("diff(u, 9) = 1", "diff(u, 9)", "order 8"),
    ] {
        let error = Equation::parse(text, &scope()).and_then(|own| own.residual()).expect_err(text);
        assert!(error.message.contains(cause) && text[error.span.clone()] == *place, "{text}: {error:?}");
    }
    for text in [
        "[u'](0.5) = 1",
        "u(0) = inf",
        "u(x+) = 0",
        "sin(1+) = u(0)",
        "periodic = 1",
        "u(0) = dirac(x)",
        "int(u(0)*u, x, 0, 1)",
    ] {
        assert!(conditions(text).and_then(|all| all[0].residual()).is_err(), "{text}");
    }
}

#[test]
fn no_new_word_is_reserved() {
    let scope =
        ["int", "inf", "delta", "jump", "periodic"].iter().fold(Scope::default(), |scope, name| scope.with(name, 2.0));
    let read = Equation::parse("u' = int(x - 1) + inf + delta(x - 1) + jump(u) + periodic", &scope).unwrap();
    assert_eq!(read.to_string(), "u' = int*(x - 1) + inf + delta*(x - 1) + jump*u + periodic");
    assert_eq!(Equation::parse("delta'' = delta(x - 1)", &Scope::default()).unwrap().unknown(), "delta");
}

#[test]
fn a_quantity_is_one_number() {
    let heat = equation("u_t = u_xx");
    let read = |text| heat.parse_quantity(text, &scope()).and_then(|own| own.residual());
    assert_eq!(read("u(0.5)").unwrap().reads[0].t, Place::Shifted(0.0));
    assert_eq!(read("u_x(0, 1)").unwrap().reads[0].t, Place::Fixed(1.0));
    assert_eq!(read("int(u, x, 0, 1)").unwrap().integrals[0].reads[0].t, Place::Shifted(0.0));
    assert_eq!(at(&read("L/2").unwrap().formula, 0.0), 0.5);
    for text in ["", "u", "x*u(0)", "u(0) = 1", "u(0), u(1)", "periodic", "int(u, x, 0, x)"] {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn new_notation_is_typeset() {
    let markup = equation("u'''' = int(u(s), s, 0, inf) + dirac(x)").mathml().concat();
    assert!(["<msubsup><mo>∫", "∞", "<mi>δ</mi>", "<mn>4</mn>"].iter().all(|part| markup.contains(part)), "{markup}");
    assert!(conditions("u(0.5+) = 1").unwrap()[0].mathml()[0].contains("<mo>+</mo></msup>"));
}
