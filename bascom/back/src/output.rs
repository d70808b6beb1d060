//! What comes of compiling a program.

use std::time::Duration;

use front::kernel;
use middle::ir;

#[derive(Debug, Default)]
pub struct Compiled {
    /// An ELF relocatable file.
    pub object: Vec<u8>,
    /// Its machine code, not yet relocated.
    pub code: Vec<u8>,
    /// The site to which the code from each offset on belongs, in rising order. A site can have several stretches, or
    /// none.
    pub spans: Vec<(u32, kernel::SiteId)>,
    /// The offset of each relocation in the code, and its symbol.
    pub references: Vec<(u32, String)>,
    /// The bytes that each of the kernel program's variables takes, in order.
    pub sizes: Vec<u32>,
    pub dump: String,
    pub timings: Vec<(&'static str, Duration)>,
}

/// Where the parts of the machine code lie, for the tables that describe it.
pub struct CodeMap {
    /// Of all the regions, which come first.
    pub length: u32,
    /// Where each starts.
    pub regions: Vec<u32>,
    /// As in [`Compiled::spans`], but with the IR's sites.
    pub spans: Vec<(u32, ir::SiteId)>,
}
