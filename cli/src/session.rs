//! One engine for the length of a command: its limits, the loading of its files, and the flushing of its output.

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;
use std::thread;
use std::time::Duration;

use tain_runtime::internal::Source;
use tain_runtime::{Engine, Error};

use crate::options::{Files, Limits};
use crate::progress::Progress;
use crate::stop::{Outcome, Stop};
use crate::{input, report};

/// How long a run that is past its time limit gets to notice, before the process is ended under it.
const GRACE: Duration = Duration::from_secs(1);

pub struct Session {
    pub engine: Engine,
    /// Whether a long load says so on a terminal.
    pub show_progress: bool,
}

impl Session {
    /// Runs `command` on a new engine under `limits`, then shows the warnings that are left and flushes all output.
    pub fn run(limits: &Limits, command: impl FnOnce(&mut Session) -> Outcome) -> Outcome {
        let engine = limits.memory_limit.map_or_else(Engine::new, Engine::with_memory_limit)?;
        let mut session = Session { engine, show_progress: false };
        session.engine.collect_always(limits.collect_always);
        if let Some(limit) = limits.timeout {
            session.engine.set_input(input::interruptible());
            session.end_after(limit)?;
        }
        let outcome = command(&mut session);
        let flushed = session.engine.flush();
        report::gathered(&mut session.engine);
        // The process is about to end, which frees a big program much faster than its destructors would.
        std::mem::forget(session);
        match outcome {
            Ok(()) | Err(Stop::Failed | Stop::Engine(Error::Halted(0))) => flushed.map_err(Stop::from).and(outcome),
            Err(stop) => Err(stop),
        }
    }

    fn end_after(&self, limit: Duration) -> Outcome {
        let interrupter = self.engine.interrupter();
        thread::Builder::new().stack_size(256 << 10).spawn(move || {
            thread::sleep(limit);
            interrupter.time_out();
            // A write that blocks, or one operation on huge integers, never looks at the signal.
            thread::sleep(GRACE);
            std::process::exit(Stop::Engine(Error::TimedOut).report());
        })?;
        Ok(())
    }

    /// Sets the `argv` flag to the program's name and `arguments`.
    pub fn set_arguments(&mut self, files: &Files, arguments: &[OsString]) {
        let name = files.paths.first().map_or("tain".as_ref(), |path| path.as_os_str());
        let words = std::iter::once(name).chain(arguments.iter().map(OsString::as_os_str));
        self.engine.set_arguments(words.map(|word| word.to_string_lossy().into_owned()).collect());
    }

    /// Loads all of `files`, showing every warning and error. Their `initialization` goals are left pending.
    pub fn load(&mut self, files: &Files) -> Outcome {
        let mut errors = Vec::new();
        for path in &files.paths {
            match self.load_one(path, files.dialect.as_deref()) {
                Err(Stop::Engine(Error::Load(diagnostics))) => errors.extend(diagnostics),
                outcome => outcome.inspect_err(|_| errors.iter().for_each(report::diagnostic))?,
            }
            report::gathered(&mut self.engine);
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::Load(errors).into()) }
    }

    pub fn load_one(&mut self, path: &Path, dialect: Option<&str>) -> Outcome {
        if path != Path::new("-") {
            let _progress = self.show_progress.then(|| Progress::new(format!("loading {}", path.display())));
            return Ok(self.engine.load(Source::File(path), dialect)?);
        }
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map_err(|error| Stop::io("read", "standard input", &error))?;
        Ok(self.engine.load(Source::Bytes("<stdin>", bytes), dialect)?)
    }

    /// Runs the pending `initialization` goals.
    pub fn initialize(&mut self) -> Outcome {
        let outcome = self.engine.initialize();
        report::gathered(&mut self.engine);
        Ok(outcome?)
    }

    /// Does what `tain run` does once the files are loaded.
    pub fn start(&mut self, goal: Option<&str>) -> Outcome {
        Ok(self.engine.run_program(goal)?)
    }
}
