//! A window on an X server, which shows pictures and reports keys.

mod connection;
mod keymap;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use connection::{Connection, REPLY};
use keymap::Keymap;
use rustix::event::{PollFd, PollFlags};
use x11rb_protocol::protocol::xproto::{self as x, AtomEnum, EventMask};
use x11rb_protocol::x11_utils::TryParse;

use super::Linux;
use super::io::{STDIN, wait_for_any};
use super::sound::Player;
use crate::desktop::{self, Desktop, Picture, WindowInput};
use crate::process::Process;

/// What a window manager may add to a window's height.
const DECORATION: usize = 40;
/// The bytes of pixels in one request. Every server takes this much.
const STRIP_SIZE: usize = 200_000;

impl Desktop for Linux {
    type Window = Window;
    type Player = Player;

    fn has_desktop() -> bool {
        Linux::variable(b"DISPLAY").is_some()
    }

    fn open_window(title: &[u8], size: (usize, usize)) -> Option<Window> {
        Window::open(title, size)
    }

    fn wait_for_input(from_standard_input: bool, window: Option<&Window>, microseconds: u64) {
        let sources = from_standard_input.then_some(STDIN).into_iter().chain(window.map(|it| it.connection.socket()));
        wait_for_any(&mut Vec::from_iter(sources.map(|it| PollFd::from_borrowed_fd(it, PollFlags::IN))), microseconds);
    }

    fn open_player(sample_rate: u32) -> Option<Player> {
        Player::open(sample_rate)
    }
}

pub struct Window {
    connection: Connection,
    id: x::Window,
    context: x::Gcontext,
    depth: u8,
    is_big_endian: bool,
    width: usize,
    height: usize,
    close_message: x::Atom,
    keymap: Keymap,
    shown: Picture,
    /// The server has lost what was shown.
    is_exposed: bool,
}

impl Window {
    /// None if there is no server, or none with eight bits for each of red, green and blue.
    fn open(title: &[u8], (width, height): (usize, usize)) -> Option<Window> {
        let (mut connection, setup) = Connection::open()?;
        let root = setup.roots.first()?;
        setup.pixmap_formats.iter().find(|format| format.depth == root.root_depth && format.bits_per_pixel == 32)?;
        let mut visuals = root.allowed_depths.iter().flat_map(|depth| &depth.visuals);
        visuals.find(|visual| visual.visual_id == root.root_visual && visual.red_mask == 0xFF_0000)?;

        let mut atom = |name: &[u8]| {
            let request = x::InternAtomRequest { only_if_exists: false, name: name.into() };
            connection.ask::<x::InternAtomReply>(request).map(|reply| reply.atom)
        };
        let (protocols, close_message) = (atom(b"WM_PROTOCOLS")?, atom(b"WM_DELETE_WINDOW")?);
        let mut keymap = Keymap::new(&setup);
        keymap.load(connection.ask(keymap.request)?);

        let room =
            (usize::from(root.width_in_pixels) / width).min(usize::from(root.height_in_pixels) / (height + DECORATION));
        let (width, height) = (room.max(1) * width, room.max(1) * height);
        let (id, context) =
            (setup.resource_id_base, setup.resource_id_base + (1 << setup.resource_id_mask.trailing_zeros().min(28)));
        let events = EventMask::KEY_PRESS | EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY;
        connection.send(x::CreateWindowRequest {
            wid: id,
            parent: root.root,
            width: width as u16,
            height: height as u16,
            class: x::WindowClass::INPUT_OUTPUT,
            value_list: Cow::Owned(x::CreateWindowAux::new().background_pixel(root.black_pixel).event_mask(events)),
            depth: root.root_depth,
            visual: root.root_visual,
            x: 0,
            y: 0,
            border_width: 0,
        });
        for (property, kind, format, data) in [
            (AtomEnum::WM_NAME.into(), AtomEnum::STRING, 8, title),
            (AtomEnum::WM_CLASS.into(), AtomEnum::STRING, 8, b"bascom\0Bascom\0"),
            (protocols, AtomEnum::ATOM, 32, &close_message.to_ne_bytes()),
        ] {
            let (mode, data_len) = (x::PropMode::REPLACE, data.len() as u32 * 8 / u32::from(format));
            connection.send(x::ChangePropertyRequest {
                mode,
                window: id,
                property,
                type_: kind.into(),
                format,
                data_len,
                data: data.into(),
            });
        }
        connection.send(x::CreateGCRequest {
            cid: context,
            drawable: id,
            value_list: Cow::Owned(x::CreateGCAux::new()),
        });
        connection.send(x::MapWindowRequest { window: id });

        let (depth, is_big_endian) = (root.root_depth, setup.image_byte_order == x::ImageOrder::MSB_FIRST);
        let shown = Picture::default();
        Some(Window {
            connection,
            id,
            context,
            depth,
            is_big_endian,
            width,
            height,
            close_message,
            keymap,
            shown,
            is_exposed: true,
        })
    }

    fn handle(&mut self, packet: &[u8]) -> Option<WindowInput> {
        fn parse<T: TryParse>(packet: &[u8]) -> Option<T> {
            T::try_parse(packet).ok().map(|(value, _)| value)
        }
        // The top bit marks an event that another client has sent.
        match packet[0] & 0x7F {
            x::KEY_PRESS_EVENT => return self.keymap.key(&parse(packet)?).map(WindowInput::Key),
            x::DESTROY_NOTIFY_EVENT => return Some(WindowInput::Closed),
            x::CLIENT_MESSAGE_EVENT => {
                let message = parse::<x::ClientMessageEvent>(packet)?.data.as_data32()[0];
                return (message == self.close_message).then_some(WindowInput::Closed);
            }
            x::EXPOSE_EVENT => self.is_exposed = true,
            x::CONFIGURE_NOTIFY_EVENT => {
                let event: x::ConfigureNotifyEvent = parse(packet)?;
                (self.width, self.height) = (event.width.into(), event.height.into());
            }
            x::MAPPING_NOTIFY_EVENT => self.connection.send(self.keymap.request),
            REPLY => self.keymap.load(parse(packet)?),
            _ => {}
        }
        None
    }

    /// Stretches some rows of the picture over their part of the window.
    fn paint(&mut self, rows: Range<usize>) {
        if rows.is_empty() || self.width == 0 {
            return;
        }
        let picture = &self.shown;
        let colours =
            picture.palette.map(
                |[red, green, blue]| {
                    if self.is_big_endian { [0xFF, red, green, blue] } else { [blue, green, red, 0xFF] }
                },
            );
        let columns: Vec<usize> = (0..self.width).map(|x| x * picture.width / self.width).collect();
        let [top, bottom] = [rows.start, rows.end].map(|row| (row * self.height).div_ceil(picture.height));
        let strip_height = (STRIP_SIZE / (4 * self.width)).max(1);
        for strip in (top..bottom).step_by(strip_height).map(|y| y..bottom.min(y + strip_height)) {
            let mut pixels = Vec::with_capacity(strip.len() * self.width);
            for y in strip.clone() {
                let row = &picture.pixels[y * picture.height / self.height * picture.width..];
                pixels.extend(columns.iter().map(|&x| colours[usize::from(row[x] & 15)]));
            }
            self.connection.send(x::PutImageRequest {
                format: x::ImageFormat::Z_PIXMAP,
                drawable: self.id,
                gc: self.context,
                width: self.width as u16,
                height: strip.len() as u16,
                dst_x: 0,
                dst_y: strip.start as i16,
                left_pad: 0,
                depth: self.depth,
                data: pixels.as_flattened().into(),
            });
        }
    }
}

impl desktop::Window for Window {
    /// Deals with what the server has sent, up to the first thing that concerns the program.
    fn next_input(&mut self) -> Option<WindowInput> {
        while let Some(packet) = self.connection.receive(0) {
            if let input @ Some(_) = self.handle(&packet) {
                return input;
            }
        }
        if core::mem::take(&mut self.is_exposed) {
            self.paint(0..self.shown.height);
        }
        self.connection.is_lost.then_some(WindowInput::Closed)
    }

    /// Sends the rows that differ from what is shown.
    fn show(&mut self, picture: Picture) {
        let old = core::mem::replace(&mut self.shown, picture);
        let new = &self.shown;
        if (old.width, old.height, old.palette) != (new.width, new.height, new.palette) {
            return self.paint(0..new.height);
        }
        let differences =
            || old.pixels.chunks(new.width).zip(new.pixels.chunks(new.width)).map(|(old, new)| old != new);
        if let (Some(first), Some(last)) =
            (differences().position(|differs| differs), differences().rposition(|differs| differs))
        {
            self.paint(first..last + 1);
        }
    }
}
