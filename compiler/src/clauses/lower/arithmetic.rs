//! Arithmetic expressions. Every instruction evaluates its operands, so what is not known here is built as a term.

use tain_vm::Cell;
use tain_vm::arith::{Binary, Unary};
use tain_vm::code::Instr;

use super::build::is_small;
use super::{Lowering, Operand};
use crate::clauses::ir::Value;
use crate::term::{Kind, Term};

fn folded(function: Binary, a: Operand, b: Operand) -> Option<Operand> {
    let (a, b) = (a.as_int()?, b.as_int()?);
    let value = match function {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a.checked_mul(b)?,
        Binary::ShiftLeft if (0..62).contains(&b) => a.checked_mul(1 << b)?,
        _ => return None,
    };
    Cell::try_int(value).map(Operand::Constant)
}

impl<'a> Lowering<'_, 'a> {
    /// The number that `term` evaluates to.
    pub(super) fn evaluate(&mut self, term: Term<'a>) -> Value {
        match self.computed(term) {
            Some(number) => number.value(self.ir),
            None => {
                let a = self.build(term);
                self.ir.define(|to| Instr::Evaluate { to, a })
            }
        }
    }

    /// An operand that evaluates as `term` does.
    pub(super) fn expression(&mut self, term: Term<'a>) -> Operand {
        self.computed(term).unwrap_or_else(|| self.operand(term))
    }

    /// The number that `term` evaluates to, if its principal functor is known.
    fn computed(&mut self, term: Term<'a>) -> Option<Operand> {
        let (name, arguments) = match term.kind {
            Kind::Immediate(cell) => return cell.as_int().map(|_| Operand::Constant(cell)),
            Kind::Boxed(boxed) => return (boxed.level == 0).then(|| self.operand(term)),
            Kind::Compound(name, arguments) if !name.is_reserved() && is_small(term) => (name, arguments),
            _ => return None,
        };
        let text = self.context.atoms.text(name);
        match *arguments {
            [a] => {
                let function = Unary::from_name(text)?;
                let a = self.expression(a).value(self.ir);
                Some(Operand::Value(self.ir.define(|to| Instr::Unary { to, a, function: function as u32 })))
            }
            [a, b] => {
                let function = Binary::from_name(text)?;
                let (a, b) = (self.expression(a), self.expression(b));
                Some(folded(function, a, b).unwrap_or_else(|| Operand::Value(self.binary(function, a, b))))
            }
            _ => None,
        }
    }

    fn binary(&mut self, function: Binary, a: Operand, b: Operand) -> Value {
        let (function, b) = match (function, b.as_int()) {
            (Binary::Mod, Some(modulus @ 1..)) if modulus.count_ones() == 1 => {
                (Binary::And, Operand::Constant(Cell::int(modulus - 1)))
            }
            _ => (function, b),
        };
        let sum = match (function, a.as_int(), b.as_int()) {
            (Binary::Add, _, Some(step)) => Some((a, step)),
            (Binary::Add, Some(step), _) => Some((b, step)),
            // Adding 0 to a negative zero is not the same as subtracting it.
            (Binary::Subtract, _, Some(step @ 1..)) => Some((a, -step)),
            _ => None,
        };
        if let Some((operand, step)) = sum {
            let (a, b) = (operand.value(self.ir), self.ir.cell(Cell::int(step)));
            return self.ir.define(|to| Instr::AddInt { to, a, b });
        }
        let (a, b) = (a.value(self.ir), b.value(self.ir));
        self.ir.define(|to| match function {
            Binary::Add => Instr::Add { to, a, b },
            Binary::Subtract => Instr::Subtract { to, a, b },
            Binary::Multiply => Instr::Multiply { to, a, b },
            Binary::IntDivide => Instr::IntDivide { to, a, b },
            Binary::Mod => Instr::Mod { to, a, b },
            Binary::And => Instr::And { to, a, b },
            Binary::Or => Instr::Or { to, a, b },
            Binary::ShiftLeft => Instr::ShiftLeft { to, a, b },
            Binary::ShiftRight => Instr::ShiftRight { to, a, b },
            _ => Instr::Binary { to, a, b, function: function as u32 },
        })
    }
}
