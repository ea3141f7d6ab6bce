//! Differences, streamline diffusion, the spectral mesh, and the tables of the field.

use layerlab_setup::{Progression, Setup, Topic, number_list};
use layerlab_study::{Abscissa, Measure, Norm, Plan, Study, latex_tables, pgfplots};

const CONVECTION: &str = "-eps*u'' + u' = 1 + x";

/// `keys` has spaces between its pairs.
fn setup(equation: &str, keys: &str) -> Setup {
    let mut setup = Setup::default();
    setup.set("equation", equation).unwrap();
    for (key, text) in keys.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        setup.set(key, text).unwrap();
    }
    setup
}

fn run(setup: &Setup, change: impl FnOnce(&mut Plan)) -> Study {
    let mut plan = Plan::default();
    plan.nodal = true;
    change(&mut plan);
    let mut study = Study::new(setup, &plan).unwrap();
    study.run().unwrap();
    study
}

fn nodal(study: &Study) -> Vec<f64> {
    study.rows().map(|(_, row)| row.errors[Norm::Nodal]).collect()
}

/// The nodal error on 256 cells, and its rate from 128.
fn error_and_rate(equation: &str, keys: &str) -> (f64, f64) {
    let study = run(&setup(equation, keys), |plan| plan.cells = vec![128, 256]);
    (nodal(&study)[1], study.rate(1, Norm::Nodal).unwrap_or(f64::NAN))
}

#[test]
fn the_tables_of_an_independent_code_hold() {
    let lines: Vec<_> = include_str!("../../../tests/cases/tables.csv").lines().skip(1).collect();
    assert_eq!(lines.len(), 24);
    for line in lines {
        let [equation, scheme, mesh, errors, eps, cells, wanted] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let study = run(&setup(equation, &format!("scheme={scheme} mesh={mesh} eps={eps}")), |plan| {
            plan.cells = vec![cells.parse().unwrap()];
            plan.errors = Measure::ALL.iter().copied().filter(|own| own.word() == errors).collect();
        });
        let row = study.row(0).unwrap();
        let ratio = row.errors[Norm::Nodal] / wanted.parse::<f64>().unwrap();
        assert!((ratio - 1.0).abs() < 0.005 && row.mark(Norm::Nodal).is_none(), "{line}: {ratio}");
    }
}

#[test]
fn upwind_is_uniform_in_eps_on_a_shishkin_mesh_only() {
    let cells = [64, 256, 1024];
    let worst = |mesh: &str| {
        let errors = nodal(&run(&setup(CONVECTION, &format!("scheme=upwind mesh={mesh} eps=1")), |plan| {
            plan.cells = cells.to_vec();
            plan.eps = number_list("2^0, 2^-2..2^-30", "ε", Progression::Geometric).unwrap();
        }));
        [0, 1, 2].map(|level| errors.iter().skip(level).step_by(3).copied().fold(0.0, f64::max))
    };
    for (error, n) in worst("shishkin").into_iter().zip(cells.map(|n| n as f64)) {
        assert!((0.8..1.2).contains(&(error * n / n.ln())), "{error} for {n}");
    }
    assert!(worst("uniform").iter().all(|&error| error > 0.15));
}

#[test]
fn fitted_differences_and_supg_are_exact_at_the_nodes_for_constant_data() {
    for eps in ["1", "0.03", "1e-9"] {
        for (equation, keys) in [
            ("-eps*u'' + 2*u' = 1", "scheme=fitted"),
            ("-eps*u'' - 2*u' = 1", "scheme=fitted conditions=u(0)-eps*u'(0)=1,u(1)+u'(1)=0"),
            ("-eps*u'' + 2*u' = 1", "scheme=supg k=1"),
        ] {
            let study = run(&setup(equation, &format!("{keys} mesh=uniform eps={eps}")), |plan| plan.cells = vec![16]);
            assert!(nodal(&study)[0] < 1e-11, "{keys}, {eps}: {:?}", nodal(&study));
        }
    }
}

#[test]
fn each_scheme_has_its_order_with_shifts_robin_ends_nonlinear_terms_and_systems() {
    for (equation, data) in [
        ("-((1 + x)*u')' + 3*u' + 3*u - u(x - 0.25) + 0.5*u(x + 0.5)", "exact=sin(3*x)"),
        ("-u'' + 2*u' + u", "exact=sin(3*x) conditions=u(0)-u'(0),u(1)+2*u'(1)"),
        ("-u'' + u*u' + u^3", "exact=2+sin(3*x)"),
        ("-u'' + u' + 2*u - v, -v'' - v' + 2*v + u'", "exact=sin(3*x),cos(x) conditions=u(0),u(1),v'(0),v(1)"),
        ("-u'' + u' = if(x < 0.5, 1, -2)", ""),
    ] {
        for (scheme, order, size) in [("central", 2.0, 2e-4), ("upwind", 1.0, 3e-2), ("supg k=1", 2.0, 2e-4)] {
            let (error, rate) = error_and_rate(equation, &format!("{data} mesh=uniform scheme={scheme}"));
            let is_exact = error < 1e-10;
            assert!(error < size && (is_exact || (rate - order).abs() < 0.1), "{equation}, {scheme}: {error}, {rate}");
        }
        let (error, rate) = error_and_rate(equation, &format!("{data} mesh=uniform scheme=fitted"));
        assert!(error < 2e-4 && rate > 1.9, "{equation}, fitted: {error}, {rate}");
    }
}

#[test]
fn a_slope_with_a_small_shift_is_upwinded_too() {
    for equation in ["eps*u'' + u'(x - 0.3*eps) - u = 0", "eps*u'' - u'(x + 0.3*eps) - u = 0"] {
        let (error, rate) = error_and_rate(equation, "eps=0.01 history=1 right=1 scheme=upwind mesh=shishkin");
        assert!(error < 0.03 && rate > 0.6, "{equation}: {error}, {rate}");
    }
}

#[test]
fn supg_of_a_higher_degree_keeps_the_wiggles_from_the_smooth_part() {
    let error = |scheme: &str| {
        let keys = format!("scheme={scheme} mesh=uniform cells=32 k=3 eps=1e-7");
        let model = setup(CONVECTION, &keys).resolve().unwrap();
        (model.discretise().unwrap().solve().unwrap().value(0.3.into(), 0.0).unwrap() - 0.345).abs()
    };
    assert!(error("supg") < 1e-6 && error("galerkin") > 0.1, "{} and {}", error("supg"), error("galerkin"));
}

#[test]
fn backward_euler_is_of_first_order_and_crank_nicolson_of_second() {
    for equation in ["u_t - u_xx + t*u", "u_t - u_xx + u^2 + u(x, t - 0.25)"] {
        for (q, order, size) in [(0, 1.0, 2e-2), (1, 2.0, 2e-4)] {
            // Central differences are exact for a parabola, so only the steps err.
            let keys = format!("exact=(1+x^2)*cos(3*t) end_time=1 scheme=central mesh=uniform cells=8 q={q}");
            let study = run(&setup(equation, &keys), |plan| plan.steps = vec![64, 128]);
            let (error, rate) = (nodal(&study)[1], study.rate(1, Norm::Nodal).unwrap());
            assert!(error < size && (rate - order).abs() < 0.05, "{equation}, q = {q}: {error}, {rate}");
        }
    }
}

#[test]
fn oscillations_are_shown_with_a_note_and_an_honest_estimate() {
    let model = setup("-eps*u'' + u' = 1", "scheme=central mesh=uniform cells=16 eps=0.005").resolve().unwrap();
    let answer = model.answer(1e-6).unwrap();
    let (u, error) = answer.values(&[(0.9375.into(), 0.0)]).unwrap()[0];
    assert!(u > 1.5 && (u - 0.9375..3.0 * u).contains(&error) && answer.estimate.largest() >= u - 0.9375);
    let notes = model.notes(&answer.discretisation);
    assert!(notes.iter().any(|note| note.topic == Topic::Peclet && note.text.contains("6.25")), "{notes:?}");
}

#[test]
fn a_stationary_problem_of_the_papers_keys_takes_every_scheme_and_degree() {
    let keys = Setup::default().with(&[("eps", "0.2"), ("a", "1"), ("f", "1"), ("cells", "256")]).unwrap();
    let exact = 1.0 - 5.0_f64.cosh().recip();
    let schemes = ["central", "upwind", "fitted", "supg"].map(|scheme| [("scheme", scheme), ("k", "")]);
    for method in schemes.into_iter().chain([[("mesh", "spectral"), ("k", "14")]]) {
        let solution = keys.with(&method).unwrap().resolve().unwrap().discretise().unwrap().solve().unwrap();
        assert!((solution.value(1.0.into(), 0.0).unwrap() - exact).abs() < 1e-3, "{method:?}");
    }
}

#[test]
fn a_scheme_says_what_it_cannot_do() {
    let layered = "-(if(x < 0.5, 1, 3)*u')' = 1";
    let error = setup(layered, "scheme=upwind").resolve().unwrap().discretise().unwrap_err();
    assert!(error.message.contains("diffusion that jumps"), "{error}");
    assert!(error_and_rate(layered, "scheme=supg k=1").0 < 1e-10);
    let error = Study::new(&setup(CONVECTION, "scheme=upwind mesh=spectral eps=0.01"), &Plan::default()).unwrap_err();
    assert!(error.message.contains("no degree"), "{error}");
}

#[test]
fn on_the_spectral_mesh_the_balanced_error_falls_exponentially_for_any_eps() {
    let studies = ["1e-4", "1e-12"].map(|eps| {
        let keys = format!("mesh=spectral weight=balanced eps={eps}");
        run(&setup("-eps^2*u'' + u = 1", &keys), |plan| plan.k = vec![4, 8, 12, 16, 20])
    });
    // At the greater ε a part of size √ε, with the rate 0.84 of the energy norm, comes to prevail as k grows.
    let first = studies.each_ref().map(|study| study.rate(1, Norm::Triple).unwrap());
    let fitted = studies.each_ref().map(|study| study.fitted_rate(0, Norm::Triple).unwrap());
    assert!(
        (first[0] / first[1] - 1.0).abs() < 0.02 && (fitted[0] / fitted[1] - 1.0).abs() < 0.1,
        "{first:?}, {fitted:?}"
    );
    for study in &studies {
        assert!((1..5).all(|index| study.rate(index, Norm::Triple).unwrap() > 0.84), "{}", study.csv());
    }
    assert!(pgfplots(&[studies[0].chart(Norm::Triple, Abscissa::Size)], "").contains("semilogyaxis"));
}

#[test]
fn the_highest_degree_reaches_round_off() {
    let keys = "mesh=spectral eps=1e-8 exact=1-exp(-x/eps)-exp((x-1)/eps)";
    let study = run(&setup("-eps^2*u'' + u", keys), |plan| plan.k = vec![32]);
    assert!(study.row(0).unwrap().errors[Norm::Max] < 1e-12, "{}", study.csv());
    // The balanced weight neglects the layer's tail, so its largest error is far above that in its own norm.
    let weighted = setup("-eps^2*u'' + u", &format!("{keys} weight=balanced eps=1e-12 k=24"));
    let errors = run(&weighted, |plan| plan.k = vec![24]).row(0).unwrap().errors;
    let estimate = weighted.resolve().unwrap().answer(1e-12).unwrap().estimate.largest();
    assert!(errors[Norm::Triple] < 1e-10 && (1.0..2.0).contains(&(estimate / errors[Norm::Max])), "{errors:?}");
    assert!(setup(CONVECTION, "eps=1 mesh=spectral k=33").resolve().unwrap_err().message.contains("1 to 32"));
}

#[test]
fn both_kinds_of_error_stand_side_by_side_with_their_constants() {
    let study = run(&setup(CONVECTION, "scheme=upwind mesh=shishkin eps=1"), |plan| {
        plan.cells = vec![128, 256];
        plan.eps = vec![0.5_f64.powi(10), 0.5_f64.powi(20)];
        plan.errors = Measure::ALL.to_vec();
    });
    assert!(
        study.csv().starts_with("eps,") && study.csv().lines().next().unwrap().ends_with("nodal,nodal_rate,errors")
    );
    let sheets = study.tables(&[Norm::Nodal]);
    let [sheet] = &sheets[..] else { panic!("{sheets:?}") };
    let number = |line: usize, column: usize| sheet.groups[2][line][column].parse::<f64>().unwrap();
    assert!((number(3, 2) / number(0, 2) - 0.5).abs() < 0.02);
    let order = number(4, 2);
    let constant = number(3, 2) * 256_f64.powf(order) / (1.0 - 0.5_f64.powf(order));
    assert!((number(5, 2) / constant - 1.0).abs() < 0.04, "{sheet}");
    let latex = latex_tables(&sheets, study.origin());
    assert!(latex.contains("= 2$^{-20}$") && !latex.contains("U+"), "{latex}");
}

#[test]
fn the_two_mesh_error_of_the_papers_method_halves_cells_and_steps() {
    let setup = layerlab_setup::Preset::named("manufactured").unwrap().setup().with(&[("k", "1"), ("q", "1")]).unwrap();
    let study = run(&setup, |plan| {
        plan.cells = vec![128];
        plan.errors = Measure::ALL.to_vec();
    });
    let [truth, two_mesh] = [0, 1].map(|index| study.row(index).unwrap().errors[Norm::L2]);
    assert!((0.7..0.9).contains(&(two_mesh / truth)), "{two_mesh} and {truth}");
}
