//! Tells equations, conditions and data apart, by where they read the unknown, and writes the keys.

use super::clause::Clause;
use super::definitions::ParsedSides;
use super::ranges::Ranges;
use super::role::{TextStatement, key_named};
use super::sets::{Extent, Qualifier};
use super::{TextEntry, TextReader};
use crate::print::PERIODIC;
use crate::read::declare::order_of_mark;
use crate::read::expression::{Expression, PartId, SyntaxTree};
use crate::read::parser::Context;
use crate::syntax::{Token, span};
use crate::variables::Variable;
use crate::{Key, ParseError};

/// How a relation reads the unknown.
#[derive(Default)]
struct Reads {
    /// The highest order with which it is read at every place and time.
    free: Option<u8>,
    /// At a fixed place or time, or under an integral that does not change with x.
    is_fixed: bool,
}

impl Reads {
    fn of(ParsedSides { tree, sides }: &ParsedSides) -> Self {
        let mut free: Vec<Option<u8>> = Vec::with_capacity(tree.items.len());
        let mut is_fixed = false;
        for item in &tree.items {
            let below = item.expression.children().filter_map(|child| free[child]).max();
            free.push(match item.expression {
                Expression::Unknown(_) => Some(0),
                Expression::Derivative(orders, _) => below.map(|order| order.saturating_add(orders.total())),
                Expression::At(_, x, t)
                    if below.is_some() && (tree[x].uses.is_constant() || tree[t].uses.is_constant()) =>
                {
                    is_fixed = true;
                    None
                }
                Expression::Integral(_) if below.is_some() && !item.uses.x => {
                    is_fixed = true;
                    None
                }
                _ => below,
            });
        }
        Self { free: sides.iter().filter_map(|&side| free[side]).max(), is_fixed }
    }
}

/// What has been found so far.
#[derive(Default)]
pub(super) struct ProblemParts {
    pub equations: Vec<TextEntry>,
    pub conditions: Vec<TextEntry>,
    /// Each place in space that a condition names.
    pub places: Vec<(TextEntry, f64)>,
    /// `history`, `exact` and their kin, each with its unknown.
    pub fields: Vec<(String, TextEntry)>,
    pub ranges: Ranges,
    /// Whether a condition reads the unknown at two places.
    pub joins_places: bool,
}

impl TextReader<'_> {
    pub(super) fn problem(&mut self, mut statements: Vec<TextStatement>, tokens: &[Token]) -> Result<(), ParseError> {
        let is_in_time = |own: &TextStatement| {
            own.clause.tokens.iter().any(|token| self.is_mark_of_time(token))
                && self.mentions_unknown(&own.clause.tokens)
        };
        self.notation.has_time = statements.iter().any(is_in_time);
        let orders = statements.iter().map(|own| self.order_of(&own.clause.tokens));
        self.order = orders.fold(self.order, usize::max);
        self.leave_to_exact(&mut statements);
        self.move_places(&mut statements);
        let mut problem = ProblemParts::default();
        if let Some(words) =
            tokens.windows(2).find(|pair| pair[0].prose() == Some("unit") && pair[1].prose() == Some("interval"))
        {
            let ends = [0.0, 1.0].map(|end| Some(vec![words[0].with(crate::syntax::Kind::Number(end))]));
            let qualifier = Qualifier { variable: Variable::Space, extent: Extent::Between(ends), span: span(words) };
            self.claim(&[qualifier], &Clause::default(), &mut problem.ranges)?;
        }
        // These wait for the domain, which the others name.
        let mut waiting = Vec::new();
        for statement in statements {
            if let Some(statement) = self.statement(statement, &mut problem)? {
                waiting.push(statement);
            }
        }
        self.check_count(&problem)?;
        let (fields, on_the_boundary): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|own| !own.qualifiers.iter().any(Qualifier::is_place));
        for field in fields {
            self.field(&field, &mut problem)?;
        }
        let ends = self.domain(&mut problem)?;
        for mut statement in on_the_boundary {
            let Some(ends) = &ends else {
                return Err(ParseError::new(
                    statement.clause.span(),
                    "this holds on the boundary, but the text does not name the interval",
                ));
            };
            for qualifier in &mut statement.qualifiers {
                let Extent::Boundary(sides) = qualifier.extent else { continue };
                let meant = ends.iter().zip(sides).filter(|(_, is_meant)| *is_meant);
                qualifier.extent = Extent::Points(
                    meant.map(|(end, _)| self.tokens_of(&end.text, &qualifier.span)).collect::<Result<_, _>>()?,
                );
            }
            statement.qualifiers.retain(Qualifier::is_place);
            self.statement(statement, &mut problem)?;
        }
        self.conditions_in_words(tokens, ends.as_ref(), &mut problem);
        // Beside formulas that join the ends, the word only describes them.
        if let Some(span) = self.periodic.clone().filter(|_| !problem.joins_places) {
            problem.conditions.push(TextEntry { text: PERIODIC.into(), ..TextEntry::new("", span) });
        }
        self.end_time(&mut problem)?;
        self.write_keys(problem)?;
        self.list_unused();
        Ok(())
    }

    /// Plain text as tokens that all point at `place`.
    fn tokens_of(&self, text: &str, place: &std::ops::Range<usize>) -> Result<Vec<Token>, ParseError> {
        let (_, tokens) = crate::read::key(text, crate::syntax::TextKind::Formula, &self.scope)?;
        Ok(tokens.into_iter().map(|token| Token { span: place.clone(), ..token }).collect())
    }

    /// Gives back what has to wait for the domain.
    fn statement(
        &mut self,
        statement: TextStatement,
        problem: &mut ProblemParts,
    ) -> Result<Option<TextStatement>, ParseError> {
        let TextStatement { clause, qualifiers, .. } = &statement;
        if clause.tokens.is_empty() {
            self.claim(qualifiers, clause, &mut problem.ranges)?;
            return Ok(None);
        }
        if let Some(head) = self.definition_in(&statement) {
            self.key(key_named(&head.name).unwrap_or(Key::Exact), clause, problem)?;
            self.claim(qualifiers, clause, &mut problem.ranges)?;
            return Ok(None);
        }
        let parsed = self.parse(&clause.tokens, Context::Condition)?;
        let reads = Reads::of(&parsed);
        let is_placed = qualifiers.iter().any(Qualifier::is_place);
        let is_low = |order: u8| usize::from(order) < self.order;
        match reads.free {
            None if !reads.is_fixed && !self.is_about_constants(clause, &parsed)? => {
                let unknowns = self.unknowns.join(" or ");
                return Err(ParseError::new(
                    clause.span(),
                    format!("this has no role in the problem: it defines no name, and says nothing about {unknowns}"),
                ));
            }
            None => {
                self.condition(clause, &parsed, problem)?;
                self.claim(qualifiers, clause, &mut problem.ranges)?;
            }
            Some(order) if is_low(order) && qualifiers.iter().any(|own| matches!(own.extent, Extent::Boundary(_))) => {
                self.claim(qualifiers, clause, &mut problem.ranges)?;
                return Ok(Some(statement));
            }
            Some(order) if is_low(order) && is_placed => self.placed_condition(&statement, &parsed, problem)?,
            Some(0) if self.unknown_of_field(&parsed).is_some() => return Ok(Some(statement)),
            Some(_) => {
                self.equation(clause, problem)?;
                self.claim(qualifiers, clause, &mut problem.ranges)?;
            }
        }
        Ok(None)
    }

    /// Whether it is a condition on unknown constants, such as c + d = 1, or is `periodic`.
    fn is_about_constants(
        &self,
        clause: &Clause,
        ParsedSides { tree, sides }: &ParsedSides,
    ) -> Result<bool, ParseError> {
        let [left, right] = sides[..] else { return Ok(matches!(tree[sides[0]].expression, Expression::Periodic)) };
        let [in_left, in_right] =
            [tree.formula(left)?, tree.formula(right)?].map(|own| self.scope.has_unknown_in(&own));
        if let (Expression::Constant(name, _), true, false) = (&tree[left].expression, in_left, in_right) {
            let message =
                format!("{name} is unknown, and this gives its value; for its start, write unknown {name} = …");
            return Err(ParseError::new(clause.span(), message));
        }
        Ok((in_left || in_right) && !tree[left].uses.x && !tree[right].uses.x)
    }

    /// The highest order that one mark of a derivative has.
    pub(super) fn order_of(&self, tokens: &[Token]) -> usize {
        tokens.iter().map(|token| order_of_mark(token, &self.scope.variables)).max().unwrap_or(0)
    }

    pub(super) fn relation(&self, clause: &Clause, tree: &SyntaxTree, sides: &[PartId]) -> TextEntry {
        let entries: Vec<TextEntry> = sides.iter().map(|&side| self.entry("", tree, side)).collect();
        TextEntry { span: clause.span(), ..TextEntry::joined("", &entries, " = ") }
    }

    /// A side that is missing is zero, unless a sentence may have given it.
    pub(super) fn check_sides(
        &self,
        clause: &Clause,
        ParsedSides { tree, sides }: &ParsedSides,
    ) -> Result<(), ParseError> {
        let is_comparison =
            |side: &PartId| matches!(tree[*side].expression, Expression::Binary(op, ..) if op.is_condition());
        let message = match sides[..] {
            _ if sides.iter().any(|side| is_comparison(side) && tree[*side].uses.unknown) => {
                "this compares the unknown; put a comma before a range"
            }
            [_] if clause.is_in_prose && clause.after.as_deref() != Some("exact") && self.read.sentence.is_some() => {
                "this has no `=`, so its role in the problem is not known"
            }
            _ => return Ok(()),
        };
        Err(ParseError::new(clause.span(), message))
    }

    fn equation(&mut self, clause: &Clause, problem: &mut ProblemParts) -> Result<(), ParseError> {
        let parsed = self.parse(&clause.tokens, Context::Equation)?;
        self.check_sides(clause, &parsed)?;
        if let [_, second, _, ..] = clause.sides()[..] {
            let sign = &clause.tokens[clause.sides()[0].len() + 1 + second.len()];
            return Err(ParseError::new(sign.span.clone(), "an equation has one `=`, and this is a second"));
        }
        let entry = self.relation(clause, &parsed.tree, &parsed.sides);
        if problem.equations.iter().all(|own| own.text != entry.text) {
            problem.equations.push(entry);
        }
        Ok(())
    }

    fn check_count(&self, ProblemParts { equations, .. }: &ProblemParts) -> Result<(), ParseError> {
        let unknowns = self.unknowns.join(" and ");
        let (span, message) = match equations.get(self.unknowns.len()) {
            Some(extra) => (
                extra.span.clone(),
                format!("this is one equation too many for {unknowns}; one problem is read at a time"),
            ),
            None if equations.is_empty() => {
                (0..self.source.text.len(), format!("there is no differential equation for {unknowns}"))
            }
            None if equations.len() < self.unknowns.len() => {
                (equations[0].span.clone(), format!("{unknowns} are unknowns, and need an equation each"))
            }
            None => return Ok(()),
        };
        Err(ParseError::new(span, message))
    }
}
