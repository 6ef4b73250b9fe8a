//! A text built token by token, with quotes and spaces only where the reader needs them.

use std::fmt::Write;

use tain_compiler::syntax::Dialect;
use tain_compiler::syntax::chars::{is_alphanumeric, is_atom_start, is_layout, is_symbol_char};

/// Whether `text` without quotes would read as something other than the atom of that text.
pub fn needs_quotes(text: &str, dialect: Dialect) -> bool {
    let is_symbol = |character| is_symbol_char(character, dialect);
    match text.chars().next() {
        Some(first) if is_atom_start(first) => !text.chars().all(is_alphanumeric),
        Some(first) if is_symbol(first) => {
            let is_taken = match text {
                "." => true,
                "<-" => dialect != Dialect::Iso,
                "\\" | "\\\\" | "\\\\\\" => dialect == Dialect::Demo,
                _ => text.starts_with("/*"),
            };
            is_taken || !text.chars().all(is_symbol)
        }
        _ => !matches!(text, "[]" | "{}" | "!" | ";"),
    }
}

/// Appends `text` between two `quote`s, escaped.
pub fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for character in text.chars() {
        match character {
            _ if character == quote => out.extend([quote, quote]),
            '\\' => out.push_str("\\\\"),
            '\u{7}'..='\r' => out.extend(['\\', b"abtnvfr"[character as usize - 7].into()]),
            ' '..='~' => out.push(character),
            ..'\u{80}' => drop(write!(out, "\\{:o}\\", character as u32)),
            _ if character.is_control() || is_layout(character) => {
                let _ = write!(out, "\\x{:x}\\", character as u32);
            }
            _ => out.push(character),
        }
    }
    out.push(quote);
}

pub struct Tokens {
    pub text: String,
    dialect: Dialect,
    /// The last character, if the next token could run into it; else a space.
    last: char,
    /// Whether an opening bracket here would make the last token a functor.
    follows_operator: bool,
}

impl Tokens {
    pub fn new(dialect: Dialect) -> Tokens {
        Tokens { text: String::new(), dialect, last: ' ', follows_operator: false }
    }

    /// Makes way for a token that starts with `next`.
    #[inline]
    fn separate(&mut self, next: char) {
        let last = self.last;
        let would_join = match next {
            _ if last == ' ' => false,
            '(' => self.follows_operator,
            '\'' | '"' => last == next || last.is_ascii_digit(),
            _ if is_alphanumeric(next) => {
                is_alphanumeric(last) || (self.dialect == Dialect::Reflective && matches!(last, '#' | '$' | '<'))
            }
            _ => is_symbol_char(next, self.dialect) && is_symbol_char(last, self.dialect),
        };
        if would_join {
            self.text.push(' ');
        }
        self.follows_operator = false;
    }

    #[inline]
    pub fn token(&mut self, token: &str) {
        if let (Some(first), Some(last)) = (token.chars().next(), token.chars().next_back()) {
            self.separate(first);
            self.text.push_str(token);
            self.last = last;
        }
    }

    pub fn integer(&mut self, value: i64) {
        self.separate(if value < 0 { '-' } else { '0' });
        let _ = write!(self.text, "{value}");
        self.last = '0';
    }

    /// An atom in the dialect's quotes.
    pub fn quoted(&mut self, text: &str) {
        let quote = if self.dialect == Dialect::RProlog { '"' } else { '\'' };
        self.separate(quote);
        push_quoted(&mut self.text, text, quote);
        self.last = quote;
    }

    /// Text that joins with nothing on either side.
    #[inline]
    pub fn punctuation(&mut self, text: &str) {
        self.text.push_str(text);
        (self.last, self.follows_operator) = (' ', false);
    }

    /// A mark that quotes the term after it.
    pub fn quote_mark(&mut self, mark: &str) {
        self.token(mark);
        self.last = ' ';
    }

    /// Says that the last token was a prefix operator.
    pub fn end_prefix_operator(&mut self) {
        self.follows_operator = true;
    }
}
