//! What the toplevel asks of whoever is at the other end.

use tain_runtime::Engine;

use crate::stop::Outcome;

pub enum Line {
    Text(String),
    /// The query typed so far is to be dropped.
    Cancelled,
    End,
}

pub trait User {
    /// The first line of a query, or a further one.
    fn read_line(&mut self, engine: &mut Engine, is_first: bool) -> Outcome<Line>;

    /// Whether to look for another answer.
    fn wants_more(&mut self, engine: &mut Engine) -> Outcome<bool>;

    /// Notes a whole query, so that it can be recalled.
    fn remember(&mut self, _query: &str) {}
}
