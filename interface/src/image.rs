//! Where things lie in a running process, and the names by which object files ask for them.

/// The linked program: code and constants.
pub const PROGRAM_ADDRESS: usize = 0x1000_0000;
/// The shared runtime, near enough for direct calls.
pub const BRUN_ADDRESS: usize = 0x2000_0000;
/// The 8080's 64 KB. The low 16 bits of a host address in it are the guest's address. One more page follows, so that
/// a value or a string that begins near the top needs no test.
pub const GUEST_ADDRESS: usize = 0x3000_0000;
pub const GUEST_SIZE: usize = 0x1_0000;
/// The program's [`Frame`](crate::Frame) and variables, which the runtime maps afresh for each program.
pub const FRAME_ADDRESS: usize = 0x4000_0000;
pub const MAX_FRAME_SIZE: usize = 0x4000_0000;

/// The [`Program`](crate::Program) that every BASIC object defines.
pub const MAIN_SYMBOL: &str = "$$MAIN";
/// A BASIC object's list of libraries, as text: `BASLIB`, or `OBSLIB` after `/O`.
pub const REQUEST_SECTION: &str = ".bascom.request";
/// Zero-filled room that a BASIC object wants in guest memory, for the variables whose address it takes.
pub const GUEST_SECTION: &str = ".guest";
/// The same for a COMMON block: the block's name follows, and nothing does for blank COMMON.
pub const COMMON_SECTION_PREFIX: &str = ".guest.common.";
/// An undefined symbol with this prefix is the target of a CALL; the name follows as written, in upper case and
/// without its type sign. It resolves to a native function, to the host address of a routine in guest memory, or to
/// zero.
pub const CALL_PREFIX: &str = "$$CALL.";
