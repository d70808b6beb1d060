//! The 8086's megabyte and its ports. BASIC's own segment is guest memory, where `VARPTR` points.

use alloc::vec::Vec;
use core::ops::Range;

use pc::screen::Screen;

use super::clock::seconds_of_day;
use super::{given, parts, pc, screen};
use crate::errors::{Result, Stop, byte, code, fail};
use crate::files::opening::{memory_image, read_file, write_file};
use crate::files::routines::naming;
use crate::line::Line;
use crate::memory::guest;
use crate::runtime::Runtime;

const SIZE: usize = 1 << 20;
/// No program expects anything of its own there.
const DATA_SEGMENT: u16 = 0xD000;
const DATA: Range<usize> = 0xD_0000..0xE_0000;
const VIDEO: Range<usize> = 0xA_0000..0xC_0000;

/// The BIOS's pointers to the first key that waits and behind the last, in a ring of words.
const KEYS_HEAD: usize = 0x41A;
const KEYS_TAIL: usize = 0x41C;
const KEYS_RING: u8 = 0x1E;
const CLOCK_TICKS: Range<usize> = 0x46C..0x470;
const FONT: usize = 0xF_FA6E;
/// What the BIOS says of a PC with two drives, a colour adapter, two serial ports, a printer and 640 KB.
const FACTS: [(usize, &[u8]); 5] = [
    (0x400, &[0xF8, 0x03, 0xF8, 0x02, 0, 0, 0, 0, 0x78, 0x03]),
    (0x410, &[0x6D, 0x44, 0, 0x80, 0x02]),
    (0x463, &[0xD4, 0x03]),
    (0x487, &[0x60]),
    (0xF_FFFE, &[0xFF]),
];

/// The first byte of a file that `BSAVE` has written. Words for segment, offset and length follow.
const IMAGE_MARK: u8 = 0xFD;

const KEYBOARD_PORT: u16 = 0x60;
const VIDEO_STATUS_PORT: u16 = 0x3DA;
const RETRACE_BITS: u8 = 0x09;

#[derive(Default)]
pub struct Memory {
    /// Of `DEF SEG`.
    segment: Option<u16>,
    /// All that is neither data nor screen. Empty until it is used.
    other: Vec<u8>,
    video_status: u8,
}

impl Memory {
    fn segment(&self) -> u16 {
        self.segment.unwrap_or(DATA_SEGMENT)
    }

    fn other(&mut self) -> &mut [u8] {
        if self.other.is_empty() {
            self.other.resize(SIZE, 0);
            for (address, bytes) in FACTS.into_iter().chain([(FONT, &Screen::rom_font()[..])]) {
                self.other[address..][..bytes.len()].copy_from_slice(bytes);
            }
        }
        &mut self.other
    }
}

fn address(segment: u16, offset: u16) -> usize {
    (usize::from(segment) * 16 + usize::from(offset)) % SIZE
}

fn read(runtime: &mut Runtime, address: usize) -> Result<u8> {
    Ok(match address {
        _ if DATA.contains(&address) => guest::address(address as u16).load(1) as u8,
        _ if CLOCK_TICKS.contains(&address) => ((seconds_of_day(runtime) * pc::sound::CLOCK_TICKS_PER_SECOND) as u32)
            .to_le_bytes()[address - CLOCK_TICKS.start],
        KEYS_HEAD => KEYS_RING,
        KEYS_TAIL => KEYS_RING + 2 * pc(runtime).waiting_keys().min(15) as u8,
        _ => {
            let pc = pc(runtime);
            pc.monitor.screen.peek(address).unwrap_or_else(|| pc.memory.other()[address])
        }
    })
}

fn write(runtime: &mut Runtime, address: usize, value: u8) -> Result {
    match address {
        _ if DATA.contains(&address) => guest::address(address as u16).write(&[value]),
        _ if VIDEO.contains(&address) && screen(runtime)?.poke(address, value) => {}
        // Programs make the two equal to empty the buffer.
        KEYS_HEAD | KEYS_TAIL => pc(runtime).discard_keys(),
        _ => pc(runtime).memory.other()[address] = value,
    }
    Ok(())
}

pub mod routines {
    use super::*;

    pub fn set_segment(runtime: &mut Runtime, segment: i64) -> Result {
        pc(runtime).memory.segment = given(segment).map(|segment| segment as u16);
        Ok(())
    }

    pub fn peek_segment(runtime: &mut Runtime, offset: i64) -> Result<i64> {
        let (pc, console) = parts(runtime);
        pc.tick_if_owed(console)?;
        let address = address(pc.memory.segment(), offset as u16);
        read(runtime, address).map(i64::from)
    }

    pub fn poke_segment(runtime: &mut Runtime, offset: i64, value: i64) -> Result {
        let address = address(pc(runtime).memory.segment(), offset as u16);
        write(runtime, address, byte(value)?)
    }

    pub fn load_memory(runtime: &mut Runtime, name: Line, offset: i64) -> Result {
        let image = naming(runtime, &name, |runtime| {
            memory_image(runtime, &name)?.map_or(fail(code::BAD_FILE_MODE), |file| read_file(runtime, &file, SIZE))
        })?;
        let Some(([IMAGE_MARK, header @ ..], bytes)) = image.split_first_chunk::<7>() else {
            return fail(code::BAD_FILE_MODE);
        };
        let [saved_segment, saved_offset, length] =
            [0, 2, 4].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        let start = match given(offset) {
            Some(offset) => address(pc(runtime).memory.segment(), offset as u16),
            None => address(saved_segment, saved_offset),
        };
        (start..).zip(bytes).take(length.into()).try_for_each(|(address, &value)| write(runtime, address % SIZE, value))
    }

    pub fn save_memory(runtime: &mut Runtime, name: Line, offset: i64, length: i64) -> Result {
        let [segment, offset, length] = [pc(runtime).memory.segment(), offset as u16, length as u16];
        let mut image = [&[IMAGE_MARK], [segment, offset, length].map(u16::to_le_bytes).as_flattened()].concat();
        for address in (address(segment, offset)..).take(length.into()) {
            image.push(read(runtime, address % SIZE)?);
        }
        naming(runtime, &name, |runtime| {
            memory_image(runtime, &name)?.map_or(Ok(()), |file| write_file(runtime, &file, &image))
        })
    }

    pub fn pointer_text(_: &mut Runtime, size: i64, address: i64) -> Result<Line> {
        Ok(Line::joined(&[&[size as u8], &(address as u16).to_le_bytes()]))
    }

    pub fn read_port(runtime: &mut Runtime, port: i64) -> Result<i64> {
        let (pc, console) = parts(runtime);
        Ok(i64::from(match port as u16 {
            KEYBOARD_PORT => pc.has_key(console).map(|_| pc.keyboard.last_scan_code)?,
            // The beam is always just coming or going, so that a loop which waits for either ends.
            VIDEO_STATUS_PORT => {
                pc.memory.video_status ^= RETRACE_BITS;
                pc.memory.video_status
            }
            _ => 0,
        }))
    }

    pub fn write_port(runtime: &mut Runtime, port: i64, value: i64) -> Result {
        let value = byte(value)?;
        pc(runtime).monitor.for_text().write_port(port as u16, value);
        Ok(())
    }

    /// No port would ever change, so there is nothing to wait for.
    pub fn await_port(_: &mut Runtime, _port: i64, mask: i64, flip: i64) -> Result {
        byte(mask).and(byte(given(flip).unwrap_or(0).into())).map(drop)
    }

    pub fn refuse_machine_code(runtime: &mut Runtime) -> Stop {
        match runtime.errors.has_trap() {
            true => Stop::error(code::ADVANCED_FEATURE),
            false => runtime.errors.fatal(&[b"Advanced Feature (8086 machine code cannot be run)"]),
        }
    }

    pub fn read_absent_device(_: &mut Runtime, function: i64, highest: i64) -> Result<i64> {
        if (0..=highest).contains(&function) { Ok(0) } else { fail(code::ILLEGAL_FUNCTION_CALL) }
    }
}
