//! Declaring a reflective predicate, and checking that its definition fits.

use tain_compiler::syntax::Naming;
use tain_vm::{Error, Functor, Machine, PredId, Record, RecordView, atom};

use crate::builtins::database::{finish, indicated, items};
use crate::call::{Builtin, Call, Outcome};
use crate::claims::claim;
use crate::diagnostic::Diagnostic;
use crate::program::{DEFINITION_ARITY, Origin, Program, callable_functor};

pub const TABLE: &[Builtin] = &[("reflective", 1, reflective)];

/// The naming of the programs and substitutions for a text in this syntax.
pub(super) fn naming_code(naming: Naming) -> u16 {
    if naming == Naming::RProlog { Naming::RPROLOG_CODE } else { Naming::STANDARD_CODE }
}

fn reflective(call: &mut Call) -> Outcome {
    let mut has_changes = false;
    for (module, item) in items(call)? {
        let heap = &call.machine.heap;
        let is_indicator = heap.unpack::<2>(item, atom::SLASH).is_some();
        let (module, functor) =
            if is_indicator { indicated(call, module, item)? } else { (module, callable_functor(heap, item)?) };
        if functor.arity as usize == DEFINITION_ARITY {
            // Its own clauses would be those of its definition.
            return Err(Error::permission("declare", "reflective_predicate_of_five_arguments", item));
        }
        let pred = call.state.program.own(call.machine, module, functor)?;
        has_changes |= claim(call, pred, Default::default());
        call.state.program.set_reflective(call.machine, pred, naming_code(call.state.syntax.naming));
        call.state.loader.note_reflective(pred);
    }
    finish(call, has_changes)
}

/// The length of the list that a clause of a definition has as its first argument, if that is fixed.
fn argument_count(clause: &Record) -> Option<usize> {
    let (mut slot, mut count) = (0, 0);
    loop {
        match clause.view(slot) {
            RecordView::Var(_) => return None,
            RecordView::Compound(Functor::LIST, first) => (slot, count) = (first + 1, count + 1),
            RecordView::Immediate(end) if end.as_atom() == Some(atom::NIL) => return Some(count),
            _ => return Some(usize::MAX),
        }
    }
}

/// What is wrong with the reflective predicate `pred`, which was declared at `origin`, once its file has ended.
pub fn check_declaration(machine: &Machine, program: &Program, pred: PredId, origin: Origin) -> Option<Diagnostic> {
    let (module, Functor { name, arity }) = machine.key(pred);
    let with_arity = |arity| machine.find_predicate(module, Functor::new(name, arity));
    let clauses = |arity| with_arity(arity).into_iter().flat_map(|pred| machine.clauses(pred));
    let (text, arity) = (machine.atoms.text(name), arity as usize);
    let arguments = (1..=arity).map(|number| format!("X{number}")).collect::<Vec<_>>().join(", ");
    let form = format!("its clauses have the head {text}([{arguments}], Prog, NewProg, Sub, NewSub)");
    let fault = |message: String, tag| {
        let place = program.sources.locate(tag).unwrap_or_else(|| program.sources.location(origin));
        Some(Diagnostic::error(message).at(place).note(&form))
    };

    let is_declared = |count| with_arity(count).is_some_and(|pred| program[pred].reflective.is_some());
    let is_stray =
        |record: &Record| argument_count(record).is_some_and(|count| count == usize::MAX || !is_declared(count));
    if let Some(clause) = clauses(DEFINITION_ARITY).find(|clause| is_stray(&clause.record)) {
        let message =
            format!("the first argument must be a list of the {arity} arguments of the reflective {text}/{arity}");
        return fault(message, clause.tag);
    }
    let is_defined = clauses(DEFINITION_ARITY).any(|clause| argument_count(&clause.record).is_none_or(|n| n == arity));
    let may_come_later = with_arity(DEFINITION_ARITY).is_some_and(|pred| program.is_open(pred));
    let most = program.find_module(module).map_or(0, |module| module.max_arity);
    let suspects = if is_defined || may_come_later { arity..=arity } else { 0..=most };
    let mut misfits = suspects.filter(|&other| other != DEFINITION_ARITY).filter_map(|n| Some((n, clauses(n).next()?)));
    match misfits.next() {
        Some((found, clause)) => {
            fault(format!("{text}/{arity} is reflective, so its definition needs 5 arguments, not {found}"), clause.tag)
        }
        None if is_defined || may_come_later => None,
        None => {
            fault(format!("{text}/{arity} is declared reflective, but has no definition"), crate::program::NO_ORIGIN)
        }
    }
}
