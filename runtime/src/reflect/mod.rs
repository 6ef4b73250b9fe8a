//! Reflection at run time: solve rules and principles, kept in step with the program.
//!
//! Both end as ordinary clauses of generated predicates, which a wrapper calls after a predicate's own. Those are a
//! cache: a predicate that has a [`plans::Plan`] has them up to date, and any other is unresolved, so that its next
//! call comes to `hooks::resolving`.

mod axioms;
mod clauses;
mod complete;
mod equations;
mod generate;
mod graph;
mod plans;
mod principles;
mod rules;
mod saved;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::reflect::{Outline, Role};
use tain_compiler::term::Term;
use tain_vm::names::{Naming, atom_name, predicate_name};
use tain_vm::{Atom, Atoms, Cell, ClauseId, Functor, Machine, PredId, Result};

pub use axioms::{axioms_of, describe_axiom};
pub use clauses::{clause_name, expand_goal, is_fact, record};
pub use equations::{equation_goal, naming_term, with_equations};
pub use principles::{Principle, Schedule, Task};

use crate::program::{Kind, Program};

/// A predicate, by its module and functor.
pub type Key = (Atom, Functor);

/// Something that happened to the program, and that reflection has yet to follow.
pub enum Change {
    Added { key: Key, id: ClauseId, first: bool, takers: usize },
    Erased { key: Key, id: ClauseId },
    Declared { key: Key },
}

pub struct Reflection {
    /// Whether a text outside `iso` has been read, without which no term holds an up, a down or an equation.
    pub is_used: bool,
    /// Whether anything depends on the program's clauses.
    pub is_watching: bool,
    /// Whether the host has asked for complete search.
    is_complete: bool,
    solve: Functor,
    /// The modules that have `principle(solve)` on, with the naming of their goals.
    solving: Vec<(Atom, Naming)>,
    pub outline: Outline,
    /// The predicates of the `reflective` dialect whose clauses leave the check of their variables' kinds to the wrapper.
    object_level: FxHashSet<Key>,
    pub changes: Vec<Change>,
    pub plans: plans::Plans,
    pub principles: principles::Principles,
    role_functors: FxHashMap<(Role, Functor), Functor>,
}

impl Reflection {
    pub fn new(atoms: &mut Atoms) -> Reflection {
        let (solving, outline, object_level, changes, plans, principles, role_functors) = Default::default();
        let solve = Functor::new(atoms.intern_static("solve"), 1);
        Reflection {
            is_used: false,
            is_watching: false,
            is_complete: false,
            solve,
            solving,
            outline,
            object_level,
            changes,
            plans,
            principles,
            role_functors,
        }
    }

    /// Notes that a goal outside `iso` has been read.
    pub fn note_use(&mut self) {
        self.is_used = true;
    }

    /// The naming of the goals of `module`, if it has `principle(solve)` on.
    pub fn solving(&self, module: Atom) -> Option<Naming> {
        self.solving.iter().find(|(found, _)| *found == module).map(|&(_, naming)| naming)
    }

    /// Whether this is the `solve/1` of a module that has `principle(solve)` on.
    pub fn is_solve(&self, (module, functor): Key) -> bool {
        functor == self.solve && self.solving(module).is_some()
    }

    /// The name that solve rules know the predicate symbol `name` of `module` by.
    pub fn symbol(&self, module: Atom, name: Atom) -> Cell {
        if self.solving(module) == Some(Naming::Reflective) { predicate_name(name) } else { atom_name(name) }
    }

    /// The predicate that has `role` for `served`. It is generated when it is called.
    pub fn role(&mut self, machine: &mut Machine, role: Role, (module, served): Key) -> Result<PredId> {
        self.is_watching = true;
        let functor = self.role_functors.entry((role, served)).or_insert_with(|| {
            machine.atoms.pin(served.name);
            role.functor(&mut machine.atoms, served)
        });
        machine.predicate(module, *functor)
    }

    /// Shows the atom collector the records that reflection keeps.
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.principles.universal.iter().for_each(|axiom| visit(axiom.clause.cells()));
    }
}

/// What it takes to bring the generated predicates up to date.
pub struct Editor<'e> {
    pub machine: &'e mut Machine,
    pub program: &'e mut Program,
    pub reflection: &'e mut Reflection,
}

impl Editor<'_> {
    /// Turns `principle(solve)` on in `module`. The standard naming yields to any other.
    pub fn start_solving(&mut self, module: Atom, naming: Naming) {
        if self.reflection.solving(module).is_some_and(|known| known == naming || naming == Naming::Standard) {
            return;
        }
        self.reflection.solving.retain(|(found, _)| *found != module);
        self.reflection.solving.push((self.machine.atoms.pin(module), naming));
        self.reflection.is_watching = true;
        self.drop_plans();
        self.invalidate_modules(|found| found == module);
        self.follow_completeness();
    }

    /// Whether the predicate of `head`, a clause of a `reflective` text, can only ever have object-level clauses. If so,
    /// its wrapper checks the arguments from now on.
    pub fn checks_on_entry(&mut self, module: Atom, head: Term) -> bool {
        let Some(key) = head.functor().map(|functor| (module, functor)) else { return false };
        let known = self.machine.find_predicate(module, key.1).map(|pred| &self.program[pred]);
        let is_closed = known.is_none_or(|known| known.kind != Kind::Dynamic && !known.is_multifile);
        let reflection = &mut *self.reflection;
        let checks = is_closed && reflection.outline.is_object_level(key.1) && reflection.solving(module).is_some();
        if if checks { reflection.object_level.insert(key) } else { reflection.object_level.remove(&key) } {
            self.drop_plan(key);
        }
        checks
    }

    /// Has every predicate of some modules resolved again.
    fn invalidate_modules(&mut self, is_wanted: impl Fn(Atom) -> bool) {
        let wanted: Vec<_> = self.machine.predicates().filter(|&pred| is_wanted(self.machine.key(pred).0)).collect();
        wanted.into_iter().for_each(|pred| self.program.invalidate(self.machine, pred));
    }

    /// Follows the changes that have been noted, as far as that needs no principle to run.
    pub fn update(&mut self) -> Result<()> {
        for change in std::mem::take(&mut self.reflection.changes) {
            match change {
                Change::Added { key, id, first, takers } => {
                    self.follow_addition(key, id, first)?;
                    self.offer(key, id, first, takers)?;
                }
                Change::Erased { key, id } => {
                    self.follow_erasure(key, id)?;
                    self.withdraw(key, id)?;
                }
                Change::Declared { key } => self.follow_declaration(key),
            }
        }
        Ok(())
    }

    /// Whether the name of a predicate says that it is Tain's own, such as a wrapper.
    pub fn is_internal(&self, functor: Functor) -> bool {
        self.machine.atoms.text(functor.name).starts_with('$')
    }

    /// The predicates that the program has defined in `module`, in order of definition.
    pub fn predicates_of(&self, module: Atom) -> Vec<Functor> {
        let functors = self.program.defined_in(module).map(|pred| self.machine.key(pred).1);
        functors.filter(|&functor| !self.is_internal(functor)).collect()
    }

    /// The predicate with this key, if it is defined by clauses of the program, of which it may have none.
    fn own(&self, (module, functor): Key) -> Option<PredId> {
        let pred = self.machine.find_predicate(module, functor)?;
        (self.program[pred].has_clauses() && !self.program[pred].is_library).then_some(pred)
    }

    /// The predicate that has `role` for `served`, if anything has mentioned it.
    fn find_role(&self, role: Role, (module, served): Key) -> Option<PredId> {
        self.machine.find_predicate(module, role.find(&self.machine.atoms, served)?)
    }

    /// The store of the axioms of a predicate, if it has ever had any.
    pub fn axiom_store(&self, key: Key) -> Option<PredId> {
        self.find_role(Role::Axioms, key).filter(|&store| self.program[store].has_clauses())
    }
}
