//! The computers for which programs are built.

/// A system and a processor. It is chosen once, on the command line, and passes through the back end to the linker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// Linux on x86-64.
    #[default]
    Linux,
}

impl Target {
    pub const ALL: [Target; 1] = [Target::Linux];

    /// As `--target` takes it.
    pub const fn name(self) -> &'static str {
        match self {
            Target::Linux => "linux",
        }
    }

    /// As Rust and Cranelift name it.
    pub const fn triple(self) -> &'static str {
        match self {
            Target::Linux => "x86_64-unknown-linux-gnu",
        }
    }
}
