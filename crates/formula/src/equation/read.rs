//! From the text of a key to equations: the sides of `=`, and lists of conditions.

use super::{Equation, Integral, ParsedSystem, Place};
use crate::builder::Builder;
use crate::names::Names;
use crate::read::cursor::is_decimal_comma;
use crate::read::declare::{self, MOST_UNKNOWNS};
use crate::read::expression::{Expression, PartId};
use crate::read::parser::{Context, Parser};
use crate::syntax::{self, Gap, SourceText, Symbol, TextKind, Token, outermost, starts_clause};
use crate::tree::{Id, Node, Op};
use crate::variables::Notation;
use crate::{Formula, ParseError, Scope, read};
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

/// Sides joined by `=`, with where they stand.
struct Chain {
    sides: Vec<PartId>,
    span: Range<usize>,
}

impl Equation {
    /// Reads an equation. Derivatives may be primes, subscripts, `diff`, or Leibniz's fractions, in plain text or LaTeX.
    /// The limits are those of [`crate::Formula::parse`].
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        let mut equations = Self::parse_system(text, scope)?;
        match equations.get(1) {
            Some(second) => Err(ParseError::new(second.span(), "one equation is expected, and this is a second")),
            None => Ok(equations.remove(0)),
        }
    }

    /// Reads one to eight equations with commas or semicolons between them, and as many unknowns.
    pub fn parse_system(text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let (source, mut tokens) = read::key(text, TextKind::Relations, scope)?;
        drop_name_of_operator(&mut tokens);
        let (tokens, remarks) = punctuated(&source, tokens, Context::Equation);
        let mut names = Names::new(scope);
        names.unknowns = unknowns(&source, &tokens, &names)?;
        let mut parser = Parser::new(&source, &tokens, &names, Context::Equation)?;
        parser.remarks.extend(remarks);
        let chains = chains(&mut parser)?;
        let (mut tree, ids) = tree(parser, &chains, false)?;
        for (index, chain) in chains.iter().enumerate().filter(|_| chains.len() > 1) {
            let sides: Vec<Id> = chain.sides.iter().map(|&side| ids[side]).collect();
            let rank = |own: &usize| Reverse(highest_derivative(&tree.builder, &sides, &tree.unknowns[*own]));
            let own = (index..tree.unknowns.len()).min_by_key(rank).unwrap_or(index);
            tree.unknowns[index..=own].rotate_right(1);
        }
        let tree = Arc::new(tree);
        let equation = |(own, Chain { sides, span })| Self {
            tree: tree.clone(),
            own,
            left: ids[sides[0]],
            right: sides.get(1).map(|&side| ids[side]),
            span,
        };
        Ok(chains.into_iter().enumerate().map(equation).collect())
    }

    /// Reads conditions on the unknowns, such as `u(0) = u(1) = 0` or `u(0) = 1, u'(1) + u(1) = 0`.
    pub fn parse_conditions(&self, text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let (source, tokens) = read::key(text, TextKind::Relations, scope)?;
        let (tokens, remarks) = punctuated(&source, tokens, Context::Condition);
        let Notation { variables, has_time } = self.tree.notation.clone();
        let names = Names { variables, unknowns: self.tree.unknowns.clone(), ..Names::new(scope) };
        let mut parser = Parser::new(&source, &tokens, &names, Context::Condition)?;
        parser.remarks.extend(remarks);
        let mut chains = if tokens.is_empty() { Vec::new() } else { chains(&mut parser)? };
        // In a longer chain, each side equals the one without the unknown.
        for Chain { sides, .. } in chains.iter_mut().filter(|chain| chain.sides.len() > 2) {
            if !parser.tree[sides[0]].uses.unknown {
                sides.rotate_left(1);
            }
        }
        let (tree, ids) = tree(parser, &chains, has_time)?;
        let tree = Arc::new(tree);
        let mut conditions = Vec::new();
        for Chain { mut sides, span } in chains {
            let right = if sides.len() > 1 { sides.pop().map(|side| ids[side]) } else { None };
            conditions.extend(sides.into_iter().map(|left| Self {
                tree: tree.clone(),
                own: 0,
                left: ids[left],
                right,
                span: span.clone(),
            }));
        }
        Ok(conditions)
    }

    /// Reads one number that a solution has: a formula with no `=`, of values, derivatives, integrals and constants,
    /// such as `u'(0)` or `int(u, x, 0, 1)`. That is the `formula` of its [residual](Self::residual).
    pub fn parse_quantity(&self, text: &str, scope: &Scope) -> Result<Self, ParseError> {
        let whole = || 0..text.chars().count();
        let quantity = match self.parse_conditions(text, scope)?.as_slice() {
            [only] if !only.has_right_side() && !only.is_periodic() => only.clone(),
            _ => return Err(ParseError::new(whole(), "a quantity is one formula with no `=`, such as u(0.5)")),
        };
        let residual = quantity.residual()?;
        let varies =
            |own: &Integral| own.integrand.uses_name(Integral::OUTER) || own.limits.iter().any(Formula::uses_x);
        let is_moving = residual.reads.iter().any(|read| matches!(read.x, Place::Shifted(_)));
        if is_moving || residual.formula.uses_x() || residual.integrals.iter().any(varies) {
            let message = format!("a quantity is one number; name the place, as in {}(0.5)", self.unknown());
            return Err(ParseError::new(whole(), message));
        }
        Ok(quantity)
    }
}

/// Drops `Lu :=` or `L_\varepsilon u(x) \equiv`, with which a paper names its operator.
fn drop_name_of_operator(tokens: &mut Vec<Token>) {
    let is_end =
        |token: &Token| token.is_equals() || token.is_op(Op::Add) || matches!(token.kind, syntax::Kind::Primes(_));
    if let Some(sign) = tokens.iter().position(is_end)
        && tokens[sign].is(Symbol::Defines)
        && tokens[sign + 1..].iter().any(Token::is_equals)
    {
        tokens.drain(..=sign);
    }
}

/// With a comma wherever one relation ends and the next starts, and without their numbers. Each such change of an
/// earlier release's reading gets a remark.
fn punctuated(source: &SourceText, tokens: Vec<Token>, context: Context) -> (Vec<Token>, Vec<String>) {
    // Most texts have no layout, and only commas between their relations.
    let has_range = tokens.iter().any(Token::is_inequality);
    let is_plain = |pair: &[Token]| {
        let touch =
            pair[0].ends_operand() && pair[1].gap > Gap::None && !pair[1].is_equals() && !pair[1].is_op(Op::Add);
        pair[1].gap <= Gap::Space
            && !pair[1].is(Symbol::Semicolon)
            && (!touch || (pair[1].is_op(Op::Sub) && !has_range))
    };
    if tokens.windows(2).all(is_plain)
        && !tokens.iter().any(|token| token.is_op(Op::And) || token.word() == Some("and"))
    {
        return (tokens, Vec::new());
    }
    let mut kept: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut remarks = Vec::new();
    let (mut clause, mut at) = (0, 0);
    while let Some(token) = tokens.get(at) {
        let end = syntax::closing(&tokens, at).unwrap_or(at) + 1;
        let is_and = context == Context::Condition && (token.is_op(Op::And) || token.word() == Some("and"));
        let typed = || source.quote(syntax::span(&tokens[at..end]));
        if token.is(Symbol::Comma) || token.is(Symbol::Semicolon) || is_and {
            // `, and` is one mark.
            if !(is_and && clause == kept.len() && at > 0) {
                kept.push(token.with_symbol(Symbol::Comma));
            }
            clause = kept.len();
        } else if token.gap >= Gap::Wide
            && at > 0
            && syntax::is_label(&tokens[at..end])
            && tokens.get(end).is_none_or(|next| next.is_punctuation() || next.gap >= Gap::Row)
            && !tokens[at - 1].is_equals()
        {
            remarks.push(format!(
                "`{}` is read as the number of the equation. Earlier releases read it as a factor.",
                typed()
            ));
        } else {
            if starts_clause(source, &kept[clause..], &tokens[at..]) {
                remarks.push(format!(
                    "`{}` is read as the start of another relation. Earlier releases read it as a factor.",
                    typed()
                ));
                kept.push(token.with_symbol(Symbol::Comma));
                clause = kept.len();
            }
            kept.extend_from_slice(&tokens[at..end]);
        }
        at = end;
    }
    kept.pop_if(|last| last.is(Symbol::Comma) && !remarks.is_empty());
    (kept, remarks)
}

fn chains(parser: &mut Parser) -> Result<Vec<Chain>, ParseError> {
    let mut chains = Vec::new();
    loop {
        let start = parser.at;
        let sides = parser.sides()?;
        if parser.context == Context::Equation
            && let Some((second, _)) =
                outermost(&parser.tokens[start..parser.at]).filter(|(_, token)| token.is_equals()).nth(1)
        {
            return Err(ParseError::new(
                parser.span(start + second..start + second + 1),
                "an equation has one `=`, and this is a second",
            ));
        }
        chains.push(Chain { sides, span: parser.span(start..parser.at) });
        if parser.peek().is(Symbol::End) {
            return Ok(chains);
        }
        let has_room = parser.context == Context::Condition || chains.len() < parser.names.unknowns.len();
        if !has_room || parser.is_decimal_comma() || !parser.eat(Symbol::Comma) {
            return Err(parser.leftover());
        }
    }
}

/// The names that are differentiated, one for each equation, in the order of the text.
fn unknowns(source: &SourceText, tokens: &[Token], names: &Names) -> Result<Vec<Arc<str>>, ParseError> {
    if let Some(Token { kind: syntax::Kind::Invalid(flaw), span, .. }) =
        tokens.iter().find(|token| matches!(token.kind, syntax::Kind::Invalid(_)))
    {
        return Err(ParseError::new(span.clone(), flaw.to_string()));
    }
    let is_mark = |token: &Token| declare::order_of_mark(token, &names.variables) > 0 || token.is(Symbol::Integral);
    let Some(mark) = tokens.iter().position(is_mark) else {
        return Err(ParseError::new(
            0..source.text.len(),
            "there is no derivative; write one as u'', u_xx, u^{(4)} or d^2u/dx^2",
        ));
    };
    let is_separator = |(index, token): &(usize, &Token)| {
        token.is(Symbol::Comma) && *index > 0 && !is_decimal_comma(&tokens[index - 1..])
    };
    let separators: Vec<Range<usize>> =
        outermost(tokens).filter(is_separator).map(|(_, token)| token.span.clone()).collect();
    let wanted = separators.len() + 1;
    if wanted > MOST_UNKNOWNS {
        let message = format!("a system may have at most {MOST_UNKNOWNS} equations");
        return Err(ParseError::new(separators[MOST_UNKNOWNS - 1].clone(), message));
    }
    let all = declare::candidates(source, tokens, names);
    let direct = declare::distinct(all.iter().filter(|own| own.order > 0).cloned());
    let is_direct = direct.len() >= wanted;
    let found = if is_direct { direct } else { declare::distinct(all.into_iter()) };
    let listed = |count: usize| found[..count].iter().map(|own| &*own.name).collect::<Vec<_>>().join(" and ");
    let (span, message) = match found.get(wanted) {
        _ if found.is_empty() => {
            let span = tokens[..mark]
                .last()
                .filter(|token| token.word().is_some())
                .map_or(0..source.text.len(), |token| token.span.clone());
            (span, "there is no unknown: what is differentiated is a parameter or a constant".into())
        }
        None if found.len() == wanted => return Ok(found.into_iter().map(|own| own.name.into()).collect()),
        None => {
            let message = format!(
                "this starts another equation, but there is no unknown for it beside {}; the domain and the conditions \
                 have keys of their own",
                listed(found.len())
            );
            (separators[found.len() - 1].clone(), message)
        }
        Some(other) if is_direct => {
            let mend = "add an equation for each after a comma, or a coefficient as a parameter";
            (other.span.clone(), format!("{} are differentiated; {mend}", listed(wanted + 1)))
        }
        Some(other) => (
            other.span.clone(),
            format!("{} can each be an unknown; add one of them as a parameter", listed(wanted + 1)),
        ),
    };
    Err(ParseError::new(span, message))
}

/// The orders in t and in x of the highest derivative of `name` in `sides`; `None` where it does not occur.
fn highest_derivative(builder: &Builder, sides: &[Id], name: &str) -> Option<(u8, u8)> {
    let mut highest: Vec<Option<(u8, u8)>> = Vec::with_capacity(builder.size());
    for id in 0..builder.size() {
        let below = builder.node(id).children().filter_map(|child| highest[child]).max();
        highest.push(match builder.node(id) {
            Node::Unknown(own) if **own == *name => Some((0, 0)),
            Node::Derivative(orders, _) => below.map(|(t, x)| (orders.t.saturating_add(t), orders.x.saturating_add(x))),
            _ => below,
        });
    }
    sides.iter().filter_map(|&side| highest[side]).max()
}

/// All that `parser` has read, and the node of each part.
fn tree(parser: Parser, chains: &[Chain], has_time: bool) -> Result<(ParsedSystem, Vec<Id>), ParseError> {
    let (builder, ids) = parser.tree.lowered(|_| true)?;
    let is_in_time = |id: Id| matches!(builder.node(id), Node::Derivative(orders, _) if orders.t > 0);
    let notation = Notation {
        variables: parser.names.variables.clone(),
        has_time: has_time || (0..builder.size()).any(is_in_time),
    };
    let is_too_long = builder.too_long();
    let long_sides = chains.iter().flat_map(|chain| &chain.sides).filter(|&&side| is_too_long[ids[side]]);
    let abridged = long_sides.filter_map(|&side| Some((ids[side], parser.tree.abridged(side)?))).collect();
    let located = parser.tree.items.into_iter().zip(&ids).filter(|(item, _)| {
        item.uses.unknown
            || matches!(
                item.expression,
                Expression::Derivative(..) | Expression::Integral(_) | Expression::Dirac(_) | Expression::Side(..)
            )
    });
    let spans = located.map(|(item, &id)| (id, item.span)).collect();
    Ok((
        ParsedSystem {
            builder,
            unknowns: parser.names.unknowns.clone(),
            spans,
            abridged,
            notation,
            remarks: parser.remarks,
            unknown_constants: parser.names.scope.unknown_constants.clone(),
        },
        ids,
    ))
}
