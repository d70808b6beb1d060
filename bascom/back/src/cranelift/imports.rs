//! What a function refers to outside itself, and how it calls it.

use abi::{Arithmetic, Routine};
use cranelift_codegen::ir::{
    self as clif, AbiParam, ExtFuncData, ExternalName, FuncRef, Function, GlobalValue, GlobalValueData, Signature,
    UserExternalName, UserExternalNameRef, types,
};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

use front::kernel::Rounding;
use middle::ir::{Math, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Import {
    Brun(Routine),
    Baslib(BaslibEntry),
    /// The stub through which a slow path calls BASLIB.
    SlowPath(BaslibEntry),
    /// An [`abi::program::Region`].
    Region(u16),
    Literals,
    GuestSection(u32),
    External(u32),
}

/// One of BASLIB's routines. It takes the frame and one or two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BaslibEntry {
    arithmetic: Arithmetic,
    operation: &'static str,
    /// The type that the name ends with, if any.
    precision: Option<Type>,
    first: Type,
    second: Option<Type>,
    pub result: Type,
}

impl BaslibEntry {
    fn new(
        arithmetic: Arithmetic,
        operation: &'static str,
        precision: Option<Type>,
        first: Type,
        result: Type,
    ) -> Self {
        BaslibEntry { arithmetic, operation, precision, first, second: None, result }
    }

    pub fn math(arithmetic: Arithmetic, math: Math, ty: Type) -> Self {
        let (operation, second) = match math {
            Math::Add => ("add", Some(ty)),
            Math::Subtract => ("sub", Some(ty)),
            Math::Multiply => ("mul", Some(ty)),
            Math::Divide => ("div", Some(ty)),
            Math::Power => ("pow", Some(ty)),
            Math::IntegerPower => ("pow_integer", Some(Type::Integer)),
            Math::Scale => ("scale", Some(Type::Integer)),
            Math::Floor => ("int", None),
            Math::Truncate => ("fix", None),
            Math::SquareRoot => ("sqr", None),
            Math::Exponential => ("exp", None),
            Math::Logarithm => ("log", None),
            Math::Sine => ("sin", None),
            Math::Cosine => ("cos", None),
            Math::Tangent => ("tan", None),
            Math::Arctangent => ("atn", None),
            Math::Negate | Math::Absolute => unreachable!("{math:?} is always inline"),
        };
        BaslibEntry { second, ..Self::new(arithmetic, operation, Some(ty), ty, ty) }
    }

    pub fn conversion(arithmetic: Arithmetic, from: Type, to: Type) -> Self {
        let operation = match from {
            Type::Integer => "double_from_integer",
            Type::Single => "cdbl",
            _ => "csng",
        };
        Self::new(arithmetic, operation, None, from, to)
    }

    pub fn to_integer(arithmetic: Arithmetic, rounding: Rounding, from: Type) -> Self {
        let operation = if rounding == Rounding::Down { "cint_down" } else { "cint" };
        Self::new(arithmetic, operation, Some(from), from, Type::Integer)
    }

    pub fn to_bytes(arithmetic: Arithmetic, from: Type) -> Self {
        Self::new(arithmetic, "to_bytes", Some(from), from, Type::Integer)
    }

    pub fn from_bytes(arithmetic: Arithmetic, to: Type) -> Self {
        Self::new(arithmetic, "from_bytes", Some(to), Type::Integer, to)
    }

    pub fn symbol(self) -> String {
        let arithmetic = match self.arithmetic {
            Arithmetic::Bascom => "bascom",
            Arithmetic::Mbasic => "mbasic",
            Arithmetic::Gw => "gw",
            Arithmetic::Ieee => "ieee",
        };
        let suffix = match self.precision {
            Some(Type::Single) => "_single",
            Some(_) => "_double",
            None => "",
        };
        format!("baslib_{arithmetic}_{}{suffix}", self.operation)
    }

    pub fn operand_forms(self) -> impl Iterator<Item = clif::Type> {
        [self.first].into_iter().chain(self.second).map(move |ty| self.form(ty))
    }

    pub fn result_form(self) -> clif::Type {
        self.form(self.result)
    }

    fn form(self, ty: Type) -> clif::Type {
        if (self.arithmetic, ty) == (Arithmetic::Ieee, Type::Single) { types::F32 } else { passed_as(ty) }
    }
}

/// The form in which a value is passed to BRUN, whatever the arithmetic.
pub fn passed_as(ty: Type) -> clif::Type {
    if ty == Type::Single { types::F64 } else { types::I64 }
}

impl Import {
    pub fn slow_path(self) -> Option<BaslibEntry> {
        if let Import::SlowPath(entry) = self { Some(entry) } else { None }
    }

    pub fn signature(self) -> Signature {
        let (convention, parameters, result): (_, Vec<_>, _) = match self {
            Import::Brun(routine) => {
                let (parameters, result) = Type::of_routine(routine);
                (
                    CallConv::SystemV,
                    parameters.map(passed_as).collect(),
                    (result != Type::Nothing).then(|| passed_as(result)),
                )
            }
            Import::Baslib(entry) => {
                let parameters = [types::I64].into_iter().chain(entry.operand_forms());
                (CallConv::SystemV, parameters.collect(), Some(entry.result_form()))
            }
            Import::SlowPath(_) => (CallConv::PreserveAll, Vec::new(), None),
            Import::Region(_) => (CallConv::SystemV, vec![types::I64, types::I32], Some(types::I32)),
            _ => unreachable!("{self:?} is data"),
        };
        let mut signature = Signature::new(convention);
        signature.params.extend(parameters.into_iter().map(AbiParam::new));
        signature.returns.extend(result.map(AbiParam::new));
        signature
    }
}

/// The imports of one function.
#[derive(Default)]
pub struct Imports {
    list: Vec<Import>,
    names: FxHashMap<Import, UserExternalNameRef>,
    functions: FxHashMap<Import, FuncRef>,
    data: FxHashMap<(Import, u32), GlobalValue>,
}

impl Imports {
    pub fn function(&mut self, function: &mut Function, import: Import) -> FuncRef {
        let name = self.name(function, import);
        *self.functions.entry(import).or_insert_with(|| {
            let signature = function.import_signature(import.signature());
            function.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
        })
    }

    pub fn data(&mut self, function: &mut Function, import: Import, offset: u32) -> GlobalValue {
        let name = self.name(function, import);
        *self.data.entry((import, offset)).or_insert_with(|| {
            let offset = i64::from(offset).into();
            function.create_global_value(GlobalValueData::Symbol { name, offset, colocated: true, tls: false })
        })
    }

    pub fn named(&self, function: &Function, name: UserExternalNameRef) -> Import {
        self.list[function.params.user_named_funcs()[name].index as usize]
    }

    /// Comments that say what the numbered names in a dump stand for.
    pub fn legend(&self) -> String {
        let rows = self.list.iter().enumerate().map(|(index, import)| match import {
            Import::Baslib(entry) => format!("; u0:{index} = {}\n", entry.symbol()),
            Import::SlowPath(entry) => format!("; u0:{index} = slow path to {}\n", entry.symbol()),
            other => format!("; u0:{index} = {other:?}\n"),
        });
        rows.collect()
    }

    fn name(&mut self, function: &mut Function, import: Import) -> ExternalName {
        ExternalName::user(*self.names.entry(import).or_insert_with(|| {
            self.list.push(import);
            function.declare_imported_user_function(UserExternalName::new(0, self.list.len() as u32 - 1))
        }))
    }
}
