//! The two halves of `bagof/3` and `setof/3` that are not `findall/3`: the free variables, and grouping by them.

use rustc_hash::FxHashSet;
use tain_vm::{Cell, Error, Heap, Machine, Result, atom};

use super::sort::{BY_KEY, expect_pair};
use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[("$free_variables", 4, free_variables), ("$bags", 2, bags)];

/// From a template and a goal: the goal without its `Variables^`, and the list of its other variables that are not in
/// the template.
fn free_variables(call: &mut Call) -> Outcome {
    let (template, mut goal, heap) = (call.arg(0), call.arg(1), call.heap());
    let (mut quantified, mut module) = (vec![template], None);
    for steps in 0.. {
        if let Some([variables, inner]) = heap.unpack(goal, atom::CARET) {
            quantified.push(variables);
            goal = inner;
        } else if let Some([qualifier, inner]) = heap.unpack(goal, atom::COLON)
            && qualifier.as_atom().is_some()
        {
            (module, goal) = (Some(qualifier), inner);
        } else {
            break;
        }
        if steps > heap.used() {
            return Err(Error::cyclic());
        }
    }
    let quantified = heap.new_list(&quantified)?;
    let mut seen: FxHashSet<Cell> = heap.subterms(quantified).filter(|cell| cell.is_var()).collect();
    let free: Vec<Cell> = heap.subterms(goal).filter(|&cell| cell.is_var() && seen.insert(cell)).collect();
    let goal = module.map_or(Ok(goal), |module| heap.new_compound(atom::COLON, &[module, goal]))?;
    Ok(call.unify(2, goal)? && call.unify(3, free.as_slice())?)
}

fn halves(heap: &Heap, pair: Cell) -> [Cell; 2] {
    heap.unpack(pair, atom::MINUS).unwrap_or([pair; 2])
}

/// Sorts `pairs` so that variant witnesses are neighbours, and gives the size of each group. It binds the n-th
/// variable of every witness to one and the same variable, which the caller must undo.
fn group(machine: &mut Machine, pairs: &mut Vec<Cell>) -> Result<Vec<usize>> {
    let (heap, mut shared) = (&mut machine.heap, Vec::new());
    for &pair in pairs.iter() {
        for (index, var) in heap.variables(halves(heap, pair)[0]).into_iter().enumerate() {
            if index == shared.len() {
                shared.push(heap.new_var()?);
            }
            heap.bind_quietly(var, shared[index]);
        }
    }
    let entries = BY_KEY.sort(machine, pairs)?;
    *pairs = entries.iter().map(|entry| entry.item).collect();
    Ok(entries.chunk_by(|left, right| BY_KEY.same(&machine.heap, left, right)).map(<[_]>::len).collect())
}

/// From a list of `Witness-Instance`: a list of `Witnesses-Instances`, one for each set of variant witnesses, in order.
fn bags(call: &mut Call) -> Outcome {
    let mut pairs = call.list(0)?;
    pairs.iter().try_for_each(|&pair| expect_pair(&call.machine.heap, pair))?;
    let mark = call.heap().mark();
    let sizes = group(call.machine, &mut pairs);
    call.heap().undo(mark);
    let (heap, mut rest, mut bags) = (call.heap(), pairs.as_slice(), Vec::new());
    for size in sizes? {
        let (group, later) = rest.split_at(size);
        let distinct = if heap.is_ground(halves(heap, group[0])[0]) { 1 } else { size };
        let witnesses: Vec<Cell> = group[..distinct].iter().map(|&pair| halves(heap, pair)[0]).collect();
        let instances: Vec<Cell> = group.iter().map(|&pair| halves(heap, pair)[1]).collect();
        let lists = [heap.new_list(&witnesses)?, heap.new_list(&instances)?];
        bags.push(heap.new_compound(atom::MINUS, &lists)?);
        rest = later;
    }
    call.unify(1, bags.as_slice())
}
