//! The loops that are on the runtime's stack.
//!
//! The code remembers which loop it has last seen on top, so that one turn after another calls nothing.

use abi::{Routine, Type, error};
use baslib::Number;
use cranelift_entity::EntityRef;

use super::loops::Counter;
use crate::check::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic, Fault};
use crate::flow::Keeping;
use crate::kernel::{Action, Binary, Expression, ExpressionKind, Label, Relation, Target, VariableId};
use crate::syntax::{StatementId, Variable};

/// Stands for the innermost open FOR.
const ANY_LOOP: i64 = 0;
/// A direct statement's loops share the stack with the program's, so their ids begin here.
const FIRST_DIRECT_ID: i64 = 1 << 23;

#[derive(Default)]
pub struct Stack {
    /// A single: the id of the loop on top, if that is of this GOSUB level and its variables have its bounds. Else 0.
    top: Option<VariableId>,
    /// Where NEXT pairs by variable: the place behind each NEXT, and the way to the one that ran last.
    exits: Vec<Label>,
    way_out: Option<(Label, VariableId)>,
}

impl Checker<'_> {
    pub(super) fn is_on_stack(&self, head: StatementId) -> bool {
        self.facts.flow.loops.keeping(head).is_on_stack()
    }

    /// A FOR is another loop for each type that its variable may have.
    fn loop_id(&self, head: StatementId, counter: Option<&Counter>) -> i64 {
        let first = if self.facts.options.is_direct() { FIRST_DIRECT_ID } else { 1 };
        let ty = counter.map_or(Type::Integer, |counter| counter.step.ty);
        first + 4 * i64::from(self.facts.pairs.ordinal(head)) + ty as i64
    }

    fn top(&mut self) -> VariableId {
        let top = self.loops.stack.top.unwrap_or_else(|| self.temporary(Type::Single));
        *self.loops.stack.top.insert(top)
    }

    fn set_top(&mut self, id: i64) {
        let top = self.top();
        self.code.assign(top, single(id));
    }

    pub(super) fn forget_top_loop(&mut self) {
        if self.facts.flow.stacks_any_loop && !self.facts.options.next_by_variable {
            self.set_top(0);
        }
    }

    /// Has `find` bring a loop to the top, unless it is known to be there.
    fn bring_to_top(&mut self, id: i64, find: impl FnOnce(&mut Self)) {
        let top = self.top();
        self.only_if(build::compare(Relation::Equal, self.code.read(top), single(id)), false, |checker| {
            checker.forget_top_loop();
            find(checker);
            checker.set_top(id);
        });
    }

    pub(super) fn close_loop(&mut self) {
        self.code.call(Routine::CloseLoop, []);
        self.forget_top_loop();
    }

    /// A subroutine sees none of the loops that are open, and those that it leaves open are dropped.
    pub(super) fn call_subroutine(&mut self, target: Target, start: Option<StatementId>) {
        let (flow, outline) = (&self.facts.flow, &self.facts.outline);
        // An event, or the user at the prompt, may send it anywhere.
        let may_stray = !outline.event_handlers.is_empty() || outline.is_open_to_prompt();
        let uses_stack = flow.stacks_any_loop && (may_stray || start.is_none_or(|it| flow.loops.leads_to_stack(it)));
        if uses_stack {
            self.forget_top_loop();
        }
        self.code.emit(Action::Gosub(target));
        if uses_stack {
            self.drop_inner_loops();
        }
    }

    pub fn drop_inner_loops(&mut self) {
        self.code.call(Routine::DropInnerLoops, []);
        self.forget_top_loop();
    }

    pub(super) fn open_while(&mut self, head: StatementId) {
        let id = self.loop_id(head, None);
        self.code.call(Routine::OpenWhile, [build::integer(id)]);
        self.set_top(id);
    }

    pub(super) fn find_while(&mut self, head: StatementId) {
        let id = self.loop_id(head, None);
        self.bring_to_top(id, |checker| checker.code.call(Routine::FindWhile, [build::integer(id)]));
    }

    fn push_for(&mut self, id: i64, counter: &Counter, tag: Expression) -> Outcome<()> {
        let span = self.statement_in_hand().span;
        let [limit, step] =
            [&counter.limit, &counter.step].map(|value| self.facts.convert(value.clone(), Type::Single, span));
        self.code.call(Routine::OpenFor, [build::integer(id), limit?, step?, tag]);
        Ok(())
    }

    pub(super) fn list_for(&mut self, head: StatementId, counter: &Counter) -> Outcome<()> {
        let id = self.loop_id(head, Some(counter));
        self.push_for(id, counter, build::integer(id))?;
        self.set_top(id);
        Ok(())
    }

    /// A loop's tag is its id. Where NEXT pairs by variable, it is the entry of the actions that step the loop.
    pub(super) fn open_for(&mut self, counter: &Counter, behind: Option<Label>) -> Outcome<()> {
        let stepper = self.facts.options.next_by_variable.then(|| self.code.new_label());
        if let Some(stepper) = stepper {
            self.push_for(id_of_variable(counter.variable), counter, build::entry_of(stepper))?;
        } else {
            self.list_for(self.here.id, counter)?;
        }
        let body = self.code.new_label();
        match behind {
            Some(behind) => {
                self.test(counter, true, body);
                self.close_loop();
                self.code.jump(behind);
            }
            None => self.code.jump(body),
        }
        if let Some(stepper) = stepper {
            self.code.place(stepper);
            for (variable, bound) in self.stacked_bounds(counter)? {
                self.code.assign(variable, bound);
            }
            self.step(counter, body);
            self.close_loop();
            let (way_out, _) = self.way_out();
            self.code.jump(way_out);
        }
        self.code.place(body);
        Ok(())
    }

    pub(super) fn find_for(&mut self, head: StatementId, counter: &Counter, is_named: bool) -> Outcome<()> {
        let id = self.loop_id(head, Some(counter));
        let is_stacked = self.facts.flow.loops.keeping(head) == Keeping::Stacked;
        let bounds = if is_stacked { self.stacked_bounds(counter)? } else { Vec::new() };
        self.bring_to_top(id, |Checker { code, .. }| {
            if is_named {
                code.discard(build::query(Routine::FindFor, [build::integer(id)]));
            } else {
                let innermost = build::query(Routine::FindFor, [build::integer(ANY_LOOP)]);
                let is_own = build::compare(Relation::Equal, innermost, build::integer(id));
                code.raise_if(is_own, false, error::NEXT_WITHOUT_FOR);
            }
            bounds.into_iter().for_each(|(variable, bound)| code.assign(variable, bound));
        });
        Ok(())
    }

    /// The variables of a counter, with the values that they have in the loop on top.
    fn stacked_bounds(&self, counter: &Counter) -> Outcome<Vec<(VariableId, Expression)>> {
        let mut bounds = Vec::new();
        for (bound, routine) in [(&counter.limit, Routine::LoopLimit), (&counter.step, Routine::LoopStep)] {
            if let ExpressionKind::Read(place) = &bound.kind {
                let value = self.facts.convert(build::query(routine, []), bound.ty, self.statement_in_hand().span)?;
                bounds.push((place.variable, value));
            }
        }
        Ok(bounds)
    }

    // Where NEXT pairs by variable.

    pub(super) fn next_by_variable(&mut self, named: Option<&Variable>) -> Outcome<()> {
        let id = named.map_or(ANY_LOOP, |named| id_of_variable(self.scalar(named)));
        let number = i16::try_from(self.loops.stack.exits.len() + 1).map_err(|_| self.too_many_loops())?;
        let ((_, last_next), exit) = (self.way_out(), self.code.new_label());
        self.loops.stack.exits.push(exit);
        self.code.assign(last_next, build::integer(number.into()));
        self.code.emit(Action::Jump(Target::Computed(build::query(Routine::FindFor, [build::integer(id)]))));
        self.code.place(exit);
        Ok(())
    }

    fn too_many_loops(&self) -> Fault {
        let message = "more than 32767 loops must be paired as the program runs";
        Fault::fatal(Diagnostic::new(Code::OutOfMemory, self.statement_in_hand().span, message))
    }

    fn way_out(&mut self) -> (Label, VariableId) {
        let way_out =
            self.loops.stack.way_out.unwrap_or_else(|| (self.code.new_label(), self.temporary(Type::Integer)));
        *self.loops.stack.way_out.insert(way_out)
    }

    /// Ends the program with the actions that send a finished loop to the place behind the NEXT that finished it.
    pub fn leave_loops(&mut self) {
        const SWITCH_SIZE: u8 = u8::MAX;
        let Some((way_out, last_next)) = self.loops.stack.way_out else { return };
        self.code.place(way_out);
        for targets in std::mem::take(&mut self.loops.stack.exits).chunks(SWITCH_SIZE.into()) {
            let size = build::integer(SWITCH_SIZE.into());
            self.only_if(
                build::compare(Relation::LessOrEqual, self.code.read(last_next), size.clone()),
                true,
                |checker| {
                    checker
                        .code
                        .emit(Action::Switch { selector: checker.code.read(last_next), targets: targets.to_vec() });
                },
            );
            self.code.assign(last_next, build::binary(Binary::Subtract, self.code.read(last_next), size));
        }
        self.code.raise(error::NEXT_WITHOUT_FOR);
    }
}

fn id_of_variable(variable: VariableId) -> i64 {
    variable.index() as i64 + 1
}

fn single(id: i64) -> Expression {
    build::number(Number::Single(id as f64))
}
