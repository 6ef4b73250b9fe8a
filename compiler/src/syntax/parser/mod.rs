//! Tokens to a term, by operator precedence.
//!
//! The parser keeps its own stack, so a term may be as deep as memory allows. It goes back and forth between two
//! states: wanting an operand, and having one. What is under construction around that operand is a [`Frame`].
//!
//! Beyond the standard, and unless `strict` is on, it reads what other systems do: arguments up to priority 1200,
//! prefix operators above the priority of their place, and most operators as operands without brackets.

mod explain;
mod operand;
mod quotes;

use super::builder::Builder;
use super::error::{Result, error};
use super::lexer::{Lexer, Token, TokenKind};
use super::operators::{MAX_PRIORITY, Operator, Roles};
use super::variables::Variables;
use crate::term::{Kind, Span, Term};
use bumpalo::Bump;
use smallvec::SmallVec;
use tain_vm::{Atom, MAX_ARITY, atom};

/// What limits the term being read.
#[derive(Clone, Copy)]
struct Place {
    max: u16,
    within: Within,
    /// The number of quotes around it.
    level: u32,
    /// Whether there is a quote around it, be there a hole between or not.
    in_quote: bool,
    /// Whether the innermost bracket is a `"`, so that the next one closes it.
    in_double_quotes: bool,
}

/// Which punctuation separates terms, rather than being an operator.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Brackets,
    Arguments,
    List,
}

/// A term under construction. Its finished parts are on the operand stack, from `base` on.
#[derive(Clone, Copy)]
struct Frame {
    kind: FrameKind,
    /// The place of that term.
    outer: Place,
    /// The token that opened the frame.
    opener: Span,
    base: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum FrameKind {
    Prefix(Atom, u16),
    Infix(Atom, u16),
    Arguments(Atom),
    /// The arguments after a name or a hole that stands for the symbol, which is the first part.
    /// It holds their closing bracket, and their number if that was stated.
    NameArguments(u8, Option<u32>),
    List,
    ListTail,
    Parentheses,
    Braces,
    Quote,
    DoubleQuotes,
    Hole,
}

/// A finished term, which an operator after it may take.
#[derive(Clone, Copy)]
struct Operand<'a> {
    term: Term<'a>,
    priority: u16,
    /// The atom, if the term is an operator without brackets.
    bare: Option<Atom>,
}

impl<'a> Operand<'a> {
    fn primary(term: Term<'a>) -> Option<Operand<'a>> {
        Some(Operand { term, priority: 0, bare: None })
    }
}

pub(super) struct Parser<'a, 't> {
    arena: &'a Bump,
    pub lexer: Lexer<'t>,
    /// The next token to be used.
    pub token: Token,
    /// The end of the token before it.
    previous_end: u32,
    place: Place,
    frames: SmallVec<[Frame; 8]>,
    operands: SmallVec<[Term<'a>; 16]>,
    pub variables: Variables<'a>,
}

impl<'a, 't> Parser<'a, 't> {
    #[inline]
    pub fn new(arena: &'a Bump, lexer: Lexer<'t>) -> Parser<'a, 't> {
        let start = lexer.at as u32;
        Parser {
            arena,
            lexer,
            token: Token { kind: TokenKind::End, span: Span { start, end: start } },
            previous_end: start,
            place: Place {
                max: MAX_PRIORITY,
                within: Within::Brackets,
                level: 0,
                in_quote: false,
                in_double_quotes: false,
            },
            frames: SmallVec::new(),
            operands: SmallVec::new(),
            variables: Variables::default(),
        }
    }

    /// Reads a term, if there is any token, and stops on its period or, if that is allowed, at the end of the text.
    pub fn clause(&mut self, needs_period: bool) -> Result<Option<Term<'a>>> {
        self.advance()?;
        if self.token.kind == TokenKind::EndOfText {
            return Ok(None);
        }
        loop {
            let mut current = self.operand()?;
            while let Some(operand) = current {
                if let Some((name, roles)) = self.operator_ahead()
                    && let Some(operator) = roles.infix.or(roles.postfix)
                    && operator.priority <= self.place.max
                    && operand.priority <= operator.left()
                    && !self.wants_primary()
                {
                    current = self.attach(operand, name, operator, roles.infix.is_some())?;
                } else if let Some(&frame) = self.frames.last() {
                    current = self.deliver(operand, frame)?;
                } else if self.token.kind == TokenKind::End || self.token.kind == TokenKind::EndOfText && !needs_period
                {
                    return Ok(Some(operand.term));
                } else {
                    return Err(self.unexpected_after(operand.term));
                }
            }
        }
    }

    fn advance(&mut self) -> Result<()> {
        self.previous_end = self.token.span.end;
        self.token = self.lexer.next(self.place.in_quote)?;
        Ok(())
    }

    #[inline]
    fn at(&self, punctuation: u8) -> bool {
        matches!(self.token.kind, TokenKind::Punctuation(found) if found == punctuation)
    }

    /// Whether the next token is a `(` that touches the token before it.
    #[inline]
    fn at_arguments(&self) -> bool {
        self.at(b'(') && self.token.span.start == self.previous_end
    }

    fn source(&self, span: Span) -> &'t str {
        &self.lexer.text[span.start as usize..span.end as usize]
    }

    /// The text after the next token.
    fn after_token(&self) -> &'t str {
        &self.lexer.text[self.token.span.end as usize..]
    }

    /// The span from `start` to the last token used.
    #[inline]
    fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous_end }
    }

    #[inline]
    fn builder(&self) -> Builder<'a> {
        Builder::new(self.arena, self.lexer.syntax.naming, self.place.level)
    }

    /// Whether the operand is that of a quote or a hole, which take no operators with it.
    #[inline]
    fn wants_primary(&self) -> bool {
        matches!(self.frames.last(), Some(Frame { kind: FrameKind::Quote | FrameKind::Hole, .. }))
    }

    #[inline]
    fn open(&mut self, kind: FrameKind, opener: Span, max: u16, within: Within) {
        self.frames.push(Frame { kind, outer: self.place, opener, base: self.operands.len() as u32 });
        let is_bracket =
            !matches!(kind, FrameKind::Prefix(..) | FrameKind::Infix(..) | FrameKind::Quote | FrameKind::Hole);
        let in_double_quotes =
            if is_bracket { matches!(kind, FrameKind::DoubleQuotes) } else { self.place.in_double_quotes };
        self.place = Place { max, within, in_double_quotes, ..self.place };
    }

    /// Opens a frame for arguments or elements, and steps over its bracket.
    #[inline]
    fn open_sequence(&mut self, kind: FrameKind, opener: Span, within: Within) -> Result<Option<Operand<'a>>> {
        self.open(kind, opener, if self.lexer.syntax.strict { 999 } else { MAX_PRIORITY }, within);
        self.advance().map(|()| None)
    }

    #[inline]
    fn close(&mut self, frame: Frame) {
        self.frames.pop();
        self.place = frame.outer;
    }

    /// Closes `frame` with its bracket, which must be the next token.
    #[inline]
    fn close_with(&mut self, frame: Frame, bracket: u8, last: Term<'a>) -> Result<()> {
        if !self.at(bracket) {
            return Err(self.unexpected_after(last));
        }
        self.close(frame);
        self.advance()
    }

    /// The next token, if it may be an operator here.
    #[inline]
    fn operator_ahead(&self) -> Option<(Atom, Roles)> {
        let name = match self.token.kind {
            TokenKind::Atom { atom: atom::COMMA | atom::BAR, .. } => return None,
            TokenKind::Atom { atom, .. } => atom,
            TokenKind::Punctuation(b',') if self.place.within == Within::Brackets => atom::COMMA,
            TokenKind::Punctuation(b'|') if self.place.within != Within::List => atom::BAR,
            _ => return None,
        };
        Some((name, self.lexer.syntax.roles(name)))
    }

    /// Gives `left` to the infix or postfix operator ahead.
    fn attach(
        &mut self,
        left: Operand<'a>,
        name: Atom,
        operator: Operator,
        infix: bool,
    ) -> Result<Option<Operand<'a>>> {
        let opener = self.token.span;
        self.check_bare(left, |roles, is_word| {
            infix && (name == atom::SLASH || roles.prefix.is_none() && (is_word || operator.priority < 700))
        })?;
        self.advance()?;
        if infix {
            self.open(FrameKind::Infix(name, operator.priority), opener, operator.right(), self.place.within);
            self.operands.push(left.term);
            return Ok(None);
        }
        let term = self.builder().compound(name, &[left.term], self.since(left.term.span));
        Ok(Some(Operand { term, priority: operator.priority, bare: None }))
    }

    /// Refuses an operator as an operand, unless it is a predefined word, such as `table`, or `allowed` says so.
    #[inline]
    fn check_bare(&self, operand: Operand<'a>, allowed: impl Fn(Roles, bool) -> bool) -> Result<()> {
        let Some(name) = operand.bare else { return Ok(()) };
        let (roles, is_word) = (self.lexer.syntax.roles(name), self.is_word(name));
        if !self.lexer.syntax.strict && (roles.predefined && is_word || allowed(roles, is_word)) {
            return Ok(());
        }
        let text = self.source(operand.term.span);
        let message = format!("the operator `{text}` lacks an operand; to use it as an atom here, write `({text})`");
        Err(error(message, operand.term.span))
    }

    fn is_word(&self, name: Atom) -> bool {
        self.lexer.atoms.text(name).starts_with(char::is_alphabetic)
    }

    /// Gives a finished operand to the innermost frame.
    #[inline]
    fn deliver(&mut self, operand: Operand<'a>, frame: Frame) -> Result<Option<Operand<'a>>> {
        let (term, base) = (operand.term, frame.base as usize);
        let result = match frame.kind {
            FrameKind::Arguments(_) | FrameKind::NameArguments(..) | FrameKind::List if self.at(b',') => {
                self.operands.push(term);
                return self.advance().map(|()| None);
            }
            FrameKind::Arguments(name) => {
                self.close_with(frame, b')', term)?;
                self.operands.push(term);
                if self.operands.len() - base > MAX_ARITY {
                    return Err(error(format!("a term has at most {MAX_ARITY} arguments"), frame.opener));
                }
                self.application(name, frame)?
            }
            FrameKind::NameArguments(bracket, arity) => {
                self.operands.push(term);
                return self.end_name_arguments(frame, bracket, arity);
            }
            FrameKind::List if self.at(b'|') => {
                self.operands.push(term);
                self.frames.pop();
                self.frames.push(Frame { kind: FrameKind::ListTail, ..frame });
                return self.advance().map(|()| None);
            }
            FrameKind::List | FrameKind::ListTail => {
                let bracket = self.token.span;
                self.close_with(frame, b']', term)?;
                let builder = self.builder();
                let tail = if frame.kind == FrameKind::List {
                    self.operands.push(term);
                    builder.atom(atom::NIL, bracket)
                } else {
                    term
                };
                builder.list(self.operands[base..].iter().copied(), tail, self.since(frame.opener))
            }
            FrameKind::Prefix(name, priority) => {
                self.check_bare(operand, |_, _| false)?;
                self.close(frame);
                let term = self.builder().compound(name, &[term], self.since(frame.opener));
                return Ok(Some(Operand { term, priority, bare: None }));
            }
            FrameKind::Infix(name, priority) => {
                self.check_bare(operand, |roles, _| roles.predefined || roles.prefix.is_none())?;
                self.close(frame);
                let left = self.operands[base];
                self.operands.truncate(base);
                let term = self.builder().compound(name, &[left, term], self.since(left.span));
                return Ok(Some(Operand { term, priority, bare: None }));
            }
            FrameKind::Parentheses => {
                self.close_with(frame, b')', term)?;
                let is_compound = matches!(term.kind, Kind::Compound(..));
                // Brackets count for the extent of a term around them, but a lone variable or atom is its own token.
                if is_compound { term.at(self.since(frame.opener)) } else { term }
            }
            FrameKind::Braces => {
                self.close_with(frame, b'}', term)?;
                self.builder().compound(atom::CURLY, &[term], self.since(frame.opener))
            }
            FrameKind::Quote | FrameKind::DoubleQuotes | FrameKind::Hole => return self.end_quotation(frame, term),
        };
        self.operands.truncate(base);
        Ok(Operand::primary(result))
    }
}
