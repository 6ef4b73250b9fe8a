//! The standard order of terms: variables, floats, integers, atoms, atomic names, compound terms.

use smallvec::SmallVec;
use std::cmp::Ordering;

use super::atom::{Atom, Atoms};
use super::cell::{Cell, Symbol, tag};
use super::heap::{Heap, View};
use super::number::Number;
use super::stack::WORD;
use super::unify::Revisits;

impl Heap {
    #[inline]
    pub fn compare(&self, atoms: &Atoms, left: Cell, right: Cell) -> Ordering {
        let (left, right) = (self.deref(left), self.deref(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ if !left.is_compound() || !right.is_compound() => self.order(atoms, left, right),
            _ => self.compare_compounds(atoms, left, right),
        }
    }

    /// Most compound keys have one functor, and differ at an integer or an atom among their arguments.
    fn compare_compounds(&self, atoms: &Atoms, left: Cell, right: Cell) -> Ordering {
        if let Some((left_at, right_at, count)) =
            (left.tag() == right.tag()).then(|| self.argument_pairs(left, right)).flatten()
        {
            let mut pairs = self.cells.slice(left_at, count).iter().zip(self.cells.slice(right_at, count));
            let differing = pairs.find_map(|(&a, &b)| Some((self.deref(a), self.deref(b))).filter(|(a, b)| a != b));
            let Some((a, b)) = differing else { return Ordering::Equal };
            if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
                return a.cmp(&b);
            } else if let (Some(a), Some(b)) = (a.as_atom(), b.as_atom()) {
                return order_atoms(atoms, a, b);
            }
        }
        self.first_difference(left, right).map_or(Ordering::Equal, |(a, b)| self.order(atoms, a, b))
    }

    /// `==/2`.
    #[inline]
    pub fn identical(&self, left: Cell, right: Cell) -> bool {
        self.first_difference(left, right).is_none()
    }

    /// The leftmost pair of corresponding subterms that differ at their top.
    fn first_difference(&self, mut left: Cell, mut right: Cell) -> Option<(Cell, Cell)> {
        let mut outer = SmallVec::<[(usize, usize, usize); 8]>::new();
        let mut revisits = Revisits::new(self);
        let (mut left_at, mut right_at, mut count) = (0, 0, 0);
        loop {
            (left, right) = (self.deref(left), self.deref(right));
            if left == right {
            } else if left.tag() != right.tag() {
                return Some((left, right));
            } else if !left.is_compound() {
                if left.tag() != tag::BOX || self.box_cells(left) != self.box_cells(right) {
                    return Some((left, right));
                }
            } else {
                let Some(inner) = self.argument_pairs(left, right) else { return Some((left, right)) };
                if !revisits.is_repeat(left, right, inner.2) {
                    if count > 0 {
                        outer.push((left_at, right_at, count));
                    }
                    (left_at, right_at, count) = inner;
                }
            }
            if count == 0 {
                (left_at, right_at, count) = outer.pop()?;
            }
            (left, right) = (self.cells.get(left_at), self.cells.get(right_at));
            (left_at, right_at, count) = (left_at + WORD, right_at + WORD, count - 1);
        }
    }

    /// Orders two terms by their tops.
    fn order(&self, atoms: &Atoms, left: Cell, right: Cell) -> Ordering {
        match (self.view(left), self.view(right)) {
            (View::Int(left), View::Int(right)) => left.cmp(&right),
            (View::Atom(left), View::Atom(right)) => order_atoms(atoms, left, right),
            (View::Var, View::Var) => left.address().cmp(&right.address()),
            (View::Compound(left), View::Compound(right)) => {
                left.arity.cmp(&right.arity).then_with(|| order_atoms(atoms, left.name, right.name))
            }
            (left_view, right_view) => rank(left_view).cmp(&rank(right_view)).then_with(|| {
                match (self.number(left), self.number(right), self.name(left), self.name(right)) {
                    (Some(left), Some(right), ..) => order_numbers(&left, &right),
                    (.., Some(left), Some(right)) => {
                        left.level.cmp(&right.level).then_with(|| order_symbols(atoms, &left.symbol, &right.symbol))
                    }
                    _ => Ordering::Equal,
                }
            }),
        }
    }
}

fn rank(view: View) -> u8 {
    match view {
        View::Var => 0,
        View::Float(_) | View::Int(_) | View::Big => 1,
        View::Atom(_) => 2,
        View::Name => 3,
        View::Compound(_) => 4,
    }
}

fn order_atoms(atoms: &Atoms, left: Atom, right: Atom) -> Ordering {
    // A reserved atom has the text of an ordinary one.
    if left == right {
        Ordering::Equal
    } else {
        atoms.text(left).bytes().cmp(atoms.text(right).bytes()).then(left.cmp(&right))
    }
}

fn order_numbers(left: &Number, right: &Number) -> Ordering {
    match (left, right) {
        (Number::Float(left), Number::Float(right)) => left.total_cmp(right),
        (Number::Float(_), _) => Ordering::Less,
        (_, Number::Float(_)) => Ordering::Greater,
        (Number::Int(left), Number::Int(right)) => left.cmp(right),
        (Number::Big(left), Number::Big(right)) => left.cmp(right),
        (Number::Big(left), Number::Int(right)) => left.cmp(&(*right).into()),
        (Number::Int(_), Number::Big(_)) => order_numbers(right, left).reverse(),
    }
}

fn order_symbols(atoms: &Atoms, left: &Symbol, right: &Symbol) -> Ordering {
    let rank = |symbol: &Symbol| match symbol {
        Symbol::Variable(_) => 0,
        Symbol::Generated(_) => 1,
        Symbol::Number(_) => 2,
        Symbol::Atom(_) => 3,
        Symbol::Predicate(_) => 4,
    };
    match (left, right) {
        (Symbol::Number(left), Symbol::Number(right)) => order_numbers(left, right),
        (Symbol::Generated(left), Symbol::Generated(right)) => left.cmp(right),
        (Symbol::Atom(left), Symbol::Atom(right))
        | (Symbol::Variable(left), Symbol::Variable(right))
        | (Symbol::Predicate(left), Symbol::Predicate(right)) => order_atoms(atoms, *left, *right),
        _ => rank(left).cmp(&rank(right)),
    }
}
