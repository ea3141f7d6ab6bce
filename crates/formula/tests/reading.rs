//! Formulas as people type them: what they mean, what is refused, and which digits survive.

use layerlab_formula::{Formula, Point, Scope};

/// Two spellings of one formula differ by a few roundings.
const FEW_ROUNDINGS: f64 = 1e-14;
/// The round-off of a short formula, against a value that was computed elsewhere.
const ROUND_OFF: f64 = 1e-13;
/// Nothing, for the curvature of a layer term that reaches 1e28 in the layer.
const DIED_AWAY: f64 = 1e-10;

fn scope() -> Scope {
    Scope::default().with("eps", 0.01).with("α", 2.0).with("c_1", 3.0)
}

fn value(text: &str) -> Option<f64> {
    let value = Formula::parse(text, &scope()).ok()?.value(0.75.into(), 0.25);
    value.is_finite().then_some(value)
}

fn message(text: &str) -> String {
    Formula::parse(text, &scope()).expect_err(text).message
}

#[test]
fn every_row_of_the_formula_cases_is_right() {
    let rows: Vec<_> = include_str!("../../../tests/cases/formulas.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 30);
    for row in rows {
        let (text, expected) = row.rsplit_once(',').unwrap();
        match (value(text.trim_matches('"')), expected.parse::<f64>().ok()) {
            (Some(found), Some(expected)) => {
                assert!((found - expected).abs() < ROUND_OFF * expected.abs(), "{row}: {found}")
            }
            (found, expected) => assert_eq!(found, expected, "{row}"),
        }
    }
}

#[test]
fn dialects_agree_with_plain_text() {
    for (typed, plain) in [
        ("@(x,t) x.^2.*t;", "x^2*t"),
        ("lambda x, t: math.sin(np.pi*x)", "sin(pi*x)"),
        ("scipy.special.erf(x)", "erf(x)"),
        ("1 if x > 0.5 else 2", "1"),
        ("1 if (x < 0.5) else 2", "2"),
        ("2 if(x < 0.5, 1, 3)", "6"),
        ("np.where((x < 0.2) | (x > 0.7), 4, 5)", "4"),
        ("x < 0.2 || t < 0.3 ? 7 : 8", "7"),
        ("(0.5 < x < 0.7) + (0.5 ≤ x ≤ 0.8)", "1"),
        ("not x > 1 and t > 0", "1"),
        ("t^2(12-16t)", "t^2*(12 - 16*t)"),
        ("2xt + xe^x + 2pi x", "2*x*t + x*exp(x) + 2*pi*x"),
        ("2e^x + 2eps + 2e", "2*exp(x) + 2*e + 2*eps"),
        ("||x - 1| - 1| + 2|t||x|", "abs(abs(x - 1) - 1) + 2*t*x"),
        ("sin²x + cos^2(x)", "1"),
        ("\\sin 2\\pi x \\cos t", "sin(2*pi*x)*cos(t)"),
        ("\\sin\\pi x\\, e^{-t}", "sin(pi*x)*exp(-t)"),
        ("$\\dfrac{x}{2}\\cdot\\sqrt[3]{t} + \\sqrt{x}$", "x/2*t^(1/3) + x^0.5"),
        ("\\operatorname{erf}\\left(\\frac{x}2\\right)", "erf(x/2)"),
        ("\\log_{10} x + \\alpha c_{1} + alpha", "log10(x) + 8"),
        ("\\max\\{x, t, 0\\}", "x"),
        ("½x + 1×10⁻³ + e⁻ᵗ + √x", "x/2 + 0.001 + exp(-t) + sqrt(x)"),
        ("𝑒^(−𝑥∕𝜀) + 1e−2", "exp(-x/eps) + 0.01"),
        ("Sin[X]*COS(T)*Pi", "sin(x)*cos(t)*pi"),
        ("mod(x, 0.5) + heaviside(x) + sign(-t) + pow(2, 3)", "8.25"),
    ] {
        let found = value(typed).expect(typed);
        let expected = value(plain).unwrap();
        assert!((found - expected).abs() < FEW_ROUNDINGS, "{typed}: {found} against {expected}");
    }
}

#[test]
fn ambiguous_text_is_refused_with_both_readings() {
    for (typed, first, second) in [
        ("1/2x", "(1/2)*x", "1/(2*x)"),
        ("x/2(1+x)", "(x/2)*(1+x)", "x/(2*(1+x))"),
        ("3,3 + x", "3.3", "33"),
        ("exp(0,5)", "0.5", "05"),
        ("max(0,5, x)", "0.5", "0, 5"),
        ("e^-2t", "e^(-2*t)", "(e^-2)*t"),
        ("sin x/2", "sin(x)/", "sin(x/"),
        ("sin^-1(x)", "1/sin", "inverse"),
        ("x2", "x^2", "2*x"),
        ("t/T", "time t", "end time"),
    ] {
        let message = message(typed);
        assert!(message.contains(first) && message.contains(second), "{typed}: {message}");
    }
}

#[test]
fn an_error_points_at_the_place_and_suggests_the_mend() {
    let error = Formula::parse("ε + coss(x)", &scope()).unwrap_err();
    assert_eq!(error.span, 4..8);
    assert!(error.message.contains("did you mean cos?"), "{error}");
    assert_eq!(Formula::parse("2*(x + 1", &scope()).unwrap_err().span, 2..3);
    for typed in ["", "x +", "x)", "(x]", "1.2.3", "1e", "1e - 5", "1e999", "sin", "sint(x)", "if(x, 1)", "f = x", "2½"]
    {
        assert!(!message(typed).is_empty());
    }
}

#[test]
fn limits_hold_on_both_sides() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(200)), Some(0.75));
    assert!(message(&nested(201)).contains("200 levels"));
    assert_eq!(value(&format!("{}x{}", "abs(".repeat(200), ")".repeat(200))), Some(0.75));
    assert!(message(&"-".repeat(5000)).contains("200 levels"));
    assert_eq!(value(&format!("{}10", "1+".repeat(4999))), Some(5009.0));
    assert!(message(&format!("{}1", "1+".repeat(5000))).contains("10,000"));
}

#[test]
fn offsets_survive_far_below_the_spacing_of_doubles() {
    let scope = Scope::default().with("eps", 1e-25);
    for (text, anchor, expected) in [
        ("(x - 1)/eps", 1.0, 3.0),
        ("x/eps - 2/eps", 2.0, 3.0),
        ("(x - 1.8)/eps", 0.6 * 3.0, 3.0),
        ("(x - 1 - 2*eps)/eps", 1.0, 1.0),
        ("(x^2 - 4)/eps", 2.0, 12.0),
        ("(x^3 - 1)/eps", 1.0, 9.0),
        ("sin(pi*x)/(pi*eps)", 1.0, -3.0),
        ("ln(x)/eps", 1.0, 3.0),
        ("(x > 0.5) + (x < 0.5 + 4*eps) + floor(-2x)", 0.5, 0.0),
    ] {
        let found = Formula::parse(text, &scope).unwrap().value(Point::new(anchor, 3e-25), 0.0);
        assert!((found - expected).abs() < ROUND_OFF, "{text}: {found}");
    }
}

#[test]
fn an_undefined_operand_is_never_hidden() {
    for text in ["max(sqrt(-x), 1)", "ln(-x) > 0", "if(ln(-x) > 0, 1, 2)", "sign(ln(-x))"] {
        assert_eq!(value(text), None, "{text}");
    }
    assert_eq!(value("if(x > 0, 1, ln(-x))"), Some(1.0));
}

#[test]
fn derivatives_of_overflowing_layer_terms_stay_finite() {
    let scope = Scope::default().with("eps", 1e-14);
    for text in ["1/(1 + exp((x - 1)/eps))", "tanh((x - 1)/eps)", "1/cosh((x - 1)/eps)"] {
        let curvature = Formula::parse(text, &scope).unwrap().derivative_x().derivative_x();
        for distance in [100.0, 660.0, 690.0, 705.0, 720.0, 1e13] {
            assert!(curvature.value(Point::new(1.0, distance * 1e-14), 0.0).abs() < DIED_AWAY, "{text} at {distance}");
        }
    }
}
