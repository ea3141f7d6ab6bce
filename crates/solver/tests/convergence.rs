//! Manufactured layer solutions bound both the rate and the size of the error.

use layerlab_formula::Scope;
use layerlab_solver::{
    Discretisation, Formula, MeshKind, Method, Norm, Norms, Problem, Steps, TimeRule, Weight, measure, measure_exactly,
};

const LAYERS: &str = "(cos(x) - exp(-x/eps) + exp(-(2 - x)/eps) + exp(-abs(x - 1)/eps)*(1 + abs(x - 1)/eps)/2)";

fn manufactured(eps: f64, exact: &str) -> Problem {
    let parse = |text: &str| Formula::parse(text, &Scope::default().with("eps", eps)).unwrap();
    let exact = parse(exact);
    let mut problem = Problem::new(eps, parse("1 + x/2"));
    problem.b = parse("-0.4*cos(x)");
    problem.shift = Some(1.0);
    problem.end_time = exact.uses_t().then_some(1.0);
    problem.history = exact.substitute(&Formula::constant(0.0), &Formula::t());
    problem.right = exact.clone();
    problem.initial = exact.clone();
    problem.exact = Some(exact);
    problem.derive_source();
    problem
}

fn method(mesh: MeshKind, weight: Weight, k: usize, cells: usize) -> Method {
    let mut method = Method::default();
    method.mesh = mesh;
    method.weight = weight;
    method.k = k;
    method.cells = cells;
    method
}

fn errors(problem: &Problem, method: &Method) -> (Norms, Discretisation) {
    let discretisation = Discretisation::new(problem, method).unwrap();
    let steps = Steps::marching(&discretisation).unwrap();
    (measure_exactly(steps, problem.exact.as_ref().unwrap(), TimeRule::Full).unwrap().norms, discretisation)
}

fn variants() -> impl Iterator<Item = (MeshKind, Weight, f64)> {
    // A uniform mesh converges only where it resolves the layers.
    let eps = |mesh| if mesh == MeshKind::Uniform { 0.1 } else { 1e-8 };
    meshes_with_a_number_of_cells()
        .flat_map(move |&mesh| Weight::ALL.iter().map(move |&weight| (mesh, weight, eps(mesh))))
}

/// The mesh width in the theorem, in units of ε.
fn width(discretisation: &Discretisation) -> f64 {
    let cells = discretisation.mesh().cells() as f64;
    let sigma = discretisation.k() as f64 + 1.0;
    match discretisation.method().mesh {
        MeshKind::Shishkin => 8.0 * sigma * cells.ln() / cells,
        MeshKind::BakhvalovS | MeshKind::Bakhvalov => 8.0 * sigma / cells,
        // H itself is this only in the limit: the nodes are evenly spaced in ln x.
        MeshKind::Duran => discretisation.mesh().duran_h().unwrap().ln_1p(),
        _ => 2.0 / cells / discretisation.problem().eps,
    }
}

fn meshes_with_a_number_of_cells() -> impl Iterator<Item = &'static MeshKind> {
    MeshKind::ALL.iter().filter(|&&mesh| mesh != MeshKind::Spectral)
}

#[test]
fn the_order_in_space_is_k_on_every_mesh_with_both_weights() {
    for (mesh, weight, eps) in variants() {
        for (k, exact) in (1..=4).flat_map(|k| [(k, LAYERS.to_owned()), (k, format!("(1 + t)*{LAYERS}"))]) {
            let [(coarse, h_coarse), (fine, h)] = [512, 1024].map(|cells| {
                let mut method = method(mesh, weight, k, cells);
                // Linear in time, so dG(1) adds no error.
                method.q = Some(1);
                method.steps = Some(2);
                let (norms, discretisation) = errors(&manufactured(eps, &exact), &method);
                (norms[Norm::Triple], width(&discretisation))
            });
            let rate = (coarse / fine).ln() / (h_coarse / h).ln();
            let case = format!("{mesh:?}, {weight:?}, k = {k}: {fine:e} at rate {rate}");
            // Terms of higher order can still dominate: in the energy norm the smooth part's, of order k + 1, and on
            // a Durán mesh that of the first cell, of order k + ½.
            let most = match (weight, mesh) {
                (Weight::Energy, _) => 1.6,
                (_, MeshKind::Duran) => 0.6,
                _ => 0.2,
            };
            assert!((-0.1..most).contains(&(rate - k as f64)), "{case}");
            let layer_size = if weight == Weight::Energy { eps.sqrt() } else { 1.0 };
            assert!(fine < 2.0 * layer_size * (h / 2.0).powi(k as i32) + h.powi(k as i32 + 1) / 10.0, "{case}");
        }
    }
}

#[test]
fn the_order_in_time_is_q_plus_one_on_every_mesh_with_both_weights() {
    for (mesh, weight, eps) in variants() {
        let problem = manufactured(eps, &format!("sin(1 + 2*t)*{LAYERS}"));
        for q in 0..=3 {
            let [coarse, fine] = [8, 16].map(|steps| {
                let mut method = method(mesh, weight, 8, 512);
                method.q = Some(q);
                method.steps = Some(steps);
                errors(&problem, &method).0
            });
            for norm in [Norm::L2, Norm::SupL2] {
                let rate = (coarse[norm] / fine[norm]).log2();
                let case = format!("{mesh:?}, {weight:?}, q = {q}, {norm:?}: {:e} at rate {rate}", fine[norm]);
                assert!((rate - (q + 1) as f64).abs() < 0.15, "{case}");
                assert!(fine[norm] < 6.0 * 16_f64.powi(-(q as i32) - 1), "{case}");
            }
        }
    }
}

#[test]
fn errors_on_s_type_meshes_do_not_depend_on_eps() {
    for mesh in [MeshKind::Shishkin, MeshKind::BakhvalovS] {
        for (weight, norm) in [
            (Weight::Balanced, Norm::Triple),
            (Weight::Balanced, Norm::Max),
            (Weight::Energy, Norm::L2),
            (Weight::Energy, Norm::Max),
        ] {
            let exact = format!("cos(t)*{LAYERS}");
            let [usual, tiny, tiniest] = [1e-8, 1e-20, 1e-30]
                .map(|eps| errors(&manufactured(eps, &exact), &method(mesh, weight, 2, 64)).0[norm]);
            assert!(
                (tiny / usual - 1.0).abs() < 1e-3 && (tiniest / tiny - 1.0).abs() < 1e-8,
                "{mesh:?}, {norm:?}: {usual}, {tiny}, {tiniest}"
            );
        }
    }
}

#[test]
fn bakhvalovs_mesh_has_the_full_order_with_no_logarithm_at_any_eps() {
    for eps in [1e-4, 1e-20] {
        for k in 1..=4 {
            let problem = manufactured(eps, LAYERS);
            let [coarse, fine] =
                [256, 512].map(|cells| errors(&problem, &method(MeshKind::Bakhvalov, Weight::Balanced, k, cells)).0);
            // In a layer, the cells are 8σ/N of its width.
            let h = 8.0 * (k + 1) as f64 / 512.0;
            let error = fine[Norm::Triple];
            let rate = (coarse[Norm::Triple] / error).log2();
            let case = format!("eps = {eps}, k = {k}: {error:e} at rate {rate}");
            assert!((rate - k as f64).abs() < 0.05, "{case}");
            assert!(error < (h / 2.0).powi(k as i32), "{case}");
        }
    }
}

#[test]
fn the_highest_degrees_reach_round_off() {
    let problem = manufactured(1e-12, &format!("cos(t)*{LAYERS}"));
    for q in 5..=9 {
        let mut method = method(MeshKind::BakhvalovS, Weight::Balanced, 10, 256);
        method.q = Some(q);
        method.steps = Some(if q == 5 { 64 } else { 16 });
        let error = errors(&problem, &method).0[Norm::Max];
        assert!(error < 1e-12, "q = {q}: {error:e}");
    }
}

#[test]
fn a_reference_gives_the_errors_that_the_exact_solution_gives() {
    let problem = manufactured(1e-6, &format!("cos(t)*{LAYERS}"));
    let reference = Discretisation::reference(&problem, 2).unwrap().solve().unwrap();
    for &mesh in meshes_with_a_number_of_cells() {
        let mut method = method(mesh, Weight::Balanced, 2, 48);
        // A maximum inside a step is sampled at a few times only, which can miss 0.3% of it in steps twice as long.
        method.steps = Some(24);
        let (exactly, discretisation) = errors(&problem, &method);
        let measured = measure(
            vec![Steps::marching(&discretisation).unwrap()],
            Steps::Stored(&reference),
            None,
            TimeRule::Full,
            |_| {},
        );
        let measured = measured.unwrap()[0].norms;
        for &norm in Norm::ALL {
            assert!(
                (measured[norm] / exactly[norm] - 1.0).abs() < 2e-3,
                "{mesh:?}, {norm:?}: {measured:?}, {exactly:?}"
            );
        }
    }
}
