//! The heap, and looking at the terms on it. Cells that this module returns are dereferenced.

use super::atom::{self, Atom};
use super::cell::{Cell, Functor, Name, Symbol, tag};
use super::number::Number;
use super::stack::{Stack, WORD};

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
}
