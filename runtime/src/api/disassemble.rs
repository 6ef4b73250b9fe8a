//! The bytecode of an engine's program, as text.

use rustc_hash::FxHashMap;
use tain_compiler::{MAX_COMPILED_CLAUSES, compile_clause};
use tain_vm::code::{Bytecode, Constant};
use tain_vm::{Atom, Cell, Functor, PredId, Record, atom};

use super::engine::Engine;
use super::error::Error;
use super::run::scratch;
use crate::link;
use crate::program::Kind;
use crate::writer::{WriteOptions, to_string};

#[doc(hidden)]
impl Engine {
    /// Internal: the bytecode of the program, or of the predicates with this name and arity. Empty if there is none.
    pub fn disassemble(&mut self, only: Option<(&str, usize)>) -> Result<String, Error> {
        let (machine, program) = (&self.driver.machine, &self.driver.state.program);
        let is_wanted = |&pred: &PredId| {
            let Functor { name, arity } = machine.key(pred).1;
            only.is_none_or(|wanted| wanted == (machine.atoms.text(name), arity as usize))
        };
        let defined = program.modules().iter().flat_map(|module| program.defined_in(module.name));
        let wanted: Vec<PredId> = defined.filter(is_wanted).collect();
        let listings: tain_vm::Result<Vec<_>> = wanted.into_iter().map(|pred| self.predicate_listing(pred)).collect();
        Ok(listings.map_err(Error::from_fault)?.join("\n"))
    }

    fn predicate_listing(&mut self, pred: PredId) -> tain_vm::Result<String> {
        let (module, functor) = self.driver.machine.key(pred);
        let mut text = self.constant_text(&Constant::Predicate(module, functor))? + ":\n";
        let (machine, program) = (&mut self.driver.machine, &mut self.driver.state.program);
        let count = machine.clause_count(pred);
        if program[pred].kind == Kind::Static && !program[pred].is_versioned && count <= MAX_COMPILED_CLAUSES {
            let code = program.saved_code(machine, pred).unwrap_or_else(|| link::compile(machine, pred));
            return Ok(text + &self.code_listing(&code)?);
        }
        text += "    % indexed on demand; facts are matched as terms, and each rule has code of its own\n";
        let arity = functor.arity as usize;
        let numbered = (1..).zip(machine.clauses(pred).map(|clause| &clause.record));
        let rules = numbered.filter(|(_, record)| record.cells()[arity] != atom::TRUE.into());
        for (number, record) in rules.map(|(number, record)| (number, record.clone())).collect::<Vec<(u32, Record)>>() {
            let options = link::options(&self.driver.machine, module);
            let mut code = compile_clause(&mut self.driver.machine.atoms, module, arity, &record, &options);
            code.clauses = vec![(0, number - 1)];
            text += &self.code_listing(&code)?;
        }
        Ok(text)
    }

    fn code_listing(&mut self, code: &Bytecode) -> tain_vm::Result<String> {
        let texts = code.constants.iter().map(|constant| Ok((&raw const *constant, self.constant_text(constant)?)));
        let texts: FxHashMap<*const Constant, String> = texts.collect::<tain_vm::Result<_>>()?;
        Ok(code.disassemble(&|constant| texts[&&raw const *constant].clone()))
    }

    fn constant_text(&mut self, constant: &Constant) -> tain_vm::Result<String> {
        let syntax = &self.driver.state.syntax;
        scratch(&mut self.driver.machine, |machine| {
            let (module, term): (Atom, Cell) = match constant {
                Constant::Cell(cell) => (atom::USER, *cell),
                Constant::Functor(functor) => (atom::USER, machine.heap.new_indicator(*functor)?),
                Constant::Predicate(module, functor) => (*module, machine.heap.new_indicator(*functor)?),
                Constant::Term(record) => (atom::USER, machine.heap.paste_term(record)?),
            };
            let term = if module == atom::USER {
                term
            } else {
                machine.heap.new_compound(atom::COLON, &[module.into(), term])?
            };
            to_string(machine, syntax, term, &WriteOptions::quoted())
        })
    }
}
