//! Testing and making names, their equations, and the choice of a naming.

use rustc_hash::FxHashMap;
use tain_compiler::reflect::VariableKind;
use tain_compiler::syntax::Dialect;
use tain_vm::names::{Names, Naming};
use tain_vm::{Cell, Error, Heap, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::hooks;
use crate::program::strip_module;
use crate::reflect::{Editor, equation_goal, expand_goal};

pub const TABLE: &[Builtin] = &[
    ("is_name", 1, is_name),
    ("ground_name", 2, ground_name),
    ("naming", 1, naming),
    ("$user_naming", 3, user_naming),
    ("$raise", 3, |call| convert(call, Names::up)),
    ("$lower", 3, |call| convert(call, Names::down)),
    ("$lower_goal", 3, |call| convert(call, |names, heap, code, name| names.goal(heap, code, name).map(Some))),
    ("$wake_names", 2, wake_names),
    ("$name_equations", 2, name_equations),
    ("$reflect_query", 3, reflect_query),
    ("$expand_named_goal", 3, expand_named_goal),
];

const NAMINGS: [(&str, Naming); 4] = [
    ("standard", Naming::Standard),
    ("identity", Naming::Identity),
    ("reflective", Naming::Reflective),
    ("rprolog", Naming::RProlog),
];

/// `is_name(@Term)`: the term is a name, or a compound name with parts still unbound.
fn is_name(call: &mut Call) -> Outcome {
    Ok(Names::is_name(&call.machine.heap, call.arg(0)))
}

/// `ground_name(@Term, ?Name)`: the name of the term as it is now, with a new variable name for each variable.
fn ground_name(call: &mut Call) -> Outcome {
    let (term, machine) = (call.arg(0), &mut *call.machine);
    let name = machine.names.ground_name(&mut machine.heap, term, FxHashMap::default())?;
    call.unify(1, name)
}

/// `naming(+Naming)`: the rest of the file has the naming `standard`, `identity`, `reflective` or `rprolog`.
fn naming(call: &mut Call) -> Outcome {
    let text = call.atom_text(0)?;
    let (_, naming) =
        NAMINGS.into_iter().find(|(name, _)| *name == text).ok_or_else(|| Error::domain("naming", call.arg(0)))?;
    hooks::set_naming(call.machine, call.state, call.module, naming);
    Ok(true)
}

/// `'$user_naming'(+Module, +Up, +Down)`: the rest of the file has the naming that two predicates of `user` give.
fn user_naming(call: &mut Call) -> Outcome {
    let [module, up, down] = [call.atom(0)?, call.atom(1)?, call.atom(2)?].map(|name| call.machine.atoms.pin(name));
    hooks::set_naming(call.machine, call.state, module, Naming::User { up, down });
    Ok(true)
}

/// Gives as the third argument what `step` makes of the second, under the naming whose code is the first.
fn convert(call: &mut Call, step: fn(&mut Names, &mut Heap, u16, Cell) -> Result<Option<Cell>>) -> Outcome {
    let (code, given, machine) = (call.integer(0)? as u16, call.arg(1), &mut *call.machine);
    step(&mut machine.names, &mut machine.heap, code, given)?.map_or(Ok(false), |result| call.unify(2, result))
}

/// `'$wake_names'(+Links, ?Value)`: solves the equations of a variable that has been bound.
fn wake_names(call: &mut Call) -> Outcome {
    let (links, value, machine) = (call.arg(0), call.arg(1), &mut *call.machine);
    machine.names.wake(&mut machine.heap, links, value)
}

/// `'$name_equations'(@Variable, -Goals)`: the standard equations that have a variable as one side.
fn name_equations(call: &mut Call) -> Outcome {
    let (var, heap, names) = (call.arg(0), &call.machine.heap, &call.machine.names);
    let equations = names.equations_below(heap, var).chain(names.equations_above(heap, var));
    let goals = equations.map(|equation| equation_goal(call.machine, equation)).collect::<Result<Vec<_>>>()?;
    call.unify(1, &goals[..])
}

/// `'$reflect_query'(+Qualified, +Bindings, -Goal)`: the goal to run for a query or a directive as it was read.
fn reflect_query(call: &mut Call) -> Outcome {
    let (dialect, mut kinds) = (call.state.syntax.dialect, FxHashMap::default());
    if dialect == Dialect::Iso {
        return call.unify(2, call.arg(0));
    }
    if dialect == Dialect::Reflective {
        let pairs = call.list(1)?.into_iter().filter_map(|pair| call.machine.heap.unpack(pair, atom::EQUALS));
        kinds.extend(pairs.filter_map(|[name, var]| Some((var, VariableKind::of(call.text(name.as_atom()?))))));
    }
    call.state.reflection.note_use();
    expand(call, call.state.syntax.naming, &kinds)
}

/// `'$expand_named_goal'(+Qualified, +Naming, -Goal)`: the goal to run for one that has come down from its name.
fn expand_named_goal(call: &mut Call) -> Outcome {
    let (given, mut built_in) = (call.arg(1), NAMINGS.into_iter().map(|(_, naming)| naming));
    let user = || {
        let [up, down] = call.machine.heap.unpack(given, call.machine.atoms.find("naming")?)?;
        Some(Naming::User { up: up.as_atom()?, down: down.as_atom()? })
    };
    let naming = built_in.find(|naming| naming.code().map(i64::from) == given.as_int()).or_else(user);
    expand(call, naming.ok_or_else(|| Error::domain("naming", given))?, &FxHashMap::default())
}

fn expand(call: &mut Call, naming: Naming, kinds: &FxHashMap<Cell, VariableKind>) -> Outcome {
    let (module, goal) = strip_module(&call.machine.heap, atom::USER, call.arg(0))?;
    let goal = expand_goal(&mut Editor::new(call.machine, call.state), (module, naming), goal, kinds)?;
    let qualified = call.heap().new_compound(atom::COLON, &[module.into(), goal])?;
    call.unify(2, qualified)
}
