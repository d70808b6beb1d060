//! What is in data files: padding, line feeds and marks; and their use by two at once.

use std::io::{BufRead, BufReader, Write};

use super::{Running, in_shell, run_text, trapping};
use crate::support::Disk;

const APPEND: &str = "10 OPEN \"LOG\" FOR APPEND AS 1:PRINT#1,\"March\":CLOSE\n";
const SHOW_LINES: &str = "20 OPEN \"I\",1,\"LOG\":WHILE NOT EOF(1):LINE INPUT#1,A$:PRINT \"[\"A$\"]\";:WEND\n";

#[test]
fn append_goes_on_at_the_end_mark() {
    let text = &b"January\r\n"[..];
    for padding in [vec![], vec![0x1A], vec![0x1A; 119], [&[0x1A][..], &[b'x'; 118]].concat(), vec![0x1A; 40_000]] {
        let disk = Disk::with(&[("LOG", [text, &padding].concat())]);
        run_text(&disk, "", APPEND).succeeds();
        assert_eq!((disk.text("LOG"), disk.names().len()), ("January\r\nMarch\r\n".into(), 2));
    }
}

#[test]
fn text_behind_the_end_mark_is_not_lost_by_appending() {
    let hidden = format!("{}February\r\n", "\x1A".repeat(119));
    let disk = Disk::with(&[("LOG", format!("January\r\n{hidden}"))]);
    assert!(run_text(&disk, "", APPEND).errors().contains("is kept in LOG.rest"));
    assert_eq!([disk.text("LOG"), disk.text("LOG.rest")], ["January\r\nMarch\r\n", &hidden]);
    let hidden = format!("\x1A{}", "x".repeat(300));
    disk.write("LOG", format!("Early {hidden}"));
    run_text(&disk, "", APPEND).succeeds();
    assert_eq!([disk.text("LOG"), disk.text("LOG.rest-2")], ["Early March\r\n", &hidden]);
}

#[test]
fn a_printers_graphics_may_have_the_end_marks_byte() {
    let graphics = format!("\x1BK\x1A{}\r\n", "x".repeat(200));
    let disk = Disk::with(&[("LOG", &graphics)]);
    run_text(&disk, "", APPEND).succeeds();
    assert_eq!(disk.text("LOG"), graphics + "March\r\n");
}

#[test]
fn a_file_from_linux_keeps_its_line_ends() {
    let disk = Disk::with(&[("LOG", "January\nFebruary\n")]);
    assert_eq!(run_text(&disk, "", &[APPEND, SHOW_LINES].concat()).succeeds(), "[January][February][March]\n");
    assert_eq!(disk.text("LOG"), "January\nFebruary\nMarch\n");
    disk.write("LOG", "January\nMid-");
    assert_eq!(run_text(&disk, "", &[APPEND, SHOW_LINES].concat()).succeeds(), "[January][Mid-March]\n");
}

#[test]
fn appenders_at_the_same_time_keep_every_line_whole() {
    let program = "10 INPUT N$:FOR I=1 TO 300:OPEN \"LOG\" FOR APPEND AS 1\n\
                   20 FOR K=1 TO 1-99*(I MOD 30=0):PRINT#1,N$;STRING$(250,N$):NEXT:CLOSE:NEXT\n";
    let disk = Disk::with(&[("MAIN.BAS", program), ("LOG", "\x1A\x1A")]);
    in_shell(&disk, "bascom build -q MAIN && for n in a b c; do echo $n | ./MAIN.COM & done; wait").succeeds();
    let log = disk.text("LOG");
    let counts = ["a", "b", "c"].map(|letter| log.lines().filter(|&line| line == letter.repeat(251)).count());
    assert_eq!((counts, log.lines().count()), ([1290; 3], 3870));
}

#[test]
fn a_line_feed_ends_a_line_only_in_a_file_from_linux() {
    let long_start = "x\n".repeat(200);
    let long_lines = "[x]".repeat(200);
    let edge = format!("{}\r\n", "y".repeat(126)).repeat(127) + &"z".repeat(126);
    for (text, lines) in [
        ("a\nb\r\nc\r\n".into(), "[a\nb][c]".into()),
        ("a\nb\nc".into(), "[a][b][c]".into()),
        ("a\nb\r\nc\n".into(), "[a][b][c]".into()),
        ("a\r\nb\nc".into(), "[a][b][c]".into()),
        (format!("{long_start}added\r\n"), format!("{long_lines}[added]")),
        (format!("{edge}\nend\r\n"), format!("[{}]", edge.replace("\r\n", "][") + "\nend")),
    ] {
        let disk = Disk::with::<String>(&[("LOG", text)]);
        assert_eq!(run_text(&disk, "", &format!("10 WIDTH 255\n{SHOW_LINES}")).succeeds(), lines + "\n");
    }
}

#[test]
fn a_byte_order_mark_is_no_part_of_the_first_item() {
    let text = "\u{FEFF}12,\"nuts\"\r\n13,bolts\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    let program = "10 OPEN \"I\",1,\"CSV\":WHILE NOT EOF(1):INPUT#1,A,B$:PRINT A;B$;:WEND\n";
    for bytes in [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(run_text(&Disk::with(&[("CSV", bytes)]), "", program).succeeds(), " 12 nuts 13 bolts\n");
    }
    assert_eq!(run_text(&Disk::with(&[("CSV", "\u{FEFF}")]), "", program).succeeds(), "");
    let bytewise = "10 OPEN \"I\",1,\"CSV\":PRINT ASC(INPUT$(1,1))\n";
    assert_eq!(run_text(&Disk::with(&[("CSV", text)]), "", bytewise).succeeds(), " 239 \n");
    let disk = Disk::with(&[("LOG", utf16(u16::to_le_bytes))]);
    assert!(run_text(&disk, "", APPEND).fails_with(1).contains("Is UTF-16"));
}

#[test]
fn a_lock_keeps_other_numbers_from_its_records() {
    let program = "10 OPEN \"R\",1,\"STOCK\",8:OPEN \"R\",2,\"STOCK\",8:GET 2,2:LOCK #1,2 TO 3\n\
                   20 PUT 1,2:PUT 2,1:PUT 2,4:PRINT \"free\";:PUT 2,2:GET 2,3:LOCK 2,3 TO 5:LOCK 1,3\n\
                   30 UNLOCK 1,2:UNLOCK 1,2 TO 3:PRINT \"unlocked\";:PUT 2,2\n\
                   40 LOCK 2,TO 2:GET 1,1:CLOSE 2:PRINT \"closed\";:GET 1,1:LOCK 1,0:LOCK 1,3 TO 1:LOCK 2";
    let expected = "freeE 70 E 70 E 70 E 70 E 70 unlockedE 70 closedE 63 E 63 E 52 \n";
    assert_eq!(run_text(&Disk::new(), "", &trapping(program)).succeeds(), expected);
}

/// What `other` prints while another process has done `holder`, and again once that has ended.
fn beside_a_holder(holder: &str, dialect: &str, other: &str) -> [String; 2] {
    let holder = format!("10 {holder}:PRINT \"ready\":LINE INPUT A$\n");
    let disk = Disk::with(&[("HOLDER.BAS", &holder[..]), ("STOCK", "0123456789")]);
    let mut running = Running::start(disk.command("bascom run -q --dialect gw HOLDER.BAS"));
    let mut screen = BufReader::new(running.0.stdout.take().unwrap());
    screen.read_line(&mut String::new()).unwrap();
    let run = || run_text(&disk, dialect, &trapping(&format!("10 {other}"))).succeeds();
    let during = run();
    assert_eq!(disk.text("STOCK"), "0123456789");
    running.0.stdin.take().unwrap().write_all(b"\n").unwrap();
    assert!(running.status().success());
    [during, run()]
}

#[test]
fn locks_hold_between_processes() {
    let (gw, record) = ("--dialect gw", "OPEN \"R\",1,\"STOCK\",2");
    let all = "OPEN \"I\",1,\"STOCK\":CLOSE:PRINT \"/\";:OPEN \"A\",1,\"STOCK\":CLOSE";
    for (holder, dialect, other, refusals) in [
        (format!("{record}:LOCK 1,2"), gw, format!("{record}:GET 1,1:PUT 1,2:LOCK 1"), "E 70 E 70 \n"),
        (format!("{record}:LOCK 1,2"), "--dialect bascom", format!("{record}:GET 1,3:PUT 1,2"), "E 57 \n"),
        (format!("{record}:LOCK 1,2"), gw, "OPEN \"O\",1,\"STOCK\":CLOSE:KILL \"STOCK\"".into(), "E 70 E 70 \n"),
        ("OPEN \"I\",1,\"STOCK\":LOCK 1".into(), gw, "OPEN \"I\",1,\"STOCK\":INPUT#1,A".into(), "E 70 \n"),
        ("OPEN \"STOCK\" FOR INPUT LOCK WRITE AS 1".into(), gw, all.into(), "/E 70 \n"),
        ("OPEN \"STOCK\" ACCESS WRITE LOCK READ AS 1".into(), gw, all.into(), "E 70 /\n"),
        ("OPEN \"STOCK\" LOCK READ WRITE AS 1".into(), gw, all.into(), "E 70 /E 70 \n"),
        ("OPEN \"STOCK\" SHARED AS 1".into(), gw, "OPEN \"STOCK\" FOR INPUT LOCK WRITE AS 1".into(), "E 70 \n"),
    ] {
        let [during, after] = beside_a_holder(&holder, dialect, &other);
        assert!(during == refusals && !after.contains('E'), "{holder}, {other}: {during:?} {after:?}");
    }
}

#[test]
fn counters_that_lock_lose_no_step() {
    let program = "10 ON ERROR GOTO 40:OPEN \"N\" SHARED AS 1 LEN=2:FIELD 1,2 AS N$\n\
                   20 FOR I=1 TO 3000:LOCK 1,1:GET 1,1:LSET N$=MKI$(CVI(N$)+1):PUT 1,1:UNLOCK 1,1:NEXT:END\n\
                   40 IF ERR=70 THEN RESUME ELSE ON ERROR GOTO 0\n";
    let disk = Disk::with(&[("MAIN.BAS", program)]);
    in_shell(&disk, "bascom build -q MAIN && for n in 1 2 3; do ./MAIN.COM & done; wait").succeeds();
    assert_eq!(disk.read("N").unwrap(), 9000u16.to_le_bytes());
}
