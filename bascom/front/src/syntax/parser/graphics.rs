//! The PC's graphics statements. Each function starts behind the statement's keyword.

use super::{Parsed, Parser};
use crate::builtins::Keyword;
use crate::syntax::{Blend, Expression, Figure, Graphics, Point, Rectangle, Reference, StatementKind};

fn graphics(statement: Graphics) -> Parsed<StatementKind> {
    Ok(StatementKind::Graphics(Box::new(statement)))
}

impl Parser<'_> {
    /// two = expression "," expression
    fn two(&mut self) -> Parsed<[Expression; 2]> {
        Ok([self.expression()?, self.next_argument()?])
    }

    /// option = ["," [expression]]
    fn option(&mut self) -> Parsed<Option<Expression>> {
        self.next_skippable(Self::expression)
    }

    /// point = [STEP] "(" two ")"
    fn point(&mut self) -> Parsed<Point> {
        let is_relative = self.accept(Keyword::Step);
        Ok(Point { coordinates: self.parenthesised(Self::two)?, is_relative })
    }

    pub fn at_point(&self) -> bool {
        self.at('(') || self.at(Keyword::Step)
    }

    /// ends = [point] "-" point
    fn ends(&mut self) -> Parsed<(Option<Point>, Point)> {
        let from = self.at_point().then(|| self.point()).transpose()?;
        self.expect('-')?;
        Ok((from, self.point()?))
    }

    /// rectangle = [SCREEN] "(" two ")" "-" "(" two ")"
    fn rectangle(&mut self) -> Parsed<Rectangle> {
        let is_of_screen = self.accept(Keyword::Screen);
        let first = self.parenthesised(Self::two)?;
        self.expect('-')?;
        Ok(Rectangle { corners: [first, self.parenthesised(Self::two)?], is_of_screen })
    }

    /// "," array, where an array is a reference that may be the name alone
    fn next_array(&mut self) -> Parsed<Reference> {
        self.expect(',')?;
        self.reference()
    }

    /// (PSET | PRESET) point ["," colour]
    pub fn plot(&mut self, resets: bool) -> Parsed<StatementKind> {
        graphics(Graphics::Plot { resets, point: self.point()?, colour: self.after_comma(Self::expression)? })
    }

    /// LINE ends ["," [colour] ["," [B | BF] ["," style]]]
    pub fn draw_line(&mut self) -> Parsed<StatementKind> {
        let ((from, to), colour) = (self.ends()?, self.option()?);
        let figure = match self.accept(',') && self.accept_word("B") {
            true if self.accept_word("F") => Figure::FilledBox,
            true => Figure::Box,
            false => Figure::Line,
        };
        graphics(Graphics::Line { from, to, colour, figure, style: self.option()? })
    }

    /// CIRCLE point "," radius ["," [colour] ["," [start] ["," [end] ["," aspect]]]]
    pub fn circle(&mut self) -> Parsed<StatementKind> {
        let (centre, radius, colour) = (self.point()?, self.next_argument()?, self.option()?);
        graphics(Graphics::Circle { centre, radius, colour, shape: [self.option()?, self.option()?, self.option()?] })
    }

    /// PAINT point ["," [colour | tile] ["," [border] ["," background]]]
    pub fn paint(&mut self) -> Parsed<StatementKind> {
        let point = self.point()?;
        graphics(Graphics::Paint { point, fill: self.option()?, border: self.option()?, background: self.option()? })
    }

    /// GET ends "," array
    pub fn get_picture(&mut self) -> Parsed<StatementKind> {
        let (from, to) = self.ends()?;
        graphics(Graphics::Get { from, to, array: self.next_array()? })
    }

    /// PUT point "," array ["," (XOR | PSET | PRESET | AND | OR)]
    pub fn put_picture(&mut self) -> Parsed<StatementKind> {
        const BLENDS: [(Keyword, Blend); 5] = [
            (Keyword::Xor, Blend::Xor),
            (Keyword::Pset, Blend::Pset),
            (Keyword::Preset, Blend::Preset),
            (Keyword::And, Blend::And),
            (Keyword::Or, Blend::Or),
        ];
        let (point, array) = (self.point()?, self.next_array()?);
        let blend = self.next_skippable(|parser| {
            parser.choice(&BLENDS).ok_or_else(|| parser.expected("`PSET`, `PRESET`, `AND`, `OR` or `XOR`"))
        })?;
        graphics(Graphics::Put { point, array, blend: blend.unwrap_or(Blend::Xor) })
    }

    /// PALETTE [attribute "," colour] | PALETTE USING array
    pub fn palette(&mut self) -> Parsed<StatementKind> {
        graphics(match self.accept(Keyword::Using) {
            true => Graphics::PaletteUsing(self.reference()?),
            false => Graphics::Palette(self.unless_at_end(Self::two)?),
        })
    }

    /// VIEW [rectangle ["," [fill] ["," frame]]] | VIEW PRINT [top TO bottom]
    pub fn view(&mut self) -> Parsed<StatementKind> {
        if !self.accept(Keyword::Print) {
            let area = self.unless_at_end(Self::rectangle)?;
            return graphics(Graphics::View { area, fill: self.option()?, frame: self.option()? });
        }
        graphics(Graphics::ViewPrint(self.unless_at_end(|parser| {
            let top = parser.expression()?;
            parser.expect(Keyword::To)?;
            Ok([top, parser.expression()?])
        })?))
    }

    /// WINDOW [rectangle]
    pub fn window(&mut self) -> Parsed<StatementKind> {
        graphics(Graphics::Window(self.unless_at_end(Self::rectangle)?))
    }
}
