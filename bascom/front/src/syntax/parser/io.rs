//! Statements for input, output and files. Each function starts behind the statement's keyword.

use abi::routines::input_style;
use abi::{Routine, error};

use super::{INTERPRETER_REMEDY, Parsed, Parser};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::lexer::Token;
use crate::syntax::{Device, Expression, Fault, Keyword, Kind, Origin, PrintItem};

impl Parser<'_> {
    /// file = ["#"] expression
    pub fn file_number(&mut self) -> Parsed<Expression> {
        self.accept('#');
        self.expression()
    }

    /// ["#" expression ","]
    fn file_prefix(&mut self) -> Parsed<Option<Expression>> {
        if !self.accept('#') {
            return Ok(None);
        }
        let file = self.expression()?;
        self.expect(',')?;
        Ok(Some(file))
    }

    /// PRINT ["#" expression ","] items
    pub fn print(&mut self) -> Parsed<Kind> {
        let device = self.file_prefix()?.map_or(Device::Console, Device::File);
        self.print_items(device)
    }

    pub fn print_items(&mut self, device: Device) -> Parsed<Kind> {
        let mut items = Vec::new();
        let ends_line = self.plain_items(&mut items).map_err(|fault| self.fault = Some(fault)).unwrap_or(false);
        Ok(Kind::Print { device, items, ends_line })
    }

    /// items = {expression | "," | ";" | (TAB | SPC) "(" expression ")"} [USING formatted]
    fn plain_items(&mut self, items: &mut Vec<PrintItem>) -> Parsed<bool> {
        let mut ends_line = true;
        while !self.at_end() {
            ends_line = false;
            if self.accept(',') {
                items.push(PrintItem::Zone);
            } else if self.accept(Keyword::Tab) {
                items.push(PrintItem::Tab(self.parenthesised(Self::expression)?));
            } else if self.accept(Keyword::Spc) {
                items.push(PrintItem::Spaces(self.parenthesised(Self::expression)?));
            } else if self.accept(Keyword::Using) {
                return self.formatted_items(items);
            } else if !self.accept(';') {
                items.push(PrintItem::Value(self.expression()?));
                ends_line = true;
            }
        }
        Ok(ends_line)
    }

    /// formatted = format ";" expression {separator expression} [separator]
    fn formatted_items(&mut self, items: &mut Vec<PrintItem>) -> Parsed<bool> {
        let format = self.expression()?;
        self.expect(';')?;
        items.push(PrintItem::Using(format));
        loop {
            items.push(PrintItem::Value(self.expression()?));
            if self.at_end() {
                return Ok(true);
            }
            self.separator()?;
            if self.at_end() {
                return Ok(false);
            }
        }
    }

    /// separator = "," | ";"
    fn separator(&mut self) -> Parsed<()> {
        if self.accept(',') || self.accept(';') { Ok(()) } else { Err(self.expected("`,` or `;`")) }
    }

    /// WRITE ["#" expression ","] expression {separator expression}
    pub fn write(&mut self) -> Parsed<Kind> {
        let device = self.file_prefix()?.map_or(Device::Console, Device::File);
        let mut values = Vec::new();
        if !self.at_end() {
            self.fault = self.write_values(&mut values).err();
        } else if !self.rules.forgives_slips {
            return Err(self.expected("a value").with_remedy(INTERPRETER_REMEDY));
        }
        Ok(Kind::Write { device, values })
    }

    fn write_values(&mut self, values: &mut Vec<Expression>) -> Parsed<()> {
        values.push(self.expression()?);
        while !self.at_end() {
            self.separator()?;
            values.push(self.expression()?);
        }
        Ok(())
    }

    /// WIDTH [LPRINT] expression
    pub fn width(&mut self) -> Parsed<Kind> {
        let routine = if self.accept(Keyword::Lprint) { Routine::SetPrinterWidth } else { Routine::SetWidth };
        Ok(Kind::Command(routine, vec![self.expression()?]))
    }

    /// INPUT origin reference {"," reference}
    pub fn input(&mut self) -> Parsed<Kind> {
        let from = self.origin(input_style::QUESTION_MARK)?;
        Ok(Kind::Input { from, targets: self.list(Self::reference) })
    }

    /// LINE INPUT origin reference
    pub fn line_input(&mut self) -> Parsed<Kind> {
        self.expect(Keyword::Input)?;
        let (from, target) = (self.origin(0)?, self.reference()?);
        if self.at(',') {
            let diagnostic = Diagnostic::new(Code::TooComplex, self.span, "`LINE INPUT` reads only one variable");
            self.fault = Some(Fault::new(error::SYNTAX, diagnostic));
        }
        Ok(Kind::LineInput { from, target })
    }

    /// origin = "#" expression "," | [";"] [prompt separator], where a prompt begins with a string
    fn origin(&mut self, mut style: i64) -> Parsed<Origin> {
        if let Some(file) = self.file_prefix()? {
            return Ok(Origin::File(file));
        }
        if self.accept(';') {
            style |= input_style::KEEP_LINE;
        }
        let mut prompt = None;
        if self.at(Token::Text) {
            prompt = Some(if self.rules.computes_prompts { self.expression()? } else { self.string_constant()? });
            if self.at(',') {
                style &= !input_style::QUESTION_MARK;
            }
            self.separator()?;
        }
        Ok(Origin::Keyboard { prompt, style })
    }

    /// OPEN mode "," file "," name ["," length]
    pub fn open(&mut self) -> Parsed<Kind> {
        let mode = self.expression()?;
        Ok(match self.behind_mode() {
            Ok(rest) => Kind::Command(Routine::Open, [mode].into_iter().chain(rest).collect()),
            Err(fault) => {
                self.fault = Some(fault);
                Kind::Command(Routine::CheckMode, vec![mode])
            }
        })
    }

    fn behind_mode(&mut self) -> Parsed<Vec<Expression>> {
        if self.at(Keyword::For) {
            return Err(self.expected("`,`").with_remedy("this form is GW-BASIC's; write `OPEN \"I\",#1,\"NAME\"`"));
        }
        self.expect(',')?;
        let mut arguments = vec![self.file_number()?, self.next_argument()?];
        arguments.extend(self.after_comma(Self::expression)?);
        Ok(arguments)
    }

    /// CLOSE [file {"," [file]}]
    pub fn close_files(&mut self) -> Parsed<Kind> {
        if self.at_end() {
            return Ok(Kind::Command(Routine::CloseAll, Vec::new()));
        }
        let files = self.list(|parser| parser.unless_at_end(Self::file_number));
        Ok(Kind::Close(files.into_iter().flatten().collect()))
    }

    /// FIELD file "," width AS reference {"," width AS reference}
    pub fn field(&mut self) -> Parsed<Kind> {
        let file = self.file_number()?;
        self.expect(',')?;
        let fields = self.list(|parser| {
            let width = parser.expression()?;
            parser.expect_word("AS")?;
            Ok((width, parser.reference()?))
        });
        Ok(Kind::Field { file, fields })
    }

    /// (GET | PUT) file ["," record]
    pub fn record(&mut self, routine: Routine) -> Parsed<Kind> {
        let mut arguments = vec![self.file_number()?];
        arguments.extend(self.after_comma(Self::expression)?);
        Ok(Kind::Command(routine, arguments))
    }

    /// NAME old AS new
    pub fn name(&mut self) -> Parsed<Kind> {
        let old = self.expression()?;
        self.expect_word("AS")?;
        Ok(Kind::Command(Routine::Rename, vec![old, self.expression()?]))
    }
}
