//! The steps of a tabled evaluation, as built-ins.
//!
//! A call is known by its *variables*, a term whose arguments are the call's distinct variables in order of first
//! occurrence. An answer is a value for each of them.

use smallvec::SmallVec;
use tain_vm::{Cell, Error, Heap, Machine, Result, VariantSet, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::demo;
use crate::hooks;
use crate::messages::without_unused_names;
use crate::rprolog;
use crate::tables::store::Status;
use crate::tables::{MARK, Tabling};

pub const BUILTINS: &[Builtin] = &[
    ("$tabled", 3, tabled),
    ("$table_begin", 0, begin),
    ("$table_outcome", 4, outcome),
    ("$table_add", 3, add_constrained),
    ("$needed_constraints", 3, needed_constraints),
    ("$table_next_consumer", 5, next_consumer),
    ("$table_reset", 3, reset),
    ("$table_resume", 3, resume),
    ("$table_leave", 2, leave),
    ("$table_settle", 0, settle),
    ("abolish_all_tables", 0, abolish_all_tables),
];

/// How many variables most calls have at most.
const SHORT: usize = 8;

type Values = SmallVec<[Cell; SHORT]>;

/// The tables, as they are after any exception, and the machine.
#[inline(always)]
fn settled<'c>(call: &'c mut Call) -> Result<(&'c mut Tabling, &'c mut Machine)> {
    let tabling = &mut call.state.tabling;
    tabling.settle(call.machine)?;
    Ok((tabling, call.machine))
}

/// The same, for a step in filling `table`.
#[inline(always)]
fn filling<'c>(call: &'c mut Call, table: usize) -> Result<(&'c mut Tabling, &'c mut Machine)> {
    let (tabling, machine) = settled(call)?;
    match tabling.tables.is_open(table) {
        true => Ok((tabling, machine)),
        false => Err(Error::existence("incomplete_table", Cell::int(table as i64))),
    }
}

/// The number of a table, a consumer or an answer, which only these built-ins make.
#[inline(always)]
fn index(cell: Cell) -> usize {
    cell.as_int().unwrap_or_default() as usize
}

#[inline]
fn arguments(heap: &Heap, variables: Cell) -> Values {
    heap.as_compound(variables).map_or_else(Values::new, |variables| heap.args(variables).collect())
}

/// From a module, a goal of a tabled predicate, and a goal that runs its clauses: the answers.
fn tabled(call: &mut Call) -> Outcome {
    if call.is_redo {
        return read_on(call);
    }
    let (mut module, goal, mut clauses) = (call.arg(0), call.arg(1), call.arg(2));
    if let Some(version) = rprolog::version(call.machine, call.state) {
        module = call.heap().new_compound(atom::MINUS, &[module, version])?;
    }
    let free = call.machine.heap.variables(goal);
    let is_constrained = free.iter().any(|var| var.is_attributed());
    if is_constrained && is_side_condition(call, &free) {
        return call.continue_with(clauses);
    }
    let follows_program = hooks::is_watching(call.state);
    let (tabling, machine) = settled(call)?;
    let is_outermost = tabling.tables.depth() == 0;
    if is_outermost {
        let earlier = std::mem::replace(&mut tabling.generation, machine.generation());
        tabling.is_stale |= follows_program && earlier != tabling.generation;
        tabling.drop_stale(machine)?;
    }
    let variables = machine.heap.new_compound(atom::QUESTION, &free)?;
    let (table, status) = machine.heap.with_copy(&[module, goal], false, |_, key| tabling.tables.enter(key))?;
    match status {
        Status::Complete => {
            let serial = tabling.tables.serial(table);
            read(call, serial, 0, variables)
        }
        Status::Incomplete => wait(call, table, variables),
        Status::New => {
            tabling.account(machine)?;
            let mut template = variables;
            if is_constrained {
                let plain = machine.heap.capture(&[clauses, variables], false)?;
                let roots = machine.heap.paste(&plain)?;
                (clauses, template) = (roots.get(&machine.heap, 0), roots.get(&machine.heap, 1));
            }
            let name = if is_outermost { "$table_outermost" } else { "$table_inner" };
            let goal = call.structure(name, &[Cell::int(table as i64), clauses, template, variables])?;
            call.continue_with(goal)
        }
    }
}

/// Whether the goal has a hole among its `free` variables, and no declaration asks for its table. A table would be filled
/// without the constraints on the hole, which are all that keeps the search for an object program finite.
#[cold]
fn is_side_condition(call: &mut Call, free: &[Cell]) -> bool {
    let (machine, goal) = (&*call.machine, call.arg(1));
    let key = call.arg(0).as_atom().zip(machine.heap.as_compound(goal));
    let pred = key.and_then(|(module, goal)| machine.find_predicate(module, goal.functor()));
    pred.is_some_and(|pred| call.state.program[pred].is_tabled_for_search) && demo::has_hole(call, free)
}

/// Makes the rest of the running clause wait for the answers of an incomplete table. A negation, a cut or a
/// `findall/3` cannot wait: it would act on only some of them.
fn wait(call: &mut Call, table: usize, variables: Cell) -> Outcome {
    let request = call.heap().new_cons(Cell::int(table as i64), variables)?;
    if let Some(has_shifted) = call.machine.shift(request)? {
        return Ok(has_shifted);
    }
    let goal = call.state.tabling.tables.goal(&mut call.machine.heap, table)?;
    Err(Error::permission("access", "incomplete_table", goal))
}

/// Gives the answers of a complete table from the one numbered `number` on.
#[inline]
fn read(call: &mut Call, serial: usize, number: usize, variables: Cell) -> Outcome {
    let answers = call.state.tabling.tables.answers(serial);
    let Some(answers) = answers.filter(|answers| number < answers.len()) else { return Ok(false) };
    if number + 1 < answers.len() {
        let state = [MARK, Cell::int(serial as i64), Cell::int(number as i64 + 1), variables];
        call.machine.push_redo(call.arity, &state)?;
    }
    let constraints = bind(&mut call.machine.heap, answers, number, variables)?;
    finish(call, constraints)
}

fn read_on(call: &mut Call) -> Outcome {
    read(call, index(call.arg(call.arity + 1)), index(call.arg(call.arity + 2)), call.arg(call.arity + 3))
}

/// Binds `variables`, which are all unbound, to an answer. Gives the goals that put its constraints back.
#[inline(always)]
fn bind(heap: &mut Heap, answers: &VariantSet, number: usize, variables: Cell) -> Result<Cell> {
    let (cells, Some(tuple)) = (answers.get(number), heap.as_compound(variables)) else { return Ok(Cell::NIL) };
    if cells.len() != tuple.arity || !cells.iter().all(|cell| cell.is_immediate()) {
        return bind_terms(heap, answers, number, variables);
    }
    for (position, &value) in cells.iter().enumerate() {
        heap.bind(heap.arg(tuple, position), value);
    }
    Ok(Cell::NIL)
}

fn bind_terms(heap: &mut Heap, answers: &VariantSet, number: usize, variables: Cell) -> Result<Cell> {
    let variables = arguments(heap, variables);
    let is_constrained = answers.get(number).first() == Some(&MARK);
    let skipped = if is_constrained { 2 } else { 0 };
    let values = answers.paste(heap, number)?;
    for (position, &var) in (skipped..).zip(&variables) {
        heap.unify(var, values.get(heap, position));
    }
    Ok(if is_constrained { values.get(heap, 1) } else { Cell::NIL })
}

#[inline(always)]
fn finish(call: &mut Call, constraints: Cell) -> Outcome {
    if constraints == Cell::NIL {
        return Ok(true);
    }
    let goal = call.structure("$table_constrain", &[constraints])?;
    call.continue_with(goal)
}

/// Starts the generator that `'$tabled'` has just made.
fn begin(call: &mut Call) -> Outcome {
    call.state.tabling.note_depth(call.machine).map(|()| true)
}

/// From what `'$table_reset'` gave, a table and its variables: records an answer or a consumer, and fails.
fn outcome(call: &mut Call) -> Outcome {
    let (continuation, request, owner, template) = (call.arg(0), call.arg(1), index(call.arg(2)), call.arg(3));
    let (tabling, machine) = filling(call, owner)?;
    let heap = &mut machine.heap;
    if let Some((table, variables)) = heap.as_cons(request) {
        let suspension = heap.capture(&[variables, continuation, template], true)?;
        tabling.tables.suspend(index(table), owner, suspension);
        return tabling.account(machine).map(|()| false);
    }
    let mut buffer = [Cell::NIL; SHORT];
    let is_new = match immediate_arguments(heap, template, &mut buffer) {
        Some(values) => tabling.tables.add_answer(owner, values)?,
        None if heap.subterms(template).any(Cell::is_attributed) => {
            let goal = call.structure("$table_constrained_answer", &[call.arg(2), template])?;
            return call.continue_with(goal);
        }
        None => {
            heap.with_copy(&arguments(heap, template), false, |_, cells| tabling.tables.add_answer(owner, cells))?
        }
    };
    if is_new { tabling.account(machine).map(|()| false) } else { Ok(false) }
}

/// The arguments of `tuple`, if they are a few atoms and small integers, which are their own record.
#[inline(always)]
fn immediate_arguments<'b>(heap: &Heap, tuple: Cell, buffer: &'b mut [Cell; SHORT]) -> Option<&'b [Cell]> {
    let tuple = heap.as_compound(tuple)?;
    let values = buffer.get_mut(..tuple.arity)?;
    for (value, argument) in values.iter_mut().zip(heap.args(tuple)) {
        *value = Some(argument).filter(|argument| argument.is_immediate())?;
    }
    Some(values)
}

/// From a term and the goals that constrain it: those that say anything about it.
fn needed_constraints(call: &mut Call) -> Outcome {
    let (term, goals) = (call.arg(0), call.list(1)?);
    let goals = without_unused_names(call.heap(), term, &goals);
    call.unify(2, goals.as_slice())
}

/// From a table, an answer without attributes and the goals that constrain it: records the answer, and fails.
fn add_constrained(call: &mut Call) -> Outcome {
    let (table, mut values, goals) = (index(call.arg(0)), arguments(&call.machine.heap, call.arg(1)), call.arg(2));
    if goals != Cell::NIL {
        values.insert_from_slice(0, &[MARK, goals]);
    }
    let (tabling, machine) = filling(call, table)?;
    machine.heap.with_copy(&values, false, |_, cells| tabling.tables.add_answer(table, cells))?;
    tabling.account(machine).map(|()| false)
}

/// Each consumer that has answers to see, for as long as the innermost generator leads: its number, the variables of
/// its call, its continuation, the table that it works for and that table's variables.
fn next_consumer(call: &mut Call) -> Outcome {
    let (tabling, machine) = settled(call)?;
    let Some((number, consumer)) = tabling.tables.next_consumer() else { return Ok(false) };
    let owner = consumer.owner as usize;
    machine.push_redo(5, &[])?;
    let roots = machine.heap.paste(&consumer.suspension)?;
    let [variables, continuation, template] = [0, 1, 2].map(|root| roots.get(&machine.heap, root));
    Ok(call.unify(0, number)?
        && call.unify(1, variables)?
        && call.unify(2, continuation)?
        && call.unify(3, owner)?
        && call.unify(4, template)?)
}

/// Runs a goal. If that has to wait, the other arguments get what it waits for, and its continuation.
fn reset(call: &mut Call) -> Outcome {
    call.machine.reset(call.arg(0), call.arg(1), call.arg(2)).map(|()| true)
}

/// From a consumer, its variables and its continuation: runs that for each answer that it has not seen, also those
/// that come meanwhile.
fn resume(call: &mut Call) -> Outcome {
    let (consumer, variables, continuation) = (index(call.arg(0)), call.arg(1), call.arg(2));
    let (tabling, machine) = settled(call)?;
    let Some((answers, number)) = tabling.tables.next_answer(consumer) else { return Ok(false) };
    machine.push_redo(3, &[])?;
    machine.call_continuation(continuation)?;
    let constraints = bind(&mut machine.heap, answers, number, variables)?;
    finish(call, constraints)
}

/// Ends the innermost generator, given its table and its caller's variables, and goes on as any call of that table.
fn leave(call: &mut Call) -> Outcome {
    if call.is_redo {
        return read_on(call);
    }
    let (table, variables) = (index(call.arg(0)), call.arg(1));
    let (tabling, machine) = filling(call, table)?;
    let is_complete = tabling.tables.leave();
    tabling.note_depth(machine)?;
    tabling.account(machine)?;
    let serial = tabling.tables.serial(table);
    if is_complete { read(call, serial, 0, variables) } else { wait(call, table, variables) }
}

/// Frees at once what an exception has left.
fn settle(call: &mut Call) -> Outcome {
    settled(call).map(|_| true)
}

/// `abolish_all_tables`: drops every table; inside a tabled goal, once the outermost such goal is complete.
fn abolish_all_tables(call: &mut Call) -> Outcome {
    let (tabling, machine) = settled(call)?;
    tabling.is_stale = true;
    tabling.drop_stale(machine).map(|()| true)
}
