//! `bascom check`.

use driver::project::Purpose;

use crate::cli::arguments::Check;
use crate::cli::inputs::Inputs;
use crate::shared::Failure;

pub fn run(Check { settings, files }: Check) -> Result<(), Failure> {
    Inputs::analyse(&settings.compiler(), &files, Purpose::Check).map(drop)
}
