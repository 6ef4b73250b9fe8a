//! Bytecode as text.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::{Bytecode, Constant, FAIL, Instr, Op, Role, SELECTION, types};
use crate::arith::{Binary, Unary};

impl Bytecode {
    /// One line for each instruction and label, and a comment where a clause's code starts. `show` writes a constant.
    pub fn disassemble(&self, show: &dyn Fn(&Constant) -> String) -> String {
        let instructions = self.instructions().unwrap_or_default();
        let labels: BTreeSet<u32> = instructions.iter().flat_map(|instr| instr.targets()).collect();
        let labels: Vec<u32> = labels.into_iter().collect();
        let (mut text, mut clauses, mut is_selecting) = (String::new(), self.clauses.iter().peekable(), false);
        for (position, instr) in (0..).zip(instructions) {
            if let Ok(label) = labels.binary_search(&position) {
                let _ = writeln!(text, "  L{}:", label + 1);
            }
            while let Some((_, clause)) = clauses.next_if(|(start, _)| *start <= position) {
                let was_selecting = std::mem::replace(&mut is_selecting, clause & SELECTION != 0);
                if !is_selecting {
                    let _ = writeln!(text, "    % clause {}", clause + 1);
                } else if !was_selecting {
                    text.push_str("    % selection\n");
                }
            }
            let operand = |(&name, (role, word)): (&&str, (Role, u32))| match role {
                Role::In | Role::Out => Some(format!("x{word}")),
                Role::Slot | Role::NewSlot => Some(format!("y{word}")),
                Role::Label if word == FAIL => None,
                Role::Label => labels.binary_search(&word).ok().map(|label| match name {
                    "target" | "alternative" => format!("L{}", label + 1),
                    _ => format!("{name} L{}", label + 1),
                }),
                Role::Arity if matches!(instr.op(), Op::Call | Op::Execute) => None,
                Role::Number | Role::Arity | Role::Cases => number(instr, name, word),
                _ => self.constants.get(word as usize).map(show),
            };
            let operands: Vec<_> =
                instr.op().operand_names().iter().zip(instr.operands()).filter_map(operand).collect();
            let _ = writeln!(text, "    {}", format!("{:20}{}", instr.op().name(), operands.join(", ")).trim_end());
        }
        text
    }
}

fn number(instr: Instr, operand: &str, word: u32) -> Option<String> {
    match (instr, operand) {
        (Instr::Unary { .. }, _) => Unary::ALL.get(word as usize).map(|function| function.name().into()),
        (Instr::Binary { .. }, _) => Binary::ALL.get(word as usize).map(|function| function.name().into()),
        (Instr::NewFloat { low, .. }, "high") => {
            Some(format!("{:?}", f64::from_bits(u64::from(word) << 32 | u64::from(low))))
        }
        (Instr::NewFloat { .. }, _) => None,
        (Instr::IfType { .. }, _) => {
            let names = (0..).zip(types::NAMES).filter(|(bit, _)| word >> bit & 1 == 1).map(|(_, name)| name);
            Some(names.collect::<Vec<_>>().join("|"))
        }
        _ => Some(word.to_string()),
    }
}
