//! Kinds of text: what each means, or why it is refused.

use layerlab_setup::{Error, Reading, Setup, Topic};

/// Special functions, against values from Abramowitz and Stegun's tables and closed forms.
const TABULATED: f64 = 2e-10;

fn read(text: &str) -> Result<Reading, Error> {
    let reading = Reading::new(text, &[], &[("eps", "0.1")])?;
    reading.complete().map(|_| reading)
}

/// Each line is a text, `=>`, and what is expected of it. `⏎` is a line break.
fn rows(table: &str) -> impl Iterator<Item = (String, &str)> {
    let rows = table.lines().filter(|line| !line.is_empty() && !line.starts_with("# "));
    rows.map(|line| line.rsplit_once(" => ").unwrap()).map(|(text, expected)| (text.replace('⏎', "\n"), expected))
}

#[test]
fn each_kind_of_text_means_its_plain_form() {
    let mut faults = Vec::new();
    for (text, plain) in rows(include_str!("texts/read.txt")) {
        let expected = read(plain).expect(plain);
        match read(&text) {
            Ok(found) if found.setup().has_problem_of(expected.setup()) => {
                assert!(read(&found.setup().to_text()).unwrap().setup().has_problem_of(found.setup()), "{text}");
            }
            found => faults
                .push(format!("{text}\n  {:?}", found.map(|own| own.setup().to_text()).map_err(|error| error.message))),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_refusal_marks_its_place_and_names_its_cause() {
    let mut faults = Vec::new();
    for (text, expected) in rows(include_str!("texts/refused.txt")) {
        let (place, cause) = expected.split_once(" :: ").unwrap();
        let found = read(&text).map(|own| own.setup().to_text()).map_err(|error| {
            let span = error.span.unwrap();
            (text.chars().skip(span.start).take(span.len()).collect::<String>(), error.message)
        });
        if !found.as_ref().is_err_and(|(marked, message)| marked == place && message.contains(cause)) {
            faults.push(format!("{text}\n  {found:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn file(version: u8, equation: &str, parameters: &str) -> Setup {
    let file = format!(
        "version = {version}\n[problem]\neps = 0.1\nend_time = 1\nequation = '''{equation} '''\n[parameters]\n{parameters}"
    );
    Setup::from_toml(&file).unwrap()
}

fn note(setup: &Setup) -> Option<String> {
    let model = setup.resolve().unwrap();
    model
        .notes(&model.discretise().unwrap())
        .into_iter()
        .find(|note| note.topic == Topic::Reading)
        .map(|note| note.text)
}

#[test]
fn a_misreading_is_corrected_in_every_version_and_an_older_file_is_told() {
    let parameters = "b = '1 + x'\ng = 't^3'\nf = 'x*t^2'";
    for (typed, meant, before) in [
        ("u^3(x)", "u^3", "u^3*x"),
        ("{u}(x - 1)", "u(x - 1, t)", "*(x - 1)"),
        ("b^2(x)", "(1 + x)^2", "b^2*x"),
        ("(b u)'(x)", "((1 + x)*u)_x", "(b u)'*x"),
        ("f(t, x)", "x*t^2", "swapped"),
        ("g'(t)", "3*t^2", "as 0"),
        ("b(t)", "1 + t", "b(x)"),
        (r"\sin\pi\frac{x}{2}", "sin(pi*(x/2))", r"sin(\pi)*…"),
        (r"\cos x\, b(x)", "cos(x)*(1 + x)", "cos(x*…)"),
        (r"\sinh 2u", "sinh(2*u)", "sinh(2)*…"),
        ("d/dx (u + x)^2", "((u + x)^2)_x", "the power of the derivative"),
        ("~(x > 0.5).*3", "((x > 0.5) == 0)*3", "negation"),
        ("x.^2.^3", "(x^2)^3", "from the right"),
        (r"1 \qquad (3)", "1", "a factor"),
    ] {
        for version in [1, 2, 3] {
            let setup = file(version, &format!("u_t - eps*u_xx = {typed}"), parameters);
            assert_eq!(setup.resolve().unwrap().equations(), [format!("u_t - eps*u_xx = {meant}")]);
            assert_eq!(
                note(&setup).is_some_and(|note| note.contains(before)),
                version < 3,
                "{typed}: {:?}",
                note(&setup)
            );
        }
    }
}

#[test]
fn an_older_file_keeps_a_reading_that_version_3_refuses() {
    for (typed, kept) in [("A", "a"), ("u^(2)", "u^2"), ("u^2(x - 1)", "u^2*(x - 1)"), (r"2\frac12", "2*(1/2)")] {
        let [old, new] = [2, 3].map(|version| file(version, &format!("u_t - eps*u_xx = {typed}"), "a = 2"));
        assert_eq!(old.resolve().unwrap().equations(), [format!("u_t - eps*u_xx = {kept}")]);
        assert!(note(&old).is_some() && new.resolve().is_err() && old != new, "{typed}");
        assert!(new.to_toml().starts_with("version = 3") && old.to_toml().starts_with("version = 2"));
    }
    // Where the version makes no difference, the older one is saved.
    assert!(file(3, "u_t = u_xx + a", "a = 2").to_toml().starts_with("version = 2"));
}

#[test]
fn no_new_word_is_reserved() {
    let setup = file(
        2,
        "u_t = u_xx + gamma(1 + x) + inf + int + Bi + J_0(1 - x)",
        "gamma = 2\ni = 1\nn = 1\nf = 1\nint = 1\nBi = 1\nJ_0 = 1",
    );
    assert_eq!(setup.resolve().unwrap().equations(), ["u_t = u_xx + gamma*(1 + x) + i*n*f + int + Bi + J_0*(1 - x)"]);
}

#[test]
fn a_lost_backslash_is_refused() {
    let escaped = |equation: &str| {
        Setup::from_toml(&format!("[problem]\nequation = \"{equation}\"\n[parameters]\nnu = 2\na = 1"))
            .unwrap()
            .resolve()
    };
    for equation in [r"-\nu u_xx + u_x = 1", r"-nu*u_xx + 2\times u = 1"] {
        assert!(escaped(equation).unwrap_err().message.contains("was lost"), "{equation}");
    }
    assert!(escaped(r"-nu*u_xx +\nu = 1").is_ok());
    assert!(Reading::new("-\nu u_xx + u_x = 1", &[("nu", "2")], &[]).unwrap_err().message.contains(r"\nu was lost"));
}

#[test]
fn special_functions_have_their_values_slopes_and_bounds() {
    use layerlab_formula::{Formula, Scope};
    let scope = Scope::default().with_table("T", None, &[[0.0, 1.0], [2.0, 5.0], [3.0, 0.0]]).unwrap();
    for (text, at_one) in [
        ("besselj(0, x)", 0.765_197_686_557_966_6),
        ("J_1(-x)", -0.440_050_585_744_933_5),
        ("besselj(1/2, x)", (2.0 / std::f64::consts::PI).sqrt() * 1_f64.sin()),
        ("bessely(0, x)", 0.088_256_964_215_677),
        ("BesselI[1, x]", 0.565_159_103_992_485),
        ("scipy.special.kv(0, x)", 0.421_024_438_240_708_3),
        ("airyai(x)", 0.135_292_416_312_881_4),
        ("AiryBi[-x]", 0.103_997_389_496_944_6),
        (r"\Gamma(x/2)", std::f64::consts::PI.sqrt()),
        ("polygamma(0, x)", -0.577_215_664_901_532_9),
        ("T + T(5*x) + T(-x)", 4.0),
    ] {
        let formula = Formula::parse(text, &scope).expect(text);
        let at = |formula: &Formula, x: f64| formula.value(x.into(), 0.0);
        assert!((at(&formula, 1.0) - at_one).abs() < TABULATED, "{text}");
        for own in [formula.clone(), formula.derivative_x()] {
            let quotient = (at(&own, 1.3 + 1e-5) - at(&own, 1.3 - 1e-5)) / 2e-5;
            assert!((at(&own.derivative_x(), 1.3) - quotient).abs() < 1e-7, "{text}");
        }
        for [low, high] in [[0.5, 0.7], [0.3, 9.0], [1.0, 60.0]] {
            let bounds = formula.enclosure([low.into(), high.into()], [0.0; 2]);
            let is_within =
                |value: f64| bounds.least - 1e-12 * value.abs() <= value && value <= bounds.most + 1e-12 * value.abs();
            assert!(
                (0..=500).all(|i| is_within(at(&formula, low + (high - low) * f64::from(i) / 500.0))),
                "{text} on {low}, {high}"
            );
        }
    }
}

#[test]
fn airys_layer_is_found_with_its_error() {
    let text = "eps*u'' - x*u = 0, u(0) = Ai(0), u(1) = Ai(eps^(-1/3))";
    let model = Reading::new(text, &[], &[("eps", "1e-9")]).unwrap().complete().unwrap().resolve().unwrap();
    let (u, error) = model.answer(0.0).unwrap().values(&[(1e-3.into(), 0.0)]).unwrap()[0];
    assert!((u - 0.135_292_416_312_881_4).abs() <= error && error < 1e-8);
}

#[test]
fn a_faulty_table_or_function_is_refused_with_its_cause() {
    let long = format!("f = [{}]", (0..1001).map(|row| format!("[{row}, 0]")).collect::<Vec<_>>().join(", "));
    for (parameters, cause) in [
        ("f = [[0, 1]]", "2 to 1000 rows"),
        (&long, "2 to 1000 rows"),
        ("f = [[0, 1], [0, 2]]", "must increase"),
        ("f = [[0, 1], [1]]", "row 2 is not"),
        ("f = [[0, 1], [1, nan]]", "row 2 is not"),
        ("'f(y)' = 'y'", "with its arguments"),
        ("'f(y, y)' = 'y'", "each given once"),
        ("'f(x)' = 'x'\nf = 1", "given twice"),
    ] {
        let file = format!("version = 3\n[problem]\nequation = \"-u'' = f\"\n[parameters]\n{parameters}");
        let message = Setup::from_toml(&file).and_then(|setup| setup.resolve()).unwrap_err().message;
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_limits_of_a_text_are_named() {
    let names: String = (0..40).map(|index| format!(" + c{index}")).collect();
    for (text, cause) in [
        ("word ".repeat(10_001), "50,000 characters"),
        (format!("u'' = 1{}", ", a = 1".repeat(600)), "500 formulas"),
        (format!("u'' = 1{}", " + x".repeat(1000)), "2000 names"),
        (format!("u'' = {}x{}", "(0 < ".repeat(60), " < 1)".repeat(60)), "10,000 characters"),
        (format!("u'' = 1{names}"), "32 parameters"),
        (format!("u'' = {}", "(".repeat(40_000)), "200 levels"),
    ] {
        assert!(read(&text).unwrap_err().message.contains(cause), "{cause}");
    }
}

#[test]
fn what_doubles_at_each_level_is_printed_as_typed_or_cut_short() {
    let nested = |open: &str, close: &str| format!("u'' = {}x{}", open.repeat(60), close.repeat(60));
    let model = |text: &str| Setup::default().with(&[("equation", text)]).unwrap().resolve().unwrap();
    assert_eq!(model(&nested("mod(", ", 1)")).equations(), [nested("mod(", ", 1)")]);
    let model = model(&nested("(0 < ", " < 1)"));
    assert!(model.equations()[0].contains('…') && model.equations_as_mathml()[0].concat().contains('…'));
}

/// `p30` is the last of the parameters that each use the one before twice.
fn chain() -> Setup {
    Setup::from_toml(include_str!("texts/parameter-chain.toml")).unwrap()
}

#[test]
fn a_chain_of_parameters_is_solved_and_printed_by_name() {
    let model = chain().resolve().unwrap();
    assert_eq!(model.equations(), ["-eps*u'' + u = p30"]);
    assert!(model.equations_as_mathml()[0].last().unwrap().ends_with("<mi>p</mi><mn>30</mn></msub></mrow>"));
    // Away from the layers, u = f + ε·f″ + O(ε²).
    let f = |x: f64| (0..30).fold(x, |p, _| p.sin() * p.cos());
    let expected = f(0.5) + 1e-4 * (f(0.499) - 2.0 * f(0.5) + f(0.501)) / 1e-6;
    let found = model.answer(0.0).unwrap().solution().unwrap().value(0.5.into(), 0.0).unwrap();
    assert!((found - expected).abs() < 1e-6, "{found} for {expected}");

    let short = chain().with(&[("equation", "-eps*u'' + u = p1")]).unwrap();
    assert_eq!(short.resolve().unwrap().equations(), ["-eps*u'' + u = sin(x)*cos(x)"]);
}

#[test]
fn a_chain_keeps_its_name_wherever_it_stands() {
    let definitions = |first: &str, next: &str, last: usize| {
        let rest = (1..=last).map(|n| next.replace('#', &n.to_string()).replace('@', &(n - 1).to_string()));
        [first.to_string()].into_iter().chain(rest).collect::<Vec<_>>().join("\n")
    };
    let in_x = definitions("p0 = x", "p# = sin(p@)*cos(p@)", 30);
    let in_time = definitions("T = 1, p0 = x + t", "p# = sin(p@)*cos(p@)", 30);
    let of_two = definitions("F0(y, z) = y*z", "F#(y, z) = sin(F@(y, z))*cos(F@(y, z))", 30);
    let of_one = definitions("F0(y) = y", "F#(y) = sin(F@(y))*cos(F@(y))", 30);
    let nested = definitions("F0(y) = sin(y)", "F#(y) = F@(F@(y))", 8);
    for (relations, definitions) in [
        (&["-eps*((1 + p30)*u')' + u = p30'' + p30(x - 1)", "u(0) = p30(0)", "u'(1) = p30'(1)"][..], &in_x),
        (&["u_t - eps*u_xx = p30_t + p30_xx", "u(x, 0) = p30(x, 0)", "u(0, t) = p30(0, t)", "u(1, t) = 0"], &in_time),
        (&["-eps*u'' + u + F30(u, x - 1) = 1"], &of_two),
        (&["-eps*u'' + F30(u)' + u = F30'(x)"], &of_one),
        (&["-eps*u'' + u = F8(x)"], &nested),
    ] {
        let model = read(&format!("{}\n{definitions}", relations.join("\n"))).unwrap().setup().resolve().unwrap();
        assert_eq!(model.equations(), relations);
        assert!(model.equations_as_mathml().concat().concat().len() < 3000, "{relations:?}");
        model.answer(0.0).unwrap().solution().unwrap();
    }
}

#[test]
fn a_chain_in_the_data_keeps_its_name_and_its_problem() {
    let keys = [("equation", ""), ("a", "1 + p30"), ("b", "-p30"), ("f", "p30"), ("exact", "p30^2")];
    let keyed = chain().with(&keys).unwrap();
    assert_eq!(keyed.with_equation().unwrap().get("equation"), Some("-eps^2*u'' + (1 + p30)*u - p30*u(x - 1) = p30"));
    let model = keyed.resolve().unwrap();
    let exact = model.problem.exact.as_ref().unwrap();
    assert!(exact.to_string() == "p30^2" && model.mathml(exact).len() < 200);
    assert!(exact.derivative_x().derivative_x().size() < 10 * exact.size());
}
