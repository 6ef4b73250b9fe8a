//! What is known to become of one clause, and which test would tell more.
//!
//! Guards run after the head has unified, but tests before. So a guard's outcome counts only if no binding that the
//! head makes can change it, and a clause is ruled out only if it could not have raised an error first.

use smallvec::SmallVec;
use tain_vm::code::types;

use super::knowledge::{CLASH, Key, Knowledge, Relation, SAME, Test, UNORDERED, UNSURE};
use super::rows::{Guard, Leaf, Pattern, Row};
use crate::clauses::goals::{ANY_ORDER, EQUAL};
use crate::clauses::ir::Value;
use crate::clauses::lower::Operand;
use crate::term::{Term, Var};

/// The most unbound variables that a head may bind and still be shown to unify: each pair needs a test.
const MAX_OUTPUTS: usize = 3;

/// Whether something holds; or else the test to make next, if any would help.
type Answer = Result<bool, Option<Test>>;

pub struct Verdict {
    pub leaf: Leaf,
    /// Whether the head unifies and the guards hold. If not yet known, the next step to knowing that they do.
    pub succeeds: Answer,
    /// A test for a guard that could rule the clause out, whatever the head does.
    pub guard_test: Option<Test>,
    /// A test for a variable that the head repeats, which could do the same.
    pub same_test: Option<Test>,
}

struct Judge<'j, 'a> {
    row: &'j Row<'j, 'a>,
    number: u32,
    known: &'j Knowledge,
    /// The first part that holds each variable.
    values: SmallVec<[(Var, Value); 8]>,
    /// The parts that are variables which the head binds.
    outputs: SmallVec<[Value; 4]>,
    head: Answer,
    same_test: Option<Test>,
}

fn within(possible: u32, wanted: u32) -> Option<bool> {
    (possible & !wanted == 0 || possible & wanted == 0).then_some(possible & wanted != 0)
}

/// Both answers. The tests that can rule a clause out come first, in order, and then those for its results.
fn both(first: Answer, second: Answer) -> Answer {
    match (first, second) {
        (Ok(false), _) | (_, Ok(false)) => Ok(false),
        (Err(Some(Test::Type(_, types::PLAIN))), answer @ Err(Some(Test::Keys(..) | Test::Same(..)))) => answer,
        (Ok(true), answer) | (_, answer @ Err(None)) | (answer, _) => answer,
    }
}

pub fn judge(row: &Row, number: u32, known: &Knowledge, occurs_check: bool) -> Verdict {
    let (values, outputs) = Default::default();
    let mut judge = Judge { row, number, known, values, outputs, head: Ok(true), same_test: None };
    let mut leaf = Leaf { row: number, ..Leaf::default() };
    judge.head(&mut leaf);
    if judge.outputs.len() > if occurs_check { 0 } else { MAX_OUTPUTS } || row.clause.head.len() > row.patterns.len() {
        judge.head = both(judge.head, Err(None));
    }
    if let (Ok(true), &[output]) = (&judge.head, &judge.outputs[..]) {
        let is_output = |pattern: &Pattern| pattern.value == output && Key::of(pattern.term).is_some();
        let position = row.patterns.iter().position(|pattern| is_output(pattern) && row.is_open(pattern, leaf.matched));
        leaf.output = position.map(|position| position as u8);
    }
    let (mut guards, mut guard_test) = (Ok(true), None);
    for (index, each) in row.guards.iter().enumerate().take_while(|_| !matches!(judge.head, Ok(false))) {
        let (answer, is_free) = judge.guard(index, &each.guard, matches!(guards, Ok(true)));
        leaf.proved |= u8::from(matches!(answer, Ok(true))) << index;
        if let (Err(Some(test)), true, None) = (&answer, is_free, &guard_test) {
            guard_test = Some(test.clone());
        }
        let may_raise = answer.is_err() && matches!(each.guard, Guard::Compare(..));
        guards = both(guards, answer);
        if may_raise {
            break;
        }
    }
    Verdict { leaf, succeeds: both(judge.head, guards), guard_test, same_test: judge.same_test }
}

impl Judge<'_, '_> {
    fn head(&mut self, leaf: &mut Leaf) {
        for (index, pattern) in self.row.patterns.iter().enumerate() {
            let (value, known) = (pattern.value, self.known);
            if !self.row.is_open(pattern, leaf.matched) {
                if pattern.alias.is_some() && !matches!(self.head, Err(Some(_))) {
                    self.require(Err(None));
                }
                continue;
            }
            leaf.loaded |= u64::from(pattern.parent.is_some() && known.is_loaded(value)) << index;
            let answer = match (pattern.term.as_var(), Key::of(pattern.term)) {
                (Some(var), _) => match self.value_of(var) {
                    None => {
                        self.values.push((var, value));
                        continue;
                    }
                    Some(first) => {
                        match known.relation(Relation::Unifiable, Operand::Value(first), Operand::Value(value)) {
                            SAME => Ok(true),
                            CLASH => Ok(false),
                            _ if known.is(value, types::PLAIN) => {
                                self.outputs.push(value);
                                continue;
                            }
                            UNSURE => Err(self.output_test(value)),
                            _ if let Some(test) = self.likely_output(index) => Err(Some(test)),
                            _ => Err(Some(self.same_test.insert(Test::Same(first, Operand::Value(value))).clone())),
                        }
                    }
                },
                (_, Some(key)) if known.clashes(value, key) => Ok(false),
                (_, Some(_)) if known.fact(value).key.is_some() => pattern.is_complete.then_some(true).ok_or(None),
                _ if known.is(value, types::PLAIN) => {
                    self.outputs.push(value);
                    continue;
                }
                (_, Some(_)) if !known.is(value, types::VAR) => {
                    Err(self.likely_output(index).or(Some(Test::Keys(value, Vec::new()))))
                }
                _ => Err(self.output_test(value)),
            };
            leaf.matched |= u64::from(matches!(answer, Ok(true))) << index;
            self.require(answer);
        }
        for (index, &a) in self.outputs.clone().iter().enumerate() {
            for b in self.outputs.clone().into_iter().take(index) {
                self.require(self.are_distinct(a, b));
            }
        }
    }

    fn require(&mut self, answer: Answer) {
        self.head = both(std::mem::replace(&mut self.head, Ok(true)), answer);
    }

    fn value_of(&self, var: Var) -> Option<Value> {
        self.values.iter().find(|&&(known, _)| known == var).map(|&(_, value)| value)
    }

    fn output_test(&self, value: Value) -> Option<Test> {
        (self.known.fact(value).types & types::PLAIN != 0).then_some(Test::Type(value, types::PLAIN))
    }

    /// By custom the results of a predicate come last, after something that its clauses are selected by.
    fn likely_output(&self, index: usize) -> Option<Test> {
        let (patterns, arity) = (&self.row.patterns, self.row.clause.head.len());
        let value = patterns[index].value;
        let is_selected =
            !self.row.guards.is_empty() || patterns[..index].iter().any(|pattern| pattern.term.as_var().is_none());
        let is_late = value as usize + 1 == arity || (value > 1 && !self.row.guards.is_empty());
        self.output_test(value)
            .filter(|_| (1..arity).contains(&(value as usize)) && is_late && (is_selected || value > 1))
    }

    /// That two unbound variables are not the same one. If they are, nothing can be told.
    fn are_distinct(&self, a: Value, b: Value) -> Answer {
        let (a, b) = (Operand::Value(a), Operand::Value(b));
        match within(self.known.relation(Relation::Standard, a, b), ANY_ORDER ^ EQUAL) {
            Some(true) => Ok(true),
            Some(false) => Err(None),
            None => Err(Some(Test::Order(a, b, EQUAL))),
        }
    }

    fn operand(&self, term: Term) -> Option<Operand> {
        term.as_immediate().map(Operand::Constant).or_else(|| self.value_of(term.as_var()?).map(Operand::Value))
    }

    /// That a part has one of some `types`. If it has not, nothing can be told.
    fn has_type(&self, value: Value, types: u32) -> Answer {
        match within(self.known.fact(value).types, types) {
            Some(true) => Ok(true),
            Some(false) => Err(None),
            None => Err(Some(Test::Type(value, types))),
        }
    }

    /// That a part which is a variable now is still one after the head has unified.
    fn stays_unbound(&self, value: Value) -> Answer {
        self.outputs.iter().fold(self.head.clone(), |answer, &output| both(answer, self.are_distinct(value, output)))
    }

    fn binds_nothing(&self) -> bool {
        matches!(self.head, Ok(true)) && self.outputs.is_empty()
    }

    /// That the head changes nothing in these operands.
    fn stay_as_they_are(&self, operands: impl Iterator<Item = Operand>, types: u32) -> Answer {
        if self.binds_nothing() {
            return Ok(true);
        }
        let value = |operand| if let Operand::Value(value) = operand { Some(value) } else { None };
        operands.filter_map(value).map(|value| self.has_type(value, types)).reduce(both).unwrap_or(Ok(true))
    }

    /// The guard's outcome, and whether the test that it asks for is worth making before the head is known to unify.
    fn guard(&self, index: usize, guard: &Guard, follows_success: bool) -> (Answer, bool) {
        let known = self.known;
        let then = |condition: Answer, answer: Answer| condition.and(answer);
        match *guard {
            Guard::Type(term, set) if let Some(Operand::Value(value)) = self.operand(term) => {
                let possible = known.fact(value).types;
                match within(possible, set) {
                    None => (Err(Some(Test::Type(value, set))), true),
                    Some(holds) if possible & types::VAR == 0 => (Ok(holds), true),
                    Some(holds) if self.binds_nothing() => (Ok(holds), true),
                    Some(_) if possible & types::NONVAR != 0 => (Err(Some(Test::Type(value, types::VAR))), true),
                    Some(holds) => (then(self.stays_unbound(value), Ok(holds)), false),
                }
            }
            Guard::Compare(a, b, orders) if let Some((a, b)) = self.operand(a).zip(self.operand(b)) => {
                let can_be_numbers = [a, b].iter().all(|&operand| known.types(operand) & types::NUMBER != 0);
                match known.relation(Relation::Numeric, a, b) {
                    possible if possible == UNORDERED || !can_be_numbers => (Err(None), true),
                    possible => {
                        let decided = within(possible, orders).filter(|_| possible & UNORDERED == 0);
                        (decided.ok_or(Some(Test::Compare(a, b, orders))), true)
                    }
                }
            }
            Guard::Order(a, b, orders) if let Some((a, b)) = self.operand(a).zip(self.operand(b)) => {
                let possible = known.relation(Relation::Standard, a, b);
                let is_identity = orders == EQUAL || orders == ANY_ORDER ^ EQUAL;
                let answer = within(possible, orders).ok_or(Some(match (a, b) {
                    (Operand::Value(value), Operand::Constant(_)) if is_identity => Test::Keys(value, Vec::new()),
                    _ => Test::Order(a, b, orders),
                }));
                if possible == EQUAL
                    || (is_identity && (answer.is_err() || known.relation(Relation::Unifiable, a, b) == CLASH))
                {
                    return (answer, true);
                }
                let stays = self.stay_as_they_are([a, b].into_iter(), types::ATOMIC);
                let is_free = matches!(self.head, Ok(true)) || !self.row.commits;
                (then(if is_free { stays } else { then(self.head.clone(), stays) }, answer), is_free)
            }
            Guard::Differ(a, b) if let (Some(Operand::Value(a)), Some(b)) = (self.operand(a), self.operand(b)) => {
                let answer = match known.relation(Relation::Unifiable, Operand::Value(a), b) {
                    SAME => Ok(false),
                    CLASH => Ok(true),
                    UNSURE => Err(None),
                    _ => Err(Some(Test::Same(a, b))),
                };
                (answer, true)
            }
            Guard::Compare(a, b, _) if follows_success => (self.expression_guard(index, [a, b]), false),
            _ => (Err(None), false),
        }
    }

    /// A comparison of expressions, which may raise an error, and so runs only when the clause would have run it.
    fn expression_guard(&self, index: usize, terms: [Term; 2]) -> Answer {
        if let Some(holds) = self.known.guard(self.number, index) {
            return Ok(holds);
        }
        let variables = terms.into_iter().flat_map(Term::variables);
        let values: Option<Vec<_>> = variables.map(|var| Some((var, self.value_of(var)?))).collect();
        self.head.clone()?;
        let values = values.ok_or(None)?;
        self.stay_as_they_are(values.iter().map(|&(_, value)| Operand::Value(value)), types::NUMBER)?;
        Err(Some(Test::Guard { row: self.number, guard: index, values }))
    }
}

/// The keys that a clause mentions for the parts that can be looked at, in its head or in a test for identity.
pub fn keys<'r>(row: &'r Row, leaf: Leaf) -> impl Iterator<Item = (Value, Key)> + 'r {
    let open = move || row.patterns.iter().filter(move |pattern| row.is_open(pattern, leaf.matched));
    let compared = row.guards.iter().filter_map(move |each| match each.guard {
        Guard::Order(a, b, _) | Guard::Differ(a, b) => {
            let (var, cell) = a.as_var().zip(b.as_immediate()).or(b.as_var().zip(a.as_immediate()))?;
            Some((open().find(|pattern| pattern.term.as_var() == Some(var))?.value, Key::Cell(cell)))
        }
        _ => None,
    });
    open().filter_map(|pattern| Some((pattern.value, Key::of(pattern.term)?))).chain(compared)
}
