//! Substitutions as terms: the bindings of the variables that have names, and the changes that a definition asks for.
//!
//! An edit is `[Name, ValueName]`, or `[Name]` to unbind. A lazy substitution carries its edits, newest first, and they
//! take effect only when a definition gives it back.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::names::{Equation, is_variable_name, variable_name};
use tain_vm::{Cell, Error, Heap, Lazy, Result, atom};

use super::lazy::force_whole;
use crate::call::{Builtin, Call, Outcome};

pub const TABLE: &[Builtin] = &[
    ("$variable_name", 2, named_variable),
    ("$lazy_binding", 3, lazy_binding),
    ("$lazy_edit", 3, lazy_edit),
    ("$tie_variables", 1, tie_variables),
    ("$tied_value", 2, tied_value),
];

type Edit = (Cell, Option<Cell>);

/// The edits in the list cells that `list` starts with, and what follows those.
fn edits_in(heap: &Heap, list: Cell, may_unbind: bool) -> Result<(Vec<Edit>, Cell)> {
    let (mut edits, mut rest) = (Vec::new(), list);
    while let Some((item, more)) = heap.as_cons(rest) {
        edits.push(match heap.list_items(item).unwrap_or_default()[..] {
            _ if edits.len() > heap.used() => return Err(Error::cyclic()),
            [name, value] if is_variable_name(name) => (name, Some(value)),
            [name] if may_unbind => (name, None),
            _ => return Err(Error::type_error("binding", item)),
        });
        rest = more;
    }
    Ok((edits, rest))
}

/// Does `work` while `rebindings` are in force.
fn under<T>(call: &mut Call, rebindings: Cell, work: impl FnOnce(&mut Call) -> Result<T>) -> Result<T> {
    let outer = call.machine.names.variables.rebindings(&call.machine.heap);
    set_rebindings(call, rebindings)?;
    let result = work(call)?;
    set_rebindings(call, outer).map(|()| result)
}

pub(super) fn set_rebindings(call: &mut Call, rebindings: Cell) -> Result<()> {
    call.machine.names.variables.set_rebindings(&mut call.machine.heap, rebindings)
}

/// The name of the value of the variable that `name` names. For an unbound variable that is `name` again.
fn value_name(call: &mut Call, naming: u16, name: Cell) -> Result<Cell> {
    let Some(value) = call.machine.names.variables.value(&call.machine.heap, name) else { return Ok(name) };
    // A substitution among the values stays a variable, since it would have to contain itself.
    let heap = &call.machine.heap;
    let is_program = |&part: &Cell| matches!(Lazy::of(heap, part), Some(Lazy::Program { .. }));
    for program in heap.subterms(value).filter(is_program).collect::<Vec<_>>() {
        force_whole(call, program)?;
    }
    let named = call.machine.names.tied_name(&mut call.machine.heap, naming, value)?.ok_or_else(Error::cyclic)?;
    Ok(call.machine.heap.deref(named))
}

/// The list of `[Name, ValueName]` that a lazy substitution stands for.
pub(super) fn list(call: &mut Call, naming: u16, rebindings: Cell, edits: Cell) -> Result<Cell> {
    let edits = edits_in(&call.machine.heap, edits, true)?.0;
    let mut names = call.machine.names.variables.all(&call.machine.heap);
    let mut known: FxHashSet<_> = names.iter().copied().collect();
    names.extend(edits.iter().rev().map(|&(name, _)| name).filter(|&name| known.insert(name)));
    let edited: FxHashMap<_, _> = edits.into_iter().rev().collect();
    under(call, rebindings, |call| {
        let mut bindings = Vec::new();
        for name in names {
            let value =
                edited.get(&name).map_or_else(|| value_name(call, naming, name), |value| Ok(value.unwrap_or(name)))?;
            if value != name {
                bindings.push(call.heap().new_list(&[name, value])?);
            }
        }
        call.heap().new_list(&bindings)
    })
}

/// Puts the substitution `new` in force. `given` is the one that it was made from, with the rebindings `outer`.
pub(super) fn install(call: &mut Call, naming: u16, new: Cell, given: Cell, outer: Cell) -> Result<()> {
    let (mut edits, rest) = edits_in(&call.machine.heap, new, false)?;
    if let Some(Lazy::Substitution { rebindings, edits: earlier, .. }) = Lazy::of(&call.machine.heap, rest) {
        edits.extend(edits_in(&call.machine.heap, earlier, true)?.0);
        set_rebindings(call, rebindings)?;
    } else if rest == Cell::NIL {
        force_whole(call, given)?;
        let heap = &call.machine.heap;
        let before = edits_in(heap, heap.deref(given), false)?.0;
        let (values, mut listed): (FxHashMap<_, _>, _) = (before.iter().copied().collect(), FxHashSet::default());
        let is_kept = |name, value: Option<Cell>| {
            values.get(&name).is_some_and(|old| old.zip(value).is_some_and(|(a, b)| heap.identical(a, b)))
        };
        edits.retain(|&(name, value)| listed.insert(name) && !is_kept(name, value));
        edits.extend(before.iter().filter(|(name, _)| !listed.contains(name)).map(|&(name, _)| (name, None)));
        set_rebindings(call, outer)?;
    } else {
        return Err(Error::type_error("substitution", if rest.is_var() { new } else { rest }));
    }
    let (mut seen, mut bindings) = (FxHashSet::default(), Vec::new());
    edits.retain(|&(name, _)| seen.insert(name));
    // A value may mention a variable that is being unbound, and means the new one. No value sees another's binding.
    edits.iter().filter(|(_, value)| value.is_none()).try_for_each(|&(name, _)| change(call, name, None))?;
    for (name, value) in edits.into_iter().rev().filter_map(|(name, value)| Some((name, value?))) {
        let term = call.machine.names.tied_term(&mut call.machine.heap, naming, value)?;
        bindings.push((name, term.ok_or_else(|| Error::type_error("name", value))?));
    }
    bindings.into_iter().try_for_each(|(name, term)| change(call, name, Some(term)))
}

/// Binds the variable that `name` names if it is unbound, and otherwise points the name at a new one.
fn change(call: &mut Call, name: Cell, term: Option<Cell>) -> Result<()> {
    let (heap, variables) = (&mut call.machine.heap, &mut call.machine.names.variables);
    let value = variables.variable(heap, name)?;
    let is_unbound = value.is_var() && Lazy::of(heap, value).is_none() && variables.name(heap, value)? == name;
    match term.map(|term| heap.deref(term)) {
        None if is_unbound => Ok(()),
        None => variables.renew(heap, name).map(drop),
        Some(term) if heap.identical(value, term) => Ok(()),
        Some(term) if is_unbound && !heap.occurs_in(value, term) && heap.unify(value, term) => Ok(()),
        Some(term) => variables.add(heap, name, term),
    }
}

/// `'$variable_name'(?Name, -Tied)`: fails unless `Name` names a variable, as a variable name or as a waiting up.
fn named_variable(call: &mut Call) -> Outcome {
    let (name, heap, names) = (call.arg(0), &mut call.machine.heap, &mut call.machine.names);
    let tied = match names.equations_below(heap, name).next() {
        Some(Equation::Term { term, .. }) if term.is_var() => names.variables.name(heap, term)?,
        _ => call.bound(0)?,
    };
    Ok(is_variable_name(tied) && call.unify(1, tied)?)
}

/// `'$lazy_binding'(?Substitution, +Name, -ValueName)`: fails unless the substitution is lazy.
fn lazy_binding(call: &mut Call) -> Outcome {
    let (heap, name) = (&call.machine.heap, call.arg(1));
    let Some(Lazy::Substitution { naming, rebindings, edits }) = Lazy::of(heap, call.arg(0)) else { return Ok(false) };
    let value = match edits_in(heap, edits, true)?.0.into_iter().find(|&(edited, _)| edited == name) {
        Some((_, value)) => value.unwrap_or(name),
        None => under(call, rebindings, |call| value_name(call, naming, name))?,
    };
    call.unify(2, value)
}

/// `'$lazy_edit'(?Substitution, +Edit, -Edited)`: fails unless the substitution is lazy.
fn lazy_edit(call: &mut Call) -> Outcome {
    let (substitution, edit, heap) = (call.arg(0), call.arg(1), call.heap());
    let Some(Lazy::Substitution { naming, rebindings, edits }) = Lazy::of(heap, substitution) else { return Ok(false) };
    let edited = Lazy::Substitution { naming, rebindings, edits: heap.new_cons(edit, edits)? }.build(heap)?;
    call.unify(2, edited)
}

/// `'$tie_variables'(+Bindings)`: gives the variables of a query, each `Name = Variable`, their names.
fn tie_variables(call: &mut Call) -> Outcome {
    for binding in call.list(0)? {
        let heap = &mut call.machine.heap;
        let Some([name, value]) = heap.unpack(binding, atom::EQUALS) else { continue };
        let name = name.as_atom().ok_or_else(|| Error::expected("atom", name))?;
        call.machine.names.variables.add(heap, variable_name(name), value)?;
    }
    Ok(true)
}

/// `'$tied_value'(+Name, -Value)`: what the query's variable of this name is now.
fn tied_value(call: &mut Call) -> Outcome {
    let name = variable_name(call.atom(0)?);
    let value = call.machine.names.variables.variable(&mut call.machine.heap, name)?;
    call.unify(1, value)
}
