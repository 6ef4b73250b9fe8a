//! From stored clauses to code in the machine.

use tain_compiler::{OVERRIDABLE, Options, compile_clause, compile_predicate};
use tain_vm::code::{Bytecode, Fault};
use tain_vm::{Atom, ClauseId, Definition, Error, ErrorKind, Functor, Machine, PredId, Record, Result, atom};

/// The error for code from the compiler that the verifier refuses, which only a fault in Tain can cause.
pub fn refused(fault: Fault) -> Error {
    ErrorKind::System(fault.to_string()).into()
}

/// The predicates that are compiled inline unless the program defines them.
pub fn overridable(machine: &Machine) -> impl Iterator<Item = Functor> {
    OVERRIDABLE.iter().filter_map(|&(name, arity)| Some(Functor::new(machine.atoms.find(name)?, arity)))
}

/// How the clauses of `module` are to be compiled now.
pub fn options(machine: &Machine, module: Atom) -> Options {
    let has_clauses =
        |home, functor| machine.find_predicate(home, functor).is_some_and(|id| machine.last_change(id) > 0);
    let is_own = |&functor: &Functor| {
        module != atom::LIBRARY && (has_clauses(module, functor) || has_clauses(atom::USER, functor))
    };
    Options { occurs_check: machine.heap.occurs_check, overridden: overridable(machine).filter(is_own).collect() }
}

/// Whether `module` is compiled as all the bytecode in images is.
pub fn has_default_options(machine: &Machine, module: Atom) -> bool {
    options(machine, module) == Options::default()
}

/// The code for all the clauses of `store`.
pub fn compile(machine: &mut Machine, store: PredId) -> Bytecode {
    let (module, functor) = machine.key(store);
    let (records, options): (Vec<Record>, _) =
        (machine.clauses(store).map(|clause| clause.record.clone()).collect(), options(machine, module));
    compile_predicate(&mut machine.atoms, module, functor, &records.iter().collect::<Vec<_>>(), &options)
}

/// Compiles the stored rule that the machine has stopped at.
pub fn compile_rule(machine: &mut Machine, store: PredId, id: ClauseId) -> Result<()> {
    let code = rule_code(machine, store, id);
    machine.continue_with_clause(store, id, &code).map_err(refused)
}

/// The code for one rule of `store`.
pub fn rule_code(machine: &mut Machine, store: PredId, id: ClauseId) -> Bytecode {
    let (module, functor) = machine.key(store);
    let record = machine.clause(store, id).expect("the caller has just found the clause").record.clone();
    let options = options(machine, module);
    compile_clause(&mut machine.atoms, module, functor.arity as usize, &record, &options)
}

/// Has all code compiled again when it next runs, because the options for it have changed.
pub fn recompile(machine: &mut Machine) {
    for pred in machine.predicates() {
        machine.forget_code(pred);
        if machine.definition(pred) == Definition::Compiled {
            machine.define(pred, Definition::Unresolved);
        }
    }
}
