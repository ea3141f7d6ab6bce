//! Random problems with known solutions, one kind for each family beyond the second order. Where one has an unknown
//! constant, that is `c`, and the parameter `truth` is its value.

use super::manufactured::{Drawn, between, coefficient, feature, power_between};
use fastrand::Rng;
use layerlab_formula::{Formula, Scope};

/// A problem as it is put together. With no `=` in them, `exact` completes the equation and the conditions.
#[derive(Default)]
struct Draft {
    equation: String,
    conditions: String,
    eps: String,
    /// Further lines under `[problem]`, and then any tables.
    rest: String,
    solution: String,
    /// The equation has its source, so the solution stays out of the file.
    is_complete: bool,
    features: Vec<f64>,
}

impl Draft {
    fn new(rng: &mut Rng, least_power: f64) -> Self {
        Self { eps: power_between(rng, least_power, -0.5), features: vec![0.0, 1.0], ..Self::default() }
    }

    fn with(self, equation: impl Into<String>, conditions: impl Into<String>, solution: impl Into<String>) -> Self {
        Self { equation: equation.into(), conditions: conditions.into(), solution: solution.into(), ..self }
    }

    /// A smooth part, and in some draws a spike or a front.
    fn background(&mut self, rng: &mut Rng) -> String {
        let wave =
            format!("{}*sin({}*x + {})", between(rng, 0.3, 2.0), between(rng, 0.5, 12.0), between(rng, 0.0, 6.0));
        if rng.usize(..3) == 0 { format!("{wave} + {}", feature(rng, &mut self.features)) } else { wave }
    }

    fn drawn(self) -> Drawn {
        let Self { equation, conditions, eps, rest, solution, is_complete, features } = self;
        let exact = if is_complete { String::new() } else { format!("exact = \"{solution}\"\n") };
        let file = format!(
            "version = 3\n[problem]\nequation = \"{equation}\"\nconditions = \"{conditions}\"\neps = {eps}\n{exact}{rest}\n"
        );
        Drawn { file, truth: (is_complete && !solution.is_empty()).then_some(solution), features, least_degree: 6 }
    }

    /// The text of a derivative of its solution.
    fn derivative(&self, order: usize) -> String {
        let u = Formula::parse(&self.solution, &Scope::default().with("eps", self.eps.parse().unwrap())).unwrap();
        format!("({})", (0..order).fold(u, |own, _| own.derivative_x()))
    }
}

pub fn higher_order(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -9.0);
    let ([a, b], smooth) = ([0; 2].map(|_| coefficient(rng)), own.background(rng));
    let both = "(exp(-x/eps) + 0.6*exp(-1.3*(1 - x)/eps))";
    let clamped = "u(0), u'(0), u(1), u'(1)";
    match rng.usize(..8) {
        0 => own.with(format!("eps^2*u'''' - {a}*u'' + {b}*u"), clamped, format!("{smooth} + eps*{both}")),
        1 => own.with(
            format!("eps^2*u'''' - ({a}*u')'"),
            "u(0), u''(0), u(1), u''(1)",
            format!("{smooth} + eps^2*{both}"),
        ),
        2 => own.with(format!("eps^4*u'''' + {a}*u"), clamped, format!("{smooth} + exp(-x/eps)*cos(x/eps)")),
        3 => {
            own.with(format!("eps*u''' + {a}*u'' - {b}*u"), "u(0), u'(0), u(1)", format!("{smooth} + eps*exp(-x/eps)"))
        }
        4 => own.with(
            format!("-eps^2*u^(6)(x) + {a}*u'''' + u"),
            format!("{clamped}, u''(0), u''(1)"),
            format!("{smooth} + eps^2*{both}"),
        ),
        5 => own.with(
            format!("eps^2*u'''' - u'' + 3*u + u(x - {})", between(rng, 0.15, 0.8)),
            clamped,
            format!("{smooth} + eps*{both}"),
        ),
        6 => own.with(format!("eps^2*u'''' - {a}*u'' + u^3"), clamped, format!("{smooth} + eps*{both}")),
        _ => own.with(format!("eps^2*u''' - {a}*u' - u"), "u(0), u'(0), u'(1)", format!("{smooth} + eps*{both}")),
    }
    .drawn()
}

pub fn first_order_system(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -9.0);
    let ([a, b], [first, second]) = ([0; 2].map(|_| coefficient(rng)), [0; 2].map(|_| own.background(rng)));
    let (left, right) = (format!("{first} + exp(-x/eps)"), format!("{second} - exp(-(1 - x)/eps)"));
    match rng.usize(..4) {
        0 => own.with(
            format!("eps*u' + (1 + {a})*u - v, eps*v' - (1 + {b})*v + u"),
            "u(0), v(1)",
            format!("{left}, {right}"),
        ),
        1 => own.with(format!("u' - v, eps*v' - {a}*v - u"), "u(0), u(1)", format!("{first}, {right}")),
        2 => own.with(format!("eps*u' - v, eps*v' - {a}*u - u^3"), "u(0), u(1)", format!("{left}, {right}")),
        _ => own.with(
            format!("eps^2*u'' - {a}*u + v, v' - w, w^3 + w - u/9"),
            "u(0), u(1), v(1)",
            format!("{left}, {second}, {first}"),
        ),
    }
    .drawn()
}

pub fn initial_value(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -11.0);
    let ([a, b], smooth) = ([0; 2].map(|_| coefficient(rng)), own.background(rng));
    own.rest = "domain = [0, 1]".into();
    let layer = format!("{smooth} + {}*exp(-x/eps)", power_between(rng, -8.0, 0.5));
    match rng.usize(..7) {
        0 => own.with(format!("eps*u' + {a}*u"), "u(0)", layer),
        1 => own.with(format!("eps*u'' + {a}*u' + {b}*u"), "u(0), u'(0)", layer),
        2 => own.with(format!("eps*u' + {a}*u + u^3"), "u(0)", layer),
        3 => own.with(format!("eps*u' + (2 + {a})*u + u(x - {})", between(rng, 0.1, 0.6)), "u(0)", layer),
        4 => own.with(format!("u'' + {}*{a}*u", power_between(rng, 0.0, 5.0)), "u(0), u'(0)", smooth),
        5 => own.with(format!("u' - {}*{a}*u", between(rng, 0.0, 4.0)), "u(0)", smooth),
        _ => own.with(format!("eps*u''' - {a}*u'' + sin(u)"), "u(1), u'(1), u''(1)", smooth),
    }
    .drawn()
}

pub fn singular_end_or_point_source(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -8.0);
    let (order, wave, place) = (between(rng, 0.4, 6.0), between(rng, 0.3, 25.0), between(rng, 0.05, 0.95));
    let bessel = format!("besselj({order}, {wave}*x)");
    own.features.push(place);
    own.is_complete = true;
    match rng.usize(..5) {
        0 => own.with(
            format!("x^2*u'' + x*u' + (({wave}*x)^2 - {order}^2)*u = 0"),
            format!("u(0) = 0, u(1) = besselj({order}, {wave})"),
            bessel,
        ),
        1 => own.with(
            format!("(x*u')' + {wave}^2*x*u = 0"),
            format!("u'(0) = 0, u(1) = besselj(0, {wave})"),
            format!("besselj(0, {wave}*x)"),
        ),
        2 => {
            own.with(format!("x^2*u'' - {order}*({order} + 1)*u = 0"), "u(0) = 0, u(1) = 1", format!("x^({order} + 1)"))
        }
        3 => {
            let green = format!("exp(-abs(x - {place})/eps)");
            own.with(format!("-eps^2*u'' + u = 2*eps*dirac(x - {place})"), "eps*u'(0) = u(0), eps*u'(1) = -u(1)", green)
        }
        _ => {
            let green = format!("if(x < {place}, x^2*(3*{place} - x), {place}^2*(3*x - {place}))");
            own.with(format!("u'''' = 6*dirac(x - {place})"), "u(0) = u'(0) = 0, u''(1) = u'''(1) = 0", green)
        }
    }
    .drawn()
}

pub fn integral_term(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -7.0);
    let (a, rate, weight) = (coefficient(rng), between(rng, 0.3, 3.0), between(rng, -0.4, 0.4));
    let decay = power_between(rng, 0.6, 5.0);
    own.solution = format!("exp(-{rate}*x) + exp(-x/eps)");
    own.is_complete = true;
    let [u, slope, curvature] = [0, 1, 2].map(|order| own.derivative(order));
    // ∫₀ˣ exp(−κ(x − s))·exp(−βs) ds, and ∫₀¹ exp(−s)·exp(−βs) ds, for both β of the solution.
    let memory = |beta: &str| format!("(exp(-{beta}*x) - exp(-{decay}*x))/({decay} - {beta})");
    let whole = |beta: &str| format!("(1 - exp(-1 - {beta}))/(1 + {beta})");
    let [memory, whole] = [&memory as &dyn Fn(&str) -> String, &whole]
        .map(|of| format!("({} + {})", of(&rate.to_string()), of("(1/eps)")));
    let volterra = format!("{weight}*{decay}*int(exp(-{decay}*(x - s))*u(s), s, 0, x)");
    let (of_volterra, ends) =
        (format!("{weight}*{decay}*{memory}"), format!("u(0) = 2, u(1) = exp(-{rate}) + exp(-1/eps)"));
    let reaction = |term: &str, value: &str| {
        format!("-eps^2*u'' + (1 + {a})*u + {term} = -eps^2*{curvature} + (1 + {a})*{u} + {value}")
    };
    (own.equation, own.conditions) = match rng.usize(..4) {
        0 => (
            format!("eps*u' + (1 + {a})*u + {volterra} = eps*{slope} + (1 + {a})*{u} + {of_volterra}"),
            "u(0) = 2".into(),
        ),
        1 => (reaction(&volterra, &of_volterra), ends),
        2 => (reaction(&format!("{weight}*int(exp(x - s)*u(s), s, 0, 1)"), &format!("{weight}*exp(x)*{whole}")), ends),
        _ => (
            reaction("0", "0"),
            format!("u(0) = 2, u(1) + int(exp(-x)*u, x, 0, 1) = exp(-{rate}) + exp(-1/eps) + {whole}"),
        ),
    };
    own.rest = "domain = [0, 1]".into();
    own.drawn()
}

pub fn any_condition(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -9.0);
    let ([a, b], smooth, place) = ([0; 2].map(|_| coefficient(rng)), own.background(rng), between(rng, 0.1, 0.9));
    let (reaction, layers) =
        (format!("-eps^2*u'' + {a}*u"), format!("{smooth} + exp(-x/eps) - 0.7*exp(-2*(1 - x)/eps)"));
    own.features.push(place);
    own.rest = "domain = [0, 1]".into();
    match rng.usize(..6) {
        0 => own.with(reaction, "u(0) - u(1), u'(0) - u'(1)", layers),
        1 => own.with(
            format!("-eps*u'' + {b}*u' + {a}*u"),
            "periodic",
            format!("exp({}*sin(2*pi*x))", between(rng, 0.2, 4.0)),
        ),
        2 => own.with(reaction, format!("u(0) + 0.3*u({place}), u(1) - 0.5*u(0.5)"), layers),
        3 => own.with(reaction, "-eps*u'(0) + u(0)^3, eps*u'(1) + sinh(u(1))", layers),
        4 => own.with(format!("u'' - {a}*u"), format!("u({place}), u'(1)"), smooth),
        _ => {
            let jump = format!("{layers} + if(x < {place}, 0, 1 + exp(-(x - {place})/eps))");
            own.with(reaction, format!("u(0), u(1), jump(u, {place}), jump(u', {place})"), jump)
        }
    }
    .drawn()
}

pub fn unknown_constant(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -7.0);
    let (a, truth, start) = (coefficient(rng), between(rng, 0.5, 3.0), between(rng, 0.8, 1.2));
    own.is_complete = true;
    own.rest = format!("[parameters]\ntruth = {truth}\n[unknowns]\nc = {}", start * truth);
    match rng.usize(..4) {
        0 => {
            own.solution = "1 + x^2 - exp(-x/eps)".into();
            let equation =
                format!("-eps^2*u'' + {a}*u + c = -eps^2*{} + {a}*{} + truth", own.derivative(2), own.derivative(0));
            let solution = own.solution.clone();
            own.with(equation, "u(0) = 0, u(1) = 2 - exp(-1/eps), eps*u'(0) = 1", solution)
        }
        1 => {
            // Nagumo's front has the speed √2·(½ − α).
            let equation = "eps^2*u'' + eps*c*u'/5 + u*(1 - u)*(u - 0.5 + truth/sqrt(50)) = 0";
            own.with(equation, "u(-inf) = 1, u(inf) = 0, u(0) = 0.5", "(1 - tanh(x/eps/sqrt(8)))/2")
        }
        2 => own.with("u'' = u + 1", "u(0) = cosh(truth) - 1, u(c) = 0, u'(c) = 0", "cosh(truth - x) - 1"),
        _ => own
            .with("u'' + c^2*u = 0", "u(0) = 0, u'(0) = c, u(pi/truth) = 0", "sin(truth*x)")
            .guessed("x*(pi/truth - x)*truth^2/3"),
    }
    .drawn()
}

impl Draft {
    fn guessed(self, guess: &str) -> Self {
        Self { rest: format!("guess = \"{guess}\"\n{}", self.rest), ..self }
    }
}

pub fn eigenvalue(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -9.0);
    let (n, size, place) = (rng.usize(1..9), between(rng, 0.5, 4.0), between(rng, 0.3, 0.7));
    own.is_complete = true;
    let (own, truth) = match rng.usize(..6) {
        0 => (
            own.with(format!("-u'' + {size}*u = c*u"), "u(0) = u(1) = 0", format!("sin({n}*pi*x)")),
            format!("{size} + ({n}*pi)^2"),
        ),
        1 => (
            own.with(format!("-eps^2*u'' + {size}^2*(x - {place})^2*u = eps*c*u"), "u(-inf) = u(inf) = 0", ""),
            format!("{size}*(2*{n} - 1)"),
        ),
        2 => (
            own.with("-x^2*u'' = c*u", format!("u(1) = u(1 + {size}) = 0"), ""),
            format!("0.25 + ({n}*pi/ln(1 + {size}))^2"),
        ),
        3 => (
            own.with("eps^2*u'''' - u'' = c*u", "u(0) = u''(0) = u(1) = u''(1) = 0", format!("sin({n}*pi*x)")),
            format!("({n}*pi)^2 + eps^2*({n}*pi)^4"),
        ),
        4 => (
            own.with(format!("-u'' - (8 + {size})*(9 + {size})*sech(x)^2*u = c*u"), "u(-inf) = u(inf) = 0", ""),
            format!("-(9 + {size} - {n})^2"),
        ),
        _ => (own.with(format!("-u'' + {size}*u = c*u"), "periodic", ""), format!("{size} + (2*pi*{})^2", n / 2)),
    };
    Draft { rest: format!("mode = {n}\n[parameters]\ntruth = \"{truth}\"\n[unknowns]\nc = 0"), ..own }.drawn()
}

pub fn infinite_end(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -8.0);
    let (size, length, far) = (between(rng, 0.5, 4.0), power_between(rng, -1.0, 3.0), power_between(rng, 0.0, 3.0));
    let decay = match rng.usize(..3) {
        0 => format!("exp(-x/{length})*cos({}*x/{length})", between(rng, 0.0, 3.0)),
        1 => format!("(1 + x/{length})^(-{})", between(rng, 1.5, 4.0)),
        _ => format!("exp(-((x - {far})/{length})^2)"),
    };
    own.features.push(far.parse().unwrap());
    match rng.usize(..5) {
        0 => own.with(format!("-eps^2*u'' + {size}*u"), "u(0), u(inf) = 0", format!("{decay} + exp(-x/eps)")),
        1 => own.with(format!("-u'' + {size}*u + u^3"), "u'(0), u'(inf) = 0", format!("1 + {decay}")),
        2 => own.with(format!("u'''' + {size}*u"), "u(0), u'(0), u(inf) = u'(inf) = 0", decay),
        3 => own.with(format!("-eps*u'' - {size}*u' + u"), "u(0), u(inf) = 0", format!("{decay} + exp(-x/eps)")),
        _ => own.with(format!("-u'' + {size}*u"), "u(-inf) = -1, u(inf) = 1", format!("tanh((x - {far})/{length})")),
    }
    .drawn()
}

pub fn in_time(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let mut own = Draft::new(rng, -5.0);
    let (a, wave, speed) = (coefficient(rng), between(rng, 1.0, 9.0), between(rng, -6.0, 6.0));
    let smooth = format!("sin({wave}*x - {speed}*t)*exp(-t) + x*t");
    let round = format!("exp(sin(2*pi*x - {speed}*t))");
    own.rest = format!("domain = [0, 1]\nend_time = {}", between(rng, 0.2, 1.5));
    match rng.usize(..8) {
        0 => own.with(format!("u_tt - {a}*u_xx"), "u(0, t), u_x(1, t)", smooth),
        1 => own.with(
            format!("eps*u_tt + u_t - u_xx + {a}*u"),
            "u(0, t), u(1, t)",
            format!("{smooth} + eps*sin(pi*x)*exp(-t/eps)"),
        ),
        2 => own.with(format!("u_t + {a}*u_x"), "u(0, t)", smooth),
        3 => own.with("u_t + (0.2 + u/4)*u_x", "periodic", round),
        4 => own.with(
            format!("u_t + eps^2*u_xxxx - {a}*u_xx"),
            "u(0, t), u_x(0, t), u(1, t), u_x(1, t)",
            format!("{smooth} + eps*exp(-x/eps)"),
        ),
        5 => own.with(format!("u_tt + {a}*u_xxxx/100"), "u(0, t), u_xx(0, t), u(1, t), u_xx(1, t)", smooth),
        6 => own.with("u_t - eps*u_xx + u^3 - u", "periodic", round),
        _ => own.with(
            format!("u_t - eps^2*u_xx + {a}*u"),
            "u(0, t), eps*u_x(1, t) + u(1, t)^3",
            format!("{smooth} + exp(-(1 - x)/eps)"),
        ),
    }
    .drawn()
}
