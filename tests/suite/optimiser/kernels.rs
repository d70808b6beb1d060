//! Writes random programs that compute in loops, and then print every bit of their numbers.
//!
//! They lean toward what makes hot code fast: whole numbers that outgrow their types, terms that lie many binades
//! apart, bounds that only the running program knows, and turns that do or do not depend on each other.

use std::fmt::Write;

use fastrand::Rng;

use super::writing::Writing;

/// The last subscript of each list, and of each axis of a table.
const LAST: u64 = 45;
const LAST_OF_TABLE: u64 = 13;
/// Stands for the line behind the open loops, until that is known.
const BEHIND: &str = "behind";

/// The variables, lists, tables and constants of one kind of number.
struct Family {
    scalars: &'static [&'static str],
    lists: &'static [&'static str],
    tables: &'static [&'static str],
    constants: &'static [&'static str],
    /// Ways to fill an element.
    fillings: &'static [&'static str],
}

const INTEGERS: Family = Family {
    scalars: &["L%", "M%"],
    lists: &["N%", "O%"],
    tables: &["T%"],
    constants: &["1", "2", "3", "7", "100"],
    fillings: &["INT(RND(1)*9)", "INT(RND(1)*200)-100", "INT(RND(1)*2)", "INT(RND(1)^9*30000)"],
};
const WHOLES: Family = Family {
    scalars: &["A", "B", "C"],
    lists: &["W", "V"],
    tables: &["G", "H"],
    constants: &["1", "2", "3", "10", "64", "197", "9973", "65536!", "8388607!", "1E+20"],
    fillings: &["INT(RND(1)*9)", "INT(RND(1)*2)", "INT(RND(1)*2000)-1000", "INT((RND(1)-.3)*2^INT(RND(1)*30))"],
};
const FRACTIONS: Family = Family {
    scalars: &["X", "Y", "Z"],
    lists: &["E", "F"],
    tables: &["P", "Q", "R"],
    constants: &[".5", ".1", "1", "2", "1.5", "3.14159", "1E-07", "256", "(S3-2)"],
    fillings: &[
        "RND(1)",
        "RND(1)-.5",
        "(RND(1)-.5)*2^INT(RND(1)*28-14)",
        "INT(RND(1)*64-32)/8",
        "INT(RND(1)*3-1)*INT(2^INT(RND(1)*27)+.5)/4096",
        "(RND(1)-.5)*10^INT(RND(1)*50-25)",
    ],
};
const WHOLE_DOUBLES: Family = Family {
    scalars: &["A#", "B#"],
    lists: &["W#"],
    tables: &["G#"],
    constants: &["1", "2", "10", "16807", "10000000#", "2147483647#", "4503599627370496#"],
    fillings: &["INT(RND(1)*9)", "INT(RND(1)*9999)*CDBL(INT(RND(1)*99999!))", "INT((RND(1)-.3)*2^INT(RND(1)*60))"],
};
const DOUBLES: Family = Family {
    scalars: &["X#", "Y#"],
    lists: &["E#", "F#"],
    tables: &["P#"],
    constants: &[".5#", ".1#", "1", "3", "1D-09"],
    fillings: &["RND(1)/3#", "(RND(1)-.5#)/7#*2^INT(RND(1)*70-35)", "INT(RND(1)*64-32)/8"],
};
const FAMILIES: [&Family; 5] = [&INTEGERS, &WHOLES, &FRACTIONS, &WHOLE_DOUBLES, &DOUBLES];

struct Generator {
    random: Rng,
    lines: Vec<String>,
    /// Those of the open loops, the innermost last.
    counters: Vec<&'static str>,
    /// Whether the open loops keep within a table.
    uses_tables: bool,
    /// Whether the innermost loop mostly goes along rows, with turns that can be done side by side.
    is_regular: bool,
}

pub fn program(seed: u64) -> String {
    let mut writer = Generator {
        random: Rng::with_seed(seed),
        lines: Vec::new(),
        counters: Vec::new(),
        uses_tables: false,
        is_regular: false,
    };
    writer.opening();
    for _ in 0..3 + writer.below(6) {
        writer.kernel();
    }
    writer.ending();
    let mut text = String::new();
    for (index, line) in writer.lines.iter().enumerate() {
        writeln!(text, "{} {line}", index + 1).unwrap();
    }
    text + "9000 U%=U%+1:IF U%>40 THEN END\n9001 PRINT \"[\";ERR;ERL;I;J;I%;J%;\"]\":RESUME NEXT\n"
}

impl Generator {
    fn opening(&mut self) {
        if self.chance(40) {
            self.line("ON ERROR GOTO 9000");
        }
        for family in FAMILIES {
            let lists = family.lists.iter().map(|name| format!("{name}({LAST})"));
            let tables = family.tables.iter().map(|name| format!("{name}({LAST_OF_TABLE},{LAST_OF_TABLE})"));
            self.line(format!("DIM {}", lists.chain(tables).collect::<Vec<_>>().join(",")));
        }
        // VAL hides a bound from the compiler, as INPUT would.
        let (first, last) = (self.pick(&["1", "1", "2", "1.5"]), self.pick(&["12", "11", "9", "10.5", "3", "0"]));
        let stray = self.pick(&["", "", ",.5"]);
        self.line(format!("S1=VAL(\"{first}\"):S2=VAL(\"{last}\"):READ S3,S4:S5%=S2:DATA 2,12{stray}"));
        let read = self.pick(&["1,2", "2,0", "1,1.5"]);
        self.line(format!("DIM S({LAST}):FOR I=0 TO {LAST}:S(I)=VAL(STR$(I MOD 3)):NEXT:READ S(3),S(7):DATA {read}"));
        for family in FAMILIES {
            for name in family.lists {
                let filling = self.pick(family.fillings);
                self.line(format!("FOR I=0 TO {LAST}:{name}(I)={filling}:NEXT"));
            }
            for name in family.tables {
                let filling = self.pick(family.fillings);
                self.line(format!(
                    "FOR I=0 TO {LAST_OF_TABLE}:FOR J=0 TO {LAST_OF_TABLE}:{name}(I,J)={filling}:NEXT J,I"
                ));
            }
        }
    }

    fn kernel(&mut self) {
        let family = FAMILIES[self.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 4])];
        (self.uses_tables, self.is_regular) = (self.chance(50), self.chance(65));
        for name in family.scalars {
            if self.chance(60) {
                let filling = self.pick(family.fillings);
                self.line(format!("{name}={filling}"));
            }
        }
        let depth = 1 + self.below(3);
        self.counted_loop(family, depth);
        let behind = (self.lines.len() + 1).to_string();
        self.lines.iter_mut().for_each(|line| *line = line.replace(BEHIND, &behind));
        self.line(format!("PRINT I;J;K;I%;J%;K%;{}", family.scalars.join(";")));
    }

    fn counted_loop(&mut self, family: &Family, depth: u64) {
        let counters = [["I", "I%"], ["J", "J%"], ["K", "K%"]][self.counters.len()];
        let counter = self.pick(&counters);
        let outer = self.counters.last().copied().unwrap_or("1");
        let first = self.pick(&["1", "1", "1", "2", "S1", "S3", outer]);
        let lasts: &[_] =
            if self.uses_tables { &["12", "12", "11", "S2", "S4", "S5%"] } else { &["40", "37", "S2*3", "S4*3"] };
        let last = if self.chance(2) { "50" } else { self.pick(lasts) };
        let head = match self.below(if self.is_regular { 40 } else { 12 }) {
            0 => format!("FOR {counter}={last} TO {first} STEP -1"),
            1 => format!("FOR {counter}={first} TO {last} STEP 2"),
            _ => format!("FOR {counter}={first} TO {last}"),
        };
        self.line(head);
        self.counters.push(counter);
        let sums = depth == 1 && self.is_regular && self.uses_tables && self.counters.len() < 3 && self.chance(60);
        if sums {
            self.dot_product(family, counter);
        }
        if depth > 1 {
            (0..self.below(2)).for_each(|_| self.statement(family));
            self.counted_loop(family, depth - 1);
        }
        (0..u64::from(depth == 1 && !sums) + self.below(if sums { 2 } else { 3 })).for_each(|_| self.statement(family));
        self.counters.pop();
        self.line(format!("NEXT {counter}"));
    }

    fn dot_product(&mut self, family: &Family, column: &str) {
        let (list, table, element) = (self.pick(family.lists), self.pick(family.tables), self.element(family));
        let (inner, last, sign) =
            (self.pick(&["K", "K%"]), self.pick(&["12", "S2", "S5%", "14"]), self.pick(&["+", "-"]));
        let sum = if self.chance(30) { &element } else { family.scalars[0] };
        self.line(format!(
            "{sum}=0:FOR {inner}=1 TO {last}:{sum}={sum}{sign}{list}({inner})*{table}({inner},{column}):NEXT {inner}"
        ));
        self.line(format!("{element}={sum}"));
    }

    fn statement(&mut self, family: &Family) {
        let assignment = self.assignment(family);
        let statement = match self.below(10) {
            0..=1 => format!("IF {} THEN {assignment}", self.condition(family)),
            2 => format!("IF {} THEN {assignment} ELSE {}", self.condition(family), self.assignment(family)),
            3 if self.chance(50) => {
                format!("IF {} AND {} THEN {BEHIND}", self.condition(family), self.condition(family))
            }
            _ => assignment,
        };
        self.line(statement);
    }

    fn assignment(&mut self, family: &Family) -> String {
        let (scalar, element, depth) = (self.pick(family.scalars), self.element(family), self.below(3));
        let value = self.expression(family, depth);
        let is_free = !self.is_regular || family.scalars[0] == "A" || self.chance(20);
        match self.below(if is_free { 9 } else { 4 }) {
            0..=2 => format!("{element}={value}"),
            3 => format!("{element}={element}{}{value}", self.pick(&["+", "-"])),
            4..=5 => format!("{scalar}={scalar}{}{value}", self.pick(&["+", "+", "-"])),
            6 if !family.scalars[0].starts_with('X') => {
                let divisor = self.pick(family.constants);
                format!("{scalar}={value}:{scalar}={scalar}-INT({scalar}/{divisor})*{divisor}")
            }
            7 => format!("SWAP {element},{}", self.element(family)),
            _ => format!("{scalar}={value}"),
        }
    }

    fn condition(&mut self, family: &Family) -> String {
        let relation = self.pick(&["=", "<>", "<", "<=", ">", ">="]);
        let other = if self.chance(15) { self.pick(&["2.5", "-.5", "S2"]).to_owned() } else { self.term(family) };
        let depth = self.below(2);
        let comparison = format!("{}{relation}{other}", self.expression(family, depth));
        if self.chance(20) {
            format!("{comparison} {} {}", self.pick(&["AND", "OR"]), self.condition(family))
        } else {
            comparison
        }
    }

    fn expression(&mut self, family: &Family, depth: u64) -> String {
        let place = if self.chance(70) { self.element(family) } else { self.pick(family.scalars).to_owned() };
        if depth == 0 {
            return place;
        }
        let other = if self.chance(50) { self.term(family) } else { self.expression(family, depth - 1) };
        let has_fractions = family.scalars[0].starts_with('X');
        match self.below(16) {
            0..=3 => format!("({place}+{other})"),
            4..=7 => format!("({place}-{other})"),
            8..=10 => format!("({place}*{other})"),
            11..=12 if has_fractions => format!("({place}/{other})"),
            11..=12 => format!("INT({place}/{other})"),
            13 => format!("{}({place}-{other})", self.pick(&["ABS", "-", "INT", "FIX"])),
            14 if has_fractions => {
                let (function, outer) = (self.pick(&["SQR", "LOG", "SIN", "EXP", "3^"]), self.counters[0]);
                format!("({place}*{function}({}))", self.pick(&["ABS(S2)+1", "S4*8", "S3-1", "ABS(X)+1", outer]))
            }
            _ => {
                let mixed =
                    if has_fractions { self.pick(&FAMILIES) } else { self.pick(&[&INTEGERS, &WHOLES, &WHOLE_DOUBLES]) };
                format!("({place}+{})", self.element(mixed))
            }
        }
    }

    fn term(&mut self, family: &Family) -> String {
        match self.below(6) {
            0..=1 => self.pick(family.constants).to_owned(),
            2 => self.counter().to_owned(),
            3 => self.pick(family.scalars).to_owned(),
            _ => self.element(family),
        }
    }

    fn element(&mut self, family: &Family) -> String {
        let (innermost, any) = (self.counters[self.counters.len() - 1], self.counter());
        let column = self.subscript(if self.is_regular { innermost } else { any });
        if !self.uses_tables || self.chance(25) {
            return format!("{}({column})", self.pick(family.lists));
        }
        let row =
            if self.is_regular { self.counters.iter().rev().nth(1).copied().unwrap_or("3") } else { self.counter() };
        let (table, row) = (self.pick(family.tables), self.subscript(row));
        if self.chance(25) { format!("{table}({column},{row})") } else { format!("{table}({row},{column})") }
    }

    fn subscript(&mut self, counter: &str) -> String {
        match self.below(14) {
            0 => format!("{counter}+1"),
            1 => format!("{counter}-1"),
            2 if !self.uses_tables => format!("{counter}+{}", self.pick(&["2", "3", "4", "S3"])),
            4 if !self.uses_tables => format!("{counter}+S({})", self.counter()),
            3 => self.pick(&["0", "5", "S3"]).to_owned(),
            _ => counter.to_owned(),
        }
    }

    fn counter(&mut self) -> &'static str {
        let innermost = self.counters.len() - 1;
        self.counters[if self.random.bool() { innermost } else { self.random.usize(..=innermost) }]
    }

    /// Folds the bytes of each array into one number.
    fn ending(&mut self) {
        let fold = self.lines.len()
            + 2
            + FAMILIES.iter().map(|family| family.lists.len() + family.tables.len()).sum::<usize>();
        for family in FAMILIES {
            for name in family.lists {
                self.line(format!("FOR I=0 TO {LAST}:U#={name}(I):GOSUB {fold}:NEXT:PRINT U1%;"));
            }
            for name in family.tables {
                let last = LAST_OF_TABLE;
                self.line(format!(
                    "FOR I=0 TO {last}:FOR J=0 TO {last}:U#={name}(I,J):GOSUB {fold}:NEXT J,I:PRINT U1%;"
                ));
            }
        }
        self.line("END");
        // Under IEEE a zero has a sign that no program can count on, and a number may be too large for MKD$.
        self.line("IF U#=0 OR NOT ABS(U#)<1D+38 THEN RETURN ELSE U$=MKD$(U#)");
        self.line("FOR U2%=1 TO 8:U1%=(U1%*3+ASC(MID$(U$,U2%))) MOD 8191:NEXT:RETURN");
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
