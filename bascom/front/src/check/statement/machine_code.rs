//! CALL and USR, which run 8080 code and refuse 8086 code.

use abi::{Routine, Type, error};

use crate::check::expression::conversion::unwidened;
use crate::check::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Machine;
use crate::kernel::{Expression, ExpressionKind, Unary};
use crate::syntax::{self, Form, Reference, Variable};
use crate::text::Span;

impl Checker<'_> {
    /// `CALL`. Subscripts are computed first, as they may run machine code themselves.
    pub fn machine_call(&mut self, routine: &Variable, arguments: &[Reference]) -> Outcome<()> {
        let (callee, target) = if self.facts.rules.links_routines {
            let name = self.facts.tree.names[routine.name].as_str();
            (Routine::CallGlobal, vec![build::word(ExpressionKind::External(name.to_owned())), build::text(name)])
        } else {
            let variable = self.scalar(routine);
            (Routine::CallAddress, vec![self.address_from(self.code.read(variable), routine.span)?])
        };
        let mut addresses = Vec::new();
        for argument in arguments {
            let mut place = self.guest_place(argument)?;
            place.subscripts = place.subscripts.into_iter().map(|subscript| self.keep(subscript)).collect();
            let address = build::address_of(place);
            if !argument.subscripts.is_empty() {
                // A subscript that is out of range must fail before any argument has been passed.
                self.code.discard(build::unary(Unary::Wrap, Type::Integer, address.clone()));
            }
            addresses.push(address);
        }
        addresses.into_iter().for_each(|address| self.code.call(Routine::CallArgument, [address]));
        self.code.call(callee, target);
        Ok(())
    }

    pub fn usr(&mut self, digit: u8, argument: &syntax::Expression) -> Outcome<Expression> {
        if self.facts.machine == Machine::Pc {
            return self.in_line(|checker| {
                let ty = checker.value(argument).map(|value| value.ty);
                checker.refuse_machine_code(argument.span);
                ty.map(build::zero)
            });
        }
        let (digit, value) = (build::integer(digit.into()), unwidened(self.value(argument)?));
        Ok(match (value.ty, &argument.form) {
            _ if self.facts.rules.links_routines => build::query(Routine::Usr, [digit]),
            (Type::Integer, _) => build::query(Routine::UsrInteger, [digit, value]),
            (Type::Single, _) => build::query(Routine::UsrSingle, [digit, value]),
            (Type::Double, _) => build::query(Routine::UsrDouble, [digit, value]),
            (Type::Text, Form::Read(reference)) => {
                let variable = build::address_of(self.guest_place(reference)?);
                build::query(Routine::UsrText, [digit, variable, build::text([])])
            }
            (Type::Text, _) => build::query(Routine::UsrText, [digit, build::integer(0), value]),
        })
    }

    pub fn refuse_machine_code(&mut self, span: Span) {
        let diagnostic = Diagnostic::new(Code::UnrecognisedCommand, span, "8086 machine code cannot be run");
        self.reports
            .warn(diagnostic.with_label(format!("error {}, if the run gets here", error::ADVANCED_FEATURE)).deferred());
        self.code.call(Routine::RefuseMachineCode, []);
    }
}
