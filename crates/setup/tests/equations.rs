//! Problems that are given by `equation` and `conditions`.

use layerlab_setup::{Error, Model, Preset, Setup, Topic};
use layerlab_solver::Solution;
use std::f64::consts::E;

/// Two ways to the same discrete problem, or to a solution that the mesh resolves in full.
const SAME: f64 = 1e-10;

/// `lines` are further lines of the file, separated by `|`.
fn model(equation: &str, lines: &str) -> Result<Model, Error> {
    let mut setup = Setup::from_toml(&format!("[problem]\n{}", lines.replace('|', "\n")))?;
    setup.set("equation", equation)?;
    setup.resolve()
}

fn solved(model: &Model) -> Solution {
    model.discretise().unwrap().solve().unwrap()
}

fn value(equation: &str, lines: &str, x: &str) -> f64 {
    let model = model(equation, &format!("{lines}|[method]|k = 8|cells = 128|steps = 16")).unwrap();
    solved(&model).value(model.point(x).unwrap(), model.problem.end_time.unwrap_or(0.0)).unwrap()
}

#[test]
fn every_spelling_solves_as_its_plain_form_or_is_refused() {
    let table = include_str!("../../../tests/cases/spellings.csv");
    let outcome = |text: &str| {
        let model = model(text.trim_matches('"'), "eps = 0.05|end_time = 1")?;
        Ok::<_, Error>(solved(&model).value(0.4.into(), 1.0)?)
    };
    let mut rows = 0;
    for line in table.lines().skip(1) {
        let (typed, plain) = line.rsplit_once(',').unwrap();
        match outcome(typed) {
            Ok(u) => assert!((u - outcome(plain).unwrap()).abs() < SAME, "{typed}"),
            Err(error) if plain == "error" => {
                assert!(error.span.is_some() || error.message.contains("too few"), "{typed}: {error}")
            }
            Err(error) => {
                let are_nonlinear =
                    [error, outcome(plain).unwrap_err()].map(|error| error.message.contains("nonlinear"));
                assert_eq!(are_nonlinear, [true; 2], "{typed}");
            }
        }
        rows += 1;
    }
    assert_eq!(rows, 18);
}

#[test]
fn each_preset_of_keys_has_the_same_values_and_work_as_an_equation() {
    for preset in Preset::ALL {
        for weight in ["energy", "balanced"] {
            let setup = preset.setup().with(&[("weight", weight)]).unwrap();
            if setup.get("equation").is_some() {
                continue;
            }
            let typed = setup.with_equation().unwrap().resolve().unwrap();
            let [by_keys, by_equation] = [&setup.resolve().unwrap(), &typed].map(solved);
            assert!(by_equation.discretisation().is_papers_class(), "{}", preset.name);
            assert_eq!(by_keys.work(), by_equation.work(), "{}", preset.name);
            let t = typed.problem.end_time.unwrap_or(0.0);
            for &x in by_keys.discretisation().mesh().nodes() {
                let gap = by_keys.value(x, t).unwrap() - by_equation.value(x, t).unwrap();
                assert!(gap.abs() < SAME, "{} at {x:?}: {gap:e}", preset.name);
            }
        }
    }
}

#[test]
fn the_papers_example_keeps_its_kernel_however_it_is_typed() {
    let by_keys = solved(&Preset::ALL[0].setup().resolve().unwrap());
    for (equation, eps) in [
        ("u_t - eps^2*u_xx + 2*cosh(x-1)*u - (1 + x^2/2)*u(x - 1, t) = exp(x/2)", "1e-4"),
        ("y_t = eps y_xx - 2cosh(x-1) y + (1 + x^2/2) y(x - 1) + e^(x/2)", "1e-8"),
        ("2u_t - 2(eps^2 u_x)_x + 4cosh(x-1)u - (2 + x^2) u(x - 1, t) - 2exp(x/2)", "1e-4"),
    ] {
        let typed = model(equation, &format!("eps = {eps}|domain = [0, 2]|end_time = 1")).unwrap();
        let solution = solved(&typed);
        assert_eq!(solution.work(), by_keys.work(), "{equation}");
        for &x in by_keys.discretisation().mesh().nodes() {
            assert!((solution.value(x, 0.7).unwrap() - by_keys.value(x, 0.7).unwrap()).abs() < SAME, "{equation}");
        }
    }
}

#[test]
fn a_coefficient_that_jumps_means_what_its_form_says() {
    for (equation, expected) in [
        // The flux is continuous, or the slope.
        ("-(if(x < 0.5, 1, 4)*u')' = 0", 0.8),
        ("-if(x < 0.5, 1, 4)*u'' = 0", 0.5),
        ("-u'' + (if(x < 0.5, 0, 2)*u)' = 0", 0.5 / (E - 0.5)),
        ("-u'' + if(x < 0.5, 0, 2)*u' = 0", 1.0 / E),
        ("-eps*u'' + if(x < 0.5, 1, -1)*u' = 0", 0.5),
        ("-eps^2*u'' + if(x < 0.5, 1, 4)*u = 1", 0.5),
    ] {
        let u = value(equation, "eps = 1e-10|right = 1", "0.5");
        assert!((u - expected).abs() < SAME, "{equation}: {u}");
    }
}

#[test]
fn a_convection_layer_keeps_its_digits_at_the_smallest_eps() {
    assert!((value("-eps*u'' + u' = 0", "eps = 1e-30|right = 1", "1 - eps") - 1.0 / E).abs() < SAME);
}

#[test]
fn exact_gives_the_source_and_the_conditions_that_are_left_open() {
    let exact = "eps = 1e-3|exact = 'exp(-t)*sin(2x) + x'|end_time = 1";
    for (equation, conditions) in [
        ("u_t - eps*u_xx + u_x = f", "[]"),
        ("u_t - eps*u_xx + u_x = f(x, t)", "['u(0, t)', 'u_x(1, t)']"),
        ("(2 + t)*u_t - (eps*(1 + x)*u_x)_x - u_x", "['u_x(0, t) - (1 + t)*u(0, t)', 'u(1, t) + u_x(1, t)']"),
        ("u_t - eps*u_xx + 2u_x + u_x(x - 0.25, t)/2 + u(x + 0.5, t)", "[]"),
    ] {
        let u = value(equation, &format!("{exact}|conditions = {conditions}"), "0.4");
        assert!((u - 0.8_f64.sin() / E - 0.4).abs() < SAME, "{equation}: {u}");
    }
}

#[test]
fn the_conditions_name_the_domain_and_may_give_the_start() {
    let lines = "end_time = 0.1|conditions = ['u(-1, t) = u(1, t) = 0', 'u(x, 0) = cos(pi*x/2)']";
    let decay = (-0.025 * std::f64::consts::PI.powi(2)).exp();
    assert!((value("u_t = u_xx", lines, "0") - decay).abs() < SAME);
}

#[test]
fn parameters_may_be_functions() {
    let lines = "eps = 0.05|[parameters]|c = 2|p = '1 + x'|f = 'exp(x)*p'";
    let plain = value("-eps*u'' + 2*u' + (1 + x)*u = exp(x)*(1 + x)", "eps = 0.05", "0.9");
    for equation in ["-eps*u'' + c*u' + p*u = f", "-eps*u''(x) + c(x)u'(x) + p(x)u(x) = f(x)"] {
        assert!((value(equation, lines, "0.9") - plain).abs() < SAME, "{equation}");
    }
}

#[test]
fn a_refusal_names_the_cause_and_points_at_it() {
    let plain = "-eps*u'' + u = 1";
    let many_shifts: String = (1..=17).map(|n| format!(" + u(x - {n})")).collect();
    for (equation, lines, cause, place) in [
        ("x^2 + 1 = 2", "", "no derivative", "x^2 + 1 = 2"),
        ("u' + u = 1", "", "there are 0, and 1 is needed", ""),
        ("u''''''' + u'' = 1", "", "may be at most 6", "u'''''''"),
        ("u_ttt = u_xx", "end_time = 1", "order in time may be at most 2", "u_ttt"),
        ("u_t + eps*u_xx = 1", "end_time = 1", "backwards in time", "u_xx"),
        ("u_t = u_xx", "", "end_time is missing", ""),
        ("x*u'' - u''/2 = 1", "", "must keep one sign", "u''"),
        ("-eps*u'' + u(x - x^2) = 1", "", "constant shift", "u(x - x^2)"),
        (
            "eps*u'''' - u'' = 1",
            "conditions = ['u_xx(0) = 0']",
            "there is 1, and 4 are needed: 4 for u, which is of order 4 in x",
            "",
        ),
        ("-eps*u'' + v' = 1", "", "add an equation for each", "v"),
        ("u_t - u_xx + u(x, t - 1e-4) = 1", "end_time = 2", "at most 2000 times the delay", ""),
        ("u'' = v, v' = u", "", "2 for u, which is of order 2 in x; 1 for v", ""),
        ("u'' = v, v'' = u", "guess = 'x'", "one formula each for u, v", ""),
        ("u'' = v, v'' = u", "conditions = 'u(0) + v(0) = 0, u(1) = v(1) = 0'", "too few", ""),
        ("u'' = u^2", "conditions = ['u_xxx(0) = 1', 'u(1) = 0']", "a higher derivative of u", "u_xxx(0) = 1"),
        (&format!("-u''{many_shifts} = 1"), "", "at most 16 different shifts", ""),
        ("-eps^4*u'' + u - u(x - 1/pi^4) - u(x + 1/e^4) = 1", "", "more than 1024 images", ""),
        (plain, "conditions = ['u(0) = 0']", "too few", "u(0) = 0"),
        (plain, "conditions = ['u(0) = 0', 'u(1) = 0', 'u_x(1) = 2']", "too many", "u_x(1) = 2"),
        (plain, "conditions = ['u(0) = 0', 'u(0.5) = 1', 'u(1) = 0']", "there are 3, and 2 are needed", "u(1) = 0"),
        (plain, "conditions = ['u(0) = u(1)']", "there is 1, and 2 are needed", ""),
        (plain, "domain = [0, 1]|conditions = ['u(0) = 0', 'u(2) = 0']", "lies outside the domain", "u(2) = 0"),
        ("-u'' = 1", "conditions = ['u_x(0) = 0', 'u_x(1) = 0']", "any constant can be added", ""),
        (plain, "a = 1", "a cannot stand beside equation", ""),
        ("-u'' + f*u = f", "exact = 'x'", "`f` is not a known name", "f"),
        ("-eps*u'' + u' = 1", "[method]|weight = 'balanced'", "no meaning with convection", ""),
    ] {
        let lines = format!("eps = 0.01|{lines}");
        let error = model(equation, &lines).and_then(|model| model.discretise()).expect_err(equation);
        assert!(error.message.contains(cause), "{equation}: {error}");
        let setup = Setup::from_toml(&format!("[problem]\n{}", lines.replace('|', "\n"))).unwrap();
        let text =
            if error.key.as_deref() == Some("conditions") { setup.get("conditions").unwrap_or("") } else { equation };
        assert_eq!(error.span.map_or("", |span| &text[span]), place, "{equation}");
    }
    assert!(model(plain, "").unwrap_err().message.contains("eps is missing"));
}

#[test]
fn the_reading_tells_the_kind_of_problem_and_its_layers() {
    for (preset, reading) in [
        ("convection", "convection to the right, one layer at x = 1, about ε wide"),
        ("turning-point", "convection that changes direction, one layer at x = 0, about √ε wide"),
        (
            "two-parameters",
            "convection to the right, one layer at x = 0, about 0.01 wide, and one layer at x = 1, about 1e-6 wide",
        ),
        (
            "robin",
            "no convection, a Robin end at x = 0, a Neumann end at x = 1, one layer at x = 0, about √ε wide, and one weak \
             layer at x = 1, about √ε wide",
        ),
        ("two-shifts", "no convection, two shifts, five layers at x = 0, 0.5, 1, 1.5 and 2, about ε wide"),
        ("paper", "in time, no convection, one shift, three layers at x = 0, 1 and 2, about ε wide"),
    ] {
        let model = Preset::named(preset).unwrap().setup().resolve().unwrap();
        assert_eq!(model.reading(&model.discretise().unwrap()), format!("linear, {reading}"));
    }
}

#[test]
fn notes_tell_what_was_assumed_or_ignored() {
    use Topic::*;
    let plain = "-eps*u'' + u' = 1";
    for (equation, lines, topics) in [
        (plain, "", &[][..]),
        (plain, "end_time = 1", &[Ignored]),
        ("-u'' + u' = 1", "", &[Ignored]),
        (plain, "conditions = ['u(0) = u(1) = 0']|right = 1", &[Ignored]),
        (plain, "domain = [0, 1]|conditions = ['u(0) = 1']", &[Default]),
        ("-eps*u'' + u' + u(x - 0.5) = 1", "conditions = ['u(0) = u(1) = 1']|[method]|cells = 96", &[Default]),
        (plain, "exact = 'x^2'", &[Exact]),
        (plain, "[method]|mesh = 'uniform'", &[Coarse]),
        ("-0.01*u'' + u' = eps", "[method]|cells = 256", &[WideLayer]),
    ] {
        let model = model(equation, &format!("eps = 1e-6|{lines}")).unwrap();
        let found: Vec<Topic> = model.notes(&model.discretise().unwrap()).iter().map(|note| note.topic).collect();
        assert_eq!(found, topics, "{equation} with {lines}");
    }
}

#[test]
fn the_work_of_a_solve_with_shifts_does_not_grow_with_the_mesh() {
    let sweeps = |cells: &str| {
        let setup = Preset::named("stein").unwrap().setup().with(&[("cells", cells)]).unwrap();
        solved(&setup.resolve().unwrap()).work().solves
    };
    assert!(sweeps("4096") <= sweeps("256") + 5, "{} against {}", sweeps("4096"), sweeps("256"));
}

#[test]
fn a_flow_may_start_where_only_the_slope_is_given() {
    // The slope of U is one order less accurate than U, and here it sets the level.
    const SLOPE_ERROR: f64 = 1e-9;
    for eps in ["1e-2", "1e-4", "1e-8", "1e-14"] {
        for (equation, conditions) in [
            ("-eps*u'' + u'", "['u(0) - u_x(0)', 'u(1)']"),
            ("-eps*u'' - u' + u", "['u(0)', 'u_x(1)']"),
            ("-eps*u'' + u'", "['u(0) - eps*u_x(0)', 'u_x(1)']"),
            ("-eps*u'' + sign(x - 0.3)*u' + u", "[]"),
            ("u_t - eps*u_xx + u_x", "['u_x(0, t)', 'u(1, t)']"),
            ("u_t - eps*u_xx + (1 + t)*sign(x - 0.3)*u_x", "[]"),
        ] {
            let exact = if equation.contains("u_t") { "exp(x)*cos(t - 1)" } else { "exp(x)" };
            let u = value(
                equation,
                &format!("eps = {eps}|end_time = 1|exact = '{exact}'|conditions = {conditions}"),
                "0.5",
            );
            assert!((u - E.sqrt()).abs() < SLOPE_ERROR, "{equation} at eps = {eps}: {u}");
        }
    }
}

#[test]
fn the_derivative_in_time_may_have_any_positive_factor() {
    for (factor, expected) in
        [("(2 + t)*u_t", 1.5_f64.ln()), ("u_t + x*t*u_t", 2.0 * 1.5_f64.ln()), ("(2 + x)*u_t", 0.4), ("4u_t", 0.25)]
    {
        let u = value(&format!("{factor} = eps*u_xx + 1"), "eps = 1e-14|end_time = 1", "0.5");
        assert!((u - expected).abs() < SAME, "{factor}: {u}");
    }
}

#[test]
fn a_coefficient_that_nearly_vanishes_gets_cells_of_its_own() {
    // The reduced solutions, which differ from the true ones by less than this share.
    const REDUCED: f64 = 1e-6;
    let peak = |width: f64| ((0.2 / width).atan() + (0.5 / width).atan()) / width;
    for (equation, x, expected) in [
        ("-eps*u'' + (x + 1e-4)*u' = 1", "0.5", 5001_f64.ln()),
        ("-eps*u'' + (1.0001 - x)*u' = 1", "0.9999", 5000.5_f64.ln()),
        ("-eps*u'' + ((x - 0.5)^2 + 1e-6)*u' = 1", "0.7", peak(1e-3)),
        ("-eps*u'' + ((x - 0.5)^2 + 1e-6)*u = 1", "0.5", 1e6),
    ] {
        let u = value(equation, "eps = 1e-20", x);
        assert!((u / expected - 1.0).abs() < REDUCED, "{equation}: {u}");
    }
}

#[test]
fn growth_in_time_keeps_the_layers() {
    // u is exp(2t)·erf(x/2√(εt)), and sixteen equal steps follow its start to this error.
    const ERROR: f64 = 1e-3;
    let u = value("u_t - eps*u_xx - 2u = 0", "eps = 1e-8|end_time = 1|initial = 1", "2*sqrt(eps)");
    assert!((u - E * E * 0.842_700_792_9).abs() < ERROR, "{u}");
}

#[test]
fn the_centre_of_a_ball_may_be_typed_with_its_pole() {
    let u = value("u'' + 2u'/x = u", "conditions = ['u_x(0) = 0', 'u(1) = sinh(1)']", "0.5");
    assert!((u - 2.0 * 0.5_f64.sinh()).abs() < SAME, "{u}");
}
