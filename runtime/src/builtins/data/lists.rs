//! The list predicates that are much faster here than in Prolog, or that must notice a cyclic list.

use tain_vm::{Cell, Error, ListEnd};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("is_list", 1, is_list),
    ("length", 2, length),
    ("memberchk", 2, memberchk),
    ("$skip_list", 3, skip_list),
    ("$skip_elements", 4, skip_elements),
];

/// `is_list(@Term)`: the term is a list that ends in `[]`.
fn is_list(call: &mut Call) -> Outcome {
    Ok(call.machine.heap.skip_list(call.arg(0)).1 == ListEnd::Nil)
}

/// `length(?List, ?Length)`: the number of elements; with both open, it gives longer and longer lists.
fn length(call: &mut Call) -> Outcome {
    match (call.optional(1, Call::length)?, call.machine.heap.skip_list(call.arg(0))) {
        (_, (known, ListEnd::Nil)) => call.unify(1, known),
        (_, (_, ListEnd::Other(_))) => Err(Error::type_error("list", call.arg(0))),
        (Some(wanted), (known, ListEnd::Open(tail))) => {
            let (Some(missing), heap) = (wanted.checked_sub(known), call.heap()) else { return Ok(false) };
            let rest = heap.new_list_with(missing, Cell::NIL, |_, var| var)?;
            heap.bind(tail, rest);
            Ok(true)
        }
        (None, (_, ListEnd::Open(tail))) if tail == call.arg(1) => Err(Error::resource("finite_memory")),
        (None, (known, ListEnd::Open(tail))) => {
            let goal = call.structure("length_from", &[tail, Cell::int(known as i64), call.arg(1)])?;
            call.continue_with(goal)
        }
    }
}

/// `memberchk(?Element, ?List)`: unifies with the first element that it can.
fn memberchk(call: &mut Call) -> Outcome {
    let (wanted, list, heap) = (call.arg(0), call.arg(1), call.heap());
    let (shape, mut rest) = (heap.as_compound(wanted), list);
    // No finite list has more cells than the heap.
    for _ in 0..=heap.used() {
        let Some((element, tail)) = heap.as_cons(rest) else { break };
        if element == wanted {
            return Ok(true);
        }
        let may_unify = match (shape, heap.as_compound(element)) {
            (Some(left), Some(right)) if left.is(right.name, right.arity) => {
                let (left, right) = (heap.arg(left, 0), heap.arg(right, 0));
                left == right || !(left.is_immediate() && right.is_immediate())
            }
            (None, None) => !(wanted.is_immediate() && element.is_immediate()),
            _ => wanted.is_var() || element.is_var(),
        };
        if may_unify {
            let mark = heap.mark();
            let unifies = heap.unify(wanted, element);
            if unifies && !heap.has_woken_since(&mark) {
                heap.keep(mark);
                return Ok(true);
            }
            heap.undo(mark);
            if unifies {
                return leave_to_member(call, rest);
            }
        }
        rest = tail;
    }
    match rest {
        Cell::NIL => Ok(false),
        _ if rest.is_var() => leave_to_member(call, rest),
        _ => Err(Error::type_error("list", list)),
    }
}

/// A goal that a binding wakes may reject the element, and then the search must go on.
fn leave_to_member(call: &mut Call, rest: Cell) -> Outcome {
    let goal = call.structure("first_member", &[call.arg(0), rest])?;
    call.continue_with(goal)
}

/// From a term: the number of list cells that it starts with, and what follows them.
fn skip_list(call: &mut Call) -> Outcome {
    let (length, end) = call.machine.heap.skip_list(call.arg(0));
    let end = match end {
        ListEnd::Nil => Cell::NIL,
        ListEnd::Open(end) | ListEnd::Other(end) => end,
    };
    Ok(call.unify(1, length)? && call.unify(2, end)?)
}

/// From a count and a list: what is left of both once either runs out.
fn skip_elements(call: &mut Call) -> Outcome {
    let (mut count, mut list) = (call.length(0)?, call.arg(1));
    if count > call.heap().used() && matches!(call.heap().skip_list(list), (_, ListEnd::Other(_))) {
        return Err(Error::type_error("list", list));
    }
    while count > 0
        && let Some((_, tail)) = call.machine.heap.as_cons(list)
    {
        (count, list) = (count - 1, tail);
    }
    Ok(call.unify(2, count)? && call.unify(3, list)?)
}
