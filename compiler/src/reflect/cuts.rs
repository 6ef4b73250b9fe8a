//! Cuts that reach beyond their predicate, to the axioms and solve rules that would be tried after it.

use super::goals::is_control;
use super::unfold::{Node, rebuild, unfold};
use crate::term::{Term, Var};
use bumpalo::Bump;
use tain_vm::{Atoms, atom};

/// The arguments of `goal`, and the first of them from which a cut reaches the clause.
fn transparent(goal: Term<'_>) -> Option<(&[Term<'_>], usize)> {
    match goal.as_callable()? {
        (atom::ARROW | atom::SOFT_ARROW | atom::COLON, arguments @ [_, _]) => Some((arguments, 1)),
        (_, arguments) => goal.functor().is_some_and(is_control).then_some((arguments, 0)),
    }
}

/// Whether `body` has a cut that cuts its clause.
pub fn cuts(body: Term) -> bool {
    let mut pending = vec![body];
    while let Some(goal) = pending.pop() {
        if goal.as_atom() == Some(atom::CUT) {
            return true;
        }
        pending.extend(transparent(goal).into_iter().flat_map(|(arguments, first)| &arguments[first..]));
    }
    false
}

/// `body`, with the cuts of its clause going back to the choicepoint in `barrier`.
pub fn with_barrier<'a>(arena: &'a Bump, atoms: &mut Atoms, body: Term<'a>, barrier: Var) -> Term<'a> {
    let cut = Term::compound(arena, atoms.intern_static("$cut"), &[Term::var(barrier)]);
    let cut = Term::compound(arena, atom::COLON, &[Term::atom(atom::LIBRARY), cut]);
    let open = |(): &mut (), (goal, reaches): (Term<'a>, bool)| match transparent(goal) {
        _ if !reaches => Node::Done(goal),
        Some((arguments, first)) => {
            Node::Open(goal, arguments.iter().enumerate().map(|(index, &inner)| (inner, index >= first)).collect())
        }
        None => Node::Done(if goal.as_atom() == Some(atom::CUT) { cut } else { goal }),
    };
    unfold(&mut (), (body, true), open, |(), goal, arguments| rebuild(arena, goal, arguments))
}
