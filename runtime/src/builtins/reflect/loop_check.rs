//! The loop check: the goals for which solve rules are running, kept so that finding one takes no search.
//!
//! A global holds `scope(Exit, Goals, Masks, Outer)`, or `[]`. `Goals` is a persistent trie, so leaving a scope and
//! backtracking cost nothing. A goal's variables may be bound while it runs, so it is hashed on the arguments that were
//! ground when it began; `Masks` lists the sets of such arguments that are in use. A goal that is a rule's last call
//! shares the rule's `Exit`, and one scope stands for them both.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};
use tain_vm::{Atom, Cell, Heap, Result, View, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const TABLE: &[Builtin] =
    &[("$enter_rules", 3, enter), ("$exit_rules", 1, leave), ("$forget_running", 0, forget_running)];

/// The functor of a scope, of a branch of the trie, and of a leaf `(Hash, Module, Goal, Next)`; `Next` has the same hash.
const NODE: Atom = atom::MINUS;
const BRANCH_BITS: u32 = 3;
const BRANCHES: usize = 1 << BRANCH_BITS;
/// As many bits as a small integer has, for a hash or a mask.
const BITS: usize = 60;
/// How much of an argument is hashed.
const HASHED_SUBTERMS: usize = 256;

#[derive(Default)]
struct Running {
    global: Option<usize>,
}

impl Extension for Running {}

fn global(call: &mut Call) -> usize {
    *call.state.extensions.get::<Running>().global.get_or_insert_with(|| call.machine.heap.new_global())
}

/// The hash of the first subterms of `term`, unless one of them is a variable.
fn hash_if_known(heap: &Heap, term: Cell) -> Option<u64> {
    let (mut hasher, mut pending): (_, SmallVec<[Cell; 16]>) = (FxHasher::default(), smallvec![term]);
    for _ in 0..HASHED_SUBTERMS {
        let Some(cell) = pending.pop() else { break };
        match heap.view(cell) {
            View::Var => return None,
            View::Compound(compound) => {
                compound.functor().hash(&mut hasher);
                pending.extend(heap.args(compound).take(HASHED_SUBTERMS).rev());
            }
            _ if cell.is_immediate() => cell.hash(&mut hasher),
            _ => format!("{:?}{:?}", heap.number(cell), heap.name(cell)).hash(&mut hasher),
        }
    }
    Some(hasher.finish())
}

/// A goal, ready to be hashed on any set of its known arguments.
struct Goal {
    module: Cell,
    term: Cell,
    predicate: FxHasher,
    arguments: SmallVec<[Option<u64>; 4]>,
}

impl Goal {
    fn new(heap: &Heap, module: Cell, term: Cell) -> Goal {
        let (mut predicate, mut arguments) = (FxHasher::default(), SmallVec::new());
        match heap.as_compound(term) {
            Some(compound) => {
                (module, compound.functor()).hash(&mut predicate);
                arguments.extend(heap.args(compound).take(BITS).map(|argument| hash_if_known(heap, argument)));
            }
            None => (module, term).hash(&mut predicate),
        }
        Goal { module, term, predicate, arguments }
    }

    fn known(&self) -> i64 {
        self.arguments.iter().zip(0..).map(|(hash, bit)| i64::from(hash.is_some()) << bit).sum()
    }

    fn hash(&self, mask: i64) -> i64 {
        let mut hasher = self.predicate.clone();
        mask.hash(&mut hasher);
        self.arguments
            .iter()
            .zip(0..)
            .filter(|(_, bit)| mask >> bit & 1 == 1)
            .for_each(|(hash, _)| hash.hash(&mut hasher));
        (hasher.finish() % (1 << BITS)) as i64
    }

    fn is_among(&self, heap: &Heap, mut node: Cell, hash: i64) -> bool {
        let mut depth = 0;
        while let Some(branch) = heap.as_compound(node).filter(|node| node.arity == BRANCHES) {
            (node, depth) = (heap.arg(branch, digit(hash, depth)), depth + 1);
        }
        while let Some([found, module, goal, next]) = heap.unpack(node, NODE)
            && found.as_int() == Some(hash)
        {
            if module == self.module && heap.identical(goal, self.term) {
                return true;
            }
            node = next;
        }
        false
    }

    /// The trie `node` with this goal added.
    fn add_to(&self, heap: &mut Heap, mut node: Cell, hash: i64) -> Result<Cell> {
        let mut path = SmallVec::<[[Cell; BRANCHES]; 8]>::new();
        loop {
            let other =
                heap.unpack::<4>(node, NODE).and_then(|[found, ..]| found.as_int()).filter(|&found| found != hash);
            let children = match (heap.unpack(node, NODE), other) {
                (Some(children), _) => children,
                (_, Some(other)) => {
                    std::array::from_fn(|at| if at == digit(other, path.len()) { node } else { Cell::NIL })
                }
                _ => break,
            };
            node = children[digit(hash, path.len())];
            path.push(children);
        }
        node = heap.new_compound(NODE, &[Cell::int(hash), self.module, self.term, node])?;
        while let Some(mut children) = path.pop() {
            children[digit(hash, path.len())] = node;
            node = heap.new_compound(NODE, &children)?;
        }
        Ok(node)
    }
}

fn digit(hash: i64, depth: usize) -> usize {
    (hash >> (depth as u32 * BRANCH_BITS)) as usize % BRANCHES
}

/// The innermost scope that has not exited.
fn live_scope(heap: &Heap, mut scope: Cell) -> Cell {
    while let Some([exit, _, _, outer]) = heap.unpack(scope, NODE)
        && !exit.is_var()
    {
        scope = outer;
    }
    scope
}

/// `'$enter_rules'(+Module, @Goal, -Exit)`: solve rules are not running for the goal, and are from now until `Exit` is bound.
fn enter(call: &mut Call) -> Outcome {
    let (global, module, term, exit) = (global(call), call.arg(0), call.arg(1), call.arg(2));
    let heap = call.heap();
    let (goal, scope) = (Goal::new(heap, module, term), live_scope(heap, heap.global(global)));
    let [scope_exit, goals, mut masks, outer] = heap.unpack(scope, NODE).unwrap_or([Cell::NIL; 4]);
    let (known, mut is_mask_new) = (goal.known(), true);
    for mask in std::iter::successors(heap.as_cons(masks), |&(_, more)| heap.as_cons(more))
        .filter_map(|(mask, _)| mask.as_int())
    {
        if mask & known == mask && goal.is_among(heap, goals, goal.hash(mask)) {
            return Ok(false);
        }
        is_mask_new &= mask != known;
    }
    if is_mask_new {
        masks = heap.new_cons(Cell::int(known), masks)?;
    }
    let goals = goal.add_to(heap, goals, goal.hash(known))?;
    let scope = heap.new_compound(NODE, &[exit, goals, masks, if scope_exit == exit { outer } else { scope }])?;
    heap.set_global(global, scope).map(|()| true)
}

/// `'$exit_rules'(-Exit)`: the goals that were entered with `Exit` have exited.
fn leave(call: &mut Call) -> Outcome {
    let (global, has_exited) = (global(call), call.unify(0, Cell::NIL)?);
    let heap = call.heap();
    let scope = live_scope(heap, heap.global(global));
    if scope != heap.global(global) {
        heap.set_global(global, scope)?;
    }
    Ok(has_exited)
}

/// `'$forget_running'`: until backtracking, no goal that is running now counts for the loop check.
fn forget_running(call: &mut Call) -> Outcome {
    match call.state.extensions.get::<Running>().global {
        Some(global) => call.heap().set_global(global, Cell::NIL).map(|()| true),
        None => Ok(true),
    }
}
