//! Internal: checking a program, and explaining its answers.

use bumpalo::Bump;
use tain_compiler::syntax::read_goal;

use super::answers::syntax_error;
use super::engine::Engine;
use super::error::Error;
use crate::check::{self, Options, Report};
use crate::diagnostic::Diagnostic;
use crate::driver::Driver;
use crate::explain::{Proof, ProofStep};

/// The warning for a check of the file `name`, whose loading a directive has ended.
pub fn halted_load(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("a directive of {name} halts, so what follows it is not checked"))
        .note("a goal under `:- initialization(Goal).` does not run in a check")
}

#[doc(hidden)]
impl Engine {
    /// Finds the mistakes in the loaded program, and in `goal`.
    pub fn check(&mut self, goal: Option<&str>, options: Options) -> Result<Report, Error> {
        let (arena, Driver { machine, state, .. }) = (Bump::new(), &mut self.driver);
        let read = |text| match read_goal(&arena, &mut machine.atoms, &state.syntax, text) {
            Ok(read) => Ok((read, text)),
            Err(error) => Err(Error::load(syntax_error(text, error))),
        };
        let query = goal.map(read).transpose()?;
        check::check(&arena, machine, state, query, options).map_err(Error::from_fault)
    }

    /// Makes every later query keep the proof of each answer, for [`Engine::take_proof`].
    pub fn start_proving(&mut self) -> Result<(), Error> {
        self.driver.state.program.start_proving(&mut self.driver.machine);
        // The answers that tables hold by now have no derivations.
        self.call(&"abolish_all_tables".into()).map(drop)
    }

    /// The proof of the last answer, from the top down.
    pub fn take_proof(&mut self) -> Vec<ProofStep> {
        std::mem::take(&mut self.driver.state.extensions.get::<Proof>().0)
    }
}
