//! `bascom list`: any form of program as plain text.

use driver::{Settings, infer};
use front::dialect::Dialect;
use front::source;
use host::console;

use crate::cli::arguments::List;
use crate::shared::{Compiler, Failure, Verbosity, files};

pub fn run(List { dialect, file }: List) -> Result<(), Failure> {
    let file = files::read_named(&file)?;
    let worked_out = || {
        let compiler = Compiler::new(Settings::default(), Verbosity::default());
        compiler.call(|session| infer::parse_alone(session, &file)).ok()?.source.saved_by
    };
    let is_saved = matches!(file.bytes.first(), Some(&(source::TOKENISED | source::PROTECTED)));
    let dialect = dialect.map(Dialect::from).or_else(|| is_saved.then(worked_out)?);
    console::print(source::as_file(&file.decode(dialect)?.text, b"\n"));
    Ok(())
}
