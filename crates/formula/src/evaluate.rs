//! Evaluation at one point.

use crate::tree::{Id, Node, Op};
use crate::{Formula, Point};

/// Below this, a factor of [`Op::Chain`] counts as underflowed.
const UNDERFLOWED: f64 = 1e-150;
/// A formula of up to so many nodes is evaluated on the stack.
const SHORT: usize = 16;

impl Op {
    #[inline]
    pub fn scalar(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Chain if a == 0.0 || b == 0.0 => 0.0,
            // An undefined operand must reach the result, where it is reported.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Chain if !(a * b).is_finite() && a.abs().min(b.abs()) < UNDERFLOWED => 0.0,
            Self::Chain => a * b,
            Self::Pow if b == 2.0 => a * a,
            Self::Pow => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Less => (a < b).into(),
            Self::LessEqual => (a <= b).into(),
            Self::Greater => (a > b).into(),
            Self::GreaterEqual => (a >= b).into(),
            Self::Equal => (a == b).into(),
            Self::Unequal => (a != b).into(),
            Self::And => (a != 0.0 && b != 0.0).into(),
            Self::Or => (a != 0.0 || b != 0.0).into(),
        }
    }

    #[inline]
    pub fn at(self, a: Point, b: Point) -> Point {
        let plain = || self.scalar(a.rounded(), b.rounded());
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            _ if !a.anchor().is_finite() || !b.anchor().is_finite() => plain().into(),
            Self::Pow if b == 2.0.into() => a * a,
            Self::Pow if a.offset() != 0.0 => {
                let power = a.anchor().powf(b.rounded());
                Point::or_plain(power, power * (b.rounded() * (a.offset() / a.anchor()).ln_1p()).exp_m1(), plain)
            }
            Self::Min if (a - b).rounded() < 0.0 => a,
            Self::Min => b,
            Self::Max if (a - b).rounded() < 0.0 => b,
            Self::Max => a,
            _ if self.is_comparison() => self.scalar((a - b).rounded(), 0.0).into(),
            _ => plain().into(),
        }
    }
}

/// The value of a branch; undefined where its condition is.
pub(crate) fn choose<V: From<f64>>(condition: f64, then: V, otherwise: V) -> V {
    if condition == 0.0 {
        otherwise
    } else if condition.is_nan() {
        f64::NAN.into()
    } else {
        then
    }
}

impl Node {
    #[inline]
    pub fn at(&self, x: Point, t: f64, value_of: impl Fn(Id) -> Point) -> Point {
        match *self {
            Self::Number(value) | Self::Named(_, value) => value.get().into(),
            Self::X => x.settled(),
            Self::T => t.into(),
            Self::Neg(a) => -value_of(a),
            Self::Call(function, a) => function.at(value_of(a)),
            Self::Special(ref special, a) => special.at(value_of(a)).into(),
            Self::Binary(op, a, b) => op.at(value_of(a), value_of(b)),
            Self::If(condition, a, b) => choose(value_of(condition).rounded(), value_of(a), value_of(b)),
            _ => f64::NAN.into(),
        }
    }
}

impl Formula {
    /// The value at one point; not finite where the formula is undefined. For many points use a [`crate::Sampler`].
    pub fn value(&self, x: Point, t: f64) -> f64 {
        self.point(x, t).rounded()
    }

    /// The value with its small part kept apart: `1 - 2*eps` gives the anchor 1 and the offset −2ε.
    pub fn point(&self, x: Point, t: f64) -> Point {
        match self.nodes.len() {
            1 => self.nodes[0].at(x, t, |_| x),
            ..=SHORT => self.evaluate(x, t, &mut [Point::default(); SHORT]),
            size => self.evaluate(x, t, &mut vec![Point::default(); size]),
        }
    }

    fn evaluate(&self, x: Point, t: f64, values: &mut [Point]) -> Point {
        for (id, node) in self.nodes.iter().enumerate() {
            values[id] = node.at(x, t, |child| values[child]);
        }
        values[self.root()]
    }
}
