//! DEFtype that acts as it runs. Where letters may have more than one type at a statement, it is translated for each,
//! behind a test of hidden variables.

use abi::Type;

use crate::check::{Checker, Outcome, build};
use crate::diagnostic::{Code, Diagnostic, Fault};
use crate::kernel::{Action, VariableId};
use crate::resolve::{CODES, Key};
use crate::syntax::{Letters, Statement, StatementKind, Variable};

/// In how many ways one statement may be typed.
const MAX_TYPINGS: usize = 256;

impl Checker<'_> {
    pub fn key(&self, variable: &Variable) -> Key {
        self.here.typing.key(self.facts.tree, variable)
    }

    /// Translates the statement in hand for each way in which its letters may be typed.
    pub fn for_each_typing(&mut self, translate: fn(&mut Self)) -> Outcome<()> {
        self.here.typing = self.facts.flow.typing[self.here.id];
        if self.here.typing.ambiguous() == 0 {
            translate(self);
            return Ok(());
        }
        let open = self.here.typing.ambiguous() & self.letters_in_use();
        let classes: Vec<_> =
            self.facts.flow.letter_classes.iter().filter(|&class| class & open != 0).copied().collect();
        let count = classes.iter().map(|&class| self.here.typing.types(class).count()).fold(1, usize::saturating_mul);
        let statement = self.statement_in_hand();
        if count > MAX_TYPINGS {
            let message = format!("`DEFINT` and its kin can type this statement in more than {MAX_TYPINGS} ways");
            let diagnostic = Diagnostic::new(Code::TooComplex, statement.span, message);
            return Err(Fault::fatal(diagnostic.with_remedy("give its variables type signs")));
        }
        self.spend((count - 1) * statement.length as usize)?;
        self.reports.is_speculative = count > 1;
        self.split(&classes, translate);
        self.reports.is_speculative = false;
        Ok(())
    }

    fn letters_in_use(&self) -> Letters {
        let statement = self.statement_in_hand();
        match (
            &statement.kind,
            self.facts.pairs.partner[self.here.id].map(|partner| &self.facts.tree.statements[partner]),
        ) {
            (StatementKind::DefFn(function), _) => 1 << self.facts.tree.letter(function.name.name),
            (StatementKind::Common { .. }, _) => 0,
            (_, partner) => {
                let in_functions =
                    |it: &Statement| if it.calls_function { self.facts.outline.function_letters } else { 0 };
                partner.into_iter().chain([statement]).fold(0, |all, it| all | it.letters | in_functions(it))
            }
        }
    }

    fn split(&mut self, classes: &[Letters], translate: fn(&mut Self)) {
        let Some((&class, rest)) = classes.split_first() else {
            return translate(self);
        };
        let (typing, done) = (self.here.typing, self.code.new_label());
        let cases: Vec<_> = typing.types(class).map(|ty| (ty, self.code.new_label())).collect();
        let case = |code: &Type| cases.iter().find(|(ty, _)| ty == code).unwrap_or(&cases[0]).1;
        let selector = self.type_variable(class.trailing_zeros());
        self.code.emit(Action::Switch {
            selector: self.code.read(selector),
            targets: CODES[1..].iter().map(case).collect(),
        });
        self.code.jump(case(&CODES[0]));
        for &(ty, label) in &cases {
            self.code.place(label);
            self.code.emit(Action::At(self.here.site));
            self.here.typing = typing.declare(ty, class);
            self.split(rest, translate);
            self.code.jump(done);
        }
        self.code.place(done);
    }

    fn type_variable(&mut self, letter: u32) -> VariableId {
        self.hidden(format!(".{}", char::from(b'A' + letter as u8)), Type::Integer)
    }

    /// Runs a DEFtype. The first letter of a class stands for it, but a merged program may have other classes.
    pub fn def_type(&mut self, ty: Type, letters: Letters) {
        let leaders = self.facts.flow.letter_classes.iter().fold(0, |all, class| all | 1 << class.trailing_zeros());
        let recorded = if self.facts.outline.merges { letters } else { letters & leaders };
        let code = CODES.iter().take_while(|&&code| code != ty).count();
        for letter in (0..26).filter(|letter| recorded & 1 << letter != 0) {
            let variable = self.type_variable(letter);
            self.code.assign(variable, build::integer(code as i64));
        }
    }
}
