//! What holds for any formula, checked on seeded random ones.

use fastrand::Rng;
use layerlab_formula::{Formula, Point, Sampler, Scope};

const FUNCTIONS: &str = "exp expm1 ln log1p log10 log2 sqrt cbrt sin cos tan sec csc cot asin acos atan sinh cosh tanh \
                         sech csch coth asinh acosh atanh erf erfc abs sign";

/// Beyond this a value is taken to lie beside a pole, where no two ways of computing it agree.
const BESIDE_A_POLE: f64 = 1e3;
/// What central differences with a step of 1e-5 can confirm, between their own error and round-off.
const DIFFERENCE_ERROR: f64 = 1e-6;
/// Round-off, as a few nested functions and a sum in another order amplify it.
const AMPLIFIED_ROUND_OFF: f64 = 1e-8;

fn random_text(rng: &mut Rng, depth: usize) -> String {
    let mut pick = |choices: &str| rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap().to_string();
    let leaf = pick("x x t eps pi 2 0.3 1.5e-7");
    let op = pick("+ - * * / ^");
    let function = pick(FUNCTIONS);
    if depth == 0 {
        return leaf;
    }
    let a = random_text(rng, depth - 1);
    let b = random_text(rng, depth - 1);
    let c = random_text(rng, depth - 1);
    match rng.usize(..10) {
        0 => format!("-({a})"),
        1 | 2 => format!("{function}({a})"),
        3 => format!("max({a}, {b})"),
        4 => format!("if(({a}) < 0.437 or t > 2, {b}, {c})"),
        _ => format!("({a}){op}({b})"),
    }
}

fn read(text: &str) -> Formula {
    Formula::parse(text, &Scope::default().with("eps", 0.2)).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn formulas(seed: u64) -> impl Iterator<Item = Formula> {
    let mut rng = Rng::with_seed(seed);
    (0..3000).map(move |i| read(&random_text(&mut rng, 1 + i % 3)))
}

#[test]
fn printing_then_parsing_gives_the_same_formula() {
    for formula in formulas(1) {
        assert_eq!(read(&formula.to_string()), formula, "{formula}");
    }
}

#[test]
fn derivatives_agree_with_differences() {
    let mut checked = 0;
    for formula in formulas(2) {
        for (derivative, [dx, dt]) in [(formula.derivative_x(), [1.0, 0.0]), (formula.derivative_t(), [0.0, 1.0])] {
            let at = |h: f64| formula.value((0.61 + h * dx).into(), 0.37 + h * dt);
            let [coarse, fine] = [1e-4, 1e-5].map(|h| (at(h) - at(-h)) / (2.0 * h));
            let found = derivative.value(0.61.into(), 0.37);
            // Differences say nothing beside a pole, and the chain rule nothing at a constant singular argument.
            if at(0.0).abs() < BESIDE_A_POLE
                && (coarse - fine).abs() < DIFFERENCE_ERROR
                && !(fine == 0.0 && found.is_nan())
            {
                assert!(
                    (found - fine).abs() < DIFFERENCE_ERROR * (1.0 + fine.abs()),
                    "{formula}: {found} against {fine}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 4500, "{checked}");
}

#[test]
fn sampling_and_separating_agree_with_single_values() {
    let points: Vec<Point> = (0..150).map(|i| Point::new(1.0, -0.00613 * f64::from(i + 1))).collect();
    let mut separable = 0;
    for formula in formulas(3).filter(|formula| !formula.to_string().contains("e-7")) {
        let mut values = vec![0.0; points.len()];
        Sampler::new(&formula, &points).sample(0.37, &mut values);
        let terms = formula.separated();
        if terms.is_some() && formula.uses_x() && formula.uses_t() {
            separable += 1;
        }
        for (&x, &sampled) in points.iter().zip(&values) {
            let expected = formula.value(x, 0.37);
            let check = |found: f64| {
                let allowed = AMPLIFIED_ROUND_OFF * (1.0 + expected.abs());
                assert!((found - expected).abs() < allowed, "{formula}: {found}, {expected}");
            };
            if expected.abs() < BESIDE_A_POLE {
                check(sampled);
                if let Some(terms) = &terms {
                    let summed: f64 = terms.iter().map(|(g, h)| g.value(x, 0.37) * h.value(x, 0.0)).sum();
                    if summed.is_finite() {
                        check(summed);
                    }
                }
            }
        }
    }
    assert!(separable > 100, "{separable}");
}
