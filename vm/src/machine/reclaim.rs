//! Freeing the atoms, the variable names and the code that nothing refers to.
//!
//! The searches are conservative: any word that looks like a reference counts as one.

use rustc_hash::FxHashSet;

use super::Machine;
use super::pc::Pc;
use crate::names::mentioned_serial;
use crate::term::stack::{Stack, WORD};
use crate::term::{Cell, tag};

/// The least garbage that is worth a search.
const WORTHWHILE: usize = 256 << 10;

fn words_below(stack: &Stack, top: usize) -> &[Cell] {
    stack.slice(stack.base(), (top - stack.base()) / WORD)
}

impl Machine {
    /// The words of the environments and the choicepoints.
    fn control_words(&self) -> [&[Cell]; 2] {
        [words_below(&self.environments, self.environment_top()), words_below(&self.choices, self.b)]
    }

    /// Frees the code that starts at `start`, once no goal is running in it.
    pub(super) fn retire(&mut self, start: Pc) {
        self.units.retired.push(start);
        self.units.retired_bytes += self.units.by_address[&start].bytes();
        if self.has_code_to_reclaim() {
            self.signals.set_limit(0);
        }
    }

    fn has_code_to_reclaim(&self) -> bool {
        let search = self.control_words().map(<[Cell]>::len).iter().sum::<usize>() + self.units.retired.len();
        self.units.retired_bytes > WORTHWHILE + search * WORD
    }

    /// Frees retired code, if there is enough. The machine is about to go to `then`.
    pub(super) fn reclaim_code(&mut self, then: Pc) {
        if !self.has_code_to_reclaim() {
            return;
        }
        let mut retired = std::mem::take(&mut self.units.retired);
        retired.sort_unstable();
        let ends: Vec<_> = retired.iter().map(|start| start.0 + self.units.by_address[start].code_bytes()).collect();
        let mut is_used = vec![false; retired.len()];
        let words = self.control_words().into_iter().flatten();
        // An interrupt keeps its address as an integer.
        let addresses = words.map(|&word| Pc(word.as_int().map_or(word.0 as usize, |address| address as usize)));
        for pc in addresses.chain([then, self.pc, self.cp]).chain(self.points.addresses()) {
            if let Some(found) = retired.partition_point(|&start| start <= pc).checked_sub(1) {
                is_used[found] |= pc.0 < ends[found];
            }
        }
        for (start, is_used) in retired.into_iter().zip(is_used) {
            if is_used {
                self.units.retired.push(start);
            } else if let Some(unit) = self.units.by_address.remove(&start) {
                self.units.bytes -= unit.bytes();
            }
        }
        (self.units.retired_bytes, self.liveness) = Default::default();
    }

    /// Frees the atoms that no term holds. `others` shows its argument the cells that the runtime keeps.
    /// Gives the numbers of the [handles](Cell::handle) that terms hold.
    pub fn collect_atoms(&mut self, others: impl FnOnce(&mut dyn FnMut(&[Cell]))) -> Vec<u32> {
        let (mut used, mut handles, mut searched) = (vec![false; self.atoms.capacity()], Vec::new(), 0);
        let (reclaims_names, mut names) = (self.names.variables.is_crowded(), FxHashSet::default());
        let mut visit = |cells: &[Cell]| {
            searched += size_of_val(cells);
            if reclaims_names {
                names.extend(cells.iter().filter_map(|&cell| mentioned_serial(cell)));
            }
            for cell in cells.iter().filter(|cell| matches!(cell.tag(), tag::SYMBOL | tag::HEADER)) {
                if let Some(number) = cell.as_handle() {
                    handles.push(number);
                } else if let Some(is_used) = used.get_mut((cell.0 >> 32) as usize) {
                    *is_used = true;
                }
            }
        };
        let heap = &self.heap;
        self.control_words().into_iter().for_each(&mut visit);
        [&heap.cells, &heap.trail].into_iter().for_each(|stack| visit(words_below(stack, stack.top)));
        visit(self.x.slice(self.x.base(), self.budget.live_registers));
        visit(&heap.globals);
        self.bags.iter().for_each(|(bag, _)| visit(bag.cells()));
        for unit in self.units.by_address.values() {
            visit(&unit.cells);
            unit.terms.iter().for_each(|term| visit(term.cells()));
        }
        for id in self.predicates() {
            self.predicates[id].store.records().for_each(|record| visit(record.cells()));
        }
        others(&mut visit);
        self.atoms.sweep(&used);
        if reclaims_names {
            // If there is no room for the new table, the old one stays.
            let _ = self.names.variables.reclaim(&mut self.heap, |serial| names.contains(&serial), searched);
        }
        let kept = self.atoms.bytes();
        let room = (self.memory_limit() / 32).max(self.heap.room() / 4);
        self.budget.atom_mark = kept + (4 * WORTHWHILE).max(kept).max(searched / 2).min(room);
        self.schedule_collection();
        handles
    }
}
