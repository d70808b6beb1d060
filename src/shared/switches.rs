//! The switches that the interpreters took on their command lines.

use abi::CodePage;

/// The switches that are run together in a word, such as `/F:6/D`, in upper case.
pub fn interpreter_switches(word: &str) -> Option<Vec<String>> {
    let is_switch = |switch: &String| match switch.as_bytes() {
        [b'D' | b'I'] => true,
        [b'C' | b'F' | b'M' | b'S', b':', value @ ..] => value.split(|&byte| byte == b',').all(is_number),
        _ => false,
    };
    let switches: Vec<_> = word.strip_prefix('/')?.split('/').map(str::to_ascii_uppercase).collect();
    switches.iter().all(is_switch).then_some(switches)
}

fn is_number(text: &[u8]) -> bool {
    let (digits, radix) = match text {
        [b'&', b'H', digits @ ..] => (digits, 16),
        [b'&', b'O', digits @ ..] | [b'&', digits @ ..] => (digits, 8),
        digits => (digits, 10),
    };
    str::from_utf8(digits).is_ok_and(|digits| u16::from_str_radix(digits, radix).is_ok())
}

/// The value of `--codepage`.
pub fn code_page(number: &str) -> Result<CodePage, String> {
    let numbers = || CodePage::all().map(|page| page.number().to_string());
    let found = CodePage::all().zip(numbers()).find_map(|(page, known)| (known == number).then_some(page));
    found.ok_or_else(|| format!("the code pages are {}", Vec::from_iter(numbers()).join(", ")))
}
