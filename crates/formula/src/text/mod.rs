//! A whole problem, as people select and copy it.
//!
//! `clause` cuts the text, `unknowns` declares its names, and `role` tells what each clause is. `relations` then reads
//! the equations and conditions, with the `definitions` that they need, and `ranges` settles the domain. Each piece of
//! mathematics is used, or the text is refused.

mod chains;
mod clause;
mod code;
mod components;
mod conditions;
mod constants;
mod definitions;
mod keys;
mod labels;
mod limits;
mod pdf;
mod pieces;
mod ranges;
mod relations;
mod remarks;
mod role;
mod sets;
mod unknowns;
mod variables;
mod words;

use crate::read::expression::Origin;
use crate::read::pieces::Cover;
use crate::syntax::{SourceText, TextKind};
use crate::variables::Notation;
use crate::{ParseError, Scope, greek};
use std::ops::Range;
use std::sync::Arc;

/// What a text says, in the keys and parameters of a problem file.
///
/// ```
/// use layerlab_formula::ProblemText;
///
/// let read = ProblemText::read(r"Solve $-\varepsilon u'' + bu' = 1$ on $(0, 2)$, where $b = 1 + x$.", &[])?;
/// assert_eq!(read.keys[0].text, "-eps*u'' + b*u' = 1");
/// assert_eq!((&*read.parameters[0].text, &*read.open[0].name), ("1 + x", "eps"));
/// # Ok::<(), layerlab_formula::ParseError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProblemText {
    /// The keys of `[problem]`, the equation first.
    pub keys: Vec<TextEntry>,
    /// Each after those that it uses.
    pub parameters: Vec<TextEntry>,
    /// The constants that it declares to be unknown, each with its start.
    pub unknowns: Vec<TextEntry>,
    /// Whether u = 0 solves it, and it is linear. Then an open name may be meant as an eigenvalue.
    pub is_homogeneous: bool,
    /// The names that have no value, each where it is first used.
    pub open: Vec<TextEntry>,
    /// The definitions that nothing uses.
    pub unused: Vec<TextEntry>,
    /// Prose, comments, tags, and remarks such as 0 < ε ≪ 1, in the order of the text.
    pub passed: Vec<Range<usize>>,
    /// The first words that were passed over and may have stated a condition.
    pub sentence: Option<Range<usize>>,
}

/// A key or a parameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TextEntry {
    /// With its arguments, if it has any: `F(y)`.
    pub name: String,
    /// In plain notation.
    pub text: String,
    /// Where it was typed, counted in characters. Of a definition this is the value alone.
    pub span: Range<usize>,
    origins: Vec<Origin>,
}

impl TextEntry {
    fn new(name: &str, span: Range<usize>) -> Self {
        Self { name: name.into(), span, ..Self::default() }
    }

    /// Where the characters `part` of [`Self::text`] were typed.
    pub fn origin(&self, part: &Range<usize>) -> Range<usize> {
        let around = self.origins.iter().filter(|(own, _)| own.start <= part.start && part.end <= own.end);
        around.min_by_key(|(own, _)| own.len()).map_or(self.span.clone(), |(_, typed)| typed.clone())
    }

    /// `entries` as one, with `separator` between them.
    fn joined(name: &str, entries: &[Self], separator: &str) -> Self {
        let start = entries.iter().map(|entry| entry.span.start).min().unwrap_or(0);
        let mut whole = Self::new(name, start..entries.iter().map(|entry| entry.span.end).max().unwrap_or(0));
        let mut length = 0;
        for entry in entries {
            whole.text += if length > 0 { separator } else { "" };
            let offset = if length > 0 { length + separator.len() } else { 0 };
            length = offset + entry.text.chars().count();
            whole.text += &entry.text;
            whole
                .origins
                .extend(entry.origins.iter().map(|(own, typed)| (own.start + offset..own.end + offset, typed.clone())));
            whole.origins.push((offset..length, entry.span.clone()));
        }
        whole
    }
}

/// The state of reading one text.
struct TextReader<'a> {
    source: &'a SourceText,
    scope: Scope,
    unknowns: Vec<Arc<str>>,
    notation: Notation,
    definitions: Vec<definitions::TypedDefinition>,
    constants: Vec<constants::DeclaredConstant>,
    /// The words that say that the conditions are periodic.
    periodic: Option<Range<usize>>,
    /// The highest order of a derivative, and at least 2. A relation of a lower order may be a condition.
    order: usize,
    /// The names that are being defined, each waiting for the next.
    waiting: Vec<String>,
    covers: Vec<Cover>,
    read: ProblemText,
}

impl ProblemText {
    /// Reads up to 50,000 characters. `given` are names with their values, which win over the text's own.
    pub fn read(text: &str, given: &[(&str, &str)]) -> Result<Self, ParseError> {
        let given: Vec<definitions::TypedDefinition> =
            given.iter().map(|(name, value)| definitions::TypedDefinition::given(name, value)).collect();
        let is_given = |word: &str| given.iter().any(|own| own.name == greek::spelled_out(word) && !role::is_key(word));
        let (source, tokens) = SourceText::read(text, TextKind::Statement, &is_given)?;
        let tokens = constants::with_questions_in_words(labels::dropped(pdf::restored(&source, tokens)?));
        let mut reader = TextReader {
            source: &source,
            scope: Scope::default().strict(),
            unknowns: Vec::new(),
            notation: Notation::default(),
            definitions: given,
            constants: Vec::new(),
            periodic: None,
            order: 2,
            waiting: Vec::new(),
            covers: Vec::new(),
            read: Self { passed: source.passed.clone(), ..Self::default() },
        };
        reader.pass_over_prose(&tokens)?;
        let clauses = reader.declare(clause::cut(&source, &tokens)?)?;
        let statements = reader.statements(clauses)?;
        reader.read_starts()?;
        reader.problem(statements, &tokens)?;
        layerlab_sort::sort_by(&mut reader.read.passed, |a, b| a.start.cmp(&b.start));
        Ok(reader.read)
    }
}
