//! Recognises `X - INT(X / M) * M` for whole numbers, which is how programs without integers write MOD.

use super::Intervals;
use super::interval::Interval;
use crate::ir::{Math, Module, Op, Type, Value};

/// How far BASCOM's reciprocal of a constant may be off, as a share of it.
const RECIPROCAL_ERROR: f64 = 1.0 / (1 << 24) as f64;

pub struct Remainder {
    pub dividend: Value,
    /// Where the divisor is a power of two, the bits of the dividend that are left.
    pub mask: Option<i64>,
    pub range: Interval,
}

impl Remainder {
    pub fn at(module: &Module, value: Value, ranges: &Intervals) -> Option<Remainder> {
        let Op::Math(Math::Subtract, dividend, Some(multiple)) = *module.op(value) else { return None };
        let (quotient, factor, divisor) = match *module.op(multiple) {
            Op::Math(Math::Multiply, a, Some(b)) => {
                let (quotient, factor) =
                    if matches!(module.op(a), Op::Math(Math::Floor, ..)) { (a, b) } else { (b, a) };
                (quotient, Some(factor), ranges[factor])
            }
            Op::Math(Math::Scale, quotient, Some(power)) => (quotient, None, ranges[power].mapped(f64::exp2, true)),
            _ => return None,
        };
        let (ty, size) = (module.ty(value), ranges[dividend].magnitude() + divisor.high);
        let exact = Interval::exact(ty.precision());
        if !(ranges[dividend].whole && divisor.is_within(Interval { low: 1.0, ..exact })) {
            return None;
        }
        let Op::Math(Math::Floor, ratio, _) = *module.op(quotient) else { return None };
        let is_power_of_two = divisor.constant().is_some_and(|divisor| (divisor as u64).is_power_of_two());
        let divides_truly = match *module.op(ratio) {
            Op::Math(Math::Divide | Math::DivideDifference, a, Some(b)) if a == dividend => {
                let is_divisor = Some(b) == factor || divisor.constant().is_some() && ranges[b] == divisor;
                is_divisor.then_some(!module.has_rounding_flag(ty))?
            }
            Op::Math(Math::Multiply, a, Some(b)) if a == dividend && ty == Type::Single => {
                let error = (ranges[b].constant()? * divisor.constant()? - 1.0).abs();
                (error <= RECIPROCAL_ERROR).then_some(is_power_of_two && error == 0.0)?
            }
            _ => return None,
        };

        // The codes of large doubles have lost their low bits' meaning; those of large singles have none set.
        let is_masked = divides_truly && is_power_of_two && (ty == Type::Single || size <= exact.high);
        let error = if is_masked || divides_truly && size <= exact.high { 0.0 } else { 1.0 + size * slack(ty) };
        let range = Interval::wholes(0.0, divisor.high - 1.0).blurred(error).as_float();
        Some(Remainder { dividend, mask: is_masked.then_some(divisor.high as i64 - 1), range })
    }
}

/// More than the share of the dividend that the three roundings can move a remainder by.
fn slack(ty: Type) -> f64 {
    16.0 / Interval::exact(ty.precision()).high
}
