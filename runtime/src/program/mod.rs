//! The program: its modules, what is known of each predicate, and where each clause came from.
//!
//! The machine stores the clauses and runs a call by a predicate's definition, which is a cache of what is here. Every
//! change that could make a call mean something else therefore ends in [`Program::invalidate`].

mod clauses;
mod images;
mod library;
mod lookup;
mod modules;
mod predicate;
mod proving;
mod replaced;
mod resolve;
mod sources;
mod standard;
mod store;
mod suggest;
mod wrappers;

use std::ops::{Index, IndexMut};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tain_vm::{Atom, ClauseId, Functor, PredId, Record};

pub use clauses::{ClauseParts, callable_functor, convert_body, indicator, paste_clause, strip_module};
pub use images::{Opened, Refusal};
pub use modules::{Module, is_object_unit, static_procedure};
pub use predicate::{DEFINITION_ARITY, Kind, MetaArgument, Predicate};
pub use resolve::no_clauses;
pub use sources::{NO_ORIGIN, Origin, Source, SourceId, Sources, Tag};
pub use standard::{is_built_in_library, is_standard};
pub use wrappers::{layer, layer_of};

/// A goal that waits until loading is over.
pub struct Initialization {
    /// One root, `Module:Goal`.
    pub goal: Record,
    pub tag: Tag,
    /// Whether it came from `initialization(Goal, main)`.
    pub is_main: bool,
}

#[derive(Default)]
pub struct Program {
    pub sources: Sources,
    pub initialization: Vec<Initialization>,
    /// Whether calls build their proofs.
    pub is_proving: bool,
    predicates: SecondaryMap<PredId, Predicate>,
    modules: Vec<Module>,
    module_numbers: FxHashMap<Atom, usize>,
    /// The resolved predicates whose lookup passed a predicate with this functor, in whatever module.
    dependents: FxHashMap<Functor, SmallVec<[PredId; 2]>>,
    /// The clauses as they were written, for those that are stored expanded.
    written: FxHashMap<ClauseId, Record>,
    library: library::Library,
    images: images::Images,
    replacements: replaced::Replacements,
    has_reflective_predicates: bool,
}

impl Index<PredId> for Program {
    type Output = Predicate;

    #[inline]
    fn index(&self, pred: PredId) -> &Predicate {
        &self.predicates[pred]
    }
}

impl IndexMut<PredId> for Program {
    fn index_mut(&mut self, pred: PredId) -> &mut Predicate {
        &mut self.predicates[pred]
    }
}
