//! Where a stream is, in bytes, characters, lines and columns.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub bytes: u64,
    pub chars: u64,
    /// Counted from 1.
    pub line: u64,
    /// Counted from 0, with a tab stop every eight columns.
    pub column: u64,
}

impl Default for Position {
    fn default() -> Position {
        Position { bytes: 0, chars: 0, line: 1, column: 0 }
    }
}

impl Position {
    /// Moves over one character; its bytes are the caller's to count.
    #[inline]
    pub fn advance(&mut self, character: char) {
        self.chars += 1;
        self.line += u64::from(character == '\n');
        self.column = next_column(self.column, character);
    }
}

/// The column after `character` has been written at `column`.
#[inline]
pub fn next_column(column: u64, character: char) -> u64 {
    match character {
        ' '.. => column + 1,
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    }
}
