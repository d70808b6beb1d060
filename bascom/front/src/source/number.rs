//! The floating-point constants of tokenised files.

use baslib::{Arithmetic, Buffer, Mbasic, Number, Operations};

/// A constant as `MKS$` or `MKD$` gives it. It can hold more than its text shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoredNumber {
    Single([u8; 4]),
    Double([u8; 8]),
}

impl StoredNumber {
    /// As `LIST` shows it.
    pub(super) fn rounded<A: Arithmetic>(self) -> String {
        match self {
            StoredNumber::Single(bytes) => {
                printed::<A>(Number::Single(Mbasic::from_bytes(u32::from_le_bytes(bytes).into())), ".E", '!')
            }
            StoredNumber::Double(bytes) => {
                printed::<A>(Number::Double(Mbasic::from_bytes(u64::from_le_bytes(bytes))), "D", '#')
            }
        }
    }

    /// As `LIST` shows it, unless that would be read back as another number and a close spelling would not.
    pub(super) fn listed(self) -> String {
        let (number, spellings): (_, Vec<_>) = match self {
            StoredNumber::Single(bytes) => {
                let value = Mbasic::from_bytes(u32::from_le_bytes(bytes).into());
                let longer = (7..=9).map(|digits| with_digits(value, digits));
                (Number::Single(value), [self.rounded::<Mbasic>()].into_iter().chain(longer).collect())
            }
            StoredNumber::Double(bytes) => {
                let number = Number::Double(Mbasic::from_bytes(u64::from_le_bytes(bytes)));
                let text = self.rounded::<Mbasic>();
                (number, [0, -1, 1].into_iter().filter_map(|change| with_last_digit(&text, change)).collect())
            }
        };
        let exact = spellings.iter().find(|text| baslib::literal::<Mbasic>(text.as_bytes()).value == number);
        exact.or(spellings.first()).cloned().unwrap_or_default()
    }
}

/// With the type sign, unless one of the telltale characters already gives the type.
fn printed<A: Arithmetic>(number: Number, telltales: &str, sign: char) -> String {
    let buffer = &mut Buffer::new();
    let digits = baslib::format::<A>(number, buffer, &mut false).unwrap_or(b"0");
    let mut text = String::from_utf8_lossy(digits.trim_ascii()).into_owned();
    if !text.contains(|character| telltales.contains(character)) {
        text.push(sign);
    }
    text
}

fn with_digits(value: f64, digits: usize) -> String {
    let exponential = format!("{value:.*E}", digits - 1);
    match exponential.parse::<f64>() {
        Ok(rounded) if (1e-3..1e9).contains(&rounded) => format!("{}!", rounded.to_string().trim_start_matches('0')),
        _ => exponential,
    }
}

fn with_last_digit(double: &str, change: i32) -> Option<String> {
    let (mantissa, rest) = double.split_at(double.find(['D', '#'])?);
    let mut digits = mantissa.chars();
    let last = char::from_digit(digits.next_back()?.to_digit(10)?.checked_add_signed(change)?, 10)?;
    Some(format!("{}{last}{rest}", digits.as_str()))
}
