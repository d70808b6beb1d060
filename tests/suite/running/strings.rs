//! Strings as they outgrow their blocks, change places and are freed.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};

use fastrand::Rng;

use super::{DIALECTS, Running, built, run_text, shell};
use crate::support::{Disk, Run};

const VARIABLES: [&str; 6] = ["A$", "B$", "C$", "T$(0)", "T$(1)", "T$(2)"];
/// Round the rooms of the blocks, and the limits by which short variables are told apart.
const LENGTHS: [usize; 16] = [0, 1, 2, 3, 4, 7, 8, 15, 16, 17, 31, 32, 63, 64, 127, 128];

/// Random statements on strings, and what they leave in each variable.
struct Model {
    random: Rng,
    values: [String; VARIABLES.len()],
    /// How many of [`LENGTHS`] are in use.
    variety: usize,
}

impl Model {
    /// An expression and its value.
    fn part(&mut self) -> (String, String) {
        let (index, count) = (self.random.usize(..VARIABLES.len()), LENGTHS[self.random.usize(..self.variety)]);
        let (name, value) = (VARIABLES[index], &self.values[index]);
        let (kept, letter) = (count.min(value.len()), self.random.uppercase());
        match self.random.u8(..5) {
            0 => (name.to_owned(), value.clone()),
            1 => (format!("LEFT$({name},{count})"), value[..kept].to_owned()),
            2 => (format!("RIGHT$({name},{count})"), value[value.len() - kept..].to_owned()),
            3 => (format!("STRING$({count},\"{letter}\")"), letter.to_string().repeat(count)),
            _ => {
                let word: String = (0..count.min(40)).map(|_| self.random.lowercase()).collect();
                (format!("\"{word}\""), word)
            }
        }
    }

    fn statement(&mut self) -> String {
        let [target, other] = [(); 2].map(|()| self.random.usize(..VARIABLES.len()));
        let (expressions, values): (Vec<_>, String) = (0..self.random.u8(1..4)).map(|_| self.part()).unzip();
        if values.len() > 255 || self.random.u8(..8) == 0 {
            self.values.swap(target, other);
            return format!("SWAP {},{}", VARIABLES[target], VARIABLES[other]);
        }
        self.values[target] = values;
        format!("{}={}", VARIABLES[target], expressions.join("+"))
    }
}

#[test]
fn assignments_agree_with_a_model_inside_loops_and_outside() {
    for seed in 0..48 {
        let mut model =
            Model { random: Rng::with_seed(seed), values: Default::default(), variety: seed as usize % 15 + 2 };
        let (mut lines, mut expected) =
            (vec!["DIM T$(2):A$=\"\":B$=A$:C$=A$:OPEN \"O\",1,\"OUT\"".to_owned()], String::new());
        for _ in 0..if seed % 4 == 0 { 6 } else { 40 } {
            lines.push(model.statement());
            lines.push(format!("WRITE #1,{}", VARIABLES.join(",")));
            _ = write!(expected, "\"{}\"\r\n", model.values.join("\",\""));
        }
        if seed % 2 == 0 {
            lines.insert(1, "FOR I=0 TO LEN(A$)".to_owned());
            lines.push("NEXT".to_owned());
        }
        let text: String = lines.iter().zip(1..).map(|(line, number)| format!("{number} {line}\n")).collect();
        let disk = Disk::new();
        run_text(&disk, DIALECTS[seed as usize % 3], &text).succeeds();
        assert_eq!(disk.text("OUT").trim_end_matches('\x1A'), expected, "{text}");
    }
}

#[test]
fn short_strings_are_equal_only_in_all_their_bytes() {
    // Each length meets each other, with one byte changed at each place. `S$` and `W$` are known to be short.
    let text = "10 A$=\"abcdefghijklmnopq\":FOR I=0 TO 17:S$=LEFT$(LEFT$(A$,I),7):W$=LEFT$(LEFT$(A$,I),15)\n\
        20 FOR J=0 TO 17:FOR P=1 TO 18:B$=A$+\"r\":MID$(B$,P)=\"?\":B$=LEFT$(B$,J)\n\
        30 S=S-(S$=B$):W=W-(B$=W$):X=X-(LEFT$(B$,16)<>LEFT$(A$,I)):NEXT P,J,I:PRINT S;W;X\n";
    let equal = |length_a: fn(usize) -> usize, length_b: fn(usize) -> usize| {
        let pairs = (0..18).flat_map(|i| (0..18).map(move |j| (length_a(i), length_b(j))));
        pairs.filter(|(a, b)| a == b).map(|(length, _)| 18 - length).sum::<usize>()
    };
    let [s, w, x] = [equal(|i| i.min(7), |j| j), equal(|i| i.min(15), |j| j), equal(|i| i, |j| j.min(16))];
    let expected = format!(" {s}  {w}  {} \n", 18 * 18 * 18 - x);
    assert_eq!(run_text(&Disk::new(), "--dialect mbasic", text).succeeds(), expected);
}

#[test]
fn a_string_grows_by_itself_while_numbers_stay_in_registers() {
    let text = "10 A$=\"ab\":X=.5:Y=2:FOR I%=1 TO 6:X=X*1.5:Y=Y+X:K%=K%+I%:A$=A$+A$+MID$(A$,I%,1):NEXT\n\
        20 PRINT X*64;Y*64;K%;LEN(A$);LEFT$(A$,12);\" \";RIGHT$(A$,8)\n";
    for dialect in DIALECTS {
        assert_eq!(run_text(&Disk::new(), dialect, text).succeeds(), " 364.5  1125.5  21  191 ababaabababa abababaa\n");
    }
}

#[test]
fn a_field_goes_with_a_swap_and_ends_with_an_assignment() {
    let text = "10 OPEN \"R\",1,\"F\",8:B$=\"own\":FIELD 1,4 AS A$:FIELD 1,8 AS R$:LSET R$=\"record\"\n\
        20 SWAP A$,B$:LSET B$=\"DE\":B$=B$+\"!\":LSET B$=\"free\":PRINT A$;\"|\";B$;\"|\";R$;\"|\"\n";
    for dialect in DIALECTS {
        assert_eq!(run_text(&Disk::new(), dialect, text).succeeds(), "own|free |DE  rd  |\n");
    }
}

#[test]
fn an_array_is_new_where_another_has_been() {
    let text = "10 FOR N=1 TO 300 STEP 7:DIM A(N),A$(N),L#(N,700):FOR I=0 TO N:K=K+A(I)+LEN(A$(I))+L#(I,700)\n\
        20 A(I)=1:A$(I)=SPACE$(I MOD 99):L#(I,700)=1:NEXT:S$=S$+\"x\":ERASE A$,A,L#:NEXT:PRINT K;LEN(S$)\n";
    assert_eq!(run_text(&Disk::new(), "--dialect mbasic", text).succeeds(), " 0  43 \n");
}

/// The kilobytes that a command holds each time it has been given one of the inputs, and has printed a `#`.
fn memory_after<const N: usize>(disk: &Disk, command: &str, inputs: [&str; N]) -> [u64; N] {
    let mut running = Running::start(disk.command(command));
    let mut marks = BufReader::new(running.0.stdout.take().unwrap()).split(b'#');
    inputs.map(|input| {
        writeln!(running.0.stdin.as_ref().unwrap(), "{input}").unwrap();
        marks.next().unwrap().unwrap();
        running.statistic("RssAnon")
    })
}

#[test]
fn short_strings_take_little_room() {
    let disk = built("10 DIM A$(30000)\n20 INPUT N:FOR I=1 TO N:A$(I)=\"x\":NEXT:PRINT \"#\":GOTO 20\n");
    let [before, after] = memory_after(&disk, "./MAIN.COM", ["1", "30000"]);
    assert!(after - before < 30_000 * 48 / 1024, "{before} {after}");
}

#[test]
fn erase_clear_and_field_give_blocks_back() {
    let text = "10 INPUT N:OPEN \"R\",1,\"F\":FOR I=1 TO N:DIM A$(9):A$(I MOD 10)=SPACE$(200):B$=SPACE$(200)\n\
        20 FIELD 1,9 AS B$:ERASE A$:NEXT:DIM C$(N/99):C$(0)=SPACE$(200):CLEAR:PRINT \"#\":GOTO 10\n";
    let disk = Disk::with(&[("MAIN.BAS", text)]);
    disk.run("bascom build --quiet --dialect mbasic MAIN.BAS -o MAIN.COM").succeeds();
    let [_, before, after] = memory_after(&disk, "./MAIN.COM", ["10", "10", "30000"]);
    assert!(after - before < 100, "{before} {after}");
}

#[test]
fn a_string_that_finds_no_room_ends_the_run_and_keeps_its_files() {
    let disk = built(
        "10 DIM A$(999,999):OPEN \"O\",1,\"OUT\":PRINT #1,\"kept\"\n\
         20 FOR I=0 TO 999:FOR J=0 TO 999:A$(I,J)=SPACE$(255):NEXT J,I:PRINT A$(1,1)\n",
    );
    let run = Run::of(shell(&disk, "ulimit -v 60000; exec ./MAIN.COM"), b"").unwrap();
    assert!(run.fails_with(1).starts_with("Out of String Space"));
    assert!(disk.text("OUT").starts_with("kept\r\n"));
}

#[test]
fn strings_outlast_each_direct_statement() {
    let keys = "A$=STRING$(20,\"a\"):DIM T$(3):T$(1)=\"t\":OPEN \"R\",1,\"F\":FIELD 1,3 AS F$:FIELD 1,3 AS G$\n\
        B$=STRING$(20,\"b\"):SWAP B$,T$(2)\nA$=A$+A$:C$=STRING$(20,\"c\"):LSET F$=\"rec\"\n\
        PRINT RIGHT$(A$,2);LEN(A$);B$;T$(1);LEFT$(T$(2),2);LEFT$(C$,2);G$\nSYSTEM\n";
    let shown = Disk::new().run_with_keys("mbasic", keys).succeeds();
    assert!(shown.contains("\naa 40 tbbccrec"), "{shown}");
}
