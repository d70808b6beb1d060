//! Adding actions to the program: labels, jumps, calls and sites.

use super::{Checker, Outcome, build};
use crate::kernel::{Action, Expression, Label, Routine, Site, SiteId, Target, VariableId};
use crate::syntax::StatementId;

impl Checker<'_> {
    pub fn emit(&mut self, action: Action) {
        self.program.actions.push(action);
    }

    pub fn call(&mut self, routine: Routine, arguments: impl IntoIterator<Item = Expression>) {
        self.emit(Action::Call(routine, build::arguments(arguments)));
    }

    /// Spends the time that the original took, if the program is paced.
    pub fn pace(&mut self, microseconds: u32) {
        if self.options.pace && microseconds > 0 {
            self.call(Routine::Pace, [build::integer(microseconds.into())]);
        }
    }

    pub fn raise(&mut self, error: u8) {
        self.call(Routine::Raise, [build::integer(error.into())]);
    }

    /// Raises an error if the truth of the condition equals `when`.
    pub fn raise_if(&mut self, condition: Expression, when: bool, error: u8) {
        self.only_if(condition, when, |checker| checker.raise(error));
    }

    pub fn only_if(&mut self, condition: Expression, when: bool, body: impl FnOnce(&mut Self)) {
        let skip = self.program.new_label();
        self.branch(condition, !when, skip);
        body(self);
        self.place(skip);
    }

    pub fn assign(&mut self, variable: VariableId, value: Expression) {
        self.emit(Action::Assign(build::scalar(variable), value));
    }

    /// Computes a value now, and gives an expression that has it for as long as this statement does not run again.
    pub fn keep(&mut self, value: Expression) -> Expression {
        if build::constant(&value).is_some() {
            return value;
        }
        let variable = self.temporary(value.ty);
        self.assign(variable, value);
        self.read(variable)
    }

    pub fn discard(&mut self, value: Expression) {
        if build::constant(&value).is_none() {
            self.emit(Action::Discard(value));
        }
    }

    /// Makes one expression of a value and of the actions that are emitted on the way to it.
    pub fn in_line(&mut self, value: impl FnOnce(&mut Self) -> Outcome<Expression>) -> Outcome<Expression> {
        let start = self.program.actions.len();
        let value = value(self);
        let actions = self.program.actions.split_off(start);
        Ok(build::after(actions, value?))
    }

    pub fn place(&mut self, label: Label) {
        self.emit(Action::Label(label));
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Action::Jump(Target::Label(label)));
    }

    pub fn branch(&mut self, condition: Expression, when: bool, to: Label) {
        self.emit(Action::Branch { condition, when, to });
    }

    /// The label in front of a statement. All of them are placed at the end, when it is known which are wanted.
    pub fn label(&mut self, id: StatementId) -> Label {
        *self.labels[id].get_or_insert_with(|| self.program.new_label())
    }

    pub fn jump_to(&mut self, id: StatementId) {
        let label = self.label(id);
        self.jump(label);
    }

    /// From here on an error has the line of another statement, but is resumed as one of this.
    pub fn blame(&mut self, other: StatementId) {
        let other = &self.tree.statements[other];
        let site = Site { line: other.line, position: other.span.start, ..self.program.sites[self.site_in_hand] };
        let site = self.program.sites.push(site);
        self.emit(Action::At(site));
    }

    /// A site for the statement in hand. RESUME can come back to it only if it is `resumable`.
    pub fn site(&mut self, resumable: bool) -> SiteId {
        let statement = self.statement_in_hand();
        let [retry, next] = [self.outline.retry(self.here), self.outline.resume_next(self.here)]
            .map(|target| target.filter(|_| resumable).map(|target| self.label(target)));
        self.program.sites.push(Site { line: statement.line, position: statement.span.start, retry, next })
    }
}
