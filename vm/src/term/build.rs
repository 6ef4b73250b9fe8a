//! Building terms on the heap.

use dashu_int::Sign;

use super::atom::{self, Atom};
use super::cell::{Cell, Functor, MAX_ARITY, MAX_LEVEL, Name, Symbol, tag};
use super::error::{Error, Result};
use super::heap::Heap;
use super::number::Number;
use super::stack::WORD;

impl Heap {
    /// Takes `words` cells, which the caller fills, and gives the address of the first.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, words: usize) -> Result<usize> {
        if words > self.room() / WORD {
            return Err(Error::memory());
        }
        let address = self.cells.top;
        self.cells.top += words * WORD;
        Ok(address)
    }

    #[inline(always)]
    pub(crate) fn place(&mut self, cells: &[Cell], tag: u64) -> Result<Cell> {
        let address = self.allocate(cells.len())?;
        self.cells.slice_mut(address, cells.len()).copy_from_slice(cells);
        Ok(Cell::pointer(address, tag))
    }

    #[inline]
    pub(crate) fn new_attributed(&mut self, attributes: Cell) -> Result<Cell> {
        self.place(&[Cell::pointer(self.cells.top, tag::ATTRIBUTED), attributes], tag::ATTRIBUTED)
    }

    #[inline]
    pub fn new_var(&mut self) -> Result<Cell> {
        self.place(&[Cell::pointer(self.cells.top, tag::REF)], tag::REF)
    }

    #[inline]
    pub fn new_int(&mut self, value: i64) -> Result<Cell> {
        Cell::try_int(value).map_or_else(|| self.place(&Number::Int(value).boxed(0), tag::BOX), Ok)
    }

    #[inline]
    pub fn new_float(&mut self, value: f64) -> Result<Cell> {
        self.place(&[Cell::FLOAT_HEADER, Cell(value.to_bits())], tag::BOX)
    }

    #[inline]
    pub fn new_number(&mut self, number: &Number) -> Result<Cell> {
        match *number {
            Number::Int(value) => self.new_int(value),
            Number::Float(value) => self.new_float(value),
            Number::Big(ref value) => {
                let (sign, words) = value.as_sign_words();
                let address = self.allocate(1 + words.len())?;
                self.cells.set(address, Cell::integer_header(sign == Sign::Negative, 0, words.len()));
                let cells = self.cells.slice_mut(address + WORD, words.len());
                cells.iter_mut().zip(words).for_each(|(cell, &word)| cell.0 = word);
                Ok(Cell::pointer(address, tag::BOX))
            }
        }
    }

    #[inline]
    pub fn new_name(&mut self, name: &Name) -> Result<Cell> {
        match (Cell::try_name(name), &name.symbol) {
            (Some(cell), _) if name.level <= MAX_LEVEL => Ok(cell),
            (_, Symbol::Number(number)) if name.level <= MAX_LEVEL => self.place(&number.boxed(name.level), tag::BOX),
            _ => Err(Error::representation("max_name_level")),
        }
    }

    #[inline]
    pub fn new_cons(&mut self, head: Cell, tail: Cell) -> Result<Cell> {
        self.place(&[head, tail], tag::LIST)
    }

    /// Takes room for a compound term, and gives the term and the address of its unfilled arguments.
    #[inline(always)]
    pub(crate) fn start_compound(&mut self, name: Atom, arity: usize) -> Result<(Cell, usize)> {
        if name == atom::DOT && arity == 2 {
            let address = self.allocate(2)?;
            return Ok((Cell::pointer(address, tag::LIST), address));
        }
        if arity > MAX_ARITY {
            return Err(Error::representation("max_arity"));
        }
        let address = self.allocate(arity + 1)?;
        self.cells.set(address, Cell::header(Functor::new(name, arity)));
        Ok((Cell::pointer(address, tag::STRUCTURE), address + WORD))
    }

    /// `name(arguments...)`, or the atom if there are no arguments.
    #[inline]
    pub fn new_compound(&mut self, name: Atom, arguments: &[Cell]) -> Result<Cell> {
        if arguments.is_empty() {
            return Ok(Cell::atom(name));
        }
        let (term, address) = self.start_compound(name, arguments.len())?;
        self.cells.slice_mut(address, arguments.len()).copy_from_slice(arguments);
        Ok(term)
    }

    /// `name(_, ..., _)`, or the atom if `arity` is 0.
    #[inline]
    pub fn new_skeleton(&mut self, name: Atom, arity: usize) -> Result<Cell> {
        if arity == 0 {
            return Ok(Cell::atom(name));
        }
        let (term, address) = self.start_compound(name, arity)?;
        for (index, cell) in self.cells.slice_mut(address, arity).iter_mut().enumerate() {
            *cell = Cell::pointer(address + index * WORD, tag::REF);
        }
        Ok(term)
    }

    /// The list of `items`, ending in `tail`.
    pub fn new_partial_list(&mut self, items: &[Cell], tail: Cell) -> Result<Cell> {
        self.new_list_with(items.len(), tail, |index, _| items[index])
    }

    /// A list of `length` elements, ending in `tail`. `element` is given an index, and a new variable that it may use
    /// there and nowhere else.
    #[inline]
    pub fn new_list_with(
        &mut self,
        length: usize,
        tail: Cell,
        mut element: impl FnMut(usize, Cell) -> Cell,
    ) -> Result<Cell> {
        if length == 0 {
            return Ok(tail);
        }
        let address = self.allocate(length.saturating_mul(2))?;
        let cells = self.cells.slice_mut(address, 2 * length);
        for (index, pair) in cells.chunks_exact_mut(2).enumerate() {
            pair[0] = element(index, Cell::pointer(address + index * 2 * WORD, tag::REF));
            pair[1] = Cell::pointer(address + (index + 1) * 2 * WORD, tag::LIST);
        }
        cells[2 * length - 1] = tail;
        Ok(Cell::pointer(address, tag::LIST))
    }

    pub fn new_list(&mut self, items: &[Cell]) -> Result<Cell> {
        self.new_partial_list(items, Cell::NIL)
    }

    /// `Name/Arity`.
    pub fn new_indicator(&mut self, functor: Functor) -> Result<Cell> {
        self.new_compound(atom::SLASH, &[functor.name.into(), Cell::int(functor.arity.into())])
    }
}
