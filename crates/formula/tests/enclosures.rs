//! Bounds between the samples.

use layerlab_formula::{Enclosure, Formula, Point, Scope};

fn on(text: &str, x: [f64; 2], t: [f64; 2]) -> Enclosure {
    Formula::parse(text, &Scope::default()).unwrap().enclosure(x.map(Point::from), t)
}

#[test]
fn every_value_lies_within_the_bounds() {
    let functions = "exp expm1 ln log1p log10 sqrt cbrt sin cos tan sec csc cot asin acos atan sinh cosh tanh sech csch \
                     coth asinh acosh atanh erf erfc abs sign heaviside floor ceil";
    let mut texts: Vec<String> = functions.split(' ').map(|name| format!("x*{name}(2*x - t)")).collect();
    let others = ["x^3 - t^2", "x^-2", "(x + t)^-3", "x^1.5", "x^t", "min(x, t) - max(x^2, 1)", "if(x < t, x, 1/t)"];
    texts.extend(others.map(String::from));
    let mut rng = fastrand::Rng::with_seed(5);
    for text in texts {
        let formula = Formula::parse(&text, &Scope::default()).unwrap();
        for _ in 0..300 {
            let [x, t] = [0; 2].map(|_| 6.0 * rng.f64() - 3.0).map(|low| [low, low + 4.0 * rng.f64().powi(3)]);
            let Enclosure { least, most, .. } = formula.enclosure(x.map(Point::from), t);
            for _ in 0..20 {
                let [place, time] = [x, t].map(|[low, high]| low + (high - low) * rng.f64());
                let value = formula.value(place.into(), time);
                let slack = 1e-9 * value.abs();
                assert!(value.is_nan() || (least - slack..=most + slack).contains(&value), "{text} on {x:?}, {t:?}");
            }
        }
    }
}

#[test]
fn what_is_smooth_hides_nothing() {
    for text in ["x^3 - x*t", "exp(-5*x)*sin(3*t)", "1/(1 + x^2)", "sqrt(x + 1)", "abs(x + 1)", "if(x < 2, t, 1/x)"] {
        assert_eq!(on(text, [0.0, 1.0], [0.0, 1.0]).hidden, 0.0, "{text}");
    }
}

#[test]
fn a_narrow_feature_is_hidden_with_its_height_and_only_where_it_lies() {
    for text in [
        "x + 5*exp(-1e9*((x - 0.3)^2 + (t - 0.6)^2))",
        "x + if((x - 0.3)^2 + (t - 0.6)^2 < 1e-12, 5, 0)",
        "x + 2.5*tanh(1e9*(x - 0.3))",
        "x + 5*sech(1e9*(x - t/2))^2",
        "x + 5*(1 - (x - 0.3)^2)^1e9",
    ] {
        assert!((on(text, [0.0, 1.0], [0.0, 1.0]).hidden - 5.0).abs() < 1e-9, "{text}");
        assert!(on(text, [0.6, 1.0], [0.0, 1.0]).hidden < 1e-30, "{text}");
    }
    assert!(on("sin(x)*exp(-1e6*t)", [0.0, 1.0], [0.0, 1.0]).hides_in_time);
    assert_eq!(on("1/(x - 0.3)", [0.0, 1.0], [0.0; 2]).hidden, f64::INFINITY);
}

#[test]
fn a_box_may_be_narrower_than_the_spacing_of_doubles() {
    let layer = Formula::parse("exp((x - 2)/1e-20)", &Scope::default()).unwrap();
    let beside = |from: f64, to: f64| layer.enclosure([Point::new(2.0, -from), Point::new(2.0, -to)], [0.0; 2]);
    assert_eq!(beside(3e-20, 1e-20).hidden, 0.0);
    assert!((beside(1e-17, 1e-20).hidden - (-1.0_f64).exp()).abs() < 1e-12);
}
