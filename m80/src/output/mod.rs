//! What an assembly makes: the object [`module`], the [`listing`], and the marks from which [`cref`] makes a cross
//! reference.

pub mod cref;
pub mod listing;
pub mod module;
