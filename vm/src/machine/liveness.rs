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
    /// Whether the code is inside a condition, or a `findall/3`, that began before it.
    pub is_in_condition: bool,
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

    /// Says whether it was a member.
    fn remove(&mut self, member: u32) -> bool {
        let (word, bit) = (self.0.get_mut(member as usize / 64), 1 << (member % 64));
        word.is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
    }

    fn add_all(&mut self, other: &Set) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    fn members(&self) -> impl Iterator<Item = u32> {
        (0..self.0.len() as u32 * 64).filter(|member| self.0[*member as usize / 64] >> (member % 64) & 1 == 1)
    }
}

/// A set of registers and a set of slots.
#[derive(Clone, Default)]
struct Places(Set, Set);

impl Places {
    fn add_all(&mut self, other: &Places) {
        self.0.add_all(&other.0);
        self.1.add_all(&other.1);
    }
}

/// What holds before an instruction: what is read later, and what of that is the level of a condition.
#[derive(Clone, Default)]
struct Facts {
    read: Places,
    levels: Places,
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
            at_label.insert(target, Facts::default());
        }
        pending.extend(falls_through(pc).then(|| pc.next()));
    }
    let mut facts = Facts::default();
    for &pc in reachable.iter().rev() {
        if !falls_through(pc) {
            facts = Facts::default();
        }
        facts.undo_writes(pc);
        for target in targets(pc) {
            facts.read.add_all(&at_label[&target].read);
            facts.levels.add_all(&at_label[&target].levels);
        }
        facts.add_reads(pc);
        at_label.entry(pc).and_modify(|known| known.clone_from(&facts));
    }
    let count = |op| reachable.iter().filter(|pc| pc.op() == op).count();
    let ends_condition = facts.levels.0.members().chain(facts.levels.1.members()).next().is_some();
    Live {
        registers: facts.read.0.members().map(|register| register as u16).collect(),
        slots: facts.read.1.members().collect(),
        is_in_condition: ends_condition || count(Op::AddToBag) > count(Op::OpenBag),
    }
}

impl Facts {
    fn undo_writes(&mut self, pc: Pc) {
        if pc.op().class() == Class::Call {
            (self.read.0, self.levels.0) = Default::default();
        }
        let mut moves_level = false;
        for (role, word) in pc.operands() {
            match role {
                Role::Out => _ = (self.read.0.remove(word as u32), moves_level |= self.levels.0.remove(word as u32)),
                Role::NewSlot => {
                    let slot = slot_number(word);
                    _ = (self.read.1.remove(slot), moves_level |= self.levels.1.remove(slot));
                }
                _ => {}
            }
        }
        if moves_level && matches!(pc.op(), Op::Move | Op::Save | Op::Restore) {
            self.levels.add_inputs(pc);
        }
    }

    fn add_reads(&mut self, pc: Pc) {
        self.read.add_inputs(pc);
        if pc.op() == Op::SoftCut || (pc.op() == Op::Cut && pc.operands().any(|operand| operand == (Role::Number, 1))) {
            self.levels.add_inputs(pc);
        }
    }
}

impl Places {
    fn add_inputs(&mut self, pc: Pc) {
        for (role, word) in pc.operands() {
            match role {
                Role::In => self.0.insert(word as u32),
                Role::Arity => (0..word as u32).for_each(|register| self.0.insert(register)),
                Role::Slot => self.1.insert(slot_number(word)),
                _ => {}
            }
        }
    }
}
