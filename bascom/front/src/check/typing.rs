//! The types that DEFtype gives to letters. Where more than one can reach a statement of an interpreter's program, the
//! statement is translated for each, behind a test of hidden variables.

use abi::Type;

use super::flow::Bits;
use super::prompt::typing_of;
use super::{Checker, Key, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Options;
use crate::kernel::{Action, VariableId};
use crate::syntax::{Fault, Kind, Letters, Statement, TYPES, Tree, Variable};

pub const ALPHABET: Letters = (1 << 26) - 1;

/// In how many ways one statement may be typed.
const MAX_TYPINGS: usize = 256;

/// The values of the hidden variables. The type at the start is first, as they begin at zero and CLEAR zeroes them.
pub const CODES: [Type; 4] = [Type::Single, Type::Integer, Type::Double, Type::Text];

/// For each type, the letters that may have it.
pub type Typing = Bits<4>;

impl Typing {
    pub const DEFAULT: Typing = Typing::of(Type::Single, ALPHABET);

    pub const fn of(ty: Type, letters: Letters) -> Typing {
        let mut words = [0; 4];
        words[ty as usize] = letters;
        Bits(words)
    }

    pub fn declare(self, ty: Type, letters: Letters) -> Typing {
        self.without(Bits([letters; 4])) | Typing::of(ty, letters)
    }

    fn types(self, letters: Letters) -> impl Iterator<Item = Type> {
        TYPES.into_iter().filter(move |&ty| self.0[ty as usize] & letters != 0)
    }

    /// The letters that may have more than one type.
    fn ambiguous(self) -> Letters {
        let [a, b, c, d] = self.0;
        a & b | c & d | (a | b) & (c | d)
    }

    /// The type of a letter, counted from A, or one of its types.
    pub fn of_letter(self, letter: u32) -> Type {
        self.types(1 << letter).next().unwrap_or(Type::Single)
    }

    /// All that a name may stand for.
    pub fn keys(self, tree: &Tree, variable: &Variable) -> impl Iterator<Item = Key> + use<> {
        let (name, typing) = (variable.name, variable.sign.map_or(self, |ty| Typing::of(ty, ALPHABET)));
        typing.types(1 << tree.letter(name)).map(move |ty| (name, ty))
    }

    /// What a name stands for, where that is certain.
    pub fn only_key(self, tree: &Tree, variable: &Variable) -> Option<Key> {
        let mut keys = self.keys(tree, variable);
        keys.next().filter(|_| keys.next().is_none())
    }

    pub fn key(self, tree: &Tree, variable: &Variable) -> Key {
        (variable.name, variable.sign.unwrap_or_else(|| self.of_letter(tree.letter(variable.name) as u32)))
    }
}

/// The sets of letters that every DEFtype of the program changes together or not at all.
pub fn letter_classes(tree: &Tree, options: &Options) -> Vec<Letters> {
    let inherited = options.prompt.iter().flat_map(|prompt| &prompt.types).flat_map(|types| typing_of(types).0);
    tree.def_types().map(|(_, letters)| letters).chain(inherited).fold(vec![ALPHABET], |classes, letters| {
        classes.iter().flat_map(|class| [class & letters, class & !letters]).filter(|&class| class != 0).collect()
    })
}

impl Checker<'_> {
    pub fn key(&self, variable: &Variable) -> Key {
        self.typing.key(self.tree, variable)
    }

    /// Translates the statement in hand for each way in which its letters may be typed.
    pub fn for_each_typing(&mut self, translate: fn(&mut Self)) -> Outcome<()> {
        self.typing = self.flow.typing[self.here];
        if self.typing.ambiguous() == 0 {
            translate(self);
            return Ok(());
        }
        let open = self.typing.ambiguous() & self.letters_in_use();
        let classes: Vec<_> = self.flow.letter_classes.iter().filter(|&class| class & open != 0).copied().collect();
        let count = classes.iter().map(|&class| self.typing.types(class).count()).fold(1, usize::saturating_mul);
        let statement = self.statement_in_hand();
        if count > MAX_TYPINGS {
            let message = format!("`DEFINT` and its kin can type this statement in more than {MAX_TYPINGS} ways");
            let diagnostic = Diagnostic::new(Code::TooComplex, statement.span, message);
            return Err(Fault::fatal(diagnostic.with_remedy("give its variables type signs")));
        }
        self.spend((count - 1) * statement.length as usize)?;
        self.is_speculative = count > 1;
        self.split(&classes, translate);
        self.is_speculative = false;
        Ok(())
    }

    fn letters_in_use(&self) -> Letters {
        let statement = self.statement_in_hand();
        match (&statement.kind, self.pairs.partner[self.here].map(|partner| &self.tree.statements[partner])) {
            (Kind::DefFn(function), _) => 1 << self.tree.letter(function.name.name),
            (Kind::Common { .. }, _) => 0,
            (_, partner) => {
                let in_functions = |it: &Statement| if it.calls_function { self.outline.function_letters } else { 0 };
                partner.into_iter().chain([statement]).fold(0, |all, it| all | it.letters | in_functions(it))
            }
        }
    }

    fn split(&mut self, classes: &[Letters], translate: fn(&mut Self)) {
        let Some((&class, rest)) = classes.split_first() else {
            return translate(self);
        };
        let (typing, done) = (self.typing, self.program.new_label());
        let cases: Vec<_> = typing.types(class).map(|ty| (ty, self.program.new_label())).collect();
        let case = |code: &Type| cases.iter().find(|(ty, _)| ty == code).unwrap_or(&cases[0]).1;
        let selector = self.type_variable(class.trailing_zeros());
        self.emit(Action::Switch { selector: self.read(selector), targets: CODES[1..].iter().map(case).collect() });
        self.jump(case(&CODES[0]));
        for &(ty, label) in &cases {
            self.place(label);
            self.emit(Action::At(self.site_in_hand));
            self.typing = typing.declare(ty, class);
            self.split(rest, translate);
            self.jump(done);
        }
        self.place(done);
    }

    fn type_variable(&mut self, letter: u32) -> VariableId {
        self.hidden(format!(".{}", char::from(b'A' + letter as u8)), Type::Integer)
    }

    /// Runs a DEFtype. The first letter of a class stands for it, but a merged program may have other classes.
    pub fn def_type(&mut self, ty: Type, letters: Letters) {
        let leaders = self.flow.letter_classes.iter().fold(0, |all, class| all | 1 << class.trailing_zeros());
        let recorded = if self.outline.merges { letters } else { letters & leaders };
        let code = CODES.iter().take_while(|&&code| code != ty).count();
        for letter in (0..26).filter(|letter| recorded & 1 << letter != 0) {
            let variable = self.type_variable(letter);
            self.assign(variable, build::integer(code as i64));
        }
    }
}
