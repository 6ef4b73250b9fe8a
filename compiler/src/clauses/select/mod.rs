//! Clause selection: a decision tree over the arguments, which makes a choicepoint only where no test can tell.
//!
//! A test binds nothing. It looks at the functor or the type of a part of an argument, compares two parts, or runs a
//! guard. Each outcome rules some clauses out, or shows that the first is sure to reach its cut. Indexing, deep or on
//! any argument, and the clauses that a comparison or an early cut tells apart, are all cases of this.

mod knowledge;
mod rows;
mod tree;
mod verdict;

use tain_vm::Functor;
use tain_vm::code::{FAIL, Instr};

use super::ir::{Ir, Label, Node, Value};
use super::lower::{Entry, Lowering, Operand, compare, order};
use super::{Clause, Context};
use knowledge::{Key, Test};
use rows::{Paths, Row};
use tree::{Decision, DecisionId, Tree};

pub(super) fn select<'a>(context: &mut Context<'a>, ir: &mut Ir, clauses: &[Clause<'a>]) {
    if let [clause] = clauses {
        return Lowering::new(context, ir, clause).clause(0, &Entry::plain(clause, None));
    }
    let mut paths = Paths::default();
    let rows: Vec<_> = clauses.iter().map(|clause| Row::new(clause, &mut paths, ir)).collect();
    let tree = Tree::grow(&rows, context.options.occurs_check);
    let (first_label, level) = (ir.labels, ir.value());
    ir.labels += tree.decisions.len() as u32;
    let mut emitter =
        Emitter { context, ir, rows: &rows, paths, waiting: tree.references(), ready: Vec::new(), first_label, level };
    let mut next = Some(Ready::Decision(tree.root));
    while let Some(ready) = next.or_else(|| emitter.ready.pop()) {
        next = emitter.emit(&tree, ready).and_then(|first| emitter.go_to(&tree, first));
    }
}

/// Code whose every branch to it has been emitted, so that its label leads forward.
#[derive(Clone, Copy)]
enum Ready {
    Decision(DecisionId),
    /// Backtracking comes to this label, and goes on with the decision.
    Alternative(Label, DecisionId),
}

struct Emitter<'e, 'a> {
    context: &'e mut Context<'a>,
    ir: &'e mut Ir,
    rows: &'e [Row<'e, 'a>],
    paths: Paths,
    /// For each decision, how many branches to it are still to come.
    waiting: Vec<u32>,
    ready: Vec<Ready>,
    first_label: Label,
    /// The level for the clauses' cuts, once there is a choicepoint.
    level: Value,
}

impl Emitter<'_, '_> {
    fn label(&mut self, decision: DecisionId) -> Label {
        self.waiting[decision] -= 1;
        if self.waiting[decision] == 0 {
            self.ready.push(Ready::Decision(decision));
        }
        self.first_label + decision as u32
    }

    fn target(&mut self, tree: &Tree, decision: DecisionId) -> Label {
        if let Decision::Fail = tree.decisions[decision] { FAIL } else { self.label(decision) }
    }

    /// Falls into a decision if it can come next, and jumps to it otherwise.
    fn go_to(&mut self, tree: &Tree, decision: DecisionId) -> Option<Ready> {
        let target = self.target(tree, decision);
        if target != FAIL && self.waiting[decision] == 0 {
            return self.ready.pop();
        }
        self.ir.jump(target);
        None
    }

    /// Emits one decision, and gives the one that control goes on to.
    fn emit(&mut self, tree: &Tree, ready: Ready) -> Option<DecisionId> {
        let (Ready::Decision(decision) | Ready::Alternative(_, decision)) = ready;
        self.ir.place(if let Ready::Alternative(label, _) = ready {
            label
        } else {
            self.first_label + decision as u32
        });
        match (&tree.decisions[decision], ready) {
            (&Decision::Try { row, first, rest, is_covered }, _) => {
                self.ir.nodes.push(Node::Selection(row));
                let (level, alternative) = (if is_covered { self.ir.value() } else { self.level }, self.ir.label());
                self.ready.push(Ready::Alternative(alternative, rest));
                self.ir.push(match ready {
                    Ready::Decision(_) => Instr::Try { level, saved: 0, alternative },
                    Ready::Alternative(..) => Instr::Retry { level, saved: 0, alternative },
                });
                Some(first)
            }
            (_, Ready::Alternative(..)) => {
                self.ir.nodes.push(Node::Selection(0));
                self.ir.push(Instr::Trust { saved: 0 });
                Some(decision)
            }
            (Decision::Fail, _) => {
                self.ir.jump(FAIL);
                None
            }
            (Decision::Clause(leaf), _) => {
                let row = &self.rows[leaf.row as usize];
                let entry = row.entry(leaf, &self.paths, leaf.is_covered.then_some(self.level));
                Lowering::new(self.context, self.ir, row.clause).clause(leaf.row, &entry);
                None
            }
            (Decision::Test { row, loads, test, outcomes }, _) => {
                self.ir.nodes.push(Node::Selection(*row));
                self.paths.load(self.ir, loads);
                if let Test::Keys(term, keys) = test {
                    return self.keys(tree, *term, keys, outcomes);
                }
                let no = self.target(tree, outcomes[1]);
                let third = outcomes.get(2).map_or(FAIL, |&outcome| self.label(outcome));
                match *test {
                    Test::Type(term, types) => self.ir.push(Instr::IfType { term, types, no }),
                    Test::Same(a, Operand::Constant(cell)) => self.key_test(a, Key::Cell(cell), no, third),
                    Test::Same(a, Operand::Value(b)) => self.ir.push(Instr::IfSame { a, b, no, unsure: third }),
                    Test::Compare(a, b, orders) => compare(self.ir, (a, b), orders, no, third),
                    Test::Order(a, b, orders) => order(self.ir, (a, b), orders, no),
                    Test::Guard { row, guard, ref values } => {
                        let row = &self.rows[row as usize];
                        let goals = row.guards[guard].goals.clone();
                        Lowering::new(self.context, self.ir, row.clause).guard(values.iter().copied(), goals, no);
                    }
                    Test::Keys(..) => {}
                }
                Some(outcomes[0])
            }
        }
    }

    fn key_test(&mut self, term: Value, key: Key, no: Label, unbound: Label) {
        let instr = match key {
            Key::Cell(cell) => Instr::IfConstant { term, no, unbound, value: self.ir.cell(cell) },
            Key::Functor(Functor::LIST) => Instr::IfList { term, no, unbound },
            Key::Functor(functor) => Instr::IfStruct { term, no, unbound, functor: self.ir.functor(functor) },
        };
        self.ir.push(instr);
    }

    /// There is an outcome for each key, one for other terms, and one for a variable.
    fn keys(&mut self, tree: &Tree, term: Value, keys: &[Key], outcomes: &[DecisionId]) -> Option<DecisionId> {
        let unbound = self.target(tree, outcomes[keys.len() + 1]);
        let no = self.target(tree, outcomes[keys.len()]);
        if let [key] = *keys {
            self.key_test(term, key, no, unbound);
            return Some(outcomes[0]);
        }
        self.ir.push(Instr::Switch { term, no, unbound, cases: keys.len() as u32 });
        for (&key, &outcome) in keys.iter().zip(outcomes).rev() {
            let (target, key) = (self.target(tree, outcome), self.key(key));
            self.ir.push(Instr::Case { target, key });
        }
        self.ir.nodes.push(Node::Unreachable);
        None
    }

    fn key(&mut self, key: Key) -> u32 {
        match key {
            Key::Cell(cell) => self.ir.cell(cell),
            Key::Functor(functor) => self.ir.functor(functor),
        }
    }
}
