//! The engine as its host sees it: its limits, its streams and the predicates that the host gives it.

use std::io::{Read, Write};
use std::time::Duration;

use tain_vm::{Functor, atom};

use super::error::Error;
use super::signals::{Interrupter, Timer};
use crate::builtins::host::Host;
use crate::diagnostic::Diagnostic;
use crate::driver::Driver;
use crate::program::Kind;
use crate::value::Value;

const DEFAULT_MEMORY_LIMIT: usize = 1 << 30;

/// One Prolog system: a program, its flags and streams, and the machine that runs it.
///
/// Engines share nothing, and each can move to another thread.
///
/// ```
/// let mut engine = tain_runtime::Engine::new()?;
/// engine.load_text("double.pl", "double(X, Y) :- Y is 2 * X.")?;
/// let worker = std::thread::spawn(move || engine.once("double(21, Y)"));
/// assert_eq!(worker.join().unwrap()?.unwrap()["Y"].as_integer(), Some(42));
/// # Ok::<(), tain_runtime::Error>(())
/// ```
pub struct Engine {
    pub(crate) driver: Driver,
    pub(super) time_limit: Option<Duration>,
    /// Started when a time limit first applies, so that an engine without one has no thread.
    pub(super) timer: Option<Timer>,
}

impl Engine {
    /// An engine that holds only the library, may use 1 GB of memory, and has the process's standard streams.
    pub fn new() -> Result<Engine, Error> {
        Engine::with_memory_limit(DEFAULT_MEMORY_LIMIT)
    }

    /// Like [`Engine::new`], with at most `bytes` for terms, stacks, clauses and atoms together.
    ///
    /// Memory is taken only as it is needed. Passing the limit raises a `resource_error` that the program can catch.
    pub fn with_memory_limit(bytes: usize) -> Result<Engine, Error> {
        Ok(Engine { driver: Driver::new(bytes)?, time_limit: None, timer: None })
    }

    /// Limits each later load or query. The time that the host takes between two answers does not count.
    ///
    /// ```
    /// use tain_runtime::{Engine, Error};
    ///
    /// let mut engine = Engine::new()?;
    /// engine.set_time_limit(Some(std::time::Duration::from_millis(10)));
    /// assert!(matches!(engine.once("repeat, fail"), Err(Error::TimedOut)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// A handle with which any thread can stop this engine's work.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.driver.machine.signals())
    }

    /// Keeps the program, for good, from files, the environment and other processes: trying raises a
    /// `permission_error`. The host can still load files, and the program still has its standard streams.
    pub fn sandbox(&mut self) {
        self.driver.state.flags.sandboxed = true;
    }

    /// Makes `user_input` read from `reader`.
    pub fn set_input(&mut self, reader: impl Read + Send + 'static) {
        self.driver.state.streams.set_standard_input(Box::new(reader));
    }

    /// Makes `user_output` write to `writer`. All output is flushed whenever the engine returns to its host.
    pub fn set_output(&mut self, writer: impl Write + Send + 'static) {
        self.driver.state.streams.set_standard_output(Box::new(writer));
    }

    /// Makes `user_error` write to `writer`.
    pub fn set_error_output(&mut self, writer: impl Write + Send + 'static) {
        self.driver.state.streams.set_standard_error(Box::new(writer));
    }

    /// Defines the predicate `name` of `N` arguments in Rust. Registering it again replaces the function; it is an
    /// error if the program or the standard has such a predicate.
    ///
    /// The function gets the arguments of a call and gives its solutions, which are unified with the arguments one
    /// after another on backtracking. They are all taken at once, so there must be finitely many. An error `Formal`
    /// is thrown as `error(Formal, context(Name/N, _))`.
    ///
    /// ```
    /// use tain_runtime::{Engine, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// engine.register("shout", |[word, _]: [Value; 2]| match word.as_atom().map(str::to_uppercase) {
    ///     Some(loud) => Ok([[word, loud.into()]]),
    ///     None => Err(Value::compound("type_error", ["atom".into(), word])),
    /// })?;
    /// assert_eq!(engine.once("shout(hello, X)")?.unwrap().to_string(), "X = 'HELLO'");
    /// assert!(engine.once("shout(1, X)").is_err());
    /// # Ok::<(), tain_runtime::Error>(())
    /// ```
    pub fn register<const N: usize, Solutions: IntoIterator<Item = [Value; N]>>(
        &mut self,
        name: &str,
        mut function: impl FnMut([Value; N]) -> Result<Solutions, Value> + Send + 'static,
    ) -> Result<(), Error> {
        let functor = Functor::new(self.driver.machine.atoms.intern(name), N);
        if !self.host().0.contains_key(&functor) {
            self.call(&Value::compound("$define_host", [Value::from(name), N.into()]))?;
            let Driver { machine, state, .. } = &mut self.driver;
            let pred = machine.predicate(atom::USER, functor).map_err(Error::from_fault)?;
            state.program.set_kind(machine, pred, Kind::Static);
        }
        let predicate = move |arguments: Vec<Value>, take: &mut dyn FnMut(&[Value]) -> bool| {
            let arguments = arguments.try_into().expect("a predicate is filed under its arity");
            function(arguments)?.into_iter().all(|solution| take(&solution));
            Ok(())
        };
        self.host().0.insert(functor, Box::new(predicate));
        Ok(())
    }

    fn host(&mut self) -> &mut Host {
        self.driver.state.extensions.get()
    }

    /// Takes the warnings that have gathered, and the errors of any file that the program itself has loaded.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.driver.state.diagnostics)
    }
}
