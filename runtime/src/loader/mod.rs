//! Loading: from the text of a source to clauses in the program.
//!
//! The library's `load.pl` is in control, because directives and expansion hooks are goals. It asks the built-ins here
//! for the next thing that needs a goal run; the clauses on the way there are stored without touching the heap. A fault
//! in a source becomes a located diagnostic, and loading goes on with the next clause.

mod clauses;
mod conditions;
mod context;
mod files;
mod stack;
mod terms;
mod text;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::syntax::DoubleQuotes;
use tain_compiler::term::{Recorder, Span};
use tain_vm::{Atom, Error, Functor, PredId, Result};

pub use clauses::claim;
use conditions::Conditions;
pub use context::source_atom;
pub use terms::singleton_warning;
use text::Text;

use crate::call::Builtin;
use crate::diagnostic::{Diagnostic, Location};
use crate::program::{Origin, SourceId};
use crate::state::State;

pub const TABLES: &[&[Builtin]] = &[context::TABLE, files::TABLE, stack::TABLE, terms::TABLE];

/// The files being loaded, innermost last.
#[derive(Default)]
pub struct Loader {
    loads: Vec<Load>,
    recorder: Recorder,
}

/// The loading of one file.
struct Load {
    file: SourceId,
    /// The module that its clauses go into.
    module: Atom,
    /// What is being read: the file, or the innermost file that it includes.
    text: Text,
    /// The texts that wait for an included one to end.
    outer: Vec<Text>,
    conditions: Conditions,
    /// Whether the file's dialect stays in force after it, as that of a program's first file does.
    keeps_dialect: bool,
    /// The flag to put back after a module file.
    outer_quotes: Option<DoubleQuotes>,
    /// The predicates that the file has defined or declared so far.
    claimed: FxHashSet<PredId>,
    /// Those of them that it has given clauses, and in how many separate runs.
    filled: FxHashMap<PredId, usize>,
    /// The module and functor of the last clause's head, and the predicate that it went to.
    last: Option<(Atom, Functor, PredId)>,
    /// The reflective predicates that it has declared, and where.
    reflective: Vec<(PredId, Origin)>,
    warns_of_singletons: bool,
    warns_of_scattering: bool,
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

    fn current(&mut self) -> Result<&mut Load> {
        self.loads.last_mut().ok_or_else(|| Error::resource("source_being_loaded"))
    }
}

/// Where `span` of the current clause is. An empty span, as an expansion's terms have, stands for the clause.
fn locate(state: &State, span: Span) -> Option<Location> {
    let text = &state.loader.loads.last()?.text;
    let (origin, length) = text.place(span);
    Some(Location { length, ..state.program.sources.location(origin) })
}

fn report(state: &mut State, diagnostic: Diagnostic, span: Span) {
    let location = locate(state, span);
    state.diagnostics.push(diagnostic.at(location));
}
