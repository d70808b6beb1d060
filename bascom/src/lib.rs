//! The BASIC compiler.
