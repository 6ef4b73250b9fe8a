//! Which predicate of the library each of its private helpers has worked for.
//!
//! A last call leaves no trace of its caller, so this is read off the clauses of the predicates that have run.

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::term::decode;
use tain_vm::{Atom, Definition, Machine, PredId};

use crate::program::Program;

/// The owner of each helper that has just one: a public predicate, or a private one that no other mentions.
pub fn owners(machine: &Machine, program: &Program) -> FxHashMap<PredId, PredId> {
    let has_run = |&pred: &PredId| program[pred].is_library && machine.definition(pred) != Definition::Unresolved;
    let library: Vec<PredId> = machine.predicates().filter(has_run).collect();
    let mut helpers: FxHashMap<Atom, Vec<PredId>> = FxHashMap::default();
    for &pred in library.iter().filter(|&&pred| !program[pred].is_exported) {
        helpers.entry(machine.key(pred).1.name).or_default().push(pred);
    }
    let uses: FxHashMap<_, _> = library.iter().map(|&pred| (pred, mentioned(machine, pred, &helpers))).collect();
    let used: FxHashSet<PredId> = uses.values().flatten().copied().collect();

    let mut owners: FxHashMap<PredId, Option<PredId>> = FxHashMap::default();
    for &root in library.iter().filter(|pred| !used.contains(pred)) {
        let (mut pending, mut seen) = (vec![root], FxHashSet::default());
        while let Some(pred) = pending.pop() {
            pending.extend(uses[&pred].iter().filter(|&&helper| seen.insert(helper)));
        }
        seen.into_iter()
            .for_each(|helper| _ = owners.entry(helper).and_modify(|owner| *owner = None).or_insert(Some(root)));
    }
    owners.into_iter().filter_map(|(helper, owner)| Some((helper, owner?))).collect()
}

/// The other `helpers` that the bodies of `pred` have as goals or closures.
fn mentioned(machine: &Machine, pred: PredId, helpers: &FxHashMap<Atom, Vec<PredId>>) -> FxHashSet<PredId> {
    let (arena, arity, mut found) = (Bump::new(), machine.key(pred).1.arity as usize, FxHashSet::default());
    for clause in machine.clauses(pred) {
        for goal in decode(&arena, &clause.record, arity + 1).0[arity].subterms().filter_map(|term| term.functor()) {
            let named = helpers.get(&goal.name).into_iter().flatten().copied();
            found.extend(named.filter(|&helper| helper != pred && machine.key(helper).1.arity >= goal.arity));
        }
    }
    found
}
