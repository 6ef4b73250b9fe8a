//! What a user may have meant by a predicate that does not exist.

use tain_vm::{Atom, Functor, Machine, atom};

use super::Program;

/// How many near names are worth showing.
const SHOWN: usize = 3;
/// Comparing names takes time in the product of their lengths.
const LONGEST_NAME: usize = 100;

impl Program {
    /// The name and arity of every predicate that a goal in `module` can call without a qualifier.
    pub fn visible_names(&self, machine: &Machine, module: Atom) -> Vec<(String, usize)> {
        let functors = self.predicates_in(module).chain(self.predicates_in(atom::USER)).map(|p| machine.key(p).1);
        let mut names: Vec<_> = functors
            .map(|functor| (machine.atoms.text(functor.name), functor.arity as usize))
            .chain(self.library.names())
            .filter(|(name, _)| !name.starts_with('$'))
            .map(|(name, arity)| (name.to_owned(), arity))
            .collect();
        names.sort();
        names.dedup();
        names
    }

    /// Sentences for the report of an unknown predicate: other arities, other modules and near names.
    pub fn suggest(&self, machine: &Machine, module: Atom, functor: Functor) -> Vec<String> {
        let (name, arity) = (machine.atoms.text(functor.name), functor.arity as usize);
        let visible = self.visible_names(machine, module);
        let show = |(name, arity): &(String, usize)| format!("{name}/{arity}");
        let mut notes = Vec::new();

        let namesakes: Vec<_> = visible.iter().filter(|known| known.0 == name && known.1 != arity).map(show).collect();
        if !namesakes.is_empty() {
            notes.push(format!("there is a definition of {}", namesakes.join(" and of ")));
        }
        for other in self.modules().iter().filter(|other| other.name != module && other.name != atom::LIBRARY) {
            let Some(pred) = machine.find_predicate(other.name, functor) else { continue };
            if self[pred].has_clauses() {
                let other = machine.atoms.text(other.name);
                let reason = if self[pred].is_exported { "it is not imported here" } else { "does not export it" };
                notes.push(format!("the module {other} defines {name}/{arity}, but {reason}"));
            }
        }

        let (lower, tolerance) = (name.to_lowercase(), (name.chars().count() / 3).min(3));
        let mut near: Vec<_> = (visible.iter())
            .filter(|(known, _)| known != name && name.len() <= LONGEST_NAME && known.len() <= LONGEST_NAME)
            .map(|known| (strsim::osa_distance(&lower, &known.0.to_lowercase()), known.1 != arity, known))
            .filter(|&(distance, other_arity, _)| distance + usize::from(other_arity) <= tolerance)
            .collect();
        near.sort();
        if !near.is_empty() {
            let names: Vec<_> = near.iter().take(SHOWN).map(|&(_, _, known)| show(known)).collect();
            notes.push(format!("did you mean {}?", names.join(" or ")));
        }
        notes
    }
}
