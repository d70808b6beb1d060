//! Has the kernel confine a thread, and every program that it starts or becomes.

use std::io;
use std::path::PathBuf;

use landlock::{
    ABI, Access, AccessFs, BitFlags, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError, RulesetStatus,
    make_bitflags, path_beneath_rules,
};

/// The rights that are taken away, as far as the kernel knows them. Later versions add none that concern plain files.
const RIGHTS_OF: ABI = ABI::V3;

/// What a program may do with the files of a place.
#[derive(Clone, Copy)]
pub enum Grant {
    Read,
    Run,
    /// Anything with plain files and folders, except to run them.
    Own,
}

impl Grant {
    fn rights(self) -> BitFlags<AccessFs> {
        match self {
            Grant::Read => AccessFs::ReadFile.into(),
            Grant::Run => AccessFs::ReadFile | AccessFs::Execute,
            Grant::Own => make_bitflags!(AccessFs::{
                ReadFile | WriteFile | Truncate | MakeReg | RemoveFile | ReadDir | MakeDir | RemoveDir | Refer
            }),
        }
    }
}

/// Takes away all use of the file system except what is granted. A place that does not exist is passed over.
///
/// Fails with [`io::ErrorKind::Unsupported`] if the kernel has no Landlock.
pub fn restrict(grants: &[(PathBuf, Grant)]) -> io::Result<()> {
    match enforce(grants).map_err(io::Error::other)? {
        RulesetStatus::NotEnforced => Err(io::ErrorKind::Unsupported.into()),
        RulesetStatus::PartiallyEnforced | RulesetStatus::FullyEnforced => Ok(()),
    }
}

fn enforce(grants: &[(PathBuf, Grant)]) -> Result<RulesetStatus, RulesetError> {
    let rules = grants.iter().flat_map(|(path, grant)| path_beneath_rules([path], grant.rights()));
    let ruleset = Ruleset::default().handle_access(AccessFs::from_all(RIGHTS_OF))?.create()?;
    Ok(ruleset.add_rules(rules)?.restrict_self()?.ruleset)
}
