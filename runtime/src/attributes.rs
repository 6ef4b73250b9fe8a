//! A variable's attributes, which are a chain `att(Module, Value, More)` that ends in `[]`.
//!
//! A chain is never changed in place, since a pending wake-up or a user's `get_attrs/2` may hold it.

use smallvec::SmallVec;
use tain_vm::{Atom, Cell, Heap, Result, atom};

/// The module, the value and the rest of the chain, for each attribute of `var`.
#[inline]
fn chain(heap: &Heap, var: Cell) -> impl Iterator<Item = [Cell; 3]> {
    let first = heap.attributes(var).and_then(|first| heap.unpack(first, atom::ATT));
    // The bound matters only if `setarg/3` has tied the chain into a circle.
    std::iter::successors(first, |&[_, _, more]| heap.unpack(more, atom::ATT)).take(heap.used())
}

#[inline]
pub fn get(heap: &Heap, var: Cell, module: Atom) -> Option<Cell> {
    chain(heap, var).find(|&[key, ..]| key == module.into()).map(|[_, value, _]| value)
}

/// Replaces an attribute where it stands, adds it at the end, or with no value removes it.
pub fn set(heap: &mut Heap, var: Cell, module: Atom, value: Option<Cell>) -> Result<()> {
    let (mut before, mut rest) = (SmallVec::<[_; 4]>::new(), Cell::NIL);
    for [key, value, more] in chain(heap, var) {
        if key == module.into() {
            rest = more;
            break;
        }
        before.push((key, value));
    }
    for (key, value) in value.map(|value| (module.into(), value)).into_iter().chain(before.into_iter().rev()) {
        rest = heap.new_compound(atom::ATT, &[key, value, rest])?;
    }
    heap.set_attributes(var, rest)
}
