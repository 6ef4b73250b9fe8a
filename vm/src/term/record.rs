//! Terms kept outside the heap: clauses, answers, exceptions in flight.
//!
//! A record is a piece of heap whose addresses count from its own start, with its roots in the first cells. Putting
//! one back is a single pass that adds the new start to each address.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atom::{self, Atom};
use super::cell::{Cell, Functor, Name, Symbol, tag};
use super::error::{Error, Result};
use super::heap::Heap;
use super::number::Number;
use super::stack::WORD;

/// Some terms that may share variables. Two records captured from trees are equal exactly when those are variants.
///
/// A record does not pin its atoms: whoever keeps one shows it to the atom collector.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub struct Record(Box<[Cell]>);

/// A position in a record. The roots are at 0, 1, and so on.
pub type Slot = usize;

/// What stands at a position in a record.
#[derive(Clone, Debug)]
pub enum RecordView {
    /// A variable, known by the one slot that all its occurrences lead to.
    Var(Slot),
    /// An atom, a small integer or an unboxed name.
    Immediate(Cell),
    /// A boxed number, under this many quotes.
    Boxed(Number, u32),
    /// A compound term, with the slot of its first argument.
    Compound(Functor, Slot),
}

/// The roots of a record that has been put on the heap.
#[derive(Clone, Copy)]
pub struct Roots(pub(crate) usize);

impl Roots {
    #[inline]
    pub fn get(self, heap: &Heap, index: usize) -> Cell {
        heap.deref(heap.cells.get(self.0 + index * WORD))
    }
}

impl Record {
    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }

    /// The memory that the record holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0) + 2 * WORD
    }

    /// The number of roots: the cells before the first that a root points to.
    pub fn root_count(&self) -> usize {
        let (mut count, mut end) = (0, self.0.len());
        while count < end {
            if self.0[count].is_pointer() && self.0[count].tag() != tag::REF {
                end = end.min(self.0[count].address() / WORD);
            }
            count += 1;
        }
        count
    }

    /// The functors of its structures, in no order.
    pub fn functors(&self) -> impl Iterator<Item = Functor> {
        let mut next = 0;
        let cells = std::iter::from_fn(move || {
            let cell = *self.0.get(next)?;
            next += 1 + if cell.is_box_header() { cell.box_words() } else { 0 };
            Some(cell)
        });
        cells.filter(|cell| cell.tag() == tag::HEADER && !cell.is_box_header()).map(Cell::functor)
    }

    pub fn view(&self, slot: Slot) -> RecordView {
        let cell = self.0[slot];
        let target = cell.address() / WORD;
        match cell.tag() {
            tag::REF | tag::ATTRIBUTED => RecordView::Var(target),
            tag::LIST => RecordView::Compound(Functor::LIST, target),
            tag::STRUCTURE => RecordView::Compound(self.0[target].functor(), target + 1),
            tag::BOX => RecordView::Boxed(Number::unboxed(&self.0[target..]), self.0[target].level()),
            _ => RecordView::Immediate(cell),
        }
    }
}

/// Makes a record from the top down. Every slot holds `[]` until it is set.
#[derive(Default)]
pub struct RecordBuilder(Vec<Cell>);

impl RecordBuilder {
    /// Begins a new record with this many roots.
    pub fn start(&mut self, roots: usize) {
        self.0.clear();
        self.0.resize(roots, Cell::NIL);
    }

    #[inline]
    pub fn set_immediate(&mut self, slot: Slot, cell: Cell) {
        assert!(cell.is_immediate());
        self.0[slot] = cell;
    }

    /// Puts at `slot` the variable whose first occurrence was put at `home`; a new one if the two are the same.
    #[inline]
    pub fn set_var(&mut self, slot: Slot, home: Slot) {
        let var = Cell::pointer(home * WORD, tag::REF);
        self.0[slot] = var;
        assert!(self.0[home] == var);
    }

    /// Puts at `slot` a number under `level` quotes.
    pub fn set_number(&mut self, slot: Slot, number: &Number, level: u32) {
        let immediate = match *number {
            Number::Int(value) if level == 0 => Cell::try_int(value),
            Number::Int(value) => Cell::try_name(&Name { symbol: Symbol::Number(Number::Int(value)), level }),
            _ => None,
        };
        self.0[slot] = immediate.unwrap_or(Cell::pointer(self.0.len() * WORD, tag::BOX));
        if immediate.is_none() {
            self.0.extend(number.boxed(level));
        }
    }

    /// Puts at `slot` a compound term of at least one argument, and gives the slot of the first.
    #[inline]
    pub fn set_compound(&mut self, slot: Slot, name: Atom, arity: usize) -> Slot {
        let is_list = name == atom::DOT && arity == 2;
        self.0[slot] = Cell::pointer(self.0.len() * WORD, if is_list { tag::LIST } else { tag::STRUCTURE });
        if !is_list {
            self.0.push(Cell::header(Functor::new(name, arity)));
        }
        let first = self.0.len();
        self.0.resize(first + arity, Cell::NIL);
        first
    }

    pub fn finish(&mut self) -> Record {
        Record(self.0.as_slice().into())
    }
}

impl Heap {
    /// Records `roots`. Without `attributes`, an attributed variable becomes a plain one.
    pub fn capture(&mut self, roots: &[Cell], attributes: bool) -> Result<Record> {
        self.with_copy(roots, attributes, |_, cells| Ok(Record(cells.into())))
    }

    /// Records the arguments of `head` and then `body`, without attributes.
    #[inline]
    pub fn capture_clause(&mut self, head: Cell, body: Cell) -> Result<Record> {
        let arguments = self.as_compound(head).map_or(&[][..], |head| self.cells.slice(head.arguments, head.arity));
        let mut roots = Vec::with_capacity(arguments.len() + 1);
        roots.extend(arguments.iter().map(|&argument| self.deref(argument)));
        roots.push(body);
        // Constants are their own record.
        if roots.iter().all(|root| root.is_immediate()) {
            Ok(Record(roots.into()))
        } else {
            self.capture(&roots, false)
        }
    }

    /// A copy of `term` with new variables.
    pub fn copy(&mut self, term: Cell, attributes: bool) -> Result<Cell> {
        self.with_copy(&[term], attributes, |heap, cells| Ok(heap.paste_cells(cells)?.get(heap, 0)))
    }

    /// Shows `use_cells` the cells that [`Heap::capture`] would record, without allocating them.
    #[inline]
    pub fn with_copy<T>(
        &mut self,
        roots: &[Cell],
        attributes: bool,
        use_cells: impl FnOnce(&mut Heap, &[Cell]) -> Result<T>,
    ) -> Result<T> {
        let mut cells = std::mem::take(&mut self.copied);
        cells.clear();
        let result = self.copy_out(&mut cells, roots, attributes).and_then(|()| use_cells(self, &cells));
        if cells.capacity() <= 1 << 16 {
            self.copied = cells;
        }
        result
    }

    /// Puts a copy of `record` on the heap.
    #[inline]
    pub fn paste(&mut self, record: &Record) -> Result<Roots> {
        self.paste_cells(&record.0)
    }

    /// Puts a copy of `record` on the heap, and gives its first root.
    #[inline]
    pub fn paste_term(&mut self, record: &Record) -> Result<Cell> {
        Ok(self.paste(record)?.get(self, 0))
    }

    #[inline]
    pub(crate) fn paste_cells(&mut self, cells: &[Cell]) -> Result<Roots> {
        let start = self.allocate(cells.len())?;
        Ok(self.paste_at(start, cells))
    }

    /// Puts a copy of a record's cells in room that has been taken for it.
    #[inline]
    pub(crate) fn paste_at(&mut self, start: usize, cells: &[Cell]) -> Roots {
        let target = self.cells.slice_mut(start, cells.len());
        // Few records have boxes, and without them this has no branch, so that it moves several cells at a time.
        let mut boxes = 0;
        for (to, cell) in target.iter_mut().zip(cells) {
            let is_pointer = ((cell.tag() + tag::MASK - tag::BOX) >> 3).wrapping_sub(1);
            *to = Cell(cell.0.wrapping_add(start as u64 & is_pointer));
            boxes |= ((cell.0 ^ Cell::FLOAT_HEADER.0) & 15).wrapping_sub(1);
        }
        let mut at = 0;
        while boxes >> 63 == 1 && at < cells.len() {
            let cell = cells[at];
            target[at] = Cell(cell.0 + if cell.is_pointer() { start as u64 } else { 0 });
            at += 1;
            if cell.is_box_header() {
                let raw = at..at + cell.box_words();
                at = raw.end;
                target[raw.clone()].copy_from_slice(&cells[raw]);
            }
        }
        Roots(start)
    }

    /// Appends copies of `roots` to `out`.
    #[inline]
    pub(super) fn copy_out(&mut self, out: &mut Vec<Cell>, roots: &[Cell], attributes: bool) -> Result<()> {
        let start = out.len();
        // A copy that outgrows the whole heap has met a cycle or much sharing: start again and keep the sharing.
        let tree_limit = start + roots.len() + self.used().max(1 << 12);
        if !self.copy_breadth_first(out, roots, attributes, tree_limit, None) {
            out.truncate(start);
            // The table of what has been copied takes up to three times the room of the copy.
            let limit = start + self.room() / (4 * WORD);
            if !self.copy_breadth_first(out, roots, attributes, limit, Some(&mut FxHashMap::default())) {
                out.truncate(start);
                return Err(Error::memory());
            }
        }
        if out.len() - start > self.room() / WORD {
            out.truncate(start);
            return Err(Error::memory());
        }
        if self.has_lazy_values {
            self.has_copied_handle |= out[start..].iter().any(|cell| cell.as_handle().is_some());
        }
        Ok(())
    }

    /// Copies until `out` is `limit` long, and says whether that was enough.
    #[inline]
    fn copy_breadth_first(
        &mut self,
        out: &mut Vec<Cell>,
        roots: &[Cell],
        attributes: bool,
        limit: usize,
        mut shared: Option<&mut FxHashMap<Cell, Cell>>,
    ) -> bool {
        let mut forwarded = SmallVec::<[Cell; 16]>::new();
        let mut at = out.len();
        out.extend(roots.iter().copied());
        while at < out.len() && out.len() <= limit {
            let cell = self.deref(out[at]);
            let fresh = Cell::pointer(out.len() * WORD, cell.tag());
            out[at] = match cell.tag() {
                tag::INT | tag::SYMBOL => cell,
                tag::HEADER => cell.forwarded().unwrap_or(cell),
                tag::REF | tag::ATTRIBUTED => {
                    let keep = attributes && cell.is_attributed();
                    let copy = if keep { fresh } else { Cell::pointer(at * WORD, tag::REF) };
                    if keep {
                        out.extend([Cell::forward(copy), self.cells.get(cell.address() + WORD)]);
                    }
                    self.cells.set(cell.address(), Cell::forward(copy));
                    forwarded.push(cell);
                    copy
                }
                _ => match shared.as_mut().map_or(fresh, |shared| *shared.entry(cell).or_insert(fresh)) {
                    earlier if earlier != fresh => earlier,
                    _ => {
                        let words = match cell.tag() {
                            tag::LIST => 2,
                            tag::STRUCTURE => 1 + self.open(cell).arity,
                            _ => self.box_cells(cell).len(),
                        };
                        out.extend(self.cells.slice(cell.address(), words).iter().copied());
                        fresh
                    }
                },
            };
            at += 1 + if out[at].is_box_header() { out[at].box_words() } else { 0 };
        }
        for var in forwarded {
            self.cells.set(var.address(), var);
        }
        at >= out.len()
    }
}
