//! Every sample prints what it printed on the originals. The digits of pi come from exact integer arithmetic.

use std::fs;

use crate::support::{Disk, Run, assert_snapshot, project_path};

/// Runs `bascom run` on files in `samples/`, from an empty folder.
#[track_caller]
fn run(disk: &Disk, files: &str, keys: &str) -> String {
    let mut command = disk.command("bascom run");
    command.args(files.split(' ').map(|file| project_path("samples").join(file)));
    let run = Run::of(command, keys.as_bytes()).unwrap();
    assert!(!run.errors().contains("warning"), "{}", run.errors());
    run.succeeds()
}

#[track_caller]
fn check(snapshot: &str, files: &str, keys: &str) {
    let disk = Disk::new();
    assert_snapshot(&format!("samples/{snapshot}.txt"), &run(&disk, files, keys));
    assert!(disk.names().is_empty());
}

#[test]
fn demo() {
    check("demo", "DEMO.BAS", "");
}

#[test]
fn mandelbrot() {
    check("mandel", "MANDEL.BAS", "");
}

#[test]
fn maze() {
    check("maze", "MAZE.BAS", "7\n\n");
}

#[test]
fn pi() {
    check("pi", "PI.BAS", "");
}

#[test]
fn four_in_a_row() {
    check("four", "FOUR.BAS", "3\n4\n4\n9\n1\n1\n1\n7\n7\n7\n0\n");
}

#[test]
fn checksum_in_z80_code() {
    check("crc", "crc/CRC.BAS crc/CRC16.MAC", "");
}

#[test]
fn the_ledger_keeps_its_books_from_a_run_to_a_built_system() {
    let keys = "Kildall & Sons\n1\nRent\n\n2\nOpening capital\n1,2,5000\nMarch rent\n5,9,1\n5,1,412.5\n\
                Diskettes\n4,1,59.95\nFirst sale\n1,3,1250\n\n3\n4\n";
    let disk = Disk::new();
    assert_snapshot("samples/ledger.txt", &run(&disk, "ledger/MENU.BAS", keys));
    assert_eq!(disk.names(), ["JOURNAL.DAT", "LEDGER.DAT"]);

    for entry in fs::read_dir(project_path("samples/ledger")).unwrap().map(Result::unwrap) {
        disk.write(&format!("source/{}", entry.file_name().display()), fs::read(entry.path()).unwrap());
    }
    assert!(!disk.run("bascom check source/MENU.BAS").errors().contains("warning"));
    disk.run("bascom build source/MENU.BAS -o books/").succeeds();
    let report = disk.run_with_keys("./books/MENU.COM", "3\n4\n").succeeds();
    assert!(report.contains("5 accounts,    4 entries") && report.contains("6,250.00      6,250.00"), "{report}");
}

#[test]
fn the_harbour_is_the_picture_in_the_manual() {
    let disk = Disk::with(&[("HARBOUR.BAS", fs::read(project_path("samples/HARBOUR.BAS")).unwrap())]);
    disk.run_with_keys("env BASCOM_SCREENSHOT=shot.png bascom run HARBOUR.BAS", " ").succeeds();
    assert!(disk.read("shot.png") == fs::read(project_path("docs/harbour.png")).ok());
}

#[test]
fn the_snake_can_be_given_up() {
    assert!(run(&Disk::new(), "SNAKE.BAS", "\0P\x1B").ends_with(" GAME OVER \n"));
}

#[test]
fn the_jig_counts_its_notes_down() {
    assert_eq!(run(&Disk::new(), "JIG.BAS", "").matches('\x0E').count(), 42);
}
