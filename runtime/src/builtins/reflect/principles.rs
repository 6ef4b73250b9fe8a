//! Turning principles on, and the steps by which the library runs them.

use tain_vm::names::atom_name;
use tain_vm::{Cell, Error, ErrorKind, Functor, Result, atom};

use super::closure::close_relations;
use crate::call::{Builtin, Call, Outcome};
use crate::messages::describe;
use crate::program::callable_functor;
use crate::reflect::{Editor, Key, Principle, Schedule, Task, clause_name};

pub const TABLE: &[Builtin] = &[
    ("$start_solving", 1, start_solving),
    ("$add_principle", 4, add_principle),
    ("$own_everywhere", 1, own_everywhere),
    ("$reflect_update", 0, update),
    ("$reflect_file_ended", 0, file_ended),
    ("$reflect_plan", 0, |call| editor(call).plan_all().map(|()| true)),
    ("$next_task", 5, next_task),
    ("$add_axioms", 1, add_axioms),
    ("$task_failed", 1, task_failed),
    ("$stop_tasks", 0, stop_tasks),
    ("$reflect_save", 1, |call| editor(call).save()?.map_or(Ok(false), |saved| call.unify(0, saved))),
    ("$reflect_restore", 1, restore),
];

fn editor<'e>(call: &'e mut Call) -> Editor<'e> {
    Editor::new(call.machine, call.state)
}

/// `'$start_solving'(+Module)`
fn start_solving(call: &mut Call) -> Outcome {
    let (module, naming) = (call.atom(0)?, call.state.syntax.naming);
    editor(call).start_solving(module, naming);
    editor(call).define_solve(module).map(|()| true)
}

fn pinned_functor(call: &mut Call, head: Cell) -> Result<Functor> {
    callable_functor(&call.machine.heap, head).inspect(|functor| _ = call.machine.atoms.pin(functor.name))
}

/// `'$add_principle'(+Module, +Name, +Arity, +Schedule)`, where the schedule is `ahead`, `on_demand` or a list of the
/// heads of the predicates to follow.
fn add_principle(call: &mut Call) -> Outcome {
    let schedule = match call.arg(3).as_atom().map(|name| call.text(name)) {
        Some("ahead") => Schedule::Ahead,
        Some("on_demand") => Schedule::OnDemand,
        _ => Schedule::Following(
            call.list(3)?.into_iter().map(|head| pinned_functor(call, head)).collect::<Result<_>>()?,
        ),
    };
    let [home, name] = [call.atom(0)?, call.atom(1)?].map(|name| call.machine.atoms.pin(name));
    let (arity, file, given) = (call.length(2)? as u32, call.state.loader.file(), Default::default());
    editor(call).add_principle(Principle { home, name, arity, schedule, file, modules: vec![home], given });
    Ok(true)
}

/// `'$own_everywhere'(+Head)`: no module takes this predicate from `user`, and in none is it unknown.
fn own_everywhere(call: &mut Call) -> Outcome {
    let functor = pinned_functor(call, call.arg(0))?;
    editor(call).own_everywhere(functor).map(|()| true)
}

/// `'$reflect_update'`: follows the changes to the program, and succeeds if there are principles to run.
fn update(call: &mut Call) -> Outcome {
    editor(call).update().map(|()| call.state.reflection.has_work())
}

/// `'$reflect_file_ended'`: releases what waited for the end of the file, and succeeds if the program has reflection.
fn file_ended(call: &mut Call) -> Outcome {
    if let Some(file) = call.state.loader.file() {
        close_relations(call, file);
        editor(call).update()?;
        call.state.reflection.end_file(file);
    }
    Ok(crate::hooks::is_watching(call.state))
}

/// `'$next_task'(-Home, -Name/Arity, -Module, -Clause, -Patterns)`: the principle to run next, the names of the clause to
/// give it and of that clause's module, and the forms of the axioms that are wanted.
fn next_task(call: &mut Call) -> Outcome {
    let Some(Task { source, demand, .. }) = editor(call).next_task() else { return Ok(false) };
    let &Principle { home, name, arity, .. } = call.state.reflection.principle(source.principle);
    let (module, indicator) = (call.machine.key(source.pred).0, call.heap().new_indicator(Functor { name, arity })?);
    let clause = clause_name(call.machine, &call.state.program, source.pred, source.id)?.unwrap_or(Cell::NIL);
    let mut patterns = Vec::new();
    match demand {
        None => patterns.push(call.heap().new_var()?),
        Some(key) => {
            let (plain, qualified) = axiom_patterns(call, key)?;
            patterns.extend((key.0 == module).then_some(plain).into_iter().chain((arity != 2).then_some(qualified)));
        }
    }
    Ok(call.unify(0, home)?
        && call.unify(1, indicator)?
        && call.unify(2, atom_name(module))?
        && call.unify(3, clause)?
        && call.unify(4, &patterns[..])?)
}

/// The most general name of a clause for a predicate, without and with its module.
fn axiom_patterns(call: &mut Call, (module, functor): Key) -> Result<(Cell, Cell)> {
    let heap = call.heap();
    let (arguments, body) = ((0..functor.arity).map(|_| heap.new_var()).collect::<Result<Vec<_>>>()?, heap.new_var()?);
    let mut name = |symbol, parts: &[Cell]| match heap.new_list(parts)? {
        Cell::NIL => Ok(atom_name(symbol)),
        list => heap.new_compound(atom::AT, &[atom_name(symbol), list]),
    };
    let head = name(functor.name, &arguments)?;
    let plain = name(atom::NECK, &[head, body])?;
    Ok((plain, name(atom::COLON, &[atom_name(module), plain])?))
}

/// `'$add_axioms'(+Names)`: what the running task has given.
fn add_axioms(call: &mut Call) -> Outcome {
    let (Some(task), mut names) = (call.state.reflection.running_task(), call.list(0)?) else { return Ok(false) };
    if task.first {
        names.reverse();
    }
    for name in names {
        call.machine.poll()?;
        editor(call).add_named_axiom(task, name)?;
    }
    Ok(true)
}

/// `'$task_failed'(+Ball)`: the running task has raised this. At the end of a file that is a load error, and at any
/// other time an exception.
fn task_failed(call: &mut Call) -> Outcome {
    let Some(task @ Task { source, .. }) = call.state.reflection.running_task() else { return Ok(false) };
    let (&Principle { home, name, arity, .. }, program) =
        (call.state.reflection.principle(source.principle), &mut call.state.program);
    let principle = if arity == 0 { None } else { program.find(call.machine, home, Functor { name, arity })? };
    let [principle_at, clause_at] =
        [principle.and_then(|pred| call.machine.clauses(pred).next()), call.machine.clause(source.pred, source.id)]
            .map(|clause| program.sources.locate(clause?.tag));
    let clause = clause_name(call.machine, program, source.pred, source.id)?.unwrap_or(Cell::NIL);
    let formal = call.structure("principle_error", &[name.into(), clause, call.arg(0)])?;
    let mut notes: Vec<_> =
        principle_at.map(|place| format!("the principle is defined at {place}")).into_iter().collect();
    editor(call).abandon(task)?;
    if task.is_loading {
        let ball = [formal, call.heap().new_var()?];
        let ball = call.heap().new_compound(atom::ERROR, &ball)?;
        let fault = describe(call.machine, call.state, ball).at(clause_at);
        call.state.diagnostics.push(notes.into_iter().fold(fault, |fault, note| fault.note(note)));
        return Ok(true);
    }
    notes.extend(clause_at.map(|place| format!("the clause is at {place}")));
    let unknown = call.heap().new_var()?;
    let context = [unknown, if notes.is_empty() { unknown } else { call.term(notes.join("; ").as_str())? }];
    let context = call.heap().new_compound(atom::CONTEXT, &context)?;
    Err(Error::from(ErrorKind::Ball(call.heap().new_compound(atom::ERROR, &[formal, context])?)))
}

fn stop_tasks(call: &mut Call) -> Outcome {
    editor(call).stop_tasks();
    Ok(true)
}

fn restore(call: &mut Call) -> Outcome {
    let saved = call.arg(0);
    editor(call).restore(saved).map(|()| true)
}
