//! Any equation as one formula in x, t and what it reads of the unknowns. Its derivatives by those reads are
//! Newton's Jacobian.

use super::nonlocal::OVER_TIME;
use super::{Equation, Place};
use crate::builder::Builder;
use crate::function::Function;
use crate::tree::{Id, Node, Op, Orders};
use crate::{Formula, ParseError};
use std::ops::Range;

const MAX_READS: usize = 64;
/// The names of reads start with this, and no typed name does.
pub(super) const MARK: char = '#';
/// The input that stands for a variable of integration until its integral is reached.
pub(super) const DUMMY: &str = "#s";

/// The left side of an equation less its right, with all derivatives multiplied out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResidualForm {
    /// The inputs of the formulas here.
    pub reads: Vec<Read>,
    /// It is zero for a solution.
    pub formula: Formula,
    /// The sum of the sizes of its terms, in proportion to which it is rounded.
    pub size: Formula,
    /// Where one of these jumps, the equation has a point mass that `formula` does not show.
    pub fluxes: Vec<Flux>,
    /// Further inputs of `formula`.
    pub integrals: Vec<Integral>,
}

/// ∫ `integrand` between two `limits`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Integral {
    /// The name of its [`Formula::input`], which no other integral of its equation has.
    pub name: String,
    /// Here x is the variable of integration, and the input [`Self::OUTER`] is the x of the equation.
    pub integrand: Formula,
    /// What the integrand reads of the unknowns, all at the variable of integration.
    pub reads: Vec<Read>,
    /// In the x of the equation. They may be infinite.
    pub limits: [Formula; 2],
    /// Where it stands in the text.
    pub span: Range<usize>,
}

impl Integral {
    /// The name under which an integrand reads the x of its equation.
    pub const OUTER: &str = "#x";
}

/// A derivative of an unknown, at a place and a time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Read {
    /// The name of its [`Formula::input`], which is the same in all equations of a system.
    pub name: String,
    /// The index of the unknown, in the order of the equations.
    pub unknown: usize,
    /// How often it is differentiated by x.
    pub x_order: usize,
    /// And by t.
    pub t_order: usize,
    /// The place at which it is read.
    pub x: Place,
    /// The time at which it is read.
    pub t: Place,
    /// A fixed place as it was typed, which keeps a small offset and the names of constants.
    pub place: Option<Formula>,
    /// −1 for the limit from the left, as in u(0.5−), 1 for that from the right, and else 0.
    pub side: i8,
    /// Where it stands in the text.
    pub span: Range<usize>,
}

/// What stands under a derivative in x and may jump: a slope, or a term with a coefficient that jumps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flux {
    /// What is differentiated.
    pub inner: Formula,
    /// How the residual changes with that derivative.
    pub factor: Formula,
}

/// Where and when something is read.
#[derive(Clone)]
pub(super) struct Site {
    pub x: Place,
    pub t: Place,
    /// A fixed place, or the variable of an integral.
    pub place: Option<Formula>,
    pub side: i8,
    /// What sets it apart from other places that round to the same number.
    pub detail: String,
}

impl Site {
    pub const HERE: Self =
        Self { x: Place::Shifted(0.0), t: Place::Shifted(0.0), place: None, side: 0, detail: String::new() };

    /// The read of a derivative here, with no span yet.
    pub fn read(&self, unknown: usize, [x_order, t_order]: [usize; 2]) -> Read {
        let Self { x, t, place, side, detail } = self.clone();
        let word = |place: Place| match place {
            Place::Shifted(shift) => format!("+{}", (shift + 0.0).to_bits()),
            Place::Fixed(at) => format!("={}", (at + 0.0).to_bits()),
        };
        let name = format!("{MARK}{unknown} {x_order} {t_order} {} {}{detail}", word(x), word(t));
        Read { name, unknown, x_order, t_order, x, t, place, side, span: 0..0 }
    }
}

pub(super) struct Expander<'a> {
    pub equation: &'a Equation,
    builder: Builder,
    reads: Vec<(Read, Site)>,
    /// Each flux with the name of an input that is added to its derivative, so that its factor can be found.
    pub fluxes: Vec<(String, Formula)>,
    pub integrals: Vec<Integral>,
}

impl Equation {
    /// Multiplies the derivatives out. The error points at what has no derivative, or cannot stand where it does.
    /// The residual of `periodic` is 0.
    pub fn residual(&self) -> Result<ResidualForm, ParseError> {
        let (typed, root) = self.difference();
        let needed = typed.needed_for(root);
        let sources = typed.degrees(root, |node| matches!(node, Node::Dirac(_)));
        let mut expander = Expander {
            equation: self,
            builder: Builder::default(),
            reads: Vec::new(),
            fluxes: Vec::new(),
            integrals: Vec::new(),
        };
        let mut ids = Vec::with_capacity(root + 1);
        for (id, &is_needed) in needed.iter().enumerate() {
            if is_needed && (sources[id] > 1 || (sources[id] > 0 && matches!(typed.node(id), Node::Integral(..)))) {
                let source = self.find(|node| matches!(node, Node::Dirac(_))).unwrap_or(id);
                let message = "a point source must be a term, or a factor of one, and outside any integral";
                return Err(expander.error(source, message));
            }
            ids.push(if is_needed { expander.expand(&typed, id, &ids)? } else { 0 });
        }
        let marked = expander.builder.finish(ids[root]);
        let flux = |(mark, inner): &(String, Formula)| Flux {
            inner: expander.unmarked(inner.clone()),
            factor: expander.unmarked(marked.derivative_by(mark)),
        };
        let fluxes: Vec<Flux> = expander.fluxes.iter().filter(|(mark, _)| marked.uses_name(mark)).map(flux).collect();
        let formula = expander.unmarked(marked);
        let is_used = |name: &str| formula.uses_name(name) || fluxes.iter().any(|flux| flux.inner.uses_name(name));
        let reads = expander.reads.into_iter().map(|(read, _)| read).filter(|read| is_used(&read.name)).collect();
        Ok(ResidualForm { reads, size: formula.size_of_terms(), formula, fluxes, integrals: expander.integrals })
    }
}

fn is_input(node: &Node) -> bool {
    matches!(node, Node::Named(name, _) if name.starts_with(MARK))
}

pub(super) fn dummy() -> Formula {
    Formula::input(DUMMY)
}

impl Expander<'_> {
    pub fn error(&self, id: Id, message: impl Into<String>) -> ParseError {
        ParseError::new(self.equation.span_of(id), message)
    }

    /// `formula` without the inputs that mark its fluxes.
    pub fn unmarked(&self, formula: Formula) -> Formula {
        let zero = Formula::constant(0.0);
        self.fluxes.iter().fold(formula, |own, (mark, _)| own.with_formula(mark, &zero))
    }

    /// Notes a flux, and gives the input that marks it.
    pub fn flux(&mut self, inner: Formula) -> Formula {
        let mark = format!("{MARK}flux {}", self.fluxes.len());
        let input = Formula::input(&mark);
        self.fluxes.push((mark, inner));
        input
    }

    pub fn reads_of(&self, formula: &Formula) -> Vec<(Read, Site)> {
        self.reads.iter().filter(|(read, _)| formula.uses_name(&read.name)).cloned().collect()
    }

    /// The node `id` of `typed`, whose children have become `ids`.
    fn expand(&mut self, typed: &Builder, id: Id, ids: &[Id]) -> Result<Id, ParseError> {
        let expanded = |child: Id| self.builder.finish(ids[child]);
        let formula = match *typed.node(id) {
            Node::Unknown(ref name) => self.read(id, self.equation.index_of(name), [0, 0], &Site::HERE)?,
            Node::Derivative(orders, a) => self.derivative(id, orders, expanded(a))?,
            Node::At(a, x, t) => {
                let site = self.site(typed, id, x, t)?;
                let moved = expanded(a).substitute(&expanded(x), &expanded(t));
                // At a place or a time of its own, a derivative is a value and no flux.
                let is_apart = site.place.is_some() || matches!(site.t, Place::Fixed(_));
                let mut moved = if is_apart { self.unmarked(moved) } else { moved };
                for (read, _) in self.reads_of(&moved) {
                    if [read.x, read.t] == [Place::Shifted(0.0); 2] && read.place.is_none() {
                        let there = self.read(id, read.unknown, [read.x_order, read.t_order], &site)?;
                        moved = moved.with_formula(&read.name, &there);
                    }
                }
                moved
            }
            Node::Side(side, place) => {
                let sided = self.builder.push(Node::Side(side, ids[place]));
                return Ok(self.builder.beside(sided));
            }
            Node::Dummy(_) => dummy(),
            Node::Differential(integrand, _) => return Ok(ids[integrand]),
            Node::Integral(differential, low, high)
                if let Node::Differential(_, variable) = *typed.node(differential) =>
            {
                self.integral(id, expanded(differential), typed.node(variable), [low, high].map(expanded))?
            }
            Node::Dirac(a) => self.point_source(id, &expanded(a))?,
            Node::Periodic => Formula::constant(0.0),
            // A known divisor may make a spike, which only its inverse shows.
            Node::Binary(Op::Div, a, b) if typed.finish(a).has_unknown() && !typed.finish(b).has_unknown() => {
                let one = self.builder.number(1.0);
                let inverse = self.builder.binary(Op::Div, one, ids[b]);
                return Ok(self.builder.binary(Op::Mul, ids[a], inverse));
            }
            ref node => return Ok(self.builder.push(node.renumbered(ids))),
        };
        Ok(self.builder.import(&formula))
    }

    /// What the arguments `x` and `t` of the node `id` say.
    fn site(&self, typed: &Builder, id: Id, x: Id, t: Id) -> Result<Site, ParseError> {
        let (side, x) = if let Node::Side(side, place) = *typed.node(x) { (side, place) } else { (0, x) };
        let [place, time] = [x, t].map(|argument| typed.finish(argument));
        let has_dummy = |argument: &Formula| argument.nodes.iter().any(|node| matches!(node, Node::Dummy(_)));
        if has_dummy(&time) {
            return Err(self.error(id, OVER_TIME));
        }
        let t = self.equation.place(id, &time, &Node::T)?;
        if has_dummy(&place) && place.size() > 1 {
            let message = "under an integral the unknown must be read at the variable of integration. Substitute: \
                           int(k(s)*u(x - s), s, a, b) is int(k(x - s)*u(s), s, x - b, x - a)";
            return Err(self.error(id, message));
        }
        if has_dummy(&place) {
            return Ok(Site { t, place: Some(dummy()), detail: DUMMY.into(), ..Site::HERE });
        }
        let x = self.equation.place(id, &place, &Node::X)?;
        let Place::Fixed(rounded) = x else { return Ok(Site { x, t, ..Site::HERE }) };
        let detail = if place.uses_any(&self.equation.tree.unknown_constants) {
            format!(" {side} {place}")
        } else {
            let rest = place.point(0.0.into(), 0.0).distance_from(rounded.into());
            format!(" {side} {}", if rounded.is_finite() { (rest + 0.0).to_bits() } else { 0 })
        };
        Ok(Site { x, t, place: Some(place), side, detail })
    }

    /// The input for a read that stands at the node `id`.
    fn read(&mut self, id: Id, unknown: usize, orders: [usize; 2], site: &Site) -> Result<Formula, ParseError> {
        let read = site.read(unknown, orders);
        let input = Formula::input(&read.name);
        if self.reads.iter().all(|(own, _)| own.name != read.name) {
            if self.reads.len() == MAX_READS {
                return Err(self.error(id, format!("an equation may have at most {MAX_READS} different terms")));
            }
            self.reads.push((Read { span: self.equation.span_of(id), ..read }, site.clone()));
        }
        Ok(input)
    }

    fn derivative(&mut self, id: Id, orders: Orders, mut formula: Formula) -> Result<Formula, ParseError> {
        for _ in 0..orders.t {
            let jumps = formula.jumps();
            if jumps.iter().any(|jump| jump.uses_t() || jump.has_inputs()) {
                return Err(self.error(id, "this may jump in time, and then has no derivative"));
            }
            formula = self.chain_rule(id, &formula, [0, 1])?;
        }
        for remaining in (0..orders.x).rev() {
            let jumps = formula.jumps();
            if jumps.iter().any(|jump| jump.has_inputs() || (jump.uses_x() && jump.uses_t())) {
                let message = "this may jump at a place that moves, and then has no derivative; abs, min and max may \
                               stand under one";
                return Err(self.error(id, message));
            }
            let has_slope = self.reads.iter().any(|(read, _)| read.x_order > 0 && formula.uses_name(&read.name));
            let is_flux = has_slope || formula.may_jump();
            let is_nested = self.fluxes.iter().any(|(mark, inner)| inner.may_jump() && formula.uses_name(mark));
            if is_nested || (formula.may_jump() && remaining > 0) {
                let message = "a jump may stand only in the coefficient under the outermost derivative, as in (p*u')'";
                return Err(self.error(id, message));
            }
            let inner = formula;
            formula = self.chain_rule(id, &inner, [1, 0])?;
            if is_flux {
                formula = &formula + &self.flux(inner);
            }
        }
        Ok(formula)
    }

    /// The total derivative by x or by t, whichever `step` has a 1 for.
    fn chain_rule(&mut self, id: Id, formula: &Formula, step: [usize; 2]) -> Result<Formula, ParseError> {
        let mut sum = if step[0] == 1 { formula.derivative_x() } else { formula.derivative_t() };
        for (read, site) in self.reads_of(formula) {
            let orders = [read.x_order + step[0], read.t_order + step[1]];
            let higher = self.read(id, read.unknown, orders, &site)?;
            sum = &sum + &(&formula.derivative_by(&read.name) * &higher);
            if sum.size() + self.builder.size() > Formula::MAX_SIZE {
                return Err(self.error(id, Formula::TOO_LARGE));
            }
        }
        Ok(sum)
    }
}

impl Formula {
    pub(super) fn has_inputs(&self) -> bool {
        self.nodes.iter().any(is_input)
    }

    /// Its steps and comparisons.
    fn jumps(&self) -> Vec<Self> {
        let builder = Builder::from(self);
        (0..self.size()).filter(|&id| self.nodes[id].may_jump()).map(|id| builder.finish(id)).collect()
    }

    fn size_of_terms(&self) -> Self {
        let mut builder = Builder::from(self);
        let mut reads: Vec<bool> = Vec::with_capacity(self.size());
        let mut sizes: Vec<Id> = Vec::with_capacity(self.size());
        for (id, node) in self.nodes.iter().enumerate() {
            reads.push(is_input(node) || node.children().any(|child| reads[child]));
            sizes.push(match *node {
                Node::Neg(a) => sizes[a],
                Node::Binary(Op::Add | Op::Sub, a, b) if reads[id] => builder.binary(Op::Add, sizes[a], sizes[b]),
                Node::Binary(Op::Mul, a, b) if reads[id] => builder.binary(Op::Mul, sizes[a], sizes[b]),
                _ => builder.push(Node::Call(Function::Abs, id)),
            });
        }
        builder.finish(sizes[self.root()])
    }
}
