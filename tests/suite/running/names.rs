//! A name means one file to every statement, and a drive destroys nothing of another's.

use super::{DIALECTS, add_program, in_shell, run_text, trapping};
use crate::support::Disk;

const STOCK: &str = "\"bolts\",14\r\n\"nuts\",28\r\n";
const COPY: &str = "WHILE NOT EOF(1):LINE INPUT#1,L$:PRINT#2,L$:WEND:CLOSE";

#[test]
fn a_copy_between_drives_that_are_one_folder_is_stopped() {
    let computed = "D$=\"B\"+\":\":F$=\"STOCK\"+\".DAT\"";
    let programs = [
        format!("10 OPEN \"I\",1,\"A:STOCK.DAT\":OPEN \"O\",2,\"B:STOCK.DAT\":{COPY}"),
        format!("10 OPEN \"O\",2,\"B:STOCK.DAT\":OPEN \"I\",1,\"STOCK.DAT\":{COPY}"),
        format!("10 OPEN \"O\",2,\"STOCK.DAT\":OPEN \"I\",1,\"B:stock.dat\":{COPY}"),
        format!("10 {computed}:OPEN \"O\",2,D$+F$:OPEN \"I\",1,F$:{COPY}"),
        format!("10 {computed}:KILL D$+F$:OPEN \"I\",1,\"A:\"+F$:OPEN \"O\",2,D$+F$:{COPY}"),
        format!("10 {computed}:OPEN \"I\",1,D$+F$:CLOSE:KILL D$+F$:OPEN \"I\",1,F$"),
        format!("10 {computed}:OPEN \"R\",1,\"A:\"+F$,4:OPEN \"R\",2,D$+F$,4:PUT 2,1"),
        "10 KILL \"B:STOCK.DAT\":END\n20 OPEN \"I\",1,\"A:STOCK.DAT\"".into(),
        "10 KILL \"B:????????.???\"".into(),
    ];
    for (program, dialect) in programs.iter().flat_map(|program| DIALECTS.map(|dialect| (program, dialect))) {
        let disk = Disk::with(&[("STOCK.DAT", STOCK)]);
        let errors = run_text(&disk, dialect, &trapping(program)).fails_with(1);
        assert!(errors.contains("are one file here. Make a folder named B"), "{program}: {errors}");
        assert_eq!((disk.text("STOCK.DAT"), disk.names().len()), (STOCK.into(), 2), "{dialect} {program}");
    }
}

#[test]
fn a_program_that_was_run_from_another_drive_cannot_copy_to_the_default_one() {
    let read_all = "OPEN \"I\",1,\"STOCK.DAT\":LINE INPUT#1,A$:LINE INPUT#1,B$:CLOSE";
    for (dialect, letter) in [("--dialect mbasic", 'A'), ("--dialect gw", 'C')] {
        for program in [
            format!("10 OPEN \"O\",2,\"{letter}:STOCK.DAT\":OPEN \"I\",1,\"STOCK.DAT\":{COPY}"),
            format!("10 {read_all}:OPEN \"O\",2,\"{letter}:STOCK.DAT\":PRINT#2,A$:PRINT#2,B$:CLOSE:KILL \"STOCK.DAT\""),
            format!("10 OPEN \"R\",1,\"STOCK.DAT\":OPEN \"R\",2,\"{letter}:STOCK.DAT\":CLOSE:KILL \"STOCK.DAT\""),
            format!("10 OPEN \"R\",2,\"{letter}:STOCK.DAT\":OPEN \"R\",1,\"STOCK.DAT\":CLOSE:KILL \"STOCK.DAT\""),
        ] {
            let disk = Disk::with(&[("STOCK.DAT", STOCK)]);
            let errors = run_text(&disk, dialect, &program).fails_with(1);
            assert!(errors.contains(&format!("Make a folder named {letter}")), "{errors}");
            assert_eq!(disk.text("STOCK.DAT"), STOCK);
        }
    }
}

#[test]
fn two_drives_that_are_mapped_to_one_folder_are_guarded_too() {
    let disk = Disk::with(&[("data/STOCK.DAT", STOCK)]);
    disk.write(
        "MAIN.BAS",
        format!("10 OPEN \"O\",2,\"B:STOCK.DAT\":PRINT#2,\"head\":OPEN \"I\",1,\"A:STOCK.DAT\":{COPY}\n"),
    );
    let errors = in_shell(&disk, "BASCOM_DRIVE_A=data BASCOM_DRIVE_B=data bascom run -q MAIN").fails_with(1);
    assert!(errors.contains("Give each drive a folder of its own"), "{errors}");
    assert_eq!([disk.text("data/STOCK.DAT"), disk.text("data/STOCK.DAT.new")], [STOCK, "head\r\n"]);
}

#[test]
fn a_link_does_not_make_two_files_of_one() {
    for link in ["ln STOCK.DAT B", "ln -s ../STOCK.DAT B"] {
        let disk = Disk::with(&[("STOCK.DAT", STOCK), ("B/other", "")]);
        in_shell(&disk, link).succeeds();
        run_text(&disk, "", &format!("10 OPEN \"O\",2,\"B:STOCK.DAT\":OPEN \"I\",1,\"A:STOCK.DAT\":{COPY}\n"))
            .fails_with(1);
        assert_eq!([disk.text("STOCK.DAT"), disk.text("B/STOCK.DAT")], [STOCK; 2]);
    }
}

#[test]
fn a_new_version_of_read_only_data_beside_the_program_goes_into_the_current_folder() {
    let program =
        "10 FOR I=1 TO 2:OPEN \"I\",1,\"SCORE\":INPUT#1,N:CLOSE:OPEN \"O\",1,\"SCORE\":WRITE#1,N+1:CLOSE:NEXT\n";
    let disk = Disk::with(&[("game/SCORE", "40"), ("game/MAIN.BAS", program)]);
    in_shell(&disk, "chmod 444 game/SCORE; bascom run game/MAIN").succeeds();
    assert_eq!([disk.text("game/SCORE"), disk.text("SCORE")], ["40", "42\r\n"]);
}

#[test]
fn a_sub_folder_named_for_the_letter_is_the_drive() {
    for dialect in DIALECTS {
        let disk = Disk::with(&[("STOCK.DAT", STOCK), ("OTHER.DAT", ""), ("b/OLD.DAT", "")]);
        let program = format!(
            "10 KILL \"B:???.DAT\":OPEN \"I\",1,\"A:STOCK.DAT\":OPEN \"O\",2,\"B:STOCK.DAT\":{COPY}\n20 OPEN \"I\",1,\"B:OTHER.DAT\""
        );
        assert_eq!(run_text(&disk, dialect, &trapping(&program)).succeeds(), "E 53 \n");
        assert_eq!((disk.text("b/STOCK.DAT"), disk.read("b/OLD.DAT")), (STOCK.into(), None));
    }
}

#[test]
fn a_program_that_keeps_its_data_on_b_needs_no_set_up() {
    let program = format!(
        "10 OPEN \"I\",1,\"B:STOCK.DAT\":OPEN \"O\",2,\"B:TEMP\":PRINT#2,\"new\":{COPY}\n\
         20 KILL \"B:STOCK.DAT\":NAME \"B:TEMP\" AS \"B:STOCK.DAT\":OPEN \"O\",1,\"B:REPORT\":PRINT#1,1\n"
    );
    for dialect in DIALECTS {
        let disk = Disk::with(&[("STOCK.DAT", STOCK)]);
        for _ in 0..2 {
            let run = run_text(&disk, dialect, &program);
            assert_eq!(run.succeeds() + &run.errors(), "");
        }
        assert_eq!(disk.text("STOCK.DAT"), format!("new\r\nnew\r\n{STOCK}"));
        assert_eq!(disk.names(), ["MAIN.BAS", "REPORT", "STOCK.DAT"]);
    }
}

#[test]
fn what_goes_unseen_through_a_drive_without_a_folder_is_kept() {
    for program in ["10 KILL \"B:*.DAT\"\n", "10 F$=\"STOCK\":KILL \"B:\"+F$+\".DAT\":INPUT \"Next disk\";A$\n"] {
        let disk = Disk::with(&[("STOCK.DAT", STOCK)]);
        assert!(run_text(&disk, "--dialect gw", program).errors().contains("it is kept as STOCK.DAT.old"));
        assert_eq!((disk.text("STOCK.DAT.old"), disk.read("STOCK.DAT")), (STOCK.into(), None));
    }
}

#[test]
fn under_cpm_a_file_can_be_read_while_it_is_replaced() {
    let disk = Disk::with(&[("STOCK.DAT", STOCK.repeat(2000))]);
    run_text(&disk, "", &format!("10 OPEN \"I\",1,\"STOCK.DAT\":OPEN \"O\",2,\"A:STOCK.DAT\":{COPY}\n")).succeeds();
    assert_eq!(disk.text("STOCK.DAT"), STOCK.repeat(2000));
}

#[test]
fn data_beside_the_program_is_updated_there() {
    let rewrite = format!("10 OPEN \"I\",1,\"LOG\":OPEN \"O\",2,\"TEMP\":PRINT#2,\"new\":{COPY}\n");
    let programs = [
        format!("{rewrite}20 KILL \"LOG\":NAME \"TEMP\" AS \"LOG\"\n"),
        format!("{rewrite}20 NAME \"LOG\" AS \"BAK\":NAME \"TEMP\" AS \"LOG\":KILL \"BAK\"\n"),
        "10 OPEN \"O\",1,\"log\":PRINT#1,\"new\":PRINT#1,\"old\"\n".into(),
        "10 KILL \"LOG\":OPEN \"O\",1,\"LOG\":PRINT#1,\"new\":PRINT#1,\"old\"\n".into(),
    ];
    for (program, dialect) in programs.iter().flat_map(|program| DIALECTS.map(|dialect| (program, dialect))) {
        let disk = Disk::with(&[("books/LOG", "old\r\n"), ("books/MAIN.BAS", program)]);
        disk.run(&format!("bascom run {dialect} books/MAIN.BAS")).succeeds();
        assert_eq!(
            (disk.text("books/LOG"), disk.names()),
            ("new\r\nold\r\n".into(), vec!["books".into()]),
            "{program}"
        );
    }
}

#[test]
fn a_file_that_is_hidden_by_the_current_folder_is_never_touched() {
    let program = trapping("10 KILL \"*.DAT\":OPEN \"I\",1,\"LOG.DAT\"\n20 OPEN \"O\",1,\"LOG.DAT\"");
    let disk =
        Disk::with(&[("books/LOG.DAT", "a"), ("books/KEEP.DAT", "b"), ("LOG.DAT", "c"), ("books/MAIN.BAS", &program)]);
    assert_eq!(disk.run("bascom run -q books/MAIN.BAS").succeeds(), "E 53 \n");
    assert_eq!(["books/LOG.DAT", "books/KEEP.DAT", "LOG.DAT"].map(|name| disk.text(name)), ["a", "b", ""]);
}

#[test]
fn the_commands_beside_an_installed_program_are_not_its_data() {
    let disk = Disk::with(&[("script", "#!/bin/sh\n"), ("work/other", "")]);
    add_program(&disk, "MAIN", "/O", "10 OPEN \"O\",1,\"REPORT\":PRINT#1,1\n");
    in_shell(&disk, "install script report && cd work && ../MAIN.COM").succeeds();
    assert_eq!([disk.text("report"), disk.text("work/REPORT")], ["#!/bin/sh\n", " 1 \r\n"]);
}

#[test]
fn a_name_that_the_old_system_cut_is_one_file() {
    let disk = Disk::with(&[("CUSTOMER.S", "old")]);
    run_text(&disk, "", "10 OPEN \"O\",1,\"CUSTOMERS\":PRINT#1,\"new\"\n").succeeds();
    assert_eq!((disk.text("CUSTOMER.S"), disk.names().len()), ("new\r\n".into(), 2));
}

#[test]
fn devices_are_no_files_whatever_their_extension() {
    let disk = Disk::new();
    let program =
        "10 OPEN \"O\",1,\"NUL.TXT\":PRINT#1,1:OPEN \"O\",2,\"B:PRN.LST\":PRINT#2,\"paper\":BSAVE \"NUL\",0,9\n";
    run_text(&disk, "--dialect gw", program).succeeds();
    assert_eq!((disk.printed(), disk.names().len()), (b"paper\n".into(), 1));
    let errors = run_text(&disk, "--dialect mbasic", "10 OPEN \"O\",1,\"LPT1:\"\n").fails_with(1);
    assert!(errors.contains("needs --dialect gw") && disk.names().len() == 1, "{errors}");
}

#[test]
fn a_read_only_file_is_neither_written_nor_deleted() {
    let program = trapping("10 OPEN \"O\",1,\"KEPT\":CLOSE:KILL \"KEPT\":OPEN \"R\",1,\"KEPT\":GET 1,1:PUT 1,1");
    for (dialect, errors) in [("--dialect gw", "E 70 E 70 E 70 \n"), ("--dialect mbasic", "E 57 E 57 E 57 \n")] {
        let disk = Disk::with(&[("KEPT", "text")]);
        in_shell(&disk, "chmod 444 KEPT").succeeds();
        assert_eq!((run_text(&disk, dialect, &program).succeeds(), disk.text("KEPT")), (errors.into(), "text".into()));
    }
}

#[test]
fn gw_has_an_error_for_a_rename_across_disks() {
    let disk = Disk::with(&[("ONE", "")]);
    let elsewhere = tempfile::tempdir_in("/dev/shm").unwrap();
    let program = format!("10 NAME \"A:ONE\" AS \"B:TWO\":NAME \"ONE\" AS \"{}/TWO\"", elsewhere.path().display());
    assert_eq!(run_text(&disk, "--dialect gw", &trapping(&program)).succeeds(), "E 74 E 74 \n");
}
