//! Typed equations: known values, and errors that are uniform in ε.

use layerlab_setup::{Parameter, Preset, Setup};
use layerlab_study::{Norm, Plan, Study, check_trust};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/cases/equations");

fn preset(name: &str) -> Setup {
    Preset::named(name).unwrap().setup()
}

/// One method serves all but those that oscillate, have a sharp peak, or start abruptly.
fn method_for(case: &str) -> [(&'static str, &'static str); 4] {
    let cells = match case {
        "cash-15" | "cash-16" => "2048",
        "cash-09" => "512",
        _ => "256",
    };
    [("cells", cells), ("k", "8"), ("q", "5"), ("steps", if case == "heat-ramp" { "256" } else { "32" })]
}

#[test]
fn every_linear_problem_meets_its_values_at_every_eps() {
    let table = std::fs::read_to_string(format!("{CASES}/expected.csv")).unwrap();
    let mut rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split(',').collect()).collect();
    rows.retain(|row| matches!(row[1], "linear" | "time"));
    assert_eq!(rows.len(), 357);
    for run in rows.chunk_by(|a, b| a[..3] == b[..3]) {
        let [case, _, eps, ..] = run[0][..] else { panic!("{run:?} is too short") };
        let setup = Setup::from_bytes(&std::fs::read(format!("{CASES}/{case}.toml")).unwrap()).unwrap();
        let model = setup.with(&[("eps", eps)]).unwrap().with(&method_for(case)).unwrap().resolve().unwrap();
        let discretisation = model.discretise().unwrap();
        check_trust(&discretisation).unwrap();
        let solution = discretisation.solve().unwrap();
        for row in run {
            let [.., x, t, unknown, expected, allowed] = row[..] else { panic!("{row:?} is too short") };
            assert_eq!(model.problem.unknown(), unknown);
            let u = solution.value(model.point(x).unwrap(), t.parse().unwrap_or(0.0)).unwrap();
            assert!((u - expected.parse::<f64>().unwrap()).abs() <= allowed.parse().unwrap(), "{row:?}: {u}");
        }
    }
}

/// What the maximum error must do on one kind of mesh, for k = 1 and k = 3.
struct Bounds {
    mesh: &'static str,
    /// Bakhvalov-S meshes need layers that are thinner than their coarse cells.
    largest_eps: f64,
    /// The least rate, as a share of k + 1. The logarithm of a Shishkin mesh alone leaves 0.81 here.
    rate: f64,
    /// The most by which the error grows from ε = 1e-8 to 1e-12. Durán's, and the long cell of Bakhvalov's, grow with
    /// a power of ln ε.
    growth: f64,
}

const MESHES: [Bounds; 4] = [
    Bounds { mesh: "shishkin", largest_eps: 1e-4, rate: 0.72, growth: 1.2 },
    Bounds { mesh: "bakhvalov-s", largest_eps: 1e-7, rate: 0.8, growth: 1.2 },
    Bounds { mesh: "bakhvalov", largest_eps: 1e-4, rate: 0.8, growth: 4.5 },
    Bounds { mesh: "duran", largest_eps: 1e-4, rate: 0.85, growth: 5.0 },
];

/// `sizes` bound the error with `cells` cells for all ε: for each of [`MESHES`], with k = 1 and 3.
fn assert_uniform(setup: &Setup, cells: usize, sizes: [[f64; 2]; 4]) {
    for (bounds, sizes) in MESHES.iter().zip(sizes) {
        let mut plan = Plan::default();
        plan.cells = vec![cells / 2, cells];
        plan.eps = vec![bounds.largest_eps, 1e-8, 1e-12];
        plan.k = vec![1, 3];
        let mut study = Study::new(&setup.with(&[("mesh", bounds.mesh)]).unwrap(), &plan).unwrap();
        study.run().unwrap();
        for (k, size) in [1, 3].into_iter().zip(sizes) {
            let mut errors = Vec::new();
            for (index, row) in study.rows().filter(|(index, row)| row.k == k && index % 2 == 1) {
                let error = row.errors[Norm::Max];
                // A marked error has no rate.
                let rate = study.rate(index, Norm::Max).unwrap();
                let case = format!("{}, k = {k}, eps = {:e}: {error:e} at rate {rate}", bounds.mesh, row.eps);
                assert!(error < size && rate > bounds.rate * (k + 1) as f64, "{case}");
                errors.push(error);
            }
            assert!(errors[2] < bounds.growth * errors[1], "{}, k = {k}: {errors:?}", bounds.mesh);
        }
    }
}

#[test]
fn a_convection_layer_converges_uniformly() {
    assert_uniform(&preset("convection"), 256, [[4e-3, 8e-6], [2e-4, 1e-8], [2e-4, 1e-8], [8e-3, 3e-6]]);
}

#[test]
fn a_turning_point_converges_uniformly() {
    assert_uniform(&preset("turning-point"), 256, [[3e-3, 1e-5], [2e-3, 1e-7], [2e-3, 1e-7], [3e-2, 3e-5]]);
}

#[test]
fn two_small_parameters_converge_uniformly() {
    let mut setup = preset("two-parameters");
    // Both layers then thin with ε, each at its own pace.
    setup.set_parameter(Parameter::new("mu", "eps^0.45"));
    assert_uniform(&setup, 256, [[6e-3, 2e-5], [4e-4, 3e-8], [3e-4, 8e-8], [4e-3, 9e-7]]);
}

#[test]
fn a_robin_end_converges_uniformly() {
    assert_uniform(&preset("robin"), 256, [[2e-3, 5e-6], [7e-5, 6e-9], [2e-4, 2e-8], [2e-3, 4e-7]]);
}

#[test]
fn two_shifts_converge_uniformly() {
    assert_uniform(&preset("two-shifts"), 1024, [[3e-2, 1e-4], [6e-4, 2e-7], [8e-4, 7e-7], [4e-2, 2e-5]]);
}

#[test]
fn a_shock_converges_uniformly() {
    assert_rates(&preset("shock"), [1e-4, 1e-5], 2e-5);
}

#[test]
fn a_system_with_a_layer_inside_a_layer_converges_uniformly() {
    assert_rates(&preset("layer-in-layer"), [1e-6, 1e-12], 2e-4);
}

#[test]
fn a_semilinear_problem_converges_uniformly_in_the_balanced_norm() {
    assert_rates(&preset("carrier").with(&[("weight", "balanced")]).unwrap(), [1e-5, 1e-10], 2e-4);
}

/// Degree 3 on a Bakhvalov-S mesh of 256 cells: the triple norm has its rate, and is below `size`.
fn assert_rates(setup: &Setup, eps: [f64; 2], size: f64) {
    let mut plan = Plan::default();
    plan.cells = vec![128, 256];
    plan.eps = eps.to_vec();
    plan.k = vec![3];
    let mut study = Study::new(setup, &plan).unwrap();
    study.run().unwrap();
    for index in [1, 3] {
        let (error, rate) = (study.row(index).unwrap().errors[Norm::Triple], study.rate(index, Norm::Triple).unwrap());
        assert!(error < size && rate > 2.7, "{error:e} at rate {rate}");
    }
}

fn distrust(equation: &str, lines: &str) -> String {
    let setup = Setup::from_toml(&format!("[problem]\nequation = \"{equation}\"\n{lines}")).unwrap();
    check_trust(&setup.resolve().unwrap().discretise().unwrap()).expect_err(equation).message
}

#[test]
fn a_problem_with_no_single_solution_or_none_that_the_mesh_follows_is_not_trusted() {
    for (equation, lines) in [
        ("u'' + pi^2*u = 0", ""),
        ("u'' + pi^2*u = 1", ""),
        // Its data are symmetric, so any two meshes agree on the exponentially ill-conditioned level in the middle.
        ("eps*u'' - x*u' = 0", "eps = 1e-3\nconditions = ['u(-1) = -1', 'u(1) = 1']"),
        ("eps*u'' - x*u' = 0", "eps = 1e-3\ndomain = [-1, 1]"),
        // A Robin end that feeds u: exp(-x) solves the homogeneous problem.
        ("-u'' + u = 1", "conditions = [\"u'(0) + u(0) = 0\", \"u'(1) + u(1) = 0\"]"),
        ("eps^2*u'' + u = 1", "eps = 1e-4"),
        // A spike and a jump travel over the coarse cells.
        ("u_t - eps*u_xx + u_x = 0", "eps = 1e-6\nend_time = 0.5\ninitial = 'exp(-(x - 0.3)^2/eps)'"),
        ("u_t - eps*u_xx + u_x = 0", "eps = 1e-6\nend_time = 0.5\nhistory = 1"),
    ] {
        assert!(distrust(equation, lines).contains("cannot be trusted"), "{equation}");
    }
}

#[test]
fn every_preset_is_trusted() {
    for preset in Preset::ALL {
        let model = preset.setup().resolve().unwrap();
        match model.tolerance {
            Some(_) => drop(model.answer(0.0).expect(preset.name)),
            None => check_trust(&model.discretise().unwrap()).expect(preset.name),
        }
    }
}

#[test]
fn the_theorem_is_claimed_for_the_papers_class_only() {
    let head = |setup: &Setup| Study::new(setup, &Plan::default()).unwrap().tables(&[Norm::Triple])[0].to_string();
    assert!(head(&preset("paper").with_equation().unwrap()).contains("theorem"));
    assert!(!head(&preset("convection")).contains("theorem"));
}
