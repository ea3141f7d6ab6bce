//! The estimate as callers see it: of a whole solution, and at one place and time.

use super::options::ESTIMATE;
use super::round::{Round, Rounds};
use crate::{Error, Point, Profile};

/// Formulas keep an offset apart from its anchor below this share of that.
const KEPT_APART: f64 = 1e-5;

/// How far a solution may be from the truth. It is infinite where that is not known.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// Empty where there is no reference.
    pub(crate) references: Rounds,
    /// Of each unknown from its reference.
    pub(crate) distances: Vec<f64>,
    pub(crate) obstacle: Option<String>,
}

/// An [`Estimate`] at one time.
#[derive(Clone, Debug)]
pub struct Uncertainty<'a> {
    /// With its profile and its step, which is `None` at t = 0.
    reference: Option<(&'a Round, Profile, Option<usize>)>,
    t: f64,
}

impl Estimate {
    /// The greatest absolute error, of any unknown. Where the data jump, it holds from [`Self::settling_time`] after
    /// that on.
    pub fn largest(&self) -> f64 {
        self.errors().map(|[error, _]| error).reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// About max |u|, of any unknown.
    pub fn size(&self) -> f64 {
        self.errors().map(|[_, size]| size).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// [`Self::largest`] as a share of max |u|; in a system, the greatest such share of any unknown.
    pub fn relative(&self) -> f64 {
        let shares = self.errors().map(|[error, size]| error / size.max(f64::MIN_POSITIVE));
        shares.reduce(f64::max).unwrap_or(f64::INFINITY)
    }

    /// Each unknown's error and size.
    fn errors(&self) -> impl Iterator<Item = [f64; 2]> {
        self.references.iter().zip(&self.distances).map(|(round, distance)| {
            [
                if round.is_ambiguous() { f64::INFINITY } else { ESTIMATE.margin * distance + round.error() },
                round.size(),
            ]
        })
    }

    /// That of the unknown with this index alone. It is not known where there is no such unknown.
    pub fn unknown(&self, index: usize) -> Self {
        Self {
            references: self.references.get(index).cloned().into_iter().collect(),
            distances: self.distances.get(index).copied().into_iter().collect(),
            obstacle: self.obstacle.clone(),
        }
    }

    /// Whether the true solution is 0, as far as doubles tell. [`Self::size`] is then that of the terms that cancel.
    pub fn is_of_zero(&self) -> bool {
        self.references.first().is_some_and(|round| round.is_zero)
    }

    /// Why the error is not known, if it is not.
    pub fn why_unknown(&self) -> Option<&str> {
        if self.references.first().is_some_and(|round| round.is_ambiguous()) {
            return Some(
                "the eigenvalue is multiple, or too close to another to tell, so this is one of many modes; the eigenvalue itself holds",
            );
        }
        self.largest().is_infinite().then(|| self.obstacle.as_deref().unwrap_or("two solves do not agree yet"))
    }

    /// Where initial or boundary data jump: the short time after that for which only [`Self::at`] holds.
    pub fn settling_time(&self) -> Option<f64> {
        let jumps = &self.references.first()?.jumps;
        (!jumps.times.is_empty()).then_some(jumps.settling)
    }

    /// The errors of the first unknown at one time, which a stationary problem ignores.
    pub fn at(&self, t: f64) -> Result<Uncertainty<'_>, Error> {
        let Some(round) = self.references.first() else { return Ok(Uncertainty { reference: None, t }) };
        let step = round.evidence.check.locate_time(t)?.map(|(step, _)| step);
        Ok(Uncertainty { reference: Some((round, round.evidence.solution.at(t)?, step)), t })
    }
}

/// Unless its offset is small, a typed place has been rounded to a double.
fn a_rounding_away(x: Point) -> Point {
    let is_rounded = x.offset().abs() >= KEPT_APART * x.anchor().abs();
    if is_rounded && x.offset() != 0.0 { x.moved(-(f64::EPSILON * x.rounded()).copysign(x.offset())) } else { x }
}

impl Uncertainty<'_> {
    /// How far `value` may be from u at `x`.
    pub fn of(&self, value: f64, x: Point) -> Result<f64, Error> {
        let Some((round, profile, step)) = &self.reference else { return Ok(f64::INFINITY) };
        let (cut, beyond) = round.evidence.check.within_the_cut(x);
        if beyond != 0.0 {
            let (length, at_the_cut) = (round.evidence.check.model().length(), self.of(profile.value(cut)?, cut)?);
            let of_the_tail = if profile.grows_at(cut)? {
                ESTIMATE.safety * at_the_cut * beyond.abs() / length
            } else {
                profile.slope(cut)?.abs() * length
            };
            return Ok(ESTIMATE.margin * (value - profile.value(x)?).abs() + at_the_cut + of_the_tail);
        }
        let x = round.evidence.check.mesh().anchored(x)?;
        if round.is_ambiguous() {
            return Ok(f64::INFINITY);
        }
        let (model, field) = (round.evidence.check.model(), round.evidence.solution.index());
        let fixed = model.fixed_values(field).find(|(end, _)| x == (*end).into()).map(|(_, value)| value);
        let given = |truth: f64| (truth, ESTIMATE.roundings_of_a_datum * f64::EPSILON * truth.abs());
        let (truth, error) = match (*step, fixed) {
            (None, _) if model.fields[field].has_rate() => given(model.fields[field].initial.value(x, 0.0)),
            (None, _) => return Ok(f64::INFINITY),
            (Some(_), Some(fixed)) => given(fixed.value(x, self.t)),
            (Some(step), None) => {
                let truth = profile.value(x)?;
                (truth, round.error_at(x, step) + (profile.value(a_rounding_away(x))? - truth).abs())
            }
        };
        let sum = ESTIMATE.margin * (value - truth).abs() + error;
        Ok(if sum.is_nan() { f64::INFINITY } else { sum })
    }
}
