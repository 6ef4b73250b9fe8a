//! The last pass: it shortens jumps, turns labels into positions, and drops the constants that nothing uses.

use tain_vm::code::{Bytecode, Class, Constant, FAIL, Instr, Op, Role, SELECTION};

use super::allocate::Allocated;
use super::ir::Node;

/// Instructions whose labels are positions, each with the piece that it is in.
type Code = Vec<(Instr, Piece)>;

#[derive(Clone, Copy)]
struct Piece {
    /// As [`Bytecode::clauses`] has it.
    clause: u32,
    /// Whether the instruction is the first of its clause. A profile counts the clause there, so it is never skipped.
    is_entry: bool,
}

pub fn emit(allocated: Allocated, constants: Vec<Constant>) -> Bytecode {
    let mut code = flatten(allocated);
    thread_jumps(&mut code);
    let mut bytecode = Bytecode::default();
    let mut numbers = vec![None; constants.len()];
    for (position, (mut instr, Piece { clause, is_entry })) in (0..).zip(compact(&code)) {
        instr.each_operand(&mut |role, word| {
            if matches!(role, Role::Value | Role::Header | Role::Key | Role::Predicate | Role::Term) {
                *word = *numbers[*word as usize].get_or_insert_with(|| {
                    bytecode.constants.push(constants[*word as usize].clone());
                    bytecode.constants.len() as u32 - 1
                });
            }
        });
        if is_entry || bytecode.clauses.last().is_none_or(|&(_, last)| last != clause) {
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
    let (mut code, mut positions) = (Code::new(), vec![FAIL; labels as usize]);
    let mut next = Piece { clause: SELECTION, is_entry: false };
    let take = |next: &mut Piece| std::mem::replace(next, Piece { is_entry: false, ..*next });
    for node in nodes {
        match node {
            Node::Instr(instr) | Node::Call(instr, _) => code.push((instr, take(&mut next))),
            Node::Patch(instructions) => code.extend(instructions.into_iter().map(|instr| (instr, take(&mut next)))),
            Node::Label(label) => positions[label as usize] = code.len() as u32,
            Node::Clause(clause) => next = Piece { clause, is_entry: true },
            Node::Selection(first) => next = Piece { clause: first | SELECTION, is_entry: false },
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
            _ if code[target].1.is_entry => target as u32,
            Instr::Jump { target } => target,
            Instr::Fail {} if can_fail => FAIL,
            _ => target as u32,
        });
        let piece = code[position].1;
        code[position] = match instr {
            Instr::Jump { target: FAIL } => (Instr::Fail {}, piece),
            Instr::Jump { target }
                if let (end, theirs) = code[target as usize]
                    && end.op().class() == Class::End =>
            {
                (end, if theirs.is_entry { theirs } else { piece })
            }
            _ => (instr, piece),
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
    for (position, (instr, piece)) in code.iter().enumerate().rev() {
        is_kept[position] &= piece.is_entry
            || !matches!(*instr, Instr::Jump { target } if remaining[target as usize] == remaining[position + 1]);
        remaining[position] = remaining[position + 1] + u32::from(is_kept[position]);
    }
    let mut kept: Code = code.iter().zip(is_kept).filter_map(|(&each, is_kept)| is_kept.then_some(each)).collect();
    kept.iter_mut().for_each(|(instr, _)| relabel(instr, |target| remaining[0] - remaining[target]));
    kept
}
