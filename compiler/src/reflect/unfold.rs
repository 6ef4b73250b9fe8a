//! Rewriting a tree from the top down, without recursion.

use crate::term::{Kind, Term};
use bumpalo::Bump;
use smallvec::SmallVec;
use tain_vm::{Atom, atom};

/// What a rewriting makes of one seed.
pub enum Node<'a, Seed, Pending> {
    Done(Term<'a>),
    /// The result is made from `Pending` and the results of these seeds, once they are there.
    Open(Pending, SmallVec<[Seed; 4]>),
}

pub fn unfold<'a, Context, Seed: Copy, Pending>(
    context: &mut Context,
    mut seed: Seed,
    mut open: impl FnMut(&mut Context, Seed) -> Node<'a, Seed, Pending>,
    mut close: impl FnMut(&mut Context, Pending, &[Term<'a>]) -> Term<'a>,
) -> Term<'a> {
    let (mut outer, mut results) = (Vec::new(), Vec::new());
    loop {
        match open(context, seed) {
            Node::Done(term) => results.push(term),
            Node::Open(pending, seeds) => outer.push((pending, seeds, results.len())),
        }
        seed = loop {
            let Some((pending, seeds, first)) = outer.pop() else { return results[0] };
            if let Some(&next) = seeds.get(results.len() - first) {
                outer.push((pending, seeds, first));
                break next;
            }
            let term = close(context, pending, &results[first..]);
            results.truncate(first);
            results.push(term);
        };
    }
}

/// `term` with these arguments in place of its own.
pub fn rebuild<'a>(arena: &'a Bump, term: Term<'a>, arguments: &[Term<'a>]) -> Term<'a> {
    match term.kind {
        Kind::Compound(name, _) => Term::compound(arena, name, arguments).at(term.span),
        _ => term,
    }
}

/// `goals`, and then `last`.
pub(super) fn conjoin<'a>(arena: &'a Bump, goals: &[Term<'a>], last: Term<'a>) -> Term<'a> {
    goals.iter().rev().fold(last, |rest, &goal| match rest.as_atom() {
        Some(atom::TRUE) => goal,
        _ => Term::compound(arena, atom::COMMA, &[goal, rest]).at(last.span),
    })
}

/// `symbol @ [names...]`, or `symbol` if there are no names.
pub(super) fn compound_name<'a>(arena: &'a Bump, symbol: Term<'a>, names: &[Term<'a>]) -> Term<'a> {
    match names {
        [] => symbol,
        _ => Term::compound(arena, atom::AT, &[symbol, Term::list(arena, names, Term::atom(atom::NIL))]),
    }
}

/// The symbol and the names of the arguments, if `name` is known to name an atom or a compound term.
pub(super) fn known_parts(name: Term) -> Option<(Atom, Vec<Term>)> {
    let symbol = |term: Term| tain_vm::names::named_atom(term.as_immediate()?).filter(|&name| name != atom::AT);
    let Some([functor, list]) = name.unpack(atom::AT) else { return Some((symbol(name)?, Vec::new())) };
    let (functor, (names, end)) = (symbol(functor)?, list.list_items());
    (end.as_atom() == Some(atom::NIL) && !names.is_empty()).then_some((functor, names))
}
