//! The predicates that reflection generates beside a predicate of the program, and their names.

use tain_vm::{Atom, Atoms, Functor};

/// What a generated predicate is to the predicate `p` that it serves. It is called `'$role p'`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Role {
    /// `theory_solve/1` of a name of `p`.
    Theory,
    /// `theory_fact/1` of a name of `p`.
    Facts,
    /// `solve/1` of a name of `p`. Its caller binds the last argument on exit, which ends the goal's loop check.
    Solve,
    /// The solve rules, specialised for `p`. The last argument is that of `Solve`.
    Rules,
    /// The axioms that principles gave `p`. The last argument is the choicepoint that their cuts go back to.
    Axioms,
    /// A copy of the clauses of `p`, with a last argument like that of `Axioms`.
    Cutting,
    /// `p`, for a caller whose arguments are known to hold no names.
    Object,
}

impl Role {
    pub const ALL: [Role; 7] =
        [Role::Theory, Role::Facts, Role::Solve, Role::Rules, Role::Axioms, Role::Cutting, Role::Object];

    fn prefix(self) -> &'static str {
        ["$theory ", "$facts ", "$solve ", "$rules ", "$axioms ", "$cutting ", "$object "][self as usize]
    }

    fn extra_arguments(self) -> u32 {
        u32::from(!matches!(self, Role::Theory | Role::Facts | Role::Object))
    }

    /// The predicate that has this role for `served`.
    pub fn functor(self, atoms: &mut Atoms, served: Functor) -> Functor {
        let name = format!("{}{}", self.prefix(), atoms.text(served.name));
        Functor { name: atoms.intern(&name), arity: served.arity + self.extra_arguments() }
    }

    /// The predicate that has this role for `served`, if its name has been used.
    pub fn find(self, atoms: &Atoms, served: Functor) -> Option<Functor> {
        let name = atoms.find(&format!("{}{}", self.prefix(), atoms.text(served.name)))?;
        Some(Functor { name, arity: served.arity + self.extra_arguments() })
    }

    /// The role of a generated predicate, and the predicate that it serves.
    pub fn of(atoms: &Atoms, generated: Functor) -> Option<(Role, Functor)> {
        let text = atoms.text(generated.name);
        Role::ALL.into_iter().find_map(|role| {
            let name = atoms.find(text.strip_prefix(role.prefix())?)?;
            Some((role, Functor { name, arity: generated.arity.checked_sub(role.extra_arguments())? }))
        })
    }

    /// The role that stands in for the predicate `name/1`, if that is one of the three that take a goal's name.
    pub fn standing_for(atoms: &Atoms, name: Atom) -> Option<Role> {
        match atoms.text(name) {
            "solve" => Some(Role::Solve),
            "theory_solve" => Some(Role::Theory),
            "theory_fact" => Some(Role::Facts),
            _ => None,
        }
    }
}
