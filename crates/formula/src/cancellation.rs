//! The digits that formulas such as (ε − sin ε)/ε³ lose. In a constant or in the place of a switch, such an error is
//! the same in every solve, so no comparison of two shows it.

use crate::tree::{Node, Op};
use crate::{Formula, Point};

/// An error that moving x by so many roundings would explain is that of the place, and not of the formula.
const ROUNDINGS_OF_A_PLACE: f64 = 16.0;

/// How a node is computed.
#[derive(Clone, Copy, PartialEq)]
enum Evaluation {
    /// Anchors that cancel are taken to be equal.
    WithOffsets,
    /// Only if they have as few digits as 1 or 0.5.
    InDoubt,
    Plain,
}

/// A value and a bound on its error, to first order.
#[derive(Clone, Copy)]
struct Rounded {
    value: Point,
    error: f64,
}

impl Rounded {
    /// A zero has no size to compare with, so its error counts as it is.
    fn relative_error(self) -> f64 {
        let size = self.value.rounded().abs();
        let share = if size == 0.0 { self.error } else { self.error / size };
        if share.is_finite() { share } else { 0.0 }
    }
}

/// What the errors of its operands do to the `value` of a node.
fn inherited(node: &Node, value: Point, known: &[Rounded], arithmetic: Evaluation) -> f64 {
    if let Node::Binary(op @ (Op::Add | Op::Sub), a, b) = *node {
        let [a, b] = [known[a], known[b]];
        let anchors_cancel = op.at(a.value.anchor().into(), b.value.anchor().into()).rounded() == 0.0;
        let is_short = f64::from(a.value.anchor() as f32) == a.value.anchor();
        let are_equal = arithmetic == Evaluation::WithOffsets || arithmetic == Evaluation::InDoubt && is_short;
        if anchors_cancel && value.rounded() != 0.0 && are_equal {
            return a.relative_error() * a.value.offset().abs() + b.relative_error() * b.value.offset().abs();
        }
        return a.error + b.error;
    }
    let change_by = |moved: usize| {
        let operand = |id: usize| known[id].value.moved(if id == moved { known[id].error } else { 0.0 });
        node.at(Point::default(), 0.0, operand).distance_from(value).abs()
    };
    node.children().filter(|&id| known[id].error > 0.0).map(change_by).sum()
}

impl Formula {
    fn rounded_nodes(&self, x: Point, t: f64, arithmetic: &dyn Fn(usize) -> Evaluation) -> Vec<Rounded> {
        let mut known: Vec<Rounded> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let mut value = node.at(x, t, |child| known[child].value);
            if arithmetic(id) == Evaluation::Plain {
                value = value.rounded().into();
            }
            let own = || inherited(node, value, &known, arithmetic(id)) + f64::EPSILON * value.rounded().abs();
            let error = if node.children().next().is_none() { 0.0 } else { own() };
            known.push(Rounded { value, error });
        }
        known
    }

    /// How far rounding may move the value at `x` and `t`. These two and typed numbers count as exact.
    pub fn rounding_error(&self, x: Point, t: f64) -> f64 {
        let Rounded { value, error } = self.rounded_nodes(x, t, &|_| Evaluation::WithOffsets)[self.root()];
        if x.settled().offset() == 0.0 || !self.uses_x() {
            return error;
        }
        // Far from 0, x² − 2ax + a² cancels in the anchor of x, and loses what the offset was to keep.
        let uses = self.uses();
        let strict = self
            .rounded_nodes(x, t, &|id| if uses[id].x { Evaluation::InDoubt } else { Evaluation::WithOffsets })
            [self.root()]
        .error;
        let rounding = ROUNDINGS_OF_A_PLACE * f64::EPSILON * x.anchor();
        let explains = |moved: f64| self.point(x.moved(moved), t).distance_from(value).abs() >= strict - error;
        if strict <= 2.0 * error || explains(rounding) || explains(-rounding) { error } else { strict }
    }

    /// The same where the constants named `inputs` vary, as in a [`crate::Program`]. What depends on them keeps no offset.
    pub fn rounding_error_with_inputs(&self, inputs: &[&str], x: Point, t: f64) -> f64 {
        let mut varies: Vec<bool> = Vec::with_capacity(self.size());
        for node in self.nodes.iter() {
            let is_input = matches!(node, Node::Named(name, _) if inputs.contains(&&**name));
            varies.push(is_input || node.children().any(|child| varies[child]));
        }
        let plain =
            self.rounded_nodes(x, t, &|id| if varies[id] { Evaluation::Plain } else { Evaluation::WithOffsets });
        plain[self.root()].error.max(self.rounding_error(x, t))
    }

    /// The greatest relative rounding error of a part that depends on no variable and no input. Typed numbers count as exact.
    pub fn error_of_constants(&self) -> f64 {
        if self.size() == 1 {
            return 0.0;
        }
        let uses = self.uses();
        let known = self.rounded_nodes(Point::default(), 0.0, &|_| Evaluation::WithOffsets);
        // An input has no value.
        let is_constant = |id: &usize| !uses[*id].x && !uses[*id].t && !known[*id].value.rounded().is_nan();
        let varying = self.nodes.iter().enumerate().filter(|(id, _)| !is_constant(id));
        let parts = varying.flat_map(|(_, node)| node.children()).chain([self.root()]);
        parts.filter(is_constant).map(|id| known[id].relative_error()).fold(0.0, f64::max)
    }
}
