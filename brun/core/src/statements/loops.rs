//! An interpreter's stack of open FOR and WHILE loops, for those that the compiler cannot pair ahead of time.

use alloc::vec::Vec;

use crate::errors::{Grow, Result, code, fail};
use crate::program::Memory;

#[derive(Clone, Copy, Default)]
struct Loop {
    id: i64,
    is_while: bool,
    gosub_depth: u64,
    limit: f64,
    step: f64,
    tag: i64,
}

/// No loop is in it twice for one GOSUB level, so a program that keeps jumping out of loops does not fill it.
#[derive(Default)]
pub struct Loops(Vec<Loop>);

impl Loops {
    /// Adds loops as those of a GOSUB level, after which all must be [sorted](Self::sort_by_level).
    pub(crate) fn adopt(&mut self, others: Loops, gosub_depth: u64) -> Result {
        others.0.into_iter().try_for_each(|open| self.0.try_push(Loop { gosub_depth, ..open }))
    }

    pub(crate) fn sort_by_level(&mut self) {
        self.0.sort_by_key(|open| open.gosub_depth);
    }

    fn drop_deeper_than(&mut self, gosub_depth: u64) {
        let kept = self.0.iter().rposition(|open| open.gosub_depth <= gosub_depth).map_or(0, |last| last + 1);
        self.0.truncate(kept);
    }

    /// The index of the open loop that `wanted` stands for. A WHILE is not sought below a FOR.
    fn search(&mut self, wanted: Loop) -> Option<usize> {
        self.drop_deeper_than(wanted.gosub_depth);
        let is_in_reach = |open: &Loop| open.gosub_depth == wanted.gosub_depth && (open.is_while || !wanted.is_while);
        let mut reach = self.0.iter().enumerate().rev().take_while(|(_, open)| is_in_reach(open));
        reach.find(|(_, open)| open.is_while == wanted.is_while && [0, open.id].contains(&wanted.id)).map(|(at, _)| at)
    }

    fn open(&mut self, new: Loop) -> Result {
        if let Some(old) = self.search(new) {
            self.0.truncate(old);
        }
        self.0.try_push(new)
    }

    fn find(&mut self, wanted: Loop) -> Result<i64> {
        let error = if wanted.is_while { code::WEND_WITHOUT_WHILE } else { code::NEXT_WITHOUT_FOR };
        let Some(index) = self.search(wanted) else { return fail(error) };
        self.0.truncate(index + 1);
        Ok(self.current().tag)
    }

    fn current(&self) -> Loop {
        self.0.last().copied().unwrap_or_default()
    }
}

fn here(memory: &Memory, id: i64, is_while: bool) -> Loop {
    Loop { id, is_while, gosub_depth: memory.gosub_depth(), ..Loop::default() }
}

pub fn open_for((loops, memory): (&mut Loops, &Memory), id: i64, limit: f64, step: f64, tag: i64) -> Result {
    loops.open(Loop { limit, step, tag, ..here(memory, id, false) })
}

pub fn find_for((loops, memory): (&mut Loops, &Memory), id: i64) -> Result<i64> {
    loops.find(here(memory, id, false))
}

pub fn loop_limit(loops: &mut Loops) -> Result<f64> {
    Ok(loops.current().limit)
}

pub fn loop_step(loops: &mut Loops) -> Result<f64> {
    Ok(loops.current().step)
}

pub fn open_while((loops, memory): (&mut Loops, &Memory), id: i64) -> Result {
    loops.open(here(memory, id, true))
}

pub fn find_while((loops, memory): (&mut Loops, &Memory), id: i64) -> Result {
    loops.find(here(memory, id, true)).map(drop)
}

pub fn close_loop(loops: &mut Loops) -> Result {
    loops.0.pop();
    Ok(())
}

pub fn drop_inner_loops((loops, memory): (&mut Loops, &Memory)) -> Result {
    loops.drop_deeper_than(memory.gosub_depth());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn for_loop(id: i64, gosub_depth: u64) -> Loop {
        Loop { id, gosub_depth, tag: id * 10, ..Loop::default() }
    }

    #[test]
    fn a_next_sees_its_own_level_and_drops_later_loops() {
        let mut loops = Loops::default();
        [for_loop(1, 0), for_loop(2, 0), for_loop(3, 1)].into_iter().try_for_each(|new| loops.open(new)).unwrap();
        assert_eq!(loops.find(for_loop(2, 1)), fail(code::NEXT_WITHOUT_FOR));
        assert_eq!(loops.find(for_loop(0, 0)), Ok(20));
        assert_eq!(loops.find(for_loop(1, 0)), Ok(10));
        assert_eq!(loops.find(for_loop(2, 0)), fail(code::NEXT_WITHOUT_FOR));
    }

    #[test]
    fn opening_a_loop_again_does_not_grow_the_stack() {
        let mut loops = Loops::default();
        (0..100).try_for_each(|turn| loops.open(for_loop(1 + turn % 2, 0))).unwrap();
        assert_eq!(loops.0.len(), 2);
    }
}
