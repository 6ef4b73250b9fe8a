//! Moving terms between the compiler's trees and the machine's heap.

use bumpalo::Bump;
use tain_compiler::term::{Kind, Term, decode};
use tain_vm::{Cell, Heap, Name, Result, Symbol};

/// Builds `term` on the heap. `variables` has the cell of each of its variables by number, and gains those that are
/// missing.
pub fn to_heap(heap: &mut Heap, term: Term, variables: &mut Vec<Cell>) -> Result<Cell> {
    let mut fault = None;
    let cell = term.fold(|term, arguments| {
        let built = match term.kind {
            Kind::Immediate(cell) => Ok(cell),
            Kind::Compound(name, _) => heap.new_compound(name, arguments),
            Kind::Boxed(boxed) if boxed.level == 0 => heap.new_number(&boxed.number()),
            Kind::Boxed(boxed) => heap.new_name(&Name { symbol: Symbol::Number(boxed.number()), level: boxed.level }),
            Kind::Var(var) => (variables.len()..=var.0 as usize)
                .try_for_each(|_| heap.new_var().map(|cell| variables.push(cell)))
                .map(|()| variables[var.0 as usize]),
        };
        built.unwrap_or_else(|error| {
            fault = Some(error);
            Cell::NIL
        })
    });
    fault.map_or(Ok(cell), Err)
}

/// The tree of a heap term, with its variables numbered as [`Heap::variables`] lists them, and how many those are.
pub fn from_heap<'a>(heap: &mut Heap, arena: &'a Bump, cell: Cell) -> Result<(Term<'a>, u32)> {
    heap.expect_tree(cell)?;
    let (roots, variables) = decode(arena, &heap.capture(&[cell], false)?, 1);
    Ok((roots[0], variables))
}
