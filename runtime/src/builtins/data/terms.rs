//! Taking terms apart, testing and changing them.

use smallvec::SmallVec;
use tain_vm::{Cell, Compound, Error, Heap, Result, Symbol, View, atom};

use super::copy::copy;
use crate::call::{Builtin, Call, Outcome};
use crate::writer::number_text;

pub const BUILTINS: &[Builtin] = &[
    ("=..", 2, univ),
    ("compound_name_arguments", 3, compound_name_arguments),
    ("term_variables", 2, term_variables),
    ("term_variables", 3, term_variables),
    ("ground", 1, ground),
    ("acyclic_term", 1, acyclic_term),
    ("same_term", 2, same_term),
    ("subsumes_term", 2, subsumes_term),
    ("=@=", 2, variant),
    ("unify_with_occurs_check", 2, unify_with_occurs_check),
    ("numbervars", 3, numbervars),
    ("term_hash", 2, term_hash),
    ("setarg", 3, setarg),
    ("nb_setarg", 3, nb_setarg),
];

/// `?Term =.. ?List`: the list is the term's name followed by its arguments.
fn univ(call: &mut Call) -> Outcome {
    call.expect_partial_list(1)?;
    let term = call.arg(0);
    if !term.is_var() {
        let list = match call.heap().as_compound(term) {
            Some(compound) => {
                let arguments = argument_list(call.heap(), compound)?;
                call.heap().new_cons(compound.name.into(), arguments)?
            }
            None => call.heap().new_cons(term, Cell::NIL)?,
        };
        return call.unify(1, list);
    }
    // The list is known to have an end.
    let (mut items, mut rest) = (SmallVec::<[Cell; 8]>::new(), call.arg(1));
    while let Some((item, tail)) = call.machine.heap.as_cons(rest) {
        items.push(item);
        rest = tail;
    }
    let term = match *items.as_slice() {
        _ if rest.is_var() => return Err(Error::instantiation()),
        [] => return Err(Error::domain("non_empty_list", Cell::NIL)),
        [name] if name.is_var() || name.is_compound() => return Err(Error::expected("atomic", name)),
        [name] => name,
        [name, ref arguments @ ..] => {
            let name = name.as_atom().ok_or_else(|| Error::expected("atom", name))?;
            call.heap().new_compound(name, arguments)?
        }
    };
    call.unify(0, term)
}

fn argument_list(heap: &mut Heap, compound: Compound) -> Result<Cell> {
    let arguments: SmallVec<[Cell; 8]> = heap.args(compound).collect();
    heap.new_list(&arguments)
}

/// `compound_name_arguments(?Compound, ?Name, ?Arguments)`: like `=../2`, for compound terms only.
fn compound_name_arguments(call: &mut Call) -> Outcome {
    if let Some(compound) = call.optional(0, Call::compound)? {
        let arguments = argument_list(call.heap(), compound)?;
        return Ok(call.unify(1, compound.name)? && call.unify(2, arguments)?);
    }
    let (name, arguments) = (call.atom(1)?, call.list(2)?);
    if arguments.is_empty() {
        return Err(Error::domain("non_empty_list", Cell::NIL));
    }
    let compound = call.heap().new_compound(name, &arguments)?;
    call.unify(0, compound)
}

/// `term_variables(?Term, ?Variables)`: the distinct variables of a term, from left to right.
/// `term_variables(?Term, ?Variables, ?Tail)`: the same as a difference list.
fn term_variables(call: &mut Call) -> Outcome {
    let tail = if call.arity == 3 { call.arg(2) } else { call.expect_partial_list(1).map(|()| Cell::NIL)? };
    let variables = call.machine.heap.variables(call.arg(0));
    let list = call.heap().new_partial_list(&variables, tail)?;
    call.unify(1, list)
}

/// `ground(@Term)`: the term has no variables.
fn ground(call: &mut Call) -> Outcome {
    Ok(call.machine.heap.is_ground(call.arg(0)))
}

/// `acyclic_term(@Term)`: the term is finite.
fn acyclic_term(call: &mut Call) -> Outcome {
    Ok(call.machine.heap.is_acyclic(call.arg(0)))
}

/// `same_term(@A, @B)`: the two are one term in memory, so that `setarg/3` changes both.
fn same_term(call: &mut Call) -> Outcome {
    let (left, right) = (call.arg(0), call.arg(1));
    Ok(left == right || !left.is_compound() && call.heap().identical(left, right))
}

/// `subsumes_term(@General, @Specific)`: binding only variables of the first term can make it the second.
fn subsumes_term(call: &mut Call) -> Outcome {
    let (general, specific, heap) = (call.arg(0), call.arg(1), call.heap());
    let (variables, mark) = (heap.variables(specific), heap.mark());
    // Binding each in turn shows whether the variables are still unbound and distinct.
    let holds = heap.unify(general, specific)
        && variables.into_iter().all(|var| {
            let value = heap.deref(var);
            value.is_var().then(|| heap.bind_quietly(value, Cell::NIL)).is_some()
        });
    heap.undo(mark);
    Ok(holds)
}

/// `@A =@= @B`: the terms are the same but for the names of their variables.
fn variant(call: &mut Call) -> Outcome {
    let (left, right, heap) = (call.arg(0), call.arg(1), call.heap());
    let mark = heap.mark();
    let holds = copy(heap, left, false).map(|left| {
        let (own, other) = (heap.variables(left), heap.variables(right));
        own.iter().zip(&other).for_each(|(&own, &other)| heap.bind_quietly(own, other));
        heap.identical(left, right)
    });
    heap.undo(mark);
    holds
}

/// `unify_with_occurs_check(?A, ?B)`: unifies, unless that would make a cyclic term.
fn unify_with_occurs_check(call: &mut Call) -> Outcome {
    let (left, right) = (call.arg(0), call.arg(1));
    Ok(call.heap().unify_with_occurs_check(left, right))
}

/// `numbervars(?Term, +Start, -End)`: binds the variables to `'$VAR'(Start)`, `'$VAR'(Start+1)` and so on.
fn numbervars(call: &mut Call) -> Outcome {
    let mut next = call.integer(1)?;
    if Cell::try_int(next).is_none() {
        return Err(Error::representation("max_tagged_integer"));
    }
    for var in call.machine.heap.variables(call.arg(0)) {
        let number = call.term(next)?;
        let name = call.heap().new_compound(atom::NUMBERED_VAR, &[number])?;
        call.heap().bind(var, name);
        next += 1;
    }
    call.unify(2, next)
}

/// `term_hash(@Term, -Hash)`: a 31-bit hash of a ground term, the same in every run; other terms leave it unbound.
fn term_hash(call: &mut Call) -> Outcome {
    let heap = &call.machine.heap;
    if !heap.is_ground(call.arg(0)) {
        return Ok(true);
    } else if !heap.is_acyclic(call.arg(0)) {
        return Err(Error::cyclic());
    }
    let (mut hash, mut pending) = (0xcbf2_9ce4_8422_2325_u64, vec![call.arg(0)]);
    let mut mix = |bytes: &[u8], kind: u64| {
        let words = bytes.iter().map(|&byte| u64::from(byte)).chain([256 + kind]);
        hash = words.fold(hash, |hash, word| (hash ^ word).wrapping_mul(0x100_0000_01b3));
    };
    while let Some(term) = pending.pop() {
        match (heap.view(term), heap.name(term).map(|name| name.symbol)) {
            (View::Int(value), _) => mix(&value.to_le_bytes(), 0),
            (View::Atom(name), _) => mix(call.text(name).as_bytes(), 1),
            (View::Compound(compound), _) => {
                call.machine.poll()?;
                mix(call.text(compound.name).as_bytes(), 3 + compound.arity as u64);
                pending.extend(heap.args(compound));
            }
            (_, Some(Symbol::Atom(name) | Symbol::Variable(name) | Symbol::Predicate(name))) => {
                mix(call.text(name).as_bytes(), 2);
            }
            (_, Some(Symbol::Generated(serial))) => mix(&serial.to_le_bytes(), 2),
            (_, Some(Symbol::Number(number))) => mix(number_text(&number).as_bytes(), 2),
            (_, None) => heap.number(term).iter().for_each(|number| mix(number_text(number).as_bytes(), 3)),
        }
    }
    call.unify(1, ((hash ^ hash >> 32) & 0x7fff_ffff) as i64)
}

/// The compound term in the second argument and the index that the first one gives, if it has such an argument.
fn place(call: &Call) -> Result<Option<(Compound, usize)>> {
    let (number, compound) = (call.length(0)?, call.compound(1)?);
    Ok((1..=compound.arity).contains(&number).then(|| (compound, number - 1)))
}

/// `setarg(+N, +Compound, ?Value)`: replaces an argument until backtracking.
fn setarg(call: &mut Call) -> Outcome {
    let (Some((compound, index)), value) = (place(call)?, call.arg(2)) else { return Ok(false) };
    call.heap().set_arg(compound, index, value).map(|()| true)
}

/// `nb_setarg(+N, +Compound, ?Value)`: replaces an argument by a copy of the value, which survives backtracking.
fn nb_setarg(call: &mut Call) -> Outcome {
    let (Some((compound, index)), value) = (place(call)?, call.arg(2)) else { return Ok(false) };
    call.machine.set_arg_for_good(compound, index, value).map(|()| true)
}
