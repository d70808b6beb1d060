//! The values of `ERR`.

pub use abi::error::*;

pub const OUT_OF_DATA: u8 = 4;
pub const OUT_OF_STRING_SPACE: u8 = 14;
pub const NO_RESUME: u8 = 19;
pub const RESUME_WITHOUT_ERROR: u8 = 20;
pub const FIELD_OVERFLOW: u8 = 50;
pub const INTERNAL: u8 = 51;
pub const BAD_FILE_NUMBER: u8 = 52;
pub const FILE_NOT_FOUND: u8 = 53;
pub const BAD_FILE_MODE: u8 = 54;
pub const FILE_ALREADY_OPEN: u8 = 55;
pub const INPUT_PAST_END: u8 = 62;
pub const BAD_RECORD_NUMBER: u8 = 63;
pub const TOO_MANY_FILES: u8 = 67;
pub const DEVICE_UNAVAILABLE: u8 = 68;
pub const RENAME_ACROSS_DISKS: u8 = 74;
pub const ACCESS_ERROR: u8 = 75;
pub const PATH_NOT_FOUND: u8 = 76;
