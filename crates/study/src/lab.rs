//! Computes the rows of studies, and keeps the references between them.

use crate::ladder::{Ladder, Measured, Question};
use crate::papers_reference::{papers_reference, uses_papers_reference};
use crate::{Job, Measure, Row, collocated};
use layerlab_setup::SetupError;
use layerlab_solver::{Discretisation, Norms, Problem, Stepper, Steps, TimeRule, measure, measure_exactly};
use std::sync::{Arc, Mutex, PoisonError};
use web_time::Instant;

const KEPT_PROBLEMS: usize = 4;
/// A browser's clock ticks in tenths of a millisecond, so a short solve is repeated for this long.
const LEAST_SECONDS: f64 = 2e-3;

/// Bounds the repeats where a browser has coarsened its clock.
const MOST_RUNS: u32 = 100;

/// Measures errors, and keeps the references of the last few problems. Several threads may share one.
#[derive(Default)]
pub struct Lab {
    /// The most recently used comes last.
    ladders: Mutex<Vec<Arc<Ladder>>>,
}

impl Lab {
    /// The rows of a job, for [`crate::Study::fill`]. `progress` receives the share that is done, where that is known.
    pub fn run(&self, job: &Job, progress: impl FnMut(f64)) -> Result<Vec<Row>, SetupError> {
        let candidates: Vec<_> =
            job.setups.iter().map(|setup| setup.resolve()?.discretise()).collect::<Result<_, _>>()?;
        let mut rows: Vec<Row> =
            candidates.iter().map(|candidate| self.row(candidate, job)).collect::<Result<_, _>>()?;
        if let Some(first) = candidates.first()
            && job.measure == Measure::True
            && uses_papers_reference(first)
        {
            let steps = candidates.iter().map(Steps::marching).collect::<Result<_, _>>()?;
            let published =
                measure(steps, Steps::marching(&papers_reference(first)?)?, None, TimeRule::Published, progress)?;
            // The paper's reference is judged by how far it takes each error from what our own reference gives.
            for (row, errors) in rows.iter_mut().zip(published) {
                row.uncertainty =
                    Norms::from_fn(|norm| row.uncertainty[norm] + (errors.norms[norm] - row.errors[norm]).abs());
                row.errors = errors.norms;
            }
        }
        Ok(rows)
    }

    fn row(&self, candidate: &Discretisation, job: &Job) -> Result<Row, SetupError> {
        let seconds = seconds_to_solve(candidate)?;
        let Measured { errors, uncertainty, .. } = match job.measure {
            Measure::True => self.measure(candidate, job.nodal)?,
            Measure::TwoMesh => {
                let halved = Steps::marching(&job.halving.of(candidate)?)?;
                let mut errors =
                    measure(vec![Steps::marching(candidate)?], halved, None, time_rule(candidate), |_| {})?;
                Measured { errors: errors.remove(0), uncertainty: Norms::default(), rung: None }
            }
        };
        let row = Row::new(candidate, job.measure);
        Ok(Row { seconds, errors: errors.norms, round_off: errors.round_off, uncertainty, ..row })
    }

    /// With `nodal`, the reference is made good enough for that norm too.
    pub(crate) fn measure(&self, candidate: &Discretisation, nodal: bool) -> Result<Measured, SetupError> {
        let rule = time_rule(candidate);
        Ok(match &candidate.problem().exact {
            Some(exact) => {
                if candidate.problem().is_collocated() {
                    // Its mesh serves the quadrature.
                    collocated::check_same_domain(candidate, &Discretisation::reference(candidate.problem(), 1)?)?;
                }
                let errors = measure_exactly(Steps::marching(candidate)?, exact, rule)?;
                Measured { uncertainty: errors.unseen, errors, rung: None }
            }
            None => self.ladder(candidate.problem()).measure(Question { candidate, rule, nodal })?,
        })
    }

    pub(crate) fn ladder(&self, problem: &Problem) -> Arc<Ladder> {
        let mut ladders = self.ladders.lock().unwrap_or_else(PoisonError::into_inner);
        let known = ladders.iter().position(|ladder| ladder.problem == *problem);
        let ladder = match known {
            Some(index) => ladders.remove(index),
            None => Arc::new(Ladder::new(problem.clone())),
        };
        if ladders.len() == KEPT_PROBLEMS {
            ladders.remove(0);
        }
        ladders.push(ladder.clone());
        ladder
    }
}

fn time_rule(candidate: &Discretisation) -> TimeRule {
    if candidate.method().as_published { TimeRule::Published } else { TimeRule::Full }
}

fn seconds_to_solve(candidate: &Discretisation) -> Result<f64, SetupError> {
    let start = Instant::now();
    let mut runs = 0;
    while runs == 0 || (start.elapsed().as_secs_f64() < LEAST_SECONDS && runs < MOST_RUNS) {
        Stepper::new(candidate)?.at(candidate.problem().end_time.unwrap_or(0.0))?;
        runs += 1;
    }
    Ok(start.elapsed().as_secs_f64() / f64::from(runs))
}
