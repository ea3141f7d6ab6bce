//! Bounds on a formula between its samples, by interval arithmetic on a box in x and t.
//!
//! Intervals overestimate a range too much to bound an error to eight digits. So each operation is asked only whether
//! it is *sharp* on the box: whether it may bend, jump or blow up between samples. What is not sharp is left to the
//! comparison of two solves. The whole range of what is sharp counts as *hidden*, and is carried up the tree.

mod call;
mod interval;
mod sampled;
mod special;

use crate::function::Function;
use crate::tree::{Node, Op};
use crate::{Formula, Point};
use call::{GENTLE_CHANGE, IntervalImage, call, power};
use interval::Interval;
pub(crate) use sampled::hidden_between;

/// What a formula can do on a box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enclosure {
    /// No value is lower, but for rounding.
    pub least: f64,
    /// No value is higher.
    pub most: f64,
    /// The height of what five samples each way may miss: 0 where all is smooth, and infinite where there is no bound.
    pub hidden: f64,
    /// Whether halving the box in time does more to bring it out than halving it in space.
    pub hides_in_time: bool,
}

/// An amount, with the variable that most of it is due to.
#[derive(Clone, Copy, Default)]
struct Amount {
    size: f64,
    is_of_time: bool,
}

impl Amount {
    fn plus(self, other: Self) -> Self {
        Self { size: self.size + other.size, ..if other.size > self.size { other } else { self } }
    }

    /// Nothing stays nothing, also beside an overflow.
    fn times(self, factor: f64) -> Self {
        Self { size: if self.size == 0.0 || factor == 0.0 { 0.0 } else { self.size * factor }, ..self }
    }
}

/// What is known of one node.
#[derive(Clone, Copy)]
struct NodeBounds {
    range: Interval,
    /// The width of the range.
    spread: Amount,
    hidden: Amount,
}

impl NodeBounds {
    /// `spread` gives only its variable.
    fn new(range: Interval, spread: Amount, hidden: Amount) -> Self {
        let width = range.width();
        Self {
            range,
            spread: Amount { size: width, ..spread },
            hidden: Amount { size: hidden.size.min(width), ..hidden },
        }
    }

    fn variable(range: Interval, is_of_time: bool) -> Self {
        Self::new(range, Amount { size: 0.0, is_of_time }, Amount::default())
    }

    fn constant(value: Point) -> Self {
        Self::variable(Interval::between(value, value), false)
    }

    /// All of `range` is hidden, through the spread of `self`.
    fn switching(self, range: Interval) -> Self {
        Self::new(range, self.spread, Amount { size: f64::INFINITY, ..self.spread })
    }

    fn mapped(self, IntervalImage { range, is_sharp }: IntervalImage) -> Self {
        if is_sharp {
            return self.switching(range);
        }
        // A function that is not sharp is nowhere much steeper than on average.
        Self::new(range, self.spread, self.hidden.times(GENTLE_CHANGE * range.width() / self.spread.size))
    }

    /// An operation on earlier `parts`.
    fn of(node: &Node, parts: &[Self]) -> Self {
        match *node {
            Node::Neg(a) => parts[a].negated(),
            Node::Call(function, a) => parts[a].call(function),
            Node::Special(ref function, a) => parts[a].mapped(special::image(function, parts[a].range)),
            Node::Binary(op, a, b) => parts[a].binary(op, parts[b]),
            Node::If(condition, a, b) => match parts[condition].range {
                range if range.distance_to(0.0) > 0.0 => parts[a],
                range if range.is_point() => parts[b],
                _ => parts[condition].switching(parts[a].range.hull(parts[b].range)),
            },
            _ => Self::constant(f64::NAN.into()),
        }
    }

    fn negated(self) -> Self {
        Self { range: self.range.map(|end| -end), ..self }
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.range.plus(other.range), self.spread.plus(other.spread), self.hidden.plus(other.hidden))
    }

    fn times(self, other: Self) -> Self {
        let product = |own: Amount, others: Amount| own.times(other.range.size()).plus(others.times(self.range.size()));
        Self::new(self.range.times(other.range), product(self.spread, other.spread), product(self.hidden, other.hidden))
    }

    fn call(self, function: Function) -> Self {
        self.mapped(call(function, self.range))
    }

    fn binary(self, op: Op, other: Self) -> Self {
        let difference = || self.plus(other.negated());
        match op {
            Op::Add => self.plus(other),
            Op::Sub => difference(),
            Op::Mul | Op::Chain => self.times(other),
            Op::Div => self.times(other.mapped(power(other.range, -1.0))),
            Op::Pow if other.range.is_point() => self.mapped(power(self.range, other.range.low.rounded())),
            Op::Pow => self.call(Function::Ln).times(other).call(Function::Exp),
            Op::Min | Op::Max => {
                let difference = difference();
                if difference.range.straddles_zero() {
                    let ends = [(self.range.low, other.range.low), (self.range.high, other.range.high)];
                    let [low, high] = ends.map(|(own, others)| op.at(own, others));
                    return difference.switching(Interval::between(low, high));
                }
                if (difference.range.high.rounded() <= 0.0) == (op == Op::Min) { self } else { other }
            }
            Op::And | Op::Or => {
                let range =
                    Interval::between(op.at(self.range.low, other.range.low), op.at(self.range.high, other.range.high));
                self.plus(other).switching(range)
            }
            _ => {
                let difference = difference();
                let of_ends = difference.range.map(|end| op.scalar(end.rounded(), 0.0).into());
                // What is smooth is equal to something at single places only, which count for nothing.
                let may_rest_at_zero = difference.range.straddles_zero() && difference.hidden.size > 0.0;
                difference.switching(if may_rest_at_zero { of_ends.with(op.scalar(0.0, 0.0)) } else { of_ends })
            }
        }
    }
}

impl Formula {
    /// What this formula can do between the places `x` and the times `t`.
    pub fn enclosure(&self, x: [Point; 2], t: [f64; 2]) -> Enclosure {
        let mut parts: Vec<NodeBounds> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            parts.push(match *node {
                Node::X => NodeBounds::variable(Interval::between(x[0].settled(), x[1].settled()), false),
                Node::T => NodeBounds::variable(Interval::between(t[0].into(), t[1].into()), true),
                _ if node.children().all(|child| parts[child].range.is_point()) => {
                    NodeBounds::constant(node.at(x[0], t[0], |child| parts[child].range.low))
                }
                _ => NodeBounds::of(node, &parts),
            });
        }
        let NodeBounds { range, hidden, .. } = parts[self.root()];
        let [least, most] = range.ends();
        Enclosure { least, most, hidden: hidden.size, hides_in_time: hidden.is_of_time }
    }
}
