//! The profiler: starting and finishing a profile, and turning what the machine recorded into a report.

mod assemble;
mod helpers;
#[allow(missing_docs, reason = "only the command sees these")]
mod report;
mod rows;
#[allow(missing_docs, reason = "only the command sees these")]
mod table;

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

pub use report::{ClauseRow, Counts, Kind, Place, Profile, Row};
pub use table::Table;
use tain_vm::Machine;
pub use tain_vm::profile::Level;
use tain_vm::profile::Part;

use crate::call::{Builtin, Call, Outcome};
use crate::state::{Extension, State};
use crate::streams::system_error;

const INTERVAL: Duration = Duration::from_millis(1);

pub const TABLE: &[Builtin] = &[
    ("$start_profile", 0, start_profile),
    ("$print_profile", 0, print_profile),
    ("$program_begins", 0, program_begins),
];

#[derive(Default)]
struct Running {
    /// Dropping it ends the thread that asks for samples.
    _ticker: Option<Sender<()>>,
    /// How many of the samples were taken while the program was loaded, once that is over.
    loading_samples: Option<usize>,
}

impl Extension for Running {}

/// Begins a profile. Code that is linked already has no counts until `'$recompile'/0` has been called.
pub fn start(machine: &mut Machine, state: &mut State, level: Level) -> std::io::Result<()> {
    let ((ticker, dropped), signals) = (mpsc::channel(), machine.signals());
    std::thread::Builder::new().name("tain sampler".into()).stack_size(64 << 10).spawn(move || {
        while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            signals.request_sample();
        }
    })?;
    *state.extensions.get() = Running { _ticker: Some(ticker), loading_samples: None };
    machine.start_profile(level);
    Ok(())
}

pub fn finish(machine: &mut Machine, state: &mut State) -> Profile {
    let (loading_samples, level) = (
        std::mem::take(state.extensions.get::<Running>()).loading_samples.unwrap_or(usize::MAX),
        machine.profile_level(),
    );
    let recording = machine.finish_profile();
    Profile { is_counted: level >= Level::Counts, ..assemble::assemble(machine, state, recording, loading_samples) }
}

/// `'$start_profile'`: begins a profile, and fails if one is running.
fn start_profile(call: &mut Call) -> Outcome {
    if call.machine.profile_level() != Level::Off {
        return Ok(false);
    }
    start(call.machine, call.state, Level::Counts).map_err(|fault| system_error("start", "the profiler", &fault))?;
    call.state.extensions.get::<Running>().loading_samples = Some(0);
    Ok(true)
}

/// `'$print_profile'`: ends the profile, and writes its table to `user_output`.
fn print_profile(call: &mut Call) -> Outcome {
    let profile = finish(call.machine, call.state);
    let table = Table { profile: &profile, top: Table::USUAL_TOP, has_details: false };
    call.state.streams.start_line()?;
    call.state.streams.write_output(&table.to_string()).map(|()| true)
}

/// `'$program_begins'`: tells a profile that all it has recorded so far was the loading of the program.
///
/// The loader calls the library too. Those calls are forgotten, unless a directive has run the program among them.
fn program_begins(call: &mut Call) -> Outcome {
    let (machine, program) = (&mut *call.machine, &call.state.program);
    if machine.profile_level() == Level::Off || call.state.extensions.get::<Running>().loading_samples.is_some() {
        return Ok(true);
    }
    call.state.extensions.get::<Running>().loading_samples = Some(machine.sample_count());
    let is_programs = |pred| program[pred].has_clauses() && !program[pred].is_library;
    let has_run = |(part, counts): (Part, Counts)| {
        counts.calls > 0 && matches!(part, Part::Predicate(pred) | Part::Clause(pred, _) if is_programs(pred))
    };
    if !machine.profile_counts().any(has_run) {
        machine.forget_counts();
    }
    Ok(true)
}
