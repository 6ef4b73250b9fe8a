//! Calls, and the built-ins that are instructions.

use tain_vm::code::{Instr, types};
use tain_vm::{Atom, Functor, atom};

use super::Lowering;
use crate::clauses::goals::{Callee, Inline};
use crate::clauses::ir::{Argument, Value};
use crate::term::Term;

impl<'a> Lowering<'_, 'a> {
    pub(super) fn call(&mut self, module: Atom, callee: Callee, terms: &[Term<'a>], is_last: bool) {
        // A new variable is best made inside a structure, if it is in one.
        let mut arguments = vec![Argument::Constant(0); terms.len()];
        for variables in [false, true] {
            for (argument, &term) in
                arguments.iter_mut().zip(terms).filter(|(_, term)| term.as_var().is_some() == variables)
            {
                *argument =
                    self.plain_constant(term).map_or_else(|| Argument::Value(self.build(term)), Argument::Constant);
            }
        }
        let arity = terms.len() as u32;
        let instr = match (callee, self.ir.cell(module.into())) {
            (Callee::Predicate(name), _) => {
                let callee = self.ir.predicate(module, Functor::new(name, terms.len()));
                if is_last { Instr::Execute { arity, callee } } else { Instr::Call { arity, callee } }
            }
            (Callee::Term, module) if is_last => Instr::ExecuteTerm { arity, module },
            (Callee::Term, module) => Instr::CallTerm { arity, module },
            (Callee::Name(naming), module) if is_last => Instr::ExecuteName { arity, naming, module },
            (Callee::Name(naming), module) => Instr::CallName { arity, naming, module },
            (Callee::Clauses, module) if is_last => Instr::ExecuteClauses { arity, module },
            (Callee::Clauses, module) => Instr::CallClauses { arity, module },
        };
        self.ir.call(instr, arguments);
        self.has_choice = true;
    }

    /// Unifies `result` with what the instruction from `define` makes of `inputs`.
    fn apply<const N: usize>(
        &mut self,
        result: Term<'a>,
        inputs: [Term<'a>; N],
        define: impl FnOnce(Value, [Value; N]) -> Instr,
    ) {
        let inputs = inputs.map(|term| self.build(term));
        let value = self.ir.define(|to| define(to, inputs));
        self.unify(value, result);
    }

    pub(super) fn inline(&mut self, kind: Inline, arguments: &'a [Term<'a>]) {
        let no = self.fail;
        self.has_bound |= matches!(kind, Inline::Functor | Inline::Up(_) | Inline::Down(_) | Inline::Leave);
        self.has_choice |= matches!(kind, Inline::Catch | Inline::Cleanup);
        match (kind, arguments) {
            (Inline::Is, &[result, expression]) => {
                let value = self.evaluate(expression);
                self.unify(value, result);
            }
            (Inline::Arg, &[index, term, result]) => {
                self.apply(result, [index, term], |to, [index, term]| Instr::Arg { to, index, term, no })
            }
            (Inline::Functor, &[term, name, arity]) => self.functor(term, name, arity),
            (Inline::Compare, &[result, a, b]) => {
                let is_order = matches!(result.as_atom(), Some(atom::LESS | atom::EQUALS | atom::GREATER));
                let is_new =
                    self.as_new(result).is_some_and(|var| a.variables().chain(b.variables()).all(|other| other != var));
                if !is_order && !is_new {
                    let order = self.build(result);
                    self.ir.push(Instr::CheckOrder { order });
                }
                self.apply(result, [a, b], |to, [a, b]| Instr::Compare { to, a, b });
            }
            (Inline::OpenBag, &[list]) => {
                let result =
                    if self.as_new(list).is_some() { self.constant(atom::NIL.into()) } else { self.build(list) };
                self.ir.push(Instr::OpenBag { result });
            }
            (Inline::AddToBag, &[template]) => {
                let term = self.build(template);
                self.ir.push(Instr::AddToBag { term });
            }
            (Inline::CloseBag, &[list, tail]) => self.apply(list, [tail], |to, [tail]| Instr::CloseBag { to, tail }),
            (Inline::Catch, &[exited, catcher, recovery]) => {
                self.apply(exited, [catcher, recovery], |exited, [catcher, recovery]| Instr::Catch {
                    exited,
                    catcher,
                    recovery,
                });
            }
            (Inline::Cleanup, &[exited, goal]) => {
                self.apply(exited, [goal], |exited, [goal]| Instr::Cleanup { exited, goal })
            }
            (Inline::Leave, &[exited]) => {
                let exited = self.build(exited);
                self.ir.push(Instr::Leave { exited });
            }
            (Inline::Up(naming), &[term, name]) => {
                self.apply(name, [term], |name, [term]| Instr::Up { name, term, naming })
            }
            (Inline::Down(naming), &[name, term]) => {
                self.apply(term, [name], |term, [name]| Instr::Down { term, name, naming })
            }
            _ => unreachable!("an inline goal has the arguments of its predicate"),
        }
    }

    fn functor(&mut self, term: Term<'a>, name: Term<'a>, arity: Term<'a>) {
        let term = self.build(term);
        if let Some((no, is_used)) = &mut self.unsure {
            *is_used = true;
            self.ir.push(Instr::IfType { term, types: types::NONVAR, no: *no });
        } else if self.as_new(name).is_none() && self.as_new(arity).is_none() {
            let (name, arity) = (self.build(name), self.build(arity));
            return self.ir.push(Instr::Functor { term, name, arity });
        }
        let values = (self.ir.value(), self.ir.value());
        self.ir.push(Instr::FunctorOf { name: values.0, arity: values.1, term });
        self.unify_all(vec![(values.0, name), (values.1, arity)]);
    }
}
