//! Feeds any bytes to each of the project's parsers. Nothing here runs a program or writes a file.
//!
//! Each function says whether the input was accepted, and a fault shows as a panic. The fuzz targets call them, and so
//! does the test suite, with seeded mutations.

pub mod basic;
pub mod objects;
pub mod strings;
