//! SQR, EXP, LOG, SIN, COS, TAN, ATN and `^`.
//!
//! The originals' results come from taking their steps with their coefficients, which are written here as the bytes
//! of MKS$ or MKD$, exponent first.

pub mod accurate;
pub mod bascom_double;
pub mod bascom_single;
pub mod gw_double;
pub mod gw_single;
pub mod mbasic;
pub mod power;
mod series;
#[cfg(test)]
mod tests;
