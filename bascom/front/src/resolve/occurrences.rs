//! Every place that defines or uses a line or a name, and what it stands for there.
//!
//! They come from the tree, with the types that the checker has for each statement.

use abi::Type;
use cranelift_entity::PrimaryMap;

use super::unparsed::add_from_words;
use super::{Key, Typing};
use crate::dialect::Options;
use crate::source::Source;
use crate::syntax::{Expression, Form, Function, Graphics, Reference, StatementId, StatementKind, Tree, Variable};
use crate::text::Span;

/// A name that may have several types there occurs once for each.
#[derive(Clone, Debug, PartialEq)]
pub struct Occurrence {
    pub symbol: Symbol,
    pub role: Role,
    pub span: Span,
    /// The number of its line, or else of the last line that had one.
    pub line: u16,
    /// It is written with a type sign.
    pub has_sign: bool,
}

/// Two occurrences have the same symbol if they stand for the same thing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Line(u16),
    Scalar(TypedName),
    Array(TypedName),
    /// Without its `FN`.
    Function(TypedName),
    /// Of the DEF FN that is this statement.
    Parameter(StatementId, TypedName),
    /// What CALL names, where routines are linked.
    Routine(String),
    CommonBlock(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypedName {
    /// In upper case, and without a sign.
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The number in front of a line, an array in its DIM, or a function or a parameter in its DEF.
    Definition,
    /// The statement may give it a value.
    Target,
    Use,
    /// It stands in text that was not parsed, so even its symbol is a guess.
    Unparsed,
}

pub fn occurrences(
    source: &Source,
    tree: &Tree,
    options: &Options,
    typing: &PrimaryMap<StatementId, Typing>,
) -> Vec<Occurrence> {
    let mut found = Vec::new();
    for (id, statement) in tree.statements.iter() {
        let parameters = Vec::new();
        Finder { tree, id, typing: typing[id], parameters, found: &mut found }.statement(&statement.kind, options);
    }
    add_from_words(&mut found, source, tree, options, typing);
    found.sort_by_key(|occurrence| occurrence.span.start);
    let mut line = 0;
    for occurrence in &mut found {
        if let (Symbol::Line(number), Role::Definition) = (&occurrence.symbol, occurrence.role) {
            line = *number;
        }
        occurrence.line = line;
    }
    found
}

impl Occurrence {
    pub(super) fn new(symbol: Symbol, role: Role, span: Span) -> Occurrence {
        Occurrence { symbol, role, span, line: 0, has_sign: false }
    }
}

/// Finds those of one statement in the tree.
struct Finder<'a> {
    tree: &'a Tree,
    id: StatementId,
    typing: Typing,
    /// Those that hide variables of the same name.
    parameters: Vec<Key>,
    found: &'a mut Vec<Occurrence>,
}

impl Finder<'_> {
    fn statement(&mut self, kind: &StatementKind, options: &Options) {
        let lines = kind.lines().into_iter();
        self.found.extend(lines.map(|line| Occurrence::new(Symbol::Line(line.number), Role::Use, line.span)));
        kind.targets().into_iter().for_each(|target| self.reference(target, Role::Target));
        match kind {
            StatementKind::For(head) => self.scalar(&head.variable, Role::Target),
            StatementKind::Next(Some(variable)) => self.scalar(variable, Role::Target),
            StatementKind::Dim(arrays) => arrays.iter().for_each(|array| self.reference(array, Role::Definition)),
            StatementKind::Erase(arrays) => arrays.iter().for_each(|array| self.add(array, Role::Use, Symbol::Array)),
            StatementKind::DefFn(function) => self.definition(function),
            StatementKind::Call { routine, .. } if options.rules().links_routines => {
                self.untyped(routine, Symbol::Routine)
            }
            StatementKind::Call { routine, .. } => self.scalar(routine, Role::Use),
            StatementKind::Common { block, members } => {
                block.iter().for_each(|block| self.untyped(block, Symbol::CommonBlock));
                for member in members {
                    self.add(&member.variable, Role::Use, if member.is_array { Symbol::Array } else { Symbol::Scalar });
                }
            }
            StatementKind::Graphics(graphics) if let Some(array) = graphics.array() => {
                let role = if matches!(**graphics, Graphics::Get { .. }) { Role::Target } else { Role::Use };
                self.add(&array.variable, role, Symbol::Array);
                array.subscripts.iter().for_each(|subscript| self.expression(subscript));
            }
            StatementKind::Field { fields, .. } => {
                fields
                    .iter()
                    .flat_map(|(_, target)| &target.subscripts)
                    .for_each(|subscript| self.expression(subscript));
            }
            _ => {}
        }
        kind.expressions().into_iter().for_each(|expression| self.expression(expression));
    }

    fn definition(&mut self, function: &Function) {
        self.add(&function.name, Role::Definition, Symbol::Function);
        self.parameters = function.parameters.iter().flat_map(|it| self.typing.keys(self.tree, it)).collect();
        function.parameters.iter().for_each(|parameter| self.scalar(parameter, Role::Definition));
    }

    fn expression(&mut self, expression: &Expression) {
        for part in expression.parts() {
            match &part.form {
                Form::Read(reference) | Form::Address(reference) => self.reference(reference, Role::Use),
                Form::Function(name, _) => self.add(name, Role::Use, Symbol::Function),
                _ => {}
            }
        }
    }

    /// Without its subscripts.
    fn reference(&mut self, reference: &Reference, role: Role) {
        match reference.subscripts.is_empty() {
            true => self.scalar(&reference.variable, role),
            false => self.add(&reference.variable, role, Symbol::Array),
        }
    }

    fn scalar(&mut self, variable: &Variable, role: Role) {
        for key in self.typing.keys(self.tree, variable) {
            let name = self.typed(key);
            let is_parameter = self.parameters.contains(&key);
            self.push(
                variable,
                role,
                if is_parameter { Symbol::Parameter(self.id, name) } else { Symbol::Scalar(name) },
            );
        }
    }

    fn add(&mut self, variable: &Variable, role: Role, symbol: fn(TypedName) -> Symbol) {
        self.typing.keys(self.tree, variable).for_each(|key| self.push(variable, role, symbol(self.typed(key))));
    }

    fn untyped(&mut self, name: &Variable, symbol: fn(String) -> Symbol) {
        self.push(name, Role::Use, symbol(self.tree.names[name.name].clone()));
    }

    fn typed(&self, (name, ty): Key) -> TypedName {
        TypedName { name: self.tree.names[name].clone(), ty }
    }

    fn push(&mut self, variable: &Variable, role: Role, symbol: Symbol) {
        self.found
            .push(Occurrence { has_sign: variable.sign.is_some(), ..Occurrence::new(symbol, role, variable.span) });
    }
}
