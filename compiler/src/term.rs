//! The syntax tree that the reader makes and every pass works on, and its conversion to and from records.
//!
//! Trees live in an arena and have no destructor, so their depth is no danger. Lists are `'.'/2`.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use tain_vm::{Atom, Cell, Functor, Name, Number, Record, RecordBuilder, RecordView, Slot, Symbol, atom};

/// A range of bytes in a source text. It is empty for a term that no text gave.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A variable of one clause. They are numbered from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Var(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    Var(Var),
    /// An atom, a small integer or an unboxed name.
    Immediate(Cell),
    /// A float, a large integer or the name of one.
    Boxed(&'a Boxed<'a>),
    /// A compound term of at least one argument.
    Compound(Atom, &'a [Term<'a>]),
}

/// A number that needs a box, in a form that an arena can hold.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Boxed<'a> {
    /// The number of quotes on it.
    pub level: u32,
    is_float: bool,
    bytes: &'a [u8],
}

impl Boxed<'_> {
    pub fn number(&self) -> Number {
        match self.bytes.try_into() {
            Ok(bits) if self.is_float => Number::Float(f64::from_le_bytes(bits)),
            _ => dashu_int::IBig::from_le_bytes(self.bytes).into(),
        }
    }
}

impl<'a> Term<'a> {
    pub const fn new(kind: Kind<'a>) -> Term<'a> {
        Term { kind, span: Span { start: 0, end: 0 } }
    }

    pub const fn at(self, span: Span) -> Term<'a> {
        Term { kind: self.kind, span }
    }

    pub const fn var(var: Var) -> Term<'a> {
        Term::new(Kind::Var(var))
    }

    pub const fn immediate(cell: Cell) -> Term<'a> {
        Term::new(Kind::Immediate(cell))
    }

    pub const fn atom(atom: Atom) -> Term<'a> {
        Term::immediate(Cell::atom(atom))
    }

    /// `number` under `level` quotes.
    pub fn number(arena: &'a Bump, number: &Number, level: u32) -> Term<'a> {
        let immediate = match *number {
            Number::Int(value) if level == 0 => Cell::try_int(value),
            Number::Int(value) => Cell::try_name(&Name { symbol: Symbol::Number(Number::Int(value)), level }),
            _ => None,
        };
        immediate.map(Term::immediate).unwrap_or_else(|| {
            let bytes = match number {
                Number::Float(value) => arena.alloc_slice_copy(&value.to_le_bytes()),
                Number::Int(value) => arena.alloc_slice_copy(&dashu_int::IBig::from(*value).to_le_bytes()),
                Number::Big(value) => arena.alloc_slice_copy(&value.to_le_bytes()),
            };
            Term::new(Kind::Boxed(arena.alloc(Boxed { level, is_float: matches!(number, Number::Float(_)), bytes })))
        })
    }

    /// `name(arguments...)`, or the atom if there are no arguments.
    pub fn compound(arena: &'a Bump, name: Atom, arguments: &[Term<'a>]) -> Term<'a> {
        match arguments {
            [] => Term::atom(name),
            _ => Term::new(Kind::Compound(name, arena.alloc_slice_copy(arguments))),
        }
    }

    /// The list of `items`, ending in `tail`.
    pub fn list(arena: &'a Bump, items: &[Term<'a>], tail: Term<'a>) -> Term<'a> {
        items.iter().rev().fold(tail, |tail, &item| Term::compound(arena, atom::DOT, &[item, tail]).at(item.span))
    }

    pub fn as_var(self) -> Option<Var> {
        if let Kind::Var(var) = self.kind { Some(var) } else { None }
    }

    pub fn as_immediate(self) -> Option<Cell> {
        if let Kind::Immediate(cell) = self.kind { Some(cell) } else { None }
    }

    pub fn as_atom(self) -> Option<Atom> {
        self.as_immediate()?.as_atom()
    }

    pub fn as_int(self) -> Option<i64> {
        self.as_immediate()?.as_int()
    }

    /// The name and arguments of an atom or a compound term.
    pub fn as_callable(self) -> Option<(Atom, &'a [Term<'a>])> {
        match self.kind {
            Kind::Compound(name, arguments) => Some((name, arguments)),
            _ => Some((self.as_atom()?, &[])),
        }
    }

    pub fn functor(self) -> Option<Functor> {
        self.as_callable().map(|(name, arguments)| Functor::new(name, arguments.len()))
    }

    /// The arguments, if this is `name` with `N` of them.
    pub fn unpack<const N: usize>(self, name: Atom) -> Option<[Term<'a>; N]> {
        self.as_callable().filter(|&(found, _)| found == name)?.1.try_into().ok()
    }

    /// The elements that a list starts with, and what follows them.
    pub fn list_items(self) -> (Vec<Term<'a>>, Term<'a>) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some([head, tail]) = rest.unpack(atom::DOT) {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The term and all its subterms, depth first and left to right.
    pub fn subterms(self) -> impl Iterator<Item = Term<'a>> {
        let mut pending: SmallVec<[Term<'a>; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            if let Kind::Compound(_, arguments) = term.kind {
                pending.extend(arguments.iter().rev().copied());
            }
            Some(term)
        })
    }

    /// Every occurrence of a variable, left to right.
    pub fn variables(self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(Term::as_var)
    }

    /// Rebuilds the term from the leaves up: `rebuild` gets each subterm with what it made of the arguments.
    pub fn fold<T>(self, mut rebuild: impl FnMut(Term<'a>, &[T]) -> T) -> T {
        let mut results = Vec::new();
        let mut outer = Vec::new();
        let (mut term, mut done) = (self, 0);
        loop {
            if let Kind::Compound(_, arguments) = term.kind
                && let Some(&next) = arguments.get(done)
            {
                outer.push((term, done + 1));
                (term, done) = (next, 0);
                continue;
            }
            let first = results.len() - done;
            let result = rebuild(term, &results[first..]);
            results.truncate(first);
            let Some(parent) = outer.pop() else { return result };
            results.push(result);
            (term, done) = parent;
        }
    }
}

/// Turns trees into records, keeping its buffers from one to the next.
#[derive(Default)]
pub struct Recorder {
    builder: RecordBuilder,
    homes: Vec<Option<Slot>>,
    order: Vec<Var>,
}

impl Recorder {
    /// The record whose roots are `roots`.
    pub fn record<'a>(&mut self, roots: impl IntoIterator<Item = Term<'a>>) -> Record {
        let mut pending: SmallVec<[(Slot, Term<'a>); 16]> = roots.into_iter().enumerate().collect();
        pending.reverse();
        self.builder.start(pending.len());
        self.homes.clear();
        self.order.clear();
        while let Some((slot, term)) = pending.pop() {
            match term.kind {
                Kind::Immediate(cell) => self.builder.set_immediate(slot, cell),
                Kind::Boxed(boxed) => self.builder.set_number(slot, &boxed.number(), boxed.level),
                Kind::Var(var) => {
                    let index = var.0 as usize;
                    self.homes.resize(self.homes.len().max(index + 1), None);
                    let home = *self.homes[index].get_or_insert_with(|| {
                        self.order.push(var);
                        slot
                    });
                    self.builder.set_var(slot, home);
                }
                Kind::Compound(name, arguments) => {
                    let first = self.builder.set_compound(slot, name, arguments.len());
                    pending.extend(arguments.iter().enumerate().rev().map(|(index, &term)| (first + index, term)));
                }
            }
        }
        self.builder.finish()
    }

    /// The variables of the last record, in order of first occurrence: the order in which [`decode`] numbers them.
    pub fn variables(&self) -> &[Var] {
        &self.order
    }
}

/// The first `roots` roots of an acyclic record as trees, and the number of their variables.
pub fn decode<'a>(arena: &'a Bump, record: &Record, roots: usize) -> (&'a [Term<'a>], u32) {
    let mut numbers = FxHashMap::default();
    let mut terms: Vec<Term<'a>> = Vec::new();
    let mut outer = Vec::new();
    let (mut functor, mut slots) = (Functor::new(atom::NIL, roots), 0..roots);
    loop {
        let Some(slot) = slots.next() else {
            let arguments = &*arena.alloc_slice_fill_iter(terms.drain(terms.len() - functor.arity as usize..));
            let Some(parent) = outer.pop() else { return (arguments, numbers.len() as u32) };
            terms.push(Term::new(Kind::Compound(functor.name, arguments)));
            (functor, slots) = parent;
            continue;
        };
        match record.view(slot) {
            RecordView::Immediate(cell) => terms.push(Term::immediate(cell)),
            RecordView::Boxed(number, level) => terms.push(Term::number(arena, &number, level)),
            RecordView::Var(home) => {
                let next = Var(numbers.len() as u32);
                terms.push(Term::var(*numbers.entry(home).or_insert(next)));
            }
            RecordView::Compound(inner, first) => {
                outer.push((functor, slots));
                (functor, slots) = (inner, first..first + inner.arity as usize);
            }
        }
    }
}
