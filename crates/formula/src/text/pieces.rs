//! A function that is given piece by piece, in several clauses.

use super::TextReader;
use super::role::{TextStatement, is_same};
use super::sets::{Extent, Qualifier, Sets};
use crate::syntax::{Bracket, Gap, Kind, Symbol, Token};
use crate::tree::Op;

fn cases(pieces: &[TextStatement], sets: &Sets) -> TextStatement {
    let first = &pieces[0].clause;
    let mut tokens = first.tokens[..=first.sides()[0].len()].to_vec();
    tokens.push(tokens[tokens.len() - 1].with_symbol(Symbol::Open(Bracket::Cases)));
    for TextStatement { clause, qualifiers, .. } in pieces {
        let row = tokens.len();
        tokens.extend_from_slice(clause.sides()[1]);
        let place = qualifiers.first().map_or(clause.span(), |qualifier| qualifier.span.clone());
        let here = |kind: Kind| Token { span: place.clone(), gap: Gap::None, ..clause.tokens[0].with(kind) };
        tokens.push(here(Kind::Prose(if qualifiers.is_empty() { "otherwise" } else { "for" }.into())));
        if let [Qualifier { variable, extent: Extent::Between([low, high]), .. }] = &qualifiers[..] {
            let less = || here(Kind::Symbol(Symbol::Op(Op::LessEqual)));
            tokens.extend(low.iter().flat_map(|low| low.iter().cloned().chain([less()])));
            tokens.push(here(Kind::word(sets.variables.name(*variable), true)));
            tokens.extend(high.iter().flat_map(|high| [less()].into_iter().chain(high.iter().cloned())));
        }
        for (index, token) in tokens[row..].iter_mut().enumerate() {
            token.gap = if index == 0 { Gap::Row } else { token.gap.min(Gap::Thin) };
        }
    }
    tokens.push(tokens[tokens.len() - 1].with_symbol(Symbol::Close(Bracket::Cases)));
    TextStatement { clause: first.with(tokens), ..TextStatement::default() }
}

impl TextReader<'_> {
    /// `f(x) = 1 for x < ½, f(x) = 2 for x > ½` as one function with cases.
    pub(super) fn with_pieces_joined(&self, statements: Vec<TextStatement>, sets: &Sets) -> Vec<TextStatement> {
        let is_piece = |own: &TextStatement| {
            let is_ranged = matches!(own.qualifiers[..], [Qualifier { extent: Extent::Between(_), .. }])
                || (own.qualifiers.is_empty() && own.clause.after.as_deref() == Some("otherwise"));
            let is_field =
                |left: &[Token]| left.iter().all(|token| token.number().is_none()) && self.mentions_unknown(left);
            is_ranged && matches!(own.clause.sides()[..], [left, _] if !is_field(left) && !self.has_derivative(left))
        };
        let mut groups: Vec<Vec<TextStatement>> = Vec::new();
        for own in statements {
            match groups.iter_mut().find(|group| {
                is_piece(&own) && is_piece(&group[0]) && is_same(group[0].clause.sides()[0], own.clause.sides()[0])
            }) {
                Some(group) => group.push(own),
                None => groups.push(vec![own]),
            }
        }
        groups
            .into_iter()
            .filter_map(|mut group| if group.len() > 1 { Some(cases(&group, sets)) } else { group.pop() })
            .collect()
    }
}
