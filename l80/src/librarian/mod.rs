//! LIB-80: builds and lists libraries. A library is put together in memory and saved whole, so no command can damage one.

pub(crate) mod arguments;
mod listing;
mod module;
mod save;
mod selection;

use std::fmt;
use std::ops::ControlFlow;
use std::path::PathBuf;

use host::{Field, FileName, Place, Status, console};

use crate::text::{self, Radix};
use arguments::Arguments;
use module::Module;

const DEFAULT_LIBRARY: &str = "FORLIB";

enum Error {
    Host(host::Error),
    NoObject(String),
    NoSuchModule(String),
    RangeBackwards(String),
    CannotWrite(String),
}

impl Error {
    fn command(cause: impl Into<String>) -> Self {
        Self::Host(host::Error::Command(cause.into()))
    }

    fn report(&self) -> Status {
        if let Self::Host(error) = self { error.report() } else { text::complain(self, Status::Failure) }
    }
}

impl From<host::Error> for Error {
    fn from(error: host::Error) -> Self {
        Self::Host(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Host(error) => error.fmt(out),
            Self::NoObject(cause) => write!(out, "Library read error: {cause}"),
            Self::NoSuchModule(choice) => write!(out, "Module name/number not found in file: {choice}"),
            Self::RangeBackwards(range) => write!(out, "First module in Until clause after last: {range}"),
            Self::CannotWrite(cause) => write!(out, "Library write error: {cause}"),
        }
    }
}

/// Runs `lib80` with the process's arguments and input.
pub fn main() -> Status {
    let command = console::arguments::<Arguments>().command.join(" ");
    let (mut librarian, mut status) = (Librarian::default(), Status::Success);
    let mut is_command_string = !command.is_empty();
    for line in [command].into_iter().chain(console::commands()) {
        match librarian.obey(&line) {
            Ok(flow) if flow.is_break() || is_command_string => break,
            Ok(_) => {}
            Err(error) => status = status.max(error.report()),
        }
        is_command_string = false;
    }
    if status == Status::Success && !librarian.modules.is_empty() {
        console::note("note: there was no /E, so the library is not saved");
        return Status::Failure;
    }
    status
}

/// For fuzzing: what `/L/U` would show if every file in a list had these bytes. It opens none but those
/// that a thin archive names.
pub fn rehearse(files: &str, bytes: &[u8]) -> Option<String> {
    let choose = |(file, selection): (String, _)| {
        let path = file_name(&file, &mut String::new()).ok()??.path("REL");
        let modules = selection::choose(module::parse(&path, bytes).ok()?, selection).ok()?;
        Some(Choice { path, modules })
    };
    let choices: Vec<_> = selection::fields(files).ok()?.into_iter().map(choose).collect::<Option<_>>()?;
    Some(listing::contents(&choices, Radix::default()) + &listing::unsatisfied(&choices))
}

/// The modules that one field of a command picks from one file.
struct Choice {
    path: PathBuf,
    modules: Vec<Module>,
}

#[derive(Default)]
struct Librarian {
    /// The library under construction.
    name: Option<FileName>,
    modules: Vec<Module>,
    radix: Radix,
}

impl Librarian {
    /// `[LIBRARY=]FILE[<MODULES>],...[/SWITCH]...`. A line with an error adds nothing.
    fn obey(&mut self, line: &str) -> Result<ControlFlow<()>, Error> {
        let (name, sources) = line.split_once('=').map_or((None, line), |(name, sources)| (Some(name), sources));
        let (mut choices, mut switches) = (Vec::new(), String::new());
        let name = name.map(|name| file_name(name, &mut switches)).transpose()?.flatten();
        let mut fields = Vec::new();
        for (file, selection) in selection::fields(sources)? {
            fields.extend(file_name(&file, &mut switches)?.map(|name| (name, selection)));
        }
        if switches.contains('C') {
            *self = Self { radix: self.radix, ..Self::default() };
        }
        // The name holds even if a file is missing, lest a later /E save the rest as FORLIB.
        let is_named = name.is_some();
        self.name = name.or(self.name.take());
        for (file, selection) in fields {
            let path = file.find("REL")?;
            let modules = module::parse(&path, &host::read(&path)?)?;
            choices.push(Choice { path, modules: selection::choose(modules, selection)? });
        }
        match switches.rfind(['O', 'H']).map(|last| &switches[last..=last]) {
            Some("O") => self.radix = Radix::Octal,
            Some(_) => self.radix = Radix::Hexadecimal,
            None => {}
        }
        if switches.contains('L') {
            console::print(listing::contents(&choices, self.radix));
        }
        if switches.contains('U') {
            console::print(listing::unsatisfied(&choices));
        }
        if is_named || !switches.contains(['L', 'U']) {
            self.append(choices)?;
        }
        if switches.contains(['E', 'R']) {
            self.save()?;
        }
        Ok(if switches.contains('E') { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn append(&mut self, choices: Vec<Choice>) -> Result<(), Error> {
        let added: Vec<_> = choices.into_iter().flat_map(|choice| choice.modules).collect();
        let first = self.modules.iter().chain(&added).next();
        if first.is_some_and(|first| added.iter().any(|module| module.is_native != first.is_native)) {
            return Err(Error::CannotWrite("8080 modules and native objects need a library each".into()));
        }
        self.modules.extend(added);
        Ok(())
    }

    /// With no modules there is nothing to save, and an existing library stays as it is.
    fn save(&mut self) -> Result<(), Error> {
        if !self.modules.is_empty() {
            let path = self.name.clone().map_or_else(|| FileName::parse(DEFAULT_LIBRARY), Ok)?.path("REL");
            // A library that is being revised was found in any letter case, and must not gain a twin.
            save::save(&host::find_in_any_case(&path).unwrap_or(path), &self.modules)?;
        } else if self.name.is_some() {
            console::note("note: the library has no modules, so nothing is saved");
        }
        (self.name, self.modules) = Default::default();
        Ok(())
    }
}

/// The name in a field, if it has one. Its switches are added to the others.
fn file_name(text: &str, switches: &mut String) -> Result<Option<FileName>, Error> {
    let field = Field::parse(text)?;
    for switch in field.switches {
        if switch.value.is_some() || !"CEHLORU".contains(switch.letter) {
            return Err(Error::command(format!("/{} is no switch, or takes no value", switch.letter)));
        }
        switches.push(switch.letter);
    }
    match field.place {
        None => Ok(None),
        Some(Place::File(name)) if !name.stem().is_empty() => Ok(Some(name)),
        Some(_) => Err(Error::command("libraries and objects must be files with names")),
    }
}
