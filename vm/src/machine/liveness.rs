//! Which registers and slots the code from an instruction on can still read.
//!
//! Bytecode carries no such tables. The answer is worked out from the linked code for the few places where a
//! collection or a wake-up finds the machine, and kept.

use std::collections::BTreeSet;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::pc::{Pc, slot_number};
use crate::code::{Class, Op, Role};

pub(super) struct Live {
    pub registers: Box<[u16]>,
    pub slots: Box<[u32]>,
    /// Whether the code is inside a `findall/3` that began before it.
    pub is_in_findall: bool,
}

#[derive(Default)]
pub(super) struct Liveness {
    known: Vec<Live>,
    by_address: FxHashMap<Pc, usize>,
    last: (Pc, usize),
}

impl Index<usize> for Liveness {
    type Output = Live;

    #[inline]
    fn index(&self, position: usize) -> &Live {
        &self.known[position]
    }
}

impl Liveness {
    /// The index of what is live just before the instruction at `pc`.
    #[inline]
    pub fn at(&mut self, pc: Pc) -> usize {
        if self.last.0 != pc {
            let position = *self.by_address.entry(pc).or_insert_with(|| {
                self.known.push(analyse(pc));
                self.known.len() - 1
            });
            self.last = (pc, position);
        }
        self.last.1
    }
}

#[derive(Clone, Default)]
struct Set(Vec<u64>);

impl Set {
    fn insert(&mut self, member: u32) {
        let word = member as usize / 64;
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (member % 64);
    }

    fn remove(&mut self, member: u32) {
        if let Some(word) = self.0.get_mut(member as usize / 64) {
            *word &= !(1 << (member % 64));
        }
    }

    fn add_all(&mut self, other: &Set) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    fn members(&self) -> impl Iterator<Item = u32> {
        (0..self.0.len() as u32 * 64).filter(|member| self.0[*member as usize / 64] >> (member % 64) & 1 == 1)
    }
}

/// What is read later.
#[derive(Clone, Default)]
struct Places {
    registers: Set,
    slots: Set,
}

fn falls_through(pc: Pc) -> bool {
    match pc.op() {
        Op::Switch => true,
        Op::Case => pc.next().op() == Op::Case,
        op => !matches!(op.class(), Class::End | Class::Internal),
    }
}

fn targets(pc: Pc) -> impl Iterator<Item = Pc> {
    pc.operands().filter(|&(role, _)| role == Role::Label).filter_map(move |(_, label)| pc.branch(label))
}

fn analyse(start: Pc) -> Live {
    // Labels lead forward, so one pass in order of address finds all that is reachable, and one back the answer.
    let (mut pending, mut reachable, mut at_label) = (BTreeSet::from([start]), Vec::new(), FxHashMap::default());
    while let Some(pc) = pending.pop_first() {
        reachable.push(pc);
        for target in targets(pc) {
            pending.insert(target);
            at_label.insert(target, Places::default());
        }
        pending.extend(falls_through(pc).then(|| pc.next()));
    }
    let mut live = Places::default();
    for &pc in reachable.iter().rev() {
        if !falls_through(pc) {
            live = Places::default();
        }
        live.remove_outputs(pc);
        for target in targets(pc) {
            live.registers.add_all(&at_label[&target].registers);
            live.slots.add_all(&at_label[&target].slots);
        }
        live.add_inputs(pc);
        at_label.entry(pc).and_modify(|known| known.clone_from(&live));
    }
    let count = |op| reachable.iter().filter(|pc| pc.op() == op).count();
    Live {
        registers: live.registers.members().map(|register| register as u16).collect(),
        slots: live.slots.members().collect(),
        is_in_findall: count(Op::AddToBag) > count(Op::OpenBag),
    }
}

impl Places {
    fn remove_outputs(&mut self, pc: Pc) {
        if pc.op().class() == Class::Call {
            self.registers = Set::default();
        }
        for (role, word) in pc.operands() {
            match role {
                Role::Out => self.registers.remove(word as u32),
                Role::NewSlot => self.slots.remove(slot_number(word)),
                _ => {}
            }
        }
    }

    fn add_inputs(&mut self, pc: Pc) {
        for (role, word) in pc.operands() {
            match role {
                Role::In => self.registers.insert(word as u32),
                Role::Arity => (0..word as u32).for_each(|register| self.registers.insert(register)),
                Role::Slot => self.slots.insert(slot_number(word)),
                _ => {}
            }
        }
    }
}
