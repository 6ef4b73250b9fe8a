//! Disjunction and if-then-else.
//!
//! A condition that only tests needs no choicepoint: it jumps to the next branch. One that also unifies is compiled
//! twice. The first version looks without binding, and hands over to the second, which has a choicepoint, only if
//! it meets a variable.

use std::ops::Range;

use tain_vm::code::{FAIL, Instr};

use super::build::is_small;
use super::{Join, Lowering};
use crate::clauses::goals::{Condition, Goal, Inline};
use crate::clauses::ir::{Label, Value};

/// The most goals in a condition that jumps. It bounds the recursion over nested ones.
const SHORT: usize = 48;

/// A construct whose `End` is still to come.
struct Construct {
    join: Join,
    end: usize,
    /// Whether the clause ends with it.
    is_last: bool,
    /// How the next branch is reached, once there has been a first.
    next: Option<Next>,
    /// What the `Then` of the current branch does, and the level for cuts after it.
    then: Option<(Instr, Value)>,
}

#[derive(Clone, Copy)]
enum Next {
    Jump(Label),
    Backtrack(Label),
}

/// Whether these goals can run without binding, or tell that they cannot.
fn can_jump(goals: &[Goal]) -> bool {
    let is_test = |(position, goal): (usize, &Goal)| match goal {
        Goal::Cut | Goal::Call(..) | Goal::Branch { condition: Condition::Soft(_), .. } => false,
        // A disjunction of tests has nothing more to offer only where its first answer ends the condition.
        Goal::Branch { condition: Condition::None, is_last: false } => {
            let is_end = |goal: &Goal| matches!(goal, Goal::End);
            goals[position..].iter().skip_while(|goal| !is_end(goal) && !matches!(goal, Goal::Begin(_))).all(is_end)
        }
        Goal::Inline(kind, _) if !matches!(kind, Inline::Is | Inline::Functor | Inline::Arg | Inline::Compare) => false,
        goal => goal.terms().all(is_small),
    };
    goals.len() <= SHORT && goals.iter().enumerate().all(is_test)
}

impl Lowering<'_, '_> {
    /// Lowers a range of goals in which every construct is whole.
    pub(super) fn goals(&mut self, range: Range<usize>) {
        let (goals, mut open, mut position) = (&self.clause.goals, Vec::<Construct>::new(), range.start);
        while position < range.end {
            self.position = position;
            let ends_clause = |open: &[Construct], position: usize| match goals.get(position + 1) {
                Some(Goal::Branch { .. } | Goal::End) => open.last().is_some_and(|construct| construct.is_last),
                next => next.is_none() && self.fail == FAIL && self.unsure.is_none(),
            };
            match goals[position] {
                Goal::Begin(end) => {
                    let is_last = ends_clause(&open, end);
                    open.push(Construct { join: self.open_join(end), end, is_last, next: None, then: None });
                }
                Goal::Branch { condition, is_last } if let Some(construct) = open.last_mut() => {
                    if !matches!(goals[position - 1], Goal::Begin(_)) {
                        self.end_branch(construct);
                    }
                    position = self.begin_branch(construct, condition, is_last);
                }
                Goal::Then
                    if let Some((instr, level)) = open.last_mut().and_then(|construct| construct.then.take()) =>
                {
                    self.ir.push(instr);
                    self.level = level;
                }
                Goal::End if let Some(mut construct) = open.pop() => {
                    self.end_branch(&mut construct);
                    self.close_join(construct.join);
                }
                goal => self.simple_goal(goal, ends_clause(&open, position)),
            }
            position += 1;
        }
    }

    fn end_branch(&mut self, construct: &mut Construct) {
        if construct.is_last {
            self.ir.push(Instr::Proceed {});
            self.rewind(construct.join.start);
        } else {
            self.exit(&mut construct.join);
        }
    }

    /// Gives the position of the last goal that it has lowered.
    fn begin_branch(&mut self, construct: &mut Construct, condition: Condition, is_last: bool) -> usize {
        let (position, goals) = (self.position, &self.clause.goals);
        let is_in_test = self.fail != FAIL || self.unsure.is_some();
        let tests = match condition {
            Condition::Hard(then) if is_in_test || can_jump(&goals[position + 1..then]) => Some(position + 1..then),
            Condition::None if is_in_test && !is_last => (position + 1..construct.end)
                .find(|&at| matches!(goals[at], Goal::Branch { .. }))
                .map(|end| position + 1..end),
            _ => None,
        };
        let makes_choice = tests.is_none() && !is_last;
        let (level, alternative) = (self.ir.value(), self.ir.label());
        let arrival = construct.next.take();
        if let Some(Next::Jump(label) | Next::Backtrack(label)) = arrival {
            self.ir.place(label);
        }
        match (arrival, makes_choice) {
            (Some(Next::Backtrack(_)), true) => self.ir.push(Instr::Retry { level, saved: 0, alternative }),
            (Some(Next::Backtrack(_)), false) => self.ir.push(Instr::Trust { saved: 0 }),
            (_, true) => self.ir.push(Instr::Try { level, saved: 0, alternative }),
            (_, false) => {}
        }
        if let Some(tests) = tests {
            construct.next = (!is_last).then_some(Next::Jump(alternative));
            self.test(tests.clone(), if is_last { self.fail } else { alternative }, is_in_test);
            return tests.end - usize::from(condition == Condition::None);
        }
        construct.next = makes_choice.then_some(Next::Backtrack(alternative));
        self.has_choice |= makes_choice || condition != Condition::None;
        if condition != Condition::None {
            let inner = self.ir.define(|level| Instr::Mark { level });
            let then = match (condition, makes_choice) {
                (Condition::Hard(_), _) => Instr::Cut { level: if makes_choice { level } else { inner } },
                (_, true) => Instr::SoftCut { level: inner },
                (_, false) => Instr::Move { to: level, from: inner },
            };
            construct.then = Some((then, std::mem::replace(&mut self.level, inner)));
        }
        position
    }

    /// Lowers a condition that goes to `no` if it fails.
    fn test(&mut self, goals: Range<usize>, no: Label, is_in_test: bool) {
        let outer = std::mem::replace(&mut self.fail, no);
        if is_in_test {
            self.goals(goals);
            self.fail = outer;
            return;
        }
        let (mut join, unsure) = (self.open_join(goals.end), self.ir.label());
        self.unsure = Some((unsure, false));
        self.goals(goals.clone());
        self.fail = FAIL;
        if self.unsure.take().is_some_and(|(_, is_used)| is_used) {
            self.exit(&mut join);
            self.ir.place(unsure);
            self.has_choice = true;
            let alternative = self.ir.label();
            let level = self.ir.define(|level| Instr::Try { level, saved: 0, alternative });
            self.goals(goals);
            self.ir.push(Instr::Cut { level });
            self.exit(&mut join);
            self.ir.place(alternative);
            self.ir.push(Instr::Trust { saved: 0 });
            self.ir.jump(no);
            self.close_join(join);
        }
    }
}
