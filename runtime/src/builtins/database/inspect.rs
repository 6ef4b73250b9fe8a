//! Which predicates and modules there are, and what is known of each.

use tain_vm::{Atom, Cell, Error, Functor, MAX_PREDICATE_ARITY, PredId, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::claims::source_atom;
use crate::program::{self, Kind, Predicate, callable_functor, is_object_unit};

pub const TABLE: &[Builtin] = &[
    ("current_predicate", 1, current_predicate),
    ("strip_module", 3, strip_module),
    ("$modules", 1, modules),
    ("$visible_predicates", 2, visible_predicates),
    ("$has_property", 2, has_property),
    ("$predicate_properties", 2, predicate_properties),
    ("$unknown_fails", 1, unknown_fails),
];

/// `strip_module(:Term, -Module, -Plain)`
fn strip_module(call: &mut Call) -> Outcome {
    let (module, plain) = program::strip_module(&call.machine.heap, call.module, call.arg(0))?;
    Ok(call.unify(1, module)? && call.unify(2, plain)?)
}

/// The module of a term that may have a variable for one, and the rest.
fn qualified(call: &Call, module: Cell, term: Cell) -> Result<(Cell, Cell)> {
    let heap = &call.machine.heap;
    let (inner, rest) = program::strip_module(heap, atom::NIL, term)?;
    Ok(match heap.unpack(rest, atom::COLON) {
        Some([module, rest]) if module.is_var() => (module, rest),
        _ if rest == term => (module, rest),
        _ => (inner.into(), rest),
    })
}

/// The functors of the program's own predicates that `module` can call, as far as the name and arity allow.
fn own_functors(call: &mut Call, module: Atom, name: Option<Atom>, arity: Option<usize>) -> Vec<Functor> {
    let (program, machine) = (&call.state.program, &*call.machine);
    let is_own = |pred: PredId| program[pred].has_clauses() && !program[pred].is_library;
    let Some(name) = name else {
        let own = program.predicates_in(module).filter(|&pred| is_own(program.home(pred)));
        let functors = own.map(|pred| machine.key(pred).1);
        return functors.filter(|functor| !machine.atoms.text(functor.name).starts_with('$')).collect();
    };
    let most = program.find_module(module).map_or(0, |module| module.max_arity);
    let arities = arity.map_or(0..=most, |arity| arity..=arity);
    let functors = arities.map(|arity| Functor::new(name, arity));
    functors.filter(|&functor| program.find_in(machine, module, functor).is_some_and(is_own)).collect()
}

/// `current_predicate(:Name/Arity)`
fn current_predicate(call: &mut Call) -> Outcome {
    let (module, pattern) = qualified(call, call.module.into(), call.arg(0))?;
    let [name, arity] = match call.machine.heap.unpack(pattern, atom::SLASH) {
        None if pattern.is_var() => {
            let parts = [call.heap().new_var()?, call.heap().new_var()?];
            let whole = call.heap().new_compound(atom::SLASH, &parts)?;
            call.heap().bind(pattern, whole);
            parts
        }
        parts => parts.ok_or_else(|| Error::type_error("predicate_indicator", pattern))?,
    };
    let (module, name) = qualified(call, module, name)?;
    let count = call.integer_of(arity).ok().and_then(|count| usize::try_from(count).ok());
    if !(name.is_var() || name.as_atom().is_some()) || !(arity.is_var() || count.is_some()) {
        return Err(Error::type_error("predicate_indicator", pattern));
    }
    if count.is_some_and(|count| count > MAX_PREDICATE_ARITY) {
        return Ok(false);
    }
    if let (Some(module), Some(name), Some(count)) = (module.as_atom(), name.as_atom(), count) {
        let found = call.state.program.find(call.machine, module, Functor::new(name, count))?;
        return Ok(found.is_some_and(|pred| !call.state.program[pred].is_library));
    }
    let mut answers = Vec::new();
    for candidate in module.as_atom().map_or_else(|| module_names(call), |module| vec![module]) {
        for functor in own_functors(call, candidate, name.as_atom(), count) {
            if count.is_none_or(|count| count == functor.arity as usize) {
                let parts = [candidate.into(), functor.name.into(), Cell::int(functor.arity.into())];
                answers.push(call.heap().new_compound(atom::MINUS, &parts)?);
            }
        }
    }
    let wanted = call.heap().new_compound(atom::MINUS, &[module, name, arity])?;
    call.unify_each(wanted, &answers)
}

fn module_names(call: &Call) -> Vec<Atom> {
    let is_shown = |&name: &Atom| name != atom::USER && name != atom::LIBRARY && !is_object_unit(call.machine, name);
    let others = call.state.program.modules().iter().map(|module| module.name);
    [atom::USER].into_iter().chain(others.filter(is_shown)).collect()
}

/// `'$modules'(-Names)`: all but the library's.
fn modules(call: &mut Call) -> Outcome {
    let names: Vec<Cell> = module_names(call).into_iter().map(Cell::from).collect();
    call.unify(0, &names[..])
}

/// `'$visible_predicates'(+Module, -Indicators)`: the library's too.
fn visible_predicates(call: &mut Call) -> Outcome {
    let mut indicators = Vec::new();
    for (name, arity) in call.state.program.visible_names(call.machine, call.atom(0)?) {
        let name = call.machine.atoms.transient(&name);
        indicators.push(call.heap().new_indicator(Functor::new(name, arity))?);
    }
    call.unify(1, &indicators[..])
}

type Flag = (&'static str, fn(&Predicate) -> bool);

/// The properties of a predicate that are atoms.
const FLAGS: [Flag; 13] = [
    ("defined", |_| true),
    ("visible", |_| true),
    ("static", |known| known.kind != Kind::Dynamic),
    ("dynamic", |known| known.kind == Kind::Dynamic),
    ("built_in", |known| known.is_library),
    ("system", |known| known.is_library),
    ("foreign", |known| matches!(known.kind, Kind::Builtin(_))),
    ("discontiguous", |known| known.is_discontiguous),
    ("multifile", |known| known.is_multifile),
    ("reflective", |known| known.reflective.is_some()),
    ("tabled", |known| known.is_tabled),
    ("public", |known| known.is_public),
    ("exported", |known| known.is_exported && !known.is_library),
];

/// The predicate that the first argument would call, with the module and the functor that it has there.
fn called(call: &mut Call) -> Result<Option<(PredId, Atom, Functor)>> {
    let (module, head) = program::strip_module(&call.machine.heap, call.module, call.arg(0))?;
    let functor = match call.machine.heap.as_compound(head) {
        Some(head) if head.is(atom::COLON, 2) => return Ok(None),
        _ => callable_functor(&call.machine.heap, head)?,
    };
    Ok(call.state.program.find(call.machine, module, functor)?.map(|pred| (pred, module, functor)))
}

/// `'$has_property'(:Head, +Atom)`: one property alone, as an interpreter asks at every step.
fn has_property(call: &mut Call) -> Outcome {
    let (Some((pred, ..)), name) = (called(call)?, call.atom_text(1)?) else { return Ok(false) };
    Ok(FLAGS.iter().any(|(flag, holds)| *flag == name && holds(&call.state.program[pred])))
}

/// `'$predicate_properties'(:Head, -Properties)`: fails if the predicate is not defined.
fn predicate_properties(call: &mut Call) -> Outcome {
    let Some((pred, module, functor)) = called(call)? else { return Ok(false) };
    let (known, home) = (call.state.program[pred].clone(), call.state.program.real_module(call.machine.key(pred).0));
    let flags = FLAGS.iter().filter(|(_, holds)| holds(&known));
    let mut properties = flags.map(|(flag, _)| call.term(*flag)).collect::<Result<Vec<_>>>()?;
    let mut valued = Vec::new();
    if let Some(meta) = &known.meta {
        let arguments: Vec<_> = meta.iter().map(|argument| argument.cell()).collect();
        valued.push(("meta_predicate", call.heap().new_compound(functor.name, &arguments)?));
    }
    if !known.is_library {
        valued.push(("number_of_clauses", call.term(call.machine.clause_count(pred))?));
        valued.extend((home != module).then_some(("imported_from", home.into())));
        let first = call.machine.clauses(pred).next().and_then(|clause| call.state.program.sources.origin(clause.tag));
        if let Some(file) = first.map(|first| first.source).or(known.file) {
            valued.push(("file", source_atom(call, file)?));
        }
        valued.extend(first.map(|first| ("line_count", Cell::int(first.line.into()))));
    }
    for (name, value) in valued {
        properties.push(call.structure(name, &[value])?);
    }
    call.unify(1, &properties[..])
}

/// `'$unknown_fails'(+Module)`: a dialect has made calls of unknown predicates fail there.
fn unknown_fails(call: &mut Call) -> Outcome {
    Ok(call.state.program.find_module(call.atom(0)?).is_some_and(|module| module.unknown_fails))
}
