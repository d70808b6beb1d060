//! Numbers as text.
//!
//! `read`, `write` and `using` deal with spelling and layout, which all the arithmetics share. What differs is how
//! decimal digits become a binary number and back: by the originals' rounded steps in `stepwise`, or by one exact
//! scaling in `exact`. GW-BASIC prints a double by steps of its own, in `gw_double`.

mod exact;
mod gw_double;
pub mod read;
mod stepwise;
pub mod using;
pub mod write;
