//! Where the next line comes from: a file, or the innermost expansion of a macro or a repeat block.

use std::collections::HashMap;
use std::rc::Rc;

use crate::text::scanner::{NULL_ARGUMENT, Scanner, Word, continues_name, is_quote, starts_name};
use crate::text::source::{Line, SourceFile, Span, without_comment};

/// The text of a macro or a repeat block.
#[derive(Default)]
pub struct Block {
    pub dummies: Vec<Word>,
    pub lines: Vec<Line>,
}

impl Block {
    /// Adds a line, without its `;;` comment.
    pub fn push(&mut self, line: &Line) {
        let mut text = &line.text[line.start..];
        let code = without_comment(text);
        if text[code.len()..].trim_ascii_start().starts_with(b";;") {
            text = code;
            if text.is_empty() {
                return;
            }
        }
        let (text, span) = (text.to_vec(), line.span.clone());
        self.lines.push(Line { text, span, is_expansion: true, ..Line::empty(&line.span.file) });
    }
}

pub type Argument = Vec<u8>;

/// How often a block is expanded, and with which arguments.
pub enum Rounds {
    /// Once, with an argument for each dummy.
    Call(Vec<Argument>),
    Count(u16),
    /// Once for each argument.
    Each(Vec<Argument>),
}

struct Expansion {
    block: Rc<Block>,
    rounds: Rounds,
    round: usize,
    next_line: usize,
    locals: HashMap<Word, Argument>,
    call: Span,
    /// How many conditionals were open when it began.
    conditionals: usize,
}

impl Expansion {
    fn next_line(&mut self) -> Option<Line> {
        if self.next_line == self.block.lines.len() {
            (self.round, self.next_line) = (self.round + 1, 0);
        }
        let rounds = match &self.rounds {
            Rounds::Call(_) => 1,
            Rounds::Count(count) => usize::from(*count),
            Rounds::Each(arguments) => arguments.len(),
        };
        let model = self.block.lines.get(self.next_line).filter(|_| self.round < rounds)?;
        self.next_line += 1;
        Some(Line { text: self.substitute(&model.text), span: model.span.clone(), ..*model })
    }

    fn argument(&self, name: &[u8]) -> Option<&[u8]> {
        let name = Word::new(name);
        let Some(index) = self.block.dummies.iter().position(|dummy| *dummy == name) else {
            return self.locals.get(&name).map(Vec::as_slice);
        };
        let argument = match &self.rounds {
            Rounds::Call(arguments) => arguments.get(index),
            Rounds::Each(arguments) => arguments.get(self.round),
            Rounds::Count(_) => None,
        };
        Some(argument.filter(|text| !text.is_empty()).map_or(&[NULL_ARGUMENT], |text| text))
    }

    /// Replaces each dummy that stands outside strings and comments, and in a string each that follows an `&`.
    fn substitute(&self, model: &[u8]) -> Vec<u8> {
        let mut text = Vec::with_capacity(model.len() + 16);
        let mut scanner = Scanner::new(model, 0);
        let mut open_quote = None;
        while let Some(byte) = scanner.peek() {
            if starts_name(byte) {
                let follows_ampersand = model[..scanner.column].ends_with(b"&");
                let name = scanner.take_while(continues_name);
                match self.argument(name) {
                    Some(argument) if open_quote.is_none() => text.extend(argument),
                    Some(argument) if follows_ampersand => {
                        text.pop_if(|last| *last == b'&');
                        text.extend(argument);
                        scanner.take_adjacent(b'&');
                    }
                    _ => text.extend(name),
                }
            } else if byte == b';' && open_quote.is_none() {
                text.extend(scanner.take_rest());
            } else {
                if is_quote(byte) && open_quote.is_none_or(|quote| quote == byte) {
                    open_quote = open_quote.xor(Some(byte));
                }
                text.extend(scanner.take());
            }
        }
        text
    }
}

struct OpenFile {
    file: Rc<SourceFile>,
    offset: usize,
    /// How many expansions were under way when it was opened.
    expansions: usize,
}

#[derive(Default)]
pub struct Input {
    files: Vec<OpenFile>,
    expansions: Vec<Expansion>,
}

impl Input {
    pub fn next_line(&mut self) -> Option<Line> {
        loop {
            let open = self.files.last_mut()?;
            let in_file = open.expansions == self.expansions.len();
            let line = if in_file {
                Line::read(&open.file, &mut open.offset)
            } else {
                self.expansions.last_mut()?.next_line()
            };
            match line {
                Some(line) => return Some(line),
                None if in_file => drop(self.files.pop()),
                None => drop(self.expansions.pop()),
            }
        }
    }

    pub fn open(&mut self, file: Rc<SourceFile>) {
        self.files.push(OpenFile { file, offset: 0, expansions: self.expansions.len() });
    }

    pub fn expand(&mut self, block: Rc<Block>, rounds: Rounds, call: Span, conditionals: usize) {
        let locals = HashMap::new();
        self.expansions.push(Expansion { block, rounds, round: 0, next_line: 0, locals, call, conditionals });
    }

    /// Abandons the innermost expansion, and returns how many conditionals were open before it.
    pub fn leave_expansion(&mut self) -> Option<usize> {
        let expansion = self.expansions.pop()?;
        self.files.retain(|open| open.expansions <= self.expansions.len());
        Some(expansion.conditionals)
    }

    /// The LOCAL names of the innermost expansion, if that is a macro's.
    pub fn locals(&mut self) -> Option<&mut HashMap<Word, Argument>> {
        let expansion = self.expansions.last_mut()?;
        matches!(expansion.rounds, Rounds::Call(_)).then_some(&mut expansion.locals)
    }

    pub fn depth(&self) -> usize {
        self.expansions.len()
    }

    pub fn is_including(&self) -> bool {
        self.files.len() > 1
    }

    /// The line that began the outermost expansion.
    pub fn outermost_call(&self) -> Option<&Span> {
        self.expansions.first().map(|expansion| &expansion.call)
    }
}
