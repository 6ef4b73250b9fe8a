//! The report for an uncaught exception: what it means, where it was raised, and what may have been meant.

use tain_compiler::reflect::Role;
use tain_vm::{Cell, Functor, Machine, PredId, Site, atom};

use super::errors::describe;
use crate::diagnostic::{Diagnostic, Location};
use crate::program::{self, layer_of};
use crate::state::State;

/// The most callers that the report of an exception names.
const CALLERS_SHOWN: usize = 6;

/// The report for the exception that was raised last, whose ball this is.
pub fn explain(machine: &Machine, state: &State, ball: Cell) -> Diagnostic {
    let mut diagnostic = describe(machine, state, ball);
    let located = |site| Some((site, locate(machine, state, site)?));
    let mut sites: Vec<_> = machine.thrown_from().into_iter().filter_map(located).collect();
    sites.dedup_by_key(|(site, _)| *site);
    for (depth, (site, location)) in sites.into_iter().enumerate().take(1 + CALLERS_SHOWN) {
        let name = indicator(machine, state, site.predicate);
        if depth == 0 && diagnostic.location.is_none() {
            diagnostic = diagnostic.at(location).note(format!("in a clause of {name}"));
        } else {
            diagnostic = diagnostic.note(format!("called from {name} at {}:{}", location.file, location.line));
        }
    }
    diagnostic.notes.extend(
        unknown_predicate(machine, ball)
            .into_iter()
            .flat_map(|functor| state.program.suggest(machine, atom::USER, functor)),
    );
    diagnostic
}

/// A predicate as its user knows it.
fn indicator(machine: &Machine, state: &State, pred: PredId) -> String {
    let (module, stored) = machine.key(program::layer_of(machine, pred).map_or(pred, |(entry, _)| entry));
    let (part, Functor { name, arity }) = match Role::of(&machine.atoms, stored) {
        Some((Role::Rules, served)) => ("the solve rules for ", served),
        Some((Role::Axioms, served)) => ("the axioms for ", served),
        other => ("", other.map_or(stored, |(_, served)| served)),
    };
    let (module, name) = (state.program.real_module(module), machine.atoms.text(name));
    if module == atom::USER {
        format!("{part}{name}/{arity}")
    } else {
        format!("{part}{}:{name}/{arity}", machine.atoms.text(module))
    }
}

/// The predicate that an existence error is about.
fn unknown_predicate(machine: &Machine, ball: Cell) -> Option<Functor> {
    let heap = &machine.heap;
    let [formal, _] = heap.unpack(ball, atom::ERROR)?;
    let [kind, culprit] = heap.unpack(formal, machine.atoms.find("existence_error")?)?;
    let [name, arity] =
        heap.unpack(heap.unpack(culprit, atom::COLON).map_or(culprit, |[_, inner]| inner), atom::SLASH)?;
    let name = heap.unpack(name, atom::COLON).map_or(name, |[_, inner]| inner);
    (kind.as_atom() == machine.atoms.find("procedure"))
        .then_some(Functor::new(name.as_atom()?, arity.as_int()? as usize))
}

/// Where the clause at `site` starts, unless it is the library's or has no source.
fn locate(machine: &Machine, state: &State, site: Site) -> Option<Location> {
    let pred = layer_of(machine, site.predicate).filter(|&(_, number)| number == 0).map_or(site.predicate, |of| of.0);
    let clause = site.clause?;
    let origin = state.program.sources.origin(machine.clause(pred, clause)?.tag)?;
    Some(state.program.sources.location(origin))
}
