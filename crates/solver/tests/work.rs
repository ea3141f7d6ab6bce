//! Counts of work, so that a slowdown is caught without a clock.

use layerlab_formula::{Equation, Scope};
use layerlab_solver::{Discretisation, Formula, Method, Problem, Solution, Statement};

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

fn typed(equation: &str, conditions: &str, eps: f64) -> Problem {
    let scope = Scope::default().with("eps", eps);
    let equation = Equation::parse(equation, &scope).unwrap();
    let statement = Statement::new(&equation, &equation.parse_conditions(conditions, &scope).unwrap()).unwrap();
    let domain = statement.places().try_into().unwrap();
    let mut problem = Problem::stated(eps, statement);
    problem.domain = domain;
    problem
}

/// The solution to 1e-8, and how many rounds came before its own.
fn adapt(problem: &Problem, last: Option<&Solution>) -> (Solution, usize) {
    let mut earlier = 0;
    let adapted = problem.solve_from(last, 1e-8, &mut |_| earlier += 1, &mut |_| {}).unwrap();
    assert_eq!(adapted.obstacle(), None);
    (adapted.solution().clone(), earlier)
}

#[test]
fn a_linear_layer_takes_one_round_or_two_at_any_eps() {
    for (equation, rounds, most_cells) in [
        ("eps*u'' - u' = 0", 1, 16),
        ("-eps*u'' + u = cos(pi*x)", 1, 26),
        ("eps*u'' + (2 + cos(pi*x))*u' - u = sin(pi*x)", 2, 32),
        ("eps*u'' + x*u' = 0", 1, 60),
    ] {
        for eps in [1e-2, 1e-6, 1e-10, 1e-14] {
            let (solution, earlier) = adapt(&typed(equation, "u(-1) = 0, u(1) = 2", eps), None);
            let (cells, work) = (solution.discretisation().mesh().cells(), solution.work());
            assert!(earlier < rounds && cells <= most_cells, "{equation}, {eps}: {earlier} more, {cells} cells");
            assert_eq!([work.factorisations, work.solves, work.assemblies], [1, 2, 1], "{equation}, {eps}");
        }
    }
}

#[test]
fn newtons_method_takes_few_jacobians_from_a_straight_line() {
    for (equation, conditions, eps, most) in [
        ("eps*u'' + u' + u^2 = 0", "u(0) = 0, u(1) = 1/2", 1e-6, [46, 6, 20]),
        ("eps*u'' + u*u' - u = 0", "u(0) = 1, u(1) = -1/3", 1e-4, [50, 8, 24]),
        ("eps*u'' + u*u' - u = 0", "u(0) = -7/6, u(1) = 3/2", 1e-2, [28, 11, 32]),
    ] {
        let (solution, earlier) = adapt(&typed(equation, conditions, eps), None);
        let found = [solution.discretisation().mesh().cells(), solution.work().factorisations, solution.work().solves];
        assert!(earlier == 0 && found.iter().zip(most).all(|(&own, most)| own <= most), "{equation}: {found:?}");
    }
}

#[test]
fn a_shock_follows_the_slider_with_about_one_jacobian_for_each_of_three_degrees() {
    let shock = |step: i32| typed("eps*u'' + u*u' - u = 0", "u(0) = -7/6, u(1) = 3/2", 1e-3 * 0.8_f64.powi(step));
    let mut last = adapt(&shock(0), None).0;
    for step in 1..20 {
        let (solution, earlier) = adapt(&shock(step), Some(&last));
        assert!(earlier == 0 && solution.work().factorisations <= 4, "step {step}: {:?}", solution.work());
        last = solution;
    }
}
