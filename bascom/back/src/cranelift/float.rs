//! Singles and doubles, in each arithmetic.
//!
//! Under IEEE the hardware does the work. A single of 1981 is held as the `f64` of the same value; its four operations
//! are the hardware's, rounded to 24 bits by an integer add and mask, with a test that sends the rare operands for which
//! the original would differ to a slow path. All else, and all but the simplest in cold code, is a call of BASLIB.

use abi::image::FRAME_ADDRESS;
use abi::{Arithmetic, error};
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self as clif, ConstantData, InstBuilder, types};

use super::imports::{BaslibEntry, Import};
use super::region::{SAME_BITS, Translator};
use front::kernel::Rounding;
use middle::ir::{EXACT_WHOLES, IntegerOp, Math, Op, Type, Value};

/// The bits of an `f64` that a single does not have.
const DROPPED_BITS: u64 = (1 << 29) - 1;
const HALF_A_LAST_PLACE: u64 = 1 << 28;

impl Translator<'_> {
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

    pub fn baslib(&mut self, entry: BaslibEntry, operands: &[clif::Value]) -> clif::Value {
        // As a constant, the frame stays out of the registers that a call destroys.
        let mut arguments = vec![self.integer(FRAME_ADDRESS as i64)];
        for (&operand, form) in operands.iter().zip(entry.operand_forms()) {
            arguments.push(self.in_form(operand, form));
        }
        let result = self.call(Import::Baslib(entry), &arguments).expect("BASLIB's routines have results");
        self.in_form(result, self.form(entry.result))
    }

    pub fn math(&mut self, math: Math, first: Value, second: Option<Value>) -> clif::Value {
        let (ty, a) = (self.module.ty(first), self.value(first));
        if let Some(result) = self.exact_unary(math, a) {
            return result;
        }
        let entry = BaslibEntry::math(self.module.arithmetic, math, ty);
        let operands: Vec<_> = [first].into_iter().chain(second).map(|operand| self.value(operand)).collect();
        let (math, b) = match second.and_then(|power| self.module.integer(power)) {
            Some(power) if math == Math::Scale => {
                let factor = (1_u64 << power) as f64;
                (
                    Math::Multiply,
                    Some(if ty == Type::Single { self.single(factor) } else { self.double(factor.to_bits()) }),
                )
            }
            _ => (math, operands.get(1).copied()),
        };
        let is_basic = matches!(math, Math::Add | Math::Subtract | Math::Multiply | Math::Divide);
        let (fast, is_rare) = match (self.module.arithmetic, b) {
            (Arithmetic::Ieee, Some(b)) if math == Math::Divide && second.is_some_and(|b| self.may_be_zero(b)) => {
                let zero = self.zero_like(b);
                (self.hardware(math, a, b), self.ins().fcmp(FloatCC::UnorderedOrEqual, b, zero))
            }
            (Arithmetic::Ieee, Some(b)) if is_basic => return self.hardware(math, a, b),
            (Arithmetic::Ieee, None) if math == Math::SquareRoot => {
                let (root, zero) = (self.ins().sqrt(a), self.zero_like(a));
                (root, self.ins().fcmp(FloatCC::LessThan, a, zero))
            }
            (Arithmetic::Bascom | Arithmetic::Mbasic, Some(b)) if is_basic && ty == Type::Single && self.is_hot() => {
                self.rounded_as_in_1981(math, a, b)
            }
            _ => return self.baslib(entry, &operands),
        };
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
            let single =
                translator.through_stub(BaslibEntry::math(translator.module.arithmetic, math, Type::Single), &operands);
            translator.ins().fcvt_to_sint_sat(types::I64, single)
        })
    }

    pub fn convert(&mut self, from: Value, to: Type) -> clif::Value {
        let (value, form) = (self.value(from), self.form(to));
        match self.module.ty(from) {
            Type::Integer if !form.is_int() => {
                let number = self.ins().fcvt_from_sint(form.lane_type(), value);
                self.in_form(number, form)
            }
            _ if self.module.arithmetic == Arithmetic::Ieee => self.in_form(value, form),
            from => self.baslib(BaslibEntry::conversion(self.module.arithmetic, from, to), &[value]),
        }
    }

    pub fn round_to_integer(&mut self, rounding: Rounding, from: Value) -> clif::Value {
        let (arithmetic, number) = (self.module.arithmetic, self.value(from));
        if !self.is_hot() || self.type_of(number).is_int() {
            return self.baslib(BaslibEntry::to_integer(arithmetic, rounding, self.module.ty(from)), &[number]);
        }
        let number = self.in_form(number, types::F64);
        if arithmetic == Arithmetic::Ieee {
            let is_no_number = self.ins().fcmp(FloatCC::Unordered, number, number);
            self.raise_if(is_no_number, error::OVERFLOW);
        }
        let moved = match (rounding, arithmetic) {
            (Rounding::Down, _) => self.ins().floor(number),
            (Rounding::Nearest, Arithmetic::Gw | Arithmetic::Ieee) => self.away_from_zero(number, 0.5_f64.next_down()),
            (Rounding::Nearest, Arithmetic::Bascom | Arithmetic::Mbasic) => {
                // They add a half and round the sum, which also takes the single just under +0.5 up to 1.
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

    /// The operations that need no rounding, where they need no call either.
    fn exact_unary(&mut self, math: Math, a: clif::Value) -> Option<clif::Value> {
        let is_packed = self.type_of(a).is_int();
        Some(match math {
            Math::Negate if is_packed => {
                // Zero has no sign.
                let negated = self.ins().bxor_imm_s(a, i64::MIN);
                self.ins().select(a, negated, a)
            }
            Math::Absolute if is_packed => self.ins().band_imm_s(a, i64::MAX),
            Math::Negate => self.ins().fneg(a),
            Math::Absolute => self.ins().fabs(a),
            Math::Floor if !is_packed => self.ins().floor(a),
            Math::Truncate if !is_packed => self.ins().trunc(a),
            _ => return None,
        })
    }

    fn away_from_zero(&mut self, number: clif::Value, distance: f64) -> clif::Value {
        let distance = self.ins().f64const(distance);
        let signed = self.ins().fcopysign(distance, number);
        self.ins().fadd(number, signed)
    }

    fn hardware(&mut self, math: Math, a: clif::Value, b: clif::Value) -> clif::Value {
        match math {
            Math::Add => self.ins().fadd(a, b),
            Math::Subtract => self.ins().fsub(a, b),
            Math::Multiply => self.ins().fmul(a, b),
            _ => self.ins().fdiv(a, b),
        }
    }

    /// The result, and a value that is not zero if it may be wrong. Each test catches results outside 2^-64..2^64, where
    /// overflow and underflow lie; a quotient's also catches zero, and so division by zero. A sum's also catches the two
    /// ways in which the original's short guard byte can show: dropped bits just under a half, and a tiny amount taken
    /// from a power of two.
    fn rounded_as_in_1981(&mut self, math: Math, a: clif::Value, b: clif::Value) -> (clif::Value, clif::Value) {
        let (a, b) = (self.in_form(a, types::F64X2), self.in_form(b, types::F64X2));
        let wide = self.hardware(math, a, b);
        let wide = self.ins().bitcast(types::I64X2, SAME_BITS, wide);
        let (half, kept) = (self.low_lane(types::I64X2, HALF_A_LAST_PLACE), self.low_lane(types::I64X2, !DROPPED_BITS));
        let raised = self.ins().iadd(wide, half);
        let result = self.ins().band(raised, kept);
        let result = self.ins().bitcast(types::F64X2, SAME_BITS, result);

        let bits = self.ins().extractlane(raised, 0);
        let (fields, carries, signs): (_, i64, i64) = match math {
            Math::Multiply => (self.ins().ushr_imm_u(bits, 52), 65, 0x380),
            Math::Divide => (self.ins().ushr_imm_u(bits, 52), -959, 0x780),
            _ => (self.ins().band_imm_s(bits, 0x7FF7_FFFF_DFC0_0000), 0x0410_0000_4040_0000, 0x3808_0000_2000_0000),
        };
        let carried = self.ins().iadd_imm_s(fields, carries);
        (result, self.ins().band_imm_s(carried, signs))
    }

    fn may_be_zero(&self, number: Value) -> bool {
        match *self.module.op(number) {
            Op::Single(constant) => constant.0 == 0.0,
            Op::Double(bits) => f64::from_bits(bits) == 0.0,
            _ => true,
        }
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
