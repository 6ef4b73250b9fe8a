//! From addresses in code back to predicates and clauses.

use super::pc::Pc;
use super::{ClauseId, Machine, PredId};
use crate::code::SELECTION;

/// The most calls that a backtrace holds.
const DEPTH: usize = 32;

/// A place in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Site {
    /// The predicate that stores the clause.
    pub predicate: PredId,
    pub clause: Option<ClauseId>,
    /// The clause's position among those that were compiled with it, from 0.
    pub number: Option<u32>,
}

impl Machine {
    pub(super) fn site_at(&self, pc: Pc) -> Option<Site> {
        let (start, unit) = self.units.find(pc)?;
        let after = unit.pieces.partition_point(|&(offset, _)| offset as usize <= pc.0 - start.0);
        let number = unit.pieces.get(after.saturating_sub(1)).map(|&(_, number)| number & !SELECTION);
        let clause = number.and_then(|number| unit.owner.clauses.get(number as usize)).copied();
        Some(Site { predicate: unit.owner.predicate?, clause, number })
    }

    /// `site`, and an address in each call that has yet to return, from the environment and continuation given.
    pub(super) fn trace(&self, site: Pc, (e, cp): (usize, Pc)) -> Vec<Pc> {
        std::iter::once(site).chain(self.frames(e, cp).take(DEPTH).map(|(_, pc)| Pc(pc.0 - 1))).collect()
    }
}
