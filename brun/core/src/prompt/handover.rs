//! The module of a [fresh run](abi::prompt::Part::FreshRun) cannot be entered again, so when the run pauses it hands
//! over all that a sequel needs.
//!
//! It is sent first to the code that publishes its variables, and then to each entry at which the run may go on. There
//! it opens the loops that it had kept to itself, and names the place by its mark. Until the sequel comes, such marks
//! stand where the entries stood.

use alloc::vec::Vec;

use abi::Entry;
use abi::program::Site;
use abi::prompt::HANDOVER_LINE;

use super::{Prompt, Slot};
use crate::errors::{Grow, Result, Stop, Traps, code};
use crate::program::Image;
use crate::run::{Parts, Run};
use crate::statements::loops::Loops;

pub struct Handover {
    /// Where the run may go on: behind each GOSUB, from the outermost; at the statement that has stopped; and by RESUME
    /// and RESUME NEXT. Any but the first kind may be [`Entry::NONE`].
    places: Vec<Entry>,
    /// How many of them have become marks. None until the variables are published.
    done: Option<usize>,
    /// Those that were on the stack, and those of the places that are done.
    loops: Loops,
}

impl Handover {
    /// The entry to go to next, if there is one.
    pub fn next(&mut self, run: &mut Run) -> Result<Option<Entry>> {
        // Control-C may have cut the last step short.
        *loops(run) = Loops::default();
        while let Some(done) = self.done {
            let Some(&place) = self.places.get(done) else { return Ok(None) };
            let Some(mark) = known_mark(&run.program.image, place) else { return Ok(Some(place)) };
            self.take(run, mark)?;
        }
        run.program.image.entry_of_line(HANDOVER_LINE).map(Some)
    }

    /// Takes what the module has answered at that entry.
    pub fn take(&mut self, run: &mut Run, mark: Entry) -> Result {
        if let Some(level) = self.done {
            self.places[level] = mark;
            self.loops.adopt(core::mem::take(loops(run)), level as u64)?;
        }
        self.done = Some(self.done.map_or(0, |done| done + 1));
        Ok(())
    }
}

impl Prompt {
    pub(super) fn begin_handover(&self, run: &mut Run, site: Option<Site>) -> Result<Handover> {
        let (image, mut places) = (&run.program.image, Vec::new());
        for &back in run.program.memory.gosub_stack() {
            places.try_push(gosub_of(image, back).ok_or(Stop::error(code::INTERNAL))?.next)?;
        }
        places.try_push(self.onward.or(site.map(|site| site.retry)).unwrap_or(Entry::NONE))?;
        let mut resumptions = [Entry::NONE; 2];
        self.change_resumptions(&mut run.traps, |entries| resumptions = *entries);
        places.try_extend(&resumptions)?;
        Ok(Handover { places, done: None, loops: core::mem::take(loops(run)) })
    }

    pub(super) fn finish_handover(&mut self, run: &mut Run, mut handover: Handover) {
        let [ref gosubs @ .., stopped, retry, next] = handover.places[..] else { unreachable!("the three are there") };
        run.program.memory.set_gosub_stack(gosubs);
        self.continuation = self.continuation.and(Some(stopped));
        self.change_resumptions(&mut run.traps, |entries| *entries = [retry, next]);
        handover.loops.sort_by_level();
        *loops(run) = handover.loops;
        self.has_marks = true;
    }

    /// Turns the marks into entries of the sequel, which has just come.
    pub(super) fn take_over(&mut self, Run { program, traps, .. }: &mut Run) {
        let find = |place: &mut Entry| {
            if *place != Entry::NONE {
                *place = program.image.entry_of_line(place.0 as u16).expect("a sequel lists every mark");
            }
        };
        self.gosubs.iter_mut().chain(&mut self.continuation).for_each(find);
        self.change_resumptions(traps, |entries| entries.iter_mut().for_each(find));
        self.has_marks = false;
    }

    /// Shows `change` where RESUME and RESUME NEXT go, if the handler is at work on an error of the program.
    fn change_resumptions(&self, traps: &mut Traps, change: impl FnOnce(&mut [Entry; 2])) {
        let (number, line) = (traps.number, traps.line);
        if self.failed_in == Some(Slot::Program)
            && let Ok(site) = traps.resume()
        {
            let mut entries = [site.retry, site.next];
            change(&mut entries);
            _ = traps.catch(Stop::error(number), Site { retry: entries[0], next: entries[1], ..site });
            (traps.number, traps.line) = (number, line);
        }
    }
}

fn loops(run: &mut Run) -> &mut Loops {
    Parts::of(run)
}

/// Where RESUME can really go back to a statement, the module lists its entry under the mark.
fn known_mark(image: &Image, entry: Entry) -> Option<Entry> {
    if entry == Entry::NONE {
        return Some(entry);
    }
    let mut listed = image.items(image.description.lines).iter();
    listed.find(|it| it.entry == entry).map(|it| Entry(it.line.into()))
}

/// The GOSUB that has put an entry on the stack.
fn gosub_of(image: &Image, back: Entry) -> Option<Site> {
    let returns = image.items(image.description.returns);
    let point = returns[returns.binary_search_by_key(&back.0, |point| point.entry.0).ok()?];
    image.items(image.description.sites).get(point.site as usize).copied()
}
