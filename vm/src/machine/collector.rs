//! The garbage collector: it marks the cells in use in a bitmap, and slides them down in their order.
//!
//! Keeping the order keeps the age of variables, and lets backtracking free memory at once. A cell's new address is
//! the number of marks before it, so no cell needs room for one. Only slots and registers that the code can still
//! read are roots: the others may hold anything.
//!
//! Most collections leave the old cells alone, which are those that outlived the last. Changes to those are trailed, so
//! the trail tells which of them point to young ones.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::Machine;
use super::frames::{Choice, Frame, slot_address};
use super::interrupts::FIRST_REGISTER;
use super::pc::Pc;
use crate::term::stack::{Stack, WORD};
use crate::term::{Cell, tag, trail};

/// A trail word that is to go.
const DROPPED: Cell = Cell(0);

/// One bit for each word of a stack.
struct Bitmap {
    base: usize,
    words: Vec<u64>,
}

impl Bitmap {
    fn new(base: usize, top: usize) -> Bitmap {
        Bitmap { base, words: vec![0; (top - base) / WORD / 64 + 1] }
    }

    #[inline(always)]
    fn place(&self, address: usize) -> (usize, u64) {
        let index = (address - self.base) / WORD;
        (index / 64, 1 << (index % 64))
    }

    #[inline(always)]
    fn contains(&self, address: usize) -> bool {
        let (word, bit) = self.place(address);
        self.words[word] & bit != 0
    }

    /// Says whether the bit is new.
    #[inline(always)]
    fn insert(&mut self, address: usize) -> bool {
        let (word, bit) = self.place(address);
        let word = &mut self.words[word];
        std::mem::replace(word, *word | bit) & bit == 0
    }

    #[inline(always)]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                visit(self.base + (index * 64 + word.trailing_zeros() as usize) * WORD);
                word &= word - 1;
            }
        }
    }
}

struct Marker<'h> {
    heap: &'h Stack,
    marks: Bitmap,
    pending: Vec<Cell>,
}

impl Marker<'_> {
    #[inline(always)]
    fn is_young(&self, cell: Cell) -> bool {
        cell.is_pointer() && cell.address() >= self.marks.base
    }

    /// Marks all the young cells that `root` reaches.
    #[inline]
    fn mark(&mut self, root: Cell) {
        if self.is_young(root) {
            self.mark_young(root);
        }
    }

    fn mark_young(&mut self, mut cell: Cell) {
        loop {
            let address = cell.address();
            // A cell may have been marked before, as a variable, and then what it holds is seen to.
            let (first, count) = match cell.tag() {
                tag::LIST => (address, 2),
                tag::REF => (address, 1),
                tag::ATTRIBUTED => (address, 1 + usize::from(self.heap.get(address) == cell)),
                _ if !self.marks.insert(address) => (address, 0),
                tag::STRUCTURE => (address + WORD, self.heap.get(address).functor().arity as usize),
                _ => {
                    (1..=self.heap.get(address).box_words())
                        .for_each(|word| _ = self.marks.insert(address + word * WORD));
                    (address, 0)
                }
            };
            // The first argument comes next and the last one waits, which keeps the stack short for a list.
            for (index, &inner) in self.heap.slice(first, count).iter().enumerate().rev() {
                if self.marks.insert(first + index * WORD) && self.is_young(inner) {
                    self.pending.push(inner);
                }
            }
            let Some(next) = self.pending.pop() else { return };
            cell = next;
        }
    }
}

/// Where the marked cells go.
struct Forwarding {
    marks: Bitmap,
    /// For each word of the bitmap, the new address of its first marked cell.
    starts: Vec<usize>,
    /// Nothing below this address moves.
    dense: usize,
}

impl Forwarding {
    fn new(marks: Bitmap) -> Forwarding {
        let mut next = marks.base;
        let place = |word: &u64| {
            let end = next + word.count_ones() as usize * WORD;
            std::mem::replace(&mut next, end)
        };
        let starts = marks.words.iter().map(place).collect();
        let dense = marks.base + marks.words.iter().take_while(|&&word| word == u64::MAX).count() * 64 * WORD;
        Forwarding { marks, starts, dense }
    }

    #[inline(always)]
    fn address(&self, address: usize) -> usize {
        if address < self.dense {
            return address;
        }
        let (word, bit) = self.marks.place(address);
        self.starts[word] + (self.marks.words[word] & (bit - 1)).count_ones() as usize * WORD
    }

    #[inline(always)]
    fn cell(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { Cell::pointer(self.address(cell.address()), cell.tag()) } else { cell }
    }

    fn update(&self, stack: &mut Stack, address: usize) {
        stack.set(address, self.cell(stack.get(address)));
    }

    fn slide(&self, heap: &mut Stack) {
        let (mut to, mut raw_until) = (self.marks.base, 0);
        self.marks.for_each(|from| {
            let cell = heap.get(from);
            if from < raw_until {
                heap.set(to, cell);
            } else {
                if cell.is_box_header() {
                    raw_until = from + (1 + cell.box_words()) * WORD;
                }
                heap.set(to, self.cell(cell));
            }
            to += WORD;
        });
        heap.top = to;
    }
}

/// The words that hold terms in use, other than the young cells.
struct Roots {
    slots: Bitmap,
    /// The environments whose callers have been seen to.
    followed: Bitmap,
    saved: Bitmap,
    /// The old cells that point to young ones.
    remembered: Vec<usize>,
}

impl Machine {
    /// Collects the young cells, at a trap.
    pub(super) fn collect(&mut self) {
        let (started, before) = (Instant::now(), self.heap.cells.top);
        let choicepoints: Vec<_> = self.choicepoints().collect();
        let mut roots = self.find_roots(&choicepoints);
        roots.remembered = self.tidy_trail(&choicepoints);
        let forwarding = Forwarding::new(self.mark(&roots));

        forwarding.slide(&mut self.heap.cells);
        roots.remembered.iter().for_each(|&address| forwarding.update(&mut self.heap.cells, address));
        roots.slots.for_each(|address| forwarding.update(&mut self.environments, address));
        roots.saved.for_each(|address| forwarding.update(&mut self.choices, address));
        let registers = self.x.slice_mut(self.x.base(), self.budget.live_registers);
        registers.iter_mut().chain(&mut self.heap.globals).for_each(|cell| *cell = forwarding.cell(*cell));
        self.forward_trail(&forwarding);
        self.squeeze_trail(&choicepoints);
        for &b in &choicepoints {
            self.set_choice(b, Choice::Heap, forwarding.address(self.choice(b, Choice::Heap)));
        }
        self.heap.old = self.heap.cells.top;
        self.cut_to(self.b);

        self.budget.lasting = 0..0;
        let totals = &mut self.budget.totals;
        totals.collections += 1;
        totals.collected_bytes += (before - self.heap.cells.top) as u64;
        totals.collection_time += started.elapsed();
    }

    fn find_roots(&mut self, choicepoints: &[usize]) -> Roots {
        let environments = || Bitmap::new(self.environments.base(), self.environment_top());
        let saved = Bitmap::new(self.choices.base(), self.b);
        let mut roots = Roots { slots: environments(), followed: environments(), saved, remembered: Vec::new() };
        self.follow_frames(&mut roots, (self.e, self.cp));
        for &b in choicepoints {
            let (alternative, start) = (self.alternative_of(b), self.choice(b, Choice::Previous));
            let (e, cp) = (self.choice(b, Choice::Environment), Pc(self.choice(b, Choice::Continuation)));
            if alternative == self.stubs.discard {
                continue;
            } else if self.stubs.contains(alternative) {
                (0..self.saved(b).len()).for_each(|index| _ = roots.saved.insert(start + index * WORD));
            } else {
                let live = self.liveness.at(alternative);
                let registers = self.liveness[live].registers.iter();
                registers.for_each(|&register| _ = roots.saved.insert(start + usize::from(register) * WORD));
            }
            self.follow_frames(&mut roots, alternative.owner(e, cp));
        }
        roots
    }

    fn follow_frames(&mut self, roots: &mut Roots, (mut e, mut pc): (usize, Pc)) {
        while pc != self.stubs.answer {
            let mut add = |slot| _ = roots.slots.insert(slot_address(e, slot));
            if pc == self.stubs.resume {
                let live = self.liveness.at(self.interrupted(e));
                (0..self.liveness[live].registers.len() as u32).for_each(|index| add(FIRST_REGISTER + index));
            } else {
                let live = self.liveness.at(pc);
                self.liveness[live].slots.iter().copied().for_each(add);
            }
            if !roots.followed.insert(Frame::Outer.at(e)) {
                return;
            }
            (e, pc) = self.caller(e, pc);
        }
    }

    /// Drops the entries that no backtracking needs: those for cells that it would free, and all but the first of
    /// the assignments to one place between two choicepoints. It gives the old cells that point to young ones.
    fn tidy_trail(&mut self, choicepoints: &[usize]) -> Vec<usize> {
        let (mut at, old, mut remembered) = (self.heap.trail.top, self.heap.old, Vec::new());
        for &b in choicepoints {
            let (bottom, boundary) = (self.choice(b, Choice::Trail), self.choice(b, Choice::Heap));
            let (trail, mut assigned) = (&mut self.heap.trail, FxHashMap::default());
            while at > bottom {
                let entry = trail.get(at - WORD);
                let words = if entry.tag() == trail::BINDING { 1 } else { 2 };
                at -= words * WORD;
                if entry.tag() != trail::GLOBAL && entry.address() < old {
                    let value = self.heap.cells.get(entry.address());
                    remembered.extend((value.is_pointer() && value.address() >= old).then_some(entry.address()));
                }
                if entry.tag() != trail::GLOBAL && entry.address() >= boundary {
                    trail.slice_mut(at, words).fill(DROPPED);
                } else if words == 2
                    && let Some(later) = assigned.insert(entry, at)
                {
                    trail.slice_mut(later, 2).fill(DROPPED);
                }
            }
        }
        remembered.sort_unstable();
        remembered.dedup();
        remembered
    }

    fn mark(&self, roots: &Roots) -> Bitmap {
        let (heap, trail) = (&self.heap.cells, &self.heap.trail);
        let mut marker = Marker { heap, marks: Bitmap::new(self.heap.old, heap.top), pending: Vec::new() };
        let registers = self.x.slice(self.x.base(), self.budget.live_registers);
        registers.iter().chain(&self.heap.globals).for_each(|&cell| marker.mark(cell));
        roots.remembered.iter().for_each(|&address| marker.mark(heap.get(address)));
        roots.slots.for_each(|address| marker.mark(self.environments.get(address)));
        roots.saved.for_each(|address| marker.mark(self.choices.get(address)));
        let mut at = trail.top;
        while at > trail.base() {
            at -= WORD;
            let entry = trail.get(at);
            if entry.tag() != trail::BINDING {
                at -= WORD;
                marker.mark(trail.get(at));
                if entry.tag() == trail::VALUE {
                    marker.mark(Cell::pointer(entry.address(), tag::REF));
                }
                // Undoing this entry makes an attributed variable unbound, and then its attributes count again.
                if trail.get(at) == entry {
                    marker.mark(Cell::pointer(entry.address() + WORD, tag::REF));
                }
            }
        }
        marker.marks
    }

    fn forward_trail(&mut self, forwarding: &Forwarding) {
        let trail = &mut self.heap.trail;
        let mut at = trail.top;
        while at > trail.base() {
            at -= WORD;
            let entry = trail.get(at);
            if entry.address() >= forwarding.marks.base && entry.tag() != trail::GLOBAL {
                trail
                    .set(at, if forwarding.marks.contains(entry.address()) { forwarding.cell(entry) } else { DROPPED });
            }
            if entry.tag() != trail::BINDING {
                at -= WORD;
                forwarding.update(trail, at);
            }
        }
    }

    fn squeeze_trail(&mut self, choicepoints: &[usize]) {
        let (mut from, mut to) = (self.heap.trail.base(), self.heap.trail.base());
        for b in choicepoints.iter().rev().map(Some).chain([None]) {
            let end = b.map_or(self.heap.trail.top, |&b| self.choice(b, Choice::Trail));
            while from < end {
                let word = self.heap.trail.get(from);
                self.heap.trail.set(to, word);
                (from, to) = (from + WORD, to + if word == DROPPED { 0 } else { WORD });
            }
            match b {
                Some(&b) => self.set_choice(b, Choice::Trail, to),
                None => self.heap.trail.top = to,
            }
        }
    }
}
