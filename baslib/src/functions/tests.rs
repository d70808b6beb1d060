//! Holds the short cuts in the single functions to the plain operations, and the accurate functions to the host's.

use super::series::Series;
use super::{accurate, bascom_single, gw_double, gw_single, mbasic, power, series};
use crate::mbf::{Format, double, plain};
use crate::samples::Samples;
use crate::{Bascom, Fault, Float, Gw, Mbasic};

const ROUNDS: usize = 200_000;

fn add(a: f64, b: f64) -> f64 {
    plain::add::<Bascom, f64>(a, b, &mut false).unwrap()
}

fn mul(a: f64, b: f64) -> f64 {
    plain::mul::<Bascom, f64>(a, b, &mut false).unwrap()
}

fn horner(x: f64, coefficients: &[f64]) -> f64 {
    coefficients.iter().fold(0.0, |total, &coefficient| add(mul(total, x), coefficient))
}

/// Compares two functions on positive arguments with exponents from `low` to `high`.
fn assert_same((low, high): (i32, i32), fast: impl Fn(f64) -> f64, plain: impl Fn(f64) -> f64) {
    let mut samples = Samples::with_seed(3);
    for _ in 0..ROUNDS {
        let x = samples.with_exponent::<f64>(low, high).abs();
        assert_eq!(fast(x), plain(x), "at {x}");
    }
}

#[test]
fn series_without_tests_are_the_plain_ones() {
    fn check<const N: usize>(exponents: (i32, i32), series: &Series<N>) {
        assert_same(exponents, |x| series.uncut(x), |x| horner(x, &series.coefficients));
    }
    check((100, 128), &series::EXP2);
    check((128, 128), &bascom_single::LOG2);
    check((128, 128), &mbasic::LOG2_NUMERATOR.0);
    check((128, 128), &mbasic::LOG2_DENOMINATOR);
    // The fraction of a number just under zero.
    assert_eq!(series::EXP2.uncut(1.0), horner(1.0, &series::EXP2.coefficients));
    for sine in [&bascom_single::SINE, &mbasic::SINE] {
        let plain = |x| mul(horner(mul(x, x), &sine.coefficients), x);
        assert_same((108, 126), |x| series::sine(x, sine), plain);
        assert_eq!(series::sine(0.25, sine), plain(0.25));
    }
}

#[test]
fn arctangents_are_the_plain_ones() {
    fn check<const N: usize>(largest: f64, series: &Series<N>) {
        let all = [&series.coefficients[..], &[1.0]].concat();
        for low in [1, 112] {
            let fast = |x: f64| series::arctangent(x.min(largest), series);
            let plain = |x| mul(horner(mul(x, x), &all), x);
            assert_same((low, largest.exponent()), fast, |x| plain(x.min(largest)));
        }
    }
    check(bascom_single::TAN_15_DEGREES, &bascom_single::ARCTANGENT);
    check(1.0, &mbasic::ARCTANGENT);
}

#[test]
fn powers_are_by_logarithm_and_exponential() {
    let by_mbasic = |x: f64, y| mbasic::exp(plain::mul::<Mbasic, f64>(mbasic::log(x)?, y, &mut false)?);
    let by_bascom = |x: f64, y| {
        let (fraction, power) = series::split(x);
        series::exp2_of_product(add(horner(fraction, &bascom_single::LOG2.coefficients), power), y)
    };
    let mut samples = Samples::with_seed(7);
    for _ in 0..ROUNDS {
        let (x, y): (f64, f64) = (samples.with_exponent(1, 255), samples.with_exponent(120, 135));
        let power_of_two = 0.5.with_exponent(x.exponent());
        assert_eq!(mbasic::sqr(x.abs()), by_mbasic(x.abs(), 0.5), "{x}");
        for (x, y) in [(x, 2.0), (power_of_two, y)] {
            assert_eq!(mbasic::pow(x, y), by_mbasic(x.abs(), y), "{x} ^ {y}");
            assert_eq!(bascom_single::pow(x, y), by_bascom(x.abs(), y), "{x} ^ {y}");
        }
    }
}

#[test]
fn the_reduction_of_angles_is_the_plain_one() {
    let plain = |turns| match add(turns, -0.25) {
        past_peak @ ..0.0 => add(past_peak, 0.25),
        past_peak => -add(-add(past_peak, -0.5).abs(), 0.25),
    };
    assert_same((98, 128), series::quarter_turn, plain);
    assert_same((92, 128), series::complement, |angle| add(series::HALF_PI, -angle));
    assert_same((98, 156), series::fraction, |x| add(x, -x.floor()));
    assert_same((98, 156), |x| series::fraction(-x), |x| add(-x, x.ceil()));
}

/// GW-BASIC's functions, by the original's own steps.
mod gw {
    use super::*;

    fn add<T: Format>(a: T, b: T) -> T {
        plain::add::<Gw, T>(a, b, &mut false).unwrap()
    }

    fn mul<T: Format>(a: T, b: T) -> T {
        plain::mul::<Gw, T>(a, b, &mut false).unwrap()
    }

    fn div(a: f64, b: f64) -> f64 {
        plain::div::<Gw, f64>(a, b, false).unwrap()
    }

    fn horner(x: f64, coefficients: &[f64]) -> f64 {
        coefficients.iter().fold(0.0, |total, &coefficient| add(mul(total, x), coefficient))
    }

    pub fn exp(x: f64) -> f64 {
        let doublings = mul(x, series::LOG2_E);
        mul(horner(add(doublings, -doublings.floor()), &series::EXP2.coefficients), doublings.floor().exp2())
    }

    pub fn log(x: f64) -> f64 {
        let (fraction, power) = series::split(x);
        let (leading, last) = mbasic::LOG2_NUMERATOR;
        let numerator = add(mul(horner(fraction, &leading.coefficients), fraction), last);
        let ratio = div(numerator, horner(fraction, &mbasic::LOG2_DENOMINATOR.coefficients));
        if x == 1.0 { 0.0 } else { mul(add(ratio, power), series::LN_2) }
    }

    /// The sine of an angle that is so many quarters of a turn more than `x`.
    pub fn wave(x: f64, quarters: i64) -> f64 {
        let split = |x: u64| {
            let whole = double::floor::<Gw>(x, &mut false);
            (whole.whole_part(), add(x, whole.negated()))
        };
        let scale = |x: u64, n| plain::scale::<Gw, u64>(x, n).unwrap();
        let (_, turns) = split(mul(double::from_single(x), gw_single::TURNS_PER_RADIAN));
        let (_, turns) = split(add(turns, scale(double::from_integer(quarters), -2)));
        let (quadrant, rest) = split(scale(turns, 2));
        let folded = if quadrant % 2 == 1 { add(u64::ONE, rest.negated()) } else { rest };
        let angle = plain::csng::<Gw>(scale(folded, -2)).unwrap();
        let terms = if angle < accurate::power_of_two(-13) { 4.. } else { 0.. };
        mul(horner(mul(angle, angle), &mbasic::SINE.coefficients[terms]), angle).negated_if(quadrant >= 2)
    }

    pub fn atn(x: f64) -> f64 {
        match x {
            1.0.. => add(series::HALF_PI, -if x == 1.0 { reduced(x) } else { atn(div(1.0, x)) }),
            gw_single::TAN_15_DEGREES.. => reduced(x),
            _ => by_series(x),
        }
    }

    fn by_series(x: f64) -> f64 {
        mul(horner(mul(x, x), &gw_single::ARCTANGENT), x)
    }

    fn reduced(x: f64) -> f64 {
        use gw_single::{ROOT_3, SIXTH_PI};
        add(by_series(div(add(mul(x, ROOT_3), -1.0), add(x, ROOT_3))), SIXTH_PI)
    }
}

#[test]
fn gw_functions_are_the_plain_ones() {
    for sign in [1.0, -1.0] {
        assert_same((104, 134), |x| gw_single::exp(sign * x).unwrap(), |x| gw::exp(sign * x));
    }
    for exponents in [(1, 255), (120, 134)] {
        assert_same(exponents, |x| gw_single::log(x).unwrap(), gw::log);
        assert_same(exponents, |x| gw_single::atn(x).unwrap(), gw::atn);
        assert_same(exponents, |x| gw_single::cos(x).unwrap(), |x| gw::wave(x, 1));
    }
    assert_same((119, 190), |x| gw_single::sin(x).unwrap(), |x| gw::wave(x, 0));
    // Near a multiple of a right angle, the reduction leaves the least.
    for quarters in 1..3000 {
        let x = crate::mbf::single::round(f64::from(quarters) * core::f64::consts::FRAC_PI_2);
        assert_eq!([gw_single::sin(x), gw_single::cos(x)], [0, 1].map(|phase| Ok(gw::wave(x, phase))), "at {x}");
    }
}

#[test]
fn gw_whole_powers_are_the_ones_by_squaring() {
    let mut samples = Samples::with_seed(5);
    for round in 0..ROUNDS {
        let x: f64 =
            samples.with_exponent(if round % 2 == 0 { 1 } else { 128 }, if round % 2 == 0 { 255 } else { 129 });
        let x = if round % 3 == 0 { 0.5.with_exponent(x.exponent()) } else { x };
        let n = samples.between(-i32::from(i16::MAX), i16::MAX.into()) as i16 >> samples.between(0, 15);
        let outcome = |power: Result<f64, Fault>| power.map_err(|it| (it.number(), it.warnings(), it.stand_in()));
        let size = power::gw_by_squaring(x.abs(), n.unsigned_abs());
        let plain = outcome(power::gw_finished(size, x < 0.0 && n % 2 != 0, n < 0));
        assert_eq!([gw_single::pow_integer(x, n), gw_single::pow(x, n.into())].map(outcome), [plain; 2], "{x} ^ {n}");
    }
}

#[test]
fn gw_roots_of_doubles_are_newtons() {
    let mut samples = Samples::with_seed(8);
    for _ in 0..5 * ROUNDS {
        let x: u64 = samples.any();
        assert_eq!(gw_double::sqr(x), gw_double::newton_root(x), "{x:x}");
    }
}

fn assert_accurate(what: &str, got: Result<f64, Fault>, wanted: f64, x: f64) {
    if (wanted as f32).is_infinite() {
        return assert_eq!(got, Err(Fault::Overflow { negative: wanted < 0.0 }), "{what} at {x}");
    }
    let error = (got.unwrap() - wanted).abs();
    assert!(error <= wanted.abs() * accurate::power_of_two(-33), "{what} at {x}: {got:?}, not {wanted}");
}

#[test]
fn accurate_functions_have_bits_to_spare() {
    let mut samples = Samples::with_seed(4);
    for _ in 0..ROUNDS {
        let (any, moderate): (f64, f64) = (samples.with_exponent(1, 255), samples.with_exponent(110, 135));
        let near_a_zero = f64::from((f64::from(samples.between(1, 1 << 23)) * core::f64::consts::FRAC_PI_2) as f32);
        for x in [any, moderate, near_a_zero] {
            assert_accurate("sin", accurate::sin(x), x.sin(), x);
            assert_accurate("cos", accurate::cos(x), x.cos(), x);
            assert_accurate("tan", accurate::tan(x), x.tan(), x);
            assert_accurate("atn", accurate::atn(x), x.atan(), x);
            assert_accurate("log", accurate::log(x.abs()), x.abs().ln(), x);
        }
        assert_accurate("exp", accurate::exp(moderate), moderate.exp(), moderate);
        let base = samples.with_exponent::<f64>(128, 129).abs();
        assert_accurate("pow", accurate::pow(base, moderate), base.powf(moderate), base);
    }
}
