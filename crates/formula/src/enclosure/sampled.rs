//! What a formula may hide between samples of its inputs, such as a spike at a value that no sample has.

use super::interval::Interval;
use super::{Amount, NodeBounds};
use crate::tree::Node;

/// A sharp operation has been seen where its samples span this share of its range.
const SEEN: f64 = 1.0 / 3.0;

/// For each of `nodes`, the height of what its samples may miss. `None` stands for one that is given, and `ranges`
/// has the least and the greatest sample of each. Samples do not tell where a jump lies, so it is never seen.
pub(crate) fn hidden_between<'a>(nodes: impl Iterator<Item = Option<&'a Node>>, ranges: &[[f64; 2]]) -> Vec<f64> {
    let mut parts: Vec<NodeBounds> = Vec::with_capacity(ranges.len());
    let mut jumps: Vec<bool> = Vec::with_capacity(ranges.len());
    for (node, &[least, most]) in nodes.zip(ranges) {
        let given = NodeBounds::variable(Interval::between(least.into(), most.into()), false);
        let Some(node) = node.filter(|node| node.children().any(|child| !parts[child].range.is_point())) else {
            parts.push(given);
            jumps.push(false);
            continue;
        };
        let mut part = NodeBounds::of(node, &parts);
        let has_jump = part.hidden.size > 0.0 && (node.may_jump() || node.children().any(|child| jumps[child]));
        let is_inherited = node.children().any(|child| parts[child].hidden.size > 0.0);
        // A branch on what is given is the business of that.
        let is_given = matches!(*node, Node::If(..)) && !is_inherited;
        if is_given || (!has_jump && !is_inherited && most - least >= SEEN * part.range.width()) {
            part.hidden = Amount::default();
        }
        parts.push(part);
        jumps.push(has_jump && !is_given);
    }
    parts.iter().map(|part| part.hidden.size).collect()
}
