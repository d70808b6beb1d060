//! DATA, READ and RESTORE.

use abi::Routine;

use crate::check::facts::Facts;
use crate::check::reports::Reports;
use crate::check::{Checker, Outcome, build};
use crate::diagnostic::Diagnostic;
use crate::kernel::DataItem;
use crate::syntax::{LineReference, Reference, StatementId, StatementKind};
use crate::text::with_line_feeds;

/// In the order of [`abi::Type`].
const READ: [Routine; 4] = [Routine::ReadInteger, Routine::ReadSingle, Routine::ReadDouble, Routine::ReadText];

/// Each DATA statement, with the index of its first item.
pub struct Data(Vec<(StatementId, usize)>);

impl Data {
    pub fn collect(facts: &Facts, all_items: &mut Vec<DataItem>, reports: &mut Reports) -> Data {
        let mut starts = Vec::new();
        for (id, statement) in facts.tree.statements.iter() {
            let StatementKind::Data(items) = &statement.kind else { continue };
            if statement.joined && facts.rules.only_colons_begin_statements {
                let message = "`READ` does not find `DATA` straight after `THEN` or `ELSE`";
                reports.warn(Diagnostic::warning(statement.span, message));
                continue;
            }
            starts.push((id, all_items.len()));
            let texts = items.iter().map(|&item| with_line_feeds(facts.source.slice(item)).collect());
            all_items.extend(texts.map(|text| DataItem { text, line: statement.line }));
        }
        Data(starts)
    }

    /// The index of the first item at or behind a statement.
    fn first_from(&self, start: StatementId) -> Option<usize> {
        self.0.get(self.0.partition_point(|&(id, _)| id < start)).map(|&(_, first)| first)
    }
}

impl Checker<'_> {
    pub fn read_data(&mut self, targets: &[Reference]) {
        for (count, target) in (1..).zip(targets) {
            self.receive(READ, std::slice::from_ref(target));
            if self.facts.rules.assigns_before_checking_data {
                self.code.call(Routine::PassItem, [build::integer(i64::from(count == targets.len()))]);
            }
        }
    }

    pub fn restore(&mut self, line: Option<&LineReference>) -> Outcome<()> {
        let start = line.map_or(Ok(StatementId::FIRST), |line| self.facts.line(line))?;
        let item = self.data.first_from(start).unwrap_or(self.code.program.data.len());
        self.code.call(Routine::Restore, [build::integer(item as i64)]);
        Ok(())
    }
}
