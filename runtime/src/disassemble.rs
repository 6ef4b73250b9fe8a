//! The program's code as text, for `tain disasm`: exactly what a call of each predicate would run.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use tain_compiler::reflect::Role;
use tain_vm::code::{Bytecode, Constant};
use tain_vm::{Cell, Clause, Functor, Machine, PredId, Result};

use crate::link;
use crate::program::{DEFINITION_ARITY, indicator, layer_of};
use crate::reflect::describe_axiom;
use crate::state::State;
use crate::writer::{WriteOptions, to_string};

/// A constant is cut after about this many bytes.
const MAX_CONSTANT: usize = 200;

/// The code of the program, or of the predicates with one name and arity and all that was generated for them.
pub fn disassemble(machine: &mut Machine, state: &mut State, only: Option<(&str, usize)>) -> Result<String> {
    let is_wanted = |&pred: &PredId| {
        let functor = machine.key(layer_of(machine, pred).map_or(pred, |(entry, _)| entry)).1;
        let served = Role::of(&machine.atoms, functor).map_or(functor, |(_, served)| served);
        only.is_none_or(|only| only == (machine.atoms.text(served.name), served.arity as usize))
    };
    let defined = state.program.modules().iter().flat_map(|module| state.program.defined_in(module.name));
    let predicates: Vec<_> = defined.filter(is_wanted).collect();
    let mut listing = Listing { machine, state, text: String::new() };
    predicates.into_iter().try_for_each(|pred| listing.predicate(pred))?;
    Ok(listing.text)
}

struct Listing<'e> {
    machine: &'e mut Machine,
    state: &'e mut State,
    text: String,
}

impl Listing<'_> {
    /// The text of the term that `build` makes.
    fn term(&mut self, build: impl FnOnce(&mut Machine) -> Result<Cell>) -> Result<String> {
        let mark = self.machine.heap.mark();
        let options = WriteOptions { numbervars: false, max_length: MAX_CONSTANT, ..WriteOptions::quoted() };
        let text = build(self.machine).and_then(|term| to_string(self.machine, &self.state.syntax, term, &options));
        self.machine.heap.undo(mark);
        text
    }

    fn constant(&mut self, constant: &Constant) -> Result<String> {
        self.term(|machine| match *constant {
            Constant::Cell(cell) => Ok(cell),
            Constant::Functor(functor) => machine.heap.new_indicator(functor),
            Constant::Predicate(module, functor) => indicator(&mut machine.heap, module, functor),
            Constant::Term(ref record) => machine.heap.paste_term(record),
        })
    }

    fn code(&mut self, code: &Bytecode) -> Result<()> {
        let texts = code.constants.iter().map(|constant| Ok((constant, self.constant(constant)?)));
        let texts: FxHashMap<_, _> = texts.collect::<Result<_>>()?;
        self.text += &code.disassemble(&|constant| texts[constant].clone());
        Ok(())
    }

    fn predicate(&mut self, pred: PredId) -> Result<()> {
        self.machine.poll()?;
        let ((module, functor), count) = (self.machine.key(pred), self.machine.clause_count(pred));
        let (name, is_whole) = (
            self.constant(&Constant::Predicate(module, functor))?,
            self.state.program.is_compiled_whole(self.machine, pred),
        );
        let gap = if self.text.is_empty() { "" } else { "\n" };
        let (plural, manner) = (if count == 1 { "" } else { "s" }, if is_whole { "" } else { ", looked up by index" });
        if self.state.program[pred].reflective.is_some() {
            let definition =
                self.constant(&Constant::Predicate(module, Functor::new(functor.name, DEFINITION_ARITY)))?;
            let _ =
                writeln!(self.text, "{gap}{name}: reflective\n    enter_reflective {definition}\n    leave_reflective");
            return Ok(());
        }
        let _ = writeln!(self.text, "{gap}{name}: {count} clause{plural}{manner}");
        let ids: Vec<_> = self.machine.clauses(pred).map(Clause::id).collect();
        for (number, &id) in (1..).zip(&ids) {
            if let Some(origin) =
                describe_axiom(self.machine, (&self.state.program, &self.state.reflection), &self.state.syntax, id)?
            {
                let _ = writeln!(self.text, "    % clause {number} is an {origin}");
            }
        }
        if is_whole {
            let code = self.state.program.static_code(self.machine, pred);
            return self.code(&code);
        }
        for (number, id) in (0..).zip(ids) {
            if self.machine.clause(pred, id).is_some_and(|clause| is_rule(clause, functor)) {
                let code = Bytecode { clauses: vec![(0, number)], ..link::rule_code(self.machine, pred, id) };
                self.code(&code)?;
            }
        }
        Ok(())
    }
}

/// A stored fact has no code: the machine unifies with its term.
fn is_rule(clause: &Clause, functor: Functor) -> bool {
    clause.record.cells()[functor.arity as usize] != Cell::TRUE
}
