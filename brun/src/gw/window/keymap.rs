//! From the X server's key codes to the PC's keys.

use alloc::vec::Vec;

use pc::codepage;
use pc::keyboard::{self as pc_key, Key};
use x11rb_protocol::protocol::xproto::{
    GetKeyboardMappingReply, GetKeyboardMappingRequest, KeyButMask, KeyPressEvent, Setup,
};

const NUMBER_LOCK: KeyButMask = KeyButMask::MOD2;
const ALT_GRAPH: KeyButMask = KeyButMask::MOD5;
const MODIFIERS: [(KeyButMask, u8); 3] =
    [(KeyButMask::SHIFT, pc_key::SHIFT), (KeyButMask::CONTROL, pc_key::CONTROL), (KeyButMask::MOD1, pc_key::ALT)];

/// In the order of their symbols, both beside the letters and on the keypad.
const CURSOR_KEYS: [u8; 8] = [
    pc_key::HOME,
    pc_key::LEFT,
    pc_key::UP,
    pc_key::RIGHT,
    pc_key::DOWN,
    pc_key::PAGE_UP,
    pc_key::PAGE_DOWN,
    pc_key::END,
];

pub struct Keymap {
    pub request: GetKeyboardMappingRequest,
    symbols_per_key: usize,
    symbols: Vec<u32>,
}

impl Keymap {
    pub fn new(setup: &Setup) -> Keymap {
        let count = setup.max_keycode.saturating_sub(setup.min_keycode).saturating_add(1);
        let request = GetKeyboardMappingRequest { first_keycode: setup.min_keycode, count };
        Keymap { request, symbols_per_key: 0, symbols: Vec::new() }
    }

    pub fn load(&mut self, reply: GetKeyboardMappingReply) {
        (self.symbols_per_key, self.symbols) = (reply.keysyms_per_keycode.into(), reply.keysyms);
    }

    pub fn key(&self, event: &KeyPressEvent) -> Option<Key> {
        let holds = |mask| event.state.contains(mask);
        let start = usize::from(event.detail.checked_sub(self.request.first_keycode)?) * self.symbols_per_key;
        let symbols = self.symbols.get(start..start + self.symbols_per_key)?;
        let pair = symbols.get(if holds(ALT_GRAPH) { 4.. } else { 0.. })?;
        let plain = *pair.first()?;
        let shifted = pair.get(1).copied().filter(|&symbol| symbol != 0).unwrap_or(plain);
        let is_locked = match shifted {
            0xFF80..=0xFFBD => holds(NUMBER_LOCK),
            0x41..=0x5A | 0xC0..=0xDE => holds(KeyButMask::LOCK),
            _ => false,
        };
        let modifiers = MODIFIERS.iter().filter(|(mask, _)| holds(*mask)).map(|(_, modifier)| modifier).sum();
        key_of_symbol(if holds(KeyButMask::SHIFT) != is_locked { shifted } else { plain }, modifiers)
    }
}

fn key_of_symbol(symbol: u32, modifiers: u8) -> Option<Key> {
    let special = |scan_code| Some(Key::special(scan_code, modifiers));
    let code = match symbol {
        0xFF50..=0xFF57 => return special(CURSOR_KEYS[symbol as usize - 0xFF50]),
        0xFF95..=0xFF9C => return special(CURSOR_KEYS[symbol as usize - 0xFF95]),
        0xFFBE..=0xFFC7 => return special(pc_key::F1 + (symbol - 0xFFBE) as u8),
        0xFF63 | 0xFF9E => return special(pc_key::INSERT),
        0xFFFF | 0xFF9F => return special(pc_key::DELETE),
        0xFE20 => return special(pc_key::TAB),
        // Backspace, Tab, Return, Escape and the keypad's characters end in their ASCII codes.
        0xFF08 | 0xFF09 | 0xFF0D | 0xFF1B | 0xFF8D | 0xFFAA..=0xFFB9 => symbol as u8 & 0x7F,
        0x20..=0xFF => codepage::from_char(char::from(symbol as u8))?,
        _ => return None,
    };
    Some(match code {
        _ if modifiers & pc_key::ALT != 0 => Key::typing(code).with_alt(),
        b'@'..=b'z' if modifiers & pc_key::CONTROL != 0 => Key::typing(code & 0x1F),
        _ => Key::typing(code),
    })
}
