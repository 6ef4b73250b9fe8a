//! The machine: its registers and stacks, and the loop that runs it.
//!
//! The machine calls nothing above it. When it needs a built-in, a definition or the compiler, [`Machine::run`]
//! returns an [`Exit`]; the runtime does the work and runs it again.

mod cases;
mod clauses;
mod collector;
mod continuations;
mod dispatch;
mod exceptions;
mod frames;
mod fusion;
mod goals;
mod index;
mod interrupts;
mod lazy;
mod link;
mod liveness;
mod lookup;
mod memory;
mod pc;
mod predicates;
pub mod profile;
mod query;
mod reclaim;
mod reflective;
mod signals;
mod sites;
mod steps;
mod stubs;
mod withdrawn;

use std::sync::Arc;

use cranelift_entity::EntityRef;

use crate::arith::Evaluator;
use crate::names::Names;
use crate::term::error::Result;
use crate::term::stack::{Stack, WORD};
use crate::term::{Atom, Atoms, Bag, Cell, Heap};
pub use clauses::{Clause, ClauseId};
use dispatch::Flow;
pub use lazy::Lazy;
pub use link::Code;
pub use lookup::Purpose;
pub use memory::Statistics;
use pc::Pc;
pub use predicates::{Definition, MAX_PREDICATE_ARITY, PredId};
pub use query::Query;
pub use signals::{Signal, Signals};
pub use sites::Site;

const _: () = assert!(cfg!(all(target_pointer_width = "64", target_endian = "little")), "Tain needs a 64-bit machine");

/// Why the machine has stopped.
#[derive(Clone, Copy, Debug)]
pub enum Exit {
    /// The query has an answer. Running again looks for the next.
    Answer,
    /// The query has no more answers.
    Failed,
    /// A built-in is called from `module`. Running again returns from it.
    Builtin {
        index: u32,
        module: Atom,
        arity: u16,
        is_redo: bool,
    },
    /// A predicate without a definition is called: see [`Machine::repeat_call`].
    Resolve(PredId),
    /// A stored rule is about to run for the first time: see [`Machine::continue_with_clause`].
    CompileClause(PredId, ClauseId),
    /// No `catch/3` took this ball, and the query is over.
    Uncaught(Cell),
    /// It is time for [`Machine::collect_atoms`].
    CollectAtoms,
    /// Other versions of the program are in force: see [`Machine::take_switch`].
    Switch,
    /// An instruction needs the top of a [`Lazy`] value, or the whole of each one in a term. It runs again after that.
    Force {
        term: Cell,
        is_whole: bool,
    },
    Signal(Signal),
    Halt(i32),
}

pub struct Machine {
    pub heap: Heap,
    pub atoms: Atoms,
    pub evaluator: Evaluator,
    pub names: Names,

    x: Stack,
    environments: Stack,
    choices: Stack,
    /// The instruction that a general path is running, or at which a stopped machine goes on.
    pc: Pc,
    /// The continuation, unless the running code has an environment.
    cp: Pc,
    /// The last call that was made.
    site: Pc,
    /// The end of the current environment.
    e: usize,
    /// The end of the newest choicepoint.
    b: usize,
    /// The end of the newest choicepoint that has a cleanup goal, or 0.
    cleanup: usize,
    /// The built-in that is running.
    running: PredId,
    exit: Exit,
    /// The answers of each running `findall/3`, and the choicepoint that was the newest when it began.
    bags: Vec<(Bag, usize)>,

    signals: Arc<Signals>,
    budget: memory::Budget,
    stubs: stubs::Stubs,
    predicates: predicates::Predicates,
    closures: goals::Closures,
    units: link::Units,
    liveness: liveness::Liveness,
    /// Counts the changes to stored clauses.
    generation: u64,
    thrown: exceptions::Thrown,
    points: continuations::Points,
    profiler: profile::Profiler,
}

impl Machine {
    /// A machine that may use `memory_limit` bytes, or fewer if the system refuses the address space for that.
    pub fn new(memory_limit: usize) -> std::io::Result<Machine> {
        let (limit, heap, [x, environments, choices]) = memory::reserve(memory_limit)?;
        let mut atoms = Atoms::default();
        let mut machine = Machine {
            evaluator: Evaluator::new(&mut atoms),
            names: Names::new(&mut atoms),
            pc: Pc::STOP,
            cp: Pc::STOP,
            site: Pc::STOP,
            e: environments.base(),
            b: choices.base(),
            cleanup: 0,
            running: PredId::new(0),
            exit: Exit::Failed,
            bags: Vec::new(),
            signals: Arc::default(),
            budget: memory::Budget::new(limit),
            stubs: Default::default(),
            predicates: Default::default(),
            closures: Default::default(),
            units: Default::default(),
            liveness: Default::default(),
            generation: 0,
            thrown: Default::default(),
            points: Default::default(),
            profiler: Default::default(),
            heap,
            atoms,
            x,
            environments,
            choices,
        };
        machine.link_stubs();
        machine.lay_foundation();
        machine.schedule_collection();
        Ok(machine)
    }

    /// Runs until there is something for the runtime to do.
    #[inline]
    pub fn run(&mut self) -> &Exit {
        if self.atoms.bytes() > self.budget.atom_mark {
            self.signals.set_limit(0);
        }
        if self.profiler.is_on() {
            self.run_profiled()
        } else {
            self.run_until_exit()
        }
        // A copy would read in one go what has just been written in parts, and stall.
        &self.exit
    }

    #[inline(always)]
    fn run_until_exit(&mut self) {
        let mut pc = self.pc;
        while pc != Pc::STOP {
            pc = if self.heap.woken.is_empty() { self.run_from(pc) } else { self.run_with_care(pc, None) };
        }
    }

    /// Makes a stopped machine backtrack when it runs again.
    #[inline]
    pub fn fail(&mut self) {
        self.pc = self.alternative();
    }

    /// An argument register, dereferenced.
    #[inline(always)]
    pub fn argument(&self, index: usize) -> Cell {
        self.heap.deref(self.x.get(self.x.base() + index * WORD))
    }

    /// A register, dereferenced.
    #[inline(always)]
    fn get(&self, register: u16) -> Cell {
        self.argument(register.into())
    }

    #[inline(always)]
    fn set(&mut self, register: usize, cell: Cell) {
        self.x.set(self.x.base() + register * WORD, cell);
    }

    /// Ends a general path that has a result.
    #[inline(always)]
    fn put(&mut self, register: u16, cell: Cell) -> Result<Flow> {
        self.set(register.into(), cell);
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn stop(&mut self, exit: Exit, resume_at: Pc) -> Flow {
        (self.exit, self.pc) = (exit, resume_at);
        Flow::Stop
    }

    /// Whether `address` is in one of the stacks.
    fn owns(&self, address: usize) -> bool {
        let stacks = [&self.heap.cells, &self.heap.trail, &self.environments, &self.choices];
        stacks.iter().any(|stack| (stack.base()..stack.end()).contains(&address))
    }
}
