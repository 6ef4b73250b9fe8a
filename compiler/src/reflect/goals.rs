//! Which parts of a clause are goals.

use crate::term::Term;
use smallvec::{SmallVec, smallvec};
use tain_vm::{Atom, Atoms, Cell, Functor, atom};

/// What a predicate does with one of its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Argument {
    Data,
    /// It calls it with this many arguments more.
    Goal(u32),
    /// It calls it less any `Variables^`.
    Quantified,
}

pub type Arguments = SmallVec<[Argument; 4]>;

/// The `meta_predicate` declaration that a goal with this functor finds from a module, if there is one.
pub type Declarations<'d> = &'d dyn Fn(Atom, Functor) -> Option<Arguments>;

impl Argument {
    /// What an argument of a `meta_predicate` declaration says.
    pub fn declared(specifier: Cell) -> Argument {
        match specifier.as_int() {
            Some(extra @ 0..=9) => Argument::Goal(extra as u32),
            _ if specifier == atom::CARET.into() => Argument::Quantified,
            _ => Argument::Data,
        }
    }
}

/// The head and body of a rule or a fact.
pub fn split_clause(clause: Term) -> (Term, Term) {
    clause.unpack(atom::NECK).map_or((clause, Term::atom(atom::TRUE)), |[head, body]| (head, body))
}

/// Whether the arguments of this functor are the branches or the steps of one body.
pub fn is_control(Functor { name, arity }: Functor) -> bool {
    arity == 2 && matches!(name, atom::COMMA | atom::SEMICOLON | atom::BAR | atom::ARROW | atom::SOFT_ARROW)
}

/// What the predicate does with each of its arguments, if it calls any.
pub(super) fn arguments_of(atoms: &Atoms, declared: Declarations, module: Atom, functor: Functor) -> Option<Arguments> {
    use Argument::{Data, Quantified};
    const GOAL: Argument = Argument::Goal(0);
    if is_control(functor) {
        return Some(smallvec![GOAL, GOAL]);
    }
    // The library's own files are expanded before any declaration is known.
    declared(module, functor).or_else(|| match (atoms.text(functor.name), functor.arity as usize) {
        ("call", arity @ 1..) => {
            Some((0..arity).map(|index| if index == 0 { Argument::Goal(arity as u32 - 1) } else { Data }).collect())
        }
        ("\\+" | "once" | "ignore" | "not", 1) => Some(smallvec![GOAL]),
        ("forall" | "call_cleanup", 2) => Some(smallvec![GOAL, GOAL]),
        ("setup_call_cleanup", 3) => Some(smallvec![GOAL, GOAL, GOAL]),
        ("catch", 3) => Some(smallvec![GOAL, Data, GOAL]),
        ("findall", 3) => Some(smallvec![Data, GOAL, Data]),
        ("findall", 4) => Some(smallvec![Data, GOAL, Data, Data]),
        ("bagof" | "setof", 3) => Some(smallvec![Data, Quantified, Data]),
        _ => None,
    })
}

/// The parameters and body of `Parameters >> Body`, if that body gets none of the `extra` arguments.
pub(super) fn lambda<'a>(atoms: &Atoms, closure: Term<'a>, extra: u32) -> Option<[Term<'a>; 2]> {
    let [parameters, body] = closure.unpack(atoms.find(">>")?)?;
    let list = parameters.unpack(atom::SLASH).map_or(parameters, |[_, list]| list);
    (list.list_items().0.len() >= extra as usize).then_some([parameters, body])
}

/// One call that a body makes.
#[derive(Clone, Copy, Debug)]
pub struct Callee<'a> {
    /// The goal, or a closure for it.
    pub goal: Term<'a>,
    /// The module and predicate, unless they are not known until the body runs.
    pub predicate: Option<(Atom, Functor)>,
}

/// The calls that `body` makes from `module`, left to right, through control constructs and meta-predicates.
pub fn callees<'a>(atoms: &Atoms, declared: Declarations, module: Atom, body: Term<'a>) -> Vec<Callee<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![(module, body, Argument::Goal(0))]);
    while let Some((module, goal, argument)) = pending.pop() {
        let extra = if let Argument::Goal(extra) = argument { extra } else { 0 };
        if let Some([qualifier, inner]) = goal.unpack(atom::COLON) {
            match qualifier.as_atom() {
                Some(module) => pending.push((module, inner, argument)),
                None => found.push(Callee { goal, predicate: None }),
            }
        } else if let Some([_, inner]) = goal.unpack(atom::CARET).filter(|_| argument == Argument::Quantified) {
            pending.push((module, inner, argument));
        } else if let Some([_, inner]) = lambda(atoms, goal, extra) {
            pending.push((module, inner, Argument::Goal(0)));
        } else if let Some((name, arguments)) = goal.as_callable().filter(|(name, _)| !name.is_reserved()) {
            let functor = Functor::new(name, arguments.len() + extra as usize);
            if !is_control(functor) {
                found.push(Callee { goal, predicate: Some((module, functor)) });
            }
            let kinds = arguments_of(atoms, declared, module, functor).unwrap_or_default();
            for (index, &kind) in kinds.iter().enumerate().rev().filter(|(_, kind)| **kind != Argument::Data) {
                match arguments.get(index) {
                    Some(&inner) => pending.push((module, inner, kind)),
                    None => found.push(Callee { goal, predicate: None }),
                }
            }
        } else {
            found.push(Callee { goal, predicate: None });
        }
    }
    found
}
