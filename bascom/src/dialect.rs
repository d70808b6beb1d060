//! Dialects and switches. A dialect is a row of [`Rules`]; no stage asks which dialect it is compiling.

pub use interface::Dialect;
use interface::prompt::{LetterTypes, Part};
use interface::{Arithmetic, error};

use crate::kernel::{Rounding, Semantics};

/// All that the user, or the command on their behalf, chooses about the language of a program.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub dialect: Dialect,
    /// `--ieee`
    pub ieee: bool,
    /// `/4`: keywords need no blanks round them.
    pub crunched: bool,
    /// `$INCLUDE` in a remark brings in a file, as it did for the compilers of DOS.
    pub includes_from_remarks: bool,
    /// `/T`
    pub version_451: bool,
    /// `/C`
    pub free_numbering: bool,
    /// `/E`
    pub traps: bool,
    /// `/X`
    pub resumes: bool,
    /// `/D`
    pub debug: bool,
    /// An interpreter's NEXT goes on with whichever open loop has its variable, as in Microsoft's earlier BASICs.
    pub next_by_variable: bool,
    /// GW-BASIC's `/D`: SQR and its kin have forms in double precision.
    pub double_functions: bool,
    /// `--pace`
    pub pace: bool,
    pub arrival: Arrival,
    /// The lines at which an interpreter's CHAIN may start the program. Numbers that are no line are ignored.
    pub entry_lines: Vec<u16>,
    pub prompt: Option<Prompt>,
}

/// The text is a module for the `Ok` prompt. That of a direct statement begins with the statement, unnumbered.
#[derive(Clone, Debug)]
pub struct Prompt {
    pub part: Part,
    /// Each of the ways in which letters may be typed as the module is entered.
    pub types: Vec<LetterTypes>,
    /// The child's descriptor for its socket, if this is its first module.
    pub channel: i32,
}

/// What an interpreter's program may inherit from the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Arrival {
    #[default]
    Fresh,
    /// By `CHAIN`: variables and arrays.
    Chained,
    /// By `CHAIN MERGE`: also the types of letters, the OPTION BASE and functions.
    Merged,
}

/// The choices in which dialects differ.
#[derive(Debug)]
pub struct Rules {
    pub arithmetic: Arithmetic,

    // The text.
    /// Lines are sorted as they are loaded, and the last one with a number wins.
    pub sorts_lines: bool,
    /// `_` continues a line.
    pub has_underscore: bool,
    /// The characters of a name that count where keywords need no blanks.
    pub crunched_name_length: usize,
    /// A word is cut out before it is looked up, so `NAME$` and `USRX` are variables. An interpreter matches spellings
    /// instead, among which are `TAB(` and `SPC(`.
    pub whole_words: bool,
    /// These pass: `?`, `IF A,THEN`, a bare WRITE, a stray ELSE and text after a jump. But REM needs a colon.
    pub loose_syntax: bool,
    /// The prompt of an INPUT may go on as an expression.
    pub computes_prompts: bool,
    /// `RETURN` may name a line.
    pub returns_to_line: bool,

    // Statements.
    /// A mistake is no reason to refuse the program, but an error of the statement that is reached.
    pub defers_faults: bool,
    /// DIM, ERASE, OPTION BASE, DEFtype and DEF FN act when they run, not from their place in the text.
    pub runs_declarations: bool,
    /// Open loops are on a stack, which NEXT and WEND check. A loop ends when its variable passes the limit in the
    /// direction of the step, and that variable is no double.
    pub stacks_loops: bool,
    /// Only a colon begins a statement, for RESUME and for the search for DATA and COMMON.
    pub counts_by_colons: bool,
    /// Error traps, tracing and checks need `/E`, `/X` and `/D`.
    pub needs_switches: bool,
    /// CHAIN and RUN start source files, with all their options, and COMMON passes variables by name.
    pub chains_sources: bool,
    /// CALL takes the name of a global symbol rather than an address, and USR has no argument.
    pub links_routines: bool,
    /// The machine is a PC under DOS, with GW-BASIC's statements for it.
    pub drives_pc: bool,

    // Expressions.
    /// Operands, subscripts and the items of `INPUT#` are taken in the order written.
    pub left_to_right: bool,
    /// Integer `+ - * \`, negation and ABS give a single where they would overflow, and SGN always gives an integer.
    pub widens_integers: bool,
    /// `^`, SQR and their kin have forms in double precision.
    pub double_functions: bool,
    /// `^` with an exponent of integer type multiplies.
    pub integer_powers: bool,
    /// The fraction of an address is rounded, not cut off.
    pub rounds_addresses: bool,
    pub modulo_zero_is_identity: bool,
    pub survives_zero_divisor: bool,
    pub position_zero_is_one: bool,
    pub overwrites_nothing_anywhere: bool,
    /// INSTR finds an empty string behind the last character too.
    pub finds_behind_end: bool,
    pub long_text_error: u8,

    /// The microseconds that the original machine spent on each token of a statement, on average.
    pub token_time: u32,
    /// What it spent beyond that on stepping a loop whose variable is no integer.
    pub float_step_time: u32,
}

const BASCOM: Rules = Rules {
    arithmetic: Arithmetic::Bascom,
    sorts_lines: false,
    has_underscore: true,
    crunched_name_length: 2,
    whole_words: true,
    loose_syntax: false,
    computes_prompts: true,
    returns_to_line: false,
    defers_faults: false,
    runs_declarations: false,
    stacks_loops: false,
    counts_by_colons: false,
    needs_switches: true,
    chains_sources: false,
    links_routines: true,
    drives_pc: false,
    left_to_right: false,
    widens_integers: false,
    double_functions: true,
    integer_powers: false,
    rounds_addresses: false,
    modulo_zero_is_identity: true,
    survives_zero_divisor: false,
    position_zero_is_one: true,
    overwrites_nothing_anywhere: false,
    finds_behind_end: true,
    long_text_error: error::ILLEGAL_FUNCTION_CALL,
    token_time: 60,
    float_step_time: 620,
};

const MBASIC: Rules = Rules {
    arithmetic: Arithmetic::Mbasic,
    sorts_lines: true,
    has_underscore: false,
    crunched_name_length: usize::MAX,
    whole_words: false,
    loose_syntax: true,
    computes_prompts: false,
    returns_to_line: false,
    defers_faults: true,
    runs_declarations: true,
    stacks_loops: true,
    counts_by_colons: true,
    needs_switches: false,
    chains_sources: true,
    links_routines: false,
    drives_pc: false,
    left_to_right: true,
    widens_integers: true,
    double_functions: false,
    integer_powers: false,
    rounds_addresses: true,
    modulo_zero_is_identity: false,
    survives_zero_divisor: false,
    position_zero_is_one: false,
    overwrites_nothing_anywhere: true,
    finds_behind_end: false,
    long_text_error: error::STRING_TOO_LONG,
    token_time: 300,
    float_step_time: 430,
};

const GW: Rules = Rules {
    arithmetic: Arithmetic::Gw,
    returns_to_line: true,
    drives_pc: true,
    integer_powers: true,
    survives_zero_divisor: true,
    token_time: 375,
    ..MBASIC
};

impl Options {
    pub fn rules(&self) -> &'static Rules {
        match self.dialect {
            Dialect::Bascom => &BASCOM,
            Dialect::Mbasic => &MBASIC,
            Dialect::Gw => &GW,
        }
    }

    pub fn is_direct(&self) -> bool {
        self.prompt.as_ref().is_some_and(|prompt| prompt.part == Part::Direct)
    }

    pub fn arithmetic(&self) -> Arithmetic {
        if self.ieee { Arithmetic::Ieee } else { self.rules().arithmetic }
    }

    /// Whether sums and products are rearranged as BASCOM did it.
    pub fn regroups(&self) -> bool {
        self.arithmetic() == Arithmetic::Bascom
    }

    /// Whether `^`, SQR and their kin keep the precision of a double.
    pub fn has_double_functions(&self) -> bool {
        self.double_functions || self.rules().double_functions
    }

    pub fn rounding(&self) -> Rounding {
        if self.version_451 { Rounding::Down } else { Rounding::Nearest }
    }

    /// Whether subscripts are held to their bounds, integer overflow is checked, and TRON works.
    pub fn checked(&self) -> bool {
        self.debug || !self.rules().needs_switches
    }

    pub fn semantics(&self) -> Semantics {
        let rules = self.rules();
        Semantics {
            dialect: self.dialect,
            arithmetic: self.arithmetic(),
            version_451: self.version_451,
            checked: self.checked(),
            left_to_right: rules.left_to_right,
            modulo_zero_is_identity: rules.modulo_zero_is_identity,
            survives_zero_divisor: rules.survives_zero_divisor,
            position_zero_is_one: rules.position_zero_is_one,
            overwrites_nothing_anywhere: rules.overwrites_nothing_anywhere,
            long_text_error: rules.long_text_error,
        }
    }
}
