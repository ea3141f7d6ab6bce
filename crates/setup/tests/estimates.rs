//! Estimates against the true errors of random problems. `LAYERLAB_DRAWS` sets how many; run with `--nocapture`
//! for the figures.

#[path = "shared/any_order.rs"]
mod any_order;
#[path = "shared/manufactured.rs"]
mod manufactured;
#[path = "shared/treacherous.rs"]
mod treacherous;

use layerlab_formula::{Formula, Sampler};
use layerlab_setup::{Answer, ResolvedSetup, Setup};
use layerlab_solver::Point;
use manufactured::{Drawn, draw, draw_for_newton};

/// An estimate is no less than the true error, and in the median no more than this multiple.
const MEDIAN_RATIO: f64 = 30.0;
const REFUSED_SHARE: f64 = 0.02;

/// Estimates over true errors.
struct Ratios {
    of_the_largest: f64,
    /// The least and the median over all places and times.
    pointwise: [f64; 2],
}

fn median(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

/// In each cell, and closing in on each feature whether the mesh knows of it or not.
fn places(drawn: &Drawn, answer: &Answer) -> Vec<Point> {
    let mesh = answer.discretisation.mesh();
    let mut places = Vec::new();
    for cell in 0..mesh.cells() {
        places.extend(
            [0.0, 0.07, 0.21, 0.44, 0.62, 0.87].map(|share| mesh.nodes()[cell].moved(share * mesh.width(cell))),
        );
    }
    for &feature in &drawn.features {
        let distances = (1..100).map(|step| 0.7_f64.powi(step));
        places.extend(distances.flat_map(|distance| [-distance, distance].map(|offset| Point::new(feature, offset))));
    }
    places.into_iter().filter_map(|x| mesh.anchored(x).ok()).collect()
}

fn ratios(drawn: &Drawn, exact: &Formula, answer: &Answer) -> Ratios {
    let solution = answer.solution().unwrap();
    let places = places(drawn, answer);
    let mut times = vec![0.0];
    if answer.discretisation.problem().end_time.is_some() {
        let steps = answer.discretisation.times().windows(2);
        times = steps.flat_map(|pair| [0.003, 0.55].map(|share| pair[0] + share * (pair[1] - pair[0]))).collect();
    }
    let mut largest = 0.0_f64;
    let mut pointwise = Vec::new();
    for t in times {
        let (profile, uncertainty) = (solution.at(t).unwrap(), answer.estimate.at(t).unwrap());
        let mut truth = vec![0.0; places.len()];
        Sampler::new(&exact.substitute(&Formula::x(), &Formula::constant(t)), &places).sample(t, &mut truth);
        for (&x, truth) in places.iter().zip(truth) {
            let u = profile.value(x).unwrap();
            largest = largest.max((u - truth).abs());
            pointwise.push(if u == truth { f64::INFINITY } else { uncertainty.of(u, x).unwrap() / (u - truth).abs() });
        }
    }
    let middle = median(&mut pointwise);
    Ratios { of_the_largest: answer.estimate.largest() / largest, pointwise: [pointwise[0], middle] }
}

/// Each quantity that is further from the truth than its estimate says: an unknown constant, and the slope beside each
/// feature.
fn understated_quantities(drawn: &Drawn, known: &ResolvedSetup, answer: &Answer) -> Vec<String> {
    let mut wanted = Vec::new();
    if known.problem.constants() == ["c"] {
        wanted.push(("c".to_string(), known.number("truth", "truth").unwrap()));
    }
    let (t, u) = (known.problem.end_time, known.problem.unknown());
    for slope in known.problem.exact.iter().map(Formula::derivative_x) {
        let places =
            drawn.features.iter().flat_map(|&x| [1e-9, -1e-6, 3e-3, -0.13].map(|offset| format!("{x} + {offset}")));
        for x in places.filter(|x| answer.discretisation.mesh().anchored(known.point(x).unwrap()).is_ok()) {
            let text = if t.is_some() { format!("{u}_x({x})") } else { format!("{u}'({x})") };
            wanted.push((text, slope.value(known.point(&x).unwrap(), t.unwrap_or(0.0))));
        }
    }
    let solution = answer.solution().unwrap();
    let understated = |(text, truth): (String, f64)| {
        let found = known.quantity(&text).unwrap().of(&solution, &answer.estimate).unwrap();
        ((found.value - truth).abs() > found.error).then(|| format!("{text} is {truth}, not {found:?}"))
    };
    wanted.into_iter().filter_map(understated).collect()
}

/// What a set of draws has shown, besides that no error was understated.
struct Summary {
    refused_share: f64,
    median_ratio: f64,
}

fn assert_honest(name: &str, draws: u64, draw: fn(u64) -> Drawn, method: fn(u64, &Drawn) -> String) -> Summary {
    let draws = std::env::var("LAYERLAB_DRAWS").map_or(draws, |text| text.parse().unwrap());
    let mut found = Vec::new();
    let mut faults = Vec::new();
    let mut refused = draws;
    for seed in 0..draws {
        let drawn = draw(seed);
        let file = drawn.file.clone() + &method(seed, &drawn);
        let model = Setup::from_toml(&file).unwrap().resolve().expect(&file);
        let setup = Setup::from_toml(&drawn.file).unwrap();
        let known = drawn
            .truth
            .as_ref()
            .map_or(Ok(setup.clone()), |truth| setup.with(&[("exact", truth)]))
            .unwrap()
            .resolve()
            .expect(&file);
        let answer = model.answer(1e-12);
        let understated = answer.iter().flat_map(|answer| understated_quantities(&drawn, &known, answer));
        faults.extend(understated.map(|fault| format!("seed {seed}: {fault}\n{file}")));
        match answer {
            Ok(answer) if known.problem.exact.is_none() => {
                refused -= u64::from(answer.constants().unwrap()[0].1.error.is_finite())
            }
            Ok(answer) if answer.estimate.largest().is_finite() => {
                for (answer, data) in answer.unknowns().iter().zip(known.problem.data()) {
                    let ratios = ratios(&drawn, &data.exact.unwrap(), answer);
                    let Ratios { of_the_largest, pointwise: [least, _] } = ratios;
                    if of_the_largest.min(least) < 1.0 {
                        faults.push(format!("seed {seed}: {of_the_largest} and {least}\n{file}"));
                    }
                    found.push(ratios);
                }
                refused -= 1;
            }
            Ok(answer) => println!("seed {seed}: {:?}\n{file}", answer.estimate.why_unknown()),
            Err(error) => println!("seed {seed}: {error}\n{file}"),
        }
    }
    let mut columns: [Vec<f64>; 3] = Default::default();
    for Ratios { of_the_largest, pointwise: [least, middle] } in found {
        for (column, ratio) in columns.iter_mut().zip([of_the_largest, least, middle]) {
            column.push(ratio);
        }
    }
    let [of_the_largest, _, pointwise] = columns.each_mut().map(|column| median(column));
    println!(
        "{name}: {refused} of {draws} refused or not known. Estimate ÷ error: of the largest, least {:.2} and median \
         {of_the_largest:.1}; point by point, least {:.2} and median {pointwise:.1}",
        columns[0][0], columns[1][0]
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    Summary { refused_share: refused as f64 / draws as f64, median_ratio: of_the_largest }
}

fn assert_sharp(name: &str, draw: fn(u64) -> Drawn, method: fn(u64, &Drawn) -> String) {
    let Summary { refused_share, median_ratio } = assert_honest(name, 50, draw, method);
    assert!(refused_share <= REFUSED_SHARE);
    // Point by point it is higher by design: the local estimate is at least 1/40 of the largest.
    assert!(median_ratio <= MEDIAN_RATIO);
}

/// Half of the draws go to the default tolerance. Many have no answer in double precision, but not all may be refused.
fn assert_honest_either_way(name: &str, draw: fn(u64) -> Drawn) {
    let method =
        |seed: u64, drawn: &Drawn| if seed.is_multiple_of(2) { String::new() } else { given_mesh(seed / 2, drawn) };
    assert!(assert_honest(name, 16, draw, method).refused_share <= 0.75);
}

fn given_mesh(seed: u64, drawn: &Drawn) -> String {
    let k = (1 + seed % 5).max(drawn.least_degree);
    format!("[method]\nk = {k}\ncells = {}\nsteps = 16\n", 32 << (seed % 4))
}

#[test]
fn solutions_to_a_tolerance_know_their_errors() {
    assert_sharp("to a tolerance", draw, |_, _| String::new());
}

#[test]
fn solutions_on_a_given_mesh_know_their_errors() {
    assert_sharp("on a given mesh", draw, given_mesh);
}

#[test]
fn nonlinear_problems_and_systems_to_a_tolerance_know_their_errors() {
    assert_sharp("by Newton's method, to a tolerance", draw_for_newton, |_, _| String::new());
}

#[test]
fn nonlinear_problems_and_systems_on_a_given_mesh_know_their_errors() {
    assert_sharp("by Newton's method, on a given mesh", draw_for_newton, given_mesh);
}

#[test]
fn unstable_states_of_systems_know_their_errors() {
    assert_honest_either_way("unstable states", treacherous::unstable_state);
}

#[test]
fn bistable_fronts_know_their_errors() {
    assert_honest_either_way("bistable fronts", treacherous::bistable_front);
}

#[test]
fn switches_in_u_know_their_errors() {
    assert_honest_either_way("switches in u", treacherous::switch_in_u);
}

#[test]
fn cancelling_formulas_know_their_errors() {
    assert_honest_either_way("cancelling formulas", treacherous::cancelling_formula);
}

#[test]
fn carried_pulses_know_their_errors() {
    // To a tolerance, a thin pulse only runs into the limit of time.
    assert!(assert_honest("carried pulses", 8, treacherous::carried_pulse, given_mesh).refused_share <= 0.75);
}

/// Some of these draws lose their digits in the source that their solution gives.
fn assert_honest_in_its_family(name: &str, draw: fn(u64) -> Drawn) {
    assert!(assert_honest(name, 24, draw, |_, _| String::new()).refused_share <= 0.25);
}

#[test]
fn higher_orders_know_their_errors() {
    assert_honest_in_its_family("higher orders", any_order::higher_order);
}

#[test]
fn first_order_systems_know_their_errors() {
    assert_honest_in_its_family("first order systems", any_order::first_order_system);
}

#[test]
fn rare_draws_know_their_errors() {
    let draw = |index| match index {
        // The flanks of a spike at an origin.
        0 => any_order::higher_order(332),
        1 => any_order::first_order_system(104),
        2 => any_order::first_order_system(224),
        // Round-off, magnified by 1/ε.
        3 => any_order::first_order_system(799),
        // A slope in the tail of a layer.
        4 => any_order::any_condition(730),
        5 => any_order::infinite_end(511),
        _ => any_order::unknown_constant(1817),
    };
    assert!(assert_honest("rare draws", 7, draw, |_, _| String::new()).refused_share < 0.6);
}

#[test]
fn initial_value_problems_know_their_errors() {
    assert_honest_in_its_family("initial value problems", any_order::initial_value);
}

#[test]
fn singular_ends_and_point_sources_know_their_errors() {
    assert_honest_in_its_family("singular ends and point sources", any_order::singular_end_or_point_source);
}

#[test]
fn integral_terms_know_their_errors() {
    assert_honest_in_its_family("integral terms", any_order::integral_term);
}

#[test]
fn general_conditions_know_their_errors() {
    assert_honest_in_its_family("general conditions", any_order::any_condition);
}

#[test]
fn unknown_constants_know_their_errors() {
    assert_honest_in_its_family("unknown constants", any_order::unknown_constant);
}

#[test]
fn eigenvalues_know_their_errors() {
    assert_honest_in_its_family("eigenvalues", any_order::eigenvalue);
}

#[test]
fn infinite_ends_know_their_errors() {
    assert_honest_in_its_family("infinite ends", any_order::infinite_end);
}

#[test]
fn other_orders_in_time_know_their_errors() {
    assert_honest_in_its_family("other orders in time", any_order::in_time);
}
