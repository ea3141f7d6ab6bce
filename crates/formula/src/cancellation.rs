//! The digits that formulas such as (ε − sin ε)/ε³ lose. In a constant or in the place of a switch, such an error is
//! the same in every solve, so no comparison of two shows it.

use crate::tree::{Node, Op};
use crate::{Formula, Point};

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
fn inherited(node: &Node, value: Point, known: &[Rounded]) -> f64 {
    if let Node::Binary(op @ (Op::Add | Op::Sub), a, b) = *node {
        let [a, b] = [known[a], known[b]];
        let anchors_cancel = op.at(a.value.anchor().into(), b.value.anchor().into()).rounded() == 0.0;
        if anchors_cancel && value.rounded() != 0.0 {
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
    fn rounded_nodes(&self, x: Point, t: f64) -> Vec<Rounded> {
        let mut known: Vec<Rounded> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            let value = node.at(x, t, |child| known[child].value);
            let is_exact = node.children().next().is_none();
            let error =
                if is_exact { 0.0 } else { inherited(node, value, &known) + f64::EPSILON * value.rounded().abs() };
            known.push(Rounded { value, error });
        }
        known
    }

    /// How far rounding may move the value at `x` and `t`. These two and typed numbers count as exact.
    pub fn rounding_error(&self, x: Point, t: f64) -> f64 {
        self.rounded_nodes(x, t)[self.root()].error
    }

    /// The greatest relative rounding error of a part that depends on neither x nor t. Typed numbers count as exact.
    pub fn error_of_constants(&self) -> f64 {
        if self.size() == 1 {
            return 0.0;
        }
        let uses = self.uses();
        let is_constant = |id: &usize| !uses[*id].x && !uses[*id].t;
        let known = self.rounded_nodes(Point::default(), 0.0);
        let varying = self.nodes.iter().enumerate().filter(|(id, _)| !is_constant(id));
        let parts = varying.flat_map(|(_, node)| node.children()).chain([self.root()]);
        parts.filter(is_constant).map(|id| known[id].relative_error()).fold(0.0, f64::max)
    }
}
