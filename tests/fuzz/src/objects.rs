//! Assembly source, and the object files and libraries of both kinds.

use std::sync::LazyLock;

use front::dialect::Options;
use front::source::Source;
use front::{check, syntax};
use rel::Item;

/// A program that wants a routine and shares a block, so that a damaged object is really loaded.
static CALLER: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (text, options) = (b"10 COMMON /POOL/ N%\n20 CALL WORK(N%)\n", Options::default());
    let (source, _) =
        Source::read("MAIN.BAS".as_ref(), text, &Default::default(), &mut |_, _| Err(String::new())).unwrap();
    let checked = check::check(&source, &syntax::parse(&source, &options), &options);
    back::compile(&checked.program, &back::Options::default()).unwrap().object
});

/// Whatever the assembler writes must be readable.
pub fn assembler(text: &[u8]) -> bool {
    m80::rehearse(text).object.is_some_and(|object| rel::read(&object).expect("m80 wrote no object").len() == 1)
}

/// A `.REL` file, an ELF object or an archive: listed, and linked both as the program and as its routines.
pub fn object(file: &[u8]) -> bool {
    let is_listed = l80::librarian::rehearse("FILE", file).is_some();
    if !requests_a_path(file) {
        link([file.to_vec()]);
        link([CALLER.clone(), file.to_vec()]);
    }
    is_listed
}

/// The linker would look for such a library outside the current folder.
fn requests_a_path(file: &[u8]) -> bool {
    let mut items = rel::read(file).into_iter().flatten().flat_map(|module| module.items);
    items.any(|item| matches!(item, Item::Request(name) if name.as_bytes().contains(&b'/')))
}

pub fn link<const N: usize>(files: [Vec<u8>; N]) -> bool {
    let inputs = files.map(|bytes| l80::Input { path: "FILE.REL".into(), bytes });
    l80::link(abi::Target::default(), inputs, &l80::Surroundings::default()).map_err(|error| error.to_string()).is_ok()
}
