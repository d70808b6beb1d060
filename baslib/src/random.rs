//! RND and RANDOMIZE.

use core::hint::cold_path;

use crate::functions::accurate::power_of_two;
use crate::mbf::single::{self, from_bytes, round, table};
use crate::mbf::{Format, double};
use crate::{Bascom, Number};

const MULTIPLIERS: [f64; 8] =
    table([0x99CA_4A35, 0x9876_1C39, 0x98B3_9522, 0x9847_DD0A, 0x9999_D153, 0x989F_1A0A, 0x98CD_BC65, 0x983E_77D6]);
/// The counter skips 0.
const ADDENDS: [f64; 4] = table([0, 0x6846_B168, 0x6992_E999, 0x6875_D110]);
/// From this size on, which nearly every product has, a sum ignores the addends.
const ADDEND_IS_IGNORED: f64 = 2.0;
/// After this many numbers the bytes get an extra nudge.
const NUDGE_PERIOD: u8 = 171;

/// The generator of BASCOM and BASIC-80, which IEEE arithmetic keeps.
#[derive(Clone, Debug)]
pub struct Random {
    now: State,
    /// A step is a long chain of dependent instructions. Made one call early, it keeps no caller waiting.
    ahead: Option<State>,
}

#[derive(Clone, Copy, Debug)]
struct State {
    last: f64,
    multiplier: u8,
    addend: u8,
    draws: u8,
}

impl Random {
    /// The state at the start of a run.
    pub const START: Self =
        Self { now: State { last: from_bytes(0x804F_C752), multiplier: 0, addend: 0, draws: 0 }, ahead: None };

    /// `RND(argument)`; a bare `RND` is `RND(1)`.
    #[inline]
    pub fn rnd(&mut self, argument: f64) -> f64 {
        if argument > 0.0 {
            let now = self.ahead.unwrap_or_else(|| {
                cold_path();
                self.now.next()
            });
            *self = Self { now, ahead: Some(now.next()) };
        } else if argument < 0.0 {
            self.now = State { multiplier: u8::MAX, addend: u8::MAX, draws: u8::MAX, ..self.now }.shuffled(argument);
            self.ahead = None;
        }
        self.now.last
    }

    /// Replaces two bytes of the state and leaves the counters, so the same seed need not repeat a sequence.
    pub fn randomize(&mut self, seed: i16) {
        let last = from_bytes(single::to_bytes(self.now.last) & 0xFF00_00FF | u64::from(seed as u16) << 8);
        *self = Self { now: State { last, ..self.now }.next(), ahead: None };
    }
}

impl State {
    #[inline(always)]
    fn next(mut self) -> State {
        self.multiplier = self.multiplier.wrapping_add(1) % 8;
        self.addend = (self.addend.wrapping_add(1) % 4).max(1);
        let product = round(self.last * MULTIPLIERS[usize::from(self.multiplier)]);
        if product.abs() >= ADDEND_IS_IGNORED {
            return self.shuffled(product);
        }
        cold_path();
        // Numbers this small cannot overflow.
        self.shuffled(single::add::<Bascom>(product, ADDENDS[usize::from(self.addend)]).unwrap_or(product))
    }

    /// Makes the next number out of the bytes of `x`, the lowest first.
    #[inline(always)]
    fn shuffled(mut self, x: f64) -> State {
        let bytes = single::to_bytes(x) as u32;
        let mut fraction = (bytes << 8).swap_bytes() << 8 ^ 0x4F00_0000 | bytes >> 24;
        self.draws = self.draws.wrapping_add(1);
        if self.draws == NUDGE_PERIOD {
            cold_path();
            self.draws = 0;
            let [high, middle, low, guard] = fraction.to_be_bytes();
            fraction = u32::from_be_bytes([high.wrapping_add(1), middle.wrapping_sub(1), low.wrapping_add(1), guard]);
        }
        State { last: round(f64::from(fraction) * power_of_two(-32)), ..self }
    }
}

/// The generator of GW-BASIC: linear congruential, with 24 bits.
#[derive(Clone, Debug)]
pub struct GwRandom {
    state: u32,
}

impl GwRandom {
    /// The state at the start of a run, and after CLEAR.
    pub const START: Self = Self { state: 0x4F_C752 };

    /// `RND(argument)`; a bare `RND` is `RND(1)`.
    #[inline]
    pub fn rnd(&mut self, argument: f64) -> f64 {
        if argument < 0.0 {
            self.state = argument.mantissa() as u32;
        }
        if argument != 0.0 {
            self.state = self.state.wrapping_mul(214_013).wrapping_add(2_531_011) % (1 << 24);
        }
        f64::from(self.state) * power_of_two(-24)
    }

    /// The seed is a number of [`Gw`](crate::Gw)'s arithmetic, and its type matters.
    pub fn randomize(&mut self, seed: Number) {
        let folded = |top_bytes: u64| (top_bytes >> 16 ^ top_bytes) as u16;
        let word = match seed {
            Number::Integer(n) => n as u16,
            Number::Single(x) => folded(single::to_bytes(x)),
            Number::Double(x) => folded(double::to_bytes(x) >> 32),
        };
        self.state = u32::from(word) << 8 | self.state & 0xFF;
        self.rnd(1.0);
    }
}
