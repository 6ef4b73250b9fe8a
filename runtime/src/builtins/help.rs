//! `help/1`, which quotes the manual's list of predicates.

use std::ops::RangeInclusive;

use tain_vm::{Error, atom};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[("help", 1, help)];

/// A link to the manual's page, so that a package of this crate has a copy.
const MANUAL: &str = include_str!("predicates.md");

/// The name and the arities in `name(+A, -B)`, `name(+A, ...)`, `name`, `+A name -B` or `name +A`.
fn indicator(template: &str) -> (&str, RangeInclusive<usize>) {
    let (name, arity) = match (template.split_once('('), template.split(' ').collect::<Vec<_>>().as_slice()) {
        (Some((name, arguments)), _) => (name.trim_matches('\''), arguments.split(", ").count()),
        (None, &[_, name, _]) => (name, 2),
        (None, &[name, _]) => (name, 1),
        _ => (template, 0),
    };
    (name, if template.ends_with("...)") { arity - 1..=usize::MAX } else { arity..=arity })
}

/// `help(+Name)`: says what the built-in and library predicates of a name, or `Name/Arity`, do.
fn help(call: &mut Call) -> Outcome {
    let (name, arity) = match call.machine.heap.unpack(call.arg(0), atom::SLASH) {
        Some([name, arity]) => (name, Some(call.integer_of(arity)?)),
        None => (call.arg(0), None),
    };
    let name = call.text(name.as_atom().ok_or_else(|| Error::expected("atom", name))?);
    let mut text = String::new();
    for (template, meaning) in MANUAL.lines().filter_map(|line| line.strip_prefix("- `")?.split_once("`: ")) {
        let own = indicator(template);
        if own.0 == name && arity.is_none_or(|arity| own.1.contains(&(arity as usize))) {
            text += &format!("{template}: {meaning}\n");
        }
    }
    if text.is_empty() {
        text = format!("Tain has no predicate {name}{}.\n", arity.map_or(String::new(), |arity| format!("/{arity}")));
    }
    let arguments = [call.term(text.as_str())?];
    let goal = call.structure("write", &arguments)?;
    call.continue_with(goal)
}
