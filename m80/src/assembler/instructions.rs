//! Machine instructions, in either set of mnemonics.

use super::Assembler;
use super::expression::Expression;
use crate::diagnostic::fault::Fault;
use crate::operation::intel::{self, Operand};
use crate::operation::zilog::{BIT_PREFIX, Encoding, Form, Shape, Tail};
use crate::symbols::value::Base;
use crate::text::scanner::{Scanner, Word};

impl Assembler {
    pub(super) fn intel_instruction(&mut self, name: Word, instruction: intel::Instruction, scanner: &mut Scanner) {
        let start = scanner.skip_blanks();
        let mut opcode = instruction.opcode;
        let mut data = None;
        for (position, &operand) in instruction.operands.iter().enumerate() {
            if position > 0 {
                self.expect_comma(scanner);
            }
            let expression = self.operand(scanner);
            match operand.field().map(|field| field.bits(self.constant(&expression))) {
                Some(Some(bits)) => opcode |= bits,
                Some(None) => self.fault(Fault::Operands(name), expression.columns),
                None => data = Some((operand, expression)),
            }
        }
        if opcode == intel::HALT && instruction.opcode != intel::HALT {
            self.fault(Fault::Operands(name), scanner.since(start));
        }
        self.emit(opcode);
        match data {
            Some((Operand::Word, expression)) => self.emit_word(&expression),
            Some((_, expression)) => self.emit_byte(&expression),
            None => {}
        }
    }

    pub(super) fn zilog_instruction(&mut self, name: Word, forms: &[Form], scanner: &mut Scanner) {
        let start = scanner.skip_blanks();
        let counts = forms.iter().map(Form::operand_count);
        let (fewest, most) = (counts.clone().min().unwrap_or(0), counts.max().unwrap_or(0));
        let (mut operands, mut shapes) = (Vec::new(), Vec::new());
        while operands.len() < most {
            let is_next = if operands.is_empty() { fewest > 0 || !scanner.at_end() } else { scanner.accept(b',') };
            if !is_next {
                break;
            }
            scanner.skip_blanks();
            let is_indirect = scanner.peek() == Some(b'(');
            let operand = self.operand(scanner);
            let has_number = operand.steps.len() > 1;
            shapes.push(Shape { is_indirect, register: operand.register, has_number, number: operand.value.number });
            operands.push(operand);
        }
        if operands.len() < fewest {
            self.expect_comma(scanner);
        }
        // A bit number that the first pass does not know yet must not change the instruction's size.
        match forms.iter().find_map(|form| form.encode(&shapes)) {
            Some(encoding) => self.emit_encoding(&encoding, &operands),
            None => {
                self.fault(Fault::Operands(name), scanner.since(start));
                shapes.iter_mut().for_each(|shape| shape.number = 0);
                let encoding = forms.iter().find_map(|form| form.encode(&shapes));
                self.emit_encoding(&encoding.unwrap_or_default(), &operands);
            }
        }
    }

    fn emit_encoding(&mut self, encoding: &Encoding, operands: &[Expression]) {
        if let Some(position) = encoding.constant {
            self.constant(&operands[position]);
        }
        [encoding.index_prefix(), encoding.prefix].into_iter().flatten().for_each(|prefix| self.emit(prefix));
        let opcode_is_last = encoding.prefix == Some(BIT_PREFIX);
        if !opcode_is_last {
            self.emit(encoding.opcode);
        }
        if let Some(position) = encoding.displacement {
            self.emit_byte(&operands[position]);
        }
        match encoding.tail {
            Some((Tail::Byte, position)) => self.emit_byte(&operands[position]),
            Some((Tail::Word, position)) => self.emit_word(&operands[position]),
            Some((Tail::Relative, position)) => self.emit_distance(&operands[position]),
            None if opcode_is_last => self.emit(encoding.opcode),
            None => {}
        }
    }

    fn emit_distance(&mut self, target: &Expression) {
        let here = self.location();
        let distance = target.value.number.wrapping_sub(here.number).wrapping_sub(1) as i16;
        let fault = match target.value.base {
            Base::External(_) => Some(Fault::External),
            base if base != here.base => Some(Fault::OtherSegment),
            _ => i8::try_from(distance).is_err().then_some(Fault::JumpRange(distance)),
        };
        if let Some(fault) = fault {
            self.fault(fault, target.columns.clone());
        }
        self.emit(distance as u8);
    }
}
