//! Seeded operands for property tests, with far more corners among them than chance would give.

use crate::mbf::Format;

pub struct Samples(fastrand::Rng);

impl Samples {
    pub fn with_seed(seed: u64) -> Samples {
        Samples(fastrand::Rng::with_seed(seed))
    }

    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        self.0.i32(low..=high)
    }

    /// A number of either sign, whose mantissa often starts or ends with a run of zeros or ones.
    pub fn with_exponent<T: Format>(&mut self, low: i32, high: i32) -> T {
        let mut bits = self.0.u64(..);
        for _ in 0..2 {
            let run = u64::MAX >> self.between(64 - T::WIDTH as i32, 63);
            bits = [bits | run, bits & !run, bits | !run, bits & run, bits, bits][self.between(0, 5) as usize];
        }
        T::pack(self.0.bool(), self.between(low, high), bits)
    }

    /// Any number, zero included.
    pub fn any<T: Format>(&mut self) -> T {
        if self.between(0, 50) == 0 { T::ZERO } else { self.with_exponent(1, 255) }
    }

    /// Two numbers, mostly close enough in size for both to count in a sum.
    pub fn pair<T: Format>(&mut self) -> (T, T) {
        let first: T = self.any();
        let reach = [0, 2, T::WIDTH as i32 + 4][self.between(0, 2) as usize];
        match self.between(0, 19) {
            0 => (first, first.negated()),
            1..6 => (first, self.any()),
            _ => {
                (first, self.with_exponent((first.exponent() - reach).max(1), (first.exponent() + reach).clamp(1, 255)))
            }
        }
    }
}
