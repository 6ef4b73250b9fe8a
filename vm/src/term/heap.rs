//! The heap and the trail: building terms, looking at them, binding variables and undoing bindings.
//!
//! Every variable lives on the heap. A change to a cell older than the newest choicepoint is trailed. Cells that
//! this module returns are dereferenced.

use dashu_int::Sign;

use super::atom::{self, Atom};
use super::cell::{Cell, Functor, MAX_ARITY, MAX_LEVEL, Name, Symbol, tag};
use super::error::{Error, Result};
use super::number::Number;
use super::stack::{Stack, WORD};

/// The kinds of trail entry, in the low bits of an entry's top word.
pub(crate) mod trail {
    /// One word: the address of a variable to unbind.
    pub const BINDING: u64 = 0;
    /// The address of a heap cell, above the value to put back in it.
    pub const VALUE: u64 = 1;
    /// The number of a global, above the value to put back in it.
    pub const GLOBAL: u64 = 2;
}

/// Room past the ceiling for what compiled code builds between two tests of the heap.
pub(crate) const SLACK: usize = 16 << 20;

/// The globals that every heap has: the versions of the program in force, the last that was made on the way here, and
/// the two tables of variable names.
pub(crate) const VERSIONS: usize = 0;
pub(crate) const NEWEST_VERSION: usize = 1;
pub(crate) const NAMED: usize = 2;
pub(crate) const REBOUND: usize = 3;

pub struct Heap {
    pub(crate) cells: Stack,
    pub(crate) trail: Stack,
    /// Changes to cells below this address are trailed: they are older than the newest choicepoint, or are `old`.
    pub(crate) boundary: usize,
    /// Cells below this address have outlived a collection. The trail has all of them that point above it.
    pub(crate) old: usize,
    /// The address that the memory limit keeps the heap below.
    pub(crate) ceiling: usize,
    /// The attributes and new value of each attributed variable bound since the last wake-up.
    pub(crate) woken: Vec<(Cell, Cell)>,
    /// Terms that outlive the goal that made them; roots for the collector.
    pub(crate) globals: Vec<Cell>,
    pub(crate) pairs: Vec<(usize, usize, usize)>,
    pub(crate) copied: Vec<Cell>,
    /// Whether unification refuses to make a cyclic term.
    pub occurs_check: bool,
    /// Whether a [`Lazy`](crate::Lazy) value has ever been made.
    pub has_lazy_values: bool,
    /// Whether the global `VERSIONS` has changed since the clauses last followed it.
    pub(crate) has_switched: bool,
    /// Whether a [handle](Cell::handle) has been copied to where it may outlast backtracking.
    pub(crate) has_copied_handle: bool,
}

/// What a term is.
#[derive(Clone, Copy, Debug)]
pub enum View {
    /// An unbound variable, with or without attributes.
    Var,
    Atom(Atom),
    /// A small integer.
    Int(i64),
    /// An integer beyond 61 bits: see [`Heap::number`].
    Big,
    Float(f64),
    /// An atomic name: see [`Heap::name`].
    Name,
    /// A structure, or a list cell as `'.'/2`.
    Compound(Compound),
}

/// A compound term on the heap, whose arguments [`Heap::arg`] gives.
#[derive(Clone, Copy, Debug)]
pub struct Compound {
    pub name: Atom,
    pub arity: usize,
    pub(crate) arguments: usize,
}

impl Compound {
    #[inline]
    pub fn functor(self) -> Functor {
        Functor::new(self.name, self.arity)
    }

    #[inline]
    pub fn is(self, name: Atom, arity: usize) -> bool {
        self.name == name && self.arity == arity
    }
}

/// A state of the heap that a built-in can return to: see [`Heap::mark`].
#[must_use]
pub struct Mark {
    top: usize,
    trail: usize,
    boundary: usize,
    woken: usize,
}

impl Heap {
    /// Reserves address space for a heap of `bytes`.
    pub fn new(bytes: usize) -> std::io::Result<Heap> {
        let cells = Stack::reserve(bytes + SLACK)?;
        // A cell is bound at most once, so bindings cannot outgrow the heap; the other half is for values.
        let trail = Stack::reserve((bytes + SLACK) / 2 * 3)?;
        let (boundary, ceiling) = (cells.base(), cells.base() + bytes);
        let (woken, pairs, copied, occurs_check, has_lazy_values, has_switched) = Default::default();
        let globals = vec![Cell::NIL; REBOUND + 1];
        Ok(Heap {
            cells,
            trail,
            boundary,
            old: boundary,
            ceiling,
            woken,
            globals,
            pairs,
            copied,
            occurs_check,
            has_lazy_values,
            has_switched,
            has_copied_handle: false,
        })
    }

    /// The number of cells in use.
    pub fn used(&self) -> usize {
        self.cells.used() / WORD
    }

    /// The bytes that the memory limit still allows. Test this before building anything large outside the heap.
    pub fn room(&self) -> usize {
        self.ceiling.saturating_sub(self.cells.top)
    }

    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.cells.get(cell.address());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    #[inline(always)]
    pub fn view(&self, cell: Cell) -> View {
        let cell = self.deref(cell);
        match cell.tag() {
            tag::LIST | tag::STRUCTURE => View::Compound(self.open(cell)),
            tag::INT => View::Int(cell.0 as i64 >> 3),
            tag::SYMBOL => cell.as_atom().map_or(View::Name, View::Atom),
            tag::BOX => match self.cells.get(cell.address()) {
                Cell::FLOAT_HEADER => View::Float(f64::from_bits(self.cells.get(cell.address() + WORD).0)),
                header if header.level() > 0 => View::Name,
                _ => View::Big,
            },
            _ => View::Var,
        }
    }

    #[inline(always)]
    pub(crate) fn open(&self, compound: Cell) -> Compound {
        if compound.tag() == tag::LIST {
            return Compound { name: atom::DOT, arity: 2, arguments: compound.address() };
        }
        let functor = self.cells.get(compound.address()).functor();
        Compound { name: functor.name, arity: functor.arity as usize, arguments: compound.address() + WORD }
    }

    #[inline(always)]
    pub fn as_compound(&self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        cell.is_compound().then(|| self.open(cell))
    }

    /// The arguments of `cell`, if it is a compound term with this name and `N` arguments.
    #[inline(always)]
    pub fn unpack<const N: usize>(&self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let cell = self.deref(cell);
        let cells = match cell.tag() {
            tag::LIST if name == atom::DOT && N == 2 => self.cells.slice(cell.address(), N),
            tag::STRUCTURE if self.cells.get(cell.address()) == Cell::header(Functor::new(name, N)) => {
                self.cells.slice(cell.address() + WORD, N)
            }
            _ => return None,
        };
        let arguments: [Cell; N] = cells.try_into().ok()?;
        Some(if arguments.iter().any(|cell| cell.is_var()) { self.deref_all(cells) } else { arguments })
    }

    /// Out of line, so that the arguments which need none of this stay in registers.
    #[inline(never)]
    fn deref_all<const N: usize>(&self, cells: &[Cell]) -> [Cell; N] {
        std::array::from_fn(|index| self.deref(cells[index]))
    }

    /// The head and tail of a list cell.
    #[inline(always)]
    pub fn as_cons(&self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.deref(cell);
        let field = |offset| self.deref(self.cells.get(cell.address() + offset));
        (cell.tag() == tag::LIST).then(|| (field(0), field(WORD)))
    }

    /// The argument at `index`, counting from 0.
    #[inline(always)]
    pub fn arg(&self, compound: Compound, index: usize) -> Cell {
        assert!(index < compound.arity);
        self.deref(self.cells.get(compound.arguments + index * WORD))
    }

    pub fn args(&self, compound: Compound) -> impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator {
        self.cells.slice(compound.arguments, compound.arity).iter().map(|&cell| self.deref(cell))
    }

    pub(crate) fn box_cells(&self, cell: Cell) -> &[Cell] {
        self.cells.slice(cell.address(), 1 + self.cells.get(cell.address()).box_words())
    }

    #[inline]
    pub fn number(&self, cell: Cell) -> Option<Number> {
        match self.view(cell) {
            View::Int(value) => Some(Number::Int(value)),
            View::Float(value) => Some(Number::Float(value)),
            View::Big => Some(Number::unboxed(self.box_cells(self.deref(cell)))),
            _ => None,
        }
    }

    /// The atomic name that `cell` is.
    #[inline]
    pub fn name(&self, cell: Cell) -> Option<Name> {
        let cell = self.deref(cell);
        if cell.tag() != tag::BOX {
            return cell.as_name();
        }
        let cells = self.box_cells(cell);
        let level = cells[0].level();
        (level > 0).then(|| Name { symbol: Symbol::Number(Number::unboxed(cells)), level })
    }

    /// A number for an unbound variable, smaller for an older one. It holds until the next collection.
    pub fn var_number(&self, var: Cell) -> usize {
        (var.address() - self.cells.base()) / WORD
    }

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

    /// Binds the unbound, dereferenced `var`. If it has attributes, they are woken before the next goal.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        if var.is_attributed() {
            self.woken.push((self.cells.get(var.address() + WORD), value));
        }
        self.bind_quietly(var, value);
    }

    /// Binds the unbound, dereferenced `var` without waking its attributes.
    #[inline(always)]
    pub fn bind_quietly(&mut self, var: Cell, value: Cell) {
        assert!(var.is_var());
        self.cells.set(var.address(), value);
        if var.address() < self.boundary {
            if var.is_attributed() {
                self.trail.push(var);
            }
            // The tags of the two kinds of variable are those of the two kinds of entry that they need.
            self.trail.push(var);
        }
    }

    /// The attributes of a variable, as `att(Module, Value, More)` or `[]`, if it is an attributed one.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Option<Cell> {
        let var = self.deref(var);
        var.is_attributed().then(|| self.deref(self.cells.get(var.address() + WORD)))
    }

    /// Replaces all the attributes of `var` until backtracking. `[]` makes it a plain variable again.
    pub fn set_attributes(&mut self, var: Cell, attributes: Cell) -> Result<()> {
        let var = self.deref(var);
        let replacement = match (var.tag(), attributes == Cell::NIL) {
            (tag::ATTRIBUTED, false) => return self.assign(var.address() + WORD, attributes),
            (tag::ATTRIBUTED, true) => self.new_var()?,
            (tag::REF, false) => self.new_attributed(attributes)?,
            (tag::REF, true) => return Ok(()),
            _ => return Err(Error::uninstantiation(var)),
        };
        self.bind_quietly(var, replacement);
        Ok(())
    }

    /// Replaces an argument until backtracking.
    pub fn set_arg(&mut self, compound: Compound, index: usize, value: Cell) -> Result<()> {
        assert!(index < compound.arity);
        self.assign(compound.arguments + index * WORD, self.deref(value))
    }

    fn assign(&mut self, address: usize, value: Cell) -> Result<()> {
        if address < self.boundary {
            self.trail_value(Cell::pointer(address, trail::VALUE), self.cells.get(address))?;
        }
        self.cells.set(address, value);
        Ok(())
    }

    #[inline(always)]
    fn trail_value(&mut self, place: Cell, old: Cell) -> Result<()> {
        if 3 * self.trail.used() > self.trail.end() - self.trail.base() {
            return Err(Error::memory());
        }
        // Counting the entry as heap lets a loop that only assigns reach the collector, which tidies the trail.
        self.place(&[Cell::NIL; 2], tag::LIST)?;
        self.trail.slice_mut(self.trail.top, 2).copy_from_slice(&[old, place]);
        self.trail.top += 2 * WORD;
        Ok(())
    }

    /// Makes a global, which holds `[]` at first, and gives its number.
    pub fn new_global(&mut self) -> usize {
        self.globals.push(Cell::NIL);
        self.globals.len() - 1
    }

    #[inline]
    pub fn global(&self, number: usize) -> Cell {
        self.deref(self.globals[number])
    }

    /// Sets a global until backtracking.
    #[inline(always)]
    pub fn set_global(&mut self, number: usize, value: Cell) -> Result<()> {
        self.trail_value(Cell::pointer(number * WORD, trail::GLOBAL), self.globals[number])?;
        self.globals[number] = value;
        Ok(())
    }

    /// Undoes the trail down to the address `to`.
    #[inline]
    pub(crate) fn untrail(&mut self, to: usize) {
        while self.trail.top > to {
            self.trail.top -= WORD;
            let entry = self.trail.get(self.trail.top);
            if entry.tag() == trail::BINDING {
                self.cells.set(entry.address(), entry);
                continue;
            }
            self.trail.top -= WORD;
            let old = self.trail.get(self.trail.top);
            match entry.tag() {
                trail::VALUE => self.cells.set(entry.address(), old),
                _ => {
                    self.globals[entry.address() / WORD] = old;
                    self.has_switched |= entry.address() / WORD == VERSIONS;
                }
            }
        }
    }

    /// Starts a trial. It must end, within the same built-in call, in [`Heap::undo`] or [`Heap::keep`].
    #[inline]
    pub fn mark(&mut self) -> Mark {
        let boundary = std::mem::replace(&mut self.boundary, self.cells.top);
        Mark { top: self.cells.top, trail: self.trail.top, boundary, woken: self.woken.len() }
    }

    /// Takes back every binding and every term made since `mark`.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.untrail(mark.trail);
        self.woken.truncate(mark.woken);
        (self.cells.top, self.boundary) = (mark.top, mark.boundary);
    }

    /// Keeps what was done since `mark`.
    #[inline]
    pub fn keep(&mut self, mark: Mark) {
        self.boundary = mark.boundary;
    }

    /// Whether an attributed variable has been bound since `mark`.
    pub fn has_woken_since(&self, mark: &Mark) -> bool {
        self.woken.len() > mark.woken
    }

    /// The variables older than `mark` that have been bound since, oldest binding first, not dereferenced. After
    /// [`Heap::undo`] they are unbound again.
    pub fn bound_since(&self, mark: &Mark) -> Vec<Cell> {
        let (mut bound, mut at) = (Vec::new(), self.trail.top);
        while at > mark.trail {
            let entry = self.trail.get(at - WORD);
            at -= if entry.tag() == trail::BINDING { WORD } else { 2 * WORD };
            if self.trail.get(at) == entry {
                bound.push(entry);
            }
        }
        bound.reverse();
        bound
    }
}
