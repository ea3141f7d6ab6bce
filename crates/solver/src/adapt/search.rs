//! Rounds at ever finer resolutions, until the error is under the tolerance or something stands in the way.

use super::obstacle::{ErrorParts, at_the_limit};
use super::options::SEARCH;
use crate::Error;
use crate::backend::Backend;
use crate::estimate::{Round, Rounds, largest_share};

/// The best rounds, and why they are not better.
pub(super) struct Outcome {
    pub best: Rounds,
    pub obstacle: Option<String>,
}

/// `report` is given each round that is the best so far, but the last.
pub(super) fn search(
    backend: &mut dyn Backend,
    tolerance: f64,
    report: &mut dyn FnMut(&Rounds),
    progress: &mut dyn FnMut(f64),
) -> Result<Outcome, Error> {
    backend.start(tolerance)?;
    let mut best: Option<Rounds> = None;
    let mut errors = Vec::new();
    let mut singular = 0;
    let mut obstacle = None;
    for _ in 0..SEARCH.most_rounds {
        let best_error = best.as_ref().map_or(f64::INFINITY, |best| largest_share(best, Round::error));
        let rounds = match (backend.solve(progress), &best) {
            (Ok(rounds), _) => rounds,
            (Err(Error::TooLarge(cause)), Some(best)) => {
                obstacle = Some(at_the_limit(cause, best, tolerance, has_gained(&errors, 1)));
                break;
            }
            (Err(Error::NotFound(cause) | Error::Unsolvable(cause)), _) if best_error.is_finite() => {
                obstacle = Some(cause);
                break;
            }
            (Err(error), _) => {
                backend.recover(error)?;
                continue;
            }
        };
        let error = largest_share(&rounds, Round::error);
        if error <= tolerance {
            return Ok(Outcome { best: rounds, obstacle: None });
        }
        let parts = ErrorParts::of(&rounds);
        errors.push(parts.reducible());
        if error <= best_error {
            best = Some(rounds.clone());
            obstacle = Some(parts.obstacle(&rounds, tolerance));
        }
        if parts.looks_singular(&rounds, tolerance) {
            singular += 1;
            if singular == SEARCH.singular_grids {
                return Err(Error::singular());
            }
            backend.refine_everywhere();
            continue;
        }
        let share = SEARCH.aim * tolerance.max(parts.rounding.min(parts.grid)) / parts.reducible();
        if parts.is_at_round_off(tolerance) || has_stalled(&errors, &parts) || !backend.refine(&rounds, share) {
            break;
        }
        if error <= best_error {
            report(&rounds);
        }
    }
    match best {
        Some(best) if best[0].evidence.amplification.is_some() || errors.len() == 1 => Ok(Outcome { best, obstacle }),
        _ => Err(Error::singular()),
    }
}

fn least(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(f64::INFINITY, f64::min)
}

/// Whether the last so many `rounds` have halved the error. `errors` are those of all rounds so far.
fn has_gained(errors: &[f64], rounds: usize) -> bool {
    let (earlier, recent) = errors.split_at(errors.len().saturating_sub(rounds));
    least(recent) <= 0.5 * least(earlier)
}

fn has_stalled(errors: &[f64], last: &ErrorParts) -> bool {
    if last.may_have_grown {
        return !has_gained(errors, 2 * SEARCH.stalled_rounds);
    }
    let is_noise = least(errors) <= SEARCH.like_round_off * last.rounding;
    !has_gained(errors, SEARCH.stalled_rounds * if is_noise { 1 } else { 3 }) && least(errors) < SEARCH.hopeless
}
