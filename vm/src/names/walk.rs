//! What going up and going down share: the work still to do, and the watch for cycles and sharing.
//!
//! Both build their result from the top down. A slot that is still to be filled holds the subterm it is to be made
//! from, so the heap never holds a cell that is not a term.

use rustc_hash::FxHashMap;

use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, Heap, tag};

/// The work that a walk does before it starts to watch for repeats.
const UNWATCHED: usize = 1 << 14;

/// The traversal behind every built-in naming. It keeps its buffers from one use to the next.
#[derive(Default)]
pub struct Walk {
    /// The addresses of the slots still to be filled.
    pub(super) slots: Vec<usize>,
    work: usize,
    /// A subterm met earlier. Meeting it again shows a cycle or sharing, and every cycle comes back to one.
    landmark: Option<Cell>,
    next_landmark: usize,
    /// More work than any tree on the heap can take.
    most_work: usize,
    /// What each compound subterm became, once some are known to be shared.
    results: Option<FxHashMap<Cell, Cell>>,
    /// Whether the last name taken down mentioned an up or a down.
    pub met_operator: bool,
    /// Whether going up from what the last name gave would give another name, as with the name of a variable.
    pub lost_name: bool,
}

impl Walk {
    /// Fills the slots, and all that `step` adds, with what `step` makes of them. Gives `false` if a step gives
    /// nothing, or if `root` is cyclic.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        heap: &mut Heap,
        root: Cell,
        mut step: impl FnMut(&mut Walk, &mut Heap, Cell) -> Result<Option<Cell>>,
    ) -> Result<bool> {
        while let Some(slot) = self.slots.pop() {
            let source = heap.deref(heap.cells.get(slot));
            let watched = self.work > UNWATCHED && source.is_compound();
            if watched {
                if !self.watch(heap, root, source) {
                    return Ok(false);
                }
                if let Some(&result) = self.results.as_ref().and_then(|results| results.get(&source)) {
                    heap.cells.set(slot, result);
                    continue;
                }
            }
            let Some(result) = step(self, heap, source)? else { return Ok(false) };
            heap.cells.set(slot, result);
            if watched && let Some(results) = &mut self.results {
                results.insert(source, result);
            }
        }
        self.results = None;
        if self.slots.capacity() > UNWATCHED {
            self.slots = Vec::new();
        }
        Ok(true)
    }

    pub(super) fn start(&mut self, heap: &Heap) {
        self.slots.clear();
        (self.work, self.landmark, self.next_landmark, self.most_work) = (0, None, 0, heap.used());
        (self.results, self.met_operator, self.lost_name) = (None, false, false);
    }

    /// Says whether the walk may go on, which it may unless `root` has turned out to be cyclic.
    fn watch(&mut self, heap: &Heap, root: Cell, source: Cell) -> bool {
        if self.results.is_some() {
            return true;
        }
        if self.landmark == Some(source) || self.work > self.most_work {
            self.results = Some(FxHashMap::default());
            return heap.is_acyclic(root);
        }
        if self.work > self.next_landmark {
            (self.landmark, self.next_landmark) = (Some(source), 2 * self.work);
        }
        true
    }

    #[inline(always)]
    pub(super) fn count(&mut self, arguments: usize) {
        self.work += arguments;
    }

    /// Gives what `shortcut` makes of `source`, or else `source` itself, for the slot at `address` to hold for now.
    #[inline(always)]
    pub(super) fn defer(&mut self, address: usize, source: Cell, shortcut: impl Fn(Cell) -> Option<Cell>) -> Cell {
        shortcut(source).unwrap_or_else(|| {
            self.slots.push(address);
            source
        })
    }

    /// A list of `length` slots, to be filled from the elements that `list` starts with, that ends in `tail`.
    pub(super) fn defer_list(&mut self, heap: &mut Heap, list: Cell, length: usize, tail: Cell) -> Result<Cell> {
        self.count(length);
        let start = heap.allocate(2 * length)?;
        let mut rest = list;
        for index in 0..length {
            let (at, (head, more)) = (start + 2 * index * WORD, heap.as_cons(rest).unwrap_or((rest, rest)));
            self.slots.push(at);
            heap.cells.set(at, head);
            heap.cells.set(at + WORD, if index + 1 < length { Cell::pointer(at + 2 * WORD, tag::LIST) } else { tail });
            rest = more;
        }
        Ok(if length == 0 { tail } else { Cell::pointer(start, tag::LIST) })
    }
}
