//! Small sets, of a size that is fixed beforehand.

use std::ops::BitOr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bits<const WORDS: usize>(pub [u32; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const CAPACITY: usize = WORDS * 32;
    pub const ALL: Self = Bits([u32::MAX; WORDS]);

    pub fn contains(self, bit: usize) -> bool {
        self.0[bit / 32] & 1 << (bit % 32) != 0
    }

    pub fn insert(&mut self, bit: usize) {
        self.0[bit / 32] |= 1 << (bit % 32);
    }

    pub fn without(self, other: Self) -> Self {
        Bits(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }
}

impl<const WORDS: usize> Default for Bits<WORDS> {
    fn default() -> Self {
        Bits([0; WORDS])
    }
}

impl<const WORDS: usize> BitOr for Bits<WORDS> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Bits(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}
