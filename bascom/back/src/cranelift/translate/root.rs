//! SQR of a single in BASCOM and GW-BASIC, which is the processor's root, rounded. [`baslib`] defines the outcome.

use abi::Arithmetic;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self as clif, InstBuilder, types};

use super::Translator;
use super::rounding::{DROPPED_BITS, HALF, QUARTER, ones};

impl Translator<'_, '_> {
    /// The result, and a value that is not zero if it may be wrong.
    pub fn rounded_root(&mut self, square: clif::Value) -> (clif::Value, clif::Value) {
        let is_bascom = self.module.arithmetic == Arithmetic::Bascom;
        let (scalar, zero) = (self.in_form(square, types::F64), self.ins().f64const(0.0));
        let mut is_rare = self.ins().fcmp(FloatCC::LessThan, scalar, zero);
        let square = self.in_form(square, types::F64X2);
        let root = self.ins().sqrt(square);
        let bits = self.in_form(root, types::I64X2);
        // BASCOM's last Newton step rounds twice, so it goes up from a quarter of a place on.
        let raised = self.plus(bits, if is_bascom { HALF + QUARTER } else { HALF });
        if is_bascom {
            // Its steps leave doubt near the border between two singles, and near a power of two.
            let bits = self.low_lane(raised);
            for (distance, zeros) in [(1 << 16, ones(16, 28)), (1 << 34, ones(35, 51))] {
                let moved = self.ins().iadd_imm_s(bits, distance);
                let field = self.ins().band_imm_s(moved, zeros);
                let is_near = self.ins().icmp_imm_s(IntCC::Equal, field, 0);
                is_rare = self.ins().bor(is_rare, is_near);
            }
        }
        let result = self.masked(raised, !DROPPED_BITS);
        (self.in_form(result, types::F64X2), is_rare)
    }
}
