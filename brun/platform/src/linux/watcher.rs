//! News of folders, from inotify.

use core::mem::MaybeUninit;

use rustix::fd::OwnedFd;
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, Reader, WatchFlags};
use rustix::io::Errno;

use super::files::{clear_of_standard_streams, or_current};
use crate::files::{self, Change};

pub struct Watcher(OwnedFd);

impl files::Watcher for Watcher {
    fn new() -> Option<Watcher> {
        inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
            .and_then(clear_of_standard_streams)
            .ok()
            .map(Watcher)
    }

    fn watch(&mut self, folder: &[u8]) -> Option<u32> {
        let changes = WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVE | WatchFlags::ONLYDIR;
        inotify::add_watch(&self.0, or_current(folder), changes).ok().map(i32::cast_unsigned)
    }

    fn each_change(&mut self, visit: &mut dyn FnMut(Change)) {
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut reader = Reader::new(&self.0, &mut buffer);
        loop {
            let event = match reader.next() {
                Ok(event) => event,
                Err(Errno::AGAIN) => return,
                Err(_) => return visit(Change::Unknown),
            };
            let (folder, flags) = (event.wd().cast_unsigned(), event.events());
            visit(match event.file_name().map(|name| name.to_bytes()) {
                Some(name) if flags.intersects(ReadFlags::CREATE | ReadFlags::MOVED_TO) => {
                    Change::Came { folder, name }
                }
                Some(name) => Change::Went { folder, name },
                None if flags.contains(ReadFlags::QUEUE_OVERFLOW) => Change::Unknown,
                None => Change::Ended { folder },
            });
        }
    }
}
