//! Everything that can be wrong with a source, with its 1981 error letter and today's words.

use crate::text::scanner::Word;
use crate::text::source::Line;

#[derive(Clone, PartialEq)]
pub enum Fault {
    ByteRange(u16),
    Operands(Word),
    JumpRange(i16),
    /// An argument is not what the directive takes.
    Argument(&'static str),
    WithoutIf,
    SecondElse,
    External,
    Redefined(Word),
    Digit {
        radix: u8,
    },
    /// The syntax calls for something else here.
    Expected(&'static str),
    DivisionByZero,
    PrefixOrder,
    LongString,
    NamelessDefinition,
    Misplaced(&'static str),
    Moved(Word),
    InsidePhase,
    Superfluous,
    EmptyOperand,
    WithoutPhase,
    NotConstant,
    Incomparable,
    OtherSegment,
    Undefined(Word),
    UnknownOperation {
        name: Word,
        hint: Option<&'static str>,
    },
    DefinedLater(Word),
    Include(String),
    ExitOutsideMacro,
    UnclosedArgument,
    OpenConditional,
    OpenBlock,
    LongLine,
    NotAscii,
    LargeNumber,
    /// Two names that the linker cannot tell apart.
    SameInObject(Word, Word),
    /// The assembly would never end, and is given up.
    Runaway(&'static str),
}

impl Fault {
    /// What the listing shows in its first column.
    pub fn letter(&self) -> Option<char> {
        use Fault::*;
        Some(match self {
            ByteRange(_) | Operands(_) | JumpRange(_) | Argument(_) => 'A',
            WithoutIf | SecondElse => 'C',
            External => 'E',
            Redefined(_) => 'M',
            Digit { .. } => 'N',
            Expected(_) | DivisionByZero | PrefixOrder | LongString | NamelessDefinition | Misplaced(_) | LongLine => {
                'O'
            }
            Moved(_) | InsidePhase => 'P',
            Superfluous | EmptyOperand | WithoutPhase => 'Q',
            NotConstant | Incomparable | OtherSegment => 'R',
            Undefined(_) | UnknownOperation { .. } => 'U',
            DefinedLater(_) | Include(_) => 'V',
            ExitOutsideMacro | UnclosedArgument => 'X',
            OpenConditional | OpenBlock | NotAscii | LargeNumber | SameInObject(..) | Runaway(_) => return None,
        })
    }

    pub fn is_fatal(&self) -> bool {
        self.letter().map_or(matches!(self, Self::Runaway(_)), |letter| letter != 'Q')
    }

    /// The other faults wait for the second pass, when all symbols are known.
    pub fn counts_in_first_pass(&self) -> bool {
        matches!(self.letter(), Some('V' | 'X')) || matches!(self, Self::Runaway(_))
    }

    pub fn message(&self) -> String {
        match self {
            Self::ByteRange(number) => format!("{number} does not fit in a byte"),
            Self::Operands(name) => format!("{name} cannot take these operands"),
            Self::JumpRange(distance) => format!("a relative jump reaches from -128 to 127 bytes, not {distance}"),
            Self::Argument(wanted) | Self::Expected(wanted) => format!("expected {wanted}"),
            Self::WithoutIf => "no conditional is open".into(),
            Self::SecondElse => "this conditional already has an ELSE".into(),
            Self::External => "an external symbol cannot be used here".into(),
            Self::Redefined(name) => format!("{name} is defined more than once"),
            Self::Digit { radix } => format!("this is no number in base {radix}"),
            Self::DivisionByZero => "division by zero".into(),
            Self::PrefixOrder => "this operator and its operand need parentheses here".into(),
            Self::LongString => "a string in an expression has at most two characters".into(),
            Self::NamelessDefinition => "a name must come first, without a colon".into(),
            Self::Misplaced(rule) | Self::Runaway(rule) => (*rule).into(),
            Self::Moved(name) => format!("{name} had another value in the first pass"),
            Self::InsidePhase => "this cannot stand between .PHASE and .DEPHASE".into(),
            Self::Superfluous => "this text is ignored".into(),
            Self::EmptyOperand => "an operand is missing, and counts as 0".into(),
            Self::WithoutPhase => "there is no .PHASE to end".into(),
            Self::NotConstant => "a constant is needed here, but this value is known only after linking".into(),
            Self::Incomparable => "values of different segments cannot be compared".into(),
            Self::OtherSegment => "this address is not in the current segment".into(),
            Self::Undefined(name) => format!("{name} is not defined"),
            Self::UnknownOperation { name, .. } => format!("{name} is no instruction, directive, macro or symbol"),
            Self::DefinedLater(name) => format!("{name} must be defined before this line"),
            Self::Include(cause) => cause.clone(),
            Self::ExitOutsideMacro => "EXITM stands outside any macro or repeat block".into(),
            Self::UnclosedArgument => "a bracket or a quote in this argument is not closed".into(),
            Self::OpenConditional => "this conditional has no ENDIF".into(),
            Self::OpenBlock => "this block has no ENDM".into(),
            Self::LongLine => format!("a line can have at most {} characters before its comment", Line::LONGEST),
            Self::NotAscii => "only seven bits of each byte count, which garbles what is not ASCII here".into(),
            Self::LargeNumber => "only the low 16 bits of this number count".into(),
            Self::SameInObject(first, second) => format!("{first} and {second} are one name to the linker"),
        }
    }

    pub fn hint(&self) -> Option<&'static str> {
        match self {
            Self::UnknownOperation { hint, .. } => *hint,
            Self::Moved(_) => Some("a line before this one changed its size between the passes"),
            Self::NotAscii => Some("write such bytes as numbers"),
            Self::SameInObject(..) => Some("an object keeps only the first six characters of a name"),
            Self::Runaway(_) => Some("a macro that calls itself needs a conditional that ends the calls"),
            _ => None,
        }
    }
}
