//! A finished profile, as plain data that no longer needs its engine.
//!
//! Rows, stacks and sources refer to each other by position. A stack comes after its parent.

use std::sync::Arc;
use std::time::Duration;

pub use tain_vm::profile::Counts;

/// Where the time and the memory of one run went.
#[derive(Default)]
pub struct Profile {
    /// The processor time of the run.
    pub seconds: f64,
    /// Whether the rows have counts, and not only times.
    pub is_counted: bool,
    /// The most costly first.
    pub rows: Vec<Row>,
    pub stacks: Vec<Stack>,
    /// In the order in which they were taken.
    pub samples: Vec<Sample>,
    pub sources: Vec<Source>,
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: Duration,
    /// The name of each area of memory, and the most bytes that it was seen to hold.
    pub peaks: Vec<(&'static str, usize)>,
    /// How often each instruction ran, the most frequent first.
    pub opcodes: Vec<(&'static str, u64)>,
    /// How often each instruction ran right after another.
    pub opcode_pairs: Vec<([&'static str; 2], u64)>,
}

/// What a row stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Kind {
    Predicate,
    Library,
    Builtin,
    SolveRule,
    Principle,
    Reflective,
    /// The waking of constraints.
    Waking,
    /// The collector, the loader and the like.
    System,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["predicate", "library", "builtin", "solve_rule", "principle", "reflective", "waking", "system"][self as usize]
    }
}

pub struct Row {
    /// It holds no control character.
    pub name: String,
    pub kind: Kind,
    pub place: Option<Place>,
    pub counts: Counts,
    pub self_seconds: f64,
    pub total_seconds: f64,
    pub clauses: Vec<ClauseRow>,
    /// Other rows, with the time that this one was active under each, the longest first.
    pub callers: Vec<(usize, f64)>,
    /// Other rows, with the time that each was active under this one, the longest first.
    pub callees: Vec<(usize, f64)>,
}

pub struct ClauseRow {
    /// Its position in its predicate, from 1, unless it has been erased or is one of reflection's.
    pub number: Option<usize>,
    pub place: Option<Place>,
    pub counts: Counts,
    pub self_seconds: f64,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub source: usize,
    pub line: u32,
}

pub struct Source {
    pub name: String,
    pub text: Option<Arc<String>>,
}

/// A row, called by the stack `parent`.
#[derive(Clone, Copy)]
pub struct Stack {
    pub parent: Option<usize>,
    pub row: usize,
    /// The time of the samples that had exactly this stack.
    pub seconds: f64,
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub stack: usize,
    pub seconds: f64,
}

impl Profile {
    /// The rows of a stack, innermost first.
    pub fn frames(&self, stack: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(stack), |&inner| self.stacks[inner].parent).map(|stack| self.stacks[stack].row)
    }

    /// `file:line`, without any control character that the file's name has.
    pub fn place_text(&self, place: Place) -> String {
        format!("{}:{}", self.sources[place.source].name.replace(char::is_control, "?"), place.line)
    }
}
