//! Building terms: small ones from the leaves up, and others by copying one that was built at compile time.

use rustc_hash::FxHashMap;
use tain_vm::code::{Constant, Instr};
use tain_vm::{Atom, Cell, Functor, Number, atom};

use super::{Lowering, Operand};
use crate::clauses::ir::Value;
use crate::term::{Kind, Recorder, Term};

/// The most subterms that a term may have for instructions to handle each.
const SMALL: usize = 96;
/// A ground term with more subterms than this is quicker to copy than to build.
const WORTH_COPYING: usize = 10;

pub fn is_small(term: Term) -> bool {
    term.subterms().nth(SMALL).is_none()
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn operand(&mut self, term: Term<'a>) -> Operand {
        term.as_immediate().map_or_else(|| Operand::Value(self.build(term)), Operand::Constant)
    }

    pub(super) fn build(&mut self, term: Term<'a>) -> Value {
        self.check_heap();
        match term.kind {
            Kind::Var(var) => self.variable(var),
            Kind::Immediate(cell) => self.constant(cell),
            Kind::Boxed(boxed) if let (0, Number::Float(float)) = (boxed.level, boxed.number()) => self
                .ir
                .define(|to| Instr::NewFloat { to, low: float.to_bits() as u32, high: (float.to_bits() >> 32) as u32 }),
            Kind::Boxed(_) => self.paste(term),
            _ if !is_small(term) => self.paste_with_variables(term),
            Kind::Compound(name, _)
                if term.variables().next().is_none()
                    && (name == atom::AT || term.subterms().nth(WORTH_COPYING).is_some()) =>
            {
                self.paste(term)
            }
            Kind::Compound(atom::DOT, &[head, tail]) => {
                let (tail, head) = (self.build(tail), self.build(head));
                self.ir.define(|to| Instr::NewList { to, head, tail })
            }
            Kind::Compound(name, arguments) => {
                let to = self.ir.value();
                self.structure(name, arguments, |functor| Instr::NewStruct { to, functor });
                to
            }
        }
    }

    /// Builds a small structure, which the instruction from `begin` begins.
    pub(super) fn structure(&mut self, name: Atom, arguments: &[Term<'a>], begin: impl FnOnce(u32) -> Instr) {
        // Nothing else may be put on the heap once the structure has begun.
        let is_ready = |term: Term| matches!(term.kind, Kind::Var(_) | Kind::Immediate(_));
        let built: Vec<_> = arguments.iter().map(|&term| (!is_ready(term)).then(|| self.build(term))).collect();
        let functor = self.ir.functor(Functor::new(name, arguments.len()));
        self.ir.push(begin(functor));
        let mut run = Vec::new();
        for (&argument, built) in arguments.iter().zip(built) {
            if let Some(cell) = argument.as_immediate() {
                self.push_values(&mut run);
                let value = self.ir.cell(cell);
                self.ir.push(Instr::PushConstant { value });
            } else if let Some(var) = self.as_new(argument) {
                self.push_values(&mut run);
                let value = self.ir.define(|to| Instr::PushVar { to });
                self.assign(var, value);
            } else {
                run.extend(built.or_else(|| argument.as_var().map(|var| self.variable(var))));
            }
        }
        self.push_values(&mut run);
    }

    fn push_values(&mut self, run: &mut Vec<Value>) {
        for values in std::mem::take(run).chunks(3) {
            self.ir.push(match *values {
                [a, b, c] => Instr::Push3 { a, b, c },
                [a, b] => Instr::Push2 { a, b },
                _ => Instr::Push { a: values[0] },
            });
        }
    }

    /// A copy of `term` with new variables.
    pub(super) fn paste(&mut self, term: Term<'a>) -> Value {
        let constant = self.ir.constant(Constant::Term(Recorder::default().record([term])));
        let is_name = matches!(term.kind, Kind::Compound(atom::AT, _));
        self.ir.define(|to| {
            if is_name { Instr::QuoteTerm { to, name: constant } } else { Instr::Paste { to, term: constant } }
        })
    }

    /// Copies `term` beside the variables that it shares with the rest of the clause, and ties those to theirs.
    fn paste_with_variables(&mut self, term: Term<'a>) -> Value {
        let mut counts = FxHashMap::default();
        term.variables().for_each(|var| *counts.entry(var).or_insert(0) += 1);
        let mut shared: Vec<_> =
            counts.into_iter().filter(|&(var, count)| count < self.clause.occurrences[var.0 as usize].0).collect();
        if shared.is_empty() {
            return self.paste(term);
        }
        shared.sort_unstable();
        let parts: Vec<_> = shared.iter().map(|&(var, _)| Term::var(var)).chain([term]).collect();
        let whole = self.paste(Term::compound(self.context.arena, atom::CURLY, &parts));
        for (word, (var, _)) in (1..).zip(shared) {
            let a = self.ir.define(|a| Instr::Load { a, term: whole, word });
            if self.as_new(Term::var(var)).is_some() {
                self.assign(var, a);
            } else {
                // The copy's variable is the younger and has no attributes, so this binds only that.
                let b = self.variable(var);
                self.ir.push(Instr::Unify { a, b });
            }
        }
        self.ir.define(|a| Instr::Load { a, term: whole, word: parts.len() as u32 })
    }

    /// The position in the constants of a term that a call can be given without a register.
    pub(super) fn plain_constant(&mut self, term: Term) -> Option<u32> {
        term.as_immediate().filter(|cell: &Cell| cell.as_name().is_none()).map(|cell| self.ir.cell(cell))
    }
}
