//! The three kinds of variable of the `reflective` dialect, and the lone `$X` that stands for all of a name's arguments.

use super::expand::Expander;
use super::unfold::rebuild;
use crate::term::{Term, Var};
use tain_vm::{Cell, atom};

/// What a variable may be bound to. The run-time check takes these as numbers.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum VariableKind {
    Any,
    /// `X`: a term without names.
    Object,
    /// `$X`: a term with a name in it.
    Meta,
    /// `#P`: the name of a predicate.
    Predicate,
}

impl VariableKind {
    pub const ALL: [VariableKind; 4] =
        [VariableKind::Any, VariableKind::Object, VariableKind::Meta, VariableKind::Predicate];

    /// The kind of a variable that has this name in the `reflective` dialect.
    pub fn of(name: &str) -> VariableKind {
        match name.as_bytes() {
            [] | b"_" => VariableKind::Any,
            [b'$', ..] => VariableKind::Meta,
            [b'#', ..] => VariableKind::Predicate,
            _ => VariableKind::Object,
        }
    }
}

impl<'a> Expander<'a, '_> {
    pub(super) fn kind(&self, var: Var) -> VariableKind {
        self.kinds[var.0 as usize]
    }

    /// The symbol and variable of `Symbol @ [$X]`.
    fn lone_argument(&self, term: Term<'a>) -> Option<(Term<'a>, Var)> {
        let [symbol, list] = term.unpack(atom::AT)?;
        let [first, rest] = list.unpack(atom::DOT)?;
        let var = first.as_var().filter(|&var| self.kind(var) == VariableKind::Meta)?;
        (rest.as_atom() == Some(atom::NIL)).then_some((symbol, var))
    }

    /// Puts a variable for the list of arguments in each `Symbol @ [$X]`. Where `$X` is also used in another way, one
    /// of the goals given relates it to that list.
    pub(super) fn open_lone_arguments(&mut self, clause: Term<'a>) -> (Term<'a>, Vec<Term<'a>>) {
        let count = self.kinds.len();
        let (mut lone, mut uses) = (vec![0; count], vec![0; count]);
        for term in clause.subterms() {
            match (term.as_var(), self.lone_argument(term)) {
                (Some(var), _) => uses[var.0 as usize] += 1,
                (_, Some((_, var))) => lone[var.0 as usize] += 1,
                _ => {}
            }
        }
        let lists: Vec<_> = lone.iter().map(|&times| (times > 0).then(|| Term::var(self.new_var()))).collect();
        let clause = clause.fold(|term, arguments| match self.lone_argument(term) {
            Some((_, var)) if let Some(list) = lists[var.0 as usize] => {
                rebuild(self.arena, term, &[arguments[0], list])
            }
            _ => rebuild(self.arena, term, arguments),
        });
        let shared = (0..count).filter_map(|index| Some((index, lists[index].filter(|_| uses[index] > lone[index])?)));
        let goals = shared.map(|(index, list)| self.library_goal("$lone", &[Term::var(Var(index as u32)), list]));
        (clause, goals.collect())
    }

    /// The goals that keep each variable of `terms` to its kind.
    pub(super) fn kind_guards(&mut self, terms: &[Term<'a>]) -> Vec<Term<'a>> {
        let mut guards = Vec::new();
        for var in terms.iter().flat_map(|term| term.variables()) {
            let kind = std::mem::replace(&mut self.kinds[var.0 as usize], VariableKind::Any);
            if kind != VariableKind::Any {
                guards.push(self.library_goal("$kind", &[Term::immediate(Cell::int(kind as i64)), Term::var(var)]));
            }
        }
        guards
    }
}
