//! `ENVIRON`. Only the program and the commands that it runs see its changes to the environment.

use alloc::ffi::CString;
use alloc::vec::Vec;

use super::pc;
use crate::errors::{Result, byte, code, fail};
use crate::line::{Line, split_at_first, trim_end};
use crate::runtime::Runtime;

/// Entries of the form `NAME=value`.
pub type Environment = Vec<CString>;

pub fn environment(runtime: &mut Runtime) -> &mut Environment {
    let inherited = runtime.invocation.environment;
    pc(runtime).environment.get_or_insert_with(|| inherited.filter_map(|entry| CString::new(entry).ok()).collect())
}

/// DOS knows no letter case in names.
fn value_of<'a>(entry: &'a CString, name: &[u8]) -> Option<&'a [u8]> {
    let (own_name, value) = split_at_first(entry.as_bytes(), b'=');
    value.filter(|_| own_name.eq_ignore_ascii_case(name))
}

pub fn c_string(bytes: &[u8]) -> Result<CString> {
    CString::new(bytes).or(fail(code::ILLEGAL_FUNCTION_CALL))
}

pub mod routines {
    use super::*;

    /// An empty value, or a semicolon alone, removes the name.
    pub fn set_environment(runtime: &mut Runtime, assignment: &[u8]) -> Result {
        let (name @ [_, ..], Some(value)) = split_at_first(assignment, b'=') else {
            return fail(code::ILLEGAL_FUNCTION_CALL);
        };
        let name = trim_end(name).to_ascii_uppercase();
        let entry = c_string(&[&name[..], b"=", value].concat())?;
        let environment = environment(runtime);
        environment.retain(|entry| value_of(entry, &name).is_none());
        environment.extend((!matches!(value, b"" | b";")).then_some(entry));
        Ok(())
    }

    pub fn environment_value(runtime: &mut Runtime, name: &[u8]) -> Result<Line> {
        if name.is_empty() {
            return fail(code::ILLEGAL_FUNCTION_CALL);
        }
        Ok(Line::new(environment(runtime).iter().find_map(|entry| value_of(entry, name)).unwrap_or_default()))
    }

    pub fn environment_entry(runtime: &mut Runtime, number: i64) -> Result<Line> {
        let Some(index) = byte(number)?.checked_sub(1) else { return fail(code::ILLEGAL_FUNCTION_CALL) };
        Ok(environment(runtime).get(usize::from(index)).map_or_else(Line::default, |entry| Line::new(entry.as_bytes())))
    }
}
