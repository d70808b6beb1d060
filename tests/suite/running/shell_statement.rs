//! SHELL: the commands of DOS, and those that go to the host.

use super::{in_shell, run_text, trapping};
use crate::support::Disk;

/// What the commands print, with the number of each error.
fn commands(disk: &Disk, lines: &[&str]) -> String {
    let statements = lines.iter().zip(10..).map(|(line, number)| format!("{number} SHELL \"{line}\"\n"));
    run_text(disk, "", &trapping(&String::from_iter(statements))).succeeds()
}

#[test]
fn copy_takes_patterns_folders_and_sums() {
    let disk = Disk::with(&[("a.dat", "one\r\n\x1A\x1A"), ("B.DAT", "two\r\n"), ("save/other", "")]);
    let lines = [
        "COPY A.DAT C.TXT > NUL",
        "copy *.dat *.bak",
        "COPY *.DAT SAVE>NUL",
        "COPY *.DAT ALL/V >NUL",
        "COPY /B A.DAT + B.DAT BYTES >NUL",
        "COPY C.TXT+B.DAT >NUL",
        "COPY NUL EMPTY >NUL",
        "COPY A.DAT PRN >NUL",
        "COPY A.DAT",
        "COPY NONE B.DAT",
        "COPY A.DAT NOWHERE\\A.DAT",
    ];
    let screen = "        2 File(s) copied\nFile cannot be copied onto itself\nFile not found\nE 76 \n";
    assert_eq!(commands(&disk, &lines), screen);
    let texts = ["a.bak", "save/B.DAT", "ALL", "BYTES", "C.TXT", "EMPTY", "B.DAT"].map(|name| disk.text(name));
    let both = "one\r\ntwo\r\n";
    assert_eq!(texts, ["one\r\n\x1A\x1A", "two\r\n", both, "one\r\n\x1A\x1Atwo\r\n", both, "", "two\r\n"]);
    assert_eq!(disk.printed(), b"one\n");
}

#[test]
fn a_copy_to_a_drive_without_a_folder_stops_the_run() {
    for command in ["COPY STOCK B:", "COPY *.* B:", "DEL B:*.*", "COPY STOCK C:"] {
        let disk = Disk::with(&[("STOCK", "only copy")]);
        let errors = run_text(&disk, "", &trapping(&format!("10 SHELL \"{command}\":KILL \"STOCK\""))).fails_with(1);
        assert!(errors.contains("Make a folder named") && disk.text("STOCK") == "only copy", "{errors}");
    }
}

#[test]
fn files_and_folders_are_made_renamed_and_deleted() {
    let disk = Disk::with(&[("A.TMP", ""), ("b.tmp", ""), ("C.OLD", ""), ("D.OLD", "")]);
    let lines = [
        "DEL *.TMP",
        "ERASE NONE",
        "REN *.OLD *.NEW",
        "RENAME C.NEW D.NEW",
        "MD WORK",
        "MKDIR work",
        "CD WORK",
        "CD",
        "ECHO first>LOG",
        "ECHO.>>LOG",
        "echo last >> log",
        "TYPE LOG | MORE",
        "CD..",
        "RD WORK",
        "ECHO Y|DEL WORK",
        "RMDIR WORK",
        "CLS",
    ];
    let screen = "File not found\nDuplicate file name or File not found\nUnable to create directory\nC:\\WORK\n\
                  first\n\nlast \nInvalid path, or directory not empty\n";
    assert_eq!(commands(&disk, &lines), screen);
    assert_eq!(disk.names(), ["C.NEW", "D.NEW", "MAIN.BAS"]);
}

#[test]
fn the_statements_follow_a_change_of_folder_or_drive() {
    let disk = Disk::with(&[("sub/X", "1"), ("B/X", "2")]);
    let show = "OPEN \"I\",1,\"X\":INPUT#1,N:PRINT N;:CLOSE";
    let program = format!("10 SHELL \"CD SUB\":{show}:SHELL \"B:\":{show}:SHELL \"cat X\"\n");
    assert_eq!(run_text(&disk, "", &program).succeeds(), " 1  2 2\n");
}

#[test]
fn dir_has_the_columns_of_dos() {
    let disk = Disk::with(&[("data/stock.dat", "12345"), ("data/OLD/x", "")]);
    disk.write("MAIN.BAS", "10 SHELL \"DIR DATA > LIST\":SHELL \"dir data\\*.dat/b\":SHELL \"DIR DATA\\X\"\n");
    let screen = in_shell(&disk, "export TZ=UTC0; touch -d '1988-03-14 21:06' data/*; bascom run -q MAIN").succeeds();
    let heading = "\n Volume in drive C has no label\n Directory of  C:\\DATA\n\n";
    assert_eq!(screen, format!("STOCK.DAT\n{heading}File not found\n"));
    let rows = "OLD          <DIR>      3-14-88   9:06p\nSTOCK    DAT        5   3-14-88   9:06p\n        2 File(s) ";
    let list = disk.text("LIST");
    assert!(list.starts_with(&format!("{heading}{rows}").replace('\n', "\r\n")), "{list}");
}

#[test]
fn other_commands_go_to_the_host_and_a_missing_one_is_an_error() {
    let disk = Disk::with(&[("DATA", "b\na\n")]);
    let lines = ["TYPE DATA | sort", "sort DATA >NUL", "echo $((1+1))", "false", "XSORT <DATA >DATA", "true; BACKUP"];
    assert_eq!(commands(&disk, &lines), "a\nb\n2\nE 53 E 53 \n");
    assert_eq!((disk.text("DATA"), disk.names().len()), ("b\na\n".into(), 2));
    let errors = run_text(&disk, "", "10 SHELL \"BACKUP DATA A:\":KILL \"DATA\"\n").fails_with(1);
    assert!(errors.contains("BACKUP DATA A:: No such command") && disk.read("DATA").is_some(), "{errors}");
}

#[test]
fn what_is_not_understood_is_an_error_and_does_nothing() {
    let disk = Disk::with(&[("X", "x"), ("data/1", ""), ("data/KEEP", "")]);
    let lines = [
        "COPY X  .DAT Y",
        "COPY X Y /-Y",
        "DEL X /P",
        "DIR /S >L",
        "REN X",
        "DEL data/1",
        "COMMAND /C COPY X Y >NUL 2>&1",
    ];
    assert_eq!(commands(&disk, &lines), "E 5 E 5 E 5 E 5 E 5 \n");
    assert_eq!(disk.names(), ["MAIN.BAS", "X", "Y", "data"]);
    assert_eq!((disk.read("data/1"), disk.text("data/KEEP")), (None, String::new()));
}

#[test]
fn del_asks_before_it_takes_the_programs_or_a_folder() {
    let disk = Disk::with(&[
        ("MAIN.BAS", "10 SHELL \"DEL \"+F$+\".\"+E$:SHELL \"DEL *.*\":SHELL \"DEL OLD\"\n"),
        ("OLD/X", ""),
    ]);
    assert_eq!(disk.run_with_keys("bascom run MAIN", "N\nn\nY\n").succeeds().matches("Are you sure").count(), 3);
    assert_eq!((disk.names().len(), disk.read("OLD/X")), (2, None));
}

#[test]
fn a_command_of_the_host_is_redirected_by_the_same_names() {
    let disk = Disk::with(&[("DATA", "b\na\n"), ("B/other", "")]);
    let lines =
        ["sort <data >b:sorted", "sort data >DATA", "cat DATA | NOSUCH | sort >DATA", "sort -r <DATA >DATA.$$$"];
    assert_eq!(commands(&disk, &lines), "E 57 E 53 \n");
    assert_eq!(["DATA", "B/sorted", "DATA.$$$"].map(|name| disk.text(name)), ["b\na\n", "a\nb\n", "b\na\n"]);
}

#[test]
fn a_command_gets_the_input_that_the_program_has_not_used() {
    let program = "10 INPUT A$:SHELL \"read line; echo got $line\":INPUT B$\n";
    let disk = Disk::with(&[("MAIN.BAS", program), ("keys", "one\ntwo\nthree\nfour\n")]);
    for script in ["cat keys | (bascom run -q MAIN; cat)", "(bascom run -q MAIN; cat) <keys"] {
        assert_eq!(in_shell(&disk, script).succeeds(), "? one\ngot two\n? three\nfour\n");
    }
}
