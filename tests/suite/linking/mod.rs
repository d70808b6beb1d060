//! `l80` and `lib80`, beyond the recorded cases.

mod brun;
mod executable;
mod library;
mod machine;
mod native;
mod objects;
mod session;

use crate::support::Disk;

const HELLO: &str = "10 PRINT \"Hello, world\"\n";

/// A disk on which `source` is compiled twice: as `SHARED.REL`, and with `/O` as `ALONE.REL`.
fn compiled(source: &str) -> Disk {
    let disk = Disk::with(&[("MAIN.BAS", source)]);
    disk.run("bascom SHARED=MAIN").succeeds();
    disk.run("bascom ALONE=MAIN/O").succeeds();
    disk
}

/// The same, with `SHARED.COM` and `ALONE.COM`.
fn linked(source: &str) -> Disk {
    let disk = compiled(source);
    disk.run("l80 SHARED,SHARED/N/E").succeeds();
    disk.run("l80 ALONE,ALONE/N/E").succeeds();
    disk
}

/// Makes `NAME.REL`.
fn assemble(disk: &Disk, name: &str, source: &str) {
    disk.write(&format!("{name}.MAC"), format!("{source}\n\tEND\n"));
    disk.run(&format!("m80 ={name}")).succeeds();
}

/// Makes `name.o`.
fn compile_c(disk: &Disk, name: &str, options: &str, source: &str) {
    disk.write("bascom.h", include_str!("../../../include/bascom.h"));
    disk.write(&format!("{name}.c"), format!("#include \"bascom.h\"\n{source}\n"));
    disk.run(&format!("gcc -ffreestanding -fno-stack-protector {options} -c {name}.c")).succeeds();
}

#[track_caller]
fn link_and_run(disk: &Disk, objects: &str) -> String {
    disk.run(&format!("l80 {objects},PROG/N/E")).succeeds();
    disk.run("./PROG.COM").succeeds()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
