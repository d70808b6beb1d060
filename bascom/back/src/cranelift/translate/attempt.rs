//! Inline code that is tried before an ordinary call of BASLIB.
//!
//! The operands that it turns down, such as zero, are too common for the stub of a slow path. With an ordinary call
//! they cost little more than if there had been no attempt.

use baslib::entries::Entry;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlotData, StackSlotKind, types};
use middle::ir::Value;

use super::Translator;

/// A miss is most likely a mispredicted branch, which costs about as much as so many hits save.
const COST_OF_A_MISS: i64 = 8;
/// How many attempts are left out once the credit is spent.
const PAUSE: i64 = 1000;

impl Translator<'_, '_> {
    /// What `inline` makes, unless it leaves for the block that it is given; then the entry's result.
    pub fn attempt(
        &mut self,
        entry: Entry,
        a: Value,
        b: Option<Value>,
        inline: impl FnOnce(&mut Self, clif::Block) -> clif::Value,
    ) -> clif::Value {
        let (aside, done) = (self.cold_block(), self.new_block());
        let usual = inline(self, aside);
        let form = self.type_of(usual);
        self.ins().jump(done, &[usual.into()]);

        self.cursor.insert_block(aside);
        let other = self.baslib(entry, a, b);
        self.ins().jump(done, &[other.into()]);
        self.cursor.insert_block(done);
        self.cursor.func.dfg.append_block_param(done, form)
    }

    /// For an attempt that only the data can show to be worth making. Each turn earns credit, and a miss spends it.
    /// While there is a debt, control goes straight aside.
    pub fn while_it_pays(
        &mut self,
        aside: clif::Block,
        inline: impl FnOnce(&mut Self, clif::Block) -> clif::Value,
    ) -> clif::Value {
        let slot = self.cursor.func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
        let first_block = self.cursor.func.layout.entry_block().expect("the prologue is written");
        let mut prologue = FuncCursor::new(self.cursor.func).at_first_insertion_point(first_block);
        let nothing = prologue.ins().iconst(types::I64, 0);
        prologue.ins().stack_store(types::I64, nothing, slot, 0);

        let credit = self.ins().stack_load(types::I64, types::I64, slot, 0);
        let credit = self.ins().iadd_imm_s(credit, 1);
        self.ins().stack_store(types::I64, credit, slot, 0);
        let is_in_debt = self.ins().icmp_imm_s(IntCC::SignedLessThan, credit, 0);
        self.branch_if(is_in_debt, aside);
        let miss = self.cold_block();
        let result = inline(self, miss);

        let position = self.cursor.position();
        self.cursor.insert_block(miss);
        let (left, debt) = (self.ins().iadd_imm_s(credit, -COST_OF_A_MISS), self.integer(-PAUSE));
        let is_spent = self.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        let left = self.ins().select(is_spent, debt, left);
        self.ins().stack_store(types::I64, left, slot, 0);
        self.ins().jump(aside, &[]);
        self.cursor.set_position(position);
        result
    }
}
