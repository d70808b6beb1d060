//! The passes over our IR. They do what Cranelift cannot, for it knows neither BASIC's variables nor its numbers.

mod copy;
mod dead;
mod debugger;
mod fill;
mod inline;
mod loops;
mod narrow;
mod plain;
mod promote;
mod prove;
mod range;
mod ranges;
mod regions;
mod select;
mod simplify;
mod subroutines;
mod substitution;
mod tidy;
mod transfer;
mod unwrap;

use crate::ir::Module;

pub type Pass = (&'static str, fn(&mut Module));

/// What code generation cannot do without.
pub const NECESSARY: &[Pass] = &[("reach", tidy::remove_unreachable), ("regions", regions::partition)];

pub const ALL: &[Pass] = &[
    // While every value stays within its block, blocks can be copied freely.
    ("reach", tidy::remove_unreachable),
    ("loops", loops::find),
    ("plain", plain::copy_for_side_entries),
    ("inline", inline::inline),
    ("skip", tidy::skip_empty_blocks),
    ("regions", regions::partition),
    ("merge", tidy::merge_blocks),
    ("rotate", loops::rotate),
    // From here on values flow between blocks.
    ("promote", promote::promote),
    ("simplify", simplify::simplify),
    ("pack", tidy::pack_values),
    ("ranges", use_ranges),
    ("unwrap", unwrap::drop_inner_wraps),
    ("simplify", simplify::simplify),
    ("dead", dead::remove),
    ("select", select::replace_short_branches),
    ("skip", tidy::skip_empty_blocks),
    ("merge", tidy::merge_blocks),
    ("fill", fill::replace_filling_loops),
];

/// For `-g`. Each statement's code stays in one place and keeps its stores, but loops are still worth profiling.
pub const FOR_DEBUGGING: &[Pass] = &[
    ("share", debugger::share_variables),
    ("reach", tidy::remove_unreachable),
    ("loops", loops::find),
    ("plain", plain::copy_for_side_entries),
    ("calls", debugger::call_subroutines),
    ("reach", tidy::remove_unreachable),
    ("regions", regions::partition),
    ("merge", tidy::merge_blocks),
    ("promote", promote::promote),
    ("simplify", simplify::simplify),
    ("ranges", use_ranges),
    ("simplify", simplify::simplify),
    ("dead", dead::remove),
];

fn use_ranges(module: &mut Module) {
    let ranges = prove::remove_what_cannot_happen(module);
    narrow::narrow(module, &ranges);
    unwrap::drop_wraps_of_subscripts(module, &ranges);
    tidy::remove_unreachable(module);
}
