//! From the X server's key codes to keys.

use alloc::vec::Vec;

use keys::{Key, Modifiers, Symbol};
use x11rb_protocol::protocol::xproto::{
    GetKeyboardMappingReply, GetKeyboardMappingRequest, KeyButMask, KeyPressEvent, Setup,
};
use xkeysym::{Keysym, key};

const ALT: KeyButMask = KeyButMask::MOD1;
const NUMBER_LOCK: KeyButMask = KeyButMask::MOD2;
const ALT_GRAPH: KeyButMask = KeyButMask::MOD5;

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
            _ if Keysym::new(shifted).is_keypad_key() => holds(NUMBER_LOCK),
            key::A..=key::Z | key::Agrave..=key::THORN => holds(KeyButMask::LOCK),
            _ => false,
        };
        let modifiers =
            Modifiers { shift: holds(KeyButMask::SHIFT), control: holds(KeyButMask::CONTROL), alt: holds(ALT) };
        Some(Key { symbol: symbol(if modifiers.shift != is_locked { shifted } else { plain })?, modifiers })
    }
}

fn symbol(keysym: u32) -> Option<Symbol> {
    Some(match keysym {
        key::Home | key::KP_Home => Symbol::Home,
        key::Left | key::KP_Left => Symbol::Left,
        key::Up | key::KP_Up => Symbol::Up,
        key::Right | key::KP_Right => Symbol::Right,
        key::Down | key::KP_Down => Symbol::Down,
        key::Page_Up | key::KP_Page_Up => Symbol::PageUp,
        key::Page_Down | key::KP_Page_Down => Symbol::PageDown,
        key::End | key::KP_End => Symbol::End,
        key::Insert | key::KP_Insert => Symbol::Insert,
        key::Delete | key::KP_Delete => Symbol::Delete,
        key::ISO_Left_Tab => Symbol::BackTab,
        key::F1..=key::F10 => Symbol::Function((keysym - key::F1) as u8 + 1),
        _ => Symbol::Character(Keysym::new(keysym).key_char()?),
    })
}
