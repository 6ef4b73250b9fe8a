//! Unifying a value with a term of the clause. A structure gets one piece of code to read it and another to write it.

use tain_vm::code::Instr;
use tain_vm::{Functor, atom};

use super::Lowering;
use super::build::is_small;
use crate::clauses::ir::{Argument, Label, Value, first_word};
use crate::term::{Kind, Term};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn unify_terms(&mut self, a: Term<'a>, b: Term<'a>) {
        let rank = |term: Term| (self.as_new(term).is_some(), term.as_var().is_some());
        let (a, b) = if rank(a) >= rank(b) { (a, b) } else { (b, a) };
        match self.as_new(a) {
            Some(var) if b.variables().all(|inner| inner != var) => {
                let value = self.build(b);
                self.assign(var, value);
            }
            _ => {
                let value = self.build(a);
                self.unify(value, b);
            }
        }
    }

    /// Unifies each value with its term. New variables come first, so that the others can use their values.
    pub(super) fn unify_all(&mut self, mut pairs: Vec<(Value, Term<'a>)>) {
        pairs.retain(|&(value, term)| self.as_new(term).map(|var| self.assign(var, value)).is_none());
        pairs.into_iter().for_each(|(value, term)| self.unify(value, term));
    }

    pub(super) fn unify(&mut self, value: Value, term: Term<'a>) {
        if let Some(var) = self.as_new(term) {
            return self.assign(var, value);
        } else if let Some((unsure, is_used)) = &mut self.unsure {
            *is_used = true;
            let unsure = *unsure;
            return self.match_without_binding(value, term, unsure);
        }
        self.has_bound = true;
        self.check_heap();
        match term.kind {
            Kind::Immediate(cell) => {
                let constant = self.ir.cell(cell);
                self.ir.push(Instr::UnifyConstant { term: value, value: constant });
            }
            _ if self.context.options.occurs_check => {
                let arguments = vec![Argument::Value(value), Argument::Value(self.build(term))];
                let name = self.context.atoms.intern_static("unify_with_occurs_check");
                let callee = self.ir.predicate(atom::LIBRARY, Functor::new(name, 2));
                self.ir.call(Instr::Call { arity: 2, callee }, arguments);
                self.has_choice = true;
            }
            Kind::Compound(atom::DOT, &[head, tail]) if is_small(term) => self.unify_list(value, head, tail),
            Kind::Compound(name, arguments) if is_small(term) => {
                let (mut join, unbound) = (self.open_join(self.position), self.ir.label());
                let functor = Functor::new(name, arguments.len());
                let header = self.ir.functor(functor);
                self.ir.push(Instr::MatchStruct { term: value, unbound, functor: header });
                self.unify_arguments(value, functor, arguments);
                self.exit(&mut join);
                self.ir.place(unbound);
                self.structure(name, arguments, |functor| Instr::BindStruct { var: value, functor });
                self.exit(&mut join);
                self.close_join(join);
            }
            _ => {
                let other = self.build(term);
                self.ir.push(Instr::Unify { a: value, b: other });
            }
        }
    }

    /// Unifies a dereferenced, unbound variable.
    pub(super) fn bind(&mut self, var: Value, term: Term<'a>) {
        match term.kind {
            Kind::Compound(name, arguments)
                if term.functor() != Some(Functor::LIST) && is_small(term) && self.holder.is_none() =>
            {
                self.has_bound = true;
                self.structure(name, arguments, |functor| Instr::BindStruct { var, functor });
            }
            _ => self.unify(var, term),
        }
    }

    fn unify_list(&mut self, term: Value, first: Term<'a>, rest: Term<'a>) {
        let mut known = |part: Term<'a>| {
            let is_known = self.as_new(part).is_none() && !matches!(part.kind, Kind::Compound(..));
            if is_known { Ok(self.build(part)) } else { Err(self.ir.value()) }
        };
        let (head, tail) = (known(first), known(rest));
        self.ir.push(match (head, tail) {
            (Ok(head), Ok(tail)) => Instr::UnifyListOldOld { term, head, tail },
            (Ok(head), Err(tail)) => Instr::UnifyListOldNew { term, head, tail },
            (Err(head), Ok(tail)) => Instr::UnifyListNewOld { term, head, tail },
            (Err(head), Err(tail)) => Instr::UnifyListNewNew { term, head, tail },
        });
        self.unify_all(
            [(head, first), (tail, rest)].into_iter().filter_map(|(value, part)| Some((value.err()?, part))).collect(),
        );
    }

    /// Unifies the arguments of a dereferenced compound term.
    fn unify_arguments(&mut self, term: Value, functor: Functor, arguments: &[Term<'a>]) {
        let (mut fields, mut pairs) = (Vec::new(), Vec::new());
        for (word, &argument) in (first_word(functor)..).zip(arguments) {
            if !self.is_void(argument) {
                let value = self.ir.value();
                fields.push((word, value));
                pairs.push((value, argument));
            }
        }
        self.ir.load(term, &fields);
        self.unify_all(pairs);
    }

    /// Settles the unification of a small term by looking, and goes to `unsure` if it cannot.
    fn match_without_binding(&mut self, value: Value, term: Term<'a>, unsure: Label) {
        let no = self.fail;
        match term.kind {
            Kind::Immediate(cell) => {
                let constant = self.ir.cell(cell);
                self.ir.push(Instr::IfConstant { term: value, no, unbound: unsure, value: constant });
            }
            Kind::Compound(name, arguments) => {
                let functor = Functor::new(name, arguments.len());
                let test = match functor {
                    Functor::LIST => Instr::IfList { term: value, no, unbound: unsure },
                    _ => Instr::IfStruct { term: value, no, unbound: unsure, functor: self.ir.functor(functor) },
                };
                self.ir.push(test);
                self.unify_arguments(value, functor, arguments);
            }
            Kind::Var(_) | Kind::Boxed(_) => {
                let other = self.build(term);
                self.ir.push(Instr::IfSame { a: value, b: other, no, unsure });
            }
        }
    }
}
