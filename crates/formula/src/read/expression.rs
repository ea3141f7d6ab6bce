//! The syntax tree: what was typed, with names still names. Children stand before their parents.

use crate::function::Function;
use crate::names::Definition;
use crate::print::{Binding, Bindings, LONGEST_PIECE, PERIODIC, number_text, side_text};
use crate::special::SpecialFamily;
use crate::tree::{Op, Orders};
use crate::variables::{Notation, Variable};
use std::ops::{Index, Range};
use std::sync::Arc;

/// The index of an expression in its tree.
pub(crate) type PartId = usize;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Number(f64),
    Constant(Arc<str>, f64),
    Variable(Variable),
    Formal(Arc<str>),
    Unknown(Arc<str>),
    /// A parameter that names no arguments.
    Defined(Arc<Definition>),
    /// One that does, with the number of its primes.
    Applied(Arc<Definition>, u8, Vec<PartId>),
    Neg(PartId),
    Call(Function, PartId),
    /// With its order, if it has one, and its argument.
    Special(SpecialFamily, Option<PartId>, PartId),
    Binary(Op, PartId, PartId),
    Mod(PartId, PartId),
    If(PartId, PartId, PartId),
    Derivative(Orders, PartId),
    /// A function at a place and a time.
    At(PartId, PartId, PartId),
    /// A variable of integration other than x.
    Dummy(Arc<str>),
    /// The integrand, its variable, and the two limits.
    Integral([PartId; 4]),
    /// A place, approached from the right (1) or from the left (−1).
    Side(i8, PartId),
    Dirac(PartId),
    Periodic,
}

/// Whether a bracket that follows may be where the expression is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Callability {
    /// A value: the bracket is a factor.
    Closed,
    /// `u`, `u'` or `p`.
    Head,
    /// `u^2` or `(bu)'`.
    Compound,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Dependence {
    pub x: bool,
    pub t: bool,
    /// The unknown, or an argument that may be given it.
    pub unknown: bool,
    /// A variable of integration other than x.
    pub dummy: bool,
}

impl Dependence {
    pub fn is_constant(self) -> bool {
        self == Self::default()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub expression: Expression,
    pub span: Range<usize>,
    pub uses: Dependence,
    pub shape: Callability,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SyntaxTree {
    pub items: Vec<Item>,
}

impl Index<PartId> for SyntaxTree {
    type Output = Item;
    fn index(&self, part: PartId) -> &Item {
        &self.items[part]
    }
}

impl Expression {
    fn renumbered(&self, parts: &[PartId]) -> Self {
        match *self {
            Self::Applied(ref definition, primes, ref own) => {
                Self::Applied(definition.clone(), primes, own.iter().map(|&a| parts[a]).collect())
            }
            Self::Neg(a) => Self::Neg(parts[a]),
            Self::Call(function, a) => Self::Call(function, parts[a]),
            Self::Special(family, order, a) => Self::Special(family, order.map(|order| parts[order]), parts[a]),
            Self::Binary(op, a, b) => Self::Binary(op, parts[a], parts[b]),
            Self::Mod(a, b) => Self::Mod(parts[a], parts[b]),
            Self::If(a, b, c) => Self::If(parts[a], parts[b], parts[c]),
            Self::Derivative(orders, a) => Self::Derivative(orders, parts[a]),
            Self::At(a, x, t) => Self::At(parts[a], parts[x], parts[t]),
            Self::Integral(own) => Self::Integral(own.map(|a| parts[a])),
            Self::Side(side, a) => Self::Side(side, parts[a]),
            Self::Dirac(a) => Self::Dirac(parts[a]),
            _ => self.clone(),
        }
    }

    pub fn children(&self) -> impl Iterator<Item = PartId> {
        let (parts, count) = match *self {
            Self::Neg(a) | Self::Call(_, a) | Self::Derivative(_, a) | Self::Special(_, None, a) => ([a, 0, 0], 1),
            Self::Side(_, a) | Self::Dirac(a) => ([a, 0, 0], 1),
            Self::Binary(_, a, b) | Self::Mod(a, b) | Self::Special(_, Some(a), b) => ([a, b, 0], 2),
            Self::If(a, b, c) | Self::At(a, b, c) => ([a, b, c], 3),
            _ => ([0; 3], 0),
        };
        let arguments = match self {
            Self::Applied(.., arguments) => &arguments[..],
            Self::Integral(arguments) => arguments,
            _ => &[],
        };
        parts.into_iter().take(count).chain(arguments.iter().copied())
    }
}

/// A range of printed text, and the range of the typed text that it came from.
pub(crate) type Origin = (Range<usize>, Range<usize>);

enum PrintStep {
    Text(String),
    Part(PartId, Binding),
    /// The part that began at this character is printed.
    End(PartId, usize),
}

impl SyntaxTree {
    pub fn push(&mut self, expression: Expression, span: Range<usize>) -> PartId {
        let mut uses = self.own_uses(&expression);
        let mut shape = Callability::Closed;
        let skipped = usize::from(matches!(expression, Expression::At(..)));
        for child in expression.children().skip(skipped).map(|child| &self[child]) {
            uses = Dependence {
                x: uses.x || child.uses.x,
                t: uses.t || child.uses.t,
                unknown: uses.unknown || child.uses.unknown,
                dummy: uses.dummy || child.uses.dummy,
            };
            if child.shape != Callability::Closed && !child.uses.is_constant() {
                shape = Callability::Compound;
            }
        }
        if let Expression::Integral([_, variable, low, high]) = expression {
            uses.dummy = false;
            uses.x &= !self[variable].uses.x || self[low].uses.x || self[high].uses.x;
        }
        let shape = match expression {
            Expression::Unknown(_) | Expression::Defined(_) => Callability::Head,
            Expression::Formal(_) => Callability::Compound,
            Expression::Derivative(_, a) | Expression::Binary(Op::Pow, a, _) if self[a].shape == Callability::Head => {
                if matches!(expression, Expression::Derivative(..)) {
                    Callability::Head
                } else {
                    Callability::Compound
                }
            }
            Expression::Derivative(..) => Callability::Compound,
            Expression::At(..) | Expression::Applied(..) | Expression::Integral(_) => Callability::Closed,
            _ => shape,
        };
        self.items.push(Item { expression, span, uses, shape });
        self.items.len() - 1
    }

    /// What an expression uses beside its children.
    fn own_uses(&self, expression: &Expression) -> Dependence {
        match expression {
            Expression::Variable(variable) => {
                Dependence { x: *variable == Variable::Space, t: *variable == Variable::Time, ..Dependence::default() }
            }
            Expression::Unknown(_) | Expression::Formal(_) => Dependence { unknown: true, ..Dependence::default() },
            Expression::Dummy(_) => Dependence { dummy: true, ..Dependence::default() },
            Expression::At(function, ..) => {
                Dependence { unknown: self[*function].uses.unknown, ..Dependence::default() }
            }
            Expression::Defined(definition) | Expression::Applied(definition, ..) => {
                let is_free = |variable| !definition.formals.contains(&crate::names::Formal::Variable(variable));
                let x = definition.body.uses_x() && is_free(Variable::Space);
                Dependence { x, t: definition.body.uses_t() && is_free(Variable::Time), ..Dependence::default() }
            }
            _ => Dependence::default(),
        }
    }

    pub fn is_variable(&self, part: PartId, variable: Variable) -> bool {
        matches!(self[part].expression, Expression::Variable(own) if own == variable)
    }

    /// Whether `part` is ∞, with any signs.
    pub fn is_infinite(&self, mut part: PartId) -> bool {
        while let Expression::Neg(a) = self[part].expression {
            part = a;
        }
        matches!(self[part].expression, Expression::Number(f64::INFINITY))
    }

    /// `sides` with `variable` set to the part `place` of the tree `other`.
    pub fn at_place(&self, sides: &[PartId], variable: Variable, other: &Self, place: PartId) -> (Self, Vec<PartId>) {
        let mut tree = other.clone();
        let mut parts: Vec<PartId> = Vec::with_capacity(self.items.len());
        // For each part, its copy in which the variable is still free: a derivative is taken before it is set.
        let mut free: Vec<PartId> = Vec::with_capacity(self.items.len());
        for Item { expression, span, uses, .. } in &self.items {
            free.push(tree.push(expression.renumbered(&free), span.clone()));
            let own = free[free.len() - 1];
            let is_used = uses.unknown || if variable == Variable::Space { uses.x } else { uses.t };
            let placed = match *expression {
                Expression::Variable(own) if own == variable => {
                    parts.push(place);
                    continue;
                }
                Expression::Unknown(_) | Expression::Defined(_) | Expression::Derivative(..) if is_used => {
                    let [x, t] = [Variable::Space, Variable::Time].map(|own| {
                        if own == variable { place } else { tree.push(Expression::Variable(own), span.clone()) }
                    });
                    Expression::At(own, x, t)
                }
                Expression::At(function, x, t) => Expression::At(free[function], parts[x], parts[t]),
                Expression::Integral([integrand, own, low, high]) if self.is_variable(own, variable) => {
                    Expression::Integral([free[integrand], free[own], parts[low], parts[high]])
                }
                _ => expression.renumbered(&parts),
            };
            parts.push(tree.push(placed, span.clone()));
        }
        (tree, sides.iter().map(|&side| parts[side]).collect())
    }

    /// For each part up to `root`, whether it lies below `root`.
    pub fn below(&self, root: PartId) -> Vec<bool> {
        let mut is_below = vec![false; root + 1];
        is_below[root] = true;
        for part in (0..=root).rev() {
            if is_below[part] {
                self[part].expression.children().for_each(|child| is_below[child] = true);
            }
        }
        is_below
    }

    /// Plain text that reads back as `root`, and where each of its parts was typed.
    pub fn text(&self, root: PartId, notation: &Notation) -> (String, Vec<Origin>) {
        let (mut text, mut length, mut origins) = (String::new(), 0, Vec::new());
        let mut steps = vec![PrintStep::Part(root, Binding::Sum)];
        // What is cut short here is too long for a key, and is refused as that.
        while let Some(step) = steps.pop().filter(|_| length < LONGEST_PIECE) {
            match step {
                PrintStep::Text(piece) => {
                    length += piece.chars().count();
                    text += &piece;
                }
                PrintStep::End(part, start) => origins.push((start..length, self[part].span.clone())),
                PrintStep::Part(part, at_least) => {
                    let (binding, mut own) = self.steps(part, notation);
                    if binding < at_least {
                        own.insert(0, PrintStep::Text("(".into()));
                        own.push(PrintStep::Text(")".into()));
                    }
                    steps.push(PrintStep::End(part, length));
                    steps.extend(own.into_iter().rev());
                }
            }
        }
        (text, origins)
    }

    fn steps(&self, part: PartId, notation: &Notation) -> (Binding, Vec<PrintStep>) {
        let text = |text: &str| PrintStep::Text(text.into());
        let call = |head: PrintStep, arguments: &[PartId]| {
            let mut steps = vec![head];
            for (index, &argument) in arguments.iter().enumerate() {
                steps.extend([text(if index == 0 { "(" } else { ", " }), PrintStep::Part(argument, Binding::Or)]);
            }
            steps.push(text(")"));
            steps
        };
        let steps = match &self[part].expression {
            Expression::Number(value) => vec![text(&number_text(*value))],
            Expression::Constant(name, _) | Expression::Formal(name) | Expression::Unknown(name) => vec![text(name)],
            Expression::Dummy(name) => vec![text(name)],
            Expression::Integral(parts) => call(text("int"), parts),
            &Expression::Side(side, a) => vec![PrintStep::Part(a, Binding::Sign), text(side_text(side))],
            &Expression::Dirac(a) => call(text("dirac"), &[a]),
            Expression::Periodic => vec![text(PERIODIC)],
            Expression::Variable(variable) => vec![text(notation.variables.name(*variable))],
            Expression::Defined(definition) => vec![text(&definition.name)],
            Expression::Applied(definition, primes, arguments) => {
                call(text(&format!("{}{}", definition.name, "'".repeat((*primes).into()))), arguments)
            }
            &Expression::Neg(a) => return (Binding::Sign, vec![text("-"), PrintStep::Part(a, Binding::Power)]),
            &Expression::Call(function, a) => call(text(function.name()), &[a]),
            own @ Expression::Special(family, ..) => call(text(family.name()), &own.children().collect::<Vec<_>>()),
            &Expression::Binary(op @ (Op::Min | Op::Max), a, b) => call(text(op.text()), &[a, b]),
            &Expression::Binary(op, a, b) => {
                let Bindings { own, left, right } = op.bindings();
                return (own, vec![PrintStep::Part(a, left), text(op.text()), PrintStep::Part(b, right)]);
            }
            &Expression::Mod(a, b) => call(text("mod"), &[a, b]),
            &Expression::If(a, b, c) => call(text("if"), &[a, b, c]),
            &Expression::Derivative(orders, a) => {
                let is_bare = matches!(
                    self[a].expression,
                    Expression::Number(_)
                        | Expression::Constant(..)
                        | Expression::Variable(_)
                        | Expression::Applied(..)
                );
                let operand = if is_bare { call(text(""), &[a]) } else { vec![PrintStep::Part(a, Binding::Atom)] };
                operand.into_iter().chain([text(&notation.mark(orders))]).collect()
            }
            &Expression::At(a, x, t) => {
                // With both arguments a bracket is never a factor.
                let is_plain = !notation.has_time
                    && self.is_variable(t, Variable::Time)
                    && (self[a].uses.unknown || !notation.variables.has_time());
                call(PrintStep::Part(a, Binding::Atom), &[x, t][..if is_plain { 1 } else { 2 }])
            }
        };
        (Binding::Atom, steps)
    }
}
