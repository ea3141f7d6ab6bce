//! Random problems on which two solves can agree and both be wrong. Each has a closed form, which its file does not tell.

use super::manufactured::{Drawn, between, power_between};
use fastrand::Rng;
use std::f64::consts::PI;

const INSULATED: &str = "u_x(0, t) = 0, u_x(1, t) = 0";
const BOTH_INSULATED: &str = "u_x(0, t) = 0, u_x(1, t) = 0, v_x(0, t) = 0, v_x(1, t) = 0";

fn drawn(equation: &str, conditions: &str, lines: &str, truth: &str, features: &[f64]) -> Drawn {
    Drawn {
        file: format!("[problem]\nequation = \"{equation}\"\nconditions = \"{conditions}\"\n{lines}\n"),
        truth: Some(truth.into()),
        features: features.into(),
        least_degree: 1,
    }
}

/// A seed of 1e-13 to 1e-3 leaves a state that no single equation shows to be unstable.
pub fn unstable_state(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let delta = power_between(rng, -13.0, -3.0);
    let rate = between(rng, 0.5, 40.0);
    // By the end the seed would have grown to 1e-5 at least, and may have long been saturated.
    let exponent = -delta.parse::<f64>().unwrap().ln() + between(rng, -6.0, 10.0);
    let end = format!("eps = {}\nend_time = {:.4}", power_between(rng, -6.0, -1.0), exponent / rate);
    let saturated = format!("{delta}*exp({rate}*t)/sqrt(1 + {delta}^2*(exp(2*{rate}*t) - 1))");
    let base = between(rng, 0.2, 3.0);
    match rng.usize(..3) {
        // A saddle: (u − v)/2 grows, and u + v decays faster.
        0 => {
            let decay = format!("{}*(u + v - 2*{base})", rate * f64::from(rng.u8(1..20)));
            let growth = format!("{rate}*(u - v)/2*(1 - (u - v)^2/4)");
            let equation = format!("u_t = eps*u_xx - {decay} + {growth}, v_t = eps*v_xx - {decay} - {growth}");
            let lines = format!("{end}\ninitial = \"{base} + {delta}, {base} - {delta}\"");
            drawn(&equation, BOTH_INSULATED, &lines, &format!("{base} + {saturated}, {base} - {saturated}"), &[])
        }
        // A focus, which winds out to a limit cycle.
        1 => {
            let omega = format!("{:.3}", rate * between(rng, 0.3, 6.0));
            let [p, q] = ["u", "v"].map(|name| format!("({name} - {base})"));
            let growth = format!("{rate}*(1 - {p}^2 - {q}^2)");
            let equation =
                format!("u_t = eps*u_xx + {growth}*{p} - {omega}*{q}, v_t = eps*v_xx + {growth}*{q} + {omega}*{p}");
            let truth = format!("{base} + {saturated}*cos({omega}*t), {base} + {saturated}*sin({omega}*t)");
            drawn(&equation, BOTH_INSULATED, &format!("{end}\ninitial = \"{base} + {delta}, {base}\""), &truth, &[])
        }
        _ => turing_wave(rng, &delta, base),
    }
}

/// An eigenfunction cos(mπx) of an activator and an inhibitor, whose flat states are stable.
fn turing_wave(rng: &mut Rng, delta: &str, base: f64) -> Drawn {
    let waves = f64::from(rng.u8(2..50));
    let eps: f64 = format!("{:.1e}", between(rng, 0.15, 0.4) / (waves * PI).powi(2)).parse().unwrap();
    let damping = eps * (waves * PI).powi(2);
    let [a, d] = [1.0 - damping, -2.0 - 50.0 * damping];
    let rate = 0.5 * (a + d) + (0.25 * (a - d).powi(2) - 4.0).sqrt();
    let end = (-delta.parse::<f64>().unwrap().ln() - between(rng, 0.0, 6.0)) / rate;
    let equation = format!("u_t = eps*u_xx + u - 2*v + {base}, v_t = 50*eps*v_xx + 2*u - 2*v");
    let shape = |growth: &str| {
        let wave = format!("{delta}*cos({waves}*pi*x){growth}");
        format!("{base} + {wave}, {base} + {}*{wave}", 0.5 * (a - rate))
    };
    let lines = format!("eps = {eps:e}\nend_time = {end:.4}\ninitial = \"{}\"", shape(""));
    drawn(&equation, BOTH_INSULATED, &lines, &shape(&format!("*exp({rate}*t)")), &[])
}

/// A front between two equal wells. Only the ends hold it, exponentially weakly, or a slight pull as well.
pub fn bistable_front(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let place = between(rng, 0.3, 0.7);
    let eps = power_between(rng, -5.0, -2.0);
    let front = |x: &str, place: f64| format!("tanh(({x} - {place})/sqrt(2*eps))");
    let truth = front("x", place);
    let pull = if rng.bool() { format!(" + {}*(u - {truth})", power_between(rng, -16.0, -2.0)) } else { String::new() };
    let conditions = format!("u(0) = {}, u(1) = {}", front("0", place), front("1", place));
    let guess = if rng.bool() {
        format!("guess = \"{}\"", front("x", between(rng, place - 0.01, place + 0.01)))
    } else {
        String::new()
    };
    drawn(&format!("eps*u'' = u^3 - u{pull}"), &conditions, &format!("eps = {eps}\n{guess}"), &truth, &[place])
}

/// A Gaussian, often low and far thinner than any cell, travels with the flow.
pub fn carried_pulse(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let (start, speed) = (between(rng, 0.25, 0.4), between(rng, 0.2, 1.0));
    let (height, width) = (power_between(rng, -5.0, 0.0), power_between(rng, -4.0, -1.5));
    let spread = format!("({width}^2 + 4*eps*t)");
    let truth = format!("1 + {height}*{width}/sqrt{spread}*exp(-(x - {start} - {speed}*t)^2/{spread})");
    let lines = format!(
        "eps = {}\nend_time = 0.25\ninitial = \"1 + {height}*exp(-((x - {start})/{width})^2)\"",
        power_between(rng, -12.0, -4.0)
    );
    let places: Vec<f64> = (0..=8).map(|eighth| start + speed * f64::from(eighth) / 32.0).collect();
    drawn(&format!("u_t + {speed}*u_x = eps*u_xx"), "u(0, t) = 1, u(1, t) = 1", &lines, &truth, &places)
}

/// u rises at one rate, but at another within a band that may be very narrow.
pub fn switch_in_u(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let (low, width) = (between(rng, 0.1, 0.6), power_between(rng, -9.0, -1.0));
    let latent = power_between(rng, -4.0, -0.7);
    let band = match rng.usize(..3) {
        0 => format!("({low} < u < {low} + {width})"),
        1 => format!("(abs(u - {low} - {width}/2) < {width}/2)"),
        _ => format!("(heaviside(u - {low}) - heaviside(u - {low} - {width}))"),
    };
    let capacity = format!("(1 + {latent}/{width}*{band})");
    let equation =
        if rng.bool() { format!("{capacity}*u_t = eps*u_xx + 1") } else { format!("u_t = eps*u_xx + 1/{capacity}") };
    let truth = format!("max(t - {latent}, min(t, {low} + (t - {low})*{width}/({width} + {latent})))");
    drawn(&equation, INSULATED, &format!("eps = {}\nend_time = 1", power_between(rng, -6.0, 0.0)), &truth, &[])
}

/// A source that loses some digits, or all: in a constant, far from x = 0, or in a function of u.
pub fn cancelling_formula(seed: u64) -> Drawn {
    let rng = &mut Rng::with_seed(seed);
    let eps = format!("eps = {}", power_between(rng, -8.0, -2.0));
    let constants = [
        ("6*(eps - sin(eps))/eps^3", "(1 - eps^2/20 + eps^4/840 - eps^6/60480)"),
        ("3*(tan(eps) - eps)/eps^3", "(1 + 2*eps^2/5 + 17*eps^4/105 + 62*eps^6/945)"),
        ("((1.1 + eps)^2 - 1.21 - 2.2*eps)/eps^2", "1"),
    ];
    let (typed, value) = constants[rng.usize(..3)];
    match rng.usize(..4) {
        0 => drawn(&format!("-u'' = {typed}"), "u(0) = 0, u(1) = 0", &eps, &format!("{value}*x*(1 - x)/2"), &[]),
        1 => {
            let equation = format!("u_t - u_xx = (1 + u^2)*{typed}");
            drawn(&equation, INSULATED, &format!("{eps}\nend_time = 1"), &format!("tan({value}*t)"), &[])
        }
        2 => {
            let far = 10_f64.powf(between(rng, 1.0, 8.5)).round();
            let equation = format!("-eps*u'' + u = x^2 - 2*{far}*x + {far}^2 - 2*eps");
            drawn(&equation, &format!("u({far}) = 0, u({}) = 1", far + 1.0), &eps, &format!("(x - {far})^2"), &[])
        }
        _ => {
            let equation = "u_t - u_xx = 1 + ((1 + eps*u)^2 - 1 - 2*eps*u)/eps^2";
            drawn(equation, INSULATED, &format!("{eps}\nend_time = 1"), "tan(t)", &[])
        }
    }
}
