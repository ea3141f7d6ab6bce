//! Studies and checks of problems that are solved by collocation.

use layerlab_setup::{Reading, Setup};
use layerlab_solver::{MeshKind, SchemeKind, Weight};
use layerlab_study::{Abscissa, Check, Measure, Norm, Plan, Refine, Stroke, Study, ValuesFile};

const CLAMPED: &str = "eps^2*u'''' - u'' = 1, u(0) = u'(0) = u(1) = u'(1) = 0, eps = 1e-3";
const CLAMPED_EXACT: &str = "x*(1 - x)/2 + eps/2*(exp(-x/eps) + exp((x - 1)/eps) - 1 - exp(-1/eps))/(1 - exp(-1/eps))";
const INITIAL_LAYER: &str = "eps*u' + u = 1 + x + eps, u(0) = 0, 0 < x < 1, eps = 1e-6";
const PERIODIC: &str = "-u'' + u = 2*cos(x), periodic, 0 < x < 2*pi";
const INTEGRAL: &str = "u'' = u, u(0) = 1, int(u, x, 0, 1) = exp(1) - 1, 0 < x < 1";
const STRING: &str = "-u'' = lambda*u, u(0) = u(1) = 0, unknown lambda, mode = 3";
const HALF_LINE: &str = "u'' = u, u(0) = 1, u(inf) = 0";
const WAVE: &str = "u_tt = u_xx, u(0, t) = u(1, t) = 0, u(x, 0) = sin(pi*x), u_t(x, 0) = 0, T = 0.4";
const JUMP: &str = "u'' = 0, u(0) = u(1) = 0, jump(u, 0.5) = 1, jump(u', 0.5) = 0";
const FREE_END: &str = "u'' = 1, u(0) = u(L) = 0, u'(L) = 1, find L";

fn setup(text: &str) -> Setup {
    Reading::new(text, &[], &[]).unwrap().complete().unwrap()
}

fn plan(cells: &[usize], change: impl FnOnce(&mut Plan)) -> Plan {
    let mut plan = Plan::default();
    plan.cells = cells.to_vec();
    change(&mut plan);
    plan
}

fn run(setup: &Setup, plan: &Plan) -> Study {
    let mut study = Study::new(setup, plan).unwrap();
    study.run().unwrap();
    study
}

fn table(study: &Study) -> String {
    study.tables(&[Norm::Triple]).iter().map(ToString::to_string).collect()
}

#[test]
fn a_reference_gives_the_errors_that_the_closed_form_does() {
    let cases = [
        (CLAMPED, CLAMPED_EXACT),
        (INITIAL_LAYER, "1 + x - exp(-x/eps)"),
        (PERIODIC, "cos(x)"),
        (INTEGRAL, "exp(x)"),
        (STRING, "sin(3*pi*x)"),
        (HALF_LINE, "exp(-x)"),
        (WAVE, "sin(pi*x)*cos(pi*t)"),
    ];
    let plan = plan(&[16, 32], |plan| {
        plan.meshes = vec![MeshKind::Shishkin, MeshKind::BakhvalovS];
        plan.nodal = true;
    });
    for (text, exact) in cases {
        let [checked, known] =
            [setup(text), setup(text).with(&[("exact", exact)]).unwrap()].map(|own| run(&own, &plan));
        assert_eq!(checked.rows().count(), 4);
        for ((_, row), (_, truth)) in checked.rows().zip(known.rows()) {
            for norm in [Norm::L2, Norm::SupL2, Norm::Max, Norm::Nodal] {
                let ratio = row.errors[norm] / truth.errors[norm];
                // A sine on equal cells is exact at the nodes.
                let is_round_off = text == STRING && norm == Norm::Nodal;
                assert_eq!(row.mark(norm).is_some(), is_round_off, "{text}: {norm:?} {row:?}");
                assert!(is_round_off || (ratio - 1.0).abs() < 0.02, "{text}: {norm:?} {ratio}");
            }
        }
    }
}

#[test]
fn smooth_solutions_have_the_orders_of_collocation_and_its_two_mesh_errors() {
    // With r Gauss points: 2r at the nodes, and min(k + 1, 2r) between them.
    for (k, at_the_nodes, anywhere) in [(2, 2.0, 2.0), (3, 4.0, 4.0), (4, 6.0, 5.0)] {
        let plan = plan(&[16, 32], |plan| {
            (plan.k, plan.nodal) = (vec![k], true);
            plan.errors = Measure::ALL.to_vec();
        });
        let study = run(&setup(PERIODIC), &plan);
        for index in [1, 3] {
            for (norm, order) in [(Norm::Nodal, at_the_nodes), (Norm::L2, anywhere)] {
                let rate = study.rate(index, norm).unwrap();
                assert!((rate - order).abs() < 0.1, "k = {k}, row {index}, {norm:?}: {rate}");
            }
        }
    }
}

#[test]
fn tables_and_charts_claim_nothing_of_elements() {
    let plan = plan(&[32, 64], |plan| {
        plan.eps = vec![1e-3, 1e-4];
        plan.norms = vec![Norm::Triple];
    });
    let study = run(&setup(CLAMPED), &plan);
    let (table, chart) = (table(&study), study.chart(Norm::Triple, Abscissa::Size));
    assert!(table.contains("max norm") && table.contains("2 Gauss points in each cell, k = 5"), "{table}");
    assert!(["triple", "weight", "optimal", "expected", "theorem"].iter().all(|word| !table.contains(word)), "{table}");
    assert!(chart.y_label.contains("max") && chart.series.iter().all(|series| series.stroke == Stroke::Solid));
    assert!(study.origin().contains("--norm max"), "{}", study.origin());

    let csv = study.csv();
    let [head, .., last] = &csv.lines().map(|line| line.split(',').collect()).collect::<Vec<Vec<_>>>()[..] else {
        panic!("{csv}")
    };
    for (name, cell) in head.iter().zip(last) {
        assert_eq!(cell.is_empty(), name.starts_with("triple") || ["q", "steps"].contains(name), "{csv}");
    }
    assert!(study.check_norms(&[Norm::L2, Norm::Nodal]).is_ok() && study.check_norms(&[Norm::TripleQ]).is_err());
}

#[test]
fn the_degrees_start_from_the_order() {
    let study = run(&setup(CLAMPED), &plan(&[16], |plan| plan.refine = Some(Refine::Degree)));
    assert_eq!(study.rows().map(|(_, row)| row.k).collect::<Vec<_>>(), [4, 5, 6, 7, 8]);
    assert!(table(&study).contains("k − 3 Gauss points"));
}

#[test]
fn a_table_tells_its_cut_and_what_it_does_not_measure() {
    let plan = plan(&[16, 32], |_| {});
    assert!(table(&run(&setup(HALF_LINE), &plan)).contains("on the domain cut to [0, "));
    assert!(table(&run(&setup(STRING), &plan)).contains("not of lambda"));
}

#[test]
fn what_cannot_apply_is_refused_before_any_work() {
    let cases = [
        (CLAMPED, plan(&[], |plan| plan.k = vec![3, 5]), "at least 4"),
        (CLAMPED, plan(&[], |plan| plan.schemes = vec![SchemeKind::Galerkin]), "solved by collocation"),
        (PERIODIC, plan(&[], |plan| plan.weights = vec![Weight::Energy, Weight::Balanced]), "solved by collocation"),
        (JUMP, Plan::default(), "u jumps at x = 0.5"),
        ("-u'' = lambda*u, periodic, 0 < x < 1, unknown lambda, mode = 2", Plan::default(), "is multiple"),
        (FREE_END, Plan::default(), "both ends"),
    ];
    for (text, plan, cause) in cases {
        let error = Study::new(&setup(text), &plan).unwrap_err();
        assert!(error.message.contains(cause), "{text}: {error}");
    }
}

fn check(text: &str, values: &[(f64, f64)]) -> Result<Check, layerlab_setup::Error> {
    let lines: String = values.iter().map(|(x, u)| format!("{x:.16e},{u:.16e}\n")).collect();
    Check::new(&setup(text), &[ValuesFile::new("run.csv", format!("x,u\n{lines}").as_bytes())?])
}

#[test]
fn check_reads_places_beyond_the_cut_and_none_before_the_finite_end() {
    let text = "u''' = u', u(0) = 1, u'(0) = -1, u'(inf) = 0";
    let values: Vec<_> = (0..=100).map(|i| 5.0 * f64::from(i)).map(|x| (x, (-x).exp() + 1e-3 * x / 500.0)).collect();
    let checked = check(text, &values).unwrap();
    let row = &checked.rows()[0];
    assert!((row.cells, row.x) == (100, 500.0) && (row.error - 1e-3).abs() < 2e-5 && !row.is_marked(), "{row:?}");
    assert!(check(text, &[(-1.0, 1.0), (0.0, 1.0), (1.0, 0.4)]).unwrap_err().message.contains("outside"));
}

#[test]
fn check_takes_either_side_of_a_jump() {
    let values = [(0.0, 0.0), (0.25, -0.25), (0.5, -0.49), (0.5, 0.5), (0.75, 0.25), (1.0, 0.0)];
    let checked = check(JUMP, &values).unwrap();
    let row = &checked.rows()[0];
    assert!(row.x == 0.5 && (row.error - 0.01).abs() < 1e-6 && !row.is_marked(), "{row:?}");
    assert!(check(FREE_END, &values).unwrap_err().message.contains("known domain"));
}
