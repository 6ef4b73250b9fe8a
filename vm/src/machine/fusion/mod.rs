//! Fused instructions: runs of instructions that share one handler, and so one dispatch.
//!
//! Fusing changes only the handler's address in the first instruction of a run. The others stay as they are, so a
//! branch into the middle, a general path, the collector and the verifier need to know nothing of it.

use std::sync::OnceLock;

use super::dispatch::Handler;
use crate::code::Op;

type Run = (&'static [Op], Handler);

/// A loop dispatches every instruction anyway, so only a threaded build has any.
#[cfg(not(threaded))]
static RUNS: &[Run] = &[];
#[cfg(threaded)]
use runs::RUNS;
#[cfg(threaded)]
mod runs;

/// The handler for the longest run that `ops` starts with.
pub(super) fn handler_for(ops: &[Op]) -> Option<Handler> {
    static SORTED: OnceLock<Vec<Run>> = OnceLock::new();
    let runs = SORTED.get_or_init(|| {
        let mut runs = RUNS.to_vec();
        runs.sort_unstable_by_key(|&(run, _)| run);
        runs
    });
    // Each run that `ops` starts with sorts before it, a longer one after a shorter.
    let before = runs[..runs.partition_point(|&(run, _)| run <= ops)].iter().rev();
    let mut near = before.take_while(|(run, _)| run.get(..2) == ops.get(..2));
    near.find(|(run, _)| ops.starts_with(run)).map(|&(_, handler)| handler)
}
