//! IEEE arithmetic: exact where it can be, and its digits as the standard library finds them.

use baslib::{Arithmetic, Buffer, Fault, Ieee, Mbasic, Number, Operations, Piece, Pieces};

const OVERFLOW: Fault = Fault::Overflow { negative: false };

/// Well-spread bit patterns.
fn words() -> impl Iterator<Item = u64> {
    (1..30_000u64).map(|index| index.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

fn printed(number: Number) -> Result<String, Fault> {
    Ok(String::from_utf8_lossy(baslib::format::<Ieee>(number, &mut Buffer::new(), &mut false)?).into())
}

fn using(format: &str, x: f64) -> Result<String, Fault> {
    let Some(Piece::Number(field)) = Pieces::new(format.as_bytes()).next() else { panic!("{format} is no field") };
    Ok(String::from_utf8_lossy(field.format::<Ieee>(Number::Double(x.to_bits()), &mut Buffer::new(), &mut false)?)
        .into())
}

fn val(text: &str) -> Result<f64, Fault> {
    baslib::val::<Ieee>(text.as_bytes(), &mut false).map(f64::from_bits)
}

#[test]
fn whole_powers_and_roots_are_exact() {
    let flag = &mut false;
    for n in (-255..=255).map(f64::from) {
        assert_eq!(Ieee::pow(n, 2.0, flag), Ok(n * n));
        assert_eq!(Ieee::pow(n, 3.0, flag), Ok(n * n * n));
        assert_eq!(Ieee::pow_integer(n, 3, flag), Ok(n * n * n));
        assert_eq!(Ieee::pow_integer(n.to_bits(), 5, flag).map(f64::from_bits), Ok(n * n * n * n * n));
        assert_eq!(Ieee::pow(n * n, 0.5, flag), Ok(n.abs()));
        assert_eq!(Ieee::sqr(n * n, flag), Ok(n.abs()));
    }
}

#[test]
fn faults_are_basics() {
    let flag = &mut false;
    assert_eq!(Ieee::div(-1.0, 0.0, flag), Err(Fault::DivisionByZero { negative: true }));
    assert_eq!(Ieee::pow(0.0, -1.0, flag), Err(Fault::DivisionByZero { negative: false }));
    assert_eq!(Ieee::pow(-8.0, 0.5, flag), Err(Fault::IllegalFunctionCall));
    assert_eq!(Ieee::log(0.0, flag), Err(Fault::IllegalFunctionCall));
    assert_eq!(Ieee::log((-1f64).to_bits(), flag), Err(Fault::IllegalFunctionCall));
    assert_eq!(Ieee::exp(89.0, flag), Err(OVERFLOW));
    assert_eq!(Ieee::exp(-1e9, flag), Ok(0.0));
    assert_eq!(val("1E309"), Err(OVERFLOW));
    assert_eq!(val("1E-99999999999"), Ok(0.0));
    for x in [f64::INFINITY, f64::NAN] {
        assert_eq!(printed(Number::Single(x)), Err(OVERFLOW));
        assert_eq!(using("##.#", x), Err(OVERFLOW));
        assert_eq!(Ieee::csng(x.to_bits()), Err(OVERFLOW));
        assert_eq!(Ieee::to_bytes(x), Err(OVERFLOW));
        assert_eq!(Ieee::sin(x, flag), Err(OVERFLOW));
        assert_eq!(Ieee::cint(x, flag), Err(Fault::IntegerOverflow));
    }
}

#[test]
fn cint_rounds_halves_outward() {
    for (x, n) in [(0.5, 1), (-2.5, -3), (0.5f64.next_down(), 0), (32767.49, 32767), (-32768.49, -32768)] {
        assert_eq!(Ieee::cint(f64::to_bits(x), &mut false), Ok(n));
    }
    assert_eq!(Ieee::cint(32767.5, &mut false), Err(Fault::IntegerOverflow));
}

#[test]
fn records_keep_microsofts_format() {
    for bytes in words().filter(|bytes| bytes >> 56 > 2 && (bytes >> 24) as u8 > 2) {
        let single: f64 = Ieee::from_bytes(bytes);
        assert_eq!(single, Mbasic::from_bytes(bytes));
        assert_eq!(Ieee::to_bytes(single), Ok(bytes & 0xFFFF_FFFF));
        assert_eq!(Ieee::to_bytes(Ieee::cdbl(single)), Ok(bytes << 32));
        let double: u64 = Ieee::from_bytes(bytes & !7);
        assert_eq!(Ieee::to_bytes(double), Ok(bytes & !7));
    }
    assert_eq!(<Ieee as Operations<u64>>::from_bytes(0x00AB_CDEF_0123_4567), 0);
    assert_eq!(Ieee::to_bytes(-2e38), Err(Fault::Overflow { negative: true }));
}

#[test]
fn reading_is_correctly_rounded() {
    for word in words() {
        let (digits, power) = (word >> (word % 64), (word >> 20) % 640);
        for text in [format!("{digits}E{}", power as i32 - 355), format!("{}.{digits}{word}", word % 1000)] {
            assert_eq!(val(&text), Ok(text.parse().unwrap()), "{text}");
        }
        let text = format!("{}E{}", digits % 10_000_000, power as i32 % 80 - 50);
        let single = Number::Single(text.parse::<f32>().unwrap().into());
        assert_eq!(baslib::literal::<Ieee>(text.as_bytes()).value, single, "{text}");
    }
}

#[test]
fn printing_is_correctly_rounded() {
    /// The significant digits, and the value to tell their place.
    fn meaning(text: &str) -> (String, f64) {
        let text = text.trim().replace(['D', 'E'], "e");
        let digits = text.split('e').next().unwrap().replace(['-', '.'], "");
        (digits.trim_matches('0').into(), text.parse().unwrap())
    }
    for word in words() {
        let (single, double) = (f64::from(f32::from_bits(word as u32)), f64::from_bits(word));
        for (x, number, places) in [(single, Number::Single(single), 5), (double, Number::Double(word), 15)] {
            // The standard library rounds exact halves to even, and BASIC away from zero.
            let is_a_half = meaning(&format!("{x:.60e}")).0.len() == places + 2;
            if x.is_finite() && !is_a_half {
                assert_eq!(meaning(&printed(number).unwrap()), meaning(&format!("{x:.places$e}")));
            }
        }
        let amount = (word % 1_000_000_000) as f64 / 997.0;
        assert_eq!(using("#######.###", amount), Ok(format!("{amount:11.3}")));
    }
}

#[test]
fn the_forms_are_the_originals() {
    for (x, text) in [(0.1, " .1"), (-0.0, " 0"), (999_999.5, " 1E+06"), (1e-7, " .0000001"), (-1.5e-7, "-1.5E-07")] {
        assert_eq!(printed(Number::Single(f64::from(x as f32))).unwrap(), text);
    }
    assert_eq!(printed(Number::Double(1e300f64.to_bits())).unwrap(), " 1D+300");
    assert_eq!(using("#.##", 0.125).unwrap(), "0.13");
    assert_eq!(using("#.##", 1e-30).unwrap(), "0.00");
}
