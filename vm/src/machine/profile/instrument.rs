//! Adding the instructions that count to code that is about to be linked.
//!
//! Each costs a dispatch, so there are few. The count of a call waits while tests select a clause, and is then one with
//! the counts of that clause and its choicepoint; and a return is not told if nothing could be charged to it before
//! the next call.

use rustc_hash::FxHashSet;

use super::{Level, Part, Twin};
use crate::code::{Class, FAIL, Instr, Op, Role, SELECTION, Verified};
use crate::machine::Machine;
use crate::machine::link::Owner;

/// Code with its counting instructions, and where its pieces start now.
pub(in crate::machine) type Counted = (Vec<Verified>, Vec<(u32, u32)>);

/// The ways in which control comes to an instruction: before its call has been counted, and after.
#[derive(Clone, Copy, Default)]
struct Arrivals {
    before: bool,
    after: bool,
    /// Whether the instruction runs before the count, which leaves that to those that follow.
    defers: bool,
}

/// Whether an instruction takes no heap, raises no error, and fails only by a label.
fn is_pure(instr: Instr) -> bool {
    match instr.op() {
        Op::Move | Op::Constant | Op::Load | Op::Load2 | Op::Load3 | Op::Jump => true,
        op if op.operand_names().contains(&"other") => instr.with_role(Role::Label).last() != Some(FAIL),
        op => {
            matches!(op, Op::IfType | Op::IfList | Op::IfConstant | Op::IfStruct | Op::IfSame | Op::Switch | Op::Case)
        }
    }
}

fn falls_through(code: &[Verified], position: usize) -> bool {
    match code[position].instr.op() {
        Op::Case => code.get(position + 1).is_some_and(|next| next.instr.op() == Op::Case),
        op => op.class() != Class::End,
    }
}

/// Whether `code` only passes values on to a call or a return.
fn only_passes_on(code: &[Verified]) -> bool {
    let is_move = |op: &Op| matches!(op, Op::Move | Op::Constant | Op::Save | Op::Restore | Op::Deallocate);
    let next = code.iter().map(|each| each.instr.op()).find(|op| !is_move(op));
    matches!(next, Some(Op::Call | Op::Execute | Op::Proceed))
}

/// `pieces` has the number of the piece that starts at each position, if one does.
fn arrivals(code: &[Verified], pieces: &[Option<u32>], is_counted: bool) -> Vec<Arrivals> {
    let mut all = vec![Arrivals::default(); code.len()];
    (all[0].before, all[0].after) = (!is_counted, is_counted);
    for (position, each) in code.iter().enumerate() {
        let starts_clause = pieces[position].is_some_and(|number| number & SELECTION == 0);
        let defers = all[position].before && !all[position].after && !starts_clause && is_pure(each.instr);
        all[position].defers = defers;
        let next = falls_through(code, position).then_some(position as u32 + 1);
        for target in each.instr.targets().chain(next) {
            let target = &mut all[target as usize];
            *if defers { &mut target.before } else { &mut target.after } = true;
        }
    }
    all
}

/// The part of each instruction, and whether a call of its clause is to be counted there.
type Parts = Vec<(u32, bool)>;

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
        let mut starts = vec![None; code.len()];
        pieces.iter().for_each(|&(start, number)| {
            starts.get_mut(start as usize).into_iter().for_each(|slot| *slot = Some(number))
        });
        let arrivals = arrivals(code, &starts, owner.is_searched);
        let whole = self.profiler.number(owner.predicate.map_or(Part::Goal, Part::Predicate));
        let parts = self.parts(code, &starts, owner, whole);
        // Each instruction, and whether its labels lead to where the call has yet to be counted.
        let mut counted: Vec<(Verified, bool)> = Vec::new();
        // For each position, where it has gone for control that comes after the count of the call, and before.
        let mut moved = Vec::<[u32; 2]>::new();
        for (position, (&each, &Arrivals { before, after, defers })) in code.iter().zip(&arrivals).enumerate() {
            let ((part, counts_clause), op, mut start) = (parts[position], each.instr.op(), counted.len() as u32);
            let mut add = |instr| {
                counted.push((Verified { instr, ..each }, false));
                counted.len() as u32
            };
            if before && after && position > 0 && !arrivals[position - 1].defers && falls_through(code, position - 1) {
                start = add(Instr::Jump { target: position as u32 });
            }
            moved.push([if before && after { add(Instr::CountCall { part: whole }) } else { start }, start]);
            let counts_call = before && !after && !defers;
            let plain = Twin { part, predicate: None, is_choice: op == Op::Try, is_redo: false };
            if op.class() == Class::Alternative {
                add(Instr::CountRedo { part: self.profiler.twin(Twin { is_redo: counts_clause, ..plain }) });
            } else if counts_clause {
                add(Instr::CountCall {
                    part: self.profiler.twin(Twin { predicate: counts_call.then_some(whole), ..plain }),
                });
            } else if counts_call {
                add(Instr::CountCall { part: self.profiler.twin(Twin { part: whole, ..plain }) });
            } else if op == Op::Try {
                add(Instr::CountChoice { part });
            }
            counted.push((each, defers));
            if op.class() == Class::Call && !only_passes_on(&code[position + 1..]) {
                counted.push((Verified { instr: Instr::CountReturn { part }, ..each }, false));
            }
        }
        let failure = counted.len() as u32;
        counted.extend(
            [Instr::CountCall { part: whole }, Instr::Fail {}]
                .map(|instr| (Verified { instr, has_environment: false }, false)),
        );
        let relabel = |(mut each, defers): (Verified, bool)| {
            each.instr.each_operand(&mut |role, label| match (role, *label) {
                (Role::Label, FAIL) if defers => *label = failure,
                (Role::Label, target) if target != FAIL => *label = moved[target as usize][usize::from(defers)],
                _ => {}
            });
            each
        };
        let pieces = pieces.iter().filter_map(|&(start, number)| Some((moved.get(start as usize)?[1], number)));
        Some((counted.into_iter().map(relabel).collect(), pieces.collect()))
    }

    /// A clause that only the `try` or the alternative before it leads to is counted with that.
    fn parts(&mut self, code: &[Verified], starts: &[Option<u32>], owner: &Owner, whole: u32) -> Parts {
        let targets: FxHashSet<u32> = code.iter().flat_map(|each| each.instr.targets()).collect();
        let (mut parts, mut part) = (Parts::new(), whole);
        for (position, start) in starts.iter().enumerate() {
            if let Some(number) = *start {
                let clause = owner.clauses.get(number as usize).filter(|_| number & SELECTION == 0);
                part = self.profiler.number(self.part_of(owner.predicate, clause.copied()));
            }
            let is_entry = start.is_some() && part != whole && !owner.is_searched;
            let follows_choice =
                position > 0 && matches!(code[position - 1].instr.op(), Op::Try | Op::Retry | Op::Trust);
            let is_early =
                is_entry && follows_choice && !parts[position - 1].1 && !targets.contains(&(position as u32));
            if is_early {
                parts[position - 1] = (part, true);
            }
            parts.push((part, is_entry && !is_early));
        }
        parts
    }
}
