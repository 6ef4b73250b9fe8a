//! The versions of each module's program, as trees of changes.
//!
//! A root is the loaded program or one built by hand, and every other version inserts or deletes one clause of its
//! parent. The store shows one version of each tree; a switch undoes and redoes the changes on the way to another.
//! Terms name a version by a *handle*, an atom of its own, so the atom collector tells which are still in use.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tain_vm::{Atom, Cell, Clause, ClauseId, Heap, Machine, PredId, Record, Result};

use crate::program::Program;

/// A later version has a greater number.
pub(super) type Version = u64;

const HANDLE: &str = "$version ";
/// What a version holds outside the stacks, beside its clause.
const NODE_BYTES: usize = 2 * size_of::<(Version, Node)>();
/// The least memory that new versions take before the old ones are looked through.
const WORTHWHILE: usize = 4 << 20;

#[derive(Clone, Copy)]
pub(super) enum Change {
    Nothing,
    Insert(PredId, ClauseId),
    Delete(PredId, ClauseId),
}

#[derive(Clone, Copy)]
struct Node {
    /// Itself, for a root.
    parent: Version,
    root: Version,
    change: Change,
}

struct Tree {
    module: Atom,
    /// Where the clauses of a program that was built by hand are.
    stand_in: Option<Atom>,
    /// The version that the store shows.
    shown: Version,
    /// The generation in which the root was complete.
    made: u64,
}

#[derive(Default)]
pub(super) struct Versions {
    /// The clauses that have been shown or hidden, and that solve rules have yet to follow.
    pub switched: Vec<(PredId, ClauseId)>,
    nodes: FxHashMap<Version, Node>,
    trees: FxHashMap<Version, Tree>,
    /// The root of the loaded program, for each module that has versions.
    loaded: Vec<(Atom, Version)>,
    /// The roots that were built by hand, by their module and list of names.
    by_content: FxHashMap<Record, Version>,
    count: Version,
    /// The memory in use outside the stacks after the last reclaiming.
    settled_bytes: usize,
}

fn elements(heap: &Heap, list: Cell) -> impl Iterator<Item = Cell> {
    std::iter::successors(heap.as_cons(list), |&(_, rest)| heap.as_cons(rest)).map(|(first, _)| first)
}

impl Versions {
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.by_content.keys().for_each(|content| visit(content.cells()));
    }

    fn add(&mut self, machine: &mut Machine, parent: Option<Version>, change: Change) -> Result<Version> {
        machine.charge(NODE_BYTES)?;
        self.count += 1;
        let (version, root) = (self.count, parent.map_or(self.count, |parent| self.nodes[&parent].root));
        self.nodes.insert(version, Node { parent: parent.unwrap_or(version), root, change });
        // A handle weighs far less than its version, so atoms alone would be collected too seldom.
        let growth = self.settled_bytes.max(WORTHWHILE).min(machine.memory_limit() / 8);
        if machine.statistics().other_bytes > self.settled_bytes + growth {
            machine.request_atom_collection();
        }
        Ok(version)
    }

    /// The version that makes one `change` to `parent`.
    pub fn derive(&mut self, machine: &mut Machine, parent: Version, change: Change) -> Result<Version> {
        self.add(machine, Some(parent), change)
    }

    fn add_tree(&mut self, machine: &mut Machine, module: Atom, stand_in: Option<Atom>) -> Result<Version> {
        let root = self.add(machine, None, Change::Nothing)?;
        self.trees.insert(root, Tree { module, stand_in, shown: root, made: machine.generation() });
        Ok(root)
    }

    /// The root for the clauses that `stand_in` has now, which were built from `content`.
    pub fn add_built(
        &mut self,
        machine: &mut Machine,
        module: Atom,
        stand_in: Atom,
        content: Record,
    ) -> Result<Version> {
        let root = self.add_tree(machine, module, Some(stand_in))?;
        machine.charge(content.bytes())?;
        if let Some((earlier, _)) = self.by_content.remove_entry(&content) {
            machine.release(earlier.bytes());
        }
        self.by_content.insert(content, root);
        Ok(root)
    }

    /// The root that was built from `content`, unless an assert or a retract has changed it since.
    pub fn find_built(&self, machine: &Machine, program: &Program, content: &Record) -> Option<Version> {
        let root = *self.by_content.get(content)?;
        let Tree { stand_in, made, .. } = self.trees[&root];
        program.stores_of(stand_in?).iter().all(|&store| machine.last_change(store) <= made).then_some(root)
    }

    /// Where the clauses of `version` are, if it comes from a program that was built by hand.
    pub fn stand_in(&self, version: Version) -> Option<Atom> {
        self.tree(version).stand_in
    }

    fn tree(&self, version: Version) -> &Tree {
        &self.trees[&self.nodes[&version].root]
    }

    fn named(&self, machine: &Machine, handle: Cell) -> Option<Version> {
        let version = machine.atoms.text(handle.as_atom()?).strip_prefix(HANDLE)?.parse().ok()?;
        self.nodes.contains_key(&version).then_some(version)
    }

    fn listed(&self, machine: &Machine, handles: Cell, module: Atom) -> Option<Version> {
        let mut versions = elements(&machine.heap, handles).filter_map(|handle| self.named(machine, handle));
        versions.find(|&version| self.tree(version).module == module)
    }

    /// The version of `module` in a list of handles. One that is not listed has its loaded program.
    pub fn of(&mut self, machine: &mut Machine, handles: Cell, module: Atom) -> Result<Version> {
        let loaded = self.loaded.iter().find(|&&(known, _)| known == module).map(|&(_, root)| root);
        if let Some(version) = self.listed(machine, handles, module).or(loaded) {
            return Ok(version);
        }
        let root = self.add_tree(machine, module, None)?;
        self.loaded.push((machine.atoms.pin(module), root));
        Ok(root)
    }

    /// The list `handles` with `version` for its module.
    pub fn with(&self, machine: &mut Machine, handles: Cell, version: Version) -> Result<Cell> {
        let module = self.tree(version).module;
        let is_other = |&handle: &Cell| self.named(machine, handle).is_some_and(|v| self.tree(v).module != module);
        let mut kept: SmallVec<[Cell; 4]> = elements(&machine.heap, handles).filter(is_other).collect();
        if !self.loaded.contains(&(module, version)) {
            kept.push(machine.atoms.transient(&format!("{HANDLE}{version}")).into());
        }
        machine.heap.new_list(&kept)
    }

    /// A number that differs between lists of handles that mean different programs.
    pub fn fingerprint(&self, machine: &Machine, handles: Cell) -> u64 {
        let versions = elements(&machine.heap, handles).filter_map(|handle| self.named(machine, handle));
        versions.fold(0, |sum: u64, version| sum.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(version))
    }

    /// Makes the store show the versions in the list `handles`.
    pub fn switch(&mut self, machine: &mut Machine, program: &mut Program, handles: Cell) {
        for index in 0..self.loaded.len() {
            let (module, loaded) = self.loaded[index];
            let target = self.listed(machine, handles, module).unwrap_or(loaded);
            program.replace(machine, module, self.stand_in(target));
            self.show(machine, program, target);
        }
    }

    fn show(&mut self, machine: &mut Machine, program: &mut Program, target: Version) {
        let Some(tree) = self.trees.get_mut(&self.nodes[&target].root) else { return };
        let (mut from, mut to) = (std::mem::replace(&mut tree.shown, target), target);
        let (mut to_redo, mut touched) = (SmallVec::<[Change; 4]>::new(), SmallVec::<[PredId; 4]>::new());
        let mut apply = |change, is_forward| {
            let (Change::Insert(pred, id) | Change::Delete(pred, id)) = change else { return };
            if matches!(change, Change::Insert(..)) == is_forward {
                machine.restore_clause(pred, id);
            } else {
                machine.withdraw_clause(pred, id);
            }
            self.switched.push((pred, id));
            if touched.last() != Some(&pred) {
                touched.push(pred);
            }
        };
        // The later of two versions is never the other's ancestor.
        while from != to {
            let Node { parent, change, .. } = self.nodes[&from.max(to)];
            if from > to {
                apply(change, false);
                from = parent;
            } else {
                to_redo.push(change);
                to = parent;
            }
        }
        to_redo.into_iter().rev().for_each(|change| apply(change, true));
        touched.into_iter().for_each(|pred| program.version_changed(machine, pred));
    }

    /// The versions that a handle still names, and those that the store shows of their trees.
    fn in_use(&self, machine: &Machine) -> FxHashSet<Version> {
        let is_named = |version: &Version| machine.atoms.find(&format!("{HANDLE}{version}")).is_some();
        let mut used: FxHashSet<_> = self.nodes.keys().copied().filter(is_named).collect();
        used.extend(self.loaded.iter().map(|&(_, root)| root));
        let shown: Vec<_> = used.iter().map(|&version| self.tree(version).shown).collect();
        used.extend(shown);
        used
    }

    /// Frees the versions that lead to none in use, and each clause that is inserted and deleted again on a stretch
    /// that nothing can enter. `forget` is told of every clause that goes.
    pub fn reclaim(&mut self, machine: &mut Machine, program: &mut Program, forget: &mut dyn FnMut(ClauseId)) {
        if self.nodes.is_empty() {
            return;
        }
        let (used, mut order): (_, Vec<Version>) = (self.in_use(machine), self.nodes.keys().copied().collect());
        order.sort_unstable();
        let (mut children, mut unwanted) = (FxHashMap::<Version, u32>::default(), Vec::new());
        for version in order.iter().rev() {
            let Node { parent, change, .. } = self.nodes[version];
            if used.contains(version) || children.contains_key(version) {
                *children.entry(parent).or_default() += u32::from(parent != *version);
            } else {
                self.nodes.remove(version);
                unwanted.extend(if let Change::Insert(pred, id) = change { Some((pred, id)) } else { None });
            }
        }
        let is_junction = |version: Version| used.contains(&version) || children.get(&version).is_some_and(|&n| n > 1);
        self.cancel_changes(&order, is_junction, &mut unwanted);
        self.bypass_idle(&order, &used);
        machine.release((order.len() - self.nodes.len()) * NODE_BYTES);
        for (pred, id) in unwanted {
            program.discard_clause(machine, pred, id);
            forget(id);
        }
        self.drop_trees(machine, program, forget);
        self.settled_bytes = machine.statistics().other_bytes;
    }

    /// Cancels each insertion against the deletion of its clause, if there is no junction from the one to the other.
    fn cancel_changes(
        &mut self,
        order: &[Version],
        is_junction: impl Fn(Version) -> bool,
        unwanted: &mut Vec<(PredId, ClauseId)>,
    ) {
        let (mut stretches, mut insertions) = (FxHashMap::default(), FxHashMap::default());
        for &version in order {
            let Some(&Node { parent, change, .. }) = self.nodes.get(&version) else { continue };
            let stretch = stretches.get(&parent).copied().filter(|_| !is_junction(parent)).unwrap_or(version);
            stretches.insert(version, stretch);
            match change {
                Change::Insert(_, id) => _ = insertions.insert(id, version),
                Change::Delete(pred, id) => {
                    let Some(&insertion) = insertions.get(&id).filter(|&at| stretches[at] == stretch) else { continue };
                    for cancelled in [insertion, version] {
                        self.nodes.entry(cancelled).and_modify(|node| node.change = Change::Nothing);
                    }
                    unwanted.push((pred, id));
                }
                Change::Nothing => {}
            }
        }
    }

    /// Takes out the versions that change nothing and are not in use.
    fn bypass_idle(&mut self, order: &[Version], used: &FxHashSet<Version>) {
        let mut bypassed = FxHashMap::default();
        for version in order {
            let Some(node) = self.nodes.get_mut(version) else { continue };
            node.parent = bypassed.get(&node.parent).copied().unwrap_or(node.parent);
            if matches!(node.change, Change::Nothing) && node.root != *version && !used.contains(version) {
                bypassed.insert(*version, node.parent);
                self.nodes.remove(version);
            }
        }
    }

    fn drop_trees(&mut self, machine: &mut Machine, program: &mut Program, forget: &mut dyn FnMut(ClauseId)) {
        for (content, _) in self.by_content.extract_if(|_, root| !self.nodes.contains_key(root)) {
            machine.release(content.bytes());
        }
        let dropped = self.trees.extract_if(|root, _| !self.nodes.contains_key(root));
        for stand_in in dropped.filter_map(|(_, tree)| tree.stand_in) {
            for store in program.stores_of(stand_in).to_vec() {
                machine.restore_all_clauses(store);
                machine.clauses(store).map(Clause::id).for_each(&mut *forget);
            }
            program.free_stand_in(machine, stand_in);
        }
    }
}
