//! Piecewise functions: `cases`, `Piecewise`, and `x ∈ (a, b]`.

use super::expression::{Expression, PartId};
use super::parser::{ParseResult, Parser};
use crate::ParseError;
use crate::syntax::{Bracket, Gap, Symbol, Token, closing, outermost};
use crate::tree::Op;
use crate::variables::{Notation, Variable};
use std::ops::Range;

const MOST_PIECES: usize = 100;

/// The range of a variable on which a piecewise function is given.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub variable: Variable,
    pub ends: [f64; 2],
    pub span: Range<usize>,
}

#[derive(Clone, Copy)]
struct RangeEnd {
    part: PartId,
    value: f64,
    is_closed: bool,
}

/// Where `subject` lies between two ends, either of which may be missing.
#[derive(Clone, Copy)]
struct CaseRange {
    subject: PartId,
    ends: [Option<RangeEnd>; 2],
}

impl CaseRange {
    fn values(&self) -> [f64; 2] {
        [self.ends[0].map_or(f64::NEG_INFINITY, |end| end.value), self.ends[1].map_or(f64::INFINITY, |end| end.value)]
    }
}

pub(crate) fn is_near(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 8.0 * f64::EPSILON * a.abs().min(b.abs())
}

impl Parser<'_> {
    /// `subject ∈ (a, b]`.
    pub(super) fn membership(&mut self, subject: PartId, start: usize) -> ParseResult {
        let usage = "write an interval here, such as (0, 1]";
        let opening = self.peek().clone();
        if !opening.opens_arguments() {
            return Err(self.error_here(usage));
        }
        self.at += 1;
        let low = self.nested(Self::sum)?;
        if !self.eat(Symbol::Comma) {
            return Err(self.error_here(usage));
        }
        let high = self.nested(Self::sum)?;
        let is_closed = self.eat(Symbol::Close(Bracket::Square));
        if !is_closed && !self.eat(Symbol::Close(Bracket::Round)) {
            return Err(self.error_here(usage));
        }
        let op = |is_closed: bool| if is_closed { Op::LessEqual } else { Op::Less };
        let above = self.binary(op(opening.is(Symbol::Open(Bracket::Square))), low, subject, start);
        let below = self.binary(op(is_closed), subject, high, start);
        let within = self.binary(Op::And, above, below, start);
        if !self.eat(Symbol::Union) {
            return Ok(within);
        }
        let further = self.nested(|parser| parser.membership(subject, start))?;
        Ok(self.binary(Op::Or, within, further, start))
    }

    /// Reads `tokens` as one formula.
    fn part(&mut self, tokens: Range<usize>) -> ParseResult {
        let outer = (self.end, self.in_bars, self.is_compared);
        (self.at, self.end, self.in_bars, self.is_compared) = (tokens.start, tokens.end, false, false);
        let part = self.nested(Self::whole);
        (self.end, self.in_bars, self.is_compared) = outer;
        part
    }

    pub(super) fn cases(&mut self, opening: usize) -> ParseResult {
        let Some(end) = closing(&self.tokens, opening).filter(|&end| end < self.end) else {
            return Err(self.error_since(opening, "these cases are not closed"));
        };
        let rows =
            outermost(&self.tokens[opening + 1..end]).filter(|(index, token)| *index == 0 || token.gap >= Gap::Row);
        let starts: Vec<usize> = rows.map(|(index, _)| opening + 1 + index).chain([end]).collect();
        let rows: Vec<_> = starts.windows(2).map(|row| self.row(row[0]..row[1])).collect::<Result<_, _>>()?;
        self.at = end + 1;
        self.joined(&rows, opening)
    }

    /// A value, and its condition unless the row says "otherwise".
    fn row(&mut self, row: Range<usize>) -> Result<(PartId, Option<PartId>), ParseError> {
        let tokens = &self.tokens[row.clone()];
        let is_word = |token: &Token| token.is_punctuation() || token.prose().is_some();
        let ends_value = |(index, token): &(usize, &Token)| {
            is_word(token) || (*index > 0 && token.gap >= Gap::Wide && tokens[index - 1].ends_operand())
        };
        let middle = outermost(tokens).find(ends_value).map_or(tokens.len(), |(index, _)| index);
        let first = middle + tokens[middle..].iter().take_while(|token| is_word(token)).count();
        let last = tokens.len() - tokens[first..].iter().rev().take_while(|token| token.is_punctuation()).count();
        let is_otherwise = tokens[middle..first]
            .iter()
            .any(|token| matches!(token.prose(), Some("otherwise" | "else" | "elsewhere" | "sonst" | "sinon")));
        if (first == last) != is_otherwise {
            return Err(ParseError::new(
                self.span(row),
                "each case needs a value, and then a range or the word otherwise",
            ));
        }
        let value = self.part(row.start..row.start + middle)?;
        let condition = if is_otherwise { None } else { Some(self.part(row.start + first..row.start + last)?) };
        match condition.map(|part| &self.tree[part]) {
            Some(item) if !matches!(item.expression, Expression::Binary(op, ..) if op.is_condition()) => {
                Err(ParseError::new(item.span.clone(), "write where this case holds, as in 0 < x < 1"))
            }
            _ => Ok((value, condition)),
        }
    }

    /// SymPy's `Piecewise((a, x < 1), (b, True))` and Mathematica's `Piecewise[{{a, x < 1}}, b]`.
    pub(super) fn piecewise(&mut self, start: usize) -> ParseResult {
        let opening = self.at;
        let is_mathematica = self.peek().is(Symbol::Open(Bracket::Square));
        self.at += 1;
        let is_listed = self.peek().opens() && self.tokens[self.at + 1].is(Symbol::Open(Bracket::Group));
        self.at += usize::from(is_listed);
        let mut rows = Vec::new();
        loop {
            let [value, condition] = self.arguments()?[..] else {
                return Err(self.error_since(start, "write Piecewise((value, condition), …)"));
            };
            rows.push((
                value,
                (!matches!(self.tree[condition].expression, Expression::Number(1.0))).then_some(condition),
            ));
            if !self.eat(Symbol::Comma) {
                break;
            }
        }
        if is_listed {
            self.close(opening + 1)?;
        }
        if is_mathematica && rows.iter().all(|(_, condition)| condition.is_some()) {
            rows.push((
                if self.eat(Symbol::Comma) { self.enclosed(false)? } else { self.push(Expression::Number(0.0), start) },
                None,
            ));
        }
        self.close(opening)?;
        // There the first condition that holds decides, so ranges may overlap.
        self.joined(&rows, start)
    }

    fn joined(&mut self, rows: &[(PartId, Option<PartId>)], start: usize) -> ParseResult {
        if rows.is_empty() || rows.len() > MOST_PIECES {
            return Err(self.error_since(start, format!("a function has 1 to {MOST_PIECES} cases")));
        }
        let conditional: Vec<(PartId, PartId)> =
            rows.iter().map_while(|&(value, condition)| Some((value, condition?))).collect();
        let (rows, last) = match rows[conditional.len()..] {
            [] => self.side_by_side(&conditional, start)?,
            [(otherwise, _)] => (conditional, otherwise),
            _ => return Err(self.error_since(start, "only the last case may hold otherwise")),
        };
        Ok(rows
            .iter()
            .rev()
            .fold(last, |rest, &(value, condition)| self.push(Expression::If(condition, value, rest), start)))
    }

    /// Cases with no "otherwise" must meet without gap or overlap. Then each but the last needs only its upper end.
    fn side_by_side(
        &mut self,
        rows: &[(PartId, PartId)],
        start: usize,
    ) -> Result<(Vec<(PartId, PartId)>, PartId), ParseError> {
        let mut pieces = Vec::new();
        for &(value, condition) in rows {
            let mut open = vec![condition];
            while let Some(condition) = open.pop() {
                if let Expression::Binary(Op::Or, a, b) = self.tree[condition].expression {
                    open.extend([a, b]);
                    continue;
                }
                let stretch = self.stretch(condition)?.filter(|own| {
                    pieces.len() < MOST_PIECES
                        && pieces.first().is_none_or(|(_, first)| self.is_same_subject(first, own))
                });
                let message = "these cases may leave something out; end them with a case `otherwise`";
                pieces.push((value, stretch.ok_or_else(|| self.error_since(start, message))?));
            }
        }
        layerlab_sort::sort_by_number(&mut pieces, |(_, stretch)| stretch.values()[0]);
        let mut joined = Vec::new();
        for pair in pieces.windows(2) {
            let ((value, before), (_, after)) = (pair[0], pair[1]);
            let [high, low] = [before.values()[1], after.values()[0]];
            let Some(end) = before.ends[1].filter(|_| is_near(high, low) && before.values()[0] < high) else {
                let fault = if high < low { "leave a gap" } else { "overlap" };
                return Err(self.error_since(start, format!("these cases {fault}")));
            };
            joined.push((
                value,
                self.binary(if end.is_closed { Op::LessEqual } else { Op::Less }, before.subject, end.part, start),
            ));
        }
        let (first, (last, stretch)) = (pieces[0].1, pieces[pieces.len() - 1]);
        let ends = [first.values()[0], stretch.values()[1]];
        match self.tree[stretch.subject].expression {
            _ if ends.iter().all(|end| end.is_infinite()) => {}
            Expression::Variable(variable) if self.source.layout == crate::syntax::TextKind::Statement => {
                self.covers.push(Cover { variable, ends, span: self.span(start..self.at) });
            }
            Expression::Variable(_) => self.remarks.push(format!(
                "Beyond the range from {} to {}, the first and the last of the cases go on.",
                ends[0], ends[1]
            )),
            _ => {
                return Err(
                    self.error_since(start, "these cases leave something out; end them with a case `otherwise`")
                );
            }
        }
        Ok((joined, last))
    }

    fn is_same_subject(&self, first: &CaseRange, second: &CaseRange) -> bool {
        let text = |stretch: &CaseRange| self.tree.text(stretch.subject, &Notation::default()).0;
        text(first) == text(second)
    }

    /// A comparison with a constant, or two of them.
    fn stretch(&self, condition: PartId) -> Result<Option<CaseRange>, ParseError> {
        let Expression::Binary(op, left, right) = self.tree[condition].expression else { return Ok(None) };
        if op == Op::And {
            let is_comparison =
                |part: PartId| matches!(self.tree[part].expression, Expression::Binary(op, ..) if op.is_comparison());
            if !is_comparison(left) || !is_comparison(right) {
                return Ok(None);
            }
            let (Some(first), Some(second)) = (self.stretch(left)?, self.stretch(right)?) else { return Ok(None) };
            let is_two_sided =
                first.ends[0].is_some() != second.ends[0].is_some() && self.is_same_subject(&first, &second);
            return Ok(is_two_sided
                .then_some(CaseRange { ends: [0, 1].map(|side| first.ends[side].or(second.ends[side])), ..first }));
        }
        let is_left_constant = self.tree[left].uses.is_constant();
        let [subject, part] = if is_left_constant { [right, left] } else { [left, right] };
        if !matches!(op, Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual)
            || !self.tree[part].uses.is_constant()
        {
            return Ok(None);
        }
        let end =
            RangeEnd { part, value: self.tree.value(part)?, is_closed: matches!(op, Op::LessEqual | Op::GreaterEqual) };
        let is_upper = matches!(op, Op::Less | Op::LessEqual) != is_left_constant;
        Ok(Some(CaseRange { subject, ends: if is_upper { [None, Some(end)] } else { [Some(end), None] } }))
    }
}
