//! Freeing the versions that no term can lead to, and shortening the histories of those that stay.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use tain_vm::{ClauseId, Machine, PredId};

use super::{Change, NODE_BYTES, Node, TreeId, Version, Versions};
use crate::program::Program;

#[derive(Clone, Copy, Default)]
struct Marks {
    /// Whether a handle names it, or the store shows it of a tree that is in use.
    is_used: bool,
    /// How many of its children lead to a version in use.
    children: u32,
}

impl Versions {
    /// Frees the versions that were made on branches that have failed, as long as no copy can have outlived those.
    #[inline]
    pub fn drop_abandoned(&mut self, machine: &mut Machine, program: &mut Program) {
        if machine.take_copied_handle() {
            self.copied_up_to = self.count;
        }
        let kept = machine.newest_version().max(self.copied_up_to);
        while let Some(&version) = self.order.last() {
            let (Node { serial, parent, change, .. }, shown) = (self.nodes[version], self.tree(version).shown);
            // A root stays for the next time that its program is given.
            if serial <= kept || parent == version || shown == version {
                break;
            }
            self.order.pop();
            self.nodes[version].serial = 0;
            self.nodes.free(version);
            machine.release(NODE_BYTES);
            if let Change::Insert(pred, id) = change {
                self.discard(machine, program, pred, id);
            }
        }
    }

    #[inline]
    fn discard(&mut self, machine: &mut Machine, program: &mut Program, pred: PredId, id: ClauseId) {
        program.discard_clause(machine, pred, id);
        if !self.variable_names.is_empty() {
            self.variable_names.remove(&id);
        }
    }

    /// Frees the versions that none of these `handles`, which are those that terms hold, can lead to.
    pub fn reclaim(&mut self, machine: &mut Machine, program: &mut Program, handles: &[u32]) {
        if self.order.is_empty() {
            return;
        }
        let (mut marks, mut unwanted) = (SecondaryMap::<Version, Marks>::new(), Vec::new());
        let named = handles.iter().filter_map(|&number| self.numbered(number));
        for version in named.chain(self.loaded.iter().map(|&(_, root)| root)) {
            marks[version].is_used = true;
            marks[self.tree(version).shown].is_used = true;
        }
        let mut dead_trees = Vec::new();
        for &version in self.order.iter().rev() {
            let node = &mut self.nodes[version];
            if marks[version].is_used || marks[version].children > 0 {
                marks[node.parent].children += u32::from(node.parent != version);
            } else {
                node.serial = 0;
                unwanted.extend(if let Change::Insert(pred, id) = node.change { Some((pred, id)) } else { None });
                dead_trees.extend((node.parent == version).then_some(node.tree));
            }
        }
        self.free_marked(machine);
        self.cancel_changes(&marks, &mut unwanted);
        self.bypass_idle(&marks);
        self.free_marked(machine);
        unwanted.into_iter().for_each(|(pred, id)| self.discard(machine, program, pred, id));
        self.drop_trees(machine, program, dead_trees);
        self.schedule_reclaiming(machine);
    }

    /// Frees the nodes whose serial has been set to 0.
    fn free_marked(&mut self, machine: &mut Machine) {
        let marked: Vec<_> = self.order.extract_if(.., |&mut version| self.nodes[version].serial == 0).collect();
        machine.release(marked.len() * NODE_BYTES);
        marked.into_iter().for_each(|version| self.nodes.free(version));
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
            if matches!(node.change, Change::Nothing) && node.parent != version && !marks[version].is_used {
                node.serial = 0;
            }
        }
    }

    fn drop_trees(&mut self, machine: &mut Machine, program: &mut Program, dead: Vec<TreeId>) {
        for (content, _) in self.by_content.extract_if(|_, &mut root| self.nodes[root].serial == 0) {
            machine.release(content.bytes());
        }
        for tree in dead {
            self.trees.free(tree);
            let Some(stand_in) = self.trees[tree].stand_in else { continue };
            for &store in program.stores_of(stand_in) {
                machine.restore_all_clauses(store);
                machine.clauses(store).for_each(|clause| _ = self.variable_names.remove(&clause.id()));
            }
            program.free_stand_in(machine, stand_in);
        }
    }
}
