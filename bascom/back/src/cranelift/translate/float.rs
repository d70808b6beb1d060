//! Singles and doubles: the processor's operations on them, and calls of BASLIB.

use abi::error;
use abi::image::FRAME_ADDRESS;
use baslib::entries::{Entry, Precision};
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self as clif, ConstantData, InstBuilder, types};
use middle::ir::{EXACT_WHOLES, Guard, IntegerOp, IntegerRounding, Math, Type, Value};

use super::{SAME_BITS, Translator};
use crate::cranelift::imports::{Import, baslib_types};

/// The bits of an `f64` that a single does not have.
const DROPPED_BITS: u64 = (1 << 29) - 1;
const HALF_A_LAST_PLACE: u64 = 1 << 28;

/// Finds the rare results in three instructions: they are those for which `(fields + carries) & outcomes` is not zero.
///
/// The fields are bits of the `f64` result, once half a last place has been added to it. Bits 52 to 62 are its exponent
/// E, which is 1023 for 1.0; a single keeps bits 29 to 51 of the fraction.
struct RarityTest {
    carries: i64,
    outcomes: i64,
}

/// On the bits from E up. A result in 2^-64..2^64 is far from overflow and underflow. Its E lies in 959..1087, so that
/// E + 65 lies in 1024..1152, where bits 7 to 9 are clear. They are clear too for a result of zero, whose E is 0, but
/// for no other E that can come of two singles.
const PRODUCT_TEST: RarityTest = RarityTest { carries: 1024 - 959, outcomes: 0b0111 << 7 };
/// The same, but E - 959 must lie in 0..128, with bit 10 clear too. That leaves out zero and infinity, and with them a
/// division by zero.
const QUOTIENT_TEST: RarityTest = RarityTest { carries: -959, outcomes: 0b1111 << 7 };

/// The originals cut the smaller term off eight bits under the larger one's last place. That shows in two cases, in
/// each of which a field is all ones: the dropped bits were just under a half (bits 22 to 28), or a tiny amount was
/// taken from a power of two (bits 30 to 50). One is added to each field, and carries into the cleared bit above it
/// only then.
const SUM_FIELDS: i64 = ones(22, 28) | ones(30, 50) | ones(52, 62);
/// The exponent is tested as a product's is, where it stands.
const SUM_TEST: RarityTest = RarityTest {
    carries: 1 << 22 | 1 << 30 | PRODUCT_TEST.carries << 52,
    outcomes: 1 << 29 | 1 << 51 | PRODUCT_TEST.outcomes << 52,
};

/// The bits from `low` to `high`, both included.
const fn ones(low: u32, high: u32) -> i64 {
    ((1 << (high - low + 1)) - 1) << low
}

impl Translator<'_, '_> {
    pub fn single(&mut self, number: f64) -> clif::Value {
        match self.form(Type::Single) {
            types::F32 => self.ins().f32const(number as f32),
            types::F64 => self.ins().f64const(number),
            _ => self.low_lane(types::F64X2, number.to_bits()),
        }
    }

    pub fn double(&mut self, bits: u64) -> clif::Value {
        match self.form(Type::Double) {
            types::F64 => self.ins().f64const(f64::from_bits(bits)),
            _ => self.integer(bits as i64),
        }
    }

    pub fn baslib(&mut self, entry: Entry, a: Value, b: Option<Value>) -> clif::Value {
        // As a constant, the frame stays out of the registers that a call destroys.
        let mut arguments = vec![self.integer(FRAME_ADDRESS as i64)];
        for (operand, form) in [a].into_iter().chain(b).zip(baslib_types(self.input, entry).0) {
            arguments.push(self.value_as(operand, form));
        }
        let result = self.call(Import::Baslib(entry), &arguments).expect("BASLIB's routines have results");
        self.in_form(result, self.form(Type::of_kind(entry.result())))
    }

    pub fn negate(&mut self, number: Value) -> clif::Value {
        let number = self.value(number);
        if !self.type_of(number).is_int() {
            return self.ins().fneg(number);
        }
        // Zero has no sign.
        let negated = self.ins().bxor_imm_s(number, i64::MIN);
        self.ins().select(number, negated, number)
    }

    pub fn absolute(&mut self, number: Value) -> clif::Value {
        let number = self.value(number);
        if self.type_of(number).is_int() { self.ins().band_imm_s(number, i64::MAX) } else { self.ins().fabs(number) }
    }

    pub fn hardware(&mut self, math: Math, a: Value, b: Option<Value>) -> clif::Value {
        let b = b.map(|b| self.second_operand(math, a, b));
        self.operate(math, self.value(a), b)
    }

    pub fn guarded(&mut self, guard: Guard, math: Math, a: Value, b: Option<Value>) -> clif::Value {
        let (first, second) = (self.value(a), b.map(|b| self.second_operand(math, a, b)));
        let (fast, is_rare) = match (guard, second) {
            (Guard::ZeroDivisor, Some(divisor)) => {
                let zero = self.zero_like(divisor);
                (self.operate(math, first, second), self.ins().fcmp(FloatCC::UnorderedOrEqual, divisor, zero))
            }
            (Guard::NegativeOperand, None) => {
                let (result, zero) = (self.operate(math, first, None), self.zero_like(first));
                (result, self.ins().fcmp(FloatCC::LessThan, first, zero))
            }
            (Guard::RoundingOf1981, Some(second)) => self.rounded_as_in_1981(math, first, second),
            _ => unreachable!("{guard:?} is no guard for {math:?}"),
        };
        let entry = Entry::Math(math, self.module.ty(a).precision());
        let operands: Vec<_> = [a].into_iter().chain(b).map(|operand| self.value(operand)).collect();
        self.unless_rare(fast, is_rare, |translator| translator.through_stub(entry, &operands))
    }

    /// Whole singles are added and multiplied as integers for as long as singles would be exact.
    pub fn rounded(&mut self, op: IntegerOp, a: Value, b: Value) -> clif::Value {
        let math = match op {
            IntegerOp::Add => Math::Add,
            IntegerOp::Subtract => Math::Subtract,
            _ => Math::Multiply,
        };
        let exact = self.arithmetic(op, a, b);
        let too_large = self.is_outside(exact, -EXACT_WHOLES, EXACT_WHOLES);
        self.unless_rare(exact, too_large, |translator| {
            let operands = [a, b].map(|whole| translator.convert(whole, Type::Single));
            let single = translator.through_stub(Entry::Math(math, Precision::Single), &operands);
            translator.ins().fcvt_to_sint_sat(types::I64, single)
        })
    }

    pub fn convert(&mut self, from: Value, to: Type) -> clif::Value {
        let (mut number, form) = (self.value(from), self.form(to));
        if self.module.ty(from) == Type::Integer {
            number = self.ins().fcvt_from_sint(form.lane_type(), number);
        }
        self.in_form(number, form)
    }

    pub fn round_to_integer(&mut self, rounding: IntegerRounding, may_be_nan: bool, from: Value) -> clif::Value {
        let number = self.value_as(from, types::F64);
        if may_be_nan {
            let is_nan = self.ins().fcmp(FloatCC::Unordered, number, number);
            self.raise_if(is_nan, error::OVERFLOW);
        }
        let moved = match rounding {
            IntegerRounding::Down => self.ins().floor(number),
            IntegerRounding::Nearest => self.away_from_zero(number, 0.5_f64.next_down()),
            IntegerRounding::NearestOf1981 => {
                // Half the distance from 0.5 to the single under it. The two cancel below zero, and add up above.
                let nudge = 0.5_f64.powi(26);
                let (moved, nudge) = (self.away_from_zero(number, 0.5 + nudge), self.ins().f64const(nudge));
                self.ins().fadd(moved, nudge)
            }
        };
        let integer = self.ins().fcvt_to_sint_sat(types::I64, moved);
        let outside = self.is_outside(integer, i16::MIN.into(), i16::MAX.into());
        self.raise_if(outside, error::OVERFLOW);
        integer
    }

    /// An integer that is ordered as a double of 1981 is, which is a sign and a magnitude.
    pub fn ordering_key(&mut self, double: clif::Value) -> clif::Value {
        let sign = self.ins().sshr_imm_u(double, 63);
        let flip = self.ins().ushr_imm_u(sign, 1);
        self.ins().bxor(double, flip)
    }

    /// As the processor takes it, which scales by multiplying.
    fn second_operand(&mut self, math: Math, a: Value, b: Value) -> clif::Value {
        let Some(power) = self.module.integer(b).filter(|_| math == Math::Scale) else { return self.value(b) };
        let factor = (1_u64 << power) as f64;
        if self.module.ty(a) == Type::Single { self.single(factor) } else { self.double(factor.to_bits()) }
    }

    fn operate(&mut self, math: Math, a: clif::Value, b: Option<clif::Value>) -> clif::Value {
        match (math, b) {
            (Math::Add, Some(b)) => self.ins().fadd(a, b),
            (Math::Subtract, Some(b)) => self.ins().fsub(a, b),
            (Math::Multiply | Math::Scale, Some(b)) => self.ins().fmul(a, b),
            (Math::Divide | Math::DivideDifference, Some(b)) => self.ins().fdiv(a, b),
            (Math::Floor, None) => self.ins().floor(a),
            (Math::Truncate, None) => self.ins().trunc(a),
            (Math::SquareRoot, None) => self.ins().sqrt(a),
            _ => unreachable!("the processor has no {math:?}"),
        }
    }

    /// The result, rounded to 24 bits by an integer add and a mask; and a value that is not zero if it may be wrong.
    fn rounded_as_in_1981(&mut self, math: Math, a: clif::Value, b: clif::Value) -> (clif::Value, clif::Value) {
        let (a, b) = (self.in_form(a, types::F64X2), self.in_form(b, types::F64X2));
        let wide = self.operate(math, a, Some(b));
        let wide = self.ins().bitcast(types::I64X2, SAME_BITS, wide);
        let (half, kept) = (self.low_lane(types::I64X2, HALF_A_LAST_PLACE), self.low_lane(types::I64X2, !DROPPED_BITS));
        let raised = self.ins().iadd(wide, half);
        let result = self.ins().band(raised, kept);
        let result = self.ins().bitcast(types::F64X2, SAME_BITS, result);

        let bits = self.ins().extractlane(raised, 0);
        let (fields, test) = match math {
            Math::Multiply | Math::Scale => (self.ins().ushr_imm_u(bits, 52), PRODUCT_TEST),
            Math::Divide | Math::DivideDifference => (self.ins().ushr_imm_u(bits, 52), QUOTIENT_TEST),
            _ => (self.ins().band_imm_s(bits, SUM_FIELDS), SUM_TEST),
        };
        let carried = self.ins().iadd_imm_s(fields, test.carries);
        (result, self.ins().band_imm_s(carried, test.outcomes))
    }

    fn away_from_zero(&mut self, number: clif::Value, distance: f64) -> clif::Value {
        let distance = self.ins().f64const(distance);
        let signed = self.ins().fcopysign(distance, number);
        self.ins().fadd(number, signed)
    }

    fn zero_like(&mut self, value: clif::Value) -> clif::Value {
        if self.type_of(value) == types::F32 { self.ins().f32const(0.0) } else { self.ins().f64const(0.0) }
    }

    /// The other lane is zero, here and in every vector, so that it never slows the hardware with a tiny number.
    fn low_lane(&mut self, ty: clif::Type, bits: u64) -> clif::Value {
        let constant = self.cursor.func.dfg.constants.insert(ConstantData::from(&u128::from(bits).to_le_bytes()[..]));
        self.ins().vconst(ty, constant)
    }
}
