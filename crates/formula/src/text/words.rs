//! Prose is passed over, but for words that state a condition.

use super::clause::Clause;
use super::relations::ProblemParts;
use super::{TextEntry, TextReader};
use crate::read::pieces::is_near;
use crate::syntax::{Gap, Symbol, Token, span, vocabulary};
use crate::{Key, ParseError};
use std::ops::Range;

/// The order of the derivative that the word at `index` sets to zero.
fn vanishing_order(words: &[&str], index: usize) -> Option<u8> {
    let before = &words[index.saturating_sub(2)..index];
    let is_zero = before.last().is_some_and(|word| matches!(*word, "homogeneous" | "homogenous" | "zero"));
    match words[index] {
        _ if before.iter().any(|word| matches!(*word, "not" | "non" | "laterally" | "partially")) => None,
        "dirichlet" if is_zero => Some(0),
        "neumann" if is_zero => Some(1),
        "insulated"
            if before
                .last()
                .is_some_and(|word| vocabulary::is_known(word) || matches!(*word, "perfectly" | "thermally")) =>
        {
            Some(1)
        }
        _ => None,
    }
}

/// Where a run of prose says "periodic boundary conditions", or just "periodic". In "periodic forcing" the word
/// describes the data. In "f is periodic" and "periodic in t" it may mean either, or something else.
fn periodic_conditions(
    run: &[Token],
    words: &[&str],
    after: Option<&Token>,
) -> Result<Option<Range<usize>>, ParseError> {
    let Some(index) = words.iter().position(|word| *word == "periodic" || word.ends_with("-periodic")) else {
        return Ok(None);
    };
    let next =
        words.get(index + 1).filter(|_| run[index + 1].gap < Gap::Line && !vocabulary::declares(words[index + 1]));
    let names_conditions =
        |word: &&str| matches!(word.trim_end_matches('s'), "boundary" | "boundarie" | "bc" | "condition");
    if next.is_some_and(|next| !vocabulary::is_known(next) && !names_conditions(next)) {
        return Ok(None);
    }
    let is_doubtful =
        |word: &&str| matches!(*word, "not" | "no" | "non" | "anti" | "quasi" | "time" | "without" | "except");
    let is_in_x = words[index + 1..] == ["in"] && after.and_then(Token::word) == Some("x");
    let is_alone = (is_in_x || matches!(next, None | Some(&("on" | "with" | "and" | "where"))))
        && (words[..index].iter().all(|word| vocabulary::is_link(word) && *word != "is")
            || words[..index].iter().any(names_conditions));
    if words[index] == "periodic" && !words.iter().any(is_doubtful) && (next.is_some_and(names_conditions) || is_alone)
    {
        return Ok(Some(run[index].span.clone()));
    }
    let message = "this word may state the conditions; write `periodic` by itself if it does, and else leave it out";
    Err(ParseError::new(run[index].span.clone(), message))
}

/// "At the right end, u′ = 0" and "u = 0 at both ends".
pub(super) fn ends_named_by(clause: &Clause) -> Option<[bool; 2]> {
    let named = |words: &[String]| {
        let is_end =
            |word: &str| matches!(word.trim_end_matches('s'), "end" | "boundary" | "boundarie" | "endpoint" | "wall");
        let mut sides = words.windows(2).filter(|pair| is_end(&pair[1])).filter_map(|pair| match &*pair[0] {
            "left" => Some([true, false]),
            "right" => Some([false, true]),
            "both" => Some([true; 2]),
            _ => None,
        });
        sides.next().filter(|_| sides.next().is_none())
    };
    if clause.trail.starts_with(&["on", "the", "boundary"].map(String::from)) {
        return Some([true; 2]);
    }
    let following = clause.trail.first().filter(|word| matches!(&***word, "at" | "on")).and(named(&clause.trail));
    following.or_else(|| named(&clause.lead).filter(|_| !clause.is_lead_a_trail))
}

impl TextReader<'_> {
    pub(super) fn pass_over_prose(&mut self, tokens: &[Token]) -> Result<(), ParseError> {
        let is_curved = |word: &str| {
            ["spher", "cylind", "polar", "radial", "disk", "disc", "ball", "annul"]
                .iter()
                .any(|stem| word.starts_with(stem) && (stem.len() > 4 || word == *stem))
        };
        let is_radial = tokens.iter().any(|token| token.prose().is_some_and(is_curved))
            || tokens
                .windows(2)
                .any(|pair| pair[0].word() == Some("r") && (pair[1].is(Symbol::In) || pair[1].is_inequality()));
        if let Some(operator) = tokens.iter().find(|token| {
            is_radial
                && crate::read::declare::is_laplacian(token)
                && self.source.quote(token.span.clone()).contains(['∇', 'Δ', '∆', '\\'])
        }) {
            return Err(ParseError::new(
                operator.span.clone(),
                "this depends on the coordinates; write it out, as in u'' + 2/r*u'",
            ));
        }
        let mut end = 0;
        for run in tokens.chunk_by(|a, b| a.prose().is_some() == b.prose().is_some()) {
            end += run.len();
            if run[0].prose().is_none() {
                continue;
            }
            let words: Vec<&str> = run.iter().filter_map(Token::prose).collect();
            let periodic = periodic_conditions(run, &words, tokens.get(end))?;
            self.periodic = self.periodic.take().or(periodic.clone());
            let is_read = |token: &Token| {
                Some(&token.span) == periodic.as_ref() || matches!(token.prose(), Some("unknown" | "unknowns"))
            };
            self.read.passed.extend(run.iter().filter(|token| !is_read(token)).map(|token| token.span.clone()));
            if let Some(index) =
                (0..words.len()).find(|&index| vocabulary::changes_problem(words[index], words.get(index + 1).copied()))
            {
                let message = "these words may change the problem; write what they say as a formula, or leave them out";
                return Err(ParseError::new(span(&run[index..run.len().min(index + 2)]), message));
            }
            if !run.iter().zip(&words).all(|(token, word)| is_read(token) || vocabulary::is_link(word)) {
                self.read.sentence.get_or_insert(span(run));
            }
        }
        Ok(())
    }

    /// "A homogeneous Neumann condition at the right end", for ends that no formula names. Where the words leave any
    /// doubt, the ends stay open.
    pub(super) fn conditions_in_words(
        &self,
        tokens: &[Token],
        ends: Option<&[TextEntry; 2]>,
        problem: &mut ProblemParts,
    ) {
        let (Some(ends), [unknown]) = (ends, &self.unknowns[..]) else { return };
        let is_named = |end: &TextEntry| {
            let value = crate::Formula::parse(&end.text, &self.scope)
                .map_or(f64::NAN, |formula| formula.value(0.0.into(), 0.0));
            problem.places.iter().any(|(_, place)| is_near(*place, value))
        };
        let is_open = [0, 1].map(|side| {
            !is_named(&ends[side])
                && !problem.fields.iter().any(|(_, entry)| entry.name == [Key::History, Key::Right][side].name())
        });
        let mut found = Vec::new();
        for sentence in tokens.split(|token| token.is(Symbol::Period)) {
            let prose: Vec<&Token> = sentence.iter().filter(|token| token.prose().is_some()).collect();
            let words: Vec<&str> = prose.iter().filter_map(|token| token.prose()).collect();
            let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
            let kinds = words
                .iter()
                .filter(|word| ["dirichlet", "neumann", "robin", "insulated", "mixed", "flux"].contains(word))
                .count();
            let Some((index, order)) =
                (0..words.len()).find_map(|index| Some((index, vanishing_order(&words, index)?)))
            else {
                continue;
            };
            let sides = match [has(&["left"]), has(&["right"])] {
                [false, false] if has(&["both", "ends", "conditions", "bc", "bcs", "boundaries"]) => [true; 2],
                [true, true] => [false; 2],
                sides => sides,
            };
            found.push((prose[index].span.clone(), order, if kinds == 1 { sides } else { [false; 2] }));
        }
        let [(span, order, sides)] = &found[..] else { return };
        for (end, _) in ends.iter().zip(sides).filter(|(_, is_meant)| **is_meant && *sides == is_open) {
            let mark = if *order == 0 { String::new() } else { self.notation.mark(crate::tree::Orders::in_x(*order)) };
            let time =
                if self.notation.has_time { format!(", {}", self.notation.variables.time()) } else { String::new() };
            problem.conditions.push(TextEntry {
                text: format!("{unknown}{mark}({}{time}) = 0", end.text),
                ..TextEntry::new("", span.clone())
            });
        }
    }
}
