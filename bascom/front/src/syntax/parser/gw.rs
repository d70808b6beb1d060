//! GW-BASIC's own statements, and its forms of BASIC-80's. Each function starts behind the statement's keyword, and
//! spells the statement out as calls of the runtime.

use abi::dialect::Machine;
use abi::routines::{event, open_manner};
use abi::{Routine, error};

use super::{Parsed, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::lexer::Token;
use crate::syntax::{Call, Fault, Keyword, Kind, Operand};

type Rest<'a> = fn(&mut Parser<'a>) -> Parsed<Kind>;

pub(super) fn call(routine: Routine, operands: impl IntoIterator<Item = Operand>) -> Parsed<Kind> {
    Ok(Kind::Calls(vec![Call { routine, operands: operands.into_iter().collect() }]))
}

impl<'a> Parser<'a> {
    pub fn gw_statement(&self, keyword: Keyword) -> Option<Rest<'a>> {
        Some(match keyword {
            _ if self.options.machine() != Machine::Pc => return None,
            Keyword::Bload => {
                |parser| call(Routine::LoadMemory, [parser.value()?, parser.next_optional(Self::address)?])
            }
            Keyword::Bsave => |parser| {
                call(
                    Routine::SaveMemory,
                    [parser.value()?, parser.next_is(Self::address)?, parser.next_is(Self::address)?],
                )
            },
            Keyword::Call | Keyword::Calls => |parser| parser.unread(Some(Routine::RefuseMachineCode)),
            Keyword::Circle => Self::circle,
            Keyword::Cls => |parser| parser.optional_values(Routine::ClearScreen),
            Keyword::Color => |parser| parser.optional_values(Routine::SetColour),
            Keyword::Com => |parser| parser.numbered_switch(event::COM),
            Keyword::Date => |parser| parser.setting(Routine::SetDate),
            Keyword::Def => Self::def_seg,
            Keyword::Draw => |parser| call(Routine::Draw, [parser.value()?, Operand::Signs]),
            Keyword::Files => |parser| parser.optional_values(Routine::DosListFiles),
            Keyword::Get => Self::get,
            Keyword::Ioctl => |parser| Err(parser.no_drivers()),
            Keyword::Key => Self::key,
            Keyword::Lcopy | Keyword::Motor => |parser| parser.unread(None),
            Keyword::Line => Self::line_statement,
            Keyword::Locate => |parser| parser.optional_values(Routine::Locate),
            Keyword::Lock => |parser| parser.lock(true),
            Keyword::On => Self::on_event,
            Keyword::Open => Self::open_for,
            Keyword::Out => |parser| call(Routine::WritePort, [parser.address()?, parser.next_is(Self::value)?]),
            Keyword::Paint => Self::paint,
            Keyword::Palette => Self::palette,
            Keyword::Pen => |parser| parser.switch(event::PEN, Operand::Omitted),
            Keyword::Play => Self::play,
            Keyword::Poke => |parser| call(Routine::PokeSegment, [parser.address()?, parser.next_is(Self::value)?]),
            Keyword::Preset => |parser| parser.plot(Operand::Constant(0)),
            Keyword::Pset => |parser| parser.plot(Operand::Omitted),
            Keyword::Put => Self::put,
            Keyword::Randomize => {
                |parser| call(Routine::GwRandomize, [Operand::Seed(parser.unless_at_end(Self::expression)?)])
            }
            Keyword::Screen => |parser| parser.optional_values(Routine::SetMode),
            Keyword::Shell => |parser| parser.optional_values(Routine::Shell),
            Keyword::Strig => |parser| parser.numbered_switch(event::STRIG),
            Keyword::Time => |parser| parser.setting(Routine::SetTime),
            Keyword::Timer => |parser| parser.switch(event::TIMER, Operand::Omitted),
            Keyword::Unlock => |parser| parser.lock(false),
            Keyword::View => Self::view,
            Keyword::Wait => |parser| {
                call(
                    Routine::AwaitPort,
                    [parser.address()?, parser.next_is(Self::value)?, parser.next_optional(Self::value)?],
                )
            },
            Keyword::Width => Self::width_of,
            Keyword::Window => Self::window,
            _ => return None,
        })
    }

    pub(super) fn value(&mut self) -> Parsed<Operand> {
        self.expression().map(Operand::Value)
    }

    fn address(&mut self) -> Parsed<Operand> {
        self.expression().map(Operand::Address)
    }

    /// "," operand
    pub(super) fn next_is(&mut self, operand: fn(&mut Self) -> Parsed<Operand>) -> Parsed<Operand> {
        self.expect(',')?;
        operand(self)
    }

    /// [operand]
    fn optional(&mut self, operand: fn(&mut Self) -> Parsed<Operand>) -> Parsed<Operand> {
        if self.at(',') || self.at_end() { Ok(Operand::Omitted) } else { operand(self) }
    }

    /// ["," [operand]]
    pub(super) fn next_optional(&mut self, operand: fn(&mut Self) -> Parsed<Operand>) -> Parsed<Operand> {
        if self.accept(',') { self.optional(operand) } else { Ok(Operand::Omitted) }
    }

    /// [expression] {"," [expression]}, with at most one for each parameter of the routine
    pub(super) fn optional_values(&mut self, routine: Routine) -> Parsed<Kind> {
        let mut operands = vec![self.optional(Self::value)?];
        for _ in 1..routine.signature().parameters.len() {
            operands.push(self.next_optional(Self::value)?);
        }
        call(routine, operands)
    }

    /// A statement whose arguments do not matter.
    fn unread(&mut self, routine: Option<Routine>) -> Parsed<Kind> {
        self.skip_statement();
        routine.map_or(Ok(Kind::Calls(Vec::new())), |routine| call(routine, []))
    }

    fn no_drivers(&self) -> Fault {
        let message = "`IOCTL` talks to a device driver of DOS, and there are none";
        Fault::new(error::ADVANCED_FEATURE, Diagnostic::new(Code::UnrecognisedCommand, self.span, message))
    }

    /// (DATE$ | TIME$) "=" expression
    fn setting(&mut self, routine: Routine) -> Parsed<Kind> {
        self.expect('=')?;
        call(routine, [self.value()?])
    }

    /// DEF SEG ["=" address]
    fn def_seg(&mut self) -> Parsed<Kind> {
        if !self.accept_word("SEG") {
            return self.def();
        }
        call(Routine::SetSegment, [if self.accept('=') { self.address()? } else { Operand::Omitted }])
    }

    /// WIDTH "#" file "," width | WIDTH device "," width | WIDTH [columns] ["," rows]
    fn width_of(&mut self) -> Parsed<Kind> {
        match self.token {
            Token::Keyword(Keyword::Lprint) => self.width(),
            Token::Symbol(b'#') => {
                call(Routine::SetFileWidth, [Operand::Value(self.file_number()?), self.next_is(Self::value)?])
            }
            _ => self.optional_values(Routine::SetScreenWidth),
        }
    }

    /// OPEN mode "," file "," name ["," length] | OPEN name [FOR mode] sharing AS file [LEN "=" length]
    fn open_for(&mut self) -> Parsed<Kind> {
        let first = self.expression()?;
        if self.accept(',') {
            let file = Operand::Value(self.file_number()?);
            return call(
                Routine::DosOpen,
                [Operand::Value(first), file, self.next_is(Self::value)?, self.next_optional(Self::value)?],
            );
        }
        let mut mode = "RANDOM";
        if self.accept(Keyword::For) {
            let found = ["INPUT", "OUTPUT", "APPEND", "RANDOM"].into_iter().find(|word| self.accept_word(word));
            mode = found.ok_or_else(|| self.expected("`INPUT`, `OUTPUT`, `APPEND` or `RANDOM`"))?;
        }
        let manner = i64::from(mode.as_bytes()[0]) | self.sharing(mode)?;
        self.expect_word("AS")?;
        let mut operands = vec![Operand::Constant(manner), Operand::Value(self.file_number()?), Operand::Value(first)];
        if self.accept(Keyword::Len) {
            self.expect('=')?;
            operands.push(self.value()?);
        }
        call(Routine::DosOpenFor, operands)
    }

    /// sharing = [ACCESS rights] [SHARED | LOCK rights]
    fn sharing(&mut self, mode: &str) -> Parsed<i64> {
        let mut manner = 0;
        if self.accept_word("ACCESS") {
            let start = self.span;
            manner = self.rights(open_manner::ACCESS_READ, open_manner::ACCESS_WRITE)?;
            let is_possible = match mode {
                "INPUT" => manner == open_manner::ACCESS_READ,
                "OUTPUT" => manner == open_manner::ACCESS_WRITE,
                "APPEND" => manner != open_manner::ACCESS_READ,
                _ => true,
            };
            if !is_possible {
                return Err(Fault::syntax(start, format!("this `ACCESS` does not suit `FOR {mode}`")));
            }
        }
        if !self.accept_word("SHARED") && self.accept_word("LOCK") {
            manner |= self.rights(open_manner::LOCK_READ, open_manner::LOCK_WRITE)?;
        }
        Ok(manner)
    }

    /// rights = READ [WRITE] | WRITE
    fn rights(&mut self, reading: i64, writing: i64) -> Parsed<i64> {
        let rights = reading * i64::from(self.accept_word("READ")) + writing * i64::from(self.accept_word("WRITE"));
        if rights == 0 { Err(self.expected("`READ` or `WRITE`")) } else { Ok(rights) }
    }

    /// (LOCK | UNLOCK) file ["," (record | [record] TO record)]
    fn lock(&mut self, locks: bool) -> Parsed<Kind> {
        let file = Operand::Value(self.file_number()?);
        let has_range = self.accept(',');
        let first = if has_range && !self.at(Keyword::To) { self.value()? } else { Operand::Omitted };
        let last = if has_range && self.accept(Keyword::To) { self.value()? } else { Operand::Omitted };
        let is_given = |operand: &Operand| i64::from(!matches!(operand, Operand::Omitted));
        let given = Operand::Constant(is_given(&first) | is_given(&last) << 1);
        call(Routine::LockRecords, [file, first, last, given, Operand::Constant(locks.into())])
    }

    /// (GET | PUT) file ["," record]
    pub(super) fn record_of(&mut self, routine: Routine) -> Parsed<Kind> {
        let (file, is_given) = (Operand::Value(self.file_number()?), Operand::Constant(self.at(',').into()));
        call(routine, [file, self.after_comma(Self::value)?.unwrap_or(Operand::Omitted), is_given])
    }

    /// KEY (ON | OFF | LIST) | KEY number "," text | KEY "(" number ")" switch
    fn key(&mut self) -> Parsed<Kind> {
        if let Some(on) = self.choice(&[Keyword::Off, Keyword::On]) {
            return call(Routine::ShowKeys, [on]);
        } else if self.accept(Keyword::List) {
            return call(Routine::ListKeys, []);
        }
        let number = self.value()?;
        if self.accept(',') {
            call(Routine::DefineKey, [number, self.value()?])
        } else {
            self.switch(event::KEY, number)
        }
    }

    /// PLAY switch | PLAY text
    fn play(&mut self) -> Parsed<Kind> {
        match self.token {
            Token::Keyword(Keyword::On | Keyword::Off | Keyword::Stop) => self.switch(event::PLAY, Operand::Omitted),
            _ => call(Routine::Play, [self.value()?, Operand::Signs]),
        }
    }

    /// Which of these keywords comes next, counted from 0.
    pub(super) fn choice(&mut self, keywords: &[Keyword]) -> Option<Operand> {
        keywords.iter().position(|&keyword| self.accept(keyword)).map(|index| Operand::Constant(index as i64))
    }

    /// ["(" number ")"]
    fn event_number(&mut self) -> Parsed<Operand> {
        if self.at('(') { self.parenthesised(Self::value) } else { Ok(Operand::Omitted) }
    }

    /// (COM | STRIG) ["(" number ")"] switch
    fn numbered_switch(&mut self, source: i64) -> Parsed<Kind> {
        let number = self.event_number()?;
        self.switch(source, number)
    }

    /// switch = OFF | ON | STOP
    fn switch(&mut self, source: i64, number: Operand) -> Parsed<Kind> {
        let switch = self
            .choice(&[Keyword::Off, Keyword::On, Keyword::Stop])
            .ok_or_else(|| self.expected("`ON`, `OFF` or `STOP`"))?;
        call(Routine::SwitchEvent, [Operand::Constant(source), number, switch])
    }

    /// ON (KEY | TIMER | PLAY | COM | STRIG | PEN) ["(" number ")"] GOSUB line
    fn on_event(&mut self) -> Parsed<Kind> {
        let source = match self.token {
            Token::Keyword(Keyword::Key) => event::KEY,
            Token::Keyword(Keyword::Timer) => event::TIMER,
            Token::Keyword(Keyword::Play) => event::PLAY,
            Token::Keyword(Keyword::Com) => event::COM,
            Token::Keyword(Keyword::Strig) => event::STRIG,
            Token::Keyword(Keyword::Pen) => event::PEN,
            _ => return self.on(),
        };
        self.advance();
        let number = self.event_number()?;
        self.expect(Keyword::Gosub)?;
        let line = self.line_reference()?;
        let handler = if line.number == 0 { Operand::Constant(0) } else { Operand::Handler(line) };
        call(Routine::OnEvent, [Operand::Constant(source), number, handler])
    }
}
