//! Random problems with known solutions.

use fastrand::Rng;

pub struct Drawn {
    pub file: String,
    /// The solution, where the file does not give it.
    pub truth: Option<String>,
    /// The places of its layers, spikes and fronts.
    pub features: Vec<f64>,
    /// Straight pieces have no second derivative to put into a function.
    pub least_degree: u64,
}

/// With four digits, as someone would type it.
pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    format!("{:.3e}", low + (high - low) * rng.f64()).parse().unwrap()
}

pub fn power_between(rng: &mut Rng, low: f64, high: f64) -> String {
    format!("{:.1e}", 10_f64.powf(between(rng, low, high)))
}

/// Positive, and varying by a factor of up to 5.
pub fn coefficient(rng: &mut Rng) -> String {
    let size = between(rng, 0.5, 4.0);
    let wave = between(rng, 0.5, 6.0);
    match rng.usize(..4) {
        0 => format!("{size}"),
        1 => format!("({size}*(1.5 + sin({wave}*x)))"),
        2 => format!("({size}*exp(-x))"),
        _ => format!("({size} + x^2)"),
    }
}

/// The left side of an equation, and the layer terms that go with it.
fn operator(rng: &mut Rng, features: &mut Vec<f64>) -> (String, String) {
    let [a, c, d] = [0; 3].map(|_| coefficient(rng));
    let reaction_layers = "exp(-x/sqrt(eps)) - 0.7*exp(-2*(1 - x)/sqrt(eps))".into();
    match rng.usize(..8) {
        0 => (format!("-eps*u'' + {a}*u"), reaction_layers),
        1 => (format!("-(eps*{d}*u')' + {a}*u"), reaction_layers),
        2 => (format!("-eps*u'' + {c}*u' + {a}*u"), "exp(-(1 - x)/eps)".into()),
        3 => (format!("-eps*{d}*u'' - {c}*u'"), "exp(-1.5*x/eps)".into()),
        4 => {
            let turn = between(rng, 0.1, 0.9);
            features.push(turn);
            (format!("-eps*u'' - (x - {turn})*{c}*u' + {a}*u"), format!("erf((x - {turn})/sqrt(2*eps))"))
        }
        5 => (format!("-eps*u'' + eps^0.3*{c}*u' + {a}*u"), "exp(-x/eps^0.3) + exp(-(1 - x)/eps^0.7)".into()),
        6 => {
            let shift = between(rng, 0.15, 0.8);
            (format!("-eps*u'' + (2 + {a})*u - {}*u(x - {shift})", between(rng, -2.0, 2.0)), reaction_layers)
        }
        _ => (
            format!("-eps*u'' + {c}*u' + (2 + {a})*u + u(x + {})", between(rng, 0.15, 0.8)),
            "exp(-(1 - x)/eps)".into(),
        ),
    }
}

pub fn feature(rng: &mut Rng, features: &mut Vec<f64>) -> String {
    let place = between(rng, 0.02, 0.98);
    features.push(place);
    let z = format!("((x - {place})/{})", power_between(rng, -7.0, -1.0));
    let shape = match rng.usize(..5) {
        0 => format!("exp(-{z}^2)"),
        1 => format!("1/(1 + {z}^2)"),
        2 => format!("tanh{z}"),
        3 => format!("atan{z}"),
        _ => format!("erf{z}"),
    };
    format!("{}*{shape}", power_between(rng, -4.0, 0.5))
}

/// A factor, or a feature of its own.
fn in_time(rng: &mut Rng, steady: &str) -> String {
    let moment = between(rng, 0.1, 0.9);
    match rng.usize(..5) {
        0 => format!("({steady})*cos({}*t)", between(rng, 1.0, 12.0)),
        1 => format!("({steady})*(1 - exp(-t/{}))", power_between(rng, -6.0, 0.0)),
        2 => format!("({steady})*(1 + exp(-((t - {moment})/{})^2))", power_between(rng, -4.0, -1.0)),
        3 => format!("t*({steady}) + tanh((x - {moment} - 0.2*t)/{})", power_between(rng, -1.7, -1.0)),
        _ => {
            let place = between(rng, 0.1, 0.9);
            format!("t*({steady}) + exp(-((x - {place})^2 + (t - {moment})^2)/{})", power_between(rng, -8.0, -2.0))
        }
    }
}

pub fn draw(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut features = vec![0.0, 1.0];
    let (mut equation, layers) = operator(rng, &mut features);
    let mut exact = format!("{}*cos({}*x) + {layers}", between(rng, -2.0, 2.0), between(rng, 0.0, 15.0));
    for _ in 0..rng.usize(..3) {
        exact += &format!(" + {}", feature(rng, &mut features));
    }
    let mut lines = format!("eps = {}\n", power_between(rng, -14.0, -1.0));
    if rng.usize(..5) == 0 {
        equation = format!("u_t {equation}");
        exact = in_time(rng, &exact);
        lines += "end_time = 1\n";
    } else if equation.ends_with("*u") && rng.usize(..4) == 0 {
        lines += "conditions = [\"u(0) - sqrt(eps)*u'(0)\", \"u(1)\"]\n";
    }
    Drawn {
        file: format!("[problem]\nequation = \"{equation}\"\nexact = \"{exact}\"\n{lines}"),
        truth: None,
        features,
        least_degree: 1,
    }
}

/// A term that rises with `u`, so that there is only one solution.
fn rising(rng: &mut Rng, u: &str) -> String {
    let size = between(rng, 0.1, 2.0);
    match rng.usize(..4) {
        0 => format!("{size}*{u}^3"),
        1 => format!("{size}*exp({u}/2)"),
        2 => format!("{size}*atan(3*{u})"),
        _ => format!("{size}*{u}*abs({u})"),
    }
}

fn nonlinear_operator(rng: &mut Rng, features: &mut Vec<f64>) -> (String, String) {
    let a = coefficient(rng);
    let reaction_layers = "exp(-x/sqrt(eps)) - 0.7*exp(-2*(1 - x)/sqrt(eps))".into();
    match rng.usize(..8) {
        0 => (format!("-eps*((1 + u^2)*u')' + {a}*u"), reaction_layers),
        1 => (format!("-eps*u'' + (u + u^3/12)' + {a}*u"), "exp(-(1 - x)/eps)".into()),
        2 => (format!("-eps*u'' + (3 + {a})*u + 2*tanh(u(x - {}))", between(rng, 0.15, 0.8)), reaction_layers),
        3 => (format!("-eps*u'' - atan(eps*u'') + {a}*u"), reaction_layers),
        _ => {
            let (linear, layers) = operator(rng, features);
            (format!("{linear} + {}", rising(rng, "u")), layers)
        }
    }
}

/// A wave, the `layers`, and perhaps a spike or a front.
fn solution(rng: &mut Rng, layers: &str, features: &mut Vec<f64>) -> String {
    let wave = format!("{}*cos({}*x) + {layers}", between(rng, -2.0, 2.0), between(rng, 0.0, 15.0));
    if rng.bool() { format!("{wave} + {}", feature(rng, features)) } else { wave }
}

/// Each has a reaction that outweighs its coupling, and its own small parameter.
fn system(rng: &mut Rng, features: &mut Vec<f64>) -> Vec<(String, String)> {
    let unknowns = &["u", "v", "w"][..rng.usize(2..=3)];
    let mut equations = Vec::new();
    for (index, u) in unknowns.iter().enumerate() {
        let small = format!("eps^{}", ["1", "0.6", "0.3"][index]);
        let other = unknowns[(index + 1) % unknowns.len()];
        let mut equation =
            format!("-{small}*{u}'' + (2 + {})*{u} + {}*{other}", coefficient(rng), between(rng, -2.0, 2.0));
        let mut layers = format!("exp(-x/sqrt({small})) + 0.3*exp(-(1 - x)/eps^0.15)");
        if rng.usize(..3) == 0 {
            equation += &format!(" + {}*{u}'", coefficient(rng));
            layers = format!("exp(-(1 - x)/{small})");
        }
        if rng.usize(..3) == 0 {
            equation += &format!(" + {}", rising(rng, u));
        }
        equations.push((equation, solution(rng, &layers, features)));
    }
    equations
}

/// A nonlinear equation or a system; some are in time, and some of those have a delay. Newton's method starts from 0.
pub fn draw_for_newton(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut features = vec![0.0, 1.0];
    let mut equations = if rng.usize(..3) == 0 {
        system(rng, &mut features)
    } else {
        let (equation, layers) = nonlinear_operator(rng, &mut features);
        vec![(equation, solution(rng, &layers, &mut features))]
    };
    let mut lines = format!("eps = {}\n", power_between(rng, -12.0, -1.0));
    if rng.usize(..6) == 0 {
        for ((equation, exact), u) in equations.iter_mut().zip(["u", "v", "w"]) {
            let delayed = if rng.bool() { format!("{u}(x, t - {}) + ", between(rng, 0.2, 0.9)) } else { String::new() };
            *equation = format!("{delayed}{u}_t {equation}");
            // A delay would read the other factors where they overflow.
            *exact = if delayed.is_empty() { in_time(rng, exact) } else { format!("({exact})*cos(3*t)") };
        }
        lines += "end_time = 1\n";
    } else {
        lines += "guess = 0\n";
    }
    let (equations, exact): (Vec<String>, Vec<String>) = equations.into_iter().unzip();
    let [equations, exact] = [equations, exact].map(|list| list.join(", "));
    let least_degree = if equations.contains("atan(eps*u'')") { 2 } else { 1 };
    Drawn {
        file: format!("[problem]\nequation = \"{equations}\"\nexact = \"{exact}\"\n{lines}"),
        truth: None,
        features,
        least_degree,
    }
}
