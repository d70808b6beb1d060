//! Copying, comparing and searching sixteen bytes at a time.

use core::arch::x86_64::{
    __m128i, _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_set1_epi8, _mm_storeu_si128,
};

use abi::Text;

const CHUNK: usize = Text::CHUNK;

/// Its tests give one bit for each byte, the first lowest.
#[derive(Clone, Copy)]
struct Chunk(__m128i);

impl Chunk {
    /// # Safety
    /// Sixteen bytes must be readable.
    unsafe fn load(from: *const u8) -> Chunk {
        // SAFETY: the caller's promise.
        Chunk(unsafe { _mm_loadu_si128(from.cast()) })
    }

    fn filled(byte: u8) -> Chunk {
        // SAFETY: every x86-64 has SSE2.
        Chunk(unsafe { _mm_set1_epi8(byte as i8) })
    }

    fn equals(self, other: Chunk) -> u32 {
        // SAFETY: every x86-64 has SSE2.
        unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(self.0, other.0)) as u32 }
    }

    fn at_most(self, byte: u8) -> u32 {
        // SAFETY: every x86-64 has SSE2.
        self.equals(Chunk(unsafe { _mm_min_epu8(self.0, Chunk::filled(byte).0) }))
    }
}

/// The first byte that passes a test, which is given for a chunk and for a byte.
#[inline(always)]
fn find(bytes: &[u8], in_chunk: impl Fn(Chunk) -> u32, is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
    let (chunks, tail) = bytes.as_chunks::<CHUNK>();
    for (index, chunk) in chunks.iter().enumerate() {
        // SAFETY: the chunk is whole.
        let found = in_chunk(unsafe { Chunk::load(chunk.as_ptr()) });
        if found != 0 {
            return Some(index * CHUNK + found.trailing_zeros() as usize);
        }
    }
    tail.iter().position(|&byte| is_wanted(byte)).map(|at| chunks.len() * CHUNK + at)
}

pub fn position(bytes: &[u8], wanted: u8) -> Option<usize> {
    find(bytes, |chunk| chunk.equals(Chunk::filled(wanted)), |byte| byte == wanted)
}

/// How many bytes come before the first control character.
pub fn printable_prefix(bytes: &[u8]) -> usize {
    find(bytes, |chunk| chunk.at_most(b' ' - 1), |byte| byte < b' ').unwrap_or(bytes.len())
}

/// A string as generated code passes it, with a readable chunk after its end. Two of them may overlap.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct PaddedText {
    start: *mut u8,
    length: usize,
}

impl PaddedText {
    /// Runs `check` on a copy of `text` with rubbish after it.
    #[cfg(test)]
    pub fn with<T>(text: &[u8], rubbish: u8, check: impl FnOnce(PaddedText) -> T) -> T {
        let mut buffer = [rubbish; Text::BUFFER];
        buffer[..text.len()].copy_from_slice(text);
        check(PaddedText { start: buffer.as_mut_ptr(), length: text.len() })
    }

    /// # Safety
    /// Nothing may write to the string while the result is in use.
    pub unsafe fn as_slice<'a>(self) -> &'a [u8] {
        // SAFETY: the type's promise, and the caller's.
        unsafe { core::slice::from_raw_parts(self.start, self.length) }
    }

    /// `offset` is at most the length.
    fn chunk(self, offset: usize) -> Chunk {
        debug_assert!(offset <= self.length);
        // SAFETY: a chunk that begins in the string or at its end is readable.
        unsafe { Chunk::load(self.start.add(offset)) }
    }

    fn byte(self, offset: usize) -> u8 {
        debug_assert!(offset < self.length + CHUNK);
        // SAFETY: as for `chunk`.
        unsafe { self.start.add(offset).read() }
    }

    /// The first of `count` places at which this string from `offset` on differs from `other`.
    fn mismatch(self, offset: usize, other: PaddedText, count: usize) -> Option<usize> {
        let mut done = 0;
        loop {
            let same = self.chunk(offset + done).equals(other.chunk(done)).trailing_ones() as usize;
            done += same;
            if done >= count {
                return None;
            } else if same < CHUNK {
                return Some(done);
            }
        }
    }
}

pub fn compare_text(left: PaddedText, right: PaddedText) -> i64 {
    match left.mismatch(0, right, left.length.min(right.length)) {
        Some(at) => i64::from(left.byte(at)) - i64::from(right.byte(at)),
        None => left.length as i64 - right.length as i64,
    }
}

pub fn find_text(start: i64, text: PaddedText, wanted: PaddedText) -> i64 {
    let mut offset = start.max(1) as usize - 1;
    let Some(last) = text.length.checked_sub(wanted.length).filter(|&last| offset <= last) else { return 0 };
    if wanted.length == 0 {
        return offset as i64 + 1;
    }
    let (head, tail) = (Chunk::filled(wanted.byte(0)), Chunk::filled(wanted.byte(wanted.length - 1)));
    while offset <= last {
        let mut candidates = text.chunk(offset).equals(head) & text.chunk(offset + wanted.length - 1).equals(tail);
        while candidates != 0 {
            let at = offset + candidates.trailing_zeros() as usize;
            if at > last {
                return 0;
            } else if wanted.length <= 2 || text.mismatch(at, wanted, wanted.length).is_none() {
                return at as i64 + 1;
            }
            candidates &= candidates - 1;
        }
        offset += CHUNK;
    }
    0
}

/// Where generated code wants a string to go.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Destination(pub(crate) *mut u8);

pub fn copy_text(to: Destination, text: PaddedText) {
    let mut offset = 0;
    while offset < text.length {
        // SAFETY: the destination is a buffer, with a chunk to spare.
        unsafe { _mm_storeu_si128(to.0.add(offset).cast(), text.chunk(offset).0) };
        offset += CHUNK;
    }
}

pub fn overwrite_text(to: Destination, text: PaddedText) {
    for offset in 0..text.length {
        // SAFETY: generated code has cut the text to fit.
        unsafe { to.0.add(offset).write(text.byte(offset)) };
    }
}

pub fn justify_left(field: PaddedText, text: PaddedText) {
    let kept = text.length.min(field.length);
    // SAFETY: the field is a variable's, so it is writable, and both parts lie in it.
    unsafe {
        field.start.copy_from(text.start, kept);
        field.start.add(kept).write_bytes(b' ', field.length - kept);
    }
}

pub fn justify_right(field: PaddedText, text: PaddedText) {
    let kept = text.length.min(field.length);
    // SAFETY: as in `justify_left`.
    unsafe {
        field.start.add(field.length - kept).copy_from(text.start, kept);
        field.start.write_bytes(b' ', field.length - kept);
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    /// Strings of two letters that are nearly alike, with lengths round each chunk's edge.
    fn samples() -> Vec<Vec<u8>> {
        let lengths = [0, 1, 2, 3, 15, 16, 17, 32, 33, 255];
        let with_odd_byte = |length, odd| (0..length).map(|at| if at == odd { 200 } else { b'a' }).collect();
        lengths.iter().flat_map(|&length| lengths.map(|odd| with_odd_byte(length, odd))).collect()
    }

    fn on_both<T>(left: &[u8], right: &[u8], check: impl FnOnce(PaddedText, PaddedText) -> T) -> T {
        PaddedText::with(left, b'a', |left| PaddedText::with(right, 200, |right| check(left, right)))
    }

    #[test]
    fn comparing_and_searching_agree_with_slices() {
        let samples = samples();
        for (left, right) in samples.iter().flat_map(|left| samples.iter().map(move |right| (left, right))) {
            assert_eq!(on_both(left, right, compare_text).cmp(&0), left.cmp(right));
            for start in [1, 2, 17] {
                let expected = (start..=left.len() + 1).find(|at| left[at - 1..].starts_with(right)).unwrap_or(0);
                assert_eq!(on_both(left, right, |left, right| find_text(start as i64, left, right)), expected as i64);
            }
        }
    }

    #[test]
    fn the_printable_prefix_ends_at_a_control_character() {
        for at in 0..40 {
            let mut bytes = [200; 40];
            bytes[at] = 31;
            assert_eq!((printable_prefix(&bytes), printable_prefix(&bytes[..at])), (at, at));
        }
    }
}
