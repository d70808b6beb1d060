//! From a kernel program to an object file.

mod cranelift;

use std::time::{Duration, Instant};

use front::index::IdVec;
use front::kernel::{self, SiteId, VariableId};
use middle::{ir, lower, optimise};

#[derive(Clone, Debug, Default)]
pub struct Options<'a> {
    pub target: abi::Target,
    /// Leaves out our own passes: the yardstick by which they are tested.
    pub unoptimised: bool,
    /// `/O`
    pub stand_alone: bool,
    /// An untrapped error shows its source line, its cause and the GOSUB chain.
    pub explain_errors: bool,
    /// The text in which sites have their positions, if the program must carry it.
    pub source: &'a [u8],
    pub source_name: &'a str,
    pub origin: Origin,
    /// `-g`, with the text that the debugger is to show.
    pub debug: Option<&'a front::source::Source>,
    /// Checks our IR after each pass, and Cranelift's.
    pub verify: bool,
    pub dump: Option<Dump>,
}

/// What a program tells the runtime of how it came about. The fields are those of [`abi::Program`].
#[derive(Clone, Debug, Default)]
pub struct Origin {
    pub text_hash: u64,
    pub options: u16,
    pub file_names: Vec<u8>,
}

/// The set of the bits that are chosen.
pub fn flags<const N: usize>(choices: [(bool, u16); N]) -> u16 {
    choices.into_iter().filter(|choice| choice.0).fold(0, |set, choice| set | choice.1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dump {
    /// Ours, after the last pass.
    Ir,
    /// Cranelift's, as we hand it over.
    Clif,
}

#[derive(Debug, Default)]
pub struct Compiled {
    /// An ELF relocatable file.
    pub object: Vec<u8>,
    /// Its machine code, not yet relocated.
    pub code: Vec<u8>,
    /// The site to which the code from each offset on belongs, in rising order. A site can have several stretches, or none.
    pub spans: Vec<(u32, SiteId)>,
    /// The offset of each relocation in the code, and its symbol.
    pub references: Vec<(u32, String)>,
    /// The bytes that each variable takes.
    pub sizes: IdVec<VariableId, u32>,
    pub dump: String,
    pub timings: Vec<(&'static str, Duration)>,
}

/// The program passes a limit that only shows once it is laid out; the text says which.
#[derive(Debug)]
pub struct TooLarge(pub String);

pub fn compile(program: &kernel::Program, options: &Options) -> Result<Compiled, TooLarge> {
    let mut timings = Vec::new();
    let (mut module, homes) = timed(&mut timings, "lower", || lower::lower(program));
    let passes = match options {
        Options { unoptimised: true, .. } => optimise::NECESSARY,
        Options { debug: Some(_), .. } => optimise::FOR_DEBUGGING,
        _ => optimise::ALL,
    };
    for &(name, pass) in passes {
        timed(&mut timings, name, || pass(&mut module));
        if options.verify
            && let Err(fault) = ir::verify(&module)
        {
            panic!("after the pass `{name}`, {fault}\n{}", module.dump(program));
        }
    }
    let mut compiled = timed(&mut timings, "generate", || cranelift::generate(program, &module, &homes, options))?;
    if options.dump == Some(Dump::Ir) {
        compiled.dump = module.dump(program);
    }
    Ok(Compiled { timings, ..compiled })
}

fn timed<T>(timings: &mut Vec<(&'static str, Duration)>, name: &'static str, stage: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = stage();
    timings.push((name, start.elapsed()));
    result
}
