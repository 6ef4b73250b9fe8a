//! Freeing the versions that no term can lead to, and shortening the histories of those that stay.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tain_vm::{Clause, ClauseId, Machine, PredId};

use super::{Change, NODE_BYTES, Node, Version, Versions};
use crate::program::Program;

#[derive(Clone, Copy, Default)]
struct Marks {
    /// Whether a handle names it, or the store shows it of a tree that is in use.
    is_used: bool,
    /// How many of its children lead to a version in use.
    children: u32,
}

impl Versions {
    /// Keeps the versions that have one of these `handles`. `forget` is told of every clause that goes.
    pub fn reclaim(
        &mut self,
        machine: &mut Machine,
        program: &mut Program,
        handles: &[u32],
        forget: &mut dyn FnMut(ClauseId),
    ) {
        if self.order.is_empty() {
            return;
        }
        let (mut marks, mut unwanted) = (SecondaryMap::<Version, Marks>::with_capacity(self.nodes.len()), Vec::new());
        let named = handles.iter().filter_map(|&number| self.numbered(number));
        for version in named.chain(self.loaded.iter().map(|&(_, root)| root)) {
            marks[version].is_used = true;
            marks[self.trees[&self.nodes[version].root].shown].is_used = true;
        }
        for &version in self.order.iter().rev() {
            let node = &mut self.nodes[version];
            if marks[version].is_used || marks[version].children > 0 {
                marks[node.parent].children += u32::from(node.parent != version);
            } else {
                node.serial = 0;
                unwanted.extend(if let Change::Insert(pred, id) = node.change { Some((pred, id)) } else { None });
            }
        }
        self.free_marked(machine);
        self.cancel_changes(&marks, &mut unwanted);
        self.bypass_idle(&marks);
        self.free_marked(machine);
        for (pred, id) in unwanted {
            program.discard_clause(machine, pred, id);
            forget(id);
        }
        self.drop_trees(machine, program, forget);
        self.schedule_reclaiming(machine);
    }

    /// Frees the nodes whose serial has been set to 0.
    fn free_marked(&mut self, machine: &mut Machine) {
        let before = self.order.len();
        self.free.extend(self.order.extract_if(.., |&mut version| self.nodes[version].serial == 0));
        machine.release((before - self.order.len()) * NODE_BYTES);
    }

    /// Cancels each insertion against the deletion of its clause, if the way from one to the other is a *stretch*: one
    /// that neither branches nor passes a version in use.
    fn cancel_changes(&mut self, marks: &SecondaryMap<Version, Marks>, unwanted: &mut Vec<(PredId, ClauseId)>) {
        let (mut stretches, mut insertions) = (SecondaryMap::<Version, u64>::new(), FxHashMap::default());
        for &version in &self.order {
            let Node { serial, parent, change, .. } = self.nodes[version];
            let is_first = parent == version || marks[parent].is_used || marks[parent].children > 1;
            stretches[version] = if is_first { serial } else { stretches[parent] };
            match change {
                Change::Insert(_, id) => _ = insertions.insert(id, version),
                Change::Delete(pred, id) => {
                    let Some(&insertion) = insertions.get(&id).filter(|&&at| stretches[at] == stretches[version])
                    else {
                        continue;
                    };
                    (self.nodes[insertion].change, self.nodes[version].change) = (Change::Nothing, Change::Nothing);
                    insertions.remove(&id);
                    unwanted.push((pred, id));
                }
                Change::Nothing => {}
            }
        }
    }

    /// Marks for freeing the versions that change nothing and are not in use.
    fn bypass_idle(&mut self, marks: &SecondaryMap<Version, Marks>) {
        for &version in &self.order {
            let above = self.nodes[self.nodes[version].parent];
            let node = &mut self.nodes[version];
            if above.serial == 0 {
                node.parent = above.parent;
            }
            if matches!(node.change, Change::Nothing) && node.root != version && !marks[version].is_used {
                node.serial = 0;
            }
        }
    }

    fn drop_trees(&mut self, machine: &mut Machine, program: &mut Program, forget: &mut dyn FnMut(ClauseId)) {
        for (content, _) in self.by_content.extract_if(|_, &mut root| self.nodes[root].serial == 0) {
            machine.release(content.bytes());
        }
        let dropped = self.trees.extract_if(|&root, _| self.nodes[root].serial == 0);
        for stand_in in dropped.filter_map(|(_, tree)| tree.stand_in) {
            for &store in program.stores_of(stand_in) {
                machine.restore_all_clauses(store);
                machine.clauses(store).map(Clause::id).for_each(&mut *forget);
            }
            program.free_stand_in(machine, stand_in);
        }
    }
}
