//! Studies: their rows, rates and marks, and what their references are worth.

#[path = "shared/first_table.rs"]
mod first_table;

use layerlab_setup::{Preset, Setup};
use layerlab_solver::MeshKind;
use layerlab_study::paper::entries;
use layerlab_study::{Abscissa, Against, Mark, Norm, Plan, Refine, Study, check_trust, latex_tables, pgfplots};

/// The share by which an error may miss a published one that has seven digits.
const PUBLISHED_DIGITS: f64 = 1e-5;
/// A predicted rate is a quotient of logarithms, and exact but for round-off.
const RATE_ROUND_OFF: f64 = 1e-12;
/// A spike's height is known to four digits, and a missed one would give an error near zero.
const SPIKE_ERROR: f64 = 1e-3;
/// As for a spike, but the reference follows a pulse in time less closely.
const PULSE_ERROR: f64 = 1e-2;
/// Where the solution lies in the discrete space, only round-off is left.
const ROUND_OFF: f64 = 1e-10;
/// What degree 4 reaches on a smooth solution.
const SMOOTH_ERROR: f64 = 1e-7;

fn setup(preset: &str, changes: &[(&str, &str)]) -> Setup {
    Preset::named(preset).unwrap().setup().with(changes).unwrap()
}

fn planned(setup: &Setup, cells: &[usize], adjust: impl FnOnce(&mut Plan)) -> Study {
    let mut plan = Plan::default();
    plan.cells = cells.to_vec();
    adjust(&mut plan);
    let mut study = Study::new(setup, &plan).unwrap();
    study.run().unwrap();
    study
}

fn study(setup: &Setup, cells: &[usize]) -> Study {
    planned(setup, cells, |_| {})
}

#[test]
fn the_papers_first_table_is_reproduced() {
    assert_eq!(entries().len(), 368);
    first_table::check(256, 48);
}

#[test]
fn a_study_as_published_gives_the_published_value() {
    let study = study(&setup("paper", &[("as_published", "true"), ("k", "1")]), &[64]);
    assert!((study.row(0).unwrap().errors[Norm::L2] / 2.888279e-2 - 1.0).abs() < PUBLISHED_DIGITS);
}

#[test]
fn singular_corners_do_not_fool_the_reference() {
    let study = study(&setup("paper", &[("weight", "balanced"), ("k", "3")]), &[256, 512]);
    assert!((study.row(1).unwrap().errors[Norm::Triple] / 8.58e-5 - 1.0).abs() < 0.002);
    assert!((study.rate(1, Norm::Triple).unwrap() - 1.25).abs() < 0.02);
}

#[test]
fn corner_grading_wins_back_the_order() {
    for history in ["0", "3*x^2"] {
        let graded = setup("paper", &[("weight", "balanced"), ("corner_grading", "true"), ("history", history)]);
        let study = planned(&graded, &[128, 256], |plan| {
            plan.eps = vec![1e-4, 1e-8];
            plan.k = vec![3, 4, 5];
        });
        for (index, row) in study.rows().filter(|(_, row)| row.cells == 256) {
            assert!(study.rate(index, Norm::Triple).unwrap() >= row.k as f64 - 0.3, "history {history}: {row:?}");
        }
    }
}

#[test]
fn degree_five_with_grading_gets_below_1e_9_against_a_good_reference() {
    let study = study(&setup("paper", &[("weight", "balanced"), ("corner_grading", "true"), ("k", "5")]), &[512]);
    let row = study.row(0).unwrap();
    assert!((row.errors[Norm::Triple] / 2.90e-10 - 1.0).abs() < 0.02, "{row:?}");
    assert!(row.uncertainty[Norm::Triple] < 0.05 * row.errors[Norm::Triple] && row.mark(Norm::Triple).is_none());
}

#[test]
fn rates_meet_the_prediction_against_any_measure() {
    let manufactured = setup("manufactured", &[("k", "2"), ("q", "4")]);
    for (mesh, against) in
        [(MeshKind::Shishkin, Against::NOverLnN), (MeshKind::BakhvalovS, Against::N), (MeshKind::Duran, Against::H)]
    {
        let study = planned(&manufactured, &[1024, 2048], |plan| {
            plan.meshes = vec![mesh];
            plan.against = Some(against);
            plan.refine = Some(Refine::Space);
        });
        assert!((study.predicted_rate(1, Norm::Triple).unwrap() - 2.0).abs() < RATE_ROUND_OFF);
        // The first cell of a Durán mesh adds a term of order k + ½.
        let most = if mesh == MeshKind::Duran { 2.5 } else { 2.05 };
        assert!((1.95..most).contains(&study.rate(1, Norm::Triple).unwrap()), "{}", study.csv());
    }
    let in_time = planned(&setup("manufactured", &[("k", "6"), ("q", "1")]), &[], |plan| plan.steps = vec![8, 16]);
    assert_eq!(in_time.predicted_rate(1, Norm::SupL2), Some(2.0));
    assert!((in_time.rate(1, Norm::SupL2).unwrap() - 2.0).abs() < 0.1);
}

#[test]
fn steps_scale_with_the_cells_and_q_follows_k_unless_it_is_set() {
    let shape = |changes: &[(&str, &str)]| {
        let study = planned(&setup("manufactured", changes), &[16, 32], |plan| plan.k = vec![2]);
        study.rows().map(|(_, row)| (row.q.unwrap(), row.steps.unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(shape(&[]), [(1, 4), (1, 8)]);
    assert_eq!(shape(&[("q", "0"), ("cells", "16"), ("steps", "3")]), [(0, 3), (0, 6)]);
}

#[test]
fn doubtful_errors_are_marked_everywhere_and_give_no_rate() {
    let exact = study(&setup("textbook", &[("f", ""), ("exact", "x^2")]), &[16, 32]);
    assert_eq!(exact.row(1).unwrap().mark(Norm::L2), Some(Mark::NearRoundOff));
    assert_eq!(exact.rate(1, Norm::L2), None);

    let jumping = study(&setup("cold-start", &[]), &[16, 32]);
    assert_eq!(jumping.row(1).unwrap().mark(Norm::Max), Some(Mark::NearReference));
    assert_eq!(jumping.rate(1, Norm::Max), None);
    assert!(jumping.rate(1, Norm::L2).is_some());
    assert!(jumping.csv().ends_with(",,max\n"));
    assert!(latex_tables(&jumping.tables(&[Norm::Max]), "").contains("e+00{*}"));
    assert!(pgfplots(&[jumping.chart(Norm::Max, Abscissa::Size)], "").contains("not to be trusted"));
}

#[test]
fn a_spike_that_the_mesh_misses_is_not_missed_by_the_error() {
    let error = |changes: &[(&str, &str)]| {
        study(&setup("textbook", &[("eps", "1e-6")]).with(changes).unwrap(), &[64]).row(0).unwrap().errors[Norm::Max]
    };
    // The spike raises u by (√π/2)·e^(1/4)·erfc(1/2).
    assert!((error(&[("f", "1 + exp(-((x - 0.7)/eps)^2)")]) - 0.5456).abs() < SPIKE_ERROR);
    assert!((error(&[("f", ""), ("exact", "sin(x) + exp(-((x - 0.7)/eps)^2)")]) - 1.0).abs() < SPIKE_ERROR);
    assert!(
        (error(&[("f", "1e6*exp(-(1e6*(t - 0.3))^2)"), ("end_time", "1")]) / std::f64::consts::PI.sqrt() - 1.0).abs()
            < PULSE_ERROR
    );
}

#[test]
fn values_of_n_that_round_to_one_mesh_are_one_row() {
    let cells: Vec<usize> = study(&setup("echoes", &[]), &[8, 16, 32, 64]).rows().map(|(_, row)| row.cells).collect();
    assert_eq!(cells, [28, 56]);
}

#[test]
fn the_uniform_row_holds_the_largest_error_over_eps() {
    let study = planned(&setup("textbook", &[]), &[32, 64], |plan| plan.eps = vec![1e-6, 1e-2, 1e-4]);
    let sheet = &study.tables(&[Norm::Triple])[0];
    assert_eq!(sheet.groups[3][0][0], "ε-uniform");
    assert_eq!(sheet.groups[3][0][1..], sheet.groups[1][0][1..]);
}

#[test]
fn a_title_stays_text_in_latex() {
    let study = study(&setup("textbook", &[("title", "\\input{x} 100% $a_1$\n\\end{document} 猫")]), &[16]);
    let latex = latex_tables(&study.tables(&[Norm::L2]), study.origin());
    assert!(
        latex.contains(
            r"\caption{\textbackslash{}input\{x\} 100\% \$a\_1\$ \textbackslash{}end\{document\} {[U+732B]}."
        )
    );
    assert!(latex.lines().all(|line| line.starts_with('%') || !line.contains("\\input")));
}

#[test]
fn without_positive_reaction_an_answer_is_right_or_distrusted() {
    let solve = |changes: &[(&str, &str)]| {
        let discretisation =
            setup("textbook", &[("f", "1"), ("k", "4")]).with(changes).unwrap().resolve()?.discretise()?;
        check_trust(&discretisation)?;
        Ok::<f64, layerlab_setup::Error>(discretisation.solve()?.value(0.5.into(), 1.0)?)
    };
    assert!((solve(&[("a", "0"), ("eps", "1e-3")]).unwrap() / 125_000.0 - 1.0).abs() < ROUND_OFF);
    assert!((solve(&[("a", "-1"), ("eps", "0.1")]).unwrap() - (1.0 / 5_f64.cos() - 1.0)).abs() < SMOOTH_ERROR);
    assert!((solve(&[("a", "-1"), ("end_time", "1")]).unwrap() - 1_f64.exp_m1()).abs() < SMOOTH_ERROR);
    for doubtful in [[("a", "-1"), ("eps", "1e-4")], [("a", "-pi^2"), ("eps", "1")], [("a", "x"), ("eps", "1e-6")]] {
        assert!(solve(&doubtful).unwrap_err().message.contains("cannot be trusted"), "{doubtful:?}");
    }
}

#[test]
fn the_uniform_rate_does_not_mix_meshes() {
    let file = "[problem]\ndomain = [0, 1]\nshift = '0.3*eps'\neps = 0.1\na = 3\nb = -1\nf = 1\nhistory = 1";
    let mut plan = Plan::default();
    plan.eps = vec![0.1, 0.06];
    plan.cells = vec![256, 512];
    let mut study = Study::new(&layerlab_setup::Setup::from_toml(file).unwrap(), &plan).unwrap();
    study.run().unwrap();
    let sheet = &study.tables(&[Norm::Max])[0];
    assert_eq!([&sheet.groups[0][1][2], &sheet.groups[2][1][2]], ["2.98", ""], "{sheet}");
    assert!(sheet.footnotes[0].contains("different meshes"));
}
