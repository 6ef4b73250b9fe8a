//! What instructions and built-ins do with names.

use rustc_hash::FxHashMap;

use super::equations::Solver;
use super::links::{Descent, Link, Links};
use super::naming::{Naming, Place, Shape};
use super::raise::Raising;
use super::symbols::{generated_name, lower_immediate, mentions_variable, named_atom};
use super::variables::VariableNames;
use super::walk::Walk;
use crate::term::error::{Error, Result};
use crate::term::{Atom, Atoms, Cell, Heap, ListEnd, View, atom};

/// The first serial number of the variable names that are made at run time. The reader's lie below it.
const FIRST_SERIAL: u32 = 1_000_000_000;

/// The names of one machine. A `naming` argument is a [`Naming::code`].
pub struct Names {
    /// After a descent, it tells what the name held.
    pub walk: Walk,
    pub variables: VariableNames,
    pub(super) links: Links,
    serials: u32,
    /// `'$evaluate'(Naming, Goal)` runs a goal that holds ups or downs.
    evaluate: Atom,
}

/// An equation that is waiting.
#[derive(Clone, Copy, Debug)]
pub enum Equation {
    /// `name` is the name of `term`. Both are variables, or `name` is a compound name that cannot go down yet.
    Term { term: Cell, name: Cell },
    /// `names` is the list of the names of `terms`, which are the last arguments of a compound name.
    Arguments { terms: Cell, names: Cell },
}

/// Gives each variable of a term a name of its own.
struct Quoting<'q> {
    names: FxHashMap<Cell, Cell>,
    serials: &'q mut u32,
}

impl Raising for Quoting<'_> {
    const SHAPE: Shape = Shape::Parts;

    fn variable(&mut self, _: &mut Heap, var: Cell, _: Place) -> Result<Cell> {
        Ok(*self.names.entry(var).or_insert_with(|| {
            *self.serials = self.serials.checked_add(1).unwrap_or(FIRST_SERIAL);
            generated_name(*self.serials)
        }))
    }
}

impl Names {
    pub fn new(atoms: &mut Atoms) -> Names {
        let (links, evaluate) = (Links { key: atoms.intern_static("$name") }, atoms.intern_static("$evaluate"));
        Names { walk: Walk::default(), variables: VariableNames::default(), links, serials: FIRST_SERIAL, evaluate }
    }

    /// The name of `term`, with waiting equations for its unbound parts, unless it has none.
    pub fn up(&mut self, heap: &mut Heap, naming: u16, term: Cell) -> Result<Option<Cell>> {
        match naming {
            Naming::IDENTITY => Ok(Some(term)),
            Naming::RPROLOG_CODE => self.tied_name(heap, naming, term),
            _ => self.walk.raise(heap, &mut self.links, term),
        }
    }

    /// What `name` names, with waiting equations for its unbound parts, unless it is no name.
    pub fn down(&mut self, heap: &mut Heap, naming: u16, name: Cell) -> Result<Option<Cell>> {
        match naming {
            Naming::IDENTITY => Ok(Some(name)),
            Naming::RPROLOG_CODE => self.tied_term(heap, naming, name),
            _ => self.walk.lower(heap, &mut Descent::new(self.links), name),
        }
    }

    /// What the list of names `names` names under the standard naming, as a list.
    pub fn down_arguments(&mut self, heap: &mut Heap, names: Cell) -> Result<Option<Cell>> {
        self.walk.lower_arguments(heap, &mut Descent::new(self.links), names)
    }

    /// The goal that `name` names. Under the `rprolog` naming, that is `fail` for what is no name.
    pub fn goal(&mut self, heap: &mut Heap, naming: u16, name: Cell) -> Result<Cell> {
        let name = heap.deref(name);
        let goal = match (naming, self.down(heap, naming, name)?.map(|goal| heap.deref(goal))) {
            (Naming::IDENTITY, _) => return Ok(name),
            (Naming::RPROLOG_CODE, None) => return Ok(atom::FAIL.into()),
            (Naming::RPROLOG_CODE, Some(goal)) => goal,
            (_, Some(goal)) if goal.is_var() && !mentions_variable(name) => return Err(Error::instantiation()),
            (_, Some(goal)) if is_goal(heap, goal) => goal,
            _ => return Err(Error::type_error("goal_name", name)),
        };
        if !self.walk.met_operator {
            return Ok(goal);
        }
        heap.new_compound(self.evaluate, &[Cell::int(naming.into()), goal])
    }

    /// The standard name of `term` as it is now. A variable has the name that `known` gives it, or else a new one.
    pub fn ground_name(&mut self, heap: &mut Heap, term: Cell, known: FxHashMap<Cell, Cell>) -> Result<Cell> {
        let mut quoting = Quoting { names: known, serials: &mut self.serials };
        self.walk.raise(heap, &mut quoting, term)?.ok_or_else(Error::cyclic)
    }

    /// Solves the equations of a variable whose attribute `'$name'` was `links`, now that it is `value`.
    pub fn wake(&mut self, heap: &mut Heap, links: Cell, value: Cell) -> Result<bool> {
        let links = self.links.read(heap, links);
        Solver::new(heap, &mut self.walk, self.links).solve(links, value)
    }

    /// The waiting equations that have `var` as their term.
    pub fn equations_above(&self, heap: &Heap, var: Cell) -> impl Iterator<Item = Equation> + use<> {
        self.links.of(heap, var).into_iter().filter_map(move |(kind, partner)| match kind {
            Link::Up => Some(Equation::Term { term: var, name: partner }),
            Link::ArgumentsUp => Some(Equation::Arguments { terms: var, names: partner }),
            _ => None,
        })
    }

    /// The waiting equations that have `var` as their name.
    pub fn equations_below(&self, heap: &Heap, var: Cell) -> impl Iterator<Item = Equation> + use<> {
        self.links.of(heap, var).into_iter().filter_map(move |(kind, partner)| match kind {
            Link::Down => Some(Equation::Term { term: partner, name: var }),
            Link::ArgumentsDown => Some(Equation::Arguments { terms: partner, names: var }),
            _ => None,
        })
    }

    /// Whether `term` is a standard name, or a compound one with parts still unbound that may become one.
    pub fn is_name(heap: &Heap, term: Cell) -> bool {
        let is_part =
            |cell| heap.unpack::<2>(cell, atom::AT).is_some() || matches!(heap.view(cell), View::Var | View::Name);
        let is_well_formed = |[symbol, arguments]: [Cell; 2]| {
            let is_functor = named_atom(symbol).is_some();
            let has_end = match heap.skip_list(arguments) {
                (length, ListEnd::Nil) => length > 0 || !is_functor,
                (_, ListEnd::Open(_)) => true,
                (_, ListEnd::Other(end)) => !is_functor && mentions_variable(end),
            };
            let mut names = std::iter::successors(heap.as_cons(arguments), |&(_, more)| heap.as_cons(more));
            let names_number = lower_immediate(symbol).is_some_and(|symbol| symbol.as_int().is_some());
            is_part(symbol) && !symbol.is_compound() && !names_number && has_end && names.all(|(name, _)| is_part(name))
        };
        !heap.deref(term).is_var()
            && is_part(term)
            && heap.is_acyclic(term)
            && heap.subterms(term).filter_map(|cell| heap.unpack(cell, atom::AT)).all(is_well_formed)
    }
}

impl Heap {
    /// Whether `term` is an up or a down that is to be evaluated.
    pub fn is_operator(&self, term: Cell) -> bool {
        self.as_compound(term).is_some_and(|term| term.is(atom::UP, 1) || term.is(atom::DOWN, 1))
    }
}

fn is_goal(heap: &Heap, term: Cell) -> bool {
    match heap.view(term) {
        View::Atom(_) => true,
        View::Compound(compound) => compound.name != atom::AT,
        _ => false,
    }
}
