//! Switches that can be held on one side, so that a solver can land on the moment at which they flip.

use crate::Formula;
use crate::builder::Builder;
use crate::function::Function;
use crate::tree::{Id, Node, Op};

type Offset<'a> = &'a mut dyn FnMut(Formula) -> Option<Formula>;

impl Formula {
    /// The same, where each inequality, step and sign that flips at g = 0 flips at g + `offset(g)` = 0 instead.
    /// |a| < b counts as two inequalities.
    ///
    /// ```
    /// use layerlab_formula::Formula;
    ///
    /// let [zero, one] = [0.0, 1.0].map(Formula::constant);
    /// let step = Formula::if_less(&Formula::x(), &one, &zero, &one);
    /// let early = step.with_offset_switches(&mut |_| Some(Formula::constant(0.5)));
    /// assert_eq!([step, early].map(|own| own.value(0.75.into(), 0.0)), [0.0, 1.0]);
    /// ```
    pub fn with_offset_switches(&self, offset: &mut dyn FnMut(Self) -> Option<Self>) -> Self {
        if !self.nodes.iter().any(Node::may_jump) {
            return self.clone();
        }
        let mut builder = Builder::default();
        let mut ids = Vec::with_capacity(self.size());
        for node in self.nodes.iter() {
            let id = match node.renumbered(&ids) {
                Node::Call(function @ (Function::Sign | Function::Heaviside), g) => {
                    let g = builder.with_offset(g, g, offset);
                    builder.push(Node::Call(function, g))
                }
                Node::Binary(op @ (Op::Less | Op::LessEqual), a, b) => builder.inequality(op, a, b, offset),
                Node::Binary(Op::Greater, a, b) => builder.inequality(Op::Less, b, a, offset),
                Node::Binary(Op::GreaterEqual, a, b) => builder.inequality(Op::LessEqual, b, a, offset),
                node => builder.push(node),
            };
            ids.push(id);
        }
        builder.finish(ids[self.root()])
    }
}

impl Builder {
    /// `a`, and the offset for the switch `g`.
    fn with_offset(&mut self, a: Id, g: Id, offset: Offset) -> Id {
        let Some(added) = offset(self.finish(g)) else { return a };
        let added = self.import(&added);
        self.binary(Op::Add, a, added)
    }

    /// `op` is < or ≤.
    fn inequality(&mut self, op: Op, a: Id, b: Id, offset: Offset) -> Id {
        let (joined, sides) = match (self.node(a), self.node(b)) {
            (&Node::Call(Function::Abs, inner), _) => (Op::And, [[inner, b], [self.negated(inner), b]]),
            (_, &Node::Call(Function::Abs, inner)) => (Op::Or, [[a, inner], [a, self.negated(inner)]]),
            _ => {
                let g = self.binary(Op::Sub, a, b);
                let a = self.with_offset(a, g, offset);
                return self.binary(op, a, b);
            }
        };
        let [first, second] = sides.map(|[a, b]| self.inequality(op, a, b, offset));
        self.binary(joined, first, second)
    }
}
