//! Ups and downs inside a term: what can be worked out now is, and the rest becomes equations.

use super::expand::Expander;
use super::unfold::{Node, compound_name, known_parts, rebuild, unfold};
use crate::term::{Kind, Term, Var};
use rustc_hash::FxHashMap;
use tain_vm::names::{Naming, atom_name, lower_immediate, raise_immediate};
use tain_vm::{Atom, Cell, atom};

#[derive(Clone, Copy)]
pub(super) enum Equation<'a> {
    Up { term: Term<'a>, name: Term<'a> },
    Down { name: Term<'a>, term: Term<'a> },
}

/// The equations to be solved just before one goal.
#[derive(Default)]
pub(super) struct Equations<'a> {
    all: Vec<Option<Equation<'a>>>,
    /// Where the equation is that gives each new variable its name. Such a variable occurs once.
    raised: FxHashMap<Var, usize>,
}

impl<'a> Equations<'a> {
    pub fn push(&mut self, equation: Equation<'a>) {
        self.all.push(Some(equation));
    }

    /// The term that `name` was made to stand for the name of. Its equation is no longer needed.
    fn cancel(&mut self, name: Term<'a>) -> Option<Term<'a>> {
        match self.all[self.raised.remove(&name.as_var()?)?].take()? {
            Equation::Up { term, .. } | Equation::Down { term, .. } => Some(term),
        }
    }

    /// Whether all of `names` can go down now, to terms whose names they are.
    pub fn are_exact(&self, names: &[Term<'a>]) -> bool {
        let mut pending = names.to_vec();
        while let Some(name) = pending.pop() {
            match function_parts(name) {
                Some((_, names)) => pending.extend(names),
                None if name.as_immediate().and_then(lower_immediate).is_some() => {}
                None if name.as_var().is_some_and(|var| self.raised.contains_key(&var)) => {}
                None => return false,
            }
        }
        true
    }

    /// Has the last equation give its result straight to `other`, if that result is `result`.
    pub fn redirect(&mut self, result: Term<'a>, other: Term<'a>) -> bool {
        match self.all.last_mut() {
            Some(Some(Equation::Up { name: slot, .. } | Equation::Down { term: slot, .. }))
                if slot.as_var().is_some() && slot.as_var() == result.as_var() =>
            {
                *slot = other;
                true
            }
            _ => false,
        }
    }
}

/// The parts of a name that can only go down at run time, each with the variable that stands for what it names.
pub(super) type Unknowns<'a> = Vec<(Term<'a>, Term<'a>)>;

impl<'a> Expander<'a, '_> {
    /// `term` without its ups and downs.
    pub(super) fn evaluate(&mut self, term: Term<'a>, equations: &mut Equations<'a>) -> Term<'a> {
        if !super::has_operator(term) {
            return term;
        }
        term.fold(|term, arguments| match (term.kind, arguments) {
            (Kind::Compound(atom::UP, _), &[inner]) => self.up(inner, equations),
            (Kind::Compound(atom::DOWN, _), &[inner]) => self.down(inner, equations),
            _ => rebuild(self.arena, term, arguments),
        })
    }

    fn up(&mut self, term: Term<'a>, equations: &mut Equations<'a>) -> Term<'a> {
        if self.scope.naming == Naming::Identity {
            return term;
        }
        let is_known = self.names_by_parts();
        let open = |this: &mut Self, term: Term<'a>| match term.kind {
            Kind::Immediate(cell) if is_known && let Some(name) = raise_immediate(cell) => {
                Node::Done(Term::immediate(name))
            }
            Kind::Compound(name, arguments) if is_known && name != atom::AT => Node::Open(name, arguments.into()),
            _ => {
                let var = this.new_var();
                equations.raised.insert(var, equations.all.len());
                equations.push(Equation::Up { term, name: Term::var(var) });
                Node::Done(Term::var(var))
            }
        };
        unfold(self, term, open, |this, name, names| compound_name(this.arena, Term::immediate(atom_name(name)), names))
    }

    fn down(&mut self, name: Term<'a>, equations: &mut Equations<'a>) -> Term<'a> {
        if self.scope.naming == Naming::Identity {
            return name;
        }
        let mut unknowns = Unknowns::new();
        let term = self.lower(name, equations, &mut unknowns);
        self.lower_later(&unknowns, equations);
        term
    }

    /// What the evaluated `name` names, as far as that is known.
    pub(super) fn lower(&mut self, name: Term<'a>, equations: &mut Equations<'a>, left: &mut Unknowns<'a>) -> Term<'a> {
        let is_known = self.names_by_parts();
        let open = |this: &mut Self, name: Term<'a>| {
            if is_known {
                let constant = name.as_immediate().and_then(lower_immediate).map(Term::immediate);
                if let Some(term) = constant.or_else(|| equations.cancel(name)) {
                    return Node::Done(term);
                }
                if let Some((symbol, names)) = function_parts(name) {
                    return Node::Open(symbol, names.into());
                }
            }
            let term = Term::var(this.new_var());
            left.push((name, term));
            Node::Done(term)
        };
        unfold(self, name, open, |this, symbol, arguments| Term::compound(this.arena, symbol, arguments))
    }

    /// Takes all the unknowns down in one step, so that one variable name gives one variable.
    pub(super) fn lower_later(&mut self, unknowns: &[(Term<'a>, Term<'a>)], equations: &mut Equations<'a>) {
        match *unknowns {
            [] => {}
            [(name, term)] => equations.push(Equation::Down { name, term }),
            _ => {
                let (names, terms): (Vec<_>, Vec<_>) = unknowns.iter().copied().unzip();
                let name = compound_name(self.arena, Term::immediate(atom_name(atom::MINUS)), &names);
                equations.push(Equation::Down { name, term: Term::compound(self.arena, atom::MINUS, &terms) });
            }
        }
    }

    /// The goals that solve `equations`.
    pub(super) fn equation_goals(&mut self, equations: Equations<'a>) -> Vec<Term<'a>> {
        let goal = |equation| match (self.scope.naming.code(), equation) {
            (Some(code), Equation::Up { term, name }) => self.structure("$up", &[code_term(code), term, name]),
            (Some(code), Equation::Down { name, term }) => self.structure("$down", &[code_term(code), name, term]),
            (None, Equation::Up { term, name } | Equation::Down { name, term }) => {
                let naming = self.naming_term();
                self.library_goal("$equation", &[naming, term, name])
            }
        };
        equations.all.into_iter().flatten().map(goal).collect()
    }

    /// The goal that calls what `name` names.
    pub(super) fn call_name(&mut self, name: Term<'a>, module: Term<'a>) -> Term<'a> {
        let naming = self.naming_term();
        match self.scope.naming {
            Naming::User { .. } => self.library_goal("$call_user_name", &[naming, module, name]),
            _ => self.structure("$call_name", &[naming, name]),
        }
    }

    /// The naming as the library takes it: its code, or `naming(Up, Down)`.
    fn naming_term(&mut self) -> Term<'a> {
        match self.scope.naming {
            Naming::User { up, down } => self.structure("naming", &[up, down].map(Term::atom)),
            naming => code_term(naming.code().unwrap_or_default()),
        }
    }
}

/// The parts of a compound name, unless its symbol names a predicate: what that names has another name.
pub(super) fn function_parts(name: Term) -> Option<(Atom, Vec<Term>)> {
    let [symbol, _] = name.unpack(atom::AT)?;
    lower_immediate(symbol.as_immediate()?).and_then(|_| known_parts(name))
}

fn code_term<'a>(code: u16) -> Term<'a> {
    Term::immediate(Cell::int(code.into()))
}
