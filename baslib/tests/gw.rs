//! GW-BASIC's numbers. The expected values are those recorded in the cases of that dialect.

use baslib::{Arithmetic, Buffer, Fault, Gw, GwRandom, Number, Operations};

fn literal(text: &str) -> Number {
    baslib::literal::<Gw>(text.as_bytes()).value
}

fn single(text: &str) -> f64 {
    Gw::to_single(literal(text)).unwrap()
}

fn double(text: &str) -> u64 {
    Gw::to_double(literal(text))
}

fn printed(number: Number) -> String {
    String::from_utf8_lossy(baslib::format::<Gw>(number, &mut Buffer::new(), &mut false).unwrap()).trim().into()
}

#[test]
fn constants_and_operations_have_the_recorded_bytes() -> Result<(), Fault> {
    let flag = &mut false;
    let (a, b) = (single(".1"), single(".7"));
    for (x, bytes) in [
        (a, 0x7D4C_CCCD),
        (single("2.04"), 0x8202_8F5C),
        (single("1E+10"), 0xA215_02F9),
        (Gw::add(a, b, flag)?, 0x804C_CCCD),
        (Gw::sub(b, a, flag)?, 0x8019_9999),
        (Gw::mul(a, b, flag)?, 0x7D0F_5C29),
        (Gw::div(a, b, flag)?, 0x7E12_4925),
    ] {
        assert_eq!(Gw::to_bytes(x)?, bytes);
    }
    let third = Gw::div(double("1"), double("3"), flag)?;
    for (x, bytes) in [
        (double(".1#"), 0x7D4C_CCCC_CCCC_CCCD),
        (third, 0x7F2A_AAAA_AAAA_AAAB),
        (Gw::mul(third, third, flag)?, 0x7D63_8E38_E38E_38E4),
        (Gw::add(third, double("10"), flag)?, 0x8425_5555_5555_5555),
    ] {
        assert_eq!(Gw::to_bytes(x)?, bytes);
    }
    Ok(())
}

#[test]
fn halves_go_to_even_except_in_conversions() {
    let flag = &mut false;
    assert_eq!([1.0, 3.0, 5.0].map(|n| Gw::add(16_777_216.0, n, flag).unwrap() - 16_777_216.0), [0.0, 4.0, 4.0]);
    assert_eq!([single("16777217#"), single("16777219#")], [16_777_218.0, 16_777_220.0]);
    assert_eq!([4097.0, 4099.0].map(|x| Gw::mul(x, 4097.0, flag)), [Ok(16_785_408.0), Ok(16_793_604.0)]);
    for (x, n) in [(0.5, 1), (1.5, 2), (2.5, 3), (-0.5, -1), (-2.5, -3)] {
        assert_eq!([Gw::cint(x, flag), Gw::cint(Gw::cdbl(x), flag)], [Ok(n); 2]);
    }
}

#[test]
fn whole_powers_are_exact() {
    for (x, n, power) in [(2.0, 10, 1024.0), (-3.0, 3, -27.0), (10.0, 6, 1e6), (7.0, 0, 1.0), (2.0, -2, 0.25)] {
        assert_eq!(Gw::pow_integer(x, n, &mut false), Ok(power));
    }
}

#[test]
fn functions_of_doubles_have_the_recorded_bytes() {
    let flag = &mut false;
    let from_hex = |hex| <Gw as Operations<u64>>::from_bytes(u64::from_str_radix(hex, 16).unwrap());
    for row in include_str!("gw-double-functions.txt").lines().skip(1) {
        let (name, numbers) = row.split_once(' ').unwrap();
        let numbers: Vec<u64> = numbers.split(' ').map(from_hex).collect();
        let x = numbers[0];
        let result = match name {
            "sqr" => Gw::sqr(x, flag),
            "log" => Gw::log(x, flag),
            "exp" => Gw::exp(x, flag),
            "sin" => Gw::sin(x, flag),
            "cos" => Gw::cos(x, flag),
            "tan" => Gw::tan(x, flag),
            "atn" => Gw::atn(x, flag),
            _ => Gw::pow(x, numbers[1], flag),
        };
        assert_eq!(result.as_ref(), Ok(numbers.last().unwrap()), "{row}");
    }
}

#[test]
fn functions_of_doubles_warn_as_often_as_was_recorded_and_may_then_stop() {
    let exp = |x| Gw::exp(double(x), &mut false);
    let pow = |x, y| Gw::pow(double(x), double(y), &mut false);
    for (result, error, warnings, goes_on_with) in [
        (exp("100"), 6, 0, None),
        (exp("1.5D38"), 6, 1, None),
        (exp("-1.5D38"), 6, 1, Some("0")),
        (pow("0", "-1"), 11, 0, None),
        (pow("2", "200.5"), 6, 0, None),
        (pow("1D30", "1D38"), 6, 2, None),
        (pow("1D-30", "1D38"), 6, 2, Some("0")),
        (pow("10", "-100"), 6, 2, Some("5.877471754111438D-39")),
    ] {
        let fault = result.unwrap_err();
        let shown = fault.stand_in().map(|_| printed(Number::Double(Gw::after(fault))));
        assert_eq!((fault.number(), fault.warnings(), shown.as_deref()), (error, warnings, goes_on_with), "{fault:?}");
    }
}

#[test]
fn numbers_print_with_seven_or_sixteen_digits() {
    let as_written = "9999999 1E+07 1.234567E+07 -12345.67 .0000001 1E-08 .0001234 1.234E-05 1.234567E-02 1.5E-20 \
                      1.701411E+38 1234567890123456 1000000000000000 1D+16 1D-17 1.25D-15";
    for text in as_written.split(' ') {
        assert_eq!(printed(literal(text)), text);
    }
    assert_eq!(printed(literal("1D-16")), ".0000000000000001");
    assert_eq!(printed(Number::Double(double(".1"))), ".1000000014901161");
    assert_eq!(printed(Number::Single(Gw::LARGEST)), "1.701412E+38");
    assert_eq!(printed(Number::Single(Gw::div(1.0, 3.0, &mut false).unwrap())), ".3333334");
    assert_eq!(printed(Number::Double(Gw::div(double("2"), double("3"), &mut false).unwrap())), ".6666666666666667");
}

#[test]
fn rnd_follows_the_recorded_sequence() {
    let mut random = GwRandom::START;
    let drawn = [1.0, 1.0, 1.0, 99.0, 0.0, -1.0, 1.0, -3.0].map(|x| printed(Number::Single(random.rnd(x))));
    assert_eq!(drawn.join(" "), ".1213501 .651861 .8688611 .7297625 .7297625 .65086 .6545178 .90086");
    for (seed, state) in [("1", 13_817_429), ("1!", 15_977_813), ("1#", 15_977_813), ("54321.25", 3_440_981)] {
        random.rnd(-1.0);
        random.randomize(literal(seed));
        assert_eq!(random.rnd(1.0) * 16_777_216.0, f64::from(state), "{seed}");
    }
}
