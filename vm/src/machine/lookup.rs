//! Searching stored clauses, to run, read or erase them.
//!
//! A search looks one clause ahead, so it leaves no choicepoint after the last that could match. Facts are unified
//! straight from their records; a rule is compiled when it first runs.

use super::clauses::{Clause, Store};
use super::dispatch::Flow;
use super::frames::{Choice, level};
use super::index::{END, Goal, Indexes, Terms};
use super::pc::Pc;
use super::{Exit, Machine, PredId};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, Heap, Record};

/// What a search does with each clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Purpose {
    Run,
    Read,
    Erase,
}

/// The state of a search. Its choicepoint keeps this after the head's arguments, and for any purpose but running
/// after the body and the clause's id too.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub store: PredId,
    pub purpose: Purpose,
    index: usize,
    pub generation: u64,
    /// The next clause that can match on each of two chains.
    pub next: [u32; 2],
}

const CURSOR_WORDS: usize = 4;

impl Cursor {
    #[inline(always)]
    fn to_cells(self) -> [Cell; CURSOR_WORDS] {
        let search = (self.index as u64) << 34 | (self.purpose as u64) << 32 | u64::from(self.store.as_u32());
        [search, self.generation, self.next[0].into(), self.next[1].into()].map(|word| Cell::int(word as i64))
    }

    #[inline(always)]
    fn from_cells(cells: &[Cell]) -> Cursor {
        let [search, generation, keyed, unkeyed] = std::array::from_fn(|index| cells[index].0 >> 3);
        Cursor {
            store: PredId::from_u32(search as u32),
            purpose: [Purpose::Run, Purpose::Read, Purpose::Erase][(search >> 32 & 3) as usize],
            index: (search >> 34) as usize,
            generation,
            next: [keyed as u32, unkeyed as u32],
        }
    }

    /// Moves along one chain to a clause that can match.
    #[inline(always)]
    fn settle(&mut self, chain: usize, store: &mut Store, goal: &Goal) {
        let Some(indexes) = &store.indexes else { return };
        let links = &indexes.all[self.index].next;
        while let Some(clause) = store.clauses.get(self.next[chain] as usize) {
            if clause.is_visible(self.generation) {
                if may_match(&clause.record, goal) {
                    return;
                }
            } else if clause.is_erased() {
                store.debt += 1;
            } else if clause.order > 0 {
                // It was added at the end after the search began, and so were all that follow.
                self.next[chain] = END;
                return;
            }
            self.next[chain] = links[self.next[chain] as usize];
        }
    }

    /// The position of the next clause. The cursor moves on to the one after.
    #[inline(always)]
    fn take(&mut self, store: &mut Store, goal: &Goal) -> Option<usize> {
        let order = |position: u32| store.clauses.get(position as usize).map_or(i64::MAX, |clause| clause.order);
        let chain = usize::from(order(self.next[1]) < order(self.next[0]));
        let position = self.next[chain] as usize;
        self.next[chain] = *store.indexes.as_ref()?.all[self.index].next.get(position)?;
        self.settle(chain, store, goal);
        Some(position)
    }
}

/// Whether no argument of the goal has another symbol than that of the head.
#[inline(always)]
fn may_match(head: &Record, goal: &Goal) -> bool {
    for (&mine, &theirs) in head.cells().iter().zip(goal.arguments) {
        let is_open = mine == theirs || mine.is_var() || theirs.is_var();
        if !is_open && (mine.tag() != theirs.tag() || mine.is_immediate() || head.symbol(mine) != goal.symbol(theirs)) {
            return false;
        }
    }
    true
}

/// Unifies `terms` with the first roots of `record`, which has `roots` of them.
#[inline(always)]
fn unify_with(heap: &mut Heap, record: &Record, roots: usize, terms: &[Cell]) -> Result<bool> {
    if record.cells().len() > roots {
        let copy = heap.paste(record)?;
        for (index, &term) in terms.iter().enumerate() {
            if !heap.unify_inline(copy.get(heap, index), term) {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    // Such a record has only constants and variables, and each variable is at home in a root.
    for (&cell, &term) in record.cells().iter().zip(terms) {
        let cell = if cell.is_var() { terms[cell.address() / WORD] } else { cell };
        if cell != term && !heap.unify_inline(cell, term) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Machine {
    /// Makes the running built-in end in a search of the clauses of `store` for those that unify with `head` and
    /// `body`, and whose id, as an integer, unifies with `id`.
    pub fn continue_with_clauses(
        &mut self,
        store: PredId,
        head: Cell,
        body: Cell,
        id: Option<Cell>,
        purpose: Purpose,
    ) -> Result<()> {
        let arity = self.load_arguments(head);
        self.set(arity, body);
        self.set(arity + 1, id.unwrap_or(Cell::NIL));
        self.pc = match self.look_up(store, purpose)? {
            Flow::Goto(pc) => pc,
            Flow::Stop => Pc::STOP,
            _ => self.alternative(),
        };
        Ok(())
    }

    fn load_arguments(&mut self, head: Cell) -> usize {
        let Some(head) = self.heap.as_compound(head) else { return 0 };
        self.x.slice_mut(self.x.base(), head.arity).copy_from_slice(self.heap.cells.slice(head.arguments, head.arity));
        head.arity
    }

    /// Erases every clause whose head unifies with `head`. It overwrites the registers.
    pub fn erase_matching(&mut self, id: PredId, head: Cell) -> Result<()> {
        let arity = self.load_arguments(head);
        let mut cursor = self.begin_search(id, Purpose::Erase);
        while let Some(position) = self.advance(&mut cursor, arity) {
            let (mark, record) = (self.heap.mark(), &self.predicates[id].store.clauses[position].record);
            let matches = unify_with(&mut self.heap, record, arity + 1, self.x.slice(self.x.base(), arity));
            self.heap.undo(mark);
            if matches? {
                self.erase_at(id, position);
            }
        }
        self.sweep_if_due(id);
        Ok(())
    }

    #[inline(always)]
    fn begin_search(&mut self, id: PredId, purpose: Purpose) -> Cursor {
        self.sweep_if_due(id);
        let predicate = &mut self.predicates[id];
        let (arity, store) = (predicate.functor.arity as usize, &mut predicate.store);
        let arguments = self.x.slice_mut(self.x.base(), arity);
        arguments.iter_mut().for_each(|cell| *cell = self.heap.deref(*cell));
        let goal = Goal { heap: &self.heap, arguments };
        let indexes = store.indexes.get_or_insert_with(|| Box::new(Indexes::new(arity, &store.clauses)));
        let (index, next) = indexes.select(&goal, &store.clauses, store.count);
        let mut cursor = Cursor { store: id, purpose, index, generation: self.generation, next };
        cursor.settle(0, store, &goal);
        cursor.settle(1, store, &goal);
        cursor
    }

    #[inline(always)]
    fn advance(&mut self, cursor: &mut Cursor, arity: usize) -> Option<usize> {
        let goal = Goal { heap: &self.heap, arguments: self.x.slice(self.x.base(), arity) };
        cursor.take(&mut self.predicates[cursor.store].store, &goal)
    }

    /// Begins a search for what is in the registers.
    pub(super) fn look_up(&mut self, id: PredId, purpose: Purpose) -> Result<Flow> {
        if self.profiler.is_on() {
            self.profile_search(id, purpose);
        }
        let (arity, cut_to) = (self.predicates[id].functor.arity as usize, self.b);
        let mut cursor = self.begin_search(id, purpose);
        let Some(position) = self.advance(&mut cursor, arity) else { return Ok(Flow::Fail) };
        if cursor.next != [END; 2] {
            let registers = if purpose == Purpose::Run { arity } else { arity + 2 };
            self.push_choice(self.stubs.next_clause, registers, &cursor.to_cells())?;
        }
        self.use_clause(&cursor, position, arity, cut_to)
    }

    /// Goes on with a search after backtracking.
    pub(super) fn next_clause(&mut self) -> Result<Flow> {
        // A loop that backtracks through facts may never make a call.
        self.poll()?;
        self.restore_choice();
        if self.heap.has_switched {
            return Ok(self.stop_to_switch());
        }
        let (mut cursor, cut_to) = (self.cursor_at(self.b), self.choice(self.b, Choice::Previous));
        let arity = self.predicates[cursor.store].functor.arity as usize;
        let position = self.advance(&mut cursor, arity);
        if cursor.next == [END; 2] {
            self.pop_choice();
        } else {
            self.save_cursor(self.b, cursor);
        }
        position.map_or(Ok(Flow::Fail), |position| self.use_clause(&cursor, position, arity, cut_to))
    }

    #[inline(always)]
    fn use_clause(&mut self, cursor: &Cursor, position: usize, arity: usize, cut_to: usize) -> Result<Flow> {
        if self.profiler.is_on() && cursor.purpose == Purpose::Run {
            self.profile_clause(cursor.store, position);
        }
        let clause: &Clause = &self.predicates[cursor.store].store.clauses[position];
        let (id, code, runs) = (clause.id(), clause.code, cursor.purpose == Purpose::Run);
        if runs && clause.record.root(arity) != Cell::TRUE {
            self.set(arity, level(cut_to));
            let compile = Exit::CompileClause(cursor.store, id);
            return Ok(if code == Pc::STOP { self.stop(compile, self.stubs.fail) } else { Flow::Goto(code) });
        }
        let terms = self.x.slice(self.x.base(), arity + usize::from(!runs));
        if !unify_with(&mut self.heap, &clause.record, arity + 1, terms)? {
            return Ok(Flow::Fail);
        }
        if !runs {
            let wanted = self.argument(arity + 1);
            if wanted != Cell::NIL && !self.heap.unify(wanted, Cell::int(id.0 as i64)) {
                return Ok(Flow::Fail);
            } else if cursor.purpose == Purpose::Erase {
                self.erase_at(cursor.store, position);
                self.sweep_if_due(cursor.store);
            }
        }
        Ok(Flow::Goto(self.stubs.proceed))
    }

    #[inline(always)]
    pub(super) fn cursor_at(&self, b: usize) -> Cursor {
        Cursor::from_cells(self.choices.slice(b - (Choice::WORDS + CURSOR_WORDS) * WORD, CURSOR_WORDS))
    }

    #[inline(always)]
    pub(super) fn save_cursor(&mut self, b: usize, cursor: Cursor) {
        let cells = self.choices.slice_mut(b - (Choice::WORDS + CURSOR_WORDS) * WORD, CURSOR_WORDS);
        cells.copy_from_slice(&cursor.to_cells());
    }

    /// The searches of a predicate's clauses that can still go on, each with its choicepoint.
    pub(super) fn searches_of(&self, id: PredId) -> Vec<(usize, Cursor)> {
        let searches = self.choicepoints().filter(|&b| self.alternative_of(b) == self.stubs.next_clause);
        searches.map(|b| (b, self.cursor_at(b))).filter(|(_, cursor)| cursor.store == id).collect()
    }
}
