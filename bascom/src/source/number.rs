//! The floating-point constants of tokenised files.

use baslib::{Buffer, Mbasic, Number, Operations};

/// A constant as `MKS$` or `MKD$` gives it. It can hold more than its text shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StoredNumber {
    Single([u8; 4]),
    Double([u8; 8]),
}

impl StoredNumber {
    /// As `LIST` shows it, unless a single needs more than those six digits to be read back the same.
    pub(super) fn listed(self) -> String {
        match self {
            StoredNumber::Double(bytes) => {
                printed(Number::Double(Mbasic::from_bytes(u64::from_le_bytes(bytes))), "D", '#')
            }
            StoredNumber::Single(bytes) => {
                let value = Mbasic::from_bytes(u32::from_le_bytes(bytes).into());
                let short = printed(Number::Single(value), ".E", '!');
                let reads_back =
                    |text: &String| baslib::literal::<Mbasic>(text.as_bytes()).value == Number::Single(value);
                let longer = (7..=9).map(|digits| with_digits(value, digits));
                [short.clone()].into_iter().chain(longer).find(reads_back).unwrap_or(short)
            }
        }
    }
}

/// With the type sign, unless one of the telltale characters already gives the type.
fn printed(number: Number, telltales: &str, sign: char) -> String {
    let buffer = &mut Buffer::new();
    let digits = baslib::format::<Mbasic>(number, buffer, &mut false).unwrap_or(b"0");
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
