//! From one clause to the intermediate form: its head here, and the rest by topic in the modules below.
//!
//! A variable costs nothing until it must exist. Before that it has no value, and unifying it with a term just gives
//! it that term's.

mod arithmetic;
mod build;
mod control;
mod inline;
mod tests;
mod unify;

use std::ops::Range;

use tain_vm::code::{FAIL, Instr, MAX_UNCHECKED_RUN};
use tain_vm::{Cell, atom};

use super::goals::Goal;
use super::ir::{Ir, Label, Node, Value};
use super::{Clause, Context};
use crate::term::{Term, Var};
pub use tests::{Operand, compare, order};

/// A clause with more shared variables than this keeps them in one structure, so that no pass has many to follow.
const MANY_VARIABLES: usize = 512;

/// One side of an equation that is left of a head.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Value(Value),
    /// A dereferenced variable, which no other equation binds.
    Unbound(Value),
    /// A word of a dereferenced compound term.
    Field(Value, u32),
    Term(Term<'a>),
}

/// What a clause has still to do once it is selected.
pub struct Entry<'a> {
    pub equations: Vec<(Source<'a>, Term<'a>)>,
    /// The goals that are among the equations, or known to succeed.
    pub settled: Vec<Range<usize>>,
    /// The level that a cut goes back to, if the predicate has made a choicepoint.
    pub level: Option<Value>,
}

impl<'a> Entry<'a> {
    /// The entry for a clause of which nothing is known.
    pub fn plain(clause: &Clause<'a>, level: Option<Value>) -> Entry<'a> {
        let equations = (0..).zip(clause.head).map(|(argument, &term)| (Source::Value(argument), term)).collect();
        Entry { equations, settled: Vec::new(), level }
    }
}

/// Paths that meet, and the variables to which each has given a value.
struct Join {
    label: Label,
    /// The length of the trail when the paths parted.
    start: usize,
    /// Variables that occur only in goals before this position need no value afterwards.
    resume_at: usize,
    /// For each path, where its patch is and what it has assigned.
    exits: Vec<(usize, Vec<(Var, Value)>)>,
}

pub struct Lowering<'l, 'a> {
    context: &'l mut Context<'a>,
    ir: &'l mut Ir,
    clause: &'l Clause<'a>,
    values: Vec<Option<Value>>,
    /// The variables in the order in which they were given values.
    trail: Vec<Var>,
    /// The structure that holds all variables, if they are many.
    holder: Option<Value>,
    /// The goal that is being lowered.
    position: usize,
    /// Where a failed test goes. Unless it backtracks, nothing may be bound.
    fail: Label,
    /// Where a unification goes that would have to bind when nothing may be, and whether one does.
    unsure: Option<(Label, bool)>,
    /// The level for a cut.
    level: Value,
    /// Whether there may be a choicepoint above the clause's level, other than of woken goals.
    has_choice: bool,
    has_bound: bool,
    heap_checked_at: usize,
}

impl<'l, 'a> Lowering<'l, 'a> {
    pub fn new(context: &'l mut Context<'a>, ir: &'l mut Ir, clause: &'l Clause<'a>) -> Lowering<'l, 'a> {
        Lowering {
            values: vec![None; clause.occurrences.len()],
            trail: Vec::new(),
            holder: None,
            position: 0,
            fail: FAIL,
            unsure: None,
            level: 0,
            has_choice: false,
            has_bound: false,
            heap_checked_at: ir.nodes.len(),
            context,
            ir,
            clause,
        }
    }

    /// Lowers the whole clause, which has this `number` in its predicate.
    pub fn clause(mut self, number: u32, entry: &Entry<'a>) {
        self.ir.nodes.push(Node::Clause(number));
        self.has_choice = entry.level.is_some();
        self.level = entry.level.unwrap_or_else(|| self.ir.define(|level| Instr::Mark { level }));
        if self.clause.occurrences.iter().filter(|&&(count, _)| count > 1).count() > MANY_VARIABLES {
            let variables: Vec<_> = (0..self.values.len() as u32).map(|var| Term::var(Var(var))).collect();
            self.holder = Some(self.paste(Term::compound(self.context.arena, atom::CURLY, &variables)));
        }
        self.head(&entry.equations);
        let mut position = 0;
        for settled in entry.settled.iter().chain([&(self.clause.goals.len()..0)]) {
            self.goals(position..settled.start);
            position = settled.end;
        }
        self.ir.push(Instr::Proceed {});
    }

    /// Lowers some tests of the clause for the decision tree, with the values that its variables have there.
    pub fn guard(mut self, values: impl Iterator<Item = (Var, Value)>, goals: Range<usize>, fail: Label) {
        values.for_each(|(var, value)| self.assign(var, value));
        // The guard only tests, so this label is never used: it says that nothing may be bound.
        (self.fail, self.unsure) = (fail, Some((FAIL, false)));
        self.goals(goals);
    }

    fn head(&mut self, equations: &[(Source<'a>, Term<'a>)]) {
        let (mut fields, mut pairs, mut late, mut output) = (Vec::new(), Vec::new(), Vec::new(), None);
        for &(source, term) in equations.iter().filter(|(_, term)| !self.is_void(*term)) {
            match source {
                Source::Value(value) => pairs.push((value, term)),
                Source::Field(parent, word) => {
                    let known = fields.iter().find(|&&(field, _)| field == (parent, word)).map(|&(_, value)| value);
                    let value = known.unwrap_or_else(|| {
                        fields.push(((parent, word), self.ir.values + fields.len() as u32));
                        fields[fields.len() - 1].1
                    });
                    pairs.push((value, term));
                }
                Source::Unbound(var) => output = Some((var, term)),
                Source::Term(other) => late.push((other, term)),
            }
        }
        self.ir.values += fields.len() as u32;
        fields.sort_unstable();
        for run in fields.chunk_by(|(a, _), (b, _)| a.0 == b.0) {
            self.ir.load(run[0].0.0, &run.iter().map(|&((_, word), value)| (word, value)).collect::<Vec<_>>());
        }
        self.unify_all(pairs);
        output.into_iter().for_each(|(var, term)| self.bind(var, term));
        late.into_iter().for_each(|(a, b)| self.unify_terms(a, b));
    }

    /// Whether `term` is a variable that occurs nowhere else.
    fn is_void(&self, term: Term) -> bool {
        term.as_var().is_some_and(|var| self.clause.occurrences[var.0 as usize].0 == 1)
    }

    /// The variable that `term` is, if that has no value yet.
    fn as_new(&self, term: Term) -> Option<Var> {
        term.as_var()
            .filter(|var| self.values[var.0 as usize].is_none() && (self.holder.is_none() || self.is_void(term)))
    }

    fn assign(&mut self, var: Var, value: Value) {
        if !self.is_void(Term::var(var)) {
            self.values[var.0 as usize] = Some(value);
            self.trail.push(var);
        }
    }

    /// The value of a variable, which is made if it is new.
    fn variable(&mut self, var: Var) -> Value {
        match (self.values[var.0 as usize], self.holder) {
            (Some(value), _) => value,
            (None, Some(term)) if !self.is_void(Term::var(var)) => {
                self.ir.define(|a| Instr::Load { a, term, word: var.0 + 1 })
            }
            _ => {
                let value = self.ir.define(|to| Instr::NewVar { to });
                self.assign(var, value);
                value
            }
        }
    }

    fn constant(&mut self, cell: Cell) -> Value {
        Operand::Constant(cell).value(self.ir)
    }

    /// Tests the heap if much code has gone by without.
    fn check_heap(&mut self) {
        if self.ir.nodes.len() - self.heap_checked_at > MAX_UNCHECKED_RUN / 2 {
            self.ir.push(Instr::CheckHeap {});
            self.heap_checked_at = self.ir.nodes.len();
        }
    }

    fn open_join(&mut self, resume_at: usize) -> Join {
        Join { label: self.ir.label(), start: self.trail.len(), resume_at, exits: Vec::new() }
    }

    /// Takes back the values that variables have been given since the trail had this length.
    fn rewind(&mut self, start: usize) -> Vec<(Var, Value)> {
        self.trail.drain(start..).filter_map(|var| Some((var, self.values[var.0 as usize].take()?))).collect()
    }

    /// Ends one path with a jump to the join.
    fn exit(&mut self, join: &mut Join) {
        let mut assigned = self.rewind(join.start);
        assigned.retain(|(var, _)| self.clause.occurrences[var.0 as usize].1 >= join.resume_at);
        join.exits.push((self.ir.nodes.len(), assigned));
        self.ir.nodes.push(Node::Patch(Vec::new()));
        self.ir.jump(join.label);
    }

    /// Places the join. A variable that any path has given a value gets one on all.
    fn close_join(&mut self, join: Join) {
        for &(var, _) in join.exits.iter().flat_map(|(_, assigned)| assigned) {
            if self.values[var.0 as usize].is_none() {
                let value = self.ir.value();
                self.assign(var, value);
            }
        }
        for (patch, mut assigned) in join.exits {
            assigned.sort_unstable();
            let define = |&var: &Var| {
                let to = self.values[var.0 as usize]?;
                let found = assigned.binary_search_by_key(&var, |&(var, _)| var);
                Some(found.map_or(Instr::NewVar { to }, |found| Instr::Move { to, from: assigned[found].1 }))
            };
            self.ir.nodes[patch] = Node::Patch(self.trail[join.start..].iter().filter_map(define).collect());
        }
        self.ir.place(join.label);
    }

    /// Lowers a goal that is no control construct.
    fn simple_goal(&mut self, goal: Goal<'a>, is_last: bool) {
        self.check_heap();
        match goal {
            Goal::Cut if self.has_choice => self.ir.push(Instr::Cut { level: self.level }),
            Goal::Cut if self.has_bound => self.ir.push(Instr::Commit {}),
            Goal::Fail => self.ir.jump(self.fail),
            Goal::Unify(a, b) => self.unify_terms(a, b),
            Goal::Type(term, types) => {
                let term = self.build(term);
                self.ir.push(Instr::IfType { term, types, no: self.fail });
            }
            Goal::Compare(a, b, orders) => {
                let (a, b) = (self.expression(a), self.expression(b));
                compare(self.ir, (a, b), orders, self.fail, FAIL);
            }
            Goal::Order(a, b, orders) => {
                let (a, b) = (self.operand(a), self.operand(b));
                order(self.ir, (a, b), orders, self.fail);
            }
            Goal::Inline(kind, arguments) => self.inline(kind, arguments),
            Goal::Call(module, callee, arguments) => self.call(module, callee, arguments, is_last),
            Goal::Cut | Goal::Begin(_) | Goal::Branch { .. } | Goal::Then | Goal::End => {}
        }
    }
}
