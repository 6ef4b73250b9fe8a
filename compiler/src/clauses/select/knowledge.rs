//! The tests of the decision tree, and what their outcomes tell about the arguments.
//!
//! A part of an argument is known by the value that holds it, which is the same all over the tree.

use std::rc::Rc;

use smallvec::SmallVec;
use tain_vm::code::types;
use tain_vm::{Cell, Functor};

use crate::clauses::goals::{ANY_ORDER, EQUAL, mirrored};
use crate::clauses::ir::Value;
use crate::clauses::lower::Operand;
use crate::term::{Kind, Term, Var};

/// What a term that is no variable starts with.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Key {
    Cell(Cell),
    Functor(Functor),
}

impl Key {
    pub fn of(term: Term) -> Option<Key> {
        match term.kind {
            Kind::Immediate(cell) => Some(Key::Cell(cell)),
            Kind::Compound(name, arguments) => Some(Key::Functor(Functor::new(name, arguments.len()))),
            Kind::Var(_) | Kind::Boxed(_) => None,
        }
    }

    pub fn types(self) -> u32 {
        match self {
            Key::Cell(cell) => types::of(cell, |cell| cell),
            Key::Functor(Functor::LIST) => types::LIST,
            Key::Functor(_) => types::STRUCTURE,
        }
    }
}

/// Each has an outcome for yes and one for no, and some have more.
#[derive(Clone, Debug)]
pub enum Test {
    /// One outcome for each key, then one for any other term and one for a variable.
    Keys(Value, Vec<Key>),
    Type(Value, u32),
    /// The third outcome is for terms that may or may not unify.
    Same(Value, Operand),
    /// The third outcome is for operands that are not both ordered numbers.
    Compare(Operand, Operand, u32),
    Order(Operand, Operand, u32),
    /// A guard as it is written, with the values of its variables.
    Guard {
        row: u32,
        guard: usize,
        values: Vec<(Var, Value)>,
    },
}

impl Test {
    pub fn outcomes(&self) -> usize {
        match self {
            Test::Keys(_, keys) => keys.len() + 2,
            Test::Same(..) | Test::Compare(..) => 3,
            _ => 2,
        }
    }

    pub fn values(&self) -> SmallVec<[Value; 4]> {
        let operands = match *self {
            Test::Keys(value, _) | Test::Type(value, _) => [Operand::Value(value); 2],
            Test::Same(a, b) => [Operand::Value(a), b],
            Test::Compare(a, b, _) | Test::Order(a, b, _) => [a, b],
            Test::Guard { ref values, .. } => return values.iter().map(|&(_, value)| value).collect(),
        };
        operands
            .into_iter()
            .filter_map(|operand| if let Operand::Value(value) = operand { Some(value) } else { None })
            .collect()
    }
}

/// What is known of one part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fact {
    pub types: u32,
    /// A test for this key has succeeded, and left the value dereferenced.
    pub key: Option<Key>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    /// The order of two numbers, or [`UNORDERED`].
    Numeric,
    Standard,
    /// Whether two terms unify: [`SAME`], [`CLASH`] or [`UNSURE`].
    Unifiable,
}

/// From this much doubt on, only the tests that index are worth their code.
pub const MUCH_DOUBT: u32 = 2;

pub const UNORDERED: u32 = 8;
pub const SAME: u32 = EQUAL;
pub const CLASH: u32 = 16;
pub const UNSURE: u32 = 32;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Knowledge {
    /// The parts that have been loaded and looked at.
    facts: Vec<(Value, Fact)>,
    /// Keys that a part is known not to have.
    excluded: Vec<(Value, Rc<[Key]>)>,
    relations: Vec<(Relation, Operand, Operand, u32)>,
    guards: Vec<(u32, usize, bool)>,
    /// Grows with each test that has told little, and so with how unusual such arguments are likely to be.
    pub doubt: u32,
}

impl Knowledge {
    pub fn is_loaded(&self, value: Value) -> bool {
        self.facts.iter().any(|&(known, _)| known == value)
    }

    pub fn fact(&self, value: Value) -> Fact {
        let found = self.facts.iter().find(|&&(known, _)| known == value);
        found.map_or(Fact { types: types::ANY, key: None }, |&(_, fact)| fact)
    }

    fn fact_mut(&mut self, value: Value) -> &mut Fact {
        let position = self.facts.iter().position(|&(known, _)| known == value).unwrap_or_else(|| {
            self.facts.push((value, self.fact(value)));
            self.facts.len() - 1
        });
        &mut self.facts[position].1
    }

    pub fn types(&self, operand: Operand) -> u32 {
        match operand {
            Operand::Value(value) => self.fact(value).types,
            Operand::Constant(cell) => Key::Cell(cell).types(),
        }
    }

    pub fn is(&self, value: Value, types: u32) -> bool {
        self.fact(value).types & !types == 0
    }

    /// Whether a part is known to be no variable, and not to have `key`.
    pub fn clashes(&self, value: Value, key: Key) -> bool {
        match self.fact(value) {
            Fact { key: Some(known), .. } => known != key,
            Fact { types, .. } => {
                types & (types::VAR | key.types()) == 0
                    || self.excluded.iter().any(|(part, keys)| *part == value && keys.contains(&key))
            }
        }
    }

    /// A constant in place of a part that is known to be one.
    pub fn resolve(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Value(value) if let Some(Key::Cell(cell)) = self.fact(value).key => Operand::Constant(cell),
            _ => operand,
        }
    }

    /// The set of ways in which two operands may be related.
    pub fn relation(&self, kind: Relation, a: Operand, b: Operand) -> u32 {
        let recorded = |kind| {
            let known = self.relations.iter().filter(|relation| relation.0 == kind);
            known.fold(u32::MAX, |set, &(_, left, right, found)| match (left, right) {
                pair if pair == (a, b) => set & found,
                pair if pair == (b, a) => set & mirrored(found),
                _ => set,
            })
        };
        let (a, b) = (self.resolve(a), self.resolve(b));
        if let (Some(a), Some(b), Relation::Numeric | Relation::Standard) = (a.as_int(), b.as_int(), kind) {
            return 1 << (a.cmp(&b) as i32 + 1);
        }
        let is_same = a == b || recorded(Relation::Standard) == EQUAL || recorded(Relation::Unifiable) == SAME;
        let clashes = recorded(Relation::Unifiable) == CLASH || self.operands_clash(a, b) || self.operands_clash(b, a);
        let is_different = clashes || self.types(a) & self.types(b) == 0;
        match kind {
            Relation::Numeric => recorded(kind) & (ANY_ORDER | UNORDERED),
            _ if is_same => SAME,
            Relation::Standard => recorded(kind) & if is_different { ANY_ORDER ^ EQUAL } else { ANY_ORDER },
            Relation::Unifiable if clashes => CLASH,
            Relation::Unifiable
                if is_different && (self.types(a) & types::NONVAR == 0 || self.types(b) & types::NONVAR == 0) =>
            {
                UNSURE
            }
            Relation::Unifiable => recorded(kind) & (SAME | CLASH | UNSURE),
        }
    }

    fn operands_clash(&self, a: Operand, b: Operand) -> bool {
        match (a, b) {
            (Operand::Constant(a), Operand::Constant(b)) => a != b,
            (Operand::Value(a), Operand::Constant(b)) => self.clashes(a, Key::Cell(b)),
            (Operand::Value(a), Operand::Value(b)) => {
                self.fact(a).key.zip(self.fact(b).key).is_some_and(|(a, b)| a != b)
            }
            _ => false,
        }
    }

    pub fn guard(&self, row: u32, guard: usize) -> Option<bool> {
        self.guards.iter().find(|known| (known.0, known.1) == (row, guard)).map(|known| known.2)
    }

    /// What is known after `test` has had the outcome with this number.
    pub fn after(&self, test: &Test, outcome: usize) -> Knowledge {
        let mut next = self.clone();
        test.values().into_iter().for_each(|value| _ = next.fact_mut(value));
        let split = |set: u32, all: u32| if outcome == 0 { set } else { all ^ set };
        match *test {
            Test::Keys(value, ref keys) => match keys.get(outcome) {
                Some(&key) => *next.fact_mut(value) = Fact { types: key.types(), key: Some(key) },
                None if outcome > keys.len() => next.fact_mut(value).types &= types::VAR,
                None => {
                    next.fact_mut(value).types &= types::NONVAR;
                    next.excluded.push((value, keys[..].into()));
                }
            },
            Test::Type(value, set) => next.fact_mut(value).types &= split(set, types::ANY),
            Test::Same(a, b) => {
                next.relations.push((Relation::Unifiable, Operand::Value(a), b, [SAME, CLASH, UNSURE][outcome]))
            }
            Test::Compare(a, b, _) if outcome == 2 => next.relations.push((Relation::Numeric, a, b, UNORDERED)),
            Test::Compare(a, b, orders) => {
                next.relations.push((Relation::Numeric, a, b, split(orders, ANY_ORDER)));
                test.values().into_iter().for_each(|value| next.fact_mut(value).types &= types::NUMBER);
            }
            Test::Order(a, b, orders) => next.relations.push((Relation::Standard, a, b, split(orders, ANY_ORDER))),
            Test::Guard { row, guard, .. } => next.guards.push((row, guard, outcome == 0)),
        }
        next.doubt += match *test {
            Test::Keys(_, ref keys) => u32::from(outcome > keys.len()),
            Test::Type(_, types::PLAIN) => u32::from(outcome == 1),
            Test::Same(..) => u32::from(outcome == 2),
            Test::Compare(..) if outcome == 2 => MUCH_DOUBT,
            _ => 0,
        };
        next
    }

    /// Forgets what is known of the parts that do not matter any more, and says whether there were any.
    pub fn forget(&mut self, matters: impl Fn(Value) -> bool, is_used: impl Fn(Value) -> bool) -> bool {
        let count = |known: &Knowledge| known.facts.len() + known.relations.len();
        let before = count(self);
        let is_used = |operand| !matches!(operand, Operand::Value(value) if !is_used(value));
        self.relations.retain(|&(_, a, b, _)| is_used(a) && is_used(b));
        let is_related = |value| self.relations.iter().any(|&(_, a, b, _)| [a, b].contains(&Operand::Value(value)));
        self.facts.retain(|&(value, fact)| {
            matters(value) || is_related(value) || (fact.types & types::NONVAR == 0 && is_used(Operand::Value(value)))
        });
        self.excluded.retain(|&(value, _)| self.facts.iter().any(|&(known, _)| known == value));
        count(self) < before
    }

    /// Whether no arguments are like this.
    pub fn is_absurd(&self) -> bool {
        self.facts.iter().any(|(_, fact)| fact.types == 0)
    }
}
