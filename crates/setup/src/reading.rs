//! How an equation was read: in plain text, typeset, and in words.

use crate::ResolvedSetup;
use crate::text::short_text;
use layerlab_formula::{Equation, Formula};
use layerlab_solver::{ConditionKind, Discretisation, End, Layer, Outline, Problem, Strength, Survey};

/// More layer points than this are counted, and not listed.
const MOST_LISTED: usize = 5;
/// More kinds of layer than this are told as one.
const MOST_GROUPS: usize = 3;
/// A layer is thin up to this share of the domain.
const THIN: f64 = 0.125;

impl ResolvedSetup {
    /// The typed equations and then their conditions, as they were read, in plain text. The keys `a`, `b` and `f` give none.
    pub fn equations(&self) -> Vec<String> {
        let text = |equation: &Equation| match self.open_side(equation) {
            Some(side) => format!("{equation} = {side}"),
            None => equation.to_string(),
        };
        self.typed_equations().map(text).collect()
    }

    /// As [`Self::equations`], each as pieces of MathML between which a line may break.
    pub fn equations_as_mathml(&self) -> Vec<Vec<String>> {
        let pieces = |equation: &Equation| {
            let side = self.open_side(equation).map(|side| format!("<mo form=\"infix\">=</mo><mn>{side}</mn>"));
            equation.mathml().into_iter().chain(side).collect()
        };
        self.typed_equations().map(pieces).collect()
    }

    /// One of its data as MathML, with the variables called as in its equation.
    pub fn mathml(&self, datum: &Formula) -> String {
        datum.mathml_in(&self.scope)
    }

    /// What stands for a right side that was left out: zero, or what `exact` gives.
    fn open_side(&self, equation: &Equation) -> Option<&'static str> {
        let side = if self.problem.exact.is_some() { "…" } else { "0" };
        if equation.has_right_side() || equation.is_periodic() { None } else { Some(side) }
    }

    fn typed_equations(&self) -> impl Iterator<Item = &Equation> {
        self.typed.iter().flat_map(|typed| typed.equations.iter().chain(&typed.conditions))
    }

    /// The kind of problem and its layers, such as "linear, convection to the right, one layer at x = 1, about ε wide".
    /// `discretisation` is that of [`Self::discretise`].
    pub fn reading(&self, discretisation: &Discretisation) -> String {
        let problem = &self.problem;
        let mut parts = vec![String::from(if problem.is_linear() { "linear" } else { "nonlinear" })];
        if let [others @ .., last] = &problem.unknowns()[..]
            && !others.is_empty()
        {
            parts.push(format!("a system in {} and {last}", others.join(", ")));
        }
        if problem.end_time.is_some() {
            parts.push("in time".into());
        }
        match problem.outline() {
            Some(outline) => parts.extend(kind(problem, &outline, discretisation)),
            None => parts.push(convection(discretisation.survey()).into()),
        }
        if !problem.shifts().is_empty() {
            parts.push(counted(problem.shifts().len(), if self.variables() == "t" { "delay" } else { "shift" }));
        }
        if !problem.delays().is_empty() {
            parts.push(counted(problem.delays().len(), "delay"));
        }
        let [variable, _] = problem.variables();
        for End { x, condition, .. } in problem.ends().into_iter().filter(|_| problem.unknowns().len() == 1) {
            match condition {
                Some(ConditionKind::Neumann) => parts.push(format!("a Neumann end at {variable} = {}", short_text(x))),
                Some(ConditionKind::Robin) => parts.push(format!("a Robin end at {variable} = {}", short_text(x))),
                _ => {}
            }
        }
        if self.typed.as_ref().is_some_and(|typed| typed.is_source_derived) {
            parts.push("with the source that exact needs".into());
        }
        let when = if discretisation.has_layer_of_end_time() { "at the end time " } else { "" };
        let layers =
            layers(discretisation.layers(), problem, discretisation.window()).map(|layers| format!("{when}{layers}"));
        if !problem.is_plain() && discretisation.has_moving_front() {
            parts.extend(layers.into_iter().chain(["a front that moves".into()]));
        } else {
            parts.push(layers.unwrap_or("no thin layer".into()));
        }
        parts.join(", ")
    }
}

/// What a problem has beyond a second order with conditions at two ends.
fn kind(problem: &Problem, outline: &Outline, discretisation: &Discretisation) -> Vec<String> {
    let [x, _] = problem.variables();
    let ordinal = |order: usize| ["zeroth", "first", "second", "third", "fourth", "fifth", "sixth"][order];
    let places = |all: &[f64]| all.iter().map(|&place| short_text(place)).collect::<Vec<_>>().join(", ");
    let order = outline.highest_order();
    let mut parts = vec![match outline.order_in_time {
        0 => format!("{} order", ordinal(order)),
        1 => format!("{} order in {x}", ordinal(order)),
        _ => format!("{} order in {x} and second in time", ordinal(order)),
    }];
    parts.extend(outline.start.map(|start| format!("an initial value problem from {x} = {}", short_text(start))));
    parts.extend(outline.is_periodic.then(|| "periodic".into()));
    parts.extend(match problem.domain.map(f64::is_infinite) {
        [false, false] => None,
        [true, true] => Some("on the whole line".into()),
        _ => Some("on a half-line".into()),
    });
    for (count, noun) in [(outline.fredholm_terms, "Fredholm term"), (outline.volterra_terms, "Volterra term")] {
        parts.extend((count > 0).then(|| counted(count, noun)));
    }
    parts.extend(match outline.interfaces.len() {
        0 => None,
        count if count > MOST_LISTED => Some(counted(count, "interface")),
        count => Some(format!("{} at {x} = {}", counted(count, "interface"), places(&outline.interfaces))),
    });
    let constants = problem.constants().join(" and ");
    parts.extend(match discretisation.spectrum() {
        Some(spectrum) => Some(format!("mode {} of an eigenvalue problem for {constants}", spectrum.mode)),
        None if outline.unknown_end.is_some() => Some(format!("with an unknown end, solved for {constants}")),
        None => (!constants.is_empty()).then(|| format!("solved for {constants} too")),
    });
    parts
}

fn convection(survey: &Survey) -> &'static str {
    match (survey.min_c < 0.0, survey.max_c > 0.0) {
        (false, false) => "no convection",
        (false, true) => "convection to the right",
        (true, false) => "convection to the left",
        (true, true) => "convection that changes direction",
    }
}

fn counted(count: usize, noun: &str) -> String {
    match ["no", "one", "two", "three", "four", "five"].get(count) {
        Some(word) if count == 1 => format!("{word} {noun}"),
        Some(word) => format!("{word} {noun}s"),
        None => format!("{count} {noun}s"),
    }
}

/// Layers that are told in one breath.
struct LayerGroup {
    noun: &'static str,
    length: f64,
    width: String,
    points: Vec<f64>,
}

/// Of the layers at one point, those that the eye sees. The two sides are one layer, and the thinner one counts.
fn seen(layers: &[Layer]) -> &[Layer] {
    let sides = layers.chunk_by(|a, b| a.side == b.side);
    sides.reduce(|thin, other| if other[0].width < thin[0].width { other } else { thin }).unwrap_or(layers)
}

fn layers(layers: &[Layer], problem: &Problem, [left, right]: [f64; 2]) -> Option<String> {
    // On an infinite domain a layer may be all that the window holds.
    let is_unbounded = problem.domain.iter().any(|end| end.is_infinite());
    let length = if is_unbounded { (right - left).max(1.0) } else { right - left };
    let mut groups: Vec<LayerGroup> = Vec::new();
    let shown: Vec<Layer> = layers.iter().copied().filter(|layer| layer.strength != Strength::Absent).collect();
    for layer in shown.chunk_by(|a, b| a.point == b.point).flat_map(seen) {
        if layer.width > THIN * length {
            continue;
        }
        let noun = if layer.strength == Strength::Weak { "weak layer" } else { "layer" };
        let (length, symbol) = layer.unit(problem.eps);
        let width = symbol.map_or_else(|| short_text(length), String::from);
        match groups.iter_mut().find(|group| group.noun == noun && group.width == width) {
            Some(group) => group.points.push(layer.point),
            None => groups.push(LayerGroup { noun, length, width, points: vec![layer.point] }),
        }
    }
    if groups.is_empty() {
        return None;
    }
    let [x, _] = problem.variables();
    if groups.len() > MOST_GROUPS {
        layerlab_sort::sort_by_number(&mut groups, |group| group.length);
        let mut points: Vec<f64> = groups.iter().flat_map(|group| group.points.clone()).collect();
        layerlab_sort::sort(&mut points);
        let width = format!("{} to {}", groups[0].width, groups[groups.len() - 1].width);
        return Some(LayerGroup { noun: "layer", length: groups[0].length, width, points }.words(x));
    }
    Some(groups.iter().map(|group| group.words(x)).collect::<Vec<_>>().join(", and "))
}

impl LayerGroup {
    fn words(&self, x: &str) -> String {
        let points: Vec<String> = self.points.iter().map(|&x| short_text(x)).collect();
        let place = match &points[..] {
            [first, .., last] if points.len() > MOST_LISTED => format!("from {x} = {first} to {last}"),
            [others @ .., last] if !others.is_empty() => format!("at {x} = {} and {last}", others.join(", ")),
            _ => format!("at {x} = {}", points.concat()),
        };
        format!("{} {place}, about {} wide", counted(points.len(), self.noun), self.width)
    }
}
