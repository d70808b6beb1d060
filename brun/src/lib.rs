//! The runtime, which holds all the state of a running program.
