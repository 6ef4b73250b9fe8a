//! From the name of a goal to the code or the clauses of its predicate, when that was not known at compile time.

use tain_compiler::reflect::Role;
use tain_vm::names::{Naming, named_atom};
use tain_vm::{Atom, Cell, ClauseId, Error, Functor, ListEnd, PredId, Purpose, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::program::{callable_functor, strip_module};
use crate::reflect::{Editor, clause_name, is_fact, naming_term};

pub const TABLE: &[Builtin] = &[
    ("$named_goal", 4, named_goal),
    ("$goal_patterns", 3, goal_patterns),
    ("$predicate_symbol", 3, predicate_symbol),
    ("$theory", 2, |call| call_role(call, Role::Theory)),
    ("$facts", 2, |call| call_role(call, Role::Facts)),
    ("$solve_goal", 3, |call| call_role(call, Role::Solve)),
    ("$if_defined", 2, if_defined),
    ("$own_clause", 4, own_clause),
    ("$is_fact", 3, is_written_as_fact),
    ("$clause_name", 4, name_of_clause),
];

fn naming_of(call: &Call, module: Atom) -> Naming {
    call.state.reflection.solving(module).unwrap_or_default()
}

/// `'$named_goal'(+Module, ?Name, -Goal, -State)`: the goal that a name names under the naming of a module's solve rules.
///
/// `State` is `exact`; `inexact` if the goal has another name, as when `Name` mentions a variable; `open` if the predicate
/// is not known yet; or else the naming, as `'$equation'/3` takes it, if the goal is still to be found by that.
fn named_goal(call: &mut Call) -> Outcome {
    let name = call.arg(1);
    let (goal, state) = match naming_of(call, call.atom(0)?) {
        Naming::Standard | Naming::Reflective => match goal_by_parts(call, name)? {
            Some(found) => found,
            None => return Ok(false),
        },
        naming if name.is_var() || naming.code().is_none() => {
            return naming_term(call.machine, naming).and_then(|naming| call.unify(3, naming));
        }
        naming => match call.machine.names.down(&mut call.machine.heap, naming.code().unwrap_or_default(), name)? {
            Some(goal) => (goal, "exact"),
            None => return Ok(false),
        },
    };
    Ok(call.unify(2, goal)? && call.unify(3, state)?)
}

fn goal_by_parts(call: &mut Call, name: Cell) -> Result<Option<(Cell, &'static str)>> {
    let (unknown, machine) = (call.arg(2), &mut *call.machine);
    let [symbol, names] = machine.heap.unpack(name, atom::AT).unwrap_or([name, Cell::NIL]);
    let (predicate, (arity, end)) =
        (named_atom(symbol).filter(|name| !name.is_reserved()), machine.heap.skip_list(names));
    let predicate = match (predicate, end) {
        (Some(predicate), ListEnd::Nil) if arity > 0 || symbol == name => predicate,
        (Some(_), ListEnd::Open(_)) => return Ok(Some((unknown, "open"))),
        (None, ListEnd::Nil | ListEnd::Open(_)) if symbol.is_var() => return Ok(Some((unknown, "open"))),
        _ => return Err(Error::type_error("goal_name", name)),
    };
    let Some(arguments) = machine.names.down_arguments(&mut machine.heap, names)? else { return Ok(None) };
    let goal = machine.heap.new_compound(predicate, &machine.heap.list_items(arguments)?)?;
    Ok(Some((goal, if machine.names.walk.lost_name { "inexact" } else { "exact" })))
}

/// `'$goal_patterns'(+Module, ?Name, -Patterns)`: `Pattern-Goal` for each of the module's predicates that `Name` may be
/// about. `Goal` is its most general goal, and `Pattern` tells a name with parts its symbol and arity.
fn goal_patterns(call: &mut Call) -> Outcome {
    let module = call.atom(0)?;
    let has_parts = matches!(naming_of(call, module), Naming::Standard | Naming::Reflective);
    let (heap, name) = (&call.machine.heap, call.arg(1));
    let parts = heap.unpack(name, atom::AT).or((!name.is_var()).then_some([name, Cell::NIL])).filter(|_| has_parts);
    let given = parts.map(|[symbol, _]| symbol).filter(|symbol| !symbol.is_var());
    let arity =
        parts.map(|[_, names]| heap.skip_list(names)).filter(|&(_, end)| end == ListEnd::Nil).map(|found| found.0);
    let mut patterns = Vec::new();
    for functor in Editor::new(call.machine, call.state).predicates_of(module) {
        let count = functor.arity as usize;
        let is_rules = call.state.reflection.is_solve((module, functor));
        if given.map_or(is_rules, |symbol| named_atom(symbol) != Some(functor.name))
            || arity.is_some_and(|arity| arity != count)
        {
            continue;
        }
        let (symbol, heap) = (given.unwrap_or(call.state.reflection.symbol(module, functor.name)), call.heap());
        let names = (0..count).map(|_| heap.new_var()).collect::<Result<Vec<_>>>()?;
        let (names, goal) = (heap.new_list(&names)?, heap.new_skeleton(functor.name, count)?);
        let pattern = if count == 0 { symbol } else { heap.new_compound(atom::AT, &[symbol, names])? };
        patterns.push(heap.new_compound(atom::MINUS, &[if has_parts { pattern } else { name }, goal])?);
    }
    call.unify(2, &patterns[..])
}

/// `'$predicate_symbol'(+Module, +Name, -Symbol)`: the module has solve rules on, and they know a predicate by `Symbol`.
fn predicate_symbol(call: &mut Call) -> Outcome {
    let (module, name) = (call.atom(0)?, call.atom(1)?);
    Ok(call.state.reflection.solving(module).is_some() && call.unify(2, call.state.reflection.symbol(module, name))?)
}

/// The goal in the second argument, with the module that the first gives it, and its functor.
fn goal(call: &Call) -> Result<(Atom, Cell, Functor)> {
    let (module, goal) = strip_module(&call.machine.heap, call.atom(0)?, call.arg(1))?;
    Ok((module, goal, callable_functor(&call.machine.heap, goal)?))
}

/// Runs the predicate that has `role` for a goal. An argument after the goal is passed on.
fn call_role(call: &mut Call, role: Role) -> Outcome {
    let (module, goal, functor) = goal(call)?;
    if module == atom::LIBRARY {
        return if_defined(call);
    }
    let (pred, heap) = (call.state.reflection.role(call.machine, role, (module, functor))?, &call.machine.heap);
    let arguments = heap.as_compound(goal).into_iter().flat_map(|goal| heap.args(goal));
    let arguments: smallvec::SmallVec<[Cell; 8]> =
        arguments.chain((2..call.arity).map(|index| call.arg(index))).collect();
    call.machine.continue_with_predicate(pred, &arguments);
    Ok(true)
}

/// `'$if_defined'(+Module, +Goal)`: calls the goal, or fails if its predicate is unknown.
fn if_defined(call: &mut Call) -> Outcome {
    let (module, goal, functor) = goal(call)?;
    let goal = call.heap().new_compound(atom::COLON, &[module.into(), goal])?;
    Ok(call.state.program.find(call.machine, module, functor)?.is_some() && call.continue_with(goal)?)
}

/// The head in the second argument, and the predicate of the program that it is a goal of.
fn store(call: &mut Call) -> Result<Option<(Cell, PredId)>> {
    let ((module, head, functor), program) = (goal(call)?, &mut call.state.program);
    let found = program.find(call.machine, module, functor)?;
    Ok(found.filter(|&pred| program[pred].has_clauses() && !program[pred].is_library).map(|pred| (head, pred)))
}

/// `'$own_clause'(+Module, +Head, -Body, -Id)`: a clause as it is stored.
fn own_clause(call: &mut Call) -> Outcome {
    let Some((head, pred)) = store(call)? else { return Ok(false) };
    call.machine.continue_with_clauses(pred, head, call.arg(2), Some(call.arg(3)), Purpose::Read).map(|()| true)
}

/// `'$is_fact'(+Module, +Head, +Id)`: the clause was written as a fact.
fn is_written_as_fact(call: &mut Call) -> Outcome {
    let Some((_, pred)) = store(call)? else { return Ok(false) };
    let clause = call.machine.clause(pred, ClauseId(call.integer(2)? as u64));
    Ok(clause.is_some_and(|clause| is_fact(&call.state.program, clause, call.machine.key(pred).1.arity)))
}

/// `'$clause_name'(+Module, +Head, +Id, -Name)`: the name of the clause as it was written.
fn name_of_clause(call: &mut Call) -> Outcome {
    let Some((_, pred)) = store(call)? else { return Ok(false) };
    let id = ClauseId(call.integer(2)? as u64);
    clause_name(call.machine, &call.state.program, pred, id)?.map_or(Ok(false), |name| call.unify(3, name))
}
