//! The versions of each module's program, as trees of changes.
//!
//! A root is the loaded program or one built by hand, and every other version inserts or deletes one clause of its
//! parent. The store shows one version of each tree; a switch undoes and redoes the changes on the way to another.
//! Terms name a version by a [handle](Cell::handle). Backtracking frees a version unless a handle has been copied off
//! the heap since it was made; for the others, the atom collector tells which are still in use.

mod reclaim;
mod slots;

use cranelift_entity::entity_impl;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tain_vm::{Atom, Cell, ClauseId, Heap, Machine, PredId, Record, Result};

use crate::program::Program;
use slots::Slots;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version(u32);
entity_impl!(Version);

/// What a version holds outside the stacks, beside its clause.
const NODE_BYTES: usize = 2 * size_of::<Node>();
/// The least memory that new versions take before the old ones are looked through.
const WORTHWHILE: usize = 2 << 20;

#[derive(Clone, Copy)]
pub enum Change {
    Nothing,
    Insert(PredId, ClauseId),
    Delete(PredId, ClauseId),
}

#[derive(Clone, Copy)]
struct Node {
    /// Greater for a later version, or 0 if the node is free.
    serial: u64,
    /// Itself, for a root.
    parent: Version,
    tree: TreeId,
    change: Change,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct TreeId(u32);
entity_impl!(TreeId);

#[derive(Clone, Copy)]
struct Tree {
    root: Version,
    module: Atom,
    /// Where the clauses of a program that was built by hand are.
    stand_in: Option<Atom>,
    /// The version that the store shows.
    shown: Version,
    /// The generation in which the root was complete.
    made: u64,
}

#[derive(Default)]
pub struct Versions {
    /// The clauses that have been shown or hidden, and that solve rules have yet to follow.
    pub switched: Vec<(PredId, ClauseId)>,
    /// The names of the variables of each clause that was given by its name, in order of first occurrence.
    pub variable_names: FxHashMap<ClauseId, Box<[Cell]>>,
    nodes: Slots<Version, Node>,
    /// The nodes that are not free, oldest first.
    order: Vec<Version>,
    trees: Slots<TreeId, Tree>,
    /// The root of the loaded program, for each module that has versions.
    loaded: Vec<(Atom, Version)>,
    /// The roots that were built by hand, by their module and list of names.
    by_content: FxHashMap<Record, Version>,
    /// The last serial that was given out.
    count: u64,
    /// No version with a greater serial has had its handle copied off the heap.
    copied_up_to: u64,
    /// The memory in use outside the stacks at which to reclaim next.
    reclaim_at: usize,
}

fn elements(heap: &Heap, list: Cell) -> impl Iterator<Item = Cell> {
    std::iter::successors(heap.as_cons(list), |&(_, rest)| heap.as_cons(rest)).map(|(first, _)| first)
}

impl Versions {
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.variable_names.values().for_each(|names| visit(names));
        self.by_content.keys().for_each(|content| visit(content.cells()));
    }

    fn schedule_reclaiming(&mut self, machine: &Machine) {
        let used = machine.statistics().other_bytes;
        self.reclaim_at = used + (used / 2).max(WORTHWHILE).min(machine.memory_limit() / 8);
    }

    #[inline]
    fn add(&mut self, machine: &mut Machine, parent: Version, tree: TreeId, change: Change) -> Result<Version> {
        self.count += 1;
        machine.set_newest_version(self.count)?;
        machine.charge(NODE_BYTES)?;
        let version = self.nodes.insert(Node { serial: self.count, parent, tree, change });
        self.order.push(version);
        if self.reclaim_at == 0 {
            self.schedule_reclaiming(machine);
        } else if machine.statistics().other_bytes > self.reclaim_at {
            machine.request_atom_collection();
        }
        Ok(version)
    }

    /// The version that makes one `change` to `parent`.
    #[inline]
    pub fn derive(&mut self, machine: &mut Machine, parent: Version, change: Change) -> Result<Version> {
        self.add(machine, parent, self.nodes[parent].tree, change)
    }

    fn add_tree(&mut self, machine: &mut Machine, module: Atom, stand_in: Option<Atom>) -> Result<Version> {
        let root = self.add(machine, self.nodes.next_key(), self.trees.next_key(), Change::Nothing)?;
        self.trees.insert(Tree { root, module, stand_in, shown: root, made: machine.generation() });
        Ok(root)
    }

    #[inline]
    fn tree(&self, version: Version) -> &Tree {
        &self.trees[self.nodes[version].tree]
    }

    /// The root for the clauses that `stand_in` has now, which were built from `content`.
    pub fn add_built(
        &mut self,
        machine: &mut Machine,
        module: Atom,
        stand_in: Atom,
        content: Record,
    ) -> Result<Version> {
        machine.charge(content.bytes())?;
        let root = self.add_tree(machine, module, Some(stand_in)).inspect_err(|_| machine.release(content.bytes()))?;
        if let Some((earlier, _)) = self.by_content.remove_entry(&content) {
            machine.release(earlier.bytes());
        }
        self.by_content.insert(content, root);
        Ok(root)
    }

    /// The root that was built from `content`, unless an assert or a retract has changed it since.
    pub fn find_built(&self, machine: &Machine, program: &Program, content: &Record) -> Option<Version> {
        let root = *self.by_content.get(content)?;
        let Tree { stand_in, made, .. } = *self.tree(root);
        program.stores_of(stand_in?).iter().all(|&store| machine.last_change(store) <= made).then_some(root)
    }

    /// Where the clauses of `version` are, if it comes from a program that was built by hand.
    #[inline]
    pub fn stand_in(&self, version: Version) -> Option<Atom> {
        self.tree(version).stand_in
    }

    #[inline]
    fn numbered(&self, number: u32) -> Option<Version> {
        self.nodes.get(Version(number)).filter(|node| node.serial > 0).map(|_| Version(number))
    }

    #[inline(always)]
    fn listed_for(&self, heap: &Heap, mut handles: Cell, module: Atom) -> Option<Version> {
        loop {
            let (handle, rest) = heap.as_cons(handles)?;
            match handle.as_handle().and_then(|number| self.numbered(number)) {
                Some(version) if self.tree(version).module == module => return Some(version),
                _ => handles = rest,
            }
        }
    }

    /// The version of `module` in a list of handles. One that is not listed has its loaded program.
    #[inline]
    pub fn of(&mut self, machine: &mut Machine, handles: Cell, module: Atom) -> Result<Version> {
        let loaded = || self.loaded.iter().find(|&&(known, _)| known == module).map(|&(_, root)| root);
        match self.listed_for(&machine.heap, handles, module).or_else(loaded) {
            Some(version) => Ok(version),
            None => self.add_loaded(machine, module),
        }
    }

    #[cold]
    fn add_loaded(&mut self, machine: &mut Machine, module: Atom) -> Result<Version> {
        let root = self.add_tree(machine, module, None)?;
        self.loaded.push((machine.atoms.pin(module), root));
        Ok(root)
    }

    /// The list `handles` with `version` for its module.
    #[inline]
    pub fn with(&self, heap: &mut Heap, mut handles: Cell, version: Version) -> Result<Cell> {
        let Tree { root, module, stand_in, .. } = *self.tree(version);
        let mut list = Cell::NIL;
        if version != root || stand_in.is_some() {
            list = heap.new_cons(Cell::handle(version.0), list)?;
        }
        while let Some((handle, rest)) = heap.as_cons(handles) {
            let other = handle.as_handle().and_then(|number| self.numbered(number));
            if other.is_some_and(|other| self.tree(other).module != module) {
                list = heap.new_cons(handle, list)?;
            }
            handles = rest;
        }
        Ok(list)
    }

    /// A number that differs between lists of handles that mean different programs.
    pub fn fingerprint(&self, heap: &Heap, handles: Cell) -> u64 {
        let versions = elements(heap, handles).filter_map(|handle| self.numbered(handle.as_handle()?));
        let serials = versions.map(|version| self.nodes[version].serial);
        serials.fold(0, |sum: u64, serial| sum.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(serial))
    }

    /// Makes the store show the versions in the list `handles`.
    pub fn switch(&mut self, machine: &mut Machine, program: &mut Program, handles: Cell) {
        for index in 0..self.loaded.len() {
            let (module, loaded) = self.loaded[index];
            let target = self.listed_for(&machine.heap, handles, module).unwrap_or(loaded);
            let tree = &mut self.trees[self.nodes[target].tree];
            if program.stand_in(module) != tree.stand_in {
                program.replace(machine, module, tree.stand_in);
            }
            let shown = std::mem::replace(&mut tree.shown, target);
            let changed = match (self.nodes[shown].parent, self.nodes[target].parent) {
                _ if shown == target => None,
                (_, parent) if parent == shown => self.apply(machine, target, true),
                (parent, _) if parent == target => self.apply(machine, shown, false),
                _ => {
                    self.travel(machine, program, shown, target);
                    None
                }
            };
            if let Some(pred) = changed {
                program.version_changed(machine, pred);
            }
        }
    }

    /// Undoes the changes from `from` up to its common ancestor with `to`, and redoes those down from there.
    #[inline(never)]
    fn travel(&mut self, machine: &mut Machine, program: &mut Program, mut from: Version, mut to: Version) {
        let (mut to_redo, earlier) = (SmallVec::<[Version; 4]>::new(), self.switched.len());
        // The later of two versions is never the other's ancestor.
        while from != to {
            if self.nodes[from].serial > self.nodes[to].serial {
                self.apply(machine, from, false);
                from = self.nodes[from].parent;
            } else {
                to_redo.push(to);
                to = self.nodes[to].parent;
            }
        }
        to_redo.iter().rev().for_each(|&version| _ = self.apply(machine, version, true));
        for run in self.switched[earlier..].chunk_by(|a, b| a.0 == b.0) {
            program.version_changed(machine, run[0].0);
        }
    }

    /// Makes the change that leads to `version`, or takes it back. Gives the predicate that has changed.
    #[inline(always)]
    fn apply(&mut self, machine: &mut Machine, version: Version, is_forward: bool) -> Option<PredId> {
        let change = self.nodes[version].change;
        let (Change::Insert(pred, id) | Change::Delete(pred, id)) = change else { return None };
        if matches!(change, Change::Insert(..)) == is_forward {
            machine.restore_clause(pred, id);
        } else {
            machine.withdraw_clause(pred, id);
        }
        self.switched.push((pred, id));
        Some(pred)
    }
}
