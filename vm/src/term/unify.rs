//! Unification.

use rustc_hash::FxHashSet;

use super::cell::{Cell, tag};
use super::heap::Heap;
use super::stack::WORD;

/// Ends a walk over two terms that are cyclic, or share subterms heavily.
///
/// A walk over trees meets no more arguments than the heap has cells. Past that count it remembers some of the pairs
/// that it has met, and takes a pair met again as settled.
pub(super) struct Revisits {
    free_steps: usize,
    seen: Option<FxHashSet<(Cell, Cell)>>,
    /// The arguments met since a pair was last remembered.
    unremembered: usize,
}

/// Remembering one pair for this many arguments keeps the table smaller than the terms.
const REMEMBER_EVERY: usize = 32;

impl Revisits {
    #[inline]
    pub fn new(heap: &Heap) -> Revisits {
        Revisits { free_steps: heap.used(), seen: None, unremembered: 0 }
    }

    /// For a walk that visits a shared term as often as it occurs.
    pub fn ignored() -> Revisits {
        Revisits { free_steps: usize::MAX, seen: None, unremembered: 0 }
    }

    #[inline]
    pub fn is_repeat(&mut self, left: Cell, right: Cell, arity: usize) -> bool {
        if self.free_steps >= arity {
            self.free_steps -= arity;
            return false;
        }
        self.remember(left, right, arity)
    }

    #[cold]
    fn remember(&mut self, left: Cell, right: Cell, arity: usize) -> bool {
        let seen = self.seen.get_or_insert_default();
        if seen.contains(&(left, right)) {
            return true;
        }
        self.unremembered += arity;
        if self.unremembered >= REMEMBER_EVERY {
            self.unremembered = 0;
            seen.insert((left, right));
        }
        false
    }
}

impl Heap {
    /// Unifies two terms, with the occurs check if the flag is set. Failure leaves some bindings in place, for
    /// backtracking or [`Heap::undo`] to take back.
    #[inline]
    pub fn unify(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_inline(left, right)
    }

    /// Unifies a built-in's dereferenced argument with its result. Mostly that binds a plain variable.
    #[inline(always)]
    pub fn unify_result(&mut self, argument: Cell, result: Cell) -> bool {
        let result = self.deref(result);
        if argument.tag() != tag::REF || result.tag() == tag::REF || self.occurs_check {
            return self.unify_apart(argument, result);
        }
        self.bind_quietly(argument, result);
        true
    }

    #[inline(never)]
    fn unify_apart(&mut self, left: Cell, right: Cell) -> bool {
        self.unify_inline(left, right)
    }

    #[inline(always)]
    pub(crate) fn unify_inline(&mut self, left: Cell, right: Cell) -> bool {
        if self.occurs_check {
            return self.unify_with_occurs_check(left, right);
        }
        let (left, right) = (self.deref(left), self.deref(right));
        self.unify_shallow::<false>(left, right).unwrap_or_else(|| self.unify_compounds::<false>(left, right))
    }

    pub fn unify_with_occurs_check(&mut self, left: Cell, right: Cell) -> bool {
        let (left, right) = (self.deref(left), self.deref(right));
        self.unify_shallow::<true>(left, right).unwrap_or_else(|| self.unify_compounds::<true>(left, right))
    }

    /// Unifies two dereferenced terms, unless they are distinct compound terms of one kind.
    #[inline(always)]
    fn unify_shallow<const CHECK: bool>(&mut self, left: Cell, right: Cell) -> Option<bool> {
        if left == right {
            return Some(true);
        }
        let (var, value) = match (left.is_var(), right.is_var()) {
            // A plain variable gives way to an attributed one, and otherwise the younger to the older.
            (true, true) if (left.tag(), right.0) < (right.tag(), left.0) => (left, right),
            (_, true) => (right, left),
            (true, false) => (left, right),
            _ if left.tag() != right.tag() => return Some(false),
            _ if left.is_compound() => return None,
            _ => return Some(left.tag() == tag::BOX && self.box_cells(left) == self.box_cells(right)),
        };
        if CHECK && value.is_compound() && self.occurs_in(var, value) {
            return Some(false);
        }
        self.bind(var, value);
        Some(true)
    }

    /// Where the arguments of two compound terms of one kind start, and their number, if the functors agree.
    #[inline(always)]
    pub(super) fn argument_pairs(&self, left: Cell, right: Cell) -> Option<(usize, usize, usize)> {
        if left.tag() == tag::LIST {
            return Some((left.address(), right.address(), 2));
        }
        let header = self.cells.get(left.address());
        (header == self.cells.get(right.address()))
            .then(|| (left.address() + WORD, right.address() + WORD, header.functor().arity as usize))
    }

    fn unify_compounds<const CHECK: bool>(&mut self, left: Cell, right: Cell) -> bool {
        let Some((mut left_at, mut right_at, mut count)) = self.argument_pairs(left, right) else { return false };
        let mut revisits = Revisits::new(self);
        self.pairs.clear();
        loop {
            while count > 0 {
                let (left, right) = (self.deref(self.cells.get(left_at)), self.deref(self.cells.get(right_at)));
                (left_at, right_at, count) = (left_at + WORD, right_at + WORD, count - 1);
                match self.unify_shallow::<CHECK>(left, right) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => {
                        let Some(inner) = self.argument_pairs(left, right) else { return false };
                        if revisits.is_repeat(left, right, inner.2) {
                            continue;
                        } else if count > 0 {
                            self.pairs.push((left_at, right_at, count));
                        }
                        (left_at, right_at, count) = inner;
                    }
                }
            }
            let Some(outer) = self.pairs.pop() else { return true };
            (left_at, right_at, count) = outer;
        }
    }
}
