//! What `m80` and `cref80` do beyond the recorded cases: messages, limits, and the original's faults put right.

use crate::support::{Disk, assert_snapshot};

/// The bytes of a source, linked at 1234H with a module in which `OUTER` is 300H.
fn linked(source: &str) -> Vec<u8> {
    let disk =
        Disk::with(&[("T.MAC", format!("{source}\n END")), ("U.MAC", "OUTER EQU 300H\n PUBLIC OUTER\n END".into())]);
    for command in ["m80 =T", "m80 =U", "l80 /P:1234,T,U,T/N/E"] {
        disk.run(command).succeeds();
    }
    disk.read("T.COM").unwrap()[0x1134..].to_vec()
}

fn error_letters(source: &str) -> String {
    let disk = Disk::with(&[("T.MAC", source)]);
    disk.run("m80 ,T=T").fails_with(1);
    let listing = String::from_utf8(disk.read("T.PRN").unwrap()).unwrap();
    let rows = listing.lines().skip(3).take_while(|row| !row.starts_with('\x0C'));
    rows.filter_map(|row| row.chars().next().filter(char::is_ascii_uppercase)).collect()
}

#[test]
fn every_word_that_depends_on_an_address_is_left_to_the_linker() {
    for (expression, expected) in [
        ("OUTER##*2", 0x600),
        ("L*2", 0x2468),
        ("HIGH L", 0x12),
        ("-L", 0xEDCC),
        ("L+L-L", 0x1234),
        ("900H/OUTER##", 3),
        ("OUTER##*(3 AND 6)", 0x600),
        ("BANK+1", 0x13),
    ] {
        let bytes = linked(&format!("L: DW {expression}\nBANK EQU HIGH L"));
        assert_eq!(u16::from_le_bytes([bytes[0], bytes[1]]), expected, "{expression}");
    }
}

#[test]
fn no_string_drops_the_items_after_it() {
    assert!(linked(" DB '',1,'A''',2,'ABC' ,3").starts_with(b"\x01A'\x02ABC\x03"));
}

#[test]
fn every_dummy_in_a_string_is_replaced_alike() {
    assert!(linked("M MACRO P,Q\n DB '&P and &Q, not P'\n ENDM\n M 1,2").starts_with(b"1 and 2, not P"));
}

#[test]
fn each_fault_has_its_letter() {
    for (letters, source) in [
        ("AAAAA", " MVI A,256\n LXI C,0\n MOV M,M\n RST 8\n .RADIX 17"),
        ("AAAAAA", " .Z80\n JR $+130\n LD (HL),(IX)\n ADD IX,HL\n LD B,(5)\n ADC IX,BC\n IM 3"),
        ("CC", " ELSE\n ENDIF"),
        ("EE", "X EQU Y##\n .Z80\n JR Y"),
        ("MMMM", "X: NOP\nX: NOP\nY EQU 1\nY SET 1"),
        ("NN", " DB 8Q\n DB 2B"),
        ("OOOOOOO", " DB 1+\n DW 'ABC'\n MOV A\n ENDM\n EQU 1\n DB LOW HIGH 1\n DB 1/0"),
        ("P", " IF2\n NOP\n ENDIF\nX:"),
        ("QQQU", " NOP 1\n DB ,1\n .DEPHASE\n JMP X"),
        ("RRRR", "X: DW X AND 1\n DS X\n RST Y##\n DSEG\n ORG X"),
        ("V", " INCLUDE NONE"),
        ("X", " EXITM"),
    ] {
        assert_eq!(error_letters(source), letters, "{source}");
    }
}

#[test]
fn messages_show_the_source_in_order() {
    let source = "LOAD\tMACRO\tP\n\tMVI\tA,P\n\tENDM\nX:\tLOAD\t300\n\tLD\tA,B\nAGAIN\tNOP\n\tDS\tSIZE\nSIZE\tEQU\t1\nX:\n\tIF\t1\n";
    let run = Disk::with(&[("T.MAC", source)]).run("m80 =T");
    assert_snapshot("assembler-messages", &(run.fails_with(1) + &run.output()));
}

#[test]
fn a_runaway_assembly_is_stopped_and_writes_nothing() {
    for (cause, source) in [
        ("nested more than 10,000 deep", "M MACRO\n M\n ENDM\n M"),
        ("longer than 1,000 characters", "M MACRO X\n M X&X\n ENDM\n M A"),
        ("millions of lines or bytes", " REPT 60000\n DS 60000,1\n ENDM"),
    ] {
        let disk = Disk::with(&[("T.MAC", source)]);
        assert!(disk.run("m80 T,T=T").fails_with(1).contains(cause), "{source}");
        assert_eq!(disk.names(), ["T.MAC"]);
    }
}

#[test]
fn a_wrong_command_names_its_cause_and_destroys_nothing() {
    let disk = Disk::with(&[("T.MAC", " INCLUDE I\n END"), ("I.MAC", "")]);
    for (command, cause) in [
        ("m80 =T/Q", "no switch /Q"),
        ("m80 T.MAC=T", "T.MAC is both an input and an output"),
        ("m80 ,I.MAC=T", "I.MAC is both an input and an output"),
        ("m80 A.X,A.X=T", "the same name"),
        ("m80 TTY:=T", "must go to a file"),
        ("cref80 A,B=T", "one listing"),
    ] {
        assert!(disk.run(command).fails_with(2).contains(cause), "{command}");
    }
    assert_eq!(disk.names(), ["I.MAC", "T.MAC"]);
}

#[test]
fn an_object_is_not_taken_for_source() {
    let disk = Disk::with(&[("T.MAC", " END")]);
    disk.run("m80 =T").succeeds();
    assert!(disk.run("m80 X=T.REL").fails_with(1).contains("it is an object file"));
}

#[test]
fn a_file_is_included_from_beside_its_source() {
    let disk = Disk::new();
    std::fs::create_dir(disk.path("src")).unwrap();
    disk.write("src/main.mac", " INCLUDE PART\n END");
    disk.write("src/part.mac", " .PRINTX /found/");
    assert_eq!(disk.run("m80 =src/main").succeeds(), "/found/\n/found/\n\nNo Fatal error(s)\n");
    assert!(disk.read("src/main.rel").is_some());
}

#[test]
fn a_long_line_is_read_whole_or_refused() {
    let text = format!(";{}", "x".repeat(300));
    assert!(linked(&format!(" DB '{text}',7 ;{}", "-".repeat(2000))).starts_with(format!("{text}\x07").as_bytes()));
    assert_eq!(error_letters(&format!(" DB ';'{}", ",1".repeat(600))).chars().next(), Some('O'));
    assert!(error_letters(&format!(" DB {}", "(".repeat(100_000))).starts_with('O'));
}

#[test]
fn what_loses_bits_or_letters_is_warned_of() {
    let messages = |source: &str| {
        let run = Disk::with(&[("T.MAC", format!("{source}\n END\n"))]).run("m80 =T");
        assert!(run.succeeds().ends_with("No Fatal error(s)\n"));
        run.errors()
    };
    for (warning, source) in [
        ("garbles what is not ASCII", " DB 'caf\u{E9}'"),
        ("only the low 16 bits", " DW 115200/16"),
        ("PRINTA1 and PRINTA2 are one name", " CALL PRINTA1##\n CALL PRINTA2##"),
        ("BUFFER1 and BUFFER2 are one name", " COMMON /BUFFER1/\n COMMON /BUFFER2/"),
        ("OUTPUT and OUTPUTS are one name", "OUTPUT:: JMP OUTPUTS##"),
    ] {
        assert_eq!(messages(source).matches(warning).count(), 1, "{source}");
    }
    assert_eq!(messages(" TITLE caf\u{E9}\nPRINTA1: DW 10000H-2 ; caf\u{E9}\nPRINTA2:: NOP"), "");
}
