//! Sorting by the standard order of terms.
//!
//! Each key gets a 64-bit summary whose order agrees with the standard one, and the summaries are sorted as plain
//! numbers. Only keys with equal summaries are compared as terms, by a merge sort of our own: it can be interrupted,
//! and it tolerates cyclic terms, whose order is not total.

use std::cmp::Ordering;

use tain_vm::{Atom, Cell, Error, Heap, Machine, Result, View, atom};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] =
    &[("sort", 2, sort), ("msort", 2, msort), ("keysort", 2, keysort), ("sort", 4, sort_by)];

#[derive(Clone, Copy)]
pub struct Entry {
    summary: u64,
    pub item: Cell,
}

/// How to sort: by which argument of the items, counting from 1, or by the items themselves for 0.
#[derive(Clone, Copy)]
pub struct Order {
    pub key: usize,
    pub descending: bool,
}

/// Up to this many items are sorted without summaries.
const FEW: usize = 8;

/// How many levels of structure that all keys share are skipped when summarising them.
const SHARED_LEVELS: usize = 3;

fn text_summary(machine: &Machine, atom: Atom) -> u64 {
    let (text, mut start) = (machine.atoms.text(atom).as_bytes(), [0; 8]);
    start.iter_mut().zip(text).for_each(|(to, &byte)| *to = byte);
    u64::from_be_bytes(start) >> 3
}

#[inline]
fn summary(machine: &Machine, term: Cell) -> u64 {
    let (rank, value) = match machine.heap.view(term) {
        View::Var => (0, machine.heap.var_number(term) as u64),
        View::Float(value) if value.is_sign_negative() => (1, !value.to_bits() >> 3),
        View::Float(value) => (1, (value.to_bits() | 1 << 63) >> 3),
        View::Big if machine.heap.compare(&machine.atoms, term, Cell::int(0)).is_lt() => (2, 0),
        View::Int(value) => (3, (value - Cell::MIN_INT) as u64),
        View::Big => (4, 0),
        View::Atom(atom) => (5, text_summary(machine, atom)),
        View::Name => (6, 0),
        View::Compound(compound) => (7, (compound.arity as u64) << 37 | text_summary(machine, compound.name) >> 24),
    };
    rank << 61 | value
}

/// The first argument, if `term` has the same functor as `model`.
#[inline]
fn first_argument(heap: &Heap, term: Cell, model: Cell) -> Option<Cell> {
    let (term, model) = (heap.as_compound(term)?, heap.as_compound(model)?);
    term.is(model.name, model.arity).then(|| heap.arg(term, 0))
}

impl Order {
    #[inline]
    fn key(self, heap: &Heap, item: Cell) -> Cell {
        if self.key == 0 {
            item
        } else {
            heap.as_compound(item).map_or(item, |compound| heap.arg(compound, self.key - 1))
        }
    }

    #[inline]
    fn compare(self, machine: &Machine, left: Cell, right: Cell) -> Ordering {
        let heap = &machine.heap;
        let order = heap.compare(&machine.atoms, self.key(heap, left), self.key(heap, right));
        if self.descending { order.reverse() } else { order }
    }

    /// Whether two entries have identical keys.
    #[inline]
    pub fn same(self, heap: &Heap, left: &Entry, right: &Entry) -> bool {
        left.summary == right.summary && heap.identical(self.key(heap, left.item), self.key(heap, right.item))
    }

    /// Sorts `items`, which have the key argument, keeping the order of those with identical keys. It overwrites
    /// `items`.
    pub fn sort(self, machine: &Machine, items: &mut [Cell]) -> Result<Vec<Entry>> {
        let heap = &machine.heap;
        if items.len() > heap.room() / (2 * size_of::<Entry>()) {
            return Err(Error::memory());
        }
        let mut entries: Vec<_> = items.iter().map(|&item| Entry { summary: 0, item }).collect();
        let keys = items;
        keys.iter_mut().for_each(|key| *key = self.key(heap, *key));
        let mut levels = 0;
        while let Some(&model) = keys.first()
            && levels < SHARED_LEVELS
            && keys.iter().all(|&key| first_argument(heap, key, model).is_some())
        {
            keys.iter_mut().for_each(|key| *key = first_argument(heap, *key, model).unwrap_or(*key));
            levels += 1;
        }
        let flip = if self.descending { u64::MAX } else { 0 };
        entries.iter_mut().zip(keys.iter()).for_each(|(entry, &key)| entry.summary = summary(machine, key) ^ flip);
        entries.sort_by_key(|entry| entry.summary);
        let mut scratch = Vec::new();
        for ties in entries.chunk_by_mut(|left, right| left.summary == right.summary).filter(|ties| ties.len() > 1) {
            let is_exact = levels == 0 && matches!((ties[0].summary ^ flip) >> 61, 0 | 3);
            if !is_exact {
                self.merge_sort(machine, ties, &mut scratch)?;
            }
        }
        Ok(entries)
    }

    /// Recurses only as deep as the logarithm of the length.
    fn merge_sort(self, machine: &Machine, entries: &mut [Entry], left: &mut Vec<Entry>) -> Result<()> {
        let middle = entries.len() / 2;
        for half in [0..middle, middle..entries.len()].into_iter().filter(|half| half.len() > 1) {
            self.merge_sort(machine, &mut entries[half], left)?;
        }
        machine.poll()?;
        if self.compare(machine, entries[middle - 1].item, entries[middle].item).is_le() {
            return Ok(());
        }
        left.clear();
        left.extend_from_slice(&entries[..middle]);
        let (mut to, mut right) = (0, middle);
        for &entry in left.iter() {
            while right < entries.len() && self.compare(machine, entries[right].item, entry.item).is_lt() {
                entries[to] = entries[right];
                (to, right) = (to + 1, right + 1);
            }
            entries[to] = entry;
            to += 1;
        }
        Ok(())
    }

    /// Sorts a few items by insertion, and gives how many are left.
    fn sort_few(self, machine: &Machine, items: &mut [Cell], unique: bool) -> usize {
        let mut length = 0;
        for next in 0..items.len() {
            let (item, mut at, mut order) = (items[next], length, Ordering::Less);
            while at > 0 {
                order = self.compare(machine, items[at - 1], item);
                if order.is_le() {
                    break;
                }
                at -= 1;
            }
            if !(unique && order.is_eq()) {
                (at..length).rev().for_each(|from| items[from + 1] = items[from]);
                (items[at], length) = (item, length + 1);
            }
        }
        length
    }

    /// Sorts the list in the last argument but one, once `check` has passed each item, and unifies with the last.
    #[inline]
    fn answer(self, call: &mut Call, unique: bool, check: impl Fn(&Heap, Cell) -> Result<()>) -> Outcome {
        let (heap, result) = (&call.machine.heap, call.arity - 1);
        let (mut few, mut count, mut rest) = ([Cell::NIL; FEW], 0, call.arg(result - 1));
        while let Some((item, tail)) = heap.as_cons(rest).filter(|_| count < FEW) {
            (few[count], count, rest) = (item, count + 1, tail);
        }
        let mut many = if rest == Cell::NIL { Vec::new() } else { call.list(result - 1)? };
        let items = if many.is_empty() { &mut few[..count] } else { &mut many[..] };
        items.iter().try_for_each(|&item| check(heap, item))?;
        if !call.arg(result).is_var() {
            call.expect_partial_list(result)?;
            let given = std::iter::successors(heap.as_cons(call.arg(result)), |&(_, rest)| heap.as_cons(rest));
            let is_checked = |item: &Cell| result == 1 && !item.is_var();
            given.map(|(item, _)| item).filter(is_checked).try_for_each(|item| check(heap, item))?;
        }
        if items.len() <= FEW {
            let length = self.sort_few(call.machine, items, unique);
            return call.unify(result, &items[..length]);
        }
        let mut entries = self.sort(call.machine, items)?;
        if unique {
            entries.dedup_by(|left, right| self.same(heap, left, right));
        }
        let sorted = call.heap().new_list_with(entries.len(), Cell::NIL, |index, _| entries[index].item)?;
        call.unify(result, sorted)
    }
}

const WHOLE: Order = Order { key: 0, descending: false };
pub const BY_KEY: Order = Order { key: 1, descending: false };

/// `sort(+List, ?Sorted)`: the elements in the standard order, without repeats.
fn sort(call: &mut Call) -> Outcome {
    WHOLE.answer(call, true, |_, _| Ok(()))
}

/// `msort(+List, ?Sorted)`: the elements in the standard order, repeats included.
fn msort(call: &mut Call) -> Outcome {
    WHOLE.answer(call, false, |_, _| Ok(()))
}

pub fn expect_pair(heap: &Heap, item: Cell) -> Result<()> {
    heap.as_compound(item).filter(|pair| pair.is(atom::MINUS, 2)).map(drop).ok_or_else(|| Error::expected("pair", item))
}

/// `keysort(+Pairs, ?Sorted)`: `Key-Value` pairs in the order of their keys; equal keys keep their order.
fn keysort(call: &mut Call) -> Outcome {
    BY_KEY.answer(call, false, expect_pair)
}

/// `sort(+Key, +Order, +List, ?Sorted)`: sorts by argument `Key`, or whole for 0; `@<` and `@>` drop repeated keys.
fn sort_by(call: &mut Call) -> Outcome {
    let (key, position) = (call.length(0)?, call.arg(0));
    let (descending, unique) = match call.atom_text(1)? {
        "@<" | "<" => (false, true),
        "@=<" | "=<" => (false, false),
        "@>" | ">" => (true, true),
        "@>=" | ">=" => (true, false),
        _ => return Err(Error::domain("order", call.arg(1))),
    };
    Order { key, descending }.answer(call, unique, |heap, item| match heap.as_compound(item) {
        Some(compound) if compound.arity < key => Err(Error::existence("argument", position)),
        None if key > 0 => Err(Error::expected("compound", item)),
        _ => Ok(()),
    })
}
