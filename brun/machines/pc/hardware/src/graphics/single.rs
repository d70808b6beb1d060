//! The single-precision arithmetic in which the original scales and turns. Its last bit can decide a pixel.
//!
//! An overflow gives the largest number, which is then too large for a coordinate.

use baslib::{Fault, Gw, Operations};

fn or_largest(result: Result<f64, Fault>) -> f64 {
    result.unwrap_or_else(Gw::after)
}

pub fn add(a: f64, b: f64) -> f64 {
    or_largest(Gw::add(a, b, &mut false))
}

pub fn sub(a: f64, b: f64) -> f64 {
    or_largest(Gw::sub(a, b, &mut false))
}

pub fn mul(a: f64, b: f64) -> f64 {
    or_largest(Gw::mul(a, b, &mut false))
}

pub fn div(a: f64, b: f64) -> f64 {
    or_largest(Gw::div(a, b, &mut false))
}

pub fn sin(radians: f64) -> f64 {
    or_largest(Gw::sin(radians, &mut false))
}

pub fn cos(radians: f64) -> f64 {
    or_largest(Gw::cos(radians, &mut false))
}
