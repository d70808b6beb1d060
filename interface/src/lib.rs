//! What compiled programs, the linker and the runtime agree on.
