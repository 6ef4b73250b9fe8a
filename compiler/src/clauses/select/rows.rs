//! What a clause asks of the arguments before it does anything else: the patterns of its head and of its leading
//! unifications, and then its guards.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tain_vm::Functor;

use crate::clauses::Clause;
use crate::clauses::goals::{ANY_ORDER, Condition, Goal};
use crate::clauses::ir::{Ir, Value, first_word};
use crate::clauses::lower::{Entry, Source};
use crate::term::{Kind, Term};

/// Sets of patterns and of guards are words, so this many of each are looked at.
pub const MAX_PATTERNS: usize = 64;
const MAX_GUARDS: usize = 8;
const MAX_DEPTH: usize = 5;

/// The values that hold parts of arguments.
#[derive(Default)]
pub struct Paths {
    values: FxHashMap<(Value, u32), Value>,
    origins: FxHashMap<Value, (Value, u32)>,
}

impl Paths {
    fn field(&mut self, ir: &mut Ir, parent: Value, word: u32) -> Value {
        *self.values.entry((parent, word)).or_insert_with(|| {
            let value = ir.value();
            self.origins.insert(value, (parent, word));
            value
        })
    }

    /// Loads those of `values` that are not arguments.
    pub fn load(&self, ir: &mut Ir, values: &[Value]) {
        for &a in values {
            if let Some(&(term, word)) = self.origins.get(&a) {
                ir.load(term, &[(word, a)]);
            }
        }
    }
}

/// A term that a part of an argument must unify with.
pub struct Pattern<'a> {
    pub value: Value,
    pub term: Term<'a>,
    /// The pattern that it is an argument of.
    pub parent: Option<usize>,
    depth: usize,
    /// Whether its arguments are patterns too, or it has none.
    pub is_complete: bool,
    /// The variable that a leading unification equates it with.
    pub alias: Option<Term<'a>>,
}

pub enum Guard<'a> {
    Type(Term<'a>, u32),
    Compare(Term<'a>, Term<'a>, u32),
    Order(Term<'a>, Term<'a>, u32),
    /// The terms do not unify.
    Differ(Term<'a>, Term<'a>),
}

pub struct Guarded<'a> {
    pub guard: Guard<'a>,
    pub goals: Range<usize>,
}

pub struct Row<'c, 'a> {
    pub clause: &'c Clause<'a>,
    /// Parents come before their arguments. The first are the arguments of the head, unless those are too many.
    pub patterns: Vec<Pattern<'a>>,
    /// The number of leading unifications that are among the patterns.
    unifications: usize,
    pub guards: Vec<Guarded<'a>>,
    /// Whether a cut follows the guards.
    pub commits: bool,
}

/// A version of a clause: what it need not do again.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub struct Leaf {
    pub row: u32,
    /// The patterns whose values have been loaded.
    pub loaded: u64,
    /// The patterns whose key or, for a variable, whose value has been found to match.
    pub matched: u64,
    /// The one pattern that is left to unify, if its value is known to be a plain variable.
    pub output: Option<u8>,
    /// The guards that hold.
    pub proved: u8,
    /// Whether the predicate has a choicepoint.
    pub is_covered: bool,
    /// Whether the usual arguments lead here. Such code is kept apart, so that they need no jump to it.
    pub is_likely: bool,
}

/// The guard that some goals start with, and how many goals it is.
fn guard<'a>(goals: &[Goal<'a>]) -> Option<(Guard<'a>, usize)> {
    use Goal::{Begin, Branch, End, Fail, Then};
    let (goal, is_negated) = match *goals {
        [Begin(_), Branch { condition: Condition::Hard(_), .. }, goal, Then, Fail, Branch { .. }, End, ..] => {
            (goal, true)
        }
        _ => (*goals.first()?, false),
    };
    let within = |set: u32, all: u32| if is_negated { all ^ set } else { set };
    let guard = match goal {
        Goal::Type(term, set) => Guard::Type(term, within(set, tain_vm::code::types::ANY)),
        Goal::Compare(a, b, orders) => Guard::Compare(a, b, within(orders, ANY_ORDER)),
        Goal::Order(a, b, orders) => Guard::Order(a, b, within(orders, ANY_ORDER)),
        Goal::Unify(a, b) if is_negated => Guard::Differ(a, b),
        _ => return None,
    };
    goal.terms()
        .all(|term| term.subterms().nth(MAX_PATTERNS).is_none())
        .then_some((guard, if is_negated { 7 } else { 1 }))
}

impl<'c, 'a> Row<'c, 'a> {
    pub fn new(clause: &'c Clause<'a>, paths: &mut Paths, ir: &mut Ir) -> Row<'c, 'a> {
        let mut row = Row { clause, patterns: Vec::new(), unifications: 0, guards: Vec::new(), commits: false };
        for (value, &term) in (0..).zip(clause.head).take(MAX_PATTERNS) {
            row.patterns.push(Pattern { value, term, parent: None, depth: 0, is_complete: false, alias: None });
        }
        row.expand(0, paths, ir);
        while let Some(&Goal::Unify(a, b)) = clause.goals.get(row.unifications)
            && let Some((known, term)) = row.pattern_of(a).zip(Some(b)).or(row.pattern_of(b).zip(Some(a)))
            && row.patterns.len() < MAX_PATTERNS
        {
            row.patterns.push(Pattern { term, is_complete: false, alias: Some(known.term), ..*known });
            row.expand(row.patterns.len() - 1, paths, ir);
            row.unifications += 1;
        }
        let mut position = row.unifications;
        while let Some((guard, length)) = guard(&clause.goals[position..]).filter(|_| row.guards.len() < MAX_GUARDS) {
            row.guards.push(Guarded { guard, goals: position..position + length });
            position += length;
        }
        row.commits = matches!(clause.goals.get(position), Some(Goal::Cut)) && clause.head.len() <= MAX_PATTERNS;
        row
    }

    fn pattern_of(&self, term: Term) -> Option<&Pattern<'a>> {
        let var = term.as_var()?;
        self.patterns.iter().find(|pattern| pattern.term.as_var() == Some(var))
    }

    /// Makes patterns of the arguments of those from `start` on, breadth first.
    fn expand(&mut self, mut parent: usize, paths: &mut Paths, ir: &mut Ir) {
        while let Some(&Pattern { value, term, depth, .. }) = self.patterns.get(parent) {
            self.patterns[parent].is_complete = match term.kind {
                Kind::Compound(name, arguments)
                    if depth < MAX_DEPTH && self.patterns.len() + arguments.len() <= MAX_PATTERNS =>
                {
                    for (word, &term) in (first_word(Functor::new(name, arguments.len()))..).zip(arguments) {
                        let (value, parent) = (paths.field(ir, value, word), Some(parent));
                        self.patterns.push(Pattern {
                            value,
                            term,
                            parent,
                            depth: depth + 1,
                            is_complete: false,
                            alias: None,
                        });
                    }
                    true
                }
                kind => matches!(kind, Kind::Var(_) | Kind::Immediate(_)),
            };
            parent += 1;
        }
    }

    /// Whether the part that a pattern is about can be looked at, once the `matched` patterns have matched.
    pub fn is_open(&self, pattern: &Pattern, matched: u64) -> bool {
        pattern.parent.is_none_or(|parent| matched >> parent & 1 == 1)
    }

    /// Whether a pattern or a guard depends on what the part in `value` is.
    pub fn looks_at(&self, value: Value) -> bool {
        let guards = self.guards.iter().flat_map(|guard| &self.clause.goals[guard.goals.clone()]);
        let is_guarded = |var| guards.clone().flat_map(Goal::terms).flat_map(Term::variables).any(|used| used == var);
        self.patterns.iter().any(|pattern| pattern.value == value && pattern.term.as_var().is_none_or(is_guarded))
    }

    /// Whether the clause asks anything of the arguments of the compound term in `value`.
    pub fn asks_more_of(&self, value: Value) -> bool {
        let mut inner = self
            .patterns
            .iter()
            .filter(|pattern| pattern.parent.is_some_and(|parent| self.patterns[parent].value == value));
        !self.guards.is_empty() || inner.any(|pattern| pattern.term.as_var().is_none())
    }

    /// What is left to do in a version of the clause.
    pub fn entry(&self, leaf: &Leaf, paths: &Paths, level: Option<Value>) -> Entry<'a> {
        let mut entry = Entry::plain(self.clause, level);
        let wide = entry.equations.split_off(self.clause.head.len().min(MAX_PATTERNS));
        entry.equations.clear();
        for (index, pattern) in self.patterns.iter().enumerate() {
            let source = match (paths.origins.get(&pattern.value), pattern.alias) {
                _ if leaf.matched >> index & 1 == 1 => continue,
                (_, Some(alias)) if !self.is_open(pattern, leaf.matched) => Source::Term(alias),
                _ if !self.is_open(pattern, leaf.matched) => continue,
                _ if leaf.output == Some(index as u8) => Source::Unbound(pattern.value),
                (Some(&(parent, word)), _) if leaf.loaded >> index & 1 == 0 => Source::Field(parent, word),
                _ => Source::Value(pattern.value),
            };
            entry.equations.push((source, pattern.term));
        }
        entry.equations.extend(wide);
        let proved = self.guards.iter().enumerate().filter(|(index, _)| leaf.proved >> index & 1 == 1);
        entry.settled =
            std::iter::once(0..self.unifications).chain(proved.map(|(_, guard)| guard.goals.clone())).collect();
        entry
    }
}
