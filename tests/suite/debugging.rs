//! What gdb and callgrind see of a program built with `-g`.

use crate::support::Disk;

const PROGRAM: &str = "\
10 REM Debugging
20 DIM G(2,1),N%(3),W$(2),E#(1)
30 A=1.5:A%=7:D#=-2.25#:S$=\"hello\"
40 W$(1)=\"one\":G(2,1)=4:N%(3)=9:E#(1)=.5#
50 FOR K=1 TO 3
60 GOSUB 100
70 T=T+K
80 NEXT K
90 PRINT T:END
100 B=K*2
110 GOSUB 200
120 RETURN
200 PRINT \"deep\";B
210 RETURN
";

fn gdb(switches: &str, commands: &[&str]) -> String {
    let disk = Disk::with(&[("PROG.BAS", PROGRAM)]);
    disk.run(&format!("bascom build -g {switches} PROG.BAS")).succeeds();
    disk.write("script", commands.join("\n"));
    disk.run("gdb -q -batch -nx -x script PROG.COM").succeeds()
}

/// The source lines that gdb has shown on stopping, by their BASIC numbers.
fn lines_shown(session: &str) -> Vec<&str> {
    session.lines().filter_map(|row| row.split_once('\t')?.1.split(' ').next()).collect()
}

#[test]
#[ignore = "needs gdb"]
fn next_goes_line_by_line_and_over_subroutines() {
    for switches in ["--dialect bascom", "--dialect mbasic"] {
        let session = gdb(switches, &["break PROG.BAS:5", "run", "next", "next", "next", "next", "next"]);
        assert_eq!(lines_shown(&session), ["50", "60", "70", "80", "60", "70"], "{session}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn backtrace_shows_each_gosub() {
    let session = gdb("", &["break PROG:L200", "run", "backtrace 3"]);
    let places: Vec<_> =
        session.lines().filter(|row| row.starts_with('#')).filter_map(|row| row.rsplit(' ').next()).collect();
    assert_eq!(places, ["PROG.BAS:13", "PROG.BAS:11", "PROG.BAS:6"], "{session}");
}

#[test]
#[ignore = "needs gdb"]
fn backtrace_leads_from_a_routine_back_to_basic() {
    let inner = "void dropped(void) {} int deep(volatile int *n) { volatile char room[300]; return room[*n]; }";
    let outer = "int deep(volatile int *); __attribute__((noinline)) int middle(int n) { return deep(&n) + 1; }
        void work(short *n) { *n = 2 * middle(*n); }";
    let program = "10 GOSUB 20:END\n20 CALL WORK(N%)\n30 PRINT N%\n40 RETURN\n";
    let disk = Disk::with(&[("PROG.BAS", program), ("inner.c", inner), ("outer.c", outer)]);
    disk.run("gcc -O2 -g -fno-stack-protector -ffunction-sections -c inner.c outer.c").succeeds();
    disk.write("script", "break deep\nbreak PROG:L30\nrun\nbacktrace\ncontinue\nnext\n");
    for switch in ["", "/O"] {
        disk.run(&format!("bascom -g =PROG{switch}")).succeeds();
        disk.run("l80 PROG,inner,outer,PROG/N/E").succeeds();
        let session = disk.run("gdb -q -batch -nx -x script PROG.COM").succeeds();
        let frames = session.lines().filter(|row| row.starts_with('#'));
        let places: Vec<_> = frames.filter_map(|row| Some(row.rsplit_once(" at ")?.1)).collect();
        assert_eq!(places, ["inner.c:1", "outer.c:1", "outer.c:2", "PROG.BAS:2", "PROG.BAS:1"], "{session}");
        assert!(lines_shown(&session).ends_with(&["30", "40"]), "{session}");
    }
}

#[test]
#[ignore = "needs gdb"]
fn variables_print_as_basic_sees_them() {
    let names = ["A", "A_integer", "D", "S$", "G[2][1]", "N", "W$[1].text", "E"];
    let prints = names.map(|name| format!("print {name}"));
    let commands: Vec<_> = ["break PROG:L60", "run"].into_iter().chain(prints.iter().map(String::as_str)).collect();
    for switches in ["--dialect bascom", "--dialect bascom --unchecked", "--ieee"] {
        let session = gdb(switches, &commands);
        let values: Vec<_> = session.lines().filter_map(|row| row.strip_prefix('$')?.split(" = ").nth(1)).collect();
        assert_eq!(values, ["1.5", "7", "-2.25", "\"hello\"", "4", "{0, 0, 0, 9}", "\"one\"", "{0, 0.5}"], "{session}");
    }
}

#[test]
fn gosubs_beyond_the_native_stack_still_return() {
    let disk = Disk::with(&[(
        "DEEP.BAS",
        "10 GOSUB 20:PRINT N;M:END\n20 N=N+1:IF N<500000! THEN GOSUB 20\n30 M=M+1:RETURN\n",
    )]);
    assert_eq!(disk.run("bascom run --quiet -g DEEP.BAS").succeeds(), " 500000  500000 \n");
}

#[test]
#[ignore = "needs valgrind"]
fn callgrind_counts_by_basic_line() {
    let disk =
        Disk::with(&[("HOT.BAS", "10 DIM A%(999)\n20 FOR I%=1 TO 30000\n30 A%(I% MOD 997)=I% MOD 7+I%\\3\n40 NEXT\n")]);
    disk.run("bascom build -g HOT.BAS").succeeds();
    disk.run("valgrind --tool=callgrind --callgrind-out-file=counts --compress-pos=no --compress-strings=no ./HOT.COM")
        .succeeds();
    let counts = String::from_utf8(disk.read("counts").unwrap()).unwrap();
    let own = counts.split("\n\n").find(|part| part.contains("\nfn=HOT\n")).unwrap_or_else(|| panic!("{counts}"));
    let costs = own
        .lines()
        .filter_map(|row| row.split_once(' '))
        .filter_map(|(line, cost)| Some((cost.parse::<u64>().ok()?, line)));
    assert_eq!(costs.max().unwrap().1, "3", "{own}");
}
