//! Every reserved word: its spelling, the dialects that have it, and what it is for.

use abi::{Dialect, Routine};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It stands inside a statement or an expression, or has a function of its own in the parser.
    Syntax,
    /// A statement whose arguments are those of this routine.
    Command(Routine),
    /// A command for typing at the interpreter's prompt.
    Editing,
    /// A function with this many arguments, at least and at most.
    Function(usize, usize),
    /// A function whose arguments and result are those of this routine.
    Query(Routine),
}

const BASCOM: u8 = 1 << Dialect::Bascom as u8;
const GW: u8 = 1 << Dialect::Gw as u8;
const ALL: u8 = u8::MAX;
const CPM: u8 = ALL & !GW;

macro_rules! keywords {
    ($($name:ident $spelling:literal $dialects:ident $role:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword {
            $($name,)*
        }

        const TABLE: &[(Keyword, &str, u8, Role)] = {
            use Role::*;
            &[$((Keyword::$name, $spelling, $dialects, $role),)*]
        };
    };
}

keywords! {
    Abs "ABS" ALL Function(1, 1);
    And "AND" ALL Syntax;
    As "AS" BASCOM Syntax;
    Asc "ASC" ALL Function(1, 1);
    Atn "ATN" ALL Function(1, 1);
    Auto "AUTO" ALL Editing;
    Base "BASE" BASCOM Syntax;
    Call "CALL" ALL Syntax;
    Cdbl "CDBL" ALL Function(1, 1);
    Chain "CHAIN" ALL Syntax;
    Chr "CHR$" ALL Function(1, 1);
    Cint "CINT" ALL Function(1, 1);
    Clear "CLEAR" ALL Syntax;
    Close "CLOSE" ALL Syntax;
    Common "COMMON" ALL Syntax;
    Cont "CONT" ALL Editing;
    Cos "COS" ALL Function(1, 1);
    Csng "CSNG" ALL Function(1, 1);
    Cvd "CVD" ALL Function(1, 1);
    Cvi "CVI" ALL Function(1, 1);
    Cvs "CVS" ALL Function(1, 1);
    Data "DATA" ALL Syntax;
    Def "DEF" ALL Syntax;
    Defdbl "DEFDBL" ALL Syntax;
    Defint "DEFINT" ALL Syntax;
    Defsng "DEFSNG" ALL Syntax;
    Defstr "DEFSTR" ALL Syntax;
    Delete "DELETE" ALL Editing;
    Dim "DIM" ALL Syntax;
    Edit "EDIT" ALL Editing;
    Else "ELSE" ALL Syntax;
    End "END" ALL Command(Routine::End);
    Eof "EOF" ALL Query(Routine::EndOfFile);
    Eqv "EQV" ALL Syntax;
    Erase "ERASE" ALL Syntax;
    Erl "ERL" ALL Query(Routine::ErrorLine);
    Err "ERR" ALL Query(Routine::ErrorNumber);
    Error "ERROR" ALL Command(Routine::Raise);
    Exp "EXP" ALL Function(1, 1);
    Field "FIELD" ALL Syntax;
    Files "FILES" ALL Syntax;
    Fix "FIX" ALL Function(1, 1);
    Fn "FN" ALL Syntax;
    For "FOR" ALL Syntax;
    Fre "FRE" ALL Function(1, 1);
    Get "GET" ALL Syntax;
    Go "GO" BASCOM Syntax;
    Gosub "GOSUB" ALL Syntax;
    Goto "GOTO" ALL Syntax;
    Hex "HEX$" ALL Function(1, 1);
    If "IF" ALL Syntax;
    Imp "IMP" ALL Syntax;
    Inkey "INKEY$" ALL Query(Routine::PollKey);
    Inp "INP" ALL Query(Routine::PortIn);
    Input "INPUT" ALL Syntax;
    InputText "INPUT$" ALL Function(1, 2);
    Instr "INSTR" ALL Function(2, 3);
    Int "INT" ALL Function(1, 1);
    Kill "KILL" ALL Command(Routine::Kill);
    Left "LEFT$" ALL Function(2, 2);
    Len "LEN" ALL Function(1, 1);
    Let "LET" ALL Syntax;
    Line "LINE" ALL Syntax;
    List "LIST" ALL Editing;
    Llist "LLIST" ALL Editing;
    Load "LOAD" ALL Editing;
    Loc "LOC" ALL Query(Routine::FilePosition);
    Lof "LOF" ALL Query(Routine::FileLength);
    Log "LOG" ALL Function(1, 1);
    Lpos "LPOS" ALL Function(1, 1);
    Lprint "LPRINT" ALL Syntax;
    Lset "LSET" ALL Syntax;
    Merge "MERGE" ALL Editing;
    Mid "MID$" ALL Function(2, 3);
    Mkd "MKD$" ALL Function(1, 1);
    Mki "MKI$" ALL Function(1, 1);
    Mks "MKS$" ALL Function(1, 1);
    Mod "MOD" ALL Syntax;
    Name "NAME" ALL Syntax;
    New "NEW" ALL Editing;
    Next "NEXT" ALL Syntax;
    Not "NOT" ALL Syntax;
    Null "NULL" CPM Command(Routine::SetNulls);
    Oct "OCT$" ALL Function(1, 1);
    On "ON" ALL Syntax;
    Open "OPEN" ALL Syntax;
    Option "OPTION" ALL Syntax;
    Or "OR" ALL Syntax;
    Out "OUT" ALL Command(Routine::PortOut);
    Peek "PEEK" ALL Function(1, 1);
    Poke "POKE" ALL Syntax;
    Pos "POS" ALL Function(1, 1);
    Print "PRINT" ALL Syntax;
    Put "PUT" ALL Syntax;
    Randomize "RANDOMIZE" ALL Syntax;
    Read "READ" ALL Syntax;
    Rem "REM" ALL Syntax;
    Renum "RENUM" ALL Editing;
    Reset "RESET" ALL Command(Routine::CloseAll);
    Restore "RESTORE" ALL Syntax;
    Resume "RESUME" ALL Syntax;
    Return "RETURN" ALL Syntax;
    Right "RIGHT$" ALL Function(2, 2);
    Rnd "RND" ALL Function(0, 1);
    Rset "RSET" ALL Syntax;
    Run "RUN" ALL Syntax;
    Save "SAVE" ALL Editing;
    Sgn "SGN" ALL Function(1, 1);
    Sin "SIN" ALL Function(1, 1);
    Space "SPACE$" ALL Function(1, 1);
    Spc "SPC" ALL Syntax;
    Sqr "SQR" ALL Function(1, 1);
    Step "STEP" ALL Syntax;
    Stop "STOP" ALL Command(Routine::Stop);
    Str "STR$" ALL Function(1, 1);
    String "STRING$" ALL Function(2, 2);
    Sub "SUB" BASCOM Syntax;
    Swap "SWAP" ALL Syntax;
    System "SYSTEM" ALL Command(Routine::End);
    Tab "TAB" ALL Syntax;
    Tan "TAN" ALL Function(1, 1);
    Then "THEN" ALL Syntax;
    To "TO" ALL Syntax;
    Troff "TROFF" ALL Syntax;
    Tron "TRON" ALL Syntax;
    Using "USING" ALL Syntax;
    Usr "USR" ALL Syntax;
    Val "VAL" ALL Query(Routine::Value);
    Varptr "VARPTR" ALL Syntax;
    Wait "WAIT" ALL Syntax;
    Wend "WEND" ALL Syntax;
    While "WHILE" ALL Syntax;
    Width "WIDTH" ALL Syntax;
    Write "WRITE" ALL Syntax;
    Xor "XOR" ALL Syntax;

    Beep "BEEP" GW Command(Routine::Beep);
    Bload "BLOAD" GW Syntax;
    Bsave "BSAVE" GW Syntax;
    Calls "CALLS" GW Syntax;
    Chdir "CHDIR" GW Command(Routine::ChangeFolder);
    Circle "CIRCLE" GW Syntax;
    Cls "CLS" GW Syntax;
    Color "COLOR" GW Syntax;
    Com "COM" GW Syntax;
    Csrlin "CSRLIN" GW Query(Routine::CursorRow);
    Date "DATE$" GW Query(Routine::Date);
    Draw "DRAW" GW Syntax;
    Environ "ENVIRON" GW Command(Routine::SetEnvironment);
    EnvironText "ENVIRON$" GW Function(1, 1);
    Erdev "ERDEV" GW Function(0, 0);
    ErdevText "ERDEV$" GW Function(0, 0);
    Exterr "EXTERR" GW Function(1, 1);
    Ioctl "IOCTL" GW Syntax;
    IoctlText "IOCTL$" GW Function(1, 1);
    Key "KEY" GW Syntax;
    Lcopy "LCOPY" GW Syntax;
    Locate "LOCATE" GW Syntax;
    Lock "LOCK" GW Syntax;
    Mkdir "MKDIR" GW Command(Routine::MakeFolder);
    Motor "MOTOR" GW Syntax;
    Off "OFF" GW Syntax;
    Paint "PAINT" GW Syntax;
    Palette "PALETTE" GW Syntax;
    Pcopy "PCOPY" GW Command(Routine::CopyPage);
    Pen "PEN" GW Function(1, 1);
    Play "PLAY" GW Query(Routine::QueuedNotes);
    Pmap "PMAP" GW Query(Routine::MapPoint);
    Point "POINT" GW Function(1, 2);
    Preset "PRESET" GW Syntax;
    Pset "PSET" GW Syntax;
    Rmdir "RMDIR" GW Command(Routine::RemoveFolder);
    Screen "SCREEN" GW Function(2, 3);
    Shell "SHELL" GW Syntax;
    Sound "SOUND" GW Command(Routine::Sound);
    Stick "STICK" GW Function(1, 1);
    Strig "STRIG" GW Function(1, 1);
    Time "TIME$" GW Query(Routine::Time);
    Timer "TIMER" GW Query(Routine::Timer);
    Unlock "UNLOCK" GW Syntax;
    VarptrText "VARPTR$" GW Function(1, 1);
    View "VIEW" GW Syntax;
    Window "WINDOW" GW Syntax;
}

impl Keyword {
    pub fn of_dialect(dialect: Dialect) -> impl Iterator<Item = Keyword> {
        TABLE.iter().filter(move |(_, _, dialects, _)| dialects & 1 << dialect as u8 != 0).map(|&(keyword, ..)| keyword)
    }

    pub fn spelling(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn role(self) -> Role {
        TABLE[self as usize].3
    }
}

impl std::fmt::Display for Keyword {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}`", self.spelling())
    }
}
