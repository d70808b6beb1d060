//! The command strings of 1981.

use std::path::{Path, PathBuf};

use crate::{Error, FileName, Kind, console, output, printer};

/// `/X`, or the linker's `/X:value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Switch {
    /// In upper case.
    pub letter: char,
    pub value: Option<String>,
}

impl Switch {
    fn parse(text: &str) -> Option<Self> {
        let mut characters = text.trim().chars();
        let letter = characters.next()?.to_ascii_uppercase();
        let value = match characters.as_str() {
            "" => None,
            rest => Some(rest.strip_prefix(':')?.trim().to_owned()),
        };
        Some(Self { letter, value })
    }
}

/// Where text comes from or goes to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    File(FileName),
    /// `TTY:`
    Console,
    /// `LST:`
    Printer,
}

impl Place {
    /// The path that an output to this place has, if it is a file.
    pub fn path(&self, default_extension: &str) -> Option<PathBuf> {
        if let Self::File(name) = self { Some(name.path(default_extension)) } else { None }
    }

    /// The path and the bytes of a source.
    pub fn read(&self, default_extension: &str) -> Result<(PathBuf, Vec<u8>), Error> {
        match self {
            Self::File(name) => name.find(default_extension).and_then(|path| Ok((path.clone(), crate::read(&path)?))),
            Self::Console => Ok(("TTY:".into(), console::read_text())),
            Self::Printer => Err(Error::Command("the printer cannot be read".into())),
        }
    }

    /// Writes a listing, whose lines end in CR LF. The console gets LF alone.
    pub fn write_listing(&self, default_extension: &str, text: &[u8]) -> Result<(), Error> {
        match self {
            Self::File(name) => output::write(&name.path(default_extension), text, Kind::Data),
            Self::Console => {
                console::print(text.iter().copied().filter(|&byte| byte != b'\r').collect::<Vec<_>>());
                Ok(())
            }
            Self::Printer => printer::print_listing(text),
        }
    }
}

/// What stands between two commas: `B:NAME.EXT/X/Y`, where every part may be absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub place: Option<Place>,
    pub switches: Vec<Switch>,
}

impl Field {
    /// The parts at the end that have one character are switches, and the slashes before them belong to a path. So a
    /// file with a name of one letter, in a folder, needs its extension.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut name = text.trim();
        let mut switches = Vec::new();
        while let Some((before, part)) = name.rsplit_once('/')
            && !matches!(before.rsplit('/').next(), Some("." | ".."))
            && let Some(switch) = Switch::parse(part)
        {
            switches.push(switch);
            name = before.trim_end();
        }
        switches.reverse();
        let place = match name.to_ascii_uppercase().as_str() {
            "" => None,
            "TTY:" | "CON:" => Some(Place::Console),
            "LST:" => Some(Place::Printer),
            _ => Some(Place::File(Self::file_name(name)?)),
        };
        Ok(Self { place, switches })
    }

    /// Tells `NAME/XY`, which lacks a slash between two switches, from a path.
    fn file_name(text: &str) -> Result<FileName, Error> {
        let name = FileName::parse(text)?;
        if let Some((before, last)) = text.rsplit_once('/')
            && !last.contains('.')
            && (before.is_empty() || !name.path("").parent().is_some_and(Path::is_dir))
        {
            let folder = if before.is_empty() { String::new() } else { format!(", and {before} is no folder") };
            return Err(Error::Command(format!("/{last} is no switch (each is a slash and one letter){folder}")));
        }
        Ok(name)
    }
}

/// `object,listing=source/switches`, the command of the compiler, the assembler and the cross-referencer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// Named after the source if nothing at all stands before the equal sign.
    pub object: Option<Place>,
    pub listing: Option<Place>,
    pub source: Place,
    /// The letters, in upper case and in order, wherever they stood.
    pub switches: Vec<char>,
}

impl Translation {
    pub fn parse(command: &str) -> Result<Self, Error> {
        let wrong = |cause: &str| Error::Command(cause.into());
        let (outputs, source) =
            command.split_once('=').ok_or_else(|| wrong("an equal sign must stand before the source"))?;
        let (object, listing) = outputs.split_once(',').unwrap_or((outputs, ""));
        if listing.contains(',') {
            return Err(wrong("there can be two outputs at most"));
        }
        if source.contains([',', '=']) {
            return Err(wrong("there can be only one source"));
        }
        let (object, listing, source) = (Field::parse(object)?, Field::parse(listing)?, Field::parse(source)?);
        let switches = [object.switches, listing.switches, source.switches].concat();
        if switches.iter().any(|switch| switch.value.is_some()) {
            return Err(wrong("no switch takes a value"));
        }
        let source = source.place.filter(|place| !matches!(place, Place::File(name) if name.stem().is_empty()));
        let source = source.ok_or_else(|| wrong("the source is not named"))?;
        let switches = switches.iter().map(|switch| switch.letter).collect();
        let mut translation = Self { object: None, listing: None, source, switches };
        translation.listing = listing.place.map(|place| translation.completed(place)).transpose()?;
        translation.object = match object.place {
            Some(place) => Some(translation.completed(place)?),
            None if outputs.contains(',') => None,
            None => Some(translation.named_after_source()?),
        };
        Ok(translation)
    }

    /// An output beside the source and of its name, such as the listing that `/L` asks for.
    pub fn named_after_source(&self) -> Result<Place, Error> {
        self.source_name().map(|name| Place::File(name.without_extension()))
    }

    fn completed(&self, output: Place) -> Result<Place, Error> {
        match output {
            Place::File(name) if name.stem().is_empty() => Ok(Place::File(name.or_stem_of(self.source_name()?))),
            complete => Ok(complete),
        }
    }

    fn source_name(&self) -> Result<&FileName, Error> {
        match &self.source {
            Place::File(name) => Ok(name),
            _ => Err(Error::Command("an output cannot take its name from a device".into())),
        }
    }
}
