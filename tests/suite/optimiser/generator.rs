//! Writes random programs that both BASCOM and BASIC-80 accept, and that always end.
//!
//! They lean toward what the optimiser reasons about: counters and subscripts in singles, numbers at the edges of their
//! types, loops of every kind, subroutines, and errors that are trapped in the middle of all these.

use std::fmt::Write;

use fastrand::Rng;

use super::writing::Writing;

const INTEGERS: &[&str] = &["I%", "J%", "K%", "L%", "M%"];
/// Mostly given whole values.
const COUNTERS: &[&str] = &["A", "B", "C", "D", "E"];
const SINGLES: &[&str] = &["X", "Y", "V"];
const DOUBLES: &[&str] = &["P#", "Q#"];
const STRINGS: &[&str] = &["S$", "T$", "U$"];
const EDGES: &[&str] = &["127", "128", "255", "256", "181", "16384", "32766", "32767"];
const LARGE_WHOLES: &[&str] = &["32768!", "65536!", "9973", "4096", "999999!", "8388608!", "197"];
const FRACTIONS: &[&str] = &[".5", ".1", "1.5", "2.49", ".499999", "3.14159", "1E-20", "1E+19", ".25"];
const RELATIONS: &[&str] = &["=", "<>", "<", "<=", ">", ">="];
const SUBROUTINES: usize = 3;
const FIRST_SUBROUTINE: usize = 30000;
const HANDLER: usize = 50000;
const ENDING: usize = 60000;

struct Generator {
    random: Rng,
    lines: Vec<String>,
    /// In a hundred, how often a choice is one that may well raise an error.
    daring: u64,
    open_loops: Vec<&'static str>,
    /// The first subroutine that the code being written may call.
    callable: usize,
    first_line: usize,
}

pub fn program(seed: u64) -> String {
    let random = Rng::with_seed(seed);
    let mut writer =
        Generator { random, lines: Vec::new(), daring: 0, open_loops: Vec::new(), callable: 0, first_line: 10 };
    let traps = writer.chance(50);
    writer.daring = if traps { 4 + writer.below(25) } else { writer.below(3) };

    let mut text = writer.part(10, |writer| writer.main_program(traps));
    for index in 0..SUBROUTINES {
        writer.callable = index + 1;
        text += &writer.part(FIRST_SUBROUTINE + 5000 * index, |writer| writer.subroutine(index));
    }
    let way_back = if writer.chance(80) {
        "RESUME NEXT"
    } else {
        "A=2:I%=1:IF Z%<200 AND Z% MOD 3=0 THEN RESUME ELSE RESUME NEXT"
    };
    if traps {
        // After an error inside a function, BASCOM resumes behind its DEF, and so may start again for ever.
        writeln!(text, "{HANDLER} Z%=Z%+1:IF Z%>900 THEN END").unwrap();
        writeln!(text, "{} PRINT \"[\";ERR;ERL;\"]\";:{way_back}", HANDLER + 1).unwrap();
    }
    text + &writer.part(ENDING, Generator::ending)
}

impl Generator {
    fn part(&mut self, first_line: usize, write: impl FnOnce(&mut Self)) -> String {
        self.first_line = first_line;
        write(self);
        self.lines.drain(..).enumerate().map(|(index, line)| format!("{} {line}\n", first_line + index)).collect()
    }

    fn main_program(&mut self, traps: bool) {
        self.line("DIM N%(9),W(9),G(4,5),H%(3,3),F(9),R$(5)");
        self.line("DEF FNA(O)=O*2+1:DEF FNM(O,O1)=O-INT(O/O1)*O1:DEF FNS$(O$)=RIGHT$(O$,3)");
        if traps {
            self.line(format!("ON ERROR GOTO {HANDLER}"));
        }
        self.line("S$=\"the quick fox\":T$=\"jumps\"");
        for _ in 0..self.below(8) {
            let variable = self.pick(&[INTEGERS, COUNTERS].concat());
            let value = 1 + self.below(9);
            self.line(format!("{variable}={value}"));
        }
        for _ in 0..2 + self.below(4) {
            self.statements(3);
        }
        self.line(format!("GOTO {ENDING}"));
    }

    fn subroutine(&mut self, index: usize) {
        let depth = self.below(2);
        self.statements(depth);
        if self.chance(20) {
            self.line(format!("Z%=Z%+9:IF Z%<90 THEN GOSUB {}", FIRST_SUBROUTINE + 5000 * index));
            self.statements(0);
        }
        self.line("RETURN");
    }

    /// Leaves some variables out, so that some stores are dead.
    fn ending(&mut self) {
        for variable in [INTEGERS, COUNTERS, SINGLES, DOUBLES, STRINGS].concat() {
            if self.chance(70) {
                self.line(format!("PRINT {variable};"));
            }
        }
        self.line("PRINT:FOR Y%=0 TO 9:PRINT N%(Y%);W(Y%);F(Y%);G(Y%\\2,Y% MOD 6);H%(Y%\\3,Y% AND 3);R$(Y%\\2):NEXT");
    }

    fn statements(&mut self, depth: u64) {
        for _ in 0..1 + self.below(4) {
            match self.below(if depth > 0 { 17 } else { 10 }) {
                0..=5 => {
                    let statement = self.simple_statement();
                    self.line(statement);
                }
                6..=7 => {
                    let (condition, then, otherwise) =
                        (self.condition(2), self.simple_statement(), self.simple_statement());
                    let otherwise = if self.chance(30) { format!(" ELSE {otherwise}") } else { String::new() };
                    self.line(format!("IF {condition} THEN {then}{otherwise}"));
                }
                8..=9 => self.call(),
                10..=12 => self.for_loop(depth - 1),
                13 => self.other_loop(depth - 1),
                14 => self.filling_loop(),
                _ => self.forward_jump(depth - 1),
            }
        }
    }

    fn call(&mut self) {
        let callable: Vec<_> =
            (self.callable..SUBROUTINES).map(|index| (FIRST_SUBROUTINE + 5000 * index).to_string()).collect();
        if callable.is_empty() {
            return;
        }
        let line = match self.chance(20) {
            true => format!("ON {} GOSUB {}", self.subscript(3), callable.join(",")),
            false => format!("GOSUB {}", callable[self.below(callable.len() as u64) as usize]),
        };
        self.line(line);
    }

    fn for_loop(&mut self, depth: u64) {
        let variable = self.pick(&[INTEGERS, COUNTERS, &SINGLES[..1]].concat());
        if self.open_loops.contains(&variable) {
            return;
        }
        let range = match self.below(10) {
            0..=3 => format!("{} TO {}", self.below(3), 1 + self.below(5)),
            4 => format!("{} TO {} STEP -{}", 3 + self.below(3), self.below(2), 1 + self.below(2)),
            5..=6 => format!("{} TO {}", self.subscript(3), self.subscript(9)),
            7 => format!("{} TO {} STEP {}", self.subscript(9), self.whole(1), self.whole(0)),
            8 if !variable.ends_with('%') => {
                self.pick(&["0 TO 2 STEP .5", "16777212# TO 16777222#", "1 TO 3.5"]).to_owned()
            }
            _ => format!("{} TO {} STEP {}", self.whole(0), self.whole(1), 1 + self.below(200)),
        };
        self.line(format!("FOR {variable}={range}"));
        self.open_loops.push(variable);
        self.loop_body(depth);
        self.open_loops.pop();
        self.line(format!("NEXT {variable}"));
    }

    fn filling_loop(&mut self) {
        let variable = self.pick(&[INTEGERS, COUNTERS].concat());
        let (element, bound) = match self.below(5) {
            0 => (format!("N%({variable})"), 9),
            1 => (format!("W({variable})"), 9),
            2 => (format!("W({variable}+2)"), 7),
            3 => (format!("G({variable},{})", self.subscript(5)), 4),
            _ => (format!("G({},{variable})", self.subscript(4)), 5),
        };
        let (first, last) = (self.subscript(3), self.subscript(bound));
        let value = self.pick(&[&["0", "1", "-300", "2.5"], INTEGERS].concat());
        if !self.open_loops.contains(&variable) {
            // Its body counts no turns, so its bounds must be near.
            self.line(format!("IF ABS({first})>300 OR ABS({last})>300 THEN {ENDING}"));
            self.line(format!("FOR {variable}={first} TO {last}:{element}={value}:NEXT {variable}"));
        }
    }

    fn other_loop(&mut self, depth: u64) {
        let (variable, limit, top) = (self.pick(&[INTEGERS, COUNTERS].concat()), self.subscript(9), self.next_line());
        let is_while = self.chance(50);
        self.line(if is_while { format!("WHILE {variable}<{limit}") } else { "REM".to_owned() });
        self.loop_body(depth);
        self.line(format!("{variable}={variable}+1"));
        self.line(if is_while { "WEND".to_owned() } else { format!("IF {variable}<={limit} THEN {top}") });
    }

    fn loop_body(&mut self, depth: u64) {
        self.line(format!("Z%=Z%+1:IF Z%>300 THEN {ENDING}"));
        self.statements(depth);
    }

    fn forward_jump(&mut self, depth: u64) {
        let (condition, place) = (self.condition(2), self.lines.len());
        self.line("");
        self.statements(depth);
        self.lines[place] = format!("IF {condition} THEN {}", self.next_line());
        self.line("REM");
    }

    fn simple_statement(&mut self) -> String {
        match self.below(24) {
            0..=2 => format!("{}={}", self.integer_place(), self.integer(2)),
            3 => format!("{}={}", self.integer_place(), self.whole(1)),
            4..=7 => format!("{}={}", self.whole_place(), self.whole(2)),
            8..=10 => {
                let variable = self.pick(&[INTEGERS, COUNTERS].concat());
                format!("{variable}={variable}{}{}", self.pick(&["+", "+", "-"]), self.whole(0))
            }
            11..=12 => format!("{}={}", self.pick(SINGLES), self.single(2)),
            13 => format!("F({})={}", self.subscript(9), self.single(1)),
            14 => format!(
                "{}={}{}{}",
                self.pick(DOUBLES),
                self.pick(DOUBLES),
                self.pick(&["+", "-", "*"]),
                self.single(1)
            ),
            15..=16 => format!("{}={}", self.string_place(), self.string(2)),
            17 => {
                let variable = self.pick(STRINGS);
                let (added, is_bounded) = (self.string(1), !self.dares());
                format!(
                    "{variable}={variable}+{added}{}",
                    if is_bounded { format!(":{variable}=RIGHT$({variable},40)") } else { String::new() }
                )
            }
            18 if self.dares() => {
                format!("MID$({},{},{})={}", self.string_place(), self.subscript(9), self.subscript(3), self.string(1))
            }
            18 => format!("{} {}={}", self.pick(&["LSET", "RSET"]), self.string_place(), self.string(1)),
            19 => self.swap(Self::whole_place),
            20 => self.swap(Self::string_place),
            21 => format!("PRINT {};", self.whole(2)),
            22 => format!("PRINT {};", self.string(1)),
            _ => format!("PRINT {};", self.single(1)),
        }
    }

    /// BASIC-80 wants the second variable to exist.
    fn swap(&mut self, place: fn(&mut Self) -> String) -> String {
        let (first, second) = (place(self), place(self));
        format!("{second}={second}:SWAP {first},{second}")
    }

    fn condition(&mut self, depth: u64) -> String {
        let relation = self.pick(RELATIONS);
        match self.below(if depth > 0 { 10 } else { 7 }) {
            // BASCOM refuses some comparisons with 32767.
            0..=1 => format!("{}{relation}{}", self.integer(1), self.integer(0).replace("32767", "32766")),
            2..=3 => format!("{}{relation}{}", self.whole(1), self.whole(0).replace("32767", "32766")),
            4 => format!("{}{relation}{}", self.single(1), self.pick(&[SINGLES, DOUBLES, FRACTIONS].concat())),
            5 => format!("{}{relation}{}", self.string(1), self.string(1)),
            6 => self.integer_place(),
            7 => format!("NOT ({})", self.condition(depth - 1)),
            _ => {
                format!("({}) {} ({})", self.condition(depth - 1), self.pick(&["AND", "OR"]), self.condition(depth - 1))
            }
        }
    }

    /// Each operation has a variable operand, since the compiler refuses a constant expression that overflows.
    fn integer(&mut self, depth: u64) -> String {
        if depth == 0 {
            return match self.below(5) {
                0 if self.dares() => self.pick(EDGES).to_owned(),
                0..=1 => (1 + self.below(9)).to_string(),
                _ => self.pick(INTEGERS).to_owned(),
            };
        }
        let (place, other) = (self.integer_place(), self.integer(depth - 1));
        match self.below(12) {
            0..=2 => format!("({place}{}{other})", self.pick(&["+", "-"])),
            3 if self.dares() => format!("({other}*{place})"),
            3 => format!("({place} MOD 50*3)"),
            4 if self.dares() => format!("({other} {} {place})", self.pick(&["\\", "MOD"])),
            4..=5 => {
                format!("(({other}-{place}) {} {})", self.pick(&["\\", "MOD"]), self.pick(&["2", "3", "7", "8", "10"]))
            }
            6 => format!("({place} {} {other})", self.pick(&["AND", "OR", "XOR"])),
            7 => format!("{}({place}-{other})", self.pick(&["ABS", "SGN", "-"])),
            8 => format!("({place}{}{})", self.pick(RELATIONS), other.replace("32767", "32766")),
            9 => format!("LEN({})", self.string(depth - 1)),
            10 => format!("INSTR({},{})", self.string_place(), self.string(depth - 1)),
            _ => place,
        }
    }

    fn whole(&mut self, depth: u64) -> String {
        if depth == 0 {
            return match self.below(8) {
                0 if self.dares() => {
                    format!("({}{}{})", self.pick(COUNTERS), self.pick(&["+", "-", "*"]), self.pick(LARGE_WHOLES))
                }
                0..=3 => self.integer(0),
                _ => self.pick(COUNTERS).to_owned(),
            };
        }
        let (place, other) = (self.whole_place(), self.whole(depth - 1));
        match self.below(12) {
            0..=2 => format!("({place}{}{other})", self.pick(&["+", "-"])),
            3 if self.dares() => format!("({place}*{other})"),
            3 => format!("({place}*{})", self.pick(&["2", "3", "4"])),
            4 => format!("{}({place}/{})", self.pick(&["INT", "FIX"]), self.pick(&["2", "3", "10", "-7"])),
            5 => {
                let divisor = self.pick(&["2", "7", "8", "10", "41", "256"]);
                format!("({place}-INT({place}/{divisor})*{divisor})")
            }
            6 => format!("{}({place}-{other})", self.pick(&["ABS", "SGN", "-"])),
            7 => format!("INT(RND(1)*{})", 2 + self.below(9)),
            8 => format!("FNA({other})"),
            9 => format!("FNM({other},{})", 2 + self.below(9)),
            10 => self.integer(depth),
            _ => place,
        }
    }

    fn single(&mut self, depth: u64) -> String {
        if depth == 0 {
            let fractions = if self.dares() { FRACTIONS } else { &FRACTIONS[..6] };
            return self.pick(&[SINGLES, COUNTERS, fractions].concat()).to_owned();
        }
        let (variable, other) = (self.pick(&[SINGLES, COUNTERS].concat()), self.single(depth - 1));
        match self.below(10) {
            0..=4 => format!("({variable}{}{other})", self.pick(&["+", "-", "*", "+"])),
            5 if self.dares() => format!("({other}/{variable})"),
            5 => format!("({other}/(ABS({variable})+3))"),
            6 if self.dares() => format!("{}({variable}+{other})", self.pick(&["SQR", "LOG", "EXP", "CINT"])),
            6 => format!("{}({variable})", self.pick(&["SIN", "ATN", "INT", "FIX"])),
            7 => format!("F({})", self.subscript(9)),
            _ => self.whole(depth),
        }
    }

    fn string(&mut self, depth: u64) -> String {
        match self.below(if depth > 0 { 12 } else { 4 }) {
            0 => format!("\"{}\"", self.pick(&["", "t", "the", "jumps", "a longer piece of text", " "])),
            1..=3 => self.string_place(),
            4 if self.dares() => format!("{}+{}", self.string(depth - 1), self.string(depth - 1)),
            4 => format!("LEFT$({},20)+RIGHT$({},20)", self.string(depth - 1), self.string(depth - 1)),
            5 => format!("{}({},{})", self.pick(&["LEFT$", "RIGHT$"]), self.string(depth - 1), self.subscript(9)),
            6 => format!("MID$({},{}+1,{})", self.string(depth - 1), self.subscript(9), self.subscript(3)),
            7 => format!("MID$({},{}+1,1)", self.string_place(), self.subscript(9)),
            8 => format!("CHR$(97+{})", self.subscript(9)),
            9 => format!("STR$({})", self.whole(depth - 1)),
            10 => format!("FNS$({})", self.string(depth - 1)),
            _ => format!("STRING$({},42)", self.subscript(9)),
        }
    }

    /// As a rule, from 0 to the bound.
    fn subscript(&mut self, bound: u64) -> String {
        match self.below(6) {
            0..=1 if self.dares() => {
                format!("{}{}", self.pick(&[INTEGERS, COUNTERS, SINGLES].concat()), self.pick(&["", "", "+1", "-1"]))
            }
            0..=2 if self.daring > 2 && !self.open_loops.is_empty() => self.pick(&self.open_loops.clone()).to_owned(),
            0..=1 => format!("({} AND 3)", self.pick(INTEGERS)),
            2 => format!("(ABS({}) MOD {})", self.pick(INTEGERS), bound + 1),
            3 => format!("FNM(ABS({}),4)", self.pick(COUNTERS)),
            _ => self.below(bound + 1).to_string(),
        }
    }

    fn integer_place(&mut self) -> String {
        match self.below(6) {
            0 => format!("N%({})", self.subscript(9)),
            1 => format!("H%({},{})", self.subscript(3), self.subscript(3)),
            _ => self.pick(INTEGERS).to_owned(),
        }
    }

    fn whole_place(&mut self) -> String {
        match self.below(6) {
            0 => format!("W({})", self.subscript(9)),
            1 => format!("G({},{})", self.subscript(4), self.subscript(5)),
            _ => self.pick(COUNTERS).to_owned(),
        }
    }

    fn string_place(&mut self) -> String {
        if self.chance(25) { format!("R$({})", self.subscript(5)) } else { self.pick(STRINGS).to_owned() }
    }

    fn next_line(&self) -> usize {
        self.first_line + self.lines.len()
    }

    fn dares(&mut self) -> bool {
        self.chance(4 * self.daring)
    }
}

impl Writing for Generator {
    fn random(&mut self) -> &mut Rng {
        &mut self.random
    }

    fn lines(&mut self) -> &mut Vec<String> {
        &mut self.lines
    }
}
