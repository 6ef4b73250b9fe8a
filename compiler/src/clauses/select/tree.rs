//! Growing the decision tree, from the root down and within a budget.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::code::types;

use super::knowledge::{Key, Knowledge, MUCH_DOUBT, Test};
use super::rows::{Leaf, Row};
use super::verdict::{Verdict, judge, keys};
use crate::clauses::goals::Goal;
use crate::clauses::ir::Value;

/// More keys than this are looked up in a table; fewer are tested one by one.
const MAX_CHAIN: usize = 3;
/// Branches with more clauses than this are not compared.
const MAX_SHARED: usize = 16;
/// The cells of clause terms that may be compiled a second time for what is known, for each clause.
const SPECIALISED_CELLS: usize = 400;

/// A clause of no more cells than this costs no more to compile again than to jump to.
const TINY: usize = 4;

pub type DecisionId = usize;

pub enum Decision {
    Fail,
    Clause(Leaf),
    /// `row` is the first clause that is left.
    Test {
        row: u32,
        loads: Vec<Value>,
        test: Test,
        outcomes: Vec<DecisionId>,
    },
    /// A choicepoint, which `is_covered` by an earlier one of the same call or not.
    Try {
        row: u32,
        first: DecisionId,
        rest: DecisionId,
        is_covered: bool,
    },
}

/// Branches that have the same clauses left, and know the same about those, meet again.
pub struct Tree {
    pub decisions: Vec<Decision>,
    pub root: DecisionId,
}

/// The clauses that are left at some point of the tree.
struct Open {
    verdicts: Vec<Verdict>,
    known: Knowledge,
    is_covered: bool,
}

struct Grower<'g, 'a> {
    rows: &'g [Row<'g, 'a>],
    occurs_check: bool,
    decisions: Vec<Decision>,
    /// The likeliest first, so that the budget goes on those.
    pending: BTreeMap<(u32, DecisionId), Open>,
    leaves: FxHashMap<Leaf, DecisionId>,
    shared: FxHashMap<(Vec<u32>, Knowledge, bool), DecisionId>,
    /// For each clause, the cells that have been compiled.
    spent: Vec<usize>,
    /// How many more tests may be made, and how many more clauses judged.
    tests_left: usize,
    work_left: usize,
}

const FAILURE: DecisionId = 0;

impl Tree {
    pub fn grow(rows: &[Row], occurs_check: bool) -> Tree {
        let (pending, leaves, shared) = Default::default();
        let (decisions, spent) = (vec![Decision::Fail], vec![0; rows.len()]);
        let (tests_left, work_left) = (16 + 5 * rows.len(), 2000 + 24 * rows.len());
        let mut grower =
            Grower { rows, occurs_check, decisions, pending, leaves, shared, spent, tests_left, work_left };
        let verdicts = grower.judge(0..rows.len() as u32, &Knowledge::default());
        let root = grower.open(Open { verdicts, known: Knowledge::default(), is_covered: false });
        while let Some(((_, id), open)) = grower.pending.pop_first() {
            grower.decisions[id] = grower.decide(open);
        }
        Tree { decisions: grower.decisions, root }
    }

    /// The number of branches to each decision.
    pub fn references(&self) -> Vec<u32> {
        let mut counts = vec![0; self.decisions.len()];
        for decision in &self.decisions {
            match decision {
                Decision::Test { outcomes, .. } => outcomes.iter().for_each(|&outcome| counts[outcome] += 1),
                Decision::Try { first, rest, .. } => [*first, *rest].into_iter().for_each(|next| counts[next] += 1),
                Decision::Fail | Decision::Clause(_) => {}
            }
        }
        counts
    }
}

impl Grower<'_, '_> {
    fn add(&mut self, decision: Decision) -> DecisionId {
        self.decisions.push(decision);
        self.decisions.len() - 1
    }

    /// The verdicts on those of `rows` that can still be reached and succeed.
    fn judge(&mut self, rows: impl Iterator<Item = u32>, known: &Knowledge) -> Vec<Verdict> {
        let mut verdicts = Vec::new();
        for number in rows.take_while(|_| !known.is_absurd()) {
            self.work_left = self.work_left.saturating_sub(1);
            let row = &self.rows[number as usize];
            let verdict = judge(row, number, known, self.occurs_check);
            let succeeds = verdict.succeeds.as_ref().ok().copied();
            verdicts.extend((succeeds != Some(false)).then_some(verdict));
            if succeeds == Some(true) && row.commits {
                break;
            }
        }
        verdicts
    }

    /// The decision that follows an outcome of a test at `parent`.
    fn after(&mut self, parent: &Open, candidates: Vec<u32>, mut known: Knowledge) -> DecisionId {
        let (mut verdicts, is_covered) = (self.judge(candidates.into_iter(), &known), parent.is_covered);
        // Only a branch with fewer clauses is shared, so that none can lead back to itself.
        if !(2..parent.verdicts.len().min(MAX_SHARED)).contains(&verdicts.len()) {
            return self.open(Open { verdicts, known, is_covered });
        }
        let numbers: Vec<_> = verdicts.iter().map(|verdict| verdict.leaf.row).collect();
        let rows = || numbers.iter().map(|&number| &self.rows[number as usize]);
        let is_used = |value| rows().any(|row| row.patterns.iter().any(|pattern| pattern.value == value));
        if known.forget(|value| rows().any(|row| row.looks_at(value)), is_used) {
            verdicts = self.judge(numbers.iter().copied(), &known);
        }
        let key = (numbers, known.clone(), is_covered);
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let id = self.open(Open { verdicts, known, is_covered });
            self.shared.insert(key, id);
            id
        })
    }

    /// The decision for `open`, which is grown later unless it is plain.
    fn open(&mut self, open: Open) -> DecisionId {
        match &open.verdicts[..] {
            [] => FAILURE,
            [only] => self.leaf(only.leaf, open.is_covered, open.known.doubt),
            _ => {
                let id = self.add(Decision::Fail);
                self.pending.insert((open.known.doubt, id), open);
                id
            }
        }
    }

    fn leaf(&mut self, leaf: Leaf, is_covered: bool, doubt: u32) -> DecisionId {
        let clause = self.rows[leaf.row as usize].clause;
        let is_covered = is_covered && clause.goals.iter().any(|goal| matches!(goal, Goal::Cut));
        let mut leaf = Leaf { is_covered, is_likely: doubt == 0, ..leaf };
        if !self.leaves.contains_key(&leaf) {
            let (spent, cost) = (&mut self.spent[leaf.row as usize], clause.size.max(SPECIALISED_CELLS / 6));
            let is_plain = leaf.matched == 0 && leaf.proved == 0 && leaf.output.is_none();
            if is_plain || *spent + cost > SPECIALISED_CELLS >> (2 * doubt).min(8) && clause.size > TINY {
                leaf = Leaf { row: leaf.row, is_covered, ..Leaf::default() };
            } else {
                *spent += cost;
            }
        }
        let next = self.decisions.len();
        let id = *self.leaves.entry(leaf).or_insert(next);
        if id == next { self.add(Decision::Clause(leaf)) } else { id }
    }

    fn decide(&mut self, open: Open) -> Decision {
        let row = open.verdicts[0].leaf.row;
        let Some(test) = self.choose(&open).filter(|_| self.tests_left > 0 && self.work_left > 0) else {
            return self.try_in_turn(open);
        };
        let Some(candidates) = self.candidates(&open, &test) else { return self.split(open) };
        self.tests_left -= 1;
        let mut loads: Vec<_> = test.values().into_iter().filter(|&value| !open.known.is_loaded(value)).collect();
        loads.sort_unstable();
        loads.dedup();
        let outcome = |(outcome, rows): (usize, Vec<u32>)| self.after(&open, rows, open.known.after(&test, outcome));
        let outcomes = candidates.into_iter().enumerate().map(outcome).collect();
        Decision::Test { row, loads, test, outcomes }
    }

    /// For each outcome of `test`, the clauses that are worth judging; unless a table would repeat too many.
    fn candidates(&self, open: &Open, test: &Test) -> Option<Vec<Vec<u32>>> {
        let all: Vec<_> = open.verdicts.iter().map(|verdict| verdict.leaf.row).collect();
        let Test::Keys(value, keys) = test else { return Some(vec![all; test.outcomes()]) };
        let positions: FxHashMap<Key, usize> = keys.iter().copied().zip(0..).collect();
        let (mut candidates, mut repeats) = (vec![Vec::new(); keys.len() + 1], 0);
        for verdict in &open.verdicts {
            match self.head_key(verdict, *value).map(|key| positions.get(&key).copied().unwrap_or(keys.len())) {
                Some(position) => candidates[position].push(verdict.leaf.row),
                None if repeats > 256 + 4 * all.len() => return None,
                None => {
                    repeats += keys.len() - 1;
                    candidates.iter_mut().for_each(|rows| rows.push(verdict.leaf.row));
                }
            }
        }
        candidates.push(all);
        Some(candidates)
    }

    fn head_key(&self, verdict: &Verdict, value: Value) -> Option<Key> {
        let row = &self.rows[verdict.leaf.row as usize];
        let mut patterns =
            row.patterns.iter().filter(|pattern| pattern.value == value && row.is_open(pattern, verdict.leaf.matched));
        patterns.find_map(|pattern| Key::of(pattern.term))
    }

    /// Tries one half of the clauses and then the other.
    fn split(&mut self, Open { mut verdicts, known, is_covered }: Open) -> Decision {
        let (row, later) = (verdicts[0].leaf.row, verdicts.split_off(verdicts.len() / 2));
        let first = self.open(Open { verdicts, known: known.clone(), is_covered: true });
        Decision::Try { row, first, rest: self.open(Open { verdicts: later, known, is_covered }), is_covered }
    }

    /// Tries the clauses one by one, as far as the next that a test might show to be the last.
    fn try_in_turn(&mut self, Open { mut verdicts, known, is_covered }: Open) -> Decision {
        let can_test = self.tests_left > 0 && self.work_left > verdicts.len() && known.doubt < MUCH_DOUBT;
        let commits = |verdict: &Verdict| {
            self.rows[verdict.leaf.row as usize].commits && matches!(verdict.succeeds, Err(Some(_)))
        };
        let next = verdicts.iter().skip(1).position(|verdict| can_test && commits(verdict));
        let later = verdicts.split_off(next.map_or(verdicts.len() - 1, |position| position + 1));
        self.work_left = self.work_left.saturating_sub(later.len());
        let doubt = known.doubt;
        let mut rest = self.open(Open { verdicts: later, known, is_covered });
        let firsts: Vec<_> =
            verdicts.iter().map(|verdict| (verdict.leaf.row, self.leaf(verdict.leaf, true, doubt))).collect();
        for &(row, first) in firsts[1..].iter().rev() {
            rest = self.add(Decision::Try { row, first, rest, is_covered });
        }
        Decision::Try { row: firsts[0].0, first: firsts[0].1, rest, is_covered }
    }

    /// The most promising test.
    fn choose(&self, open: &Open) -> Option<Test> {
        let (first, known) = (&open.verdicts[0], &open.known);
        let parts = self.keyed_parts(open);
        let on = |value| Test::Keys(value, Vec::new());
        // An unbound first argument is rare where the clause has a key for it, and not worth more code.
        let enumerates = known.is(0, types::VAR) && self.head_key(first, 0).is_some();
        let to_commit =
            || first.succeeds.clone().err()?.filter(|_| self.rows[first.leaf.row as usize].commits && !enumerates);
        let best = |is_fit: &dyn Fn(&&Part) -> bool| {
            parts.iter().filter(is_fit).rev().max_by_key(|part| part.rows).map(|part| on(part.value))
        };
        let arity = self.rows[first.leaf.row as usize].clause.head.len();
        let is_near = |part: &Part| known.doubt == 0 || (part.value as usize) < arity;
        let test = if known.doubt >= MUCH_DOUBT {
            best(&|part| part.keys.len() > 1 && (open.verdicts.len() > MAX_CHAIN || part.rows == open.verdicts.len()))?
        } else {
            (best(&|part| part.value == 0))
                .or_else(|| first.guard_test.clone())
                .or_else(to_commit)
                .or_else(|| best(&|part| part.keys.len() > 1 || (part.rows < open.verdicts.len() && is_near(part))))
                .or_else(|| open.verdicts.iter().find_map(|verdict| verdict.guard_test.clone()))
                .or_else(|| best(&|part| part.has_more && is_near(part)))
                .or_else(|| open.verdicts.iter().take(MAX_CHAIN).find_map(|verdict| verdict.same_test.clone()))?
        };
        let Test::Keys(value, _) = test else { return Some(test) };
        let mut keys = parts.into_iter().find(|part| part.value == value)?.keys;
        if keys.len() <= MAX_CHAIN {
            // A clause for a compound term is the likelier to recurse, and so to be run often.
            keys = vec![keys.iter().copied().find(|key| matches!(key, Key::Functor(_))).unwrap_or(keys[0])];
        }
        Some(Test::Keys(value, keys))
    }

    /// The parts whose key is still unknown and that some clause has a key for, in the order of the arguments.
    fn keyed_parts(&self, open: &Open) -> Vec<Part> {
        let (mut parts, mut seen) = (Vec::<Part>::new(), FxHashSet::default());
        for verdict in &open.verdicts {
            let row = &self.rows[verdict.leaf.row as usize];
            for (value, key) in keys(row, verdict.leaf) {
                if open.known.fact(value).key.is_some()
                    || open.known.is(value, types::VAR)
                    || open.known.clashes(value, key)
                {
                    continue;
                }
                let position = parts.iter().position(|part| part.value == value).unwrap_or_else(|| {
                    parts.push(Part { value, keys: Vec::new(), rows: 0, has_more: false });
                    parts.len() - 1
                });
                let part = &mut parts[position];
                part.rows += 1;
                part.keys.extend(seen.insert((value, key)).then_some(key));
                part.has_more |= matches!(key, Key::Functor(_)) && row.asks_more_of(value);
            }
        }
        parts.sort_by_key(|part| part.value);
        parts
    }
}

/// A part of an argument, and the keys that the clauses have there.
struct Part {
    value: Value,
    keys: Vec<Key>,
    /// How many clauses have one.
    rows: usize,
    /// Whether what is inside it could tell clauses apart.
    has_more: bool,
}
