//! Known answers: discrete solutions from an independent solver, and closed forms.

use layerlab_setup::{Preset, Setup, Topic};

/// What degree 6 on 256 cells reaches in a layer. A lost offset would cost several digits more.
const LAYER_ERROR: f64 = 1e-9;
const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases");

#[test]
fn every_expected_value_is_met() {
    let table = std::fs::read_to_string(format!("{CASES}/expected.csv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.len(), 86);
    for case in rows.chunk_by(|a, b| a[0] == b[0]) {
        let file = std::fs::read(format!("{CASES}/{}.toml", case[0][0])).unwrap();
        let model = Setup::from_bytes(&file).unwrap().resolve().unwrap();
        let solution = model.discretise().unwrap().solve().unwrap();
        for row in case {
            let [_, x, t, expected, allowed, ..] = row[..] else { panic!("{row:?} is too short") };
            let u = solution.value(model.point(x).unwrap(), t.parse().unwrap_or(0.0)).unwrap();
            let gap = (u - expected.parse::<f64>().unwrap()).abs();
            assert!(gap <= allowed.parse().unwrap(), "{row:?}: {u}");
        }
    }
}

#[test]
fn every_preset_solves_and_says_what_to_look_for() {
    assert!(Preset::ALL.len() >= 12);
    for preset in Preset::ALL {
        let setup = preset.setup();
        assert!(setup.get("title").is_some() && setup.get("note").is_some(), "{}", preset.name);
        assert_eq!(setup.to_toml(), preset.file);
        setup.resolve().unwrap().discretise().unwrap().solve().unwrap();
    }
}

#[test]
fn manufactured_layers_at_one_and_two_stay_accurate_for_tiny_eps() {
    let exact = "(1 + t)*(x + exp(-abs(x - 1)/eps) + exp(-(2 - x)/eps))";
    let changes =
        [("eps", "1e-14"), ("a", "1"), ("b", "0.5"), ("exact", exact), ("k", "6"), ("cells", "256"), ("steps", "2")];
    let model = Preset::named("manufactured").unwrap().setup().with(&changes).unwrap().resolve().unwrap();
    let solution = model.discretise().unwrap().solve().unwrap();
    for (x, plain) in [("1 - eps", 1.0), ("1 + eps", 1.0), ("2 - eps", 2.0)] {
        let u = solution.value(model.point(x).unwrap(), 1.0).unwrap();
        assert!((u - 2.0 * (plain + (-1.0_f64).exp())).abs() < LAYER_ERROR, "{x}: {u}");
    }
}

fn topics(preset: &str, changes: &[(&str, &str)]) -> Vec<Topic> {
    let model = Preset::named(preset).unwrap().setup().with(changes).unwrap().resolve().unwrap();
    model.notes(&model.discretise().unwrap()).iter().map(|note| note.topic).collect()
}

#[test]
fn notes_appear_just_where_they_apply() {
    use Topic::*;
    assert_eq!(topics("paper", &[]), [CornerToGrade, Assumption]);
    assert_eq!(topics("paper", &[("corner_grading", "true")]), [Assumption]);
    assert_eq!(topics("paper", &[("corner_grading", "true"), ("mesh", "uniform")]), [Corner, Grading, Assumption]);
    assert_eq!(topics("paper-ramp", &[]), [Assumption]);
    assert_eq!(topics("cold-start", &[]), [Corner]);
    assert_eq!(topics("manufactured", &[]), []);
    assert_eq!(topics("manufactured", &[("f", "1")])[0], Exact);
    assert_eq!(topics("textbook", &[]), []);
    assert_eq!(topics("textbook", &[("sigma", "2")]), [Sigma]);
    assert_eq!(topics("textbook", &[("eps", "0.1")]), [UniformFallback]);
    assert_eq!(topics("textbook", &[("cells", "30")]), [RoundedCells]);
    assert_eq!(topics("textbook", &[("initial", "1")]), [Ignored]);
    assert_eq!(topics("textbook", &[("mesh", "duran"), ("cells", "8")]), [Duran]);
    assert_eq!(topics("jump-source", &[]), []);
    assert_eq!(topics("jump-source", &[("layer_points", "")]), [Unrefined]);
    assert_eq!(topics("textbook", &[("cells", "4")]), [Coarse]);
    assert_eq!(topics("paper-ramp", &[("steps", "5")]), [Unrefined, Assumption]);
    for narrow in [
        "exp(-((x - 0.7)/eps)^2)",
        "x*e^(-1e9*(x - 0.7)^2)",
        "tanh((x - 0.7)/eps)",
        "1/(1e-12 + (x - 0.7)^2)",
        "(x - 0.7)^2 < 1e-12",
    ] {
        assert_eq!(topics("textbook", &[("f", narrow)]), [Unrefined], "{narrow}");
    }
    for smooth in ["exp(-10*(x - 0.7)^2)", "(x - 0.5)^3 + sin(40x)/(2 + x)", "exp(-x/eps) + sqrt(x)"] {
        assert_eq!(topics("textbook", &[("f", smooth)]), [], "{smooth}");
    }
}
