//! Ordering moves between registers that are meant to happen all at once.

use rustc_hash::FxHashMap;
use tain_vm::code::Instr;

/// The instructions for `moves`, each a target and a source. No two have one target, and none mentions `spare`.
pub fn parallel_move(moves: &[(u32, u32)], spare: u32) -> Vec<Instr> {
    let moves = moves.iter().copied().filter(|(to, from)| to != from);
    let mut sources: FxHashMap<u32, u32> = moves.clone().collect();
    let mut readers = FxHashMap::<u32, u32>::default();
    moves.clone().for_each(|(_, from)| *readers.entry(from).or_default() += 1);
    let mut code = Vec::new();
    // A register that no move reads can be written, and that may free the one that it is written from.
    for (mut to, _) in moves.clone() {
        while readers.get(&to).is_none_or(|&count| count == 0)
            && let Some(from) = sources.remove(&to)
        {
            code.push(Instr::Move { to, from });
            readers.entry(from).and_modify(|count| *count -= 1);
            to = from;
        }
    }
    // Only cycles are left.
    for (start, _) in moves {
        if sources.contains_key(&start) {
            code.push(Instr::Move { to: spare, from: start });
            let mut to = start;
            while let Some(from) = sources.remove(&to) {
                code.push(Instr::Move { to, from: if from == start { spare } else { from } });
                to = from;
            }
        }
    }
    code
}
