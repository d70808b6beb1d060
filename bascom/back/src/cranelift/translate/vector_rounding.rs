//! The originals' four operations on two singles at a time. A lane has no slow path of its own, so the odd ways in
//! which sums are rounded are spelt out here, and only what is rarer still leaves the vectors.

use abi::Arithmetic;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};
use middle::ir::Math;

use super::Translator;
use super::rounding::{
    DROPPED_BITS, EIGHTH, EXPONENT, GW_SUM_TEST, HALF, PLACE, PRODUCT_TEST, QUARTER, QUOTIENT_TEST, RarityTest,
    SUM_TEST, ones,
};

/// The last place of the byte that the originals keep under a mantissa.
const GUARD_PLACE: i64 = PLACE >> 8;
/// In a difference that was cut short and has moved down a binade, and nearly is a half, these bits are all set.
const CUT_UNDER_A_POWER_OF_TWO: i64 = ones(22, 28) | ones(46, 51);

/// The bits of two floats, and of their sum or difference.
#[derive(Clone, Copy)]
struct Sum {
    math: Math,
    terms: [clif::Value; 2],
    wide: clif::Value,
}

impl Translator<'_, '_> {
    pub fn rounded_lanes(&mut self, math: Math, a: clif::Value, b: clif::Value, rest: clif::Block) -> clif::Value {
        let wide = self.operate(math, a, Some(b));
        let [a, b, wide] = [a, b, wide].map(|numbers| self.in_form(numbers, types::I64X2));
        let (raised, is_gw) = (self.plus(wide, HALF), self.module.arithmetic == Arithmetic::Gw);
        let raised = match math {
            Math::Add | Math::Subtract if is_gw => self.gw_sums(Sum { math, terms: [a, b], wide }, raised, rest),
            Math::Add | Math::Subtract => self.sums_of_1981(Sum { math, terms: [a, b], wide }, raised, rest),
            Math::Scale => {
                let rare = self.rare_lanes(wide, PRODUCT_TEST);
                self.give_up_if_any(rare, rest);
                return self.in_form(wide, types::F64X2);
            }
            _ => {
                let raised = if is_gw && math == Math::Multiply { self.raised_to_even(wide, EIGHTH) } else { raised };
                let rare = self.rare_lanes(raised, if math == Math::Multiply { PRODUCT_TEST } else { QUOTIENT_TEST });
                self.give_up_if_any(rare, rest);
                raised
            }
        };
        let result = self.masked(raised, !DROPPED_BITS);
        self.in_form(result, types::F64X2)
    }

    /// Cutting off the smaller term under the guard byte is the same as rounding a difference up to that byte.
    fn sums_of_1981(&mut self, sum: Sum, raised: clif::Value, rest: clif::Block) -> clif::Value {
        let rare = self.rare_lanes(raised, SUM_TEST);
        let is_rare = self.ins().vany_true(rare);
        self.unless_rare(raised, is_rare, |translator| {
            let (fields, all) = (
                translator.masked(raised, CUT_UNDER_A_POWER_OF_TWO),
                translator.in_both_lanes(CUT_UNDER_A_POWER_OF_TWO),
            );
            let (is_cut, rarer) =
                (translator.ins().icmp(IntCC::Equal, fields, all), translator.rare_lanes(raised, GW_SUM_TEST));
            let rarer = translator.ins().bor(rarer, is_cut);
            translator.give_up_if_any(rarer, rest);
            let is_difference = translator.is_difference(sum);
            let more = translator.masked(is_difference, GUARD_PLACE - 1);
            translator.ins().iadd(raised, more)
        })
    }

    /// A half goes to even. Of the bits that say what is one, a carry hides those under the third. A difference that
    /// has any of those hides the third too, and the second if it moves down a binade.
    fn gw_sums(&mut self, sum: Sum, raised: clif::Value, rest: clif::Block) -> clif::Value {
        let (lowest, zero) = (self.masked(sum.wide, EIGHTH - 1), self.in_both_lanes(0));
        let (is_short, is_difference) = (self.ins().icmp(IntCC::Equal, lowest, zero), self.is_difference(sum));
        let borrows = self.ins().band_not(is_difference, is_short);

        // Exponents lie in the upper halves of the lanes, and only halves have instructions to order them.
        let [a, b, own] = [sum.terms[0], sum.terms[1], sum.wide].map(|bits| self.masked(bits, EXPONENT));
        let [a, b] = [a, b].map(|exponent| self.in_form(exponent, types::I32X4));
        let [larger, smaller] = [self.ins().smax(a, b), self.ins().smin(a, b)].map(|it| self.in_form(it, types::I64X2));
        let stays = self.ins().icmp(IntCC::Equal, own, larger);

        let (if_stays, always) = (self.masked(stays, EIGHTH - 1), self.in_both_lanes(QUARTER | EIGHTH));
        let unless_borrows = self.ins().bor(if_stays, always);
        let (seen, quarter) = (self.ins().band_not(unless_borrows, borrows), self.masked(stays, QUARTER));
        let upper = self.plus(quarter, HALF);
        let seen = self.ins().bor(seen, upper);
        let excess = self.ins().band(raised, seen);
        let is_half = self.ins().icmp(IntCC::Equal, excess, zero);

        // Shifts by whole bytes can spoil the borrow: from one byte on if the result moves, and else from two.
        let (gap, byte_more) = (self.ins().isub(larger, smaller), self.masked(stays, 8 << 52));
        let farthest = self.plus(byte_more, 7 << 52);
        let (is_far, is_borrowed_half) =
            (self.ins().icmp(IntCC::SignedGreaterThan, gap, farthest), self.ins().band(is_half, borrows));
        let (doubt, rare) = (self.ins().band(is_far, is_borrowed_half), self.rare_lanes(sum.wide, GW_SUM_TEST));
        let rare = self.ins().bor(rare, doubt);
        self.give_up_if_any(rare, rest);
        let odd = self.masked(is_half, PLACE);
        self.ins().band_not(raised, odd)
    }

    fn is_difference(&mut self, Sum { math, terms: [a, b], .. }: Sum) -> clif::Value {
        let signs = self.ins().bxor(a, b);
        let differ = self.ins().sshr_imm_u(signs, 63);
        if math == Math::Subtract { self.ins().bnot(differ) } else { differ }
    }

    fn rare_lanes(&mut self, results: clif::Value, test: RarityTest) -> clif::Value {
        let fields = if test.fields == -1 { results } else { self.masked(results, test.fields) };
        let carried = self.plus(fields, test.carries);
        self.masked(carried, test.outcomes)
    }
}
