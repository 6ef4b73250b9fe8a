//! What a term looks like from inside some number of quotes.
//!
//! Under `n` quotes, a name of level `n` is written as the term that it names, a higher one takes more quotes, and
//! anything else is a hole. So one writer serves terms and names alike.

use tain_compiler::syntax::{Dialect, Naming, Syntax};
use tain_vm::{Atom, Cell, Compound, Heap, ListEnd, Name, Number, Symbol, View, atom};

/// The arguments that are still to be written.
#[derive(Clone, Copy)]
pub enum Arguments {
    Structure(Compound, usize),
    /// Those of a compound name.
    List(Cell),
}

impl Arguments {
    #[inline]
    pub fn next(&mut self, heap: &Heap) -> Option<Cell> {
        match self {
            Arguments::Structure(compound, index) if *index < compound.arity => {
                *index += 1;
                Some(heap.arg(*compound, *index - 1))
            }
            Arguments::Structure(..) => None,
            Arguments::List(list) => {
                let head;
                (head, *list) = heap.as_cons(*list)?;
                Some(head)
            }
        }
    }

    #[inline]
    pub fn is_empty(mut self, heap: &Heap) -> bool {
        self.next(heap).is_none()
    }

    /// The first `N`, which must be there.
    #[inline]
    pub fn first<const N: usize>(mut self, heap: &Heap) -> [Cell; N] {
        std::array::from_fn(|_| self.next(heap).unwrap_or(Cell::NIL))
    }
}

pub enum Node {
    Variable,
    Atom(Atom),
    Number(Number),
    Compound(Atom, usize, Arguments),
    /// A name that needs this many more quotes.
    Quoted(u32),
    /// What an atomic name mentions, if that is neither an atom nor a number.
    Mention(Symbol),
    /// An atomic name in the spelling of the `reflective` dialect.
    Spelled(Symbol),
    /// A compound name of that dialect, written `Symbol(Arguments)`.
    Applied(Cell, Arguments),
    /// A compound name inside a quote, whose symbol is this variable.
    SymbolHole(Cell, Arguments),
    Hole,
}

#[derive(Clone, Copy)]
pub struct Viewer<'m> {
    heap: &'m Heap,
    dialect: Dialect,
    /// Whether a compound name may be written other than as `Symbol @ Arguments`.
    pub folds_names: bool,
}

impl<'m> Viewer<'m> {
    pub fn new(heap: &'m Heap, syntax: &Syntax) -> Viewer<'m> {
        // Under these namings a quoted compound reads as something else.
        let folds_names = !matches!(syntax.naming, Naming::RProlog | Naming::Identity);
        Viewer { heap, dialect: syntax.dialect, folds_names }
    }

    #[inline]
    pub fn node(&self, cell: Cell, quotes: u32) -> Node {
        match self.heap.view(cell) {
            View::Name => self.heap.name(cell).map_or(Node::Hole, |name| self.atomic_name(name, quotes)),
            View::Compound(compound)
                if compound.is(atom::AT, 2)
                    && let Some(node) = self.compound_name(compound, quotes) =>
            {
                node
            }
            _ if quotes > 0 => Node::Hole,
            View::Var => Node::Variable,
            View::Atom(atom) => Node::Atom(atom),
            View::Compound(compound) => {
                Node::Compound(compound.name, compound.arity, Arguments::Structure(compound, 0))
            }
            View::Int(value) => Node::Number(Number::Int(value)),
            View::Big | View::Float(_) => self.heap.number(cell).map_or(Node::Hole, Node::Number),
        }
    }

    fn atomic_name(&self, Name { symbol, level }: Name, quotes: u32) -> Node {
        // The innermost quote of these is part of their spelling.
        let is_spelled = matches!(symbol, Symbol::Predicate(_)) || (self.dialect == Dialect::Reflective && level == 1);
        match (level - u32::from(is_spelled)).checked_sub(quotes) {
            None => Node::Hole,
            Some(0) if is_spelled => Node::Spelled(symbol),
            Some(0) => match symbol {
                Symbol::Atom(atom) => Node::Atom(atom),
                Symbol::Number(number) => Node::Number(number),
                _ => Node::Mention(symbol),
            },
            Some(more) => Node::Quoted(more),
        }
    }

    fn compound_name(&self, compound: Compound, quotes: u32) -> Option<Node> {
        let (symbol, list) = (self.heap.arg(compound, 0), self.heap.arg(compound, 1));
        let (arity @ 1.., ListEnd::Nil) = self.heap.skip_list(list) else { return None };
        let arguments = Arguments::List(list);
        if !self.folds_names {
            return None;
        }
        if symbol.is_var() {
            return (quotes > 0).then_some(Node::SymbolHole(symbol, arguments));
        }
        match self.heap.name(symbol)? {
            Name { symbol: Symbol::Atom(_) | Symbol::Predicate(_), level } if self.dialect == Dialect::Reflective => {
                (level == 1 && quotes == 0).then_some(Node::Applied(symbol, arguments))
            }
            Name { symbol: Symbol::Atom(name), level } if name != atom::AT => match level.checked_sub(quotes)? {
                0 => Some(Node::Compound(name, arity, arguments)),
                more => Some(Node::Quoted(more)),
            },
            _ => None,
        }
    }
}
