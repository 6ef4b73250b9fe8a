//! Declarations about predicates, and what modules export and import.

use tain_compiler::term::Span;
use tain_vm::{Cell, Error, Functor, Result, atom};

use super::change::finish;
use super::indicators::{all_indicated, indicated, items};
use crate::call::{Builtin, Call, Outcome};
use crate::claims::claim;
use crate::hooks;
use crate::program::{ClauseParts, Kind, MetaArgument, Predicate, callable_functor, layer, strip_module};

pub const TABLE: &[Builtin] = &[
    ("dynamic", 1, |call| declare(call, Kind::Dynamic, |_| {})),
    ("discontiguous", 1, |call| declare(call, Kind::Static, |known| known.is_discontiguous = true)),
    ("multifile", 1, |call| declare(call, Kind::Static, |known| known.is_multifile = true)),
    ("public", 1, |call| declare(call, Kind::Undefined, |known| known.is_public = true)),
    ("meta_predicate", 1, meta_predicate),
    ("export", 1, export),
    ("import", 1, import),
    ("$import", 4, import_as),
    ("$is_wrapped", 1, is_wrapped),
    ("$module_exports", 2, module_exports),
    ("$wrap", 3, wrap),
];

/// The layer of the wrappers that the library writes: above those of reflection and tabling.
const LIBRARY_LAYER: u8 = 3;

/// Marks each predicate of the first argument. An undefined one becomes of `kind`, and a static one may become dynamic.
fn declare(call: &mut Call, kind: Kind, mark: fn(&mut Predicate)) -> Outcome {
    let mut has_changes = false;
    for (module, functor) in all_indicated(call)? {
        let program = &mut call.state.program;
        let own = program.own(call.machine, module, functor)?;
        let home = program.home(own);
        let pred = if program.is_open(home) { home } else { own };
        // Before the claim, which replaces only what is not multifile; and after it, as it forgets an import's marks.
        mark(&mut program[pred]);
        has_changes |= kind != Kind::Undefined && claim(call, pred, Span::default());
        let program = &mut call.state.program;
        mark(&mut program[pred]);
        if kind == Kind::Dynamic || program[pred].kind == Kind::Undefined {
            program.set_kind(call.machine, pred, kind);
        }
        if kind != Kind::Undefined {
            has_changes |= hooks::predicate_declared(call.state, call.machine.key(pred).0, functor);
        }
    }
    finish(call, has_changes)
}

fn meta_predicate(call: &mut Call) -> Outcome {
    let mut has_changes = false;
    for (module, head) in items(call)? {
        let functor = callable_functor(&call.machine.heap, head)?;
        let mut arguments = Vec::new();
        for (index, cell) in arguments_of(call, head).into_iter().enumerate() {
            let refusal = || if cell.is_var() { Error::instantiation() } else { Error::domain("meta_argument", cell) };
            let argument = MetaArgument::parse(&mut call.machine.atoms, cell).ok_or_else(refusal)?;
            if argument.is_qualified() && index >= u64::BITS as usize {
                return Err(Error::representation("meta_argument_position"));
            }
            arguments.push(argument);
        }
        let pred = call.state.program.own(call.machine, module, functor)?;
        has_changes |= claim(call, pred, Span::default());
        call.state.program[pred].meta = Some(arguments.into());
        call.state.program.invalidate(call.machine, pred);
    }
    finish(call, has_changes)
}

fn arguments_of(call: &Call, head: Cell) -> Vec<Cell> {
    let heap = &call.machine.heap;
    heap.as_compound(head).map_or(Vec::new(), |head| heap.args(head).collect())
}

fn export(call: &mut Call) -> Outcome {
    for (module, functor) in all_indicated(call)? {
        call.state.program.export(call.machine, module, functor)?;
    }
    Ok(true)
}

/// `import(+Indicator)`: makes `Module:Name/Arity` callable without its module.
fn import(call: &mut Call) -> Outcome {
    let (from, functor) = indicated(call, call.module, call.arg(0))?;
    let pred = call.state.program.own(call.machine, call.module, functor)?;
    let from = call.machine.predicate(from, functor)?;
    match call.state.program.import(call.machine, pred, from)? {
        true => Ok(true),
        false => Err(Error::permission("import", "procedure", call.arg(0))),
    }
}

/// `'$import'(+Into, +From, +Indicator, ?NewName)`: fails if the module has its own predicate of that name.
fn import_as(call: &mut Call) -> Outcome {
    let (into, (from, functor)) = (call.atom(0)?, indicated(call, call.atom(1)?, call.arg(2))?);
    let name = call.optional(3, Call::atom)?.unwrap_or(functor.name);
    let program = &mut call.state.program;
    if from == atom::LIBRARY && !program.find(call.machine, from, functor)?.is_some_and(|it| program[it].is_exported) {
        return Err(Error::existence("procedure", call.heap().new_indicator(functor)?));
    }
    let pred = program.own(call.machine, into, Functor { name, ..functor })?;
    let from = call.machine.predicate(from, functor)?;
    program.import(call.machine, pred, from)
}

/// `'$module_exports'(+Module, -Indicators)`
fn module_exports(call: &mut Call) -> Outcome {
    let exports = call.state.program.find_module(call.atom(0)?).map_or(&[][..], |module| &module.exports);
    let heap = &mut call.machine.heap;
    let indicators = exports.iter().map(|&functor| heap.new_indicator(functor)).collect::<Result<Vec<_>>>()?;
    call.unify(1, &indicators[..])
}

/// `'$is_wrapped'(:Head)`: the predicate has a wrapper from `'$wrap'/3`.
fn is_wrapped(call: &mut Call) -> Outcome {
    let (module, head) = strip_module(&call.machine.heap, call.module, call.arg(0))?;
    let pred = call.machine.find_predicate(module, callable_functor(&call.machine.heap, head)?);
    Ok(pred.is_some_and(|pred| call.state.program[pred].top_layer >= LIBRARY_LAYER))
}

/// `'$wrap'(:Head, -Inner, +Body)`: calls of `Head` run `Body`, in which `Inner` runs the layer below.
fn wrap(call: &mut Call) -> Outcome {
    let (module, head) = strip_module(&call.machine.heap, call.module, call.arg(0))?;
    let functor = callable_functor(&call.machine.heap, head)?;
    let pred = call.state.program.own(call.machine, module, functor)?;
    let below = layer(call.machine, pred, LIBRARY_LAYER - 1)?;
    let (name, arguments) = (call.machine.key(below).1.name, arguments_of(call, head));
    let inner = call.heap().new_compound(name, &arguments)?;
    let inner = call.heap().new_compound(atom::COLON, &[module.into(), inner])?;
    if !call.unify(1, inner)? {
        return Ok(false);
    }
    let (body, heap) = (call.arg(2), call.heap());
    let clause = heap.new_compound(atom::NECK, &[head, body])?;
    let record = ClauseParts::new(heap, module, clause)?.record(heap, module)?;
    call.state.program.wrap(call.machine, pred, LIBRARY_LAYER, record)?;
    let has_changes = hooks::predicate_declared(call.state, module, functor);
    finish(call, has_changes)
}
