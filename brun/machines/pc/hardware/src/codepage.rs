//! Code page 437, with the pictures that the screen shows for control codes.

const CONTROLS: &str = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
const FROM_127: &str = "⌂ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
                        αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

pub fn to_char(code: u8) -> char {
    let listed = match code {
        0..32 => CONTROLS.chars().nth(code.into()),
        32..127 => None,
        127.. => FROM_127.chars().nth(usize::from(code - 127)),
    };
    listed.unwrap_or(code.into())
}

/// The code of a character that is typed.
pub fn from_char(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    FROM_127.chars().position(|listed| listed == character).map(|index| index as u8 + 127)
}
