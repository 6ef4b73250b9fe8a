//! Adding the instructions that count to code that is about to be linked.

use super::{Level, Part};
use crate::code::{Class, FAIL, Instr, Role, SELECTION, Verified};
use crate::machine::Machine;
use crate::machine::link::Owner;

/// Code with its counting instructions, and where the pieces of its clauses start now.
pub(in crate::machine) type Counted = (Vec<Verified>, Vec<(u32, u32)>);

impl Machine {
    /// `code` as a profile needs it, if that counts.
    pub(in crate::machine) fn instrument(
        &mut self,
        code: &[Verified],
        pieces: &[(u32, u32)],
        owner: &Owner,
    ) -> Option<Counted> {
        if self.profiler.level < Level::Counts {
            return None;
        }
        let whole = self.profiler.number(owner.predicate.map_or(Part::Goal, Part::Predicate));
        let (mut counted, mut moved, mut part) = (Vec::new(), Vec::new(), whole);
        let mut starts = pieces.iter().peekable();
        for (position, &each) in code.iter().enumerate() {
            moved.push(counted.len() as u32);
            let mut add = |instr| counted.push(Verified { instr, ..each });
            if position == 0 && !owner.is_searched {
                add(Instr::CountCall { part });
            }
            while let Some(&(_, number)) = starts.next_if(|&&(start, _)| start as usize <= position) {
                let clause = owner.clauses.get(number as usize).filter(|_| number & SELECTION == 0);
                part = self.profiler.number(self.part_of(owner.predicate, clause.copied()));
                if part != whole && !owner.is_searched {
                    add(Instr::CountCall { part });
                }
            }
            match each.instr.op().class() {
                Class::Alternative => add(Instr::CountRedo { part }),
                _ if matches!(each.instr, Instr::Try { .. }) => add(Instr::CountChoice { part }),
                _ => {}
            }
            add(each.instr);
            if each.instr.op().class() == Class::Call {
                add(Instr::CountReturn { part });
            }
        }
        for each in &mut counted {
            each.instr.each_operand(&mut |role, label| {
                if role == Role::Label && *label != FAIL {
                    *label = moved[*label as usize];
                }
            });
        }
        Some((
            counted,
            pieces.iter().filter_map(|&(start, number)| Some((*moved.get(start as usize)?, number))).collect(),
        ))
    }
}
