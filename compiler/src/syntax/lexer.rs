//! Text to tokens, for every dialect.
//!
//! The lexer allocates only for a new atom, a big integer, or quoted text with escapes.

use super::chars::{self, char_at, ends_clause, is_atom_start, is_variable_start, symbols_end, word_end};
use super::dialect::{Dialect, Syntax};
use super::error::{Result, error, incomplete, span};
use super::literal;
use crate::term::Span;
use tain_vm::{Atom, Atoms, Number, atom};

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum TokenKind {
    Atom {
        atom: Atom,
        quoted: bool,
    },
    Variable,
    /// Its value is in [`Lexer::number`].
    Number,
    /// Text in double quotes or backquotes. Its value is in [`Lexer::buffer`].
    Text {
        backquoted: bool,
    },
    /// One of `()[]{},|`; in `reflective` also `"`, which opens and closes a name.
    Punctuation(u8),
    /// The quote that makes a name, however the dialect spells it.
    Quote,
    /// `<p>` in `reflective`.
    Predicate(Atom),
    /// The period that ends a clause.
    End,
    EndOfText,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

pub(super) struct Lexer<'t> {
    pub text: &'t str,
    pub at: usize,
    pub atoms: &'t mut Atoms,
    pub syntax: &'t Syntax,
    pub number: Number,
    pub buffer: String,
    /// Where the first backquote was met in `iso`, where it may have been meant for a name.
    pub backquote: Option<usize>,
    /// The end of the last run of symbols, which a dialect may cut into many tokens.
    run_end: usize,
}

/// The first byte from `at` on that is neither layout nor comment.
#[inline]
pub(super) fn skip_layout(text: &str, mut at: usize) -> Result<usize> {
    let bytes = text.as_bytes();
    loop {
        match bytes.get(at) {
            Some(b' ' | b'\t'..=b'\r' | 0x1a) => at += 1,
            Some(b'%') => at = chars::line_end(text, at),
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => match text[at + 2..].find("*/") {
                Some(length) => at += length + 4,
                None => return Err(incomplete("this comment is never closed", span(at, at + 2))),
            },
            Some(0x80..) => match char_at(text, at) {
                Some(c) if chars::is_layout(c) => at += c.len_utf8(),
                _ => return Ok(at),
            },
            _ => return Ok(at),
        }
    }
}

fn bare(atom: Atom) -> TokenKind {
    TokenKind::Atom { atom, quoted: false }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, at: usize, atoms: &'t mut Atoms, syntax: &'t Syntax) -> Lexer<'t> {
        Lexer { text, at, atoms, syntax, number: Number::Int(0), buffer: String::new(), backquote: None, run_end: 0 }
    }

    /// The next token. Inside a quote, `?` is parted from the symbols before it.
    #[inline]
    pub fn next(&mut self, in_quote: bool) -> Result<Token> {
        let text = self.text;
        let start = skip_layout(text, self.at)?;
        let (kind, end) = match text.as_bytes().get(start) {
            None => (TokenKind::EndOfText, start),
            Some(&byte @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|')) => {
                (TokenKind::Punctuation(byte), start + 1)
            }
            Some(b'a'..=b'z') => self.atom(start, word_end(text, start + 1)),
            Some(b'A'..=b'Z' | b'_') => (TokenKind::Variable, word_end(text, start + 1)),
            Some(b'0'..=b'9') => {
                let follows_operand = |word: &str| {
                    let roles = self.atoms.find(word).map(|atom| self.syntax.roles(atom));
                    roles.is_some_and(|roles| roles.infix.or(roles.postfix).is_some())
                };
                let (number, end) = literal::number(text, start, self.syntax.strict, follows_operand)?;
                self.number = number;
                (TokenKind::Number, end)
            }
            Some(b'.') if ends_clause(text, start + 1) => (TokenKind::End, start + 1),
            Some(_) => self.other(start, in_quote)?,
        };
        self.at = end;
        Ok(Token { kind, span: span(start, end) })
    }

    #[inline]
    fn atom(&mut self, start: usize, end: usize) -> (TokenKind, usize) {
        (bare(self.atoms.transient(&self.text[start..end])), end)
    }

    fn quoted_atom(&mut self, start: usize) -> Result<(Atom, usize)> {
        let (name, end) = literal::quoted(self.text, start, self.syntax.strict, &mut self.buffer)?;
        Ok((self.atoms.transient(name), end))
    }

    fn other(&mut self, start: usize, in_quote: bool) -> Result<(TokenKind, usize)> {
        let (text, dialect) = (self.text, self.syntax.dialect);
        let c = char_at(text, start).unwrap_or_default();
        let next = start + c.len_utf8();
        Ok(match (c, dialect) {
            ('!', _) => (bare(atom::CUT), next),
            (';', _) => (bare(atom::SEMICOLON), next),
            ('\'', Dialect::RProlog) => (TokenKind::Quote, next),
            ('\'', _) | ('"', Dialect::RProlog) => {
                let (atom, end) = self.quoted_atom(start)?;
                (TokenKind::Atom { atom, quoted: true }, end)
            }
            ('"', Dialect::Reflective) => (TokenKind::Punctuation(b'"'), next),
            ('"', _) | ('`', Dialect::Iso) => {
                if c == '`' {
                    self.backquote.get_or_insert(start);
                }
                let mut scratch = String::new();
                let (value, end) = literal::quoted(text, start, self.syntax.strict, &mut scratch)?;
                self.buffer.clear();
                self.buffer.push_str(value);
                (TokenKind::Text { backquoted: c == '`' }, end)
            }
            ('`', _) => (TokenKind::Quote, next),
            _ if chars::is_symbol_char(c, dialect) => self.symbols(start, in_quote)?,
            ('↑', _) => (bare(atom::UP), next),
            ('↓', _) => (bare(atom::DOWN), next),
            ('←', _) => (bare(atom::NECK), next),
            _ if is_variable_start(c) => (TokenKind::Variable, word_end(text, next)),
            _ if is_atom_start(c) => self.atom(start, word_end(text, next)),
            _ => {
                let message = chars::pasted_advice(c)
                    .unwrap_or_else(|| format!("the character U+{:04X} can only stand between quotes", c as u32));
                return Err(error(message, span(start, next)));
            }
        })
    }

    fn symbols(&mut self, start: usize, in_quote: bool) -> Result<(TokenKind, usize)> {
        let (text, dialect) = (self.text, self.syntax.dialect);
        if self.run_end <= start {
            self.run_end = symbols_end(text, start, dialect);
        }
        let mut end = self.run_end;
        if dialect == Dialect::Iso {
            return Ok(self.atom(start, end));
        }
        let (last, after) = (text.as_bytes()[end - 1], char_at(text, end).unwrap_or_default());
        let starts_token = match last {
            b'?' => in_quote && (is_variable_start(after) || after == '('),
            b'#' | b'$' => dialect == Dialect::Reflective && is_variable_start(after),
            b'<' => dialect == Dialect::Reflective && self.predicate_name(end)?.is_some(),
            _ => false,
        };
        if starts_token && end - 1 > start {
            end -= 1;
        } else if starts_token && last != b'?' {
            return Ok(match self.predicate_name(end)? {
                Some((name, end)) if last == b'<' => (TokenKind::Predicate(name), end),
                _ => (TokenKind::Variable, word_end(text, end)),
            });
        }
        if dialect == Dialect::Demo {
            // No comment opens inside a run of symbols, so none may open where one is split.
            let is_safe = |&(before, length): &(usize, usize)| !text[start + before + length..end].starts_with("/*");
            match self.demo_quote(&text[start..end]).filter(is_safe) {
                Some((0, length)) => return Ok((TokenKind::Quote, start + length)),
                Some((before, _)) => end = start + before,
                None => {}
            }
        }
        Ok(match &text[start..end] {
            "<-" => (bare(atom::NECK), end),
            "@" => (bare(atom::AT), end),
            _ => self.atom(start, end),
        })
    }

    /// The name and the end of `<p>`, if that is what goes on at `at`, just after a `<`.
    fn predicate_name(&mut self, at: usize) -> Result<Option<(Atom, usize)>> {
        let (name, end) = match char_at(self.text, at) {
            Some('\'') => self.quoted_atom(at)?,
            Some(c) if is_atom_start(c) => {
                let end = word_end(self.text, at);
                (self.atoms.transient(&self.text[at..end]), end)
            }
            _ => return Ok(None),
        };
        Ok(self.text[end..].starts_with('>').then_some((name, end + 1)))
    }

    /// Where a run of symbols in `demo` has a quote, and how long that is: `\\`, or the end of `=\` and `/\\`.
    fn demo_quote(&self, run: &str) -> Option<(usize, usize)> {
        /// No one writes a longer operator hard against a quote, and looking for one would take quadratic time.
        const LONGEST: usize = 8;
        let is_operator = |name: &str| self.atoms.find(name).is_some_and(|atom| self.syntax.is_operator(atom));
        let backslashes = run.bytes().take(3).take_while(|&byte| byte == b'\\').count();
        if backslashes < run.len() && run.len() <= LONGEST && is_operator(run) {
            return None;
        }
        let mut places = (1..run.len().min(LONGEST)).rev().filter(|&at| run.as_bytes()[at] == b'\\');
        match places.find(|&at| at > backslashes && is_operator(&run[..at])) {
            Some(at) => Some((at, 1)),
            None => (backslashes > 0).then_some((0, backslashes)),
        }
    }
}
