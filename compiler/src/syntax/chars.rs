//! The classes of characters, which the lexer and the writer must agree on.

use super::dialect::Dialect;

/// Whether `c` can continue the name of an atom or a variable.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        unicode_ident::is_xid_continue(c) && !is_layout(c)
    }
}

/// Whether `c` starts a variable.
#[inline]
pub fn is_variable_start(c: char) -> bool {
    c == '_' || c.is_uppercase() && unicode_ident::is_xid_start(c)
}

/// Whether `c` starts an atom of letters and digits. Letters without case do.
#[inline]
pub fn is_atom_start(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !c.is_uppercase()
}

/// Whether `c` only separates tokens. That includes the marks that editors leave and do not show.
#[inline]
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{1a}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// Whether `c` can be part of an atom such as `=..`.
#[inline]
pub fn is_symbol_char(c: char, dialect: Dialect) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' | '^' | '~' | '\\' => true,
        '↑' | '↓' | '←' => dialect == Dialect::Iso,
        _ => !(c.is_ascii() || c.is_control() || is_alphanumeric(c) || is_layout(c) || is_typographic(c)),
    }
}

/// Whether `c` is what a word processor makes of a quote, or a mark that reorders or hides the text around it.
fn is_typographic(c: char) -> bool {
    straight_quote(c).is_some() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffd}')
}

/// What to do about `c`, if it is the kind of character that comes with text pasted from a document or a terminal.
pub(super) fn pasted_advice(c: char) -> Option<String> {
    match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some(format!("{c} is a typographic dash; write the plain one, -")),
        '\u{1b}' => Some("this is a terminal's colour code; remove it".to_owned()),
        _ => straight_quote(c).map(|straight| format!("{c} is a curly quote; write the straight one, {straight}")),
    }
}

/// The quote that a curly one stands for.
pub(super) fn straight_quote(c: char) -> Option<char> {
    match c {
        '‘' | '’' | '‚' | '‛' | '´' => Some('\''),
        '“' | '”' | '„' | '‟' => Some('"'),
        _ => None,
    }
}

/// The character that starts at byte `at`.
#[inline]
pub(super) fn char_at(text: &str, at: usize) -> Option<char> {
    text.get(at..)?.chars().next()
}

/// The end of the letters, digits and underscores that start at byte `at`.
#[inline]
pub(super) fn word_end(text: &str, mut at: usize) -> usize {
    static IN_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    while let Some(&byte) = text.as_bytes().get(at) {
        if IN_WORD[usize::from(byte)] {
            at += 1;
        } else if !byte.is_ascii()
            && let Some(c) = char_at(text, at).filter(|&c| is_alphanumeric(c))
        {
            at += c.len_utf8();
        } else {
            break;
        }
    }
    at
}

/// The end of the symbol characters that start at byte `at`.
#[inline]
pub(super) fn symbols_end(text: &str, at: usize, dialect: Dialect) -> usize {
    text[at..].find(|c| !is_symbol_char(c, dialect)).map_or(text.len(), |length| at + length)
}

/// The end of the line that holds byte `at`, before its line break.
pub(super) fn line_end(text: &str, at: usize) -> usize {
    text.as_bytes()[at..].iter().position(|&byte| matches!(byte, b'\n' | b'\r')).map_or(text.len(), |n| at + n)
}

/// Whether a period that stands alone before byte `at` ends a clause.
#[inline]
pub(super) fn ends_clause(text: &str, at: usize) -> bool {
    char_at(text, at).is_none_or(|c| c == '%' || is_layout(c))
}
