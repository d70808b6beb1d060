//! The original's codes for its diagnostics.

use super::Severity;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// `BS`
    BadSubscript,
    /// `CD`
    CommonDuplicate,
    /// `CN`
    CommonNotDimensioned,
    /// `CO`
    CommonOutOfOrder,
    /// `DD`
    DuplicateDimension,
    /// `FD`
    FunctionDefinedTwice,
    /// `FN`
    ForNext,
    /// `IN`
    Include,
    /// `LL`
    LongLine,
    /// `LS`
    LongString,
    /// `OM`
    OutOfMemory,
    /// `OV`
    Overflow,
    /// `SN`
    Syntax,
    /// `SQ`
    Sequence,
    /// `TC`
    TooComplex,
    /// `TM`
    TypeMismatch,
    /// `UC`
    UnrecognisedCommand,
    /// `UF`
    UndefinedFunction,
    /// `WE`
    WhileWend,
    /// `/0`
    DivisionByZero,
    /// `/E`
    MissingE,
    /// `/X`
    MissingX,
    /// `ND`
    NotDimensioned,
    /// `SI`
    StatementIgnored,
    /// It has no letters: the listing names the line at its end, once, and only if there is no other error.
    UndefinedLine(u16),
}

impl Code {
    pub fn severity(self) -> Severity {
        match self {
            Code::NotDimensioned | Code::StatementIgnored => Severity::Warning,
            _ => Severity::Error,
        }
    }

    pub fn letters(self) -> Option<&'static str> {
        LETTERS.iter().find(|&&(code, _)| code == self).map(|&(_, letters)| letters)
    }
}

const LETTERS: &[(Code, &str)] = &[
    (Code::BadSubscript, "BS"),
    (Code::CommonDuplicate, "CD"),
    (Code::CommonNotDimensioned, "CN"),
    (Code::CommonOutOfOrder, "CO"),
    (Code::DuplicateDimension, "DD"),
    (Code::FunctionDefinedTwice, "FD"),
    (Code::ForNext, "FN"),
    (Code::Include, "IN"),
    (Code::LongLine, "LL"),
    (Code::LongString, "LS"),
    (Code::OutOfMemory, "OM"),
    (Code::Overflow, "OV"),
    (Code::Syntax, "SN"),
    (Code::Sequence, "SQ"),
    (Code::TooComplex, "TC"),
    (Code::TypeMismatch, "TM"),
    (Code::UnrecognisedCommand, "UC"),
    (Code::UndefinedFunction, "UF"),
    (Code::WhileWend, "WE"),
    (Code::DivisionByZero, "/0"),
    (Code::MissingE, "/E"),
    (Code::MissingX, "/X"),
    (Code::NotDimensioned, "ND"),
    (Code::StatementIgnored, "SI"),
];
