//! Adding to a relation the facts that its transitive closure has and it lacks.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tain_vm::names::named_atom;
use tain_vm::{Cell, Error, Functor, Record, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::diagnostic::Diagnostic;
use crate::hooks;
use crate::messages::describe;
use crate::program::{NO_ORIGIN, Origin, SourceId, Tag, indicator};
use crate::reflect::{Key, is_fact};
use crate::state::Extension;

pub const TABLE: &[Builtin] = &[("transitive_closure", 1, transitive_closure)];

/// The directives that wait for the end of their file, which may have more facts.
#[derive(Default)]
struct Waiting(Vec<(Origin, Key)>);

impl Extension for Waiting {}

/// `transitive_closure(+Name)`: adds to the named binary predicate the facts that follow from its own by transitivity.
fn transitive_closure(call: &mut Call) -> Outcome {
    let name = named_atom(call.arg(0)).ok_or_else(|| Error::expected("predicate_name", call.arg(0)))?;
    let key = (call.module, Functor::new(call.machine.atoms.pin(name), 2));
    if let Some(origin) = call.state.loader.origin() {
        call.state.extensions.get::<Waiting>().0.push((origin, key));
        return Ok(true);
    }
    close(call, key, NO_ORIGIN)?;
    let goal = call.term("$reflect_changes")?;
    call.continue_with(goal)
}

/// Carries out the directives of a file that has ended.
pub fn close_relations(call: &mut Call, file: SourceId) {
    let (sources, waiting) = (&call.state.program.sources, &mut call.state.extensions.get::<Waiting>().0);
    let due: Vec<_> = waiting.extract_if(.., |(origin, _)| sources[origin.source].file == file).collect();
    for (origin, key) in due {
        let tag = call.state.program.sources.tag(origin, &[]);
        if let Err(error) = close(call, key, tag) {
            let ball = call.machine.ball(*error.0, None);
            let fault =
                ball.map_or(Diagnostic::error("out of memory"), |ball| describe(call.machine, call.state, ball));
            call.state.diagnostics.push(fault.at(call.state.program.sources.location(origin)));
        }
    }
}

/// The terms that a relation is about, and which the facts lead to from each.
#[derive(Default)]
struct Relation {
    terms: Vec<Record>,
    numbers: FxHashMap<Record, usize>,
    successors: Vec<Vec<usize>>,
}

impl Relation {
    fn number(&mut self, term: Record) -> usize {
        *self.numbers.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.successors.push(Vec::new());
            self.terms.len() - 1
        })
    }
}

fn close(call: &mut Call, (module, functor): Key, tag: Tag) -> Result<()> {
    let (machine, program) = (&mut *call.machine, &call.state.program);
    let Some(pred) = program.find_in(machine, module, functor).filter(|&pred| !program[pred].is_library) else {
        return Err(Error::existence("procedure", indicator(&mut machine.heap, module, functor)?));
    };
    let facts = machine.clauses(pred).filter(|clause| is_fact(program, clause, 2));
    let mut relation = Relation::default();
    for fact in facts.map(|fact| fact.record.clone()).collect::<Vec<_>>() {
        let (heap, mut ends) = (&mut machine.heap, [0; 2]);
        let roots = heap.paste(&fact)?;
        for (index, end) in ends.iter_mut().enumerate() {
            let term =
                Some(roots.get(heap, index)).filter(|&term| heap.is_ground(term)).ok_or_else(Error::instantiation)?;
            *end = relation.number(heap.capture(&[term], false)?);
        }
        relation.successors[ends[0]].push(ends[1]);
    }
    let mut reached_from = vec![usize::MAX; relation.terms.len()];
    for (start, direct) in relation.successors.iter().enumerate() {
        direct.iter().for_each(|&next| reached_from[next] = start);
        let mut pending = VecDeque::from(direct.clone());
        while let Some(middle) = pending.pop_front() {
            call.machine.poll()?;
            for &end in &relation.successors[middle] {
                if std::mem::replace(&mut reached_from[end], start) == start {
                    continue;
                }
                pending.push_back(end);
                let (heap, terms) = (&mut call.machine.heap, &relation.terms);
                let mark = heap.mark();
                let mut record = || {
                    let roots =
                        [heap.paste_term(&terms[start])?, heap.paste_term(&terms[end])?, Cell::atom(atom::TRUE)];
                    heap.capture(&roots, false)
                };
                let record = record();
                heap.undo(mark);
                let id = call.state.program.add_clause(call.machine, pred, record?, tag, false)?;
                hooks::clause_added(call.state, call.machine.key(pred).0, functor, id.0 as i64, false, true);
            }
        }
    }
    Ok(())
}
