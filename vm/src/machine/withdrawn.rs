//! Clauses that only some versions of the program have.
//!
//! A withdrawn clause keeps its id, its place and its code, but no search sees it. That needs no generations: when
//! backtracking goes on with a search, it has also brought back the version in which the search began.

use super::clauses::{NEVER, WITHDRAWN};
use super::{Clause, ClauseId, Machine, PredId};
use crate::term::Record;
use crate::term::error::Result;

impl Machine {
    /// Adds a clause that is withdrawn from the start. It does not count as a change to the predicate.
    pub fn add_withdrawn_clause(&mut self, id: PredId, record: Record, tag: u64, first: bool) -> Result<ClauseId> {
        let last_change = self.last_change(id);
        let clause = self.add_clause(id, record, tag, first)?;
        let store = &mut self.predicates[id].store;
        (store.last_change, store.count) = (last_change, store.count - 1);
        store.clauses.last_mut().expect("a clause has just been added").erased = WITHDRAWN;
        Ok(clause)
    }

    /// Hides a clause, unless it has been erased.
    #[inline]
    pub fn withdraw_clause(&mut self, id: PredId, clause: ClauseId) {
        let store = &mut self.predicates[id].store;
        if let Some(position) = store.position(clause).filter(|&position| !store.clauses[position].is_erased()) {
            store.clauses[position].erased = WITHDRAWN;
            store.count -= 1;
        }
    }

    /// Shows a withdrawn clause again. [`Machine::mend_indexes`] must follow before the next search.
    #[inline]
    pub fn restore_clause(&mut self, id: PredId, clause: ClauseId) {
        let store = &mut self.predicates[id].store;
        if let Some(position) = store.position(clause).filter(|&position| store.clauses[position].is_withdrawn()) {
            store.clauses[position].erased = NEVER;
            store.count += 1;
            if let Some(indexes) = &mut store.indexes {
                indexes.all.iter_mut().for_each(|index| index.restore(position, &store.clauses));
            }
        }
    }

    /// Shows every withdrawn clause of a predicate again.
    pub fn restore_all_clauses(&mut self, id: PredId) {
        let withdrawn = self.predicates[id].store.clauses.iter().filter(|clause| clause.is_withdrawn());
        withdrawn.map(Clause::id).collect::<Vec<_>>().into_iter().for_each(|clause| self.restore_clause(id, clause));
        self.mend_indexes(id);
    }

    /// Completes the restoring of any number of clauses.
    #[inline]
    pub fn mend_indexes(&mut self, id: PredId) {
        let store = &mut self.predicates[id].store;
        if let Some(indexes) = &mut store.indexes {
            indexes.all.iter_mut().for_each(|index| index.mend(&store.clauses));
        }
    }

    /// Frees a clause that no version has any more, without counting that as a change.
    #[inline]
    pub fn discard_clause(&mut self, id: PredId, clause: ClauseId) {
        let store = &mut self.predicates[id].store;
        let Some(position) = store.position(clause) else { return };
        let is_shown = !store.clauses[position].is_erased();
        if is_shown || store.clauses[position].is_withdrawn() {
            store.count -= usize::from(is_shown);
            store.clauses[position].erased = clause.0;
            store.debt += 1 + store.clauses[position].record.cells().len() / 16;
            self.sweep_if_due(id);
        }
    }
}
