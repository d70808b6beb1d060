//! Choosing modules from a file: `FILE<A,B..C,D+1..>`.

use super::Error;
use super::module::Module;

/// Splits a list of files at its commas. Each field comes without its selection, which is given beside it.
pub fn fields(mut text: &str) -> Result<Vec<(String, Option<&str>)>, Error> {
    let mut fields = Vec::new();
    loop {
        let (name, mut rest) = text.split_at(text.find([',', '<']).unwrap_or(text.len()));
        let (mut field, mut selection) = (name.to_owned(), None);
        if let Some(opened) = rest.strip_prefix('<') {
            let (inside, after) = opened.split_once('>').ok_or_else(|| Error::command("a < lacks its >"))?;
            let switches;
            (switches, rest) = after.split_at(after.find(',').unwrap_or(after.len()));
            if name.trim().is_empty() || !(switches.trim().is_empty() || switches.trim().starts_with('/')) {
                return Err(Error::command(format!("<{inside}> must follow a file's name, and end its field")));
            }
            (field, selection) = (field + switches, Some(inside));
        }
        fields.push((field, selection));
        let Some(rest) = rest.strip_prefix(',') else { return Ok(fields) };
        text = rest;
    }
}

/// The modules in the order asked for; all of them if there is no selection.
pub fn choose(modules: Vec<Module>, selection: Option<&str>) -> Result<Vec<Module>, Error> {
    let Some(selection) = selection else { return Ok(modules) };
    let mut chosen = Vec::new();
    for part in selection.split(',').map(str::trim) {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        let end_of =
            |text: &str| (part.is_empty() || !text.trim().is_empty()).then(|| position(&modules, text)).transpose();
        let range = end_of(first)?.unwrap_or(0)..end_of(last)?.map_or(modules.len(), |last| last + 1);
        if range.is_empty() && !modules.is_empty() {
            return Err(Error::RangeBackwards(part.into()));
        }
        chosen.extend_from_slice(&modules[range]);
    }
    Ok(chosen)
}

/// `NAME`, `NAME+n` or `NAME-n`.
fn position(modules: &[Module], text: &str) -> Result<usize, Error> {
    let text = text.trim();
    let named = |name: &str| modules.iter().position(|module| module.is_named(name.trim()));
    let with_offset = || {
        let (name, offset) = text.split_at(text.rfind(['+', '-'])?);
        named(name)?.checked_add_signed(offset.replace(' ', "").parse().ok()?)
    };
    let found = named(text).or_else(with_offset).filter(|&index| index < modules.len());
    found.ok_or_else(|| Error::NoSuchModule(text.into()))
}
