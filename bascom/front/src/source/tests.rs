use super::*;

const CLEAN: &str = "10 FOR I=1 TO 3\n20 PRINT \"TWO WORDS\";I ' a remark\n30 NEXT\n";

fn decoded(bytes: impl AsRef<[u8]>, dialect: Dialect) -> String {
    String::from_utf8_lossy(&Decoded::new(bytes.as_ref(), Some(dialect)).unwrap().text).into_owned()
}

#[track_caller]
fn check(bytes: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(decoded(bytes, Dialect::Bascom), expected);
}

#[track_caller]
fn check_unreadable(bytes: impl AsRef<[u8]>, expected: &str) {
    let what = Decoded::new(bytes.as_ref(), None).err().expect("it was read").what;
    assert!(what.contains(expected), "{what}");
}

#[test]
fn every_line_end_gives_the_same_text() {
    for ending in ["\n", "\r\n", "\r", "\r\r\n", "\n\r", "\r\n\0\0"] {
        check(CLEAN.replace('\n', ending), CLEAN);
        check(CLEAN.trim_end().replace('\n', ending), CLEAN);
    }
    check(CLEAN.replacen('\n', "\r\n", 1), CLEAN);
    check(CLEAN.replace('\n', "\r\n").replacen("\r\n", "\n", 1), CLEAN);
    check("A=1\r\nB=2\nC=3\r\n", "A=1\nB=2\nC=3\n");
}

#[test]
fn a_line_feed_continues_a_line_among_returns() {
    check("10 IF A\n\rTHEN 20\r\n20 A=1+\n2:B=3\r\n", "10 IF A\rTHEN 20\n20 A=1+\r2:B=3\n");
    check("10 IF A THEN\n15 ELSE 30\r\n20 END\r\n", "10 IF A THEN\r15 ELSE 30\n20 END\n");
    check("10 REM THE\n\n1982 VERSION\r\n20 END\r\n", "10 REM THE\r\r1982 VERSION\n20 END\n");
    check("10 IF A\n\rTHEN 20\n20 END\n\r", "10 IF A\rTHEN 20\n20 END\n");
}

#[test]
fn marks_and_padding_are_dropped() {
    check([CLEAN.as_bytes(), b"\x1A\xE5\xE5junk\x01\x02"].concat(), CLEAN);
    check(format!("\u{FEFF}{CLEAN}\0\0\0"), CLEAN);
    check(format!("#!/usr/bin/env -S bascom run\n{CLEAN}"), &format!("\n{CLEAN}"));
    check("\x0C10\u{A0}PRINT \"\u{A0}\"\n", "10 PRINT \"\u{A0}\"\n");
}

#[test]
fn utf16_is_read_in_both_orders() {
    let marked = "\u{FEFF}10 PRINT \"Grüße\"\n";
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        check(Vec::from_iter(marked.encode_utf16().flat_map(order)), &marked[3..]);
        check(Vec::from_iter(CLEAN.encode_utf16().flat_map(order)), CLEAN);
    }
}

#[test]
fn high_bits_go_only_if_they_fall_on_code() {
    let crlf = CLEAN.replace('\n', "\r\n").into_bytes();
    let word_ends = (0..crlf.len()).map(|at| crlf[at] | u8::from(crlf.get(at + 1) == Some(&b' ')) << 7);
    check(Vec::from_iter(word_ends), CLEAN);
    check(Vec::from_iter(crlf.iter().map(|byte| byte | (byte.count_ones() as u8 & 1) << 7)), CLEAN);
    let accents = b"10 PRINT \"caf\xE9 \xC4\xC4\":DATA \xE9 \n20 REM \xE9\n";
    assert_eq!(Decoded::new(accents, None).unwrap().text, accents);
}

#[test]
fn only_the_interpreter_drops_control_codes_from_strings() {
    let text = "10 PRINT \"\x1B[2J\x07\"\n";
    assert_eq!(decoded(text, Dialect::Bascom), text);
    assert_eq!(decoded(text, Dialect::Mbasic), "10 PRINT \"[2J\x07\"\n");
}

#[test]
fn tokens_are_set_off_from_words() {
    check(
        b"\xFF\xD4\x61\x0A\0\x82I\xF0\x12\xCEN:\x91\xD0\x14)\xD3A(\xD2\x14(1))\0\0\0",
        "10 FOR I=1 TO N:PRINT TAB(3)FNA(USR3(1))\n",
    );
}

#[test]
fn a_stored_number_keeps_its_bytes() {
    let file = b"\xFF\xD4\x61\x0A\0\x91\x1D\x38\xB4\x16\x95\0\0\0";
    let (source, _) = Source::read(Path::new("A"), file, &Default::default(), &mut |_, _| Err(String::new())).unwrap();
    assert_eq!(source.text(), b"10 PRINT 1234567!\n");
    assert_eq!(source.stored_number(9), Some(StoredNumber::Single([0x38, 0xB4, 0x16, 0x95])));
}

#[test]
fn the_tokens_tell_the_interpreter_whichever_was_expected() {
    assert_eq!(decoded(b"\xFF\x6E\x12\x0A\0A\xF0\x12\0\0\0", Dialect::Gw), "10 A=1\n");
    assert_eq!(decoded(b"\xFF\xD4\x61\x0A\0A\xE7\x12\0\0\0", Dialect::Mbasic), "10 A=1\n");
    assert_eq!(Decoded::new(b"\xFF\x6E\x12\x0A\0\xC0\0\0\0", None).unwrap().text, b"10 CLS\n");
    assert_eq!(decoded(b"\xFF\x6E\x12\x0A\0\xC0\0\0\0", Dialect::Mbasic), "10 CLS\n");
    assert_eq!(decoded(b"\xFF\x6E\x12\x0A\0\x91\x12\xF0\x13\0\0\0", Dialect::Mbasic), "10 PRINT 1 XOR 2\n");
    assert_eq!(decoded(b"\xFF\xD4\x61\x0A\0\xC3\0\0\0", Dialect::Gw), "10 CLOSE\n");
}

#[test]
fn a_saved_program_may_be_cut_anywhere() {
    let file = b"\xFF\xD4\x61\x0A\0\x89\x20\x0E\x14\0\0\xDA\x61\x14\0\x81\0\0\0\x1A";
    let readable = Vec::from_iter((1..=file.len()).filter(|&length| Decoded::new(&file[..length], None).is_ok()));
    assert_eq!(readable, [1, 2, 3, 4, 11, 12, 13, 14, 17, 18, 19, 20]);
    check_unreadable(&file[..9], "breaks off in line 10");
}

#[test]
fn other_files_are_named_for_what_they_are() {
    check_unreadable(b"\xC3\x8C\x5D\x01\x02", "CP/M program");
    check_unreadable(b"\x76\xFF\x12\x34A.BAS\0", "squeezed");
    check_unreadable(b"\0           \0\0\x02\0", "library");
    check_unreadable(b"\x85\x54\x95\xD0\0", ".REL");
    check_unreadable(vec![0xE5; 256_256], "disk image");
    check_unreadable(b"\xFF\x01\x01\x01\x01\xE1\xE2\x02\0\0\0", "neither BASIC-80 nor GW-BASIC");
}

fn with_includes(files: &[(&str, &str)]) -> (Source, Vec<String>) {
    let mut open = |name: &str, _: &Path| {
        let (_, text) = files.iter().find(|(known, _)| *known == name).ok_or(format!("no {name}"))?;
        Ok((name.into(), text.as_bytes().to_vec()))
    };
    let (source, diagnostics) =
        Source::read(Path::new(files[0].0), files[0].1.as_bytes(), &Default::default(), &mut open).unwrap();
    (source, diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect())
}

#[test]
fn included_lines_follow_their_directive() {
    let (source, errors) =
        with_includes(&[("M", "1 A=1:%include B\n9 END"), ("B", "2%INCLUDE C\n4 B=1"), ("C", "3 C=1")]);
    assert_eq!(source.text(), b"1 A=1:%include B\n2%INCLUDE C\n3 C=1\n4 B=1\n9 END\n");
    let places = source.lines().iter().map(|line| format!("{}{}", source.file_name(line.file), line.number));
    assert_eq!(Vec::from_iter(places), ["M1", "B1", "C1", "B2", "M2"]);
    assert!(errors.is_empty());
}

#[test]
fn only_code_can_include() {
    let text = "1 REM :%INCLUDE X\n2 ':%INCLUDE X\n3 A$=\":%INCLUDE X\n4 DATA \":\"%INCLUDE X\n5 A=_ %INCLUDE X\nA%INCLUDE X\n";
    assert_eq!(with_includes(&[("M", text)]).0.first_include, None);
}

#[test]
fn including_has_an_end() {
    assert_eq!(with_includes(&[("M", "%INCLUDE B"), ("B", "%INCLUDE M")]).1, ["M includes itself"]);
    let doubling = Vec::from_iter((0..40).map(|n| (n.to_string(), format!("%INCLUDE {}\n", n + 1).repeat(2))));
    let (_, errors) =
        with_includes(&Vec::from_iter(doubling.iter().map(|(name, text)| (name.as_str(), text.as_str()))));
    assert!(errors.last().unwrap().ends_with("would include too much"));
}
