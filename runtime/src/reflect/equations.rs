//! The name equations that wait on a term's variables: as goals that would put them back, and as part of a clause.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use tain_compiler::term::Term;
use tain_vm::names::{Equation, Naming, atom_name};
use tain_vm::{Cell, Machine, Result, atom};

use crate::attributes::get as attribute;
use crate::convert::from_heap;

/// The arguments of `'$equation'/3`: a naming, a term and its name.
type Sides = [Cell; 3];

fn goal(machine: &mut Machine, sides: Sides) -> Result<Cell> {
    let goal = machine.heap.new_compound(machine.atoms.intern_static("$equation"), &sides)?;
    machine.heap.new_compound(atom::COLON, &[atom::LIBRARY.into(), goal])
}

fn sides(machine: &mut Machine, equation: Equation) -> Result<Sides> {
    let code = Cell::int(Naming::STANDARD_CODE.into());
    match equation {
        Equation::Term { term, name } => Ok([code, term, name]),
        // Only as the arguments of a compound name does a list go up element by element.
        Equation::Arguments { terms, names } => {
            let (symbol, heap) = (atom_name(machine.atoms.intern_static("arguments")), &mut machine.heap);
            let raised = machine.names.up(heap, Naming::STANDARD_CODE, symbol)?.unwrap_or(symbol);
            Ok([code, heap.new_compound(atom::AT, &[symbol, terms])?, heap.new_compound(atom::AT, &[raised, names])?])
        }
    }
}

/// The goal for an equation of the standard naming.
pub fn equation_goal(machine: &mut Machine, equation: Equation) -> Result<Cell> {
    sides(machine, equation).and_then(|sides| goal(machine, sides))
}

/// A naming as `'$equation'/3` takes it: its code, or `naming(Up, Down)`.
pub fn naming_term(machine: &mut Machine, naming: Naming) -> Result<Cell> {
    match naming {
        Naming::User { up, down } => {
            machine.heap.new_compound(machine.atoms.intern_static("naming"), &[up.into(), down.into()])
        }
        _ => Ok(Cell::int(naming.code().unwrap_or_default().into())),
    }
}

/// The equations, under any naming, that can be reached from the variables of `term`.
fn equations_on(machine: &mut Machine, term: Cell) -> Result<Vec<Sides>> {
    let (heap, key) = (&machine.heap, machine.atoms.intern_static("$naming"));
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    let (mut standard, mut others) = (Vec::new(), Vec::new());
    while let Some(term) = pending.pop() {
        for var in heap.subterms(term).filter(|&cell| cell.is_attributed() && seen.insert(cell)) {
            standard.extend(machine.names.equations_above(heap, var));
            for equation in machine.names.equations_above(heap, var).chain(machine.names.equations_below(heap, var)) {
                let (Equation::Term { term, name } | Equation::Arguments { terms: term, names: name }) = equation;
                pending.extend([term, name]);
            }
            for link in attribute(heap, var, key).map_or(Ok(Vec::new()), |links| heap.list_items(links))? {
                let Some([done, naming, term, name]) = heap.unpack(link, key) else { continue };
                if done.is_var() {
                    others.extend((term == var).then_some([naming, term, name]));
                    pending.extend([term, name]);
                }
            }
        }
    }
    standard.into_iter().map(|equation| sides(machine, equation)).chain(others.into_iter().map(Ok)).collect()
}

/// The tree of `head :- body` with its equations written out. A variable that is the name of `X` under `naming` becomes
/// `/\X`, so a fact stays a fact; any other equation becomes a goal.
pub fn with_equations<'a>(
    machine: &mut Machine,
    arena: &'a Bump,
    naming: Naming,
    [head, body]: [Cell; 2],
) -> Result<Term<'a>> {
    let mark = machine.heap.mark();
    let mut write_out = || {
        let (naming, both) = (naming_term(machine, naming)?, machine.heap.new_cons(head, body)?);
        let mut body = body;
        for sides @ [own, term, name] in equations_on(machine, both)?.into_iter().rev() {
            let heap = &mut machine.heap;
            if heap.identical(own, naming) && heap.deref(name).is_var() && !heap.occurs_in(heap.deref(name), term) {
                let raised = heap.new_compound(atom::UP, &[term])?;
                heap.bind_quietly(heap.deref(name), raised);
            } else {
                let goal = goal(machine, sides)?;
                body = machine.heap.new_compound(atom::COMMA, &[goal, body])?;
            }
        }
        let clause = machine.heap.new_compound(atom::NECK, &[head, body])?;
        Ok(from_heap(&mut machine.heap, arena, clause)?.0)
    };
    let clause = write_out();
    machine.heap.undo(mark);
    clause
}
