//! The equation as it was read, in MathML. This is the only markup that depends on the user's text: it holds numbers
//! and checked names, and none of that text itself.

use super::control::{Control, Memory};
use crate::browser::dom::Edit;
use crate::state::PageState;
use layerlab_setup::{Key, Setup};
use layerlab_solver::{Formula, Problem};
use web_sys::Element;

/// The keys whose default is marked where a typed text leaves them out.
const ASSUMABLE: [Key; 6] = [Key::Conditions, Key::Domain, Key::EndTime, Key::History, Key::Right, Key::Initial];
const X: &str = "<mi>x</mi>";
const U: &str = "<mi>u</mi>";
/// They start a line's piece, and yet stand between two terms.
const PLUS: &str = r#"<mo form="infix">+</mo>"#;
const MINUS: &str = r#"<mo form="infix">−</mo>"#;
const THIN: &str = r#"<mspace width="0.2em"></mspace>"#;

fn number(value: f64) -> String {
    Formula::constant(value).mathml()
}

fn bracketed(open: char, inner: &str, close: char) -> String {
    format!(r#"<mrow><mo stretchy="false">{open}</mo>{inner}<mo stretchy="false">{close}</mo></mrow>"#)
}

fn pair(first: &str, second: &str) -> String {
    format!("{first}<mo>,</mo>{second}")
}

fn words(text: &str) -> String {
    format!("<mtext>{}</mtext>", text.replace(' ', "\u{a0}"))
}

/// Whether a printed formula is a sum or a comparison, and so needs brackets as a factor.
fn is_compound(text: &str) -> bool {
    let mut depth = 0;
    for (index, c) in text.char_indices() {
        let may_be_sign = index == 0 || text[..index].ends_with(['e', '^']);
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            '+' | '-' | '<' | '>' | '=' | '!' | '&' | '|' if depth == 0 && !may_be_sign => return true,
            _ => {}
        }
    }
    false
}

/// A coefficient with the sign that joins it to the term before.
fn coefficient(formula: &Formula) -> String {
    match formula.to_string().as_str() {
        "1" => PLUS.into(),
        "-1" => MINUS.into(),
        text if is_compound(text) => format!("{PLUS}<mrow><mo>(</mo>{}<mo>)</mo></mrow>{THIN}", formula.mathml()),
        text if text.starts_with('-') => {
            format!("{MINUS}{}{THIN}", formula.mathml().replacen(r#"<mo form="prefix">−</mo>"#, "", 1))
        }
        _ => format!("{PLUS}{}{THIN}", formula.mathml()),
    }
}

/// Whether a datum follows from the exact solution. It may then be long, and is not shown.
fn is_derived(problem: &Problem, setup: &Setup, key: Key) -> bool {
    problem.exact.is_some() && !setup.has(key)
}

fn terms(problem: &Problem, setup: &Setup) -> Vec<String> {
    let in_time = if problem.end_time.is_some() { "<msub><mi>u</mi><mi>t</mi></msub>" } else { "" };
    let mut terms = vec![
        format!("{in_time}<mo>−</mo><msup><mi>ε</mi><mn>2</mn></msup><msub>{U}<mrow>{X}{X}</mrow></msub>"),
        format!("{}{U}", coefficient(&problem.a)),
    ];
    if let Some(shift) = problem.acting_shift() {
        let place = bracketed('(', &format!("{X}<mo>−</mo>{}", number(shift)), ')');
        terms.push(format!("{}{U}{place}", coefficient(&problem.b)));
    }
    let source = if is_derived(problem, setup, Key::F) { "<mi>f</mi>".into() } else { problem.f.mathml() };
    terms.push(format!(r#"<mo form="infix">=</mo>{source}"#));
    terms
}

/// `markup`, marked if the typed text leaves `key` unsaid.
fn marked(markup: String, key: Key, state: &PageState) -> String {
    if state.assumes(key) { format!(r#"<mrow class="assumed">{markup}</mrow>"#) } else { markup }
}

/// `typed` are the conditions that were typed.
fn conditions(state: &PageState, setup: &Setup, typed: &[Vec<String>]) -> Vec<String> {
    let problem = &state.model.problem;
    let [left, right] = state.model.ends_as_mathml();
    let mut domain = words("on ") + &marked(bracketed('(', &pair(&left, &right), ')'), Key::Domain, state);
    if let Some(end) = problem.end_time {
        domain += &format!(
            "<mo>×</mo>{}",
            bracketed('(', &pair(&number(0.0), &marked(number(end), Key::EndTime, state)), ']')
        );
    }
    let mut conditions = vec![domain];
    conditions.extend(typed.iter().map(|pieces| pieces.concat()));
    let defaults = state.model.defaults_as_mathml().into_iter().filter(|(key, _)| !is_derived(problem, setup, *key));
    conditions.extend(defaults.map(|(key, markup)| marked(markup, key, state)));
    conditions.extend((0..problem.unknowns().len()).flat_map(|unknown| data_of(state, setup, unknown)));
    conditions
}

/// What the keys say of one unknown.
fn data_of(state: &PageState, setup: &Setup, unknown: usize) -> Vec<String> {
    let problem = &state.model.problem;
    let typeset = |formula: &Formula| state.model.mathml(formula);
    let [space, time] = [Formula::x(), Formula::t()].map(|variable| typeset(&variable));
    let [left, right] = state.model.ends_as_mathml();
    let data = &problem.data()[unknown];
    let u = Formula::input(problem.unknowns()[unknown]).mathml();
    let value_at = |x: &str, t: &str, datum: &Formula| {
        let place = if problem.end_time.is_some() { pair(x, t) } else { x.into() };
        format!("{u}{}<mo>=</mo>{}", bracketed('(', &place, ')'), typeset(datum))
    };
    let value_for = |datum: &Formula, variable: &str, relation: char, bound: &str| {
        let relation = u32::from(relation);
        format!("{u}<mo>=</mo>{}{}{variable}<mo>&#{relation};</mo>{bound}", typeset(datum), words(" for "))
    };
    let mut conditions = Vec::new();
    let ends = [(Key::History, &left, &data.history, ['≤', '<']), (Key::Right, &right, &data.right, ['≥', '>'])];
    for ((key, x, datum, [up_to, beyond]), end) in ends.into_iter().zip(problem.ends_of(unknown)) {
        if is_derived(problem, setup, key) {
            continue;
        }
        if end.is_passed {
            conditions.push(marked(
                value_for(datum, &space, if end.condition.is_some() { beyond } else { up_to }, x),
                key,
                state,
            ));
        } else if end.condition.is_none() {
            conditions.push(marked(value_at(x, &time, datum), key, state));
        }
    }
    let has_typed_start = problem.statement().is_some_and(|statement| statement.initial_of(unknown).is_some());
    if problem.end_time.is_some() && !is_derived(problem, setup, Key::Initial) && !has_typed_start {
        let zero = number(0.0);
        let has_past = !problem.delays().is_empty();
        let start = if has_past {
            value_for(&data.initial, &time, '≤', &zero)
        } else {
            value_at(&space, &zero, &data.initial)
        };
        conditions.push(marked(start, Key::Initial, state));
    }
    if state.outline.as_ref().is_some_and(|outline| outline.without_initial_rate.contains(&unknown)) {
        let place = bracketed('(', &pair(&space, &number(0.0)), ')');
        conditions.push(marked(format!("<msub>{u}{time}</msub>{place}<mo>=</mo>{}", number(0.0)), Key::Initial, state));
    }
    if let Some(exact) = &data.exact {
        let gives_source = problem.statement().is_none() && is_derived(problem, setup, Key::F);
        let lead = if gives_source { "data derived from " } else { "exactly " };
        conditions.extend([words(lead.trim_end()), format!("{u}<mo>=</mo>{}", typeset(exact))]);
    }
    conditions
}

/// Each piece is a `math` element, since a line can break only between those. It breaks between groups first.
fn fill(line: &Element, groups: &[Vec<String>]) {
    let mut markup = String::new();
    for pieces in groups {
        markup += "<span>";
        markup.extend(pieces.iter().map(|piece| format!("<math><mrow>{piece}</mrow></math>")));
        markup += "</span>";
    }
    if line.renew(&markup) {
        line.add(&markup);
    }
}

pub fn mount(place: &Element) -> Control {
    place.add(
        r#"<div id="typing" class="control">
          <div id="understood">
            <div id="equation" role="group" aria-label="Equation"><div class="typeset"></div></div>
            <div id="conditions" role="group" aria-label="Conditions"><div class="typeset"></div></div>
          </div>
        </div>"#,
    );
    let equation_line = place.find("#equation .typeset");
    let conditions_line = place.find("#conditions .typeset");
    let mut shown = Memory::new();
    Box::new(move |page| {
        let state = &page.state;
        if let Some(setup) = &state.readable
            && shown.is_new(&(setup.clone(), ASSUMABLE.map(|key| state.assumes(key))))
        {
            let problem = &state.model.problem;
            let mut typed = state.model.equations_as_mathml();
            let equations = if typed.is_empty() {
                vec![terms(problem, setup)]
            } else {
                typed.drain(..problem.unknowns().len()).collect()
            };
            let conditions: Vec<_> = conditions(state, setup, &typed).into_iter().map(|own| vec![own]).collect();
            fill(&equation_line, &equations);
            fill(&conditions_line, &conditions);
        }
    })
}
