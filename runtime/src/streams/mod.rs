//! Streams.

#[derive(Default)]
pub struct Streams {}
