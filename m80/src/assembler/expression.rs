//! Expressions, which are evaluated as they are read.

use rel::Operator;

use super::Assembler;
use super::statement::Located;
use crate::diagnostic::fault::Fault;
use crate::operation::intel;
use crate::operation::zilog::Register;
use crate::operation::{Operation, Processor};
use crate::output::cref::Reference;
use crate::symbols::value::{Area, Base, Binary, Bitwise, Step, Value};
use crate::symbols::{Meaning, SymbolId};
use crate::text::scanner::{Columns, Scanner, Word, is_blank, is_glue};

pub struct Expression {
    pub value: Value,
    /// The same in postfix order, for the linker.
    pub steps: Vec<Step>,
    pub columns: Columns,
    /// The first name without a value.
    pub undefined: Option<Located>,
    /// With Zilog's mnemonics, the first register named. It counts as 0.
    pub register: Option<Register>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Lowest,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    HalfWord,
    Sign,
}

fn binary_operator(spelling: &[u8]) -> Option<(Binary, Precedence)> {
    let compare = |less, equal, greater| (Binary::Compare { less, equal, greater }, Precedence::Comparison);
    Some(match spelling {
        b"*" => (Binary::Arithmetic(Operator::Multiply), Precedence::Product),
        b"/" => (Binary::Arithmetic(Operator::Divide), Precedence::Product),
        b"MOD" => (Binary::Arithmetic(Operator::Modulo), Precedence::Product),
        b"SHL" => (Binary::Bitwise(Bitwise::ShiftLeft), Precedence::Product),
        b"SHR" => (Binary::Bitwise(Bitwise::ShiftRight), Precedence::Product),
        b"+" => (Binary::Arithmetic(Operator::Add), Precedence::Sum),
        b"-" => (Binary::Arithmetic(Operator::Subtract), Precedence::Sum),
        b"EQ" => compare(false, true, false),
        b"NE" => compare(true, false, true),
        b"LT" => compare(true, false, false),
        b"LE" => compare(true, true, false),
        b"GT" => compare(false, false, true),
        b"GE" => compare(false, true, true),
        b"AND" => (Binary::Bitwise(Bitwise::And), Precedence::And),
        b"OR" => (Binary::Bitwise(Bitwise::Or), Precedence::Or),
        b"XOR" => (Binary::Bitwise(Bitwise::Xor), Precedence::Or),
        _ => return None,
    })
}

/// The words, other than registers and opcodes, that can begin an operand.
#[derive(Clone, Copy)]
enum Keyword {
    Prefix(Operator, Precedence),
    Location,
    Nul,
    Type,
}

impl Keyword {
    fn named(name: Word) -> Option<Self> {
        Some(match name.as_bytes() {
            b"HIGH" => Self::Prefix(Operator::High, Precedence::HalfWord),
            b"LOW" => Self::Prefix(Operator::Low, Precedence::HalfWord),
            b"NOT" => Self::Prefix(Operator::Not, Precedence::Not),
            b"$" => Self::Location,
            b"NUL" => Self::Nul,
            b"TYPE" => Self::Type,
            _ => return None,
        })
    }
}

impl Assembler {
    /// An expression in which a name without a value is a fault. An empty one is 0.
    pub(super) fn expression(&mut self, scanner: &mut Scanner) -> Expression {
        Parser::new(self, scanner).whole(false)
    }

    /// An expression that is warned of if it is empty.
    pub(super) fn operand(&mut self, scanner: &mut Scanner) -> Expression {
        if scanner.at_end_of_operand() {
            self.fault(Fault::EmptyOperand, scanner.column..scanner.column);
        }
        self.expression(scanner)
    }

    /// An expression that steers the assembly, and so must have its value in the first pass already.
    pub(super) fn early_expression(&mut self, scanner: &mut Scanner) -> Expression {
        self.demand_early(scanner, false)
    }

    /// The number that such an expression stands for. In a macro's argument, a `>` may follow it.
    pub(super) fn early_constant(&mut self, scanner: &mut Scanner, in_brackets: bool) -> u16 {
        let expression = self.demand_early(scanner, in_brackets);
        self.constant(&expression)
    }

    pub(super) fn constant(&mut self, expression: &Expression) -> u16 {
        if expression.value.base != Base::ABSOLUTE {
            self.fault(Fault::NotConstant, expression.columns.clone());
        }
        expression.value.number
    }

    pub(super) fn starts_expression(&self, name: Word) -> bool {
        self.symbols.known(name).is_some() || Keyword::named(name).is_some() || intel::register(name).is_some()
    }

    fn demand_early(&mut self, scanner: &mut Scanner, in_brackets: bool) -> Expression {
        let mut expression = Parser::new(self, scanner).whole(in_brackets);
        if let Some(Located { name, columns }) = expression.undefined.clone() {
            self.fault(Fault::DefinedLater(name), columns);
            expression.value = Value::constant(0);
        }
        expression
    }
}

struct Parser<'a, 'line> {
    assembler: &'a mut Assembler,
    scanner: &'a mut Scanner<'line>,
    steps: Vec<Step>,
    undefined: Option<Located>,
    register: Option<Register>,
    /// Inside the operand of TYPE, which may well be undefined.
    is_probing: bool,
}

impl<'a, 'line> Parser<'a, 'line> {
    fn new(assembler: &'a mut Assembler, scanner: &'a mut Scanner<'line>) -> Self {
        Self { assembler, scanner, steps: Vec::new(), undefined: None, register: None, is_probing: false }
    }

    fn whole(mut self, in_brackets: bool) -> Expression {
        let start = self.scanner.skip_blanks();
        let value = if self.scanner.at_end_of_operand() {
            self.push(Value::constant(0))
        } else {
            self.binary(Precedence::Lowest)
        };
        let at_end = |scanner: &mut Scanner| scanner.at_end_of_operand() || in_brackets && scanner.peek() == Some(b'>');
        if !at_end(self.scanner) {
            let stray = self.scanner.column;
            while !at_end(self.scanner) {
                // What follows is read too, so that its names are entered and a quoted comma is passed over.
                let before = self.scanner.column;
                self.assembler.fault(Fault::Expected("an operator"), stray..stray + 1);
                self.binary(Precedence::Lowest);
                self.scanner.column = self.scanner.column.max(before + 1);
            }
        }
        let Self { scanner, steps, undefined, register, .. } = self;
        Expression { value, steps, columns: scanner.since(start), undefined, register }
    }

    /// `prefixed {operator prefixed}`, for the operators that bind more tightly than `context`.
    fn binary(&mut self, context: Precedence) -> Value {
        let (start, first_step) = (self.scanner.skip_blanks(), self.steps.len());
        let mut left = self.prefixed(context);
        while let Some((operator, precedence)) = self.operator_above(context) {
            let right = self.binary(precedence);
            left = left.binary(operator, right).unwrap_or_else(|fault| {
                self.assembler.fault(fault, self.scanner.since(start));
                Value::constant(0)
            });
            if let Binary::Arithmetic(operator) = operator {
                self.steps.push(Step::Apply(operator));
            } else {
                self.replace_steps(first_step, left);
            }
        }
        left
    }

    fn operator_above(&mut self, context: Precedence) -> Option<(Binary, Precedence)> {
        let mut ahead = *self.scanner;
        let operator = match ahead.name() {
            Some(name) => binary_operator(name.as_bytes()).filter(|_| self.assembler.symbols.known(name).is_none()),
            None => binary_operator(&[ahead.take()?]),
        };
        operator.filter(|&(_, precedence)| precedence > context).inspect(|_| *self.scanner = ahead)
    }

    /// `{+} [-] primary`, or a word operator and its operand.
    fn prefixed(&mut self, context: Precedence) -> Value {
        while self.scanner.accept(b'+') {}
        let start = self.scanner.column;
        if self.scanner.take_adjacent(b'-') {
            return self.apply(Operator::Negate, Precedence::Sign);
        }
        if let Some(number) = self.scanner.number(self.assembler.pass.radix) {
            let (number, size) = number.unwrap_or_else(|radix| (self.faulty(Fault::Digit { radix }, start), 0));
            // 10000H is the usual way to write the end of memory.
            if size > 1 << 16 {
                self.assembler.fault(Fault::LargeNumber, self.scanner.since(start));
            }
            return self.push(Value::constant(number));
        }
        if let Some(name) = Located::read(self.scanner) {
            return self.named(name, context);
        }
        if self.scanner.take_adjacent(b'(') {
            let value = self.binary(Precedence::Lowest);
            if !self.scanner.accept(b')') {
                self.assembler.fault(Fault::Expected("an operator or `)`"), self.scanner.remainder());
            }
            return value;
        }
        let number = match self.scanner.quoted() {
            Some(string) if !string.closed => self.faulty(Fault::Expected("a closing quote"), start),
            Some(string) if string.characters.len() > 2 => self.faulty(Fault::LongString, start),
            Some(string) => string.characters.iter().fold(0, |number, &character| number << 8 | u16::from(character)),
            None => self.faulty(Fault::Expected("a value"), start),
        };
        self.push(Value::constant(number))
    }

    fn apply(&mut self, operator: Operator, precedence: Precedence) -> Value {
        let operand = self.binary(precedence);
        self.steps.push(Step::Apply(operator));
        operand.unary(operator)
    }

    /// A symbol of the program hides any word of the assembler's.
    fn named(&mut self, word: Located, context: Precedence) -> Value {
        let (name, start) = (word.name, word.columns.start);
        if self.scanner.rest().starts_with(b"##") {
            self.scanner.column += 2;
            self.assembler.make_external(word.clone());
        }
        if let Some(id) = self.assembler.symbols.known(name) {
            self.assembler.refer(Reference::Use(name));
            return self.symbol(id);
        }
        let first_step = self.steps.len();
        let processor = self.assembler.pass.processor;
        let value = match Keyword::named(name) {
            Some(Keyword::Prefix(operator, precedence)) => {
                if precedence <= context {
                    self.faulty(Fault::PrefixOrder, start);
                }
                return self.apply(operator, precedence);
            }
            Some(Keyword::Location) => self.assembler.location(),
            Some(Keyword::Nul) => {
                self.scanner.take_while(|byte| is_blank(byte) || is_glue(byte));
                Value::truth(matches!(self.scanner.take_rest(), [] | [b';', ..]))
            }
            Some(Keyword::Type) => Value::constant(self.type_of_operand()),
            None if binary_operator(name.as_bytes()).is_some() => {
                Value::constant(self.faulty(Fault::Expected("a value"), start))
            }
            None if processor == Processor::Z80
                && let Some(register) = Register::named(name) =>
            {
                self.name_register(register)
            }
            None if let Some(number) = intel::register(name) => Value::constant(number),
            None if let Some(Operation::Intel(instruction)) = processor.operation(name) => {
                self.opcode(name, instruction)
            }
            None => self.undefined(word),
        };
        self.replace_steps(first_step, value)
    }

    fn symbol(&mut self, id: SymbolId) -> Value {
        let value = match &self.assembler.symbols[id].meaning {
            Meaning::Fixed(definition) | Meaning::Variable(definition) if !definition.value.is_exact => {
                self.steps.extend(&definition.steps);
                return definition.value;
            }
            Meaning::Fixed(definition) | Meaning::Variable(definition) => definition.value,
            Meaning::Common => Value::constant(self.assembler.module.size(Area::Common(id))),
            _ => Value { number: 0, base: Base::External(id), is_exact: true },
        };
        self.push(value)
    }

    fn name_register(&mut self, register: Register) -> Value {
        if register == Register::Af {
            self.scanner.take_adjacent(b'\'');
        }
        self.register.get_or_insert(register);
        Value::constant(0)
    }

    fn undefined(&mut self, word: Located) -> Value {
        if !self.is_probing {
            self.assembler.symbols.mention(word.name);
            self.assembler.refer(Reference::Use(word.name));
            self.assembler.fault(Fault::Undefined(word.name), word.columns.clone());
        }
        self.undefined.get_or_insert(word);
        Value::constant(0)
    }

    /// An 8080 opcode as a number, with its last register operand if it has any: `(LXI H)`, `(MOV A)`.
    fn opcode(&mut self, name: Word, instruction: intel::Instruction) -> Value {
        let mut fields = instruction.operands.iter().filter_map(|operand| operand.field());
        let Some(field) = fields.next_back() else { return Value::constant(instruction.opcode.into()) };
        let start = self.scanner.skip_blanks();
        let number = self.binary(Precedence::Lowest).number;
        if fields.next().is_some() && self.scanner.accept(b',') {
            self.faulty(Fault::Expected("at most one operand after an opcode that is a value"), start);
        }
        let bits = field.bits(number).unwrap_or_else(|| self.faulty(Fault::Operands(name), start) as u8);
        Value::constant((instruction.opcode | bits).into())
    }

    fn type_of_operand(&mut self) -> u16 {
        const DEFINED: u16 = 0x20;
        const EXTERNAL: u16 = 0x80;
        if self.scanner.at_end_of_operand() {
            return 0;
        }
        let is_bare = self.scanner.peek() != Some(b'(');
        let outer = (self.undefined.take(), self.register.take(), std::mem::replace(&mut self.is_probing, true));
        let base = self.binary(Precedence::HalfWord).base;
        let is_undefined = self.undefined.is_some();
        (self.undefined, self.register, self.is_probing) = outer;
        match base {
            _ if is_undefined => 0,
            Base::Area(area) => DEFINED | area.segment() as u16,
            Base::External(_) if is_bare => EXTERNAL,
            Base::External(_) => EXTERNAL | DEFINED,
        }
    }

    fn push(&mut self, value: Value) -> Value {
        self.steps.push(Step::Push(value));
        value
    }

    /// Puts a value in place of the steps that led to it, which the linker could not follow.
    fn replace_steps(&mut self, first_step: usize, value: Value) -> Value {
        self.steps.truncate(first_step);
        self.push(value)
    }

    /// Reports what has been read since `start`, and returns a number to go on with.
    fn faulty(&mut self, fault: Fault, start: usize) -> u16 {
        self.assembler.fault(fault, self.scanner.since(start));
        0
    }
}
