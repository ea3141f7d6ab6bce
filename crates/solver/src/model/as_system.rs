//! A plain equation as a [`System`] of one, for the schemes and degrees that only Newton's method has.

use super::Equation;
use super::problem::{Data, Problem};
use super::system::{Read, Residual, System};
use super::term::{Jump, Term, TermKind};
use super::ties::Tie;
use crate::Formula;

impl System {
    pub fn of_plain(problem: &Problem, equation: &Equation) -> Self {
        let tie = |end: usize| {
            let own = equation.conditions[end].clone();
            vec![Tie { key: own.key, x: own.x, factors: vec![[own.on_value, own.on_slope]], data: own.data }]
        };
        let source = &equation.source;
        let size = Formula::if_less(source, &Formula::constant(0.0), &-source, source);
        let mut system = Self {
            domain: equation.domain,
            end_time: equation.end_time,
            eps: problem.eps,
            unknowns: vec!["u".into()],
            is_linear: true,
            reads: Vec::new(),
            balances: vec![Residual { residual: -source, size, fluxes: Vec::new(), principal: 0 }],
            ties: [0, 1].map(tie),
            initial: vec![equation.initial.substitute(&Formula::x(), &Formula::constant(0.0))],
            guess: None,
            layer_points: problem.layer_points.clone(),
        };
        for term in &equation.terms {
            system.add(term);
        }
        for Jump { factor, jumping } in &equation.point_reactions {
            let u = system.read(0, false, 0.0);
            system.balances[0].fluxes.push([factor * &u, jumping.clone()]);
        }
        let sources = equation.point_sources.iter().map(|Jump { factor, jumping }| [-factor, jumping.clone()]);
        system.balances[0].fluxes.extend(sources);
        let [history, right] = equation.beyond.clone();
        let initial = equation.initial.clone();
        system.write_in_what_lies_beyond(&[Data { history, right, initial, exact: None, guess: None }]);
        system
    }

    fn add(&mut self, Term { kind, coefficient, shift, .. }: &Term) {
        let term = match kind {
            TermKind::Rate => coefficient * &self.read(0, true, *shift),
            TermKind::Reaction => coefficient * &self.read(0, false, *shift),
            TermKind::Convection => coefficient * &self.read(1, false, *shift),
            TermKind::Diffusion => {
                let [slope, curvature] = [1, 2].map(|order| self.read(order, false, *shift));
                self.balances[0].fluxes.push([Formula::constant(-1.0), coefficient * &slope]);
                -&(&(coefficient * &curvature) + &(&coefficient.derivative_x() * &slope))
            }
        };
        self.balances[0].residual = &self.balances[0].residual + &term;
    }

    fn read(&mut self, x_order: usize, is_rate: bool, shift: f64) -> Formula {
        let name = format!("u {x_order} {is_rate} {shift}");
        let input = Formula::input(&name);
        if self.reads.iter().all(|read| read.name != name) {
            self.reads.push(Read { name, unknown: 0, x_order, is_rate, shift, delay: 0.0 });
        }
        input
    }
}
