//! From a stored clause to its name, and from a name to a stored clause.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::syntax::{Dialect, Naming};
use tain_vm::names::{atom_name, generated_name, named_atom, variable_name};
use tain_vm::{Atom, Cell, ClauseId, Error, Heap, PredId, Result, atom};

use crate::call::Call;
use crate::convert::{from_heap, to_heap};
use crate::hooks;
use crate::program::{ClauseParts, Kind, NO_ORIGIN, static_procedure};

/// The name of the compound term with this symbol and these names for its arguments.
pub(super) fn compound_name(heap: &mut Heap, naming: u16, symbol: Atom, arguments: &[Cell]) -> Result<Cell> {
    let parts = [atom_name(symbol), heap.new_list(arguments)?];
    heap.new_compound(if naming == Naming::RPROLOG_CODE { atom::DOT } else { atom::AT }, &parts)
}

/// The symbol that `name` names and the names of its arguments, in either spelling, if they are all known.
pub(super) fn name_parts(heap: &Heap, name: Cell) -> Option<(Atom, Vec<Cell>)> {
    let [symbol, arguments] = heap.unpack(name, atom::DOT).or(heap.unpack(name, atom::AT)).unwrap_or([name, Cell::NIL]);
    Some((named_atom(symbol)?, heap.list_items(arguments).ok()?))
}

/// The predicates whose clauses are the program of `module` in the versions shown.
pub(super) fn stores(call: &Call, module: Atom) -> impl Iterator<Item = PredId> {
    let is_hidden = |pred| call.text(call.machine.key(pred).1.name).starts_with('$');
    call.state.program.defined_in(module).filter(move |&pred| !is_hidden(pred))
}

/// The first `most` clauses of the program of `module` in the versions shown.
pub(super) fn in_order(call: &Call, module: Atom, most: usize) -> Vec<(PredId, ClauseId)> {
    let of = |pred| call.machine.clauses(pred).take(most).map(move |clause| (clause.order(), pred, clause.id()));
    let mut all: Vec<_> = stores(call, module).flat_map(of).collect();
    all.sort_by_key(|&(order, ..)| order);
    all.into_iter().take(most).map(|(_, pred, id)| (pred, id)).collect()
}

/// The name of a stored clause, as `Head :- Body`, with the names that its variables were given.
pub(super) fn name_of(call: &mut Call, naming: u16, (pred, id): (PredId, ClauseId)) -> Result<Cell> {
    let (program, gone) = (&call.state.program, || Error::existence("clause", Cell::int(id.0 as i64)));
    let clause = call.machine.clause(pred, id).ok_or_else(gone)?;
    let (record, in_source) = (program.written(clause).clone(), program.sources.variable_names(clause.tag));
    let given = call.state.versions.variable_names.get(&id);
    let (functor, heap) = (call.machine.key(pred).1, &mut call.machine.heap);
    let whole = crate::program::paste_clause(heap, functor, &record)?;
    let whole = heap.new_compound(atom::NECK, &whole)?;
    let name = |index: usize| {
        let written = in_source.get(index).filter(|&&name| name != atom::UNDERSCORE).map(|&name| variable_name(name));
        let given = given.and_then(|names| names.get(index).copied()).filter(|&name| name != Cell::NIL);
        written.or(given).unwrap_or(generated_name(index as u32))
    };
    let mut names = heap.variables(whole).into_iter().enumerate().map(|(index, var)| (var, name(index))).collect();
    call.machine.names.name_of_clause(heap, naming, whole, &mut names)?.ok_or_else(Error::cyclic)
}

/// Stores the clause that `name` names, withdrawn, in the loaded program of `module` or in a stand-in for it.
pub(super) fn store_named(
    call: &mut Call,
    naming: u16,
    module: Atom,
    stand_in: Option<Atom>,
    name: Cell,
    first: bool,
) -> Result<(PredId, ClauseId)> {
    let (mut variables, refusal) = (FxHashMap::default(), || Error::expected("clause_name", name));
    let (heap, names) = (&mut call.machine.heap, &mut call.machine.names);
    let clause = names.clause_named(heap, name, &mut variables)?.ok_or_else(refusal)?;
    let (clause, has_operator) = (heap.deref(clause), names.walk.met_operator);
    let parts = match ClauseParts::new(heap, module, clause) {
        Ok(parts) if parts.module == module && !parts.functor.name.is_reserved() => parts,
        _ => return Err(refusal()),
    };
    let body = parts.stored_body(heap, module).map_err(|_| refusal())?;
    let (mut record, mut written) = (heap.capture_clause(parts.head, body)?, None);
    if has_operator && let Some(expanded) = expand(call, naming, module, clause)? {
        let expanded = ClauseParts::new(&call.machine.heap, module, expanded)?.record(call.heap(), module)?;
        written = Some(std::mem::replace(&mut record, expanded));
    }

    let program = &mut call.state.program;
    let own = program.own(call.machine, module, parts.functor)?;
    if matches!(program[own].kind, Kind::Imported(_)) || program[own].reflective.is_some() {
        return Err(static_procedure(call.machine, module, parts.functor));
    }
    let pred = stand_in.map_or(Ok(own), |stand_in| program.store_in(call.machine, stand_in, parts.functor))?;
    let id = call.machine.add_withdrawn_clause(pred, record, NO_ORIGIN, first)?;
    if let Some(written) = written {
        program.set_written(call.machine, pred, id, written)?;
    }
    if !variables.is_empty() {
        let names: FxHashMap<_, _> = variables.into_iter().map(|(name, var)| (var, name)).collect();
        let in_order = call.machine.heap.variables(clause).into_iter();
        let names = in_order.map(|var| names.get(&var).copied().unwrap_or(Cell::NIL));
        call.state.versions.variable_names.insert(id, names.collect());
    }
    Ok((pred, id))
}

/// `clause` with its ups and downs expanded as in a source under this naming.
fn expand(call: &mut Call, naming: u16, module: Atom, clause: Cell) -> Result<Option<Cell>> {
    let arena = Bump::new();
    let (tree, mut variables) = (from_heap(call.heap(), &arena, clause)?.0, call.machine.heap.variables(clause));
    let syntax = &mut call.state.syntax;
    let outer = (syntax.dialect, syntax.naming);
    syntax.set_dialect(if naming == Naming::RPROLOG_CODE { Dialect::RProlog } else { Dialect::Tain });
    let expanded = hooks::expand_clause(call.machine, call.state, &arena, module, tree, &[]);
    (call.state.syntax.dialect, call.state.syntax.naming) = outer;
    expanded?.map(|tree| to_heap(call.heap(), tree, &mut variables)).transpose()
}
