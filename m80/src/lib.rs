//! The macro assembler and the cross-referencer.
