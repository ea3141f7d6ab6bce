//! Problems on which two solves can agree and both be wrong, or a good answer can look like none. Each truth is from a
//! closed form.

use layerlab_setup::{Error, Model, Setup};
use std::f64::consts::{E, PI};

/// `keys` are further lines of the table `[problem]`, with semicolons between them.
fn model(equation: &str, conditions: &str, keys: &str) -> Model {
    let keys = keys.replace("; ", "\n");
    let file = format!("version = 2\n[problem]\nequation = \"{equation}\"\nconditions = \"{conditions}\"\n{keys}");
    Setup::from_toml(&file).unwrap().resolve().unwrap()
}

/// U and its estimated error at `place`, which is X or X,T.
fn value(model: &Model, place: &str) -> Result<(f64, f64), Error> {
    let (x, t) = place.split_once(',').unwrap_or((place, "0"));
    Ok(model.answer(1e-12)?.values(&[(model.point(x)?, t.parse().unwrap())])?[0])
}

/// The tolerance is reached, and the estimate covers the error.
#[track_caller]
fn assert_solves(model: &Model, place: &str, truth: f64) {
    let (u, error) = value(model, place).unwrap();
    assert!(error.is_finite() && (u - truth).abs() <= error, "{u} ± {error} for {truth}");
}

#[track_caller]
fn assert_refused(model: &Model, cause: &str) {
    let message = value(model, "0.5").unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

const ZERO_ENDS: &str = "u(0) = u(1) = 0";
const RISING: &str = "u(0) = 0, u(1) = 1";
const INSULATED: &str = "u_x(0, t) = u_x(1, t) = 0";

#[test]
fn cells_far_thinner_than_their_neighbours_cost_no_digits() {
    let barrier = "-(if(abs(x - 0.4321) < eps, eps, 1)*u')' = 0";
    for method in ["", "; [method]; tolerance = 1e-3", "; [method]; cells = 32"] {
        assert_solves(&model(barrier, RISING, &format!("eps = 1e-6{method}")), "0.3", 0.3 / (3.0 - 2e-6));
    }
    let teeth = (0..10).map(|i| 0.1 * f64::from(i) + 0.5e-4).map(|x| 1e-4 * 0.5 * x.min(1.0 - x));
    assert_solves(&model("-u'' = if(mod(x, 0.1) < 1e-4, 1, 0)", ZERO_ENDS, ""), "0.5", teeth.sum());
}

#[test]
fn a_dip_of_the_diffusion_is_a_layer() {
    for eps in [1e-10_f64, 1e-14] {
        let rise = |x: f64| (x / eps).atan() + (0.4 / eps).atan();
        let model = model("((eps^2 + (x - 0.4)^2)*u')' = 0", RISING, &format!("eps = {eps:e}"));
        assert_solves(&model, "0.4 - 30*eps", rise(-30.0 * eps) / rise(0.6));
    }
}

#[test]
fn the_rest_of_a_layer_does_not_spoil_an_inflow_end() {
    let model = model("-eps*u'' + u' + u = 1", "u'(0) = 1, u(1) = 0", "eps = 1e-16");
    assert_solves(&model, "0.015625", 1.0 - (-0.015625_f64).exp());
}

#[test]
fn a_singular_source_is_solved_wherever_it_is() {
    for method in ["", "[method]; tolerance = 1e-3"] {
        assert_solves(&model("-u'' = 1/sqrt(1 - x)", "u(0) = 0, u'(1) = 0", method), "1", 4.0 / 3.0);
    }
    assert_solves(&model("-u'' = 1/sqrt(abs(x - 0.5))", ZERO_ENDS, ""), "0.5", 2_f64.sqrt() / 3.0);
    assert_solves(&model("u_t = u_xx + 1/sqrt(t)", INSULATED, "end_time = 1"), "0.5,0.25", 1.0);
}

#[test]
fn constants_keep_their_digits_or_say_that_they_lose_them() {
    assert_solves(&model("-u'' = (1 - exp(-eps))/eps", ZERO_ENDS, "eps = 1e-12"), "0.5", 0.125 * (1.0 - 0.5e-12));
    assert_solves(&model("-u'' = (1 - cos(eps*x))/eps^2", ZERO_ENDS, "eps = 1e-9"), "0.5", 7.0 / 384.0);
    let cancelling = "-u'' = 6*(eps - sin(eps))/eps^3";
    assert_solves(&model(cancelling, ZERO_ENDS, "eps = 1e-5; [method]; k = 2"), "0.5", 0.125);
    assert_refused(&model(cancelling, ZERO_ENDS, "eps = 1e-5"), "loses digits by cancellation");
}

#[test]
fn a_boundary_value_that_cancels_to_nothing_costs_no_digits() {
    let exact = "exact = 'cos(x) - exp(-x/eps) + exp((x - 1)/eps)'";
    for eps in [0.05, 0.02, 0.005] {
        let keys = format!("{exact}; eps = {eps}");
        assert_solves(&model("-eps*u'' + u'", "u(0), u(1)", &keys), "0.5", 0.5_f64.cos());
        assert_solves(
            &model("u_t - eps*u_xx + u_x", "u(0, t), u(1, t)", &(keys + "; end_time = 1")),
            "0.5,1",
            0.5_f64.cos(),
        );
    }
    let shifted = layerlab_setup::Preset::named("manufactured").unwrap().setup().with(&[("eps", "0.01")]).unwrap();
    assert_solves(&shifted.resolve().unwrap(), "0.5,1", 2_f64.sin() * 0.5_f64.cos());
    let lost = model("-u'' = 0", "u(0) = 0, u(1) = 6*(eps - sin(eps))/eps^3", "eps = 1e-5");
    assert_refused(&lost, "loses digits by cancellation");
}

#[test]
fn the_centre_of_a_ball_takes_only_a_zero_slope() {
    for method in ["", "; [method]; cells = 32"] {
        let ball = model("eps^2*(u'' + 2/x*u') = u", "u'(0) = 0, u(1) = 1", &format!("eps = 0.1{method}"));
        assert_solves(&ball, "0.9", 9_f64.sinh() / (0.9 * 10_f64.sinh()));
        assert!(!ball.reading(&ball.discretise().unwrap()).contains("e-"));
    }
    assert_refused(&model("u'' + u'/x = 0", "u'(0) = 1, u(1) = 1", ""), "no solution meets");
    assert_refused(&model("u'' + 2/x*u' = u", "u'(0) = u(0), u(1) = 1", ""), "no solution meets");
    assert_refused(&model("u'' + 2*u'/x = u^3", "u'(0) = -1, u(1) = 1", ""), "no solution meets");
    assert_refused(&model("u'' - u'/x = 0", "u'(0) = 0, u(1) = 1", ""), "many solutions");
}

#[test]
fn a_strong_growth_is_not_called_singular() {
    let rate = 40.0 / (1.0 + (1.0 - 80e-6_f64).sqrt());
    let model = model("-eps*u'' + u' - 20*u = 0", "u(0) = 1, u'(1) = 0", "eps = 1e-6");
    assert_solves(&model, "0.9", (0.9 * rate).exp());
}

#[test]
fn the_rounding_of_a_place_in_a_layer_counts() {
    let model = model("-eps*u'' + u' = 0", RISING, "eps = 1e-4; [method]; tolerance = 1e-13");
    for widths in [0.3, 0.7, 1.1, 2.0_f64] {
        assert_solves(&model, &format!("1 - {widths}*eps"), (-widths).exp());
    }
}

#[test]
fn a_change_far_faster_than_the_first_step_is_seen() {
    for method in ["", "; [method]; tolerance = 1e-3", "; [method]; cells = 32"] {
        let heat = model("u_t = u_xx", ZERO_ENDS, &format!("end_time = 1e8; initial = 'sin(pi*x)'{method}"));
        assert_solves(&heat, "0.5,0.01", (-0.01 * PI * PI).exp());
    }
    assert_solves(&model("eps*u_t + u = u_xx + 1", INSULATED, "eps = 1e-10; end_time = 1"), "0.5,1e-10", 1.0 - 1.0 / E);
}

#[test]
fn a_switch_in_time_may_be_spelled_in_any_way() {
    let switches =
        [("t > 0.3", 0.3), ("t >= 0.3", 0.3), ("heaviside(t - 0.3)", 0.3), ("if(t < 0.5, 0, 1)", 0.5), ("t > 0", 0.0)];
    for (switch, t) in switches {
        let model = model("u_t = 1e-4*u_xx", &format!("u(0, t) = ({switch}), u(1, t) = 0"), "end_time = 1");
        // erfc(1)
        assert_solves(&model, &format!("0.01,{}", t + 0.25), 0.157_299_207_050_285_1);
    }
}

#[test]
fn a_short_pulse_is_as_exact_as_its_ends() {
    let model = model("u_t = u_xx + if(0.7 < t < 0.7 + 1e-8, 1e8, 0)", INSULATED, "end_time = 1");
    assert_solves(&model, "0.5,1", 1.0);
}

#[test]
fn a_flat_switch_blurs_the_place_of_its_jump() {
    for (level, method) in [(0.999999_f64, ""), (0.9999999999, "; [method]; tolerance = 1e-4")] {
        let half = level.acos();
        let keys = format!("domain = [0, 'pi']{method}");
        let in_space = model(&format!("-u'' = (sin(x) > {level})"), "u(0) = u(pi) = 0", &keys);
        assert_solves(&in_space, "pi/2", 0.5 * half * (PI - half));
        let in_time = model(&format!("u_t = u_xx + (sin(t) > {level})"), INSULATED, &format!("end_time = 3{method}"));
        assert_solves(&in_time, "0.5,3", 2.0 * half);
    }
    let layer = |keys| model("-eps^2*u'' + u = (cos(x) > 0.999999)", "u'(0) = u'(1) = 0", keys);
    let place = (0.999999_f64.acos() + 1e-7).to_string();
    assert_solves(&layer("eps = 1e-7; [method]; tolerance = 1e-3"), &place, 0.5 / E);
    assert_refused(&layer("eps = 1e-7"), "magnify round-off");
}

#[test]
fn a_switch_that_is_steep_or_makes_no_jump_costs_no_digits() {
    for (source, place) in [("(3*x > 1)", "1/3"), ("(x^2 > 0.01)", "0.1"), ("(sin(4*pi*x) > 0)", "0.75")] {
        assert_solves(&model(&format!("-eps^2*u'' + u = {source}"), ZERO_ENDS, "eps = 1e-14"), place, 0.5);
    }
    assert_solves(&model("-eps^2*u'' + u = max(cos(x), 0.999999)", ZERO_ENDS, "eps = 1e-10"), "0.5", 0.999999);
}

#[test]
fn a_flow_that_turns_within_a_step_gets_shorter_steps() {
    let keys = "end_time = 1; domain = [-1, 1]; initial = 'exp(-100*x^2)'";
    let model = model("u_t + cos(10*t)*u_x = 1e-4*u_xx", "u(-1, t) = u(1, t) = 0", keys);
    assert_solves(&model, "sin(10)/10,1", 1.04_f64.sqrt().recip());
}

#[test]
fn what_no_solution_can_follow_is_refused_however_brief() {
    for factor in ["if(0.5 < t < 0.5001, -1, 1)", "(1 - 2*exp(-((t - 0.53)/1e-4)^2))"] {
        assert_refused(&model(&format!("u_t = {factor}*u_xx"), ZERO_ENDS, "end_time = 1"), "falls to -1");
    }
    let with_exact = |exact| model("u_t - u_xx = f", "u(0, t), u(1, t)", &format!("end_time = 1; exact = '{exact}'"));
    assert_refused(&with_exact("sin(pi*x)*(t > 0.3)"), "exact jumps at t = 0.3");
    assert_refused(&with_exact("t*(x > 0.3)"), "exact jumps at x = 0.3");
}

#[test]
fn a_small_seed_grows_where_no_flat_state_shows_it() {
    // An end that feeds u: cosh(20(1 − x)) grows at the rate 4.
    let feeding = "u_x(0, t) = -20*tanh(20)*(u(0, t) - 1), u_x(1, t) = 0";
    for equation in ["u_t = u_xx/100", "u_t = u_xx/100 - 1e-12*(u - 1)^3"] {
        let keys = "initial = '1 + 1e-9*cosh(20*(1 - x))/cosh(20)'; end_time = 5; [method]; tolerance = 1e-4";
        assert_solves(&model(equation, feeding, keys), "0,5", 1.0 + 1e-9 * 20_f64.exp());
    }
    // The bump √2·sech x has the mode sech² x, which grows at the rate 3.
    let keys = "initial = 'sqrt(2)/cosh(x) - 1e-8/cosh(x)^2'; end_time = 200; [method]; tolerance = 1e-4";
    assert_solves(&model("u_t = u_xx - u + u^3", "u(-30, t) = u(30, t) = 0", keys), "0,200", 0.0);
}

#[test]
fn an_unstable_state_that_is_exact_stays() {
    assert_solves(&model("u_t = u_xx + (u - 1)*(2 - u)", INSULATED, "initial = 1; end_time = 100"), "0.5,100", 1.0);
    let lost = model("u_t = u_xx + (u - 1)*(2 - u)", INSULATED, "initial = '1 + 1e-20'; end_time = 46");
    assert_refused(&lost, "unstable state");
}

#[test]
fn a_step_ends_where_u_meets_a_switch() {
    assert_solves(&model("u_t = u_xx + (u < 0.5)", INSULATED, "end_time = 1"), "0.5,1", 0.5);
    assert_solves(&model("u_t = u_xx + 2 + sign(u - 0.3)", INSULATED, "end_time = 1"), "0.5,1", 2.4);
    // Up and down again, through the same switch.
    let pulse = model("(1 + (u > 0.5))*u_t = u_xx + cos(t)", INSULATED, "end_time = 3");
    assert_solves(&pulse, "0.5,1.5", 0.25 + 0.5 * 1.5_f64.sin());
    assert_solves(&pulse, "0.5,3", 3_f64.sin());
}

#[test]
fn the_advice_of_a_refusal_helps() {
    let thermostat = |heating: &str| model(&format!("u_t = u_xx + {heating} - 0.5"), INSULATED, "end_time = 2");
    assert_refused(&thermostat("(u < 0.5)"), "from both sides; write that switch smoothly");
    assert_solves(&thermostat("(1 - tanh((u - 0.5)/1e-4))/2"), "0.5,2", 0.5);

    let far = |source: &str| model(&format!("-u'' = {source}"), "u(1e8) = u(100000001) = 0", "");
    let message = far("x^2 - 2e8*x + 1e16").answer(1e-12).unwrap_err().to_string();
    assert!(message.contains("no large terms cancel"), "{message}");
    assert_solves(&far("(x - 1e8)^2"), "100000000.5", 7.0 / 192.0);

    let heated = |switch: &str| model(&format!("-u'' = 8 - 7*{switch}"), ZERO_ENDS, "");
    assert_refused(&heated("(u > 0.5)"), "smoothly, as with tanh");
    assert!(value(&heated("(1 + tanh((u - 0.5)/1e-3))/2"), "0.5").is_ok());

    let spreading =
        |initial: &str| model("u_t = (exp(3*u)*u_x)_x", INSULATED, &format!("initial = '{initial}'; end_time = 2"));
    assert_refused(&spreading("x < 0.5"), "over a short time or distance");
    assert_solves(&spreading("(1 - tanh((x - 0.5)/1e-3))/2"), "0.5,2", 0.5);

    let band = "u_t = u_xx/200 + 1/(1 + 0.1*(abs(u - 0.41565) < 7.5e-4))";
    assert_refused(&model(band, INSULATED, "end_time = 1; [method]; k = 3; cells = 32; steps = 16"), "set a tolerance");
    assert_solves(&model(band, INSULATED, "end_time = 1"), "0.5,1", 1.0 - 1.5e-4);
}

#[test]
fn an_outflow_layer_in_time_may_be_very_thin() {
    let keys = "eps = 1e-14; end_time = 0.25";
    assert_solves(
        &model("u_t - eps*u_xx + u_x + u^3 = 2*t*x + t^2 + (t^2*x)^3", "u(0, t) = u(1, t) = 0", keys),
        "0.5,0.25",
        1.0 / 32.0,
    );
}

#[test]
fn a_switch_that_u_only_grazes_is_met() {
    // Without it, u = t − t² stays below ¼.
    let grazed = model("u_t = u_xx + 1 - 2*t + 10*(u > 0.249999)", INSULATED, "end_time = 1.13");
    assert_solves(&grazed, "0.5,1.13", 1.13 - 1.13 * 1.13 + 10.0 * (1.13 - 0.499));
    // The truth is from DOP853, at two tolerances.
    let smooth = model("u_t = u_xx + 1 - 2*t + 100*(1 + tanh((u - 0.24999)/1e-6))", INSULATED, "end_time = 1.13");
    assert_solves(&smooth, "0.5,1.13", 126.629_510_32);
}

#[test]
fn a_function_of_u_that_rounds_to_nothing_is_not_trusted() {
    let rounded = |equation: &str, keys: &str| assert_refused(&model(equation, INSULATED, keys), "cancellation");
    rounded("u_t = u_xx + (exp(eps*u) - 1)/eps", "eps = 1e-20; initial = 1; end_time = 1");
    rounded("u_t = u_xx + 1 - exp(u)", "initial = 1e-20; end_time = 1");
    assert_refused(
        &model("-u'' + (exp(eps*u) - 1)/eps = 1", ZERO_ENDS, "eps = 1e-20"),
        "its formulas magnify round-off",
    );
    assert_refused(
        &model("u_t = u_xx + u*(u + exp(-40)) - u", INSULATED, "initial = 1; end_time = 28"),
        "unstable state",
    );
}

#[test]
fn a_short_spell_of_growth_is_seen() {
    let keys = "initial = '1 + 2^-30'; end_time = 1; [method]; cells = 8";
    let spell = model("u_t = u_xx + (u - 1)*2000*exp(-((t - 0.6)/0.004)^2)", INSULATED, keys);
    assert_solves(&spell, "0.5,1", 1.0 + 2_f64.powi(-30) * (8.0 * PI.sqrt()).exp());
}

#[test]
fn what_has_decayed_to_nothing_may_come_back() {
    let delayed = |eps: &str| {
        model("eps*u_t = eps*u_xx + (t - 1)*u", INSULATED, &format!("eps = {eps}; initial = 0.5; end_time = 2"))
    };
    assert_solves(&delayed("2e-3"), "0.5,2", 0.5);
    assert_refused(&delayed("8e-4"), "unstable state");
}

#[test]
fn a_high_power_of_u_may_be_a_spike() {
    // ∫ g/(1 + g) du, for g = 10·exp(−10⁶u²), is what the spike saves: 1e-3·√π·(−Li_½(−10)).
    let spike = model("u_t = u_xx + 1 + 10*(1 - (u - 0.37)^2)^1000000", INSULATED, "end_time = 1");
    let (u, _) = value(&spike, "0.5,1").unwrap();
    assert!((u - 1.0 - 1e-3 * PI.sqrt() * 1.588_285).abs() < 1e-6, "{u}");
}

#[test]
fn a_zero_solution_is_called_that() {
    let answer = model("-eps*u'' + exp(u) = 1", ZERO_ENDS, "eps = 1e-4").answer(1e-12).unwrap();
    assert!(layerlab_setup::Accuracy::of(&answer.estimate).detail.starts_with("The solution is 0, to within"));
}

#[test]
fn a_nonlinear_diffusion_starts_from_a_jump() {
    // w = eᵘ − 1 solves the heat equation.
    let heated = model("u_t = u_xx + u_x^2", "u(0, t) = 2, u(1, t) = 0", "end_time = 1");
    let w = (E * E - 1.0) * (0.5 - 2.0 / PI * (-PI * PI * 0.5).exp());
    assert_solves(&heated, "0.5,0.5", w.ln_1p());
    // By then u + u²/2 is linear in x.
    assert_solves(
        &model("u_t = ((1 + u)*u_x)_x", "u(0, t) = 1, u(1, t) = 0", "end_time = 3"),
        "0.5,3",
        2.5_f64.sqrt() - 1.0,
    );
}

#[test]
fn a_narrow_patch_of_growth_is_seen() {
    let keys = "eps = 1e-20; initial = '1 + 2^-20'; end_time = 1; [method]; tolerance = 1e-3";
    let patch = model("u_t = eps*u_xx + (u - 1)*(2 - u)*12*exp(-((x - 0.3)/1e-4)^2)", INSULATED, keys);
    assert_solves(&patch, "0.3,1", 1.0 + 1.0 / (1.0 + (2_f64.powi(20) - 1.0) * (-12_f64).exp()));
}
