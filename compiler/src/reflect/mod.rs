//! Reflection at compile time: from clauses with ups, downs and solve rules to clauses of plain Prolog.
//!
//! What can be worked out from the text is: a down of an up, the name of a known term, a solve rule against one
//! predicate. The rest becomes the goals `'$up'`, `'$down'` and `'$call_name'`, which are instructions, and calls of
//! the library. A clause without any of this is left alone, so it compiles as it would in a Prolog file.

mod cuts;
mod expand;
mod goals;
mod kinds;
mod levels;
mod operators;
mod roles;
mod solve;
mod unfold;

pub use cuts::{cuts, with_barrier};
pub use expand::{Expander, Scope, has_operator};
pub use goals::{Argument, Arguments, Callee, Declarations, callees, is_control, split_clause};
pub use kinds::VariableKind;
pub use levels::Outline;
pub use roles::Role;
pub use unfold::{Node, rebuild, unfold};
