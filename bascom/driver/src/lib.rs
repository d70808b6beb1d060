//! The compiler's driver: what surrounds the stages for a whole program. It neither prints nor opens files.

pub mod lint;
pub mod listing;
pub mod report;
