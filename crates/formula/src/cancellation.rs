//! The digits that formulas such as (ε − sin ε)/ε³ lose. In a constant or in the place of a switch, such an error is
//! the same in every solve, so no comparison of two shows it.

use crate::tree::{Node, Op};
use crate::{Formula, Point};

/// An error that moving x by so many roundings would explain is that of the place, and not of the formula.
const ROUNDINGS_OF_A_PLACE: f64 = 16.0;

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

/// What the errors of its operands do to the `value` of a node. Anchors that cancel are taken to be equal, unless they
/// are `in_doubt` and have more digits than a number such as 1 or 0.5.
fn inherited(node: &Node, value: Point, known: &[Rounded], in_doubt: bool) -> f64 {
    if let Node::Binary(op @ (Op::Add | Op::Sub), a, b) = *node {
        let [a, b] = [known[a], known[b]];
        let anchors_cancel = op.at(a.value.anchor().into(), b.value.anchor().into()).rounded() == 0.0;
        let is_short = f64::from(a.value.anchor() as f32) == a.value.anchor();
        if anchors_cancel && value.rounded() != 0.0 && (is_short || !in_doubt) {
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
    /// `in_doubt` is for [`inherited`], for each node.
    fn rounded_nodes(&self, x: Point, t: f64, in_doubt: &dyn Fn(usize) -> bool) -> Vec<Rounded> {
        let mut known: Vec<Rounded> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let value = node.at(x, t, |child| known[child].value);
            let own = || inherited(node, value, &known, in_doubt(id)) + f64::EPSILON * value.rounded().abs();
            let error = if node.children().next().is_none() { 0.0 } else { own() };
            known.push(Rounded { value, error });
        }
        known
    }

    /// How far rounding may move the value at `x` and `t`. These two and typed numbers count as exact.
    pub fn rounding_error(&self, x: Point, t: f64) -> f64 {
        let Rounded { value, error } = self.rounded_nodes(x, t, &|_| false)[self.root()];
        if x.settled().offset() == 0.0 || !self.uses_x() {
            return error;
        }
        // Far from 0, x² − 2ax + a² cancels in the anchor of x, and loses what the offset was to keep.
        let uses = self.uses();
        let strict = self.rounded_nodes(x, t, &|id| uses[id].x)[self.root()].error;
        let rounding = ROUNDINGS_OF_A_PLACE * f64::EPSILON * x.anchor();
        let explains = |moved: f64| self.point(x.moved(moved), t).distance_from(value).abs() >= strict - error;
        if strict <= 2.0 * error || explains(rounding) || explains(-rounding) { error } else { strict }
    }

    /// The greatest relative rounding error of a part that depends on no variable and no input. Typed numbers count as exact.
    pub fn error_of_constants(&self) -> f64 {
        if self.size() == 1 {
            return 0.0;
        }
        let uses = self.uses();
        let known = self.rounded_nodes(Point::default(), 0.0, &|_| false);
        // An input has no value.
        let is_constant = |id: &usize| !uses[*id].x && !uses[*id].t && !known[*id].value.rounded().is_nan();
        let varying = self.nodes.iter().enumerate().filter(|(id, _)| !is_constant(id));
        let parts = varying.flat_map(|(_, node)| node.children()).chain([self.root()]);
        parts.filter(is_constant).map(|id| known[id].relative_error()).fold(0.0, f64::max)
    }
}
