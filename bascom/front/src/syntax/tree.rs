//! The program as it was written.
//!
//! Statements do not nest. The start of a line, an IF and an ELSE are each an item of one flat list, as they were for
//! the interpreter, so a statement's index is also a place to jump to.

use abi::{Routine, Type, error};

use super::Keyword;
use crate::diagnostic::{Code, Diagnostic};
use crate::index::{IdVec, id};
use crate::kernel::{Binary, Relation, Side};
use crate::source::Span;
use rustc_hash::FxHashMap;

id!(StatementId, "statement");
id!(
    /// A name without its type sign.
    Name,
    "name"
);

#[derive(Debug, Default)]
pub struct Tree {
    /// In the order in which lines run. The last is [`Kind::EndOfText`].
    pub statements: IdVec<StatementId, Statement>,
    /// In upper case.
    pub names: IdVec<Name, String>,
    /// What is wrong outside any statement, such as the numbering of lines.
    pub diagnostics: Vec<Diagnostic>,
    /// In a merged program, the DEFtype statements of lines that are gone. They may have run.
    pub lost_types: Vec<(Type, Letters)>,
    /// What an interpreter computes of a faulty statement, beyond the part that is in its `kind`.
    pub early_operands: FxHashMap<StatementId, Vec<Expression>>,
    /// The first `^`.
    pub first_power: Option<Span>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: Kind,
    pub span: Span,
    /// The number of its line, or else of the last line that had one.
    pub line: u16,
    /// No colon stands before it: it follows THEN or ELSE, or is a later variable of a NEXT.
    pub joined: bool,
    /// The first letters of its names that have no type sign.
    pub letters: Letters,
    pub calls_function: bool,
    /// How many tokens it has.
    pub length: u32,
    /// Strikes once the part that is in `kind` has run.
    pub fault: Option<Fault>,
}

/// A set of letters, with A in the lowest bit.
pub type Letters = u32;

/// A mistake, as a message for now and as the error that an interpreter raises when it gets there.
#[derive(Clone, Debug)]
pub struct Fault {
    pub diagnostic: Box<Diagnostic>,
    /// None if the program cannot be compiled in any dialect.
    pub error: Option<u8>,
}

impl Fault {
    pub fn new(error: u8, diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic: Box::new(diagnostic), error: Some(error) }
    }

    pub fn fatal(diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic: Box::new(diagnostic), error: None }
    }

    pub fn syntax(span: Span, message: impl Into<String>) -> Fault {
        Fault::new(error::SYNTAX, Diagnostic::new(Code::Syntax, span, message))
    }

    /// The same fault, with more said about it.
    pub fn map(mut self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Fault {
        *self.diagnostic = change(*self.diagnostic);
        self
    }

    pub fn with_remedy(self, remedy: impl Into<String>) -> Fault {
        self.map(|diagnostic| diagnostic.with_remedy(remedy))
    }
}

#[derive(Debug)]
pub enum Kind {
    /// The start of a line.
    Line(Option<u16>),
    EndOfText,
    /// Nothing is left of a faulty statement but the keyword that began it.
    Broken(Option<Keyword>),

    Assign(Reference, Expression),
    /// `MID$(target, start, length) = value`
    Overwrite {
        target: Reference,
        start: Expression,
        length: Option<Box<Expression>>,
        value: Box<Expression>,
    },
    /// `LSET` and `RSET`
    Justify(Side, Reference, Expression),
    Swap(Reference, Reference),
    Poke(Expression, Expression),
    /// A statement that is one call of the runtime. Optional arguments at the end are left out.
    Command(Routine, Vec<Expression>),
    /// One of GW-BASIC's statements, whose arguments have more forms.
    Calls(Vec<Call>),

    /// If the condition is false, the run goes on behind the ELSE, or with the next line. A faulty IF has no condition.
    If {
        condition: Option<Expression>,
        otherwise: Option<StatementId>,
    },
    /// Skips the rest of the line.
    Else,
    Goto(LineReference),
    Gosub(LineReference),
    Return(Option<LineReference>),
    /// An interpreter minds an empty target only if it is chosen.
    On {
        selector: Expression,
        gosub: bool,
        targets: Vec<Option<LineReference>>,
    },
    For(Box<For>),
    /// `NEXT J,I` is two of these.
    Next(Option<Variable>),
    While(Expression),
    Wend,
    /// None stands for `ON ERROR GOTO 0`.
    OnError(Option<LineReference>),
    Resume(Resume),
    /// `TRON` and `TROFF`
    Trace(bool),
    Clear(Vec<Expression>),
    Run(Option<LineReference>),
    /// `RUN "name"` and `LOAD "name",R`
    RunFile {
        name: Expression,
        keep_files: bool,
    },
    Chain(Box<Chain>),
    /// One of the interpreter's commands for working on the program, after most of which the run is over.
    Editing {
        keyword: Keyword,
        /// Of LOAD, MERGE and SAVE.
        name: Option<Expression>,
        ends_run: bool,
    },
    Call {
        routine: Variable,
        arguments: Vec<Reference>,
    },
    DefUsr {
        digit: u8,
        address: Expression,
    },

    /// The subscripts are the bounds.
    Dim(Vec<Reference>),
    Erase(Vec<Variable>),
    OptionBase(u8),
    DefType(Type, Letters),
    DefFn(Box<Function>),
    Common {
        block: Option<Name>,
        members: Vec<Member>,
    },
    Data(Vec<Span>),
    Read(Vec<Reference>),
    Restore(Option<LineReference>),

    Print {
        device: Device,
        items: Vec<PrintItem>,
        ends_line: bool,
    },
    Write {
        device: Device,
        values: Vec<Expression>,
    },
    Input {
        from: Origin,
        targets: Vec<Reference>,
    },
    LineInput {
        from: Origin,
        target: Reference,
    },
    Close(Vec<Expression>),
    /// Each field has a width and a variable.
    Field {
        file: Expression,
        fields: Vec<(Expression, Reference)>,
    },
}

#[derive(Debug)]
pub struct Call {
    pub routine: Routine,
    /// Those that are missing at the end are omitted.
    pub operands: Vec<Operand>,
}

#[derive(Debug)]
pub enum Operand {
    Omitted,
    Value(Expression),
    /// A number from -32768 to 65535.
    Address(Expression),
    Constant(i64),
    /// A whole array, or one from an element on. It fills three parameters.
    Array(Reference),
    /// The subroutine of an event.
    Handler(LineReference),
    /// The argument of RANDOMIZE, which is asked for if there is none.
    Seed(Option<Expression>),
    /// The type sign of each letter.
    Signs,
}

impl Kind {
    pub fn calls(&self) -> &[Call] {
        if let Kind::Calls(calls) = self { calls } else { &[] }
    }

    /// The line that an `ON KEY` or one of its kin names.
    pub fn event_handler(&self) -> Option<&LineReference> {
        let Operand::Handler(line) = self.calls().first()?.operands.last()? else { return None };
        Some(line)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LineReference {
    pub number: u16,
    pub span: Span,
}

#[derive(Debug)]
pub struct For {
    pub variable: Variable,
    pub start: Expression,
    pub limit: Expression,
    pub step: Option<Expression>,
}

#[derive(Clone, Copy, Debug)]
pub enum Resume {
    Retry,
    Next,
    At(LineReference),
}

#[derive(Debug)]
pub struct Chain {
    pub name: Expression,
    pub merge: bool,
    pub line: Option<Expression>,
    pub all: bool,
    pub delete: Option<(u16, u16)>,
}

#[derive(Debug)]
pub struct Function {
    /// Without the `FN`.
    pub name: Variable,
    pub parameters: Vec<Variable>,
    /// An interpreter does not look at it before the function is called.
    pub body: Result<Expression, Fault>,
}

#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub variable: Variable,
    pub is_array: bool,
}

#[derive(Debug)]
pub enum Device {
    Console,
    Printer,
    File(Expression),
}

#[derive(Debug)]
pub enum PrintItem {
    Value(Expression),
    /// A comma.
    Zone,
    Tab(Expression),
    Spaces(Expression),
    /// The values that follow go through this format.
    Using(Expression),
}

/// Where INPUT and LINE INPUT read.
#[derive(Debug)]
pub enum Origin {
    /// `style` is a set of [`input_style`](abi::routines::input_style).
    Keyboard {
        prompt: Option<Expression>,
        style: i64,
    },
    File(Expression),
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub name: Name,
    /// The type that its last character gives it.
    pub sign: Option<Type>,
    pub span: Span,
}

/// A scalar, or with subscripts an element.
#[derive(Debug)]
pub struct Reference {
    pub variable: Variable,
    pub subscripts: Vec<Expression>,
}

#[derive(Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
    /// How long a path down to a leaf can be, even if regrouping strings all its sums and products together.
    pub height: u32,
}

#[derive(Debug)]
pub enum Form {
    /// A decimal constant, whose text is at the span. Its value depends on the arithmetic.
    Number,
    /// `&H` and `&O`
    Bits(u16),
    Text(Vec<u8>),
    Read(Reference),
    /// Parentheses, or a `+` in front.
    Group(Box<Expression>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    Operation(Operator, Box<Expression>, Box<Expression>),
    /// A keyword whose [`Role`](super::Role) is a function or a query, with a number of arguments that it allows.
    Builtin(Keyword, Vec<Expression>),
    /// The call of a DEF FN.
    Function(Variable, Vec<Expression>),
    Usr(u8, Box<Expression>),
    /// `VARPTR`
    Address(Reference),
    /// `VARPTR(#file)`
    RecordAddress(Box<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+ - * / ^`, which work in the wider type of their operands.
    Arithmetic(Binary),
    /// `\`, MOD and the logical operators, which work on integers.
    Integer(Binary),
    Compare(Relation),
}

impl Form {
    pub fn operands(&self) -> impl Iterator<Item = &Expression> {
        let (first, rest): (Option<&Expression>, &[Expression]) = match self {
            Form::Number | Form::Bits(_) | Form::Text(_) => (None, &[]),
            Form::Read(reference) | Form::Address(reference) => (None, &reference.subscripts),
            Form::Group(only) | Form::Negate(only) | Form::Not(only) => (Some(only), &[]),
            Form::Usr(_, only) | Form::RecordAddress(only) => (Some(only), &[]),
            Form::Operation(_, left, right) => (Some(left), std::slice::from_ref(right)),
            Form::Builtin(_, arguments) | Form::Function(_, arguments) => (None, arguments),
        };
        first.into_iter().chain(rest)
    }
}

impl Tree {
    pub fn kinds(&self) -> impl Iterator<Item = &Kind> {
        self.statements.iter().map(|statement| &statement.kind)
    }

    /// What each DEFtype says, lost ones included.
    pub fn def_types(&self) -> impl Iterator<Item = (Type, Letters)> {
        let present = self.statements.iter().filter_map(|statement| match statement.kind {
            Kind::DefType(ty, letters) => Some((ty, letters)),
            _ => None,
        });
        present.chain(self.lost_types.iter().copied())
    }

    /// The first letter of a name, counted from A.
    pub fn letter(&self, name: Name) -> usize {
        usize::from(self.names[name].as_bytes()[0] - b'A')
    }
}

pub const TYPES: [Type; 4] = [Type::Integer, Type::Single, Type::Double, Type::Text];
