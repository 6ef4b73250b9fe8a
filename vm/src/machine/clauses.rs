//! Stored clauses, with ISO's logical update view: a search sees the clauses as they were when it began.
//!
//! Every change has a generation of its own. A clause knows in which it was added and in which it was erased, and an
//! erased one stays in the store until there are enough of them to pay for a sweep.

use super::index::Indexes;
use super::link::Owner;
use super::pc::Pc;
use super::{Machine, PredId};
use crate::code::{Bytecode, Fault};
use crate::term::Record;
use crate::term::error::Result;

/// Names one clause for good. A later clause has a greater one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct ClauseId(pub u64);

pub(super) const NEVER: u64 = u64::MAX;
/// In place of the generation that erased a clause: it is withdrawn, and may come back.
pub(super) const WITHDRAWN: u64 = 0;

#[derive(Debug)]
pub struct Clause {
    /// Its roots are the arguments of the head, and then the body.
    pub record: Record,
    /// A word for the runtime.
    pub tag: u64,
    /// The generation that added it, negated if it went before all others. A predicate's clauses run in this order.
    pub(super) order: i64,
    pub(super) erased: u64,
    pub(super) code: Pc,
}

impl Clause {
    #[inline]
    pub fn id(&self) -> ClauseId {
        ClauseId(self.order.unsigned_abs())
    }

    /// Clauses run in the order of this number, and it orders those of different predicates too.
    pub fn order(&self) -> i64 {
        self.order
    }

    #[inline(always)]
    pub(super) fn is_withdrawn(&self) -> bool {
        self.erased == WITHDRAWN
    }

    /// Whether only searches that began earlier can see it, if any.
    #[inline(always)]
    pub fn is_erased(&self) -> bool {
        self.erased != NEVER
    }

    #[inline(always)]
    pub(super) fn is_visible(&self, generation: u64) -> bool {
        self.id().0 <= generation && generation < self.erased
    }

    /// The memory that it holds, with its share of a few indexes.
    fn bytes(&self) -> usize {
        2 * size_of::<Clause>() + self.record.bytes()
    }
}

#[derive(Default)]
pub(super) struct Store {
    /// In the order in which they were added.
    pub clauses: Vec<Clause>,
    pub indexes: Option<Box<Indexes>>,
    pub count: usize,
    /// The time and space that erased clauses have cost since the last sweep, in units of about one clause.
    pub debt: usize,
    pub last_change: u64,
    /// Whether a clause was ever added before all others.
    has_first: bool,
}

impl Store {
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.clauses.iter().map(|clause| &clause.record)
    }

    #[inline]
    pub fn position(&self, id: ClauseId) -> Option<usize> {
        // Ids grow by at least one, which puts a recent clause near the end; and often they grow by just one.
        let behind = self.clauses.last()?.id().0.checked_sub(id.0)?;
        let earliest = (self.clauses.len() - 1).saturating_sub(behind as usize);
        if self.clauses[earliest].id() == id {
            return Some(earliest);
        }
        Some(earliest + self.clauses[earliest..].binary_search_by_key(&id, Clause::id).ok()?)
    }
}

impl Machine {
    /// Adds a clause after all others, or before them if it is to be `first`.
    #[inline]
    pub fn add_clause(&mut self, id: PredId, record: Record, tag: u64, first: bool) -> Result<ClauseId> {
        let generation = self.generation + 1;
        let order = if first { -(generation as i64) } else { generation as i64 };
        let clause = Clause { record, tag, order, erased: NEVER, code: Pc::STOP };
        self.charge(clause.bytes())?;
        let store = &mut self.predicates[id].store;
        if let Some(indexes) = &mut store.indexes {
            indexes.add(&clause);
        }
        store.clauses.push(clause);
        store.has_first |= first;
        (store.count, store.last_change, self.generation) = (store.count + 1, generation, generation);
        Ok(ClauseId(generation))
    }

    /// Says whether the clause was still there.
    pub fn erase_clause(&mut self, id: PredId, clause: ClauseId) -> bool {
        let was_there = self.predicates[id].store.position(clause).is_some_and(|position| self.erase_at(id, position));
        self.sweep_if_due(id);
        was_there
    }

    pub fn erase_clauses(&mut self, id: PredId) {
        (0..self.predicates[id].store.clauses.len()).for_each(|position| _ = self.erase_at(id, position));
        self.sweep_if_due(id);
    }

    #[inline]
    pub(super) fn erase_at(&mut self, id: PredId, position: usize) -> bool {
        let store = &mut self.predicates[id].store;
        let clause = &mut store.clauses[position];
        if clause.is_erased() {
            return false;
        }
        self.generation += 1;
        (clause.erased, store.last_change) = (self.generation, self.generation);
        store.count -= 1;
        store.debt += 1 + clause.record.cells().len() / 16;
        true
    }

    #[inline]
    pub(super) fn sweep_if_due(&mut self, id: PredId) {
        let store = &self.predicates[id].store;
        if store.debt > 8 + store.clauses.len() / 2 + (self.b - self.choices.base()) / 512 {
            self.sweep(id);
        }
    }

    /// Drops the erased clauses that no search can still see.
    fn sweep(&mut self, id: PredId) {
        let mut searches = self.searches_of(id);
        searches.sort_unstable_by_key(|(_, cursor)| cursor.generation);
        let is_seen = |clause: &Clause| {
            let first = searches.partition_point(|(_, cursor)| cursor.generation < clause.id().0);
            !clause.is_erased() || searches.get(first).is_some_and(|(_, cursor)| clause.is_visible(cursor.generation))
        };
        let store = &mut self.predicates[id].store;
        let id_at = |position: u32| store.clauses.get(position as usize).map(Clause::id);
        let waiting: Vec<_> = searches.iter().map(|(_, cursor)| cursor.next.map(id_at)).collect();
        let (mut bytes, mut code) = (0, Vec::new());
        store.clauses.retain(|clause| {
            clause.is_withdrawn() || is_seen(clause) || {
                bytes += clause.bytes();
                code.extend(Some(clause.code).filter(|&code| code != Pc::STOP));
                false
            }
        });
        if store.clauses.capacity() > 64 + 4 * store.clauses.len() {
            store.clauses.shrink_to(2 * store.clauses.len());
        }
        store.debt = 0;
        if let Some(indexes) = &mut store.indexes {
            indexes.rebuild(&store.clauses);
        }
        for ((b, mut cursor), ids) in searches.into_iter().zip(waiting) {
            let position =
                |id: Option<ClauseId>| id.and_then(|clause| self.predicates[cursor.store].store.position(clause));
            cursor.next = ids.map(|id| position(id).map_or(super::index::END, |position| position as u32));
            self.save_cursor(b, cursor);
        }
        self.release(bytes);
        code.into_iter().for_each(|start| self.retire(start));
    }

    /// The clauses that a predicate has now, in order.
    pub fn clauses(&self, id: PredId) -> impl Iterator<Item = &Clause> + Clone {
        let Store { clauses, has_first, .. } = &self.predicates[id].store;
        let first =
            clauses[..if *has_first { clauses.len() } else { 0 }].iter().rev().filter(|clause| clause.order < 0);
        first.chain(clauses.iter().filter(|clause| clause.order > 0)).filter(|clause| !clause.is_erased())
    }

    /// A clause that the predicate has, or that a running search can still see.
    pub fn clause(&self, id: PredId, clause: ClauseId) -> Option<&Clause> {
        let store = &self.predicates[id].store;
        store.position(clause).map(|position| &store.clauses[position])
    }

    #[inline]
    pub fn clause_count(&self, id: PredId) -> usize {
        self.predicates[id].store.count
    }

    /// A number that grows with every change to any predicate's clauses.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The generation of the last change to this predicate's clauses.
    #[inline]
    pub fn last_change(&self, id: PredId) -> u64 {
        self.predicates[id].store.last_change
    }

    /// Has each stored rule compiled again when it next runs.
    pub fn forget_code(&mut self, id: PredId) {
        for position in 0..self.predicates[id].store.clauses.len() {
            match std::mem::take(&mut self.predicates[id].store.clauses[position].code) {
                Pc::STOP => {}
                start => self.retire(start),
            }
        }
    }

    /// Goes on from [`Exit::CompileClause`](super::Exit::CompileClause) with the clause's code.
    pub fn continue_with_clause(
        &mut self,
        id: PredId,
        clause: ClauseId,
        code: &Bytecode,
    ) -> std::result::Result<(), Fault> {
        self.pc = self.link(code, Owner { predicate: Some(id), clauses: [clause].into(), is_searched: true })?;
        let store = &mut self.predicates[id].store;
        let position = store.position(clause).expect("nothing has run since the clause was found");
        store.clauses[position].code = self.pc;
        Ok(())
    }
}
