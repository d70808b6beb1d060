//! What the linker prints after a line and at the end, laid out as LINK-80 does it.

use std::collections::BTreeMap;
use std::ops::Range;

use l80_elf::{Link, Part, Runtime};

use crate::linker::Linker;
use crate::text::{Radix, columns};

const PER_LINE: usize = 3;

pub struct Report<'a> {
    linker: &'a Linker,
    program: Option<&'a Link<'a>>,
    radix: Radix,
}

impl<'a> Report<'a> {
    pub fn new(linker: &'a Linker, program: Option<&'a Link<'a>>, radix: Radix) -> Self {
        Self { linker, program, radix }
    }

    /// After a line that loads a file, and for `/U` and `/M`.
    pub fn progress(&self, with_map: bool) -> String {
        let requests = columns(self.linker.requests().map(|name| format!(" {name}\tRQUEST")), PER_LINE, "\n");
        [self.areas(with_map), requests, self.undefined(), "\n".into()].concat()
    }

    /// For `/E` and `/G`. The last line has the start address, the end, and the last page in use.
    pub fn summary(&self, with_map: bool) -> String {
        let memory = &self.linker.memory;
        let (start, end, pages) = match self.program {
            Some(program) => {
                (program.entry(), program.code().end, (program.code().end - program.code().start).div_ceil(256))
            }
            None => (
                memory.start.unwrap_or(0).into(),
                memory.data_span().end as u64,
                memory.span().end.saturating_sub(1) as u64 >> 8,
            ),
        };
        let (start, end) = (self.radix.show(start), self.radix.show(end));
        format!("{}{}[{start}\t{end}\t{pages:5}]\n", self.areas(with_map), self.undefined())
    }

    fn areas(&self, with_map: bool) -> String {
        let memory = &self.linker.memory;
        let widen = |span: Range<usize>| span.start as u64..span.end as u64;
        let areas = [
            ("Data", Some(widen(memory.data_span()))),
            ("Program", memory.program_span().map(widen)),
            ("Native", self.program.map(Link::code)),
        ];
        let lines = areas.into_iter().filter_map(|(label, span)| {
            let Range { start, end } = span?;
            Some(format!("{label}\t{}\t{}\t<{:5}>\n", self.radix.show(start), self.radix.show(end), end - start))
        });
        lines.chain(["\n".into()]).chain(with_map.then(|| self.map())).collect()
    }

    /// The COMMON blocks, the program's globals, and what it takes from each part of the runtime.
    fn map(&self) -> String {
        let memory = &self.linker.memory;
        let blocks = memory.blocks().collect::<BTreeMap<_, _>>().into_iter();
        let blocks = blocks
            .map(|(name, block)| format!("/{name}/\t{}\t<{:5}>", self.radix.show(block.start as u64), block.len()));
        let native = self.program.map(Link::globals).unwrap_or_default();
        let in_part = |part| {
            native
                .iter()
                .filter(move |global| global.part == part)
                .map(|global| (global.name.to_owned(), global.address))
        };
        let own = memory.defined().map(|(name, value)| (name.to_string(), value.into())).chain(in_part(Part::Program));
        let mut text = columns(blocks, 1, "\n") + &self.globals(own);
        if let Some(runtime) = self.linker.runtime() {
            if runtime == Runtime::Shared {
                text += &format!("In BRUN:\n{}", self.globals(in_part(Part::Brun)));
            }
            text += &format!("From {}:\n{}", runtime.library(), self.globals(in_part(Part::Library)));
        }
        text
    }

    fn globals(&self, globals: impl Iterator<Item = (String, u64)>) -> String {
        let mut globals = Vec::from_iter(globals);
        globals.sort_unstable();
        let entries = globals.into_iter().map(|(name, address)| format!(" {name}\t{}", self.radix.show(address)));
        columns(entries, PER_LINE, "\n") + "\n"
    }

    /// The undefined globals, and how much of the 8080's memory is left in one piece.
    fn undefined(&self) -> String {
        let mut undefined = self.linker.undefined();
        undefined.extend(
            self.program.iter().flat_map(|program| program.undefined()).map(|native| (native.symbol.into(), 0)),
        );
        let entries = undefined.iter().map(|(name, &reference)| format!("-{name}\t{}", self.radix.show(reference)));
        let mut text = columns(entries, PER_LINE, "\n");
        if !undefined.is_empty() {
            text += &format!("{:5} Undefined Global(s)\n", undefined.len());
        }
        text + &format!("{:5} Bytes Free\n", self.linker.memory.free().len())
    }
}
