//! The expressions of a statement, for those who look for something wherever it may stand.

use std::str::FromStr;

use abi::Routine;

use super::{Device, Expression, Form, Kind, Operand, Origin, PrintItem, Reference};
use crate::source::Source;

fn subscripts<'a>(references: impl IntoIterator<Item = &'a Reference>) -> impl Iterator<Item = &'a Expression> {
    references.into_iter().flat_map(|reference| &reference.subscripts)
}

impl Device {
    fn file(&self) -> Option<&Expression> {
        if let Device::File(file) = self { Some(file) } else { None }
    }
}

impl Origin {
    fn expression(&self) -> Option<&Expression> {
        match self {
            Origin::Keyboard { prompt, .. } => prompt.as_ref(),
            Origin::File(file) => Some(file),
        }
    }
}

impl PrintItem {
    fn expression(&self) -> Option<&Expression> {
        match self {
            PrintItem::Value(it) | PrintItem::Tab(it) | PrintItem::Spaces(it) | PrintItem::Using(it) => Some(it),
            PrintItem::Zone => None,
        }
    }
}

impl Operand {
    pub fn expression(&self) -> Option<&Expression> {
        match self {
            Operand::Value(it) | Operand::Address(it) | Operand::Seed(Some(it)) => Some(it),
            _ => None,
        }
    }
}

impl Kind {
    /// The operands, if the statement is a call of one of these routines. GW-BASIC's `OPEN … AS` has none for its mode.
    pub fn call_of(&self, routines: &[Routine]) -> Option<Vec<Option<&Expression>>> {
        match (self, self.calls()) {
            (Kind::Command(routine, operands), _) if routines.contains(routine) => {
                Some(operands.iter().map(Some).collect())
            }
            (_, [call]) if routines.contains(&call.routine) => {
                Some(call.operands.iter().map(Operand::expression).collect())
            }
            _ => None,
        }
    }

    /// Only the outermost ones.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Kind::Assign(target, value) | Kind::Justify(_, target, value) => {
                subscripts([target]).chain([value]).collect()
            }
            Kind::Overwrite { target, start, length, value } => {
                subscripts([target]).chain([start]).chain(length.as_deref()).chain([&**value]).collect()
            }
            Kind::Swap(first, second) => subscripts([first, second]).collect(),
            Kind::Poke(address, value) => vec![address, value],
            Kind::Command(_, all) | Kind::Clear(all) | Kind::Close(all) => all.iter().collect(),
            Kind::Calls(calls) => {
                calls.iter().flat_map(|call| &call.operands).filter_map(Operand::expression).collect()
            }
            Kind::If { condition: optional, .. } | Kind::Editing { name: optional, .. } => optional.iter().collect(),
            Kind::On { selector: only, .. }
            | Kind::While(only)
            | Kind::RunFile { name: only, .. }
            | Kind::DefUsr { address: only, .. } => vec![only],
            Kind::For(head) => [&head.start, &head.limit].into_iter().chain(&head.step).collect(),
            Kind::Chain(chain) => [&chain.name].into_iter().chain(&chain.line).collect(),
            Kind::Call { arguments: all, .. } | Kind::Dim(all) | Kind::Read(all) => subscripts(all).collect(),
            Kind::DefFn(function) => function.body.iter().collect(),
            Kind::Print { device, items, .. } => {
                device.file().into_iter().chain(items.iter().filter_map(PrintItem::expression)).collect()
            }
            Kind::Write { device, values } => device.file().into_iter().chain(values).collect(),
            Kind::Input { from, targets } => from.expression().into_iter().chain(subscripts(targets)).collect(),
            Kind::LineInput { from, target } => from.expression().into_iter().chain(subscripts([target])).collect(),
            Kind::Field { file, fields } => [file].into_iter().chain(fields.iter().map(|(width, _)| width)).collect(),
            Kind::Line(_)
            | Kind::EndOfText
            | Kind::Broken(_)
            | Kind::Else
            | Kind::Goto(_)
            | Kind::Gosub(_)
            | Kind::Return(_)
            | Kind::Next(_)
            | Kind::Wend
            | Kind::OnError(_)
            | Kind::Resume(_)
            | Kind::Trace(_)
            | Kind::Run(_)
            | Kind::Erase(_)
            | Kind::OptionBase(_)
            | Kind::DefType(..)
            | Kind::Common { .. }
            | Kind::Data(_)
            | Kind::Restore(_) => Vec::new(),
        }
    }
}

impl Expression {
    /// Its value, if it is just the digits of a whole number.
    pub fn whole_number<T: FromStr>(&self, source: &Source) -> Option<T> {
        let digits = str::from_utf8(source.slice(self.span)).ok().filter(|_| matches!(self.form, Form::Number))?;
        digits.trim().trim_end_matches(['%', '!', '#']).parse().ok()
    }

    /// This and all the expressions within it, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Expression> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            let first_operand = waiting.len();
            waiting.extend(next.form.operands());
            waiting[first_operand..].reverse();
            Some(next)
        })
    }
}
