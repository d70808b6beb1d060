//! The passes over our IR.

mod regions;
mod subroutines;
mod tidy;

use crate::ir::Module;

pub type Pass = (&'static str, fn(&mut Module));

/// What code generation cannot do without.
pub const NECESSARY: &[Pass] =
    &[("reach", tidy::remove_unreachable), ("regions", regions::partition), ("merge", tidy::merge_blocks)];

pub const ALL: &[Pass] = &[
    ("reach", tidy::remove_unreachable),
    ("skip", tidy::skip_empty_blocks),
    ("regions", regions::partition),
    ("merge", tidy::merge_blocks),
];
