//! The rules of each language that the compiler reads.

use crate::error;

/// The choices in which languages differ before a program runs.
#[derive(Debug)]
pub struct CompileRules {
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

pub(super) const BASCOM: CompileRules = CompileRules {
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

pub(super) const MBASIC: CompileRules = CompileRules {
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

pub(super) const GW: CompileRules = CompileRules {
    returns_to_line: true,
    integer_powers: true,
    survives_zero_divisor: true,
    token_time: 375,
    ..MBASIC
};
