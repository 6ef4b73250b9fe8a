//! The solve rules of a module, specialised for one predicate.

use bumpalo::Bump;
use tain_compiler::reflect::{Expander, Role, Scope, split_clause};
use tain_compiler::term::{Recorder, Term};
use tain_vm::{Atom, Cell, Functor, PredId, Record, RecordView, Result, atom};

use super::clauses::{record, tree};
use super::{Editor, Key};
use crate::program::{Kind, Tag};

/// How far the rules for a guard, and for their guards, are looked into. They may lead back to the first.
const GUARD_DEPTH: u32 = 1;

/// What the solve rules come to for one predicate.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// Whether the head of some rule can match a goal of it.
    pub can_match: bool,
    /// Whether `Role::Rules` has a clause.
    pub can_apply: bool,
    /// Whether one of those passes the variable for its exit on.
    pub passes_exit: bool,
}

impl Editor<'_> {
    /// Brings the predicate of `Role::Rules` up to date.
    pub fn rules(&mut self, key: Key) -> Result<Rules> {
        if let Some(&known) = self.reflection.plans.rules.get(&key) {
            return Ok(known);
        }
        let (arena, mut recorder, mut rules, mut kept) =
            (Bump::new(), Recorder::default(), Rules::default(), Vec::new());
        for (clause, tag) in self.specialise(&arena, key)? {
            rules.can_match = true;
            let (head, body) = split_clause(clause);
            if !self.is_ruled_out(key.0, body, GUARD_DEPTH)? {
                let exit = head.as_callable().and_then(|(_, arguments)| arguments.last()?.as_var());
                rules.passes_exit |= body.variables().any(|var| Some(var) == exit);
                kept.push((record(&mut recorder, clause, None), tag));
            }
        }
        rules.can_apply = !kept.is_empty();
        if rules.can_apply || self.find_role(Role::Rules, key).is_some() {
            let store = self.reflection.role(self.machine, Role::Rules, key)?;
            self.set_clauses(store, Kind::Static, kept)?;
        }
        self.machine.atoms.pin(key.1.name);
        self.reflection.plans.rules.insert(key, rules);
        Ok(rules)
    }

    /// A clause of `Role::Rules` for each solve rule whose head can match a goal of the predicate.
    fn specialise<'a>(&mut self, arena: &'a Bump, (module, functor): Key) -> Result<Vec<(Term<'a>, Tag)>> {
        let is_distinguished = functor.arity == 1 && Role::standing_for(&self.machine.atoms, functor.name).is_some();
        let Some(naming) = self.reflection.solving(module).filter(|_| !is_distinguished) else { return Ok(Vec::new()) };
        let (solve, symbol) = (self.reflection.solve, self.reflection.symbol(module, functor.name));
        let mut written = Vec::new();
        for store in self.own((module, solve)).into_iter().chain(self.axiom_store((module, solve))) {
            let arity = self.machine.key(store).1.arity;
            let clauses = self.machine.clauses(store);
            written
                .extend(clauses.map(|clause| (tree(arena, self.program.written(clause), arity, solve).0, clause.tag)));
        }
        let mut specialised = Vec::new();
        for (rule, tag) in written {
            let (kinds, declared) =
                (self.kinds(tag, self.program.sources.variable_names(tag)), self.declared(module, rule)?);
            let declarations = &|_, functor| declared.get(functor);
            let scope = Scope { module, naming, is_solving: true, kinds: &kinds, declarations };
            let clause = Expander::new(arena, &mut self.machine.atoms, scope).specialise(rule, functor, symbol);
            specialised.extend(clause.map(|clause| (clause, tag)));
        }
        Ok(specialised)
    }

    /// Whether `body` cannot get past its first goal. Most rules start by asking whether they apply, and a predicate that
    /// is left without rules runs as in plain Prolog.
    fn is_ruled_out(&mut self, module: Atom, body: Term, depth: u32) -> Result<bool> {
        for goal in self.first_calls(body) {
            if !self.has_no_clause_for(module, goal, depth)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `goal` asks a static predicate something that none of its clauses is about.
    fn has_no_clause_for(&mut self, module: Atom, goal: Term, depth: u32) -> Result<bool> {
        let Some((name, arguments)) = goal.as_callable() else { return Ok(false) };
        let called = Functor::new(name, arguments.len());
        let (functor, is_reflected) = match Role::of(&self.machine.atoms, called) {
            Some((Role::Theory | Role::Facts, served)) => (served, false),
            _ => (called, true),
        };
        let Some(guard) = self.own((module, functor)).filter(|&guard| self.is_settled(guard)) else { return Ok(false) };
        let differs = |record: &Record, (slot, argument): (usize, &Term)| match record.view(slot) {
            RecordView::Var(_) => false,
            RecordView::Immediate(cell) => argument.as_immediate().is_some_and(|given: Cell| given != cell),
            _ => argument.as_immediate().is_some(),
        };
        let is_beside = |record| arguments.iter().enumerate().any(|argument| differs(record, argument));
        if !self.machine.clauses(guard).all(|clause| is_beside(&clause.record)) {
            return Ok(false);
        }
        let arena = Bump::new();
        for (rule, _) in if is_reflected { self.specialise(&arena, (module, functor))? } else { Vec::new() } {
            if depth == 0 || !self.is_ruled_out(module, split_clause(rule).1, depth - 1)? {
                return Ok(false);
            }
        }
        self.reflection.plans.guards.insert(functor);
        Ok(true)
    }

    /// Whether the clauses that `pred` has now are all that a call of it can use.
    fn is_settled(&self, pred: PredId) -> bool {
        let (known, key) = (&self.program[pred], self.machine.key(pred));
        known.kind == Kind::Static
            && !known.is_versioned
            && known.top_layer <= super::generate::LAYER
            && key.1 != self.reflection.solve
            && self.axiom_store(key).is_none()
            && !self.reflection.has_principle_on_demand()
    }

    /// The goals of which one must succeed before `body` does anything but constrain its variables.
    fn first_calls<'a>(&self, body: Term<'a>) -> Vec<Term<'a>> {
        let is_constraint = |goal: Term| {
            let goal = goal.unpack(atom::COLON).map_or(goal, |[_, goal]| goal);
            let name = goal.functor().map(|functor| self.machine.atoms.text(functor.name));
            matches!(name, Some("$up" | "$down" | "$kind" | "$lone"))
        };
        let (mut found, mut pending) = (Vec::new(), vec![body]);
        while let Some(goal) = pending.pop() {
            match goal.as_callable() {
                Some((atom::COMMA, &[first, rest])) => pending.push(if is_constraint(first) { rest } else { first }),
                Some((atom::SEMICOLON, branches @ [_, _])) => pending.extend(branches),
                Some((atom::ARROW, &[condition, _]) | (atom::ONCE, &[condition])) => pending.push(condition),
                Some((atom::NOT, &[negated])) if let Some([inner]) = negated.unpack(atom::NOT) => pending.push(inner),
                _ => found.push(goal),
            }
        }
        found
    }
}
