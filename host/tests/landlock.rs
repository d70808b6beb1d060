//! The kernel's half of the sandbox, with no check of ours in the way.

use std::fs;
use std::io::ErrorKind;
use std::process::Command;

use host::landlock::{Grant, restrict};

#[test]
fn only_what_is_granted_is_left() {
    let scratch = tempfile::tempdir().unwrap();
    let path = |name: &str| scratch.path().join(name);
    fs::create_dir(path("own")).unwrap();
    fs::write(path("readable"), "text").unwrap();
    fs::write(path("private"), "text").unwrap();
    fs::copy("/bin/true", path("own/true")).unwrap();
    let confined = || {
        match restrict(&[(path("own"), Grant::Own), (path("readable"), Grant::Read), (path("absent"), Grant::Run)]) {
            Err(error) if error.kind() == ErrorKind::Unsupported => return eprintln!("this kernel has no Landlock"),
            result => result.unwrap(),
        }
        fs::write(path("own/first"), fs::read(path("readable")).unwrap()).unwrap();
        fs::rename(path("own/first"), path("own/second")).unwrap();
        let attempts = [
            fs::read(path("private")).map(drop),
            fs::write(path("readable"), ""),
            fs::write(path("new"), ""),
            fs::remove_file(path("private")),
            fs::read_dir(path("")).map(drop),
            Command::new(path("own/true")).status().map(drop),
        ];
        assert_eq!(
            attempts.map(|attempt| attempt.map_err(|error| error.kind())),
            [Err(ErrorKind::PermissionDenied); 6]
        );
    };
    std::thread::scope(|scope| scope.spawn(confined).join().unwrap());
}
