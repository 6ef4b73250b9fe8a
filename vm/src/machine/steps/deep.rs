//! Unifying two compound terms, for the common case: no attributes, no boxes, no great depth and no cycle.

use std::mem::MaybeUninit;

use crate::machine::dispatch::{Flow, Registers};
use crate::term::stack::WORD;
use crate::term::{Cell, tag};

/// The most compound terms that may wait for the rest of their arguments.
const MAX_DEPTH: usize = 32;

/// Where two runs of arguments start, and where the first ends.
type Runs = (usize, usize, usize);

impl Registers {
    /// The arguments of two compound terms of one kind, if their functors agree.
    #[inline(always)]
    fn argument_runs(&mut self, a: Cell, b: Cell) -> Option<Runs> {
        let (left, right) = (a.address(), b.address());
        if a.tag() == tag::LIST {
            return Some((left, right, left + 2 * WORD));
        }
        let header = self.read(left);
        (header == self.read(right))
            .then(|| (left + WORD, right + WORD, left + (1 + header.functor().arity as usize) * WORD))
    }

    /// Whatever it has bound before it hands over to the general path, that finds unified already.
    #[inline(always)]
    pub(in crate::machine) fn unify_compounds(&mut self, a: Cell, b: Cell) -> Flow {
        let Some((mut left, mut right, mut end)) = self.argument_runs(a, b) else { return Flow::Fail };
        let (mut waiting, mut depth) = ([MaybeUninit::<Runs>::uninit(); MAX_DEPTH], 0);
        // A tree has fewer compound terms than the heap has cells.
        let mut bytes_left = self.h - self.m().heap.cells.base();
        loop {
            let (a, b) = (self.read(left), self.read(right));
            (left, right) = (left + WORD, right + WORD);
            if a != b {
                let (a, b) = (self.deref(a), self.deref(b));
                match self.unify_shallow(a, b) {
                    Flow::Next => {}
                    Flow::Deep if depth == MAX_DEPTH || bytes_left == 0 => return Flow::General,
                    Flow::Deep => {
                        let Some(inner) = self.argument_runs(a, b) else { return Flow::Fail };
                        waiting[depth].write((left, right, end));
                        depth += usize::from(left != end);
                        ((left, right, end), bytes_left) = (inner, bytes_left - WORD);
                    }
                    flow => return flow,
                }
            }
            if left == end {
                let Some(outer) = depth.checked_sub(1) else { return Flow::Next };
                // SAFETY: every entry below `depth` has been written.
                ((left, right, end), depth) = (unsafe { waiting[outer].assume_init() }, outer);
            }
        }
    }
}
