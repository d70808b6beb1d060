//! Numbers as text.
//!
//! `read`, `write` and `using` deal with spelling and layout, which all the arithmetics share. What differs is how
//! decimal digits become a binary number and back: by the rounded steps of BASCOM and BASIC-80 in `stepwise`, by those
//! of GW-BASIC in `gw`, or by one exact scaling in `exact`. Small `whole` numbers need none of them.

mod exact;
mod gw;
pub mod read;
mod stepwise;
pub mod using;
mod whole;
pub mod write;
