//! The object module under construction: location counters, loaded bytes, and the chains of externals.

use std::collections::HashMap;

use rel::{Address, Item, Name, Term, Writer};

use crate::operation::intel;
use crate::symbols::value::{Area, Base, Step, Value};
use crate::symbols::{Meaning, SymbolId, Symbols};

/// An [`Item`] whose COMMON block or external is still a symbol.
enum Load {
    Byte(u8),
    Word(Area, u16),
    Location(Area, u16),
    Offset(u16),
    Step(Step),
    Item(Item),
}

pub struct Module {
    loads: Vec<Load>,
    area: Area,
    location: u16,
    /// The linker is told of a return to ASEG only when something happens there.
    location_is_untold: bool,
    /// Where each of the other areas was left.
    counters: HashMap<Area, u16>,
    sizes: HashMap<Area, u16>,
    /// The latest word that refers to each external.
    chains: HashMap<SymbolId, (Area, u16)>,
    pub start: Option<(Area, u16)>,
}

const NOWHERE: (Area, u16) = (Area::Absolute, 0);

impl Default for Module {
    fn default() -> Self {
        let (counters, sizes, chains) = Default::default();
        Self {
            loads: Vec::new(),
            area: Area::Code,
            location: 0,
            location_is_untold: false,
            counters,
            sizes,
            chains,
            start: None,
        }
    }
}

impl Module {
    /// Starts the next pass, which knows the sizes that this one found.
    pub fn restart(&mut self) {
        self.record_size();
        *self = Self { sizes: std::mem::take(&mut self.sizes), ..Self::default() };
    }

    pub fn here(&self) -> (Area, u16) {
        (self.area, self.location)
    }

    pub fn size(&self, area: Area) -> u16 {
        let recorded = self.sizes.get(&area).copied().unwrap_or(0);
        if area == self.area { recorded.max(self.location) } else { recorded }
    }

    pub fn chain_head(&self, external: SymbolId) -> (Area, u16) {
        self.chains.get(&external).copied().unwrap_or(NOWHERE)
    }

    pub fn length(&self) -> usize {
        self.loads.len()
    }

    /// Goes on where `area` was left; a COMMON block starts afresh.
    pub fn enter(&mut self, area: Area) {
        self.record_size();
        self.counters.insert(self.area, self.location);
        self.area = area;
        self.location = if let Area::Common(_) = area { 0 } else { self.counters.get(&area).copied().unwrap_or(0) };
        self.location_is_untold = true;
        if area != Area::Absolute {
            self.tell_location();
        }
    }

    pub fn move_to(&mut self, location: u16) {
        self.record_size();
        (self.location, self.location_is_untold) = (location, true);
        self.tell_location();
    }

    pub fn skip(&mut self, count: u16) {
        self.tell_location();
        self.move_to(self.location.wrapping_add(count));
    }

    pub fn request(&mut self, library: Name) {
        self.loads.push(Load::Item(Item::Request(library)));
    }

    pub fn byte(&mut self, byte: u8) {
        self.load(Load::Byte(byte), 1);
    }

    /// Loads a word whose value is exact.
    pub fn word(&mut self, Value { number, base, .. }: Value) {
        let (area, offset) = match base {
            Base::Area(area) => (area, number),
            Base::External(external) => {
                if number != 0 {
                    self.load(Load::Offset(number), 0);
                }
                self.chains.insert(external, self.here()).unwrap_or(NOWHERE)
            }
        };
        self.load(Load::Word(area, offset), 2);
    }

    /// Loads a byte or a word that the linker will work out.
    pub fn deferred(&mut self, steps: &[Step], store: Term) {
        self.tell_location();
        self.loads.extend(steps.iter().copied().map(Load::Step));
        self.loads.push(Load::Item(Item::Term(store)));
        if store == Term::StoreWord { self.word(Value::constant(0)) } else { self.byte(0) }
    }

    fn load(&mut self, load: Load, size: u16) {
        self.tell_location();
        self.loads.push(load);
        self.location = self.location.wrapping_add(size);
    }

    fn tell_location(&mut self) {
        if std::mem::take(&mut self.location_is_untold) {
            self.loads.push(Load::Location(self.area, self.location));
        }
    }

    fn record_size(&mut self) {
        self.sizes.insert(self.area, self.size(self.area));
    }

    /// The `.REL` file, with its items in MACRO-80's order.
    pub fn to_file(&self, name: Name, symbols: &Symbols) -> Vec<u8> {
        let mut file = File { writer: Writer::default(), symbols, selected: None };
        file.writer.item(Item::ModuleName(name));
        let mut declared = symbols.in_order_of_mention();
        declared.sort_by_key(|&id| intel::register(symbols[id].name).is_none());
        for id in declared {
            let symbol = &symbols[id];
            if symbol.meaning == Meaning::Common {
                file.writer.item(Item::CommonSize(symbol.object_name(), self.size(Area::Common(id))));
            } else if symbol.is_public {
                file.writer.item(Item::Entry(symbol.object_name()));
            }
        }
        file.writer.item(Item::DataSize(self.size(Area::Data)));
        file.writer.extend(Some(self.size(Area::Code)).filter(|&size| size != 0).map(Item::CodeSize));
        self.loads.iter().for_each(|load| file.load(load));
        for id in symbols.in_order_of_name() {
            let symbol = &symbols[id];
            if symbol.meaning == Meaning::External {
                file.addressed(self.chain_head(id), |head| Item::ChainExternal(symbol.object_name(), head));
            } else if let Some(Value { number, base: Base::Area(area), .. }) =
                symbol.value().filter(|_| symbol.is_public)
            {
                file.addressed((area, number), |value| Item::Define(symbol.object_name(), value));
            }
        }
        file.addressed(self.start.unwrap_or(NOWHERE), Item::End);
        file.writer.finish()
    }
}

struct File<'symbols> {
    writer: Writer,
    symbols: &'symbols Symbols,
    /// The block that common-relative addresses count from.
    selected: Option<SymbolId>,
}

impl File<'_> {
    fn load(&mut self, load: &Load) {
        match *load {
            Load::Byte(byte) => self.writer.item(Item::Byte(byte)),
            Load::Word(area, offset) => self.addressed((area, offset), Item::Word),
            Load::Location(area, offset) => self.addressed((area, offset), Item::SetLocation),
            Load::Offset(offset) => self.writer.item(Item::PlusOffset(Address::absolute(offset))),
            Load::Step(Step::Push(Value { number, base, .. })) => match base {
                Base::Area(area) => self.addressed((area, number), |value| Item::Term(Term::Value(value))),
                Base::External(id) => self.writer.item(Item::Term(Term::External(self.symbols[id].object_name()))),
            },
            Load::Step(Step::Apply(operator)) => self.writer.item(Item::Term(Term::Operator(operator))),
            Load::Item(item) => self.writer.item(item),
        }
    }

    fn addressed(&mut self, (area, offset): (Area, u16), item: impl FnOnce(Address) -> Item) {
        if let Area::Common(block) = area
            && self.selected.replace(block) != Some(block)
        {
            self.writer.item(Item::SelectCommon(self.symbols[block].object_name()));
        }
        self.writer.item(item(Address { segment: area.segment(), offset }));
    }
}
