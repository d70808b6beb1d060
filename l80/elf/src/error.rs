//! Why objects cannot be linked, or not quite as they ask.

use std::fmt;

use crate::Obstacle;

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// An object or an archive is damaged, or is for another machine.
    Malformed {
        file: String,
        cause: String,
    },
    /// An object needs something that a program without a C library or a dynamic loader does not have.
    Unsupported {
        file: String,
        need: Obstacle,
    },
    /// A BASIC object was compiled for another ABI.
    FromOtherCompiler {
        file: String,
    },
    /// An address does not fit the field that refers to it.
    OutOfReach {
        file: String,
        symbol: String,
    },
    /// A routine with state would be copied into a program, and so exist apart from BRUN's.
    StatefulRoutine {
        section: String,
    },
    /// A native object has a variable of its own with the name of a COMMON block.
    DefinesBlock {
        file: String,
        name: String,
    },
    TooLarge,
}

impl Error {
    pub(crate) fn malformed(file: &str, cause: impl ToString) -> Self {
        Self::Malformed { file: file.into(), cause: cause.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed { file, cause } => write!(formatter, "{file} is no usable object file: {cause}"),
            Self::Unsupported { file, need } => {
                write!(formatter, "{file} needs {need}, which is not supported")?;
                need.advice().map_or(Ok(()), |advice| write!(formatter, ": {advice}"))
            }
            Self::FromOtherCompiler { file } => {
                write!(formatter, "{file} is from another version of bascom: rebuild it from its source")
            }
            Self::OutOfReach { file, symbol } => write!(formatter, "{file} cannot reach {symbol}: it is too far away"),
            Self::StatefulRoutine { section } => {
                write!(formatter, "a routine uses the runtime's own data ({section}), which only BRUN may touch")
            }
            Self::DefinesBlock { file, name } => {
                write!(formatter, "{file} defines {name}, which is a COMMON block of the program: declare it extern")
            }
            Self::TooLarge => formatter.write_str("the code and the native data exceed 256 MB"),
        }
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Warning {
    /// A variable is defined with fewer bytes than a common symbol of its name has.
    DefinitionTooSmall {
        file: String,
        name: String,
        size: u64,
        declared: u64,
    },
    CompressedDebugging {
        file: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DefinitionTooSmall { file, name, size, declared } => {
                write!(formatter, "{file} defines {name} with {size} bytes, but another object declares {declared}")
            }
            Self::CompressedDebugging { file } => {
                write!(
                    formatter,
                    "{file} has compressed debugging information, which is left out: compile with -gz=none"
                )
            }
        }
    }
}
