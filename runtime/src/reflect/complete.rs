//! Complete search: a predicate is tabled when its plan is made, if solve rules apply to it or it can call itself.
//!
//! A change that could close a cycle drops the plans that rest on the call graph, so the choice is made again.

use tain_compiler::reflect::Role;
use tain_vm::{PredId, Result, atom};

use super::{Editor, Key};

impl Editor<'_> {
    /// Whether the host has asked for complete search, or a module with solve rules has tabled `solve/1`.
    pub fn is_search_complete(&self) -> bool {
        let solve = |&(module, _): &(_, _)| self.machine.find_predicate(module, self.reflection.solve);
        self.reflection.is_complete
            || self.reflection.solving.iter().filter_map(solve).any(|pred| self.program[pred].is_tabled)
    }

    pub fn search_completely(&mut self) {
        self.reflection.is_complete = true;
        self.follow_completeness();
    }

    /// Follows a `table` declaration.
    pub fn follow_tabling(&mut self, key: Key) {
        self.drop_plan(key);
        if key.1 == self.reflection.solve {
            self.follow_completeness();
        }
    }

    /// Under complete search, has every predicate planned at its next call.
    pub fn follow_completeness(&mut self) {
        if self.is_search_complete() {
            self.reflection.is_watching = true;
            self.drop_plans();
            self.invalidate_modules(|module| module != atom::LIBRARY);
        }
    }

    /// Tables `pred` if complete search needs it. It is the predicate `key` or, with a `role`, serves it.
    pub fn table_if_needed(&mut self, pred: PredId, key: Key, role: Option<Role>) -> Result<()> {
        let is_needed = self.is_search_complete()
            && !crate::program::is_object_unit(self.machine, key.0)
            && match role {
                None => self.rules(key)?.can_apply || self.clauses_can_recur(key)?,
                Some(Role::Theory) => self.clauses_can_recur(key)?,
                // Where the predicate itself is tabled, this role calls it.
                Some(Role::Solve) => self.own(key).is_none() && self.rules(key)?.can_apply,
                Some(_) => false,
            };
        if is_needed && !self.program[pred].is_tabled {
            self.program.table(self.machine, pred)?;
            self.program[pred].is_tabled_for_search = true;
        }
        Ok(())
    }
}
