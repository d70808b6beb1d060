//! Compiles the program, and each direct statement, into a module for the child.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use abi::prompt::{DIRECT_LINE, LetterTypes, Part};
use abi::{Target, error};
use driver::literals;
use front::builtins::Keyword;
use front::check;
use front::dialect::{Arrival, Options, Prompt};
use front::flow::Expectations;
use front::lexer::{Lexeme, lexemes};
use front::source::{Constants, Decoded, END, Source, TokenFormat};
use front::stored::{ALL_LINES, StoredProgram};
use front::syntax::{self, StatementKind};
use host::console;
use l80::{Input, Surroundings};

use super::{Halt, Outcome};

/// The program's module as the child has it.
#[derive(Default)]
pub struct ProgramModule {
    /// The lines at which it has been entered, with the types that letters had then.
    entries: Vec<(u16, LetterTypes)>,
    expectations: Expectations,
}

impl ProgramModule {
    /// A new module, if this one cannot be entered at that line with those types.
    pub fn prepare(
        &mut self,
        target: Target,
        program: &StoredProgram,
        line: u16,
        types: LetterTypes,
    ) -> Outcome<Option<Vec<u8>>> {
        if self.expectations.are_met(line, &types) {
            return Ok(None);
        }
        self.entries.push((line, types));
        let (entry_lines, mut types): (Vec<_>, Vec<_>) = self.entries.iter().copied().unzip();
        types.push(LetterTypes::default());
        let options = Options { entry_lines, ..options(program, Prompt { part: Part::Program, types, channel: 0 }) };
        let source = Source::from_decoded(&program.text(program.range(ALL_LINES), Constants::Exact), &options);
        let (module, expectations) = compile(target, &source, &options, &Surroundings::default())?;
        self.expectations = expectations;
        Ok(Some(module))
    }
}

/// The module with which the child starts. It only listens on the socket.
pub fn first(target: Target, program: &StoredProgram, channel: i32, brun: PathBuf) -> Outcome<Vec<u8>> {
    let prompt = Prompt { part: Part::Direct, types: vec![LetterTypes::default()], channel };
    let surroundings = Surroundings { brun, ..Surroundings::default() };
    let mut text = Decoded::default();
    text.prepend(&[b':', END]);
    let options = options(program, prompt);
    Ok(compile(target, &Source::from_decoded(&text, &options), &options, &surroundings)?.0)
}

pub fn direct(target: Target, program: &StoredProgram, statement: &[u8], types: LetterTypes) -> Outcome<Vec<u8>> {
    let options = options(program, Prompt { part: Part::Direct, types: vec![types], channel: 0 });
    let statement = [statement, &[END]].concat();
    let lines = context(program, &statement).into_iter().filter_map(|line| Some((line, program.lines.get(&line)?)));
    let mut text = program.text(lines, Constants::Exact);
    text.prepend(&statement);
    Ok(compile(target, &Source::from_decoded(&text, &options), &options, &Surroundings::default())?.0)
}

/// The lines that a direct statement names, and those that may have the functions, the DATA or the COMMON that it uses.
fn context(program: &StoredProgram, statement: &[u8]) -> BTreeSet<u16> {
    let (mut lines, mut wanted) = (BTreeSet::new(), BTreeSet::new());
    for (lexeme, _) in lexemes(statement, &program.options()) {
        match lexeme {
            Lexeme::LineNumber(line) => _ = lines.insert(line),
            Lexeme::Function(..) => _ = wanted.insert("DEF"),
            Lexeme::Keyword(Keyword::Read | Keyword::Restore) => _ = wanted.insert("DATA"),
            Lexeme::Keyword(Keyword::Chain) => _ = wanted.insert("COMMON"),
            _ => {}
        }
    }
    for (code, _) in TokenFormat::of(program.dialect).words().filter(|(_, word)| wanted.contains(word)) {
        lines.extend(program.range(ALL_LINES).filter(|(_, line)| line.body.contains(&(code as u8))).map(|it| it.0));
    }
    lines
}

fn options(program: &StoredProgram, prompt: Prompt) -> Options {
    Options { arrival: Arrival::Merged, prompt: Some(prompt), ..program.options() }
}

/// Not even a fault of the compiler's own may cost the user the program's text.
fn compile(
    target: Target,
    source: &Source,
    options: &Options,
    surroundings: &Surroundings,
) -> Outcome<(Vec<u8>, Expectations)> {
    match catch_unwind(AssertUnwindSafe(|| stages(target, source, options, surroundings))) {
        Ok(Ok(compiled)) => Ok(compiled),
        Ok(Err(limit)) => {
            console::note(limit);
            Err(Halt::Error(error::OUT_OF_MEMORY))
        }
        Err(_) => Err(Halt::Error(error::INTERNAL)),
    }
}

/// An interpreter's mistakes wait until they are reached, so the error is always one of the compiler's limits.
fn stages(
    target: Target,
    source: &Source,
    options: &Options,
    surroundings: &Surroundings,
) -> Result<(Vec<u8>, Expectations), String> {
    let mut tree = syntax::parse(source, options);
    tree.diagnostics.clear();
    if options.is_direct() {
        tree.early_operands.retain(|&id, _| tree.statements[id].line == DIRECT_LINE);
        for statement in tree.statements.values_mut().filter(|statement| statement.line != DIRECT_LINE) {
            if !matches!(
                statement.kind,
                StatementKind::LineStart(_)
                    | StatementKind::DefFn(_)
                    | StatementKind::Data(_)
                    | StatementKind::Common { .. }
                    | StatementKind::EndOfText
            ) {
                (statement.kind, statement.fault) = (StatementKind::Data(Vec::new()), None);
            }
        }
    }
    let checked = check::check(source, &tree, options);
    if let Some(limit) = checked.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        let mut statements = tree.statements.values().filter(|statement| statement.line != DIRECT_LINE);
        let culprit = statements.rfind(|statement| statement.span.start <= limit.primary.span.start);
        return Err(culprit.map_or(limit.message.clone(), |it| format!("line {}: {}", it.line, limit.message)));
    }
    let origin =
        back::Origin { file_names: literals::file_names(source, &tree, options.machine()), ..Default::default() };
    let object = back::compile(&checked.program, &back::Options { target, origin, ..Default::default() })
        .map_err(|limit| limit.0)?
        .object;
    let linked = l80::link(target, [Input { path: PathBuf::new(), bytes: object }], surroundings);
    Ok((linked.map_err(|error| error.to_string())?.bytes, checked.expectations))
}
