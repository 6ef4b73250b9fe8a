//! The built-ins that take the name of a clause, a formula or a term apart.

use tain_vm::names::{atom_name, is_variable_name, named_atom};
use tain_vm::{Atom, Atoms, Cell, Error, Heap, Result, atom};

use super::walk::{Kind, Stop, Walk};
use crate::attributes;
use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[
    ("$open_phrase", 5, open_phrase),
    ("$expect_phrase", 2, expect_phrase),
    ("$open_clause", 5, open_clause),
    ("$is_tied", 1, is_tied),
];

/// Each kind with the type that the library knows it by, and the type that an error names.
const KINDS: [(Kind, &str, &str); 10] = [
    (Kind::Clause, "clause", "clause_name"),
    (Kind::Formula, "formula", "formula_name"),
    (Kind::Atom, "atom", "atom_name"),
    (Kind::Constraint, "constraint", "constraint_name"),
    (Kind::Term, "term", "term_name"),
    (Kind::Constant, "constant", "symbol_name"),
    (Kind::Variable, "variable", "variable_name"),
    (Kind::Predicate, "predicate", "symbol_name"),
    (Kind::Arguments, "arguments", "list"),
    (Kind::Function, "function", "symbol_name"),
];

/// Atoms that are wanted too often to be looked up each time.
#[derive(Clone, Copy)]
struct Words {
    kinds: [Atom; KINDS.len()],
    dif: Atom,
    hole: Atom,
}

#[derive(Default)]
struct KnownWords(Option<Words>);

impl Extension for KnownWords {}

impl Words {
    fn new(atoms: &mut Atoms) -> Words {
        let kinds = KINDS.map(|(_, word, _)| atoms.intern_static(word));
        Words { kinds, dif: atoms.intern_static("dif"), hole: atoms.intern_static("hole") }
    }

    fn of(call: &mut Call) -> Words {
        *call.state.extensions.get::<KnownWords>().0.get_or_insert_with(|| Words::new(&mut call.machine.atoms))
    }
}

/// Whether one of these variables is a hole: it has a type, or a goal waits on it in a program that has used `demo`.
pub fn has_hole(call: &mut Call, variables: &[Cell]) -> bool {
    let is_in_use = call.state.extensions.get::<KnownWords>().0.is_some();
    let has = |key: &str| {
        let key = call.machine.atoms.find(key);
        key.is_some_and(|key| variables.iter().any(|&var| attributes::get(&call.machine.heap, var, key).is_some()))
    };
    has("$demo") || is_in_use && has("freeze")
}

fn kind_argument(call: &mut Call) -> Result<Kind> {
    let word = call.atom(0)?;
    let position = Words::of(call).kinds.iter().position(|&known| known == word);
    position.map(|position| KINDS[position].0).ok_or_else(|| Error::domain("phrase_type", word.into()))
}

/// The instance of a phrase, if `name` names one. The last two arguments get its substitution, a list of pairs
/// `(VariableName, Instance)` with an open tail, and its holes, a list of `hole(Type, Hole, Instance)`.
fn open(call: &mut Call, kind: Kind, name: Cell) -> Result<Option<Cell>> {
    let (words, machine) = (Words::of(call), &mut *call.machine);
    let mut walk = Walk::new(&mut machine.heap, &machine.names, words.dif);
    let instance = match walk.instance(kind, name) {
        Ok(instance) => instance,
        Err(Stop::Misfit(..)) => return Ok(None),
        Err(Stop::Error(error)) => return Err(error),
    };
    let (pairs, parts) = (std::mem::take(&mut walk.bindings), std::mem::take(&mut walk.holes));
    drop(walk);
    let heap = call.heap();
    let (mut bindings, mut holes) = (heap.new_var()?, Cell::NIL);
    for pair in pairs.iter().rev() {
        let pair = heap.new_compound(atom::COMMA, pair)?;
        bindings = heap.new_cons(pair, bindings)?;
    }
    for &(kind, [hole, instance]) in parts.iter().rev() {
        let hole = heap.new_compound(words.hole, &[words.kinds[kind as usize].into(), hole, instance])?;
        holes = heap.new_cons(hole, holes)?;
    }
    Ok((call.unify(3, bindings)? && call.unify(4, holes)?).then_some(instance))
}

/// `'$open_phrase'(+Type, ?Name, ?Instance, -Substitution, -Holes)`: fails unless the name is of that type.
fn open_phrase(call: &mut Call) -> Outcome {
    let kind = kind_argument(call)?;
    open(call, kind, call.arg(1))?.map_or(Ok(false), |instance| call.unify(2, instance))
}

/// `'$expect_phrase'(+Type, ?Name)`: raises an error that shows the part at fault, unless the name is of that type.
fn expect_phrase(call: &mut Call) -> Outcome {
    let (kind, name, dif) = (kind_argument(call)?, call.arg(1), Words::of(call).dif);
    let machine = &mut *call.machine;
    match Walk::new(&mut machine.heap, &machine.names, dif).instance(kind, name) {
        Ok(_) => Ok(true),
        Err(Stop::Misfit(kind, part)) => Err(Error::type_error(KINDS[kind as usize].2, part)),
        Err(Stop::Error(error)) => Err(error),
    }
}

/// `'$open_clause'(+Clause, ?Head, ?Body, -Substitution, -Holes)`: likewise, for an instance `Head :- Body`.
fn open_clause(call: &mut Call) -> Outcome {
    let heap = &call.machine.heap;
    if cannot_match(heap, sides(heap, call.arg(0))[0], call.arg(1)) {
        return Ok(false);
    }
    let Some(instance) = open(call, Kind::Clause, call.arg(0))? else { return Ok(false) };
    let [head, body] = sides(&call.machine.heap, instance);
    Ok(call.unify(1, head)? && call.unify(2, body)?)
}

/// `'$is_tied'(@Hole)`: an equation makes the hole the name of a term.
fn is_tied(call: &mut Call) -> Outcome {
    Ok(call.machine.names.equations_below(&call.machine.heap, call.arg(0)).next().is_some())
}

/// The names of the head and body of the clause that `name` names.
fn sides(heap: &Heap, name: Cell) -> [Cell; 2] {
    if let Some([symbol, arguments]) = heap.unpack(name, atom::AT)
        && named_atom(symbol) == Some(atom::NECK)
        && let Some((head, more)) = heap.as_cons(arguments)
        && let Some((body, Cell::NIL)) = heap.as_cons(more)
    {
        return [head, body];
    }
    [name, atom_name(atom::TRUE)]
}

/// Whether a look at the symbols and the atomic arguments shows that no instance of `head` is `goal`.
fn cannot_match(heap: &Heap, head: Cell, goal: Cell) -> bool {
    let is_symbol = |name: Cell| name.is_immediate() && !is_variable_name(name);
    let parts = |name| heap.unpack(name, atom::AT).unwrap_or([name, Cell::NIL]);
    let ([symbol, mut arguments], [goal_symbol, mut goal_arguments]) = (parts(head), parts(goal));
    if named_atom(symbol).zip(named_atom(goal_symbol)).is_some_and(|(left, right)| left != right) {
        return true;
    }
    while let Some(((left, more), (right, goal_more))) = heap.as_cons(arguments).zip(heap.as_cons(goal_arguments)) {
        if left != right && (is_symbol(left) && !right.is_var() || left.is_compound() && right.is_immediate()) {
            return true;
        }
        (arguments, goal_arguments) = (more, goal_more);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::KINDS;

    #[test]
    fn a_kind_is_its_own_position() {
        assert!(KINDS.iter().enumerate().all(|(position, &(kind, ..))| kind as usize == position));
    }
}
