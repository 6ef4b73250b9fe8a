//! `dif/2`, and the other predicates that ask what unifying two terms would bind.
//!
//! A pending constraint is `dif(Equations, A, B)`: `A` and `B` are identical once all of `Equations` are. It is in the
//! attribute `dif`, a list, of each variable that is a side of an equation. A wake-up looks no further than the first
//! equation that is still open, so binding the variables of two long terms one by one takes linear time.

use smallvec::SmallVec;
use tain_vm::{Atom, Cell, Heap, Result, atom};

use crate::attributes;
use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] =
    &[("dif", 2, dif), ("$wake_dif", 2, wake), ("unifiable", 3, unifiable), ("?=", 2, is_decided)];

type Bindings = SmallVec<[[Cell; 2]; 2]>;

/// The atom `dif`, which is wanted too often to be looked up each time.
#[derive(Default)]
struct Key(Option<Atom>);

impl Extension for Key {}

fn key(call: &mut Call) -> Atom {
    *call.state.extensions.get::<Key>().0.get_or_insert_with(|| call.machine.atoms.intern_static("dif"))
}

/// The variables that unifying two dereferenced terms would bind, with their values, if the terms unify.
#[inline]
fn unifier(heap: &mut Heap, left: Cell, right: Cell) -> Option<Bindings> {
    if left.is_immediate() && right.is_immediate() {
        return (left == right).then(Bindings::new);
    }
    let mark = heap.mark();
    let bindings = heap
        .unify(left, right)
        .then(|| heap.bound_since(&mark).into_iter().map(|var| [var, heap.deref(var)]).collect());
    heap.undo(mark);
    bindings
}

fn equations(heap: &mut Heap, bindings: &Bindings, rest: Cell) -> Result<Cell> {
    bindings.iter().rev().try_fold(rest, |rest, sides| {
        let equation = heap.new_compound(atom::EQUALS, sides)?;
        heap.new_cons(equation, rest)
    })
}

/// Adds `constraints`, given oldest last, to those of `var`.
fn attach(heap: &mut Heap, key: Atom, var: Cell, constraints: &[Cell]) -> Result<()> {
    let old = attributes::get(heap, var, key).unwrap_or(Cell::NIL);
    if constraints.is_empty() || heap.as_cons(old).is_some_and(|(newest, _)| [newest] == constraints) {
        return Ok(());
    }
    let new = heap.new_partial_list(constraints, old)?;
    attributes::set(heap, var, key, Some(new))
}

fn watch(heap: &mut Heap, key: Atom, bindings: &Bindings, constraint: Cell) -> Result<()> {
    bindings.iter().flatten().filter(|side| side.is_var()).try_for_each(|&var| attach(heap, key, var, &[constraint]))
}

/// `dif(?A, ?B)`: the terms are different, now and whatever is bound later.
fn dif(call: &mut Call) -> Outcome {
    let (left, right, key, heap) = (call.arg(0), call.arg(1), key(call), call.heap());
    let Some(bindings) = unifier(heap, left, right) else { return Ok(true) };
    if bindings.is_empty() {
        return Ok(false);
    }
    let equations = equations(heap, &bindings, Cell::NIL)?;
    let constraint = heap.new_compound(key, &[equations, left, right])?;
    watch(heap, key, &bindings, constraint).map(|()| true)
}

enum Verdict {
    Holds,
    Open,
    Violated,
}

/// Drops the leading equations of `constraint` that have become identities.
#[inline]
fn review(heap: &mut Heap, key: Atom, constraint: Cell) -> Result<Verdict> {
    let Some(constraint_term) = heap.as_compound(constraint) else { return Ok(Verdict::Holds) };
    let first = heap.arg(constraint_term, 0);
    let mut rest = first;
    let verdict = loop {
        let Some((equation, later)) = heap.as_cons(rest) else {
            return Ok(if rest == Cell::NIL { Verdict::Violated } else { Verdict::Holds });
        };
        let Some([left, right]) = heap.unpack(equation, atom::EQUALS) else { return Ok(Verdict::Holds) };
        if left != right && (left.is_var() || right.is_var()) {
            break Verdict::Open;
        } else if left.is_immediate() && right.is_immediate() && left != right {
            break Verdict::Holds;
        }
        let Some(bindings) = unifier(heap, left, right) else {
            rest = Cell::TRUE;
            break Verdict::Holds;
        };
        watch(heap, key, &bindings, constraint)?;
        rest = equations(heap, &bindings, later)?;
    };
    if rest != first {
        heap.set_arg(constraint_term, 0, rest)?;
    }
    Ok(verdict)
}

/// Takes only as long as the shorter list.
fn is_longer(heap: &Heap, left: Cell, right: Cell) -> bool {
    let tails = |list| std::iter::successors(Some(list), |&list| Some(heap.as_cons(list)?.1)).take(heap.used());
    tails(left).zip(tails(right)).last().is_some_and(|(rest, _)| heap.as_cons(rest).is_some())
}

/// Reviews the constraints of a variable that has been bound to a value, and hands them on if that is a variable.
fn wake(call: &mut Call) -> Outcome {
    let (mut rest, value, key, heap) = (call.arg(0), call.arg(1), key(call), call.heap());
    if value.is_var() {
        // Only a constraint that is on both variables can have changed, so the longer list is kept unseen.
        let other = attributes::get(heap, value, key).unwrap_or(Cell::NIL);
        if is_longer(heap, rest, other) {
            attributes::set(heap, value, key, Some(std::mem::replace(&mut rest, other)))?;
        }
    }
    let mut open = SmallVec::<[Cell; 8]>::new();
    for _ in 0..heap.used() {
        let Some((constraint, more)) = heap.as_cons(rest) else { break };
        match review(heap, key, constraint)? {
            Verdict::Violated => return Ok(false),
            Verdict::Open if value.is_var() => open.push(constraint),
            Verdict::Open | Verdict::Holds => {}
        }
        rest = more;
    }
    attach(heap, key, heap.deref(value), &open).map(|()| true)
}

/// `unifiable(@A, @B, -Unifier)`: the list of `Var = Value` that unifying the terms would bind.
fn unifiable(call: &mut Call) -> Outcome {
    let (left, right, heap) = (call.arg(0), call.arg(1), call.heap());
    let Some(mut bindings) = unifier(heap, left, right) else { return Ok(false) };
    bindings.reverse();
    let list = equations(heap, &bindings, Cell::NIL)?;
    call.unify(2, list)
}

/// `?=(@A, @B)`: the terms are identical or do not unify, so no binding can change how they compare.
fn is_decided(call: &mut Call) -> Outcome {
    let (left, right) = (call.arg(0), call.arg(1));
    Ok(unifier(call.heap(), left, right).is_none_or(|bindings| bindings.is_empty()))
}
