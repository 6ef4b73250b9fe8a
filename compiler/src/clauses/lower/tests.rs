//! Comparing two operands, for clauses and for the decision tree alike.

use tain_vm::Cell;
use tain_vm::code::Instr;

use crate::clauses::goals::{ANY_ORDER, EQUAL, GREATER, LESS, mirrored};
use crate::clauses::ir::{Ir, Label, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Operand {
    Value(Value),
    Constant(Cell),
}

impl Operand {
    pub fn as_int(self) -> Option<i64> {
        if let Operand::Constant(cell) = self { cell.as_int() } else { None }
    }

    pub fn value(self, ir: &mut Ir) -> Value {
        match self {
            Operand::Value(value) => value,
            Operand::Constant(cell) => {
                let value = ir.cell(cell);
                ir.define(|to| {
                    if cell.as_name().is_some() {
                        Instr::Quote { to, name: value }
                    } else {
                        Instr::Constant { to, value }
                    }
                })
            }
        }
    }
}

/// Goes on if the values of two expressions have one of the `orders`.
pub fn compare(ir: &mut Ir, (a, b): (Operand, Operand), orders: u32, no: Label, other: Label) {
    const AT_MOST: u32 = LESS | EQUAL;
    const AT_LEAST: u32 = GREATER | EQUAL;
    let (a, b, orders) =
        if b.as_int().is_none() && a.as_int().is_some() { (b, a, mirrored(orders)) } else { (a, b, orders) };
    let a = a.value(ir);
    let instr = if let Some(bound) = b.as_int() {
        let b = ir.cell(Cell::int(bound));
        match orders {
            LESS => Instr::IfLessInt { a, no, other, b },
            AT_MOST => Instr::IfAtMostInt { a, no, other, b },
            GREATER => Instr::IfGreaterInt { a, no, other, b },
            AT_LEAST => Instr::IfAtLeastInt { a, no, other, b },
            EQUAL => Instr::IfEqualInt { a, no, other, b },
            _ => Instr::IfUnequalInt { a, no, other, b },
        }
    } else {
        let b = b.value(ir);
        match orders {
            LESS => Instr::IfLess { a, b, no, other },
            AT_MOST => Instr::IfAtMost { a, b, no, other },
            GREATER => Instr::IfLess { a: b, b: a, no, other },
            AT_LEAST => Instr::IfAtMost { a: b, b: a, no, other },
            EQUAL => Instr::IfEqual { a, b, no, other },
            _ => Instr::IfUnequal { a, b, no, other },
        }
    };
    ir.push(instr);
}

/// Goes on if two terms have one of the standard `orders`.
pub fn order(ir: &mut Ir, (a, b): (Operand, Operand), orders: u32, no: Label) {
    if orders == ANY_ORDER ^ EQUAL {
        let different = ir.label();
        order(ir, (a, b), EQUAL, different);
        ir.jump(no);
        return ir.place(different);
    }
    let instr = match (a, b) {
        (Operand::Value(term), Operand::Constant(cell)) | (Operand::Constant(cell), Operand::Value(term))
            if orders == EQUAL =>
        {
            Instr::IfConstant { term, no, unbound: no, value: ir.cell(cell) }
        }
        _ if orders == EQUAL => Instr::IfIdentical { a: a.value(ir), b: b.value(ir), no },
        _ => Instr::IfOrder { a: a.value(ir), b: b.value(ir), orders, no },
    };
    ir.push(instr);
}
