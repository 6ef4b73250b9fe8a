//! The state in which the parser wants an operand.

use super::{FrameKind, Operand, Parser, Within};
use crate::syntax::dialect::{Dialect, DoubleQuotes};
use crate::syntax::error::{Result, error};
use crate::syntax::lexer::TokenKind;
use crate::syntax::literal::negate;
use crate::syntax::operators::{MAX_PRIORITY, Operator, Roles};
use crate::term::{Span, Term};
use tain_vm::{Atom, Number, atom};

impl<'a> Parser<'a, '_> {
    /// Reads an operand that is whole at once, or opens the frame of one that is not.
    #[inline]
    pub(super) fn operand(&mut self) -> Result<Option<Operand<'a>>> {
        let span = self.token.span;
        let term = match self.token.kind {
            TokenKind::Atom { atom, quoted } => {
                self.advance()?;
                return self.after_atom(atom, quoted, span);
            }
            TokenKind::Number => self.builder().number(&self.lexer.number, span),
            TokenKind::Variable if self.place.level == 0 && self.lexer.syntax.dialect != Dialect::Reflective => {
                Term::var(self.variables.occur(self.arena, self.source(span), span)).at(span)
            }
            TokenKind::Variable => return self.variable(),
            TokenKind::Text { backquoted } => self.text(backquoted),
            TokenKind::Punctuation(b'(') => {
                self.open(FrameKind::Parentheses, span, MAX_PRIORITY, Within::Brackets);
                return self.advance().map(|()| None);
            }
            TokenKind::Punctuation(b'[') => {
                self.open_sequence(FrameKind::List, span, Within::List)?;
                return self.if_empty(b']', atom::NIL);
            }
            TokenKind::Punctuation(b'{') => {
                self.open(FrameKind::Braces, span, MAX_PRIORITY, Within::Brackets);
                self.advance()?;
                return self.if_empty(b'}', atom::CURLY);
            }
            TokenKind::Quote => return self.open_quote(FrameKind::Quote),
            TokenKind::Punctuation(b'"') => return self.open_quote(FrameKind::DoubleQuotes),
            TokenKind::Predicate(name) => return self.predicate_name(name),
            TokenKind::Punctuation(_) | TokenKind::End | TokenKind::EndOfText => return Err(self.missing_operand()),
        };
        self.advance()?;
        Ok(Operand::primary(term))
    }

    /// Turns the frame just opened into the atom `[]` or `{}`, if its bracket closes at once.
    fn if_empty(&mut self, bracket: u8, name: Atom) -> Result<Option<Operand<'a>>> {
        let Some(&frame) = self.frames.last().filter(|_| self.at(bracket)) else { return Ok(None) };
        self.close(frame);
        self.advance()?;
        self.after_atom(name, false, self.since(frame.opener))
    }

    fn text(&mut self, backquoted: bool) -> Term<'a> {
        let (builder, span) = (self.builder(), self.token.span);
        let (text, atoms) = (&self.lexer.buffer, &mut *self.lexer.atoms);
        let nil = builder.atom(atom::NIL, span);
        match if backquoted { DoubleQuotes::Codes } else { self.lexer.syntax.double_quotes } {
            DoubleQuotes::Atom => builder.atom(atoms.transient(text), span),
            DoubleQuotes::Codes => {
                builder.list(text.chars().map(|c| builder.number(&Number::Int(c as i64), span)), nil, span)
            }
            DoubleQuotes::Chars => {
                let chars = text.chars().map(|c| builder.atom(atoms.transient(c.encode_utf8(&mut [0; 4])), span));
                builder.list(chars, nil, span)
            }
        }
    }

    #[inline]
    fn after_atom(&mut self, name: Atom, quoted: bool, span: Span) -> Result<Option<Operand<'a>>> {
        let is_extended = self.lexer.syntax.dialect != Dialect::Iso && !quoted;
        if is_extended && name == atom::QUESTION && self.is_hole(span)? {
            return self.open_hole(span);
        }
        if self.at_arguments() {
            return self.open_sequence(FrameKind::Arguments(name), span, Within::Arguments);
        }
        if name == atom::MINUS && self.token.kind == TokenKind::Number {
            let number = negate(std::mem::replace(&mut self.lexer.number, Number::Int(0)));
            self.advance()?;
            return Ok(Operand::primary(self.builder().number(&number, self.since(span))));
        }
        let plain = self.unreserved(name, span);
        let atom = Operand { term: self.builder().atom(plain, span), priority: 0, bare: None };
        if matches!(self.token.kind, TokenKind::Punctuation(b',' | b')')) && !self.in_operator() {
            return Ok(Some(atom));
        }
        let prefix = if is_extended { self.prefix_meaning(name) } else { name };
        let roles = self.lexer.syntax.roles(prefix);
        if !roles.any() || matches!(name, atom::COMMA | atom::BAR) || self.wants_primary() && !name.is_reserved() {
            return Ok(Some(atom));
        }
        match roles.prefix {
            Some(operator) if self.operand_follows(name, roles) => self.open_prefix(prefix, operator, span),
            _ => Ok(Some(Operand { bare: Some(name), ..atom })),
        }
    }

    #[inline]
    fn in_operator(&self) -> bool {
        self.place.within == Within::Brackets
            || self
                .frames
                .last()
                .is_some_and(|frame| matches!(frame.kind, FrameKind::Prefix(..) | FrameKind::Infix(..)))
    }

    fn open_prefix(&mut self, name: Atom, operator: Operator, span: Span) -> Result<Option<Operand<'a>>> {
        let max = if self.wants_primary() { operator.priority } else { self.place.max };
        let is_clause = operator.priority == MAX_PRIORITY;
        let too_high = operator.priority > max && (is_clause || self.lexer.syntax.strict);
        if too_high || is_clause && self.place.within == Within::List {
            let text = self.source(span);
            let message = format!("the operator `{text}` binds too loosely for this place; put its term in brackets");
            return Err(error(message, span));
        }
        self.open(
            FrameKind::Prefix(name, operator.priority.min(max)),
            span,
            operator.right().min(max),
            self.place.within,
        );
        Ok(None)
    }

    /// Whether the next token can start a term at all.
    pub(super) fn term_follows(&self) -> bool {
        match self.token.kind {
            TokenKind::Punctuation(b'"') => !self.place.in_double_quotes,
            TokenKind::Punctuation(byte) => matches!(byte, b'(' | b'[' | b'{'),
            TokenKind::End | TokenKind::EndOfText => false,
            _ => true,
        }
    }

    /// Whether the prefix operator `name` applies to what follows, rather than being an atom.
    fn operand_follows(&self, name: Atom, roles: Roles) -> bool {
        let TokenKind::Atom { atom: next, quoted } = self.token.kind else { return self.term_follows() };
        let ahead = self.lexer.syntax.roles(next);
        if ahead.infix.or(ahead.postfix).is_none() || matches!(next, atom::COMMA | atom::BAR) {
            return true;
        }
        let has_arguments = self.after_token().starts_with('(');
        // `table-1` is a pair in the programs of every system that has no such operator.
        if roles.predefined && self.is_word(name) && !self.lexer.syntax.strict {
            return self.is_word(next) || has_arguments && self.token.span.start > self.previous_end;
        }
        let is_extended = self.lexer.syntax.dialect != Dialect::Iso && !quoted;
        has_arguments
            || self.lexer.syntax.prefix(if is_extended { self.prefix_meaning(next) } else { next }).is_some()
            || ahead.predefined && self.is_word(next)
    }
}
