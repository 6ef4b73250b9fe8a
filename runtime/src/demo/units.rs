//! The modules that hold compiled object clauses, which `library/demo_units.tn` and `demo_inline.tn` fill.
//!
//! Their predicates are static, so the compiler sees each one whole and an image keeps its code. Neither term
//! expansion nor a reflection principle is told of their clauses.

use rustc_hash::FxHashMap;
use tain_vm::names::atom_name;
use tain_vm::{Cell, Record, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::program::{ClauseParts, NO_ORIGIN, is_object_unit};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[
    ("$unit_add", 2, add),
    ("$unit_clear", 1, clear),
    ("$unit_exists", 1, exists),
    ("$is_hot", 2, is_hot),
    ("$clauses_with_programs", 1, clauses_with_programs),
];

/// The predicates that take an object program.
const PROVERS: [&str; 4] = ["demo", "fair_demo", "abduce", "abduce_minimal"];
/// For how many parts uses are counted. A search may try any number of programs, once each.
const COUNTED: usize = 1 << 12;

/// How often each part without a unit has been used, by its hash.
#[derive(Default)]
struct Uses(FxHashMap<i64, i64>);

impl Extension for Uses {}

/// `'$unit_add'(+Module, +Clause)`: adds a clause at the end of its predicate.
fn add(call: &mut Call) -> Outcome {
    let module = call.atom(0)?;
    let clause = ClauseParts::new(&call.machine.heap, module, call.arg(1))?;
    let record = clause.record(call.heap(), module)?;
    let predicate = call.machine.predicate(module, clause.functor)?;
    call.state.program.add_clause(call.machine, predicate, record, NO_ORIGIN, false).map(|_| true)
}

/// `'$unit_clear'(+Module)`: removes every predicate.
fn clear(call: &mut Call) -> Outcome {
    let (module, program) = (call.atom(0)?, &mut call.state.program);
    for predicate in program.defined_in(module).collect::<Vec<_>>() {
        program.erase_clauses(call.machine, predicate);
        program.undefine(call.machine, predicate);
    }
    Ok(true)
}

/// `'$unit_exists'(+Module)`: the module has a predicate.
fn exists(call: &mut Call) -> Outcome {
    Ok(call.state.program.defined_in(call.atom(0)?).next().is_some())
}

/// `'$is_hot'(+Hash, +Enough)`: counts a use of a part. With enough of them it succeeds, and starts again.
fn is_hot(call: &mut Call) -> Outcome {
    let (hash, enough) = (call.integer(0)?, call.integer(1)?);
    let Uses(counts) = call.state.extensions.get();
    if counts.len() >= COUNTED {
        counts.clear();
    }
    let count = counts.entry(hash).or_default();
    *count += 1;
    Ok(*count >= enough && counts.remove(&hash).is_some())
}

/// `'$clauses_with_programs'(-Terms)`: the arguments and the body of each clause that holds the name of a list, if
/// the program has a call that could take that for an object program.
fn clauses_with_programs(call: &mut Call) -> Outcome {
    let (machine, program) = (&*call.machine, &call.state.program);
    let modules = program.modules().iter().map(|module| module.name);
    let modules = modules.filter(|&module| module != atom::LIBRARY && !is_object_unit(machine, module));
    let predicates = modules.flat_map(|module| program.defined_in(module));
    let records: Vec<&Record> =
        predicates.flat_map(|pred| machine.clauses(pred)).map(|clause| &clause.record).collect();
    let provers: Vec<_> = PROVERS.iter().filter_map(|name| machine.atoms.find(name)).collect();
    let has_list = |record: &&&Record| record.cells().contains(&atom_name(atom::DOT));
    let has_prover = |record: &&Record| record.functors().any(|functor| provers.contains(&functor.name));
    let is_wanted = records.iter().any(|record| has_list(&record)) && records.iter().any(has_prover);
    if !is_wanted {
        return call.unify(0, Cell::NIL);
    }
    let found: Vec<Record> = records.iter().filter(has_list).map(|&record| record.clone()).collect();
    let mut terms: Vec<Cell> = Vec::new();
    for record in &found {
        let roots = call.heap().paste(record)?;
        terms.extend((0..record.root_count()).map(|index| roots.get(&call.machine.heap, index)));
    }
    call.unify(0, &terms[..])
}
