//! Which row of a report each part of the machine's recording belongs to.
//!
//! The machine knows stores of clauses, many of them generated. A report shows what the programmer wrote: the layers
//! and copies of a predicate are that predicate, the library's helpers are the predicate that they serve, and the
//! specialisations of a solve rule are that rule.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::reflect::Role;
use tain_vm::profile::Part;
use tain_vm::{Atom, ClauseId, Functor, Machine, PredId, atom};

use super::helpers;
use super::report::Kind;
use crate::program::{self, DEFINITION_ARITY, NO_ORIGIN, Tag, layer_of};
use crate::state::State;
use crate::writer::{WriteOptions, to_string};

/// A row, and what one part is to it.
pub struct Identity {
    /// Parts with the same name share a row.
    pub name: String,
    pub kind: Kind,
    /// Whether it is a predicate of the library that programs cannot call.
    pub is_private: bool,
    /// Where it is defined.
    pub tag: Tag,
    pub share: Share,
}

/// What the calls of a part are to its row.
#[derive(Clone, Copy)]
pub enum Share {
    /// Calls of this predicate, which its other layers may have counted too.
    Entry(PredId),
    /// Calls of the clause with this tag and number, and of the row as well if it stands for clauses alone.
    Clause {
        tag: Tag,
        number: Option<usize>,
        is_whole: bool,
    },
    Nothing,
}

pub struct Namer<'e> {
    machine: &'e Machine,
    state: &'e State,
    /// For some stores, the number and id of the first clause with each tag.
    clauses: FxHashMap<PredId, FxHashMap<Tag, (usize, ClauseId)>>,
    owners: FxHashMap<PredId, PredId>,
    /// The module and name of each reflective predicate.
    reflective: FxHashSet<(Atom, Atom)>,
}

impl Identity {
    pub fn own(name: &str, kind: Kind) -> Identity {
        Identity { name: name.to_owned(), kind, is_private: false, tag: NO_ORIGIN, share: Share::Nothing }
    }
}

impl<'e> Namer<'e> {
    pub fn new(machine: &'e Machine, state: &'e State) -> Namer<'e> {
        let reflective = machine.predicates().filter(|&pred| state.program[pred].reflective.is_some());
        let reflective =
            reflective.map(|pred| machine.key(pred)).map(|(module, functor)| (module, functor.name)).collect();
        let owners = helpers::owners(machine, &state.program);
        Namer { machine, state, clauses: FxHashMap::default(), owners, reflective }
    }

    pub fn identify(&mut self, part: Part) -> Identity {
        match part {
            Part::Predicate(store) => self.of_store(store, None),
            Part::Clause(store, tag) => self.of_store(store, Some(tag)),
            Part::Goal => Identity { is_private: true, ..Identity::own("(goal)", Kind::System) },
            Part::Waking => Identity::own("(waking constraints)", Kind::Waking),
            Part::Collector => Identity::own("(collector)", Kind::System),
            Part::Compiler => Identity::own("(compiler)", Kind::System),
        }
    }

    fn of_store(&mut self, store: PredId, tag: Option<Tag>) -> Identity {
        let (pred, layer) = layer_of(self.machine, store).unwrap_or((store, 0));
        if let Some(&owner) = self.owners.get(&pred) {
            return self.of_predicate(owner);
        }
        let (module, functor) = self.machine.key(pred);
        let Some((role, served)) = Role::of(&self.machine.atoms, functor) else {
            let share = match tag {
                None => Share::Entry(pred),
                Some(tag) if layer == 0 => self.clause_share(pred, tag),
                Some(_) => Share::Nothing,
            };
            return Identity { share, ..self.of_predicate(pred) };
        };
        let served = self.machine.find_predicate(module, served).unwrap_or(pred);
        let standing_for = |name| {
            let share = if tag.is_none() { Share::Entry(pred) } else { Share::Nothing };
            Identity { share, ..Identity::own(&format!("{}{name}/1", self.qualifier(module)), Kind::Library) }
        };
        match (role, tag) {
            (Role::Solve, _) => standing_for("solve"),
            (Role::Theory, _) => standing_for("theory_solve"),
            (Role::Facts, _) => standing_for("theory_fact"),
            (Role::Rules, Some(tag)) => self.of_solve_rule(tag),
            (Role::Axioms, Some(tag)) => self.of_axiom(pred, tag),
            (Role::Cutting, Some(tag)) => {
                Identity { share: self.clause_share(served, tag), ..self.of_predicate(served) }
            }
            (Role::Object, Some(_)) => Identity { share: Share::Nothing, ..self.of_predicate(served) },
            (_, None) => self.of_predicate(served),
        }
    }

    fn of_predicate(&self, pred: PredId) -> Identity {
        let (machine, program) = (self.machine, &self.state.program);
        let (module, functor) = machine.key(pred);
        // A built-in has a definition of its own in each module that calls it.
        let is_builtin =
            matches!(machine.definition(pred), tain_vm::Definition::Builtin(_)) || !program[pred].has_clauses();
        let in_library = machine.find_predicate(atom::LIBRARY, functor).filter(|&found| program[found].is_library);
        let Some(library) = in_library.filter(|&found| found == pred || is_builtin) else {
            let name = format!("{}{}", self.qualifier(module), self.indicator(functor));
            let tag = machine.clauses(pred).next().map_or(NO_ORIGIN, |clause| clause.tag);
            return Identity { tag, ..Identity::own(&name, self.kind_of(module, functor)) };
        };
        match machine.atoms.text(functor.name) {
            "$wake" | "$wake_all" => return Identity::own("(waking constraints)", Kind::Waking),
            name if name.starts_with("$table") => return Identity::own("(tabling)", Kind::Library),
            _ => {}
        }
        let is_shadowed = program.is_defined(machine, atom::USER, functor);
        let name = format!("{}{}", if is_shadowed { "system:" } else { "" }, self.indicator(functor));
        let kind =
            if matches!(program[library].kind, program::Kind::Builtin(_)) { Kind::Builtin } else { Kind::Library };
        Identity { is_private: !program[library].is_exported, ..Identity::own(&name, kind) }
    }

    fn kind_of(&self, module: Atom, functor: Functor) -> Kind {
        match functor.arity as usize {
            DEFINITION_ARITY if self.reflective.contains(&(module, functor.name)) => Kind::Reflective,
            _ if self.state.reflection.is_principle(functor) => Kind::Principle,
            _ => Kind::Predicate,
        }
    }

    fn of_solve_rule(&self, tag: Tag) -> Identity {
        let sources = &self.state.program.sources;
        let name = sources.origin(tag).map_or("asserted solve rules".to_owned(), |origin| {
            let file = sources[origin.source].name.replace(char::is_control, "?");
            format!("solve rule {}:{}", file.rsplit('/').next().unwrap_or_default(), origin.line)
        });
        Identity {
            tag,
            share: Share::Clause { tag, number: None, is_whole: true },
            ..Identity::own(&name, Kind::SolveRule)
        }
    }

    fn of_axiom(&mut self, store: PredId, tag: Tag) -> Identity {
        let reflection = &self.state.reflection;
        let source = self.clause(store, tag).and_then(|(_, id)| reflection.provenance(id));
        let principle = source.map(|source| self.atom(reflection.principle(source.principle).name));
        let name = principle.map_or("retracted axioms".to_owned(), |principle| format!("axioms of {principle}"));
        Identity {
            tag,
            share: Share::Clause { tag, number: None, is_whole: true },
            ..Identity::own(&name, Kind::Principle)
        }
    }

    fn clause(&mut self, store: PredId, tag: Tag) -> Option<(usize, ClauseId)> {
        let known = self.clauses.entry(store).or_insert_with(|| {
            let mut first = FxHashMap::default();
            for (clause, number) in self.machine.clauses(store).zip(1..) {
                first.entry(clause.tag).or_insert((number, clause.id()));
            }
            first
        });
        known.get(&tag).copied()
    }

    fn clause_share(&mut self, store: PredId, tag: Tag) -> Share {
        if tag == NO_ORIGIN || self.state.program[store].is_library {
            return Share::Nothing;
        }
        Share::Clause { tag, number: self.clause(store, tag).map(|(number, _)| number), is_whole: false }
    }

    /// An atom as `writeq/1` writes it, and so without control characters.
    fn atom(&self, name: Atom) -> String {
        to_string(self.machine, &self.state.syntax, name.into(), &WriteOptions::quoted())
            .unwrap_or_else(|_| "...".into())
    }

    fn indicator(&self, functor: Functor) -> String {
        format!("{}/{}", self.atom(functor.name), functor.arity)
    }

    fn qualifier(&self, module: Atom) -> String {
        if matches!(module, atom::USER | atom::LIBRARY) { String::new() } else { self.atom(module) + ":" }
    }
}
