//! Adding, reading and removing clauses.
//!
//! The machine matches and erases clauses by itself. Only where reflection has to be told, or a clause is stored in
//! another form than it was written in, does the library go through them one reference at a time.

use cranelift_entity::EntityRef;
use tain_vm::{Atom, Cell, Clause, ClauseId, Error, Functor, PredId, Purpose, RecordView, Result, View, atom};

use super::indicators::indicated;
use crate::call::{Builtin, Call, Outcome};
use crate::claims::erase;
use crate::hooks;
use crate::program::{
    ClauseParts, Kind, NO_ORIGIN, callable_functor, indicator, is_standard, paste_clause, static_procedure,
    strip_module,
};

pub const TABLE: &[Builtin] = &[
    ("assert", 1, |call| assert(call, false)),
    ("assert", 2, |call| assert(call, false)),
    ("assertz", 1, |call| assert(call, false)),
    ("assertz", 2, |call| assert(call, false)),
    ("asserta", 1, |call| assert(call, true)),
    ("asserta", 2, |call| assert(call, true)),
    ("retract", 1, retract),
    ("retractall", 1, retract_all),
    ("abolish", 1, abolish),
    ("clause", 2, clause),
    ("clause", 3, clause),
    ("erase", 1, erase_referenced),
    ("$stored_clause", 4, stored_clause),
    ("$written_clause", 4, written_clause),
    ("$erase", 2, erase_numbered),
];

/// Succeeds, after bringing reflection up to date if it asked for that.
#[inline]
pub fn finish(call: &mut Call, has_changes: bool) -> Outcome {
    if !has_changes {
        return Ok(true);
    }
    let goal = call.term("$reflect_changes")?;
    call.continue_with(goal)
}

/// The dynamic predicate that `module` means by `functor`, made if there is none.
#[inline]
fn dynamic_predicate(call: &mut Call, module: Atom, functor: Functor) -> Result<PredId> {
    let program = &mut call.state.program;
    if let Some(pred) = program.find_in(call.machine, module, functor).filter(|&p| program[p].kind == Kind::Dynamic) {
        return Ok(pred);
    }
    if let Some(stand_in) = program.stand_in(module) {
        return program.store_in(call.machine, stand_in, functor);
    }
    let pred = program.own(call.machine, module, functor)?;
    let pred = program.home(pred);
    let is_built = program[pred].is_library || program[pred].reflective.is_some();
    if program[pred].kind != Kind::Dynamic && (is_built || call.machine.clause_count(pred) > 0) {
        return Err(static_procedure(call.machine, module, functor));
    }
    program.set_kind(call.machine, pred, Kind::Dynamic);
    Ok(pred)
}

fn assert(call: &mut Call, first: bool) -> Outcome {
    if call.arity == 2 && !call.arg(1).is_var() {
        return Err(Error::uninstantiation(call.arg(1)));
    }
    let parts = ClauseParts::new(&call.machine.heap, call.module, call.arg(0))?;
    let mut body = parts.stored_body(call.heap(), parts.module)?;
    let pred = dynamic_predicate(call, parts.module, parts.functor)?;
    let home = call.state.program.real_module(call.machine.key(pred).0);
    if home != parts.module {
        body = parts.stored_body(call.heap(), home)?;
    }
    let (mut record, mut written) = (call.heap().capture_clause(parts.head, body)?, None);
    let mut is_fact = parts.body == Cell::TRUE;
    if hooks::is_used(call.state)
        && let Some([shown, compiled]) = hooks::clause_asserted(call.machine, call.state, home, [parts.head, body])?
    {
        is_fact = matches!(shown.view(parts.functor.arity as usize), RecordView::Immediate(Cell::TRUE));
        (written, record) = ((shown != compiled).then_some(shown), compiled);
    }
    let id = call.state.program.add_clause(call.machine, pred, record, NO_ORIGIN, first)?;
    if let Some(written) = written {
        call.state.program.set_written(call.machine, pred, id, written)?;
    }
    if call.arity == 2 {
        let parts = [number_of(pred), call.term(id.0 as i64)?];
        let reference = call.structure("$clause", &parts)?;
        call.unify(1, reference)?;
    }
    let has_changes = hooks::clause_added(call.state, home, parts.functor, id.0 as i64, first, is_fact);
    finish(call, has_changes)
}

pub fn number_of(pred: PredId) -> Cell {
    Cell::int(pred.index() as i64)
}

/// The predicate with the number in `cell`, if it is defined by clauses.
pub fn numbered(call: &Call, cell: Cell) -> Option<PredId> {
    let pred = PredId::new(u32::try_from(cell.as_int()?).ok().filter(|&index| index < u32::MAX)? as usize);
    call.state.program[pred].has_clauses().then_some(pred)
}

/// The predicate and the clause of a reference that a program gave.
fn referenced(call: &mut Call, index: usize) -> Result<Option<(PredId, ClauseId)>> {
    let (reference, name) = (call.arg(index), call.machine.atoms.intern_static("$clause"));
    let parts = call.machine.heap.unpack(reference, name);
    let [pred, id] = parts.ok_or_else(|| Error::expected("clause_reference", reference))?;
    let id = ClauseId(call.integer_of(id)? as u64);
    let is_there = |&pred: &PredId| call.machine.clause(pred, id).is_some_and(|clause| !clause.is_erased());
    Ok(numbered(call, pred).filter(is_there).map(|pred| (pred, id)))
}

fn expect_body(call: &Call, body: Cell) -> Result<()> {
    match call.machine.heap.view(body) {
        View::Var | View::Atom(_) | View::Compound(_) => Ok(()),
        _ => Err(Error::type_error("callable", body)),
    }
}

/// The predicate whose clauses `module` may remove by `functor`. A name that only the library uses has none yet.
#[inline]
fn erasable(call: &mut Call, module: Atom, functor: Functor) -> Result<Option<PredId>> {
    let program = &mut call.state.program;
    let found = program.find(call.machine, module, functor)?;
    let is_fixed = match found {
        Some(pred) if program[pred].kind == Kind::Dynamic => return Ok(found),
        Some(pred) if !program[pred].is_library => call.machine.clause_count(pred) > 0,
        Some(_) if module == atom::LIBRARY => true,
        _ => is_standard(call.machine.atoms.text(functor.name), functor.arity as usize),
    };
    if is_fixed { Err(static_procedure(call.machine, module, functor)) } else { Ok(None) }
}

fn needs_references(call: &Call, pred: PredId) -> bool {
    call.state.program[pred].has_expanded_clauses || hooks::is_watching(call.state)
}

fn retract(call: &mut Call) -> Outcome {
    let ClauseParts { module, functor, head, body, .. } =
        ClauseParts::new(&call.machine.heap, call.module, call.arg(0))?;
    let Some(pred) = erasable(call, module, functor)? else { return Ok(false) };
    if needs_references(call, pred) {
        let goal = call.structure("$retract", &[number_of(pred), head, body])?;
        return call.continue_with(goal);
    }
    call.machine.continue_with_clauses(pred, head, body, None, Purpose::Erase)?;
    Ok(true)
}

fn head_at(call: &Call, index: usize) -> Result<(Atom, Functor, Cell)> {
    let (module, head) = strip_module(&call.machine.heap, call.module, call.arg(index))?;
    Ok((module, callable_functor(&call.machine.heap, head)?, head))
}

fn retract_all(call: &mut Call) -> Outcome {
    let (module, functor, head) = head_at(call, 0)?;
    match erasable(call, module, functor)? {
        None => {
            dynamic_predicate(call, module, functor)?;
            let has_changes = hooks::predicate_declared(call.state, module, functor);
            finish(call, has_changes)
        }
        Some(pred) if needs_references(call, pred) => {
            let goal = call.structure("$retract_all", &[number_of(pred), head])?;
            call.continue_with(goal)
        }
        Some(pred) => call.machine.erase_matching(pred, head).map(|()| true),
    }
}

fn abolish(call: &mut Call) -> Outcome {
    let (module, functor) = indicated(call, call.module, call.arg(0))?;
    let Some(pred) = erasable(call, module, functor)? else { return Ok(true) };
    let mut has_changes = false;
    for id in call.machine.clauses(pred).map(Clause::id).collect::<Vec<_>>() {
        has_changes |= erase(call, pred, id).unwrap_or(false);
    }
    if !call.state.program[pred].is_library {
        call.state.program.undefine(call.machine, pred);
    }
    finish(call, has_changes)
}

/// Refuses a predicate whose clauses are not for programs to read. Under the flag `iso`, static ones are private.
fn expect_public(call: &mut Call, pred: PredId) -> Result<()> {
    let known = &call.state.program[pred];
    if known.kind == Kind::Dynamic || known.is_public || !(known.is_library || call.state.syntax.strict) {
        return Ok(());
    }
    let (module, functor) = call.machine.key(pred);
    Err(Error::permission("access", "private_procedure", indicator(call.heap(), module, functor)?))
}

/// `clause(:Head, ?Body)` and `clause(:Head, ?Body, ?Reference)`
fn clause(call: &mut Call) -> Outcome {
    let body = call.arg(1);
    if call.arity == 3 && !call.arg(2).is_var() {
        let Some((pred, id)) = referenced(call, 2)? else { return Ok(false) };
        expect_public(call, pred)?;
        let head = strip_module(&call.machine.heap, call.module, call.arg(0))?.1;
        return unify_written(call, pred, id, head, body);
    }
    let (module, functor, head) = head_at(call, 0)?;
    expect_body(call, body)?;
    let Some(pred) = call.state.program.find(call.machine, module, functor)? else { return Ok(false) };
    expect_public(call, pred)?;
    if call.arity == 2 && !call.state.program[pred].has_expanded_clauses {
        return call.machine.continue_with_clauses(pred, head, body, None, Purpose::Read).map(|()| true);
    }
    let id = call.heap().new_var()?;
    if call.arity == 3 {
        let reference = call.structure("$clause", &[number_of(pred), id])?;
        call.unify(2, reference)?;
    }
    let goal = call.structure("$numbered_clause", &[number_of(pred), head, body, id])?;
    call.continue_with(goal)
}

/// `'$stored_clause'(+Predicate, +Head, ?Body, -Id)`: the clauses that match. If some are stored expanded, which only
/// makes a head more general, the head and the body are left alone for `'$written_clause'/4` to match.
fn stored_clause(call: &mut Call) -> Outcome {
    let Some(pred) = numbered(call, call.arg(0)) else { return Ok(false) };
    let (mut head, mut body) = (call.arg(1), call.arg(2));
    if callable_functor(&call.machine.heap, head)? != call.machine.key(pred).1 {
        return Ok(false);
    } else if call.state.program[pred].has_expanded_clauses {
        (head, body) = (call.heap().copy(head, false)?, call.heap().new_var()?);
    }
    call.machine.continue_with_clauses(pred, head, body, Some(call.arg(3)), Purpose::Read).map(|()| true)
}

/// `'$written_clause'(+Predicate, ?Head, ?Body, +Id)`: completes the match of `'$stored_clause'/4`.
fn written_clause(call: &mut Call) -> Outcome {
    let Some(pred) = numbered(call, call.arg(0)) else { return Ok(false) };
    let (id, head, body) = (ClauseId(call.integer(3)? as u64), call.arg(1), call.arg(2));
    Ok(!call.state.program[pred].has_expanded_clauses || unify_written(call, pred, id, head, body)?)
}

fn unify_written(call: &mut Call, pred: PredId, id: ClauseId, head: Cell, body: Cell) -> Outcome {
    let Some(record) = call.machine.clause(pred, id).map(|clause| call.state.program.written(clause).clone()) else {
        return Ok(false);
    };
    let (functor, heap) = (call.machine.key(pred).1, &mut call.machine.heap);
    let [own_head, own_body] = paste_clause(heap, functor, &record)?;
    Ok(heap.unify(head, own_head) && heap.unify(body, own_body))
}

/// `'$erase'(+Predicate, +Id)`: fails if the clause is gone.
fn erase_numbered(call: &mut Call) -> Outcome {
    let (pred, id) = (numbered(call, call.arg(0)), ClauseId(call.integer(1)? as u64));
    pred.and_then(|pred| erase(call, pred, id)).map_or(Ok(false), |has_changes| finish(call, has_changes))
}

/// `erase(+Reference)`
fn erase_referenced(call: &mut Call) -> Outcome {
    let (pred, id) = referenced(call, 0)?.ok_or_else(|| Error::existence("clause_reference", call.arg(0)))?;
    if call.state.program[pred].kind != Kind::Dynamic {
        let (module, functor) = call.machine.key(pred);
        return Err(static_procedure(call.machine, module, functor));
    }
    let has_changes = erase(call, pred, id).unwrap_or(false);
    finish(call, has_changes)
}
