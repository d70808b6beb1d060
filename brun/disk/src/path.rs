//! The host's paths, as bytes.

use alloc::vec::Vec;

pub fn join(folder: &[u8], name: &[u8]) -> Vec<u8> {
    match folder {
        [] | [.., b'/'] => [folder, name].concat(),
        _ => [folder, b"/", name].concat(),
    }
}

/// The folders of a path, with their last slash, and the name in them.
pub fn split_folder(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
}

/// What comes before the first dot, and what comes after it if there is one.
pub fn split_extension(name: &[u8]) -> (&[u8], Option<&[u8]>) {
    let mut parts = name.splitn(2, |&byte| byte == b'.');
    (parts.next().unwrap_or_default(), parts.next())
}

/// Without `.`, and without the steps that a later `..` takes back.
pub fn shortened(path: &[u8]) -> Vec<u8> {
    let mut parts: Vec<&[u8]> = Vec::new();
    for part in path.split(|&byte| byte == b'/').filter(|part| !matches!(*part, b"" | b".")) {
        if part != b".." || parts.pop_if(|last| *last != b"..").is_none() {
            parts.push(part);
        }
    }
    join(if path.starts_with(b"/") { b"/" } else { b"" }, &parts.join(&b'/'))
}

/// The path with a further extension, and a number after that if it takes one to be nobody's: `A.DAT.old-2`.
pub fn vacant_with(path: &[u8], extension: &[u8], is_taken: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let first = [path, b".", extension].concat();
    let (mut vacant, mut number) = (first.clone(), 1u64);
    while is_taken(&vacant) {
        number += 1;
        vacant = [&first, b"-".as_slice(), itoa::Buffer::new().format(number).as_bytes()].concat();
    }
    vacant
}
