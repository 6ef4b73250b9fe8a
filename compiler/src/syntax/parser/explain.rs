//! Says why the parser cannot go on, and what to write instead where that can be told.

use super::{Frame, FrameKind, Parser};
use crate::syntax::chars::{is_symbol_char, pasted_advice, straight_quote};
use crate::syntax::dialect::Dialect;
use crate::syntax::error::{SyntaxError, error, incomplete, span};
use crate::syntax::lexer::TokenKind;
use crate::term::{Kind, Span, Term};

const NEEDS_DIALECT: &str = "give the file the extension `.tn`, or start it with `:- dialect(tain).`";

impl Parser<'_, '_> {
    /// The source of a token, cut short if it is long.
    fn shown(&self, span: Span) -> String {
        let text = self.source(span).lines().next().unwrap_or_default();
        match text.char_indices().nth(30) {
            Some((cut, _)) => format!("`{}...`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    /// The innermost open bracket, and the one that would close it.
    fn open_bracket(&self) -> Option<(&Frame, &'static str, &'static str)> {
        self.frames.iter().rev().find_map(|frame| match frame.kind {
            FrameKind::Arguments(_) | FrameKind::NameArguments(b')', _) | FrameKind::Parentheses => {
                Some((frame, "(", ")"))
            }
            FrameKind::List | FrameKind::ListTail | FrameKind::NameArguments(..) => Some((frame, "[", "]")),
            FrameKind::Braces => Some((frame, "{", "}")),
            FrameKind::DoubleQuotes => Some((frame, "\"", "\"")),
            FrameKind::Prefix(..) | FrameKind::Infix(..) | FrameKind::Quote | FrameKind::Hole => None,
        })
    }

    fn just_after_previous(&self) -> Span {
        Span { start: self.previous_end, end: self.previous_end }
    }

    #[cold]
    pub(super) fn missing_operand(&self) -> Box<SyntaxError> {
        let found = match self.token.kind {
            TokenKind::EndOfText => {
                return incomplete("the text ends in the middle of a term", self.just_after_previous());
            }
            TokenKind::End => "the end of the clause".to_owned(),
            _ => self.shown(self.token.span),
        };
        let message = match self.frames.last() {
            Some(frame) => match frame.kind {
                FrameKind::Prefix(..) | FrameKind::Infix(..) => {
                    format!("expected a term after {}, but found {found}", self.shown(frame.opener))
                }
                FrameKind::Arguments(_) if self.at(b')') && frame.base as usize == self.operands.len() => {
                    format!("a term without arguments has no brackets; write just {}", self.shown(frame.opener))
                }
                FrameKind::Quote => format!("expected a term to quote, but found {found}"),
                _ => format!("expected a term, but found {found}"),
            },
            None => format!("expected a term, but found {found}"),
        };
        error(message, self.token.span)
    }

    /// The error for a token that can neither go on from `last` nor close what is open.
    #[cold]
    pub(super) fn unexpected_after(&self, last: Term) -> Box<SyntaxError> {
        let (here, found) = (self.token.span, self.shown(self.token.span));
        let bracket = self.open_bracket();
        let gap = self.source(Span { start: self.previous_end, end: here.start });
        let is_operator = self.operator_ahead().is_some_and(|(_, roles)| roles.infix.or(roles.postfix).is_some());
        let message = match (self.token.kind, bracket) {
            (TokenKind::EndOfText, None) => {
                return incomplete("this clause has no period at its end", self.just_after_previous());
            }
            (TokenKind::EndOfText, Some((frame, open, _))) => {
                return incomplete(format!("the text ends while a `{open}` is still open"), frame.opener);
            }
            (TokenKind::End, Some((_, open, close))) => {
                format!("the clause ends while a `{open}` is open; expected `{close}`")
            }
            _ if is_operator => {
                format!("the priority of {found} clashes with that of an operator before it; add brackets")
            }
            (TokenKind::Punctuation(b')' | b']' | b'}'), None) => format!("this {found} closes nothing"),
            (TokenKind::Punctuation(b')' | b']' | b'}'), Some((_, open, close))) => {
                format!("expected `{close}` to close the `{open}`, but found {found}")
            }
            (TokenKind::Punctuation(b',' | b'|'), Some((Frame { kind: FrameKind::ListTail, .. }, ..))) => {
                format!("a list has one tail after its `|`; expected `]`, but found {found}")
            }
            (TokenKind::Punctuation(b'('), _) if gap.is_empty() && matches!(last.kind, Kind::Var(_)) => {
                let name = self.shown(last.span);
                format!("{name} is a variable, so it takes no arguments; use `call/N`, or a name in lower case")
            }
            (TokenKind::Punctuation(b'('), _) if !gap.is_empty() && !gap.contains('\n') && last.as_atom().is_some() => {
                format!("no space may stand between {} and the `(` of its arguments", self.shown(last.span))
            }
            (TokenKind::Atom { quoted: false, .. }, _) if self.source(here) == "." => {
                "a period ends a clause only if a space or a new line follows it".to_owned()
            }
            (TokenKind::Atom { quoted: false, .. }, _) if let Some(apart) = self.run_together() => {
                format!("{found} is one token, and no operator; for two, write `{apart}`")
            }
            (_, None) if gap.contains('\n') => {
                let message = format!("expected a period, a comma or an operator here, before {found} on a later line");
                return error(message, self.just_after_previous());
            }
            (_, Some((Frame { kind: FrameKind::DoubleQuotes, .. }, ..))) => {
                format!("double quotes hold one term, whose name they make, but {found} follows; for text, write '...'")
            }
            (_, None) => format!("expected an operator or a period, but found {found}"),
            (_, Some((_, _, close))) => format!("expected an operator, `,` or `{close}`, but found {found}"),
        };
        error(message, here)
    }

    /// The next token with a space in it, if it is an infix and a prefix operator with none between them.
    fn run_together(&self) -> Option<String> {
        let (syntax, run) = (self.lexer.syntax, self.source(self.token.span));
        let is_infix = |text| self.lexer.atoms.find(text).is_some_and(|atom| syntax.infix(atom).is_some());
        let is_prefix = |text| {
            let meaning = |atom| if syntax.dialect == Dialect::Iso { atom } else { self.prefix_meaning(atom) };
            self.lexer.atoms.find(text).is_some_and(|atom| syntax.prefix(meaning(atom)).is_some())
        };
        let mut cuts = (1..=4).rev().filter_map(|at| run.split_at_checked(at));
        let (first, second) = cuts.find(|&(first, second)| is_infix(first) && is_prefix(second))?;
        (!run.starts_with(char::is_alphabetic)).then(|| format!("{first} {second}"))
    }

    /// A better error than `plain`, if it is at a pasted character: a dash among symbols, or a curly quote that fails to
    /// close a straight one.
    #[cold]
    pub fn blame_pasting(&self, plain: Box<SyntaxError>) -> Box<SyntaxError> {
        let (start, text) = (plain.span.start as usize, self.source(plain.span));
        let pasted = match text.chars().next() {
            Some(quote @ ('\'' | '"')) if text.len() == 1 || !text.ends_with(quote) => {
                text.char_indices().rfind(|&(_, c)| straight_quote(c) == Some(quote))
            }
            Some('\'' | '"') => None,
            _ => text.char_indices().take_while(|&(_, c)| is_symbol_char(c, Dialect::Iso)).find(|(_, c)| !c.is_ascii()),
        };
        match pasted.and_then(|(at, c)| Some((pasted_advice(c)?, span(start + at, start + at + c.len_utf8())))) {
            Some((message, span)) => Box::new(SyntaxError { message, span, ..*plain }),
            None => plain,
        }
    }

    /// A better error than `plain`, if a clause in `iso` went wrong at the syntax of another dialect.
    #[cold]
    pub fn blame_dialect(&self, plain: Box<SyntaxError>) -> Box<SyntaxError> {
        if self.lexer.syntax.dialect != Dialect::Iso {
            return plain;
        }
        if let Some(at) = self.lexer.backquote.filter(|_| !plain.message.contains("escape")) {
            let message = format!("in plain Prolog a backquote opens text, not a name; for names, {NEEDS_DIALECT}");
            return Box::new(SyntaxError { message, span: span(at, at + 1), ..*plain });
        }
        let before = &self.lexer.text[..self.previous_end as usize];
        let rest = &self.lexer.text[self.token.span.start as usize..];
        for (sign, meaning) in
            [("/\\", "up"), ("↑", "up"), ("\\/", "down"), ("↓", "down"), ("←", "`:-`"), ("<-", "`:-`")]
        {
            let place = if before.ends_with(sign) && self.term_follows() {
                span(before.len() - sign.len(), before.len())
            } else if self.source(self.token.span) == sign && rest.starts_with(sign) && meaning == "`:-`" {
                self.token.span
            } else {
                continue;
            };
            return error(format!("`{sign}` is not {meaning} in plain Prolog; {NEEDS_DIALECT}"), place);
        }
        plain
    }
}
