//! The choice among statements, assignments, and the statements that are little more than a list of arguments.

use abi::{Routine, Type, error};

use super::{INTERPRETER_REMEDY, Parsed, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::kernel::Side;
use crate::syntax::lexer::Token;
use crate::syntax::{Device, Expression, Fault, Keyword, Kind, Role};

impl Parser<'_> {
    pub fn statement(&mut self) -> Parsed<Kind> {
        let keyword = match self.token {
            Token::Keyword(keyword) => keyword,
            Token::Name(..) => return self.assignment(),
            Token::Number if self.joined => return self.goto(),
            Token::Symbol(b'?') if self.rules.question_mark_prints => Keyword::Print,
            Token::Symbol(b'?') => {
                return Err(Fault::syntax(self.span, "the compiler does not take `?` for `PRINT`")
                    .with_remedy(INTERPRETER_REMEDY));
            }
            _ => return Err(self.not_a_statement()),
        };
        let rest: fn(&mut Self) -> Parsed<Kind> = match keyword {
            _ if let Some(rest) = self.gw_statement(keyword) => rest,
            Keyword::Call => Self::call,
            Keyword::Chain => Self::chain,
            Keyword::Clear => Self::clear,
            Keyword::Close => Self::close_files,
            Keyword::Common => Self::common,
            Keyword::Data => return Ok(self.data()),
            Keyword::Def => Self::def,
            Keyword::Defdbl => |parser| parser.def_type(Type::Double),
            Keyword::Defint => |parser| parser.def_type(Type::Integer),
            Keyword::Defsng => |parser| parser.def_type(Type::Single),
            Keyword::Defstr => |parser| parser.def_type(Type::Text),
            Keyword::Dim => Self::dim,
            Keyword::Erase => |parser| Ok(Kind::Erase(parser.list(Self::variable))),
            Keyword::Field => Self::field,
            Keyword::Files => |parser| parser.optional_argument(Routine::ListFiles),
            Keyword::For => Self::for_loop,
            Keyword::Get => |parser| parser.record(Routine::Get),
            Keyword::Gosub => |parser| parser.jump_target().map(Kind::Gosub),
            Keyword::Goto => Self::goto,
            Keyword::Input => Self::input,
            Keyword::Let => |parser| if parser.accept(Keyword::Mid) { parser.overwrite() } else { parser.assignment() },
            Keyword::Line => Self::line_input,
            Keyword::Lprint => |parser| parser.print_items(Device::Printer),
            Keyword::Lset => |parser| parser.justify(Side::Left),
            Keyword::Mid => Self::overwrite,
            Keyword::Name => Self::name,
            Keyword::Next => Self::next,
            Keyword::On => Self::on,
            Keyword::Open => Self::open,
            Keyword::Option => Self::option_base,
            Keyword::Poke => Self::poke,
            Keyword::Print => Self::print,
            Keyword::Put => |parser| parser.record(Routine::Put),
            Keyword::Randomize => |parser| parser.optional_argument(Routine::Randomize),
            Keyword::Read => |parser| Ok(Kind::Read(parser.list(Self::reference))),
            Keyword::Restore => |parser| parser.unless_at_end(Self::line_reference).map(Kind::Restore),
            Keyword::Resume => Self::resume,
            Keyword::Return => Self::return_statement,
            Keyword::Rset => |parser| parser.justify(Side::Right),
            Keyword::Run => Self::run,
            Keyword::Swap => Self::swap,
            Keyword::Troff => |_| Ok(Kind::Trace(false)),
            Keyword::Tron => |_| Ok(Kind::Trace(true)),
            Keyword::Wait => Self::wait,
            Keyword::Wend => |_| Ok(Kind::Wend),
            Keyword::While => |parser| parser.expression().map(Kind::While),
            Keyword::Width => Self::width,
            Keyword::Write => Self::write,
            _ => {
                return match keyword.role() {
                    Role::Command(routine) => self.command(routine),
                    Role::Editing => self.editing(keyword),
                    _ => Err(self.not_a_statement()),
                };
            }
        };
        self.advance();
        rest(self)
    }

    pub fn not_a_statement(&self) -> Fault {
        let fault = self.unrecognised(format!("a statement cannot begin with {}", self.found()));
        match self.token {
            Token::Keyword(keyword) if self.options.crunched => {
                fault.with_remedy(format!("where keywords need no blanks, no name can contain {keyword}"))
            }
            Token::Keyword(_) => fault.with_remedy("a variable cannot have the name of a keyword"),
            Token::Function(..) => fault.with_remedy("a name that begins with `FN` is that of a function"),
            _ => fault,
        }
    }

    /// [LET] reference "=" expression
    fn assignment(&mut self) -> Parsed<Kind> {
        if !matches!(self.token, Token::Name(..)) {
            return Err(self.unrecognised(format!("expected a variable, found {}", self.found())));
        }
        let target = self.reference()?;
        if self.accept('=') {
            return Ok(Kind::Assign(target, self.expression()?));
        }
        let word = target.variable.span;
        let message = format!("`{}` is no statement, and no `=` follows it", self.text(word));
        let fault = Fault::syntax(word, message).map(|diagnostic| diagnostic.with_caret(self.span.start));
        Err(self.with_crunching_remedy(fault, word))
    }

    /// MID$ "(" reference "," start ["," length] ")" "=" expression
    fn overwrite(&mut self) -> Parsed<Kind> {
        let (target, start, length) = self.parenthesised(|parser| {
            let target = parser.reference()?;
            parser.expect(',')?;
            Ok((target, parser.expression()?, parser.after_comma(Self::expression)?.map(Box::new)))
        })?;
        self.expect('=')?;
        Ok(Kind::Overwrite { target, start, length, value: Box::new(self.expression()?) })
    }

    /// (LSET | RSET) reference "=" expression
    fn justify(&mut self, side: Side) -> Parsed<Kind> {
        let target = self.reference()?;
        self.expect('=')?;
        Ok(Kind::Justify(side, target, self.expression()?))
    }

    /// SWAP reference "," reference
    fn swap(&mut self) -> Parsed<Kind> {
        let first = self.reference()?;
        self.expect(',')?;
        Ok(Kind::Swap(first, self.reference()?))
    }

    /// POKE address "," byte
    fn poke(&mut self) -> Parsed<Kind> {
        Ok(Kind::Poke(self.expression()?, self.next_argument()?))
    }

    /// WAIT port "," mask ["," flip]
    fn wait(&mut self) -> Parsed<Kind> {
        let mut arguments = vec![self.expression()?, self.next_argument()?];
        arguments.extend(self.after_comma(Self::expression)?);
        Ok(Kind::Command(Routine::PortWait, arguments))
    }

    /// CALL variable ["(" reference {"," reference} ")"]
    fn call(&mut self) -> Parsed<Kind> {
        let routine = self.variable()?;
        if routine.sign.is_some() && self.rules.links_routines {
            return Err(Fault::syntax(routine.span, "the name of a routine has no type sign"));
        }
        let arguments = self.at('(').then(|| self.parenthesised(|parser| parser.whole_list(Self::reference)));
        let remedy = "`CALL` passes addresses, so its arguments must be variables or array elements";
        let arguments = arguments.transpose().map_err(|fault| fault.with_remedy(remedy))?;
        Ok(Kind::Call { routine, arguments: arguments.unwrap_or_default() })
    }

    /// keyword [expression {"," expression}], with one expression for each parameter of the routine
    fn command(&mut self, routine: Routine) -> Parsed<Kind> {
        self.advance();
        let count = routine.signature().parameters.len();
        let arguments = (0..count).map(|index| if index == 0 { self.expression() } else { self.next_argument() });
        Ok(Kind::Command(routine, arguments.collect::<Parsed<_>>()?))
    }

    /// (FILES | RANDOMIZE) [expression]
    fn optional_argument(&mut self, routine: Routine) -> Parsed<Kind> {
        Ok(Kind::Command(routine, self.unless_at_end(Self::expression)?.into_iter().collect()))
    }

    pub fn next_argument(&mut self) -> Parsed<Expression> {
        self.expect(',')?;
        self.expression()
    }

    /// LOAD name ["," R] | SAVE name ["," letter] | any other command for the prompt, with any text
    fn editing(&mut self, keyword: Keyword) -> Parsed<Kind> {
        if !self.rules.has_editing_commands {
            let fault = self.unrecognised(format!("{keyword} is a command of the interpreter, and cannot be compiled"));
            return Err(if keyword == Keyword::Load { fault.with_remedy(INTERPRETER_REMEDY) } else { fault });
        }
        let span = self.span;
        self.advance();
        let (mut name, mut ends_run) = (None, true);
        match keyword {
            Keyword::Cont if self.options.prompt.is_none() => {
                let message = "`CONT` has nothing to continue while the program runs";
                return Err(Fault::new(
                    error::CANNOT_CONTINUE,
                    Diagnostic::new(Code::UnrecognisedCommand, span, message),
                ));
            }
            Keyword::Load => {
                let file = self.expression()?;
                if self.keeps_files()? {
                    return Ok(Kind::RunFile { name: file, keep_files: true });
                }
                name = Some(file);
            }
            Keyword::Merge => name = Some(self.expression()?),
            Keyword::Save => {
                name = Some(self.expression()?);
                ends_run = self.accept(',') && self.accept_word("A");
            }
            _ => {}
        }
        self.skip_statement();
        Ok(Kind::Editing { keyword, name, ends_run })
    }
}
