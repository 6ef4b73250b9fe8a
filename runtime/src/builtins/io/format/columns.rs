//! The text that `format/2` has made so far, and its column stops.
//!
//! A column is the text since the last stop or line end. A stop pads it at its fill points, or else on the right.

use tain_vm::{Error, Result};

use crate::streams::next_column;

/// A short text must be possible even when memory has run out.
const ALWAYS_ALLOWED: usize = 1 << 16;

pub struct Page {
    pub text: String,
    most_bytes: usize,
    column: u64,
    last_stop: u64,
    /// The offset and the character of each fill point since the last stop.
    fills: Vec<(usize, char)>,
}

impl Page {
    /// A text that starts at `column`, and may take `room` bytes.
    pub fn new(column: u64, room: usize) -> Page {
        Page { text: String::new(), most_bytes: room.max(ALWAYS_ALLOWED), column, last_stop: 0, fills: Vec::new() }
    }

    /// Refuses to let the text grow by more than the memory limit allows.
    pub fn make_room(&self, bytes: usize) -> Result<()> {
        if self.text.len().saturating_add(bytes) > self.most_bytes { Err(Error::memory()) } else { Ok(()) }
    }

    pub fn push(&mut self, text: &str) -> Result<()> {
        self.make_room(text.len())?;
        self.text.push_str(text);
        for character in text.chars() {
            self.column = next_column(self.column, character);
            if character == '\n' {
                self.last_stop = 0;
                self.fills.clear();
            }
        }
        Ok(())
    }

    pub fn repeat(&mut self, character: char, count: usize) -> Result<()> {
        self.make_room(count.saturating_mul(character.len_utf8()))?;
        self.push(&character.encode_utf8(&mut [0; 4]).repeat(count))
    }

    pub fn start_line(&mut self) -> Result<()> {
        self.push(if self.column == 0 { "" } else { "\n" })
    }

    pub fn add_fill(&mut self, character: char) {
        self.fills.push((self.text.len(), character));
    }

    /// Ends a column `width` after the last stop.
    pub fn stop_after(&mut self, width: usize) -> Result<()> {
        self.stop_at(Some(width.saturating_add(self.last_stop as usize)))
    }

    /// Ends a column at `stop`, or here if there is none or the text has passed it.
    pub fn stop_at(&mut self, stop: Option<usize>) -> Result<()> {
        let padding = stop.map_or(0, |stop| stop.saturating_sub(self.column as usize));
        let mut fills = std::mem::take(&mut self.fills);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let widest = fills.iter().map(|(_, character)| character.len_utf8()).max().unwrap_or(1);
        self.make_room(padding.saturating_mul(widest))?;
        let start = fills[0].0;
        let (column, mut copied) = (self.text.split_off(start), 0);
        for (index, &(offset, character)) in fills.iter().enumerate() {
            self.text.push_str(&column[copied..offset - start]);
            copied = offset - start;
            // What does not divide evenly goes to the last fill points.
            let share = padding / fills.len() + usize::from(fills.len() - index <= padding % fills.len());
            self.text.extend(std::iter::repeat_n(character, share));
        }
        self.text.push_str(&column[copied..]);
        self.column += padding as u64;
        self.last_stop = self.column;
        Ok(())
    }
}
