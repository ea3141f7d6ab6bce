//! A number that is made of a solution: a formula in its derivatives at some places, its integrals, and the unknown
//! constants. A condition is one that is to vanish, and a quantity one that is to be told.

use super::residual::{Argument, distinct_arguments, jumps_in};
use super::term::JUST_BESIDE;
use crate::{Formula, Point};
use layerlab_formula::{Integral, Program, Read, ResidualForm};

/// A derivative of a field at one place. A limit from one side lies just beside that.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PointRead {
    pub argument: Argument,
    pub x: Point,
}

/// See [`Integral`].
#[derive(Clone, Debug)]
pub(crate) struct IntegralTerm {
    pub name: String,
    pub integrand: Formula,
    pub arguments: Vec<Argument>,
    pub limits: [Formula; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Functional {
    pub formula: Formula,
    pub reads: Vec<PointRead>,
    pub integrals: Vec<IntegralTerm>,
}

impl PointRead {
    /// `read` must be at a fixed place.
    pub fn of(read: &Read) -> Self {
        Self {
            argument: Argument::of_read(read),
            x: read.place.as_ref().map_or(Point::default(), |place| Self::place(place, read.side)),
        }
    }

    /// A constant `place`, or just beside it on the `side` ±1.
    pub fn place(place: &Formula, side: i8) -> Point {
        let x = place.point(Point::default(), 0.0);
        if x.rounded().is_finite() { x.moved(f64::from(side) * JUST_BESIDE) } else { x.anchor().into() }
    }

    /// Its name is made of what it reads.
    pub fn new(field: usize, x_order: usize, x: Point) -> Self {
        Self { argument: Argument { x_order, ..Argument::value(&format!("#{field} {x_order} {x:?}"), field) }, x }
    }

    pub fn input(&self) -> Formula {
        Formula::input(&self.argument.name)
    }

    /// −1 for a limit from the left, 1 for one from the right, and else 0.
    pub fn side(&self) -> f64 {
        if self.x.offset().abs() == JUST_BESIDE { self.x.offset().signum() } else { 0.0 }
    }
}

impl IntegralTerm {
    pub fn of(integral: &Integral) -> Self {
        let Integral { name, integrand, limits, reads, .. } = integral.clone();
        Self { name, integrand, limits, arguments: distinct_arguments(reads.iter()) }
    }

    pub fn jumps_in_a_field(&self) -> bool {
        jumps_in(&self.integrand, &self.arguments)
    }

    /// Whether it is one number, and no function of x.
    pub fn is_constant(&self) -> bool {
        !self.integrand.uses_name(Integral::OUTER) && !self.limits.iter().any(Formula::uses_x)
    }

    pub fn change(&mut self, change: &dyn Fn(&Formula) -> Formula) {
        self.integrand = change(&self.integrand);
        self.limits = self.limits.each_ref().map(change);
    }
}

impl Functional {
    /// All its reads must be at fixed places.
    pub fn of(form: &ResidualForm) -> Self {
        Self {
            formula: form.formula.clone(),
            reads: form.reads.iter().map(PointRead::of).collect(),
            integrals: form.integrals.iter().map(IntegralTerm::of).collect(),
        }
    }

    /// `read` − `value`.
    pub fn giving(read: PointRead, value: &Formula) -> Self {
        Self { formula: &read.input() - value, reads: vec![read], integrals: Vec::new() }
    }

    /// The first less the second.
    pub fn difference([first, second]: [PointRead; 2]) -> Self {
        Self { formula: &first.input() - &second.input(), reads: vec![first, second], integrals: Vec::new() }
    }

    /// `formula` at `x`, with its `arguments` read there. They join the reads.
    pub fn read_at(&mut self, formula: &Formula, arguments: &[Argument], x: Point) -> Formula {
        let place = &Formula::constant(x.anchor()) + &Formula::constant(x.offset());
        let mut there = formula.substitute(&place, &Formula::t());
        for argument in arguments.iter().filter(|argument| formula.uses_name(&argument.name)) {
            let name = format!("{} {x:?}", argument.name);
            there = there.with_formula(&argument.name, &Formula::input(&name));
            if self.reads.iter().all(|read| read.argument.name != name) {
                let x = Point::new(x.anchor() + argument.shift, x.offset());
                self.reads.push(PointRead { argument: Argument { name, shift: 0.0, ..argument.clone() }, x });
            }
        }
        there
    }

    /// The names of its reads and its integrals.
    pub fn input_names(&self) -> impl Iterator<Item = String> {
        self.reads.iter().map(|read| &read.argument.name).chain(self.integrals.iter().map(|own| &own.name)).cloned()
    }

    /// Its largest parts that depend on t alone.
    pub fn parts(&self) -> Vec<Formula> {
        Program::new(std::slice::from_ref(&self.formula), &self.input_names().collect::<Vec<_>>()).data().to_vec()
    }

    /// Its formula, with known functions for the fields. Integrals stay inputs.
    pub fn applied_to(&self, known: &[Formula]) -> Formula {
        self.reads.iter().fold(self.formula.clone(), |own, PointRead { argument, x }| {
            let place = &Formula::constant(x.anchor()) + &Formula::constant(x.offset());
            own.with_formula(&argument.name, &argument.of(&known[argument.unknown]).substitute(&place, &Formula::t()))
        })
    }

    pub fn change(&mut self, change: &dyn Fn(&Formula) -> Formula) {
        self.formula = change(&self.formula);
        self.integrals.iter_mut().for_each(|integral| integral.change(change));
    }

    /// Whether all that it reads is at `x`.
    pub fn is_at(&self, x: f64) -> bool {
        self.integrals.is_empty() && self.reads.iter().all(|read| read.x.rounded() == x)
    }
}
