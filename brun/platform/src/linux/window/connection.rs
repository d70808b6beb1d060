//! The socket to the X server that `DISPLAY` names.

use alloc::format;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};

use rustix::event::PollFlags;
use rustix::fd::{AsFd, BorrowedFd, OwnedFd};
use rustix::io;
use rustix::net::{self, AddressFamily, SendFlags, SocketAddrUnix, SocketFlags, SocketType};
use x11rb_protocol::connect::Connect;
use x11rb_protocol::packet_reader::PacketReader;
use x11rb_protocol::protocol::xproto::Setup;
use x11rb_protocol::x11_utils::{Request, TryParse};

use crate::clock::Clock;
use crate::linux::Linux;
use crate::linux::files::read_setting;
use crate::linux::io::{is_ready, persist};
use crate::process::Process;

const FIRST_PORT: u16 = 6000;
const COOKIE: &[u8] = b"MIT-MAGIC-COOKIE-1";
/// A server that is silent for this long while an answer is due counts as gone.
const PATIENCE_MICROSECONDS: u64 = 5_000_000;
/// The first byte of a packet that is neither an error nor an event.
pub const REPLY: u8 = 1;

/// `[host]:number[.screen]`
#[derive(Debug, PartialEq)]
struct Display {
    /// None for this machine's own socket.
    host: Option<Ipv4Addr>,
    number: u16,
}

impl Display {
    fn parse(name: &[u8]) -> Option<Display> {
        let (host, rest) = str::from_utf8(name).ok()?.rsplit_once(':')?;
        let host = match host {
            "" | "unix" => None,
            "localhost" => Some(Ipv4Addr::LOCALHOST),
            address => Some(address.parse().ok()?),
        };
        Some(Display { host, number: rest.split('.').next()?.parse().ok()? })
    }

    fn connect(&self) -> Option<OwnedFd> {
        let family = if self.host.is_some() { AddressFamily::INET } else { AddressFamily::UNIX };
        let socket = net::socket_with(family, SocketType::STREAM, SocketFlags::CLOEXEC, None).ok()?;
        let connected = match self.host {
            Some(host) => net::connect(&socket, &SocketAddrV4::new(host, FIRST_PORT.checked_add(self.number)?)),
            None => {
                net::connect(&socket, &SocketAddrUnix::new(format!("/tmp/.X11-unix/X{}", self.number).as_str()).ok()?)
            }
        };
        connected.ok().map(|()| socket)
    }

    /// An authority file is a list of entries: a family, and four counted strings.
    fn cookie<'a>(&self, mut file: &'a [u8], this_machine: &[u8]) -> Option<&'a [u8]> {
        const INTERNET: u16 = 0;
        const LOCAL: u16 = 256;
        const ANY: u16 = 0xFFFF;
        let word = |file: &mut &[u8]| Some(u16::from_be_bytes(file.split_off(..2)?.try_into().ok()?));
        let string = |file: &mut &'a [u8]| word(file).and_then(|length| file.split_off(..usize::from(length)));
        loop {
            let family = word(&mut file)?;
            let [address, number, method, cookie] = [(); 4].map(|()| string(&mut file));
            let is_host = match self.host.filter(|host| !host.is_loopback()) {
                Some(host) => family == INTERNET && address? == host.octets(),
                None => family == LOCAL && address? == this_machine,
            };
            let is_number = number?.is_empty() || number? == format!("{}", self.number).as_bytes();
            if (is_host || family == ANY) && is_number && method? == COOKIE {
                return cookie;
            }
        }
    }
}

pub struct Connection {
    socket: OwnedFd,
    reader: PacketReader,
    pub is_lost: bool,
}

impl Connection {
    pub fn open() -> Option<(Connection, Setup)> {
        let display = Display::parse(Linux::variable(b"DISPLAY")?)?;
        let mut connection = Connection { socket: display.connect()?, reader: PacketReader::new(), is_lost: false };

        let at_home = || Linux::variable(b"HOME").map(|home| [home, b"/.Xauthority"].concat());
        let authority = Linux::variable(b"XAUTHORITY").map(Vec::from).or_else(at_home);
        let authority = authority.and_then(|path| read_setting(&path)).unwrap_or_default();
        let cookie = display.cookie(&authority, rustix::system::uname().nodename().to_bytes());
        let (method, cookie) = cookie.map(|cookie| (COOKIE.to_vec(), cookie.to_vec())).unwrap_or_default();

        let (mut handshake, greeting) = Connect::with_authorization(method, cookie);
        connection.write(&greeting);
        loop {
            let count =
                read(connection.socket(), handshake.buffer(), PATIENCE_MICROSECONDS).filter(|&count| count > 0)?;
            if handshake.advance(count) {
                return Some((connection, handshake.into_setup().ok()?));
            }
        }
    }

    pub fn socket(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }

    fn write(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() && !self.is_lost {
            match persist(|| net::send(&self.socket, bytes, SendFlags::NOSIGNAL)) {
                Ok(count) => bytes = &bytes[count..],
                Err(_) => self.is_lost = true,
            }
        }
    }

    pub fn send(&mut self, request: impl Request) {
        self.write(&request.serialize(0).0);
    }

    /// Sends a request and waits for its reply. Events that come first are dropped.
    pub fn ask<Reply: TryParse>(&mut self, request: impl Request) -> Option<Reply> {
        self.send(request);
        let packet = core::iter::from_fn(|| self.receive(PATIENCE_MICROSECONDS)).find(|packet| packet[0] <= REPLY)?;
        Reply::try_parse(&packet).ok().map(|(reply, _)| reply)
    }

    /// The next packet, if it comes in time.
    pub fn receive(&mut self, microseconds: u64) -> Option<Vec<u8>> {
        while !self.is_lost {
            let count = read(self.socket.as_fd(), self.reader.buffer(), microseconds)?;
            self.is_lost = count == 0;
            if let packet @ Some(_) = self.reader.advance(count) {
                return packet;
            }
        }
        None
    }
}

/// None if nothing comes in time, and 0 if nothing ever will.
fn read(socket: BorrowedFd, buffer: &mut [u8], microseconds: u64) -> Option<usize> {
    let deadline = Linux::microseconds() + microseconds;
    while !is_ready(socket, PollFlags::IN, deadline.saturating_sub(Linux::microseconds())) {
        if Linux::microseconds() >= deadline {
            return None;
        }
    }
    Some(persist(|| io::read(socket, &mut *buffer)).unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(family: u16, strings: [&[u8]; 4]) -> Vec<u8> {
        let counted = strings.map(|string| [&(string.len() as u16).to_be_bytes(), string].concat());
        [&family.to_be_bytes()[..], &counted.concat()].concat()
    }

    #[test]
    fn names_of_displays() {
        assert_eq!(Display::parse(b":1.0"), Some(Display { host: None, number: 1 }));
        assert_eq!(Display::parse(b"localhost:10"), Some(Display { host: Some(Ipv4Addr::LOCALHOST), number: 10 }));
        assert_eq!(Display::parse(b"wayland-0"), None);
    }

    #[test]
    fn only_the_cookie_of_this_display_is_sent() {
        let entries = [(b"there", b"1", b"A"), (b"local", b"0", b"B"), (b"local", b"1", b"C")];
        let file = entries.map(|(machine, number, cookie)| entry(256, [machine, number, COOKIE, cookie])).concat();
        let display = Display { host: None, number: 1 };
        assert_eq!(display.cookie(&file, b"local"), Some(&b"C"[..]));
        assert_eq!(display.cookie(&file[..file.len() - 1], b"local"), None);
    }
}
