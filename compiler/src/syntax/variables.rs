//! The variables of the clause being read.

use crate::term::{Span, Var};
use bumpalo::Bump;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A variable as the source has it.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    /// `_` if it is anonymous. In `reflective`, a name keeps its `#` or `$`.
    pub name: &'a str,
    pub occurrences: u32,
    /// Its first occurrence.
    pub span: Span,
}

impl Variable<'_> {
    pub fn is_anonymous(&self) -> bool {
        is_anonymous(self.name)
    }

    /// Whether it occurs once, and its name does not say that this is meant.
    pub fn is_singleton(&self) -> bool {
        self.occurrences == 1 && !self.name.trim_start_matches(['#', '$']).starts_with('_')
    }
}

pub(super) fn is_anonymous(name: &str) -> bool {
    matches!(name, "_" | "#_" | "$_")
}

/// How many variables are searched one by one, which for most clauses is faster than hashing.
const SEARCHED: usize = 12;

#[derive(Default)]
pub(super) struct Variables<'a> {
    all: SmallVec<[Variable<'a>; SEARCHED]>,
    later: FxHashMap<&'a str, usize>,
}

impl<'a> Variables<'a> {
    /// Notes one occurrence of `name`.
    pub fn occur(&mut self, arena: &'a Bump, name: &str, span: Span) -> Var {
        let named = !is_anonymous(name);
        if named {
            let early = self.all.iter().take(SEARCHED).position(|variable| variable.name == name);
            if let Some(index) = early.or_else(|| self.later.get(name).copied()) {
                self.all[index].occurrences += 1;
                return Var(index as u32);
            }
        }
        let (index, name) = (self.all.len(), &*arena.alloc_str(name));
        if named && index >= SEARCHED {
            self.later.insert(name, index);
        }
        self.all.push(Variable { name, occurrences: 1, span });
        Var(index as u32)
    }

    pub fn finish(&self, arena: &'a Bump) -> &'a [Variable<'a>] {
        arena.alloc_slice_copy(&self.all)
    }
}
