//! Solving the name equations of a variable that has been bound.
//!
//! The variables that links join form a *tower*, whose members all have the same size. The solver binds one whole
//! tower at a time, after checking that the value holds none of its members, and does its own unification so that
//! no tower is ever left half bound. Each step thus uses up a tower, which is why it ends.

use rustc_hash::FxHashSet;

use super::links::{Descent, Link, LinkList, Links};
use super::walk::Walk;
use crate::term::error::Result;
use crate::term::{Cell, Heap, ListEnd, View, atom};

/// The pairs of compound terms that unification takes apart before it remembers them, which ends it on cycles.
const UNREMEMBERED: usize = 1 << 12;

/// A variable has got a value, which its links have still to pass on.
struct Binding {
    links: LinkList,
    value: Cell,
}

pub(super) struct Solver<'s> {
    heap: &'s mut Heap,
    walk: &'s mut Walk,
    links: Links,
    descent: Descent,
    bindings: Vec<Binding>,
    /// Variables of two towers that are being merged, level by level.
    merges: Vec<(Cell, Cell)>,
    unifications: Vec<(Cell, Cell)>,
    steps: usize,
    met: FxHashSet<(Cell, Cell)>,
}

impl<'s> Solver<'s> {
    pub fn new(heap: &'s mut Heap, walk: &'s mut Walk, links: Links) -> Solver<'s> {
        let (bindings, merges, unifications, met) = Default::default();
        Solver { heap, walk, links, descent: Descent::new(links), bindings, merges, unifications, steps: 0, met }
    }

    /// Solves the equations of a variable that had `links` and has been bound to `value`.
    pub fn solve(mut self, links: LinkList, value: Cell) -> Result<bool> {
        let value = self.heap.deref(value);
        let mut holds = self.admits(&links, None, value);
        self.bindings.push(Binding { links, value });
        while holds {
            holds = if let Some(binding) = self.bindings.pop() {
                self.pass_on(binding)?
            } else if let Some((left, right)) = self.merges.pop() {
                self.unify(left, right, true)?
            } else if let Some((left, right)) = self.unifications.pop() {
                self.unify(left, right, false)?
            } else {
                return Ok(true);
            };
        }
        Ok(false)
    }

    /// One step of unification. When `merging`, two variables are known to be of different towers.
    fn unify(&mut self, left: Cell, right: Cell, merging: bool) -> Result<bool> {
        let (left, right) = (self.heap.deref(left), self.heap.deref(right));
        if let (Some(a), Some(b)) = (self.heap.as_compound(left), self.heap.as_compound(right)) {
            self.steps += a.arity;
            if left != right && (self.steps < UNREMEMBERED || self.met.insert((left, right))) {
                self.unifications.extend(self.heap.args(a).zip(self.heap.args(b)));
            }
            return Ok(a.functor() == b.functor());
        }
        let (var, value) =
            if left.is_var() && (right.is_attributed() || !right.is_var()) { (left, right) } else { (right, left) };
        let links = self.links.of(self.heap, var);
        if var == value || !var.is_attributed() {
            return Ok(self.heap.unify(var, value));
        }
        if !(merging && value.is_var() || self.admits(&links, Some(var), value)) {
            return Ok(false);
        }
        self.bind(var, links, value).map(|()| true)
    }

    /// Binds `var`, leaving its other attributes to be woken and `links` to be followed.
    fn bind(&mut self, var: Cell, links: LinkList, value: Cell) -> Result<()> {
        match self.links.other_attributes(self.heap, var)? {
            Cell::NIL => self.heap.bind_quietly(var, value),
            others => {
                self.heap.set_attributes(var, others)?;
                self.heap.bind(var, value);
            }
        }
        self.bindings.push(Binding { links, value });
        Ok(())
    }

    /// Gives `partner` the `image` that came to it over a link whose other end, seen from `partner`, is `back`.
    fn assign(&mut self, partner: Cell, back: Link, image: Cell) -> Result<()> {
        let (partner, image) = (self.heap.deref(partner), self.heap.deref(image));
        if !partner.is_attributed() || image.is_var() {
            self.unifications.push((partner, image));
            return Ok(());
        }
        let mut links = self.links.of(self.heap, partner);
        links.retain(|(kind, _)| *kind != back);
        self.bind(partner, links, image)
    }

    fn pass_on(&mut self, Binding { links, value }: Binding) -> Result<bool> {
        let value = self.heap.deref(value);
        if value.is_var() {
            return self.merge(links, value);
        }
        for (kind, partner) in links {
            let image = match kind {
                Link::Up => self.walk.raise(self.heap, &mut self.links, value)?,
                Link::Down => self.walk.lower(self.heap, &mut self.descent, value)?,
                Link::ArgumentsUp => self.walk.raise_arguments(self.heap, &mut self.links, value)?,
                Link::ArgumentsDown => self.walk.lower_arguments(self.heap, &mut self.descent, value)?,
                Link::Symbol => matches!(self.heap.view(value), View::Name).then_some(value),
                Link::Waiters => self.release(partner, value)?.then_some(value),
            };
            match (image, kind.opposite()) {
                (None, _) => return Ok(false),
                (Some(image), Some(back)) => self.assign(partner, back, image)?,
                _ => {}
            }
        }
        Ok(true)
    }

    /// Moves `links` to `var`, which stands for their variable from now on.
    fn merge(&mut self, links: LinkList, var: Cell) -> Result<bool> {
        for (kind, partner) in links {
            match (self.links.get(self.heap, var, kind), kind) {
                (None, _) => self.links.set(self.heap, var, kind, partner)?,
                (Some(own), Link::Waiters) => {
                    let waiters = self.shorter_onto_longer(partner, own)?;
                    self.links.set(self.heap, var, kind, waiters)?;
                }
                (Some(own), _) => self.merges.push((partner, own)),
            }
        }
        Ok(match self.links.get(self.heap, var, Link::Up) {
            Some(name) if name.is_compound() => !self.holds_member(&self.links.of(self.heap, var), Some(var), name),
            _ => true,
        })
    }

    /// Joins two lists in time proportional to the shorter.
    fn shorter_onto_longer(&mut self, first: Cell, second: Cell) -> Result<Cell> {
        let (mut left, mut right) = (first, second);
        while let (Some((_, more_left)), Some((_, more_right))) = (self.heap.as_cons(left), self.heap.as_cons(right)) {
            (left, right) = (more_left, more_right);
        }
        let (shorter, longer) = if self.heap.as_cons(left).is_none() { (first, second) } else { (second, first) };
        let items = self.heap.list_items(shorter)?;
        self.heap.new_partial_list(&items, longer)
    }

    /// Tries again the equations that waited for a variable which is now `value`.
    fn release(&mut self, waiters: Cell, value: Cell) -> Result<bool> {
        let (_, end) = self.heap.skip_list(value);
        for equation in self.heap.list_items(waiters)? {
            let Some([term, name]) = self.heap.unpack(equation, atom::MINUS).filter(|[term, _]| term.is_var()) else {
                continue;
            };
            let has_symbol = self.heap.unpack(name, atom::AT).is_some_and(|[symbol, _]| !symbol.is_compound());
            if let (ListEnd::Open(tail), true) = (end, has_symbol) {
                self.links.add_waiter(self.heap, tail, equation)?;
                continue;
            }
            let Some(image) = self.walk.lower(self.heap, &mut self.descent, name)? else { return Ok(false) };
            let links = self.links.of(self.heap, term);
            if !self.heap.deref(image).is_var() && !self.admits(&links, Some(self.heap.deref(term)), image) {
                return Ok(false);
            }
            self.assign(term, Link::Up, image)?;
        }
        Ok(true)
    }

    /// Whether a variable with `links` can be `value` without a term being part of itself, or its own name.
    fn admits(&mut self, links: &LinkList, var: Option<Cell>, value: Cell) -> bool {
        if !value.is_var() {
            return !value.is_compound() || !self.holds_member(links, var, value);
        }
        for &(kind, partner) in links.iter().filter(|(kind, _)| kind.opposite().is_some()) {
            let (mut member, mut seen) = (Some(self.heap.deref(partner)), FxHashSet::default());
            while let Some(cell) = member.filter(|&cell| cell != value && seen.insert(cell)) {
                member = self.links.get(self.heap, cell, kind);
            }
            match (member, kind) {
                (None, _) => {}
                (_, Link::Up | Link::Down) => return false,
                // Only the empty list is the list of the names of its own elements.
                _ => self.unifications.push((value, Cell::NIL)),
            }
        }
        true
    }

    /// Whether the compound `value` holds `var` or a variable that `links` lead to, if only by way of a name that
    /// is waiting to go down.
    fn holds_member(&self, links: &LinkList, var: Option<Cell>, value: Cell) -> bool {
        let heap = &*self.heap;
        let mut inside: Vec<Cell> = heap.subterms(value).filter(|cell| cell.is_attributed()).collect();
        if inside.is_empty() {
            return false;
        }
        let ends = |links: LinkList| links.into_iter().filter(|(kind, _)| kind.opposite().is_some()).map(|link| link.1);
        let (mut members, mut pending) = (FxHashSet::default(), ends(links.clone()).chain(var).collect::<Vec<_>>());
        while let Some(cell) = pending.pop().map(|cell| heap.deref(cell)) {
            if cell.is_var() && members.insert(cell) {
                pending.extend(ends(self.links.of(heap, cell)));
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(cell) = inside.pop() {
            if members.contains(&cell) {
                return true;
            }
            if let Some(name) = self.links.get(heap, cell, Link::Up).filter(|_| seen.insert(cell)) {
                inside.extend(heap.subterms(name).filter(|cell| cell.is_attributed()));
            }
        }
        false
    }
}
