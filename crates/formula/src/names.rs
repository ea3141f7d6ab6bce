//! What a word in a formula stands for.

use crate::Formula;
use crate::function::Function;
use crate::tree::{Bits, Node, Op};
use std::borrow::Cow;
use std::f64::consts;
use std::sync::Arc;

#[rustfmt::skip]
pub(crate) const GREEK: &[(char, &str)] = &[
    ('ε', "eps"), ('ϵ', "eps"), ('π', "pi"), ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"),
    ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('κ', "kappa"), ('λ', "lambda"), ('μ', "mu"), ('µ', "mu"),
    ('ν', "nu"), ('ξ', "xi"), ('ρ', "rho"), ('σ', "sigma"), ('τ', "tau"), ('φ', "phi"), ('ϕ', "phi"), ('χ', "chi"),
    ('ψ', "psi"), ('ω', "omega"),
];

/// Functions of several arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    If,
    Fold(Op),
    Pow,
    Mod,
    Diff,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Leaf(Node),
    /// A parameter that may be written with arguments.
    Defined(Arc<Formula>),
    Unknown(Arc<str>),
    Function(Function),
    Form(Form),
    Logic(Op),
    Not,
    Else,
}

impl Meaning {
    /// Whether it is a value by itself.
    pub fn is_name(&self) -> bool {
        matches!(self, Self::Leaf(_) | Self::Defined(_) | Self::Unknown(_))
    }

    /// Whether a factor may start with it.
    pub fn starts_factor(&self) -> bool {
        self.is_name() || matches!(self, Self::Function(_) | Self::Form(_))
    }
}

const KEYWORDS: &[(&str, Meaning)] = &[
    ("x", Meaning::Leaf(Node::X)),
    ("t", Meaning::Leaf(Node::T)),
    ("if", Meaning::Form(Form::If)),
    ("where", Meaning::Form(Form::If)),
    ("ifelse", Meaning::Form(Form::If)),
    ("min", Meaning::Form(Form::Fold(Op::Min))),
    ("minimum", Meaning::Form(Form::Fold(Op::Min))),
    ("max", Meaning::Form(Form::Fold(Op::Max))),
    ("maximum", Meaning::Form(Form::Fold(Op::Max))),
    ("pow", Meaning::Form(Form::Pow)),
    ("power", Meaning::Form(Form::Pow)),
    ("mod", Meaning::Form(Form::Mod)),
    ("and", Meaning::Logic(Op::And)),
    ("or", Meaning::Logic(Op::Or)),
    ("not", Meaning::Not),
    ("else", Meaning::Else),
];

const LONGEST_NAME: usize = 32;
const CONSTANTS: [(&str, f64); 2] = [("pi", consts::PI), ("e", consts::E)];

/// The named constants and functions that a formula may use, such as `eps`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    names: Vec<(String, Meaning)>,
    unknowns: Vec<Arc<str>>,
}

impl Scope {
    /// Adds a constant, or gives it a new value. A Greek letter and its name are the same constant.
    #[must_use]
    pub fn with(self, name: &str, value: f64) -> Self {
        self.with_meaning(name, named(&spelled_out(name), value))
    }

    /// Adds a function of x and t. A formula may write it as `f`, `f(x)`, `f(x, t)` or `f(x - 1)`.
    #[must_use]
    pub fn with_function(self, name: &str, formula: &Formula) -> Self {
        let formula = if formula.uses_x() || formula.uses_t() {
            formula.clone()
        } else {
            // It keeps its name in print.
            Formula { nodes: [Node::Named(spelled_out(name).into(), Bits::new(formula.value(0.0.into(), 0.0)))].into() }
        };
        self.with_meaning(name, Meaning::Defined(formula.into()))
    }

    fn with_meaning(mut self, name: &str, meaning: Meaning) -> Self {
        let name = spelled_out(name);
        self.names.retain(|(own, _)| *own != name);
        self.names.push((name.into(), meaning));
        self
    }

    pub(crate) fn with_unknowns(&self, names: &[Arc<str>]) -> Self {
        Self { unknowns: names.to_vec(), ..self.clone() }
    }

    pub(crate) fn unknowns(&self) -> impl Iterator<Item = &str> {
        self.unknowns.iter().map(|name| &**name)
    }

    /// Whether a name is known just as it is spelled.
    pub(crate) fn has(&self, word: &str) -> bool {
        self.constant(|name| name == word).is_some()
    }

    /// Whether `name` is a word that a new constant can have: not a variable, function or constant already.
    /// Only `T` may differ from one of those by its case alone.
    pub fn is_free(&self, name: &str) -> bool {
        let name = spelled_out(name);
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && name.len() <= LONGEST_NAME;
        let built_in = name != "T" && Self::default().with("eps", 0.0).lookup(&name).is_some();
        is_word && !built_in && self.constant(|own| own == name).is_none()
    }

    fn constant(&self, matches: impl Fn(&str) -> bool) -> Option<Meaning> {
        if let Some((_, meaning)) = self.names.iter().find(|(name, _)| matches(name)) {
            return Some(meaning.clone());
        }
        CONSTANTS.into_iter().find(|(name, _)| matches(name)).map(|(name, value)| named(name, value))
    }

    /// The meaning of a whole word; its case matters only where it tells two constants apart.
    pub(crate) fn lookup(&self, word: &str) -> Option<Meaning> {
        if let Some(unknown) = self.unknowns.iter().find(|unknown| ***unknown == *spelled_out(word)) {
            return Some(Meaning::Unknown(unknown.clone()));
        }
        if let Some(constant) = self.constant(|name| name == word) {
            return Some(constant);
        }
        let lower = word.to_lowercase();
        let lower = spelled_out(&lower);
        if let Some((_, meaning)) = KEYWORDS.iter().find(|(name, _)| *name == lower) {
            return Some(meaning.clone());
        }
        if let Some(&(_, function)) = Function::SPELLINGS.iter().find(|(name, _)| *name == lower) {
            return Some(Meaning::Function(function));
        }
        self.constant(|name| name.eq_ignore_ascii_case(&lower))
    }

    /// The known name that `word` is most likely a slip for.
    pub(crate) fn nearest(&self, word: &str) -> Option<&str> {
        let functions = Function::SPELLINGS.iter().map(|&(name, _)| name);
        let keywords = KEYWORDS.iter().map(|&(name, _)| name);
        let names = self.names().chain(functions).chain(keywords);
        let word: String = word.to_lowercase().chars().take(LONGEST_NAME).collect();
        let distances = names.map(|name| (strsim::osa_distance(name, &word), name));
        let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
        (distance <= word.len() / 3).then_some(name)
    }

    /// The variables and constants, for a message.
    pub(crate) fn listed(&self) -> String {
        let names: Vec<&str> = ["x", "t"].into_iter().chain(self.names()).collect();
        names.join(", ")
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|(name, _)| name.as_str()).chain(self.unknowns())
    }
}

fn named(name: &str, value: f64) -> Meaning {
    Meaning::Leaf(Node::Named(name.into(), Bits::new(value)))
}

/// `name` with a leading Greek letter written in Latin ones.
pub(crate) fn spelled_out(name: &str) -> Cow<'_, str> {
    let first = name.chars().next().filter(|first| !first.is_ascii());
    match first.and_then(|first| GREEK.iter().find(|(letter, _)| *letter == first)) {
        Some((letter, spelled)) => format!("{spelled}{}", &name[letter.len_utf8()..]).into(),
        None if matches!(name, "epsilon" | "varepsilon") => "eps".into(),
        None if name == "varphi" => "phi".into(),
        None => name.into(),
    }
}
