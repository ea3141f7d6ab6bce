//! A whole problem as a paper displays it, taken apart: equation, conditions, domain and definitions.

mod layout;

use layout::{after_introduction, pieces, without_layout};

const LESS: [&str; 7] = [r"\leqslant", r"\leq", r"\le", r"\ll", "<=", "≤", "≪"];
const GREATER: [&str; 5] = [r"\geqslant", r"\geq", r"\ge", ">=", "≥"];
const DERIVATIVES: [&str; 10] = ["'", "′", "″", "_x", "_t", "_{x", "_{t", "partial", "prime", "diff"];
const BOUNDARY: [&str; 3] = [r"\partial\Omega", r"\Gamma", "∂Ω"];
/// The words before a given solution.
const OF_EXACT: [&str; 3] = ["exact solution", "chosen such that", "chosen so that"];
const EPS: [&str; 6] = [r"\varepsilon", r"\epsilon", "epsilon", "eps", "ε", "ϵ"];

#[derive(Debug, Default, PartialEq)]
pub struct Parts {
    /// All that is none of the following.
    pub rest: Vec<String>,
    pub conditions: Vec<String>,
    pub domain: Option<String>,
    pub end_time: Option<String>,
    /// The end of time is written as T, which may be defined later.
    names_end_time: bool,
    pub eps: Option<String>,
    /// Keys of a problem file with their texts: `history`, `right` and `exact`.
    pub data: Vec<(&'static str, String)>,
    /// The value in `u(x) = …`, until the next piece says where that holds.
    pending: Option<String>,
    /// Names with their values.
    pub parameters: Vec<(String, String)>,
}

fn is_number(text: &str) -> bool {
    let bare = text.replace("pi", "1").replace("frac", "").replace("pm", "");
    bare.contains(|c: char| c.is_ascii_digit() || c == 'π') && !bare.contains(|c: char| c.is_ascii_alphabetic())
}

/// The ends of `(a, b)`, with any brackets, or of a union such as `(a, c) ∪ (c, b)`.
fn interval(text: &str) -> Option<[&str; 2]> {
    let inner = text.trim().strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    Some([inner.split_once(',')?.0.trim(), inner.rsplit_once(',')?.1.trim()])
}

/// The unknown is taken at a fixed place, or at the start.
fn is_condition(piece: &str) -> bool {
    let Some((left, _)) = piece.split_once('=') else { return false };
    left.match_indices('(').any(|(index, _)| {
        // A longer name is a function, as in sin(2).
        let name = left[..index].rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or("");
        let follows_name = name.chars().count() == 1 || left[..index].ends_with(['\'', '′', '}']);
        let place = left[index + 1..].split(')').next().unwrap_or("").replace(' ', "");
        follows_name && (place == "x,0" || is_number(place.split(',').next().unwrap_or("")))
    }) && !["''", "″", "xx"].iter().any(|mark| left.contains(mark))
}

/// `b(x) = 1 + x`, or `\mu = 0.1`.
fn definition(piece: &str) -> Option<(&str, &str)> {
    let (left, value) = piece.split_once('=')?;
    let (name, arguments) = left.split_once('(').unwrap_or((left, "x)"));
    let name = name.trim_end_matches(':').trim();
    let is_name =
        !name.is_empty() && name.trim_start_matches('\\').chars().all(|c| c.is_alphanumeric() || "_{}".contains(c));
    let has_plain_arguments = arguments.chars().all(|c| "xt,): ".contains(c));
    let has_derivative = DERIVATIVES.iter().any(|mark| piece.contains(mark));
    (is_name && has_plain_arguments && !has_derivative).then_some((name, value.trim()))
}

impl Parts {
    /// `None` where a part would be lost. `starts_with_equation` keeps the first piece whatever it looks like.
    pub fn of(text: &str, starts_with_equation: bool) -> Option<Self> {
        // A linking word is known by the space before it.
        let text = format!(" {}", without_layout(after_introduction(text)));
        let mut parts = Self::default();
        for (index, piece) in pieces(&text).into_iter().enumerate() {
            if index == 0 && starts_with_equation {
                parts.rest.push(piece.into());
            } else {
                parts.take(piece)?;
            }
        }
        parts.pending.is_none().then_some(parts)
    }

    /// Whether it is the rest of a problem, with no equation.
    pub fn is_addition(&self) -> bool {
        self.rest.is_empty() && *self != Self::default()
    }

    fn take(&mut self, piece: &str) -> Option<()> {
        if self.pending.is_some() && BOUNDARY.contains(&piece.rsplit(r"\in").next()?.replace(' ', "").as_str()) {
            let value = self.pending.take()?;
            self.data.extend([("history", value.clone()), ("right", value)]);
        } else if let Some((_, value)) =
            piece.split_once('=').filter(|(lead, _)| OF_EXACT.iter().any(|words| lead.contains(words)))
        {
            self.data.push(("exact", value.trim().into()));
        } else if self.take_range(piece)? {
            return Some(());
        } else if is_condition(piece) {
            self.conditions.push(piece.replace(r"\pm", "-").replace(r"\mp", "+"));
            if piece.contains(r"\pm") {
                self.conditions.push(piece.replace(r"\pm", "+").replace(r"\mp", "-"));
            }
        } else if let Some((name, value)) = definition(piece) {
            self.define(name, value)?;
        } else {
            self.rest.push(piece.into());
        }
        Some(())
    }

    fn define(&mut self, name: &str, value: &str) -> Option<()> {
        let is_unknown = |equation: &String| {
            ["'", "′", "″", "_x", "_{x"].iter().any(|mark| equation.contains(&format!("{name}{mark}")))
                || equation.replace(' ', "").contains(&format!("^2{name}}}"))
        };
        if EPS.contains(&name) {
            self.eps = Some(value.into());
        } else if name == "T" && self.names_end_time {
            self.end_time = Some(value.into());
        } else if self.rest.iter().any(is_unknown) {
            return self.pending.replace(value.into()).is_none().then_some(());
        } else {
            self.parameters.push((name.replace(['\\', '{', '}'], ""), value.into()));
        }
        Some(())
    }

    /// Takes `0 < x < 1` or `x \in \Omega = (0, 1)`, and says whether the piece was of that kind.
    fn take_range(&mut self, piece: &str) -> Option<bool> {
        let chain = LESS.iter().fold(piece.to_owned(), |text, sign| text.replace(sign, "<"));
        let chain = GREATER.iter().fold(chain, |text, sign| text.replace(sign, ">"));
        let sides: Vec<&str> = chain.split(['<', '>']).map(str::trim).collect();
        let is_range = sides.iter().any(|side| ["x", "t"].contains(side));
        match sides[..] {
            // An assumption on the data, such as 0 < ε ≪ 1.
            [_, _, ..] if !is_range && !chain.contains(['=', ',', '\'']) => return Some(true),
            ["t", "0"] if chain.contains('>') => return Some(true),
            [from, variable, to] if !chain.contains('>') => return self.take_interval(variable, [from, to]),
            ["x", to] if self.pending.is_some() && !chain.contains('>') => return self.take_interval("x", ["", to]),
            _ => {}
        }
        let piece = piece.replace(r"\in", "∈").replace(r"\times", "×");
        let (variable, set) = piece.split_once('∈').unwrap_or(("x", &piece));
        let named = set.rsplit_once('=').filter(|(name, _)| piece.contains('∈') || !name.contains('('));
        let factors: Vec<_> = named.map_or(set, |(_, set)| set).split('×').map(interval).collect();
        match factors[..] {
            [Some(ends)] => self.take_interval(variable.trim(), ends),
            [space, Some(time)] => {
                if let Some(ends) = space {
                    self.take_interval("x", ends)?;
                }
                self.take_interval("t", time)
            }
            // A set that is only named, such as Ω.
            _ => Some(piece.contains('∈') || [r"\Omega", "Ω"].contains(&piece.as_str())),
        }
    }

    fn take_interval(&mut self, variable: &str, [from, to]: [&str; 2]) -> Option<bool> {
        match variable {
            "x" if self.pending.is_some() => {
                let (left, right) = self.domain.as_ref()?.split_once(", ")?;
                let key = if to == left { "history" } else { (from == right).then_some("right")? };
                self.data.push((key, self.pending.take()?));
                Some(true)
            }
            "x" => {
                let domain = format!("{from}, {to}");
                (*self.domain.get_or_insert(domain.clone()) == domain).then_some(true)
            }
            "t" if from != "0" => None,
            "t" => {
                self.names_end_time |= to == "T";
                if is_number(to) {
                    self.end_time = Some(to.into());
                }
                Some(true)
            }
            _ => Some(EPS.contains(&variable)),
        }
    }
}

/// Whether the text has a sentence in it, whose words must not pass for parameters.
pub fn has_prose(text: &str) -> bool {
    let is_word = |word: &&str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphabetic()) && !EPS.contains(word);
    text.split_whitespace().collect::<Vec<_>>().windows(2).any(|pair| pair.iter().all(is_word))
}
