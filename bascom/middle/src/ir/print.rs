//! The IR as text, for `--emit ir` and for the verifier's complaints.

use std::fmt::{self, Write};

use super::{BlockId, Element, Exit, Module, Op, Symbol, Type, Value};
use front::kernel;

impl Module {
    /// Each change of BASIC line is marked in the margin.
    pub fn dump(&self, program: &kernel::Program) -> String {
        let mut text = String::new();
        self.write(&mut text, program).expect("a string takes any text");
        text
    }

    fn write(&self, out: &mut String, program: &kernel::Program) -> fmt::Result {
        for variable in self.variables.iter() {
            let shared = if variable.shared { " shared" } else { "" };
            writeln!(out, "{}: {:?} {:?}{shared}", variable.name, variable.contents, variable.extent)?;
        }
        for &id in &self.layout {
            let block = &self.blocks[id];
            writeln!(out, "\n{}", self.heading(id))?;
            let rows = block.instructions.iter().map(|&value| (self.values[value].site, self.show(value)));
            let mut previous = None;
            for (site, row) in rows.chain([(block.exit_site, show_exit(&block.exit))]) {
                let line = program.sites[self.sites[site].origin].line;
                let margin = if previous.replace(line) == Some(line) { String::new() } else { line.to_string() };
                writeln!(out, "{margin:>6}  {row}")?;
            }
        }
        Ok(())
    }

    fn heading(&self, id: BlockId) -> String {
        let block = &self.blocks[id];
        let entry = if block.entry { " entry" } else { "" };
        let hot = if block.hot { " hot" } else { "" };
        let scope = block.scope.map(|scope| format!(" {scope:?}")).unwrap_or_default();
        format!("{id:?}: region{}{entry}{hot}{scope}", block.region)
    }

    pub(super) fn show(&self, value: Value) -> String {
        let name = |variable| &self.variables[variable].name;
        let element = |Element { array, base, index }| match base {
            Some(base) => format!("{}@{base:?}[{index:?}]", name(array)),
            None => format!("{}[{index:?}]", name(array)),
        };
        let text = match *self.op(value) {
            Op::Integer(number) => number.to_string(),
            Op::Single(number) => format!("{:?}", number.0),
            Op::Double(bits) => format!("{bits:#018x}"),
            Op::Symbol(Symbol::Variable(variable)) => format!("&{}", name(variable)),
            Op::Symbol(symbol) => format!("{symbol:?}"),
            Op::Phi { variable, ref inputs } => format!("Phi {} {inputs:?}", name(variable)),
            Op::Get(variable) => name(variable).clone(),
            Op::Set(variable, value) => format!("{} := {value:?}", name(variable)),
            Op::GetElement(place) => element(place),
            Op::SetElement(place, value) => format!("{} := {value:?}", element(place)),
            Op::Fill { last, count, value } => format!("{count:?} up to {} := {value:?}", element(last)),
            Op::Arithmetic(op, a, b) => format!("{op:?}({a:?}, {b:?})"),
            Op::Compare(relation, a, b) => format!("{relation:?}({a:?}, {b:?})"),
            Op::Math(math, a, Some(b)) => format!("{math:?}({a:?}, {b:?})"),
            Op::Math(math, a, None) => format!("{math:?}({a:?})"),
            Op::Call(routine, ref arguments) => format!("Call {routine:?} {arguments:?}"),
            ref other => format!("{other:?}"),
        };
        match self.ty(value) {
            Type::Nothing => text,
            Type::Integer => format!("{value:?} = {text}"),
            Type::Single => format!("{value:?}! = {text}"),
            Type::Double => format!("{value:?}# = {text}"),
        }
    }
}

fn show_exit(exit: &Exit) -> String {
    match exit {
        Exit::Branch(condition, [yes, no]) => format!("If {condition:?} Then {yes:?} Else {no:?}"),
        other => format!("{other:?}"),
    }
}
