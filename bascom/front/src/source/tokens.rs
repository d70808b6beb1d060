//! How each interpreter saved its programs.

use baslib::{Gw, Literal, Mbasic};

use super::StoredNumber;
use crate::dialect::{Dialect, Machine};

pub struct TokenFormat {
    /// The interpreter that wrote it.
    pub dialect: Dialect,
    /// How that interpreter read a constant, and how it listed one.
    pub read_number: fn(&[u8]) -> Literal,
    /// LIST puts a blank between a word and `&H`.
    pub sets_radix_off: bool,
    pub list_number: fn(StoredNumber) -> String,
    /// Runs of consecutive tokens: the first one's code, after its prefix byte if it has one, and the words. A dot
    /// stands for a code that is not used.
    pub runs: &'static [(u16, &'static str)],
    /// The two keys of `SAVE ,P`.
    pub keys: (&'static [u8; 11], &'static [u8; 13]),
    /// Where in memory a program began, give or take versions and options.
    pub addresses: std::ops::Range<u16>,
    /// The usual one among them.
    pub origin: u16,
}

pub const FORMATS: [&TokenFormat; 2] = [&BASIC_80, &GW_BASIC];

const BASIC_80: TokenFormat = TokenFormat {
    dialect: Dialect::Mbasic,
    sets_radix_off: false,
    read_number: baslib::literal::<Mbasic>,
    list_number: StoredNumber::rounded::<Mbasic>,
    runs: &[
        (0x81, "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM"),
        (0x90, "STOP PRINT CLEAR LIST NEW ON NULL WAIT DEF POKE CONT . . OUT LPRINT LLIST"),
        (0xA1, "WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM DEFSTR DEFINT DEFSNG"),
        (0xB0, "DEFDBL LINE . . WHILE WEND CALL WRITE COMMON CHAIN OPTION RANDOMIZE . SYSTEM . OPEN"),
        (0xC0, "FIELD GET PUT CLOSE LOAD MERGE FILES NAME KILL LSET RSET SAVE RESET . TO THEN"),
        (0xD0, "TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' VARPTR INKEY$"),
        (0xEF, "> = < + - * / ^ AND OR XOR EQV IMP MOD \\"),
        (0xFF81, FUNCTIONS),
        (0xFFAB, "CVI CVS CVD . EOF LOC LOF MKI$ MKS$ MKD$"),
    ],
    keys: (b"\x2F\xC1\xFE\x7B\x84\x6E\x02\x78\x3B\xD7\x4A", b"\xE1\x87\x23\x34\x58\x87\x99\x26\x65\x86\x1E\xD7\xFB"),
    addresses: 0x3000..0xFFFF,
    origin: 0x61CA,
};

const GW_BASIC: TokenFormat = TokenFormat {
    dialect: Dialect::Gw,
    sets_radix_off: true,
    read_number: baslib::literal::<Gw>,
    list_number: StoredNumber::rounded::<Gw>,
    runs: &[
        (0x81, "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM"),
        (0x90, "STOP PRINT CLEAR LIST NEW ON WAIT DEF POKE CONT . . OUT LPRINT LLIST"),
        (0xA0, "WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM DEFSTR DEFINT DEFSNG DEFDBL"),
        (0xB0, "LINE WHILE WEND CALL . . . WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE COLOR"),
        (0xC0, "CLS MOTOR BSAVE BLOAD SOUND BEEP PSET PRESET SCREEN KEY LOCATE . TO THEN TAB( STEP"),
        (0xD0, "USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' VARPTR CSRLIN POINT OFF INKEY$"),
        (0xE6, "> = < + - * / ^ AND OR XOR EQV IMP MOD \\"),
        (0xFD81, "CVI CVS CVD MKI$ MKS$ MKD$ . . . . EXTERR"),
        (0xFE81, "FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN DATE$ TIME$ PAINT"),
        (0xFE90, "COM CIRCLE DRAW PLAY TIMER ERDEV IOCTL CHDIR MKDIR RMDIR SHELL ENVIRON VIEW WINDOW PMAP"),
        (0xFE9F, "PALETTE LCOPY CALLS . . NOISE PCOPY TERM LOCK UNLOCK"),
        (0xFF81, FUNCTIONS),
        (0xFFA0, "PEN STICK STRIG EOF LOC LOF"),
    ],
    keys: (b"\x1E\x1D\xC4\x77\x26\x97\xE0\x74\x59\x88\x7C", b"\xA9\x84\x8D\xCD\x75\x83\x43\x63\x24\x83\x19\xF7\x9A"),
    addresses: 0..0x4000,
    origin: 0x126E,
};

const FUNCTIONS: &str = "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE \
                         INP POS LEN STR$ VAL ASC CHR$ PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX";

impl TokenFormat {
    /// That of the interpreter of the dialect's machine.
    pub fn of(dialect: Dialect) -> &'static TokenFormat {
        match dialect.machine() {
            Machine::Cpm => &BASIC_80,
            Machine::Pc => &GW_BASIC,
        }
    }

    /// Every token and its word.
    pub fn words(&self) -> impl Iterator<Item = (u16, &'static str)> {
        self.runs.iter().flat_map(|&(first, words)| (first..).zip(words.split(' '))).filter(|&(_, word)| word != ".")
    }

    pub fn is_prefix(&self, byte: u8) -> bool {
        self.runs.iter().any(|(first, _)| first >> 8 == u16::from(byte))
    }

    pub fn decipher(&self, bytes: &[u8]) -> Vec<u8> {
        self.scramble(bytes, |byte, key, short, long| (byte.wrapping_sub(short) ^ key).wrapping_add(long))
    }

    pub fn encipher(&self, bytes: &[u8]) -> Vec<u8> {
        self.scramble(bytes, |byte, key, short, long| (byte.wrapping_sub(long) ^ key).wrapping_add(short))
    }

    /// `change` gets each byte, the keys' bytes for it, and how much is left of each key.
    fn scramble(&self, bytes: &[u8], change: fn(u8, u8, u8, u8) -> u8) -> Vec<u8> {
        let (short, long) = self.keys;
        let changed = bytes.iter().enumerate().map(|(index, &byte)| {
            let (i, j) = (index % short.len(), index % long.len());
            change(byte, short[i] ^ long[j], (short.len() - i) as u8, (long.len() - j) as u8)
        });
        changed.collect()
    }
}
