//! The program as the checker sees it: its predicates, its rules as trees, and what each goal calls.
//!
//! It is made from the loaded program, so sources and images are alike. Facts call nothing, and are left out unless
//! they are solve rules.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::reflect::Role;
use tain_compiler::syntax::ReadTerm;
use tain_compiler::term::{Term, decode};
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, Functor, Machine, PredId, RecordView, Result, atom};

use super::places::Places;
use crate::program::{MetaArgument, NO_ORIGIN, Tag};
use crate::state::State;

/// What a predicate does with one of its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Data,
    /// It calls it with this many arguments more.
    Closure(usize),
    GrammarBody,
    /// It adds it to the program.
    Clause,
    /// It loads it.
    File,
    /// It calls what it names, or what it makes of it.
    Computed,
}

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// The index of one of the program's predicates.
    Program(usize),
    System(&'a [Argument]),
    /// A reflective predicate, which may go on with any program.
    Reflective,
    Unknown,
}

pub struct Predicate<'a> {
    pub id: PredId,
    pub module: Atom,
    pub functor: Functor,
    /// The positions, from 0, that `meta_mode/1` gave.
    pub declared_mode: Option<Vec<usize>>,
    /// What `meta_predicate/1` says, if anything.
    pub arguments: &'a [Argument],
    pub has_rules: bool,
}

/// A rule, or a goal that is run by itself.
pub struct Clause<'a> {
    pub predicate: Option<usize>,
    pub module: Atom,
    pub head: Term<'a>,
    pub body: Term<'a>,
    /// [`NO_ORIGIN`] for the query.
    pub tag: Tag,
    /// The names of its variables by number, as far as they are known.
    pub names: &'a [Atom],
    pub is_query: bool,
}

pub struct Outline<'a> {
    /// In the order of their first clauses in the sources.
    pub predicates: Vec<Predicate<'a>>,
    pub clauses: Vec<Clause<'a>>,
    indices: FxHashMap<PredId, usize>,
}

/// The loaded program, and the answers so far to what a goal calls in it.
pub struct Loaded<'a> {
    pub arena: &'a Bump,
    pub machine: &'a mut Machine,
    pub state: &'a mut State,
    callees: FxHashMap<(Atom, Functor), Callee<'a>>,
}

impl<'a> Outline<'a> {
    pub fn new(loaded: &mut Loaded<'a>, places: &mut Places, query: Option<ReadTerm<'a>>) -> Result<Outline<'a>> {
        let (program, machine, arena) = (&loaded.state.program, &*loaded.machine, loaded.arena);
        let order = |tag| program.sources.origin(tag).map(|at| (at.source.as_u32(), at.line, at.column));
        let mut stores: Vec<_> = program.modules().iter().flat_map(|module| program.defined_in(module.name)).collect();
        stores.sort_by_cached_key(|&id| {
            let first = machine.clauses(id).find_map(|clause| order(clause.tag));
            (first.is_none(), first)
        });

        let mut outline = Outline { predicates: Vec::new(), clauses: Vec::new(), indices: FxHashMap::default() };
        for &id in stores.iter().filter(|&&id| !loaded.is_generated(id)) {
            let ((module, functor), arguments) = (machine.key(id), loaded.declared_arguments(id));
            outline.indices.insert(id, outline.predicates.len());
            outline.predicates.push(Predicate {
                id,
                module,
                functor,
                declared_mode: None,
                arguments,
                has_rules: false,
            });
        }
        for store in stores {
            let (module, stored) = machine.key(store);
            let functor = match Role::of(&machine.atoms, stored) {
                Some((Role::Axioms, served)) => served,
                _ => stored,
            };
            let Some(index) = machine.find_predicate(module, functor).and_then(|id| outline.index_of(id)) else {
                continue;
            };
            let (arity, body) = (functor.arity as usize, stored.arity as usize);
            let are_solve_rules = loaded.solve_rule_naming(module, functor).is_some();
            for clause in machine.clauses(store) {
                let record = program.written(clause);
                if matches!(record.view(body), RecordView::Immediate(Cell::TRUE)) && !are_solve_rules {
                    continue;
                }
                let (roots, tag) = (decode(arena, record, body + 1).0, clause.tag);
                let (head, body) = (Term::compound(arena, functor.name, &roots[..arity]), roots[body]);
                // An axiom has the place of the clause that it was made from, but not its variables.
                let names =
                    arena.alloc_slice_copy(if stored == functor { program.sources.variable_names(tag) } else { &[] });
                outline.predicates[index].has_rules = true;
                outline.clauses.push(Clause {
                    predicate: Some(index),
                    module,
                    head,
                    body,
                    tag,
                    names,
                    is_query: false,
                });
            }
        }
        for pending in &program.initialization {
            let names = arena.alloc_slice_copy(program.sources.variable_names(pending.tag));
            outline.clauses.push(Clause::goal(decode(arena, &pending.goal, 1).0[0], pending.tag, names));
        }
        outline.clauses.sort_by_cached_key(|clause| order(clause.tag));
        outline.clauses.iter_mut().for_each(|clause| places.reread(loaded, clause));
        if let Some(ReadTerm { term, variables }) = query {
            let names = variables.iter().map(|variable| loaded.machine.atoms.intern(variable.name));
            let names = arena.alloc_slice_fill_iter(names);
            outline.clauses.push(Clause { is_query: true, ..Clause::goal(term, NO_ORIGIN, names) });
        }
        Ok(outline)
    }

    pub fn index_of(&self, id: PredId) -> Option<usize> {
        self.indices.get(&id).copied()
    }
}

impl<'a> Clause<'a> {
    fn goal(body: Term<'a>, tag: Tag, names: &'a [Atom]) -> Clause<'a> {
        Clause { predicate: None, module: atom::USER, head: Term::atom(atom::QUERY), body, tag, names, is_query: false }
    }
}

impl<'a> Loaded<'a> {
    pub fn new(arena: &'a Bump, machine: &'a mut Machine, state: &'a mut State) -> Loaded<'a> {
        Loaded { arena, machine, state, callees: FxHashMap::default() }
    }

    /// Whether Tain made the predicate to serve another.
    fn is_generated(&self, id: PredId) -> bool {
        let (module, functor) = self.machine.key(id);
        let [module_name, name] = [module, functor.name].map(|atom| self.machine.atoms.text(atom));
        module == atom::LIBRARY || module_name.starts_with('$') || name.starts_with('$') && name.contains(' ')
    }

    fn declared_arguments(&self, id: PredId) -> &'a [Argument] {
        let declared = self.state.program[id].meta.as_deref().unwrap_or_default();
        self.arena.alloc_slice_fill_iter(declared.iter().map(|argument| match *argument {
            MetaArgument::Goal(extra) => Argument::Closure(extra.into()),
            MetaArgument::Quantified => Argument::Closure(0),
            MetaArgument::Grammar => Argument::GrammarBody,
            MetaArgument::Qualified | MetaArgument::Plain(_) => Argument::Data,
        }))
    }

    /// The naming of the goals that the clauses of this predicate see, if they are solve rules.
    pub fn solve_rule_naming(&self, module: Atom, functor: Functor) -> Option<Naming> {
        let is_solve = functor.arity == 1 && self.machine.atoms.text(functor.name) == "solve";
        is_solve.then(|| self.state.reflection.solving(module))?
    }

    pub fn is_lambda(&self, functor: Functor) -> bool {
        self.machine.atoms.text(functor.name) == ">>"
    }

    /// What a goal with this functor calls in `module`.
    pub fn resolve(&mut self, outline: &Outline, module: Atom, functor: Functor) -> Result<Callee<'a>> {
        if let Some(&known) = self.callees.get(&(module, functor)) {
            return Ok(known);
        }
        let found = self.state.program.find(self.machine, module, functor)?;
        let callee = match found.and_then(|id| outline.index_of(id)) {
            _ if self.solve_rule_naming(module, functor).is_some() => Callee::System(&[Argument::Computed]),
            _ if found.is_some_and(|id| self.state.program[id].reflective.is_some()) => Callee::Reflective,
            Some(index) => Callee::Program(index),
            None => self.system_callee(functor, found),
        };
        self.callees.insert((module, functor), callee);
        Ok(callee)
    }

    fn system_callee(&self, functor: Functor, found: Option<PredId>) -> Callee<'a> {
        use Argument::{Clause, Computed, File};
        let atoms = &self.machine.atoms;
        let Some(id) = found else { return Callee::Unknown };
        // `meta_predicate` has no way to say these things.
        Callee::System(match (atoms.text(functor.name), functor.arity) {
            ("assert" | "asserta" | "assertz", _) => &[Clause],
            (
                "consult" | "reconsult" | "ensure_loaded" | "use_module" | "load_files" | "dynamic" | "insert_clause"
                | ".",
                _,
            ) => &[File],
            ("apply", 2) | ("solve", 5) | ("theory_solve", 1) => &[Computed],
            _ => self.declared_arguments(id),
        })
    }
}
