//! LOF counts sectors of 128 bytes under CP/M, and bytes on the PC. Taken for the wrong one, it makes a program put its
//! records on top of each other. What the program does with the value tells which it expects.

use std::collections::HashMap;

use front::analysis::Parsed;
use front::builtins::Keyword;
use front::lexer::Name;
use front::source::Span;
use front::syntax::{Expression, Form, Operator, StatementKind, Variable};

use crate::literals::Literal;

const SECTOR: u32 = 128;
/// A smaller divisor could turn sectors into kilobytes or into long records.
const SHORTEST_LIKELY_RECORD: u32 = 9;
/// How many assignments a length is followed through.
const DEEPEST_COPY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    Sectors,
    /// The length serves as the number of a record of 128 bytes, unless other uses say that it is scaled first.
    ProbablySectors,
    /// The length is scaled, but to no end that shows the unit.
    Unknown,
    /// It is used in some other way, such as being printed.
    Untold,
}

/// What becomes of a value.
#[derive(Clone, Copy)]
enum Use<'a> {
    /// It is only told from zero.
    Tested,
    /// It numbers records, or counts up to one.
    Counted,
    /// It is a number of characters.
    Measured,
    Stored(Variable),
    Divided(&'a Expression),
    Multiplied(&'a Expression),
    /// A function of the program's own gets it.
    Passed,
    Other,
}

type Key = (Name, Option<abi::Type>);

struct Survey<'a> {
    parsed: &'a Parsed,
    /// Of the random files; none for the default.
    record_lengths: Vec<Option<&'a Expression>>,
    /// The variables that have been given a length, and its LOF.
    holders: HashMap<Key, Span>,
    /// The variables that are assigned to, with their value if they only ever get one constant.
    constants: HashMap<Key, Option<u32>>,
    uses: Vec<(Unit, Span)>,
}

/// The unit that each use of LOF calls for. One that either would suit is left out.
pub fn units(parsed: &Parsed) -> Vec<(Unit, Span)> {
    if !parsed.source.text().windows(3).any(|word| word.eq_ignore_ascii_case(b"LOF")) {
        return Vec::new();
    }
    let record_lengths = parsed.kinds().filter_map(|kind| {
        let is_sequential = Literal::of(kind.argument_of(Keyword::Open, 0)?)
            .is_some_and(|mode| !matches!(mode.text, [b'R' | b'r', ..]));
        (!is_sequential).then(|| kind.argument_of(Keyword::Open, 3))
    });
    let mut constants = HashMap::new();
    for kind in parsed.kinds() {
        if let StatementKind::Assign(target, value) = kind {
            let value = parsed.number(value);
            let known = constants.entry((target.variable.name, target.variable.sign)).or_insert(value);
            *known = known.filter(|_| *known == value);
        }
    }
    let (holders, uses) = Default::default();
    let mut survey = Survey { parsed, record_lengths: record_lengths.collect(), holders, constants, uses };
    for _ in 0..=DEEPEST_COPY {
        survey.uses.clear();
        parsed.kinds().for_each(|kind| survey.statement(kind));
    }
    survey.uses
}

impl<'a> Survey<'a> {
    fn statement(&mut self, kind: &'a StatementKind) {
        let expressions = kind.expressions();
        for (index, &expression) in expressions.iter().enumerate() {
            let purpose = match kind {
                StatementKind::Assign(target, _) if index + 1 == expressions.len() => Use::Stored(target.variable),
                StatementKind::If { .. } | StatementKind::While(_) => Use::Tested,
                StatementKind::For(_) | StatementKind::Dim(_) => Use::Counted,
                StatementKind::Command(Keyword::Get | Keyword::Put, _) => Use::Counted,
                _ => Use::Other,
            };
            self.expression(expression, purpose);
        }
    }

    fn expression(&mut self, expression: &'a Expression, purpose: Use<'a>) {
        use Operator::{Add, And, Compare, Divide, IntegerDivide, Modulo, Multiply, Or, Subtract};
        match &expression.form {
            Form::Builtin(Keyword::Lof, _) => self.note(purpose, expression.span, true),
            Form::Read(read) if let Some(&origin) = self.holders.get(&(read.variable.name, read.variable.sign)) => {
                self.note(purpose, origin, false)
            }
            Form::Group(inner) => self.expression(inner, purpose),
            Form::Builtin(Keyword::Int | Keyword::Fix | Keyword::Cint | Keyword::Csng | Keyword::Cdbl, inner) => {
                inner.iter().for_each(|inner| self.expression(inner, purpose))
            }
            Form::Builtin(Keyword::InputText | Keyword::Space, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument, Use::Measured))
            }
            Form::Operation(operator, left, right) => {
                let is_tiny = |side: &Expression| self.parsed.number::<u32>(side).is_some_and(|number| number <= 1);
                let [of_left, of_right] = match (operator, purpose) {
                    (Add | Subtract, _) => [purpose; 2],
                    (Divide | IntegerDivide, Use::Multiplied(factor))
                        if (self.has_sector(factor) || self.value(factor).is_none()) && !self.has_sector(right) =>
                    {
                        [purpose, Use::Other]
                    }
                    (Divide | IntegerDivide | Modulo, _) => [Use::Divided(right), Use::Other],
                    (Multiply, _) => [Use::Multiplied(right), Use::Multiplied(left)],
                    (Compare(_), _) if is_tiny(left) || is_tiny(right) => [Use::Tested; 2],
                    (Compare(_), _) => [Use::Counted; 2],
                    (And | Or, Use::Tested) => [Use::Tested; 2],
                    _ => [Use::Other; 2],
                };
                self.expression(left, of_left);
                self.expression(right, of_right);
            }
            Form::Function(_, arguments) => {
                arguments.iter().for_each(|argument| self.expression(argument, Use::Passed))
            }
            form => form.operands().for_each(|operand| self.expression(operand, Use::Other)),
        }
    }

    /// A variable may hold other things at other times, so it takes more to draw a conclusion from one.
    fn note(&mut self, purpose: Use<'a>, origin: Span, is_direct: bool) {
        let number = |expression| self.value(expression);
        let lengths = || self.record_lengths.iter().map(|length| length.map_or(Some(SECTOR), number));
        let unit = match purpose {
            Use::Tested => return,
            Use::Stored(variable) => {
                self.holders.entry((variable.name, variable.sign)).or_insert(origin);
                return;
            }
            Use::Measured if is_direct => Unit::Bytes,
            Use::Divided(divisor) if self.is_record_length(divisor) => Unit::Bytes,
            Use::Divided(divisor)
                if lengths().any(|it| it.is_some() && it == number(divisor).and_then(|it| it.checked_mul(SECTOR))) =>
            {
                Unit::Sectors
            }
            Use::Divided(divisor) if is_direct && number(divisor).is_some_and(|it| it >= SHORTEST_LIKELY_RECORD) => {
                Unit::Bytes
            }
            Use::Multiplied(factor) if self.has_sector(factor) => Unit::Sectors,
            Use::Multiplied(factor)
                if lengths().any(|it| it.zip(number(factor)).and_then(|(a, b)| a.checked_mul(b)) == Some(SECTOR)) =>
            {
                Unit::Sectors
            }
            Use::Counted if lengths().next().is_some() && lengths().all(|length| length == Some(1)) => Unit::Bytes,
            Use::Counted if lengths().next().is_some() && lengths().all(|length| length == Some(SECTOR)) => {
                Unit::ProbablySectors
            }
            Use::Divided(_) | Use::Passed => Unit::Unknown,
            Use::Multiplied(_) if is_direct => Unit::Unknown,
            _ => Unit::Untold,
        };
        self.uses.push((unit, origin));
    }

    /// Of a constant, a variable that has only one, or a whole quotient of those.
    fn value(&self, expression: &Expression) -> Option<u32> {
        match &expression.form {
            Form::Read(read) => *self.constants.get(&(read.variable.name, read.variable.sign))?,
            Form::Group(inner) => self.value(inner),
            Form::Operation(Operator::Divide | Operator::IntegerDivide, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                left.checked_div(right).filter(|_| left.is_multiple_of(right))
            }
            _ => self.parsed.number(expression),
        }
    }

    fn has_sector(&self, expression: &Expression) -> bool {
        expression.parts().any(|part| self.value(part) == Some(SECTOR))
    }

    fn is_record_length(&self, divisor: &Expression) -> bool {
        let spelling = |expression: &Expression| self.parsed.source.slice(expression.span);
        self.record_lengths.iter().any(|length| match length {
            None => self.value(divisor) == Some(SECTOR),
            Some(length) => {
                let number = self.value(length);
                spelling(length).eq_ignore_ascii_case(spelling(divisor))
                    || number.is_some() && number == self.value(divisor)
            }
        })
    }
}
