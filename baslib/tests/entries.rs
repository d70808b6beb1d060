//! How the entries for generated code hand on faults and the flag.

use std::cell::Cell;

use abi::NumberContext;
use baslib::entries::{bascom, ieee, mbasic};
use baslib::{Mbasic, Operations};

thread_local! {
    static REPORTED: Cell<Option<u32>> = const { Cell::new(None) };
}

fn context() -> NumberContext {
    extern "C" fn on_fault(error: u32) {
        REPORTED.set(Some(error));
    }
    NumberContext { on_fault, rounded_up: false }
}

#[test]
fn after_a_warning_the_result_is_the_largest_number() {
    let context = &mut context();
    assert_eq!(Mbasic::to_bytes(mbasic::single::div(context, -1.0, 0.0)), Ok(0xFFFF_FFFF));
    assert_eq!(REPORTED.take(), Some(11));
    assert_eq!(mbasic::double::mul(context, Mbasic::LARGEST, Mbasic::LARGEST), Mbasic::LARGEST);
    assert_eq!(REPORTED.take(), Some(6));
    assert_eq!(ieee::single::to_bytes(context, f32::INFINITY), 0xFF7F_FFFF);
    assert_eq!(REPORTED.take(), Some(6));
    assert_eq!(mbasic::single::div(context, 1.0, 2.0), 0.5);
    assert_eq!(REPORTED.take(), None);
}

#[test]
fn an_integer_overflow_is_told_apart() {
    mbasic::single::cint(&mut context(), 40000.0);
    assert_eq!(REPORTED.take(), Some(NumberContext::FATAL | 6));
}

#[test]
fn the_flag_in_the_context_rounds_a_quotient_and_survives_scaling() {
    let context = &mut context();
    let [two, three, six] = [2, 3, 6].map(|n| bascom::double::decode(context, n));
    assert_eq!(bascom::double::div(context, six, three), two);
    context.rounded_up = true;
    assert_eq!(bascom::double::scale(context, three, 1), six);
    assert_eq!(bascom::double::div(context, six, three), two + 1);
}
