//! The toplevel on a pipe: no prompts, and a line holding `;` asks for another answer.
//!
//! Lines come from the program's own `user_input`, so a query can read the lines that follow it.

use tain_runtime::Engine;

use super::user::{Line, User};
use crate::stop::Outcome;

#[derive(Default)]
pub struct Pipe {
    /// A line that was read in the hope of `;`, and starts the next query instead.
    held: Option<String>,
}

impl User for Pipe {
    fn read_line(&mut self, engine: &mut Engine, is_first: bool) -> Outcome<Line> {
        let line = self.held.take().map_or_else(|| engine.read_line(), |line| Ok(Some(line)))?;
        Ok(match line {
            // A script cannot know which answer will prove to be the last.
            Some(line) if is_first && line.trim() == ";" => Line::Cancelled,
            Some(line) => Line::Text(line),
            None => Line::End,
        })
    }

    fn wants_more(&mut self, engine: &mut Engine) -> Outcome<bool> {
        let line = self.held.take().map_or_else(|| engine.read_line(), |line| Ok(Some(line)))?;
        let is_more = line.as_deref().map(str::trim) == Some(";");
        self.held = line.filter(|line| !is_more && line.trim() != ".");
        Ok(is_more)
    }
}
