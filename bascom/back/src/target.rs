//! All that the back end knows about the computer for which it writes code.
//!
//! Elsewhere it assumes only what the IR and the ABI do: that addresses have 64 bits, and the low byte comes first.

use abi::Target;
use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};

pub struct TargetRules {
    /// The instruction set, and with it the format of the object file.
    pub isa: OwnedTargetIsa,
    /// Of regions, and of the routines of BRUN and BASLIB: what `extern "C"` means in the target's runtime.
    pub convention: CallConv,
    /// Of the stub of a slow path, which keeps every register.
    pub saving_convention: CallConv,
    /// A cache line, so that a loop's place in its line does not depend on what else is linked.
    pub code_alignment: u64,
    /// Fills the gaps between functions: an instruction that traps.
    pub padding: u8,
}

impl TargetRules {
    /// `verify` has Cranelift check its own IR.
    pub fn of(target: Target, verify: bool) -> TargetRules {
        match target {
            Target::Linux => TargetRules {
                isa: instruction_set(target, &["x86-64-v2"], verify),
                convention: CallConv::SystemV,
                saving_convention: CallConv::PreserveAll,
                code_alignment: 64,
                padding: 0xCC,
            },
        }
    }
}

/// The processor's features never depend on the machine that compiles: programs are made to be copied.
fn instruction_set(target: Target, features: &[&str], verify: bool) -> OwnedTargetIsa {
    const KNOWN: &str = "Cranelift knows the target and its own settings";
    let mut shared = settings::builder();
    shared.set("opt_level", "speed").expect(KNOWN);
    shared.set("unwind_info", "false").expect(KNOWN);
    shared.set("enable_verifier", &verify.to_string()).expect(KNOWN);
    shared.set("machine_code_cfg_info", "true").expect(KNOWN);
    let mut isa = isa::lookup_by_name(target.triple()).expect(KNOWN);
    features.iter().for_each(|feature| isa.enable(feature).expect(KNOWN));
    isa.finish(settings::Flags::new(shared)).expect(KNOWN)
}
