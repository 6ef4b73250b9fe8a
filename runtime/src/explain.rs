//! The steps of a proof: why each holds, and its goal in words. `library/explain.pl` builds the proof.
//!
//! A goal of a predicate that reflection generated is shown as the goal that it stands for.

use tain_compiler::reflect::Role;
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, ClauseId, Error, Functor, Heap, Result, atom};

use crate::builtins::io::bindings;
use crate::call::{Builtin, Call, Outcome};
use crate::messages::variable_names;
use crate::program::{NO_ORIGIN, Tag, callable_functor, strip_module};
use crate::state::Extension;
use crate::writer::{ARGUMENT, WriteOptions, to_string};

pub const BUILTINS: &[Builtin] = &[
    ("$is_proving", 0, |call| Ok(call.state.program.is_proving)),
    ("$clause_reason", 4, clause_reason),
    ("$goal_reason", 3, goal_reason),
    ("$keep_proof", 2, keep_proof),
];

/// A goal is cut after about this many bytes, or a proof along a list would be quadratic.
const GOAL_LENGTH: usize = 200;

/// One goal of a proof. The steps that follow it at the next depth are what it rests on.
pub struct ProofStep {
    /// How many steps it is below the query.
    pub depth: usize,
    /// The goal, as the answer leaves it.
    pub goal: String,
    /// Why it holds.
    pub reason: Reason,
    /// The file and line of the clause that was used, or that an axiom was made from.
    pub place: Option<(String, u32)>,
}

/// Why a step of a proof holds.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Reason {
    /// By a clause of its predicate.
    Clause,
    /// It is a built-in or library predicate.
    BuiltIn,
    /// By a step on the level above.
    Up,
    /// By a step on the level below.
    Down,
    /// By a clause of `solve/1`.
    SolveRule,
    /// By an axiom of the principle with this name.
    Axiom(String),
    /// It is the answer of a table, whose derivation is not known.
    Table,
    /// It is the answer of a table, and has been shown before.
    Repeated,
}

/// The proof of the last answer.
#[derive(Default)]
pub struct Proof(pub Vec<ProofStep>);

impl Extension for Proof {}

/// `'$clause_reason'(+Module, +Head, +Id, -Reason)`: what the use of a stored clause is in a proof.
fn clause_reason(call: &mut Call) -> Outcome {
    let (module, id) = (call.atom(0)?, ClauseId(call.integer(2)? as u64));
    let functor = callable_functor(&call.machine.heap, call.arg(1))?;
    let store = call.state.program.find_in(call.machine, module, functor);
    let tag = store.and_then(|store| call.machine.clause(store, id)).map_or(NO_ORIGIN, |clause| clause.tag);
    let (tag, reflection) = (call.term(tag as i64)?, &call.state.reflection);
    let (role, served) = Role::of(&call.machine.atoms, functor).unzip();
    let served = served.unwrap_or(functor);
    let is_solve = (call.text(served.name), served.arity) == ("solve", 1) && reflection.solving(module).is_some();
    let principle = reflection.provenance(id).map(|source| reflection.principle(source.principle).name);
    let reason = match role {
        Some(Role::Theory | Role::Solve) if is_solve => call.term("none")?,
        Some(Role::Theory) => call.term("theory_solve")?,
        Some(Role::Facts) => call.term("theory_fact")?,
        Some(Role::Solve) => call.term("solve")?,
        Some(Role::Rules) => call.structure("solve_rule", &[tag, Cell::TRUE])?,
        Some(Role::Axioms) => call.structure("axiom", &[tag, principle.unwrap_or(atom::UNDERSCORE).into()])?,
        _ if is_solve => call.structure("solve_rule", &[tag, atom::FALSE.into()])?,
        _ => call.structure("clause", &[tag])?,
    };
    call.unify(3, reason)
}

/// `'$goal_reason'(+Module, +Goal, -Reason)`: the step that a call of the goal is, or `none` if its clauses will say.
fn goal_reason(call: &mut Call) -> Outcome {
    let (module, Ok(functor)) = (call.atom(0)?, callable_functor(&call.machine.heap, call.arg(1))) else {
        return call.unify(2, "built_in");
    };
    let found = call.state.program.find(call.machine, module, functor)?;
    let program = &call.state.program;
    let reason = match (call.text(functor.name), found) {
        ("$call_name" | "$call_user_name", _) => "down",
        (_, Some(pred)) if program[pred].reflective.is_some() => "up",
        (_, Some(pred)) if !(program[pred].is_library && program[pred].is_exported) => "none",
        ("solve", Some(_)) => "down",
        // Their clauses are found by way of a generated predicate, which is the step.
        ("theory_solve" | "theory_fact", _) | (_, None) => "none",
        (name, _) if name.starts_with('$') => "none",
        _ => "built_in",
    };
    call.unify(2, reason)
}

/// `'$keep_proof'(+Bindings, +Steps)`: words each `step(Depth, Reason, Module:Goal)`, for the host to take.
fn keep_proof(call: &mut Call) -> Outcome {
    let (mut steps, mut goals) = (Vec::new(), Vec::new());
    for step in call.list(1)? {
        let parts = call.machine.heap.as_compound(step).ok_or_else(|| Error::expected("compound", step))?;
        let [depth, reason, goal] = [0, 1, 2].map(|index| call.machine.heap.arg(parts, index));
        let (reason, tag, wrapper) = decode_reason(call, reason)?;
        let sources = &call.state.program.sources;
        let place = sources.origin(tag).map(|origin| (sources[origin.source].name.clone(), origin.line));
        steps.push(ProofStep { depth: call.integer_of(depth)? as usize, goal: String::new(), reason, place });
        goals.push(shown_goal(call, goal, wrapper)?);
    }
    let bindings = bindings(call)?;
    let variable_names = variable_names(call.heap(), &bindings, &goals)?;
    let options =
        WriteOptions { priority: ARGUMENT, max_length: GOAL_LENGTH, variable_names, ..WriteOptions::quoted() };
    for (step, goal) in steps.iter_mut().zip(goals) {
        step.goal = to_string(call.machine, &call.state.syntax, goal, &options)?;
    }
    call.state.extensions.get::<Proof>().0 = steps;
    Ok(true)
}

/// The reason, the tag of its clause, and the predicate that takes the goal's name if that is what must be shown.
fn decode_reason(call: &Call, term: Cell) -> Result<(Reason, Tag, Option<&'static str>)> {
    let heap = &call.machine.heap;
    let arguments: Vec<_> = heap.as_compound(term).into_iter().flat_map(|parts| heap.args(parts)).collect();
    let tag = arguments.first().map_or(Ok(NO_ORIGIN), |&tag| call.integer_of(tag).map(|tag| tag as Tag))?;
    let (reason, wrapper) = match (call.text(callable_functor(heap, term)?.name), &arguments[..]) {
        ("clause", _) => (Reason::Clause, None),
        ("axiom", [_, principle]) => {
            (Reason::Axiom(principle.as_atom().map_or("", |name| call.text(name)).into()), None)
        }
        ("solve_rule", &[_, is_specialised]) => (Reason::SolveRule, (is_specialised == Cell::TRUE).then_some("solve")),
        ("solve", _) => (Reason::Down, Some("solve")),
        ("theory_solve", _) => (Reason::Down, Some("theory_solve")),
        ("theory_fact", _) => (Reason::Down, Some("theory_fact")),
        ("down", _) => (Reason::Down, None),
        ("up", _) => (Reason::Up, None),
        ("table", _) => (Reason::Table, None),
        ("repeated", _) => (Reason::Repeated, None),
        _ => (Reason::BuiltIn, None),
    };
    Ok((reason, tag, wrapper))
}

/// `qualified` as its user knows it: the goal that it stands for, or `wrapper` of the name of that.
fn shown_goal(call: &mut Call, qualified: Cell, wrapper: Option<&'static str>) -> Result<Cell> {
    let (module, goal) = strip_module(&call.machine.heap, atom::USER, qualified)?;
    let (Ok(stored), heap) = (callable_functor(&call.machine.heap, goal), &call.machine.heap) else { return Ok(goal) };
    let functor = Role::of(&call.machine.atoms, stored).map_or(stored, |(_, served)| served);
    let arguments = heap.as_compound(goal).into_iter().flat_map(|goal| heap.args(goal));
    let arguments: Vec<_> = arguments.take(functor.arity as usize).collect();
    let goal = match (call.text(functor.name), wrapper, arguments.last()) {
        ("$call_name" | "$call_user_name", _, Some(&name)) => call.heap().new_compound(atom::DOWN, &[name])?,
        (_, Some(wrapper), _) => {
            let name = goal_name(call, module, functor, &arguments)?;
            call.structure(wrapper, &[name])?
        }
        _ => call.heap().new_compound(functor.name, &arguments)?,
    };
    let home = call.state.program.find_in(call.machine, module, stored).map(|pred| call.machine.key(pred).0);
    match home.map(|home| call.state.program.real_module(home)) {
        None | Some(atom::USER | atom::LIBRARY) => Ok(goal),
        Some(home) => call.heap().new_compound(atom::COLON, &[home.into(), goal]),
    }
}

/// The name by which the solve rules of `module` know a goal.
fn goal_name(call: &mut Call, module: Atom, functor: Functor, arguments: &[Cell]) -> Result<Cell> {
    let naming = call.state.reflection.solving(module).unwrap_or_default();
    if !matches!(naming, Naming::Standard | Naming::Reflective) {
        let goal = call.heap().new_compound(functor.name, arguments)?;
        return raised(call, naming, goal);
    }
    let names = arguments.iter().map(|&argument| raised(call, naming, argument)).collect::<Result<Vec<_>>>()?;
    let (symbol, list) = (call.state.reflection.symbol(module, functor.name), call.term(&names[..])?);
    if names.is_empty() { Ok(symbol) } else { call.heap().new_compound(atom::AT, &[symbol, list]) }
}

/// The name of `term`, or `/\term` where working it out would leave an equation, run a goal or take long.
fn raised(call: &mut Call, naming: Naming, term: Cell) -> Result<Cell> {
    let is_simple =
        |heap: &Heap| heap.subterms(term).zip(0..).all(|(part, count)| !part.is_var() && count < GOAL_LENGTH);
    let machine = &mut *call.machine;
    match naming.code().filter(|_| is_simple(&machine.heap)) {
        _ if naming == Naming::Identity => Ok(term),
        Some(code) if let Ok(Some(name)) = machine.names.up(&mut machine.heap, code, term) => Ok(name),
        _ => machine.heap.new_compound(atom::UP, &[term]),
    }
}
