//! The wording and the layout of messages and listings.

use std::fs;

use crate::support::{Disk, assert_snapshot, project_path};

/// Each code in the manual, and its example. Two are too long to print there.
fn examples() -> Vec<(String, String)> {
    let manual = fs::read_to_string(project_path("docs/messages.md")).unwrap();
    let examples = manual.split("\n### ").skip(1).map(|section| {
        let program = match &section[..2] {
            "LL" => format!("10 REM {}\n", "X".repeat(250)),
            "LS" => format!("10 A$=\"{0}\n\r{0}\"\n", "X".repeat(130)),
            _ => section.lines().filter_map(|line| line.strip_prefix("    ")).flat_map(|line| [line, "\n"]).collect(),
        };
        (section[..2].to_owned(), program)
    });
    examples.collect()
}

/// What some commands print, each after its own line.
fn transcript(disk: &Disk, commands: &[&str]) -> String {
    let runs = commands.iter().map(|command| (command, disk.run(command)));
    runs.map(|(command, run)| format!("$ {command}\n{}{}[{}]\n\n", run.errors(), run.output(), run.status)).collect()
}

#[test]
fn each_example_in_the_manual_draws_its_code_and_no_other() {
    let mut all = String::new();
    for (code, program) in examples() {
        let disk = Disk::with(&[("A.BAS", program)]);
        let messages = disk.run("bascom ,=A").errors();
        let mut errors = messages.lines().filter(|line| line.starts_with("error"));
        assert!(messages.contains(&format!("[{code}]")), "{code}:\n{messages}");
        assert!(errors.all(|line| line.starts_with(&format!("error[{code}]"))), "{code}:\n{messages}");
        assert!(disk.run(&format!("bascom explain {}", code.to_lowercase())).succeeds().starts_with(&code));
        all += &messages;
    }
    assert_snapshot("codes.txt", &all);
}

#[test]
fn places_are_exact_in_included_files_and_on_odd_lines() {
    let long = format!("40 A={0}:B$=2:C={0}\n", "1+".repeat(200) + "1");
    let main = format!(
        "10 DIM A(3):%INCLUDE PART\n30 PRINT \"Größe\x1B[2J\";\t1+\n{long}50 GOTO 99\n60 FOR I=1 TO 2\n70 PRINT “X”\n"
    );
    let disk = Disk::with(&[("MAIN.BAS", main.as_str()), ("part.bas", "\n20 DIM A(4)")]);
    assert_snapshot("places.txt", &transcript(&disk, &["bascom =MAIN", "bascom --message-format short =MAIN"]));
    assert_eq!(disk.names(), ["MAIN.BAS", "part.bas"]);
}

#[test]
fn wrong_files_and_commands_are_named() {
    let disk = Disk::with::<&[u8]>(&[
        ("A.BAS", b"10 PRINT 2^2\n"),
        ("OLD.COM", b"\xC3\x03\x01\x0E\x09\x11"),
        ("GAME.BQS", b"\x76\xFF\0\0GAME.BAS\0"),
        ("CUT.BAS", b"\xFF\xD4\x61\x0A\0\x89\x20\x0E"),
        ("EMPTY.BAS", b""),
        ("TITLE.BAS", b"My game\n10 PRINT 1\n"),
        ("SUB.BAS", b"10 CALL NOBODY\n"),
    ]);
    let commands = [
        "bascom run NONE.BAS",
        "bascom run .",
        "bascom run OLD.COM",
        "bascom =GAME.BQS",
        "bascom list CUT",
        "bascom check EMPTY",
        "bascom check TITLE",
        "bascom build SUB",
        "bascom run SUB.MAC",
        "bascom build A -o A.BAS",
        "bascom A",
        "bascom =NONE",
        "bascom A.BAS=A",
        "bascom X.Y,X.Y=A",
        "bascom TTY:=A",
        "bascom ,=A/Q",
        "bascom explain ZZ",
        "bascom explain",
    ];
    assert_snapshot("wrong-files.txt", &transcript(&disk, &commands));
    assert_eq!(disk.names(), ["A.BAS", "CUT.BAS", "EMPTY.BAS", "GAME.BQS", "OLD.COM", "SUB.BAS", "TITLE.BAS"]);
}

#[test]
fn check_warns_of_what_is_legal_but_suspect() {
    let main = "10 COMMON A,B%,C$\n20 IF TOTL>0 THEN CHAIN \"NEXT1\"\n30 TOTAL=1:GOSUB 70:RUN \"GONE\"\n\
                40 PRINT 1\n45 REM\n50 PRINT 2\n60 DATA 1\n70 RETURN\n80 PRINT 3\n90 END\n";
    let disk = Disk::with(&[("MAIN.BAS", main), ("NEXT1.BAS", "10 COMMON A,B,C$\n20 PRINT A;B;C$\n")]);
    assert_snapshot("check.txt", &transcript(&disk, &["bascom check --dialect bascom MAIN", "bascom check -q MAIN"]));
}

fn listing(disk: &Disk, command: &str) -> String {
    disk.run(command);
    let listing = String::from_utf8(disk.read("A.PRN").unwrap()).unwrap();
    assert_eq!(listing.matches('\n').count(), listing.matches("\r\n").count());
    listing.replace("\r\n", "\n").replace('\x07', "<BEL>").replace(env!("CARGO_PKG_VERSION"), "<version>")
}

#[test]
fn the_listing_marks_errors_as_in_1981() {
    let errors = "10 PRINT \"TOTAL\";1+\n20 A(1)=2:TRON\n30 \tN$=5:%INCLUDE B\n25 GOTO 99\n40 FOR I=1 TO _\n3\n";
    let disk =
        Disk::with(&[("A.BAS", errors), ("B.BAS", "35 WEND\n"), ("U.BAS", "10 GOSUB 100\n20 GOTO 5\n30 GOTO 100\n")]);
    assert_snapshot("listing.txt", &(listing(&disk, "bascom ,A=A") + &listing(&disk, "bascom ,A=U")));
}

/// The code itself changes with every improvement, so its properties are tested rather than its text.
#[test]
fn the_listing_has_real_offsets_and_all_of_the_code() {
    let program = "10 REM\n20 DIM T%(99)\n30 INPUT N%,T%(1)\n40 ON N% GOTO 50,60,70,30,50\n50 PRINT T%(N%)\n60 PRINT N%/3\n70 END\n";
    let disk = Disk::with(&[("A.BAS", program)]);
    let listing = listing(&disk, "bascom A,A=A");
    let hex = |text: &str| usize::from_str_radix(&text[..4], 16).unwrap();
    let row = |text: &str| listing.lines().position(|row| row.ends_with(text)).unwrap();
    let rows: Vec<_> = listing.lines().collect();

    assert_eq!(hex(&rows[row("\t20 DIM T%(99)")][6..]), 0);
    assert!(hex(&rows[row("\t30 INPUT N%,T%(1)")][6..]) >= 200);
    let line = row("\t60 PRINT N%/3");
    assert!(rows[line + 1].starts_with(&format!("\t** {}'L00060:\t", &rows[line][1..5])), "{listing}");
    assert!(
        listing.contains("\tCALL\tbrun_input\n") && listing.contains("\tDD\tL00050-I") && !listing.contains("BAD"),
        "{listing}"
    );

    let mut offsets: Vec<_> = rows.iter().filter_map(|row| row.strip_prefix("\t** ")).map(hex).collect();
    offsets.sort_unstable();
    offsets.push(hex(&rows[row("Fatal Error(s)") - 2][1..]));
    assert!(offsets[0] == 0 && offsets.windows(2).all(|pair| (1..16).contains(&(pair[1] - pair[0]))), "{listing}");
    let without_code: Vec<_> = rows.iter().copied().filter(|row| !row.starts_with("\t**")).collect();
    assert_eq!(Vec::from_iter(self::listing(&disk, "bascom A,A=A/N").lines()), without_code);
}
