//! Scalars, the compiler's own variables, and the memory that all variables take.

use abi::Type;
use abi::image::{GUEST_LINKED, MAX_FRAME_SIZE};

use super::{Checker, Key, Outcome, build};
use crate::diagnostic::{Code, Diagnostic};
use crate::index::IdVec;
use crate::kernel::{Expression, ExpressionKind, Place, Shape, Variable, VariableId};
use crate::source::Span;
use crate::syntax::{self, Name, Reference, Tree};
use rustc_hash::FxHashMap;

/// The bytes that variables may take. The rest of the frame is for the GOSUB stack and the compiler's back end.
pub const MAX_DATA_SIZE: usize = MAX_FRAME_SIZE - (64 << 20);

/// Something for each name and type.
pub struct ByKey<T>(IdVec<Name, [Option<T>; 4]>);

impl<T: Copy> ByKey<T> {
    pub fn new(tree: &Tree) -> Self {
        ByKey(IdVec::filled([None; 4], tree.names.len()))
    }

    pub fn get(&self, (name, ty): Key) -> Option<T> {
        self.0[name][ty as usize]
    }

    pub fn set(&mut self, (name, ty): Key, value: T) -> T {
        *self.0[name][ty as usize].insert(value)
    }
}

pub struct Variables {
    scalars: ByKey<VariableId>,
    hidden: FxHashMap<String, VariableId>,
    pub mentions: IdVec<VariableId, Span>,
    /// In bytes.
    pub size: usize,
}

impl Variables {
    pub fn new(tree: &Tree) -> Variables {
        Variables { scalars: ByKey::new(tree), hidden: FxHashMap::default(), mentions: IdVec::default(), size: 0 }
    }
}

impl Checker<'_> {
    pub fn declare(&mut self, name: Option<Name>, ty: Type, shape: Shape, span: Span) -> VariableId {
        self.variables.size += shape.element_count() as usize * ty.shared_size();
        self.variables.mentions.push(span);
        let name = name.map(|name| self.tree.names[name].clone());
        let shared = name.is_some() && self.outline.shares_all;
        self.program.variables.push(Variable { name, ty, shape, shared, guest: false })
    }

    pub fn temporary(&mut self, ty: Type) -> VariableId {
        self.declare(None, ty, Shape::Scalar, self.statement_in_hand().span)
    }

    /// A variable that records what a declaration has done. Under this name it crosses a CHAIN MERGE.
    pub fn hidden(&mut self, name: String, ty: Type) -> VariableId {
        if let Some(&known) = self.variables.hidden.get(&name) {
            return known;
        }
        let id = self.temporary(ty);
        if self.outline.merges {
            self.program.variables[id].name = Some(name.clone());
            self.program.variables[id].shared = true;
        }
        self.variables.hidden.insert(name, id);
        id
    }

    pub fn global(&mut self, key: Key, span: Span) -> VariableId {
        self.variables.scalars.get(key).unwrap_or_else(|| {
            let id = self.declare(Some(key.0), key.1, Shape::Scalar, span);
            self.variables.scalars.set(key, id)
        })
    }

    pub fn scalar(&mut self, variable: &syntax::Variable) -> VariableId {
        let key = self.key(variable);
        self.parameter(key).unwrap_or_else(|| self.global(key, variable.span))
    }

    pub fn place_of(&mut self, reference: &Reference) -> Outcome<Place> {
        match reference.subscripts.is_empty() {
            true => Ok(build::scalar(self.scalar(&reference.variable))),
            false => self.element(reference),
        }
    }

    pub fn text_place(&mut self, reference: &Reference) -> Outcome<Place> {
        let place = self.place_of(reference)?;
        match self.type_of(&place) {
            Type::Text => Ok(place),
            _ => Err(self.mismatch(reference.variable.span, "a string variable", "a numeric one")),
        }
    }

    pub fn type_of(&self, place: &Place) -> Type {
        self.program.variables[place.variable].ty
    }

    pub fn read(&self, variable: VariableId) -> Expression {
        self.read_place(build::scalar(variable))
    }

    pub fn read_place(&self, place: Place) -> Expression {
        Expression { ty: self.type_of(&place), kind: ExpressionKind::Read(place) }
    }

    /// A place whose address is wanted, and which therefore lies in guest memory.
    pub fn guest_place(&mut self, reference: &Reference) -> Outcome<Place> {
        let place = self.place_of(reference)?;
        self.program.variables[place.variable].guest = true;
        Ok(place)
    }

    /// Reports the variable with which the frame overflows, and likewise for guest memory.
    pub fn check_memory(&mut self) {
        let (mut frame, mut guest) = (0, 0);
        for (id, variable) in self.program.variables.iter() {
            let (used, size, room) = match variable.guest {
                true => (&mut guest, variable.ty.guest_size(), GUEST_LINKED.len()),
                false => (&mut frame, variable.ty.shared_size(), MAX_DATA_SIZE),
            };
            let fitted = *used <= room;
            *used += variable.shape.element_count() as usize * size;
            if fitted && *used > room {
                let whose = if variable.guest { "variables that `VARPTR` and `CALL` can see" } else { "variables" };
                let message = format!("with this one, the {whose} take more than {room} bytes");
                self.diagnostics.push(Diagnostic::new(Code::OutOfMemory, self.variables.mentions[id], message));
            }
        }
    }
}
