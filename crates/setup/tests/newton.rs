//! Nonlinear equations, systems and delays. Each truth is from a closed form.

use layerlab_setup::{Answer, Error, Model, Preset, Setup, Topic};
use layerlab_solver::Strength;
use std::f64::consts::PI;

/// `keys` are further lines of the table `[problem]`, with semicolons between them.
fn model(equation: &str, keys: &str) -> Model {
    let file = format!("version = 2\n[problem]\nequation = \"{equation}\"\n{}", keys.replace("; ", "\n"));
    Setup::from_toml(&file).unwrap().resolve().unwrap()
}

fn preset(name: &str, changes: &[(&str, &str)]) -> Model {
    Preset::named(name).unwrap().setup().with(changes).unwrap().resolve().unwrap()
}

/// U and its estimated error at `place`, which is X or X,T.
fn read(model: &Model, answer: &Answer, place: &str) -> (f64, f64) {
    let (x, t) = place.split_once(',').unwrap_or((place, "0"));
    answer.values(&[(model.point(x).unwrap(), t.parse().unwrap())]).unwrap()[0]
}

/// The tolerance is reached, and the estimate of each unknown covers its error.
#[track_caller]
fn assert_solves(model: &Model, place: &str, truths: &[f64]) {
    for (answer, truth) in model.answer(1e-12).unwrap().unknowns().iter().zip(truths) {
        let (u, error) = read(model, answer, place);
        assert!(error.is_finite() && (u - truth).abs() <= error, "{u} ± {error} for {truth}");
    }
}

fn refusal(equation: &str, keys: &str) -> Error {
    model(equation, keys).answer(1e-12).expect_err(equation)
}

#[test]
fn a_clamped_beam_is_a_pair_with_all_conditions_on_one_unknown() {
    for eps in [1e-2, 1e-8] {
        let keys = format!("eps = {eps:e}; conditions = \"y(0) = y'(0) = y(1) = y'(1) = 0\"");
        assert_solves(&model("y'' = v, eps^2*v'' - v + 1 = 0", &keys), "0.5", &[0.5 * eps - 0.125, 1.0]);
    }
}

#[test]
fn the_conditions_of_a_system_may_couple_it_and_be_more_at_one_end() {
    let coupled = "conditions = \"u(0) + v(0) = 1, u'(0) - v(0) = 0, v'(1) + u(1) = 0, u(1) = sin(1)\"";
    assert_solves(&model("u'' + v' + 2*u = 0, v'' + u' = 0", coupled), "0.3", &[0.3_f64.sin(), 0.3_f64.cos()]);
    let uneven = "conditions = \"y(0) = y'(0) = v(0) = 0, y(1) = 1\"";
    assert_solves(&model("y'' = v, v'' = 0", uneven), "0.5", &[0.125, 3.0]);
}

#[test]
fn eight_unknowns_each_have_their_own_small_parameter() {
    let equations: Vec<String> = (1..=8).map(|n| format!("-1e-{}*u{n}'' + 3*u{n} - u{}", 2 * n, n % 8 + 1)).collect();
    let exact: Vec<String> = (1..=8).map(|n| format!("x + exp(-1e{n}*x)")).collect();
    let model = model(&equations.join(", "), &format!("exact = \"{}\"", exact.join(", ")));
    let truths: Vec<f64> = (1..=8).map(|n| 1e-4 + (-10_f64.powi(n - 4)).exp()).collect();
    assert_solves(&model, "1e-4", &truths);
}

#[test]
fn the_second_derivative_and_shifted_terms_may_stand_inside_functions() {
    assert_solves(&model("u'' + u''^3 = 2", ""), "0.5", &[-0.125]);
    assert_solves(&model("-(abs(u')*u')' = 1", ""), "0.5", &[0.5_f64.powf(1.5) / 1.5]);
    // u is 1 beyond the left end and so 2, 5 and 26 in the three periods.
    let shifted = model("-eps^2*u'' + u - u(x - 1)^2 = 1", "eps = 1e-9; domain = [0, 3]; history = 1");
    assert_solves(&shifted, "2.5", &[26.0]);
}

#[test]
fn a_flux_stays_continuous_where_its_coefficient_jumps() {
    // u²/2 rises three times as fast on the left.
    let layered = model("(if(x < 0.5, 1, 3)*u*u')' = 0", "conditions = \"u(0) = 1, u(1) = 3\"");
    assert_solves(&layered, "0.5", &[7_f64.sqrt()]);
}

#[test]
fn a_shock_is_found_whatever_its_small_parameter_is_called_or_multiplied_by() {
    for equation in ["1e-7*u'' + u*u' - u = 0", "(2 + u)*(1e-6*u'' + u*u' - u) = 0"] {
        let model = model(equation, "conditions = \"u(0) = -1, u(1) = 1.2\"");
        assert_solves(&model, "0.3999", &[-0.6001]);
        assert_solves(&model, "0.4001", &[0.6001]);
    }
}

/// u(½) on the branch of Bratu's problem whose θ the iteration tends to from `theta`.
fn bratu(lambda: f64, mut theta: f64) -> f64 {
    let is_upper = theta > 5.0;
    for _ in 0..200 {
        let root = (2.0 * lambda).sqrt();
        theta = if is_upper { 4.0 * (theta / root).acosh() } else { root * (0.25 * theta).cosh() };
    }
    2.0 * (0.25 * theta).cosh().ln()
}

#[test]
fn a_guess_picks_the_solution_and_the_start_is_told() {
    for (keys, truth, start) in [
        ("eps = 1", bratu(1.0, 0.0), "from a straight line."),
        ("eps = 1; guess = '4*sin(pi*x)'", bratu(1.0, 10.0), "from the guess."),
        (
            "eps = 1e-5; guess = '4*sin(pi*x)'; guess_eps = 1",
            bratu(1e-5, 10.0),
            "from the guess at ε = 1, and followed",
        ),
    ] {
        for method in ["", "; [method]; cells = 64; k = 4"] {
            let model = model("u'' + eps*exp(u) = 0", &format!("{keys}{method}"));
            assert_solves(&model, "0.5", &[truth]);
            let notes = model.notes(&model.answer(1e-3).unwrap().discretisation);
            let told = notes.iter().find(|note| note.topic == Topic::Start).unwrap();
            assert!(told.text.contains(start) && told.text.contains("other solutions"), "{told:?}");
        }
    }
}

#[test]
fn a_solve_from_the_last_solution_stays_on_its_branch() {
    let upper = model("u'' + eps*exp(u) = 0", "eps = 1; guess = '4*sin(pi*x)'").answer(0.0).unwrap();
    let problem = model("u'' + eps*exp(u) = 0", "eps = 2").problem;
    let followed = problem.solve_from(Some(&upper.solution().unwrap()), 1e-8, &mut |_| {}, &mut |_| {}).unwrap();
    let u = followed.solution().value(0.5.into(), 0.0).unwrap();
    assert!((u - bratu(2.0, 10.0)).abs() <= followed.estimate().largest());
}

#[test]
fn where_there_is_no_answer_the_cause_is_given() {
    for (equation, keys, cause) in [
        ("u'' + eps*exp(u) = 0", "eps = 4", "fold at about ε = 3.51"),
        ("u'' + 7*exp(u) = 0", "", "fold at about 1.99 times the diffusion"),
        ("u'' = 1 + u^2", "conditions = \"u'(0) = u'(1) = 0\"", "no solution was found"),
        ("u'' = ln(u - 5)", "", "not finite near x"),
        ("eps*u'' + u*u' = 0", "eps = 0.01; conditions = \"u(-1) = -1, u(1) = 1\"", "ill-conditioned"),
        ("u'' + pi^2*v = 1, v'' + pi^2*u = 1", "", "resonance"),
        ("u'' + pi^2*v = 0, v'' + pi^2*u = 0", "", "resonance"),
        // u = 1/(0.5 − t).
        (
            "u_t = u_xx + u^2",
            "end_time = 1; initial = 2; conditions = 'u_x(0, t) = u_x(1, t) = 0'",
            "blows up at about t = 0.5",
        ),
        ("u_t + u_xx = u^2", "end_time = 1; initial = 'sin(pi*x)'", "backwards in time"),
    ] {
        let error = refusal(equation, keys);
        assert!(error.message.contains(cause), "{equation}: {error}");
    }
}

#[test]
fn spikes_and_pulses_of_the_data_are_not_missed() {
    let spike = model("-(u^3)'' = 1e7*exp(-((x - 0.3)/1e-7)^2)", "conditions = \"u(0) = u(1) = 1\"");
    assert_solves(&spike, "0.5", &[(1.0 + 0.15 * PI.sqrt()).cbrt()]);
    let keys = "end_time = 1; initial = 1; conditions = 'u_x(0, t) = u_x(1, t) = 0'";
    let pulse = model("u_t - u_xx = 1e5*exp(-((t - 0.37)/1e-5)^2)/u", keys);
    assert_solves(&pulse, "0.5,1", &[(1.0 + 2.0 * PI.sqrt()).sqrt()]);
}

#[test]
fn a_spike_in_the_dependence_on_u_is_not_missed() {
    // Crossing it takes 0.1 more time.
    let equation = "u_t = u_xx + 1/(1 + 0.1*exp(-((u - 0.45)/0.003)^2)/(0.003*sqrt(pi)))";
    let keys = "end_time = 1; initial = 0; conditions = 'u_x(0, t) = u_x(1, t) = 0'";
    assert_solves(&model(equation, keys), "0.5,1", &[0.9]);
}

#[test]
fn a_pulse_of_heat_enters_a_system_at_rest() {
    let pulse = "1e4*exp(-((t - 0.3)/1e-5)^2)/sqrt(pi)";
    let conditions = format!("u_x(0, t) = v_x(0, t) = v_x(1, t) = 0, u_x(1, t) = {pulse}");
    let keys = format!("end_time = 5; initial = [0, 0]; conditions = '{conditions}'; [method]; tolerance = 1e-5");
    assert_solves(&model("u_t = u_xx, v_t = v_xx + u^2", &keys), "0.5,5", &[0.1]);
}

#[test]
fn layers_that_coupled_slopes_carry_to_the_other_end_are_found() {
    // u + v flows to the right, and u − v to the left.
    let keys = "eps = 1e-9; conditions = 'u(0) = 1, v(0) = u(1) = v(1) = 0'";
    assert_solves(&model("-eps*u'' + u' + 2*v' = 0, -eps*v'' + v' + 2*u' = 0", keys), "0.5", &[0.5, 0.5]);
}

#[test]
fn a_small_departure_from_an_unstable_state_grows() {
    let keys = "end_time = 1; initial = 1e-12; conditions = 'u_x(0, t) = u_x(1, t) = 0'";
    let truth = 1.0 / (1.0 + (1e12 - 1.0) * (-28_f64).exp());
    assert_solves(&model("u_t = u_xx + 28*u*(1 - u)", keys), "0.5,1", &[truth]);
}

#[test]
fn a_thin_layer_in_the_slope_alone_is_not_missed() {
    let model = model(
        "-eps^2*u'' + v = 0, -eps^2*v'' - u = 0",
        "eps = 1e-5; conditions = \"u'(0) = 1, v'(0) = u(1) = v(1) = 0\"",
    );
    // u + iv = C·exp(−λx/ε), with λ = exp(−iπ/4).
    assert_solves(&model, "0", &[-1e-5 / 2_f64.sqrt(); 2]);
}

#[test]
fn a_jump_in_the_initial_datum_becomes_a_travelling_shock() {
    let model = model("u_t + u*u_x = eps*u_xx", "eps = 5e-3; end_time = 0.8; initial = 'x < 0.3'; history = 1");
    assert_solves(&model, "0.7,0.8", &[0.5]);
}

#[test]
fn the_mesh_follows_a_front() {
    let solution = preset("burgers", &[("tolerance", "1e-4")]).answer(0.0).unwrap().solution().unwrap().into_owned();
    let finest_at = |t: f64| {
        let mesh = solution.mesh_at(t).unwrap();
        let cell = (0..mesh.cells()).min_by(|&a, &b| mesh.width(a).total_cmp(&mesh.width(b))).unwrap();
        assert!(2 * mesh.cells() < solution.discretisation().mesh().cells());
        mesh.nodes()[cell].rounded()
    };
    assert!((0.57..0.65).contains(&finest_at(0.3)) && (0.82..0.9).contains(&finest_at(1.0)));
}

#[test]
fn steps_land_on_the_multiples_of_a_delay() {
    let keys = "end_time = 1; initial = 1; conditions = 'u_x(0, t) = u_x(1, t) = 0'";
    for method in ["", "; [method]; steps = 7; q = 4"] {
        let model = model("u_t - u_xx = -u(x, t - 0.3)", &format!("{keys}{method}"));
        assert_solves(&model, "0.5,1", &[0.7_f64.powi(2) / 2.0 - 0.4_f64.powi(3) / 6.0 + 0.1_f64.powi(4) / 24.0]);
        let times = model.answer(1e-3).unwrap().discretisation.times().to_vec();
        assert!((1..=3).all(|multiple| times.contains(&(0.3 * f64::from(multiple)))), "{times:?}");
    }
}

#[test]
fn each_layer_inside_a_layer_has_its_own_part_of_the_mesh() {
    let model = preset("layer-in-layer", &[("mesh", "shishkin"), ("cells", "96"), ("k", "1")]);
    let discretisation = model.discretise().unwrap();
    let at_the_left: Vec<_> = discretisation.layers().iter().filter(|layer| layer.point == 0.0).collect();
    assert!(at_the_left.len() == 2 && at_the_left.iter().all(|layer| layer.strength == Strength::Strong));
    let mesh = discretisation.mesh();
    assert_eq!(mesh.transition_points()[..2], [mesh.nodes()[16], mesh.nodes()[32]]);
}

#[test]
fn the_reading_tells_the_layers_that_the_solution_has() {
    for (name, reading) in [
        ("shock", "nonlinear, convection that changes direction, one layer at x = 0.333, about ε wide"),
        ("carrier-spike", "nonlinear, no convection, three layers at x = −1, 0 and 1, about ε wide"),
        ("delay", "nonlinear, in time, no convection, one delay, two layers at x = 0 and 1, about ε wide"),
        ("burgers", "nonlinear, in time, convection that changes direction, a front that moves"),
    ] {
        let model = preset(name, &[]);
        assert_eq!(model.reading(&model.answer(0.0).unwrap().discretisation), reading);
    }
}

#[test]
fn a_system_is_saved_with_its_lists() {
    let file = "version = 2\n\n[problem]\nequation = [\"u'' = v\", \"v'' = u^2\"]\nguess = [\"min(x, 1)\", 0]\n";
    assert_eq!(Setup::from_toml(file).unwrap().to_toml(), file);
}
