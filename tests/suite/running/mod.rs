//! What a running program does beyond printing: its terminal, its files, its endings and its memory.

mod chain;
mod data_files;
mod endings;
mod files;
mod gw;
mod memory;
mod names;
mod prompt;
mod shell_statement;
mod terminal;

use std::fs;
use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Disk, Run};

const DIALECTS: [&str; 3] = ["--dialect bascom", "--dialect mbasic", "--dialect gw"];

/// A disk with `MAIN.COM`, a stand-alone program made of `text` by the commands of 1981.
fn built(text: &str) -> Disk {
    let disk = Disk::new();
    add_program(&disk, "MAIN", "/X/O", text);
    disk
}

fn add_program(disk: &Disk, name: &str, switches: &str, text: &str) {
    disk.write(&format!("{name}.BAS"), text);
    disk.run(&format!("bascom {name}={name}{switches}")).succeeds();
    disk.run(&format!("l80 {name},{name}/N/E")).succeeds();
}

/// A command that the shell runs on the disk, for its redirections and limits.
fn shell(disk: &Disk, script: &str) -> Command {
    let mut command = disk.command("sh -c");
    command.arg(script);
    command
}

fn in_shell(disk: &Disk, script: &str) -> Run {
    Run::of(shell(disk, script), b"").unwrap()
}

/// Runs `text` as `MAIN.BAS`. The words stand before its name.
fn run_text(disk: &Disk, words: &str, text: &str) -> Run {
    disk.write("MAIN.BAS", text);
    disk.run(&format!("bascom run --quiet {words} MAIN.BAS"))
}

/// Makes a program print the number of each error, and go on.
fn trapping(text: &str) -> String {
    format!("1 ON ERROR GOTO 910\n{text}\n900 END\n910 PRINT \"E\";ERR;:RESUME NEXT\n")
}

#[track_caller]
fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(20), "waited in vain until {what}");
        sleep(Duration::from_millis(2));
    }
}

/// A process that is killed if its test fails.
struct Running(Child);

impl Running {
    /// With pipes for all three streams.
    fn start(mut command: Command) -> Running {
        Running(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    fn proc_file(&self, name: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{name}", self.0.id())).unwrap()
    }

    /// A number in `/proc/PID/status`.
    fn statistic(&self, name: &str) -> u64 {
        let status = self.proc_file("status");
        let line = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':')).unwrap();
        line.split_whitespace().next().unwrap().parse().unwrap()
    }

    #[track_caller]
    fn status(&mut self) -> ExitStatus {
        wait_until("the program ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }

    fn errors(&mut self) -> String {
        let mut errors = String::new();
        self.0.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
        errors
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
