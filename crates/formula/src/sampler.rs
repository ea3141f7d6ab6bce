//! Evaluation at many points and many times. What does not depend on t is computed once, what does not depend on x
//! once for each time, and the rest in blocks that stay in the cache.

use crate::evaluate::choose;
use crate::function::Function;
use crate::tree::{Id, Node, Op, Uses};
use crate::{Formula, Point};
use layerlab_lanes::{Arithmetic, BLOCK, Block, Elementary};

/// A formula prepared for a fixed list of points.
#[derive(Clone, Debug)]
pub struct Sampler {
    formula: Formula,
    uses: Vec<Uses>,
    /// For the nodes in x alone that later nodes need: their values at all points.
    hoisted: Vec<Vec<Block>>,
    /// The nodes in both x and t.
    mixed: Vec<Id>,
    scalars: Vec<Point>,
    blocks: Vec<Block>,
}

impl Sampler {
    /// Prepares `formula` for `points`, and computes all that does not depend on t.
    pub fn new(formula: &Formula, points: &[Point]) -> Self {
        let uses = formula.uses();
        let size = formula.size();
        let mixed = (0..size).filter(|&id| uses[id].x && uses[id].t).collect();
        let mut sampler = Self {
            formula: formula.clone(),
            uses,
            hoisted: vec![Vec::new(); size],
            mixed,
            scalars: vec![Point::default(); size],
            blocks: vec![[0.0; BLOCK]; size],
        };
        sampler.set_scalars(0.0);
        sampler.hoist(points);
        sampler
    }

    /// Writes the values at time `t` into `values`, one for each point.
    pub fn sample(&mut self, t: f64, values: &mut [f64]) {
        self.set_scalars(t);
        for (index, values) in values.chunks_mut(BLOCK).enumerate() {
            for &id in &self.mixed {
                let (earlier, rest) = self.blocks.split_at_mut(id);
                let operand = |child: Id| self.hoisted[child].get(index).unwrap_or(&earlier[child]);
                apply(&self.formula.nodes[id], operand, &mut rest[0]);
            }
            let root = self.formula.root();
            let block = self.hoisted[root].get(index).unwrap_or(&self.blocks[root]);
            values.copy_from_slice(&block[..values.len()]);
        }
    }

    fn set_scalars(&mut self, t: f64) {
        for (id, node) in self.formula.nodes.iter().enumerate().filter(|(id, _)| !self.uses[*id].x) {
            self.scalars[id] = node.at(Point::default(), t, |child| self.scalars[child]);
            self.blocks[id].fill(self.scalars[id].rounded());
        }
    }

    fn hoist(&mut self, points: &[Point]) {
        let nodes = &self.formula.nodes;
        let spatial: Vec<Id> = (0..nodes.len()).filter(|&id| self.uses[id].x && !self.uses[id].t).collect();
        let mut needed = vec![false; nodes.len()];
        needed[self.formula.root()] = true;
        for &id in &self.mixed {
            for child in nodes[id].children() {
                needed[child] = true;
            }
        }

        let mut values: Vec<[Point; BLOCK]> = self.scalars.iter().map(|&scalar| [scalar; BLOCK]).collect();
        for points in points.chunks(BLOCK) {
            for &id in &spatial {
                let (earlier, rest) = values.split_at_mut(id);
                for (i, &x) in points.iter().enumerate() {
                    rest[0][i] = nodes[id].at(x, 0.0, |child| earlier[child][i]);
                }
                if needed[id] {
                    self.hoisted[id].push(rest[0].map(Point::rounded));
                }
            }
        }
    }
}

pub(crate) fn apply<'a>(node: &Node, operand: impl Fn(Id) -> &'a Block, out: &mut Block) {
    match *node {
        Node::Neg(a) => each(operand(a), out, |a| -a),
        Node::Call(function, a) => call(function, operand(a), out),
        Node::Binary(op, a, b) => {
            let a = operand(a);
            let b = operand(b);
            match op {
                Op::Add => Arithmetic::Add.apply(a, b, out),
                Op::Sub => Arithmetic::Sub.apply(a, b, out),
                Op::Mul => Arithmetic::Mul.apply(a, b, out),
                Op::Div => Arithmetic::Div.apply(a, b, out),
                _ => *out = std::array::from_fn(|i| op.scalar(a[i], b[i])),
            }
        }
        Node::If(condition, a, b) => {
            let condition = operand(condition);
            let a = operand(a);
            let b = operand(b);
            *out = std::array::from_fn(|i| choose(condition[i], a[i], b[i]));
        }
        _ => unreachable!("a leaf is not in both x and t, and a formula has no unknown"),
    }
}

fn call(function: Function, argument: &Block, out: &mut Block) {
    match function {
        Function::Exp => Elementary::Exp.apply(argument, out),
        Function::Sin => Elementary::Sin.apply(argument, out),
        Function::Cos => Elementary::Cos.apply(argument, out),
        _ => each(argument, out, function.scalar()),
    }
}

fn each(a: &Block, out: &mut Block, f: impl Fn(f64) -> f64) {
    for (out, &a) in out.iter_mut().zip(a) {
        *out = f(a);
    }
}
