//! The operations on the originals' doubles that take far fewer instructions inline than in BASLIB, which defines them.
//!
//! Each function handles the usual operands, and leaves for the block `aside` with any others before it has changed
//! anything. A *head* is a double's sign and exponent, shifted down to the low 9 bits; those above may be anything.

use std::mem::offset_of;
use std::ops::RangeInclusive;

use abi::{Arithmetic, Frame};
use baslib::MODERATE_EXPONENTS;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};
use middle::ir::{Guard, Math, Op, Type, Value};

use super::{MEMORY, Translator};

const FRACTION_BITS: i64 = 55;
/// The exponent of the numbers from a half up to one.
const BIAS: i64 = 128;
const LARGEST_EXPONENT: i64 = 255;
/// A term that lies more binades under the other is ignored.
const WIDEST_GAP: i64 = 56;
pub const ROUNDING_FLAG: i32 = offset_of!(Frame, numbers.rounded_up) as i32;

impl Translator<'_, '_> {
    pub fn double_math(
        &mut self,
        guard: Guard,
        math: Math,
        a: Value,
        b: Option<Value>,
        aside: clif::Block,
    ) -> clif::Value {
        let x = self.value(a);
        let Some(b) = b else { return self.whole_part(math, x, aside) };
        match (math, self.module.op(b)) {
            (Math::Add | Math::Subtract, _) => {
                let y = self.value(b);
                let term = if math == Math::Add { y } else { self.ins().bxor_imm_s(y, i64::MIN) };
                let signs = self.ins().bxor(x, term);
                let unlike = self.ins().sshr_imm_u(signs, 63);
                let (large, small) = if guard == Guard::FirstExponentMoves { (x, y) } else { (term, x) };
                self.while_it_pays(aside, |translator, miss| translator.sum_within_binade(large, small, unlike, miss))
            }
            (Math::Multiply, &Op::Double(factor)) => self.product_by_power_of_two(x, factor, aside),
            (Math::Divide | Math::DivideDifference, &Op::Double(divisor)) => self.quotient_by(x, divisor, aside),
            (Math::Scale, &Op::Integer(power)) => {
                self.head_within(x, 1..=LARGEST_EXPONENT - power, aside);
                self.ins().iadd_imm_s(x, power << FRACTION_BITS)
            }
            _ => unreachable!("only BASLIB has this {math:?} of doubles"),
        }
    }

    /// CSNG, which rounds halves away from zero.
    pub fn double_to_single(&mut self, double: clif::Value, aside: clif::Block) -> clif::Value {
        const LAST_PLACE: i64 = 1 << 32;
        self.head_within(double, 1..=LARGEST_EXPONENT - 1, aside);
        let raised = self.ins().iadd_imm_s(double, LAST_PLACE / 2);
        let rounded = self.ins().band_imm_s(raised, -LAST_PLACE);
        let single = self.narrowed_double(rounded);
        self.in_form(single, self.form(Type::Single))
    }

    /// CINT of a number from a half up. BASCOM and BASIC-80 add a half, and round the sum to a single.
    pub fn double_to_integer(&mut self, from: Value, aside: clif::Block) -> clif::Value {
        /// The places of fraction that are kept. A single under 2^15 has at least as many.
        const PLACES: i64 = 9;
        const HALF: i64 = BIAS << FRACTION_BITS;
        /// 32767.
        const LIMIT: i64 = ((BIAS + 16) << FRACTION_BITS) - (1 << (FRACTION_BITS - 14));
        if let Op::Convert(integer) = *self.module.op(from)
            && self.module.ty(integer) == Type::Integer
        {
            return self.integer_through_double(self.value(integer), aside);
        }
        let double = self.value(from);
        let above_half = self.ins().iadd_imm_s(double, -HALF);
        self.leave_if(IntCC::UnsignedGreaterThanOrEqual, above_half, LIMIT - HALF, aside);
        let (head, mantissa) = (self.head(double), self.top_aligned(double));
        let unshifted = self.integer(BIAS + 64 - PLACES);
        let count = self.ins().isub(unshifted, head);
        let fixed = self.ins().ushr(mantissa, count);
        let sum = self.ins().iadd_imm_s(fixed, 1 << (PLACES - 1));
        if self.module.arithmetic != Arithmetic::Gw {
            let fraction = self.ins().band_imm_s(sum, (1 << PLACES) - 1);
            self.leave_if(IntCC::Equal, fraction, (1 << PLACES) - 1, aside);
        }
        // The sum is exact unless it carries into the next binade, where the last bit has no place.
        let changes = self.ins().bxor(sum, fixed);
        let carries = self.truth(IntCC::UnsignedGreaterThan, changes, fixed);
        let up = self.ins().band(carries, double);
        self.set_rounding_flag(up);
        self.ins().ushr_imm_u(sum, PLACES)
    }

    /// Adding a half to an integer is exact, and adding it to zero leaves the flag alone.
    fn integer_through_double(&mut self, integer: clif::Value, aside: clif::Block) -> clif::Value {
        let is_outside = self.is_outside(integer, i16::MIN.into(), i16::MAX.into());
        self.branch_if(is_outside, aside);
        let (flag, zero) = (self.rounding_flag(), self.integer(0));
        let flag = self.ins().select(integer, zero, flag);
        self.set_rounding_flag(flag);
        integer
    }

    /// INT or FIX of a number whose size is at least one.
    fn whole_part(&mut self, math: Math, mut double: clif::Value, aside: clif::Block) -> clif::Value {
        let head = self.head_within(double, BIAS + 1..=BIAS + 1 + FRACTION_BITS, aside);
        let (all, whole_bits) = (self.integer((1 << FRACTION_BITS) - 1), self.ins().iadd_imm_s(head, -BIAS - 1));
        let fraction = self.ins().ushr(all, whole_bits);
        if math == Math::Floor {
            let is_negative = self.ins().sshr_imm_u(double, 63);
            let outward = self.ins().band(fraction, is_negative);
            double = self.ins().iadd(double, outward);
        }
        let zero = self.integer(0);
        self.set_rounding_flag(zero);
        self.ins().band_not(double, fraction)
    }

    /// As long as the exponent stays, the smaller term can be added to the larger one's bits as they stand. The sign of
    /// `small` is ignored; `unlike` is all ones if it is to be taken away.
    fn sum_within_binade(
        &mut self,
        large: clif::Value,
        small: clif::Value,
        unlike: clif::Value,
        aside: clif::Block,
    ) -> clif::Value {
        // So high an exponent is more than the widest gap from that of zero.
        let head = self.head_within(large, WIDEST_GAP + 1..=LARGEST_EXPONENT - 1, aside);
        let small_head = self.head(small);
        let gap = self.ins().isub(head, small_head);
        let gap = self.ins().ireduce(types::I8, gap);
        self.leave_if(IntCC::UnsignedGreaterThan, gap, WIDEST_GAP, aside);

        let mantissa = self.top_aligned(small);
        let (sum, up) = match self.module.arithmetic {
            Arithmetic::Gw => (self.sum_to_even(large, mantissa, gap, unlike, aside), None),
            arithmetic => {
                let halves = self.ins().ushr_imm_u(mantissa, 7);
                let halves = self.ins().ushr(halves, gap);
                let (places, half) = (self.ins().ushr_imm_u(halves, 1), self.ins().band_imm_s(halves, 1));
                // In a difference BASCOM adds the guard bits, and BASIC-80 drops them.
                let up = if arithmetic == Arithmetic::Bascom { half } else { self.ins().band_not(half, unlike) };
                let cut = self.plus_or_minus(large, places, unlike);
                (self.ins().iadd(cut, up), Some(up))
            }
        };
        // A difference that is a power of two may have come from the binade below, which has finer places.
        let lowest = self.ins().iadd(sum, unlike);
        let new_head = self.head(lowest);
        let has_moved = self.ins().icmp(IntCC::NotEqual, new_head, head);
        self.branch_if(has_moved, aside);
        up.into_iter().for_each(|up| self.set_rounding_flag(up));
        sum
    }

    /// Rounding halves upward, and then clearing the last bit if it was a half, rounds them to even.
    fn sum_to_even(
        &mut self,
        large: clif::Value,
        mantissa: clif::Value,
        gap: clif::Value,
        unlike: clif::Value,
        aside: clif::Block,
    ) -> clif::Value {
        const GUARD_BITS: i64 = 7;
        const HALF: i64 = 1 << (GUARD_BITS - 1);
        let wide = self.ins().ushr_imm_u(mantissa, 1);
        let wide = self.ins().ushr(wide, gap);
        let half = self.integer(HALF);
        let raised = self.plus_or_minus(half, wide, unlike);
        let past_half = self.ins().band_imm_s(raised, 2 * HALF - 1);
        // What looks like a half may be broken by lower bits, of which GW-BASIC notices only some.
        let zero = self.ins().iconst(types::I8, 0);
        let gap_at_half = self.ins().select(past_half, zero, gap);
        self.leave_if(IntCC::UnsignedGreaterThan, gap_at_half, GUARD_BITS, aside);
        let places = self.ins().sshr_imm_u(raised, GUARD_BITS);
        let sum = self.ins().iadd(large, places);
        let even = self.ins().band_imm_s(sum, !1);
        self.ins().select(past_half, sum, even)
    }

    fn plus_or_minus(&mut self, base: clif::Value, size: clif::Value, is_minus: clif::Value) -> clif::Value {
        let (base, complement) = (self.ins().isub(base, is_minus), self.ins().bxor(size, is_minus));
        self.ins().iadd(base, complement)
    }

    fn product_by_power_of_two(&mut self, double: clif::Value, factor: u64, aside: clif::Block) -> clif::Value {
        const ONE: i64 = (BIAS + 1) << FRACTION_BITS;
        self.moderate_head(double, aside);
        let zero = self.integer(0);
        self.set_rounding_flag(zero);
        // The signs add up to that of the product.
        self.ins().iadd_imm_s(double, (factor as i64).wrapping_sub(ONE))
    }

    /// Multiplies by 128 bits of the reciprocal, rounded up. The excess is too small to reach the first 64 bits of any
    /// quotient of two mantissas.
    fn quotient_by(&mut self, dividend: clif::Value, divisor: u64, aside: clif::Block) -> clif::Value {
        const ONE: u128 = 1 << 127;
        let head = self.moderate_head(dividend, aside);
        let head = self.ins().iadd_imm_s(head, BIAS - 1 - (divisor >> FRACTION_BITS) as i64);
        let (mut high, divisor) = (self.top_aligned(dividend), u128::from(divisor << 8 | 1 << 63));
        if !divisor.is_power_of_two() {
            let reciprocal = [ONE / divisor, ((ONE % divisor) << 64).div_ceil(divisor)];
            let [upper, lower] = reciprocal.map(|word| self.integer(word as i64));
            let (low, more) = (self.ins().imul(high, upper), self.ins().umulhi(high, lower));
            let sum = self.ins().iadd(low, more);
            let (cut, carry) = (self.ins().umulhi(high, upper), self.truth(IntCC::UnsignedLessThan, sum, low));
            high = self.ins().iadd(cut, carry);
        }

        // The quotient's first bit is one of the top two. When it is packed, that bit adds one to the head.
        let is_aligned = self.ins().icmp_imm_s(IntCC::SignedLessThan, high, 0);
        let (top_bit, doubled) = (self.ins().ushr_imm_u(high, 63), self.ins().iadd(high, high));
        let (head, wide) = (self.ins().iadd(head, top_bit), self.ins().select(is_aligned, high, doubled));
        let up = if self.module.has_rounding_flag(Type::Double) { self.rounding_flag() } else { self.bit(wide, 7) };
        let (head, mantissa) = (self.ins().ishl_imm_u(head, FRACTION_BITS), self.ins().ushr_imm_u(wide, 8));
        let cut = self.ins().iadd(head, mantissa);
        self.ins().iadd(cut, up)
    }

    /// The mantissa at the top of a word.
    fn top_aligned(&mut self, double: clif::Value) -> clif::Value {
        let fraction = self.ins().ishl_imm_u(double, 8);
        self.ins().bor_imm_s(fraction, i64::MIN)
    }

    fn head(&mut self, double: clif::Value) -> clif::Value {
        self.ins().ushr_imm_u(double, FRACTION_BITS)
    }

    fn moderate_head(&mut self, double: clif::Value, aside: clif::Block) -> clif::Value {
        let (least, greatest) = MODERATE_EXPONENTS.into_inner();
        self.head_within(double, least.into()..=greatest.into(), aside)
    }

    fn head_within(&mut self, double: clif::Value, exponents: RangeInclusive<i64>, aside: clif::Block) -> clif::Value {
        let head = self.head(double);
        let exponent = self.ins().ireduce(types::I8, head);
        let above_least = self.ins().iadd_imm_s(exponent, -exponents.start());
        self.leave_if(IntCC::UnsignedGreaterThan, above_least, exponents.end() - exponents.start(), aside);
        head
    }

    fn leave_if(&mut self, relation: IntCC, value: clif::Value, constant: i64, aside: clif::Block) {
        let holds = self.ins().icmp_imm_u(relation, value, constant);
        self.branch_if(holds, aside);
    }

    /// 1 or 0, as a word.
    fn truth(&mut self, relation: IntCC, a: clif::Value, b: clif::Value) -> clif::Value {
        let holds = self.ins().icmp(relation, a, b);
        self.ins().uextend(types::I64, holds)
    }

    fn bit(&mut self, word: clif::Value, place: i64) -> clif::Value {
        let moved = self.ins().ushr_imm_u(word, place);
        self.ins().band_imm_s(moved, 1)
    }

    fn rounding_flag(&mut self) -> clif::Value {
        let frame = self.frame;
        self.ins().uload8(types::I64, MEMORY, frame, ROUNDING_FLAG)
    }

    fn set_rounding_flag(&mut self, up: clif::Value) {
        if self.module.has_rounding_flag(Type::Double) {
            let frame = self.frame;
            self.ins().istore8(MEMORY, up, frame, ROUNDING_FLAG);
        }
    }
}
