//! Which principle is to be given which clause, and when.
//!
//! Running a principle takes the machine, so it is a [`Task`] that the library's `'$reflect_changes'` takes from here.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::{Atom, ClauseId, Definition, Functor, PredId, Result, atom};

use super::axioms::{Provenance, Universal};
use super::clauses::is_fact;
use super::{Editor, Key, Reflection};
use crate::program::{Kind, SourceId};

/// When a principle's axioms are computed.
#[derive(Clone, PartialEq, Eq)]
pub enum Schedule {
    /// Once for each clause.
    Ahead,
    /// For each clause and each predicate that is called.
    OnDemand,
    /// For each rule, and again whenever a predicate with one of these functors changes.
    Following(Vec<Functor>),
}

pub struct Principle {
    /// The module that turned it on.
    pub home: Atom,
    pub name: Atom,
    /// That of the program's predicate, or 0 for a principle of the library.
    pub arity: u32,
    pub schedule: Schedule,
    /// The file whose later clauses it takes.
    pub file: Option<SourceId>,
    /// The modules whose asserted clauses it takes.
    pub modules: Vec<Atom>,
    /// The clauses that it has been given, if it may have to be given them again.
    pub given: BTreeMap<ClauseId, PredId>,
}

/// One run of a principle on one clause.
#[derive(Clone, Copy)]
pub struct Task {
    pub source: Provenance,
    /// Whether the clause came first in its predicate, as its axioms then do.
    pub first: bool,
    /// The predicate whose axioms are wanted, if not all.
    pub demand: Option<Key>,
    /// Whether a file's end has brought it on, and no goal is there to take an error.
    pub is_loading: bool,
}

#[derive(Default)]
pub struct Principles {
    pub all: Vec<Principle>,
    pub provenance: FxHashMap<ClauseId, Provenance>,
    /// The store and id of the axioms of each clause.
    pub axioms: FxHashMap<ClauseId, Vec<(PredId, ClauseId)>>,
    pub universal: Vec<Universal>,
    /// For each functor that every module has a predicate of its own for: the modules that have got it so far.
    pub everywhere: FxHashMap<Functor, Vec<Atom>>,
    /// The predicates that the principles on demand have been asked about.
    pub demanded: FxHashSet<Key>,
    /// The predicates that a running principle called, and that have yet to be asked about.
    passed_over: Vec<PredId>,
    /// The tasks that wait for the end of a file.
    waiting: FxHashMap<SourceId, Vec<Task>>,
    tasks: VecDeque<Task>,
    running: Option<Task>,
}

impl Reflection {
    pub fn has_principle_on_demand(&self) -> bool {
        self.principles.all.iter().any(|principle| principle.schedule == Schedule::OnDemand)
    }

    /// Whether every module, also one that is yet to be, has a predicate with this functor.
    pub fn is_everywhere(&self, functor: Functor) -> bool {
        self.principles.everywhere.contains_key(&functor)
    }

    pub fn principle(&self, number: usize) -> &Principle {
        &self.principles.all[number]
    }

    /// Whether a predicate of the program with this functor serves as a principle.
    pub fn is_principle(&self, functor: Functor) -> bool {
        self.principles
            .all
            .iter()
            .any(|known| known.arity > 0 && Functor { name: known.name, arity: known.arity } == functor)
    }

    pub fn running_task(&self) -> Option<Task> {
        self.principles.running
    }

    /// Whether there are tasks, and nothing is at work on them.
    pub fn has_work(&self) -> bool {
        self.principles.running.is_none() && !self.principles.tasks.is_empty()
    }

    /// How many principles a new clause is offered to. What a principle asserts is its own business.
    pub fn takers(&self) -> usize {
        if self.principles.running.is_some() { 0 } else { self.principles.all.len() }
    }

    /// A file is being read again, so its principles hold only from where it turns them on.
    pub fn forget_file(&mut self, file: SourceId) {
        for principle in self.principles.all.iter_mut().filter(|principle| principle.file == Some(file)) {
            (principle.file, principle.modules) = (None, Vec::new());
        }
    }

    pub fn end_file(&mut self, file: SourceId) {
        self.principles.tasks.extend(self.principles.waiting.remove(&file).unwrap_or_default());
    }
}

impl Editor<'_> {
    pub fn add_principle(&mut self, principle: Principle) {
        let is_same = |known: &Principle| {
            (known.home, known.name, known.file) == (principle.home, principle.name, principle.file)
                && !known.modules.is_empty()
        };
        if !self.reflection.principles.all.iter().any(is_same) {
            self.reflection.principles.all.push(principle);
            self.reflection.is_watching = true;
            self.drop_plans();
        }
    }

    /// Makes tasks of a new clause, for those of the first `takers` principles that it falls under.
    pub fn offer(&mut self, key: Key, id: ClauseId, first: bool, takers: usize) -> Result<()> {
        let Some(pred) = self.own(key).filter(|_| key.0 != atom::LIBRARY) else { return Ok(()) };
        let Some(clause) = self.machine.clause(pred, id) else { return Ok(()) };
        let sources = &self.program.sources;
        let (file, is_fact) =
            (sources.source_of(clause.tag).map(|id| sources[id].file), is_fact(self.program, clause, key.1.arity));
        let Principles { all, waiting, tasks, .. } = &mut self.reflection.principles;
        // Two files may turn on one principle for one module.
        let mut taken = Vec::new();
        for (number, principle) in all.iter_mut().enumerate().take(takers) {
            let is_in_module = principle.modules.contains(&key.0);
            if file.map_or(!is_in_module, |file| principle.file != Some(file))
                || taken.contains(&(principle.home, principle.name))
            {
                continue;
            }
            taken.push((principle.home, principle.name));
            principle.modules.extend((!is_in_module).then_some(key.0));
            let source = Provenance { principle: number, pred, id };
            let task = Task { source, first, demand: None, is_loading: file.is_some() };
            match (file, &principle.schedule) {
                (_, Schedule::Following(_)) if is_fact => {}
                (Some(file), _) => waiting.entry(file).or_default().push(task),
                (None, _) => tasks.push_back(task),
            }
        }
        if takers > 0 { self.follow_input(key.1) } else { Ok(()) }
    }

    /// Takes back all that came of a clause that is gone.
    pub fn withdraw(&mut self, key: Key, id: ClauseId) -> Result<()> {
        self.reflection.principles.all.iter_mut().for_each(|principle| _ = principle.given.remove(&id));
        self.erase_axioms(id, |_| true);
        if self.reflection.takers() > 0 { self.follow_input(key.1) } else { Ok(()) }
    }

    /// Runs again the principles that read a predicate which has changed.
    fn follow_input(&mut self, functor: Functor) -> Result<()> {
        for number in 0..self.reflection.principles.all.len() {
            let principle = &mut self.reflection.principles.all[number];
            if !matches!(&principle.schedule, Schedule::Following(inputs) if inputs.contains(&functor)) {
                continue;
            }
            for (id, pred) in std::mem::take(&mut principle.given) {
                self.erase_axioms(id, |found| found == number);
                let source = Provenance { principle: number, pred, id };
                self.reflection.principles.tasks.push_back(Task {
                    source,
                    first: false,
                    demand: None,
                    is_loading: false,
                });
            }
        }
        Ok(())
    }

    /// Asks the principles on demand about the predicates that a call of `pred` may mean. A call that a principle makes
    /// does not count, so `pred` is resolved again after it.
    pub fn demand_all(&mut self, pred: PredId, homes: &[Key]) -> Result<()> {
        let principles = &mut self.reflection.principles;
        if principles.running.is_none() {
            homes.iter().for_each(|&home| self.demand(home));
        } else if homes.iter().any(|home| !principles.demanded.contains(home)) {
            principles.passed_over.push(pred);
            // Behind a wrapper, its code outlasts that.
            let (key, known) = (self.machine.key(pred), &self.program[pred]);
            if known.kind == Kind::Static && known.top_layer == 0 && homes.contains(&key) {
                self.plan(key, true)?;
            }
        }
        Ok(())
    }

    fn demand(&mut self, key: Key) {
        let principles = &mut self.reflection.principles;
        if !principles.demanded.insert(key) {
            return;
        }
        let mut tasks = Vec::new();
        for (number, principle) in
            principles.all.iter().enumerate().filter(|(_, one)| one.schedule == Schedule::OnDemand)
        {
            let sources = principle.given.iter().map(|(&id, &pred)| Provenance { principle: number, pred, id });
            let sources = sources.filter(|source| principle.arity != 2 || self.machine.key(source.pred).0 == key.0);
            tasks.extend(sources.map(|source| Task { source, first: false, demand: Some(key), is_loading: false }));
        }
        tasks.sort_by_key(|task| task.source.id);
        principles.tasks.extend(tasks);
    }

    /// Starts the next task whose clause is still there.
    pub fn next_task(&mut self) -> Option<Task> {
        loop {
            let principles = &mut self.reflection.principles;
            let task = principles.tasks.pop_front()?;
            let Provenance { principle: number, pred, id } = task.source;
            let (principle, module) = (&mut principles.all[number], self.machine.key(pred).0);
            if self.machine.clause(pred, id).is_none() {
                continue;
            }
            let is_first = principle.given.is_empty();
            if principle.schedule != Schedule::Ahead {
                principle.given.insert(id, pred);
            }
            if principle.schedule != Schedule::OnDemand || task.demand.is_some() {
                principles.running = Some(task);
                return Some(task);
            }
            for &key in principles.demanded.iter().filter(|key| principle.arity != 2 || key.0 == module) {
                principles.tasks.push_front(Task { demand: Some(key), ..task });
            }
            if is_first {
                self.invalidate_modules(|module| module != atom::LIBRARY);
            }
        }
    }

    /// Ends a run of tasks, however that came about.
    pub fn stop_tasks(&mut self) {
        self.reflection.principles.running = None;
        std::mem::take(&mut self.reflection.principles.passed_over)
            .into_iter()
            .for_each(|pred| self.machine.define(pred, Definition::Unresolved));
    }

    /// Undoes what brought on a task that has gone wrong: the first call, or the assertion. In a file, the principle is
    /// given no more clauses, since each might take as long to go wrong.
    pub fn abandon(&mut self, Task { source, demand, is_loading, .. }: Task) -> Result<()> {
        let principles = &mut self.reflection.principles;
        if is_loading {
            principles.tasks.retain(|task| task.source.principle != source.principle);
        } else if let Some(key) = demand {
            principles.tasks.retain(|task| task.demand != demand);
            principles.demanded.remove(&key);
            self.erase_demanded_axioms(key);
            self.drop_plan(key);
        } else if principles.all[source.principle].schedule == Schedule::Ahead {
            let key = self.machine.key(source.pred);
            self.program.erase_clause(self.machine, source.pred, source.id);
            self.follow_erasure(key, source.id)?;
            self.withdraw(key, source.id)?;
        }
        Ok(())
    }
}
