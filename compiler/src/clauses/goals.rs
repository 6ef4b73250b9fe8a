//! Flattening a body into a list of goals, in which brackets stand for the control constructs.
//!
//! Negation, `once/1`, `ignore/1`, `forall/2` and `findall/3` all become if-then-else, and a chain of disjunctions
//! becomes one construct with many branches.

use smallvec::{SmallVec, smallvec};
use tain_vm::code::types;
use tain_vm::{Atom, Functor, MAX_PREDICATE_ARITY, atom};

use super::{Context, OVERRIDABLE};
use crate::reflect::is_control;
use crate::term::Term;

/// Sets of orders, for numbers and for terms.
pub const LESS: u32 = 1;
pub const EQUAL: u32 = 2;
pub const GREATER: u32 = 4;
pub const ANY_ORDER: u32 = LESS | EQUAL | GREATER;

/// The same set of orders, seen from the other operand.
pub fn mirrored(orders: u32) -> u32 {
    orders & !(LESS | GREATER) | (orders & LESS) << 2 | (orders & GREATER) >> 2
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Condition {
    None,
    /// The goals up to the `Then` at this position commit to the branch, and to their first answer.
    Hard(usize),
    /// They commit to the branch only.
    Soft(usize),
}

/// A goal that is one instruction, on all its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Inline {
    Is,
    Functor,
    Arg,
    Compare,
    OpenBag,
    AddToBag,
    CloseBag,
    Catch,
    Cleanup,
    Leave,
    Up(u32),
    Down(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Callee {
    Predicate(Atom),
    /// The first argument is a closure.
    Term,
    /// The one argument is the name of a goal, under this naming.
    Name(u32),
    /// The arguments are a head and a body to look up.
    Clauses,
}

#[derive(Clone, Copy, Debug)]
pub enum Goal<'a> {
    /// Opens a construct, which the `End` at this position closes.
    Begin(usize),
    /// Opens a branch, and closes the one before.
    Branch {
        condition: Condition,
        is_last: bool,
    },
    Then,
    End,
    Cut,
    Fail,
    Unify(Term<'a>, Term<'a>),
    Type(Term<'a>, u32),
    /// The values of two expressions have one of a set of orders.
    Compare(Term<'a>, Term<'a>, u32),
    /// Two terms have one of a set of standard orders.
    Order(Term<'a>, Term<'a>, u32),
    Inline(Inline, &'a [Term<'a>]),
    Call(Atom, Callee, &'a [Term<'a>]),
}

impl<'a> Goal<'a> {
    pub fn terms(&self) -> impl Iterator<Item = Term<'a>> + use<'a> {
        let (few, many): (SmallVec<[Term; 2]>, &[Term]) = match *self {
            Goal::Unify(a, b) | Goal::Compare(a, b, _) | Goal::Order(a, b, _) => (smallvec![a, b], &[]),
            Goal::Type(term, _) => (smallvec![term], &[]),
            Goal::Inline(_, arguments) | Goal::Call(_, _, arguments) => (smallvec![], arguments),
            _ => (smallvec![], &[]),
        };
        few.into_iter().chain(many.iter().copied())
    }
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Body(Atom, Term<'a>),
    /// A goal that is an argument of a predicate: it is converted to a body only when that is called.
    Argument(Atom, Term<'a>),
    /// The condition of an if-then-else.
    Condition(Atom, Term<'a>),
    /// The branches of a disjunction, from the next one on.
    Branches(Atom, Term<'a>),
    Emit(Goal<'a>),
}

/// A condition inside more brackets than this is called as a term: each open one has a level that must be kept.
const MAX_NESTING: usize = 256;

const BEGIN: Task = Task::Emit(Goal::Begin(0));
const THEN: Task = Task::Emit(Goal::Then);
const FAIL: Task = Task::Emit(Goal::Fail);
const END: Task = Task::Emit(Goal::End);
const IF: Task = branch(Condition::Hard(0), false);
const ONLY_IF: Task = branch(Condition::Hard(0), true);
const ELSE: Task = branch(Condition::None, true);

const fn branch<'a>(condition: Condition, is_last: bool) -> Task<'a> {
    Task::Emit(Goal::Branch { condition, is_last })
}

type Tasks<'a> = SmallVec<[Task<'a>; 16]>;

fn negation(goal: Task) -> Tasks {
    smallvec![BEGIN, IF, goal, THEN, FAIL, ELSE, END]
}

/// Whether `term` is the same body whatever its variables are bound to.
fn is_fixed_body(term: Term) -> bool {
    let mut pending: SmallVec<[Term; 8]> = smallvec![term];
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some((name, parts)) if is_control(Functor::new(name, parts.len())) => pending.extend_from_slice(parts),
            Some((atom::COLON, [_, inner])) => pending.push(*inner),
            Some(_) => {}
            None => return false,
        }
    }
    true
}

pub fn flatten<'a>(context: &mut Context<'a>, body: Term<'a>) -> Vec<Goal<'a>> {
    let (mut goals, mut open, mut pending) = (Vec::new(), Vec::new(), vec![Task::Body(context.module, body)]);
    while let Some(task) = pending.pop() {
        let next = match task {
            Task::Condition(module, term) | Task::Argument(module, term) if open.len() > MAX_NESTING => {
                smallvec![Task::Emit(call_term(context, module, term))]
            }
            Task::Body(module, term) | Task::Condition(module, term) => expand(context, module, term),
            Task::Argument(module, term) if is_fixed_body(term) => smallvec![Task::Body(module, term)],
            Task::Argument(module, term) => smallvec![Task::Emit(call_term(context, module, term))],
            Task::Branches(module, term) => branches(module, term),
            Task::Emit(goal) => {
                let position = goals.len();
                match goal {
                    Goal::Begin(_) | Goal::Branch { condition: Condition::Hard(_) | Condition::Soft(_), .. } => {
                        open.push(position)
                    }
                    Goal::Then | Goal::End => {
                        if let Some(
                            Goal::Begin(end)
                            | Goal::Branch { condition: Condition::Hard(end) | Condition::Soft(end), .. },
                        ) = open.pop().map(|opening| &mut goals[opening])
                        {
                            *end = position;
                        }
                    }
                    _ => {}
                }
                goals.push(goal);
                continue;
            }
        };
        pending.extend(next.into_iter().rev());
    }
    goals
}

fn branches(module: Atom, term: Term) -> Tasks {
    let either = term.unpack(atom::SEMICOLON).or(term.unpack(atom::BAR));
    let (first, is_last) = either.map_or((term, true), |[first, _]| (first, false));
    let guarded = |condition, [test, then]: [_; 2]| {
        smallvec![branch(condition, is_last), Task::Condition(module, test), THEN, Task::Body(module, then)]
    };
    let mut tasks = match (first.unpack(atom::ARROW), first.unpack(atom::SOFT_ARROW)) {
        (Some(parts), _) => guarded(Condition::Hard(0), parts),
        (_, Some(parts)) => guarded(Condition::Soft(0), parts),
        _ => smallvec![branch(Condition::None, is_last), Task::Body(module, first)],
    };
    SmallVec::push(&mut tasks, either.map_or(END, |[_, rest]| Task::Branches(module, rest)));
    tasks
}

fn call_term<'a>(context: &Context<'a>, module: Atom, goal: Term<'a>) -> Goal<'a> {
    Goal::Call(module, Callee::Term, context.arena.alloc([goal]))
}

/// What the goal `term` stands for.
fn expand<'a>(context: &Context<'a>, module: Atom, term: Term<'a>) -> Tasks<'a> {
    let callable =
        term.as_callable().filter(|(name, arguments)| !name.is_reserved() && arguments.len() <= MAX_PREDICATE_ARITY);
    let Some((name, arguments)) = callable else { return smallvec![Task::Emit(call_term(context, module, term))] };
    let text = context.atoms.text(name);
    let is_overridden = OVERRIDABLE.contains(&(text, arguments.len()))
        && module != atom::LIBRARY
        && context.options.overridden.contains(&Functor::new(name, arguments.len()));
    let inner = |goal| Task::Argument(module, goal);
    let inline =
        |kind, arguments: &[Term<'a>]| Task::Emit(Goal::Inline(kind, context.arena.alloc_slice_copy(arguments)));
    match (text, arguments) {
        _ if is_overridden => smallvec![Task::Emit(Goal::Call(module, Callee::Predicate(name), arguments))],
        ("true", []) => smallvec![],
        (",", &[first, rest]) => smallvec![Task::Body(module, first), Task::Body(module, rest)],
        _ if is_control(Functor::new(name, arguments.len())) => smallvec![BEGIN, Task::Branches(module, term)],
        (":", &[qualifier, goal]) if let Some(module) = qualifier.as_atom() => smallvec![Task::Body(module, goal)],
        (":", [_, _]) => smallvec![Task::Emit(call_term(context, module, term))],
        ("\\+" | "not", &[goal]) => negation(inner(goal)),
        ("\\=", &[a, b]) => negation(Task::Emit(Goal::Unify(a, b))),
        ("once", &[goal]) => smallvec![BEGIN, ONLY_IF, inner(goal), THEN, END],
        ("ignore", &[goal]) => smallvec![BEGIN, IF, inner(goal), THEN, ELSE, END],
        ("forall", &[each, goal]) => {
            [BEGIN, IF, inner(each)].into_iter().chain(negation(inner(goal))).chain([THEN, FAIL, ELSE, END]).collect()
        }
        // A goal that is not known yet may turn out to be quantified, which the library's predicate sees to.
        ("findall", &[template, goal, list, ref tail @ ..]) if tail.len() <= 1 && goal.as_var().is_none() => {
            let tail = tail.first().copied().unwrap_or(Term::atom(atom::NIL));
            // Programs for systems that have a predicate (^)/2 often quantify here, where it changes nothing.
            let unquantified = std::iter::successors(Some(goal), |goal| Some(goal.unpack::<2>(atom::CARET)?[1]));
            let goal = unquantified.last().unwrap_or(goal);
            let (open, add) = (inline(Inline::OpenBag, &[list]), inline(Inline::AddToBag, &[template]));
            smallvec![open, BEGIN, IF, inner(goal), add, FAIL, THEN, ELSE, END, inline(Inline::CloseBag, &[list, tail])]
        }
        _ => smallvec![Task::Emit(simple_goal(context, module, name, arguments))],
    }
}

fn simple_goal<'a>(context: &Context<'a>, module: Atom, name: Atom, arguments: &'a [Term<'a>]) -> Goal<'a> {
    let naming = |term: Term| term.as_int().and_then(|code| u16::try_from(code).ok()).map(u32::from);
    let is_library = module == atom::LIBRARY;
    match (context.atoms.text(name), arguments) {
        ("!", []) => Goal::Cut,
        ("fail" | "false", []) => Goal::Fail,
        ("=", &[a, b]) => Goal::Unify(a, b),
        ("call", [_, ..]) => Goal::Call(module, Callee::Term, arguments),
        (text, &[term]) if let Some(types) = type_test(text) => Goal::Type(term, types),
        (text, &[a, b]) if let Some(orders) = comparison(text, ["<", "=:=", "=<", ">", "=\\=", ">="]) => {
            Goal::Compare(a, b, orders)
        }
        (text, &[a, b]) if let Some(orders) = comparison(text, ["@<", "==", "@=<", "@>", "\\==", "@>="]) => {
            Goal::Order(a, b, orders)
        }
        ("is", [_, _]) => Goal::Inline(Inline::Is, arguments),
        ("functor", [_, _, _]) => Goal::Inline(Inline::Functor, arguments),
        ("arg", [_, _, _]) => Goal::Inline(Inline::Arg, arguments),
        ("compare", [_, _, _]) => Goal::Inline(Inline::Compare, arguments),
        ("$catch", [_, _, _]) if is_library => Goal::Inline(Inline::Catch, arguments),
        ("$cleanup", [_, _]) if is_library => Goal::Inline(Inline::Cleanup, arguments),
        ("$leave", [_]) if is_library => Goal::Inline(Inline::Leave, arguments),
        ("$up", &[code, _, _]) if let Some(code) = naming(code) => Goal::Inline(Inline::Up(code), &arguments[1..]),
        ("$down", &[code, _, _]) if let Some(code) = naming(code) => Goal::Inline(Inline::Down(code), &arguments[1..]),
        ("$call_name", &[code, _]) if let Some(code) = naming(code) => {
            Goal::Call(module, Callee::Name(code), &arguments[1..])
        }
        ("$clause", [_, _]) => Goal::Call(module, Callee::Clauses, arguments),
        _ => Goal::Call(module, Callee::Predicate(name), arguments),
    }
}

fn type_test(name: &str) -> Option<u32> {
    Some(match name {
        "var" => types::VAR,
        "nonvar" => types::NONVAR,
        "atom" => types::ATOM,
        "number" => types::NUMBER,
        "integer" => types::INTEGER,
        "float" => types::FLOAT,
        "atomic" => types::ATOMIC,
        "compound" => types::COMPOUND,
        "callable" => types::CALLABLE,
        _ => return None,
    })
}

/// The set of orders that `name` tests for. `names` has those for the sets from 1 to 6.
fn comparison(name: &str, names: [&str; 6]) -> Option<u32> {
    (1..).zip(names).find_map(|(orders, known)| (known == name).then_some(orders))
}
