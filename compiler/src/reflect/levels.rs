//! The levels of the `reflective` dialect, and the restrictions that keep them apart.
//!
//! Both what `"p(a)"` names and the level of a predicate depend on the whole program, so a text is outlined before its
//! first clause is loaded.

use super::goals::{Callee, callees, is_control, split_clause};
use super::kinds::VariableKind;
use super::roles::Role;
use super::unfold::{Node, rebuild, unfold};
use crate::syntax::{ReadTerm, Syntax, SyntaxError, read};
use crate::term::{Kind, Span, Term};
use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::names::{is_predicate_name, lower_immediate, named_atom, predicate_name};
use tain_vm::{Atom, Atoms, Functor, atom};

/// The predicates of the `reflective` texts of one module, and which calls which.
#[derive(Default)]
pub struct Outline {
    calls: FxHashMap<Functor, FxHashSet<Functor>>,
    /// The predicates that have a name or a metavariable in some clause.
    metalevel: FxHashSet<Functor>,
    /// The predicates that `solve/1` calls, directly or not.
    used_by_solve: FxHashSet<Functor>,
    /// The predicates that call `solve/1`, `theory_solve/1` or `theory_fact/1`, directly or not, and those three.
    evaluating: FxHashSet<Functor>,
}

fn is_distinguished(atoms: &Atoms, functor: Functor) -> bool {
    functor.arity == 1 && Role::standing_for(atoms, functor.name).is_some()
}

fn is_directive(term: Term) -> bool {
    matches!(term.as_callable(), Some((atom::NECK | atom::QUERY, [_])))
}

fn body_calls<'a>(atoms: &Atoms, body: Term<'a>) -> impl Iterator<Item = (Term<'a>, Functor)> + use<'a> {
    let known = |Callee { goal, predicate }| Some((goal, predicate.map(|(_, functor)| functor)?));
    callees(atoms, &|_, _| None, atom::USER, body).into_iter().filter_map(known)
}

fn closure(edges: &FxHashMap<Functor, FxHashSet<Functor>>, mut pending: Vec<Functor>) -> FxHashSet<Functor> {
    let mut reached = FxHashSet::default();
    while let Some(functor) = pending.pop() {
        if reached.insert(functor) {
            pending.extend(edges.get(&functor).into_iter().flatten());
        }
    }
    reached
}

impl Outline {
    /// Adds the clauses of `text`. Those that do not read are left for the loader to report.
    pub fn add_text(&mut self, atoms: &mut Atoms, syntax: &Syntax, text: &str) {
        let (mut arena, mut offset, mut calls) = (Bump::new(), 0, FxHashMap::<_, FxHashSet<_>>::default());
        while let Some(result) = read(&arena, atoms, syntax, text, &mut offset).transpose() {
            if let Ok(clause @ ReadTerm { term, .. }) = result
                && let (head, body) = split_clause(term)
                && let Some(functor) = head.functor().filter(|_| !is_directive(term))
            {
                let called = body_calls(atoms, body).map(|(_, functor)| functor);
                atoms.pin(functor.name);
                if is_metalevel(term, clause) {
                    self.metalevel.insert(functor);
                } else if !calls.contains_key(&functor) {
                    self.metalevel.remove(&functor);
                }
                let pinned = called.map(|called| Functor { name: atoms.pin(called.name), ..called });
                calls.entry(functor).or_default().extend(pinned);
            }
            arena.reset();
        }
        // A text that is read again replaces what it said before, but solve rules come from many.
        let solve = Functor::new(atoms.intern_static("solve"), 1);
        calls.entry(solve).or_default().extend(self.calls.remove(&solve).unwrap_or_default());
        self.calls.extend(calls);
        let mut callers = FxHashMap::<_, FxHashSet<_>>::default();
        for (&caller, called) in &self.calls {
            for &functor in called {
                callers.entry(functor).or_default().insert(caller);
            }
        }
        let distinguished = callers.keys().copied().filter(|&functor| is_distinguished(atoms, functor)).collect();
        self.evaluating = closure(&callers, distinguished);
        self.used_by_solve = closure(&self.calls, vec![solve]);
    }

    pub fn defines(&self, functor: Functor) -> bool {
        self.calls.contains_key(&functor)
    }

    /// Whether all the clauses of a predicate are of the object level.
    pub fn is_object_level(&self, functor: Functor) -> bool {
        self.defines(functor) && !self.metalevel.contains(&functor)
    }

    /// An object-level rule whose caller has checked the arguments, with calls that do not check them again. Checking at
    /// each step would make a recursion over a list quadratic.
    pub fn without_checks<'a>(&self, arena: &'a Bump, atoms: &mut Atoms, clause: Term<'a>) -> Term<'a> {
        let open = |(): &mut (), goal: Term<'a>| match goal.as_callable().zip(goal.functor()) {
            Some(((name, goals), functor)) if is_control(functor) || (name, goals.len()) == (atom::NOT, 1) => {
                Node::Open(goal, goals.into())
            }
            Some(((_, arguments), functor)) if self.is_object_level(functor) => {
                Node::Done(Term::compound(arena, Role::Object.functor(atoms, functor).name, arguments).at(goal.span))
            }
            _ => Node::Done(goal),
        };
        let (head, body) = split_clause(clause);
        let body = unfold(&mut (), body, open, |(), goal, goals| rebuild(arena, goal, goals));
        Term::compound(arena, atom::NECK, &[head, body]).at(clause.span)
    }

    /// `term`, with each `"p(...)"` for which `is_predicate` holds as `<p>(...)`.
    ///
    /// In `"p"(...)` the symbol is a name in its own right, which starts where the whole does. That one stays, and so
    /// do the terms inside a name.
    pub fn name_predicates<'a>(arena: &'a Bump, term: Term<'a>, is_predicate: impl Fn(Functor) -> bool) -> Term<'a> {
        let convert = |name: Term<'a>| {
            let [symbol, list] = name.unpack(atom::AT)?;
            let p = lower_immediate(symbol.as_immediate()?)?.as_atom()?;
            let is_goal =
                symbol.span.start != name.span.start && is_predicate(Functor::new(p, list.list_items().0.len()));
            is_goal.then(|| rebuild(arena, name, &[Term::immediate(predicate_name(p)).at(symbol.span), list]))
        };
        let open = |(): &mut (), term: Term<'a>| match term.kind {
            Kind::Compound(name, arguments) if name != atom::AT => Node::Open(term, arguments.into()),
            _ => Node::Done(convert(term).unwrap_or(term)),
        };
        unfold(&mut (), term, open, |(), term, arguments| rebuild(arena, term, arguments))
    }

    /// Refuses a clause that breaks a restriction. A predicate for which `is_built_in` holds may be called anywhere.
    pub fn check(
        &self,
        atoms: &Atoms,
        clause: ReadTerm,
        is_built_in: impl Fn(Functor) -> bool,
    ) -> Result<(), SyntaxError> {
        let (head, body) = split_clause(clause.term);
        let Some(owner) = head.functor().filter(|_| !is_directive(clause.term)) else { return Ok(()) };
        let shown = |functor: Functor| format!("{}/{}", atoms.text(functor.name), functor.arity);
        let head_is_meta = is_metalevel(head, clause);
        check_mentions(atoms, head, owner)?;
        for (goal, called) in body_calls(atoms, body) {
            let is_distinguished = is_distinguished(atoms, called);
            if !is_distinguished && !self.defines(called) && is_built_in(called) {
                continue;
            }
            check_mentions(atoms, goal, called)?;
            let message = if self.evaluating.contains(&called) && !self.used_by_solve.contains(&owner) {
                format!(
                    "the base level cannot use the metaevaluation level: {} is of the base level, since no solve rule \
                     uses it, but calls {}; call the predicate itself, or use this one from a solve rule",
                    shown(owner),
                    shown(called)
                )
            } else if is_metalevel(goal, clause) == head_is_meta {
                continue;
            } else if head_is_meta {
                "levels must be distinct: the conclusion is metalevel, so each condition must be too; write this one by \
                 its name, as in theory_solve(<p>($X))"
                    .into()
            } else {
                "levels must be distinct: the conclusion is object-level, so no condition may have a name or a \
                 metavariable; write this clause as a solve rule"
                    .into()
            };
            return Err(refusal(message, goal.span));
        }
        Ok(())
    }
}

fn is_metalevel(goal: Term, clause: ReadTerm) -> bool {
    goal.subterms().any(|term| match term.kind {
        Kind::Var(var) => (clause.variables.get(var.0 as usize)).is_some_and(|variable| {
            matches!(VariableKind::of(variable.name), VariableKind::Meta | VariableKind::Predicate)
        }),
        Kind::Immediate(cell) => cell.as_name().is_some(),
        Kind::Boxed(boxed) => boxed.level > 0,
        Kind::Compound(name, _) => name.is_reserved(),
    })
}

/// The predicate that `argument` names, alone or at the head of a name term.
fn mentioned(argument: Term) -> Option<Atom> {
    let symbol = argument.unpack(atom::AT).map_or(argument, |[symbol, _]| symbol).as_immediate()?;
    named_atom(symbol).filter(|_| is_predicate_name(symbol))
}

fn check_mentions(atoms: &Atoms, goal: Term, functor: Functor) -> Result<(), SyntaxError> {
    for &argument in goal.as_callable().map_or(&[][..], |(_, arguments)| arguments) {
        let Some(name) = mentioned(argument) else { continue };
        let text = atoms.text(name);
        if is_distinguished(atoms, functor) && Role::standing_for(atoms, name).is_some() {
            let message = format!(
                "solve, theory_solve and theory_fact cannot be nested; write the name of the goal itself, without <{text}>"
            );
            return Err(refusal(message, argument.span));
        }
        if name == functor.name {
            let message = format!(
                "auto-mention is not allowed: {text} has its own name <{text}> among its arguments; say this with \
                 another predicate"
            );
            return Err(refusal(message, argument.span));
        }
    }
    Ok(())
}

fn refusal(message: String, span: Span) -> SyntaxError {
    SyntaxError { message, span, incomplete: false }
}
