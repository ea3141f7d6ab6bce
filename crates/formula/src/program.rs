//! Several formulas with inputs, evaluated together at many points. What they share is computed once.

use crate::Formula;
use crate::builder::Builder;
use crate::enclosure::hidden_between;
use crate::sampler::apply;
use crate::tree::{Id, Node, Op};
use layerlab_lanes::BLOCK;
use std::ops::Range;

/// A higher power may be a spike, as (1 − u²)¹⁰⁰⁰ is.
const LOW_POWER: f64 = 16.0;

/// Formulas in x, t and some [inputs](Formula::input), prepared for many values of those.
///
/// The parts that have no input are its [data](Self::data). They are sampled apart, since they need places with
/// offsets, and stay the same while the inputs change.
///
/// ```
/// use layerlab_formula::{Formula, Program};
///
/// let u = Formula::input("u");
/// let program = Program::new(&[&(&u * &u) + &Formula::x()], &["u".into()]);
/// assert_eq!(program.data(), [Formula::x()]);
/// assert_eq!(program.run(&[vec![2.0, 3.0]], &[vec![0.5, 1.0]]), [[4.5, 10.0]]);
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    steps: Vec<Instruction>,
    outputs: Vec<Id>,
    data: Vec<Formula>,
}

#[derive(Clone, Debug)]
enum Instruction {
    Constant(f64),
    Input(usize),
    Datum(usize),
    Operation(Node),
}

impl Program {
    /// Prepares `outputs`, in which the constants named `inputs` vary.
    pub fn new(outputs: &[Formula], inputs: &[String]) -> Self {
        let mut builder = Builder::default();
        let roots: Vec<Id> = outputs.iter().map(|output| builder.import(output)).collect();
        let input_at = |id: Id| match builder.node(id) {
            Node::Named(name, _) => inputs.iter().position(|input| *input == **name),
            _ => None,
        };
        let mut varies: Vec<bool> = Vec::with_capacity(builder.size());
        let mut is_read = vec![false; builder.size()];
        for id in 0..builder.size() {
            varies.push(input_at(id).is_some() || builder.node(id).children().any(|child| varies[child]));
            for child in builder.node(id).children() {
                is_read[child] |= varies[id];
            }
        }
        let mut program = Self { steps: Vec::new(), outputs: Vec::new(), data: Vec::new() };
        let mut places = vec![0; builder.size()];
        for id in (0..builder.size()).filter(|id| varies[*id] || is_read[*id] || roots.contains(id)) {
            places[id] = program.steps.len();
            let step = match input_at(id) {
                Some(input) => Instruction::Input(input),
                None if varies[id] => Instruction::Operation(builder.node(id).renumbered(&places)),
                None => program.known(builder.finish(id)),
            };
            program.steps.push(step);
        }
        program.outputs = roots.iter().map(|&root| places[root]).collect();
        program
    }

    fn known(&mut self, part: Formula) -> Instruction {
        if !part.uses_x() && !part.uses_t() {
            return Instruction::Constant(part.value(0.0.into(), 0.0));
        }
        self.data.push(part);
        Instruction::Datum(self.data.len() - 1)
    }

    /// The largest parts that depend on x or t, and on no input.
    pub fn data(&self) -> &[Formula] {
        &self.data
    }

    /// The values of each output, from those of each input and each of [`Self::data`] at the same points.
    ///
    /// # Panics
    /// If a list is missing, or is shorter than that of the first input.
    pub fn run(&self, inputs: &[Vec<f64>], data: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.values_of(&self.outputs, inputs, data)
    }

    /// Whether it is made of sums, products and low whole powers alone, which hide nothing between samples.
    pub fn is_polynomial(&self) -> bool {
        self.steps.iter().all(|step| match *step {
            Instruction::Operation(Node::Binary(Op::Pow, _, power)) => {
                matches!(self.steps[power], Instruction::Constant(power) if (0.0..=LOW_POWER).contains(&power) && power.fract() == 0.0)
            }
            Instruction::Operation(ref node) => {
                matches!(node, Node::Neg(_) | Node::Binary(Op::Add | Op::Sub | Op::Mul | Op::Chain, ..))
            }
            _ => true,
        })
    }

    /// About the operations of [`Self::run`] at one point.
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// For each group of points and each output: the height of a spike, pole or jump that the output may have between
    /// the inputs at those points. The arguments are as for [`Self::run`].
    pub fn hidden(&self, inputs: &[Vec<f64>], data: &[Vec<f64>], groups: &[Vec<Range<usize>>]) -> Vec<Vec<f64>> {
        let all = self.values_of(&(0..self.steps.len()).collect::<Vec<Id>>(), inputs, data);
        let of_group = |group: &Vec<Range<usize>>| {
            let range = |values: &Vec<f64>| {
                let own = group.iter().flat_map(|points| &values[points.clone()]);
                own.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], &value| {
                    [least.min(value), most.max(value)]
                })
            };
            let nodes =
                self.steps.iter().map(|step| if let Instruction::Operation(node) = step { Some(node) } else { None });
            let hidden = hidden_between(nodes, &all.iter().map(range).collect::<Vec<_>>());
            self.outputs.iter().map(|&output| hidden[output]).collect()
        };
        groups.iter().map(of_group).collect()
    }

    fn values_of(&self, wanted: &[Id], inputs: &[Vec<f64>], data: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let count = inputs[0].len();
        let filled = |step: &Instruction| [if let Instruction::Constant(value) = *step { value } else { 1.0 }; BLOCK];
        let mut blocks: Vec<_> = self.steps.iter().map(filled).collect();
        let mut outputs: Vec<Vec<f64>> = wanted.iter().map(|_| Vec::with_capacity(count)).collect();
        for first in (0..count).step_by(BLOCK) {
            let length = BLOCK.min(count - first);
            for (id, step) in self.steps.iter().enumerate() {
                let (earlier, rest) = blocks.split_at_mut(id);
                match step {
                    Instruction::Constant(_) => {}
                    Instruction::Input(input) => rest[0][..length].copy_from_slice(&inputs[*input][first..][..length]),
                    Instruction::Datum(datum) => rest[0][..length].copy_from_slice(&data[*datum][first..][..length]),
                    Instruction::Operation(node) => apply(node, |child| &earlier[child], &mut rest[0]),
                }
            }
            for (output, &id) in outputs.iter_mut().zip(wanted) {
                output.extend_from_slice(&blocks[id][..length]);
            }
        }
        outputs
    }
}
