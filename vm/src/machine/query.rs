//! Queries. Each rests on a choicepoint that keeps its terms, which neither failure nor an exception gets past.

use super::Machine;
use super::frames::level;
use crate::term::error::Result;
use crate::term::{Cell, Record};

/// An open query. They close in the reverse of the order in which they opened.
#[derive(Debug)]
pub struct Query {
    b: usize,
}

impl Machine {
    /// Prepares to run the first root of `terms` in the library's module. The others are kept for [`Machine::root`].
    pub fn open(&mut self, terms: &Record) -> Result<Query> {
        self.reconsider_memory();
        let roots = self.heap.paste(terms)?;
        let roots: Vec<_> = (1..terms.root_count()).chain([0]).map(|index| roots.get(&self.heap, index)).collect();
        let (&goal, kept) = roots.split_last().expect("the goal is there");
        let kept = self.heap.new_compound(crate::term::atom::QUERY, &[&[goal], kept].concat())?;
        self.cp = self.stubs.answer;
        self.push_choice(self.stubs.exhausted, 0, &[kept])?;
        self.site = self.stubs.call;
        self.continue_with(goal);
        Ok(Query { b: self.b })
    }

    /// One of the query's terms, as its bindings stand.
    pub fn root(&self, query: &Query, index: usize) -> Cell {
        self.heap.arg(self.heap.open(self.saved(query.b)[0]), index)
    }

    /// Whether the query's last answer has left no alternative.
    pub fn is_finished(&self, query: &Query) -> bool {
        let mut open = self.choicepoints().take_while(|&b| b > query.b);
        open.all(|b| [self.stubs.discard, self.stubs.catch].contains(&self.alternative_of(b)))
    }

    /// Prepares to run the cleanups that the query still has, and says whether there are any.
    pub fn abandon(&mut self, query: &Query) -> bool {
        self.heap.woken.clear();
        self.set(0, level(query.b));
        (self.pc, self.cp) = (self.stubs.close, self.stubs.answer);
        self.cleanup > query.b
    }

    /// Undoes all that backtracking would.
    pub fn close(&mut self, query: Query) {
        while self.cleanup > query.b {
            self.pop_cleanup();
        }
        self.heap.woken.clear();
        self.cut_to(query.b);
        self.restore_choice();
        self.drop_bags(query.b);
        self.pop_choice();
        self.pc = self.stubs.fail;
        self.reconsider_memory();
    }
}
