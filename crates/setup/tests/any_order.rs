//! Problems beyond the second order, as they are typed: known values with their estimates, and refusals with their causes.

use layerlab_setup::{Answer, Reading, ResolvedSetup, Setup, SetupError};
use std::fs::read_to_string;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases");
/// An estimate for a closed form is at most this share of the value, or of 1: without time, and with it.
const SHARP: f64 = 2e-6;
const SHARP_IN_TIME: f64 = 1e-4;

fn solved(text: &str) -> Result<(ResolvedSetup, Answer), SetupError> {
    let model = Reading::new(text, &[], &[])?.complete()?.resolve()?;
    model.answer(1e-12).map(|answer| (model, answer))
}

/// The cells of a line, of which some are in quotes.
fn cells(line: &str) -> Vec<String> {
    let parts = line
        .split('"')
        .enumerate()
        .map(|(index, part)| if index % 2 == 0 { part.replace(',', "\t") } else { part.into() });
    parts.collect::<String>().split('\t').map(String::from).collect()
}

/// The value and the error of a quantity of a file.
fn quantity(folder: &str, case: &str, eps: &str, text: &str) -> (f64, f64) {
    let mut setup = Setup::from_toml(&read_to_string(format!("{CASES}/{folder}/{case}.toml")).unwrap()).unwrap();
    if !eps.is_empty() {
        setup.set("eps", eps).unwrap();
    }
    let model = setup.resolve().unwrap();
    let found = model.answer(1e-12).expect(case).quantity(&model.quantity(text).unwrap()).unwrap();
    (found.value, found.error)
}

#[test]
fn the_classics_hold_and_their_estimates_cover_their_errors() {
    let table = read_to_string(format!("{CASES}/order/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 30);
    for row in table.lines().skip(1).map(cells) {
        let [truth, allowed] = [3, 4].map(|column| row[column].parse::<f64>().unwrap());
        let (value, error) = quantity("order", &row[0], &row[1], &row[2]);
        // The table has 13 digits.
        let rounding = 0.5e-12 * 10_f64.powf(truth.abs().log10().floor());
        assert!((value - truth).abs() <= allowed.min(error + rounding), "{row:?}: {value} ± {error}");
    }
}

#[test]
fn problems_from_public_sources_hold_as_they_stand() {
    let table = read_to_string(format!("{CASES}/outside/expected.csv")).unwrap();
    assert_eq!(table.lines().count(), 39);
    for row in table.lines().skip(1).map(cells) {
        let [truth, allowed] = [2, 3].map(|column| row[column].parse::<f64>().unwrap());
        let (value, _) = quantity("outside", &row[0], "", &row[1]);
        assert!((value - truth).abs() <= allowed, "{row:?}: {value}");
    }
}

/// What is wrong with the outcome for a line of `texts.txt`.
fn fault(text: &str, wanted: &str) -> Option<String> {
    let (model, answer) = match solved(text) {
        Err(error) => return (!error.message.contains(wanted)).then_some(error.message),
        Ok(_) if !wanted.contains(" ~ ") => return Some("it is solved".into()),
        Ok(both) => both,
    };
    let sharp = if model.problem.end_time.is_some() { SHARP_IN_TIME } else { SHARP };
    wanted.split("; ").filter_map(|pair| pair.split_once(" ~ ")).find_map(|(formula, truth)| {
        let (found, truth) =
            (answer.quantity(&model.quantity(formula).unwrap()).unwrap(), model.number("truth", truth).unwrap());
        let holds = (found.value - truth).abs() <= found.error + 4.0 * f64::EPSILON * truth.abs();
        (!holds || found.error > sharp * truth.abs().max(1.0)).then(|| format!("{formula} is {truth}, not {found:?}"))
    })
}

#[test]
fn texts_give_their_closed_forms_or_the_cause_of_their_refusal() {
    let all = read_to_string(format!("{CASES}/order/texts.txt")).unwrap();
    let cases: Vec<_> =
        all.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" => ")).collect();
    assert!(cases.len() > 150);
    let faults: Vec<String> =
        cases.iter().filter_map(|(text, wanted)| Some(format!("{text}: {}", fault(text, wanted)?))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_reading_names_the_family_and_the_layers() {
    for (text, words) in [
        (
            "eps^2*u'''' - u'' = 1, u(0) = u'(0) = 0, u(1) = u'(1) = 0, eps = 1e-6",
            "linear, fourth order, two weak layers at x = 0 and 1, about ε wide",
        ),
        (
            "eps*u' + u = sin(x), u(0) = 1, eps = 1e-9",
            "linear, first order, an initial value problem from x = 0, one layer at x = 0, about ε wide",
        ),
        (
            "eps*u' - u = 0, u(1) = 1, 0 < x < 1, eps = 1e-4",
            "linear, first order, an initial value problem from x = 1, one layer at x = 1, about ε wide",
        ),
        ("f''' + f*f''/2 = 0, f(0) = f'(0) = 0, f'(inf) = 1", "nonlinear, third order, on a half-line, no thin layer"),
        (
            "eps^2*u'' = u, u(0) = 1, u(inf) = 0, eps = 1e-4",
            "linear, second order, on a half-line, one layer at x = 0, about ε wide",
        ),
        (
            "-eps^2*u'' + x^2*u = c*u, u(-1) = u(1) = 0, eps = 1e-6, unknown c",
            "linear, second order, mode 1 of an eigenvalue problem for c, one layer at x = 0, about 0.001 wide",
        ),
        (
            "-u'' - 0.0101*sech(x)^2*u = c*u, u(-inf) = u(inf) = 0, unknown c",
            "linear, second order, on the whole line, mode 1 of an eigenvalue problem for c, no thin layer",
        ),
        (
            "-eps*u'' + u = x, periodic, eps = 1e-8",
            "linear, second order, periodic, two layers at x = 0 and 1, about √ε wide",
        ),
        (
            "-u'' = c*u, u(0) = u(1) = 0, unknown c, mode = 30",
            "linear, second order, mode 30 of an eigenvalue problem for c, no thin layer",
        ),
        (
            "u' = 1 - int(u(s), s, 0, x), u(0) = 0",
            "linear, first order, an initial value problem from x = 0, one Volterra term, no thin layer",
        ),
    ] {
        let (model, answer) = solved(text).unwrap();
        assert_eq!(model.reading(&answer.discretisation), words);
    }
}

#[test]
fn a_mode_comes_with_its_neighbours_and_a_multiple_one_with_no_error() {
    let (_, answer) = solved("-u'' = c*u, u(0) = u(pi) = 0, unknown c, mode = 3").unwrap();
    let eigenvalues = &answer.discretisation.spectrum().unwrap().eigenvalues;
    assert_eq!(
        eigenvalues.iter().map(|own| (own * 1e3).round() / 1e3).collect::<Vec<_>>(),
        [1.0, 4.0, 9.0, 16.0, 25.0]
    );
    let (model, answer) = solved("-u'' = c*u, periodic, unknown c, mode = 2").unwrap();
    let error = |text: &str| answer.quantity(&model.quantity(text).unwrap()).unwrap().error;
    assert!(error("c") < 1e-6 && error("u(0.3)").is_infinite());
}

#[test]
fn the_window_of_a_half_line_holds_what_happens() {
    let (_, answer) = solved("f''' + f*f''/2 = 0, f(0) = f'(0) = 0, f'(inf) = 1").unwrap();
    let [left, right] = answer.discretisation.window();
    assert!(left == 0.0 && (5.0..10.0).contains(&right), "{right}");
}

#[test]
fn collocation_on_a_given_mesh_has_the_order_of_its_degree() {
    let error = |cells: &str| {
        let keys = [("mesh", "uniform"), ("k", "7"), ("cells", cells)];
        let model = Reading::new("u'''' = 1e4*u, u(0) = u''(0) = 0, u(1) = sin(10), u''(1) = -100*sin(10)", &[], &keys)
            .unwrap()
            .complete()
            .unwrap()
            .resolve()
            .unwrap();
        let solution = model.discretise().unwrap().solve().unwrap();
        (0..1000)
            .map(|index| f64::from(index) / 1e3)
            .map(|x| (solution.value(x.into(), 0.0).unwrap() - (10.0 * x).sin()).abs())
            .fold(0.0, f64::max)
    };
    assert!(((error("16") / error("32")).log2() - 8.0).abs() < 0.3);
}

#[test]
fn the_error_of_a_quantity_covers_what_the_cells_and_the_cut_leave_out() {
    for (text, formula, truth) in [
        ("u'' = u, u(0) = 1, u(inf) = 0", "int(u + exp(-(x - 100)^2), x, 0, inf)", "1 + sqrt(pi)"),
        ("u'' + 2*u'/x = 0, u(1) = 1, u(inf) = 0", "int(u^1.1, x, 1, inf)", "10"),
        (
            "u_tt = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x) + 1e-7*sin(200*pi*x), u_t(x, 0) = 0, T = 1",
            "u_xx(0.0025)",
            "pi^2*(sin(pi/400) - 4e-3)",
        ),
    ] {
        let (model, answer) = solved(text).unwrap();
        let found = answer.quantity(&model.quantity(formula).unwrap()).unwrap();
        assert!((found.value - model.number("truth", truth).unwrap()).abs() <= found.error, "{formula}: {found:?}");
    }
}

#[test]
fn a_wave_on_given_cells_passes_through_zero() {
    let text = "u_tt = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x), u_t(x, 0) = 0, T = 1, cells = 16";
    let (model, answer) = solved(text).unwrap();
    let found = answer.quantity(&model.quantity("u(0.5)").unwrap()).unwrap();
    assert!((found.value + 1.0).abs() <= found.error && found.error < 1e-2, "{found:?}");
}

#[test]
fn a_mode_keeps_its_sign_on_coarse_cells() {
    let text = "-eps^2*u'' + x^2*u = c*u, u(-inf) = u(inf) = 0, eps = 1e-3, unknown c, mode = 4";
    let (model, answer) = solved(&format!("{text}, mesh = bakhvalov-s, k = 3, cells = 64")).unwrap();
    let first_extremum = answer.quantity(&model.quantity("u(-0.064)").unwrap()).unwrap();
    assert!((first_extremum.value - 1.0).abs() < 0.05, "{first_extremum:?}");
}
