//! The last pass: it shortens jumps, turns labels into positions, and drops the constants that nothing uses.

use tain_vm::code::{Bytecode, Class, Constant, FAIL, Instr, Op, Role};

use super::allocate::Allocated;
use super::ir::Node;

/// Instructions whose labels are positions, each with the number of its clause.
type Code = Vec<(Instr, u32)>;

pub fn emit(allocated: Allocated, constants: Vec<Constant>) -> Bytecode {
    let mut code = flatten(allocated);
    thread_jumps(&mut code);
    let mut bytecode = Bytecode::default();
    let mut numbers = vec![None; constants.len()];
    for (position, (mut instr, clause)) in (0..).zip(compact(&code)) {
        instr.each_operand(&mut |role, word| {
            if matches!(role, Role::Value | Role::Header | Role::Key | Role::Predicate | Role::Term) {
                *word = *numbers[*word as usize].get_or_insert_with(|| {
                    bytecode.constants.push(constants[*word as usize].clone());
                    bytecode.constants.len() as u32 - 1
                });
            }
        });
        if bytecode.clauses.last().is_none_or(|&(_, last)| last != clause) {
            bytecode.clauses.push((position, clause));
        }
        bytecode.push(instr);
    }
    bytecode
}

fn relabel(instr: &mut Instr, mut position: impl FnMut(usize) -> u32) {
    instr.each_operand(&mut |role, label| {
        if role == Role::Label && *label != FAIL {
            *label = position(*label as usize);
        }
    });
}

fn flatten(Allocated { nodes, labels }: Allocated) -> Code {
    let (mut code, mut positions, mut clause) = (Code::new(), vec![FAIL; labels as usize], 0);
    for node in nodes {
        match node {
            Node::Instr(instr) | Node::Call(instr, _) => code.push((instr, clause)),
            Node::Patch(instructions) => code.extend(instructions.into_iter().map(|instr| (instr, clause))),
            Node::Label(label) => positions[label as usize] = code.len() as u32,
            Node::Clause(number) | Node::Selection(number) => clause = number,
            Node::Unreachable => {}
        }
    }
    code.iter_mut().for_each(|(instr, _)| relabel(instr, |label| positions[label]));
    code
}

/// Makes each label lead past jumps, and puts in a jump's place the one instruction that it leads to, if that ends.
fn thread_jumps(code: &mut Code) {
    for position in (0..code.len()).rev() {
        let mut instr = code[position].0;
        // In a comparison, a label for other operands means something else than none.
        let can_fail = !instr.op().operand_names().contains(&"other");
        relabel(&mut instr, |target| match code[target].0 {
            Instr::Jump { target } => target,
            Instr::Fail {} if can_fail => FAIL,
            _ => target as u32,
        });
        code[position].0 = match instr {
            Instr::Jump { target: FAIL } => Instr::Fail {},
            Instr::Jump { target } if code[target as usize].0.op().class() == Class::End => code[target as usize].0,
            _ => instr,
        };
    }
}

/// The code less what is never reached, and less the jumps to the next instruction.
fn compact(code: &Code) -> Code {
    let mut is_kept = vec![false; code.len() + 1];
    is_kept[0] = true;
    for (position, (instr, _)) in code.iter().enumerate() {
        if is_kept[position] {
            instr.targets().for_each(|target| is_kept[target as usize] = true);
            is_kept[position + 1] |= match instr.op() {
                Op::Case => code.get(position + 1).is_some_and(|(next, _)| next.op() == Op::Case),
                op => op.class() != Class::End,
            };
        }
    }
    // How many instructions are kept from each position on.
    let mut remaining = vec![0; code.len() + 1];
    for (position, (instr, _)) in code.iter().enumerate().rev() {
        is_kept[position] &=
            !matches!(*instr, Instr::Jump { target } if remaining[target as usize] == remaining[position + 1]);
        remaining[position] = remaining[position + 1] + u32::from(is_kept[position]);
    }
    let mut kept: Code = code.iter().zip(is_kept).filter_map(|(&each, is_kept)| is_kept.then_some(each)).collect();
    kept.iter_mut().for_each(|(instr, _)| relabel(instr, |target| remaining[0] - remaining[target]));
    kept
}
