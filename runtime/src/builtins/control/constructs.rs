//! Calling a control construct that was built at run time.
//!
//! The goal is split into its *shape*, which is its constructs and the functors of its simple goals, and the arguments
//! of those. The shape goes through the compiler once, as a clause that takes the arguments.

use std::hash::{Hash, Hasher};

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::reflect::is_control;
use tain_compiler::term::{Recorder, Term, Var};
use tain_compiler::{Options, compile_predicate};
use tain_vm::{Atom, Cell, Code, Compound, Error, Functor, Heap, Machine, Result, View, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::link;
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[
    (",", 2, conjunction),
    (";", 2, disjunction),
    ("|", 2, disjunction),
    ("->", 2, if_then),
    ("*->", 2, soft_if_then),
];

/// A goal with more arguments than this in all passes them in one structure, and its code is not kept.
const MAX_ARGUMENTS: usize = 128;
/// Past this many parts, a condition that is a construct stays whole. The compiler calls a deeply nested one as a term, so
/// taking it apart here would be done again at each such call.
const LONG_SHAPE: usize = 256;
const MAX_SHAPES: usize = 4096;
/// About what the compiler needs for each part or argument of a goal.
const BYTES_TO_COMPILE: usize = 256;

/// `:First , :Second`: both goals.
fn conjunction(call: &mut Call) -> Outcome {
    run(call, atom::COMMA)
}

/// `:Either ; :Or`: one goal and then the other; or if-then-else, if the first is an if-then.
/// `:Either | :Or`: the same.
fn disjunction(call: &mut Call) -> Outcome {
    run(call, atom::SEMICOLON)
}

/// `:If -> :Then`: the second goal, for the first answer of the first.
fn if_then(call: &mut Call) -> Outcome {
    run(call, atom::ARROW)
}

/// `:If *-> :Then`: the second goal, for every answer of the first.
fn soft_if_then(call: &mut Call) -> Outcome {
    run(call, atom::SOFT_ARROW)
}

/// A shape is a list of these, in prefix order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Construct(Atom),
    Module(Atom),
    Goal(Functor),
}

impl Hash for Part {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let (Part::Construct(name) | Part::Module(name) | Part::Goal(Functor { name, .. })) = *self;
        hasher.write_usize(name.index());
    }
}

#[derive(Default)]
struct Shapes {
    /// Room to take a goal apart in: its shape, its arguments, and the goals in it that are still to come.
    scratch: (Vec<Part>, Vec<Cell>, Vec<Cell>),
    code: FxHashMap<Box<[Part]>, Code>,
    occurs_check: bool,
}

impl Extension for Shapes {}

#[cold]
fn has_inner_condition(heap: &Heap, goal: Compound) -> bool {
    (goal.is(atom::ARROW, 2) || goal.is(atom::SOFT_ARROW, 2))
        && heap.as_compound(heap.arg(goal, 0)).is_some_and(|condition| is_control(condition.functor()))
}

fn run(call: &mut Call, construct: Atom) -> Outcome {
    let (first, second) = (call.arg(0), call.arg(1));
    let (machine, shapes) = (&mut *call.machine, call.state.extensions.get::<Shapes>());
    let (shape, arguments, pending) = &mut shapes.scratch;
    if shape.capacity().max(arguments.capacity()) > 4 * MAX_ARGUMENTS {
        (*shape, *arguments, *pending) = Default::default();
    }
    shape.clear();
    arguments.clear();
    pending.clear();
    shape.extend_from_slice(&[Part::Module(call.module), Part::Construct(construct)]);
    pending.extend_from_slice(&[second, first]);
    while let Some(goal) = pending.pop() {
        let heap = &mut machine.heap;
        if (shape.len() + arguments.len()) * BYTES_TO_COMPILE > heap.room() {
            return Err(if heap.is_acyclic(first) && heap.is_acyclic(second) {
                Error::memory()
            } else {
                Error::cyclic()
            });
        }
        shape.push(match heap.view(goal) {
            View::Compound(inner) if shape.len() > LONG_SHAPE && has_inner_condition(heap, inner) => {
                pending.extend([heap.arg(inner, 1), heap.new_compound(atom::CALL, &[heap.arg(inner, 0)])?]);
                Part::Construct(inner.name)
            }
            View::Compound(inner) if is_control(inner.functor()) => {
                pending.extend(heap.args(inner).rev());
                Part::Construct(inner.name)
            }
            View::Compound(inner)
                if inner.is(atom::COLON, 2)
                    && let Some(module) = heap.arg(inner, 0).as_atom() =>
            {
                pending.push(heap.arg(inner, 1));
                Part::Module(machine.atoms.pin(module))
            }
            View::Compound(inner) => {
                arguments.extend(heap.args(inner));
                Part::Goal(inner.functor())
            }
            View::Atom(name) => Part::Goal(Functor::new(name, 0)),
            View::Var => {
                arguments.push(goal);
                Part::Goal(Functor::new(atom::CALL, 1))
            }
            _ => return Err(Error::type_error("callable", heap.new_compound(construct, &[first, second])?)),
        });
    }
    if shapes.code.len() >= MAX_SHAPES || shapes.occurs_check != machine.heap.occurs_check {
        shapes.occurs_check = machine.heap.occurs_check;
        shapes.code.drain().for_each(|(_, code)| machine.unlink(code));
    }
    if let Some(code) = shapes.code.get(&shape[..]) {
        machine.continue_with_code(code, arguments);
        return Ok(true);
    }
    let code = compile(machine, shape, arguments.len())?;
    let is_large = shape.len().max(arguments.len()) > MAX_ARGUMENTS;
    if arguments.len() > MAX_ARGUMENTS {
        *arguments = vec![machine.heap.new_compound(atom::CURLY, arguments)?];
    }
    machine.continue_with_code(&code, arguments);
    if is_large {
        machine.unlink(code);
    } else {
        shapes.code.insert(shape[..].into(), code);
    }
    Ok(true)
}

#[cold]
fn compile(machine: &mut Machine, shape: &[Part], arguments: usize) -> Result<Code> {
    let arena = Bump::new();
    let variables: Vec<_> = (0..arguments as u32).map(|number| Term::var(Var(number))).collect();
    let (mut goals, mut unused) = (Vec::new(), &variables[..]);
    for &part in shape.iter().rev() {
        let goal = match part {
            Part::Construct(name) => {
                let (second, first) = (goals[goals.len() - 2], goals[goals.len() - 1]);
                goals.truncate(goals.len() - 2);
                Term::compound(&arena, name, &[first, second])
            }
            Part::Module(module) => {
                let goal = goals.pop().expect("a module has a goal");
                Term::compound(&arena, atom::COLON, &[Term::atom(module), goal])
            }
            Part::Goal(Functor { name, arity }) => {
                let own;
                (unused, own) = unused.split_at(unused.len() - arity as usize);
                Term::compound(&arena, name, own)
            }
        };
        goals.push(goal);
    }
    let head =
        if arguments > MAX_ARGUMENTS { vec![Term::compound(&arena, atom::CURLY, &variables)] } else { variables };
    let clause = Recorder::default().record(head.iter().chain(&goals).copied());
    let options = Options { occurs_check: machine.heap.occurs_check, overridden: link::overridable(machine).collect() };
    let code =
        compile_predicate(&mut machine.atoms, atom::USER, Functor::new(atom::CALL, head.len()), &[&clause], &options);
    machine.link_goal(&code).map_err(link::refused)
}
