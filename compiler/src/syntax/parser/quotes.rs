//! What the dialects add to the standard's syntax: quotes, holes, up and down, and the spellings of names.

use super::{Frame, FrameKind, Operand, Parser, Within};
use crate::syntax::dialect::Dialect;
use crate::syntax::error::{Result, error};
use crate::syntax::lexer::{TokenKind, skip_layout};
use crate::syntax::literal::digits_end;
use crate::syntax::operators::MAX_PRIORITY;
use crate::syntax::variables::is_anonymous;
use crate::term::{Span, Term};
use tain_vm::names::Naming;
use tain_vm::{Atom, MAX_LEVEL, Symbol, atom};

/// Where names are lists, each quote makes the name of a compound term three times as large.
const MOST_LIST_QUOTES: u32 = 8;

impl<'a> Parser<'a, '_> {
    /// Opens a quote at the token that spells it.
    pub(super) fn open_quote(&mut self, kind: FrameKind) -> Result<Option<Operand<'a>>> {
        let opener = self.token.span;
        // One level is kept for `<p>`, whose spelling has a quote of its own.
        if self.place.level + 1 >= MAX_LEVEL {
            return Err(error(format!("a name has fewer than {MAX_LEVEL} quotes"), opener));
        }
        self.open(kind, opener, MAX_PRIORITY, Within::Brackets);
        (self.place.level, self.place.in_quote) = (self.place.level + 1, true);
        self.advance()?;
        if self.lexer.syntax.naming == Naming::RProlog && self.place.level > MOST_LIST_QUOTES {
            let is_atomic = match self.token.kind {
                TokenKind::Atom { atom, .. } => !atom.is_reserved() && !self.after_token().starts_with('('),
                other => matches!(other, TokenKind::Quote | TokenKind::Variable | TokenKind::Number),
            };
            if !is_atomic || kind == FrameKind::DoubleQuotes {
                let message = format!("under this naming a compound term takes at most {MOST_LIST_QUOTES} quotes");
                return Err(error(message, opener));
            }
        }
        Ok(None)
    }

    /// Whether the `?` just passed opens a hole. Outside a quote it is an atom like any other.
    pub(super) fn is_hole(&self, mark: Span) -> Result<bool> {
        let is_infix = self.operator_ahead().is_some_and(|(_, roles)| roles.infix.or(roles.postfix).is_some());
        if !self.term_follows() || is_infix && !self.after_token().starts_with('(') {
            return Ok(false);
        }
        if self.place.level == 0 && !self.at_arguments() && self.lexer.syntax.prefix(atom::QUESTION).is_none() {
            let message = "a hole can only stand inside a quote; leave out the `?`, or quote the term around it";
            return Err(error(message, mark));
        }
        Ok(self.place.level > 0)
    }

    pub(super) fn open_hole(&mut self, mark: Span) -> Result<Option<Operand<'a>>> {
        self.open(FrameKind::Hole, mark, MAX_PRIORITY, Within::Brackets);
        self.place.level = 0;
        Ok(None)
    }

    /// Closes a quote or a hole around `term`.
    pub(super) fn end_quotation(&mut self, frame: Frame, term: Term<'a>) -> Result<Option<Operand<'a>>> {
        if frame.kind == FrameKind::DoubleQuotes {
            self.close_with(frame, b'"', term)?;
        } else {
            self.close(frame);
        }
        let is_variable = term.as_var().is_some();
        let whole = if is_variable { term } else { term.at(self.since(frame.opener)) };
        match frame.kind {
            FrameKind::DoubleQuotes if self.at(b'(') && term.as_immediate().is_some() => {
                self.open_name_arguments(whole)
            }
            FrameKind::Hole if self.at_arguments() => self.open_name_arguments(whole),
            FrameKind::Hole if is_variable && self.lexer.syntax.dialect == Dialect::Demo => {
                self.listed_arguments(whole)
            }
            _ => Ok(Operand::primary(whole)),
        }
    }

    /// Opens the `[A, B]` of `?P-[A, B]` or `?P/2-[A, B]`, if that is what follows the hole.
    fn listed_arguments(&mut self, symbol: Term<'a>) -> Result<Option<Operand<'a>>> {
        let text = self.lexer.text;
        let after = |at: usize, mark: char| text[at..].starts_with(mark).then(|| skip_layout(text, at + 1).ok())?;
        let (mut at, mut arity) = (self.token.span.start as usize, None);
        if let Some(digits) = after(at, '/')
            && let end = digits_end(text, digits, 10)
            && let Ok(count) = text[digits..end].parse::<u32>()
        {
            (at, arity) = (skip_layout(text, end)?, Some(count));
        }
        let Some(inside) = after(at, '-').and_then(|bracket| after(bracket, '[')) else {
            return Ok(Operand::primary(symbol));
        };
        self.lexer.at = inside;
        self.open_sequence(FrameKind::NameArguments(b']', arity), symbol.span, Within::List)?;
        self.operands.push(symbol);
        match self.frames.last() {
            Some(&frame) if self.at(b']') => self.end_name_arguments(frame, b']', arity),
            _ => Ok(None),
        }
    }

    fn open_name_arguments(&mut self, symbol: Term<'a>) -> Result<Option<Operand<'a>>> {
        self.open_sequence(FrameKind::NameArguments(b')', None), symbol.span, Within::Arguments)?;
        self.operands.push(symbol);
        Ok(None)
    }

    /// Closes a compound name whose symbol and arguments are on the operand stack.
    pub(super) fn end_name_arguments(
        &mut self,
        frame: Frame,
        bracket: u8,
        arity: Option<u32>,
    ) -> Result<Option<Operand<'a>>> {
        let base = frame.base as usize;
        self.close_with(frame, bracket, self.operands[self.operands.len() - 1])?;
        let (symbol, arguments, span) = (self.operands[base], &self.operands[base + 1..], self.since(frame.opener));
        check_arity(arity.map(i64::from), arguments.len(), span)?;
        let name = if arguments.is_empty() { symbol } else { self.builder().apply(symbol, arguments, span) };
        self.operands.truncate(base);
        Ok(Operand::primary(name))
    }

    /// Reads a variable inside a quote, or one of the `reflective` dialect.
    pub(super) fn variable(&mut self) -> Result<Option<Operand<'a>>> {
        let (span, builder) = (self.token.span, self.builder());
        let name = self.source(span);
        let term = if builder.is_plain() {
            Term::var(self.variables.occur(self.arena, name, span)).at(span)
        } else {
            builder.symbol(self.mentioned_variable(name, span), 0, span)
        };
        self.advance()?;
        if name.starts_with(['#', '$'])
            && self.at_arguments()
            && !matches!(self.frames.last(), Some(Frame { kind: FrameKind::Hole, .. }))
        {
            return self.open_name_arguments(term);
        }
        Ok(Operand::primary(term))
    }

    fn mentioned_variable(&mut self, name: &str, span: Span) -> Symbol {
        // This is how the name of a variable that has none in any source is written.
        let serial = name.strip_prefix("_G").and_then(|digits| digits.parse::<u32>().ok());
        match serial.filter(|serial| name[2..] == serial.to_string()) {
            Some(serial) => Symbol::Generated(serial),
            // Its place in the text sets it apart from those of other clauses too, the same way on every reading.
            None if is_anonymous(name) => {
                Symbol::Variable(self.lexer.atoms.transient(&format!("{name}_{}", span.start)))
            }
            None => Symbol::Variable(self.lexer.atoms.transient(name)),
        }
    }

    /// Reads `<p>`.
    pub(super) fn predicate_name(&mut self, name: Atom) -> Result<Option<Operand<'a>>> {
        let term = self.builder().symbol(Symbol::Predicate(name), 1, self.token.span);
        self.advance()?;
        if self.at(b'(') { self.open_name_arguments(term) } else { Ok(Operand::primary(term)) }
    }

    /// What `name` is as a prefix operator outside `iso`.
    #[inline]
    pub(super) fn prefix_meaning(&self, name: Atom) -> Atom {
        match self.lexer.atoms.text(name) {
            "/\\" => atom::UP,
            "\\/" => atom::DOWN,
            _ => name,
        }
    }

    /// The atom that a token stands for where it is not the operator that a dialect reserves it for.
    #[inline]
    pub(super) fn unreserved(&mut self, name: Atom, span: Span) -> Atom {
        if matches!(name, atom::AT | atom::UP | atom::DOWN) {
            self.lexer.atoms.transient(self.source(span))
        } else {
            name
        }
    }

    /// The term `name(...)`, whose arguments are on the operand stack.
    #[inline]
    pub(super) fn application(&mut self, mut name: Atom, frame: Frame) -> Result<Term<'a>> {
        let (base, span, dialect) = (frame.base as usize, self.since(frame.opener), self.lexer.syntax.dialect);
        if dialect != Dialect::Iso {
            name = match (self.source(frame.opener), self.operands.len() - base) {
                ("/\\" | "\\/" | "↑" | "↓", 1) => self.prefix_meaning(name),
                ("@", 2) => name,
                _ => self.unreserved(name, frame.opener),
            };
        }
        if dialect == Dialect::Reflective
            && self.place.level == 0
            && let Some(name) = self.long_name(name, &self.operands[base..], span)?
        {
            return Ok(name);
        }
        Ok(self.builder().compound(name, &self.operands[base..], span))
    }

    /// The name that `function(functor(F), arity(N), args(...))` or its `predication` form spells.
    ///
    /// A term that says more than a name can, as with a variable for the arity, is left as it is.
    fn long_name(&self, name: Atom, parts: &[Term<'a>], span: Span) -> Result<Option<Term<'a>>> {
        let text = |atom| self.lexer.atoms.text(atom);
        let inside =
            |term: Term<'a>, label| term.as_callable().filter(|found| text(found.0) == label).map(|found| found.1);
        let &[symbol, arity, arguments] = parts else { return Ok(None) };
        let symbol = match text(name) {
            "function" => inside(symbol, "functor"),
            "predication" => inside(symbol, "predicate"),
            _ => None,
        };
        let (Some(&[symbol]), Some(&[arity]), Some(arguments)) =
            (symbol, inside(arity, "arity"), inside(arguments, "args"))
        else {
            return Ok(None);
        };
        let is_open = matches!(arguments, [lone] if lone.as_var().is_some() && self.source(lone.span).starts_with('$'));
        match arity.as_int() {
            Some(count) if !is_open => check_arity(Some(count), arguments.len(), arity.span)?,
            None if is_anonymous(self.source(arity.span)) => {}
            _ => return Ok(None),
        }
        Ok(Some(if arguments.is_empty() { symbol } else { self.builder().apply(symbol, arguments, span) }))
    }
}

fn check_arity(stated: Option<i64>, found: usize, span: Span) -> Result<()> {
    match stated.filter(|&arity| arity != found as i64) {
        Some(arity) => {
            Err(error(format!("this name states the arity {arity}, but its arguments number {found}"), span))
        }
        None => Ok(()),
    }
}
