//! Tests of sixteen bytes at a time. Each gives one bit for each byte, the first lowest.

pub const CHUNK: usize = 16;

pub type Chunk = [u8; CHUNK];

#[cfg(not(target_arch = "x86_64"))]
pub use portable::{at_most, equal};
#[cfg(target_arch = "x86_64")]
pub use sse2::{at_most, equal};

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    use super::{CHUNK, Chunk};

    fn bits(test: impl Fn(usize) -> bool) -> u32 {
        (0..CHUNK).map(|index| u32::from(test(index)) << index).sum()
    }

    #[inline]
    pub fn equal(left: Chunk, right: Chunk) -> u32 {
        bits(|index| left[index] == right[index])
    }

    #[inline]
    pub fn at_most(chunk: Chunk, limit: u8) -> u32 {
        bits(|index| chunk[index] <= limit)
    }
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    #![allow(unsafe_code)]

    use core::arch::x86_64::{_mm_cmpeq_epi8, _mm_min_epu8, _mm_movemask_epi8};

    use zerocopy::transmute;

    use super::{CHUNK, Chunk};

    #[inline]
    pub fn equal(left: Chunk, right: Chunk) -> u32 {
        // SAFETY: every x86-64 has SSE2.
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(transmute!(left), transmute!(right))) as u32 }
    }

    #[inline]
    pub fn at_most(chunk: Chunk, limit: u8) -> u32 {
        // SAFETY: every x86-64 has SSE2.
        equal(chunk, transmute!(unsafe { _mm_min_epu8(transmute!(chunk), transmute!([limit; CHUNK])) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_processors_tests_agree_with_the_portable_ones() {
        let chunk: Chunk = core::array::from_fn(|index| (index * 17) as u8);
        for byte in 0..=u8::MAX {
            assert_eq!(equal(chunk, [byte; CHUNK]), portable::equal(chunk, [byte; CHUNK]));
            assert_eq!(at_most(chunk, byte), portable::at_most(chunk, byte));
        }
    }
}
