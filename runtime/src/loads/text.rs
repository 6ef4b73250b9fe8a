//! A text that is being read, and the place that reading has reached.
//!
//! Lines and columns are counted onwards from the last clause, so that a file of one long line is read in linear time.

use std::sync::Arc;

use tain_compiler::syntax::{Dialect, Naming};
use tain_compiler::term::Span;

use crate::program::{Origin, SourceId};

pub struct Text {
    pub content: Arc<String>,
    /// Where the next clause is looked for.
    pub offset: usize,
    /// Whether anything has been read but the directives that say how to read, and into which module.
    pub has_begun: bool,
    /// The dialect and naming to put back when it ends.
    pub outer_syntax: (Dialect, Naming),
    /// The offset and the place of the current clause.
    start: usize,
    origin: Origin,
}

impl Text {
    pub fn new(source: SourceId, content: Arc<String>, outer_syntax: (Dialect, Naming)) -> Text {
        let origin = Origin { source, line: 1, column: 1 };
        Text { content, offset: 0, has_begun: false, outer_syntax, start: 0, origin }
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// Makes the clause at `start` the current one.
    pub fn move_to(&mut self, start: u32) {
        let start = self.boundary(start);
        (self.origin, self.start) = (self.origin_at(start), start);
    }

    /// Where `span` starts, and how many of its characters are on that line.
    pub fn place(&self, span: Span) -> (Origin, usize) {
        let (start, end) = (self.boundary(span.start), self.boundary(span.end));
        let part = self.content.get(start..end).unwrap_or_default();
        (self.origin_at(start), part.chars().take_while(|&character| character != '\n').count())
    }

    fn boundary(&self, offset: u32) -> usize {
        self.content.floor_char_boundary(offset as usize).max(self.start)
    }

    fn origin_at(&self, offset: usize) -> Origin {
        let (passed, Origin { source, line, column }) = (&self.content[self.start..offset], self.origin);
        match passed.rsplit_once('\n') {
            None => Origin { source, line, column: column + passed.chars().count() as u32 },
            Some((lines, rest)) => {
                let breaks = lines.bytes().filter(|&byte| byte == b'\n').count() as u32;
                Origin { source, line: line + breaks + 1, column: rest.chars().count() as u32 + 1 }
            }
        }
    }
}
