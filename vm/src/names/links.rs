//! Name equations that wait, as links between variables.
//!
//! A variable's links are the value of its attribute `'$name'`: a chain `'$name'(Kind, Partner, More)` that ends in
//! `[]`, with at most one link of each kind. A link between two variables is recorded in both.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lower::Lowering;
use super::naming::{Place, Shape};
use super::raise::Raising;
use crate::term::error::Result;
use crate::term::{Atom, Cell, Heap, atom};

/// What the partner of a link is to the variable that has it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Link {
    /// Its name: a variable, or a compound name that cannot go down yet.
    Up,
    /// What it names.
    Down,
    /// The names of its elements: the variable is the rest of the arguments of a compound name.
    ArgumentsUp,
    /// What its elements name.
    ArgumentsDown,
    /// Nothing: the variable is the symbol of a compound name that has been raised, so it must be an atomic name.
    Symbol,
    /// The list of the `Term-Name` equations that cannot go down until the variable is bound.
    Waiters,
}

impl Link {
    const ALL: [Link; 6] = [Link::Up, Link::Down, Link::ArgumentsUp, Link::ArgumentsDown, Link::Symbol, Link::Waiters];

    /// The kind of the partner's link back, if the link is one of the two ends of an equation.
    pub fn opposite(self) -> Option<Link> {
        match self {
            Link::Up => Some(Link::Down),
            Link::Down => Some(Link::Up),
            Link::ArgumentsUp => Some(Link::ArgumentsDown),
            Link::ArgumentsDown => Some(Link::ArgumentsUp),
            Link::Symbol | Link::Waiters => None,
        }
    }
}

pub(super) type LinkList = SmallVec<[(Link, Cell); 4]>;

/// How many of a variable's newest waiters are searched for an equation with the same name.
const WAITERS_SEARCHED: usize = 8;

/// Reads and writes links.
#[derive(Clone, Copy)]
pub(super) struct Links {
    pub key: Atom,
}

impl Links {
    /// The links in the value of an attribute.
    pub fn read(self, heap: &Heap, mut chain: Cell) -> LinkList {
        let mut links = LinkList::new();
        while let Some([kind, partner, more]) = heap.unpack(chain, self.key)
            && let Some(&kind) = kind.as_int().and_then(|kind| Link::ALL.get(kind as usize))
            && links.len() < Link::ALL.len()
        {
            links.push((kind, partner));
            chain = more;
        }
        links
    }

    /// The links of `var`; none if it is not a variable.
    pub fn of(self, heap: &Heap, var: Cell) -> LinkList {
        let mut attributes = heap.attributes(var).unwrap_or(Cell::NIL);
        while let Some([key, value, more]) = heap.unpack(attributes, atom::ATT) {
            if key == self.key.into() {
                return self.read(heap, value);
            }
            attributes = more;
        }
        LinkList::new()
    }

    pub fn get(self, heap: &Heap, var: Cell, kind: Link) -> Option<Cell> {
        self.of(heap, var).into_iter().find(|&(found, _)| found == kind).map(|(_, partner)| partner)
    }

    /// The attributes of `var`, less its links.
    pub fn other_attributes(self, heap: &mut Heap, var: Cell) -> Result<Cell> {
        let all = heap.attributes(var).unwrap_or(Cell::NIL);
        let (mut before, mut rest) = (SmallVec::<[_; 4]>::new(), all);
        while let Some([key, value, more]) = heap.unpack(rest, atom::ATT) {
            if key == self.key.into() {
                return (before.into_iter().rev())
                    .try_fold(more, |more, (key, value)| heap.new_compound(atom::ATT, &[key, value, more]));
            }
            before.push((key, value));
            rest = more;
        }
        Ok(all)
    }

    pub fn set(self, heap: &mut Heap, var: Cell, kind: Link, partner: Cell) -> Result<()> {
        let mut chain = Cell::NIL;
        let kept = self.of(heap, var).into_iter().filter(|&(found, _)| found != kind);
        for (kind, partner) in kept.chain([(kind, partner)]) {
            chain = heap.new_compound(self.key, &[Cell::int(kind as i64), partner, chain])?;
        }
        // The links come first, so that goals which other attributes wake find the equations solved.
        let others = self.other_attributes(heap, var)?;
        let attributes = heap.new_compound(atom::ATT, &[self.key.into(), chain, others])?;
        heap.set_attributes(var, attributes)
    }

    /// The partner of `var` by a link of this kind, which is made if there is none.
    fn partner(self, heap: &mut Heap, var: Cell, kind: Link) -> Result<Cell> {
        if let Some(partner) = self.get(heap, var, kind) {
            return Ok(partner);
        }
        let partner = heap.new_var()?;
        self.set(heap, var, kind, partner)?;
        self.set(heap, partner, kind.opposite().unwrap_or(kind), var)?;
        Ok(heap.deref(partner))
    }

    /// Makes `equation`, a `Term-Name` pair, wait for `blocker`.
    pub fn add_waiter(self, heap: &mut Heap, blocker: Cell, equation: Cell) -> Result<()> {
        let waiters = heap.new_cons(equation, self.get(heap, blocker, Link::Waiters).unwrap_or(Cell::NIL))?;
        self.set(heap, blocker, Link::Waiters, waiters)
    }
}

impl Raising for Links {
    const SHAPE: Shape = Shape::Parts;
    const NAMES_EVERY_TERM: bool = false;

    fn variable(&mut self, heap: &mut Heap, var: Cell, place: Place) -> Result<Cell> {
        if place == Place::Symbol && self.get(heap, var, Link::Symbol).is_none() {
            self.set(heap, var, Link::Symbol, Cell::NIL)?;
        }
        self.partner(heap, var, if place == Place::Arguments { Link::ArgumentsUp } else { Link::Up })
    }
}

/// One descent under the standard naming: unknown parts wait, and each variable name gives a fresh variable.
pub(super) struct Descent {
    links: Links,
    variables: FxHashMap<Cell, Cell>,
}

impl Descent {
    pub fn new(links: Links) -> Descent {
        Descent { links, variables: FxHashMap::default() }
    }
}

impl Lowering for Descent {
    const SHAPE: Shape = Shape::Parts;

    fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        if let Some(&var) = self.variables.get(&name) {
            return Ok(var);
        }
        let var = heap.new_var()?;
        self.variables.insert(name, var);
        Ok(var)
    }

    fn unbound(&mut self, heap: &mut Heap, var: Cell, place: Place) -> Result<Option<Cell>> {
        let links = self.links;
        match place {
            Place::Term => links.partner(heap, var, Link::Down).map(Some),
            Place::Arguments => links.partner(heap, var, Link::ArgumentsDown).map(Some),
            Place::Symbol => {
                Ok(links.get(heap, var, Link::Down).filter(|&below| links.get(heap, below, Link::Symbol).is_some()))
            }
        }
    }

    fn incomplete(&mut self, heap: &mut Heap, name: Cell, blocker: Cell) -> Result<Option<Cell>> {
        let mut waiters = self.links.get(heap, blocker, Link::Waiters).unwrap_or(Cell::NIL);
        for _ in 0..WAITERS_SEARCHED {
            let Some((equation, more)) = heap.as_cons(waiters) else { break };
            match heap.unpack(equation, atom::MINUS) {
                Some([term, waiting]) if heap.identical(name, waiting) => return Ok(Some(term)),
                _ => waiters = more,
            }
        }
        let term = heap.new_var()?;
        self.links.set(heap, term, Link::Up, name)?;
        let equation = heap.new_compound(atom::MINUS, &[term, name])?;
        self.links.add_waiter(heap, blocker, equation)?;
        Ok(Some(heap.deref(term)))
    }
}
