//! The axioms that principles give: from their names to clauses of `Role::Axioms`, and away again.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::reflect::{Role, split_clause};
use tain_compiler::syntax::Syntax;
use tain_compiler::term::{Kind as Form, Recorder, Term, Var, decode};
use tain_vm::names::{Naming, atom_name, is_variable_name};
use tain_vm::{Atom, Cell, Clause, ClauseId, Error, Functor, Machine, PredId, Record, Result, Symbol, atom};

use super::clauses::{clause_name, record};
use super::principles::{Schedule, Task};
use super::{Editor, Key, Reflection};
use crate::program::Program;
use crate::program::{Kind, NO_ORIGIN, convert_body};
use crate::writer::{WriteOptions, to_string};

/// How much of a clause a description of its axiom quotes.
const DESCRIBED_LENGTH: usize = 200;

/// The principle that made an axiom, by its number, and the clause that it was given.
#[derive(Clone, Copy)]
pub struct Provenance {
    pub principle: usize,
    pub pred: PredId,
    pub id: ClauseId,
}

/// An axiom for every module, kept for those to come.
pub struct Universal {
    pub functor: Functor,
    /// One root: the axiom as the principle gave it.
    pub clause: Record,
    /// The names of its variables.
    pub names: Vec<Atom>,
    pub source: Provenance,
}

/// An axiom, taken apart.
struct Parts<'a> {
    /// The module that it goes into: an atom or a variable.
    module: Term<'a>,
    functor: Functor,
    /// `Head :- Body`, to be read in that module.
    clause: Term<'a>,
}

/// `term` without its qualifiers, and the innermost of those.
fn unqualified<'a>(mut module: Term<'a>, mut term: Term<'a>) -> (Term<'a>, Term<'a>) {
    while let Some(parts) = term.unpack(atom::COLON) {
        [module, term] = parts;
    }
    (module, term)
}

impl<'a> Parts<'a> {
    /// The parts of `term` as it stands in `module`, if it is a clause.
    fn new(arena: &'a Bump, module: Atom, term: Term<'a>) -> Option<Parts<'a>> {
        let (body_module, clause) = unqualified(Term::atom(module), term);
        let (head, body) = split_clause(clause);
        let ((module, head), mut body) = (unqualified(body_module, head), convert_body(arena, body).ok()?);
        let functor = head.functor().filter(|functor| !functor.name.is_reserved() && functor.name != atom::NECK)?;
        let is_same = (module.as_atom(), module.as_var()) == (body_module.as_atom(), body_module.as_var());
        if !is_same && body.as_atom() != Some(atom::TRUE) {
            body = Term::compound(arena, atom::COLON, &[body_module, body]);
        }
        let clause = Term::compound(arena, atom::NECK, &[head, body]);
        (module.as_atom().is_some() || module.as_var().is_some()).then_some(Parts { module, functor, clause })
    }

    /// The clause, with `module` for the variable that stands for its module.
    fn instance(&self, arena: &'a Bump, module: Atom) -> Term<'a> {
        self.clause.fold(|term, arguments| match term.kind {
            Form::Var(var) if self.module.as_var() == Some(var) => Term::atom(module),
            Form::Compound(name, _) => Term::compound(arena, name, arguments),
            _ => term,
        })
    }
}

impl Reflection {
    /// Where the clause with this id came from, if it is an axiom.
    pub fn provenance(&self, id: ClauseId) -> Option<Provenance> {
        self.principles.provenance.get(&id).copied()
    }
}

/// The store of the axioms of `pred`, if it has ever had any. Its clauses have one argument more than those of `pred`.
pub fn axioms_of(machine: &Machine, program: &Program, pred: PredId) -> Option<PredId> {
    let (module, functor) = machine.key(pred);
    let store = machine.find_predicate(module, Role::Axioms.find(&machine.atoms, functor)?)?;
    program[store].has_clauses().then_some(store)
}

/// If the clause `id` is an axiom: which principle made it, and of which clause.
pub fn describe_axiom(
    machine: &mut Machine,
    (program, reflection): (&Program, &Reflection),
    syntax: &Syntax,
    id: ClauseId,
) -> Result<Option<String>> {
    let Some(Provenance { principle, pred, id }) = reflection.provenance(id) else { return Ok(None) };
    let mark = machine.heap.mark();
    let written = clause_name(machine, program, pred, id).and_then(|name| {
        let options = WriteOptions { max_length: DESCRIBED_LENGTH, ..WriteOptions::quoted() };
        to_string(machine, syntax, name.unwrap_or(Cell::NIL), &options)
    });
    machine.heap.undo(mark);
    let place = machine.clause(pred, id).and_then(|clause| program.sources.locate(clause.tag));
    let (principle, module) = (reflection.principle(principle).name, machine.key(pred).0);
    let mut text = format!("axiom of {} for {}", machine.atoms.text(principle), written?);
    text.extend((module != atom::USER).then(|| format!(" in {}", machine.atoms.text(module))));
    text.extend(place.map(|place| format!(" at {place}")));
    Ok(Some(text))
}

impl Editor<'_> {
    /// Adds the axiom that `name` names, for a task.
    pub fn add_named_axiom(&mut self, task: Task, name: Cell) -> Result<()> {
        let (arena, refusal) = (Bump::new(), || Error::expected("clause_name", name));
        let (clause, names) = self.lower_axiom(name)?.ok_or_else(refusal)?;
        let home = self.machine.key(task.source.pred).0;
        let parts = Parts::new(&arena, home, decode(&arena, &clause, 1).0[0]).ok_or_else(refusal)?;
        if let Some(module) = parts.module.as_atom() {
            self.cover((module, parts.functor))?;
            return self.add_axiom(&arena, module, parts.clause, &names, task);
        }
        self.own_everywhere(parts.functor)?;
        for module in self.reflection.principles.everywhere[&parts.functor].clone() {
            self.add_axiom(&arena, module, parts.instance(&arena, module), &names, task)?;
        }
        self.reflection.principles.universal.push(Universal {
            functor: parts.functor,
            clause,
            names,
            source: task.source,
        });
        self.reflection.principles.axioms.entry(task.source.id).or_default();
        Ok(())
    }

    /// What `name` names, and the names of its variables in order of first occurrence.
    fn lower_axiom(&mut self, name: Cell) -> Result<Option<(Record, Vec<Atom>)>> {
        let (machine, mut seen) = (&mut *self.machine, FxHashSet::default());
        let mut parts = vec![name];
        parts.extend(machine.heap.subterms(name).filter(|&cell| is_variable_name(cell) && seen.insert(cell)));
        // Going down in one step shows which variable each variable name gives.
        let list = machine.heap.new_list(&parts)?;
        let whole = machine.heap.new_compound(atom::AT, &[atom_name(atom::MINUS), list])?;
        let lowered = machine.names.down(&mut machine.heap, Naming::STANDARD_CODE, whole)?;
        let Some(lowered) = lowered.and_then(|lowered| machine.heap.as_compound(lowered)) else { return Ok(None) };
        let mut named = FxHashMap::default();
        for (var, name) in machine.heap.args(lowered).zip(parts).skip(1) {
            if let Some(Symbol::Variable(name)) = name.as_name().map(|name| name.symbol) {
                named.insert(var, machine.atoms.pin(name));
            }
        }
        let clause = machine.heap.arg(lowered, 0);
        let variables = machine.heap.variables(clause).into_iter();
        let names = variables.map(|var| named.get(&var).copied().unwrap_or(atom::UNDERSCORE)).collect();
        Ok(Some((machine.heap.capture(&[clause], false)?, names)))
    }

    /// Gives every module, now and later, a predicate of its own with this functor.
    pub fn own_everywhere(&mut self, functor: Functor) -> Result<()> {
        self.machine.atoms.pin(functor.name);
        self.reflection.principles.everywhere.entry(functor).or_default();
        let modules: Vec<_> = self.program.modules().iter().map(|module| module.name).chain([atom::USER]).collect();
        modules.into_iter().try_for_each(|module| self.cover((module, functor)))
    }

    /// Gives a module the axioms that every module has for this predicate, unless it has got them.
    pub fn cover(&mut self, (module, functor): Key) -> Result<()> {
        let pred = self.machine.find_predicate(module, functor);
        let is_apart = module == atom::LIBRARY
            || crate::program::is_object_unit(self.machine, module)
            || pred.is_some_and(|pred| self.program.home(pred) != pred);
        let covered = self.reflection.principles.everywhere.get_mut(&functor);
        let Some(covered) = covered.filter(|covered| !is_apart && !covered.contains(&module)) else {
            return Ok(());
        };
        covered.push(self.machine.atoms.pin(module));
        self.open_axiom_store((module, functor))?;
        let (arena, universal) = (Bump::new(), &self.reflection.principles.universal);
        let axioms = universal.iter().filter(|axiom| axiom.functor == functor).filter_map(|axiom| {
            let parts =
                Parts::new(&arena, self.machine.key(axiom.source.pred).0, decode(&arena, &axiom.clause, 1).0[0])?;
            Some((parts.instance(&arena, module), axiom.names.clone(), axiom.source))
        });
        for (clause, names, source) in axioms.collect::<Vec<_>>() {
            self.add_axiom(
                &arena,
                module,
                clause,
                &names,
                Task { source, first: false, demand: None, is_loading: false },
            )?;
        }
        Ok(())
    }

    /// The store for the axioms of a predicate, which is made if there is none.
    fn open_axiom_store(&mut self, key: Key) -> Result<PredId> {
        if let Some(store) = self.axiom_store(key) {
            return Ok(store);
        }
        let pred = self.program.own(self.machine, key.0, key.1)?;
        if key.0 == atom::LIBRARY || self.program.home(pred) != pred {
            return Err(crate::program::static_procedure(self.machine, key.0, key.1));
        }
        let store = self.reflection.role(self.machine, Role::Axioms, key)?;
        self.program.set_kind(self.machine, store, Kind::Static);
        self.follow_declaration(key);
        self.plan(key, true).map(|()| store)
    }

    fn add_axiom<'a>(
        &mut self,
        arena: &'a Bump,
        module: Atom,
        clause: Term<'a>,
        names: &[Atom],
        task: Task,
    ) -> Result<()> {
        let Provenance { pred, id, .. } = task.source;
        let (head, body) = split_clause(clause);
        let (Some(functor), Some(given)) = (head.functor(), self.machine.clause(pred, id)) else { return Ok(()) };
        let (given, key) = (given.tag, (module, functor));
        let store = self.open_axiom_store(key)?;
        if self.program[pred].kind == Kind::Dynamic {
            self.program.set_kind(self.machine, store, Kind::Dynamic);
        }

        // The variables that the principle brings have no kind, whatever they are called.
        let sources = &self.program.sources;
        let of_clause =
            |name: &Atom| if sources.variable_names(given).contains(name) { *name } else { atom::UNDERSCORE };
        let kinds = self.kinds(given, &names.iter().map(of_clause).collect::<Vec<_>>());
        let naming = sources.source_of(given).map_or(Naming::Standard, |source| sources[source].naming);
        let expanded =
            self.with_expander(arena, (module, naming), &kinds, clause, |expander| expander.clause(clause))?;
        let compiled = expanded.unwrap_or(clause);
        let barrier = Var(compiled.variables().chain(clause.variables()).map(|var| var.0 + 1).max().unwrap_or(0));
        let stored = self.with_barrier(arena, compiled, barrier);

        let mut recorder = Recorder::default();
        let written = record(&mut recorder, clause, Some(Term::var(barrier)));
        let named = recorder.variables().iter().filter(|&&var| var != barrier);
        let names: Vec<_> = named.map(|var| names.get(var.0 as usize).copied().unwrap_or(atom::UNDERSCORE)).collect();
        let tag =
            self.program.sources.origin(given).map_or(NO_ORIGIN, |origin| self.program.sources.tag(origin, &names));
        let is_apart = stored != written;
        let axiom = self.program.add_clause(self.machine, store, stored, tag, task.first)?;
        self.note_axiom(store, axiom, task.source);
        self.follow_growth(key, body.as_atom() == Some(atom::TRUE));
        if is_apart { self.program.set_written(self.machine, store, axiom, written) } else { Ok(()) }
    }

    pub fn note_axiom(&mut self, store: PredId, axiom: ClauseId, source: Provenance) {
        self.reflection.principles.provenance.insert(axiom, source);
        self.reflection.principles.axioms.entry(source.id).or_default().push((store, axiom));
    }

    /// Erases the axioms that some principles, known by number, made of the clause `id`.
    pub fn erase_axioms(&mut self, id: ClauseId, is_meant: impl Fn(usize) -> bool) {
        let principles = &mut self.reflection.principles;
        let Some(axioms) = principles.axioms.remove(&id) else { return };
        principles.universal.retain(|axiom| axiom.source.id != id || !is_meant(axiom.source.principle));
        for (store, axiom) in axioms {
            match self.reflection.provenance(axiom) {
                Some(source) if is_meant(source.principle) => self.erase_axiom(store, axiom),
                Some(source) => self.note_axiom(store, axiom, source),
                None => {}
            }
        }
    }

    /// Erases the axioms that principles on demand have given a predicate.
    pub fn erase_demanded_axioms(&mut self, key: Key) {
        let Some(store) = self.axiom_store(key) else { return };
        let is_demanded =
            |source: Provenance| self.reflection.principle(source.principle).schedule == Schedule::OnDemand;
        let axioms = self.machine.clauses(store).map(Clause::id);
        let axioms: Vec<_> =
            axioms.filter(|&axiom| self.reflection.provenance(axiom).is_some_and(is_demanded)).collect();
        axioms.into_iter().for_each(|axiom| self.erase_axiom(store, axiom));
    }

    fn erase_axiom(&mut self, store: PredId, axiom: ClauseId) {
        self.reflection.principles.provenance.remove(&axiom);
        self.program.erase_clause(self.machine, store, axiom);
        let (module, functor) = self.machine.key(store);
        if let Some((_, served)) = Role::of(&self.machine.atoms, functor) {
            self.follow_growth((module, served), true);
        }
    }
}
