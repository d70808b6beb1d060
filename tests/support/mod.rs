//! A scratch folder in which to run the tools and the programs that they make.

pub mod case;
mod running;
mod snapshot;

use std::fs;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};
use tempfile::TempDir;

pub use running::{Running, wait_until};
pub use snapshot::{assert_snapshot, difference};

const PATIENCE: Duration = Duration::from_secs(20);

/// A path in the repository.
pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The folder that holds `bascom` and the other tools.
pub fn tools_folder() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_bascom")).parent().unwrap()
}

pub struct Disk {
    /// Holds the disk's folder and, outside it, the printer's file.
    scratch: TempDir,
}

impl Disk {
    pub fn new() -> Disk {
        let disk = Disk { scratch: TempDir::new().unwrap() };
        fs::create_dir(disk.path("")).unwrap();
        disk
    }

    pub fn with<Bytes: AsRef<[u8]>>(files: &[(&str, Bytes)]) -> Disk {
        let disk = Disk::new();
        for (name, bytes) in files {
            disk.write(name, bytes);
        }
        disk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join("disk").join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.path(name)).ok()
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name).unwrap_or_else(|| panic!("there is no {name}"))).unwrap()
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// What went to `LPRINT` and `LST:`.
    pub fn printed(&self) -> Vec<u8> {
        self.read("../printer").unwrap_or_default()
    }

    /// A command, split at its blanks, that runs in this folder with our tools first on its path and the verifier on.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let mut command = Command::new(program.strip_prefix("./").map_or(program.into(), |name| self.path(name)));
        let path = format!("{}:{}", tools_folder().display(), std::env::var("PATH").unwrap_or_default());
        command.args(words).current_dir(self.path("")).env("PATH", path);
        command.env("BASCOM_PRINTER", self.path("../printer")).env("BASCOM_DISPLAY", "none").env("BASCOM_VERIFY", "1");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        self.run_with_keys(line, "")
    }

    pub fn run_with_keys(&self, line: &str, keys: impl AsRef<[u8]>) -> Run {
        Run::of(self.command(line), keys.as_ref()).unwrap_or_else(|error| panic!("could not run `{line}`: {error}"))
    }
}

/// What a finished command did.
pub struct Run {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Run {
    pub fn of(mut command: Command, keys: &[u8]) -> io::Result<Run> {
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        // Keys that fit in the pipe are there before the program starts, so that INKEY$ never races with them.
        let (reader, mut writer) = io::pipe()?;
        let (first, rest) = keys.split_at(keys.len().min(4096));
        writer.write_all(first)?;
        let writer = (!rest.is_empty()).then_some(writer);
        let child = command.stdin(reader).spawn()?;
        drop(command);
        let group = Pid::from_child(&child);
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            scope.spawn(|| writer.map(|mut writer| writer.write_all(rest)));
            scope.spawn(move || sender.send(child.wait_with_output()));
            let output = receiver.recv_timeout(PATIENCE).unwrap_or_else(|_| {
                kill_process_group(group, Signal::KILL)?;
                Err(io::ErrorKind::TimedOut.into())
            })?;
            Ok(Run { status: output.status, stdout: output.stdout, stderr: output.stderr })
        })
    }

    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    pub fn errors(&self) -> String {
        String::from_utf8_lossy(&self.stderr).into_owned()
    }

    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn succeeds(&self) -> String {
        assert!(self.status.success(), "{}\n{}{}", self.status, self.output(), self.errors());
        self.output()
    }

    /// Standard error, of a command that must have ended with this status.
    #[track_caller]
    pub fn fails_with(&self, status: i32) -> String {
        assert_eq!(self.status.code(), Some(status), "\n{}{}", self.output(), self.errors());
        self.errors()
    }
}
