//! Running the program's clauses through the library's `'$by_clauses'/2`, which builds their proofs.

use bumpalo::Bump;
use tain_compiler::term::{Recorder, Term, Var};
use tain_vm::{Definition, Functor, Machine, PredId, Result, atom};

use super::Program;
use super::sources::NO_ORIGIN;
use super::wrappers::{TABLE_LAYER, layer_of};

impl Program {
    /// Makes every later call of the program's predicates build its proof.
    pub fn start_proving(&mut self, machine: &mut Machine) {
        self.is_proving = true;
        for pred in machine.predicates() {
            if self.builds_proofs(machine, pred) {
                self.invalidate(machine, pred);
            }
        }
    }

    /// Whether the clauses of `store` are steps of proofs now. Of the wrappers, only that of a table is.
    pub fn builds_proofs(&self, machine: &Machine, store: PredId) -> bool {
        let module = self.real_module(machine.key(store).0);
        self.is_proving
            && module != atom::LIBRARY
            && !machine.atoms.text(module).starts_with('$')
            && layer_of(machine, store).is_none_or(|(_, number)| number == TABLE_LAYER)
    }

    /// The definition that runs the clauses of `store` as they are stored, and builds their proofs if it must.
    pub(super) fn stored_definition(&self, machine: &mut Machine, store: PredId) -> Result<Definition> {
        if !self.builds_proofs(machine, store) {
            return Ok(Definition::Clauses(store));
        }
        let (module, functor) = machine.key(store);
        let name = format!("$proving {}", machine.atoms.text(functor.name));
        let name = machine.atoms.intern(&name);
        let prover = machine.predicate(module, Functor { name, ..functor })?;
        if machine.clause_count(prover) == 0 {
            let (arena, runner) = (Bump::new(), machine.atoms.intern_static("$by_clauses"));
            let arguments: Vec<_> = (0..functor.arity).map(|number| Term::var(Var(number))).collect();
            let goal =
                Term::compound(&arena, runner, &[Term::atom(module), Term::compound(&arena, functor.name, &arguments)]);
            let body = Term::compound(&arena, atom::COLON, &[Term::atom(atom::LIBRARY), goal]);
            let record = Recorder::default().record(arguments.into_iter().chain([body]));
            machine.add_clause(prover, record, NO_ORIGIN, false)?;
        }
        Ok(Definition::Clauses(prover))
    }
}
