//! Strings. A string expression is a slice of bytes that lie elsewhere, so `MID$` and its kin copy nothing. Only
//! joining, and routines that make new text, fill a scratch buffer; an assignment builds in its target where it can.

use std::mem::offset_of;

use abi::{Text, error};

use super::Lowering;
use super::place::Location;
use crate::ir::{self, Contents, Extent, IntegerOp, Op, Symbol, Value, Width};
use front::kernel::{Constant, Expression, ExpressionKind, Place, Relation, Routine, Type, Unary, VariableId};

const FIELD: usize = offset_of!(Text, field);
const LENGTH: usize = offset_of!(Text, length);
const BYTES: usize = offset_of!(Text, bytes);
const LONGEST: i32 = Text::MAX_LENGTH as i32;

#[derive(Clone, Copy)]
pub struct Slice {
    pub address: Value,
    pub length: Value,
    /// The variable in which the bytes may lie.
    pub owner: Option<VariableId>,
}

impl Lowering<'_> {
    pub fn text(&mut self, expression: &Expression) -> Slice {
        match &expression.kind {
            ExpressionKind::Constant(Constant::Text(bytes)) => {
                let (address, length) = (self.literal(bytes), self.integer(bytes.len() as i64));
                Slice { address, length, owner: None }
            }
            ExpressionKind::Read(place) => {
                let location = self.locate(place);
                Slice { owner: Some(place.variable), ..self.read_text(location) }
            }
            ExpressionKind::Join(parts) => {
                let parts = self.parts(parts);
                self.copied(&parts)
            }
            ExpressionKind::Left(text, count) => {
                let text = self.text(text);
                Slice { length: self.at_most(text.length, count), ..text }
            }
            ExpressionKind::Right(text, count) => {
                let text = self.text(text);
                let length = self.at_most(text.length, count);
                let skipped = self.arithmetic(IntegerOp::Subtract, text.length, length);
                Slice { address: self.arithmetic(IntegerOp::Add, text.address, skipped), length, ..text }
            }
            ExpressionKind::Middle { text, start, length } => {
                let (text, start) = (self.text(text), self.position(start));
                let rest = self.rest_from(text, start);
                length.as_ref().map_or(rest, |count| Slice { length: self.at_most(rest.length, count), ..rest })
            }
            ExpressionKind::Unary(Unary::Character, code) => {
                let code = self.number(code);
                self.check_byte(code, 0);
                let address = match self.module.integer(code) {
                    Some(code) => self.literal(&[code as u8]),
                    None => {
                        let every_byte = self.literal(&std::array::from_fn::<u8, 256, _>(|code| code as u8));
                        self.arithmetic(IntegerOp::Add, every_byte, code)
                    }
                };
                Slice { address, length: self.integer(1), owner: None }
            }
            ExpressionKind::Unary(Unary::ToBytes, number) => {
                let (value, address) = (self.number(number), self.scratch_buffer());
                self.store_1981(number.ty, address, value);
                Slice { address, length: self.integer(number.ty.guest_size() as i64), owner: None }
            }
            ExpressionKind::Call(routine, arguments) => {
                let address = self.scratch_buffer();
                Slice { address, length: self.call_with(*routine, Some(address), arguments), owner: None }
            }
            ExpressionKind::After(actions, value) => {
                // The next call of the same function will change its parameters.
                let text = self.after(actions, |lowering| lowering.text(value));
                if text.owner.is_some() { self.copied(&[text]) } else { text }
            }
            _ => unreachable!("a number is no string"),
        }
    }

    /// `LEN`, `ASC`, `CVI`, `CVS` and `CVD`.
    pub fn number_of_text(&mut self, op: Unary, text: &Expression, ty: Type) -> Value {
        let text = self.text(text);
        match op {
            Unary::Length => text.length,
            Unary::Code => {
                self.check_byte(text.length, 1);
                self.load(Width::U8, text.address, 0)
            }
            Unary::FromBytes => {
                self.check_byte(text.length, ty.guest_size() as i32);
                self.load_1981(ty, text.address)
            }
            _ => unreachable!("{op:?} takes a number"),
        }
    }

    /// `INSTR`
    pub fn find(&mut self, start: Option<&Expression>, text: &Expression, wanted: &Expression) -> Value {
        let start = match start {
            Some(start) => self.position(start),
            None => self.integer(1),
        };
        let (text, wanted) = (self.text(text), self.text(wanted));
        self.call(Routine::FindText, vec![start, text.address, text.length, wanted.address, wanted.length])
    }

    /// 1 or 0.
    pub fn compare_texts(&mut self, relation: Relation, a: &Expression, b: &Expression) -> Value {
        let tests_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        match (&a.kind, &b.kind) {
            (_, ExpressionKind::Constant(Constant::Text(constant)))
                if constant.len() <= if tests_equality { size_of::<u64>() } else { 1 } =>
            {
                let text = self.text(a);
                self.compare_with_short(relation, text, constant)
            }
            (ExpressionKind::Constant(_), other) if !matches!(other, ExpressionKind::Constant(_)) => {
                self.compare_texts(relation.mirrored(), b, a)
            }
            _ if is_one_character_at_most(a) || is_one_character_at_most(b) => {
                let (a, b) = (self.text(a), self.text(b));
                let (a, b) = (self.first_character_key(a), self.first_character_key(b));
                self.compare(relation, a, b)
            }
            _ => {
                let (a, b) = (self.text(a), self.text(b));
                let order = self.call(Routine::CompareText, vec![a.address, a.length, b.address, b.length]);
                self.compare_with(relation, order, 0)
            }
        }
    }

    pub fn assign_text(&mut self, place: &Place, value: &Expression) {
        let pieces = match &value.kind {
            ExpressionKind::Join(pieces) => pieces,
            _ => std::slice::from_ref(value),
        };
        let (location, parts) = self.in_assignment_order(place, |lowering| lowering.parts(pieces));
        let overlaps = |part: &Slice| part.owner == Some(place.variable);
        match (location, &parts[..]) {
            (_, &[only]) => self.write_text(location, only),
            (Location::Text { address, bindable: false }, [old, added @ ..]) if is_same_place(&pieces[0], place) => {
                self.fill(address, Some(old.length), added);
            }
            (Location::Text { address, bindable: false }, _) if !parts.iter().any(overlaps) => {
                self.fill(address, None, &parts)
            }
            _ => {
                let joined = self.copied(&parts);
                self.write_text(location, joined);
            }
        }
    }

    pub fn swap_texts(&mut self, a: Location, b: Location) {
        match (a, b) {
            (Location::Guest { address: a, .. }, Location::Guest { address: b, .. }) => {
                self.swap_memory(Width::U8, a, b, 0);
                self.swap_memory(Width::U16, a, b, 1);
            }
            (Location::Text { address: a, bindable }, Location::Text { address: b, .. }) => {
                let [own_a, own_b] = [a, b].map(|address| self.read_text(Location::Text { address, bindable: false }));
                let kept = self.copied(&[own_a]);
                self.fill(a, None, &[own_b]);
                self.fill(b, None, &[kept]);
                if bindable {
                    self.swap_memory(Width::I64, a, b, FIELD);
                }
            }
            _ => {
                let [old_a, old_b] = [a, b].map(|location| {
                    let text = self.read_text(location);
                    self.copied(&[text])
                });
                self.write_text(a, old_b);
                self.write_text(b, old_a);
            }
        }
    }

    fn swap_memory(&mut self, width: Width, a: Value, b: Value, offset: usize) {
        let (old_a, old_b) = (self.load(width, a, offset), self.load(width, b, offset));
        self.store(width, a, offset, old_b);
        self.store(width, b, offset, old_a);
    }

    pub fn read_text(&mut self, location: Location) -> Slice {
        let (address, length) = match location {
            Location::Text { address, bindable } => {
                let mut bytes = self.with_constant(IntegerOp::Add, address, BYTES as i64);
                if bindable {
                    let field = self.load(Width::I64, address, FIELD);
                    bytes = self.select(field, field, bytes);
                }
                (bytes, self.load(Width::Length, address, LENGTH))
            }
            Location::Guest { address: descriptor, .. } => {
                let bytes = self.load(Width::U16, descriptor, 1);
                (self.guest_address(bytes), self.load(Width::U8, descriptor, 0))
            }
            Location::Scalar(_) | Location::Element(_) => unreachable!("a number is no string"),
        };
        Slice { address, length, owner: None }
    }

    /// The text may lie in the target itself: a copy to its start goes the safe way.
    fn write_text(&mut self, location: Location, text: Slice) {
        match location {
            Location::Text { address, bindable } => {
                self.fill(address, None, &[text]);
                if bindable {
                    let null = self.integer(0);
                    self.store(Width::I64, address, FIELD, null);
                }
            }
            Location::Guest { address, .. } => {
                self.call(Routine::AssignGuestText, vec![address, text.address, text.length]);
            }
            Location::Scalar(_) | Location::Element(_) => unreachable!("a number is no string"),
        }
    }

    /// Computes the pieces of a join and checks their total length, before any is copied.
    fn parts(&mut self, pieces: &[Expression]) -> Vec<Slice> {
        let mut parts = vec![self.text(&pieces[0])];
        let mut total = parts[0].length;
        for piece in &pieces[1..] {
            let part = self.text(piece);
            total = self.arithmetic(IntegerOp::Add, total, part.length);
            self.check(total, 0..=LONGEST, self.program.semantics.long_text_error);
            parts.push(part);
        }
        parts
    }

    /// Makes the parts the value of a string variable, after the bytes that it keeps.
    fn fill(&mut self, variable: Value, kept: Option<Value>, parts: &[Slice]) {
        let buffer = self.with_constant(IntegerOp::Add, variable, BYTES as i64);
        let length = self.copy_into(buffer, kept, parts);
        self.store(Width::Length, variable, LENGTH, length);
    }

    /// The parts, end to end in a scratch buffer.
    pub fn copied(&mut self, parts: &[Slice]) -> Slice {
        let address = self.scratch_buffer();
        Slice { address, length: self.copy_into(address, None, parts), owner: None }
    }

    fn copy_into(&mut self, buffer: Value, mut filled: Option<Value>, parts: &[Slice]) -> Value {
        for &Slice { address: from, length, .. } in parts {
            let to = filled.map_or(buffer, |filled| self.arithmetic(IntegerOp::Add, buffer, filled));
            self.perform(Op::CopyText { to, from, length, longest: u8::MAX });
            filled = Some(filled.map_or(length, |filled| self.arithmetic(IntegerOp::Add, filled, length)));
        }
        filled.expect("a string has at least one part")
    }

    /// The text from a position on, which counts from 1 and may lie past the end.
    pub fn rest_from(&mut self, text: Slice, start: Value) -> Slice {
        let before = self.with_constant(IntegerOp::Add, start, -1);
        let skipped = self.arithmetic(IntegerOp::Min, before, text.length);
        let length = self.arithmetic(IntegerOp::Subtract, text.length, skipped);
        Slice { address: self.arithmetic(IntegerOp::Add, text.address, skipped), length, ..text }
    }

    fn at_most(&mut self, length: Value, count: &Expression) -> Value {
        let count = self.count(count);
        self.arithmetic(IntegerOp::Min, length, count)
    }

    pub fn count(&mut self, count: &Expression) -> Value {
        let count = self.number(count);
        self.check_byte(count, 0);
        count
    }

    fn position(&mut self, position: &Expression) -> Value {
        let position = self.number(position);
        let least = if self.program.semantics.position_zero_is_one { 0 } else { 1 };
        self.check(position, least..=LONGEST, error::ILLEGAL_FUNCTION_CALL);
        self.with_constant(IntegerOp::Max, position, 1)
    }

    /// Compares with a constant of one character at most, or for equality with one that fits in a word.
    fn compare_with_short(&mut self, relation: Relation, text: Slice, constant: &[u8]) -> Value {
        match (relation, constant) {
            (_, []) => self.compare_with(relation, text.length, 0),
            (Relation::Equal | Relation::NotEqual, _) => {
                let (width, unused_bits) =
                    if constant.len() == 1 { (Width::U8, 0) } else { (Width::I64, 64 - 8 * constant.len()) };
                let word = self.load(width, text.address, 0);
                let start = self.with_constant(IntegerOp::And, word, (u64::MAX >> unused_bits) as i64);
                let wanted = constant.iter().rev().fold(0, |word, &byte| word << 8 | i64::from(byte));
                let bytes_differ = self.with_constant(IntegerOp::Xor, start, wanted);
                let lengths_differ = self.with_constant(IntegerOp::Xor, text.length, constant.len() as i64);
                let differences = self.arithmetic(IntegerOp::Or, bytes_differ, lengths_differ);
                self.compare_with(relation, differences, 0)
            }
            _ => {
                let key = self.first_character_key(text);
                self.compare_with(relation, key, i64::from(constant[0]) << 8 | 1)
            }
        }
    }

    /// A number that orders strings rightly as long as one of the two has at most one character: the first byte, then
    /// the length.
    fn first_character_key(&mut self, text: Slice) -> Value {
        let first = self.load(Width::U8, text.address, 0);
        let high = self.with_constant(IntegerOp::Multiply, first, 256);
        let key = self.arithmetic(IntegerOp::Add, high, text.length);
        self.select(text.length, key, text.length)
    }

    fn literal(&mut self, bytes: &[u8]) -> Value {
        let offset = self.literal_offsets.get(bytes).copied().unwrap_or_else(|| {
            let offset = self.module.literals.len() as u32;
            self.module.literals.extend(bytes);
            self.literal_offsets.insert(bytes.to_vec(), offset);
            offset
        });
        self.symbol(Symbol::Literal(offset))
    }

    fn scratch_buffer(&mut self) -> Value {
        if self.scratch_used == self.scratch.len() {
            let name = format!(".scratch{}", self.scratch_used);
            let variable = ir::Variable { name, contents: Contents::Text, extent: Extent::Scalar, shared: false };
            self.scratch.push(self.module.variables.push(variable));
        }
        self.scratch_used += 1;
        self.symbol(Symbol::Variable(self.scratch[self.scratch_used - 1]))
    }
}

pub fn is_one(expression: &Expression) -> bool {
    matches!(expression.kind, ExpressionKind::Constant(Constant::Integer(1)))
}

pub fn is_one_character_at_most(text: &Expression) -> bool {
    match &text.kind {
        ExpressionKind::Unary(Unary::Character, _) => true,
        ExpressionKind::Left(_, count) | ExpressionKind::Right(_, count) => is_one(count),
        ExpressionKind::Middle { length, .. } => length.as_deref().is_some_and(is_one),
        _ => false,
    }
}

/// Whether the expression reads that very place. Only subscripts that are plain variables or constants are compared.
fn is_same_place(expression: &Expression, place: &Place) -> bool {
    let ExpressionKind::Read(read) = &expression.kind else { return false };
    read.variable == place.variable
        && read.subscripts.iter().zip(&place.subscripts).all(|(a, b)| is_same_subscript(a, b))
}

fn is_same_subscript(a: &Expression, b: &Expression) -> bool {
    match (&a.kind, &b.kind) {
        (ExpressionKind::Constant(a), ExpressionKind::Constant(b)) => a == b,
        (ExpressionKind::Unary(op_a, a), ExpressionKind::Unary(op_b, b)) => {
            matches!(op_a, Unary::ToInteger(_)) && op_a == op_b && is_same_subscript(a, b)
        }
        (_, ExpressionKind::Read(place)) => place.subscripts.is_empty() && is_same_place(a, place),
        _ => false,
    }
}
