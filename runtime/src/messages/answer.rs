//! An answer in words: the values of a goal's variables, and the constraints that are still pending.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::syntax::Syntax;
use tain_vm::{Cell, Heap, Machine, Result, atom};

use crate::writer::{
    ARGUMENT, VALUE, WriteOptions, cycle_points, to_string, to_string_with_named_cycles, variable_name,
};

pub struct Answer {
    /// The name of a variable, and its value.
    pub equations: Vec<(String, String)>,
    pub constraints: Vec<String>,
}

/// Whether an answer tells of the variable with this name.
pub fn is_shown(name: &str) -> bool {
    !name.trim_start_matches(['#', '$']).starts_with('_')
}

impl Answer {
    /// `bindings` has the goal's variables in order, and `goals` the constraints that reach the shown ones.
    pub fn new(machine: &mut Machine, syntax: &Syntax, bindings: &[(String, Cell)], goals: &[Cell]) -> Result<Answer> {
        let shown: Vec<_> = bindings.iter().filter(|(name, _)| is_shown(name)).cloned().collect();
        let mut roots: Vec<Cell> = shown.iter().map(|&(_, value)| value).collect();
        let values = machine.heap.new_list(&roots)?;
        let goals = without_unused_names(&mut machine.heap, values, goals);
        roots.extend(&goals);
        let whole = machine.heap.new_list(&roots)?;
        let heap = &machine.heap;

        let points = if heap.is_acyclic(whole) { Vec::new() } else { cycle_points(heap, whole) };
        let (names, unnamed_points) = name_parts(heap, bindings, whole, &points);
        let mut options = WriteOptions { priority: VALUE, variable_names: names, ..WriteOptions::quoted() };
        let write = if points.is_empty() { to_string } else { to_string_with_named_cycles };

        let mut equations = Vec::new();
        let mut next_alias = FxHashMap::default();
        for (name, value) in shown.iter().chain(&unnamed_points).rev() {
            if !value.is_var() {
                equations.push((name.clone(), write(machine, syntax, *value, &options)?));
            } else if let Some(alias) = next_alias.insert(value, name) {
                equations.push((name.clone(), alias.clone()));
            }
        }
        equations.reverse();

        let mut constraints = Vec::new();
        for goal in goals {
            let sides = heap.unpack::<2>(goal, atom::EQUALS);
            options.priority = if sides.is_some() { VALUE } else { ARGUMENT };
            let text = |term| write(machine, syntax, term, &options);
            constraints.push(match sides {
                Some([left, right]) => format!("{} = {}", text(left)?, text(right)?),
                None => text(goal)?,
            });
        }
        Ok(Answer { equations, constraints })
    }
}

/// A name for each variable of `terms`. One that the answer shows has the name that it has there.
pub fn variable_names(heap: &mut Heap, bindings: &[(String, Cell)], terms: &[Cell]) -> Result<FxHashMap<Cell, String>> {
    let values = bindings.iter().filter(|(name, _)| is_shown(name)).map(|&(_, value)| value);
    let whole = heap.new_list(&values.chain(terms.iter().copied()).collect::<Vec<_>>())?;
    Ok(name_parts(heap, bindings, whole, &[]).0)
}

/// A name for each variable of `whole` and each of the `points` at which its cycles close; and those of the points
/// that are no shown variable's value, which need an equation of their own.
fn name_parts(
    heap: &Heap,
    bindings: &[(String, Cell)],
    whole: Cell,
    points: &[Cell],
) -> (FxHashMap<Cell, String>, Vec<(String, Cell)>) {
    let taken: FxHashSet<&str> = bindings.iter().map(|(name, _)| name.as_str()).collect();
    let is_point: FxHashSet<Cell> = points.iter().copied().collect();
    // Of several names for one variable the last shown one wins, as it is the right side of their equations.
    let hidden = bindings.iter().filter(|(name, value)| !is_shown(name) && value.is_var());
    let shown = bindings.iter().filter(|(name, value)| is_shown(name) && (value.is_var() || is_point.contains(value)));
    let mut names: FxHashMap<Cell, String> = hidden.chain(shown).map(|(name, value)| (*value, name.clone())).collect();

    let mut letters =
        (0u64..).map(|number| format!("_{}", variable_name(number))).filter(|name| !taken.contains(&**name));
    let mut fresh = || letters.next().unwrap_or_default();
    for variable in heap.subterms(whole).filter(|part| part.is_var()) {
        names.entry(variable).or_insert_with(&mut fresh);
    }
    let unnamed: Vec<_> =
        points.iter().filter(|point| !names.contains_key(point)).map(|&point| (fresh(), point)).collect();
    names.extend(unnamed.iter().map(|(name, point)| (*point, name.clone())));
    (names, unnamed)
}

/// `goals` less each equation `Name = /\Term` whose `Name` is a variable that neither `values` nor a kept goal has.
pub fn without_unused_names(heap: &mut Heap, values: Cell, goals: &[Cell]) -> Vec<Cell> {
    let name_of = |goal| {
        let [name, value] = heap.unpack(goal, atom::EQUALS)?;
        heap.unpack::<1>(value, atom::UP).map(|_| name).filter(|name| name.is_var())
    };
    let equations: FxHashMap<Cell, Cell> = goals.iter().filter_map(|&goal| Some((name_of(goal)?, goal))).collect();
    if equations.is_empty() {
        return goals.to_vec();
    }
    let mut uses: FxHashMap<Cell, usize> = FxHashMap::default();
    for variable in goals.iter().chain([&values]).flat_map(|&term| heap.variables(term)) {
        *uses.entry(variable).or_default() += 1;
    }
    let mut dropped = FxHashSet::default();
    let mut unused: Vec<Cell> = equations.keys().copied().filter(|name| uses[name] == 1).collect();
    while let Some(name) = unused.pop() {
        let Some(&goal) = equations.get(&name).filter(|&&goal| dropped.insert(goal)) else { continue };
        for variable in heap.variables(goal) {
            if *uses.entry(variable).and_modify(|count| *count -= 1).or_default() == 1 {
                unused.push(variable);
            }
        }
    }
    goals.iter().copied().filter(|goal| !dropped.contains(goal)).collect()
}
