//! Listings in UTF-8, and `--codepage`.

use super::super::terminal::Terminal;
use super::{RUN, check, program};
use crate::support::Disk;

const DANISH: &[u8] = b"10 PRINT \"sm\x9Br og \x9Bl\"\n";

#[test]
fn a_listing_in_utf8_has_the_bytes_of_its_code_page() {
    check(
        "10 A$=\"Grüße\":READ B$:PRINT LEN(A$);ASC(MID$(A$,3));ASC(B$);ASC(\"☺\") ' 🙂\n20 DATA ╔\n",
        " 5  129  201  1 \n",
    );
}

#[test]
fn the_first_page_that_has_all_its_characters_is_taken() {
    check("10 PRINT ASC(\"ж\");ASC(\"═\")\n", " 166  205 \n");
    let danish = program("10 PRINT ASC(\"ø\");ASC(\"¤\")\n");
    assert_eq!(danish.run(RUN).succeeds(), " 155  207 \n");
    assert_eq!(danish.run("bascom run -q --codepage 865 MAIN.BAS").succeeds(), " 155  175 \n");
}

#[test]
fn a_character_that_the_page_lacks_is_named() {
    let errors = program("10 PRINT \"ä\"\n20 PRINT \"äж\"\n").run("bascom run --codepage 437 MAIN.BAS").fails_with(1);
    for part in ["`ж` (U+0436) is not in code page 437", "MAIN.BAS:2:", "--codepage 866"] {
        assert!(errors.contains(part), "{errors}");
    }
    assert!(program("10 END\n").run("bascom run --codepage 1252 MAIN.BAS").fails_with(2).contains("437, 850"));
}

#[test]
fn the_screen_and_the_keyboard_follow_the_page() {
    let disk = Disk::with(&[("MAIN.BAS", [DANISH, b"20 PRINT ASC(INPUT$(1))\n"].concat())]);
    let mut terminal = Terminal::start(disk.command("bascom run -q --codepage 865 MAIN.BAS"));
    terminal.until("smør og øl");
    terminal.press("Ø");
    terminal.until(" 157");
}

#[test]
fn list_and_messages_show_the_page() {
    let disk = Disk::with(&[("MAIN.BAS", DANISH), ("BAD.BAS", b"10 PRINT \"\x9B\" THEN\n")]);
    assert_eq!(disk.run("bascom list --codepage 865 MAIN.BAS").succeeds(), "10 PRINT \"smør og øl\"\n");
    assert_eq!(disk.run("bascom list MAIN.BAS").stdout, DANISH);
    assert!(disk.run("bascom check --codepage 865 BAD.BAS").errors().contains("\"ø\" THEN"));
}

#[test]
fn a_computed_callee_gets_the_page() {
    let disk = Disk::with(&[("MAIN.BAS", "10 RUN \"NE\"+CHR$(88)+\"T\"\n"), ("NEXT.BAS", "10 PRINT ASC(\"¤\")\n")]);
    assert_eq!(disk.run("bascom run -q --codepage 865 MAIN.BAS").succeeds(), " 175 \n");
}

#[test]
fn the_name_of_a_file_is_the_hosts_in_utf8() {
    let disk = program("10 OPEN \"A\",1,\"GRÜN.DAT\":PRINT#1,\"B\"\n");
    disk.write("GRÜN.DAT", "A\r\n");
    disk.run(RUN).succeeds();
    assert_eq!(disk.text("GRÜN.DAT"), "A\r\nB\r\n");
}

#[test]
fn the_prompt_and_renum_keep_a_listing_in_utf8() {
    let disk = program("5 PRINT LEN(\"Grüße\")\n");
    let dialogue =
        disk.run_with_keys("mbasic --dialect gw", "LOAD \"MAIN\"\nRUN\nSAVE \"COPY\",A\nSYSTEM\n").succeeds();
    assert!(dialogue.contains("\n 5 \n"), "{dialogue}");
    assert!(disk.text("COPY.BAS").starts_with("5 PRINT LEN(\"Grüße\")"));
    disk.run("bascom renum MAIN.BAS").succeeds();
    assert!(disk.text("MAIN.BAS").starts_with("10 PRINT LEN(\"Grüße\")"));
}
