//! The name equations that wait on a term's variables, as goals that would put them back.

use rustc_hash::FxHashSet;
use tain_vm::names::{Equation, Naming, atom_name};
use tain_vm::{Cell, Machine, Result, atom};

use crate::builtins::attribute;

/// `system:'$equation'(Naming, Term, Name)`.
fn goal(machine: &mut Machine, parts: [Cell; 3]) -> Result<Cell> {
    let goal = machine.heap.new_compound(machine.atoms.intern_static("$equation"), &parts)?;
    machine.heap.new_compound(atom::COLON, &[atom::SYSTEM.into(), goal])
}

/// The goal for an equation of the standard naming.
pub fn equation_goal(machine: &mut Machine, equation: Equation) -> Result<Cell> {
    let (term, name) = match equation {
        Equation::Term { term, name } => (term, name),
        // Only as the arguments of a compound name does a list go up element by element.
        Equation::Arguments { terms, names } => {
            let symbol = atom_name(machine.atoms.intern_static("arguments"));
            let raised = machine.names.up(&mut machine.heap, Naming::STANDARD_CODE, symbol)?.unwrap_or(symbol);
            (
                machine.heap.new_compound(atom::AT, &[symbol, terms])?,
                machine.heap.new_compound(atom::AT, &[raised, names])?,
            )
        }
    };
    goal(machine, [Cell::int(Naming::STANDARD_CODE.into()), term, name])
}

/// The goals for the equations, under any naming, that can be reached from the variables of `term`.
pub fn equation_goals(machine: &mut Machine, term: Cell) -> Result<Vec<Cell>> {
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
    let mut goals =
        standard.into_iter().map(|equation| equation_goal(machine, equation)).collect::<Result<Vec<_>>>()?;
    for parts in others {
        goals.push(goal(machine, parts)?);
    }
    Ok(goals)
}
