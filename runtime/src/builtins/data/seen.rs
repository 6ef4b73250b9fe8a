//! The sets of answers that `distinct/2` has given, which must survive backtracking.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::{Cell, Record};

use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] =
    &[("$new_seen_set", 1, new_set), ("$first_seen", 2, first_seen), ("$drop_seen_set", 1, drop_set)];

#[derive(Default)]
struct Sets {
    by_number: FxHashMap<i64, FxHashSet<Record>>,
    made: i64,
}

impl Extension for Sets {
    fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.by_number.values().flatten().for_each(|record| visit(record.cells()));
    }
}

/// A record, and its share of a table that may be half empty.
fn bytes(record: &Record) -> usize {
    record.bytes() + 2 * size_of::<Record>()
}

fn new_set(call: &mut Call) -> Outcome {
    let sets = call.state.extensions.get::<Sets>();
    sets.made += 1;
    let number = sets.made;
    call.unify(0, number)
}

/// Adds a term to a set, and fails if a variant of it is there.
fn first_seen(call: &mut Call) -> Outcome {
    let (number, term) = (call.integer(0)?, call.arg(1));
    let record = call.heap().capture(&[term], false)?;
    let set = call.state.extensions.get::<Sets>().by_number.entry(number).or_default();
    if set.contains(&record) {
        return Ok(false);
    }
    call.machine.charge(bytes(&record))?;
    Ok(set.insert(record))
}

fn drop_set(call: &mut Call) -> Outcome {
    let number = call.integer(0)?;
    let set = call.state.extensions.get::<Sets>().by_number.remove(&number).unwrap_or_default();
    call.machine.release(set.iter().map(bytes).sum());
    Ok(true)
}
