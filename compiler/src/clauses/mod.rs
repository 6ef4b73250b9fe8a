//! From clause terms to bytecode. The passes, in order:
//!
//! 1. [`goals`] flattens a body, and decides which goals run inline.
//! 2. [`select`] builds the decision tree that picks clauses, making choicepoints only where tests cannot tell.
//! 3. [`lower`] turns each clause into [`ir`], using what the tree has found out.
//! 4. [`liveness`] finds where each value is last used, and in which register a call wants it.
//! 5. [`allocate`] gives values registers and slots, and makes environments where they are first needed.
//! 6. [`emit`] resolves labels.
//!
//! A pass recurses only over terms that it has found to be small.

mod allocate;
mod emit;
mod goals;
mod ir;
mod liveness;
mod lower;
mod moves;
mod select;

use bumpalo::Bump;
use tain_vm::code::{Bytecode, Instr};
use tain_vm::{Atom, Atoms, Functor, Record, atom};

use crate::term::{Term, decode};
use goals::Goal;
use ir::{Argument, Ir};
use lower::{Entry, Lowering};

/// A static predicate with more clauses than this runs from its store, as a dynamic one does.
pub const MAX_COMPILED_CLAUSES: usize = 1024;

/// The predicates outside ISO that are compiled inline, unless the program has its own.
pub const OVERRIDABLE: &[(&str, usize)] = &[("forall", 2), ("ignore", 1), ("not", 1), ("findall", 4)];

#[derive(Clone, Default, PartialEq, Debug)]
pub struct Options {
    pub occurs_check: bool,
    /// Those of [`OVERRIDABLE`] that the program defines.
    pub overridden: Vec<Functor>,
}

/// What every pass may need.
struct Context<'a> {
    arena: &'a Bump,
    atoms: &'a mut Atoms,
    options: &'a Options,
    module: Atom,
}

/// A clause with its body flattened.
struct Clause<'a> {
    head: &'a [Term<'a>],
    goals: Vec<Goal<'a>>,
    /// For each variable, how often it occurs and the position of the last goal that has it.
    occurrences: Vec<(u32, usize)>,
    /// The number of cells in its term.
    size: usize,
}

impl<'a> Clause<'a> {
    fn new(context: &mut Context<'a>, record: &Record, arity: usize) -> Clause<'a> {
        let (roots, variables) = decode(context.arena, record, arity + 1);
        let (head, goals) = (&roots[..arity], goals::flatten(context, roots[arity]));
        let mut occurrences = vec![(0, 0); variables as usize];
        let in_body = goals.iter().enumerate().flat_map(|(at, goal)| goal.terms().map(move |term| (at, term)));
        for (position, term) in head.iter().map(|&term| (0, term)).chain(in_body) {
            term.variables()
                .for_each(|var| occurrences[var.0 as usize] = (occurrences[var.0 as usize].0 + 1, position));
        }
        Clause { head, goals, occurrences, size: record.cells().len() }
    }
}

/// The code of a predicate in `module`. The roots of each clause are the arguments of its head, and its body.
pub fn compile_predicate(
    atoms: &mut Atoms,
    module: Atom,
    functor: Functor,
    clauses: &[&Record],
    options: &Options,
) -> Bytecode {
    let (arena, arity) = (Bump::new(), functor.arity as usize);
    let mut context = Context { arena: &arena, atoms, options, module };
    let clauses: Vec<_> = clauses.iter().map(|record| Clause::new(&mut context, record, arity)).collect();
    let mut ir = Ir::new(arity);
    select::select(&mut context, &mut ir, &clauses);
    finish(&mut context, ir)
}

/// The code of one stored rule. It finds the level for its cuts in the register after its arguments.
pub fn compile_clause(atoms: &mut Atoms, module: Atom, arity: usize, clause: &Record, options: &Options) -> Bytecode {
    let arena = Bump::new();
    let mut context = Context { arena: &arena, atoms, options, module };
    let (clause, mut ir) = (Clause::new(&mut context, clause, arity), Ir::new(arity + 1));
    Lowering::new(&mut context, &mut ir, &clause).clause(0, &Entry::plain(&clause, Some(arity as u32)));
    finish(&mut context, ir)
}

fn finish(context: &mut Context, mut ir: Ir) -> Bytecode {
    let liveness = liveness::analyse(&mut ir);
    match allocate::allocate(&ir, &liveness) {
        Some(code) => emit::emit(code, ir.constants),
        None => refusal(context),
    }
}

/// The code for a predicate that needs more registers than there are.
fn refusal(context: &mut Context) -> Bytecode {
    let mut ir = Ir::new(0);
    let [name, limit] = ["representation_error", "max_clause_size"].map(|text| context.atoms.intern_static(text));
    let callee = ir.predicate(atom::LIBRARY, Functor::new(name, 1));
    let arguments = vec![Argument::Constant(ir.cell(limit.into()))];
    ir.call(Instr::Execute { arity: 1, callee }, arguments);
    finish(context, ir)
}
