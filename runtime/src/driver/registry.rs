//! Every predicate that is written in Rust. The machine knows one by its position here.

use crate::call::Builtin;
use crate::{builtins, demo, explain, image, loader, profiler, rprolog, tabling};

const FEATURES: &[&[&[Builtin]]] = &[
    loader::TABLES,
    rprolog::TABLES,
    demo::TABLES,
    tabling::TABLES,
    &[profiler::TABLE, explain::BUILTINS, image::BUILTINS],
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    builtins::TOPICS.iter().chain(FEATURES).copied().flatten().copied().flatten()
}
