//! The names of the directives and the instructions.

pub mod intel;
pub mod zilog;

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::symbols::value::Area;
use crate::text::scanner::Word;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Processor {
    #[default]
    Intel8080,
    Z80,
}

#[derive(Clone, Copy)]
pub enum Operation {
    Directive(Directive),
    Intel(intel::Instruction),
    Zilog(&'static [zilog::Form]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    /// One of those that follow a name.
    Define(Definer),
    Bytes,
    Words,
    Characters,
    Space,
    Segment(Area),
    Common,
    Origin,
    Phase,
    Dephase,
    Public,
    External,
    /// The optional first word of `BYTE EXT`.
    Byte,
    Name,
    Request,
    End,
    Include,
    Radix,
    Processor(Processor),
    Comment,
    Print,
    If(Test, bool),
    Else,
    EndIf,
    Repeat(Repeat),
    EndMacro,
    ExitMacro,
    Local,
    Listing(Control),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Definer {
    Equate,
    Set,
    Macro,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    NotZero,
    FirstPass,
    Defined,
    Blank,
    Identical,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeat {
    Count,
    Arguments,
    Characters,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    Title,
    Subtitle,
    /// Intel's `$TITLE('text')`.
    QuotedSubtitle,
    Page,
    Lines(bool),
    References(bool),
    FalseConditionals(bool),
    ToggleFalseConditionals,
    Expansions(Expansions),
}

/// Which lines of an expansion are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expansions {
    All,
    WithCode,
    None,
}

const DIRECTIVES: &[(&str, Directive)] = {
    use Directive::*;
    &[
        ("EQU", Define(Definer::Equate)),
        ("SET ASET DEFL", Define(Definer::Set)),
        ("MACRO", Define(Definer::Macro)),
        ("DB DEFB DEFM", Bytes),
        ("DW DEFW", Words),
        ("DC", Characters),
        ("DS DEFS", Space),
        ("ASEG", Segment(Area::Absolute)),
        ("CSEG", Segment(Area::Code)),
        ("DSEG", Segment(Area::Data)),
        ("COMMON", Common),
        ("ORG", Origin),
        (".PHASE", Phase),
        (".DEPHASE", Dephase),
        ("PUBLIC ENTRY GLOBAL", Public),
        ("EXT EXTRN EXTERNAL", External),
        ("BYTE", Byte),
        ("NAME", Name),
        (".REQUEST", Request),
        ("END", End),
        ("INCLUDE $INCLUDE MACLIB", Include),
        (".RADIX", Radix),
        (".8080", Processor(self::Processor::Intel8080)),
        (".Z80", Processor(self::Processor::Z80)),
        (".COMMENT", Comment),
        (".PRINTX", Print),
        ("IF IFT COND", If(Test::NotZero, true)),
        ("IFE IFF", If(Test::NotZero, false)),
        ("IF1", If(Test::FirstPass, true)),
        ("IF2", If(Test::FirstPass, false)),
        ("IFDEF", If(Test::Defined, true)),
        ("IFNDEF", If(Test::Defined, false)),
        ("IFB", If(Test::Blank, true)),
        ("IFNB", If(Test::Blank, false)),
        ("IFIDN", If(Test::Identical, true)),
        ("IFDIF", If(Test::Identical, false)),
        ("ELSE", Else),
        ("ENDIF ENDC", EndIf),
        ("REPT", Repeat(self::Repeat::Count)),
        ("IRP", Repeat(self::Repeat::Arguments)),
        ("IRPC", Repeat(self::Repeat::Characters)),
        ("ENDM", EndMacro),
        ("EXITM", ExitMacro),
        ("LOCAL", Local),
        ("TITLE", Listing(Control::Title)),
        ("SUBTTL", Listing(Control::Subtitle)),
        ("$TITLE", Listing(Control::QuotedSubtitle)),
        ("PAGE $EJECT", Listing(Control::Page)),
        (".LIST", Listing(Control::Lines(true))),
        (".XLIST", Listing(Control::Lines(false))),
        (".CREF", Listing(Control::References(true))),
        (".XCREF", Listing(Control::References(false))),
        (".LFCOND", Listing(Control::FalseConditionals(true))),
        (".SFCOND", Listing(Control::FalseConditionals(false))),
        (".TFCOND", Listing(Control::ToggleFalseConditionals)),
        (".LALL", Listing(Control::Expansions(Expansions::All))),
        (".XALL", Listing(Control::Expansions(Expansions::WithCode))),
        (".SALL", Listing(Control::Expansions(Expansions::None))),
    ]
};

type Table = HashMap<Word, Operation>;

/// An instruction hides a directive of the same name, as the Z80's SET does.
fn table(instructions: impl Iterator<Item = (Word, Operation)>) -> Table {
    let directives = DIRECTIVES.iter().flat_map(|&(names, directive)| {
        names.split(' ').map(move |name| (Word::new(name), Operation::Directive(directive)))
    });
    directives.chain(instructions).collect()
}

impl Processor {
    pub fn operation(self, name: Word) -> Option<Operation> {
        static FORMS: LazyLock<HashMap<Word, Vec<zilog::Form>>> = LazyLock::new(zilog::instructions);
        static ZILOG: LazyLock<Table> =
            LazyLock::new(|| table(FORMS.iter().map(|(&name, forms)| (name, Operation::Zilog(forms)))));
        static INTEL: LazyLock<Table> =
            LazyLock::new(|| table(intel::instructions().map(|(name, it)| (name, Operation::Intel(it)))));
        match self {
            Self::Intel8080 => INTEL.get(&name).copied(),
            Self::Z80 => ZILOG.get(&name).copied(),
        }
    }

    pub fn directive(self, name: Word) -> Option<Directive> {
        if let Some(Operation::Directive(directive)) = self.operation(name) { Some(directive) } else { None }
    }
}
