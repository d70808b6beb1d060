//! GW-BASIC's graphics statements. Each function starts behind the statement's keyword.

use abi::Routine;

use super::gw::call;
use super::{Parsed, Parser};
use crate::syntax::{Call, Keyword, Kind, Operand};

impl Parser<'_> {
    /// pair = "(" x "," y ")"
    fn pair(&mut self) -> Parsed<Vec<Operand>> {
        self.parenthesised(|parser| Ok(vec![parser.value()?, parser.next_is(Self::value)?]))
    }

    /// point = [STEP] pair
    fn point(&mut self) -> Parsed<Vec<Operand>> {
        let step = Operand::Constant(self.accept(Keyword::Step).into());
        Ok(self.pair()?.into_iter().chain([step]).collect())
    }

    fn at_point(&self) -> bool {
        self.at('(') || self.at(Keyword::Step)
    }

    /// [point] "-" point, and then the rest of the routine's operands
    fn between_points(&mut self, routine: Routine, rest: fn(&mut Self) -> Parsed<Vec<Operand>>) -> Parsed<Kind> {
        let first = self.at_point().then(|| self.point()).transpose()?;
        self.expect('-')?;
        let operands = self.point()?.into_iter().chain(rest(self)?).collect();
        let first = first.map(|operands| Call { routine: Routine::MovePen, operands });
        Ok(Kind::Calls(first.into_iter().chain([Call { routine, operands }]).collect()))
    }

    /// (PSET | PRESET) point ["," colour]
    pub fn plot(&mut self, default: Operand) -> Parsed<Kind> {
        let point = self.point()?;
        let colour = self.after_comma(Self::value)?.unwrap_or(default);
        call(Routine::Plot, point.into_iter().chain([colour]))
    }

    /// LINE [point] "-" point ["," [colour] ["," [B | BF] ["," style]]]
    pub fn line_statement(&mut self) -> Parsed<Kind> {
        if self.at(Keyword::Input) {
            return self.line_input();
        }
        self.between_points(Routine::DrawLine, |parser| {
            let colour = parser.next_optional(Self::value)?;
            let letters =
                if parser.accept(',') && parser.accept_word("B") { 1 + i64::from(parser.accept_word("F")) } else { 0 };
            Ok(vec![colour, Operand::Constant(letters), parser.next_optional(Self::value)?])
        })
    }

    /// CIRCLE point "," radius ["," [colour] ["," [start] ["," [end] ["," aspect]]]]
    pub fn circle(&mut self) -> Parsed<Kind> {
        let mut operands = self.point()?;
        operands.extend([self.next_is(Self::value)?, self.next_optional(Self::value)?]);
        let mut given = 0;
        for bit in 0..3 {
            let operand = self.next_optional(Self::value)?;
            given |= i64::from(!matches!(operand, Operand::Omitted)) << bit;
            operands.push(operand);
        }
        call(Routine::Circle, operands.into_iter().chain([Operand::Constant(given)]))
    }

    /// PAINT point ["," [colour | tile] ["," [border] ["," background]]]
    pub fn paint(&mut self) -> Parsed<Kind> {
        let mut operands = self.point()?;
        for _ in 0..3 {
            operands.push(self.next_optional(Self::value)?);
        }
        call(Routine::Paint, operands)
    }

    /// array = reference, which may be the name alone
    fn array(&mut self) -> Parsed<Operand> {
        self.reference().map(Operand::Array)
    }

    /// GET point "-" point "," array
    pub fn get(&mut self) -> Parsed<Kind> {
        if !self.at_point() {
            return self.record_of(Routine::DosGet);
        }
        self.between_points(Routine::GetPicture, |parser| Ok(vec![parser.next_is(Self::array)?]))
    }

    /// PUT point "," array ["," (XOR | PSET | PRESET | AND | OR)]
    pub fn put(&mut self) -> Parsed<Kind> {
        const BLENDS: [Keyword; 5] = [Keyword::Xor, Keyword::Pset, Keyword::Preset, Keyword::And, Keyword::Or];
        if !self.at_point() {
            return self.record_of(Routine::DosPut);
        }
        let (point, array) = (self.point()?, self.next_is(Self::array)?);
        let blend = self.next_optional(|parser| {
            parser.choice(&BLENDS).ok_or_else(|| parser.expected("`PSET`, `PRESET`, `AND`, `OR` or `XOR`"))
        })?;
        call(Routine::PutPicture, point.into_iter().chain([array, blend]))
    }

    /// PALETTE [attribute "," colour] | PALETTE USING array
    pub fn palette(&mut self) -> Parsed<Kind> {
        match self.accept(Keyword::Using) {
            true => call(Routine::SetWholePalette, [self.array()?]),
            false if self.at_end() => call(Routine::SetPalette, []),
            false => call(Routine::SetPalette, [self.value()?, self.next_is(Self::value)?]),
        }
    }

    /// rectangle = [SCREEN] pair "-" pair
    fn rectangle(&mut self) -> Parsed<Vec<Operand>> {
        let screen = Operand::Constant(self.accept(Keyword::Screen).into());
        let first = self.pair()?;
        self.expect('-')?;
        Ok(first.into_iter().chain(self.pair()?).chain([screen]).collect())
    }

    /// VIEW [rectangle ["," [fill] ["," frame]]] | VIEW PRINT [top TO bottom]
    pub fn view(&mut self) -> Parsed<Kind> {
        if self.accept(Keyword::Print) {
            let rows = self.unless_at_end(|parser| {
                Ok([parser.value()?, parser.expect(Keyword::To).and_then(|()| parser.value())?])
            })?;
            return call(Routine::SetBand, rows.into_iter().flatten());
        }
        let Some(rectangle) = self.unless_at_end(Self::rectangle)? else { return call(Routine::ResetView, []) };
        let colours = [self.next_optional(Self::value)?, self.next_optional(Self::value)?];
        call(Routine::SetView, rectangle.into_iter().chain(colours))
    }

    /// WINDOW [rectangle]
    pub fn window(&mut self) -> Parsed<Kind> {
        self.unless_at_end(Self::rectangle)?
            .map_or_else(|| call(Routine::ResetWindow, []), |rectangle| call(Routine::SetWindow, rectangle))
    }
}
