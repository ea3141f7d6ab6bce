//! The names that a text may use.

use crate::greek::{self, spelled_out};
use crate::names::{Definition, Formal, Meaning, Names};
use crate::special::Special;
use crate::syntax::TextKind;
use crate::table::LookupTable;
use crate::tree::{Bits, Node};
use crate::variables::Variables;
use crate::{Formula, ParseError, read};
use std::sync::Arc;

pub(crate) const LONGEST_NAME: usize = 32;
const MOST_ARGUMENTS: usize = 8;

/// The named constants and functions that a formula may use, such as `eps`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scope {
    pub(crate) names: Vec<(Arc<str>, Meaning)>,
    pub(crate) variables: Variables,
    pub(crate) is_strict: bool,
    /// Those of `names` that are solved for.
    pub(crate) unknown_constants: Vec<Arc<str>>,
}

impl Scope {
    /// Adds a constant, or gives it a new value. A Greek letter and its name are the same constant.
    #[must_use]
    pub fn with(self, name: &str, value: f64) -> Self {
        let name: Arc<str> = spelled_out(name).into();
        self.with_meaning(name.clone(), Meaning::Constant(name, value))
    }

    /// Adds a constant that is to be solved for, with `start` as its value. Formulas keep its name, also where they
    /// use it through a function.
    #[must_use]
    pub fn with_unknown(self, name: &str, start: f64) -> Self {
        let mut scope = self.with(name, start);
        scope.unknown_constants.push(spelled_out(name).into());
        scope
    }

    /// The unknown constants in the order in which they were added, each named as in formulas: `lambda` for λ.
    pub fn unknowns(&self) -> impl Iterator<Item = &str> {
        self.unknown_constants.iter().map(|name| &**name)
    }

    /// Whether `formula` uses an unknown constant.
    pub fn has_unknown_in(&self, formula: &Formula) -> bool {
        formula.uses_any(&self.unknown_constants)
    }

    /// Adds a function of x and t. A formula may write it as `f`, `f(x)`, `f(x, t)` or `f(x - 1)`.
    #[must_use]
    pub fn with_function(self, name: &str, formula: &Formula) -> Self {
        let name: Arc<str> = spelled_out(name).into();
        let body = if formula.uses_x() || formula.uses_t() || self.has_unknown_in(formula) {
            formula.clone()
        } else {
            // It keeps its name in print.
            Formula::of([Node::Named(name.clone(), Bits::new(formula.value(0.0.into(), 0.0)))])
        };
        self.with_definition(Definition { name, formals: Vec::new(), body })
    }

    /// Adds a function of its `arguments`, such as F(y). Where a formula leaves them out, they go by name.
    pub fn with_arguments(self, name: &str, arguments: &[&str], text: &str) -> Result<Self, ParseError> {
        let mut names = Names::new(&self);
        let formals = names.declare_formals(arguments).map_err(|message| ParseError::new(0..0, message))?;
        let body = read::formula(text, &names)?.0;
        Ok(self.with_definition(Definition { name: spelled_out(name).into(), formals, body }))
    }

    /// Adds a function of one argument that joins 2 to 1000 `rows` by lines, and is constant beyond them. Written
    /// alone, it is read at its `argument`, or else at x.
    pub fn with_table(self, name: &str, argument: Option<&str>, rows: &[[f64; 2]]) -> Result<Self, ParseError> {
        let name: Arc<str> = spelled_out(name).into();
        let table = LookupTable::new(&name, rows).map_err(|message| ParseError::new(0..0, message))?;
        let argument = argument.unwrap_or(self.variables.space());
        let mut names = Names::new(&self);
        let formals = names.declare_formals(&[argument]).map_err(|message| ParseError::new(0..0, message))?;
        let input = read::formula(argument, &names)?.0.nodes[0].clone();
        let body = Formula::of([input, Node::Special(Special::Table(table.into()), 0)]);
        Ok(self.with_definition(Definition { name, formals, body }))
    }

    /// Names the variable in space, and after a comma that in time: `r`, or `xi, tau`. Each is one letter.
    pub fn with_variables(self, names: &str) -> Result<Self, ParseError> {
        let is_letter = |name: &str| {
            greek::letter(name).is_some_and(|letter| !"επΠ".contains(letter))
                || (name.len() == 1 && name != "e" && name.starts_with(char::is_alphabetic))
        };
        let variables = match &names.split(',').map(|name| spelled_out(name.trim())).collect::<Vec<_>>()[..] {
            [space] if is_letter(space) => Variables::new(space, "t"),
            [space, time] if is_letter(space) && is_letter(time) && space != time => Variables::new(space, time),
            _ => {
                let message = "write one letter, such as r or eta, or those for space and time, such as xi, tau";
                return Err(ParseError::new(0..names.chars().count(), message));
            }
        };
        Ok(Self { variables, ..self })
    }

    /// Names the variables as `equation` does, by its derivatives and arguments. It fails for two in space.
    pub fn with_variables_of(self, equation: &str) -> Result<Self, ParseError> {
        let (_, tokens) = read::key(equation, TextKind::Relations, &self)?;
        Ok(Self { variables: read::declare::variables(&tokens, &self, &[])?, ..self })
    }

    /// The names of the variables, as [`Self::with_variables`] takes them: `x, t`, or `r, t`, or `t` alone.
    pub fn variables(&self) -> String {
        self.variables.to_string()
    }

    /// From here on `A` is not `a`, and `u^2(x - 1)` and its kin are refused for their two readings.
    #[must_use]
    pub fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    pub(crate) fn with_definition(self, definition: Definition) -> Self {
        self.with_meaning(definition.name.clone(), Meaning::Defined(definition.into()))
    }

    pub(crate) fn with_meaning(mut self, name: Arc<str>, meaning: Meaning) -> Self {
        self.names.retain(|(own, _)| *own != name);
        self.unknown_constants.retain(|own| *own != name);
        self.names.push((name, meaning));
        self
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Meaning> {
        self.names.iter().find(|(own, _)| **own == *name).map(|(_, meaning)| meaning)
    }

    /// Whether `name` is a word that a new constant can have: not a variable, function or constant already.
    /// Unless the scope is [strict](Self::strict), only `T` may differ from `x`, `t`, `e` or `eps` by its case alone.
    pub fn is_free(&self, name: &str) -> bool {
        let name = spelled_out(name);
        let bare =
            Self { variables: self.variables.clone(), is_strict: self.is_strict, ..Self::default() }.with("eps", 0.0);
        let is_built_in = match Names::new(&bare).lookup(&name) {
            Some(Meaning::Variable(variable)) => *name == *self.variables.name(variable) || name == "X",
            meaning => meaning.is_some(),
        };
        is_word(&name) && !is_built_in && self.get(&name).is_none()
    }
}

fn is_word(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= LONGEST_NAME
}

impl Names<'_> {
    /// Lets the body of a function use its `arguments`.
    pub fn declare_formals(&mut self, arguments: &[&str]) -> Result<Vec<Formal>, String> {
        if !(1..=MOST_ARGUMENTS).contains(&arguments.len()) {
            return Err(format!("a function has 1 to {MOST_ARGUMENTS} arguments"));
        }
        let mut formals = Vec::new();
        for argument in arguments {
            let name = spelled_out(argument.trim());
            let formal = self.variables.named(&name).map_or(Formal::Named((*name).into()), Formal::Variable);
            if !is_word(&name) || formals.contains(&formal) {
                return Err("the arguments of a function are names, each given once, as in F(y)".into());
            }
            if let Formal::Named(name) = &formal {
                self.formals.push(name.clone());
            }
            formals.push(formal);
        }
        Ok(formals)
    }
}
