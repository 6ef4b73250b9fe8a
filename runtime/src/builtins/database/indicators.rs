//! Predicate indicators, and the lists and conjunctions of things that a declaration takes.

use tain_vm::{Atom, Cell, Error, Functor, MAX_PREDICATE_ARITY, Result, atom};

use crate::call::Call;
use crate::program::strip_module;

/// The items of the first argument, each with the module that it is written in.
pub fn items(call: &Call) -> Result<Vec<(Atom, Cell)>> {
    let heap = &call.machine.heap;
    if !heap.is_acyclic(call.arg(0)) {
        return Err(Error::cyclic());
    }
    let (mut found, mut pending) = (Vec::new(), vec![(call.module, call.arg(0))]);
    while let Some((module, term)) = pending.pop() {
        let (module, term) = strip_module(heap, module, term)?;
        match heap.unpack(term, atom::COMMA).or(heap.unpack(term, atom::DOT)) {
            Some([first, rest]) => pending.extend([(module, rest), (module, first)]),
            None if term == Cell::NIL => {}
            None if found.len() * size_of::<(Atom, Cell)>() > heap.room() => return Err(Error::memory()),
            None => found.push((module, term)),
        }
    }
    Ok(found)
}

/// The predicate that `Name/Arity` or `Name//Arity` stands for in `module`.
pub fn indicated(call: &Call, module: Atom, term: Cell) -> Result<(Atom, Functor)> {
    let heap = &call.machine.heap;
    let (module, term) = strip_module(heap, module, term)?;
    let (name, arity, extra) = match (heap.unpack(term, atom::SLASH), heap.unpack(term, atom::DOUBLE_SLASH)) {
        (Some([name, arity]), _) => (name, arity, 0),
        (_, Some([name, arity])) => (name, arity, 2),
        _ => return Err(Error::expected("predicate_indicator", term)),
    };
    let (module, name) = strip_module(heap, module, name)?;
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    }
    let name = name.as_atom().ok_or_else(|| Error::type_error("atom", name))?;
    let count = usize::try_from(call.integer_of(arity)?).map_err(|_| Error::domain("not_less_than_zero", arity))?;
    if count > MAX_PREDICATE_ARITY - extra {
        return Err(Error::representation("max_arity"));
    }
    Ok((module, Functor::new(name, count + extra)))
}

/// The predicates that the first argument indicates.
pub fn all_indicated(call: &Call) -> Result<Vec<(Atom, Functor)>> {
    items(call)?.into_iter().map(|(module, term)| indicated(call, module, term)).collect()
}
