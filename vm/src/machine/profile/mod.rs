//! The machine's side of the profiler: what it counts, and where it finds itself when a sample is due.
//!
//! Compiled code knows nothing of this. While a profile is counted, the linker adds instructions to the code that it
//! links; the general paths for built-ins and stored clauses test one flag. A [`Part`] keeps its number for good, so
//! code that outlives its profile does no harm.

mod instrument;
mod samples;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::lookup::Purpose;
use super::pc::Pc;
use super::{Exit, Machine, PredId, Statistics};
use crate::code::Op;
use crate::term::stack::WORD;
pub use samples::{Samples, fold_recursion};

/// How much a profile records. Each level includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Level {
    #[default]
    Off,
    Samples,
    Counts,
    Opcodes,
}

/// Something that is charged with time and counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Part {
    /// A built-in, or the choice among the clauses that a predicate stores.
    Predicate(PredId),
    /// The clauses of a predicate that have this tag.
    Clause(PredId, u64),
    /// The control constructs of a query, or of a term that was called.
    Goal,
    Waking,
    Collector,
    Compiler,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Counts {
    pub calls: u64,
    /// How often backtracking came back to one of its choicepoints.
    pub redos: u64,
    /// How often backtracking began in its own code.
    pub failures: u64,
    pub choicepoints: u64,
    pub cells: u64,
}

impl Counts {
    pub const NAMES: [&str; 5] = ["calls", "redos", "failures", "choicepoints", "cells"];

    pub fn add(&mut self, more: Counts) {
        self.calls += more.calls;
        self.redos += more.redos;
        self.failures += more.failures;
        self.choicepoints += more.choicepoints;
        self.cells = self.cells.wrapping_add(more.cells);
    }

    /// In the order of [`Counts::NAMES`].
    pub fn values(self) -> [u64; 5] {
        [self.calls, self.redos, self.failures, self.choicepoints, self.cells]
    }
}

/// All that a profile has recorded. Samples know a part by its position, and it may have several.
pub struct Recording {
    pub parts: Vec<(Part, Counts)>,
    pub samples: Samples,
    /// The most that each area held, and the collector's work.
    pub memory: Statistics,
    /// How often each instruction ran after a branch, and after each of those that can stand before it.
    pub opcodes: Vec<(Option<Op>, Op, u64)>,
}

/// A further number for a part, under which one count stands for several.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Twin {
    part: u32,
    /// A call is also one of this predicate.
    predicate: Option<u32>,
    /// A call also makes a choicepoint.
    is_choice: bool,
    /// A redo is also a call.
    is_redo: bool,
}

#[derive(Default)]
pub(super) struct Profiler {
    level: Level,
    parts: Vec<Part>,
    /// Until the profile ends, these have bytes for cells.
    counts: Vec<Counts>,
    numbers: FxHashMap<Part, u32>,
    /// A quicker way to the number of a [`Part::Predicate`].
    predicates: SecondaryMap<PredId, Option<u32>>,
    twins: FxHashMap<Twin, u32>,
    /// The part that is running. Compiled code keeps it up to date only while it counts.
    current: u32,
    /// The top of the heap up to which cells have been charged.
    heap_top: usize,
    /// For each purpose, the built-in that last began a search.
    searchers: [u32; 3],
    sampler: samples::Sampler,
    /// The counts of [`Recording::opcodes`], a row for each instruction and a last one for branches.
    opcodes: Vec<[u64; Op::ALL.len()]>,
    /// The last instruction that was counted, its address, and that of the one that has run since.
    last: (Option<Op>, Pc, Pc),
}

impl Profiler {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.level != Level::Off
    }

    fn number(&mut self, part: Part) -> u32 {
        *self.numbers.entry(part).or_insert_with(|| {
            self.parts.push(part);
            self.counts.push(Counts::default());
            self.parts.len() as u32 - 1
        })
    }

    fn twin(&mut self, twin: Twin) -> u32 {
        if twin.predicate.is_none() && !twin.is_choice && !twin.is_redo {
            return twin.part;
        }
        *self.twins.entry(twin).or_insert_with(|| {
            self.parts.push(self.parts[twin.part as usize]);
            self.counts.push(Counts::default());
            self.parts.len() as u32 - 1
        })
    }

    /// Moves the counts of each twin to all that they stand for.
    fn merge_twins(&mut self) {
        for (twin, &number) in &self.twins {
            let mut counts = std::mem::take(&mut self.counts[number as usize]);
            counts.choicepoints += if twin.is_choice { counts.calls } else { 0 };
            counts.calls += if twin.is_redo { counts.redos } else { 0 };
            self.counts[twin.part as usize].add(counts);
            twin.predicate.into_iter().for_each(|predicate| self.counts[predicate as usize].calls += counts.calls);
        }
    }

    #[inline]
    fn predicate(&mut self, id: PredId) -> u32 {
        self.predicates[id].unwrap_or_else(|| {
            let number = self.number(Part::Predicate(id));
            *self.predicates[id].insert(number)
        })
    }

    #[inline(always)]
    pub fn count(&mut self, part: u32, change: impl FnOnce(&mut Counts)) {
        self.counts.get_mut(part as usize).map(change);
    }

    /// Charges the running part with the heap up to `top`, and makes `part` the running one.
    #[inline(always)]
    pub fn switch(&mut self, part: u32, top: usize) {
        let grown = top.wrapping_sub(std::mem::replace(&mut self.heap_top, top));
        self.count(self.current, |counts| counts.cells = counts.cells.wrapping_add(grown as u64));
        self.current = part;
    }

    #[inline(always)]
    pub fn call(&mut self, part: u32, top: usize) {
        self.switch(part, top);
        self.count(part, |counts| counts.calls += 1);
    }

    /// The running part fails with the heap at `top`, and `part` goes on with it at `restored`.
    #[inline(always)]
    pub fn redo(&mut self, part: u32, top: usize, restored: usize) {
        self.count(self.current, |counts| counts.failures += 1);
        self.switch(part, top);
        self.count(part, |counts| counts.redos += 1);
        self.heap_top = restored;
    }
}

impl Machine {
    pub fn profile_level(&self) -> Level {
        self.profiler.level
    }

    /// Begins a profile. Only code that is linked from now on is counted.
    pub fn start_profile(&mut self, level: Level) {
        let rows = if level == Level::Opcodes { Op::ALL.len() + 1 } else { 0 };
        let profiler = &mut self.profiler;
        profiler.counts.fill(Counts::default());
        (profiler.level, profiler.opcodes, profiler.last) = (level, vec![[0; _]; rows], Default::default());
        (profiler.current, profiler.heap_top) = (profiler.number(Part::Goal), self.heap.cells.top);
        self.start_sampling();
    }

    /// The counts so far.
    pub fn profile_counts(&self) -> impl Iterator<Item = (Part, Counts)> {
        self.profiler.parts.iter().copied().zip(self.profiler.counts.iter().copied())
    }

    /// Sets every count to 0, and keeps the samples.
    pub fn forget_counts(&mut self) {
        self.profiler.counts.fill(Counts::default());
        self.profiler.opcodes.fill([0; _]);
    }

    pub fn finish_profile(&mut self) -> Recording {
        self.profiler.switch(self.profiler.current, self.heap.cells.top);
        self.profiler.level = Level::Off;
        self.profiler.merge_twins();
        self.profiler
            .counts
            .iter_mut()
            .for_each(|counts| counts.cells = (counts.cells as i64).max(0) as u64 / WORD as u64);
        let (samples, memory) = self.finish_sampling();
        let firsts = Op::ALL.iter().copied().map(Some).chain([None]);
        let rows = firsts.zip(std::mem::take(&mut self.profiler.opcodes));
        let opcodes = rows.flat_map(|(first, row)| Op::ALL.iter().zip(row).map(move |(&op, count)| (first, op, count)));
        let parts = self.profile_counts().collect();
        Recording { parts, samples, memory, opcodes: opcodes.filter(|entry| entry.2 > 0).collect() }
    }

    /// [`Machine::run`], while a profile is on.
    #[inline(never)]
    pub(super) fn run_profiled(&mut self) {
        self.sample_runtime();
        // The host builds terms between queries, and frees them.
        self.profiler.heap_top = self.profiler.heap_top.min(self.heap.cells.top);
        if self.profiler.level == Level::Opcodes {
            let mut pc = self.pc;
            while pc != Pc::STOP {
                pc = if self.heap.woken.is_empty() { self.step(pc) } else { self.run_with_care(pc, None) };
            }
        } else {
            self.run_until_exit();
        }
        let (profiler, top) = (&mut self.profiler, self.heap.cells.top);
        match self.exit {
            Exit::Builtin { is_redo, .. } => {
                let part = profiler.predicate(self.running);
                profiler.switch(part, top);
                profiler.count(part, |counts| *if is_redo { &mut counts.redos } else { &mut counts.calls } += 1);
            }
            Exit::Failed => profiler.count(profiler.current, |counts| counts.failures += 1),
            _ => {}
        }
    }

    /// The instruction at `pc` is about to run alone.
    #[inline(never)]
    pub(super) fn profile_step(&mut self, pc: Pc) {
        let (op, Profiler { opcodes, last: (last_op, last, expected), .. }) = (pc.op(), &mut self.profiler);
        let before = last_op.filter(|_| std::mem::replace(expected, pc.next()) == pc);
        if (Op::CountCall..=Op::CountRedo).contains(&op) {
            (*last_op, *last) = (before, Pc::STOP);
        } else if let Some(row) = opcodes.get_mut(before.map_or(Op::ALL.len(), |before| before as usize)) {
            // A general path may make room for its instruction, and then run it again.
            let is_repeat = *last == pc && matches!(op, Op::Try | Op::Retry | Op::Trust);
            row[op as usize] += u64::from(!is_repeat);
            (*last_op, *last, *expected) = (Some(op), pc, pc.next());
        }
    }

    /// A general path has made a choicepoint.
    #[inline(never)]
    pub(super) fn profile_choice(&mut self) {
        self.profiler.count(self.profiler.current, |counts| counts.choicepoints += 1);
    }

    /// A general path is about to go back to the state in the newest choicepoint.
    #[inline(never)]
    pub(super) fn profile_restore(&mut self) {
        let (alternative, top) = (self.alternative_of(self.b), self.heap.cells.top);
        let restored = self.choice(self.b, super::frames::Choice::Heap);
        if alternative == self.stubs.next_clause {
            self.sample_failure();
            let cursor = self.cursor_at(self.b);
            let part = match cursor.purpose {
                Purpose::Run => self.profiler.predicate(cursor.store),
                purpose => self.profiler.searchers[purpose as usize],
            };
            return self.profiler.redo(part, top, restored);
        } else if alternative == self.stubs.redo {
            self.sample_failure();
            self.profiler.count(self.profiler.current, |counts| counts.failures += 1);
        }
        self.profiler.switch(self.profiler.current, top);
        self.profiler.heap_top = restored;
    }

    /// A search of the clauses of `store` begins.
    #[inline(never)]
    pub(super) fn profile_search(&mut self, store: PredId, purpose: Purpose) {
        let profiler = &mut self.profiler;
        if purpose == Purpose::Run {
            let part = profiler.predicate(store);
            profiler.call(part, self.heap.cells.top);
        }
        profiler.searchers[purpose as usize] = profiler.current;
    }

    /// A search is about to run the clause at `position`.
    #[inline(never)]
    pub(super) fn profile_clause(&mut self, store: PredId, position: usize) {
        if self.profiler.level >= Level::Counts {
            let part = self.profiler.number(Part::Clause(store, self.predicates[store].store.clauses[position].tag));
            self.profiler.call(part, self.heap.cells.top);
        }
    }

    /// The code at `pc` goes on after woken goals or a cleanup.
    #[inline(never)]
    pub(super) fn profile_resume(&mut self, pc: Pc) {
        if self.profiler.level >= Level::Counts
            && let Some(part) = self.part_at(pc)
        {
            self.profiler.switch(part, self.heap.cells.top);
        }
    }

    /// The part that the code at `pc` belongs to, unless that is the machine's own.
    fn part_at(&mut self, pc: Pc) -> Option<u32> {
        let part = match self.site_at(pc) {
            Some(site) => self.part_of(Some(site.predicate), site.clause),
            None if self.stubs.contains(pc) || self.units.find(pc).is_none() => return None,
            None => Part::Goal,
        };
        Some(self.profiler.number(part))
    }

    fn part_of(&self, store: Option<PredId>, clause: Option<super::ClauseId>) -> Part {
        let Some(store) = store else { return Part::Goal };
        clause
            .and_then(|id| self.clause(store, id))
            .map_or(Part::Predicate(store), |clause| Part::Clause(store, clause.tag))
    }
}
