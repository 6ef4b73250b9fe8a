//! Finds where a clause ends without parsing it: for text that arrives line by line, and to go on after an error.
//!
//! It looks at each byte once, and agrees with the lexer on every clause that reads.

use super::chars::{self, char_at, ends_clause, line_end, symbols_end, word_end};
use super::dialect::Dialect;
use super::literal::{digits_end, radix_digits};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Inside {
    Code,
    Comment,
    LineComment,
    Quotes(u8),
}

/// The search for the end of one clause.
#[derive(Clone, Debug)]
pub struct ClauseScanner {
    dialect: Dialect,
    at: usize,
    inside: Inside,
    started: bool,
    /// Whether the last token was the `p` of what may be `<p>`.
    is_after_name: bool,
}

impl ClauseScanner {
    /// A search from byte `start` of the text.
    pub fn new(dialect: Dialect, start: usize) -> ClauseScanner {
        ClauseScanner { dialect, at: start, inside: Inside::Code, started: false, is_after_name: false }
    }

    /// Whether there was anything but layout and closed comments so far.
    pub fn has_started(&self) -> bool {
        self.started || !matches!(self.inside, Inside::Code | Inside::LineComment)
    }

    /// The offset just after the clause's period. If there is none yet, call again when `text` has grown.
    ///
    /// `text` must end with a whole line or with a period that layout will follow, or be all that there is. A line
    /// that leaves a quote open and ends in a period counts as the end of its clause, so that the mistake does not
    /// swallow the next one.
    pub fn find_end(&mut self, text: &str) -> Option<usize> {
        self.scan(text, |_| {})
    }

    /// Like [`ClauseScanner::find_end`], and reports the stretches of text that quotes protect.
    pub(super) fn scan(&mut self, text: &str, mut on_quoted: impl FnMut(Range<usize>)) -> Option<usize> {
        while self.at < text.len() {
            let start = self.at;
            match self.inside {
                Inside::Comment => match text[start..].find("*/") {
                    Some(length) => (self.at, self.inside) = (start + length + 2, Inside::Code),
                    None => self.at = text.len(),
                },
                Inside::LineComment => {
                    self.at = line_end(text, start);
                    if self.at < text.len() {
                        self.inside = Inside::Code;
                    }
                }
                Inside::Quotes(quote) => {
                    let ran_off_the_line = self.quoted(text, quote);
                    on_quoted(start.saturating_sub(1)..self.at);
                    if ran_off_the_line && text[start..self.at].trim_end().ends_with('.') {
                        return Some(self.at);
                    }
                }
                Inside::Code => {
                    if self.token(text, &mut on_quoted) {
                        return Some(self.at);
                    }
                }
            }
        }
        None
    }

    /// Steps over one token, or into a comment or quotes. Returns whether it was the end.
    fn token(&mut self, text: &str, on_quoted: &mut impl FnMut(Range<usize>)) -> bool {
        let start = self.at;
        let c = char_at(text, start).unwrap_or_default();
        self.at += c.len_utf8();
        let is_name = self.dialect == Dialect::Reflective
            && text[..start].ends_with('<')
            && (c == '\'' || chars::is_atom_start(c));
        let is_after_name = std::mem::replace(&mut self.is_after_name, is_name);
        match c {
            // It is not part of the run of symbols after it, which may be the period.
            '>' if is_after_name => {}
            _ if chars::is_layout(c) => return false,
            '%' | '#' if c == '%' || start == 0 && text.starts_with("#!") => {
                self.inside = Inside::LineComment;
                return false;
            }
            '/' if text[start..].starts_with("/*") => {
                (self.at, self.inside) = (start + 2, Inside::Comment);
                return false;
            }
            '.' if ends_clause(text, self.at) => return true,
            '\'' if self.dialect == Dialect::RProlog => {}
            '`' if self.dialect != Dialect::Iso => {}
            '"' if self.dialect == Dialect::Reflective => {}
            '\'' | '"' | '`' => self.inside = Inside::Quotes(c as u8),
            '0'..='9' => {
                self.at = number_end(text, start);
                if text[start..self.at].starts_with("0'") {
                    on_quoted(start..self.at);
                }
            }
            '<' if self.dialect == Dialect::Reflective => self.at = symbols_end(text, start, self.dialect),
            _ if chars::is_alphanumeric(c) => self.at = word_end(text, start),
            _ if chars::is_symbol_char(c, self.dialect) => self.at = symbols_end(text, start, self.dialect),
            _ => {}
        }
        self.started = true;
        false
    }

    /// Steps to the end of quoted text, of its line or of all text. Returns whether the line ended first.
    fn quoted(&mut self, text: &str, quote: u8) -> bool {
        while let Some(&byte) = text.as_bytes().get(self.at) {
            match byte {
                b'\\' => self.at = escape_end(text, self.at),
                b'\n' | b'\r' => {
                    self.inside = Inside::Code;
                    return true;
                }
                _ if byte == quote => {
                    (self.at, self.inside) = (self.at + 1, Inside::Code);
                    break;
                }
                _ => self.at += 1,
            }
        }
        false
    }
}

/// The end of the digits at `start`, with what a quote after them makes part of the number.
fn number_end(text: &str, start: usize) -> usize {
    let mut end = digits_end(text, start, 10);
    if let [b'.', b'0'..=b'9', ..] = text.as_bytes()[end..] {
        end = digits_end(text, end + 1, 10);
    }
    match &text.as_bytes()[start..] {
        [b'0', b'\'', b'\'', b'\'', ..] => start + 4,
        [b'0', b'\'', b'\'', ..] | [b'0', b'\'', b'\\', b'\n' | b'\r', ..] => end,
        [b'0', b'\'', b'\\', ..] => escape_end(text, start + 2),
        [b'0', b'\'', ..] => start + 2 + char_at(text, start + 2).map_or(0, char::len_utf8),
        _ if text[end..].starts_with('\'') => radix_digits(text, start, end).map_or(end, |(_, end)| end),
        _ => end,
    }
}

fn escape_end(text: &str, start: usize) -> usize {
    let end = match text.as_bytes()[start + 1..] {
        [b'x', ..] => digits_end(text, start + 2, 16),
        [b'0'..=b'7', ..] => digits_end(text, start + 1, 8),
        [b'\r', b'\n', ..] => return start + 3,
        _ => return start + 1 + char_at(text, start + 1).map_or(0, char::len_utf8),
    };
    end + usize::from(text[end..].starts_with('\\'))
}
