//! Machine code as the rows of a listing.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Write;
use std::ops::Range;

use back::Compiled;
use front::kernel::Program;
use iced_x86::{Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, Mnemonic, OpKind};

enum Item {
    Instruction(Instruction),
    /// An entry of a jump table, which holds the distance from the table to the target.
    Jump {
        at: u32,
        table: u32,
        target: u32,
    },
    /// Constants, and the padding before them.
    Bytes(Range<u32>),
}

pub struct Disassembly<'a> {
    compiled: &'a Compiled,
    /// For each of the object's spans.
    stretches: Vec<Vec<Item>>,
    labels: BTreeMap<u32, String>,
    symbols: BTreeMap<u32, &'a str>,
}

impl<'a> Disassembly<'a> {
    pub fn of(program: &Program, compiled: &'a Compiled) -> Self {
        let symbols = compiled.references.iter().map(|(offset, symbol)| (*offset, symbol.as_str())).collect();
        let mut disassembly = Disassembly { compiled, stretches: Vec::new(), labels: BTreeMap::new(), symbols };
        let mut found = Found::default();
        let ends = compiled.spans.iter().skip(1).map(|&(offset, _)| offset).chain([compiled.code.len() as u32]);
        let mut start = 0;
        for end in ends.take(compiled.spans.len()) {
            let items = disassembly.decode(start..end, &mut found);
            disassembly.stretches.push(items);
            start = end;
        }

        let mut labelled = HashSet::new();
        for &(offset, site) in &compiled.spans {
            let line = program.sites[site].line;
            if labelled.insert(line) {
                disassembly.labels.insert(offset, format!("L{line:05}"));
            }
        }
        found.targets.append(&mut found.data);
        found.targets.retain(|target| !disassembly.labels.contains_key(target));
        disassembly
            .labels
            .extend(found.targets.into_iter().zip(1..).map(|(offset, number)| (offset, format!("I{number:05}"))));
        disassembly
    }

    fn decode(&self, stretch: Range<u32>, found: &mut Found) -> Vec<Item> {
        let mut items = Vec::new();
        let mut at = stretch.start;
        let mut data_start = None;
        while at < stretch.end {
            if found.data.contains(&at) {
                data_start = Some(at);
            } else if found.targets.contains(&at) {
                data_start = None;
            }
            let limit = found.data.range(at + 1..stretch.end).next().map_or(stretch.end, |&data| data);
            let bytes = &self.compiled.code[at as usize..limit as usize];
            let table = data_start.filter(|start| found.tables.contains(start));
            // No instruction that Cranelift emits begins with two zeros.
            let padding = bytes.iter().take(8).take_while(|&&byte| byte == 0).count();
            let (item, length) = if let Some((table, &entry)) = table.zip(bytes.first_chunk()) {
                let target = table.wrapping_add(u32::from_le_bytes(entry));
                found.targets.insert(target);
                (Item::Jump { at, table, target }, entry.len())
            } else if data_start.is_some() || padding >= bytes.len().min(2) {
                let length = if data_start.is_some() { bytes.len().min(8) } else { padding };
                (Item::Bytes(at..at + length as u32), length)
            } else {
                let instruction = Decoder::with_ip(64, bytes, at.into(), DecoderOptions::NONE).decode();
                if let Some(target) = self.local_target(&instruction) {
                    let is_data = instruction.is_ip_rel_memory_operand();
                    if is_data { &mut found.data } else { &mut found.targets }.insert(target);
                    found.tables.extend((instruction.mnemonic() == Mnemonic::Lea).then_some(target));
                }
                (Item::Instruction(instruction), instruction.len().max(1))
            };
            items.push(item);
            at += length as u32;
        }
        items
    }

    fn symbol(&self, instruction: &Instruction) -> Option<&'a str> {
        self.symbols.range(instruction.ip32()..instruction.next_ip32()).next().map(|(_, &symbol)| symbol)
    }

    /// The offset in this code to which an instruction refers.
    fn local_target(&self, instruction: &Instruction) -> Option<u32> {
        relative_address(instruction).filter(|_| self.symbol(instruction).is_none()).map(|address| address as u32)
    }

    /// `→** CCCC'label:→mnemonic→operands`
    pub fn rows(&self, stretch: usize) -> impl Iterator<Item = String> {
        let mut formatter = IntelFormatter::new();
        let options = formatter.options_mut();
        options.set_uppercase_all(true);
        options.set_hex_suffix("H");
        options.set_show_branch_size(false);
        options.set_branch_leading_zeros(false);
        self.stretches[stretch].iter().map(move |item| {
            let (offset, text) = match item {
                Item::Instruction(instruction) => (instruction.ip32(), self.instruction(instruction, &mut formatter)),
                Item::Jump { at, table, target } => {
                    (*at, format!("DD\t{}-{}", self.labels[target], self.labels[table]))
                }
                Item::Bytes(range) => {
                    let bytes = self.compiled.code[range.start as usize..range.end as usize].iter();
                    (range.start, format!("DB\t{}", Vec::from_iter(bytes.map(|byte| format!("{byte:03X}H"))).join(",")))
                }
            };
            let label = self.labels.get(&offset).map(|label| format!("{label}:")).unwrap_or_default();
            format!("\t** {offset:04X}'{label}\t{text}")
        })
    }

    fn instruction(&self, instruction: &Instruction, formatter: &mut IntelFormatter) -> String {
        let (mut text, mut operands) = (String::new(), String::new());
        formatter.format_mnemonic(instruction, &mut text);
        formatter.format_all_operands(instruction, &mut operands);
        let label = || self.labels.get(&self.local_target(instruction)?).map(String::as_str);
        match (self.symbol(instruction).or_else(label), relative_address(instruction)) {
            (Some(name), Some(address)) => operands = operands.replace(formatter.format_u64(address), name),
            (Some(name), None) => drop(write!(operands, "\t; {name}")),
            (None, _) => {}
        }
        if operands.is_empty() { text } else { format!("{text}\t{operands}") }
    }
}

/// The offsets to which the instructions so far refer.
#[derive(Default)]
struct Found {
    targets: BTreeSet<u32>,
    data: BTreeSet<u32>,
    /// The data that is a jump table: the distance of each target from the table's start.
    tables: BTreeSet<u32>,
}

fn relative_address(instruction: &Instruction) -> Option<u64> {
    if instruction.is_ip_rel_memory_operand() {
        return Some(instruction.ip_rel_memory_address());
    }
    (instruction.op0_kind() == OpKind::NearBranch64).then(|| instruction.near_branch_target())
}
