//! What the generated predicates rest on, and what a change to the program does to them.
//!
//! A change that touches one predicate drops its plan. One that touches the solve rules, or what their specialisation
//! assumed, drops them all. Either costs no more than making those plans did.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::reflect::{Role, cuts, split_clause, with_barrier};
use tain_compiler::term::{Recorder, Term, Var};
use tain_vm::{Clause, ClauseId, Functor, PredId, Record, Result, atom};

use super::clauses::{is_fact, record, tree};
use super::graph::Graph;
use super::rules::Rules;
use super::{Editor, Key, Reflection};
use crate::program::Kind;

/// What sorts of clause a predicate has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    pub has_rule: bool,
    pub has_cut: bool,
    pub has_expansion: bool,
}

/// What the generated predicates of one predicate assume about it.
#[derive(Default)]
pub struct Plan {
    /// Whether it is defined by clauses of the program.
    pub is_own: bool,
    /// Its shape, if that mattered.
    pub shape: Option<Shape>,
    /// If its clauses run as `Role::Cutting`: the copy of each.
    pub copies: Option<FxHashMap<ClauseId, ClauseId>>,
}

#[derive(Default)]
pub struct Plans {
    pub all: FxHashMap<Key, Plan>,
    pub rules: FxHashMap<Key, Rules>,
    /// The static predicates whose want of a clause has ruled a solve rule out.
    pub guards: FxHashSet<Functor>,
    pub graph: Graph,
}

impl Reflection {
    /// Whether every plan rests on the clauses of this predicate, be they facts or rules.
    fn is_foundation(&self, key: Key) -> bool {
        self.is_solve(key) || self.plans.guards.contains(&key.1)
    }

    /// Whether a clause that comes to this predicate, or leaves it, may upset a plan.
    pub fn plans_depend_on(&self, key: Key, is_fact: bool) -> bool {
        let is_touched = |plan: &Plan| {
            !plan.is_own || plan.copies.is_some() || plan.shape.is_some_and(|shape| !is_fact || shape.has_rule)
        };
        self.is_foundation(key)
            || !is_fact && self.plans.graph.relies_on(key.1)
            || self.plans.all.get(&key).is_some_and(is_touched)
    }
}

impl Editor<'_> {
    pub fn drop_plan(&mut self, key: Key) {
        self.reflection.plans.all.remove(&key);
        let roles = Role::ALL.into_iter().filter(|&role| role != Role::Axioms);
        let generated: Vec<_> = roles.filter_map(|role| self.find_role(role, key)).collect();
        for pred in generated.into_iter().chain(self.machine.find_predicate(key.0, key.1)) {
            self.program.invalidate(self.machine, pred);
        }
    }

    pub fn drop_plans(&mut self) {
        std::mem::take(&mut self.reflection.plans).all.into_keys().for_each(|key| self.drop_plan(key));
    }

    /// Follows a new clause or axiom of a predicate, as far as the plans of others go.
    pub fn follow_growth(&mut self, key: Key, is_fact: bool) {
        if self.reflection.is_foundation(key) || !is_fact && self.reflection.plans.graph.relies_on(key.1) {
            self.drop_plans();
        }
    }

    /// Drops the plans that a clause of `pred` does not fit.
    fn follow_clause(&mut self, pred: PredId, id: ClauseId) {
        let (key, clause) = (self.machine.key(pred), self.machine.clause(pred, id));
        self.follow_growth(key, clause.is_none_or(|clause| is_fact(self.program, clause, key.1.arity)));
        let Some(plan) = self.reflection.plans.all.get(&key) else { return };
        if !plan.is_own
            || plan.shape.is_some_and(|shape| shape != self.shape(pred, shape, self.machine.clause(pred, id)))
        {
            self.drop_plan(key);
        }
    }

    pub fn follow_switch(&mut self, pred: PredId, id: ClauseId) {
        self.follow_clause(pred, id);
        // A clause that is shown again may stand anywhere among the others.
        let key = self.machine.key(pred);
        if self.copies(key).is_some() {
            self.drop_plan(key);
        }
    }

    pub fn follow_addition(&mut self, key: Key, id: ClauseId, first: bool) -> Result<()> {
        let Some(pred) = self.own(key) else { return Ok(()) };
        self.follow_clause(pred, id);
        if self.copies(key).is_some_and(|copies| !copies.contains_key(&id))
            && let Some((source, tag)) = self.machine.clause(pred, id).map(|clause| (clause.record.clone(), clause.tag))
        {
            let (store, copy) = (self.reflection.role(self.machine, Role::Cutting, key)?, self.cutting(key.1, &source));
            let copy = self.program.add_clause(self.machine, store, copy, tag, first)?;
            self.copies(key).map(|copies| copies.insert(id, copy));
        }
        Ok(())
    }

    pub fn follow_erasure(&mut self, key: Key, id: ClauseId) -> Result<()> {
        if self.reflection.is_foundation(key) {
            self.drop_plans();
        } else if let Some(copy) = self.copies(key).and_then(|copies| copies.remove(&id)) {
            let store = self.reflection.role(self.machine, Role::Cutting, key)?;
            self.program.erase_clause(self.machine, store, copy);
        }
        Ok(())
    }

    pub fn follow_declaration(&mut self, key: Key) {
        self.follow_growth(key, false);
        self.drop_plan(key);
    }

    fn copies(&mut self, key: Key) -> Option<&mut FxHashMap<ClauseId, ClauseId>> {
        self.reflection.plans.all.get_mut(&key)?.copies.as_mut()
    }

    /// `shape`, widened to take in some clauses of `pred`.
    pub fn shape<'c>(&self, pred: PredId, mut shape: Shape, clauses: impl IntoIterator<Item = &'c Clause>) -> Shape {
        let (functor, mut arena) = (self.machine.key(pred).1, Bump::new());
        shape.has_expansion |= self.program[pred].has_expanded_clauses;
        for clause in clauses.into_iter().filter(|clause| !is_fact(self.program, clause, functor.arity)) {
            arena.reset();
            shape.has_rule = true;
            shape.has_cut =
                shape.has_cut || cuts(split_clause(tree(&arena, &clause.record, functor.arity, functor).0).1);
        }
        shape
    }

    /// The copy of a stored clause whose cuts go back to its last argument.
    fn cutting(&mut self, functor: Functor, stored: &Record) -> Record {
        let arena = Bump::new();
        let (clause, variables) = tree(&arena, stored, functor.arity, functor);
        self.with_barrier(&arena, clause, Var(variables))
    }

    /// The record of `clause` with `barrier` as one more argument, which its cuts go back to.
    pub fn with_barrier<'a>(&mut self, arena: &'a Bump, clause: Term<'a>, barrier: Var) -> Record {
        let (head, body) = split_clause(clause);
        let body = with_barrier(arena, &mut self.machine.atoms, body, barrier);
        record(&mut Recorder::default(), Term::compound(arena, atom::NECK, &[head, body]), Some(Term::var(barrier)))
    }

    /// Makes the predicate of `Role::Cutting` a copy of `pred`, and gives the copy of each clause.
    pub fn copy_clauses(&mut self, pred: PredId) -> Result<FxHashMap<ClauseId, ClauseId>> {
        let key = self.machine.key(pred);
        let stored: Vec<_> = self.machine.clauses(pred).map(|clause| (clause.record.clone(), clause.tag)).collect();
        let copies = stored.into_iter().map(|(record, tag)| (self.cutting(key.1, &record), tag)).collect();
        let kind = if self.program[pred].is_versioned { Kind::Dynamic } else { self.program[pred].kind };
        let store = self.reflection.role(self.machine, Role::Cutting, key)?;
        let copies = self.set_clauses(store, kind, copies)?;
        Ok(self.machine.clauses(pred).map(Clause::id).zip(copies).collect())
    }
}
