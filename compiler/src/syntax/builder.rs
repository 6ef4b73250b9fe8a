//! Makes terms under some number of quotes, so that a name is built as it is read and never in a second pass.
//!
//! What it makes under one quote more is what going up would make of it.

use crate::term::{Kind, Span, Term};
use bumpalo::Bump;
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, Name, Number, Symbol, atom};

#[derive(Clone, Copy)]
pub(super) struct Builder<'a> {
    arena: &'a Bump,
    /// Whether the name of a compound term is a list.
    as_lists: bool,
    level: u32,
}

impl<'a> Builder<'a> {
    #[inline]
    pub fn new(arena: &'a Bump, naming: Naming, quotes: u32) -> Builder<'a> {
        let level = if matches!(naming, Naming::Identity) { 0 } else { quotes };
        Builder { arena, as_lists: matches!(naming, Naming::RProlog), level }
    }

    /// Whether terms stand for themselves here.
    #[inline]
    pub fn is_plain(self) -> bool {
        self.level == 0
    }

    /// The name of `symbol`, which is no number, under `more` quotes than there are here.
    pub fn symbol(self, symbol: Symbol, more: u32, span: Span) -> Term<'a> {
        let name = Cell::try_name(&Name { symbol, level: self.level + more });
        Term::immediate(name.expect("only a number needs a box")).at(span)
    }

    #[inline]
    pub fn atom(self, atom: Atom, span: Span) -> Term<'a> {
        if self.is_plain() { Term::atom(atom).at(span) } else { self.symbol(Symbol::Atom(atom), 0, span) }
    }

    #[inline]
    pub fn number(self, number: &Number, span: Span) -> Term<'a> {
        Term::number(self.arena, number, self.level).at(span)
    }

    #[inline]
    pub fn compound(self, name: Atom, arguments: &[Term<'a>], span: Span) -> Term<'a> {
        if self.is_plain() {
            Term::compound(self.arena, name, arguments).at(span)
        } else {
            self.name(name, arguments, span)
        }
    }

    #[inline]
    pub fn list(self, items: impl DoubleEndedIterator<Item = Term<'a>>, tail: Term<'a>, span: Span) -> Term<'a> {
        let cons =
            |tail, item: Term<'a>| self.compound(atom::DOT, &[item, tail], Span { start: item.span.start, ..span });
        items.rev().fold(tail, cons).at(span)
    }

    /// The name of a compound term, from the names of its symbol and its arguments.
    pub fn apply(self, symbol: Term<'a>, arguments: &[Term<'a>], span: Span) -> Term<'a> {
        let outer = Builder { level: if self.as_lists { self.level.saturating_sub(1) } else { 0 }, ..self };
        let list = outer.list(arguments.iter().copied(), outer.atom(atom::NIL, span), span);
        outer.compound(if self.as_lists { atom::DOT } else { atom::AT }, &[symbol, list], span)
    }

    fn name(self, name: Atom, arguments: &[Term<'a>], span: Span) -> Term<'a> {
        if let (atom::AT, false, &[symbol, list]) = (name, self.as_lists, arguments)
            && let Some(name) = self.raised_parts(symbol, list, span)
        {
            return name;
        }
        self.apply(self.atom(name, span), arguments, span)
    }

    /// The name of `Symbol @ Arguments`, if those can be the parts of a name. Its list is not itself named.
    fn raised_parts(self, symbol: Term<'a>, list: Term<'a>, span: Span) -> Option<Term<'a>> {
        let is_variable = |term: Term| match term.as_immediate().and_then(Cell::as_name) {
            Some(name) => matches!(name.symbol, Symbol::Variable(_) | Symbol::Generated(_)),
            None => term.as_var().is_some(),
        };
        let level = match symbol.kind {
            Kind::Immediate(cell) => cell.as_name().map_or(0, |name| name.level),
            Kind::Boxed(boxed) => boxed.level,
            _ => 0,
        };
        if level <= self.level && !is_variable(symbol) {
            return None;
        }
        let names = |term: Term, atom| term.as_immediate() == self.atom(atom, span).as_immediate();
        let (mut items, mut rest) = (Vec::new(), list);
        while let Some([functor, parts]) = rest.unpack(atom::AT)
            && names(functor, atom::DOT)
            && let [head, tail] = parts.list_items().0[..]
        {
            items.push(head);
            rest = tail;
        }
        let plain = Builder { level: 0, ..self };
        let tail =
            if names(rest, atom::NIL) { plain.atom(atom::NIL, span) } else { is_variable(rest).then_some(rest)? };
        Some(plain.compound(atom::AT, &[symbol, plain.list(items.into_iter(), tail, list.span)], span))
    }
}
