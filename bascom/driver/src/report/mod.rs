//! Diagnostics as text.

pub mod explain;
pub mod render;
