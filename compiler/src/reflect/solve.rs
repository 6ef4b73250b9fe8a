//! Specialising a solve rule for one predicate, which is RCL's reflection down.
//!
//! The symbol in the rule's head becomes the predicate's. A variable for the name of an argument becomes an up of the
//! argument itself wherever that changes nothing, and the expansion then cancels it against the downs of the body.

use super::expand::{Expander, has_operator};
use super::goals::is_control;
use super::kinds::VariableKind;
use super::operators::{Equation, Equations, Unknowns, function_parts};
use super::roles::Role;
use super::unfold::{compound_name, conjoin, known_parts, rebuild};
use crate::term::{Term, Var};
use tain_vm::names::{Naming, named_atom};
use tain_vm::{Cell, Functor, atom};

/// What the head of a solve rule says about the goals of one predicate.
enum Match<'a> {
    Never,
    /// The names of the goal's arguments must be these, given these values of the rule's variables.
    Arguments(Vec<Term<'a>>, Vec<(Var, Term<'a>)>),
    /// Only a run can tell.
    Unknown,
}

impl<'a> Expander<'a, '_> {
    /// The clause of `'$rules p'` for a clause of `solve/1`, if that can match a goal of the predicate `p`, whose
    /// name is `symbol`.
    pub fn specialise(mut self, clause: Term<'a>, p: Functor, symbol: Cell) -> Option<Term<'a>> {
        let (head, body) = self.prepare(clause);
        let &[pattern] = head.as_callable()?.1 else { return None };
        let (mut arguments, body) = match self.match_head(pattern, p, symbol) {
            Match::Never => return None,
            Match::Arguments(names, values) => {
                let list = Term::list(self.arena, &names, Term::atom(atom::NIL));
                let [list, body] = [list, body].map(|term| self.substitute(term, &values));
                self.lower_head(&list.list_items().0, body)
            }
            Match::Unknown => {
                let arguments: Vec<_> = (0..p.arity).map(|_| Term::var(self.new_var())).collect();
                let name = match self.names_by_parts() {
                    true => {
                        let names: Vec<_> = arguments.iter().map(|&argument| self.raised(argument)).collect();
                        compound_name(self.arena, Term::immediate(symbol), &names)
                    }
                    false => self.raised(Term::compound(self.arena, p.name, &arguments)),
                };
                (arguments, conjoin(self.arena, &[Term::compound(self.arena, atom::EQUALS, &[pattern, name])], body))
            }
        };
        let exit = self.new_var();
        arguments.push(Term::var(exit));
        let head = Term::compound(self.arena, Role::Rules.functor(self.atoms, p).name, &arguments);
        Some(self.finish(head, body, Some(exit)))
    }

    fn raised(&self, term: Term<'a>) -> Term<'a> {
        Term::compound(self.arena, atom::UP, &[term])
    }

    fn match_head(&mut self, pattern: Term<'a>, p: Functor, symbol: Cell) -> Match<'a> {
        let spelled = match pattern.unpack(atom::UP) {
            Some([goal]) => Some(goal),
            None => (self.scope.naming == Naming::Identity).then_some(pattern),
        };
        if spelled.and_then(Term::functor).is_some_and(|functor| functor != p && !functor.name.is_reserved()) {
            return Match::Never;
        }
        if !self.names_by_parts() || has_operator(pattern) {
            return Match::Unknown;
        }
        let (symbol, arity) = (Term::immediate(symbol), p.arity as usize);
        let (functor, list) = match (pattern.as_var(), pattern.unpack(atom::AT)) {
            _ if arity == 0 => (pattern, Term::atom(atom::NIL)),
            (Some(var), _) if self.takes_names(var) => {
                let names = self.new_names(arity);
                let name = compound_name(self.arena, symbol, &names);
                return Match::Arguments(names, vec![(var, name)]);
            }
            (_, Some([functor, list])) => (functor, list),
            _ => return Match::Never,
        };
        let mut values = Vec::new();
        match functor.as_var() {
            Some(var) if self.kind(var) != VariableKind::Object => values.push((var, symbol)),
            _ if functor.as_immediate().and_then(named_atom) == Some(p.name) => {}
            _ => return Match::Never,
        }
        let (mut names, end) = list.list_items();
        match end.as_var() {
            Some(var) if pattern.variables().filter(|&other| other == var).count() > 1 => return Match::Unknown,
            Some(var) if names.len() <= arity => {
                let more = self.new_names(arity - names.len());
                values.push((var, Term::list(self.arena, &more, Term::atom(atom::NIL))));
                names.extend(more);
            }
            None if names.len() == arity && end.as_atom() == Some(atom::NIL) => {}
            _ => return Match::Never,
        }
        Match::Arguments(names, values)
    }

    fn takes_names(&self, var: Var) -> bool {
        matches!(self.kind(var), VariableKind::Any | VariableKind::Meta)
    }

    fn new_names(&mut self, count: usize) -> Vec<Term<'a>> {
        (0..count).map(|_| Term::var(self.new_var())).collect()
    }

    fn substitute(&self, term: Term<'a>, values: &[(Var, Term<'a>)]) -> Term<'a> {
        let mut table = vec![None; self.kinds.len()];
        values.iter().for_each(|&(var, value)| table[var.0 as usize] = Some(value));
        term.fold(|term, arguments| match term.as_var() {
            Some(var) => table[var.0 as usize].unwrap_or(term),
            None => rebuild(self.arena, term, arguments),
        })
    }

    /// The arguments of a head that takes the terms which `names` name, and the body to go with it.
    fn lower_head(&mut self, names: &[Term<'a>], body: Term<'a>) -> (Vec<Term<'a>>, Term<'a>) {
        let lowered = self.variables_to_lower(names, body);
        lowered.iter().for_each(|var| self.kinds[var.0 as usize] = VariableKind::Any);
        let values: Vec<_> = lowered.into_iter().map(|var| (var, self.raised(Term::var(var)))).collect();
        let (mut equations, mut unknowns) = (Equations::default(), Unknowns::new());
        let mut lower = |name| {
            let name = self.evaluate(self.substitute(name, &values), &mut equations);
            self.lower(name, &mut equations, &mut unknowns)
        };
        let arguments = names.iter().copied().map(&mut lower).collect();
        unknowns.into_iter().for_each(|(name, term)| equations.push(Equation::Up { term, name }));
        let goals = self.equation_goals(equations);
        (arguments, conjoin(self.arena, &goals, self.substitute(body, &values)))
    }

    /// The variables that may as well stand for what they name: those that only ever go down, and those of the head
    /// that the body uses once.
    fn variables_to_lower(&self, names: &[Term<'a>], body: Term<'a>) -> Vec<Var> {
        let tally = |variables: &mut dyn Iterator<Item = Var>| {
            let mut counts = vec![0; self.kinds.len()];
            variables.for_each(|var| counts[var.0 as usize] += 1);
            counts
        };
        let in_head = tally(&mut names.iter().flat_map(|name| name.variables()));
        let down_in_head = tally(&mut argument_variables(names.to_vec()));
        let in_body = tally(&mut body.variables());
        let down_in_body = tally(&mut argument_variables(self.names_that_go_down(body)));
        let may_be_lowered = |&var: &Var| {
            let index = var.0 as usize;
            self.takes_names(var)
                && in_head[index] == down_in_head[index]
                && (in_body[index] == down_in_body[index] || in_head[index] > 0 && in_body[index] == 1)
        };
        (0..self.kinds.len() as u32).map(Var).filter(may_be_lowered).collect()
    }

    /// The names of the arguments of the goals that `body` proves by their names, where the predicate is known.
    fn names_that_go_down(&self, body: Term<'a>) -> Vec<Term<'a>> {
        let (mut names, mut goals) = (Vec::new(), vec![body]);
        while let Some(goal) = goals.pop() {
            match goal.as_callable() {
                Some((atom::NOT, inner @ [_])) => goals.extend(inner),
                Some((name, inner)) if is_control(Functor::new(name, inner.len())) => goals.extend(inner),
                Some((name, &[argument])) if Role::standing_for(self.atoms, name).is_some() => {
                    names.extend(known_parts(argument).into_iter().flat_map(|(_, names)| names));
                }
                _ => {}
            }
        }
        names
    }
}

/// The variables that stand for whole names among `names` and inside them.
fn argument_variables(mut names: Vec<Term>) -> impl Iterator<Item = Var> {
    std::iter::from_fn(move || {
        let name = names.pop()?;
        names.extend(function_parts(name).into_iter().flat_map(|(_, inner)| inner));
        Some(name)
    })
    .filter_map(Term::as_var)
}
