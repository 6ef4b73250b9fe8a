//! Stored clauses as trees and as names, and the expansion of a clause in the light of the program.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::reflect::{Argument, Arguments, Expander, Scope, VariableKind, split_clause};
use tain_compiler::syntax::Dialect;
use tain_compiler::term::{Recorder, Term, decode};
use tain_vm::names::{Naming, variable_name};
use tain_vm::{Atom, Cell, Clause, ClauseId, Functor, Machine, PredId, Record, RecordView, Result, atom};

use super::Editor;
use crate::convert::{from_heap, to_heap};
use crate::program::{Kind, MetaArgument, Program, Tag};

/// The `meta_predicate` declarations of the goals of one clause.
pub struct Declared(FxHashMap<Functor, Arguments>);

impl Declared {
    pub fn get(&self, functor: Functor) -> Option<Arguments> {
        self.0.get(&functor).cloned()
    }
}

/// `Head :- Body` for the record of a clause with `arity` arguments, with the head `functor`, which may have fewer; and
/// the number of its variables.
pub fn tree<'a>(arena: &'a Bump, record: &Record, arity: u32, functor: Functor) -> (Term<'a>, u32) {
    let (roots, variables) = decode(arena, record, arity as usize + 1);
    let head = Term::compound(arena, functor.name, &roots[..functor.arity as usize]);
    (Term::compound(arena, atom::NECK, &[head, roots[arity as usize]]), variables)
}

/// The record that stores `clause`, with `more` after the arguments of its head.
pub fn record<'a>(recorder: &mut Recorder, clause: Term<'a>, more: Option<Term<'a>>) -> Record {
    let (head, body) = split_clause(clause);
    let arguments = head.as_callable().map_or(&[][..], |(_, arguments)| arguments);
    recorder.record(arguments.iter().copied().chain(more).chain([body]))
}

/// Whether a clause of a predicate with `arity` arguments was written as a fact.
pub fn is_fact(program: &Program, clause: &Clause, arity: u32) -> bool {
    matches!(program.written(clause).view(arity as usize), RecordView::Immediate(Cell::TRUE))
}

/// The name of a clause as it was written, with the names that its variables have in the source.
pub fn clause_name(machine: &mut Machine, program: &Program, pred: PredId, id: ClauseId) -> Result<Option<Cell>> {
    let Some(clause) = machine.clause(pred, id) else { return Ok(None) };
    let (written, tag, functor) = (program.written(clause).clone(), clause.tag, machine.key(pred).1);
    let heap = &mut machine.heap;
    let roots = heap.paste(&written)?;
    let arguments: Vec<_> = (0..functor.arity as usize).map(|index| roots.get(heap, index)).collect();
    let parts = [heap.new_compound(functor.name, &arguments)?, roots.get(heap, arguments.len())];
    let term = heap.new_compound(atom::NECK, &parts)?;
    let named = heap.variables(term).into_iter().zip(program.sources.variable_names(tag));
    let known = named.filter(|(_, name)| **name != atom::UNDERSCORE).map(|(var, &name)| (var, variable_name(name)));
    machine.names.ground_name(heap, term, known.collect()).map(Some)
}

/// The goal to run in `module` for `goal`, whose variables have these kinds.
pub fn expand_goal(
    editor: &mut Editor,
    (module, naming): (Atom, Naming),
    goal: Cell,
    kinds: &FxHashMap<Cell, VariableKind>,
) -> Result<Cell> {
    let heap = &mut editor.machine.heap;
    if kinds.is_empty() && !heap.subterms(goal).any(|cell| heap.is_operator(cell)) {
        return Ok(goal);
    }
    let (arena, mut variables) = (Bump::new(), heap.variables(goal));
    let term = from_heap(heap, &arena, goal)?.0;
    let kinds: Vec<_> = variables.iter().map(|var| kinds.get(var).copied().unwrap_or(VariableKind::Any)).collect();
    match editor.with_expander(&arena, (module, naming), &kinds, term, |expander| expander.query(term))? {
        Some(expanded) => to_heap(&mut editor.machine.heap, expanded, &mut variables),
        None => Ok(goal),
    }
}

impl Editor<'_> {
    /// What the meta-predicates that `term` may call from `module` do with their arguments.
    pub fn declared(&mut self, module: Atom, term: Term) -> Result<Declared> {
        let mut found = FxHashMap::default();
        for goal in term.subterms() {
            let qualified = goal.unpack(atom::COLON).and_then(|[module, goal]| Some((module.as_atom()?, goal)));
            let (module, goal) = qualified.unwrap_or((module, goal));
            let Some(functor) = goal.functor().filter(|functor| functor.arity > 0 && *functor != Functor::LIST) else {
                continue;
            };
            let home = self.program.find(self.machine, module, functor)?;
            let arguments = home.and_then(|home| self.program[home].meta.as_deref()).unwrap_or_default().iter();
            let arguments: Arguments = arguments.map(|&argument| goal_argument(argument)).collect();
            if arguments.iter().any(|&argument| argument != Argument::Data) {
                found.entry(functor).or_insert(arguments);
            }
        }
        Ok(Declared(found))
    }

    /// What `work` makes with an expander for `term`, which stands in a module under a naming.
    pub fn with_expander<'a>(
        &mut self,
        arena: &'a Bump,
        (module, naming): (Atom, Naming),
        kinds: &[VariableKind],
        term: Term<'a>,
        work: impl FnOnce(Expander<'a, '_>) -> Option<Term<'a>>,
    ) -> Result<Option<Term<'a>>> {
        let is_solving = self.reflection.solving(module).is_some();
        let scope = Scope { module, naming, is_solving, kinds, ..Scope::LIBRARY };
        if !scope.affects(&self.machine.atoms, term) {
            return Ok(None);
        }
        let declared = self.declared(module, term)?;
        let scope = Scope { declarations: &|_, functor| declared.get(functor), ..scope };
        Ok(work(Expander::new(arena, &mut self.machine.atoms, scope)))
    }

    /// The kinds of the variables with these names in the clause that has `tag`.
    pub fn kinds(&self, tag: Tag, names: &[Atom]) -> Vec<VariableKind> {
        let sources = &self.program.sources;
        if sources.source_of(tag).is_none_or(|source| sources[source].dialect != Dialect::Reflective) {
            return Vec::new();
        }
        names.iter().map(|&name| VariableKind::of(self.machine.atoms.text(name))).collect()
    }

    /// Gives a generated predicate these clauses, and gives their ids. Code compiled from the same ones is kept.
    pub fn set_clauses(&mut self, pred: PredId, kind: Kind, clauses: Vec<(Record, Tag)>) -> Result<Vec<ClauseId>> {
        self.program.set_kind(self.machine, pred, kind);
        let stored = self.machine.clauses(pred).map(|clause| (&clause.record, clause.tag));
        if stored.eq(clauses.iter().map(|(record, tag)| (record, *tag))) {
            return Ok(self.machine.clauses(pred).map(Clause::id).collect());
        }
        self.program.erase_clauses(self.machine, pred);
        clauses
            .into_iter()
            .map(|(record, tag)| self.program.add_clause(self.machine, pred, record, tag, false))
            .collect()
    }
}

fn goal_argument(argument: MetaArgument) -> Argument {
    match argument {
        MetaArgument::Goal(extra) => Argument::Goal(extra.into()),
        MetaArgument::Quantified => Argument::Quantified,
        _ => Argument::Data,
    }
}
