//! Where Newton's method starts on a stationary problem.

use super::options::FIND;
use super::state::{DofLayout, State};
use super::steady::Iterate;
use crate::mesh::Tree;
use crate::model::{CompiledModel, Model};
use crate::{Error, Formula, Key};
use nalgebra::{DMatrix, DVector};

/// What the conditions leave open of a line is zero, at this price in the others.
const REGULARISATION: f64 = 1e-13;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Start {
    /// `guess`, or else `exact`.
    Given(Key),
    Line,
    /// For where the equation is singular or undefined on the line, as u″ = u³ and u″ = −1/u are at u = 0.
    Arch,
}

/// For each unknown, the straight line that comes closest to meeting the conditions.
fn lines(model: &Model) -> Vec<Formula> {
    let count = 2 * model.fields.len();
    let length = model.length();
    let mut normal = DMatrix::identity(count, count) * REGULARISATION;
    let mut ends = DVector::zeros(count);
    for end in 0..2 {
        for condition in model.conditions_at(end) {
            // In the values at the two ends.
            let mut row = vec![0.0; count];
            for (field, row) in row.chunks_exact_mut(2).enumerate() {
                let [on_value, on_slope] =
                    [0, 1].map(|order| condition.factor(field, order).value(condition.x.into(), 0.0));
                row.copy_from_slice(&[-on_slope / length, on_slope / length]);
                row[end] += on_value;
            }
            let weight = row.iter().map(|entry| entry * entry).sum::<f64>().recip();
            for i in 0..count {
                ends[i] += weight * row[i] * condition.data.value(condition.x.into(), 0.0);
                for j in 0..count {
                    normal[(i, j)] += weight * row[i] * row[j];
                }
            }
        }
    }
    normal.lu().solve_mut(&mut ends);
    let line = |ends: &[f64]| &Formula::constant(ends[0]) + &(&Formula::constant(ends[1] - ends[0]) * &share(model));
    ends.as_slice().chunks_exact(2).map(line).collect()
}

/// From 0 at the left end to 1 at the right.
fn share(model: &Model) -> Formula {
    &(&Formula::x() - &Formula::constant(model.domain[0])) / &Formula::constant(model.length())
}

impl Start {
    /// In the order in which they are tried.
    pub fn all(model: &Model) -> Vec<Self> {
        match model.guess {
            _ if model.is_linear => vec![Self::Line],
            Some((key, _)) => vec![Self::Given(key)],
            None => vec![Self::Line, Self::Arch],
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Given(Key::Guess) => "the guess",
            Self::Given(key) => key.name(),
            Self::Line => "a straight line",
            Self::Arch => "an arch over a straight line",
        }
    }

    /// `tree` has the origins, and no more cells than they need.
    pub fn iterate(self, compiled: &CompiledModel, tree: &Tree) -> Result<Iterate, Error> {
        let model = &compiled.model;
        let mut tree = tree.clone();
        let formulas = match (self, &model.guess) {
            (Self::Given(key), Some((_, guess))) => {
                tree.resolve(key, guess, FIND.degree, [FIND.guess_resolved; 2])?;
                guess.clone()
            }
            (Self::Arch, _) => {
                let arch = &(&Formula::constant(4.0) * &share(model)) * &(&Formula::constant(1.0) - &share(model));
                lines(model).iter().map(|line| line + &arch).collect()
            }
            _ => lines(model),
        };
        let layout = DofLayout { mesh: tree.mesh().into(), k: FIND.degree, unknowns: compiled.unknowns() };
        Ok(Iterate { state: State::projected(&layout, &|unknown, x| formulas[unknown].value(x, 0.0)), tree })
    }
}
