//! Counts of work, so that a slowdown is caught without a clock.

use layerlab_formula::Scope;
use layerlab_solver::{Discretisation, Formula, Method, Problem};

/// Factorisations, solves and assemblies for 32 steps of dG(2), whose three stages are two modes.
fn work(a: &str, f: &str, eps: f64, corner_grading: bool) -> [usize; 3] {
    let parse = |text| Formula::parse(text, &Scope::default()).unwrap();
    let mut problem = Problem::new(eps, parse(a));
    let mut method = Method::default();
    problem.b = parse("-1");
    problem.f = parse(f);
    problem.shift = Some(1.0);
    problem.end_time = Some(1.0);
    method.k = 3;
    method.cells = 128;
    method.corner_grading = corner_grading;
    let work = Discretisation::new(&problem, &method).unwrap().solve().unwrap().work();
    [work.factorisations, work.solves, work.assemblies]
}

#[test]
fn constant_coefficients_are_factored_once_whatever_eps_and_f() {
    for (f, eps) in [("1", 1e-2), ("1", 1e-30), ("x*sin(t)", 1e-4), ("sin(x*t)", 1e-4)] {
        assert_eq!(work("2 + x", f, eps, false), [2, 64, 1]);
    }
}

#[test]
fn graded_steps_take_one_factorisation_each_and_no_new_assembly() {
    assert_eq!(work("2 + x", "1", 1e-4, true), [64, 64, 1]);
}

#[test]
fn varying_coefficients_take_few_corrections() {
    let [factorisations, solves, assemblies] = work("2 + x*sin(t)", "1", 1e-4, false);
    assert!(factorisations <= 64 && solves <= 5 * 64 && assemblies == 96, "{factorisations}, {solves}, {assemblies}");
}
