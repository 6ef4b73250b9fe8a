//! Clocks, memory figures and the random generator's seed.

use std::time::{Duration, Instant, SystemTime};

use tain_vm::arith::{Random, cpu_time, to_float};
use tain_vm::{Error, Result};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("get_time", 1, get_time),
    ("sleep", 1, sleep),
    ("garbage_collect", 0, garbage_collect),
    ("$statistic", 2, statistic),
    ("$random_seed", 2, random_seed),
];

/// `get_time(-Seconds)`: the time since 1970, as a float.
fn get_time(call: &mut Call) -> Outcome {
    call.unify(0, SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64())
}

fn duration(call: &Call, index: usize) -> Result<Duration> {
    let seconds =
        call.machine.heap.number(call.arg(index)).ok_or_else(|| Error::expected("number", call.arg(index)))?;
    Ok(Duration::try_from_secs_f64(to_float(&seconds)?.max(0.0)).unwrap_or(Duration::MAX))
}

/// `sleep(+Seconds)`: waits.
fn sleep(call: &mut Call) -> Outcome {
    let (duration, start) = (duration(call, 0)?, Instant::now());
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        call.machine.poll()?;
        std::thread::sleep(left.min(Duration::from_millis(10)));
    }
    Ok(true)
}

/// `garbage_collect`: collects the heap now.
fn garbage_collect(call: &mut Call) -> Outcome {
    call.machine.request_collection();
    Ok(true)
}

/// A figure in bytes, in seconds as a float, or a count.
fn statistic(call: &mut Call) -> Outcome {
    let figures = call.machine.statistics();
    let stacks = figures.environment_bytes + figures.choicepoint_bytes;
    match call.atom_text(0)? {
        "cputime" | "process_cputime" => call.unify(1, cpu_time().as_secs_f64()),
        "elapsed" => call.unify(1, call.machine.evaluator.elapsed().as_secs_f64()),
        "collection_time" => call.unify(1, figures.collection_time.as_secs_f64()),
        "collections" => call.unify(1, figures.collections as i64),
        "collected" => call.unify(1, figures.collected_bytes as i64),
        "globalused" => call.unify(1, figures.heap_bytes),
        "localused" => call.unify(1, stacks),
        "trailused" => call.unify(1, figures.trail_bytes),
        "heapused" => call.unify(1, figures.other_bytes),
        "stack" => call.unify(1, figures.heap_bytes + stacks + figures.trail_bytes),
        "free" => call.unify(1, call.machine.heap.room()),
        "atoms" => call.unify(1, call.machine.atoms.count()),
        _ => Ok(false),
    }
}

/// Gives the random generator's seed, and replaces it.
fn random_seed(call: &mut Call) -> Outcome {
    let is_old = call.unify(0, call.machine.evaluator.random.seed() as i64)?;
    call.machine.evaluator.random = Random::from_seed(call.integer(1)? as u64);
    Ok(is_old)
}
