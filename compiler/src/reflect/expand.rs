//! The expansion of a clause or a query: each up and down is evaluated just before the innermost goal that holds it.

use super::goals::{Argument, Declarations, arguments_of, is_control, lambda, split_clause};
use super::kinds::VariableKind;
use super::operators::{Equations, Unknowns};
use super::roles::Role;
use super::unfold::{Node, conjoin, known_parts, rebuild, unfold};
use crate::term::{Term, Var};
use bumpalo::Bump;
use smallvec::{SmallVec, smallvec};
use tain_vm::names::Naming;
use tain_vm::{Atom, Atoms, Functor, atom};

/// What the meaning of a clause depends on, beside its text.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    pub module: Atom,
    pub naming: Naming,
    /// Whether `principle(solve)` is on in the module.
    pub is_solving: bool,
    /// The kinds of the variables by number, in the `reflective` dialect. Those beyond the end take any term.
    pub kinds: &'s [VariableKind],
    pub declarations: Declarations<'s>,
}

impl Scope<'static> {
    /// The scope of a file of the library.
    pub const LIBRARY: Scope<'static> = Scope {
        module: atom::LIBRARY,
        naming: Naming::Standard,
        is_solving: false,
        kinds: &[],
        declarations: &|_, _| None,
    };
}

impl Scope<'_> {
    /// Whether there is anything to expand in a clause or a goal.
    pub fn affects(&self, atoms: &Atoms, term: Term) -> bool {
        let takes_name =
            |term: Term| matches!(term.as_callable(), Some((name, [_])) if Role::standing_for(atoms, name).is_some());
        let body = term.unpack(atom::NECK).map_or(term, |[_, body]| body);
        self.kinds.iter().any(|&kind| kind != VariableKind::Any)
            || has_operator(term)
            || self.is_solving && body.subterms().any(takes_name)
    }
}

/// Whether `term` holds an up or a down that is to be evaluated.
pub fn has_operator(term: Term) -> bool {
    term.subterms().any(|term| matches!(term.as_callable(), Some((atom::UP | atom::DOWN, [_]))))
}

/// Expands one clause or query. The variables that it adds are numbered after those of the text.
pub struct Expander<'a, 's> {
    pub(super) arena: &'a Bump,
    pub(super) atoms: &'s mut Atoms,
    pub(super) scope: Scope<'s>,
    /// The kind of every variable so far.
    pub(super) kinds: Vec<VariableKind>,
}

/// A part of a body, and what its place makes of it.
#[derive(Clone, Copy)]
struct Place<'a> {
    term: Term<'a>,
    argument: Argument,
    /// The module, which may be a variable.
    module: Term<'a>,
    /// If nothing follows it in a solve rule: the variable that is bound when the rule exits.
    exit: Option<Var>,
}

/// A goal whose goal arguments are being expanded.
enum Pending<'a> {
    Goal(Term<'a>, Equations<'a>),
    /// The whole goal argument of `bagof/3` or the like, and the first variable made for it.
    Quantified(u32),
}

impl<'a, 's> Expander<'a, 's> {
    pub fn new(arena: &'a Bump, atoms: &'s mut Atoms, scope: Scope<'s>) -> Expander<'a, 's> {
        Expander { arena, atoms, scope, kinds: scope.kinds.to_vec() }
    }

    /// The clause to compile for `clause`, unless that is the clause itself.
    pub fn clause(mut self, clause: Term<'a>) -> Option<Term<'a>> {
        if !self.scope.affects(self.atoms, clause) {
            return None;
        }
        let (head, body) = self.prepare(clause);
        Some(self.finish(head, body, None).at(clause.span))
    }

    /// The goal to run for the query `goal`, unless that is the query itself.
    pub fn query(self, goal: Term<'a>) -> Option<Term<'a>> {
        // As arguments of a head, the variables count as used: the answer shows them.
        let shown = Term::list(self.arena, &goal.variables().map(Term::var).collect::<Vec<_>>(), Term::atom(atom::NIL));
        let head = Term::compound(self.arena, atom::QUERY, &[shown]);
        let clause = Term::compound(self.arena, atom::NECK, &[head, goal]);
        self.clause(clause).map(|clause| split_clause(clause).1)
    }

    /// The head and body of `clause`, with its lone arguments spelled out.
    pub(super) fn prepare(&mut self, clause: Term<'a>) -> (Term<'a>, Term<'a>) {
        let count = clause.variables().map(|var| var.0 as usize + 1).max().unwrap_or(0);
        self.kinds.resize(count.max(self.kinds.len()), VariableKind::Any);
        let (clause, goals) = self.open_lone_arguments(clause);
        let (head, body) = split_clause(clause);
        (head, conjoin(self.arena, &goals, body))
    }

    pub(super) fn finish(&mut self, head: Term<'a>, body: Term<'a>, exit: Option<Var>) -> Term<'a> {
        let mut goals = self.kind_guards(&[head, body]);
        let mut equations = Equations::default();
        let arguments = head.as_callable().map_or(&[][..], |(_, arguments)| arguments);
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.evaluate(argument, &mut equations)).collect();
        goals.extend(self.equation_goals(equations));
        let place = Place { term: body, argument: Argument::Goal(0), module: Term::atom(self.scope.module), exit };
        let body = conjoin(self.arena, &goals, unfold(self, (place, true), Self::open, Self::close));
        Term::compound(self.arena, atom::NECK, &[rebuild(self.arena, head, &arguments), body])
    }

    fn open(&mut self, (place, is_whole): (Place<'a>, bool)) -> Node<'a, (Place<'a>, bool), Pending<'a>> {
        let Place { term, argument, module, exit } = place;
        let Some((name, arguments)) = term.as_callable() else { return Node::Done(term) };
        let functor = Functor::new(name, arguments.len());
        let (kinds, inner_module) = match (argument, name, arguments) {
            (Argument::Data, ..) => return Node::Done(term),
            (Argument::Quantified, ..) if is_whole => {
                return Node::Open(Pending::Quantified(self.kinds.len() as u32), smallvec![(place, false)]);
            }
            (Argument::Quantified, atom::CARET, [_, _]) => (smallvec![Argument::Data, argument], module),
            (_, atom::COLON, &[qualifier, _]) if !has_operator(qualifier) => {
                (smallvec![Argument::Data, argument], qualifier)
            }
            (Argument::Goal(extra), ..) if lambda(self.atoms, term, extra).is_some() => {
                (smallvec![Argument::Data, Argument::Goal(0)], module)
            }
            (Argument::Goal(1..), ..) => return Node::Done(term),
            (_, atom::DOWN, &[inner]) => return Node::Done(self.down_goal(inner, module).at(term.span)),
            _ => {
                let from = module.as_atom().unwrap_or(self.scope.module);
                match arguments_of(self.atoms, self.scope.declarations, from, functor) {
                    Some(kinds) => (kinds, module),
                    None => return Node::Done(self.plain_goal(place)),
                }
            }
        };
        let (mut equations, mut places) = (Equations::default(), SmallVec::new());
        for (index, (&inner, &kind)) in arguments.iter().zip(&kinds).enumerate() {
            let is_last = is_control(functor) && (index == 1 || matches!(name, atom::SEMICOLON | atom::BAR));
            let (term, argument) = match kind {
                Argument::Goal(extra @ 1..) if self.is_lambda(inner, extra) => (inner, kind),
                Argument::Data | Argument::Goal(1..) => (self.evaluate(inner, &mut equations), Argument::Data),
                // The variables of the template are not free in the goal, though only their names are left in it.
                Argument::Quantified if index == 1 && name != atom::CARET && has_operator(arguments[0]) => {
                    (self.quantify(arguments[0].variables(), inner), kind)
                }
                _ => (inner, kind),
            };
            let is_whole = !matches!(name, atom::CARET | atom::COLON);
            places.push((Place { term, argument, module: inner_module, exit: exit.filter(|_| is_last) }, is_whole));
        }
        Node::Open(Pending::Goal(term, equations), places)
    }

    fn close(&mut self, pending: Pending<'a>, results: &[Term<'a>]) -> Term<'a> {
        match pending {
            Pending::Goal(goal, equations) => self.after(equations, rebuild(self.arena, goal, results)),
            Pending::Quantified(first) => self.quantify((first..self.kinds.len() as u32).map(Var), results[0]),
        }
    }

    /// Whether `closure` is a lambda whose body is a goal, with nothing to evaluate before that.
    fn is_lambda(&self, closure: Term<'a>, extra: u32) -> bool {
        lambda(self.atoms, closure, extra).is_some_and(|[parameters, _]| !has_operator(parameters))
    }

    fn quantify(&self, variables: impl Iterator<Item = Var>, goal: Term<'a>) -> Term<'a> {
        variables.fold(goal, |goal, var| Term::compound(self.arena, atom::CARET, &[Term::var(var), goal]))
    }

    /// `goal`, once `equations` are solved.
    fn after(&mut self, equations: Equations<'a>, goal: Term<'a>) -> Term<'a> {
        let goals = self.equation_goals(equations);
        conjoin(self.arena, &goals, goal)
    }

    /// A goal that calls none of its arguments.
    fn plain_goal(&mut self, place: Place<'a>) -> Term<'a> {
        let mut equations = Equations::default();
        let mut goal = self.evaluate(place.term, &mut equations);
        match goal.as_callable() {
            Some((atom::EQUALS, &[left, right]))
                if equations.redirect(right, left) || equations.redirect(left, right) =>
            {
                goal = Term::atom(atom::TRUE);
            }
            Some((name, &[argument])) if self.takes_names_in(place.module) => {
                if let Some(role) = Role::standing_for(self.atoms, name) {
                    goal = self.reflect_down(role, argument, place.exit, &mut equations).unwrap_or(goal);
                }
            }
            _ => {}
        }
        self.after(equations, goal.at(place.term.span))
    }

    fn takes_names_in(&self, module: Term) -> bool {
        self.scope.is_solving && self.names_by_parts() && module.as_atom() == Some(self.scope.module)
    }

    /// A direct call for `solve(name)`, `theory_solve(name)` or `theory_fact(name)`, if there is one.
    fn reflect_down(
        &mut self,
        role: Role,
        name: Term<'a>,
        exit: Option<Var>,
        equations: &mut Equations<'a>,
    ) -> Option<Term<'a>> {
        let parts = known_parts(name);
        // Solve rules must see the very name, so each part has to be one that going up gives back.
        let Some((symbol, names)) = parts.filter(|(_, names)| role != Role::Solve || equations.are_exact(names)) else {
            let exit = exit.filter(|_| role == Role::Solve)?;
            return Some(self.library_goal("$solve", &[Term::atom(self.scope.module), name, Term::var(exit)]));
        };
        let mut unknowns = Unknowns::new();
        let mut arguments: Vec<_> = names.iter().map(|&name| self.lower(name, equations, &mut unknowns)).collect();
        self.lower_later(&unknowns, equations);
        let generated = role.functor(self.atoms, Functor::new(symbol, arguments.len())).name;
        if role != Role::Solve {
            return Some(Term::compound(self.arena, generated, &arguments));
        }
        let done = Term::var(exit.unwrap_or_else(|| self.new_var()));
        arguments.push(done);
        let call = Term::compound(self.arena, generated, &arguments);
        let leave = self.library_goal("$exit_rules", &[done]);
        Some(if exit.is_some() { call } else { conjoin(self.arena, &[call], leave) })
    }

    /// The goal `\/name`.
    fn down_goal(&mut self, name: Term<'a>, module: Term<'a>) -> Term<'a> {
        let mut equations = Equations::default();
        let name = self.evaluate(name, &mut equations);
        // Any other goal might cut, or hold goals of its own, or hold ups and downs that are yet to be evaluated.
        let is_plain = |(symbol, names): &(Atom, Vec<Term>)| {
            let functor = Functor::new(*symbol, names.len());
            let mentions_operator = |term: Term| {
                matches!(term.as_immediate().and_then(tain_vm::names::named_atom), Some(atom::UP | atom::DOWN))
            };
            !matches!(*symbol, atom::CUT | atom::COLON)
                && !is_control(functor)
                && !name.subterms().any(mentions_operator)
                && equations.are_exact(names)
        };
        let goal = match known_parts(name).filter(|parts| self.names_by_parts() && is_plain(parts)) {
            Some((symbol, names)) => {
                let lower = |&name: &Term<'a>| self.lower(name, &mut equations, &mut Unknowns::new());
                let arguments: Vec<_> = names.iter().map(lower).collect();
                Term::compound(self.arena, symbol, &arguments)
            }
            None => self.call_name(name, module),
        };
        self.after(equations, goal)
    }

    pub(super) fn names_by_parts(&self) -> bool {
        matches!(self.scope.naming, Naming::Standard | Naming::Reflective)
    }

    pub(super) fn new_var(&mut self) -> Var {
        self.kinds.push(VariableKind::Any);
        Var(self.kinds.len() as u32 - 1)
    }

    pub(super) fn structure(&mut self, name: &'static str, arguments: &[Term<'a>]) -> Term<'a> {
        Term::compound(self.arena, self.atoms.intern_static(name), arguments)
    }

    pub(super) fn library_goal(&mut self, name: &'static str, arguments: &[Term<'a>]) -> Term<'a> {
        let goal = self.structure(name, arguments);
        Term::compound(self.arena, atom::COLON, &[Term::atom(atom::LIBRARY), goal])
    }
}
