//! One goal on the driver, from its opening to its closing, under the engine's time limit.
//!
//! Whenever control goes back to the host, the timer is stopped and all output is flushed.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tain_vm::{Cell, Machine, Signal};

use super::engine::Engine;
use super::error::{Error, Exception};
use super::signals::Timer;
use crate::driver::{Driver, Query, Step, Uncaught};
use crate::value::{Value, from_heap, to_heap};

/// Dropping it discards the goal's choicepoints and runs its cleanup handlers.
pub(super) struct Run<'e> {
    pub engine: &'e mut Engine,
    /// Only `drop` takes it.
    query: Option<Query>,
    time_left: Option<Duration>,
    pub is_finished: bool,
}

impl Engine {
    /// Opens the goal that is the first of the terms that `build` makes; the others can be read after each answer.
    pub(super) fn start(
        &mut self,
        build: impl FnOnce(&mut Machine) -> tain_vm::Result<Vec<Cell>>,
    ) -> Result<Run<'_>, Error> {
        let record = scratch(&mut self.driver.machine, |machine| {
            let roots = build(machine)?;
            machine.heap.capture(&roots, false)
        });
        let query = record.and_then(|record| self.driver.open(&record)).map_err(Error::from_fault)?;
        Ok(Run { time_left: self.time_limit, engine: self, query: Some(query), is_finished: false })
    }

    /// Runs a goal of the library's module once. If it succeeds, gives what its variable number 0 is then.
    pub(crate) fn call(&mut self, goal: &Value) -> Result<Option<Value>, Error> {
        let mut run = self.start(|machine| {
            let mut variables = FxHashMap::default();
            Ok(vec![to_heap(machine, goal, &mut variables)?, to_heap(machine, &Value::Variable(0), &mut variables)?])
        })?;
        if !run.advance()? {
            return Ok(None);
        }
        let result = run.root(1);
        Ok(run.values(&[result])?.pop())
    }
}

/// Does `work`, and frees whatever it built on the heap.
fn scratch<T>(machine: &mut Machine, work: impl FnOnce(&mut Machine) -> T) -> T {
    let mark = machine.heap.mark();
    let result = work(machine);
    machine.heap.undo(mark);
    result
}

impl Run<'_> {
    /// Looks for the next answer, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        let Some(query) = self.query.as_mut().filter(|_| !self.is_finished) else { return Ok(false) };
        self.is_finished = true;
        let step = timed(self.engine, &mut self.time_left, |driver| driver.next(query))?;
        let flushed = self.engine.flush();
        match step {
            Step::Answer { last } => flushed.map(|()| self.is_finished = last).map(|()| true),
            Step::Failed => flushed.map(|()| false),
            Step::Raised(uncaught) => Err(exception(&mut self.engine.driver.machine, uncaught)),
            // Output that was lost must not pass for success.
            Step::Halted(0) => flushed.and(Err(Error::Halted(0))),
            Step::Halted(status) => Err(Error::Halted(status)),
            Step::Signalled(Signal::Timeout) => Err(Error::TimedOut),
            Step::Signalled(_) => Err(Error::Interrupted),
        }
    }

    pub fn root(&self, index: usize) -> Cell {
        self.engine.driver.root(self.query.as_ref().expect("the query is open"), index)
    }

    pub fn values(&mut self, cells: &[Cell]) -> Result<Vec<Value>, Error> {
        Ok(from_heap(&mut self.engine.driver.machine, cells).map_err(Error::from_fault)?.0)
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        let Some(query) = self.query.take() else { return };
        // A cleanup handler may loop, so it is timed too; it gets a full allowance, as the goal may have used its own.
        let mut time_left = self.engine.time_limit;
        let _ = timed(self.engine, &mut time_left, |driver| driver.close(query));
        let _ = self.engine.flush();
    }
}

/// Does `work`, taking its time from `time_left`, and raises the timeout signal if that runs out.
fn timed<T>(
    engine: &mut Engine,
    time_left: &mut Option<Duration>,
    work: impl FnOnce(&mut Driver) -> T,
) -> Result<T, Error> {
    let Some(deadline) = time_left.and_then(|left| Instant::now().checked_add(left)) else {
        return Ok(work(&mut engine.driver));
    };
    let timer = match &mut engine.timer {
        Some(timer) => timer,
        none => none.insert(Timer::new(engine.driver.machine.signals())?),
    };
    timer.start(deadline);
    let result = work(&mut engine.driver);
    timer.stop();
    *time_left = Some(deadline.saturating_duration_since(Instant::now()));
    Ok(result)
}

fn exception(machine: &mut Machine, Uncaught { ball, diagnostic }: Uncaught) -> Error {
    let values =
        scratch(machine, |machine| machine.heap.paste_term(&ball).and_then(|ball| from_heap(machine, &[ball])));
    Error::Exception(Box::new(Exception { ball: values.ok().and_then(|(mut values, _)| values.pop()), diagnostic }))
}
