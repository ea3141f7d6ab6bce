//! One condition for all the components u₁, …, uₙ of a system: `u_i(0) = 0, i = 1, 2`, and `u(0) = (1, 0)^T`.

use super::TextReader;
use super::clause::{Clause, MOST_CLAUSES, too_many};
use super::unknowns::has_fixed_place;
use crate::ParseError;
use crate::read::declare::is_same;
use crate::syntax::{Gap, Kind, Subscript, Symbol, Token, closing, inside, span, split};
use crate::tree::Op;

pub(super) const INDICES: [&str; 5] = ["i", "j", "k", "l", "m"];

fn is_component(name: &str, stem: &str, number: usize) -> bool {
    is_same(name, &format!("{stem}_{number}"))
}

/// Whether `name` is the u or the uᵢ of some unknowns u₁, u₂.
pub(super) fn is_collective(name: &str, unknowns: &[String]) -> bool {
    let stem = name.split_once('_').filter(|(_, index)| INDICES.contains(index)).map_or(name, |(stem, _)| stem);
    unknowns.len() > 2 && [1, 2].iter().all(|number| unknowns.iter().any(|own| is_component(own, stem, *number)))
}

fn subscript(token: &Token) -> Option<&str> {
    if let Kind::Subscript(own) = &token.kind { Some(&own.text) } else { None }
}

fn numbered(number: usize) -> Kind {
    Kind::Subscript(Subscript { text: number.to_string(), is_braced: true })
}

/// The entries of `(1, 0)` or `(1, 0)^T`.
fn entries(side: &[Token]) -> Option<Vec<&[Token]>> {
    let (vector, rest) = side.split_at(closing(side, 0)? + 1);
    let is_transposed = matches!(rest, [hat, power @ ..] if hat.is_op(Op::Pow)
        && matches!(inside(power).unwrap_or(power), [only] if matches!(only.word(), Some("T" | "top"))));
    (rest.is_empty() || is_transposed).then(|| split(&vector[1..vector.len() - 1], |token| token.is(Symbol::Comma)))
}

/// The index of `i = 1, 2, 3` or `i = 1, …, 3`, which runs up to `count`, and how many clauses that takes.
fn index_list(clauses: &[Clause], count: usize) -> Option<(&str, usize)> {
    let [index, equals, first] = &clauses.first()?.tokens[..] else { return None };
    let index = index.word().filter(|word| INDICES.contains(word))?;
    let is_number =
        |clause: &Clause, number: usize| matches!(&clause.tokens[..], [only] if only.number() == Some(number as f64));
    let is_dots = |clause: &Clause| matches!(&clause.tokens[..], [only] if only.word() == Some("…"));
    let listed = 1 + clauses[1..].iter().zip(2..).take_while(|&(clause, number)| is_number(clause, number)).count();
    let length = match &clauses[listed..] {
        [dots, last, ..] if is_dots(dots) && is_number(last, count) => listed + 2,
        _ if listed == count => listed,
        _ => return None,
    };
    (equals.is_equals() && first.number() == Some(1.0)).then_some((index, length))
}

impl TextReader<'_> {
    /// The u of the unknowns u₁, …, uₙ.
    fn stem(&self) -> Option<&str> {
        let stem = self.unknowns.get(1)?.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let is_unknown = |number: usize| self.unknowns.iter().any(|own| is_component(own, stem, number));
        (1..=self.unknowns.len()).all(is_unknown).then_some(stem)
    }

    /// `clauses`, with each such condition written out.
    pub(super) fn by_component(&self, clauses: Vec<Clause>) -> Result<Vec<Clause>, ParseError> {
        let Some(stem) = self.stem() else { return Ok(clauses) };
        let count = self.unknowns.len();
        let mut written: Vec<Clause> = Vec::new();
        let mut at = 0;
        while at < clauses.len() {
            let list = index_list(&clauses[at..], count);
            let is_indexed = |clause: &Clause, index: &str| {
                has_fixed_place(&clause.tokens)
                    && clause
                        .tokens
                        .windows(2)
                        .any(|pair| pair[0].word() == Some(stem) && subscript(&pair[1]) == Some(index))
            };
            match list.filter(|(index, _)| written.iter().any(|clause| is_indexed(clause, index))) {
                Some((index, length)) => {
                    let each = |clause: Clause| match is_indexed(&clause, index) {
                        true => (1..=count).map(|number| with_index(&clause, index, number)).collect(),
                        false => vec![clause],
                    };
                    written = written.into_iter().flat_map(each).collect();
                    if written.len() > MOST_CLAUSES {
                        return Err(too_many(&clauses[at].tokens));
                    }
                    at += length;
                }
                None => {
                    written.extend(self.of_vector(&clauses[at], stem)?);
                    at += 1;
                }
            }
        }
        Ok(written)
    }

    /// A condition on the whole vector, as one for each component; none for `u = (u_1, u_2)^T`, which only names it.
    /// Any other clause stays as it is.
    fn of_vector(&self, clause: &Clause, stem: &str) -> Result<Vec<Clause>, ParseError> {
        let count = self.unknowns.len();
        let mut vectors = clause.sides();
        let value = vectors.pop().unwrap_or_default();
        // A factor might be a matrix, so there is none.
        let is_vector = |side: &&[Token]| match side {
            [name, Token { kind: Kind::Primes(_), .. }, place @ ..] | [name, place @ ..] => {
                name.word() == Some(stem) && (place.is_empty() || inside(place).is_some())
            }
            [] => false,
        };
        let is_zero = matches!(value, [zero] if zero.number() == Some(0.0));
        let values = if is_zero { Some(vec![value; count]) } else { entries(value) };
        let Some(values) = values.filter(|_| !vectors.is_empty() && vectors.iter().all(is_vector)) else {
            return Ok(vec![clause.clone()]);
        };
        let refuse = |message: String| Err(ParseError::new(span(value), message));
        if values.len() != count {
            return refuse(format!("this needs one entry for each of the {count} unknowns"));
        }
        if !vectors.iter().all(|side| has_fixed_place(side)) {
            let is_own = |(value, number): (&&[Token], usize)| match value {
                [name, index] => name.word() == Some(stem) && subscript(index) == Some(&number.to_string()),
                _ => false,
            };
            return match values.iter().zip(1..).all(is_own) {
                true => Ok(Vec::new()),
                false => refuse(format!("give the components of {stem} in order, or a place such as {stem}(0)")),
            };
        }
        let component = |(value, number): (&&[Token], usize)| {
            let mut tokens = Vec::new();
            for side in &vectors {
                tokens.extend([side[0].clone(), Token { gap: Gap::None, ..side[0].with(numbered(number)) }]);
                tokens.extend(side[1..].iter().cloned().chain([side[side.len() - 1].with_symbol(Symbol::Equals)]));
            }
            clause.with([&tokens, *value].concat())
        };
        Ok(values.iter().zip(1..).map(component).collect())
    }
}

fn with_index(clause: &Clause, index: &str, number: usize) -> Clause {
    let token = |token: &Token| match &token.kind {
        Kind::Subscript(own) if own.text == index => token.with(numbered(number)),
        Kind::Word(own) if own.text == index => token.with(Kind::Number(number as f64)),
        _ => token.clone(),
    };
    clause.with(clause.tokens.iter().map(token).collect())
}
