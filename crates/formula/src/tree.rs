//! A formula is a list of nodes, children before parents, with equal subtrees stored once.
//! Every pass over it is a loop, so no formula is too long for the stack.

use crate::builder::Builder;
use crate::function::Function;
use crate::special::Special;
use std::{ops, sync::Arc};

pub(crate) type Id = usize;

/// A double that can be a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bits(u64);

impl Bits {
    pub const fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    /// A product in a derivative: a factor that has underflowed beats one that has overflowed.
    Chain,
    Div,
    Pow,
    Min,
    Max,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    Unequal,
    And,
    Or,
}

impl Op {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual | Self::Equal | Self::Unequal)
    }

    pub fn is_condition(self) -> bool {
        self.is_comparison() || matches!(self, Self::And | Self::Or)
    }
}

/// How often something is differentiated by x and by t.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Orders {
    pub x: u8,
    pub t: u8,
}

impl Orders {
    /// The highest order that is read. What is solved is for the solver to say.
    pub const MOST: u8 = 8;

    pub const fn in_x(x: u8) -> Self {
        Self { x, t: 0 }
    }

    pub const fn in_t(t: u8) -> Self {
        Self { x: 0, t }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x.saturating_add(other.x), t: self.t.saturating_add(other.t) }
    }

    pub fn total(self) -> u8 {
        self.x.saturating_add(self.t)
    }
}

/// The kinds from `Unknown` on have no value. They occur only within an equation, and in the form that is printed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(Bits),
    Named(Arc<str>, Bits),
    X,
    T,
    Neg(Id),
    Call(Function, Id),
    Special(Special, Id),
    Binary(Op, Id, Id),
    If(Id, Id, Id),
    Unknown(Arc<str>),
    /// Of something that has the unknown in it.
    Derivative(Orders, Id),
    /// The unknown or a derivative of it, at a place and a time.
    At(Id, Id, Id),
    /// The name of a function, the number of its primes, and its argument or a list of them.
    Applied(Id, u8, Id),
    /// Arguments, and one more.
    List(Id, Id),
    /// A variable of integration other than x.
    Dummy(Arc<str>),
    /// An integrand, and its variable.
    Differential(Id, Id),
    /// A differential, and the two limits.
    Integral(Id, Id, Id),
    /// A place, approached from the right (1) or from the left (−1).
    Side(i8, Id),
    Dirac(Id),
    /// The condition of that name.
    Periodic,
}

impl Node {
    pub fn children(&self) -> impl Iterator<Item = Id> {
        let (ids, count) = match *self {
            Self::Neg(a) | Self::Call(_, a) | Self::Special(_, a) | Self::Derivative(_, a) => ([a, 0, 0], 1),
            Self::Side(_, a) | Self::Dirac(a) => ([a, 0, 0], 1),
            Self::Binary(_, a, b) | Self::Applied(a, _, b) | Self::List(a, b) | Self::Differential(a, b) => {
                ([a, b, 0], 2)
            }
            Self::If(a, b, c) | Self::At(a, b, c) | Self::Integral(a, b, c) => ([a, b, c], 3),
            _ => ([0; 3], 0),
        };
        ids.into_iter().take(count)
    }

    /// Whether it is a step or a comparison.
    pub fn may_jump(&self) -> bool {
        match self {
            Self::Call(Function::Sign | Function::Heaviside | Function::Floor | Function::Ceil, _) => true,
            Self::Special(special, _) => special.may_jump(),
            Self::Binary(op, ..) => op.is_comparison(),
            _ => false,
        }
    }

    pub fn renumbered(&self, ids: &[Id]) -> Self {
        match *self {
            Self::Neg(a) => Self::Neg(ids[a]),
            Self::Call(function, a) => Self::Call(function, ids[a]),
            Self::Special(ref special, a) => Self::Special(special.clone(), ids[a]),
            Self::Binary(op, a, b) => Self::Binary(op, ids[a], ids[b]),
            Self::If(a, b, c) => Self::If(ids[a], ids[b], ids[c]),
            Self::Derivative(orders, a) => Self::Derivative(orders, ids[a]),
            Self::At(a, x, t) => Self::At(ids[a], ids[x], ids[t]),
            Self::Applied(name, primes, a) => Self::Applied(ids[name], primes, ids[a]),
            Self::List(a, b) => Self::List(ids[a], ids[b]),
            Self::Differential(a, b) => Self::Differential(ids[a], ids[b]),
            Self::Integral(a, b, c) => Self::Integral(ids[a], ids[b], ids[c]),
            Self::Side(side, a) => Self::Side(side, ids[a]),
            Self::Dirac(a) => Self::Dirac(ids[a]),
            _ => self.clone(),
        }
    }
}

/// Which variables a node depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Uses {
    pub x: bool,
    pub t: bool,
}

/// A function of `x` and `t`. Named constants have the values they had when it was read.
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) nodes: Arc<[Node]>,
    /// What is printed where `nodes` would be too long: the same, with its parameters as names.
    abridged: Option<Arc<Formula>>,
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }
}

impl Formula {
    /// Derivatives and parameters may make a formula of up to so many operations.
    pub(crate) const MAX_SIZE: usize = 40_000;
    pub(crate) const TOO_LARGE: &str = "written out, this has more than 40,000 operations";

    pub(crate) fn of(nodes: impl IntoIterator<Item = Node>) -> Self {
        Self { nodes: nodes.into_iter().collect(), abridged: None }
    }

    pub(crate) fn printed_as(self, abridged: Option<Self>) -> Self {
        Self { abridged: abridged.map(Arc::new), ..self }
    }

    pub(crate) fn printed(&self) -> &Self {
        self.abridged.as_deref().unwrap_or(self)
    }

    /// The formula that is `value` everywhere.
    pub fn constant(value: f64) -> Self {
        Self::of([Node::Number(Bits::new(value))])
    }

    /// The variable `x`.
    pub fn x() -> Self {
        Self::of([Node::X])
    }

    /// The variable `t`.
    pub fn t() -> Self {
        Self::of([Node::T])
    }

    /// `then` where `left < right`, and `otherwise` elsewhere. The branch not taken may overflow.
    pub fn if_less(left: &Self, right: &Self, then: &Self, otherwise: &Self) -> Self {
        let mut builder = Builder::default();
        let [left, right, then, otherwise] = [left, right, then, otherwise].map(|part| builder.import(part));
        let condition = builder.binary(Op::Less, left, right);
        let root = builder.push(Node::If(condition, then, otherwise));
        builder.finish(root)
    }

    /// This formula with `x` and `t` replaced.
    pub fn substitute(&self, x: &Self, t: &Self) -> Self {
        if !self.uses_x() && !self.uses_t() {
            return self.clone();
        }
        let mut builder = Builder::default();
        let x = builder.import(x);
        let t = builder.import(t);
        let root = builder.import_at(self, x, t);
        builder.finish(root)
    }

    /// This formula with another value for the constant `name`.
    pub fn with_constant(&self, name: &str, value: f64) -> Self {
        let changed = |node: &Node| match node {
            Node::Named(own, _) if **own == *name => Node::Named(own.clone(), Bits::new(value)),
            _ => node.clone(),
        };
        Self { abridged: self.abridged.clone(), ..Self::of(self.nodes.iter().map(changed)) }
    }

    /// A constant that has no value yet. It may be an input of a [`crate::Program`].
    pub fn input(name: &str) -> Self {
        Self::of([Node::Named(name.into(), Bits::new(f64::NAN))])
    }

    /// This formula with another in place of the constant `name`.
    pub fn with_formula(&self, name: &str, other: &Self) -> Self {
        let mut builder = Builder::default();
        let other = builder.import(other);
        let mut ids = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            ids.push(match *node {
                Node::Named(ref own, _) if **own == *name => other,
                Node::Binary(op @ Op::Add, a, b) => builder.simplified(op, ids[a], ids[b]),
                _ => builder.push(node.renumbered(&ids)),
            });
        }
        builder.finish(ids[self.root()])
    }

    /// Whether `x` occurs, even where it cancels.
    pub fn uses_x(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::X))
    }

    /// Whether `t` occurs, even where it cancels.
    pub fn uses_t(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::T))
    }

    /// Whether the constant `name` occurs.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn uses_name(&self, name: &str) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Named(own, _) if **own == *name))
    }

    /// Whether this is a constant with the value 0. `x - x` is not.
    pub fn is_zero(&self) -> bool {
        !self.uses_x() && !self.uses_t() && self.value(0.0.into(), 0.0) == 0.0
    }

    /// The number of distinct operations, a measure of the cost of evaluation.
    /// Serves `layerlab-solver` only.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn has_unknown(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Unknown(_)))
    }

    pub(crate) fn uses_any(&self, names: &[Arc<str>]) -> bool {
        names.iter().any(|name| self.uses_name(name))
    }

    pub(crate) fn root(&self) -> Id {
        self.nodes.len() - 1
    }

    pub(crate) fn uses(&self) -> Vec<Uses> {
        let mut all: Vec<Uses> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            all.push(Uses {
                x: *node == Node::X || node.children().any(|child| all[child].x),
                t: *node == Node::T || node.children().any(|child| all[child].t),
            });
        }
        all
    }

    fn is(&self, number: f64) -> bool {
        matches!(*self.nodes, [Node::Number(own)] if own.get() == number)
    }

    fn combined(&self, op: Op, other: &Self) -> Self {
        // Sums start from zero.
        if op == Op::Add && self.is(0.0) {
            return other.clone();
        }
        if other.is(if matches!(op, Op::Add | Op::Sub) { 0.0 } else { 1.0 }) {
            return self.clone();
        }
        let mut builder = Builder::default();
        let left = builder.import(self);
        let right = builder.import(other);
        let root = builder.simplified(op, left, right);
        let is_abridged = self.abridged.is_some() || other.abridged.is_some();
        builder.finish(root).printed_as(is_abridged.then(|| self.printed().combined(op, other.printed())))
    }
}

macro_rules! arithmetic {
    ($($name:ident $method:ident),*) => {$(
        impl ops::$name for &Formula {
            type Output = Formula;
            fn $method(self, other: Self) -> Formula {
                self.combined(Op::$name, other)
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl ops::Neg for &Formula {
    type Output = Formula;
    fn neg(self) -> Formula {
        let negated = match self.nodes[self.root()] {
            Node::Neg(inner) => Formula::below(&self.nodes, inner),
            _ if self.is(0.0) => self.clone(),
            _ => Formula::of(self.nodes.iter().cloned().chain([Node::Neg(self.root())])),
        };
        negated.printed_as(self.abridged.as_deref().map(ops::Neg::neg))
    }
}
