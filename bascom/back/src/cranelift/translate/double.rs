//! The originals' doubles, which live in integer registers: a sign, 8 bits of exponent and 55 of fraction.

use cranelift_codegen::ir::{self as clif, InstBuilder, types};

use super::Translator;

/// An `f64` has so many bits more of exponent.
const SHIFT: i64 = 3;
/// An `f64`'s exponent less that of the same double, where it stands in the `f64`.
const EXTRA_BIAS: i64 = 894 << 52;

impl Translator<'_, '_> {
    /// The double of an `f64` that is in its range.
    pub fn widened(&mut self, number: clif::Value) -> clif::Value {
        let number = self.in_form(number, types::F64);
        let bits = self.in_form(number, types::I64);
        let (sign, size) = self.sign_and_size(bits);
        let rebased = self.ins().iadd_imm_s(size, -EXTRA_BIAS);
        let moved = self.ins().ishl_imm_u(rebased, SHIFT);
        let double = self.ins().bor(moved, sign);
        self.ins().select(size, double, size)
    }

    /// The `f64` of a double's first 53 bits. Zero becomes a number that is nearly so.
    pub fn narrowed_double(&mut self, double: clif::Value) -> clif::Value {
        let (sign, size) = self.sign_and_size(double);
        let moved = self.ins().ushr_imm_u(size, SHIFT);
        let rebased = self.ins().iadd_imm_s(moved, EXTRA_BIAS);
        let bits = self.ins().bor(rebased, sign);
        self.in_form(bits, types::F64)
    }

    /// An integer that is ordered as the double is.
    pub fn ordering_key(&mut self, double: clif::Value) -> clif::Value {
        let sign = self.ins().sshr_imm_u(double, 63);
        let flip = self.ins().ushr_imm_u(sign, 1);
        self.ins().bxor(double, flip)
    }

    fn sign_and_size(&mut self, bits: clif::Value) -> (clif::Value, clif::Value) {
        let size = self.ins().band_imm_s(bits, i64::MAX);
        (self.ins().bxor(bits, size), size)
    }
}
