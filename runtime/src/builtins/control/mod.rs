//! Exceptions, halting and cuts at a distance. The rest of control is in `library/control.pl`.

mod constructs;

use tain_vm::ErrorKind;

use crate::call::{Builtin, Call, Outcome};
use crate::link;

pub const TABLES: &[&[Builtin]] = &[BUILTINS, constructs::BUILTINS];

const BUILTINS: &[Builtin] = &[
    ("throw", 1, throw),
    ("$throw_again", 1, throw_again),
    ("$halt", 1, halt),
    ("$mark", 1, mark),
    ("$cut", 1, cut),
    ("$recompile", 0, recompile),
];

/// `throw(+Ball)`: raises an exception.
fn throw(call: &mut Call) -> Outcome {
    Err(ErrorKind::Ball(call.bound(0)?).into())
}

/// Goes on with an exception that has waited for a cleanup, as if from where it was first raised.
fn throw_again(call: &mut Call) -> Outcome {
    let ball = call.arg(0);
    call.machine.raise_again(ball);
    Ok(true)
}

fn halt(call: &mut Call) -> Outcome {
    Err(ErrorKind::Halt(call.integer(0)? as i32).into())
}

/// Gives a number that `'$cut'/1` can cut back to, from any clause.
fn mark(call: &mut Call) -> Outcome {
    call.unify(0, call.machine.choice_depth())
}

fn cut(call: &mut Call) -> Outcome {
    call.machine.continue_with_cut(call.length(0)?);
    Ok(true)
}

/// Has everything compiled again when it is next called, because the options for that have changed.
fn recompile(call: &mut Call) -> Outcome {
    link::recompile(call.machine);
    Ok(true)
}
