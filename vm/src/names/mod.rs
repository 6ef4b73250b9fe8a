//! Names: terms that mention other terms, and the equations that tie a term to its name.

mod naming;

pub use naming::Naming;
