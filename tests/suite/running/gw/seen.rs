//! The screen on a terminal, and in a window on an X server of the test's own.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;

use super::super::terminal::Terminal;
use super::super::{Running, wait_until};
use super::{RUN, program};
use crate::support::Disk;

fn on_terminal(disk: &Disk) -> Terminal {
    Terminal::start(disk.command(&format!("env -u BASCOM_DISPLAY -u DISPLAY {RUN}")))
}

#[test]
fn plain_lines_scroll_as_any_program_s_do() {
    let disk = program("10 KEY OFF:PRINT CHR$(201):LINE INPUT \">\";A$:PRINT \"[\";A$;\"]\"\n");
    let mut terminal = on_terminal(&disk);
    assert_eq!(terminal.until(">"), "╔\r\n");
    terminal.press("é\x7Fbcd\x1B[H\x1B[2~a\x1B[3~\r");
    terminal.until("[acd]\r\n");
}

#[test]
fn the_screen_is_drawn_while_the_program_computes() {
    let disk = program(
        "10 COLOR 14,1:LOCATE 3,5:ON KEY(11) GOSUB 30:KEY(11) ON:PRINT \"busy\"\n20 GOTO 20\n30 SCREEN 2:LINE(0,0)-(639,0)\n40 GOTO 40\n",
    );
    let mut terminal = on_terminal(&disk);
    terminal.until("\x1B[0;38;5;227;48;5;19mbusy");
    terminal.press("\x1B[A");
    terminal.until(&"▀".repeat(80));
    terminal.press("\x03");
    assert!(terminal.until("Break in 40").contains("\x1B[?25h"));
    assert!(terminal.program.status().success() && terminal.has_usual_mode());
}

struct Server {
    process: Running,
    display: String,
}

impl Server {
    /// It keeps its screen in a file on the disk.
    fn start(disk: &Disk) -> Server {
        let mut process =
            Running::start(disk.command("Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 640x480x24 -fbdir ."));
        let number = BufReader::new(process.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Server { process, display: format!("DISPLAY=:{number}") }
    }
}

impl Drop for Server {
    /// Only this way does it remove its socket.
    fn drop(&mut self) {
        self.process.signal(Signal::TERM);
        _ = self.process.0.wait();
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn graphics_open_a_window_that_takes_keys() {
    let disk = program(
        "10 SCREEN 7:LINE(160,100)-(319,199),12,BF\n\
         20 K$=INKEY$:IF K$=\"\" THEN 20\n\
         30 IF K$<>CHR$(13) THEN PRINT LEN(K$);ASC(RIGHT$(K$,1));:GOTO 20\n",
    );
    let server = Server::start(&disk);
    let mut running = Running::start(disk.command(&format!("env -u BASCOM_DISPLAY {} {RUN}", server.display)));
    drop(running.0.stdin.take());
    wait_until("the last pixel is light red", || {
        disk.read("Xvfb_screen0")
            .unwrap()
            .last_chunk()
            .is_some_and(|[colour @ .., _]: &[u8; 4]| *colour == [0x55, 0x55, 0xFF])
    });
    disk.run(&format!("env {} xdotool key a Q Up ctrl+a alt+x Return", server.display)).succeeds();
    assert!(running.status().success());
    let output = std::io::read_to_string(running.0.stdout.take().unwrap()).unwrap();
    assert_eq!(output.split_whitespace().collect::<Vec<_>>().join(" "), "1 97 1 81 2 72 1 1 2 45");
}
