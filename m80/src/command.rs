//! The commands `m80` and `cref80`, and the assembler's entry for `bascom build`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::rc::Rc;

use clap::{CommandFactory, Parser};
use host::{Error, Kind, Place, Status, Translation, console};

use crate::assembler::{self, Options};
use crate::operation::Processor;
use crate::output::cref;
use crate::output::listing::Notation;
use crate::text::source::SourceFile;

/// MACRO-80: assembles 8080 or Z80 source to a Microsoft .REL file
#[derive(Parser)]
#[command(
    name = "m80",
    version,
    after_help = "\
Examples:
  m80 =SUB            SUB.MAC to SUB.REL
  m80 OBJ,LIST=SUB    to OBJ.REL, with the listing LIST.PRN
  m80 ,TTY:=SUB       only a listing, on the screen

Switches:
  /R  an object named after the source     /Z  start with Zilog's mnemonics
  /L  a listing named after the source     /I  start with Intel's (the default)
  /C  a .CRF listing, for cref80           /M  fill DS with zeros
  /O  list in octal; /H in hexadecimal     /X  do not list false conditionals"
)]
struct M80 {
    /// [object][,listing]=source[/switch...]; without it, commands are read at a * prompt
    command: Vec<String>,
}

/// CREF-80: makes a cross-reference listing from the .CRF file that m80 /C wrote
#[derive(Parser)]
#[command(
    name = "cref80",
    version,
    after_help = "\
Examples:
  cref80 =SUB         SUB.CRF to SUB.PRN
  cref80 TTY:=SUB     to the screen"
)]
struct Cref80 {
    /// [listing]=source; without it, commands are read at a * prompt
    command: Vec<String>,
}

/// Those of `m80` and `cref80`, from which their man pages and completions are made.
pub fn command_lines() -> [clap::Command; 2] {
    [M80::command(), Cref80::command()]
}

pub fn m80() -> ExitCode {
    session(&console::arguments::<M80>().command, "MAC", assemble)
}

pub fn cref80() -> ExitCode {
    session(&console::arguments::<Cref80>().command, "CRF", cross_reference)
}

pub struct Assembled {
    /// The `.REL` file, unless the source has a fatal error.
    pub object: Option<Vec<u8>>,
    /// Errors and warnings, ready for standard error.
    pub messages: Vec<u8>,
}

/// Assembles a file as `m80 =FILE` would, but writes and prints nothing.
pub fn assemble_file(path: &Path) -> Result<Assembled, Error> {
    let assembly = assembler::assemble(source_file(path, host::read(path)?)?, Options::default());
    let object = assembly.object.filter(|_| assembly.totals.errors == 0);
    Ok(Assembled { object, messages: assembly.diagnostics.render(console::wants_colour()) })
}

/// For fuzzing: does the work of `m80 =FILE/C` and `cref80` in memory, and opens no file.
pub fn rehearse(text: &[u8]) -> Assembled {
    let options = Options { listing: true, cross_references: true, is_isolated: true, ..Options::default() };
    let assembly = assembler::assemble(SourceFile::new(Path::new("TEXT.MAC"), text.to_vec()), options);
    cref::cross_reference(text);
    cref::cross_reference(&assembly.listing.unwrap_or_default());
    let object = assembly.object.filter(|_| assembly.totals.errors == 0);
    Assembled { object, messages: assembly.diagnostics.render(false) }
}

fn source_file(path: &Path, bytes: Vec<u8>) -> Result<Rc<SourceFile>, Error> {
    let file = SourceFile::new(path, bytes);
    let Some(kind) = file.foreign_kind() else { return Ok(file) };
    Err(Error::Io { action: "assemble", path: path.to_owned(), cause: io::Error::other(format!("it is {kind}")) })
}

/// Carries out the command in `words`, or else each one that is typed at the prompt.
fn session(words: &[String], source_extension: &str, run: fn(Translation) -> Result<Status, Error>) -> ExitCode {
    let run = |command: String| Translation::parse(&command).and_then(run).unwrap_or_else(|error| error.report());
    let status = if words.is_empty() {
        console::commands().map(|command| in_case_of_source(command, source_extension)).map(run).max()
    } else {
        Some(run(words.join(" ")))
    };
    status.unwrap_or(Status::Success).into()
}

/// CP/M read the prompt in upper case. So do we, if that is how the source is named.
fn in_case_of_source(command: String, source_extension: &str) -> String {
    let source =
        |command: &str| Translation::parse(command).ok()?.source.path(source_extension).filter(|path| path.exists());
    let has_no_folders = command.split('=').next().is_some_and(|outputs| !outputs.contains('/'));
    let upper = command.to_ascii_uppercase();
    if has_no_folders && source(&command).is_none() && source(&upper).is_some() { upper } else { command }
}

fn assemble(mut command: Translation) -> Result<Status, Error> {
    let options = apply_switches(&mut command)?;
    let listing_extension = if options.cross_references { "CRF" } else { "PRN" };
    let object_path = command.object.as_ref().map(|place| place.path("REL"));
    let object_path =
        object_path.map(|path| path.ok_or(Error::Command("the object must go to a file".into()))).transpose()?;
    let listing_path = command.listing.as_ref().and_then(|place| place.path(listing_extension));
    if object_path.is_some() && object_path == listing_path {
        return Err(Error::Command("the object and the listing have the same name".into()));
    }

    let (path, bytes) = command.source.read("MAC")?;
    let assembly = assembler::assemble(source_file(&path, bytes)?, options);
    protect(assembly.included.iter().chain([&path]), [&object_path, &listing_path])?;
    console::print(&assembly.console);
    console::print_error(assembly.diagnostics.render(console::wants_colour()));
    if let Some((path, object)) = object_path.zip(assembly.object) {
        host::write(&path, &object, Kind::Data)?;
    }
    if let Some((place, listing)) = command.listing.as_ref().zip(assembly.listing) {
        place.write_listing(listing_extension, &listing)?;
    }
    if command.listing != Some(Place::Console) {
        console::print(format!("\n{}\n", assembly.totals));
    }
    Ok(if assembly.totals.errors == 0 { Status::Success } else { Status::Failure })
}

fn apply_switches(command: &mut Translation) -> Result<Options, Error> {
    let mut options = Options::default();
    for letter in std::mem::take(&mut command.switches) {
        match letter {
            'R' if command.object.is_none() => command.object = Some(command.named_after_source()?),
            'L' | 'C' if command.listing.is_none() => command.listing = Some(command.named_after_source()?),
            'O' => options.notation = Notation::Octal,
            'H' => options.notation = Notation::Hexadecimal,
            'Z' => options.processor = Processor::Z80,
            'I' => options.processor = Processor::Intel8080,
            'M' => options.zero_space = true,
            'X' => options.hide_false_conditionals = true,
            // /P gave the assembler more stack.
            'R' | 'L' | 'C' | 'P' => {}
            _ => return Err(Error::Command(format!("there is no switch /{letter}"))),
        }
        options.cross_references |= letter == 'C';
    }
    options.listing = command.listing.is_some();
    Ok(options)
}

fn cross_reference(command: Translation) -> Result<Status, Error> {
    let (Some(listing), None, []) = (command.object, command.listing, &command.switches[..]) else {
        return Err(Error::Command("cref80 takes one listing, one source and no switch".into()));
    };
    let (path, bytes) = command.source.read("CRF")?;
    protect([&path], [&listing.path("PRN")])?;
    listing.write_listing("PRN", &cref::cross_reference(&bytes))?;
    Ok(Status::Success)
}

fn protect<'a, const N: usize>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    outputs: [&Option<PathBuf>; N],
) -> Result<(), Error> {
    let check = |input| outputs.into_iter().flatten().try_for_each(|output| host::refuse_to_overwrite(input, output));
    inputs.into_iter().map(PathBuf::as_path).try_for_each(check)
}
