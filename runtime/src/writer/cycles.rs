//! Finding the cycles of a term.

use rustc_hash::FxHashMap;
use tain_vm::{Cell, Heap};

/// Notices, in constant time and space for each step, that a depth-first walk is going round a cycle.
///
/// Such a walk follows one periodic path for ever, so it meets again its ancestor at the last depth that is a power
/// of two (Brent's method).
pub struct CycleWatch([Cell; usize::BITS as usize]);

impl Default for CycleWatch {
    fn default() -> CycleWatch {
        CycleWatch([Cell::NIL; _])
    }
}

impl CycleWatch {
    /// Whether `compound`, entered at `depth`, is seen to be its own ancestor. The root is at depth 1.
    #[inline]
    pub fn closes_cycle(&mut self, compound: Cell, depth: usize) -> bool {
        if depth.is_power_of_two() {
            self.0[depth.ilog2() as usize] = compound;
        }
        depth > 1 && self.0[(depth - 1).ilog2() as usize] == compound
    }
}

/// Compound subterms of `term` such that every cycle goes through one of them.
pub fn cycle_points(heap: &Heap, term: Cell) -> Vec<Cell> {
    let mut is_open = FxHashMap::default();
    let mut points = Vec::new();
    let mut pending = vec![(heap.deref(term), false)];
    while let Some((cell, is_leaving)) = pending.pop() {
        let Some(compound) = heap.as_compound(cell) else { continue };
        match is_open.insert(cell, false) {
            Some(true) if !is_leaving => points.push(cell),
            Some(_) => {}
            None => {
                is_open.insert(cell, true);
                pending.push((cell, true));
                pending.extend(heap.args(compound).rev().filter(|arg| arg.is_compound()).map(|arg| (arg, false)));
            }
        }
    }
    points
}
