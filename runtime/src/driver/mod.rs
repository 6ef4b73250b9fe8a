//! Runs goals on the machine, and does what it stops for: built-ins, finding definitions and compiling rules.

mod registry;
mod unknown;

pub use tain_vm::Query;
use tain_vm::{Cell, Exit, Machine, PredId, Record, Result, Signal, atom};

use crate::call::{Call, Outcome};
use crate::diagnostic::Diagnostic;
use crate::state::State;
use crate::{link, messages, rprolog};

pub struct Driver {
    pub machine: Machine,
    pub state: State,
    builtins: Vec<fn(&mut Call) -> Outcome>,
    /// For each built-in, whether lazy values in its arguments must be given their terms first.
    inspectors: Option<Vec<bool>>,
}

/// How a search for an answer has ended. Only after an answer can the query go on.
pub enum Step {
    Answer {
        /// Whether there is certainly no other.
        last: bool,
    },
    Failed,
    Raised(Uncaught),
    Halted(i32),
    Signalled(Signal),
}

pub struct Uncaught {
    pub ball: Record,
    pub diagnostic: Diagnostic,
}

impl Driver {
    pub fn new(memory_limit: usize) -> std::io::Result<Driver> {
        let mut machine = Machine::new(memory_limit)?;
        let state = State::new(&mut machine.atoms, registry::all().map(|&(name, arity, _)| (name, arity)));
        Ok(Driver { machine, state, inspectors: None, builtins: registry::all().map(|&(_, _, code)| code).collect() })
    }

    /// Opens a query for the first root of `terms`, which runs in the library's module.
    pub fn open(&mut self, terms: &Record) -> Result<Query> {
        self.machine.open(terms)
    }

    pub fn root(&self, query: &Query, index: usize) -> Cell {
        self.machine.root(query, index)
    }

    /// Runs the cleanups that the query still has, and undoes its bindings.
    pub fn close(&mut self, mut query: Query) {
        while self.machine.abandon(&query) && !matches!(self.next(&mut query), Step::Signalled(_) | Step::Halted(_)) {}
        self.machine.close(query);
        rprolog::follow(&mut self.machine, &mut self.state);
    }

    pub fn next(&mut self, query: &mut Query) -> Step {
        loop {
            match *self.machine.run() {
                Exit::Builtin { index, module, arity, is_redo } => {
                    let (machine, state) = (&mut self.machine, &mut self.state);
                    let mut call = Call { machine, state, module, arity: arity.into(), is_redo, next: None };
                    let outcome = match call.machine.heap.has_lazy_values {
                        true => {
                            let inspectors = self.inspectors.get_or_insert_with(|| {
                                registry::all().map(|(name, ..)| rprolog::is_inspector(name)).collect()
                            });
                            rprolog::run_builtin(&mut call, inspectors[index as usize], self.builtins[index as usize])
                        }
                        false => self.builtins[index as usize](&mut call),
                    };
                    finish(call, outcome);
                }
                Exit::Resolve(pred) => self.resolve(pred),
                Exit::CompileClause(store, id) => {
                    if let Err(error) = link::compile_rule(&mut self.machine, store, id) {
                        self.machine.raise(error);
                    }
                }
                Exit::CollectAtoms => self.collect_atoms(),
                Exit::Switch => rprolog::follow(&mut self.machine, &mut self.state),
                Exit::Force { term, is_whole } => self.force(term, is_whole),
                Exit::Answer => return Step::Answer { last: self.machine.is_finished(query) },
                Exit::Failed => return Step::Failed,
                Exit::Halt(status) => return Step::Halted(status),
                Exit::Signal(signal) => return Step::Signalled(signal),
                Exit::Uncaught(ball) => {
                    let diagnostic = messages::explain(&self.machine, &self.state, ball);
                    let heap = &mut self.machine.heap;
                    let ball = heap.capture(&[ball], false).or_else(|_| heap.capture(&[atom::ERROR.into()], false));
                    return Step::Raised(Uncaught { ball: ball.unwrap_or_default(), diagnostic });
                }
            }
        }
    }

    #[cold]
    fn collect_atoms(&mut self) {
        rprolog::follow(&mut self.machine, &mut self.state);
        let handles = self.machine.collect_atoms(|visit| {
            self.state.program.visit_records(visit);
            self.state.reflection.visit_records(visit);
            self.state.versions.visit_records(visit);
            self.state.tabling.visit_records(visit);
            self.state.extensions.visit_records(visit);
        });
        self.state.versions.reclaim(&mut self.machine, &mut self.state.program, &handles);
    }

    #[cold]
    fn force(&mut self, term: Cell, is_whole: bool) {
        let (machine, state) = (&mut self.machine, &mut self.state);
        let mut call = Call { machine, state, module: atom::LIBRARY, arity: 0, is_redo: false, next: None };
        if let Err(error) = rprolog::force(&mut call, term, is_whole) {
            self.machine.raise_from_force(error);
        }
    }

    #[cold]
    fn resolve(&mut self, pred: PredId) {
        let (module, functor) = self.machine.key(pred);
        let (machine, state) = (&mut self.machine, &mut self.state);
        let mut call = Call { machine, state, module, arity: functor.arity as usize, is_redo: false, next: None };
        let outcome = unknown::resolve(&mut call, pred);
        if let Ok(true) = outcome {
            call.machine.repeat_call(pred);
        }
        finish(call, outcome);
    }
}

#[inline(always)]
fn finish(call: Call, outcome: Outcome) {
    match (outcome, call.next) {
        (Ok(true), None) => {}
        (Ok(true), Some(goal)) => call.machine.continue_with(goal),
        (Ok(false), _) => call.machine.fail(),
        (Err(error), _) => call.machine.raise(error),
    }
}
