//! Predicates that the host program wrote in Rust. Each is a clause that passes its own head to `'$host'/1`.

use rustc_hash::FxHashMap;
use tain_vm::{Cell, ErrorKind, Functor, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;
use crate::value::{Value, from_heap, to_heap};

pub const TABLES: &[&[Builtin]] = &[&[("$host", 1, host)]];

/// Takes the arguments of a call, and hands each solution to a function until that says to stop. It may instead give
/// the formal part of an error.
pub type Predicate = Box<dyn FnMut(Vec<Value>, &mut dyn FnMut(&[Value]) -> bool) -> Result<(), Value> + Send>;

/// The host's predicates. Their names are pinned.
#[derive(Default)]
pub struct Host(pub FxHashMap<Functor, Predicate>);

impl Extension for Host {}

/// `'$host'(+Head)`: calls the host's predicate for `Head`.
fn host(call: &mut Call) -> Outcome {
    let head = call.arg(0);
    let (functor, arguments) = match call.machine.heap.as_compound(head) {
        Some(compound) => (compound.functor(), call.machine.heap.args(compound).collect()),
        None => (Functor::new(call.atom(0)?, 0), Vec::new()),
    };
    let machine = &mut *call.machine;
    let indicator = machine.heap.new_indicator(functor)?;
    let predicate = call.state.extensions.get::<Host>().0.get_mut(&functor);
    let predicate = predicate.ok_or(ErrorKind::Existence("procedure", indicator))?;
    let (arguments, variables) = from_heap(machine, &arguments)?;
    let mut variables: FxHashMap<usize, Cell> = variables.into_iter().enumerate().collect();
    let (mut solutions, mut fault) = (Vec::new(), None);
    let result = predicate(arguments, &mut |values| {
        let cells: Result<Vec<_>, _> = values.iter().map(|value| to_heap(machine, value, &mut variables)).collect();
        let solution = machine.poll().and(cells).and_then(|cells| machine.heap.new_compound(functor.name, &cells));
        // A list cell for each solution makes even solutions without arguments count against the memory limit.
        let solution = solution.and_then(|solution| machine.heap.new_cons(solution, Cell::NIL).map(|_| solution));
        solution.map(|solution| solutions.push(solution)).map_err(|error| fault = Some(error)).is_ok()
    });
    if let Err(formal) = result {
        let (formal, message) = (to_heap(machine, &formal, &mut variables)?, machine.heap.new_var()?);
        let context = machine.heap.new_compound(atom::CONTEXT, &[indicator, message])?;
        return Err(ErrorKind::Ball(machine.heap.new_compound(atom::ERROR, &[formal, context])?).into());
    }
    match (fault, solutions.as_slice()) {
        (Some(error), _) => Err(error),
        (None, &[solution]) => call.unify(0, solution),
        (None, solutions) => call.unify_each(head, solutions),
    }
}
