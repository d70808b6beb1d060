//! Making room for strings; copying them and filling arrays, 16 bytes at a time.

use std::mem::offset_of;

use abi::{Routine, Text};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};
use middle::ir::{Element, Value};

use super::address::Address;
use super::vector::VECTOR_BYTES;
use super::{MEMORY, Translator};
use crate::cranelift::imports::Import;

impl Translator<'_, '_> {
    /// Hot code calls the runtime only if the string has outgrown its block.
    pub fn resize_text(&mut self, text: Address, length: Value) {
        let length = self.value(length);
        let variable = self.ins().iadd_imm_s(text.base, i64::from(text.offset));
        if !self.module.blocks[self.block].hot {
            self.call(Import::Brun(Routine::ResizeText), &[variable, length]);
            return;
        }
        let (grows, fits) = (self.cold_block(), self.new_block());
        let room = self.ins().uload16(types::I64, MEMORY, text.base, text.offset + offset_of!(Text, room) as i32);
        let is_too_long = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, length, room);
        self.ins().brif(is_too_long, grows, &[], fits, &[]);
        self.cursor.insert_block(grows);
        self.call(Import::Brun(Routine::GrowText), &[variable, length]);
        self.ins().jump(fits, &[]);
        self.cursor.insert_block(fits);
        self.ins().istore16(MEMORY, length, text.base, text.offset + offset_of!(Text, length) as i32);
    }

    pub fn copy_text(&mut self, to: Value, from: Value, length: Value, longest: u8) {
        let (to, from) = (self.address(to, 0), self.address(from, 0));
        // No more than is needed: a wide load must wait for narrower stores to the same bytes.
        let piece = match longest {
            0 => return,
            1 => types::I8,
            2 => types::I16,
            3..=4 => types::I32,
            5..=8 => types::I64,
            _ => types::I8X16,
        };
        self.copy_piece(piece, to, from);
        if usize::from(longest) <= Text::CHUNK {
            return;
        }
        let (more, done) = (self.new_block(), self.new_block());
        let (length, chunk) = (self.value(length), self.integer(Text::CHUNK as i64));
        let is_all = self.ins().icmp(IntCC::SignedLessThanOrEqual, length, chunk);
        self.ins().brif(is_all, done, &[], more, &[chunk.into()]);

        self.cursor.insert_block(more);
        let copied = self.cursor.func.dfg.append_block_param(more, types::I64);
        let [to, from] = [to, from].map(|start| Address { base: self.ins().iadd(start.base, copied), ..start });
        self.copy_piece(piece, to, from);
        let copied = self.ins().iadd(copied, chunk);
        let goes_on = self.ins().icmp(IntCC::SignedLessThan, copied, length);
        self.ins().brif(goes_on, more, &[copied.into()], done, &[]);
        self.cursor.insert_block(done);
    }

    fn copy_piece(&mut self, piece: clif::Type, to: Address, from: Address) {
        let bytes = self.ins().load(piece, MEMORY, from.base, from.offset);
        self.ins().store(MEMORY, bytes, to.base, to.offset);
    }

    pub fn fill(&mut self, last: Element, count: Value, value: Value) {
        let (last, element, count) = (self.element_address(last), self.stored(last.array, value), self.value(count));
        let form = self.type_of(element);
        let length = self.ins().imul_imm_u(count, i64::from(form.bytes()));
        let end = self.ins().iadd_imm_s(last.base, i64::from(last.offset) + i64::from(form.bytes()));
        let start = self.ins().isub(end, length);

        let (short, long, done) = (self.new_block(), self.new_block(), self.new_block());
        let is_short = self.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, length, i64::from(VECTOR_BYTES));
        self.ins().brif(is_short, short, &[], long, &[]);
        self.cursor.insert_block(short);
        self.repeat(element, start, end, done);

        self.cursor.insert_block(long);
        let vector = form.by(VECTOR_BYTES / form.bytes()).expect("a vector holds whole elements");
        let vector = self.ins().splat(vector, element);
        let tail = self.ins().iadd_imm_s(end, -i64::from(VECTOR_BYTES));
        self.ins().store(MEMORY, vector, tail, 0);
        self.repeat(vector, start, tail, done);
        self.cursor.insert_block(done);
    }

    /// Stores the pattern at `start`, and on for as long as it begins before `end`.
    fn repeat(&mut self, pattern: clif::Value, start: clif::Value, end: clif::Value, done: clif::Block) {
        let (more, size) = (self.new_block(), self.type_of(pattern).bytes());
        self.ins().jump(more, &[start.into()]);
        self.cursor.insert_block(more);
        let at = self.cursor.func.dfg.append_block_param(more, types::I64);
        self.ins().store(MEMORY, pattern, at, 0);
        let next = self.ins().iadd_imm_s(at, i64::from(size));
        let goes_on = self.ins().icmp(IntCC::UnsignedLessThan, next, end);
        self.ins().brif(goes_on, more, &[next.into()], done, &[]);
    }
}
