//! The files that are being loaded, and how far each has got. `loader` does the loading.

pub mod conditions;
pub mod text;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::syntax::DoubleQuotes;
use tain_compiler::term::Recorder;
use tain_vm::{Atom, Error, Functor, PredId, Result};

use crate::program::{Origin, SourceId};
use conditions::Conditions;
use text::Text;

/// The files being loaded, innermost last.
#[derive(Default)]
pub struct Loader {
    pub loads: Vec<Load>,
    pub recorder: Recorder,
}

/// The loading of one file.
pub struct Load {
    pub file: SourceId,
    /// The module that its clauses go into.
    pub module: Atom,
    /// What is being read: the file, or the innermost file that it includes.
    pub text: Text,
    /// The texts that wait for an included one to end.
    pub outer: Vec<Text>,
    pub conditions: Conditions,
    /// Whether the file's dialect stays in force after it, as that of a program's first file does.
    pub keeps_dialect: bool,
    /// The flag to put back after a module file.
    pub outer_quotes: Option<DoubleQuotes>,
    /// The predicates that the file has defined or declared so far.
    pub claimed: FxHashSet<PredId>,
    /// Those of them that it has given clauses, and in how many separate runs.
    pub filled: FxHashMap<PredId, usize>,
    /// The module and functor of the last clause's head, and the predicate that it went to.
    pub last: Option<(Atom, Functor, PredId)>,
    /// The reflective predicates that it has declared, and where.
    pub reflective: Vec<(PredId, Origin)>,
    pub warns_of_singletons: bool,
    pub warns_of_scattering: bool,
}

impl Loader {
    /// The file being loaded.
    pub fn file(&self) -> Option<SourceId> {
        self.loads.last().map(|load| load.file)
    }

    /// Where the clause or directive being loaded starts.
    pub fn origin(&self) -> Option<Origin> {
        self.loads.last().map(|load| load.text.origin())
    }

    /// Has the definition of `pred` checked when the file ends.
    pub fn note_reflective(&mut self, pred: PredId) {
        if let Some(load) = self.loads.last_mut() {
            load.reflective.push((pred, load.text.origin()));
        }
    }

    pub fn current(&mut self) -> Result<&mut Load> {
        self.loads.last_mut().ok_or_else(|| Error::resource("source_being_loaded"))
    }
}
