//! Makes formulas node by node, with equal subtrees stored once.

use crate::Formula;
use crate::tree::{Bits, Id, Node, Op};
use std::collections::HashMap;
use std::mem::discriminant;

/// Among so few nodes, a search is faster than a hash.
const FEW: usize = 48;

/// Pushing a node that it already holds gives that node's id.
#[derive(Clone, Debug)]
pub(crate) struct Builder {
    nodes: Vec<Node>,
    /// The nodes after the first [`FEW`].
    known: HashMap<Node, Id>,
}

impl Default for Builder {
    fn default() -> Self {
        Self { nodes: Vec::with_capacity(FEW / 2), known: HashMap::new() }
    }
}

impl Builder {
    /// A builder in which the nodes of `formula` keep their ids.
    pub fn from(formula: &Formula) -> Self {
        Self { nodes: formula.nodes.to_vec(), known: formula.nodes.iter().cloned().zip(0..).skip(FEW).collect() }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id]
    }

    pub fn push(&mut self, node: Node) -> Id {
        // A node stands after its children, and its kind is quicker to compare than the rest of it.
        let first = node.children().max().map_or(0, |child| child + 1);
        let is_same = |own: &Node| discriminant(own) == discriminant(&node) && *own == node;
        if let Some(id) = (first..self.nodes.len().min(FEW)).find(|&id| is_same(&self.nodes[id])) {
            return id;
        }
        if self.nodes.len() < FEW {
            self.nodes.push(node);
            return self.nodes.len() - 1;
        }
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    pub fn number(&mut self, value: f64) -> Id {
        self.push(Node::Number(Bits::new(value)))
    }

    pub fn binary(&mut self, op: Op, left: Id, right: Id) -> Id {
        self.push(Node::Binary(op, left, right))
    }

    pub fn is(&self, id: Id, value: f64) -> bool {
        matches!(self.nodes[id], Node::Number(own) if own.get() == value)
    }

    pub fn negated(&mut self, id: Id) -> Id {
        if self.is(id, 0.0) { id } else { self.push(Node::Neg(id)) }
    }

    /// As [`Self::binary`], without operations on 0 and 1.
    pub fn simplified(&mut self, op: Op, left: Id, right: Id) -> Id {
        match op {
            Op::Add | Op::Sub if self.is(right, 0.0) => left,
            Op::Add if self.is(left, 0.0) => right,
            Op::Sub if self.is(left, 0.0) => self.negated(right),
            Op::Mul | Op::Chain | Op::Div if self.is(left, 0.0) || self.is(right, 1.0) => left,
            Op::Mul | Op::Chain if self.is(right, 0.0) || self.is(left, 1.0) => right,
            Op::Pow if self.is(right, 1.0) => left,
            _ => self.binary(op, left, right),
        }
    }

    pub fn import(&mut self, formula: &Formula) -> Id {
        let x = self.push(Node::X);
        let t = self.push(Node::T);
        self.import_at(formula, x, t)
    }

    pub fn import_at(&mut self, formula: &Formula, x: Id, t: Id) -> Id {
        let mut ids = Vec::with_capacity(formula.nodes.len());
        for node in formula.nodes.iter() {
            ids.push(match node {
                Node::X => x,
                Node::T => t,
                _ => self.push(node.renumbered(&ids)),
            });
        }
        ids[formula.root()]
    }

    /// For each node up to `root`, whether it lies below `root`.
    pub fn needed_for(&self, root: Id) -> Vec<bool> {
        marks(&self.nodes, root).into_iter().map(|mark| mark != 0).collect()
    }

    /// The formula below `root`, without the nodes that it does not need.
    pub fn finish(&self, root: Id) -> Formula {
        Formula::below(&self.nodes, root)
    }
}

/// For each node up to `root`: 1 if it lies below `root`, and else 0.
fn marks(nodes: &[Node], root: Id) -> Vec<Id> {
    let mut marks = vec![0; root + 1];
    marks[root] = 1;
    for id in (0..=root).rev() {
        if marks[id] != 0 {
            for child in nodes[id].children() {
                marks[child] = 1;
            }
        }
    }
    marks
}

impl Formula {
    pub(crate) fn below(nodes: &[Node], root: Id) -> Self {
        if nodes[root].children().next().is_none() {
            return Self::of([nodes[root].clone()]);
        }
        // Each mark gives way to the node's new id.
        let mut ids = marks(nodes, root);
        let mut old = 0;
        let kept = (0..ids.iter().sum()).map(|new| {
            while ids[old] == 0 {
                old += 1;
            }
            ids[old] = new;
            old += 1;
            nodes[old - 1].renumbered(&ids)
        });
        Self::of(kept)
    }
}
