//! What the library of reflective predicates rests on: deriving programs, and putting programs and bindings in force.

use tain_compiler::syntax::Naming;
use tain_vm::{Atom, Cell, ClauseId, Error, ErrorKind, Functor, Lazy, PredId, Result, atom};

use super::clauses::{in_order, name_of, name_parts};
use super::declare::naming_code;
use super::follow;
use super::programs::Value;
use super::substitutions::{install, set_rebindings};
use crate::builtins::database::{number_of, numbered};
use crate::call::{Builtin, Call, Outcome};
use crate::program::indicator;

pub const TABLE: &[Builtin] = &[
    ("insert_clause", 3, insert_clause),
    ("$leave_reflective", 7, leave),
    ("$names_variables", 1, names_variables),
    ("$is_program", 1, |call| Ok(Value::of(&call.machine.heap, call.arg(0)).is_some())),
    ("$program_value", 4, program_value),
    ("$enter_program", 3, enter_program),
    ("$exit_program", 3, exit_program),
    ("$enter_bindings", 4, enter_bindings),
    ("$deletion_search", 4, deletion_search),
    ("$program_clauses", 2, program_clauses),
    ("$clause_names", 5, clause_names),
    ("$without_clause", 4, without_clause),
];

/// `'$names_variables'(-MayRebind)`: fails unless the variables of a query need names.
fn names_variables(call: &mut Call) -> Outcome {
    let may_rebind = call.state.program.has_reflective_predicates();
    Ok((may_rebind || call.state.syntax.naming == Naming::RProlog) && call.unify(0, may_rebind)?)
}

/// The program that `term` is. One that was built by hand is for `module`, and in the naming that `sample` shows.
#[inline(always)]
fn value_of(call: &mut Call, module: Atom, term: Cell, sample: Cell) -> Result<Value> {
    match Value::of(&call.machine.heap, term) {
        Some(value) => Ok(value),
        None => value_by_hand(call, module, term, sample),
    }
}

fn value_by_hand(call: &mut Call, module: Atom, term: Cell, sample: Cell) -> Result<Value> {
    let heap = &call.machine.heap;
    let naming = match Lazy::of(heap, sample) {
        _ if term.is_var() && Lazy::of(heap, term).is_none() => return Err(Error::instantiation()),
        Some(Lazy::Substitution { naming, .. }) => naming,
        _ if heap.as_cons(sample).is_some() => Naming::RPROLOG_CODE,
        _ if [term, sample].iter().any(|&name| heap.unpack::<2>(name, atom::AT).is_some()) => Naming::STANDARD_CODE,
        _ => naming_code(call.state.syntax.naming),
    };
    Value { naming, versions: call.machine.versions(), module }.given(call, term)
}

#[inline(always)]
fn unify_value(call: &mut Call, index: usize, value: Value) -> Outcome {
    let lazy = value.lazy(call.heap(), 0)?;
    call.unify(index, lazy)
}

fn value_at(call: &Call, index: usize) -> Result<Value> {
    Value::of(&call.machine.heap, call.arg(index)).ok_or_else(|| Error::expected("program", call.arg(index)))
}

/// `insert_clause(+Clause, +Prog, -NewProg)`: the program with one more clause, at its end.
fn insert_clause(call: &mut Call) -> Outcome {
    let clause = call.arg(0);
    let value = value_of(call, call.module, call.arg(1), clause)?.with_clause(call, clause, false)?;
    unify_value(call, 2, value)
}

/// `'$program_value'(+Module, +Prog, ?Sample, -Lazy)`
fn program_value(call: &mut Call) -> Outcome {
    let value = value_of(call, call.atom(0)?, call.arg(1), call.arg(2))?;
    unify_value(call, 3, value)
}

fn switch(call: &mut Call, versions: Cell) -> Result<()> {
    call.machine.set_versions(versions)?;
    follow(call.machine, call.state);
    Ok(())
}

/// `'$enter_program'(+Lazy, -Module, -Outer)`: puts a program in force; `Outer` is the state to go back to.
fn enter_program(call: &mut Call) -> Outcome {
    let Value { naming, versions, module } = value_at(call, 0)?;
    let program = Value { naming, versions: call.machine.versions(), module }.lazy(call.heap(), 0)?;
    let rebindings = call.machine.names.variables.rebindings(&call.machine.heap);
    let outer = call.heap().new_compound(atom::MINUS, &[program, rebindings])?;
    switch(call, versions)?;
    Ok(call.unify(1, module)? && call.unify(2, outer)?)
}

fn outer_at(call: &Call, index: usize) -> Result<(Value, Cell)> {
    let (outer, heap) = (call.arg(index), &call.machine.heap);
    let parts = heap.unpack(outer, atom::MINUS).and_then(|[program, rest]| Some((Value::of(heap, program)?, rest)));
    parts.ok_or_else(|| Error::expected("state", outer))
}

fn current_substitution(call: &mut Call, naming: u16) -> Result<Cell> {
    let rebindings = call.machine.names.variables.rebindings(&call.machine.heap);
    Lazy::Substitution { naming, rebindings, edits: Cell::NIL }.build(call.heap())
}

/// `'$exit_program'(+Outer, -Prog, -Sub)`: gives the state in force, and goes back to the outer one.
fn exit_program(call: &mut Call) -> Outcome {
    let (outer, rebindings) = outer_at(call, 0)?;
    let inner = Value { versions: call.machine.versions(), ..outer };
    let substitution = current_substitution(call, outer.naming)?;
    switch(call, outer.versions)?;
    set_rebindings(call, rebindings)?;
    Ok(unify_value(call, 1, inner)? && call.unify(2, substitution)?)
}

/// `'$enter_bindings'(+Outer, ?Sub, +Name, -Goal)`: puts a substitution in force, and gives the goal that is named.
fn enter_bindings(call: &mut Call) -> Outcome {
    let ((Value { naming, .. }, rebindings), substitution) = (outer_at(call, 0)?, call.arg(1));
    if !substitution.is_var() || Lazy::of(&call.machine.heap, substitution).is_some() {
        let given = current_substitution(call, naming)?;
        install(call, naming, substitution, given, rebindings)?;
    }
    let (name, heap, names) = (call.bound(2)?, &mut call.machine.heap, &mut call.machine.names);
    let mut goal = names.tied_term(heap, naming, name)?.ok_or_else(|| Error::type_error("goal_name", name))?;
    if names.walk.met_operator {
        goal = call.structure("$evaluate", &[Cell::int(naming.into()), goal])?;
    }
    call.unify(3, goal)
}

/// Leaves a definition that gives back something other than a lazy value. The arguments are its environment.
fn leave(call: &mut Call) -> Outcome {
    let [number, versions, program, new_program, rebindings, given, new] = std::array::from_fn(|index| call.arg(index));
    let Some(pred) = numbered(call, number) else { return Ok(false) };
    let ((module, functor), naming) = (call.machine.key(pred), call.state.program[pred].reflective.unwrap_or_default());
    let is_given = |call: &Call, term: Cell| !term.is_var() || Lazy::of(&call.machine.heap, term).is_some();
    let work = |call: &mut Call| {
        if new_program == program {
            switch(call, versions)?;
        } else if is_given(call, new_program) {
            let value = Value { naming, versions: call.machine.versions(), module }.given(call, new_program)?;
            switch(call, value.versions)?;
        }
        match is_given(call, new) {
            true if new == given => set_rebindings(call, rebindings),
            true => install(call, naming, new, given, rebindings),
            false => Ok(()),
        }
    };
    let Err(error) = work(call) else { return Ok(true) };
    let kind = match *error.0 {
        ErrorKind::Instantiation => ErrorKind::Type("program", new_program),
        kind @ (ErrorKind::Type(..) | ErrorKind::Permission(..)) => kind,
        other => return Err(other.into()),
    };
    let ball = call.machine.ball(kind, None)?;
    let culprit = indicator(call.heap(), module, functor)?;
    let heap = call.heap();
    if let Some([_, context]) = heap.unpack(ball, atom::ERROR)
        && let Some([unknown, _]) = heap.unpack(context, atom::CONTEXT)
    {
        heap.unify(unknown, culprit);
    }
    Err(ErrorKind::Ball(ball).into())
}

/// `'$deletion_search'(+Module, ?Clause, -Predicate, -Head)`: fails if the name leaves its predicate open. Otherwise
/// every clause whose name unifies with it is one of `Predicate`, or `[]`, and has a head that unifies with `Head`.
fn deletion_search(call: &mut Call) -> Outcome {
    let (module, heap) = (call.atom(0)?, &call.machine.heap);
    let parts = match name_parts(heap, call.arg(1)) {
        Some((atom::NECK, parts)) if parts.len() == 2 => name_parts(heap, parts[0]),
        parts => parts,
    };
    let Some((symbol, mut arguments)) = parts else { return Ok(false) };
    for argument in &mut arguments {
        let (heap, names) = (&mut call.machine.heap, &mut call.machine.names);
        *argument = match names.clause_named(heap, *argument, &mut Default::default())? {
            Some(term) => heap.copy(term, false)?,
            None => heap.new_var()?,
        };
    }
    let program = &call.state.program;
    let found = program.find_in(call.machine, module, Functor::new(symbol, arguments.len()));
    let found = found.filter(|&pred| program.real_module(call.machine.key(pred).0) == module);
    let head = call.heap().new_compound(symbol, &arguments)?;
    Ok(call.unify(2, found.map_or(Cell::NIL, number_of))? && call.unify(3, head)?)
}

/// `'$program_clauses'(+Module, -Clauses)`: `Predicate-Id` for each clause of the program in force.
fn program_clauses(call: &mut Call) -> Outcome {
    let mut clauses = Vec::new();
    for (pred, id) in in_order(call, call.atom(0)?, usize::MAX) {
        clauses.push(call.heap().new_compound(atom::MINUS, &[number_of(pred), Cell::int(id.0 as i64)])?);
    }
    call.unify(1, &clauses[..])
}

fn clause_at(call: &Call, index: usize) -> Result<(PredId, ClauseId)> {
    let pred = numbered(call, call.arg(index)).ok_or_else(|| Error::existence("clause", call.arg(index)))?;
    Ok((pred, ClauseId(call.integer(index + 1)? as u64)))
}

/// `'$clause_names'(+Lazy, +Predicate, +Id, -Whole, -Short)`: a clause's name, and for a fact that of its head alone.
fn clause_names(call: &mut Call) -> Outcome {
    let whole = name_of(call, value_at(call, 0)?.naming, clause_at(call, 1)?)?;
    let short = match name_parts(&call.machine.heap, whole) {
        Some((_, parts)) if parts.get(1) == Some(&tain_vm::names::atom_name(atom::TRUE)) => parts[0],
        _ => whole,
    };
    Ok(call.unify(3, whole)? && call.unify(4, short)?)
}

/// `'$without_clause'(+Lazy, +Predicate, +Id, -NewProg)`
fn without_clause(call: &mut Call) -> Outcome {
    let value = value_at(call, 0)?.without_clause(call, clause_at(call, 1)?)?;
    unify_value(call, 3, value)
}
