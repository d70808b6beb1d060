//! Holds each fast form to the plain one.

use core::fmt::Debug;

use super::{Format, Microsoft, double, plain, single};
use crate::functions::bascom_double::newton_root;
use crate::samples::Samples;
use crate::{Bascom, Fault, Gw, Mbasic, Operations};

const ROUNDS: usize = 400_000;

/// The result, and the flag after it.
fn outcome<T>(mut flag: bool, operation: impl FnOnce(&mut bool) -> Result<T, Fault>) -> (Result<T, Fault>, bool) {
    (operation(&mut flag), flag)
}

fn check_operations<A: Microsoft + Operations<T>, T: Format + Debug>() {
    let mut samples = Samples::with_seed(T::WIDTH.into());
    for round in 0..ROUNDS {
        let ((a, b), flag) = (samples.pair::<T>(), round % 2 == 0);
        assert_eq!(
            outcome(flag, |f| A::add(a, b, f)),
            outcome(flag, |f| plain::add::<A, T>(a, b, f)),
            "{a:x?} + {b:x?}"
        );
        assert_eq!(A::sub(a, b, &mut { flag }), plain::add::<A, T>(a, b.negated(), &mut { flag }), "{a:x?} - {b:x?}");
        assert_eq!(
            outcome(flag, |f| A::mul(a, b, f)),
            outcome(flag, |f| plain::mul::<A, T>(a, b, f)),
            "{a:x?} * {b:x?}"
        );
        assert_eq!(outcome(flag, |f| A::div(a, b, f)), (plain::div::<A, T>(a, b, flag), flag), "{a:x?} / {b:x?}");
    }
}

#[test]
fn fast_singles_are_the_plain_ones() {
    check_operations::<Bascom, f64>();
    check_operations::<Mbasic, f64>();
    check_operations::<Gw, f64>();
}

#[test]
fn fast_doubles_are_the_plain_ones() {
    check_operations::<Bascom, u64>();
    check_operations::<Mbasic, u64>();
    check_operations::<Gw, u64>();
}

/// Where GW-BASIC's sums go wrong depends on the distance between the terms, and on whether the first bit moves.
#[test]
fn gw_sums_are_the_plain_ones_at_every_distance() {
    fn check<T: Format + Debug>()
    where
        Gw: Operations<T>,
    {
        let mut samples = Samples::with_seed(2);
        for gap in 0..T::WIDTH as i32 + 4 {
            for _ in 0..ROUNDS / 10 {
                let (a, b): (T, T) = (samples.with_exponent(150, 150), samples.with_exponent(150 - gap, 150 - gap));
                assert_eq!(Gw::add(b, a, &mut false), plain::add::<Gw, T>(a, b, &mut false), "{a:x?} + {b:x?}");
            }
        }
    }
    check::<f64>();
    check::<u64>();
}

#[test]
fn fast_roots_are_newtons() {
    let mut samples = Samples::with_seed(1);
    let (mut fast_singles, mut fast_doubles) = (0, 0);
    for round in 0..ROUNDS {
        let (x, y, flag) = (samples.any::<f64>(), samples.any::<u64>(), round % 2 == 0);
        assert_eq!(Bascom::sqr(x, &mut false), newton_root(x, &mut false), "{x}");
        assert_eq!(outcome(flag, |f| Bascom::sqr(y, f)), outcome(flag, |f| newton_root(y, f)), "{y:x}");
        fast_singles += usize::from(x > 0.0 && single::bascom_root(x).is_some());
        fast_doubles += usize::from(double::try_bascom_root(y).is_some());
    }
    assert!(fast_singles > ROUNDS / 4 && fast_doubles > ROUNDS / 4);
}
