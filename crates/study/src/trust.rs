//! Where no theory bounds a solution by its data, it has to earn its trust.

use layerlab_setup::{Error, rounded_text};
use layerlab_solver::Error::{TooLarge, Unsolvable};
use layerlab_solver::{Discretisation, Formula, Point, Stepper};

/// The most by which a trusted solution differs from a finer one, relative to its size.
const TOLERANCE: f64 = 1e-3;
/// The same for a typed equation. There a check is the rule, and not a sign of trouble, so the default mesh should pass.
const TYPED_TOLERANCE: f64 = 1e-2;
/// The answer to an added source only has to show that the problem is well-conditioned.
const RESPONSE_TOLERANCE: f64 = 0.2;
const TIMES: usize = 4;
const PLACES: usize = 2000;

/// Passes where the discretisation [is stable](Discretisation::is_stable). Otherwise the mesh must resolve any
/// oscillation, and a finer solve must agree: to 0.1% for the keys `a`, `b` and `f`, and to 1% for a typed equation.
pub fn check_trust(discretisation: &Discretisation) -> Result<(), Error> {
    if discretisation.is_stable() {
        return Ok(());
    }
    let cause = match discretisation.problem().statement() {
        None => format!("a falls to {}", rounded_text(discretisation.survey().min_a, 3)),
        Some(_) if discretisation.problem().carries_a_front() => {
            "the flow carries a front that the mesh does not follow".into()
        }
        Some(_) => "nothing in the equation bounds the solution".into(),
    };
    let reason = match doubt(discretisation) {
        Ok(None) => return Ok(()),
        Ok(Some(reason)) => reason,
        Err(Unsolvable(reason)) => format!("on a finer mesh {reason}"),
        Err(error) => format!("the finer solve that would check it failed ({error})"),
    };
    Err(Error::new(format!("the result cannot be trusted: {cause}, and {reason}")))
}

fn doubt(discretisation: &Discretisation) -> Result<Option<String>, layerlab_solver::Error> {
    if let Some(wavelength) = discretisation.unresolved_wavelength() {
        let length = rounded_text(wavelength, 2);
        return Ok(Some(format!("the mesh cannot follow oscillations of length {length}. Use a finer uniform mesh")));
    }
    let is_typed = discretisation.problem().statement().is_some();
    let [coarse, fine] = &pair(discretisation)?;
    let places = places(fine);
    let values = [sample(coarse, &places)?, sample(fine, &places)?];
    let gap = distance(&values);
    if is_typed && coarse.problem().end_time.is_none() {
        let size = values[1][0].iter().fold(1.0, |size: f64, u| size.max(u.abs()));
        let responses = [response(coarse, size, &places, &values[0])?, response(fine, size, &places, &values[1])?];
        if distance(&responses) > RESPONSE_TOLERANCE {
            let reason = "a slight change of the source changes it by an amount that depends on the mesh. The problem \
                          is ill-conditioned or has no single solution, or the mesh is too coarse";
            return Ok(Some(reason.into()));
        }
    }
    if gap <= if is_typed { TYPED_TOLERANCE } else { TOLERANCE } {
        return Ok(None);
    }
    Ok(Some(format!("a finer solve differs by {}%. Raise cells, steps or k", rounded_text(100.0 * gap, 2))))
}

/// For each of a few times, the value at each place.
type Values = Vec<Vec<f64>>;

/// What an added source does to `values`, whose size is `size`. Two solves of an ill-conditioned problem can agree
/// where its data are symmetric, or zero; this source is neither.
fn response(
    discretisation: &Discretisation,
    size: f64,
    places: &[Point],
    values: &Values,
) -> Result<Values, layerlab_solver::Error> {
    let survey = discretisation.survey();
    let mut problem = discretisation.problem().clone();
    let [left, right] = problem.domain;
    let length = right - left;
    let terms = [survey.min_a, survey.max_a, survey.min_c / length, survey.max_c / length];
    let height =
        size * terms.into_iter().fold(survey.min_diffusion / length.powi(2), |most, term| most.max(term.abs()));
    let ramp = &(&Formula::x() - &Formula::constant(left - length)) / &Formula::constant(length);
    problem.f = &problem.f + &(&Formula::constant(height) * &(&ramp * &ramp));
    let pushed = sample(&Discretisation::new(&problem, discretisation.method())?, places)?;
    Ok(pushed.iter().zip(values).map(|(new, old)| new.iter().zip(old).map(|(a, b)| a - b).collect()).collect())
}

/// `own` with a finer discretisation, or with a coarser one where that would be beyond the limits.
fn pair(own: &Discretisation) -> Result<[Discretisation; 2], layerlab_solver::Error> {
    let refusal = match finer(own) {
        Err(refusal @ TooLarge(_)) => refusal,
        finer => return Ok([own.clone(), finer?]),
    };
    let mut method = own.method().clone();
    method.cells = own.mesh().cells() / 2;
    method.duran_h = None;
    method.steps = Some(own.steps().div_ceil(2));
    match Discretisation::new(own.problem(), &method) {
        Ok(coarser) if 1.5 * (coarser.mesh().cells() as f64) < own.mesh().cells() as f64 => Ok([coarser, own.clone()]),
        _ => Err(refusal),
    }
}

fn finer(coarse: &Discretisation) -> Result<Discretisation, layerlab_solver::Error> {
    let mut method = coarse.method().clone();
    method.k = (method.k + 2).min(10);
    method.q = Some((coarse.q() + 1).min(9));
    method.cells = 2 * coarse.mesh().cells();
    method.duran_h = None;
    method.steps = Some(2 * coarse.steps());
    method.sigma = None;
    Discretisation::new(coarse.problem(), &method)
}

/// Layers may be thinner than either mesh expects, so the places close in on each layer point too.
fn places(fine: &Discretisation) -> Vec<Point> {
    let mesh = fine.mesh();
    let cells = (0..mesh.cells()).step_by(mesh.cells().div_ceil(PLACES));
    let mut places: Vec<Point> =
        cells.flat_map(|cell| [0.0, 0.37].map(|share| mesh.nodes()[cell].moved(share * mesh.width(cell)))).collect();
    for pair in mesh.layer_points().windows(2) {
        let offsets = (1..40).map(|halvings| (pair[1] - pair[0]) * 0.5_f64.powi(halvings));
        places.extend(offsets.flat_map(|offset| [Point::new(pair[0], offset), Point::new(pair[1], -offset)]));
    }
    places
}

fn sample(discretisation: &Discretisation, places: &[Point]) -> Result<Values, layerlab_solver::Error> {
    let times = match discretisation.problem().end_time {
        Some(end) => (1..=TIMES).map(|i| end * i as f64 / TIMES as f64).collect(),
        None => vec![0.0],
    };
    let mut stepper = Stepper::new(discretisation)?;
    let mut values = Vec::new();
    for t in times {
        let profile = stepper.at(t)?;
        values.push(places.iter().map(|&x| profile.value(x)).collect::<Result<_, _>>()?);
    }
    Ok(values)
}

/// The greatest gap, relative to the size that the finer solution has reached by then.
fn distance([coarse, fine]: &[Values; 2]) -> f64 {
    let mut distance = 0.0_f64;
    let mut size = f64::MIN_POSITIVE;
    for (coarse, fine) in coarse.iter().zip(fine) {
        size = fine.iter().fold(size, |size, u| size.max(u.abs()));
        distance = coarse.iter().zip(fine).fold(distance, |most, (a, b)| most.max((a - b).abs() / size));
    }
    distance
}
