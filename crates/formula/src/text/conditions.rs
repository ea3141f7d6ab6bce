//! Conditions, whose place is in their arguments or in the words beside them.

use super::TextReader;
use super::clause::Clause;
use super::definitions::ParsedSides;
use super::relations::ProblemParts;
use super::role::TextStatement;
use super::sets::{Extent, Qualifier};
use crate::ParseError;
use crate::read::expression::Expression;
use crate::read::parser::Context;
use crate::syntax::{Bracket, Symbol, Token, inside, span};
use crate::variables::Variable;

impl TextReader<'_> {
    /// A place after an equation belongs to what follows it; one after a list of conditions, to all of them.
    pub(super) fn move_places(&self, statements: &mut [TextStatement]) {
        let is_condition = |own: &TextStatement| {
            self.order_of(&own.clause.tokens) < self.order
                && self.mentions_unknown(&own.clause.tokens)
                && !own.clause.tokens.iter().any(|token| self.is_mark_of_time(token))
        };
        let is_bare = |own: &TextStatement| {
            is_condition(own) && own.qualifiers.is_empty() && !own.clause.tokens.iter().any(Token::opens_arguments)
        };
        for index in 1..statements.len() {
            if !is_condition(&statements[index - 1])
                && is_condition(&statements[index])
                && !statements[index].clause.is_first
            {
                // Then each further place leads too: "at x = 0, u = 2, at x = 1, u = 3".
                let mut places: Vec<Qualifier> =
                    statements[index - 1].qualifiers.extract_if(.., |own| own.is_place()).collect();
                for own in &mut statements[index..] {
                    if places.is_empty() || !is_condition(own) {
                        own.qualifiers.append(&mut places);
                        break;
                    }
                    let following = own.qualifiers.extract_if(.., |own| own.is_place()).collect();
                    own.qualifiers.extend(std::mem::replace(&mut places, following));
                }
                if let Some(last) = statements.last_mut() {
                    last.qualifiers.append(&mut places);
                }
            }
        }
        for own in statements.iter_mut().filter(|own| self.unknowns.len() == 1 && is_bare(own)) {
            let ends = super::words::ends_named_by(&own.clause);
            own.qualifiers.extend(ends.map(|sides| Qualifier {
                variable: Variable::Space,
                extent: Extent::Boundary(sides),
                span: own.clause.span(),
            }));
        }
        // "At x = 0, u = 1, v = 2" and "u = 1, v = 2 at x = 0".
        for index in 1..statements.len() {
            let is_leading =
                |own: &Qualifier| own.is_place() && own.span.end <= statements[index - 1].clause.span().start;
            if is_bare(&statements[index])
                && !statements[index].clause.is_first
                && statements[index - 1].qualifiers.iter().any(is_leading)
            {
                statements[index].qualifiers = statements[index - 1].qualifiers.clone();
            }
        }
        for index in (1..statements.len()).rev() {
            // The equations come first, and may be of a low order too.
            let is_marked = |own: &&TextStatement| self.has_derivative(&own.clause.tokens);
            let is_equation = is_marked(&&statements[index - 1])
                && statements[..index].iter().filter(is_marked).count() <= self.unknowns.len();
            if (self.unknowns.len() > 1 || self.order > 2)
                && !is_equation
                && is_bare(&statements[index - 1])
                && !statements[index].clause.is_first
                && statements[index].qualifiers.iter().any(Qualifier::is_place)
            {
                statements[index - 1].qualifiers = statements[index].qualifiers.clone();
            }
        }
    }

    pub(super) fn condition(
        &mut self,
        clause: &Clause,
        parsed: &ParsedSides,
        problem: &mut ProblemParts,
    ) -> Result<(), ParseError> {
        self.check_sides(clause, parsed)?;
        let ParsedSides { tree, sides } = parsed;
        if let Some(&second) = sides.iter().filter(|&&side| !tree[side].uses.unknown).nth(1)
            && sides.len() > 2
        {
            return Err(ParseError::new(tree[second].span.clone(), "this condition is given two values; keep one"));
        }
        let first_place = problem.places.len();
        for item in tree.items.iter().filter(|item| item.uses.unknown) {
            if matches!(item.expression, Expression::At(_, _, t) if tree[t].uses.is_constant() && !self.notation.has_time)
            {
                return Err(ParseError::new(
                    item.span.clone(),
                    "this is at a fixed time, but the equation has no derivative in time",
                ));
            }
            if let Expression::At(_, x, _) = item.expression
                && tree[x].uses.is_constant()
            {
                let x = if let Expression::Side(_, place) = tree[x].expression { place } else { x };
                problem.places.push((self.entry("", tree, x), tree.value(x)?));
            }
        }
        let joins = problem.places[first_place..].windows(2).any(|pair| pair[0].1 != pair[1].1);
        problem.joins_places |= joins && sides.len() == 2;
        // In a chain, each side equals the one without the unknown.
        let value = sides
            .iter()
            .copied()
            .find(|&side| !tree[side].uses.unknown)
            .or(sides.last().copied())
            .filter(|_| sides.len() > 2);
        let pairs = value.map_or(vec![sides.clone()], |value| {
            sides.iter().filter(|&&side| side != value).map(|&side| vec![side, value]).collect()
        });
        for pair in pairs {
            let entry = self.relation(clause, tree, &pair);
            if problem.conditions.iter().all(|own| own.text != entry.text) {
                problem.conditions.push(entry);
            }
        }
        Ok(())
    }

    /// `u' = 0 at x = 1`.
    pub(super) fn placed_condition(
        &mut self,
        TextStatement { clause, qualifiers, .. }: &TextStatement,
        parsed: &ParsedSides,
        problem: &mut ProblemParts,
    ) -> Result<(), ParseError> {
        let is_square = |side: &&[Token]| inside(side).is_some() && side[0].is(Symbol::Open(Bracket::Square));
        if let Some(side) = clause.sides().into_iter().find(is_square) {
            return Err(self.source.ambiguous(
                span(side),
                "a value, without the brackets,",
                "a jump, as in jump(u, 0.5)",
            ));
        }
        for qualifier in qualifiers {
            let Extent::Points(places) = &qualifier.extent else {
                self.claim(std::slice::from_ref(qualifier), clause, &mut problem.ranges)?;
                continue;
            };
            for place in places {
                self.constant(place)?;
                let place = self.parse(place, Context::Formula)?;
                let (tree, sides) =
                    parsed.tree.at_place(&parsed.sides, qualifier.variable, &place.tree, place.sides[0]);
                self.condition(clause, &ParsedSides { tree, sides }, problem)?;
            }
        }
        Ok(())
    }
}
