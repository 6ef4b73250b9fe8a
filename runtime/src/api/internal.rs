//! Internal: what the `tain` command needs beyond the public interface. Any release may change it.

use std::path::Path;

pub use tain_compiler::syntax::ClauseScanner;
use tain_vm::atom;

use super::answers::Answers;
use super::engine::Engine;
use super::error::Error;
pub use super::inspect::halted_load;
pub use crate::check::{Options as CheckOptions, Report};
use crate::disassemble::disassemble;
pub use crate::explain::{ProofStep, Reason};
use crate::profiler::{self, Level, Profile};
use crate::value::Value;

/// A finished profile, and its table.
pub mod profile {
    pub use crate::profiler::{ClauseRow, Counts, Kind, Level, Place, Profile, Row, Table};
}

/// Where a program comes from. All but a file have a name for diagnostics.
pub enum Source<'s> {
    /// A source or an image.
    File(&'s Path),
    /// A source.
    Text(&'s str, &'s str),
    /// A source in any encoding, or an image.
    Bytes(&'s str, Vec<u8>),
}

/// How much of each answer is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only that there is one.
    Nothing,
    /// Only its wording, which a cyclic term has too.
    Text,
    /// Its wording and its values.
    Values,
}

#[doc(hidden)]
impl Engine {
    /// Sets the `argv` flag.
    pub fn set_arguments(&mut self, words: Vec<String>) {
        self.driver.state.flags.argv = words;
    }

    /// Collects garbage at every call.
    pub fn collect_always(&mut self, is_on: bool) {
        self.driver.machine.collect_always(is_on);
    }

    /// From now on tables every predicate that can call itself, through reflection or not.
    pub fn search_completely(&mut self) -> Result<(), Error> {
        self.call(&"$search_completely".into()).map(drop)
    }

    /// Runs the pending `initialization` goals, then `goal` once; with neither, `main/0` if there is one.
    pub fn run_program(&mut self, goal: Option<&str>) -> Result<(), Error> {
        let has_succeeded = match goal {
            Some(goal) => {
                self.initialize()?;
                self.open(goal, &[], Detail::Nothing)?.next().transpose()?.is_some()
            }
            None => self.call(&Value::compound("$start", [Value::Variable(0)]))?.is_some(),
        };
        if has_succeeded { Ok(()) } else { Err(self.failure(format!("the goal failed: {}", goal.unwrap_or("main")))) }
    }

    /// The files that have been read, included ones too.
    pub fn source_files(&self) -> impl Iterator<Item = &Path> {
        self.driver.state.program.sources.paths()
    }

    /// The names of the predicates that a query can call, sorted.
    pub fn predicate_names(&mut self) -> Vec<String> {
        let indicators = self.driver.state.program.visible_names(&self.driver.machine, atom::USER);
        let mut names: Vec<_> = indicators.into_iter().map(|(name, _)| name).collect();
        names.sort();
        names.dedup();
        names
    }

    /// The bytecode of the program, or of the predicate with this name and arity. It is empty if there is none.
    pub fn disassemble(&mut self, only: Option<(&str, usize)>) -> Result<String, Error> {
        disassemble(&mut self.driver.machine, &mut self.driver.state, only).map_err(Error::from_fault)
    }

    /// Begins to profile all that the engine does.
    pub fn start_profile(&mut self, level: Level) -> Result<(), Error> {
        profiler::start(&mut self.driver.machine, &mut self.driver.state, level)?;
        self.call(&"$recompile".into()).map(drop)
    }

    pub fn finish_profile(&mut self) -> Profile {
        profiler::finish(&mut self.driver.machine, &mut self.driver.state)
    }

    /// A search for the end of a query in the current dialect.
    pub fn clause_scanner(&self) -> ClauseScanner {
        ClauseScanner::new(self.driver.state.syntax.dialect, 0)
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.driver.state.streams.flush_all().map_err(Error::from_fault)
    }

    /// Writes `text` to `user_output` at once.
    pub fn print(&mut self, text: &str) -> Result<(), Error> {
        self.driver.state.streams.write_output(text).map_err(Error::from_fault)?;
        self.flush()
    }

    /// Like [`Engine::print`], but first ends any line that the program has left open.
    pub fn print_on_new_line(&mut self, text: &str) -> Result<(), Error> {
        self.driver.state.streams.start_line().map_err(Error::from_fault)?;
        self.print(text)
    }

    /// The next line of standard input that the program has not read.
    pub fn read_line(&mut self) -> Result<Option<String>, Error> {
        self.driver.state.streams.read_standard_line(&self.driver.machine).map_err(Error::from_fault)
    }

    /// Makes the standard streams the current ones.
    pub fn restore_streams(&mut self) {
        self.driver.state.streams.reset_current();
    }
}

#[doc(hidden)]
impl Answers<'_> {
    /// The engine, for its streams and diagnostics. No goal may be run on it.
    pub fn engine(&mut self) -> &mut Engine {
        self.run.engine
    }

    /// Whether it is already known that there are no more answers.
    pub fn is_finished(&self) -> bool {
        self.run.is_finished
    }
}
