//! The originals' four operations on singles: one operation on `f64`, whose result is rounded to 24 bits by integer
//! instructions on its bits, in the vector register where it is. [`baslib`]'s plain routines define the outcome.

use abi::Arithmetic;
use baslib::entries::{Entry, Precision};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};
use middle::ir::{Math, Type, Value};

use super::Translator;

/// The bits of an `f64` that a single does not have.
pub const DROPPED_BITS: i64 = ones(0, 28);
/// A single's last place, and parts of it.
pub const PLACE: i64 = 1 << 29;
pub const HALF: i64 = PLACE / 2;
pub const QUARTER: i64 = PLACE / 4;
pub const EIGHTH: i64 = PLACE / 8;
pub const EXPONENT: i64 = ones(52, 62);

/// Finds the rare results in three instructions: they are those for which `(fields + carries) & outcomes` is not zero.
///
/// The fields are bits of the `f64` result, where halves are rounded up after adding one. Bits 52 to 62 are its exponent
/// E, which is 1023 for 1.0; a single keeps bits 29 to 51 of the fraction.
#[derive(Clone, Copy)]
pub struct RarityTest {
    pub fields: i64,
    pub carries: i64,
    pub outcomes: i64,
}

/// A result in 2^-64..2^64 is far from overflow and underflow. Its E lies in 959..1087, so that E + 65 lies in
/// 1024..1152, where bits 7 to 9 are clear. They are clear too for a result of zero, whose E is 0, but for no other E
/// that can come of two singles.
pub const PRODUCT_TEST: RarityTest = RarityTest { fields: -1, carries: (1024 - 959) << 52, outcomes: 0b0111 << 59 };
/// The same, but without the sign. Above E + 65 there is then room for the carry from an infinity or a NaN, which come
/// of a division by zero.
pub const QUOTIENT_TEST: RarityTest = RarityTest { fields: EXPONENT, outcomes: 0b10111 << 59, ..PRODUCT_TEST };
/// The originals ignore or cut short a tiny term. Taken from a power of two, it leaves bits 30 to 50 all ones; one is
/// added to that field, and carries into the cleared bit above it only then.
pub const GW_SUM_TEST: RarityTest = RarityTest {
    fields: ones(30, 50) | EXPONENT,
    carries: 1 << 30 | PRODUCT_TEST.carries,
    outcomes: 1 << 51 | PRODUCT_TEST.outcomes,
};
/// In BASCOM and BASIC-80 the cut also shows where the dropped bits were just under a half: bits 22 to 28.
pub const SUM_TEST: RarityTest = RarityTest {
    fields: ones(22, 28) | GW_SUM_TEST.fields,
    carries: 1 << 22 | GW_SUM_TEST.carries,
    outcomes: 1 << 29 | GW_SUM_TEST.outcomes,
};

/// The bits from `low` to `high`, both included.
pub const fn ones(low: u32, high: u32) -> i64 {
    ((1 << (high - low + 1)) - 1) << low
}

impl Translator<'_, '_> {
    /// The result, and a value that is not zero if it may be wrong.
    pub fn rounded(&mut self, math: Math, a: clif::Value, b: clif::Value) -> (clif::Value, clif::Value) {
        let (a, b) = (self.in_form(a, types::F64X2), self.in_form(b, types::F64X2));
        let wide = self.operate(math, a, Some(b));
        let [a, b, wide] = [a, b, wide].map(|number| self.in_form(number, types::I64X2));
        let (raised, is_rare) = match (math, self.module.arithmetic) {
            (Math::Multiply, Arithmetic::Gw) => (self.raised_to_even(wide, EIGHTH), self.rarity(wide, PRODUCT_TEST)),
            (Math::Add | Math::Subtract, Arithmetic::Gw) => {
                let (rarity, may_pass) = (self.rarity(wide, GW_SUM_TEST), self.may_pass_for_half(math, [a, b, wide]));
                (self.raised_to_even(wide, 1), self.ins().bor(rarity, may_pass))
            }
            // BASCOM and BASIC-80 round halves away from zero, and no quotient is one.
            _ => {
                let test = match math {
                    Math::Divide | Math::DivideDifference => QUOTIENT_TEST,
                    Math::Multiply | Math::Scale => PRODUCT_TEST,
                    _ => SUM_TEST,
                };
                let raised = self.plus(wide, HALF);
                (raised, self.rarity(raised, test))
            }
        };
        let result = self.masked(raised, !DROPPED_BITS);
        (self.in_form(result, types::F64X2), is_rare)
    }

    /// A product by a power of two needs no rounding.
    pub fn scaled(&mut self, math: Math, a: Value, b: Option<Value>) -> clif::Value {
        let (operand, factor) = self.module.scaling(math, a, b).expect("only a scaling has no other guard");
        let (operand, factor) = (self.value_as(operand, self.form(Type::Single)), self.single(factor));
        let product = self.ins().fmul(operand, factor);
        let bits = self.in_form(product, types::F64X2);
        let is_rare = self.rarity(bits, PRODUCT_TEST);
        self.single_unless_rare(product, is_rare, math, a, b)
    }

    /// A value that compares with the constant as the rounded sum does. No original's sum is a last place off.
    pub fn bare_sum(&mut self, math: Math, a: Value, b: Value, constant: f64) -> clif::Value {
        let [first, second] = [a, b].map(|term| self.value_as(term, types::F64X2));
        let sum = self.operate(math, first, Some(second));
        let (bits, is_extreme) = (self.low_lane(sum), self.rarity(sum, PRODUCT_TEST));
        let distance = self.ins().iadd_imm_s(bits, (4 * PLACE).wrapping_sub(constant.to_bits() as i64));
        // Only the ends of the range change whether a sum is zero.
        let margin = if constant == 0.0 { 0 } else { 8 * PLACE };
        let is_near = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, distance, margin);
        let is_near = self.ins().uextend(types::I64, is_near);
        let (is_rare, sum) = (self.ins().bor(is_extreme, is_near), self.in_form(sum, self.form(Type::Single)));
        self.single_unless_rare(sum, is_rare, math, a, Some(b))
    }

    fn single_unless_rare(
        &mut self,
        fast: clif::Value,
        is_rare: clif::Value,
        math: Math,
        a: Value,
        b: Option<Value>,
    ) -> clif::Value {
        let operands = Vec::from_iter([a].into_iter().chain(b).map(|operand| self.value(operand)));
        self.unless_rare(fast, is_rare, |translator| {
            translator.through_stub(Entry::Math(math, Precision::Single), &operands)
        })
    }

    /// GW-BASIC rounds halves to even. To see what is a half, it looks at the bits down to the given one.
    pub fn raised_to_even(&mut self, wide: clif::Value, lowest: i64) -> clif::Value {
        let moved = self.ins().ushr_imm_u(wide, i64::from((PLACE / lowest).ilog2()));
        let (lowest_if_odd, nearly) = (self.masked(moved, lowest), self.plus(wide, HALF - lowest));
        self.ins().iadd(nearly, lowest_if_odd)
    }

    /// Whether GW-BASIC may take a sum that is a little over an even number and a half for just that.
    ///
    /// It notes in the third bit under the last place that lower ones were set. A carry pushes the note out. From a
    /// difference it borrows, which hides the third bit; and the second too, if the result moves down a binade.
    fn may_pass_for_half(&mut self, math: Math, terms_and_sum: [clif::Value; 3]) -> clif::Value {
        let [a, b, sum] = terms_and_sum.map(|bits| self.low_lane(bits));
        let b = if math == Math::Subtract { self.ins().bxor_imm_s(b, i64::MIN) } else { b };
        let signs = self.ins().bxor(a, b);
        let is_difference = self.ins().sshr_imm_u(signs, 63);
        let [from_a, from_b] = [a, b].map(|term| self.ins().bxor(sum, term));
        let changes = self.ins().umin(from_a, from_b);
        let has_moved = self.ins().ushr_imm_u(changes, 52);

        let telling = PLACE | HALF | (EIGHTH - 1);
        let (if_moved, if_not) = (self.integer(telling), self.ins().band_imm_s(is_difference, telling | QUARTER));
        let telling = self.ins().select(has_moved, if_moved, if_not);
        let bits = self.ins().band(sum, telling);
        let may_pass = self.ins().iadd_imm_s(bits, -HALF - 1);
        let may_pass = self.ins().icmp_imm_s(IntCC::UnsignedLessThan, may_pass, EIGHTH - 1);
        self.ins().uextend(types::I64, may_pass)
    }

    fn rarity(&mut self, result: clif::Value, test: RarityTest) -> clif::Value {
        // Small constants need no register.
        let unused = if test.carries == PRODUCT_TEST.carries { EXPONENT.trailing_zeros() } else { 0 };
        let [fields, carries, outcomes] = [test.fields, test.carries, test.outcomes].map(|bits| bits >> unused);
        let bits = self.low_lane(result);
        let bits = self.ins().ushr_imm_u(bits, i64::from(unused));
        let bits = self.ins().band_imm_s(bits, fields);
        let carried = self.ins().iadd_imm_s(bits, carries);
        self.ins().band_imm_s(carried, outcomes)
    }

    /// By way of a float, for Cranelift knows the cheapest move only for that.
    pub fn low_lane(&mut self, bits: clif::Value) -> clif::Value {
        [types::F64X2, types::F64, types::I64].into_iter().fold(bits, |value, form| self.in_form(value, form))
    }

    pub fn plus(&mut self, bits: clif::Value, constant: i64) -> clif::Value {
        let constant = self.in_both_lanes(constant);
        self.ins().iadd(bits, constant)
    }

    pub fn masked(&mut self, bits: clif::Value, mask: i64) -> clif::Value {
        let mask = self.in_both_lanes(mask);
        self.ins().band(bits, mask)
    }

    /// The lane that a scalar does not use stays zero or a NaN, so it never slows the hardware with a tiny number.
    pub fn in_both_lanes(&mut self, bits: i64) -> clif::Value {
        self.vector_constant(types::I64X2, u128::from(bits as u64) * (1 << 64 | 1))
    }
}
