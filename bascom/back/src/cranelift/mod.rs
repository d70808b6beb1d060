//! From the IR to an object file. This is the only part of the compiler that knows Cranelift, and it only translates:
//! every decision has been made.

mod address;
mod bulk;
mod control;
mod debug;
mod descriptor;
mod float;
mod imports;
mod instruction;
mod layout;
mod object_file;
mod region;
mod slow_path;

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};

use crate::{Compiled, Dump, Options, TooLarge};
use front::index::Id;
use front::kernel;
use imports::{Import, Imports};
use layout::Layout;
use middle::ir::{Module, SiteId};
use middle::lower::Homes;

/// One function's machine code.
struct Code {
    bytes: Vec<u8>,
    alignment: u32,
    references: Vec<Reference>,
    spans: Vec<(u32, SiteId)>,
    clif: String,
}

/// Four bytes of code that hold the distance to something.
struct Reference {
    offset: u32,
    to: Import,
    addend: i64,
}

pub fn generate(
    program: &kernel::Program,
    module: &Module,
    homes: &Homes,
    options: &Options,
) -> Result<Compiled, TooLarge> {
    let layout = Layout::of(module)?;
    let isa = x86_64(options);
    let keep_clif = options.dump == Some(Dump::Clif);
    let regions = side_by_side(layout.regions.len(), |context, index| {
        compile(context, &isa, region::translate(module, &layout, index), keep_clif)
    });

    let wanted: BTreeSet<_> =
        regions.iter().flat_map(|code| &code.references).filter_map(|to| to.to.slow_path()).collect();
    let mut context = Context::new();
    let slow_paths =
        wanted.into_iter().map(|entry| (entry, compile(&mut context, &isa, slow_path::stub(entry), keep_clif)));
    let slow_paths: Vec<_> = slow_paths.collect();

    let description = descriptor::Description { program, module, homes, layout: &layout, options };
    Ok(object_file::write(&description, &regions, &slow_paths))
}

/// The x86-64-v2 level, whatever the machine that compiles: programs are made to be copied.
fn x86_64(options: &Options) -> OwnedTargetIsa {
    const KNOWN: &str = "Cranelift knows its own settings";
    let mut shared = settings::builder();
    shared.set("opt_level", "speed").expect(KNOWN);
    shared.set("unwind_info", "false").expect(KNOWN);
    shared.set("enable_verifier", &options.verify.to_string()).expect(KNOWN);
    shared.set("machine_code_cfg_info", "true").expect(KNOWN);
    let mut isa = isa::lookup_by_name("x86_64-unknown-linux-gnu").expect(KNOWN);
    isa.enable("x86-64-v2").expect(KNOWN);
    isa.finish(settings::Flags::new(shared)).expect(KNOWN)
}

/// Does the jobs on all cores, and gives their results in order.
fn side_by_side(count: usize, job: impl Fn(&mut Context, usize) -> Code + Sync) -> Vec<Code> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut context = Context::new();
        let indices =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < count);
        indices.map(|index| (index, job(&mut context, index))).collect::<Vec<_>>()
    };
    let threads = if count > 1 { std::thread::available_parallelism().map_or(1, usize::from).min(count) } else { 1 };
    let mut done = std::thread::scope(|scope| {
        // If a thread cannot be had, the others take its share.
        let others: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let mut done = work();
        for other in others {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, code)| code).collect()
}

fn compile(
    context: &mut Context,
    isa: &OwnedTargetIsa,
    (function, imports): (Function, Imports),
    keep_clif: bool,
) -> Code {
    let clif = if keep_clif { format!("{}{function}", imports.legend()) } else { String::new() };
    context.clear();
    context.func = function;
    if let Err(error) = context.compile(&**isa, &mut ControlPlane::default()) {
        panic!("Cranelift refuses our code: {:?}\n{}", error.inner, error.func);
    }
    let compiled = context.compiled_code().expect("it has just been compiled");
    let buffer = &compiled.buffer;
    let references = buffer.relocs().iter().map(|reloc| match reloc.target {
        FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
            Reference { offset: reloc.offset, to: imports.named(&context.func, name), addend: reloc.addend }
        }
        ref other => unreachable!("we import no {other:?}"),
    });
    // Code without a site belongs to the next that has one, from the start of its block at most. The function's opening
    // belongs to none.
    let block_start =
        |at: u32| compiled.bb_starts[..compiled.bb_starts.partition_point(|&start| start <= at)].last().copied();
    let placed = || buffer.get_srclocs_sorted().iter().filter(|span| !span.loc.is_default());
    let opening = placed().take(1).map(|span| block_start(span.start).filter(|&start| start > 0).unwrap_or(span.start));
    let gaps = opening.chain(placed().map(|span| span.end));
    let spans = gaps
        .zip(placed())
        .map(|(gap, span)| (gap.max(block_start(span.start).unwrap_or(0)), SiteId::new(span.loc.bits() as usize)));
    Code {
        bytes: buffer.data().to_vec(),
        alignment: buffer.alignment,
        references: references.collect(),
        spans: spans.collect(),
        clif,
    }
}
