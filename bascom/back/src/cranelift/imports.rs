//! What a function refers to outside itself, and how it calls it.

use abi::Routine;
use abi::image::CALL_PREFIX;
use abi::routines::Effect;
use baslib::entries::Entry;
use cranelift_codegen::ir::{
    self as clif, AbiParam, ExtFuncData, ExternalName, FuncRef, Function, GlobalValue, GlobalValueData, Signature,
    UserExternalName, UserExternalNameRef, types,
};
use middle::ir::Type;
use middle::placement::Form;
use rustc_hash::FxHashMap;

use crate::input::Input;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Import {
    Brun(Routine),
    Baslib(Entry),
    /// The stub through which a slow path calls BASLIB.
    SlowPath(Entry),
    /// An [`abi::program::Region`].
    Region(u16),
    Literals,
    GuestSection(u32),
    External(u32),
}

pub fn clif_type(form: Form) -> clif::Type {
    match form {
        Form::Word => types::I64,
        Form::F32 => types::F32,
        Form::F64 => types::F64,
        Form::LowLane => types::F64X2,
    }
}

/// The types of an entry's operands, which follow the frame's address, and of its result.
pub fn baslib_types(input: &Input, entry: Entry) -> (impl Iterator<Item = clif::Type> + use<>, clif::Type) {
    let arithmetic = input.module.arithmetic;
    let passed_as = move |kind| clif_type(Form::for_baslib(arithmetic, Type::of_kind(kind)));
    (entry.operands().map(passed_as), passed_as(entry.result()))
}

impl Import {
    pub fn symbol(self, input: &Input) -> String {
        match self {
            Import::Brun(routine) => routine.signature().symbol.to_owned(),
            Import::Baslib(entry) => entry.symbol(input.module.arithmetic).to_string(),
            Import::SlowPath(entry) => format!("slow_{}", entry.symbol(input.module.arithmetic)),
            Import::Region(index) => input.region_name(index.into()),
            Import::Literals => "strings".to_owned(),
            Import::GuestSection(_) => "guest".to_owned(),
            Import::External(index) => format!("{CALL_PREFIX}{}", input.module.externals[index as usize]),
        }
    }

    pub fn signature(self, input: &Input) -> Signature {
        let (parameters, result): (Vec<_>, _) = match self {
            Import::Brun(routine) => {
                let (passed_as, (parameters, result)) = (|ty| clif_type(Form::for_brun(ty)), Type::of_routine(routine));
                (parameters.map(passed_as).collect(), (result != Type::Nothing).then(|| passed_as(result)))
            }
            Import::Baslib(entry) => {
                let (operands, result) = baslib_types(input, entry);
                ([types::I64].into_iter().chain(operands).collect(), Some(result))
            }
            Import::Region(_) => (vec![types::I64, types::I32], Some(types::I32)),
            Import::SlowPath(_) => return Signature::new(input.target.saving_convention),
            Import::Literals | Import::GuestSection(_) | Import::External(_) => unreachable!("{self:?} is data"),
        };
        let is_aside = matches!(self, Import::Brun(routine) if routine.signature().effect == Effect::Aside);
        let mut signature =
            Signature::new(if is_aside { input.target.saving_convention } else { input.target.convention });
        signature.params.extend(parameters.into_iter().map(AbiParam::new));
        signature.returns.extend(result.map(AbiParam::new));
        signature
    }
}

/// The imports of one function. It numbers them by itself, so that functions can be translated side by side. All are
/// near enough for a direct call or a relative address.
pub struct Imports<'a> {
    input: &'a Input<'a>,
    list: Vec<Import>,
    names: FxHashMap<Import, UserExternalNameRef>,
    functions: FxHashMap<Import, FuncRef>,
    data: FxHashMap<(Import, u32), GlobalValue>,
}

impl<'a> Imports<'a> {
    pub fn new(input: &'a Input) -> Self {
        let (names, functions, data) = Default::default();
        Imports { input, list: Vec::new(), names, functions, data }
    }

    pub fn function(&mut self, function: &mut Function, import: Import) -> FuncRef {
        let name = self.name(function, import);
        *self.functions.entry(import).or_insert_with(|| {
            let signature = function.import_signature(import.signature(self.input));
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
        (0..).zip(&self.list).map(|(index, import)| format!("; u0:{index} = {}\n", import.symbol(self.input))).collect()
    }

    fn name(&mut self, function: &mut Function, import: Import) -> ExternalName {
        ExternalName::user(*self.names.entry(import).or_insert_with(|| {
            self.list.push(import);
            function.declare_imported_user_function(UserExternalName::new(0, self.list.len() as u32 - 1))
        }))
    }
}
