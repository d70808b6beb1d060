//! The compiler's middle: its IR, the lowering of a kernel program to it, and the passes over it.

pub mod ir;
pub mod lower;
pub mod optimise;
