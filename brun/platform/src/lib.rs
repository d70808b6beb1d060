//! All that the runtime asks of the system and the processor.
//!
//! Each module at this level is a trait or two: the whole of what a new platform must provide. [`Os`] is the platform
//! in use. In the runtime that programs are linked with it is the target's, and in any other build it is the
//! [`fake`], on which the layers above are tested. The choice is made when compiling, so it costs nothing and a program
//! carries only the calls that it reaches.
//!
//! [`any_box`] and [`simd`] are the same on all platforms. They are here because the layers above have no `unsafe`.

#![no_std]

extern crate alloc;
#[cfg(not(runtime_image))]
extern crate std;

pub mod any_box;
pub mod clock;
pub mod desktop;
mod error;
#[cfg(not(runtime_image))]
pub mod fake;
pub mod files;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub mod linux;
pub mod loader;
pub mod memory;
pub mod outlet;
pub mod process;
pub mod signals;
pub mod simd;
pub mod terminal;

pub use error::{Error, Result};
#[cfg(not(runtime_image))]
pub use fake::Fake as Os;
#[cfg(runtime_image)]
pub use linux::{Linux as Os, native};

pub type File = <Os as files::FileSystem>::File;
pub type Input = <Os as terminal::Terminal>::Input;
pub type LinkedFile = <Os as loader::Loader>::LinkedFile;
pub type LoadedProgram = <Os as loader::Loader>::LoadedProgram;
pub type Mapping = <File as files::File>::Mapping;
pub type Outlet = <Os as outlet::Outlets>::Outlet;
pub type Pages = <Os as memory::Memory>::Pages;
pub type Player = <Os as desktop::Desktop>::Player;
pub type TimeZone = <Os as clock::Clock>::TimeZone;
pub type Watcher = <Os as files::FileSystem>::Watcher;
pub type Window = <Os as desktop::Desktop>::Window;

/// Brings [`Os`] and the methods of all the traits into scope.
pub mod prelude {
    pub use crate::Os;
    pub use crate::clock::{Clock as _, TimeZone as _};
    pub use crate::desktop::{Desktop as _, Player as _, Window as _};
    pub use crate::files::{File as _, FileSystem as _, Mapping as _, Watcher as _};
    pub use crate::loader::{LinkedFile as _, LoadedProgram as _, Loader as _};
    pub use crate::memory::{Memory as _, Pages as _};
    pub use crate::outlet::{Outlet as _, Outlets as _};
    pub use crate::process::Process as _;
    pub use crate::signals::Signals as _;
    pub use crate::terminal::{Input as _, Terminal as _};
}
