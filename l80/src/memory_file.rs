//! Files that no folder holds, for running a program without leaving anything behind.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};

use rustix::fs::{MemfdFlags, Mode, OFlags, StatVfsMountFlags, fstatvfs, memfd_create, open};
use rustix::io::Errno;

/// It stays open in the programs that this process starts or becomes, and has the same path in them.
#[derive(Debug)]
pub struct MemoryFile(OwnedFd);

impl MemoryFile {
    /// An empty file that may be run. The name is only for tools that list a process's files.
    pub fn new(name: &str) -> io::Result<Self> {
        match memfd_create(name, MemfdFlags::EXEC) {
            // Before Linux 6.3 there is no such flag, and no need of it.
            Err(Errno::INVAL) => Ok(Self(memfd_create(name, MemfdFlags::empty())?)),
            Err(Errno::ACCESS) => {
                let folder = std::env::temp_dir();
                Self::nameless_in(&folder).map_err(|cause| {
                    io::Error::other(format!(
                        "vm.memfd_noexec lets no program run from memory, nor can one run from {} (TMPDIR): {cause}",
                        folder.display()
                    ))
                })
            }
            file => Ok(Self(file?)),
        }
    }

    pub fn holding(name: &str, bytes: &[u8]) -> io::Result<Self> {
        let file = Self::new(name)?;
        file.append(bytes).map(|()| file)
    }

    pub fn append(&self, bytes: &[u8]) -> io::Result<()> {
        OpenOptions::new().append(true).open(self.path())?.write_all(bytes)
    }

    pub fn path(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.0.as_raw_fd()).into()
    }

    fn nameless_in(folder: &Path) -> io::Result<Self> {
        let created = Self(open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::RWXU)?);
        if fstatvfs(&created.0)?.f_flag.contains(StatVfsMountFlags::NOEXEC) {
            return Err(io::Error::other("it is mounted noexec"));
        }
        // A file on a disk cannot be run while it is open for writing.
        Ok(Self(open(created.path(), OFlags::RDONLY, Mode::empty())?))
    }
}
