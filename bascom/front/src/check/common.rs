//! COMMON: the compiler's blocks, which CHAIN passes by position, and the interpreter's list of names.

use std::collections::BTreeSet;

use super::typing::Typing;
use super::{Checker, Outcome};
use crate::diagnostic::{Code, Diagnostic};
use crate::kernel::{Common, VariableId};
use crate::source::Span;
use crate::syntax::{Fault, Keyword, Kind, Member, Name};
use rustc_hash::FxHashMap;

/// The characters of a block's name that reach the linker.
const BLOCK_NAME_LENGTH: usize = 6;

#[derive(Default)]
pub struct Commons {
    /// Where each member was listed.
    members: FxHashMap<VariableId, Span>,
    /// The index of each block in the program's list.
    blocks: FxHashMap<String, usize>,
    /// The first statement that is no declaration.
    first_action: Option<Span>,
}

impl Checker<'_> {
    /// Notes whether a COMMON may still follow the statement in hand.
    pub fn note_order(&mut self) {
        use Keyword::{Common, Defdbl, Defint, Defsng, Defstr, Dim, Option};
        let statement = self.statement_in_hand();
        match statement.kind {
            Kind::Line(_) | Kind::DefType(..) | Kind::Dim(_) | Kind::OptionBase(_) | Kind::Common { .. } => {}
            Kind::Broken(Some(Common | Defdbl | Defint | Defsng | Defstr | Dim | Option) | None) => {}
            _ => _ = self.commons.first_action.get_or_insert(statement.span),
        }
    }

    pub fn common(&mut self, block: Option<Name>, members: &[Member]) -> Outcome<()> {
        if let Some(first) = self.commons.first_action {
            let message = "`COMMON` must come before the first statement that runs";
            let diagnostic = Diagnostic::new(Code::CommonOutOfOrder, self.statement_in_hand().span, message)
                .with_secondary(first, "this is that statement")
                .with_remedy("only `DIM`, `OPTION BASE`, remarks, and `DEFINT` and its kin may stand above it");
            return Err(Fault::fatal(diagnostic));
        }
        let block = block.map_or("", |name| &self.tree.names[name]);
        for member in members {
            self.attempt(|checker| checker.member(&block[..block.len().min(BLOCK_NAME_LENGTH)], member));
        }
        Ok(())
    }

    fn member(&mut self, block: &str, &Member { variable, is_array }: &Member) -> Outcome<()> {
        let (key, span) = (self.key(&variable), variable.span);
        let id = if is_array { self.arrays.dimensioned(key) } else { Some(self.global(key, span)) };
        let Some(id) = id else {
            let message = format!("the array {} needs a `DIM` above its `COMMON`", self.quote(span));
            return Err(Fault::fatal(Diagnostic::new(Code::CommonNotDimensioned, span, message)));
        };
        if let Some(first) = self.commons.members.insert(id, span) {
            let diagnostic =
                Diagnostic::new(Code::CommonDuplicate, span, format!("{} is already in `COMMON`", self.quote(span)));
            return Err(Fault::fatal(diagnostic.with_secondary(first, "first listed here")));
        }
        self.add_member(block, id);
        Ok(())
    }

    fn add_member(&mut self, block: &str, id: VariableId) {
        let commons = &mut self.program.commons;
        let index = *self.commons.blocks.entry(block.to_owned()).or_insert_with(|| {
            commons.push(Common { name: block.to_owned(), members: Vec::new() });
            commons.len() - 1
        });
        commons[index].members.push(id);
        self.program.variables[id].shared |= block.is_empty();
    }

    /// An interpreter's CHAIN collects the names from the whole text, and gives them the types of that moment.
    pub fn collect_commons(&mut self) {
        let statements = self.tree.statements.enumerated();
        let chains = statements.filter(|(_, statement)| matches!(statement.kind, Kind::Chain(_)));
        let Some(typing) = chains.map(|(id, _)| self.flow.typing[id]).reduce(<Typing as std::ops::BitOr>::bitor) else {
            return;
        };
        let mut seen = BTreeSet::new();
        for statement in self.tree.statements.iter().filter(|statement| !statement.joined) {
            let Kind::Common { members, .. } = &statement.kind else { continue };
            for &Member { variable, is_array } in members {
                for key in typing.keys(self.tree, &variable).filter(|&key| seen.insert((key, is_array))) {
                    let id =
                        if is_array { self.dynamic_array(key, variable.span) } else { self.global(key, variable.span) };
                    self.add_member("", id);
                }
            }
        }
    }

    /// A block is in guest memory as a whole: if one member must be, or if linked code may look at it.
    pub fn place_commons(&mut self) {
        let is_linked = self.rules.links_routines && self.outline.calls_routines;
        let variables = &mut self.program.variables;
        for Common { members, .. } in &self.program.commons {
            let guest = is_linked || members.iter().any(|&member| variables[member].guest);
            members.iter().for_each(|&member| variables[member].guest = guest);
        }
    }
}
