//! What a word in a formula stands for.

use crate::function::Function;
use crate::greek::spelled_out;
use crate::scope::LONGEST_NAME;
use crate::special::SpecialFamily;
use crate::tree::Op;
use crate::variables::{Variable, Variables};
use crate::{Formula, Scope};
use std::f64::consts;
use std::sync::Arc;

/// Functions of several arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CallForm {
    If,
    Fold(Op),
    Pow,
    Mod,
    /// SymPy's `Rational(1, 2)`.
    Ratio,
    Piecewise,
    Jump,
    Dirac,
}

/// An argument in the definition of a function.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formal {
    Variable(Variable),
    Named(Arc<str>),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Definition {
    pub name: Arc<str>,
    /// Empty for a formula in x and t that names no arguments.
    pub formals: Vec<Formal>,
    pub body: Formula,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Constant(Arc<str>, f64),
    Variable(Variable),
    /// A parameter that may be written with arguments.
    Defined(Arc<Definition>),
    /// An argument of the function that is being defined.
    Formal(Arc<str>),
    Unknown(Arc<str>),
    /// A variable of integration other than x.
    Dummy(Arc<str>),
    /// The condition of that name.
    Periodic,
    /// Defined elsewhere in the text, and not yet read.
    Pending(Arc<str>),
    Function(Function),
    /// With its order, where the name gives that, as in J₀.
    Special(SpecialFamily, Option<f64>),
    Form(CallForm),
    Logic(Op),
    Not,
    Else,
}

impl Meaning {
    /// Whether it is a value by itself.
    pub fn is_name(&self) -> bool {
        !matches!(self, Self::Function(_) | Self::Special(..) | Self::Form(_) | Self::Logic(_) | Self::Not | Self::Else)
    }

    /// Whether a factor may start with it.
    pub fn starts_factor(&self) -> bool {
        !matches!(self, Self::Logic(_) | Self::Not | Self::Else)
    }
}

const KEYWORDS: &[(&str, Meaning)] = &[
    ("if", Meaning::Form(CallForm::If)),
    ("where", Meaning::Form(CallForm::If)),
    ("ifelse", Meaning::Form(CallForm::If)),
    ("min", Meaning::Form(CallForm::Fold(Op::Min))),
    ("minimum", Meaning::Form(CallForm::Fold(Op::Min))),
    ("max", Meaning::Form(CallForm::Fold(Op::Max))),
    ("maximum", Meaning::Form(CallForm::Fold(Op::Max))),
    ("pow", Meaning::Form(CallForm::Pow)),
    ("power", Meaning::Form(CallForm::Pow)),
    ("mod", Meaning::Form(CallForm::Mod)),
    ("and", Meaning::Logic(Op::And)),
    ("or", Meaning::Logic(Op::Or)),
    ("not", Meaning::Not),
    ("else", Meaning::Else),
];

/// A scope, with what one text adds to it.
#[derive(Clone)]
pub(crate) struct Names<'a> {
    pub scope: &'a Scope,
    pub variables: Variables,
    pub unknowns: Vec<Arc<str>>,
    pub formals: Vec<Arc<str>>,
    /// Under an integral, its variable. That hides any other meaning of its name, but for x.
    pub dummy: Option<Arc<str>>,
}

pub(crate) fn euler() -> Meaning {
    Meaning::Constant("e".into(), consts::E)
}

impl<'a> Names<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        Self { scope, variables: scope.variables.clone(), unknowns: Vec::new(), formals: Vec::new(), dummy: None }
    }

    /// The meaning of a name that is spelled just so.
    pub fn exact(&self, word: &str) -> Option<Meaning> {
        let among = |names: &[Arc<str>]| names.iter().find(|name| ***name == *word).cloned();
        (among(self.dummy.as_slice()).filter(|_| word != self.variables.space()).map(Meaning::Dummy))
            .or_else(|| among(&self.formals).map(Meaning::Formal))
            .or_else(|| among(&self.unknowns).map(Meaning::Unknown))
            .or_else(|| self.variables.named(word).map(Meaning::Variable))
            .or_else(|| self.scope.get(word).cloned())
            .or_else(|| (word == "e").then(euler))
    }

    /// The meaning of a whole word.
    pub fn lookup(&self, word: &str) -> Option<Meaning> {
        let word = &*spelled_out(word);
        self.unfolded(word).or_else(|| self.folded(word))
    }

    /// A name that is spelled just so, or else a function or π, which have no case.
    pub fn unfolded(&self, word: &str) -> Option<Meaning> {
        let keyword =
            || KEYWORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, meaning)| meaning.clone());
        (self.exact(word))
            .or_else(|| word.eq_ignore_ascii_case("pi").then(|| Meaning::Constant("pi".into(), consts::PI)))
            .or_else(|| Function::named(word).map(Meaning::Function))
            .or_else(keyword)
    }

    /// The meaning of the same word in another case, where the scope allows that.
    pub fn folded(&self, word: &str) -> Option<Meaning> {
        if self.scope.is_strict {
            return None;
        }
        let lower = word.to_ascii_lowercase();
        let lower = &*spelled_out(&lower);
        let named = self.scope.names.iter().find(|(name, _)| name.eq_ignore_ascii_case(lower));
        (self.variables.named(lower).map(Meaning::Variable))
            .or_else(|| named.map(|(_, meaning)| meaning.clone()))
            .or_else(|| (lower == "e").then(euler))
    }

    /// As [`Self::lookup`], but `u1` and `u_1` are one name unless both are known.
    pub fn loosely(&self, word: &str) -> Option<Meaning> {
        self.lookup(word).or_else(|| {
            if !word.contains(|c: char| c == '_' || c.is_ascii_digit()) {
                return None;
            }
            let joined = spelled_out(word).replace('_', "");
            let mut all = self.formals.iter().map(|name| &**name).chain(self.listed());
            self.lookup(all.find(|name| name.replace('_', "") == joined).unwrap_or(&joined))
        })
    }

    /// The known name that `word` is most likely a slip for.
    pub fn nearest(&self, word: &str) -> Option<&str> {
        let functions = Function::SPELLINGS.iter().map(|&(name, _)| name);
        let keywords = KEYWORDS.iter().map(|&(name, _)| name);
        let word: String = word.to_lowercase().chars().take(LONGEST_NAME).collect();
        let distances =
            self.listed().chain(functions).chain(keywords).map(|name| (strsim::osa_distance(name, &word), name));
        let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
        (distance <= word.len() / 3).then_some(name)
    }

    /// The parameters and the unknowns.
    pub fn listed(&self) -> impl Iterator<Item = &str> {
        self.scope.names.iter().map(|(name, _)| name).chain(&self.unknowns).map(|name| &**name)
    }
}
