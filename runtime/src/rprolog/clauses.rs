//! From a stored clause to its name, and from a name to a stored clause.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::syntax::{Dialect, Naming};
use tain_vm::names::{atom_name, generated_name, named_atom, variable_name};
use tain_vm::{Atom, Cell, ClauseId, Error, Functor, Heap, PredId, Record, Result, atom};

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
    let given = call.state.rprolog.variable_names.get(&id);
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

/// A clause that was given by its name, ready to be stored.
pub(super) struct Given {
    functor: Functor,
    record: Record,
    /// As it was given, if it is stored with its ups and downs expanded.
    written: Option<Record>,
    variable_names: Box<[Cell]>,
}

impl Given {
    /// The clause for `module` that `name` names.
    pub fn new(call: &mut Call, naming: u16, module: Atom, name: Cell) -> Result<Given> {
        let (mut variables, refusal) = (FxHashMap::default(), || Error::expected("clause_name", name));
        let (heap, names) = (&mut call.machine.heap, &mut call.machine.names);
        let clause = names.clause_named(heap, name, &mut variables)?.ok_or_else(refusal)?;
        let (clause, has_operator) = (heap.deref(clause), names.walk.met_operator);
        let parts = ClauseParts::new(heap, module, clause).ok();
        let parts = parts.filter(|parts| parts.module == module && !parts.functor.name.is_reserved());
        let parts = parts.ok_or_else(refusal)?;
        let roots = parts.roots(heap, module).map_err(|_| refusal())?;
        let (mut record, mut written) = (heap.capture(&roots, false)?, None);
        if has_operator && let Some(expanded) = expand(call, naming, module, clause)? {
            let roots = ClauseParts::new(&call.machine.heap, module, expanded)?.roots(call.heap(), module)?;
            written = Some(std::mem::replace(&mut record, call.heap().capture(&roots, false)?));
        }
        let mut variable_names = Box::default();
        if !variables.is_empty() {
            let names: FxHashMap<_, _> = variables.into_iter().map(|(name, var)| (var, name)).collect();
            let in_order = call.machine.heap.variables(clause);
            variable_names = in_order.iter().map(|var| names.get(var).copied().unwrap_or(Cell::NIL)).collect();
        }
        Ok(Given { functor: parts.functor, record, written, variable_names })
    }

    /// Stores the clause, withdrawn, in the loaded program of `module` or in a stand-in for it.
    pub fn store(
        self,
        call: &mut Call,
        module: Atom,
        stand_in: Option<Atom>,
        first: bool,
    ) -> Result<(PredId, ClauseId)> {
        let program = &mut call.state.program;
        let own = program.own(call.machine, module, self.functor)?;
        if matches!(program[own].kind, Kind::Imported(_)) || program[own].reflective.is_some() {
            return Err(static_procedure(call.machine, module, self.functor));
        }
        let pred = stand_in.map_or(Ok(own), |stand_in| program.store_in(call.machine, stand_in, self.functor))?;
        let id = call.machine.add_withdrawn_clause(pred, self.record, NO_ORIGIN, first)?;
        if let Some(written) = self.written {
            program.set_written(call.machine, pred, id, written)?;
        }
        if !self.variable_names.is_empty() {
            call.state.rprolog.variable_names.insert(id, self.variable_names);
        }
        Ok((pred, id))
    }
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
