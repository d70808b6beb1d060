//! CP/M's file names and command strings on a Linux file system.
