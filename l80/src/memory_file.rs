//! Files that no folder holds, for running a program without leaving anything behind.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::PathBuf;

use rustix::fs::{MemfdFlags, memfd_create};

/// It stays open in the programs that this process starts or becomes, and has the same path in them.
#[derive(Debug)]
pub struct MemoryFile(File);

impl MemoryFile {
    /// An empty file. The name is only for tools that list a process's files.
    pub fn new(name: &str) -> io::Result<Self> {
        Ok(Self(memfd_create(name, MemfdFlags::empty())?.into()))
    }

    pub fn holding(name: &str, bytes: &[u8]) -> io::Result<Self> {
        let file = Self::new(name)?;
        file.append(bytes).map(|()| file)
    }

    pub fn append(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.0).write_all(bytes)
    }

    pub fn path(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.0.as_raw_fd()).into()
    }
}
