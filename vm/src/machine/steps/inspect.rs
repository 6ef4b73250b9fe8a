//! `compare/3`, `arg/3` and `functor/3`.

use std::cmp::Ordering;

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Cell, Heap, MAX_ARITY, Number, View, atom, tag};

#[inline(always)]
fn order_atom(order: Ordering) -> Cell {
    Cell::atom(match order {
        Ordering::Less => atom::LESS,
        Ordering::Equal => atom::EQUALS,
        Ordering::Greater => atom::GREATER,
    })
}

/// The value of an integer that must not be negative, clamped to a `usize`.
fn count(heap: &Heap, cell: Cell) -> Result<usize> {
    match heap.number(cell) {
        Some(Number::Int(value @ 0..)) => Ok(value as usize),
        Some(Number::Big(value)) if value > 0.into() => Ok(usize::MAX),
        Some(Number::Int(_) | Number::Big(_)) => Err(Error::domain("not_less_than_zero", cell)),
        _ => Err(Error::expected("integer", cell)),
    }
}

fn name_and_arity(heap: &Heap, term: Cell) -> Result<(Cell, Cell)> {
    match heap.view(term) {
        View::Var => Err(Error::instantiation()),
        View::Compound(compound) => Ok((compound.name.into(), Cell::int(compound.arity as i64))),
        _ => Ok((term, Cell::int(0))),
    }
}

fn most_general_term(heap: &mut Heap, name: Cell, arity: Cell) -> Result<Cell> {
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    } else if name.is_compound() {
        return Err(Error::type_error("atomic", name));
    }
    match (count(heap, arity)?, name.as_atom()) {
        (0, _) => Ok(name),
        (arity, _) if arity > MAX_ARITY => Err(Error::representation("max_arity")),
        (arity, Some(name)) => heap.new_skeleton(name, arity),
        (_, None) => Err(Error::type_error("atom", name)),
    }
}

steps! {
    Compare(i) fast |r| {
        let (a, b) = r.both(i.a, i.b);
        let (Some(a), Some(b)) = (a.as_int(), b.as_int()) else { return Flow::General };
        r.set(i.to, order_atom(a.cmp(&b)))
    } general |m| {
        let (a, b) = (m.get(i.a), m.get(i.b));
        m.force_difference(a, b).map_or_else(|| m.put(i.to, order_atom(m.heap.compare(&m.atoms, a, b))), Ok)
    };
    CheckOrder(i) fast |r| {
        if r.look(i.order).is_var() { Flow::Next } else { Flow::General }
    } general |m| {
        match m.get(i.order).as_atom() {
            Some(atom::LESS | atom::EQUALS | atom::GREATER) => Ok(Flow::Next),
            Some(_) => Err(Error::domain("order", m.get(i.order))),
            None => Err(Error::type_error("atom", m.get(i.order))),
        }
    };
    Arg(i) fast |r| {
        let (index, term) = r.both(i.index, i.term);
        match index.as_int() {
            Some(index @ 1..) if term.tag() == tag::STRUCTURE && index <= r.header(term).functor().arity.into() => {
                let argument = r.read(term.address() + index as usize * WORD);
                r.set(i.to, argument)
            }
            _ => Flow::General,
        }
    } general |m| {
        let (index, term) = (m.get(i.index), m.get(i.term));
        if let Some(stop) = m.force_top(term) {
            return Ok(stop);
        } else if index.is_var() {
            return Err(Error::instantiation());
        }
        let compound = m.heap.as_compound(term).ok_or_else(|| Error::expected("compound", term))?;
        match count(&m.heap, index)? {
            index if (1..=compound.arity).contains(&index) => m.put(i.to, m.heap.arg(compound, index - 1)),
            _ => Ok(Flow::Branch(i.no)),
        }
    };
    FunctorOf(i) fast |r| {
        let term = r.deref(r.x(i.term));
        let (name, arity) = match term.tag() {
            tag::STRUCTURE => {
                let functor = r.header(term).functor();
                (functor.name.into(), functor.arity)
            }
            tag::LIST => (atom::DOT.into(), 2),
            _ if term.is_var() => return Flow::General,
            _ => (term, 0),
        };
        r.set(i.name, name);
        r.set(i.arity, Cell::int(arity.into()))
    } general |m| { m.force_top(m.get(i.term)).ok_or_else(Error::instantiation) };
    Functor(i) general |m| {
        let (term, name, arity) = (m.get(i.term), m.get(i.name), m.get(i.arity));
        if let Some(stop) = m.force_top(term) {
            return Ok(stop);
        } else if term.is_var() {
            let built = most_general_term(&mut m.heap, name, arity)?;
            m.heap.bind(term, built);
            return Ok(Flow::Next);
        }
        let found = name_and_arity(&m.heap, term)?;
        Ok(Flow::require(m.heap.unify(name, found.0) && m.heap.unify(arity, found.1)))
    };
}
