//! The linker and the library manager.
