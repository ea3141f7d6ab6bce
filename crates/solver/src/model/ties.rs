//! The conditions of a system. Each ties the values and slopes of the unknowns at one end.

use super::boundary::Condition;
use super::problem::Data;
use super::statement::Statement;
use super::system::System;
use crate::{Error, Formula};

/// Σ (`factors[j][0]`·u_j + `factors[j][1]`·u_j′) = `data` at `x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tie {
    /// The key of a problem file that it comes from.
    pub key: &'static str,
    pub x: f64,
    pub factors: Vec<[Formula; 2]>,
    pub data: Formula,
}

impl Tie {
    pub fn empty(key: &'static str, x: f64, unknowns: usize, data: Formula) -> Self {
        Self { key, x, factors: vec![[Formula::constant(0.0), Formula::constant(0.0)]; unknowns], data }
    }

    /// Its part in one unknown.
    pub fn on(&self, unknown: usize) -> Condition {
        let [on_value, on_slope] = self.factors[unknown].clone();
        Condition { key: self.key, x: self.x, on_value, on_slope, data: self.data.clone() }
    }

    pub fn holds(&self, unknown: usize) -> bool {
        !self.factors[unknown].iter().all(Formula::is_zero)
    }

    /// The value that it gives this unknown, where it says that and no more.
    pub fn fixed_value(&self, unknown: usize) -> Option<Formula> {
        let is_alone = (0..self.factors.len()).all(|other| self.holds(other) == (other == unknown));
        if is_alone { self.on(unknown).fixed_value() } else { None }
    }

    /// Its left side, for known functions.
    pub fn applied_to(&self, known: &[Formula]) -> Formula {
        let parts = known.iter().enumerate().map(|(unknown, u)| self.on(unknown).applied_to(u));
        parts.fold(Formula::constant(0.0), |sum, part| &sum + &part)
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.factors.as_flattened().iter().chain([&self.data])
    }
}

impl System {
    /// The typed conditions. Where they are too few, an unknown that has none at an end takes `history` or `right`.
    pub(super) fn complete_ties(&self, statement: &Statement, data: &[Data]) -> Result<[Vec<Tie>; 2], Error> {
        let count = self.unknowns.len();
        let (diffusing, others): (Vec<usize>, Vec<usize>) = (0..count).partition(|&unknown| self.diffuses(unknown));
        let each = diffusing.len();
        // A stationary system may have more conditions at one end than at the other, as a beam may.
        let most = if each > 1 && self.end_time.is_none() { 2 * each - 1 } else { each };
        let mut ties = statement.ties(self.domain, most)?;
        let typed = ties[0].len() + ties[1].len();
        for (end, own) in ties.iter_mut().enumerate() {
            let x = self.domain[end];
            let free: Vec<usize> = diffusing.iter().copied().filter(|&u| !own.iter().any(|tie| tie.holds(u))).collect();
            if typed < 2 * each && own.len() + free.len() == each {
                for unknown in free {
                    let Data { history, right, .. } = &data[unknown];
                    let (key, value) = if end == 0 { ("history", history) } else { ("right", right) };
                    let mut tie = Tie::empty(key, x, count, value.clone());
                    tie.factors[unknown][0] = Formula::constant(1.0);
                    own.push(tie);
                }
            }
        }
        if ties[0].len() + ties[1].len() != 2 * each {
            let fault = if typed < 2 * each { "few" } else { "many" };
            let reason = format!("are too {fault}: there are {typed}, and these equations need {}", 2 * each);
            return Err(Error::invalid("conditions", reason));
        }
        for unknown in others {
            if ties.iter().flatten().any(|tie| tie.holds(unknown)) {
                let u = &self.unknowns[unknown];
                return Err(Error::invalid(
                    "conditions",
                    format!("cannot hold {u}, which has no second derivative in x"),
                ));
            }
            // Its slope at an end is a number that nothing else fixes, or reads.
            for (own, x) in ties.iter_mut().zip(self.domain) {
                let mut tie = Tie::empty("conditions", x, count, Formula::constant(0.0));
                tie.factors[unknown][1] = Formula::constant(1.0);
                own.push(tie);
            }
        }
        Ok(ties)
    }
}
