//! The operands that an interpreter has computed by the time it meets a syntax error. Their own errors come first.
//!
//! A failing parse drops what it has built, so only the places of operands are noted, and they are parsed again.

use super::{Parsed, Parser};
use crate::syntax::{Expression, StatementKind};
use crate::text::Span;

#[derive(Default)]
pub struct EarlyOperands {
    /// Those of the statement in hand that are whole, and part of no other.
    spans: Vec<Span>,
    /// Where the whole points of a graphics statement begin.
    pub points: Vec<u32>,
    /// Where the expression began in which the fault lies.
    pub faulty_from: Option<u32>,
    /// The end of the one that is being parsed again.
    pub end: Option<u32>,
}

impl EarlyOperands {
    pub fn note(&mut self, span: Span) {
        while self.spans.pop_if(|part| part.start >= span.start).is_some() {}
        self.spans.push(span);
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.points.clear();
        self.faulty_from = None;
    }
}

impl Parser<'_> {
    /// Those that are not in what is left of the statement.
    pub fn early_operands(&mut self, left: &StatementKind) -> Vec<Expression> {
        let is_empty = matches!(left, StatementKind::Broken(_) | StatementKind::If { condition: None, .. });
        let Some(from) = is_empty.then_some(self.start).or(self.early.faulty_from) else { return Vec::new() };
        let spans = std::mem::take(&mut self.early.spans).into_iter().filter(|span| span.start >= from);
        let operand = |span: Span| {
            self.again(span.start, |parser| {
                parser.early.end = Some(span.end);
                parser.expression()
            })
        };
        spans.filter_map(operand).collect()
    }

    /// Parses a part of the statement in hand once more, and comes back.
    pub fn again<T>(&mut self, start: u32, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let in_hand =
            (self.lexer.position, self.token, self.span, self.taken, self.length, std::mem::take(&mut self.early));
        self.restart_at(start);
        let part = part(self).ok();
        (self.lexer.position, self.token, self.span, self.taken, self.length, self.early) = in_hand;
        part
    }
}
